//! Truth: jumps on a value, `!`, and the operands of `&&` and `||`.
//!
//! Quirks kept from id's machine: `if (s)` asks whether a string is null while `!s` also holds for an empty one, and on
//! version 6 `if (f)` looks at the bits, so that minus zero is true. The `ifstring` and `iffloat` flags change these.

use temblor_progs::Op;

use super::Operators;
use crate::code::{Label, Value};
use crate::messages::Outcome;
use crate::settings::{Flags, Target, Warning};
use crate::token::TokenId;
use crate::types::{Type, TypeId};

impl Operators<'_, '_> {
    pub fn constant_truth(&self, value: Value) -> Option<bool> {
        let words = value.constant?;
        Some(match self.types.machine(value.ty) {
            Type::Float => f32::from_bits(words[0]) != 0.0,
            Type::Vector => words.iter().any(|&word| f32::from_bits(word) != 0.0),
            _ => words[0] != 0,
        })
    }

    pub fn jump_on_value(&mut self, value: Value, outcome: bool, label: Label, at: TokenId) -> Outcome {
        let machine = self.types.machine(value.ty);
        let needs_not = match machine {
            Type::Vector => self.flags.contains(Flags::IF_VECTOR),
            Type::String => self.flags.contains(Flags::IF_STRING),
            Type::Float => self.flags.contains(Flags::IF_FLOAT) && self.target == Target::Standard,
            _ => false,
        };
        let (value, outcome) =
            if needs_not { (self.not(value, at)?, !outcome) } else { (self.testable(value, at)?, outcome) };
        match (self.constant_truth(value), machine == Type::Float && self.target == Target::Fte) {
            (Some(truth), _) if truth == outcome => self.code.jump(label),
            (Some(_), _) => {}
            (None, true) => self.builder().branch(if outcome { Op::IfF } else { Op::IfNotF }, value, label),
            (None, false) => self.builder().branch(if outcome { Op::If } else { Op::IfNot }, value, label),
        }
        Ok(())
    }

    fn testable(&mut self, value: Value, at: TokenId) -> Outcome<Value> {
        match self.types.machine(value.ty) {
            Type::Array(..) | Type::Struct(_) | Type::Int64 => {
                return Err(self.session.error(
                    at,
                    format!("`{}` is neither true nor false", self.types.describe(value.ty, &self.session.names)),
                ));
            }
            Type::Void => self.session.warn_at(Warning::TypeMismatch, at, "this tests a `void` value"),
            _ => {}
        }
        Ok(value)
    }

    pub fn not(&mut self, value: Value, at: TokenId) -> Outcome<Value> {
        self.testable(value, at)?;
        let op = match self.types.machine(value.ty) {
            Type::Float | Type::Variant => Op::NotF,
            Type::Vector => Op::NotV,
            Type::String => Op::NotS,
            Type::Entity => Op::NotEnt,
            _ => Op::NotFnc,
        };
        Ok(self.builder().compute(op, value, Value::VOID, TypeId::FLOAT))
    }

    /// Returns an operand for the float instructions behind `&&` and `||`. Any small word that is not zero is a true
    /// float.
    pub fn logic_operand(&mut self, value: Value, at: TokenId) -> Outcome<Value> {
        self.testable(value, at)?;
        Ok(match self.types.machine(value.ty) {
            Type::Vector if self.flags.contains(Flags::VECTOR_LOGIC) => {
                self.builder().compute(Op::MulV, value, value, TypeId::FLOAT)
            }
            Type::String if self.flags.contains(Flags::IF_STRING) => {
                self.not(value, at).and_then(|not| self.not(not, at))?
            }
            Type::Int | Type::Pointer(_) => self.builder().compute(Op::NeFnc, value, Value::int(0), TypeId::FLOAT),
            _ => value.part(0, TypeId::FLOAT),
        })
    }
}
