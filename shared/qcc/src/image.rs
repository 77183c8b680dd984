//! The module as it grows: its memory, strings, functions and finished statements.

use std::cell::Cell;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use temblor_progs::{Function, MAX_PARMS, Op, RESERVED_GLOBALS, Statement};

use crate::code::{Slot, Value, Words};
use crate::names::{Name, NameMap, Names};
use crate::session::Session;
use crate::token::TokenId;
use crate::types::{TypeId, Types};

pub struct Image {
    pub globals: Vec<u32>,
    pub pool: Vec<u32>,
    literals: FxHashMap<(Words, u32), u32>,
    pub frame_words: u32,
    pub scratch_words: u32,
    pub field_words: u32,
    /// Globals that start as a copy of another, such as a function that is defined later: to, from.
    pub copies: BTreeMap<u32, u32>,
    /// Globals that carry the arguments after the eighth, and results of more than three words.
    extra_arguments: Vec<Slot>,
    pub strings: Vec<u8>,
    string_offsets: NameMap<u32>,
    bytes_read: Cell<usize>,
    /// `first_local` counts from the start of the frames.
    pub functions: Vec<Function>,
    /// Operands are packed slots.
    pub statements: Vec<Statement>,
    pub lines: Vec<u32>,
}

impl Image {
    pub fn new() -> Self {
        Self {
            globals: vec![0; RESERVED_GLOBALS as usize],
            pool: Vec::new(),
            literals: FxHashMap::default(),
            frame_words: 0,
            scratch_words: 0,
            field_words: 0,
            copies: BTreeMap::new(),
            extra_arguments: Vec::new(),
            // Offset 0 is the null string, so even the empty literal lies elsewhere.
            strings: vec![0],
            string_offsets: NameMap::default(),
            bytes_read: Cell::new(0),
            functions: vec![Function::default()],
            statements: vec![Statement::new(Op::Done, 0, 0, 0)],
            lines: vec![0],
        }
    }

    pub fn global(&mut self, words: u32) -> Slot {
        Slot::Global(grow(&mut self.globals, words))
    }

    pub fn pooled(&mut self, words: u32) -> Slot {
        Slot::Pool(grow(&mut self.pool, words))
    }

    pub fn local(&mut self, words: u32) -> Slot {
        let offset = self.frame_words;
        self.frame_words = offset.saturating_add(words).min(2 * crate::limits::MAX_WORDS);
        Slot::Frame(offset)
    }

    pub fn literal(&mut self, mut constant: Words, words: u32) -> Slot {
        let words = words.min(3);
        constant[words as usize..].fill(0);
        Slot::Pool(*self.literals.entry((constant, words)).or_insert_with(|| {
            self.pool.extend(&constant[..words as usize]);
            self.pool.len() as u32 - words
        }))
    }

    /// Returns the three words that carry argument `index`.
    pub fn argument(&mut self, index: u32) -> Slot {
        let Some(extra) = (index as usize).checked_sub(MAX_PARMS) else {
            return Slot::Global(temblor_progs::parm(index as usize));
        };
        while self.extra_arguments.len() <= extra {
            let slot = self.pooled(3);
            self.extra_arguments.push(slot);
        }
        self.extra_arguments[extra]
    }

    pub fn string(&mut self, name: Name, names: &Names) -> u32 {
        if let Some(&offset) = self.string_offsets.get(name) {
            return offset;
        }
        let offset = self.append_string(names.bytes(name));
        self.string_offsets.insert(name, offset);
        offset
    }

    pub fn append_string(&mut self, text: &[u8]) -> u32 {
        let offset = self.strings.len() as u32;
        self.strings.extend_from_slice(text);
        self.strings.push(0);
        offset
    }

    /// Reads a string in order to fold constants. A macro can name one long string a million times, so this gives up in
    /// the end.
    pub fn string_at(&self, offset: u32) -> Option<&[u8]> {
        let bytes_read = Some(self.bytes_read.get()).filter(|&bytes| bytes <= crate::limits::MAX_SOURCE_BYTES)?;
        let rest = self.strings.get(offset as usize..).unwrap_or_default();
        let length = memchr::memchr(0, rest).unwrap_or(rest.len());
        self.bytes_read.set(bytes_read + length);
        Some(&rest[..length])
    }

    pub fn initial(&self, slot: Slot) -> u32 {
        if let Slot::Global(offset) = slot { self.globals.get(offset as usize).copied().unwrap_or(0) } else { 0 }
    }

    pub fn set_initial(&mut self, slot: Slot, word: u32) {
        if let Slot::Global(offset) = slot {
            self.globals[offset as usize] = word;
            self.copies.remove(&offset);
        }
    }

    /// Adds an entry to the function table; lowering fills in its code and locals.
    pub fn new_function(&mut self, session: &mut Session, types: &Types, name: Name, ty: TypeId, at: TokenId) -> u32 {
        let signature = types.signature(ty).unwrap_or_default();
        let sizes = signature.parameters.iter().map(|parameter| types.words(parameter.ty));
        let sizes = sizes.flat_map(|words| (0..words).step_by(3).map(move |done| (words - done).min(3) as u8));
        let mut function = Function { name: self.string(name, &session.names), ..Function::default() };
        for (index, words) in sizes.take(MAX_PARMS).enumerate() {
            (function.parm_words[index], function.parm_count) = (words, index as i32 + 1);
        }
        let file = session.file_name(at);
        function.file = self.string(file, &session.names);
        self.functions.push(function);
        self.functions.len() as u32 - 1
    }

    pub fn new_builtin(
        &mut self,
        session: &mut Session,
        types: &Types,
        name: Name,
        ty: TypeId,
        number: i32,
        at: TokenId,
    ) -> Value {
        let function = self.new_function(session, types, name, ty, at);
        self.functions[function as usize].first_statement = -number;
        Value::literal(ty, function)
    }
}

fn grow(memory: &mut Vec<u32>, words: u32) -> u32 {
    let offset = memory.len();
    memory.resize(offset + words as usize, 0);
    offset as u32
}
