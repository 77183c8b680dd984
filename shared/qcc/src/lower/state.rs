//! The statements that animate `self`: `[frame, think]`, `[++ first .. last]` and `thinktime`.

use temblor_progs::Op;

use crate::ast::{Expr, State};
use crate::check::Compiler;
use crate::code::Value;
use crate::names::Name;
use crate::session::Outcome;
use crate::token::TokenId;
use crate::types::TypeId;

impl<'a> Compiler<'a> {
    pub(super) fn state(&mut self, state: &'a State<'a>, at: TokenId) -> Outcome {
        let (frame, think) = match state {
            State::Frame(frame, think) => (self.value_as(frame, TypeId::FLOAT)?, self.think_function(think)?),
            State::Cycle(first, last) => (self.next_in_cycle(first, last, at)?, self.context.itself),
        };
        self.perform(Op::State, frame, think, Value::VOID);
        Ok(())
    }

    /// Any function will do: the engine passes it nothing and ignores its result.
    fn think_function(&mut self, expr: &'a Expr<'a>) -> Outcome<Value> {
        let value = self.value(expr)?;
        if self.types.signature(value.ty).is_some() { Ok(value) } else { self.convert(value, TypeId::THINK, expr.at) }
    }

    /// Steps `self.frame` toward `last`. Outside the range it starts at `first`; past the end it also sets the global
    /// `cycle_wrapped`, if there is one.
    fn next_in_cycle(&mut self, first: &'a Expr<'a>, last: &'a Expr<'a>, at: TokenId) -> Outcome<Value> {
        let (first, last) = (self.constant(first, TypeId::FLOAT)?, self.constant(last, TypeId::FLOAT)?);
        let rises = !self.compute(Op::LeF, first, last, TypeId::FLOAT).is_zero();
        let (within, step) = if rises { (Op::LeF, 1.0) } else { (Op::GeF, -1.0) };
        let this = self.global_value(Name::SELF, TypeId::ENTITY, at)?;
        let current =
            self.entity_field(this, Name::FRAME, at).and_then(|frame| self.load_as(frame, TypeId::FLOAT, at))?;
        let wrapped = self.scopes.global(Name::CYCLE_WRAPPED, &self.settings).map(|symbol| self.symbol_place(symbol));
        let set_wrapped = |compiler: &mut Self, value| match wrapped {
            Some(wrapped) => compiler.assign(wrapped, Value::float(value), at).map(drop),
            None => Ok(()),
        };
        let (frame, restart, end) = (self.temp(TypeId::FLOAT), self.code.label(), self.code.label());
        set_wrapped(self, 0.0)?;
        for (earlier, later) in [(first, current), (current, last)] {
            let in_order = self.compute(within, earlier, later, TypeId::FLOAT);
            self.branch(Op::IfNot, in_order, restart);
        }
        self.perform(Op::AddF, current, Value::float(step), frame);
        let in_range = self.compute(within, frame, last, TypeId::FLOAT);
        self.branch(Op::If, in_range, end);
        set_wrapped(self, 1.0)?;
        self.code.place(restart);
        self.copy(first, frame.slot);
        self.code.place(end);
        Ok(frame)
    }

    pub(super) fn think_time(&mut self, entity: &'a Expr<'a>, delay: &'a Expr<'a>) -> Outcome {
        let at = entity.at;
        let (entity, delay) = (self.value_as(entity, TypeId::ENTITY)?, self.value_as(delay, TypeId::FLOAT)?);
        let time = self.global_value(Name::TIME, TypeId::FLOAT, at)?;
        let (next_think, when) =
            (self.entity_field(entity, Name::NEXTTHINK, at)?, self.compute(Op::AddF, time, delay, TypeId::FLOAT));
        self.assign(next_think, when, at).map(drop)
    }
}
