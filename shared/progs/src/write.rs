//! `Progs` to bytes, with the tables in the order that id's compiler used.

use crate::{Def, Function, Operand, Progs, ProgsError, Statement, Version};

struct Writer {
    bytes: Vec<u8>,
    version: Version,
}

impl Progs {
    /// Fails only when an operand, jump or offset needs `Version::V7Wide`.
    pub fn to_bytes(&self) -> Result<Vec<u8>, ProgsError> {
        let mut out = Writer { bytes: vec![0; 4 * self.version.header_words()], version: self.version };
        out.set_header(0, self.version.number());
        out.set_header(1, self.crc);
        out.set_header(14, self.field_words);
        if self.version != Version::V6 {
            out.set_header(22, self.version.signature());
        }
        out.start_table(10, self.strings.len());
        out.bytes.extend(&self.strings);
        out.start_table(2, self.statements.len());
        for statement in self.statements.iter() {
            out.statement(statement)?;
        }
        out.start_table(8, self.functions.len());
        for function in self.functions.iter() {
            out.function(function);
        }
        for (header_word, defs) in [(4, &self.global_defs), (6, &self.field_defs)] {
            out.start_table(header_word, defs.len());
            for def in defs.iter() {
                out.def(def)?;
            }
        }
        out.start_table(12, self.globals.len());
        out.words(&self.globals);
        Ok(out.bytes)
    }
}

impl Writer {
    fn set_header(&mut self, word: usize, value: u32) {
        self.bytes[4 * word..][..4].copy_from_slice(&value.to_le_bytes());
    }

    fn start_table(&mut self, header_word: usize, count: usize) {
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        self.set_header(header_word, self.bytes.len() as u32);
        self.set_header(header_word + 1, count as u32);
    }

    fn words(&mut self, words: &[u32]) {
        self.bytes.extend(words.iter().flat_map(|word| word.to_le_bytes()));
    }

    /// Writes 16 or 32 bits, as the version has it.
    fn number(&mut self, value: u32, fits_16_bits: bool, what: &'static str) -> Result<(), ProgsError> {
        if !fits_16_bits && self.version != Version::V7Wide {
            return Err(ProgsError::TooWide(what));
        }
        self.bytes.extend(&value.to_le_bytes()[..self.version.width()]);
        Ok(())
    }

    fn unsigned(&mut self, value: u32) -> Result<(), ProgsError> {
        self.number(value, u16::try_from(value).is_ok(), "the globals or fields")
    }

    fn statement(&mut self, statement: &Statement) -> Result<(), ProgsError> {
        self.unsigned(statement.op as u32)?;
        statement.operands().into_iter().try_for_each(|(kind, value)| match kind {
            Operand::Jump => self.number(value, i16::try_from(value as i32).is_ok(), "the jumps"),
            _ => self.unsigned(value),
        })
    }

    fn def(&mut self, def: &Def) -> Result<(), ProgsError> {
        self.unsigned(def.kind as u32 | (u32::from(def.saved) * Def::SAVED) | (u32::from(def.shared) * Def::SHARED))?;
        self.unsigned(def.offset)?;
        self.words(&[def.name]);
        Ok(())
    }

    fn function(&mut self, function: &Function) {
        let Function { first_statement, first_local, local_words, name, file, parm_count, parm_words } = *function;
        self.words(&[first_statement as u32, first_local, local_words, 0, name, file, parm_count as u32]);
        self.bytes.extend(parm_words);
    }
}
