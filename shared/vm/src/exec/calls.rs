//! The call stack.
//!
//! A function's locals are globals. They are saved on entry and put back on return, which is what makes recursion
//! work, and why a local starts every call as zero: mods rely on that.

use temblor_progs::{MAX_PARMS, Progs, parm};

use super::fast::Cells;
use crate::Function;

const MAX_DEPTH: usize = 1024;
/// So many of a function's locals, which for most is all, are saved and filled without a loop.
pub const NEAR_WORDS: usize = 4;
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
    /// For the profile.
    statements_run: i64,
}

#[derive(Clone, Copy, Default)]
struct Frame {
    function: u32,
    /// Where to go on when the function returns.
    resume: u32,
    /// Tells the cost of the call, and this call from a later one at the same depth.
    fuel_on_entry: i64,
    /// The part of the cost that was spent in the functions it called.
    passed_on: i64,
    first_local: u32,
    local_words: u32,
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
    frames: [Frame; MAX_DEPTH],
    /// For frames that a builtin entered, where that builtin's caller was.
    interrupted: [u32; MAX_DEPTH],
    pub depth: usize,
    /// What each frame's first locals held before it.
    near: [[u32; NEAR_WORDS]; MAX_DEPTH],
    /// The same for the other locals, end to end.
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

impl Calls {
    pub fn new(progs: &Progs) -> Box<Self> {
        let null = Callee::new(&temblor_progs::Function::default());
        Box::new(Self {
            callees: [null].into_iter().chain(progs.functions.iter().skip(1).map(Callee::new)).collect(),
            frames: [Frame::default(); _],
            interrupted: [0; _],
            depth: 0,
            near: [[0; _]; _],
            saved: vec![0; MAX_SAVED_WORDS].try_into().unwrap_or_else(|_| unreachable!("the sizes are the same")),
            saved_count: 0,
            blocks: Vec::new(),
            finish: 0,
        })
    }

    #[inline(always)]
    pub fn local_words(&self, function: u32) -> usize {
        self.callees.get(function as usize).map_or(0, |callee| callee.local_words as usize)
    }

    #[inline(always)]
    pub fn running_has_many_locals(&self) -> bool {
        self.frames[self.depth % MAX_DEPTH].local_words as usize > NEAR_WORDS
    }

    /// Gives the first statement, or `None` for a function without a body or when the stack is full.
    #[inline(always)]
    pub fn enter<G: Cells + ?Sized, const HAS_FEW_LOCALS: bool>(
        &mut self,
        globals: &mut G,
        function: u32,
        resume: usize,
        fuel: i64,
    ) -> Option<usize> {
        let callee = self.callees.get(function as usize).filter(|callee| callee.start != 0)?;
        let (&Callee { first_local, local_words, .. }, depth) = (callee, self.depth.wrapping_add(1));
        let frame = self.frames.get_mut(depth)?;
        *frame = Frame { function, resume: resume as u32, fuel_on_entry: fuel, passed_on: 0, first_local, local_words };
        let (words, parm_words) = (local_words as usize, usize::from(callee.parm_words));
        if !HAS_FEW_LOCALS && words > NEAR_WORDS {
            let saved = self.saved.get_mut(self.saved_count..)?.get_mut(..words - NEAR_WORDS)?;
            self.saved_count += saved.len();
            (first_local + NEAR_WORDS as u32..).zip(saved).for_each(|(local, word)| *word = globals.word(local));
        }
        self.depth = depth;
        for word in (0..NEAR_WORDS).take_while(|&word| word < words) {
            self.near[depth][word] = globals.words::<NEAR_WORDS>(first_local)[word];
            if word < parm_words {
                globals.words_mut::<NEAR_WORDS>(first_local)[word] = globals.word(callee.sources[word].into());
            }
        }
        for word in (NEAR_WORDS..parm_words.min(callee.sources.len())).take_while(|_| !HAS_FEW_LOCALS) {
            globals.set_word(first_local + word as u32, globals.word(callee.sources[word].into()));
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
        let start = self.enter::<_, false>(globals, function.0, finish, fuel)?;
        self.interrupted[self.depth] = next as u32;
        self.finish = finish as u32;
        Some(start)
    }

    /// Gives the statement to go on with.
    #[inline(always)]
    pub fn leave<G: Cells + ?Sized, const HAS_FEW_LOCALS: bool>(&mut self, globals: &mut G, fuel: i64) -> usize {
        let depth = self.depth % MAX_DEPTH;
        let frame = self.frames[depth];
        self.depth = depth.wrapping_sub(1) % MAX_DEPTH;
        let (cost, caller) = (frame.fuel_on_entry.wrapping_sub(fuel), &mut self.frames[self.depth]);
        caller.passed_on = caller.passed_on.wrapping_add(cost);
        if let Some(callee) = self.callees.get_mut(frame.function as usize) {
            callee.statements_run = callee.statements_run.wrapping_add(cost.wrapping_sub(frame.passed_on));
        }
        for word in (0..NEAR_WORDS).take_while(|&word| word < frame.local_words as usize) {
            globals.words_mut::<NEAR_WORDS>(frame.first_local)[word] = self.near[depth][word];
        }
        for word in (NEAR_WORDS as u32..frame.local_words).rev().take_while(|_| !HAS_FEW_LOCALS) {
            self.saved_count -= 1;
            globals.set_word(frame.first_local + word, self.saved[self.saved_count % MAX_SAVED_WORDS]);
        }
        frame.resume as usize
    }

    pub fn unwind(&mut self, globals: &mut [u32], depth: usize, fuel: i64) {
        while self.depth > depth {
            self.leave::<_, false>(globals, fuel);
        }
    }

    pub fn running(&self) -> Function {
        Function(self.frames[self.depth].function)
    }

    pub fn saved_locals(&self) -> [&[u32]; 2] {
        [self.near[..=self.depth].as_flattened(), &self.saved[..self.saved_count]]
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
