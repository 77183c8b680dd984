//! The opcodes that only compute: id's, and FTE's mixed int and float, unsigned, 64-bit and double arithmetic, and
//! conversions.
//!
//! Integers wrap, a division by zero gives zero, and a shift counts modulo the width.

use glam::Vec3;
use temblor_progs::Op;

use crate::value::{Value, Word, truncate};

/// An operand, seen as each of the types that it might have.
#[derive(Clone, Copy)]
struct Views {
    float: f32,
    vector: Vec3,
    int: i32,
    uint: u32,
    long: i64,
    ulong: u64,
    double: f64,
}

impl Views {
    fn new(value: Value) -> Self {
        let uint = value.0[0];
        let ulong = value.to_u64();
        let vector = Vec3::decode(value, 0);
        Self {
            float: vector.x,
            vector,
            int: uint as i32,
            uint,
            long: ulong as i64,
            ulong,
            double: f64::from_bits(ulong),
        }
    }
}

fn truth(condition: bool) -> Value {
    Value::word(condition.into())
}

fn long(value: i64) -> Value {
    Value::from_u64(value as u64)
}

fn double(value: f64) -> Value {
    Value::from_u64(value.to_bits())
}

/// A bit field's width and its distance from the lowest bit.
fn bit_field(description: u32) -> (u32, u32) {
    (description & 0xff, description >> 8)
}

/// The result of an opcode, from the values of its operands. `None` if it does more than compute.
pub fn evaluate(op: Op, operands: [Value; 3]) -> Option<Value> {
    let [a, b, c] = operands.map(Views::new);
    if op.is_original() {
        return original(op, a, b);
    }
    mixed(op, a, b).or_else(|| integer(op, a, b, c)).or_else(|| wide(op, a, b)).or_else(|| in_place(op, a, b))
}

fn original(op: Op, a: Views, b: Views) -> Option<Value> {
    Some(match op {
        Op::AddF => (a.float + b.float).into(),
        Op::SubF => (a.float - b.float).into(),
        Op::MulF => (a.float * b.float).into(),
        Op::DivF => (a.float / b.float).into(),
        Op::BitAndF => ((truncate(a.float) & truncate(b.float)) as f32).into(),
        Op::BitOrF => ((truncate(a.float) | truncate(b.float)) as f32).into(),
        Op::AndF => (a.float != 0.0 && b.float != 0.0).into(),
        Op::OrF => (a.float != 0.0 || b.float != 0.0).into(),
        Op::NotF => (a.float == 0.0).into(),
        Op::EqF => (a.float == b.float).into(),
        Op::NeF => (a.float != b.float).into(),
        Op::LtF => (a.float < b.float).into(),
        Op::LeF => (a.float <= b.float).into(),
        Op::GtF => (a.float > b.float).into(),
        Op::GeF => (a.float >= b.float).into(),
        Op::AddV => (a.vector + b.vector).into(),
        Op::SubV => (a.vector - b.vector).into(),
        Op::MulV => a.vector.dot(b.vector).into(),
        Op::MulFV => (a.float * b.vector).into(),
        Op::MulVF => (a.vector * b.float).into(),
        Op::EqV => (a.vector == b.vector).into(),
        Op::NeV => (a.vector != b.vector).into(),
        Op::NotV => (a.vector == Vec3::ZERO).into(),
        Op::EqE | Op::EqFnc => (a.uint == b.uint).into(),
        Op::NeE | Op::NeFnc => (a.uint != b.uint).into(),
        Op::NotEnt | Op::NotFnc => (a.uint == 0).into(),
        Op::StoreF | Op::StoreV | Op::StoreS | Op::StoreEnt | Op::StoreFld | Op::StoreFnc => a.vector.into(),
        _ => return None,
    })
}

fn mixed(op: Op, a: Views, b: Views) -> Option<Value> {
    let a_as_float = a.int as f32;
    let b_as_float = b.int as f32;
    Some(match op {
        Op::AddFI => (a.float + b_as_float).into(),
        Op::AddIF => (a_as_float + b.float).into(),
        Op::SubFI => (a.float - b_as_float).into(),
        Op::SubIF => (a_as_float - b.float).into(),
        Op::MulFI => (a.float * b_as_float).into(),
        Op::MulIF => (a_as_float * b.float).into(),
        Op::DivFI => (a.float / b_as_float).into(),
        Op::DivIF => (a_as_float / b.float).into(),
        Op::MulVI => (a.vector * b_as_float).into(),
        Op::MulIV => (a_as_float * b.vector).into(),
        Op::DivVF => (a.vector / b.float).into(),
        Op::LeIF => truth(a_as_float <= b.float),
        Op::GeIF => truth(a_as_float >= b.float),
        Op::LtIF => truth(a_as_float < b.float),
        Op::GtIF => truth(a_as_float > b.float),
        Op::EqIF => truth(a_as_float == b.float),
        Op::NeIF => truth(a_as_float != b.float),
        Op::LeFI => truth(a.float <= b_as_float),
        Op::GeFI => truth(a.float >= b_as_float),
        Op::LtFI => truth(a.float < b_as_float),
        Op::GtFI => truth(a.float > b_as_float),
        Op::EqFI => truth(a.float == b_as_float),
        Op::NeFI => truth(a.float != b_as_float),
        Op::BitAndIF => (a.int & truncate(b.float)).into(),
        Op::BitOrIF => (a.int | truncate(b.float)).into(),
        Op::BitAndFI => (truncate(a.float) & b.int).into(),
        Op::BitOrFI => (truncate(a.float) | b.int).into(),
        Op::AndIF => truth(a.int != 0 && b.float != 0.0),
        Op::OrIF => truth(a.int != 0 || b.float != 0.0),
        Op::AndFI => truth(a.float != 0.0 && b.int != 0),
        Op::OrFI => truth(a.float != 0.0 || b.int != 0),
        Op::StoreIF | Op::ConvIToF => a_as_float.into(),
        Op::StoreFI | Op::ConvFToI => truncate(a.float).into(),
        Op::ConvUF => (a.uint as f32).into(),
        Op::ConvFU => (a.float as i64 as u32).into(),
        Op::AddSF => a.int.wrapping_add(truncate(b.float)).into(),
        _ => return None,
    })
}

fn integer(op: Op, a: Views, b: Views, c: Views) -> Option<Value> {
    let (width, shift) = bit_field(b.uint);
    let spare_bits = u32::BITS.wrapping_sub(width);
    Some(match op {
        Op::StoreI | Op::StoreP => a.int.into(),
        Op::AddI => a.int.wrapping_add(b.int).into(),
        Op::SubI => a.int.wrapping_sub(b.int).into(),
        Op::MulI => a.int.wrapping_mul(b.int).into(),
        Op::BitAndI => (a.int & b.int).into(),
        Op::BitOrI => (a.int | b.int).into(),
        Op::EqI => truth(a.int == b.int),
        Op::NeI => truth(a.int != b.int),
        Op::LtI => truth(a.int < b.int),
        Op::LeI => truth(a.int <= b.int),
        Op::GtI => truth(a.int > b.int),
        Op::GeI => truth(a.int >= b.int),
        Op::DivI => if b.int == 0 { 0 } else { a.int.saturating_div(b.int) }.into(),
        Op::DivU => a.uint.checked_div(b.uint).unwrap_or(0).into(),
        Op::NotI => truth(a.int == 0),
        Op::AndI => truth(a.int != 0 && b.int != 0),
        Op::OrI => truth(a.int != 0 || b.int != 0),
        Op::LeU => truth(a.uint <= b.uint),
        Op::LtU => truth(a.uint < b.uint),
        Op::BitXorI => (a.int ^ b.int).into(),
        Op::LShiftI => a.int.wrapping_shl(b.uint).into(),
        Op::RShiftI => a.int.wrapping_shr(b.uint).into(),
        Op::RShiftU => a.uint.wrapping_shr(b.uint).into(),
        Op::AddPIW => a.int.wrapping_add(b.int.wrapping_mul(4)).into(),
        Op::SubS => a.int.wrapping_sub(b.int).into(),
        Op::BitExtendI => a.int.wrapping_shl(spare_bits.wrapping_sub(shift)).wrapping_shr(spare_bits).into(),
        Op::BitExtendU => a.uint.wrapping_shl(spare_bits.wrapping_sub(shift)).wrapping_shr(spare_bits).into(),
        Op::BitCopyI => {
            let mask = u32::MAX.wrapping_shr(spare_bits).wrapping_shl(shift);
            ((c.uint & !mask) | (a.uint.wrapping_shl(shift) & mask)).into()
        }
        _ => return None,
    })
}

fn wide(op: Op, a: Views, b: Views) -> Option<Value> {
    Some(match op {
        Op::AddI64 => long(a.long.wrapping_add(b.long)),
        Op::SubI64 => long(a.long.wrapping_sub(b.long)),
        Op::MulI64 => long(a.long.wrapping_mul(b.long)),
        Op::DivI64 => long(if b.long == 0 { 0 } else { a.long.saturating_div(b.long) }),
        Op::DivU64 => Value::from_u64(a.ulong.checked_div(b.ulong).unwrap_or(0)),
        Op::BitAndI64 => long(a.long & b.long),
        Op::BitOrI64 => long(a.long | b.long),
        Op::BitXorI64 => long(a.long ^ b.long),
        Op::LShiftI64I => long(a.long.wrapping_shl(b.uint)),
        Op::RShiftI64I => long(a.long.wrapping_shr(b.uint)),
        Op::RShiftU64I => Value::from_u64(a.ulong.wrapping_shr(b.uint)),
        Op::LeI64 => truth(a.long <= b.long),
        Op::LtI64 => truth(a.long < b.long),
        Op::EqI64 => truth(a.long == b.long),
        Op::NeI64 => truth(a.long != b.long),
        Op::LeU64 => truth(a.ulong <= b.ulong),
        Op::LtU64 => truth(a.ulong < b.ulong),
        Op::StoreI64 => long(a.long),
        Op::AddD => double(a.double + b.double),
        Op::SubD => double(a.double - b.double),
        Op::MulD => double(a.double * b.double),
        Op::DivD => double(a.double / b.double),
        Op::LeD => truth(a.double <= b.double),
        Op::LtD => truth(a.double < b.double),
        Op::EqD => truth(a.double == b.double),
        Op::NeD => truth(a.double != b.double),
        Op::ConvUI64 => long(a.uint.into()),
        Op::ConvII64 => long(a.int.into()),
        Op::ConvI64I => a.int.into(),
        Op::ConvFD => double(a.float.into()),
        Op::ConvDF => (a.double as f32).into(),
        Op::ConvI64F => (a.long as f32).into(),
        Op::ConvFI64 => long(a.float as i64),
        Op::ConvI64D => double(a.long as f64),
        Op::ConvDI64 => long(a.double as i64),
        Op::ConvU64D => double(a.ulong as f64),
        Op::ConvDU64 => Value::from_u64(a.double as u64),
        Op::ConvU64F => (a.ulong as f32).into(),
        Op::ConvFU64 => Value::from_u64(a.float as u64),
        _ => return None,
    })
}

/// Hexen II's compound assignments: the new value of `b`.
fn in_place(op: Op, a: Views, b: Views) -> Option<Value> {
    Some(match op {
        Op::MulStoreF => (b.float * a.float).into(),
        Op::MulStoreVF => (b.vector * a.float).into(),
        Op::DivStoreF => (b.float / a.float).into(),
        Op::AddStoreF => (b.float + a.float).into(),
        Op::AddStoreV => (b.vector + a.vector).into(),
        Op::SubStoreF => (b.float - a.float).into(),
        Op::SubStoreV => (b.vector - a.vector).into(),
        Op::BitSetStoreF => ((truncate(b.float) | truncate(a.float)) as f32).into(),
        Op::BitClrStoreF => ((truncate(b.float) & !truncate(a.float)) as f32).into(),
        _ => return None,
    })
}
