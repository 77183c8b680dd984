//! Runs instructions on constants at compile time, in the machine's own 32-bit arithmetic.

use temblor_progs::Op;

use crate::code::{Slot, Value, Words};
use crate::image::Image;
use crate::types::TypeId;

pub fn fold(image: &Image, op: Op, a: Value, b: Value, ty: TypeId) -> Option<Value> {
    let is_unary = b.slot == Slot::None && b.constant.is_none();
    let (Some(left), Some(right)) = (a.constant, if is_unary { Some([0; 3]) } else { b.constant }) else {
        return unchanged_operand(op, a, b).map(|value| value.typed(ty));
    };
    let same_text = || Some(image.string_at(left[0])? == image.string_at(right[0])?);
    let constant = match op {
        Op::EqS | Op::NotS => truth(same_text()?),
        Op::NeS => truth(!same_text()?),
        _ => of_floats(op, left, right).or_else(|| of_ints(op, left[0] as i32, right[0] as i32))?,
    };
    Some(Value { ty, slot: Slot::None, constant: Some(constant) })
}

/// Returns the other operand, where one is the zero of a sum or the one of a product.
fn unchanged_operand(op: Op, a: Value, b: Value) -> Option<Value> {
    let neutral = match op {
        Op::AddF | Op::SubF | Op::AddI | Op::SubI | Op::AddPIW => 0,
        Op::MulF | Op::DivF | Op::MulVF => 1f32.to_bits(),
        Op::MulI => 1,
        _ => return None,
    };
    let is_neutral = |value: Value| value.constant.is_some_and(|words| words[0] == neutral);
    let commutes = matches!(op, Op::AddF | Op::AddI | Op::MulF | Op::MulI);
    is_neutral(b).then_some(a).or((commutes && is_neutral(a)).then_some(b))
}

fn number(value: f32) -> Words {
    [value.to_bits(), 0, 0]
}

fn truth(holds: bool) -> Words {
    number(holds.into())
}

fn of_floats(op: Op, left: Words, right: Words) -> Option<Words> {
    let (u, v) = (left.map(f32::from_bits), right.map(f32::from_bits));
    let (a, b) = (u[0], v[0]);
    let vector = |component: &dyn Fn(usize) -> f32| std::array::from_fn(|axis| component(axis).to_bits());
    Some(match op {
        Op::AddF => number(a + b),
        Op::SubF => number(a - b),
        Op::MulF => number(a * b),
        Op::DivF => number(a / b),
        Op::BitAndF => number((a as i32 & b as i32) as f32),
        Op::BitOrF => number((a as i32 | b as i32) as f32),
        Op::MulV => number(u[0] * v[0] + u[1] * v[1] + u[2] * v[2]),
        Op::AddV => vector(&|axis| u[axis] + v[axis]),
        Op::SubV => vector(&|axis| u[axis] - v[axis]),
        Op::MulVF => vector(&|axis| u[axis] * b),
        Op::MulFV => vector(&|axis| a * v[axis]),
        Op::DivVF => vector(&|axis| u[axis] / b),
        Op::EqF | Op::NotF => truth(a == b),
        Op::NeF => truth(a != b),
        Op::EqV | Op::NotV => truth(u == v),
        Op::NeV => truth(u != v),
        Op::LtF => truth(a < b),
        Op::LeF => truth(a <= b),
        Op::GtF => truth(a > b),
        Op::GeF => truth(a >= b),
        Op::AndF => truth(a != 0.0 && b != 0.0),
        Op::OrF => truth(a != 0.0 || b != 0.0),
        Op::EqE | Op::EqFnc | Op::NotEnt | Op::NotFnc => truth(left[0] == right[0]),
        Op::NeE | Op::NeFnc => truth(left[0] != right[0]),
        Op::ConvIToF => number(left[0] as i32 as f32),
        Op::ConvFToI => [a as i64 as u32, 0, 0],
        _ => return None,
    })
}

fn of_ints(op: Op, a: i32, b: i32) -> Option<Words> {
    let result = match op {
        Op::AddI => a.wrapping_add(b),
        Op::SubI => a.wrapping_sub(b),
        Op::MulI => a.wrapping_mul(b),
        Op::DivI => a.checked_div(b).unwrap_or(0),
        Op::BitAndI => a & b,
        Op::BitOrI => a | b,
        Op::BitXorI => a ^ b,
        Op::LShiftI => a.wrapping_shl(b as u32),
        Op::RShiftI => a.wrapping_shr(b as u32),
        Op::LtI => (a < b).into(),
        Op::LeI => (a <= b).into(),
        Op::GtI => (a > b).into(),
        Op::GeI => (a >= b).into(),
        _ => return None,
    };
    Some([result as u32, 0, 0])
}
