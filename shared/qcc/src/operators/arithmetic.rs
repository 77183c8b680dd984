//! Operators on each type. What version 6 has no instruction for is built from those that it has.

use temblor_progs::Op;

use super::{BYTES_IN_WORD, Operators};
use crate::code::Value;
use crate::messages::{Outcome, Reported};
use crate::names::Name;
use crate::settings::{Target, Warning};
use crate::token::{Kind, TokenId};
use crate::types::{Type, TypeId};

const FLOAT: TypeId = TypeId::FLOAT;

const INT: TypeId = TypeId::INT;

const VECTOR: TypeId = TypeId::VECTOR;

impl Operators<'_, '_> {
    pub fn unary(&mut self, operator: Kind, value: Value, at: TokenId) -> Outcome<Value> {
        let machine = self.types.machine(value.ty);
        let minus_one = Value::int(-1);
        match (operator, machine) {
            (Kind::Bang, _) => self.not(value, at),
            (Kind::Plus, Type::Float | Type::Int | Type::Vector) => Ok(value),
            (Kind::Minus, Type::Float | Type::Int | Type::Vector) => {
                self.binary(Kind::Minus, Value::literal(value.ty, 0), value, at)
            }
            (Kind::Tilde, Type::Float | Type::Int) => self.binary(Kind::Minus, minus_one, value, at),
            (Kind::Tilde, Type::Vector) => self.binary(Kind::Minus, Value::vector([-1.0; 3]), value, at),
            (_, Type::Variant) => self.unary(operator, value.typed(FLOAT), at),
            _ => Err(self.session.error(
                at,
                format!(
                    "{} does not work on `{}`",
                    operator.describe(),
                    self.types.describe(value.ty, &self.session.names)
                ),
            )),
        }
    }

    /// `Kind::ClearAssign` stands for "and not".
    pub fn binary(&mut self, operator: Kind, left: Value, right: Value, at: TokenId) -> Outcome<Value> {
        use Type::*;
        if matches!(operator, Kind::And | Kind::Or) {
            let (left, right) = (self.logic_operand(left, at)?, self.logic_operand(right, at)?);
            return Ok(self.builder().compute(
                if operator == Kind::And { Op::AndF } else { Op::OrF },
                left,
                right,
                FLOAT,
            ));
        }
        if matches!(operator, Kind::Slash | Kind::Percent) && right.is_zero() {
            self.session.warn_at(Warning::DivisionByZero, at, "this divides by zero");
        }
        let (left, right) = (left.typed(self.types.base(left.ty)), right.typed(self.types.base(right.ty)));
        let result = match (self.types.machine(left.ty), self.types.machine(right.ty)) {
            (Float, Float) => self.on_floats(operator, left, right, at)?,
            (Int, Int) => self.on_ints(operator, left, right, at)?,
            (Float | Int, Float | Int) => {
                let ty = if works_on_bits(operator) && self.target == Target::Fte { INT } else { FLOAT };
                let (left, right) = (self.convert(left, ty, at)?, self.convert(right, ty, at)?);
                Some(self.binary(operator, left, right, at)?)
            }
            (Variant, Variant) => self.on_floats(operator, left.typed(FLOAT), right.typed(FLOAT), at)?,
            (Variant | Null, other) if other != Null => {
                return self.convert(left, right.ty, at).and_then(|left| self.binary(operator, left, right, at));
            }
            (other, Variant | Null) if other != Null => {
                return self.convert(right, left.ty, at).and_then(|right| self.binary(operator, left, right, at));
            }
            (Vector, Vector) => self.on_vectors(operator, left, right, at)?,
            (Vector, Float | Int) | (Float | Int, Vector) => self.on_vector_and_number(operator, left, right, at)?,
            _ if matches!(operator, Kind::Equal | Kind::NotEqual) => {
                self.equality(operator == Kind::Equal, left, right)
            }
            // The rest of a string, from that many bytes on.
            (String, Float | Int) if operator == Kind::Plus && self.target == Target::Fte => {
                let bytes = self.convert(right, FLOAT, at)?;
                Some(self.builder().compute(Op::AddSF, left, bytes, TypeId::STRING))
            }
            (Pointer(_), _) | (_, Pointer(_)) => self.on_pointers(operator, left, right, at)?,
            _ => None,
        };
        result.ok_or_else(|| self.mismatch(operator, left, right, at))
    }

    fn mismatch(&mut self, operator: Kind, left: Value, right: Value, at: TokenId) -> Reported {
        let (left, right) =
            (self.types.describe(left.ty, &self.session.names), self.types.describe(right.ty, &self.session.names));
        self.session.error(at, format!("{} does not work on `{left}` and `{right}`", operator.describe()))
    }

    fn float(&mut self, op: Op, a: Value, b: Value) -> Value {
        self.builder().compute(op, a, b, FLOAT)
    }

    fn on_floats(&mut self, operator: Kind, a: Value, b: Value, at: TokenId) -> Outcome<Option<Value>> {
        let (op, a, b) = match operator {
            Kind::Plus => (Op::AddF, a, b),
            Kind::Minus => (Op::SubF, a, b),
            Kind::Star => (Op::MulF, a, b),
            Kind::Slash => (Op::DivF, a, b),
            Kind::Ampersand => (Op::BitAndF, a, b),
            Kind::Bar => (Op::BitOrF, a, b),
            Kind::Equal => (Op::EqF, a, b),
            Kind::NotEqual => (Op::NeF, a, b),
            Kind::Less => (Op::LtF, a, b),
            Kind::LessEqual => (Op::LeF, a, b),
            Kind::Greater => (Op::GtF, a, b),
            Kind::GreaterEqual => (Op::GeF, a, b),
            Kind::Compare => (Op::SubF, self.float(Op::GtF, a, b), self.float(Op::LtF, a, b)),
            Kind::ClearAssign => (Op::SubF, a, self.float(Op::BitAndF, a, b)),
            Kind::Caret => (Op::SubF, self.float(Op::BitOrF, a, b), self.float(Op::BitAndF, a, b)),
            // As in FTEQCC, a function named `mod` is what `%` means; some mods round theirs differently.
            Kind::Percent if self.resolver().has_function(Name::MOD) && a.constant.and(b.constant).is_none() => {
                return self.call_support(Name::MOD, 0, FLOAT, &[a, b], at).map(Some);
            }
            Kind::Percent => {
                let quotient = self.float(Op::DivF, a, b);
                let whole = self.float(Op::BitOrF, quotient, quotient);
                (Op::SubF, a, self.float(Op::MulF, b, whole))
            }
            Kind::ShiftLeft | Kind::ShiftRight => return self.shift_floats(operator, a, b, at).map(Some),
            Kind::Power => return self.power(a, b, at).map(Some),
            _ => return Ok(None),
        };
        Ok(Some(self.float(op, a, b)))
    }

    fn power(&mut self, base: Value, exponent: Value, at: TokenId) -> Outcome<Value> {
        const POW: i32 = 97;
        match base.constant.zip(exponent.constant) {
            Some((a, b)) => Ok(Value::float(libm::powf(f32::from_bits(a[0]), f32::from_bits(b[0])))),
            None => self.call_support(Name::POW, POW, FLOAT, &[base.typed(FLOAT), exponent.typed(FLOAT)], at),
        }
    }

    fn shift_floats(&mut self, operator: Kind, bits: Value, count: Value, at: TokenId) -> Outcome<Value> {
        if self.target == Target::Fte || (bits.constant.is_some() && count.constant.is_some()) {
            let bits = self.convert(bits, INT, at)?;
            let count = self.convert(count, INT, at)?;
            let shifted = self.binary(operator, bits, count, at)?;
            return self.convert(shifted, FLOAT, at);
        }
        let factor = self.power_of_two(count, at)?;
        if operator == Kind::ShiftLeft {
            let whole = self.float(Op::BitOrF, bits, bits);
            return Ok(self.float(Op::MulF, whole, factor));
        }
        let mask = self.float(Op::SubF, Value::float(0.0), factor);
        let kept = self.float(Op::BitAndF, bits, mask);
        Ok(self.float(Op::DivF, kept, factor))
    }

    fn power_of_two(&mut self, count: Value, at: TokenId) -> Outcome<Value> {
        if count.constant.is_none() && self.resolver().has_function(Name::POW) {
            let whole = self.float(Op::BitOrF, count, count);
            return self.power(Value::float(2.0), whole, at);
        }
        // The product of a factor for each of the count's five bits.
        Ok([1u32, 2, 4, 8, 16].into_iter().fold(Value::float(1.0), |product, bit| {
            let set = self.float(Op::BitAndF, count, Value::float(bit as f32));
            let extra = self.float(Op::MulF, set, Value::float(((1 << bit) - 1) as f32 / bit as f32));
            let factor = self.float(Op::AddF, extra, Value::float(1.0));
            self.float(Op::MulF, product, factor)
        }))
    }

    fn on_ints(&mut self, operator: Kind, a: Value, b: Value, at: TokenId) -> Outcome<Option<Value>> {
        if matches!(operator, Kind::Equal | Kind::NotEqual) {
            return Ok(self.equality(operator == Kind::Equal, a, b));
        }
        let is_native = self.target == Target::Fte || (a.constant.is_some() && b.constant.is_some());
        let (op, a, b) = match operator {
            _ if !is_native || matches!(operator, Kind::Power | Kind::Compare) => {
                return self.through_floats(operator, a, b, at);
            }
            Kind::Plus => (Op::AddI, a, b),
            Kind::Minus => (Op::SubI, a, b),
            Kind::Star => (Op::MulI, a, b),
            Kind::Slash => (Op::DivI, a, b),
            Kind::Ampersand => (Op::BitAndI, a, b),
            Kind::Bar => (Op::BitOrI, a, b),
            Kind::Caret => (Op::BitXorI, a, b),
            Kind::ShiftLeft => (Op::LShiftI, a, b),
            Kind::ShiftRight => (Op::RShiftI, a, b),
            Kind::Less => (Op::LtI, a, b),
            Kind::LessEqual => (Op::LeI, a, b),
            Kind::Greater => (Op::GtI, a, b),
            Kind::GreaterEqual => (Op::GeI, a, b),
            Kind::ClearAssign => (Op::SubI, a, self.builder().compute(Op::BitAndI, a, b, INT)),
            Kind::Percent => {
                let quotient = self.builder().compute(Op::DivI, a, b, INT);
                (Op::SubI, a, self.builder().compute(Op::MulI, b, quotient, INT))
            }
            _ => return Ok(None),
        };
        Ok(Some(self.builder().compute(op, a, b, INT)))
    }

    /// Does integer arithmetic with float instructions, which is exact up to 24 bits.
    fn through_floats(&mut self, operator: Kind, a: Value, b: Value, at: TokenId) -> Outcome<Option<Value>> {
        let (a, b) = (self.convert(a, FLOAT, at)?, self.convert(b, FLOAT, at)?);
        let result = self.on_floats(operator, a, b, at)?;
        let compares = matches!(operator, Kind::Less | Kind::LessEqual | Kind::Greater | Kind::GreaterEqual);
        result.map(|result| self.convert(result, if compares { FLOAT } else { INT }, at)).transpose()
    }

    fn on_vectors(&mut self, operator: Kind, a: Value, b: Value, at: TokenId) -> Outcome<Option<Value>> {
        let (op, ty) = match operator {
            Kind::Plus => (Op::AddV, VECTOR),
            Kind::Minus => (Op::SubV, VECTOR),
            Kind::Star => (Op::MulV, FLOAT),
            Kind::Equal => (Op::EqV, FLOAT),
            Kind::NotEqual => (Op::NeV, FLOAT),
            Kind::Cross => return Ok(Some(self.cross(a, b))),
            _ if works_on_bits(operator) || matches!(operator, Kind::Percent | Kind::Slash) => {
                let mut components = [Value::VOID; 3];
                for (axis, component) in (0..).zip(&mut components) {
                    *component =
                        self.on_floats(operator, a.part(axis, FLOAT), b.part(axis, FLOAT), at)?.unwrap_or_default();
                }
                return Ok(Some(self.builder().vector_of(components)));
            }
            _ => return Ok(None),
        };
        Ok(Some(self.builder().compute(op, a, b, ty)))
    }

    fn cross(&mut self, a: Value, b: Value) -> Value {
        let components = [(1, 2), (2, 0), (0, 1)].map(|(next, last)| {
            let forward = self.float(Op::MulF, a.part(next, FLOAT), b.part(last, FLOAT));
            let backward = self.float(Op::MulF, a.part(last, FLOAT), b.part(next, FLOAT));
            self.float(Op::SubF, forward, backward)
        });
        self.builder().vector_of(components)
    }

    fn on_vector_and_number(&mut self, operator: Kind, a: Value, b: Value, at: TokenId) -> Outcome<Option<Value>> {
        let vector_first = self.types.machine(a.ty) == Type::Vector;
        let number = self.convert(if vector_first { b } else { a }, FLOAT, at)?;
        let (op, a, b) = match (operator, vector_first) {
            (Kind::Star, true) => (Op::MulVF, a, number),
            (Kind::Star, false) => (Op::MulFV, number, b),
            (Kind::Slash, true) if self.target == Target::Fte => (Op::DivVF, a, number),
            (Kind::Slash, true) => (Op::MulVF, a, self.float(Op::DivF, Value::float(1.0), number)),
            (Kind::Less | Kind::LessEqual | Kind::Greater | Kind::GreaterEqual | Kind::Compare | Kind::Power, _) => {
                return Ok(None);
            }
            _ => {
                let (a, b) = (self.convert(a, VECTOR, at)?, self.convert(b, VECTOR, at)?);
                return self.on_vectors(operator, a, b, at);
            }
        };
        Ok(Some(self.builder().compute(op, a, b, VECTOR)))
    }

    /// Compares values that are neither floats nor vectors. A literal zero is the null of any type.
    fn equality(&mut self, is_equal: bool, a: Value, b: Value) -> Option<Value> {
        use Type::*;
        let is_null = |value: Value| value.is_zero() && matches!(self.types.machine(value.ty), Float | Int | Null);
        let (left, right) = (if is_null(a) { b.ty } else { a.ty }, if is_null(b) { a.ty } else { b.ty });
        let ops = match (self.types.machine(left), self.types.machine(right)) {
            _ if is_null(a) && is_null(b) => [Op::NeFnc, Op::EqFnc],
            (String, String) => [Op::NeS, Op::EqS],
            (Entity, Entity) => [Op::NeE, Op::EqE],
            (Function(_), Function(_)) | (Field(_), Field(_)) | (Pointer(_), Pointer(_)) | (Int, Int) => {
                [Op::NeFnc, Op::EqFnc]
            }
            _ => return None,
        };
        Some(self.builder().compute(ops[usize::from(is_equal)], a, b, FLOAT))
    }

    fn on_pointers(&mut self, operator: Kind, a: Value, b: Value, at: TokenId) -> Outcome<Option<Value>> {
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
                let bytes = self.builder().compute(Op::SubI, a, b, INT);
                Some(self.builder().compute(Op::DivI, bytes, Value::int(size as i32), INT))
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
        Ok(self.builder().compute(Op::AddI, pointer, bytes, pointer.ty))
    }

    /// Moves a pointer on by `count` times `stride` words.
    pub fn add_words(&mut self, pointer: Value, count: Value, stride: u32, at: TokenId) -> Outcome<Value> {
        if self.target == Target::Standard && self.resolver().has_function(Name::MEMPTRADD) {
            let count = self.convert(count, TypeId::FLOAT, at)?;
            let whole = self.builder().compute(Op::BitOrF, count, count, TypeId::FLOAT);
            let bytes =
                self.builder().compute(Op::MulF, whole, Value::float((stride * BYTES_IN_WORD) as f32), TypeId::FLOAT);
            return self.call_support(Name::MEMPTRADD, 0, pointer.ty, &[pointer, bytes], at);
        }
        self.require_fte("arithmetic on a pointer", at)?;
        let count = self.convert(count, INT, at)?;
        let words = self.builder().compute(Op::MulI, count, Value::int(stride as i32), INT);
        Ok(self.builder().compute(Op::AddPIW, pointer, words, pointer.ty))
    }
}

fn works_on_bits(operator: Kind) -> bool {
    use Kind::*;
    matches!(operator, Ampersand | Bar | Caret | ShiftLeft | ShiftRight | ClearAssign)
}
