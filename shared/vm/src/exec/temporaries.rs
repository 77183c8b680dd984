//! Finds the results that need not be stored, because one statement shortly afterwards is their only reader.
//!
//! A progs does not say which globals are temporaries, so every read is followed back to the writes that can reach it.
//! A word is left alone if it has a name or place by which the engine could find it, if it lies among words that an
//! array or a pointer could reach, or if a value in it may pass from one function to another. A function's own locals
//! are its own business, named or not, since they are put back when it returns. Memory safety does not rest on any of
//! this.

use std::ops::Range;

use temblor_progs::{Function, Layout, Op, Operand, Progs, RESERVED_GLOBALS, Statement};

use super::fast::MAX_SEQUENCE;

/// Says how many statements back each operand's temporary was made. Any other operand has 0.
pub type Links = [u8; 3];

/// The search gives up after this many moves for each statement, so that loading stays linear.
const MOVES_PER_STATEMENT: usize = 256;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq)]
enum Readers {
    None,
    /// A statement and its operand.
    One(u32, u8),
    Many,
}

/// A read whose write is not in the straight line just before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct FarRead {
    word: u32,
    /// This is set for the two words that a return or a call copies along with this one, whatever its type.
    copied_with: Option<u32>,
    at: u32,
}

struct Search<'a> {
    statements: &'a [Statement],
    /// The words that each statement writes.
    outputs: Vec<Range<u32>>,
    readers: Vec<Readers>,
    /// The jumps to each statement, as a list that is linked through `other_jump`.
    last_jump: Vec<u32>,
    other_jump: Vec<u32>,
    /// The walk that last came to each statement.
    visited: Vec<u32>,
    walk: u32,
    pending: Vec<u32>,
    moves_left: usize,
    /// These three are by word. Shared: not a temporary, unless as a function's own local.
    is_shared: Vec<bool>,
    is_written: Vec<bool>,
    /// A function that does not own it reads a value that it did not write.
    is_passed: Vec<bool>,
    /// If the first word is passed on, so is the second.
    companions: Vec<(u32, u32)>,
}

pub fn find(progs: &Progs) -> Vec<Links> {
    let mut links = vec![[0; 3]; progs.statements.len()];
    let mut search = Search::new(progs);
    let bodies = progs.bodies();
    if bodies.iter().all(|(number, body)| search.examine(&progs.functions[*number], body.clone()).is_some()) {
        search.pass_companions();
        for (number, body) in bodies {
            search.link(&locals(&progs.functions[number]), body, &mut links);
        }
    }
    search.link_overwritten(&mut links);
    links
}

fn locals(function: &Function) -> Range<u32> {
    function.first_local..function.first_local + function.local_words
}

fn output(statement: &Statement) -> Range<u32> {
    let written = statement.operands().into_iter().find_map(|(operand, at)| match operand {
        Operand::Out(kind) => Some(at..at + kind.words()),
        _ => None,
    });
    written.unwrap_or(0..0)
}

/// Whether it names a global by a number that is worked out as it runs.
fn reads_any_global(op: Op) -> bool {
    matches!(op, Op::GLoadI | Op::GLoadF | Op::GLoadFld | Op::GLoadEnt | Op::GLoadS | Op::GLoadFnc | Op::GLoadV)
}

fn is_call(statement: &Statement) -> bool {
    statement.op.call_arguments().is_some()
}

fn is_one_word_parameter(function: &Function, word: u32) -> bool {
    let mut next = function.first_local;
    function.parms().iter().any(|&words| {
        next += u32::from(words);
        words == 1 && next == word + 1
    })
}

fn shared_words(progs: &Progs, word_count: usize) -> Vec<bool> {
    let mut is_shared = vec![false; word_count];
    is_shared[..RESERVED_GLOBALS as usize].fill(true);
    for def in &progs.global_defs {
        is_shared[def.offset as usize..][..def.kind.words().max(1) as usize].fill(true);
    }
    for global in progs.layout().into_iter().flat_map(Layout::globals) {
        is_shared[global.offset as usize..][..global.kind.words() as usize].fill(true);
    }
    // An array's length is not recorded, but it cannot run into a function's locals, nor out of them.
    let with_locals =
        progs.functions.iter().filter(|function| function.builtin().is_none() && function.local_words > 0);
    let mut edges: Vec<_> = with_locals.map(locals).flat_map(|locals| [locals.start, locals.end]).collect();
    edges.extend([0, word_count as u32]);
    edges.sort_unstable();
    let mut has_array = vec![false; edges.len()];
    for (_, array) in progs.statements.iter().flat_map(Statement::operands).filter(|(kind, _)| *kind == Operand::Array)
    {
        has_array[edges.partition_point(|&edge| edge <= array) - 1] = true;
    }
    for (edges, _) in edges.windows(2).zip(has_array).filter(|(_, has_array)| *has_array) {
        is_shared[edges[0] as usize..edges[1] as usize].fill(true);
    }
    is_shared
}

impl<'a> Search<'a> {
    fn new(progs: &'a Progs) -> Self {
        let count = progs.statements.len();
        let word_count = progs.globals.len().max(RESERVED_GLOBALS as usize) + 3;
        let outputs: Vec<_> = progs.statements.iter().map(output).collect();
        let mut is_written = vec![false; word_count];
        for word in outputs.iter().flat_map(Range::clone) {
            is_written[word as usize] = true;
        }
        Self {
            statements: &progs.statements,
            outputs,
            readers: vec![Readers::None; count],
            last_jump: vec![NONE; count],
            other_jump: vec![NONE; count],
            visited: vec![0; count],
            walk: 0,
            pending: Vec::new(),
            moves_left: MOVES_PER_STATEMENT * count,
            is_shared: shared_words(progs, word_count),
            is_written,
            is_passed: vec![false; word_count],
            companions: Vec::new(),
        }
    }

    /// Finds the readers of a function's results. `None` if the program is too odd to reason about.
    fn examine(&mut self, function: &Function, body: Range<usize>) -> Option<()> {
        let locals = locals(function);
        let mut far_reads = Vec::new();
        let mut has_local_array = false;
        for at in body.clone() {
            let statement = &self.statements[at];
            if reads_any_global(statement.op) {
                return None;
            }
            if let Some(target) = statement.target(at) {
                if !body.contains(&target) {
                    return None;
                }
                self.other_jump[at] = std::mem::replace(&mut self.last_jump[target], at as u32);
            }
            has_local_array |=
                statement.operands().iter().any(|(kind, at)| *kind == Operand::Array && locals.contains(at));
        }
        for at in body.clone() {
            self.note_reads(function, body.start, at, &mut far_reads);
        }
        far_reads.sort_unstable();
        let parameters =
            locals.start..locals.start + function.parms().iter().map(|&words| u32::from(words)).sum::<u32>();
        let mut inherited = Vec::new();
        for reads in far_reads.chunk_by(|a, b| (a.word, a.copied_with) == (b.word, b.copied_with)) {
            let FarRead { word, copied_with, .. } = reads[0];
            let is_local = locals.contains(&word);
            match (self.comes_from_outside(reads, body.start, is_local)?, is_local, copied_with) {
                // A recursive call starts with its caller's values.
                (true, true, None) if !parameters.contains(&word) => inherited.push(word),
                (true, false, None) => self.is_passed[word as usize] = true,
                (true, false, Some(first)) if !locals.contains(&first) => self.companions.push((first, word)),
                _ => {}
            }
        }
        for at in body {
            let is_exposed =
                |word| (has_local_array && locals.contains(&word)) || inherited.binary_search(&word).is_ok();
            if self.outputs[at].clone().any(is_exposed) {
                self.readers[at] = Readers::Many;
            }
        }
        Some(())
    }

    fn note_reads(&mut self, function: &Function, start: usize, at: usize, far_reads: &mut Vec<FarRead>) {
        let statement = &self.statements[at];
        let copies_any_type = is_call(statement) || matches!(statement.op, Op::Return | Op::Done);
        for (slot, (operand, first)) in (0..).zip(statement.operands()) {
            let (Operand::In(kind) | Operand::Update(kind)) = operand else { continue };
            let words = if copies_any_type && is_one_word_parameter(function, first) { 1 } else { kind.words() };
            for word in (first..first + words).filter(|&word| self.is_written[word as usize]) {
                if let Some(writer) = self.near_writer(start, at, word) {
                    let readers = &mut self.readers[writer];
                    let this = Readers::One(at as u32, slot);
                    let is_alone = first == self.outputs[writer].start && [Readers::None, this].contains(readers);
                    *readers = if is_alone { this } else { Readers::Many };
                } else if self.is_shared[word as usize] && !locals(function).contains(&word) {
                    // It can still be a temporary to a function that owns it.
                    self.is_passed[word as usize] |= word == first || !copies_any_type;
                } else {
                    let copied_with = (copies_any_type && word != first).then_some(first);
                    far_reads.push(FarRead { word, copied_with, at: at as u32 });
                }
            }
        }
    }

    fn near_writer(&self, start: usize, reader: usize, word: u32) -> Option<usize> {
        let before = (start.max(reader.saturating_sub(MAX_SEQUENCE))..reader).rev();
        let mut line = before.take_while(|&at| self.last_jump[at + 1] == NONE && !is_call(&self.statements[at]));
        line.find(|&at| self.outputs[at].contains(&word))
    }

    /// Marks the writes that reads of one word can see, and says whether they can also see another function's.
    fn comes_from_outside(&mut self, reads: &[FarRead], start: usize, is_local: bool) -> Option<bool> {
        let mut is_outside = false;
        self.walk += 1;
        self.pending.extend(reads.iter().map(|read| read.at));
        while let Some(at) = self.pending.pop() {
            let (at, mut jump) = (at as usize, self.last_jump[at as usize]);
            is_outside |= at == start;
            if at > start && !matches!(self.statements[at - 1].op, Op::Goto | Op::Return | Op::Done) {
                is_outside |= !is_local && is_call(&self.statements[at - 1]);
                self.visit(at - 1, reads[0].word)?;
            }
            while jump != NONE {
                self.visit(jump as usize, reads[0].word)?;
                jump = self.other_jump[jump as usize];
            }
        }
        Some(is_outside)
    }

    fn visit(&mut self, at: usize, word: u32) -> Option<()> {
        self.moves_left = self.moves_left.checked_sub(1)?;
        if self.outputs[at].contains(&word) {
            self.readers[at] = Readers::Many;
        } else if std::mem::replace(&mut self.visited[at], self.walk) != self.walk {
            self.pending.push(at as u32);
        }
        Some(())
    }

    fn pass_companions(&mut self) {
        let is_variable = |word: usize| self.is_shared[word] || self.is_passed[word] || !self.is_written[word];
        self.companions.retain(|&(first, _)| is_variable(first as usize));
        for &(_, word) in self.companions.iter() {
            self.is_passed[word as usize] = true;
        }
    }

    fn link(&self, locals: &Range<u32>, body: Range<usize>, links: &mut [Links]) {
        let is_private =
            |word: u32| !self.is_passed[word as usize] && (locals.contains(&word) || !self.is_shared[word as usize]);
        for at in body {
            if let Readers::One(reader, slot) = self.readers[at]
                && self.outputs[at].clone().all(is_private)
            {
                links[reader as usize][usize::from(slot)] = (reader as usize - at) as u8;
            }
        }
    }

    /// Any word is a temporary where the very next statement reads it once and overwrites it.
    fn link_overwritten(&self, links: &mut [Links]) {
        for (at, statement) in self.statements.iter().enumerate().skip(1) {
            let written = &self.outputs[at];
            let Statement { op, a, b, .. } = *statement;
            let takes_words = |slot: usize| matches!(op.operands()[slot], Operand::In(kind) if kind.words() == 1);
            if *written == self.outputs[at - 1] && written.len() == 1 && takes_words(0) && takes_words(1) && a != b {
                for (read, link) in [a, b].into_iter().zip(&mut links[at]) {
                    if read == written.start {
                        *link = 1;
                    }
                }
            }
        }
    }
}
