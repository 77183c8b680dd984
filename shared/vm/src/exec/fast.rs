//! The inner loop's machinery: each instruction holds a small function, which ends by calling the next one's.
//!
//! An optimised build turns those calls into jumps, so the state stays in registers. Nothing depends on that: a turn
//! ends at the first jump, call or return after a fixed number of statements, and `decode` breaks up long straight
//! lines, which bounds the native stack in any build.
//!
//! This is the crate's only `unsafe` code. It drops two kinds of check, and types keep any caller from upsetting
//! either.
//!
//! - **Globals.** Only this file makes a [`Place`], and `Cpu::new` has seen that each is within `reach`, with
//!   `OVERHANG` words to spare. `Cpu::run` checks that the globals are that long. A handler gets an [`Access`] and
//!   never the `Cpu`, so it cannot resize them, and a lifetime ties every place and [`Globals`] to one turn of one `Cpu`.
//! - **Code.** It never changes after `Cpu::new`, which ends it with `MAX_SEQUENCE` instructions that only stop. A
//!   [`Machine`] starts at its own instruction and asserts that it looks no further than that. The distances are
//!   constants, so the assertions cost nothing. Jumps, fields, strings and the call stack are checked as usual.
//!
//! `general` runs every opcode in safe code, and tests compare the two on whole and on damaged programs.
#![allow(unsafe_code)]

use std::marker::PhantomData;

use temblor_progs::Op;

use super::call_stack::{CallStack, Callee, Frame};
use crate::address::{MIN_GLOBALS, OVERHANG};
use crate::entities::Entities;
use crate::memory::Memory;
use crate::strings::Strings;
use crate::symbols::System;
use crate::trap::Fault;
use crate::value::Function;

/// A builtin pays one statement for this many bytes or entities, so that a loop of heavy calls also ends.
pub const WORK_PER_STATEMENT: usize = 64;
/// The statements in a turn.
const TURN: i64 = if cfg!(debug_assertions) { 256 } else { 2048 };
/// The most handlers that may follow each other with no look at whether the turn is over.
pub const MAX_STRAIGHT_LINE: usize = 256;
/// The most statements that one handler may run.
pub const MAX_SEQUENCE: usize = 8;

/// Why a turn ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// The turn's statements are used up.
    Paused,
    /// The statement before `Cpu::next` calls `Cpu::called`, which could not be entered: usually a builtin.
    Call,
    /// `Cpu::next` has not been run: its opcode is rare, or something is amiss with the operands ahead.
    General,
}

/// Two of these are the same type only for the very same lifetime.
type Brand<'turn> = PhantomData<fn(&'turn ()) -> &'turn ()>;

/// A global that needs no bounds check.
#[derive(Clone, Copy, Default)]
#[repr(transparent)]
pub struct Place<'turn>(u32, Brand<'turn>);

impl Place<'_> {
    /// Every program has at least 256 globals.
    #[inline(always)]
    pub fn low(offset: u8) -> Self {
        Self(offset.into(), PhantomData)
    }

    #[inline(always)]
    pub fn offset(self) -> u32 {
        self.0
    }
}

/// The code of a handler.
pub trait Body {
    fn run(machine: Machine<'_>) -> Stop;
}

/// The function takes the statements left in the turn, and its own instruction.
#[derive(Clone, Copy)]
pub struct Handler(fn(Access<'_>, i64, Cursor) -> Stop);

impl Handler {
    /// This leaves its statement to the general path.
    pub const GENERAL: Self = Self(|access, turn, cursor| stop_at(access.cpu, turn, cursor));

    pub fn of<B: Body>() -> Self {
        Self(|cpu, turn, cursor| B::run(Machine { cpu, turn, cursor, done: 0 }))
    }
}

/// This takes the statements left in the turn, where to return to, and the function.
pub type Enter = fn(Access<'_>, i64, u32, u32) -> Stop;
pub type Leave = fn(Access<'_>, i64) -> Stop;
pub type Calls = CallStack<Enter, Leave>;

/// An instruction whose operands have not been checked yet.
pub struct Decoded {
    pub handler: Handler,
    pub operands: [u32; 3],
    pub number: u32,
    /// This is 0 unless the statement is a call.
    pub arg_count: u8,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Instruction<'turn> {
    /// This runs the best sequence that starts here.
    handler: Handler,
    pub a: Place<'turn>,
    pub b: Place<'turn>,
    pub c: Place<'turn>,
    /// This is a jump's target, where a call returns to, or a bound.
    pub number: u32,
}

type Cursor = *const Instruction<'static>;

/// All that running statements reads and changes.
pub struct Cpu {
    pub memory: Memory,
    pub system: System,
    pub world_is_writable: bool,
    /// Whether stores through pointers take an index, as FTE's do.
    pub has_indexed_stores: bool,
    /// The next statement. In a builtin or after a fault, it is one past the statement that is running.
    pub next: usize,
    /// The statements left to the outermost call.
    pub fuel: i64,
    /// What the fast loop last stopped to call.
    pub called: Function,
    pub arg_count: usize,
    /// The kind of the last `SWITCH`, and the global that it tests.
    pub switch: (Op, u32),
    /// Instruction `n` is statement `n`.
    code: Vec<Instruction<'static>>,
    arg_counts: Box<[u8]>,
    calls: Calls,
    /// The words of globals that places can reach.
    reach: usize,
}

impl Cpu {
    /// An operand that is no global, such as a jump's distance, becomes global 0.
    pub fn new(decoded: &[Decoded], calls: Calls, memory: Memory, system: System, has_indexed_stores: bool) -> Self {
        let highest = memory.global_count.max(MIN_GLOBALS);
        assert!(calls.callees().iter().all(|callee| callee.first_local as usize <= highest));
        let instruction = |handler, operands: [u32; 3], number| {
            let [a, b, c] =
                operands.map(|offset| Place(if offset as usize <= highest { offset } else { 0 }, PhantomData));
            Instruction { handler, a, b, c, number }
        };
        let code = decoded.iter().map(|decoded| instruction(decoded.handler, decoded.operands, decoded.number));
        let padding = [instruction(Handler::GENERAL, [0; 3], 0); MAX_SEQUENCE];
        Self {
            memory,
            system,
            world_is_writable: true,
            has_indexed_stores,
            next: 0,
            fuel: 0,
            called: Function::NULL,
            arg_count: 0,
            switch: (Op::SwitchF, 0),
            code: code.chain(padding).collect(),
            arg_counts: decoded.iter().map(|decoded| decoded.arg_count).collect(),
            calls,
            reach: highest + OVERHANG,
        }
    }

    /// Runs one turn.
    #[inline(always)]
    pub fn run(&mut self) -> Stop {
        assert!(self.memory.globals.len() >= self.reach);
        self.fuel -= TURN;
        let next = self.next;
        let globals = Globals(self.memory.globals.as_mut_ptr(), PhantomData);
        Access { cpu: self, globals }.jump(TURN, next)
    }

    /// Where a call from the host returns to. The padding before it catches code that runs off its end.
    #[inline]
    pub fn finish(&self) -> usize {
        self.code.len() - 1
    }

    /// Sets `arg_count` from the call before `next`.
    #[inline]
    pub fn note_arg_count(&mut self) {
        self.arg_count = self.arg_counts[self.next - 1].into();
    }

    #[inline]
    pub fn charge(&mut self, work: usize) {
        self.fuel = self.fuel.saturating_sub((work / WORK_PER_STATEMENT) as i64);
    }
}

/// The call stack holds places, so it is never lent mutably. These methods stand in for that.
impl Cpu {
    pub fn calls(&self) -> &Calls {
        &self.calls
    }

    /// Each running function and its present statement, the innermost first.
    pub fn stack(&self) -> impl Iterator<Item = (Function, usize)> {
        self.calls.stack(self.next)
    }

    /// Returns false for a function without a body, or when the stack is full.
    pub fn enter(&mut self, function: Function) -> bool {
        let start = self.calls.enter(&mut self.memory.globals, function.0, self.next, self.fuel);
        self.next = start.unwrap_or(self.next);
        start.is_some()
    }

    /// Does as `enter` does, for a call that ends at `finish`.
    pub fn enter_from_host(&mut self, function: Function) -> bool {
        let finish = self.finish();
        let start = self.calls.enter_from_host(&mut self.memory.globals, function, self.next, finish, self.fuel);
        self.next = start.unwrap_or(self.next);
        start.is_some()
    }

    pub fn leave(&mut self) {
        self.next = self.calls.leave(&mut self.memory.globals, self.fuel);
    }

    pub fn unwind(&mut self, depth: usize) {
        self.calls.unwind(&mut self.memory.globals, depth, self.fuel);
    }

    pub fn push_block(&mut self, words: usize) -> usize {
        self.calls.push_block(words)
    }

    pub fn free_alloca(&mut self) {
        self.calls.clear_blocks();
        self.memory.stack.clear();
    }

    pub fn take_profile(&mut self) -> impl Iterator<Item = (Function, u64)> {
        self.calls.take_profile()
    }

    /// Frees the made strings that neither the program nor `held` refers to.
    pub fn collect_strings<'a>(&'a mut self, held: impl Iterator<Item = &'a [u32]>) -> Result<(), Fault> {
        self.memory.collect_strings(held.chain(self.calls.saved_locals()))
    }
}

#[derive(Clone, Copy)]
pub struct Globals<'turn>(*mut u32, Brand<'turn>);

impl<'turn> Globals<'turn> {
    #[inline(always)]
    pub fn word(self, place: Place<'turn>) -> u32 {
        // SAFETY: a place lies within the globals; see the module's header.
        unsafe { *self.0.add(place.0 as usize) }
    }

    #[inline(always)]
    pub fn set_word(self, place: Place<'turn>, word: u32) {
        // SAFETY: as in `word`.
        unsafe { *self.0.add(place.0 as usize) = word }
    }

    /// One of the words from a place on. It is volatile so that neighbours are not merged into one wide access, which
    /// stalls when any of them has just been written alone.
    #[inline(always)]
    pub fn part(self, place: Place<'turn>, index: usize) -> u32 {
        // SAFETY: `OVERHANG` words follow every place.
        unsafe { self.0.add(place.0 as usize).add(index % OVERHANG).read_volatile() }
    }

    #[inline(always)]
    pub fn set_part(self, place: Place<'turn>, index: usize, word: u32) {
        // SAFETY: as in `part`.
        unsafe { self.0.add(place.0 as usize).add(index % OVERHANG).write_volatile(word) }
    }
}

/// What a handler may do with the `Cpu`. It is two words, so it is passed in registers.
pub struct Access<'turn> {
    cpu: &'turn mut Cpu,
    globals: Globals<'turn>,
}

impl<'turn> Access<'turn> {
    #[inline(always)]
    pub fn globals(&self) -> Globals<'turn> {
        self.globals
    }

    /// Reads any global, with a check.
    #[inline(always)]
    pub fn global(&self, offset: u32) -> Option<u32> {
        let count = self.cpu.memory.global_count.min(self.cpu.memory.globals.len());
        // SAFETY: the offset is below the length of the vector that the pointer came from.
        ((offset as usize) < count).then(|| unsafe { *self.globals.0.add(offset as usize) })
    }

    /// Reads a global that the engine may have added, with a check.
    #[inline(always)]
    pub fn system_global(&self, offset: u32) -> Option<u32> {
        // SAFETY: as in `global`.
        ((offset as usize) < self.cpu.memory.globals.len()).then(|| unsafe { *self.globals.0.add(offset as usize) })
    }

    #[inline(always)]
    pub fn entities(&self) -> &Entities {
        &self.cpu.memory.entities
    }

    #[inline(always)]
    pub fn entities_mut(&mut self) -> (&mut Entities, &System) {
        (&mut self.cpu.memory.entities, &self.cpu.system)
    }

    #[inline(always)]
    pub fn strings(&self) -> &Strings {
        &self.cpu.memory.strings
    }

    #[inline(always)]
    pub fn system(&self) -> &System {
        &self.cpu.system
    }

    #[inline(always)]
    pub fn world_is_writable(&self) -> bool {
        self.cpu.world_is_writable
    }

    #[inline(always)]
    pub fn calls(&self) -> &Calls {
        &self.cpu.calls
    }

    /// Starts a frame, and gives the function's first local. The caller saves the locals.
    #[inline(always)]
    pub fn push(
        &mut self,
        function: u32,
        resume: u32,
        turn: i64,
    ) -> Option<(Place<'turn>, &Callee<Enter, Leave>, &mut Frame<Leave>)> {
        let (callee, frame) = self.cpu.calls.push(function, resume, self.cpu.fuel + turn)?;
        Some((Place(callee.first_local, PhantomData), callee, frame))
    }

    /// Ends a frame, and gives the function's first local. The caller puts the locals back.
    #[inline(always)]
    pub fn pop(&mut self, turn: i64) -> Option<(Place<'turn>, &Frame<Leave>)> {
        let (callee, frame) = self.cpu.calls.pop(self.cpu.fuel + turn)?;
        Some((Place(callee.first_local, PhantomData), frame))
    }

    /// Enters a function of any size, and gives its first statement.
    #[inline(always)]
    pub fn enter(&mut self, function: u32, resume: u32, turn: i64) -> Option<usize> {
        // SAFETY: these are the globals' own pointer and length, and no handler runs while the slice lasts.
        let globals = unsafe { std::slice::from_raw_parts_mut(self.globals.0, self.cpu.memory.globals.len()) };
        self.cpu.calls.enter(globals, function, resume as usize, self.cpu.fuel + turn)
    }

    /// Leaves a function of any size, and gives the statement to go on with.
    #[inline(always)]
    pub fn leave(&mut self, turn: i64) -> usize {
        // SAFETY: as in `enter`.
        let globals = unsafe { std::slice::from_raw_parts_mut(self.globals.0, self.cpu.memory.globals.len()) };
        self.cpu.calls.leave(globals, self.cpu.fuel + turn)
    }

    #[inline(always)]
    pub fn jump(self, turn: i64, target: usize) -> Stop {
        let code = &self.cpu.code;
        match code.get(target) {
            Some(&Instruction { handler, .. }) if turn >= 0 => {
                let cursor = code.as_ptr().wrapping_add(target);
                (handler.0)(self, turn, cursor)
            }
            _ => {
                std::hint::cold_path();
                stop(self.cpu, Stop::Paused, turn, target)
            }
        }
    }

    #[inline(always)]
    pub fn stop_to_call(self, turn: i64, resume: u32, function: u32) -> Stop {
        self.cpu.called = Function(function);
        stop(self.cpu, std::hint::black_box(Stop::Call), turn, resume as usize)
    }
}

/// What a handler keeps in registers.
pub struct Machine<'turn> {
    pub cpu: Access<'turn>,
    /// The statements left in this turn. Meanwhile `Cpu::fuel` holds the rest.
    pub turn: i64,
    /// The handler's own instruction. `MAX_SEQUENCE` more follow it, since the padding's handlers make no `Machine`.
    cursor: Cursor,
    /// This many statements of the sequence have been run.
    done: usize,
}

impl<'turn> Machine<'turn> {
    #[inline(always)]
    pub fn globals(&self) -> Globals<'turn> {
        self.cpu.globals
    }

    /// One of the running sequence's instructions, counted from the first that is still to be run.
    #[inline(always)]
    pub fn ahead(&self, distance: usize) -> &'turn Instruction<'turn> {
        let distance = self.done.saturating_add(distance);
        assert!(distance <= MAX_SEQUENCE);
        // SAFETY: that many instructions follow the cursor, and they belong to the `Cpu` that the lifetime names.
        unsafe { &*self.cursor.add(distance).cast() }
    }

    /// Counts statements of the running sequence as done.
    #[inline(always)]
    pub fn advance(&mut self, statements: usize) {
        self.done = self.done.saturating_add(statements);
        self.turn -= statements as i64;
    }

    #[inline(always)]
    pub fn go_on(self) -> Stop {
        let handler = self.ahead(0).handler;
        (handler.0)(self.cpu, self.turn, self.cursor.wrapping_add(self.done))
    }

    /// Leaves the next statement to the general path.
    #[inline(always)]
    pub fn give_up(self) -> Stop {
        stop_at(self.cpu.cpu, self.turn, self.cursor.wrapping_add(self.done))
    }
}

#[cold]
#[inline(never)]
fn stop_at(cpu: &mut Cpu, turn: i64, cursor: Cursor) -> Stop {
    let bytes = cursor.addr().wrapping_sub(cpu.code.as_ptr().addr());
    // Were the result known, callers would return that themselves, and need a stack frame for the call.
    std::hint::black_box(stop(cpu, Stop::General, turn, bytes / size_of::<Instruction>()))
}

#[inline(always)]
fn stop(cpu: &mut Cpu, why: Stop, turn: i64, next: usize) -> Stop {
    cpu.next = next;
    cpu.fuel = cpu.fuel.wrapping_add(turn);
    why
}
