//! The table of symbols. It keeps every local too, so it describes the whole module once checking is done.

use std::ops::{Index, IndexMut};

use crate::ast::Ident;
use crate::code::{Slot, Value, Words};
use crate::names::Name;
use crate::token::TokenId;
use crate::types::{SymbolId, TypeId};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct SymbolFlags: u16 {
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
    pub traits: SymbolFlags,
    /// Where it got its initialiser or body.
    pub defined: Option<TokenId>,
    pub first_use: Option<TokenId>,
    pub deprecation_note: Option<Name>,
}

impl Symbol {
    pub fn new(ident: Ident, ty: TypeId, slot: Slot, traits: SymbolFlags) -> Self {
        Self { ident, ty, slot, constant: None, traits, defined: None, first_use: None, deprecation_note: None }
    }

    pub fn value(&self) -> Value {
        Value { ty: self.ty, slot: self.slot, constant: self.constant }
    }

    pub fn is(&self, traits: SymbolFlags) -> bool {
        self.traits.contains(traits)
    }
}

#[derive(Default)]
pub struct Symbols(Vec<Symbol>);

impl Symbols {
    pub fn add(&mut self, symbol: Symbol) -> SymbolId {
        self.0.push(symbol);
        SymbolId(self.0.len() as u32 - 1)
    }

    /// Lists the symbols in the order of their declarations.
    pub fn all(&self) -> &[Symbol] {
        &self.0
    }
}

impl Index<SymbolId> for Symbols {
    type Output = Symbol;

    fn index(&self, id: SymbolId) -> &Symbol {
        &self.0[id.0 as usize]
    }
}

impl IndexMut<SymbolId> for Symbols {
    fn index_mut(&mut self, id: SymbolId) -> &mut Symbol {
        &mut self.0[id.0 as usize]
    }
}
