//! Truth: jumps on a test, `!`, and the operands of `&&` and `||`.
//!
//! Quirks kept from id's machine: `if (s)` asks whether a string is null while `!s` also holds for an empty one, and on
//! version 6 `if (f)` looks at the bits, so that minus zero is true. The `ifstring` and `iffloat` flags change these.

use temblor_progs::Op;

use crate::ast::{Expr, ExprKind, Link};
use crate::check::Compiler;
use crate::code::{Label, Value};
use crate::session::Outcome;
use crate::settings::{Flags, Target, Warning};
use crate::token::{Kind, TokenId};
use crate::types::{Type, TypeId};

impl<'a> Compiler<'a> {
    /// Jumps to `label` if the truth of `expr` is `outcome`.
    pub(super) fn jump_if(&mut self, expr: &'a Expr<'a>, outcome: bool, label: Label) -> Outcome {
        match expr.kind {
            ExprKind::Bracketed(inner) => self.jump_if(inner, outcome, label),
            ExprKind::Chain(first, links) if self.short_circuits(expr) => {
                self.short_circuit(first, links, outcome, label)
            }
            ExprKind::Prefix(Kind::Bang, operand) if self.short_circuits(operand) => {
                self.jump_if(operand, !outcome, label)
            }
            ExprKind::Prefix(Kind::Bang, operand) => {
                let value = self.value(operand)?;
                if !matches!(self.types.machine(value.ty), Type::String | Type::Vector) {
                    return self.jump_on_value(value, !outcome, label, expr.at);
                }
                let not = self.not(value, expr.at)?;
                self.jump_on_value(not, outcome, label, expr.at)
            }
            _ => self.value(expr).and_then(|value| self.jump_on_value(value, outcome, label, expr.at)),
        }
    }

    fn short_circuits(&self, expr: &Expr) -> bool {
        match expr.kind {
            ExprKind::Bracketed(inner) => self.short_circuits(inner),
            ExprKind::Chain(_, [Link { operator: Kind::And | Kind::Or, .. }, ..]) => self.has(Flags::SHORT_CIRCUIT),
            _ => false,
        }
    }

    /// An operand that settles its operator skips all those that follow with the same one, and the operand after them
    /// is tested next.
    pub(super) fn short_circuit(
        &mut self,
        first: &'a Expr<'a>,
        links: &'a [Link<'a>],
        outcome: bool,
        label: Label,
    ) -> Outcome {
        let (end, mut operand) = (self.code.label(), first);
        let mut runs = links.chunk_by(|a, b| a.operator == b.operator).peekable();
        let mut resume = None;
        while let Some(run) = runs.next() {
            let settles = run[0].operator == Kind::Or;
            let skip = match runs.peek() {
                Some(_) => self.code.label(),
                None if settles == outcome => label,
                None => end,
            };
            for link in run {
                self.jump_if(operand, settles, skip)?;
                resume.take().inspect(|&resume| self.code.place(resume));
                operand = &link.operand;
            }
            resume = runs.peek().map(|_| skip);
        }
        self.jump_if(operand, outcome, label)?;
        self.code.place(end);
        Ok(())
    }

    pub(super) fn constant_truth(&self, value: Value) -> Option<bool> {
        let words = value.constant?;
        Some(match self.types.machine(value.ty) {
            Type::Float => f32::from_bits(words[0]) != 0.0,
            Type::Vector => words.iter().any(|&word| f32::from_bits(word) != 0.0),
            _ => words[0] != 0,
        })
    }

    pub(super) fn jump_on_value(&mut self, value: Value, outcome: bool, label: Label, at: TokenId) -> Outcome {
        let machine = self.types.machine(value.ty);
        let needs_not = match machine {
            Type::Vector => self.has(Flags::IF_VECTOR),
            Type::String => self.has(Flags::IF_STRING),
            Type::Float => self.has(Flags::IF_FLOAT) && self.target == Target::Standard,
            _ => false,
        };
        let (value, outcome) =
            if needs_not { (self.not(value, at)?, !outcome) } else { (self.testable(value, at)?, outcome) };
        match (self.constant_truth(value), machine == Type::Float && self.target == Target::Fte) {
            (Some(truth), _) if truth == outcome => self.code.jump(label),
            (Some(_), _) => {}
            (None, true) => self.branch(if outcome { Op::IfF } else { Op::IfNotF }, value, label),
            (None, false) => self.branch(if outcome { Op::If } else { Op::IfNot }, value, label),
        }
        Ok(())
    }

    fn testable(&mut self, value: Value, at: TokenId) -> Outcome<Value> {
        match self.types.machine(value.ty) {
            Type::Array(..) | Type::Struct(_) | Type::Wide => {
                return Err(self.error(at, format!("`{}` is neither true nor false", self.describe(value.ty))));
            }
            Type::Void => self.warn(Warning::TypeMismatch, at, "this tests a `void` value"),
            _ => {}
        }
        Ok(value)
    }

    pub(super) fn not(&mut self, value: Value, at: TokenId) -> Outcome<Value> {
        self.testable(value, at)?;
        let op = match self.types.machine(value.ty) {
            Type::Float | Type::Variant => Op::NotF,
            Type::Vector => Op::NotV,
            Type::String => Op::NotS,
            Type::Entity => Op::NotEnt,
            _ => Op::NotFnc,
        };
        Ok(self.compute(op, value, Value::VOID, TypeId::FLOAT))
    }

    /// An operand for the float instructions behind `&&` and `||`. Any small word that is not zero is a true float.
    pub(super) fn logic_operand(&mut self, value: Value, at: TokenId) -> Outcome<Value> {
        self.testable(value, at)?;
        Ok(match self.types.machine(value.ty) {
            Type::Vector if self.has(Flags::VECTOR_LOGIC) => self.compute(Op::MulV, value, value, TypeId::FLOAT),
            Type::String if self.has(Flags::IF_STRING) => self.not(value, at).and_then(|not| self.not(not, at))?,
            Type::Int | Type::Pointer(_) => self.compute(Op::NeFnc, value, Value::int(0), TypeId::FLOAT),
            _ => value.part(0, TypeId::FLOAT),
        })
    }
}
