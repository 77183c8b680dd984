//! Finishes one function: removes needless copies, finds each temporary a home, and turns labels into distances.
//!
//! A temporary lives from the first instruction that names it to the last, since none outlasts its statement. One that
//! must survive a call becomes a local, which the engine saves; all others share the module's few scratch words.

use temblor_progs::{Op, Operand, PARM0, RESERVED_GLOBALS, Statement};

use crate::code::{Code, Instruction, Slot};
use crate::image::Image;

#[derive(Clone, Copy, Default)]
struct LiveRange {
    first: u32,
    last: u32,
    mentions: u32,
    writes: u32,
    home: Slot,
}

/// Its lists are kept from one function to the next only to save allocating them.
#[derive(Default)]
pub struct Allocator {
    ranges: Vec<LiveRange>,
    /// This counts the calls before each instruction.
    calls_before: Vec<u32>,
    is_target: Vec<bool>,
    removed: Vec<bool>,
    /// This is each instruction's index once the removed ones are gone.
    positions: Vec<u32>,
    free: Vec<(u32, Slot)>,
}

fn is_copy(op: Op) -> bool {
    (Op::StoreF..=Op::StoreFnc).contains(&op)
}

/// Which operand an instruction writes, and how many words.
fn output(op: Op) -> Option<(usize, u32)> {
    op.operands().iter().enumerate().find_map(|(index, operand)| match operand {
        Operand::Out(ty) => Some((index, ty.words())),
        _ => None,
    })
}

fn is_argument(slot: Slot) -> bool {
    matches!(slot, Slot::Global(PARM0..RESERVED_GLOBALS))
}

impl Allocator {
    pub fn finish(&mut self, code: &mut Code, image: &mut Image, function: u32, first_local: u32) {
        self.find_live_ranges(code);
        self.merge_copies(code);
        self.forward_results(code);
        let first_statement = image.statements.len();
        self.write_out(code, image);
        let function = &mut image.functions[function as usize];
        function.first_statement = first_statement as i32;
        (function.first_local, function.local_words) = (first_local, image.frame_words - first_local);
    }

    fn find_live_ranges(&mut self, code: &Code) {
        let length = code.instructions.len();
        refill(&mut self.ranges, code.temps.len());
        refill(&mut self.removed, length);
        refill(&mut self.is_target, length);
        for &target in &code.labels {
            self.is_target[(target as usize).min(length - 1)] = true;
        }
        self.calls_before.clear();
        let mut calls = 0;
        for (index, instruction) in (0..).zip(&code.instructions) {
            self.calls_before.push(calls);
            calls += u32::from(instruction.op.call_arguments().is_some());
            for (slot, role) in instruction.operands.iter().zip(instruction.op.operands()) {
                if let Slot::Temp(temp, _) = *slot {
                    let range = &mut self.ranges[temp as usize];
                    range.first = if range.mentions == 0 { index } else { range.first };
                    (range.last, range.mentions) = (index, range.mentions + 1);
                    range.writes += u32::from(matches!(role, Operand::Out(_)));
                }
            }
        }
    }

    fn survives_call(&self, range: LiveRange) -> bool {
        self.calls_before[range.last as usize] > self.calls_before[range.first as usize]
    }

    /// Where a temporary is only computed and then copied, computes it in the right place to begin with.
    fn merge_copies(&mut self, code: &mut Code) {
        for temp in 0..self.ranges.len() {
            let range = self.ranges[temp];
            let first = range.first as usize;
            let last = range.last as usize;
            if range.mentions == 1 && is_copy(code.instructions[first].op) && range.writes == 1 {
                self.removed[first] = true;
            }
            if range.mentions != 2 || range.writes != 1 || first == last {
                continue;
            }
            let producer = code.instructions[first];
            let copy = code.instructions[last];
            let [Slot::Temp(_, offset), destination, _] = copy.operands else { continue };
            let Some((position, words)) = output(producer.op) else { continue };
            let whole = Slot::Temp(temp as u32, offset);
            let fits = is_copy(copy.op)
                && producer.operands[position] == whole
                && copy.operands[0] == whole
                && output(copy.op) == Some((1, words));
            let adjacent = !self.is_target[last]
                && (first + 1..last).take(4).all(|between| self.removed[between])
                && last - first <= 4;
            // No one reads an argument slot before the next call, so it may be filled early.
            let early = is_argument(destination) && !self.survives_call(range) && !is_argument(producer.operands[0]);
            if fits && (adjacent || early) && !clobbers_input(&producer, destination) {
                code.instructions[first].operands[position] = destination;
                self.removed[last] = true;
                self.ranges[temp].mentions = 0;
                if let Slot::Temp(other, _) = destination {
                    self.ranges[other as usize].first = self.ranges[other as usize].first.min(range.first);
                }
            }
        }
    }

    /// A call's result can stay where it is until the next call.
    fn forward_results(&mut self, code: &Code) {
        for temp in 0..self.ranges.len() {
            let range = self.ranges[temp];
            if range.mentions < 2 || range.writes != 1 || self.survives_call(range) {
                continue;
            }
            let copy = code.instructions[range.first as usize];
            if is_copy(copy.op) && copy.operands[..2] == [Slot::RETURN, Slot::Temp(temp as u32, 0)] {
                self.ranges[temp].home = Slot::RETURN;
                self.removed[range.first as usize] = true;
            }
        }
    }

    fn write_out(&mut self, code: &Code, image: &mut Image) {
        self.positions.clear();
        let mut kept = 0;
        for &removed in &self.removed {
            self.positions.push(kept);
            kept += u32::from(!removed);
        }
        self.free.clear();
        let mut scratch_words = 0;
        for (index, instruction) in code.instructions.iter().enumerate().filter(|(index, _)| !self.removed[*index]) {
            let [a, b, c] = instruction.operands.map(|slot| match slot {
                Slot::Label(label) => {
                    let target = (code.labels[label.0 as usize] as usize).min(self.positions.len() - 1);
                    self.positions[target].wrapping_sub(self.positions[index])
                }
                Slot::Temp(temp, offset) => {
                    let range = self.ranges[temp as usize];
                    let words = code.temps[temp as usize];
                    if range.home == Slot::None {
                        let is_local = self.calls_before[range.last as usize] > self.calls_before[range.first as usize];
                        self.ranges[temp as usize].home =
                            allocate_slot(&mut self.free, words, is_local, image, &mut scratch_words);
                    }
                    self.ranges[temp as usize].home.plus(offset).packed()
                }
                _ => slot.packed(),
            });
            image.statements.push(Statement::new(instruction.op, a, b, c));
            image.lines.push(instruction.line);
            for slot in instruction.operands {
                let Slot::Temp(temp, _) = slot else { continue };
                let range = &mut self.ranges[temp as usize];
                if range.last as usize == index && !matches!(range.home, Slot::None | Slot::RETURN) {
                    self.free.push((code.temps[temp as usize], std::mem::take(&mut range.home)));
                }
            }
        }
        image.scratch_words = image.scratch_words.max(scratch_words);
    }
}

fn allocate_slot(
    free: &mut Vec<(u32, Slot)>,
    words: u32,
    is_local: bool,
    image: &mut Image,
    scratch_words: &mut u32,
) -> Slot {
    match free.iter().rposition(|&(size, slot)| size == words && matches!(slot, Slot::Frame(_)) == is_local) {
        Some(found) => free.swap_remove(found).1,
        None if is_local => image.local(words),
        None => Slot::Scratch(std::mem::replace(scratch_words, *scratch_words + words)),
    }
}

/// Engines scale a vector one component at a time, so `v = v * v_x` must not write straight to `v`.
fn clobbers_input(producer: &Instruction, destination: Slot) -> bool {
    let scale = match producer.op {
        Op::MulVF | Op::DivVF => producer.operands[1],
        Op::MulFV | Op::LoadV | Op::LoadPV => producer.operands[0],
        _ => return false,
    };
    (0..3).any(|axis| destination.plus(axis) == scale)
}

fn refill<T: Clone + Default>(list: &mut Vec<T>, length: usize) {
    list.clear();
    list.resize(length, T::default());
}
