//! Conversions, implied and written.

use temblor_progs::Op;

use super::Operators;
use crate::code::{Slot, Value};
use crate::messages::Outcome;
use crate::names::Name;
use crate::settings::{Flags, Target, Warning};
use crate::token::TokenId;
use crate::types::{Fit, Type, TypeId};

impl Operators<'_, '_> {
    pub fn convert(&mut self, value: Value, to: TypeId, at: TokenId) -> Outcome<Value> {
        if value.ty == to {
            return Ok(value);
        }
        let is_scoped =
            matches!(self.types.get(value.ty), Type::Enum(index) if self.types.enums[index as usize].scoped);
        let mut fit = if is_scoped && to != TypeId::VARIANT { Fit::Bad } else { self.types.fit(value.ty, to) };
        if value.is_zero()
            && matches!(self.types.machine(value.ty), Type::Float | Type::Int | Type::Null)
            && to != TypeId::VOID
            && !is_scoped
        {
            return Ok(Value::literal(to, 0));
        }
        if fit == Fit::Bad
            && self.flags.contains(Flags::LAX)
            && self.types.words(value.ty).max(self.types.words(to)) <= 3
        {
            fit = Fit::Doubtful;
        }
        if fit != Fit::Good {
            let text = format!(
                "expected `{}`, found `{}`",
                self.types.describe(to, &self.session.names),
                self.types.describe(value.ty, &self.session.names)
            );
            if fit == Fit::Bad {
                return Err(self.session.error(at, text));
            }
            self.session.warn_at(Warning::LaxCast, at, text);
        }
        self.convert_unchecked(value, to, at)
    }

    /// Numbers are converted; anything else keeps its bits.
    fn convert_unchecked(&mut self, value: Value, to: TypeId, at: TokenId) -> Outcome<Value> {
        let from_words = self.types.words(value.ty);
        let to_words = self.types.words(to);
        Ok(match (self.types.machine(value.ty), self.types.machine(to)) {
            (Type::Int, Type::Float) => {
                self.convert_number(Op::ConvIToF, Name::ITOF, value, TypeId::FLOAT, at)?.typed(to)
            }
            (Type::Float, Type::Int) => {
                self.convert_number(Op::ConvFToI, Name::FTOI, value, TypeId::INT, at)?.typed(to)
            }
            (Type::Float | Type::Int, Type::Vector) => {
                let component = self.convert_unchecked(value, TypeId::FLOAT, at)?;
                self.builder().vector_of([component; 3]).typed(to)
            }
            _ if to_words <= from_words => value.typed(to),
            _ => self.widen(value, to),
        })
    }

    fn widen(&mut self, value: Value, to: TypeId) -> Value {
        if let Some(constant) = value.constant {
            return Value::literal(to, constant[0]);
        }
        // A constant's initialiser runs no code; the words after the value are never looked at.
        if self.is_constant && matches!(value.slot, Slot::Global(_)) {
            return value.typed(to);
        }
        let wide = self.builder().temp(to);
        self.builder().copy(value, wide.slot);
        wide
    }

    fn convert_number(&mut self, op: Op, builtin: Name, value: Value, to: TypeId, at: TokenId) -> Outcome<Value> {
        if self.target == Target::Fte || value.constant.is_some() {
            return Ok(self.builder().compute(op, value, Value::VOID, to));
        }
        self.call_support(builtin, 0, to, &[value], at)
    }

    /// Converts as a cast does, which allows more than an implied conversion.
    pub fn cast_value(&mut self, value: Value, to: TypeId, at: TokenId) -> Outcome<Value> {
        let source = self.types.machine(value.ty);
        let target = self.types.machine(to);
        if target == Type::Void {
            return Ok(Value::VOID);
        }
        let is_word = |ty: Type| {
            !matches!(ty, Type::Float | Type::Vector | Type::Void | Type::Array(..) | Type::Struct(_) | Type::Int64)
        };
        if self.types.fit(value.ty, to) != Fit::Bad || (is_word(source) && is_word(target)) {
            return self.convert_unchecked(value, to, at);
        }
        // An entity or a function becomes its number, and the other way round.
        let is_numbered = |ty: Type| matches!(ty, Type::Entity | Type::Function(_) | Type::Pointer(_) | Type::Field(_));
        match (source, target) {
            (_, Type::Float) if is_numbered(source) => self.convert_unchecked(value.typed(TypeId::INT), to, at),
            (Type::Float, _) if is_numbered(target) => {
                self.convert_unchecked(value, TypeId::INT, at).and_then(|it| self.convert_unchecked(it, to, at))
            }
            _ if value.is_zero() => Ok(Value::literal(to, 0)),
            _ => Err(self.session.error(
                at,
                format!(
                    "cannot cast `{}` to `{}`",
                    self.types.describe(value.ty, &self.session.names),
                    self.types.describe(to, &self.session.names)
                ),
            )),
        }
    }

    pub fn common_type(&self, first: Value, second: Value) -> TypeId {
        match (self.types.machine(first.ty), self.types.machine(second.ty)) {
            (Type::Void, _) | (_, Type::Void) => TypeId::VOID,
            (Type::Entity, Type::Entity) if first.ty != second.ty && !self.types.descends(second.ty, first.ty) => {
                if self.types.descends(first.ty, second.ty) {
                    second.ty
                } else {
                    TypeId::ENTITY
                }
            }
            (Type::Null | Type::Variant, _) | (Type::Int, Type::Float) => second.ty,
            (Type::Float, Type::Float | Type::Int) => first.ty,
            (Type::Float | Type::Int, _) if first.is_zero() => second.ty,
            _ => first.ty,
        }
    }
}
