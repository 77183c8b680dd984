//! The call stack.
//!
//! A function's locals are globals. They are saved on entry and put back on return, which is what makes recursion
//! work, and why a local starts every call as zero: mods rely on that.

use temblor_progs::{MAX_PARMS, Progs, parm};

use super::WORK_PER_STATEMENT;
use super::fast::{self, Globals, Place, Stop};
use crate::layout::OVERHANG;
use crate::{Function, Vm};

const MAX_DEPTH: usize = 1024;
/// A function with no more locals than this, as most are, is entered and left by code made for its exact size.
const NEAR_WORDS: usize = OVERHANG;
const MAX_SAVED_WORDS: usize = 1 << 18;

/// Takes the statements left in the turn, where to return to, and the function.
type Enter = fn(&mut Vm, Globals, i64, u32, u32) -> Stop;
type Leave = fn(&mut Vm, Globals, i64) -> Stop;

/// What entering a function takes.
#[repr(align(64))]
struct Callee {
    enter: Enter,
    leave: Leave,
    /// 0 for a builtin.
    start: u32,
    first_local: Place,
    local_words: u32,
    parm_words: u8,
    /// The argument global behind each word of the parameters.
    sources: [u8; 3 * MAX_PARMS],
    /// For the profile.
    statements_run: i64,
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Frame {
    function: u32,
    /// Where to go on when the function returns.
    resume: u32,
    leave: Leave,
    /// Tells the cost of the call, and this call from a later one at the same depth.
    fuel_on_entry: i64,
    /// The part of the cost that was spent in the functions it called.
    passed_on: i64,
    /// What its locals held before it, if they are few.
    near: [u32; NEAR_WORDS],
}

/// Memory from `alloca`, which lasts as long as the call that asked for it.
pub struct Block {
    depth: usize,
    fuel_on_entry: i64,
    end: usize,
}

pub struct Calls {
    callees: Box<[Callee]>,
    /// Frame 0 stands for the engine.
    frames: Box<[Frame; MAX_DEPTH]>,
    /// For frames that a builtin entered, where that builtin's caller was.
    interrupted: Box<[u32; MAX_DEPTH]>,
    pub depth: usize,
    /// What the locals of larger functions held, end to end.
    saved: Vec<u32>,
    pub blocks: Vec<Block>,
    /// The `resume` of frames that the engine or a builtin entered.
    finish: u32,
}

/// The fast loop's call.
#[inline(always)]
pub fn call(vm: &mut Vm, globals: Globals, turn: i64, resume: u32, function: u32) -> Stop {
    match vm.processor.calls.callees.get(function as usize) {
        Some(callee) => (callee.enter)(vm, globals, turn, resume, function),
        None => stop_to_call(vm, globals, turn, resume, function),
    }
}

/// The fast loop's return.
#[inline(always)]
pub fn leave(vm: &mut Vm, globals: Globals, turn: i64) -> Stop {
    let calls = &vm.processor.calls;
    (calls.frames[calls.depth % MAX_DEPTH].leave)(vm, globals, turn)
}

/// Opaque, so that a call of it is a jump and its callers need no stack frame.
#[inline(never)]
fn stop_to_call(vm: &mut Vm, _: Globals, turn: i64, resume: u32, function: u32) -> Stop {
    vm.processor.called = Function(function);
    fast::stop(vm, std::hint::black_box(Stop::Call), turn, resume as usize)
}

fn enter_near<const LOCALS: usize, const PARMS: usize>(
    vm: &mut Vm,
    globals: Globals,
    turn: i64,
    resume: u32,
    function: u32,
) -> Stop {
    let Some((callee, frame)) = vm.processor.calls.push(function, resume, vm.processor.fuel + turn) else {
        std::hint::cold_path();
        return stop_to_call(vm, globals, turn, resume, function);
    };
    let (start, first_local) = (callee.start, callee.first_local);
    for word in 0..LOCALS {
        frame.near[word] = globals.part(first_local, word);
    }
    for word in 0..PARMS {
        globals.set_part(first_local, word, globals.word(Place::low(callee.sources[word])));
    }
    fast::jump(vm, globals, turn, start as usize)
}

fn leave_near<const LOCALS: usize>(vm: &mut Vm, globals: Globals, turn: i64) -> Stop {
    let Some((callee, frame)) = vm.processor.calls.pop(vm.processor.fuel + turn) else { return Stop::Paused };
    let (resume, first_local) = (frame.resume, callee.first_local);
    for word in 0..LOCALS {
        globals.set_part(first_local, word, frame.near[word]);
    }
    fast::jump(vm, globals, turn, resume as usize)
}

fn enter_large(vm: &mut Vm, globals: Globals, turn: i64, resume: u32, function: u32) -> Stop {
    let calls = &mut vm.processor.calls;
    let turn = turn - (calls.callees[function as usize].local_words as usize / WORK_PER_STATEMENT) as i64;
    match calls.enter(&mut vm.memory.globals, function, resume as usize, vm.processor.fuel + turn) {
        Some(start) => fast::resume(vm, turn, start),
        None => stop_to_call(vm, globals, turn, resume, function),
    }
}

fn leave_large(vm: &mut Vm, _: Globals, turn: i64) -> Stop {
    let resume = vm.processor.calls.leave(&mut vm.memory.globals, vm.processor.fuel + turn);
    fast::resume(vm, turn, resume)
}

macro_rules! by_size {
    ($($locals:literal: $($parms:literal)*;)*) => {
        [$((&[$(enter_near::<$locals, $parms>),*], leave_near::<$locals>)),*]
    };
}

/// By the words of locals, then of parameters.
const NEAR: [(&[Enter], Leave); NEAR_WORDS + 1] = by_size! {
    0: 0; 1: 0 1; 2: 0 1 2; 3: 0 1 2 3; 4: 0 1 2 3 4; 5: 0 1 2 3 4 5; 6: 0 1 2 3 4 5 6; 7: 0 1 2 3 4 5 6 7;
    8: 0 1 2 3 4 5 6 7 8;
};

impl Callee {
    fn new(function: &temblor_progs::Function, global_count: usize) -> Self {
        let words = function.parms().iter().enumerate().flat_map(|(index, &words)| (parm(index)..).take(words.into()));
        let (mut sources, mut parm_words) = ([0; 3 * MAX_PARMS], 0);
        for (source, word) in sources.iter_mut().zip(words) {
            *source = word as u8;
            parm_words += 1;
        }
        let (start, first_local) =
            (function.first_statement.max(0) as u32, Place::new(function.first_local, global_count));
        let local_words = function.local_words.max(parm_words.into());
        let (enter, leave): (Enter, Leave) = match NEAR.get(local_words as usize) {
            _ if start == 0 => (stop_to_call, leave_large),
            Some(&(enter, leave)) => (enter[usize::from(parm_words)], leave),
            None => (enter_large, leave_large),
        };
        Self { enter, leave, start, first_local, local_words, parm_words, sources, statements_run: 0 }
    }

    fn locals<'a>(&self, globals: &'a mut [u32]) -> &'a mut [u32] {
        &mut globals[self.first_local.offset() as usize..][..self.local_words as usize]
    }
}

impl Calls {
    pub fn new(progs: &Progs) -> Self {
        let null = temblor_progs::Function::default();
        let functions = [&null].into_iter().chain(progs.functions.iter().skip(1));
        let frame = Frame { function: 0, resume: 0, leave: leave_large, fuel_on_entry: 0, passed_on: 0, near: [0; _] };
        Self {
            callees: functions.map(|function| Callee::new(function, progs.globals.len())).collect(),
            frames: Box::new([frame; _]),
            interrupted: Box::new([0; _]),
            depth: 0,
            saved: Vec::new(),
            blocks: Vec::new(),
            finish: 0,
        }
    }

    /// Starts a frame, unless the stack is full.
    #[inline(always)]
    fn push(&mut self, function: u32, resume: u32, fuel: i64) -> Option<(&Callee, &mut Frame)> {
        let depth = self.depth.wrapping_add(1);
        let (callee, frame) = (self.callees.get(function as usize)?, self.frames.get_mut(depth)?);
        self.depth = depth;
        (frame.function, frame.resume, frame.leave) = (function, resume, callee.leave);
        (frame.fuel_on_entry, frame.passed_on) = (fuel, 0);
        Some((callee, frame))
    }

    /// Ends the running function's frame, and books its cost.
    #[inline(always)]
    fn pop(&mut self, fuel: i64) -> Option<(&Callee, &Frame)> {
        let depth = self.depth.wrapping_sub(1);
        let [caller, frame] = self.frames[(depth < MAX_DEPTH - 1).then_some(depth)?..].first_chunk_mut()?;
        self.depth = depth;
        let (cost, callee) = (frame.fuel_on_entry.wrapping_sub(fuel), self.callees.get_mut(frame.function as usize)?);
        caller.passed_on = caller.passed_on.wrapping_add(cost);
        callee.statements_run = callee.statements_run.wrapping_add(cost.wrapping_sub(frame.passed_on));
        Some((callee, frame))
    }

    /// Gives the first statement, or `None` for a function without a body or when the stack is full.
    pub fn enter(&mut self, globals: &mut [u32], function: u32, resume: usize, fuel: i64) -> Option<usize> {
        let words = self.callees.get(function as usize).filter(|callee| callee.start != 0)?.local_words as usize;
        (self.saved.len() + words <= MAX_SAVED_WORDS).then_some(())?;
        self.push(function, resume as u32, fuel)?;
        let callee = &self.callees[function as usize];
        match self.frames[self.depth].near.get_mut(..words) {
            Some(near) => near.copy_from_slice(callee.locals(globals)),
            None => self.saved.extend_from_slice(callee.locals(globals)),
        }
        for (local, &source) in
            (callee.first_local.offset() as usize..).zip(&callee.sources[..callee.parm_words.into()])
        {
            globals[local] = globals[usize::from(source)];
        }
        Some(callee.start as usize)
    }

    pub fn enter_from_host(
        &mut self,
        globals: &mut [u32],
        function: Function,
        next: usize,
        finish: usize,
        fuel: i64,
    ) -> Option<usize> {
        let start = self.enter(globals, function.0, finish, fuel)?;
        self.interrupted[self.depth] = next as u32;
        self.finish = finish as u32;
        Some(start)
    }

    /// Gives the statement to go on with.
    pub fn leave(&mut self, globals: &mut [u32], fuel: i64) -> usize {
        let Some((callee, &Frame { resume, near, .. })) = self.pop(fuel) else { return self.finish as usize };
        let locals = callee.locals(globals);
        if let Some(near) = near.get(..locals.len()) {
            locals.copy_from_slice(near);
        } else {
            let kept = self.saved.len() - locals.len();
            locals.copy_from_slice(&self.saved[kept..]);
            self.saved.truncate(kept);
        }
        resume as usize
    }

    pub fn unwind(&mut self, globals: &mut [u32], depth: usize, fuel: i64) {
        while self.depth > depth {
            self.leave(globals, fuel);
        }
    }

    pub fn running(&self) -> Function {
        Function(self.frames[self.depth].function)
    }

    pub fn saved_locals(&self) -> impl Iterator<Item = &[u32]> {
        self.frames[..=self.depth].iter().map(|frame| &frame.near[..]).chain([&self.saved[..]])
    }

    /// Takes `words` of `alloca` memory, after dropping the blocks of calls that have returned. Gives where they start.
    pub fn push_block(&mut self, words: usize) -> usize {
        let has_returned = |block: &mut Block| {
            block.depth > self.depth || self.frames[block.depth].fuel_on_entry != block.fuel_on_entry
        };
        while self.blocks.pop_if(has_returned).is_some() {}
        let start = self.blocks.last().map_or(0, |block| block.end);
        self.blocks.pop_if(|block| block.depth == self.depth);
        let (depth, fuel_on_entry) = (self.depth, self.frames[self.depth].fuel_on_entry);
        self.blocks.push(Block { depth, fuel_on_entry, end: start + words });
        start
    }

    pub fn stack(&self, mut next: usize) -> impl Iterator<Item = (Function, usize)> {
        (1..=self.depth).rev().map(move |depth| {
            let Frame { function, resume, .. } = self.frames[depth];
            let start = self.callees[function as usize].start as usize;
            let statement = next.saturating_sub(1).max(start);
            next = if resume == self.finish { self.interrupted[depth] } else { resume } as usize;
            (Function(function), statement)
        })
    }

    pub fn take_profile(&mut self) -> impl Iterator<Item = (Function, u64)> {
        let counts = self.callees.iter_mut().map(|callee| std::mem::take(&mut callee.statements_run).max(0) as u64);
        (0..).map(Function).zip(counts)
    }
}
