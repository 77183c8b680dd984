//! The walk over expressions, and those that assign, test or choose.

use super::Checker;
use crate::ast::{ChainLink, Expr, ExprKind, Initialiser};
use crate::code::{Label, Slot, Value};
use crate::limits;
use crate::messages::Outcome;
use crate::names::Name;
use crate::operators::BYTES_IN_WORD;
use crate::place::{Place, Storage};
use crate::resolve::lint;
use crate::settings::{Flags, Warning};
use crate::token::{Kind, TokenId};
use crate::types::{Type, TypeId};

impl<'a> Checker<'_, 'a> {
    pub fn value(&mut self, expr: &'a Expr<'a>) -> Outcome<Value> {
        let place = self.place(expr)?;
        self.load(place, expr.at)
    }

    pub fn value_as(&mut self, expr: &'a Expr<'a>, ty: TypeId) -> Outcome<Value> {
        let place = self.place_for(expr, ty)?;
        self.load_as(place, ty, expr.at)
    }

    /// Where a field is wanted, a field's name means the field itself even in a member function.
    pub fn place_for(&mut self, expr: &'a Expr<'a>, wanted: TypeId) -> Outcome<Place<'a>> {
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
    pub fn effect(&mut self, expr: &'a Expr<'a>) -> Outcome {
        match expr.kind {
            ExprKind::Postfix(operator, operand) => {
                self.step(operator, operand, false, expr.at)?;
                Ok(())
            }
            ExprKind::Comma(parts) => parts.iter().try_for_each(|part| self.effect(part)),
            _ => {
                if matches!(self.place(expr)?.storage, Storage::Variable(_) | Storage::Field(..))
                    && lint::has_no_effect(expr)
                {
                    self.session.warn_at(Warning::NoEffect, expr.at, "this statement does nothing");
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
            ExprKind::IndirectField(entity, field) => {
                let entity = self.value(entity)?;
                let any_field = self.types.intern(Type::Field(TypeId::VARIANT));
                return self.place_for(field, any_field).and_then(|field| self.field_place(entity, field, at));
            }
            ExprKind::Index(object, key) => {
                let object = self.place(object)?;
                let key = self.value(key)?;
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
            ExprKind::String(text) => self.operators().string_value(text),
            ExprKind::MakeVector(components) => self.make_vector(components, at)?,
            ExprKind::Prefix(operator, operand) => self.prefix(operator, operand, at)?,
            ExprKind::Postfix(operator, operand) => self.step(operator, operand, true, at)?,
            ExprKind::Chain(first, links) => self.chain(first, links)?,
            ExprKind::Assign(operator, target, value) => self.assignment(operator, target, value, at)?,
            ExprKind::Ternary(test, then, otherwise) => self.ternary(test, then, otherwise, at)?,
            ExprKind::Comma(parts) => parts.iter().try_fold(Value::VOID, |_, part| self.value(part))?,
            ExprKind::SizeOf(operand) => self.size_of(operand)?,
            ExprKind::Literal(ty, initialiser) => self.resolve(ty).and_then(|ty| self.literal(ty, initialiser, at))?,
            ExprKind::Omitted | ExprKind::Named(..) | ExprKind::Type(_) => {
                return Err(self.session.error(at, "expected a value"));
            }
        };
        self.check_size(at)?;
        Ok(value.into())
    }

    pub fn check_size(&mut self, at: TokenId) -> Outcome {
        if self.image.statements.len() + self.code.instructions.len() > limits::MAX_STATEMENTS {
            return Err(self
                .session
                .error(at, format!("the module has more than {} statements", limits::MAX_STATEMENTS)));
        }
        if self.image.frame_words > limits::MAX_WORDS {
            return Err(self
                .session
                .error(at, format!("the module has more than {} words of locals", limits::MAX_WORDS)));
        }
        Ok(())
    }

    fn make_vector(&mut self, written: &'a [Expr<'a>], at: TokenId) -> Outcome<Value> {
        if written.len() > 3 {
            return Err(self.session.error(at, "a vector has three components"));
        }
        let mut components = [Value::float(0.0); 3];
        for (component, expr) in components.iter_mut().zip(written) {
            *component = self.value_as(expr, TypeId::FLOAT)?;
        }
        Ok(self.builder().vector_of(components))
    }

    fn size_of(&mut self, operand: &'a Expr<'a>) -> Outcome<Value> {
        let length = self.code.instructions.len();
        let ty = if let ExprKind::Type(ty) = operand.kind { self.resolve(ty)? } else { self.place(operand)?.ty };
        self.code.instructions.truncate(length);
        Ok(Value::int((self.types.words(ty) * BYTES_IN_WORD) as i32))
    }

    pub fn literal(&mut self, ty: TypeId, initialiser: &'a Initialiser<'a>, at: TokenId) -> Outcome<Value> {
        let anonymous = self.session.names.intern(b"anonymous");
        let name = self.session.joined(self.scopes.enclosing.function.unwrap_or(Name::EMPTY), "::", anonymous);
        if self.types.signature(ty).is_some() {
            return self.function_value(initialiser, ty, name);
        }
        self.resolver().storage_words(ty, at)?;
        let value = self.builder().temp(ty);
        self.initialise(Place::variable(value), initialiser, name).map(|_| value)
    }

    fn cast(&mut self, operand: &'a Expr<'a>, to: TypeId, at: TokenId) -> Outcome<Place<'a>> {
        let mut place = self.place_for(operand, to)?;
        if matches!(self.types.machine(to), Type::Pointer(_)) {
            place = self.memory().decayed(place, at)?;
        }
        let value = self.load(place, at)?;
        Ok(self.operators().cast_value(value.typed(place.ty), to, at)?.into())
    }

    fn prefix(&mut self, operator: Kind, operand: &'a Expr<'a>, at: TokenId) -> Outcome<Value> {
        match operator {
            Kind::Increment | Kind::Decrement => self.step(operator, operand, false, at),
            Kind::Ampersand => {
                let place = self.place(operand)?;
                let target =
                    if let Type::Array(element, _) = self.types.machine(place.ty) { element } else { place.ty };
                Ok(self.memory().address(place, at)?.typed(self.types.intern(Type::Pointer(target))))
            }
            _ => self.value(operand).and_then(|value| self.operators().unary(operator, value, at)),
        }
    }

    /// Generates `++` or `--`.
    fn step(&mut self, operator: Kind, operand: &'a Expr<'a>, gives_old: bool, at: TokenId) -> Outcome<Value> {
        let place = self.place(operand)?;
        let old = self.load(place, at)?;
        let old = if gives_old { self.builder().snapshot(old) } else { old };
        let operator = if operator == Kind::Increment { Kind::Plus } else { Kind::Minus };
        let new = self.operators().binary(operator, old, Value::int(1), at)?;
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
        let right = self.value(value)?;
        let left = self.load(place, at)?;
        let result = self.operators().binary(operator, left, right, at)?;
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

    pub fn chain(&mut self, first: &'a Expr<'a>, links: &'a [ChainLink<'a>]) -> Outcome<Value> {
        let is_logic = links.first().is_some_and(|link| matches!(link.operator, Kind::And | Kind::Or));
        if is_logic && self.flags.contains(Flags::SHORT_CIRCUIT) && !self.is_constant {
            let result = self.builder().temp(TypeId::FLOAT);
            let end = self.code.label();
            self.builder().copy(Value::float(0.0), result.slot);
            self.short_circuit(first, links, false, end)?;
            self.builder().copy(Value::float(1.0), result.slot);
            self.code.place(end);
            return Ok(result);
        }
        if is_logic {
            self.resolver().warn_of_null_test(first, links);
        }
        let mut left = self.operand_value(first)?;
        for link in links {
            let right = self.operand_value(&link.operand)?;
            left = self.operators().binary(link.operator, left, right, link.at)?;
        }
        Ok(left)
    }

    fn operand_value(&mut self, expr: &'a Expr<'a>) -> Outcome<Value> {
        let place = self.place(expr).and_then(|place| self.memory().decayed(place, expr.at))?;
        self.load(place, expr.at)
    }

    fn ternary(
        &mut self,
        test: &'a Expr<'a>,
        then: Option<&'a Expr<'a>>,
        otherwise: &'a Expr<'a>,
        at: TokenId,
    ) -> Outcome<Value> {
        if self.is_constant {
            let tested = self.value(test)?;
            if let Some(is_true) = self.operators().constant_truth(tested) {
                return if is_true { then.map_or(Ok(tested), |then| self.value(then)) } else { self.value(otherwise) };
            }
        }
        let second_arm = self.code.label();
        let after_first = self.code.label();
        let first = match then {
            Some(then) => self.jump_if(test, false, second_arm).and_then(|()| self.value(then))?,
            None => self
                .value(test)
                .and_then(|value| self.operators().jump_on_value(value, false, second_arm, at).map(|()| value))?,
        };
        let held = self.builder().temp(first.ty);
        self.builder().copy(first, held.slot);
        self.code.jump(after_first);
        self.code.place(second_arm);
        let second = self.value(otherwise)?;
        let ty = self.operators().common_type(first, second);
        if ty == TypeId::VOID {
            self.code.place(after_first);
            return Ok(Value::VOID);
        }
        let second = self.operators().convert(second, ty, otherwise.at)?;
        if self.types.machine(ty) == self.types.machine(first.ty) {
            self.builder().copy(second, held.slot);
            self.code.place(after_first);
            return Ok(held.typed(ty));
        }
        // Only now is it known that the first arm must be converted.
        let result = self.builder().temp(ty);
        let end = self.code.label();
        self.builder().copy(second, result.slot);
        self.code.jump(end);
        self.code.place(after_first);
        let first = self.operators().convert(Value { constant: first.constant, ..held }, ty, at)?;
        self.builder().copy(first, result.slot);
        self.code.place(end);
        Ok(result)
    }

    /// Jumps to `label` if the truth of `expr` is `outcome`.
    pub fn jump_if(&mut self, expr: &'a Expr<'a>, outcome: bool, label: Label) -> Outcome {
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
                    return self.operators().jump_on_value(value, !outcome, label, expr.at);
                }
                let not = self.operators().not(value, expr.at)?;
                self.operators().jump_on_value(not, outcome, label, expr.at)
            }
            _ => self.value(expr).and_then(|value| self.operators().jump_on_value(value, outcome, label, expr.at)),
        }
    }

    fn short_circuits(&self, expr: &Expr) -> bool {
        match expr.kind {
            ExprKind::Bracketed(inner) => self.short_circuits(inner),
            ExprKind::Chain(_, [ChainLink { operator: Kind::And | Kind::Or, .. }, ..]) => {
                self.flags.contains(Flags::SHORT_CIRCUIT)
            }
            _ => false,
        }
    }

    /// An operand that settles its operator skips all those that follow with the same one, and the operand after them
    /// is tested next.
    fn short_circuit(
        &mut self,
        first: &'a Expr<'a>,
        links: &'a [ChainLink<'a>],
        outcome: bool,
        label: Label,
    ) -> Outcome {
        let end = self.code.label();
        let mut operand = first;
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
                if let Some(resume) = resume.take() {
                    self.code.place(resume);
                }
                operand = &link.operand;
            }
            resume = runs.peek().map(|_| skip);
        }
        self.jump_if(operand, outcome, label)?;
        self.code.place(end);
        Ok(())
    }
}
