//! Expressions: the walk over them, and those that assign or choose.

use super::place::{Place, Storage};
use super::pointer::BYTES_IN_WORD;
use crate::ast::{Expr, ExprKind, Initialiser, Link};
use crate::check::Compiler;
use crate::code::{Slot, Value};
use crate::names::Name;
use crate::session::Outcome;
use crate::settings::{Flags, Warning};
use crate::token::{Kind, TokenId};
use crate::types::{Type, TypeId};

impl<'a> Compiler<'a> {
    pub(super) fn value(&mut self, expr: &'a Expr<'a>) -> Outcome<Value> {
        let place = self.place(expr)?;
        self.load(place, expr.at)
    }

    pub(super) fn value_as(&mut self, expr: &'a Expr<'a>, ty: TypeId) -> Outcome<Value> {
        let place = self.place_for(expr, ty)?;
        self.load_as(place, ty, expr.at)
    }

    /// Where a field is wanted, a field's name means the field itself even in a member function.
    pub(super) fn place_for(&mut self, expr: &'a Expr<'a>, wanted: TypeId) -> Outcome<Place<'a>> {
        let place = self.place(expr)?;
        let is_field = |ty| matches!(self.types.machine(ty), Type::Field(_));
        match (expr.kind, place.storage) {
            (ExprKind::Name(_) | ExprKind::Scoped(..), Storage::Field(_, cell))
                if is_field(wanted) && !is_field(place.ty) =>
            {
                Ok(cell.value.typed(self.types.intern(Type::Field(place.ty))).into())
            }
            _ => Ok(place),
        }
    }

    /// Lowers an expression whose value is not wanted.
    pub(super) fn effect(&mut self, expr: &'a Expr<'a>) -> Outcome {
        match expr.kind {
            ExprKind::Postfix(operator, operand) => self.step(operator, operand, false, expr.at).map(drop),
            ExprKind::Comma(parts) => parts.iter().try_for_each(|part| self.effect(part)),
            _ => {
                if matches!(self.place(expr)?.storage, Storage::Variable(_) | Storage::Field(..))
                    && super::lint::is_idle(expr)
                {
                    self.warn(Warning::NoEffect, expr.at, "this statement does nothing");
                }
                Ok(())
            }
        }
    }

    pub fn place(&mut self, expr: &'a Expr<'a>) -> Outcome<Place<'a>> {
        let at = expr.at;
        let value = match expr.kind {
            ExprKind::Name(name) => return self.name(name, at),
            ExprKind::Scoped(owner, name) => return self.scoped(owner, name, at),
            ExprKind::Bracketed(inner) => return self.place(inner),
            ExprKind::Member(object, name) => {
                return self.place(object).and_then(|object| self.member(object, name, at));
            }
            ExprKind::Through(entity, field) => {
                let (entity, any_field) = (self.value(entity)?, self.types.intern(Type::Field(TypeId::VARIANT)));
                return self.place_for(field, any_field).and_then(|field| self.through(entity, field, at));
            }
            ExprKind::Index(object, key) => {
                let (object, key) = (self.place(object)?, self.value(key)?);
                return self.index(object, key, at);
            }
            ExprKind::Prefix(Kind::Star, operand) => {
                return self.place(operand).and_then(|it| self.dereference(it, at));
            }
            ExprKind::Cast(ty, operand) => return self.resolve(ty).and_then(|ty| self.cast(operand, ty, at)),
            ExprKind::Call(callee, arguments) => return self.call(callee, arguments, at),
            ExprKind::Float(number) => Value::float(number),
            ExprKind::Int(number) => Value::int(number),
            ExprKind::Vector(components) => Value::vector(components),
            ExprKind::String(text) => self.string_value(text),
            ExprKind::MakeVector(components) => self.make_vector(components, at)?,
            ExprKind::Prefix(operator, operand) => self.prefix(operator, operand, at)?,
            ExprKind::Postfix(operator, operand) => self.step(operator, operand, true, at)?,
            ExprKind::Chain(first, links) => self.chain(first, links)?,
            ExprKind::Assign(operator, target, value) => self.assignment(operator, target, value, at)?,
            ExprKind::Choice(test, then, otherwise) => self.choice(test, then, otherwise, at)?,
            ExprKind::Comma(parts) => parts.iter().try_fold(Value::VOID, |_, part| self.value(part))?,
            ExprKind::SizeOf(operand) => self.size_of(operand)?,
            ExprKind::Literal(ty, initialiser) => self.resolve(ty).and_then(|ty| self.literal(ty, initialiser, at))?,
            ExprKind::Omitted | ExprKind::Named(..) | ExprKind::Type(_) => {
                return Err(self.error(at, "expected a value"));
            }
        };
        self.check_size(at).map(|()| value.into())
    }

    fn make_vector(&mut self, written: &'a [Expr<'a>], at: TokenId) -> Outcome<Value> {
        if written.len() > 3 {
            return Err(self.error(at, "a vector has three components"));
        }
        let mut components = [Value::float(0.0); 3];
        for (component, expr) in components.iter_mut().zip(written) {
            *component = self.value_as(expr, TypeId::FLOAT)?;
        }
        Ok(self.vector_of(components))
    }

    pub(super) fn vector_of(&mut self, components: [Value; 3]) -> Value {
        if let [Some(x), Some(y), Some(z)] = components.map(|component| component.constant) {
            return Value::vector([x[0], y[0], z[0]].map(f32::from_bits));
        }
        let vector = self.temp(TypeId::VECTOR);
        for (axis, component) in (0..).zip(components) {
            self.copy(component, vector.slot.plus(axis));
        }
        vector
    }

    fn size_of(&mut self, operand: &'a Expr<'a>) -> Outcome<Value> {
        let length = self.code.instructions.len();
        let ty = if let ExprKind::Type(ty) = operand.kind { self.resolve(ty)? } else { self.place(operand)?.ty };
        self.code.instructions.truncate(length);
        Ok(Value::int((self.types.words(ty) * BYTES_IN_WORD) as i32))
    }

    fn literal(&mut self, ty: TypeId, initialiser: &'a Initialiser<'a>, at: TokenId) -> Outcome<Value> {
        let anonymous = self.session.names.intern(b"anonymous");
        let name = self.joined(self.context.name.unwrap_or(Name::EMPTY), "::", anonymous);
        if self.types.signature(ty).is_some() {
            return self.function_value(initialiser, ty, name);
        }
        self.storage_words(ty, at)?;
        let value = self.temp(ty);
        self.initialise(Place::variable(value), initialiser, name).map(|_| value)
    }

    fn prefix(&mut self, operator: Kind, operand: &'a Expr<'a>, at: TokenId) -> Outcome<Value> {
        match operator {
            Kind::Increment | Kind::Decrement => self.step(operator, operand, false, at),
            Kind::Ampersand => {
                let place = self.place(operand)?;
                let target =
                    if let Type::Array(element, _) = self.types.machine(place.ty) { element } else { place.ty };
                Ok(self.address(place, at)?.typed(self.types.intern(Type::Pointer(target))))
            }
            _ => self.value(operand).and_then(|value| self.unary(operator, value, at)),
        }
    }

    /// `++` and `--`.
    fn step(&mut self, operator: Kind, operand: &'a Expr<'a>, gives_old: bool, at: TokenId) -> Outcome<Value> {
        let place = self.place(operand)?;
        let old = self.load(place, at)?;
        let old = if gives_old { self.snapshot(old) } else { old };
        let operator = if operator == Kind::Increment { Kind::Plus } else { Kind::Minus };
        let new = self.binary(operator, old, Value::int(1), at)?;
        let new = self.assigned(place, new, at)?;
        Ok(if gives_old { old } else { new })
    }

    fn assignment(&mut self, operator: Kind, target: &'a Expr<'a>, value: &'a Expr<'a>, at: TokenId) -> Outcome<Value> {
        let place = self.place(target)?;
        let operator = match operator {
            Kind::PlusAssign => Kind::Plus,
            Kind::MinusAssign => Kind::Minus,
            Kind::StarAssign => Kind::Star,
            Kind::SlashAssign => Kind::Slash,
            Kind::PercentAssign => Kind::Percent,
            Kind::AndAssign => Kind::Ampersand,
            Kind::OrAssign => Kind::Bar,
            Kind::XorAssign => Kind::Caret,
            Kind::ShiftLeftAssign => Kind::ShiftLeft,
            Kind::ShiftRightAssign => Kind::ShiftRight,
            Kind::ClearAssign => Kind::ClearAssign,
            _ => return self.value_as(value, place.ty).and_then(|value| self.assigned(place, value, at)),
        };
        let (right, left) = (self.value(value)?, self.load(place, at)?);
        let result = self.binary(operator, left, right, at)?;
        self.assigned(place, result, at)
    }

    /// Stores a value. If it was computed, a plain variable then stands for it, as in FTEQCC.
    fn assigned(&mut self, place: Place<'a>, value: Value, at: TokenId) -> Outcome<Value> {
        let value = self.assign(place, value, at)?;
        Ok(match place.storage {
            Storage::Variable(cell) if cell.index.is_none() && matches!(value.slot, Slot::Temp(..)) => {
                Value::at(place.ty, cell.value.slot)
            }
            _ => value,
        })
    }

    fn chain(&mut self, first: &'a Expr<'a>, links: &'a [Link<'a>]) -> Outcome<Value> {
        let is_logic = links.first().is_some_and(|link| matches!(link.operator, Kind::And | Kind::Or));
        if is_logic && self.has(Flags::SHORT_CIRCUIT) && !self.context.is_constant {
            let (result, end) = (self.temp(TypeId::FLOAT), self.code.label());
            self.copy(Value::float(0.0), result.slot);
            self.short_circuit(first, links, false, end)?;
            self.copy(Value::float(1.0), result.slot);
            self.code.place(end);
            return Ok(result);
        }
        if is_logic {
            self.warn_of_null_test(first, links);
        }
        let mut left = self.operand_value(first)?;
        for link in links {
            let right = self.operand_value(&link.operand)?;
            left = self.binary(link.operator, left, right, link.at)?;
        }
        Ok(left)
    }

    fn operand_value(&mut self, expr: &'a Expr<'a>) -> Outcome<Value> {
        let place = self.place(expr).and_then(|place| self.decayed(place, expr.at))?;
        self.load(place, expr.at)
    }

    fn choice(
        &mut self,
        test: &'a Expr<'a>,
        then: Option<&'a Expr<'a>>,
        otherwise: &'a Expr<'a>,
        at: TokenId,
    ) -> Outcome<Value> {
        if self.context.is_constant {
            let tested = self.value(test)?;
            if let Some(is_true) = self.constant_truth(tested) {
                return if is_true { then.map_or(Ok(tested), |then| self.value(then)) } else { self.value(otherwise) };
            }
        }
        let (second_arm, after_first) = (self.code.label(), self.code.label());
        let first = match then {
            Some(then) => self.jump_if(test, false, second_arm).and_then(|()| self.value(then))?,
            None => {
                self.value(test).and_then(|value| self.jump_on_value(value, false, second_arm, at).map(|()| value))?
            }
        };
        let held = self.temp(first.ty);
        self.copy(first, held.slot);
        self.code.jump(after_first);
        self.code.place(second_arm);
        let second = self.value(otherwise)?;
        let ty = self.common_type(first, second);
        if ty == TypeId::VOID {
            self.code.place(after_first);
            return Ok(Value::VOID);
        }
        let second = self.convert(second, ty, otherwise.at)?;
        if self.types.machine(ty) == self.types.machine(first.ty) {
            self.copy(second, held.slot);
            self.code.place(after_first);
            return Ok(held.typed(ty));
        }
        // Only now is it known that the first arm must be converted.
        let (result, end) = (self.temp(ty), self.code.label());
        self.copy(second, result.slot);
        self.code.jump(end);
        self.code.place(after_first);
        let first = self.convert(Value { constant: first.constant, ..held }, ty, at)?;
        self.copy(first, result.slot);
        self.code.place(end);
        Ok(result)
    }

    fn common_type(&self, first: Value, second: Value) -> TypeId {
        match (self.types.machine(first.ty), self.types.machine(second.ty)) {
            (Type::Void, _) | (_, Type::Void) => TypeId::VOID,
            (Type::Entity, Type::Entity) if first.ty != second.ty && !self.descends(second.ty, first.ty) => {
                if self.descends(first.ty, second.ty) { second.ty } else { TypeId::ENTITY }
            }
            (Type::Null | Type::Variant, _) | (Type::Int, Type::Float) => second.ty,
            (Type::Float, Type::Float | Type::Int) => first.ty,
            (Type::Float | Type::Int, _) if first.is_zero() => second.ty,
            _ => first.ty,
        }
    }
}
