//! The fast loop's handlers for entering and leaving a function, made for each small size of locals.

use super::call_stack::NEAR_WORDS;
use super::fast::{Access, Enter, Leave, Place, Stop};

/// Picks the handlers for a function with so many words of locals and parameters, or with `None` for a builtin.
pub fn handlers(words: Option<[usize; 2]>) -> (Enter, Leave) {
    let Some([locals, parms]) = words else { return (stop_to_call, leave_large) };
    match NEAR.get(locals) {
        Some(&(enter, leave)) => (enter[parms], leave),
        None => (enter_large, leave_large),
    }
}

#[inline(always)]
pub fn call(cpu: Access<'_>, turn: i64, resume: u32, function: u32) -> Stop {
    match cpu.calls().callees().get(function as usize) {
        Some(callee) => (callee.enter)(cpu, turn, resume, function),
        None => stop_to_call(cpu, turn, resume, function),
    }
}

#[inline(always)]
pub fn leave(cpu: Access<'_>, turn: i64) -> Stop {
    (cpu.calls().leave_handler())(cpu, turn)
}

/// This is opaque, so that a call of it is a jump and its callers need no stack frame.
#[inline(never)]
fn stop_to_call(cpu: Access<'_>, turn: i64, resume: u32, function: u32) -> Stop {
    cpu.stop_to_call(turn, resume, function)
}

fn enter_near<const LOCALS: usize, const PARMS: usize>(
    mut cpu: Access<'_>,
    turn: i64,
    resume: u32,
    function: u32,
) -> Stop {
    let globals = cpu.globals();
    let Some((first_local, callee, frame)) = cpu.push(function, resume, turn) else {
        std::hint::cold_path();
        return stop_to_call(cpu, turn, resume, function);
    };
    let start = callee.start;
    for word in 0..LOCALS {
        frame.near[word] = globals.part(first_local, word);
    }
    for word in 0..PARMS {
        globals.set_part(first_local, word, globals.word(Place::low(callee.sources[word])));
    }
    cpu.jump(turn, start as usize)
}

fn leave_near<const LOCALS: usize>(mut cpu: Access<'_>, turn: i64) -> Stop {
    let globals = cpu.globals();
    let Some((first_local, frame)) = cpu.pop(turn) else { return Stop::Paused };
    let resume = frame.resume;
    for word in 0..LOCALS {
        globals.set_part(first_local, word, frame.near[word]);
    }
    cpu.jump(turn, resume as usize)
}

fn enter_large(mut cpu: Access<'_>, turn: i64, resume: u32, function: u32) -> Stop {
    let local_words = cpu.calls().callees()[function as usize].local_words;
    let turn = turn - (local_words as usize / super::fast::WORK_PER_STATEMENT) as i64;
    match cpu.enter(function, resume, turn) {
        Some(start) => cpu.jump(turn, start),
        None => stop_to_call(cpu, turn, resume, function),
    }
}

fn leave_large(mut cpu: Access<'_>, turn: i64) -> Stop {
    let resume = cpu.leave(turn);
    cpu.jump(turn, resume)
}

macro_rules! by_size {
    ($($locals:literal: $($parms:literal)*;)*) => {
        [$((&[$(enter_near::<$locals, $parms>),*], leave_near::<$locals>)),*]
    };
}

/// The handlers are ordered by the words of locals, then of parameters.
const NEAR: [(&[Enter], Leave); NEAR_WORDS + 1] = by_size! {
    0: 0; 1: 0 1; 2: 0 1 2; 3: 0 1 2 3; 4: 0 1 2 3 4; 5: 0 1 2 3 4 5; 6: 0 1 2 3 4 5 6; 7: 0 1 2 3 4 5 6 7;
    8: 0 1 2 3 4 5 6 7 8;
};
