//! The call stack.
//!
//! A function's locals are globals. They are saved on entry and put back on return, which is what makes recursion
//! work, and why a local starts every call as zero: mods rely on that.

use temblor_progs::{MAX_PARMS, Progs, parm};

use crate::address::OVERHANG;
use crate::value::Function;

const MAX_DEPTH: usize = 1024;
/// A function with no more locals than this, as most are, is entered and left by code made for its exact size.
pub const NEAR_WORDS: usize = OVERHANG;
const MAX_SAVED_WORDS: usize = 1 << 18;

/// What entering a function takes. `Enter` and `Leave` are the fast loop's handlers, which this file only keeps.
#[repr(align(64))]
pub struct Callee<Enter, Leave> {
    pub enter: Enter,
    leave: Leave,
    /// This is 0 for a builtin.
    pub start: u32,
    pub first_local: u32,
    pub local_words: u32,
    parm_words: u8,
    /// The argument global behind each word of the parameters.
    pub sources: [u8; 3 * MAX_PARMS],
    /// The profile shows this.
    statements_run: i64,
}

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Frame<Leave> {
    function: u32,
    /// Where to go on when the function returns.
    pub resume: u32,
    leave: Leave,
    /// This tells the cost of the call, and this call from a later one at the same depth.
    fuel_on_entry: i64,
    /// The part of the cost that was spent in the functions it called.
    passed_on: i64,
    /// What its locals held before it, if they are few.
    pub near: [u32; NEAR_WORDS],
}

/// Memory from `alloca`, which lasts as long as the call that asked for it.
struct Block {
    depth: usize,
    fuel_on_entry: i64,
    end: usize,
}

pub struct CallStack<Enter, Leave> {
    callees: Box<[Callee<Enter, Leave>]>,
    /// Frame 0 stands for the engine.
    frames: Box<[Frame<Leave>; MAX_DEPTH]>,
    /// A frame that a builtin entered keeps here where that builtin's caller was.
    interrupted: Box<[u32; MAX_DEPTH]>,
    depth: usize,
    /// What the locals of larger functions held, end to end.
    saved: Vec<u32>,
    blocks: Vec<Block>,
    /// The `resume` of frames that the engine or a builtin entered.
    finish: u32,
}

impl<Enter, Leave> Callee<Enter, Leave> {
    fn new(function: &temblor_progs::Function, handlers: impl Fn(Option<[usize; 2]>) -> (Enter, Leave)) -> Self {
        let words = function.parms().iter().enumerate().flat_map(|(index, &words)| (parm(index)..).take(words.into()));
        let mut sources = [0; 3 * MAX_PARMS];
        let mut parm_words = 0;
        for (source, word) in sources.iter_mut().zip(words) {
            *source = word as u8;
            parm_words += 1;
        }
        let has_body = function.builtin().is_none();
        let (start, first_local) =
            if has_body { (function.first_statement as u32, function.first_local) } else { (0, 0) };
        let local_words = function.local_words.max(parm_words.into());
        let (enter, leave) = handlers(has_body.then_some([local_words as usize, parm_words.into()]));
        Self { enter, leave, start, first_local, local_words, parm_words, sources, statements_run: 0 }
    }

    fn locals<'a>(&self, globals: &'a mut [u32]) -> &'a mut [u32] {
        &mut globals[self.first_local as usize..][..self.local_words as usize]
    }
}

impl<Enter: Copy, Leave: Copy> CallStack<Enter, Leave> {
    /// `handlers` is given the words of a function's locals and parameters, or `None` for a builtin.
    pub fn new(progs: &Progs, handlers: impl Fn(Option<[usize; 2]>) -> (Enter, Leave)) -> Self {
        let null = temblor_progs::Function::default();
        let functions = [&null].into_iter().chain(progs.functions.iter().skip(1));
        let (_, leave) = handlers(None);
        let frame = Frame { function: 0, resume: 0, leave, fuel_on_entry: 0, passed_on: 0, near: [0; _] };
        Self {
            callees: functions.map(|function| Callee::new(function, &handlers)).collect(),
            frames: Box::new([frame; _]),
            interrupted: Box::new([0; _]),
            depth: 0,
            saved: Vec::new(),
            blocks: Vec::new(),
            finish: 0,
        }
    }

    /// No method changes a function's `first_local`, which the fast loop's safety rests on.
    #[inline(always)]
    pub fn callees(&self) -> &[Callee<Enter, Leave>] {
        &self.callees
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The handler that leaves the running function.
    #[inline(always)]
    pub fn leave_handler(&self) -> Leave {
        self.frames[self.depth % MAX_DEPTH].leave
    }

    pub fn clear_blocks(&mut self) {
        self.blocks.clear();
    }

    /// Starts a frame, unless the stack is full.
    #[inline(always)]
    pub fn push(
        &mut self,
        function: u32,
        resume: u32,
        fuel: i64,
    ) -> Option<(&Callee<Enter, Leave>, &mut Frame<Leave>)> {
        let depth = self.depth.wrapping_add(1);
        let callee = self.callees.get(function as usize)?;
        let frame = self.frames.get_mut(depth)?;
        self.depth = depth;
        (frame.function, frame.resume, frame.leave) = (function, resume, callee.leave);
        (frame.fuel_on_entry, frame.passed_on) = (fuel, 0);
        Some((callee, frame))
    }

    /// Ends the running function's frame, and books its cost.
    #[inline(always)]
    pub fn pop(&mut self, fuel: i64) -> Option<(&Callee<Enter, Leave>, &Frame<Leave>)> {
        let depth = self.depth.wrapping_sub(1);
        let [caller, frame] = self.frames[(depth < MAX_DEPTH - 1).then_some(depth)?..].first_chunk_mut()?;
        self.depth = depth;
        let cost = frame.fuel_on_entry.wrapping_sub(fuel);
        let callee = self.callees.get_mut(frame.function as usize)?;
        caller.passed_on = caller.passed_on.wrapping_add(cost);
        callee.statements_run = callee.statements_run.wrapping_add(cost.wrapping_sub(frame.passed_on));
        Some((callee, frame))
    }

    /// Gives the first statement, or `None` for a function without a body or when the stack is full. This follows
    /// `PR_EnterFunction`.
    pub fn enter(&mut self, globals: &mut [u32], function: u32, resume: usize, fuel: i64) -> Option<usize> {
        let words = self.callees.get(function as usize).filter(|callee| callee.start != 0)?.local_words as usize;
        if self.saved.len() + words > MAX_SAVED_WORDS {
            return None;
        }
        self.push(function, resume as u32, fuel)?;
        let callee = &self.callees[function as usize];
        match self.frames[self.depth].near.get_mut(..words) {
            Some(near) => near.copy_from_slice(callee.locals(globals)),
            None => self.saved.extend_from_slice(callee.locals(globals)),
        }
        for (local, &source) in (callee.first_local as usize..).zip(&callee.sources[..callee.parm_words.into()]) {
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

    /// Gives the statement to go on with. This follows `PR_LeaveFunction`.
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
        let depth = self.depth;
        let fuel_on_entry = self.frames[self.depth].fuel_on_entry;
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
