//! Symbols, and the scopes in which names find them.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use crate::ast::Ident;
use crate::code::{Slot, Value, Words};
use crate::names::{Name, NameMap};
use crate::settings::Settings;
use crate::source::FileId;
use crate::token::TokenId;
use crate::types::{SymbolId, TypeId, TypeName};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Traits: u16 {
        const CONSTANT = 1;
        /// Saved games hold it.
        const SAVED = 1 << 1;
        /// It names storage in every entity.
        const ENTITY_FIELD = 1 << 2;
        const BUILTIN = 1 << 3;
        const WEAK = 1 << 4;
        const STRIPPED = 1 << 5;
        /// It may go unused, or without a body.
        const NO_REF = 1 << 6;
        const ASSIGNED = 1 << 7;
        const DEPRECATED = 1 << 8;
        const EXTERN = 1 << 9;
        /// It is left out of the table of names.
        const UNNAMED = 1 << 10;
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Symbol {
    pub ident: Ident,
    pub ty: TypeId,
    pub slot: Slot,
    pub constant: Option<Words>,
    pub traits: Traits,
    /// Where it got its initialiser or body.
    pub defined: Option<TokenId>,
    pub first_use: Option<TokenId>,
    pub advice: Option<Name>,
}

impl Symbol {
    pub fn new(ident: Ident, ty: TypeId, slot: Slot, traits: Traits) -> Self {
        Self { ident, ty, slot, constant: None, traits, defined: None, first_use: None, advice: None }
    }

    pub fn value(&self) -> Value {
        Value { ty: self.ty, slot: self.slot, constant: self.constant }
    }

    pub fn is(&self, traits: Traits) -> bool {
        self.traits.contains(traits)
    }
}

#[derive(Clone, Copy)]
pub struct Local {
    pub symbol: SymbolId,
    /// How many scopes were open when it was declared.
    pub depth: u32,
}

/// What some locals' names meant before.
pub struct Hidden(Vec<(Name, Option<Local>)>);

#[derive(Default)]
pub struct Scopes {
    pub symbols: Vec<Symbol>,
    pub types: NameMap<TypeName>,
    globals: NameMap<SymbolId>,
    /// Each `static` global, under its file and under the listed file that included that.
    statics: FxHashMap<(FileId, Name), SymbolId>,
    locals: NameMap<Local>,
    hidden: Vec<(Name, Option<Local>)>,
    pub depth: u32,
}

impl Scopes {
    pub fn add(&mut self, symbol: Symbol) -> SymbolId {
        self.symbols.push(symbol);
        SymbolId(self.symbols.len() as u32 - 1)
    }

    pub fn bind_global(&mut self, name: Name, symbol: SymbolId) {
        self.globals.insert(name, symbol);
    }

    pub fn bind_static(&mut self, name: Name, symbol: SymbolId, settings: &Settings) {
        self.statics.insert((settings.file, name), symbol);
        self.statics.entry((settings.unit, name)).or_insert(symbol);
    }

    pub fn file_static(&self, name: Name, file: FileId) -> Option<SymbolId> {
        self.statics.get(&(file, name)).copied()
    }

    pub fn global(&self, name: Name, settings: &Settings) -> Option<SymbolId> {
        let own = self.file_static(name, settings.file);
        own.or(self.globals.get(name).copied()).or_else(|| self.file_static(name, settings.unit))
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

impl Index<SymbolId> for Scopes {
    type Output = Symbol;

    fn index(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0 as usize]
    }
}

impl IndexMut<SymbolId> for Scopes {
    fn index_mut(&mut self, id: SymbolId) -> &mut Symbol {
        &mut self.symbols[id.0 as usize]
    }
}
