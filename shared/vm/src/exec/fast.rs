//! The inner loop: a small function for each kind of instruction, which ends by calling the next one's.
//!
//! An optimised build turns those calls into jumps, so the state stays in registers. Nothing depends on that: a turn
//! lasts a fixed number of statements, which bounds the native stack in any build.
//!
//! It needs no `unsafe`. For a program with under 65,536 globals, which is all but the very largest, an operand is cut
//! to 16 bits and indexes an array of that size, so the compiler drops the bounds checks. The same source is compiled
//! again over a checked slice, for larger programs.

use super::WORK_PER_STATEMENT;
use super::calls::{Calls, NEAR_WORDS};
use super::decode::Instruction;
use super::sequences::{Kind, SEQUENCES, Step, with_sequences};
use crate::Vm;
use crate::memory::NARROW_WORDS;
use crate::strings::Strings;
use crate::symbols::System;

/// The statements in a turn.
const TURN: i64 = if cfg!(debug_assertions) { 256 } else { 2048 };

/// Why a turn ended. `Call` and `General` are about the statement before `Processor::next`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// The function that the engine called has returned.
    Finished,
    /// The turn's statements are used up.
    Paused,
    /// The arguments are in place, but the function has no body to enter.
    Call,
    /// Nothing has been done: the opcode is rare, or something is amiss with its operands.
    General,
}

pub enum Flow {
    Next,
    Jump(usize),
    Call(u32),
    Return,
    Stop(Stop),
}

pub struct State<'a> {
    code: &'a [Instruction],
    pub fields: &'a mut [u32],
    pub stride: u64,
    calls: &'a mut Calls,
    pub strings: &'a Strings,
    pub system: &'a System,
    pub global_count: usize,
    pub first_writable_entity: u32,
    /// What is left apart from this turn.
    fuel: i64,
    /// Set when the turn ends.
    next: usize,
}

pub struct Registers<'r, 'a, G: ?Sized> {
    pub globals: &'r mut G,
    pub state: &'r mut State<'a>,
    /// The code from the next statement on.
    rest: &'a [Instruction],
    /// The statements left in this turn.
    turn: i64,
    /// The last one-word result.
    pub last: u32,
}

/// Takes the globals, the code from its own instruction on, the state, and the statements left in the turn.
type Handler<G> = for<'a> fn(&mut G, &'a [Instruction], &mut State<'a>, i64) -> Stop;

impl<G: Cells + ?Sized> Registers<'_, '_, G> {
    #[inline(always)]
    fn next(&self) -> usize {
        self.state.code.len() - self.rest.len()
    }

    #[inline(always)]
    fn stop(self, why: Stop) -> Stop {
        self.state.next = self.next();
        self.state.fuel += self.turn;
        why
    }

    #[inline(always)]
    fn go_on(self) -> Stop {
        match self.rest.first() {
            Some(next) if self.turn >= 0 => G::handler(next.fused)(self.globals, self.rest, self.state, self.turn),
            _ => {
                std::hint::cold_path();
                self.stop(Stop::Paused)
            }
        }
    }

    #[inline(always)]
    fn jump(mut self, target: usize) -> Stop {
        // Jumps are checked at load, and a panic here would cost every handler a stack frame.
        if target >= self.state.code.len() {
            std::hint::cold_path();
            return Stop::Finished;
        }
        self.rest = &self.state.code[target..];
        self.go_on()
    }

    /// `IS_INLINE` is the copy in each handler. It passes on functions with many locals, whose loops need so many
    /// registers that every call would pay for saving them.
    #[inline(always)]
    fn call<const IS_INLINE: bool>(self, function: u32) -> Stop {
        if IS_INLINE && self.state.calls.local_words(function) > NEAR_WORDS {
            return call_large(self.globals, self.rest, self.state, self.turn, function);
        }
        let (resume, fuel) = (self.next(), self.state.fuel + self.turn);
        match self.state.calls.enter::<G, IS_INLINE>(self.globals, function, resume, fuel) {
            Some(start) => self.jump(start),
            None => self.stop(Stop::Call),
        }
    }

    #[inline(always)]
    fn leave<const IS_INLINE: bool>(self) -> Stop {
        if IS_INLINE && self.state.calls.running_has_many_locals() {
            return leave_large(self.globals, self.state, self.turn);
        }
        let resume = self.state.calls.leave::<G, IS_INLINE>(self.globals, self.state.fuel + self.turn);
        self.jump(resume)
    }
}

#[inline(never)]
fn call_large<'a, G: Cells + ?Sized>(
    globals: &mut G,
    rest: &'a [Instruction],
    state: &mut State<'a>,
    turn: i64,
    function: u32,
) -> Stop {
    let turn = turn - (state.calls.local_words(function) / WORK_PER_STATEMENT) as i64;
    Registers { globals, state, rest, turn, last: 0 }.call::<false>(function)
}

#[inline(never)]
fn leave_large<G: Cells + ?Sized>(globals: &mut G, state: &mut State<'_>, turn: i64) -> Stop {
    Registers { globals, state, rest: &[], turn, last: 0 }.leave::<false>()
}

macro_rules! handler {
    ($($step:ident)*) => {{
        fn run<'a, G: Cells + ?Sized>(globals: &mut G, rest: &'a [Instruction], state: &mut State<'a>, turn: i64) -> Stop {
            // The code ends in padding, so this never happens; it proves all the indexing below at once.
            if rest.len() <= [$(Step::$step),*].len() {
                std::hint::cold_path();
                return Stop::Finished;
            }
            let mut registers = Registers { globals, state, rest, turn, last: 0 };
            $(
                let instruction = &registers.rest[0];
                registers.rest = &registers.rest[1..];
                registers.turn -= 1;
                match registers.step::<{ Step::$step as usize }>(instruction) {
                    Some(Flow::Next) => {}
                    Some(Flow::Jump(target)) => return registers.jump(target),
                    Some(Flow::Call(function)) => return registers.call::<true>(function),
                    Some(Flow::Return) => return registers.leave::<true>(),
                    Some(Flow::Stop(why)) => return registers.stop(why),
                    None => {
                        std::hint::cold_path();
                        return registers.stop(Stop::General);
                    }
                }
            )*
            registers.go_on()
        }
        run
    }};
}

/// In the order of `Kind`.
macro_rules! handlers {
    (steps { $($step:ident)* } sequences { $($name:ident $parts:tt)* }) => {
        [$(handler!($step),)* $(handler! $parts,)*]
    };
}

/// The globals.
pub trait Cells {
    fn handler(kind: Kind) -> Handler<Self>;
    fn words<const N: usize>(&self, at: u32) -> &[u32; N];
    fn words_mut<const N: usize>(&mut self, at: u32) -> &mut [u32; N];

    #[inline(always)]
    fn word(&self, at: u32) -> u32 {
        self.words::<1>(at)[0]
    }

    #[inline(always)]
    fn set_word(&mut self, at: u32, word: u32) {
        *self.words_mut(at) = [word];
    }
}

macro_rules! cells {
    ($cells:ty, $index:ty) => {
        impl Cells for $cells {
            #[inline(always)]
            fn handler(kind: Kind) -> Handler<Self> {
                static HANDLERS: [Handler<$cells>; Step::ALL.len() + SEQUENCES.len()] = with_sequences!(handlers);
                HANDLERS[kind as usize]
            }

            #[inline(always)]
            fn words<const N: usize>(&self, at: u32) -> &[u32; N] {
                self[at as $index as usize..].first_chunk().expect("operands are checked at load")
            }

            #[inline(always)]
            fn words_mut<const N: usize>(&mut self, at: u32) -> &mut [u32; N] {
                self[at as $index as usize..].first_chunk_mut().expect("operands are checked at load")
            }
        }
    };
}

cells!([u32; NARROW_WORDS], u16);
cells!([u32], u64);

/// Runs one turn, or a single statement.
#[inline]
pub fn run(vm: &mut Vm, is_stepping: bool) -> Stop {
    let (memory, processor) = (&mut vm.memory, &mut vm.processor);
    let rest = &processor.code[processor.next..];
    let (kind, turn) = if is_stepping { (rest[0].single, 0) } else { (rest[0].fused, TURN) };
    let mut state = State {
        code: &processor.code,
        fields: &mut memory.fields,
        stride: memory.stride as u64,
        calls: &mut processor.calls,
        strings: &memory.strings,
        system: &vm.system,
        global_count: memory.global_count,
        first_writable_entity: u32::from(!vm.world_is_writable),
        fuel: processor.fuel - turn,
        next: 0,
    };
    let stop = match memory.globals.first_chunk_mut::<NARROW_WORDS>() {
        Some(globals) if processor.is_narrow => <[u32; NARROW_WORDS]>::handler(kind)(globals, rest, &mut state, turn),
        _ => <[u32]>::handler(kind)(&mut memory.globals, rest, &mut state, turn),
    };
    (processor.next, processor.fuel) = (state.next, state.fuel);
    stop
}
