//! Places: what an expression names before it is read or written.

use temblor_progs::Op;

use super::array::Index;
use crate::check::Compiler;
use crate::code::{Slot, Value};
use crate::scope::Traits;
use crate::session::{Message, Outcome};
use crate::settings::{Target, Warning};
use crate::token::TokenId;
use crate::types::{Property, SymbolId, Type, TypeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Writable,
    /// Writing only earns a warning, since old mods do it.
    Constant(SymbolId),
    /// The result of an operator or a call.
    ReadOnly,
}

/// Words among the globals or locals, perhaps picked out by an index that is known only at run time.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub value: Value,
    pub index: Option<&'a Index>,
}

impl Cell<'_> {
    fn part(self, offset: u32, ty: TypeId) -> Self {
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

impl Place<'_> {
    pub fn variable(value: Value) -> Self {
        Self { ty: value.ty, storage: Storage::Variable(Cell { value, index: None }), access: Access::Writable }
    }
}

impl From<Value> for Place<'_> {
    fn from(value: Value) -> Self {
        Self { access: Access::ReadOnly, ..Self::variable(value) }
    }
}

/// The instructions that move one kind of value.
#[derive(Clone, Copy)]
pub struct Moves {
    pub copy: Op,
    pub from_field: Op,
    pub to_field: Op,
    pub from_pointer: Op,
    pub to_pointer: Op,
    pub from_array: Op,
}

impl<'a> Compiler<'a> {
    /// `ty` has one word or three.
    pub(super) fn moves(&self, ty: TypeId) -> Moves {
        use Op::*;
        let [copy, from_field, to_field, from_pointer, to_pointer, from_array] = match self.types.machine(ty) {
            Type::Float => [StoreF, LoadF, StoreFieldF, LoadPF, StorePF, LoadAF],
            Type::String => [StoreS, LoadS, StoreFieldS, LoadPS, StorePS, LoadAS],
            Type::Entity => [StoreEnt, LoadEnt, StoreFieldI, LoadPEnt, StorePEnt, LoadAEnt],
            _ if self.types.words(ty) == 3 => [StoreV, LoadV, StoreFieldV, LoadPV, StorePV, LoadAV],
            Type::Field(_) => [StoreFld, LoadFld, StoreFieldI, LoadPFld, StorePFld, LoadAFld],
            _ => [StoreFnc, LoadFnc, StoreFieldI, LoadPFnc, StorePFnc, LoadAFnc],
        };
        Moves { copy, from_field, to_field, from_pointer, to_pointer, from_array }
    }

    /// Splits a type into the pieces that single instructions can move.
    pub(super) fn pieces(&self, ty: TypeId) -> impl Iterator<Item = (u32, TypeId)> + use<> {
        let words = self.types.words(ty);
        let (wide, narrow) = if words == 1 || words == 3 { (ty, ty) } else { (TypeId::VECTOR, TypeId::INT) };
        let triples = (0..words / 3).map(move |index| (3 * index, wide));
        triples.chain((words - words % 3..words).map(move |offset| (offset, narrow)))
    }

    pub(super) fn copy(&mut self, value: Value, to: Slot) {
        for (offset, ty) in self.pieces(value.ty) {
            self.perform(self.moves(ty).copy, value.part(offset, ty), Value::at(ty, to.plus(offset)), Value::VOID);
        }
    }

    /// The value as it is now, safe from later changes to its variable.
    pub(super) fn snapshot(&mut self, value: Value) -> Value {
        if value.constant.is_some() || matches!(value.slot, Slot::Temp(..)) {
            return value;
        }
        let temp = self.temp(value.ty);
        self.copy(value, temp.slot);
        temp
    }

    pub(super) fn part(&mut self, place: Place<'a>, offset: u32, ty: TypeId, at: TokenId) -> Outcome<Place<'a>> {
        let storage = match place.storage {
            Storage::Variable(cell) => Storage::Variable(cell.part(offset, ty)),
            Storage::Field(entity, cell) => Storage::Field(entity, cell.part(offset, ty)),
            Storage::Pointer(pointer, start) => Storage::Pointer(pointer, start.wrapping_add(offset)),
            Storage::Property(_) | Storage::Character(..) => return Ok(self.load(place, at)?.part(offset, ty).into()),
        };
        Ok(Place { ty, storage, access: place.access })
    }

    pub fn load_as(&mut self, place: Place<'a>, ty: TypeId, at: TokenId) -> Outcome<Value> {
        let place = if matches!(self.types.machine(ty), Type::Pointer(_)) { self.decayed(place, at)? } else { place };
        let value = self.load(place, at)?;
        self.convert(value, ty, at)
    }

    pub(super) fn load(&mut self, place: Place<'a>, at: TokenId) -> Outcome<Value> {
        match place.storage {
            Storage::Variable(Cell { value, index: None }) => {
                return Ok(self.read_now(value.typed(place.ty), place.access));
            }
            Storage::Property(property) => return self.get_property(property, at),
            Storage::Character(text, index) => {
                return self.character(Value::at(TypeId::STRING, text), Value::at(TypeId::FLOAT, index), at);
            }
            Storage::Pointer(pointer, start) if self.target == Target::Standard => {
                return self.load_by_builtin(pointer, start, place.ty, at);
            }
            _ => {}
        }
        let result = self.temp(place.ty);
        for (offset, ty) in self.pieces(place.ty) {
            let (moves, to) = (self.moves(ty), result.part(offset, ty));
            match place.storage {
                Storage::Variable(cell) => self.load_cell(cell.part(offset, ty), to, at),
                Storage::Field(entity, cell) => {
                    let field = self.field_offset(cell, offset, at);
                    self.code.push(moves.from_field, [entity, field, to.slot]);
                }
                Storage::Pointer(pointer, start) => {
                    let index = self.operand(Value::literal(TypeId::INT, start.wrapping_add(offset)));
                    self.code.push(moves.from_pointer, [pointer, index, to.slot]);
                }
                Storage::Property(_) | Storage::Character(..) => {}
            }
        }
        Ok(result)
    }

    /// In a constant expression, a part of a constant array or struct is itself a constant.
    fn read_now(&self, value: Value, access: Access) -> Value {
        let is_number = matches!(self.types.machine(value.ty), Type::Float | Type::Vector | Type::Int);
        match access {
            Access::Constant(symbol) if self.context.is_constant && is_number && value.constant.is_none() => {
                let known = self.scopes[symbol].defined.is_some() && matches!(value.slot, Slot::Global(_));
                let word = |index| {
                    if index < self.types.words(value.ty) { self.image.initial(value.slot.plus(index)) } else { 0 }
                };
                Value { constant: known.then(|| [0, 1, 2].map(word)), ..value }
            }
            _ => value,
        }
    }

    pub(super) fn field_offset(&mut self, cell: Cell<'a>, offset: u32, at: TokenId) -> Slot {
        let cell = cell.part(offset, TypeId::INT);
        if cell.index.is_none() {
            return self.operand(cell.value);
        }
        let field = self.temp(TypeId::INT);
        self.load_cell(cell, field, at);
        field.slot
    }

    /// Converts and stores, and returns the value of the assignment as an expression.
    pub(super) fn assign(&mut self, place: Place<'a>, value: Value, at: TokenId) -> Outcome<Value> {
        let value = self.convert(value, place.ty, at)?;
        self.store(place, value, at).map(|()| value)
    }

    pub(super) fn check_writable(&mut self, place: Place<'a>, at: TokenId) -> Outcome {
        let has_memory = !matches!(place.storage, Storage::Variable(cell) if cell.value.slot == Slot::None);
        match place.access {
            Access::Writable => {}
            Access::Constant(symbol) if has_memory => {
                let constant = &mut self.scopes[symbol];
                constant.traits |= Traits::ASSIGNED;
                let ident = constant.ident;
                let message = Message::new(at, format!("`{}` is a constant", self.text(ident.name)));
                let message = message.note(ident.at, "declared here").help("declare it `var` to change it".to_owned());
                self.session.warn(Warning::AssignedConstant, message);
            }
            _ => return Err(self.error(at, "this needs something that can be assigned to")),
        }
        Ok(())
    }

    pub(super) fn store(&mut self, place: Place<'a>, value: Value, at: TokenId) -> Outcome {
        self.check_writable(place, at)?;
        for (offset, ty) in self.pieces(place.ty) {
            let (moves, from) = (self.moves(ty), value.part(offset, ty));
            let pointer = match place.storage {
                Storage::Property(property) => return self.set_property(property, value, at),
                Storage::Character(text, index) => {
                    let index = self.convert(Value::at(TypeId::FLOAT, index), TypeId::INT, at)?;
                    self.perform(Op::StorePC, from, Value::at(TypeId::STRING, text), index);
                    continue;
                }
                Storage::Variable(cell) => {
                    self.store_cell(cell.part(offset, ty), from, at);
                    continue;
                }
                Storage::Field(entity, cell) if self.target == Target::Fte => {
                    let operands = [entity, self.field_offset(cell, offset, at), self.operand(from)];
                    self.code.push(moves.to_field, operands);
                    continue;
                }
                _ => self.part(place, offset, ty, at).and_then(|part| self.address(part, at))?,
            };
            self.perform(moves.to_pointer, from, pointer, Value::VOID);
        }
        Ok(())
    }
}
