//! Loads, stores and addresses. A pointer is an address in bytes.
//!
//! Version 6 can only take the address of an entity's field and write through it. For the rest it needs FTE's memory
//! builtins, which are used if the source declares them.

use temblor_progs::Op;

use super::MemoryAccess;
use crate::code::{Slot, Value};
use crate::messages::Outcome;
use crate::names::Name;
use crate::place::{Cell, Place, Storage};
use crate::settings::Target;
use crate::token::TokenId;
use crate::types::{Type, TypeId};

impl<'a> MemoryAccess<'_, 'a> {
    /// Reads a place that is not a property.
    pub fn load_memory(&mut self, place: Place<'a>, at: TokenId) -> Outcome<Value> {
        match place.storage {
            Storage::Character(text, index) => {
                return self.operators.character(Value::at(TypeId::STRING, text), Value::at(TypeId::FLOAT, index), at);
            }
            Storage::Pointer(pointer, start) if self.operators.target == Target::Standard => {
                return self.load_by_builtin(pointer, start, place.ty, at);
            }
            _ => {}
        }
        let result = self.operators.builder().temp(place.ty);
        for (offset, ty) in self.operators.builder().pieces(place.ty) {
            let move_ops = self.operators.builder().move_ops(ty);
            let to = result.part(offset, ty);
            match place.storage {
                Storage::Variable(cell) => self.load_cell(cell.part(offset, ty), to, at),
                Storage::Field(entity, cell) => {
                    let field = self.field_offset(cell, offset, at);
                    self.operators.code.push(move_ops.from_field, [entity, field, to.slot]);
                }
                Storage::Pointer(pointer, start) => {
                    let index =
                        self.operators.builder().operand(Value::literal(TypeId::INT, start.wrapping_add(offset)));
                    self.operators.code.push(move_ops.from_pointer, [pointer, index, to.slot]);
                }
                Storage::Property(_) | Storage::Character(..) => {}
            }
        }
        Ok(result)
    }

    fn load_by_builtin(&mut self, pointer: Slot, start: u32, ty: TypeId, at: TokenId) -> Outcome<Value> {
        if !self.operators.resolver().has_function(Name::MEMGETVAL) {
            self.operators.require_fte("reading through a pointer", at)?;
        }
        let result = self.operators.builder().temp(ty);
        for word in 0..self.operators.types.words(ty) {
            let arguments = [Value::at(TypeId::INT, pointer), Value::float(start.wrapping_add(word) as i32 as f32)];
            let read = self.operators.call_support(Name::MEMGETVAL, 0, TypeId::INT, &arguments, at)?;
            self.operators.builder().copy(read, result.slot.plus(word));
        }
        Ok(result)
    }

    /// Writes to a place that is not a property.
    pub fn store_memory(&mut self, place: Place<'a>, value: Value, at: TokenId) -> Outcome {
        for (offset, ty) in self.operators.builder().pieces(place.ty) {
            let move_ops = self.operators.builder().move_ops(ty);
            let from = value.part(offset, ty);
            let pointer = match place.storage {
                Storage::Character(text, index) => {
                    let index = self.operators.convert(Value::at(TypeId::FLOAT, index), TypeId::INT, at)?;
                    self.operators.builder().emit(Op::StorePC, from, Value::at(TypeId::STRING, text), index);
                    continue;
                }
                Storage::Variable(cell) => {
                    self.store_cell(cell.part(offset, ty), from, at);
                    continue;
                }
                Storage::Field(entity, cell) if self.operators.target == Target::Fte => {
                    let operands =
                        [entity, self.field_offset(cell, offset, at), self.operators.builder().operand(from)];
                    self.operators.code.push(move_ops.to_field, operands);
                    continue;
                }
                _ => self.address(place.part(offset, ty).unwrap_or(place), at)?,
            };
            self.operators.builder().emit(move_ops.to_pointer, from, pointer, Value::VOID);
        }
        Ok(())
    }

    fn field_offset(&mut self, cell: Cell<'a>, offset: u32, at: TokenId) -> Slot {
        let cell = cell.part(offset, TypeId::INT);
        if cell.index.is_none() {
            return self.operators.builder().operand(cell.value);
        }
        let field = self.operators.builder().temp(TypeId::INT);
        self.load_cell(cell, field, at);
        field.slot
    }

    /// Returns a pointer to a place, typed only as a word.
    pub fn address(&mut self, place: Place<'a>, at: TokenId) -> Outcome<Value> {
        let word = |slot| Value::at(TypeId::INT, slot);
        Ok(match place.storage {
            Storage::Field(entity, cell) => {
                let field = self.field_offset(cell, 0, at);
                self.operators.builder().compute(Op::Address, word(entity), word(field), TypeId::INT)
            }
            Storage::Pointer(pointer, 0) => word(pointer),
            Storage::Pointer(pointer, offset) => {
                self.operators.add_words(word(pointer), Value::literal(TypeId::INT, offset), 1, at)?
            }
            Storage::Variable(Cell { value, index }) if matches!(value.slot, Slot::Global(_) | Slot::Frame(_)) => {
                self.operators.require_fte("the address of a variable", at)?;
                self.operators.builder().compute(
                    Op::GlobalAddress,
                    word(value.slot),
                    index.map_or(Value::int(0), |it| it.value),
                    TypeId::INT,
                )
            }
            _ => return Err(self.operators.session.error(at, "this has no address")),
        })
    }

    /// An array stands for a pointer to its first element.
    pub fn decayed(&mut self, place: Place<'a>, at: TokenId) -> Outcome<Place<'a>> {
        let Type::Array(element, _) = self.operators.types.machine(place.ty) else { return Ok(place) };
        Ok(self.address(place, at)?.typed(self.operators.types.intern(Type::Pointer(element))).into())
    }
}
