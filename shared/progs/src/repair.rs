//! Makes a file's tables safe to run, without refusing it.
//!
//! id's `PR_LoadProgs` checks no record, so optimisers and obfuscators leave rubbish in those that are never used. A
//! damaged name becomes empty and a damaged definition is blanked. Damaged code becomes a statement that is an error
//! only when it runs.

use crate::{Def, Operand, Progs, Statement};

/// Any 16-bit operand may name a global. Those past the end of the table start as zero.
const MAX_ADDED_GLOBAL: u64 = 1 << 16;

impl Progs {
    /// Afterwards `check` accepts the module.
    pub(crate) fn repair(&mut self) {
        if self.strings.is_empty() {
            self.strings.push(0);
        }
        // Wild jumps and function starts lead to one more statement, which is added only if any does.
        let has_wild_jump = self.repair_statements();
        let has_wild_start = self.repair_functions();
        if has_wild_jump || has_wild_start {
            self.statements.push(Statement::DAMAGED);
        }
        repair_defs(&mut self.global_defs, self.strings.len(), self.globals.len());
        repair_defs(&mut self.field_defs, self.strings.len(), self.field_words as usize);
    }

    /// Returns whether any jump left the code.
    fn repair_statements(&mut self) -> bool {
        let count = self.statements.len();
        let mut has_wild_jump = false;
        for (index, statement) in self.statements.iter_mut().enumerate() {
            let is_wild = statement.target(index).is_some_and(|target| target >= count);
            has_wild_jump |= is_wild;
            let mut operands = statement.operands();
            let mut has_globals = true;
            for (kind, value) in &mut operands {
                if *kind == Operand::Jump && is_wild {
                    *value = (count - index) as u32;
                } else if kind.is_global() {
                    has_globals &= extend_to(&mut self.globals, u64::from(*value) + 1);
                }
            }
            let [a, b, c] = operands.map(|(_, value)| value);
            *statement = if has_globals { Statement::new(statement.op, a, b, c) } else { Statement::DAMAGED };
        }
        has_wild_jump
    }

    /// Returns whether any function started outside the code.
    fn repair_functions(&mut self) -> bool {
        let count = self.statements.len();
        let mut has_wild_start = false;
        for function in &mut self.functions {
            repair_name(&mut function.name, self.strings.len());
            repair_name(&mut function.file, self.strings.len());
            if function.builtin().is_some() {
                continue;
            }
            function.parm_words = function.parm_words.map(|words| words.min(3));
            let parm_words: u64 = function.parms().iter().map(|&words| u64::from(words)).sum();
            if parm_words == 0 && function.first_local as usize > self.globals.len() {
                function.first_local = self.globals.len() as u32;
            }
            let has_parms = extend_to(&mut self.globals, u64::from(function.first_local) + parm_words);
            if !has_parms || function.first_statement as usize >= count {
                has_wild_start = true;
                function.first_statement = count as i32;
                function.first_local = 0;
                function.parm_count = 0;
                function.local_words = 0;
            }
        }
        for function in self.functions.iter_mut().filter(|function| function.builtin().is_none()) {
            // The count is signed. FTEQCC drops unused locals from the end of the globals, yet still counts them.
            let words = (function.local_words as i32).max(0) as u32;
            function.local_words = words.min(self.globals.len() as u32 - function.first_local);
        }
        has_wild_start
    }
}

/// Returns whether there are now at least `count` globals.
fn extend_to(globals: &mut Vec<u32>, count: u64) -> bool {
    if count > globals.len() as u64 && count <= MAX_ADDED_GLOBAL {
        globals.resize(count as usize, 0);
    }
    count <= globals.len() as u64
}

fn repair_name(name: &mut u32, string_bytes: usize) {
    if *name as usize >= string_bytes {
        *name = 0;
    }
}

fn repair_defs(defs: &mut [Def], string_bytes: usize, words: usize) {
    for def in defs {
        repair_name(&mut def.name, string_bytes);
        if u64::from(def.offset) + u64::from(def.kind.words()) > words as u64 {
            *def = Def::default();
        }
    }
}
