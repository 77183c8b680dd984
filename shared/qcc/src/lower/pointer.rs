//! Pointers, which are addresses in bytes.
//!
//! Version 6 can only take the address of an entity's field and write through it. For the rest it needs FTE's memory
//! builtins, which are used if the source declares them.

use temblor_progs::Op;

use super::place::{Cell, Place, Storage};
use crate::check::Compiler;
use crate::code::{Slot, Value};
use crate::names::Name;
use crate::session::{Message, Outcome};
use crate::settings::Target;
use crate::token::{Kind, TokenId};
use crate::types::{Type, TypeId};

pub const BYTES_IN_WORD: u32 = 4;
const INT: TypeId = TypeId::INT;

impl<'a> Compiler<'a> {
    pub(super) fn on_pointers(&mut self, operator: Kind, a: Value, b: Value, at: TokenId) -> Outcome<Option<Value>> {
        use Type::*;
        Ok(match (operator, self.types.machine(a.ty), self.types.machine(b.ty)) {
            (Kind::Plus, Pointer(target), Float | Int) => Some(self.offset_pointer(a, target, b, at)?),
            (Kind::Plus, Float | Int, Pointer(target)) => Some(self.offset_pointer(b, target, a, at)?),
            (Kind::Minus, Pointer(target), Float | Int) => {
                Some(self.unary(Kind::Minus, b, at).and_then(|b| self.offset_pointer(a, target, b, at))?)
            }
            (Kind::Minus, Pointer(target), Pointer(_)) => {
                self.require_fte("the distance between pointers", at)?;
                let size = if target == TypeId::VOID { 1 } else { BYTES_IN_WORD * self.types.words(target) };
                let bytes = self.compute(Op::SubI, a, b, INT);
                Some(self.compute(Op::DivI, bytes, Value::int(size as i32), INT))
            }
            (Kind::Less | Kind::LessEqual | Kind::Greater | Kind::GreaterEqual, Pointer(_), Pointer(_)) => {
                self.require_fte("the order of pointers", at)?;
                self.on_ints(operator, a, b, at)?
            }
            _ => None,
        })
    }

    /// A pointer to `void` counts bytes.
    fn offset_pointer(&mut self, pointer: Value, target: TypeId, elements: Value, at: TokenId) -> Outcome<Value> {
        if target != TypeId::VOID {
            return self.add_words(pointer, elements, self.types.words(target), at);
        }
        self.require_fte("arithmetic on a pointer", at)?;
        let bytes = self.convert(elements, INT, at)?;
        Ok(self.compute(Op::AddI, pointer, bytes, pointer.ty))
    }

    /// Moves a pointer on by `count` times `stride` words.
    pub(super) fn add_words(&mut self, pointer: Value, count: Value, stride: u32, at: TokenId) -> Outcome<Value> {
        if self.target == Target::Standard && self.stands_in(Name::MEMPTRADD) {
            let count = self.convert(count, TypeId::FLOAT, at)?;
            let whole = self.compute(Op::BitOrF, count, count, TypeId::FLOAT);
            let bytes = self.compute(Op::MulF, whole, Value::float((stride * BYTES_IN_WORD) as f32), TypeId::FLOAT);
            return self.call_support(Name::MEMPTRADD, 0, pointer.ty, &[pointer, bytes], at);
        }
        self.require_fte("arithmetic on a pointer", at)?;
        let count = self.convert(count, INT, at)?;
        let words = self.compute(Op::MulI, count, Value::int(stride as i32), INT);
        Ok(self.compute(Op::AddPIW, pointer, words, pointer.ty))
    }

    /// `pointer[index]`.
    pub(super) fn pointed_element(&mut self, pointer: Place<'a>, index: Value, at: TokenId) -> Outcome<Place<'a>> {
        let pointer = self.load(pointer, at)?;
        let first = self.dereference(pointer.into(), at)?;
        let stride = self.types.words(first.ty);
        if index.constant.is_some() {
            let index = self.convert(index, INT, at)?.constant.unwrap_or_default()[0];
            return self.part(first, index.wrapping_mul(stride), first.ty, at);
        }
        let moved = self.add_words(pointer, index, stride, at)?;
        self.dereference(moved.into(), at)
    }

    pub(super) fn load_by_builtin(&mut self, pointer: Slot, start: u32, ty: TypeId, at: TokenId) -> Outcome<Value> {
        if !self.stands_in(Name::MEMGETVAL) {
            self.require_fte("reading through a pointer", at)?;
        }
        let result = self.temp(ty);
        for word in 0..self.types.words(ty) {
            let arguments = [Value::at(INT, pointer), Value::float(start.wrapping_add(word) as i32 as f32)];
            let read = self.call_support(Name::MEMGETVAL, 0, INT, &arguments, at)?;
            self.copy(read, result.slot.plus(word));
        }
        Ok(result)
    }

    /// A pointer to a place, typed only as a word.
    pub(super) fn address(&mut self, place: Place<'a>, at: TokenId) -> Outcome<Value> {
        let word = |slot| Value::at(TypeId::INT, slot);
        Ok(match place.storage {
            Storage::Field(entity, cell) => {
                let field = self.field_offset(cell, 0, at);
                self.compute(Op::Address, word(entity), word(field), TypeId::INT)
            }
            Storage::Pointer(pointer, 0) => word(pointer),
            Storage::Pointer(pointer, offset) => {
                self.add_words(word(pointer), Value::literal(TypeId::INT, offset), 1, at)?
            }
            Storage::Variable(Cell { value, index }) if matches!(value.slot, Slot::Global(_) | Slot::Frame(_)) => {
                self.require_fte("the address of a variable", at)?;
                self.compute(
                    Op::GlobalAddress,
                    word(value.slot),
                    index.map_or(Value::int(0), |it| it.value),
                    TypeId::INT,
                )
            }
            _ => return Err(self.error(at, "this has no address")),
        })
    }

    /// An array stands for a pointer to its first element.
    pub(super) fn decayed(&mut self, place: Place<'a>, at: TokenId) -> Outcome<Place<'a>> {
        let Type::Array(element, _) = self.types.machine(place.ty) else { return Ok(place) };
        Ok(self.address(place, at)?.typed(self.types.intern(Type::Pointer(element))).into())
    }

    pub(super) fn require_fte(&mut self, what: &str, at: TokenId) -> Outcome {
        if self.target == Target::Fte {
            return Ok(());
        }
        let message = Message::new(at, format!("{what} needs FTE's opcodes"));
        Err(self.session.report(message.help("add `#pragma target fte`, or pass `-Tfte`".to_owned())))
    }
}
