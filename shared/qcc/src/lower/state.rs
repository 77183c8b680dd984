//! The statements that animate `self`: `[frame, think]`, `[++ first .. last]` and `thinktime`.

use temblor_progs::Op;

use crate::ast::{Expr, State};
use crate::check::Checker;
use crate::code::Value;
use crate::messages::Outcome;
use crate::names::Name;
use crate::token::TokenId;
use crate::types::TypeId;

pub fn state<'a>(checker: &mut Checker<'_, 'a>, state: &'a State<'a>, at: TokenId) -> Outcome {
    let (frame, think) = match state {
        State::Frame(frame, think) => (checker.value_as(frame, TypeId::FLOAT)?, think_function(checker, think)?),
        State::Cycle(first, last) => (next_in_cycle(checker, first, last, at)?, checker.function.itself),
    };
    checker.builder().emit(Op::State, frame, think, Value::VOID);
    Ok(())
}

/// Any function will do: the engine passes it nothing and ignores its result.
fn think_function<'a>(checker: &mut Checker<'_, 'a>, expr: &'a Expr<'a>) -> Outcome<Value> {
    let value = checker.value(expr)?;
    if checker.types.signature(value.ty).is_some() {
        Ok(value)
    } else {
        checker.operators().convert(value, TypeId::THINK, expr.at)
    }
}

/// Steps `checker.frame` toward `last`. Outside the range it starts at `first`; past the end it also sets the global
/// `cycle_wrapped`, if there is one.
fn next_in_cycle<'a>(
    checker: &mut Checker<'_, 'a>,
    first: &'a Expr<'a>,
    last: &'a Expr<'a>,
    at: TokenId,
) -> Outcome<Value> {
    let first = checker.constant(first, TypeId::FLOAT)?;
    let last = checker.constant(last, TypeId::FLOAT)?;
    let rises = !checker.builder().compute(Op::LeF, first, last, TypeId::FLOAT).is_zero();
    let (within, step) = if rises { (Op::LeF, 1.0) } else { (Op::GeF, -1.0) };
    let this = checker.resolver().global_value(Name::SELF, TypeId::ENTITY, at)?;
    let current =
        checker.entity_field(this, Name::FRAME, at).and_then(|frame| checker.load_as(frame, TypeId::FLOAT, at))?;
    let wrapped = checker.scopes.global(Name::CYCLE_WRAPPED).map(|symbol| checker.resolver().symbol_place(symbol));
    let set_wrapped = |checker: &mut Checker<'_, 'a>, value| -> Outcome {
        if let Some(wrapped) = wrapped {
            checker.assign(wrapped, Value::float(value), at)?;
        }
        Ok(())
    };
    let frame = checker.builder().temp(TypeId::FLOAT);
    let restart = checker.code.label();
    let end = checker.code.label();
    set_wrapped(checker, 0.0)?;
    for (earlier, later) in [(first, current), (current, last)] {
        let in_order = checker.builder().compute(within, earlier, later, TypeId::FLOAT);
        checker.builder().branch(Op::IfNot, in_order, restart);
    }
    checker.builder().emit(Op::AddF, current, Value::float(step), frame);
    let in_range = checker.builder().compute(within, frame, last, TypeId::FLOAT);
    checker.builder().branch(Op::If, in_range, end);
    set_wrapped(checker, 1.0)?;
    checker.code.place(restart);
    checker.builder().copy(first, frame.slot);
    checker.code.place(end);
    Ok(frame)
}

pub fn think_time<'a>(checker: &mut Checker<'_, 'a>, entity: &'a Expr<'a>, delay: &'a Expr<'a>) -> Outcome {
    let at = entity.at;
    let entity = checker.value_as(entity, TypeId::ENTITY)?;
    let delay = checker.value_as(delay, TypeId::FLOAT)?;
    let time = checker.resolver().global_value(Name::TIME, TypeId::FLOAT, at)?;
    let next_think = checker.entity_field(entity, Name::NEXTTHINK, at)?;
    let when = checker.builder().compute(Op::AddF, time, delay, TypeId::FLOAT);
    checker.assign(next_think, when, at)?;
    Ok(())
}
