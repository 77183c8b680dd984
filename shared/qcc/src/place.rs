//! Places: what an expression names before it is read or written. C calls them lvalues.

use crate::code::{Slot, Value};
use crate::types::{Property, SymbolId, TypeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Writable,
    /// Writing only earns a warning, since old mods do it.
    Constant(SymbolId),
    /// The result of an operator or a call.
    ReadOnly,
}

/// A choice of one among `count` cells that lie `stride` words apart.
#[derive(Clone, Copy)]
pub struct Index {
    /// A float on version 6. With FTE's opcodes it is an int, and the stride is 1.
    pub value: Value,
    pub stride: u32,
    pub count: u32,
}

/// Words among the globals or locals, perhaps picked out by an index that is known only at run time.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub value: Value,
    pub index: Option<&'a Index>,
}

impl Cell<'_> {
    pub fn part(self, offset: u32, ty: TypeId) -> Self {
        Self { value: self.value.part(offset, ty), ..self }
    }
}

#[derive(Clone, Copy)]
pub enum Storage<'a> {
    Variable(Cell<'a>),
    /// An entity, and the cell that holds the field's offsets.
    Field(Slot, Cell<'a>),
    /// A pointer, and words to add to it.
    Pointer(Slot, u32),
    Property(&'a PropertyUse<'a>),
    /// A string and a float index into it; only with FTE's opcodes, which can write there.
    Character(Slot, Slot),
}

#[derive(Clone, Copy)]
pub struct PropertyUse<'a> {
    pub object: Place<'a>,
    pub property: Property,
    pub key: Option<Value>,
}

#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub ty: TypeId,
    pub storage: Storage<'a>,
    pub access: Access,
}

impl From<Value> for Place<'_> {
    fn from(value: Value) -> Self {
        Self { access: Access::ReadOnly, ..Self::variable(value) }
    }
}

impl Place<'_> {
    pub fn variable(value: Value) -> Self {
        Self { ty: value.ty, storage: Storage::Variable(Cell { value, index: None }), access: Access::Writable }
    }

    /// Returns the words from `offset` on. A property or a character has no parts until it is loaded, so it gives
    /// `None`.
    pub fn part(self, offset: u32, ty: TypeId) -> Option<Self> {
        let storage = match self.storage {
            Storage::Variable(cell) => Storage::Variable(cell.part(offset, ty)),
            Storage::Field(entity, cell) => Storage::Field(entity, cell.part(offset, ty)),
            Storage::Pointer(pointer, start) => Storage::Pointer(pointer, start.wrapping_add(offset)),
            Storage::Property(_) | Storage::Character(..) => return None,
        };
        Some(Self { ty, storage, access: self.access })
    }
}
