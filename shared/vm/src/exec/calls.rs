//! The call stack.
//!
//! A function's locals are globals. They are saved on entry and put back on return, which is what makes recursion
//! work, and why a local starts every call as zero: mods rely on that.

use temblor_progs::{MAX_PARMS, Progs, parm};

use super::fast::Cells;
use crate::Function;

const MAX_DEPTH: usize = 1024;
const MAX_SAVED_WORDS: usize = 1 << 18;

/// What entering a function takes.
struct Callee {
    /// 0 for a builtin.
    start: u32,
    first_local: u32,
    local_words: u32,
    parm_words: u8,
    /// The argument global behind each word of the parameters.
    sources: [u8; 3 * MAX_PARMS],
    /// For the profile. It is out of step while the function is running.
    statements_run: i64,
}

#[derive(Clone, Copy, Default)]
struct Frame {
    function: u32,
    /// Where to go on when the function returns.
    resume: u32,
    /// Tells the cost of the call, and this call from a later one at the same depth.
    fuel_on_entry: i64,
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
    frames: Box<[Frame; MAX_DEPTH + 1]>,
    /// For frames that a builtin entered, where that builtin's caller was.
    interrupted: Box<[u32; MAX_DEPTH + 1]>,
    pub depth: usize,
    saved: Box<[u32; MAX_SAVED_WORDS]>,
    saved_count: usize,
    pub blocks: Vec<Block>,
    /// The `resume` of frames that the engine or a builtin entered.
    finish: u32,
}

impl Callee {
    fn new(function: &temblor_progs::Function) -> Self {
        let words = function.parms().iter().enumerate().flat_map(|(index, &words)| (parm(index)..).take(words.into()));
        let (mut sources, mut parm_words) = ([0; 3 * MAX_PARMS], 0);
        for (source, word) in sources.iter_mut().zip(words) {
            *source = word as u8;
            parm_words += 1;
        }
        let (start, first_local) = (function.first_statement.max(0) as u32, function.first_local);
        let local_words = function.local_words.max(parm_words.into());
        Self { start, first_local, local_words, parm_words, sources, statements_run: 0 }
    }
}

fn boxed<T: Clone + Default, const N: usize>() -> Box<[T; N]> {
    vec![T::default(); N].try_into().unwrap_or_else(|_| unreachable!("the vector has N items"))
}

impl Calls {
    pub fn new(progs: &Progs) -> Self {
        let null = Callee::new(&temblor_progs::Function::default());
        Self {
            callees: [null].into_iter().chain(progs.functions.iter().skip(1).map(Callee::new)).collect(),
            frames: boxed(),
            interrupted: boxed(),
            depth: 0,
            saved: boxed(),
            saved_count: 0,
            blocks: Vec::new(),
            finish: 0,
        }
    }

    /// Gives the first statement, or `None` for a function without a body or when the stack is full.
    #[inline(always)]
    pub fn enter<G: Cells + ?Sized>(
        &mut self,
        globals: &mut G,
        function: u32,
        resume: usize,
        fuel: i64,
    ) -> Option<usize> {
        let callee = self.callees.get(function as usize).filter(|callee| callee.start != 0)?;
        let (base, words) = (self.saved_count, callee.local_words as usize);
        let frame = self.frames.get_mut(self.depth + 1).filter(|_| base + words <= MAX_SAVED_WORDS)?;
        *frame = Frame { function, resume: resume as u32, fuel_on_entry: fuel };
        self.depth += 1;
        self.saved_count = base + words;
        for word in 0..words {
            self.saved[(base + word) % MAX_SAVED_WORDS] = globals.word(callee.first_local + word as u32);
        }
        for (local, &source) in (callee.first_local..).zip(callee.sources.iter().take(callee.parm_words.into())) {
            globals.set_word(local, globals.word(source.into()));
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
    #[inline(always)]
    pub fn leave<G: Cells + ?Sized>(&mut self, globals: &mut G, fuel: i64) -> usize {
        let (caller, frame) = (self.frames[self.depth - 1].function, self.frames[self.depth]);
        self.depth -= 1;
        let cost = frame.fuel_on_entry.wrapping_sub(fuel);
        let caller = &mut self.callees[caller as usize];
        caller.statements_run = caller.statements_run.wrapping_sub(cost);
        let callee = &mut self.callees[frame.function as usize];
        callee.statements_run = callee.statements_run.wrapping_add(cost);
        let base = self.saved_count - callee.local_words as usize;
        self.saved_count = base;
        for word in 0..callee.local_words {
            globals.set_word(callee.first_local + word, self.saved[(base + word as usize) % MAX_SAVED_WORDS]);
        }
        frame.resume as usize
    }

    pub fn unwind(&mut self, globals: &mut [u32], depth: usize, fuel: i64) {
        while self.depth > depth {
            self.leave(globals, fuel);
        }
    }

    pub fn running(&self) -> Function {
        Function(self.frames[self.depth].function)
    }

    pub fn saved_locals(&self) -> &[u32] {
        &self.saved[..self.saved_count]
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
