//! What each step of the fast path does. All of it is inlined into the handlers of `fast`.

use glam::Vec3;
use temblor_progs::{RETURN, parm};

use super::decode::Instruction;
use super::fast::{Cells, Flow, Registers, Stop};
use super::sequences::Step;
use crate::memory::FIELDS;
use crate::strings::Strings;
use crate::value::truncate;
use crate::{Str, Value, Word};

/// How long after `STATE` the next frame is due.
pub const FRAME_SECONDS: f32 = 0.1;
const TRUE: u32 = 1.0_f32.to_bits();

/// Whether a float is not zero, of either sign.
#[inline(always)]
fn is_true(word: u32) -> bool {
    word << 1 != 0
}

/// Far out of range for a pointer that is unaligned or in another region.
#[inline(always)]
fn pointed_index(pointer: u32) -> usize {
    pointer.wrapping_sub(FIELDS).rotate_right(2) as usize
}

impl<G: Cells + ?Sized> Registers<'_, '_, G> {
    /// `None` leaves the statement to the general path.
    #[inline(always)]
    pub fn step<const STEP: usize>(&mut self, instruction: &Instruction) -> Option<Flow> {
        let &Instruction { a, b, c, .. } = instruction;
        let last = f32::from_bits(self.last);
        match const { Step::ALL[STEP] } {
            Step::General => return None,
            Step::Finish => return Some(Flow::Stop(Stop::Finished)),

            Step::AddF => self.set_float(c, self.float(a) + self.float(b)),
            Step::SubF => self.set_float(c, self.float(a) - self.float(b)),
            Step::MulF => self.set_float(c, self.float(a) * self.float(b)),
            Step::DivF => self.set_float(c, self.float(a) / self.float(b)),
            Step::BitAndF => self.set_float(c, (truncate(self.float(a)) & truncate(self.float(b))) as f32),
            Step::BitOrF => self.set_float(c, (truncate(self.float(a)) | truncate(self.float(b))) as f32),
            Step::AndF => self.set_truth(c, is_true(self.word(a)) & is_true(self.word(b))),
            Step::OrF => self.set_truth(c, is_true(self.word(a) | self.word(b))),
            Step::NotF => self.set_truth(c, !is_true(self.word(a))),
            Step::EqF => self.set_truth(c, self.float(a) == self.float(b)),
            Step::NeF => self.set_truth(c, self.float(a) != self.float(b)),
            Step::LtF => self.set_truth(c, self.float(a) < self.float(b)),
            Step::LeF => self.set_truth(c, self.float(a) <= self.float(b)),
            Step::GtF => self.set_truth(c, self.float(a) > self.float(b)),
            Step::GeF => self.set_truth(c, self.float(a) >= self.float(b)),

            Step::Plus => self.set_float(c, last + self.float(b)),
            Step::Minus => self.set_float(c, last - self.float(b)),
            Step::SubFrom => self.set_float(c, self.float(a) - last),
            Step::Times => self.set_float(c, last * self.float(b)),
            Step::Mask => self.set_float(c, (truncate(last) & truncate(self.float(b))) as f32),

            Step::AddV => self.set_vector(c, self.vector(a) + self.vector(b)),
            Step::SubV => self.set_vector(c, self.vector(a) - self.vector(b)),
            Step::MulV => self.set_float(c, self.vector(a).dot(self.vector(b))),
            Step::MulFV => self.set_vector(c, self.float(a) * self.vector(b)),
            Step::MulVF => self.set_vector(c, self.vector(a) * self.float(b)),
            Step::EqV => self.set_truth(c, self.vector(a) == self.vector(b)),
            Step::NeV => self.set_truth(c, self.vector(a) != self.vector(b)),
            Step::NotV => self.set_truth(c, self.vector(a) == Vec3::ZERO),

            Step::EqS => self.set_truth(c, self.strings_are_equal(a, b)?),
            Step::NeS => self.set_truth(c, !self.strings_are_equal(a, b)?),
            Step::NotS => self.set_truth(c, self.state.strings.initial(Str(self.word(a)))? == 0),
            Step::EqWord => self.set_truth(c, self.word(a) == self.word(b)),
            Step::NeWord => self.set_truth(c, self.word(a) != self.word(b)),
            Step::NotWord => self.set_truth(c, self.word(a) == 0),

            Step::AddI => self.set(c, self.word(a).wrapping_add(self.word(b))),
            Step::SubI => self.set(c, self.word(a).wrapping_sub(self.word(b))),
            Step::MulI => self.set(c, self.word(a).wrapping_mul(self.word(b))),
            Step::BitAndI => self.set(c, self.word(a) & self.word(b)),
            Step::BitOrI => self.set(c, self.word(a) | self.word(b)),
            Step::EqI => self.set(c, (self.int(a) == self.int(b)).into()),
            Step::NeI => self.set(c, (self.int(a) != self.int(b)).into()),
            Step::LtI => self.set(c, (self.int(a) < self.int(b)).into()),
            Step::LeI => self.set(c, (self.int(a) <= self.int(b)).into()),
            Step::GtI => self.set(c, (self.int(a) > self.int(b)).into()),
            Step::GeI => self.set(c, (self.int(a) >= self.int(b)).into()),
            Step::ConvIToF => self.set_float(c, self.int(a) as f32),
            Step::ConvFToI => self.set(c, truncate(self.float(a)) as u32),
            Step::BoundCheck => (c..b).contains(&self.word(a)).then_some(())?,
            Step::LoadElement => {
                let element = a.wrapping_add(self.word(b));
                self.set(c, self.word(((element as usize) < self.state.global_count).then_some(element)?));
            }

            Step::Copy => self.set(b, self.word(a)),
            Step::CopyV => self.copy_any(a, b),
            Step::Load => self.set(c, *self.state.fields.get(self.field_index(self.word(a), self.word(b)))?),
            Step::Follow => self.set(c, *self.state.fields.get(self.field_index(self.last, self.word(b)))?),
            Step::LoadV => {
                let words =
                    *self.state.fields.get(self.field_index(self.word(a), self.word(b))..)?.first_chunk::<3>()?;
                *self.globals.words_mut(c) = words;
            }
            Step::Address => {
                let index = self.writable_index(a, b).filter(|&index| index < self.state.fields.len())?;
                self.set(c, FIELDS + 4 * index as u32);
            }
            Step::Put => self.store::<1>(pointed_index(self.word(b)), a)?,
            Step::Set => self.store::<1>(pointed_index(self.last), a)?,
            Step::PutV => self.store::<3>(pointed_index(self.word(b)), a)?,
            Step::StoreField => self.store::<1>(self.writable_index(a, b)?, c)?,
            Step::StoreFieldV => self.store::<3>(self.writable_index(a, b)?, c)?,
            Step::State => self.set_frame(a, b)?,

            Step::If => return self.jump_if(self.word(a) != 0, b),
            Step::IfNot => return self.jump_if(self.word(a) == 0, b),
            Step::IfF => return self.jump_if(is_true(self.word(a)), b),
            Step::IfNotF => return self.jump_if(!is_true(self.word(a)), b),
            Step::Then => return self.jump_if(self.last == 0, b),
            Step::Else => return self.jump_if(self.last != 0, b),
            Step::Goto => return self.jump_if(true, a),
            Step::Call => return Some(Flow::Call(self.word(a))),
            Step::CallWithOne => {
                self.copy_any(b, parm(0));
                return Some(Flow::Call(self.word(a)));
            }
            Step::CallWithTwo => {
                self.copy_any(c, parm(1));
                self.copy_any(b, parm(0));
                return Some(Flow::Call(self.word(a)));
            }
            Step::Return => {
                self.copy_any(a, RETURN);
                return Some(Flow::Return);
            }
        }
        Some(Flow::Next)
    }

    #[inline(always)]
    fn word(&self, at: u32) -> u32 {
        self.globals.word(at)
    }

    #[inline(always)]
    fn int(&self, at: u32) -> i32 {
        self.word(at) as i32
    }

    #[inline(always)]
    fn float(&self, at: u32) -> f32 {
        f32::from_bits(self.word(at))
    }

    /// Naming y by its own offset keeps the compiler from loading two components at once, which stalls when either
    /// has just been written alone.
    #[inline(always)]
    fn vector(&self, at: u32) -> Vec3 {
        let [x, _, z] = *self.globals.words(at);
        Vec3::decode(Value([x, self.word(at + 1), z]), 0)
    }

    #[inline(always)]
    fn set(&mut self, at: u32, word: u32) {
        self.globals.set_word(at, word);
        self.last = word;
    }

    #[inline(always)]
    fn set_float(&mut self, at: u32, value: f32) {
        self.set(at, value.to_bits());
    }

    #[inline(always)]
    fn set_truth(&mut self, at: u32, truth: bool) {
        self.set(at, if truth { TRUE } else { 0 });
    }

    #[inline(always)]
    fn set_vector(&mut self, at: u32, value: Vec3) {
        *self.globals.words_mut(at) = value.encode().0;
    }

    /// Three words, one at a time: a wider load would stall when the first has only just been written alone.
    #[inline(always)]
    fn copy_any(&mut self, from: u32, to: u32) {
        for word in 0..3 {
            self.globals.words_mut::<3>(to)[word] = self.globals.words::<3>(from)[word];
        }
    }

    #[inline(always)]
    fn strings_are_equal(&self, a: u32, b: u32) -> Option<bool> {
        let (strings, a, b) = (self.state.strings, Str(self.word(a)), Str(self.word(b)));
        if a == b {
            return Some(true);
        }
        if strings.initial(a)? != strings.initial(b)? { Some(false) } else { short_texts_are_equal(strings, a, b) }
    }

    /// A field past the end of a row reaches into the next, as in id's engine; only the end of all rows is checked.
    #[inline(always)]
    fn field_index(&self, entity: u32, field: u32) -> usize {
        usize::try_from(u64::from(entity) * self.state.stride + u64::from(field)).unwrap_or(usize::MAX)
    }

    #[inline(always)]
    fn writable_index(&self, entity: u32, field: u32) -> Option<usize> {
        let entity = self.word(entity);
        (entity >= self.state.first_writable_entity).then_some(self.field_index(entity, self.word(field)))
    }

    #[inline(always)]
    fn store<const N: usize>(&mut self, index: usize, from: u32) -> Option<()> {
        match N {
            1 => *self.state.fields.get_mut(index)? = self.word(from),
            _ => *self.state.fields.get_mut(index..)?.first_chunk_mut()? = self.vector(from).encode().0,
        }
        Some(())
    }

    #[inline(always)]
    fn set_frame(&mut self, frame: u32, think: u32) -> Option<()> {
        let system = self.state.system;
        let (entity, due) = (self.word(system.this.offset), self.float(system.time.offset) + FRAME_SECONDS);
        *self.state.fields.get_mut(self.field_index(entity, system.nextthink.offset))? = due.to_bits();
        self.store::<1>(self.field_index(entity, system.frame.offset), frame)?;
        self.store::<1>(self.field_index(entity, system.think.offset), think)
    }

    #[inline(always)]
    fn jump_if(&mut self, condition: bool, target: u32) -> Option<Flow> {
        Some(if condition { Flow::Jump(target as usize) } else { Flow::Next })
    }
}

/// Long texts are left to the general path, which charges for them.
#[inline(never)]
fn short_texts_are_equal(strings: &Strings, a: Str, b: Str) -> Option<bool> {
    let (a, b) = (strings.text(a)?, strings.text(b)?);
    (a.len().max(b.len()) < 1024).then(|| a == b)
}
