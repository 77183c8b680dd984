//! The inner loop's machinery: each instruction holds a small function, which ends by calling the next one's.
//!
//! An optimised build turns those calls into jumps, so the state stays in registers. Nothing depends on that: a turn
//! ends at the first jump, call or return after a fixed number of statements, and `decode` breaks up long straight lines,
//! which bounds the native stack in any build.
//!
//! This is the crate's only `unsafe` code. It drops two kinds of check, and no program can upset either argument.
//!
//! - **Globals.** A `Place` is clamped, when it is made, to its program's count of globals, and is used only with that
//!   program. `run` checks that the globals reach `OVERHANG` words further, and no access starts more than that past a
//!   place. Handlers never resize the globals, and one that borrows them mutably goes on through `resume`.
//! - **Code.** It never changes after `Code::new`, which ends it with `LONGEST_SEQUENCE` instructions that only stop.
//!   A cursor starts at a checked index, and a handler looks and moves no further than that from it: `Sequences`
//!   refuses a longer one. Jumps, fields, strings and the call stack are checked as usual.
//!
//! `general` runs every opcode in safe code, and tests compare the two on whole and on damaged programs.
#![allow(unsafe_code)]

use crate::Vm;
use crate::layout::{LEAST_PLACES, OVERHANG};

/// The statements in a turn.
const TURN: i64 = if cfg!(debug_assertions) { 256 } else { 2048 };
/// The most handlers that may follow each other with no look at whether the turn is over.
pub const LONGEST_LINE: usize = 256;
/// The most statements that one handler may run.
pub const LONGEST_SEQUENCE: usize = 8;

/// Why a turn ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// The turn's statements are used up.
    Paused,
    /// The statement before `Processor::next` calls `Processor::called`, which could not be entered: usually a builtin.
    Call,
    /// `Processor::next` has not been run: its opcode is rare, or something is amiss with the operands ahead.
    General,
}

/// A global that needs no bounds check.
#[derive(Clone, Copy, Default)]
pub struct Place(u32);

impl Place {
    pub fn new(offset: u32, global_count: usize) -> Self {
        Self(if (offset as usize) < global_count { offset } else { 0 })
    }

    #[inline(always)]
    pub fn low(offset: u8) -> Self {
        Self(offset.into())
    }

    #[inline(always)]
    pub fn offset(self) -> u32 {
        self.0
    }
}

/// Takes the statements left in the turn, and its own instruction.
pub type Handler = fn(&mut Vm, Globals, i64, Cursor) -> Stop;

#[derive(Clone, Copy)]
pub struct Instruction {
    /// Runs the best sequence that starts here.
    pub handler: Handler,
    pub a: Place,
    pub b: Place,
    pub c: Place,
    /// A jump's target, where a call returns to, or a bound.
    pub number: u32,
}

impl Instruction {
    pub const GENERAL: Self = Self {
        handler: |vm, globals, turn, cursor| Machine::new(vm, globals, turn, cursor).give_up(),
        a: Place(0),
        b: Place(0),
        c: Place(0),
        number: 0,
    };
}

/// Instruction `n` is statement `n`.
pub struct Code {
    instructions: Vec<Instruction>,
    /// The words that its places can reach.
    reach: usize,
}

impl Code {
    pub fn new(mut instructions: Vec<Instruction>, global_count: usize) -> Self {
        instructions.extend([Instruction::GENERAL; LONGEST_SEQUENCE]);
        Self { instructions, reach: global_count.max(LEAST_PLACES) + OVERHANG }
    }

    /// Where a call from the engine returns to. The padding before it catches code that runs off its end.
    #[inline]
    pub fn finish(&self) -> usize {
        self.instructions.len() - 1
    }
}

#[derive(Clone, Copy)]
pub struct Cursor(*const Instruction);

#[derive(Clone, Copy)]
pub struct Globals(*mut u32);

impl Globals {
    #[inline(always)]
    pub fn word(self, place: Place) -> u32 {
        // SAFETY: a place lies within the globals; see the module's header.
        unsafe { *self.0.add(place.0 as usize) }
    }

    #[inline(always)]
    pub fn set_word(self, place: Place, word: u32) {
        // SAFETY: as in `word`.
        unsafe { *self.0.add(place.0 as usize) = word }
    }

    /// One of the words from a place on. It is volatile so that neighbours are not merged into one wide access, which
    /// stalls when any of them has just been written alone.
    #[inline(always)]
    pub fn part(self, place: Place, index: usize) -> u32 {
        // SAFETY: `OVERHANG` words follow every place.
        unsafe { self.0.add(place.0 as usize).add(index % OVERHANG).read_volatile() }
    }

    #[inline(always)]
    pub fn set_part(self, place: Place, index: usize, word: u32) {
        // SAFETY: as in `part`.
        unsafe { self.0.add(place.0 as usize).add(index % OVERHANG).write_volatile(word) }
    }
}

/// What a handler keeps in registers.
pub struct Machine<'a> {
    pub vm: &'a mut Vm,
    pub globals: Globals,
    /// The statements left in this turn. Meanwhile `Processor::fuel` holds the rest.
    pub turn: i64,
    cursor: Cursor,
}

impl<'a> Machine<'a> {
    #[inline(always)]
    pub fn new(vm: &'a mut Vm, globals: Globals, turn: i64, cursor: Cursor) -> Self {
        Self { vm, globals, turn, cursor }
    }

    /// One of the running sequence's instructions, counted from the first that is still to be run.
    #[inline(always)]
    pub fn ahead(&self, distance: usize) -> &'a Instruction {
        // SAFETY: the padding is as long as any sequence; see the module's header.
        unsafe { &*self.cursor.0.add(distance) }
    }

    /// Counts statements of the running sequence as done.
    #[inline(always)]
    pub fn advance(&mut self, statements: usize) {
        self.cursor.0 = self.cursor.0.wrapping_add(statements);
        self.turn -= statements as i64;
    }

    #[inline(always)]
    pub fn go_on(self) -> Stop {
        (self.ahead(0).handler)(self.vm, self.globals, self.turn, self.cursor)
    }

    /// Leaves the next statement to the general path.
    #[inline(always)]
    pub fn give_up(self) -> Stop {
        stop_at(self.vm, self.turn, self.cursor)
    }
}

#[cold]
#[inline(never)]
fn stop_at(vm: &mut Vm, turn: i64, cursor: Cursor) -> Stop {
    let bytes = cursor.0.addr().wrapping_sub(vm.processor.code.instructions.as_ptr().addr());
    // Were the result known, callers would return that themselves, and need a stack frame for the call.
    std::hint::black_box(stop(vm, Stop::General, turn, bytes / size_of::<Instruction>()))
}

#[inline(always)]
pub fn stop(vm: &mut Vm, why: Stop, turn: i64, next: usize) -> Stop {
    vm.processor.next = next;
    vm.processor.fuel = vm.processor.fuel.wrapping_add(turn);
    why
}

#[inline(always)]
pub fn jump(vm: &mut Vm, globals: Globals, turn: i64, target: usize) -> Stop {
    let instructions = &vm.processor.code.instructions;
    match instructions.get(target) {
        Some(&Instruction { handler, .. }) if turn >= 0 => {
            let cursor = Cursor(instructions.as_ptr().wrapping_add(target));
            handler(vm, globals, turn, cursor)
        }
        _ => {
            std::hint::cold_path();
            stop(vm, Stop::Paused, turn, target)
        }
    }
}

/// A jump for a handler that has borrowed the globals through the `Vm`.
#[inline(always)]
pub fn resume(vm: &mut Vm, turn: i64, target: usize) -> Stop {
    assert!(vm.memory.globals.len() >= vm.processor.code.reach);
    let globals = Globals(vm.memory.globals.as_mut_ptr());
    jump(vm, globals, turn, target)
}

/// Runs one turn.
#[inline(always)]
pub fn run(vm: &mut Vm) -> Stop {
    vm.processor.fuel -= TURN;
    resume(vm, TURN, vm.processor.next)
}
