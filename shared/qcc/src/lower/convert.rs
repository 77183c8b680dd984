//! Conversions, implied and written.

use temblor_progs::Op;

use super::place::Place;
use crate::ast::Expr;
use crate::check::Compiler;
use crate::code::Value;
use crate::names::Name;
use crate::session::Outcome;
use crate::settings::{Flags, Target, Warning};
use crate::token::TokenId;
use crate::types::{Type, TypeId};

#[derive(PartialEq, Eq)]
enum Fit {
    Good,
    /// It works, but is probably a mistake.
    Doubtful,
    Bad,
}

impl<'a> Compiler<'a> {
    pub fn convert(&mut self, value: Value, to: TypeId, at: TokenId) -> Outcome<Value> {
        if value.ty == to {
            return Ok(value);
        }
        let is_scoped =
            matches!(self.types.get(value.ty), Type::Enum(index) if self.types.enums[index as usize].scoped);
        let mut fit = if is_scoped && to != TypeId::VARIANT { Fit::Bad } else { self.fit(value.ty, to) };
        if value.is_zero()
            && matches!(self.types.machine(value.ty), Type::Float | Type::Int | Type::Null)
            && to != TypeId::VOID
            && !is_scoped
        {
            return Ok(Value::literal(to, 0));
        }
        if fit == Fit::Bad && self.has(Flags::LAX) && self.types.words(value.ty).max(self.types.words(to)) <= 3 {
            fit = Fit::Doubtful;
        }
        if fit != Fit::Good {
            let text = format!("expected `{}`, found `{}`", self.describe(to), self.describe(value.ty));
            if fit == Fit::Bad {
                return Err(self.error(at, text));
            }
            self.warn(Warning::LaxCast, at, text);
        }
        self.change(value, to, at)
    }

    fn fit(&self, from: TypeId, to: TypeId) -> Fit {
        use Type::*;
        let good_if = |holds, otherwise| if holds { Fit::Good } else { otherwise };
        match (self.types.machine(from), self.types.machine(to)) {
            (Void, _) | (_, Void) => Fit::Bad,
            (Variant, _) => good_if(self.types.words(to) <= 3, Fit::Bad),
            (_, Variant) => good_if(self.types.words(from) <= 3, Fit::Bad),
            (Float | Int, Float | Int) => Fit::Good,
            (Float | Int, Vector) => Fit::Doubtful,
            (Entity, Entity) => good_if(self.descends(from, to) || self.descends(to, from), Fit::Doubtful),
            (Function(_), Function(_)) => good_if(self.call_compatible(from, to), Fit::Doubtful),
            (Field(from), Field(to)) => self.inner_fit(from, to),
            (Pointer(from), Pointer(to)) => good_if(self.inner_fit(from, to) == Fit::Good, Fit::Doubtful),
            (Struct(_), Struct(_)) => good_if(self.extends(from, to), Fit::Bad),
            (Array(..), Array(..)) => good_if(self.types.same(from, to), Fit::Bad),
            (from, to) => good_if(from == to, Fit::Bad),
        }
    }

    /// For what a field or pointer refers to, which cannot be converted on the way.
    fn inner_fit(&self, from: TypeId, to: TypeId) -> Fit {
        match (self.types.machine(from), self.types.machine(to)) {
            (Type::Void | Type::Variant, _) | (_, Type::Void | Type::Variant) => Fit::Good,
            (Type::Float, Type::Int | Type::Vector) | (Type::Int, Type::Float | Type::Vector) => Fit::Bad,
            _ => self.fit(from, to),
        }
    }

    fn call_compatible(&self, from: TypeId, to: TypeId) -> bool {
        let Some((from, to)) = self.types.signature(from).zip(self.types.signature(to)) else { return false };
        let alike = |a, b| self.types.same(a, b) || (a != TypeId::VOID && self.inner_fit(a, b) == Fit::Good);
        alike(from.result, to.result)
            && from.parameters.iter().zip(to.parameters).all(|(a, b)| alike(a.ty, b.ty))
            && from.parameters.iter().skip(to.parameters.len()).all(|parameter| parameter.optional)
    }

    /// Whether the class `from` is `to` or derives from it; every class derives from `entity`.
    pub(super) fn descends(&self, from: TypeId, to: TypeId) -> bool {
        let Some(ancestor) = self.types.class(to) else { return true };
        let ancestor = self.types.classes[ancestor as usize].ident.name;
        self.types.lineage(self.types.class(from)).any(|class| class.ident.name == ancestor)
    }

    fn extends(&self, from: TypeId, to: TypeId) -> bool {
        let Type::Struct(index) = self.types.machine(from) else { return false };
        self.types.machine(from) == self.types.machine(to)
            || self.types.structs[index as usize].parent.is_some_and(|parent| self.extends(parent, to))
    }

    /// Numbers are converted; anything else keeps its bits.
    fn change(&mut self, value: Value, to: TypeId, at: TokenId) -> Outcome<Value> {
        let (from_words, to_words) = (self.types.words(value.ty), self.types.words(to));
        Ok(match (self.types.machine(value.ty), self.types.machine(to)) {
            (Type::Int, Type::Float) => {
                self.change_number(Op::ConvIToF, Name::ITOF, value, TypeId::FLOAT, at)?.typed(to)
            }
            (Type::Float, Type::Int) => self.change_number(Op::ConvFToI, Name::FTOI, value, TypeId::INT, at)?.typed(to),
            (Type::Float | Type::Int, Type::Vector) => {
                let component = self.change(value, TypeId::FLOAT, at)?;
                self.vector_of([component; 3]).typed(to)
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
        if self.context.is_constant && matches!(value.slot, crate::code::Slot::Global(_)) {
            return value.typed(to);
        }
        let wide = self.temp(to);
        self.copy(value, wide.slot);
        wide
    }

    fn change_number(&mut self, op: Op, builtin: Name, value: Value, to: TypeId, at: TokenId) -> Outcome<Value> {
        if self.target == Target::Fte || value.constant.is_some() {
            return Ok(self.compute(op, value, Value::VOID, to));
        }
        self.call_support(builtin, 0, to, &[value], at)
    }

    pub(super) fn cast(&mut self, operand: &'a Expr<'a>, to: TypeId, at: TokenId) -> Outcome<Place<'a>> {
        let mut place = self.place_for(operand, to)?;
        let target = self.types.machine(to);
        if matches!(target, Type::Pointer(_)) {
            place = self.decayed(place, at)?;
        }
        let (value, source) = (self.load(place, at)?, self.types.machine(place.ty));
        if target == Type::Void {
            return Ok(Value::VOID.into());
        }
        let is_word = |ty: Type| {
            !matches!(ty, Type::Float | Type::Vector | Type::Void | Type::Array(..) | Type::Struct(_) | Type::Wide)
        };
        if self.fit(place.ty, to) != Fit::Bad || (is_word(source) && is_word(target)) {
            return self.change(value, to, at).map(Place::from);
        }
        // An entity or a function becomes its number, and the other way round.
        let is_numbered = |ty: Type| matches!(ty, Type::Entity | Type::Function(_) | Type::Pointer(_) | Type::Field(_));
        match (source, target) {
            (_, Type::Float) if is_numbered(source) => self.change(value.typed(TypeId::INT), to, at),
            (Type::Float, _) if is_numbered(target) => {
                self.change(value, TypeId::INT, at).and_then(|it| self.change(it, to, at))
            }
            _ if value.is_zero() => Ok(Value::literal(to, 0)),
            _ => Err(self.error(at, format!("cannot cast `{}` to `{}`", self.describe(place.ty), self.describe(to)))),
        }
        .map(Place::from)
    }
}
