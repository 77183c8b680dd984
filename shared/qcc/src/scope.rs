//! The scopes in which names find their symbols. Unlike the table of symbols, they matter only during checking.

use rustc_hash::FxHashMap;

use crate::ast::Declaration;
use crate::names::Name;
use crate::names::NameMap;
use crate::source::FileId;
use crate::types::{SymbolId, TypeName};

#[derive(Clone, Copy)]
pub struct Local {
    pub symbol: SymbolId,
    /// How many scopes were open when it was declared.
    pub depth: u32,
}

/// What some locals' names meant before.
pub struct Hidden(Vec<(Name, Option<Local>)>);

/// The function and class that the code in hand belongs to.
#[derive(Default)]
pub struct Enclosing {
    pub function: Option<Name>,
    pub class: Option<u32>,
    /// Names whose deprecation, or absence, is not to be reported again.
    pub suppressed: Vec<Name>,
    /// An error now will be tried again later, so it needs no suggestion.
    pub is_speculative: bool,
}

#[derive(Default)]
pub struct Scopes<'a> {
    /// The whole module, in which an unknown name may be declared further on.
    pub declarations: &'a [Declaration<'a>],
    /// The file in hand, and the listed file that included it. They decide which `static` globals are visible.
    pub file: FileId,
    pub unit: FileId,
    pub enclosing: Enclosing,
    pub types: NameMap<TypeName>,
    globals: NameMap<SymbolId>,
    /// Each `static` global, under its file and under the listed file that included that.
    statics: FxHashMap<(FileId, Name), SymbolId>,
    locals: NameMap<Local>,
    hidden: Vec<(Name, Option<Local>)>,
    pub depth: u32,
}

impl<'a> Scopes<'a> {
    pub fn new(declarations: &'a [Declaration<'a>]) -> Self {
        Self { declarations, ..Self::default() }
    }

    pub fn bind_global(&mut self, name: Name, symbol: SymbolId) {
        self.globals.insert(name, symbol);
    }

    pub fn bind_static(&mut self, name: Name, symbol: SymbolId) {
        self.statics.insert((self.file, name), symbol);
        self.statics.entry((self.unit, name)).or_insert(symbol);
    }

    pub fn file_static(&self, name: Name, file: FileId) -> Option<SymbolId> {
        self.statics.get(&(file, name)).copied()
    }

    pub fn global(&self, name: Name) -> Option<SymbolId> {
        let own = self.file_static(name, self.file);
        own.or(self.globals.get(name).copied()).or_else(|| self.file_static(name, self.unit))
    }

    pub fn local(&self, name: Name) -> Option<Local> {
        self.locals.get(name).copied()
    }

    pub fn bind_local(&mut self, name: Name, symbol: SymbolId) {
        let previous = self.locals.insert(name, Local { symbol, depth: self.depth });
        self.hidden.push((name, previous));
    }

    /// Opens a scope, and returns the mark that `end` takes.
    pub fn open(&mut self) -> usize {
        self.depth += 1;
        self.hidden.len()
    }

    /// Ends the declarations of a scope. Its names stay visible until `forget`.
    pub fn end(&mut self, mark: usize) -> Hidden {
        self.depth -= 1;
        Hidden(self.hidden.split_off(mark))
    }

    pub fn forget(&mut self, hidden: Hidden) {
        for (name, previous) in hidden.0.into_iter().rev() {
            self.locals.replace(name, previous);
        }
    }

    pub fn close(&mut self, mark: usize) {
        let hidden = self.end(mark);
        self.forget(hidden);
    }

    pub fn hide_locals(&mut self) -> NameMap<Local> {
        std::mem::take(&mut self.locals)
    }

    pub fn restore_locals(&mut self, locals: NameMap<Local>) {
        self.locals = locals;
    }

    pub fn visible(&self) -> impl Iterator<Item = (Name, SymbolId)> {
        let locals = self.locals.iter().map(|(name, local)| (name, local.symbol));
        locals.chain(self.globals.iter().map(|(name, &symbol)| (name, symbol)))
    }
}
