//! Calls: arguments, defaults, `__out` parameters, results, and `self` around a member function.

use temblor_progs::{MAX_PARMS, Op};

use super::place::{Access, Place};
use crate::ast::{Expr, ExprKind, Ident};
use crate::check::Compiler;
use crate::code::{Slot, Value};
use crate::limits;
use crate::names::Name;
use crate::scope::Traits;
use crate::session::{Message, Outcome};
use crate::settings::Warning;
use crate::token::TokenId;
use crate::types::{Parameter, Signature, SymbolId, Type, TypeId};

#[derive(Clone, Copy)]
pub struct Callee<'a> {
    function: Value,
    signature: Signature<'a>,
    symbol: Option<SymbolId>,
    /// The entity that becomes `self` for the call.
    object: Option<Value>,
}

impl<'a> Compiler<'a> {
    pub(super) fn call(&mut self, callee: &'a Expr<'a>, written: &'a [Expr<'a>], at: TokenId) -> Outcome<Place<'a>> {
        if written.len() > limits::ARGUMENTS as usize {
            return Err(self.error(at, format!("a call has room for {} arguments", limits::ARGUMENTS)));
        }
        if let ExprKind::Name(name) = callee.kind
            && let Some(result) = self.intrinsic(name, written, at)?
        {
            return Ok(result);
        }
        let (function, object) = self.function_and_object(callee)?;
        let callee = self.callee(function, object, at)?;
        let mut arguments = Vec::with_capacity(written.len());
        for (index, expr) in written.iter().enumerate() {
            let parameter = callee.signature.parameters.get(index);
            let place = match (expr.kind, parameter) {
                (ExprKind::Omitted, Some(parameter)) if parameter.default.is_some() => {
                    self.default_argument(parameter)?
                }
                (ExprKind::Omitted, Some(parameter)) if parameter.optional => Value::literal(parameter.ty, 0).into(),
                _ => self.place_for(expr, parameter.map_or(TypeId::VOID, |parameter| parameter.ty))?,
            };
            arguments.push((place, expr.at));
        }
        self.invoke(callee, &arguments, at).map(Place::from)
    }

    /// Only a class's own functions change `self`; a call through an ordinary field leaves it alone.
    fn function_and_object(&mut self, callee: &'a Expr<'a>) -> Outcome<(Place<'a>, Option<Value>)> {
        match callee.kind {
            ExprKind::Member(object, name) => {
                let object = self.place(object)?;
                let is_class = matches!(self.types.get(object.ty), Type::Class(_));
                if !is_class || self.types.class_member(self.types.class(object.ty), name).is_none() {
                    return Ok((self.member(object, name, callee.at)?, None));
                }
                let entity = self.load(object, callee.at)?;
                Ok((self.entity_field(entity, name, callee.at)?, Some(entity)))
            }
            ExprKind::Through(object, member @ Expr { kind: ExprKind::Scoped(Some(_), _), .. }) => {
                let entity = self.value_as(object, TypeId::ENTITY)?;
                Ok((self.place(member)?, Some(entity)))
            }
            _ => Ok((self.place(callee)?, None)),
        }
    }

    pub(super) fn callee(&mut self, place: Place<'a>, object: Option<Value>, at: TokenId) -> Outcome<Callee<'a>> {
        let Some(signature) = self.types.signature(place.ty) else {
            return Err(self.error(at, format!("expected a function, found `{}`", self.describe(place.ty))));
        };
        let symbol = if let Access::Constant(symbol) = place.access { Some(symbol) } else { None };
        Ok(Callee { function: self.load(place, at)?, signature, symbol, object })
    }

    /// A default means the same wherever the call is.
    fn default_argument(&mut self, parameter: &Parameter<'a>) -> Outcome<Place<'a>> {
        let Some(default) = parameter.default else { return Ok(Value::literal(parameter.ty, 0).into()) };
        if self.context.default_depth >= limits::DEFAULT_DEPTH {
            return Err(self.error(default.at, "this default depends on itself"));
        }
        self.context.default_depth += 1;
        let locals = self.scopes.hide_locals();
        let value = self.value_as(default, parameter.ty);
        self.scopes.restore_locals(locals);
        self.context.default_depth -= 1;
        value.map(Place::from)
    }

    pub(super) fn invoke(
        &mut self,
        callee: Callee<'a>,
        arguments: &[(Place<'a>, TokenId)],
        at: TokenId,
    ) -> Outcome<Value> {
        let mut values = self.argument_values(callee, arguments, at)?;
        let is_builtin = callee.symbol.is_some_and(|symbol| self.scopes[symbol].is(Traits::BUILTIN));
        let slots = values.iter().map(|value| self.types.words(value.ty).div_ceil(3)).fold(0, u32::saturating_add);
        if slots > limits::ARGUMENTS {
            return Err(self.error(at, format!("a call has room for {} three-word arguments", limits::ARGUMENTS)));
        }
        if is_builtin && slots as usize > MAX_PARMS {
            self.warn(Warning::TooManyArguments, at, format!("a builtin receives only {MAX_PARMS} arguments"));
            values.truncate(MAX_PARMS);
        }
        if callee.signature.variadic && !is_builtin {
            let count = self.argument_count();
            self.copy(Value::float(slots as f32), count.slot);
        }
        let passed = self.pass_all(&values);
        match callee.object {
            Some(object) => self.call_on(object, callee.function, passed, at)?,
            None => self.emit_call(callee.function, passed),
        }
        let outputs = self.collect_outputs(callee.signature, arguments);
        let result = self.collect_result(callee.signature.result);
        for (index, value) in outputs {
            let (place, at) = arguments[index];
            self.assign(place, value, at)?;
        }
        Ok(result)
    }

    fn argument_values(
        &mut self,
        callee: Callee<'a>,
        arguments: &[(Place<'a>, TokenId)],
        at: TokenId,
    ) -> Outcome<Vec<Value>> {
        let parameters = callee.signature.parameters;
        let mut values = Vec::with_capacity(arguments.len());
        for (index, &(place, at)) in arguments.iter().enumerate() {
            values.push(match parameters.get(index) {
                Some(parameter) => self.argument_value(parameter, place, at)?,
                None => self.decayed(place, at).and_then(|place| self.load(place, at))?,
            });
        }
        let missing = parameters.get(arguments.len()..).unwrap_or_default();
        let defaulted = missing.iter().rposition(|parameter| parameter.default.is_some()).map_or(0, |last| last + 1);
        for parameter in &missing[..defaulted] {
            values.push(self.default_argument(parameter).and_then(|place| self.load(place, at))?);
        }
        let warning = match missing.iter().any(|parameter| !parameter.optional && parameter.default.is_none()) {
            true => Warning::TooFewArguments,
            false if arguments.len() > parameters.len() && !callee.signature.variadic => Warning::TooManyArguments,
            false => return Ok(values),
        };
        let mut message =
            Message::new(at, format!("expected {} arguments, found {}", parameters.len(), arguments.len()));
        if let Some(symbol) = callee.symbol {
            message = message.note(self.scopes[symbol].ident.at, "declared here");
        }
        self.session.warn(warning, message);
        Ok(values)
    }

    fn argument_value(&mut self, parameter: &Parameter, place: Place<'a>, at: TokenId) -> Outcome<Value> {
        if parameter.copied_back && place.access == Access::ReadOnly {
            return Err(self.error(at, "an `__out` argument must be something that can be assigned to"));
        }
        match parameter.ty {
            _ if parameter.unread => Ok(Value::literal(parameter.ty, 0)),
            TypeId::VARIANT if matches!(self.types.words(place.ty), 1 | 3) && place.ty != TypeId::VOID => {
                self.load(place, at)
            }
            ty => self.load_as(place, ty, at),
        }
    }

    /// The parts of a value that each fill one argument slot.
    pub(super) fn argument_pieces(&self, value: Value) -> impl Iterator<Item = Value> + use<> {
        let words = self.types.words(value.ty);
        (0..words).step_by(3).map(move |offset| match words - offset {
            _ if words <= 3 => value,
            1 => value.part(offset, TypeId::INT),
            2 => value.part(offset, TypeId::WIDE),
            _ => value.part(offset, TypeId::VECTOR),
        })
    }

    /// Copies a value into the argument slots from `first` on, and returns the next free one.
    pub(super) fn pass(&mut self, value: Value, first: u32) -> u32 {
        self.argument_pieces(value).fold(first, |next, piece| {
            let slot = self.image.argument(next);
            self.copy(piece, slot);
            next + 1
        })
    }

    fn pass_all(&mut self, values: &[Value]) -> u32 {
        values.iter().fold(0, |next, &value| self.pass(value, next))
    }

    /// The reverse of `pass`.
    fn fetch(&mut self, ty: TypeId, first: u32) -> Value {
        let value = self.temp(ty);
        for (index, piece) in (first..).zip(self.argument_pieces(value)) {
            let slot = self.image.argument(index);
            self.copy(Value::at(piece.ty, slot), piece.slot);
        }
        value
    }

    fn emit_call(&mut self, function: Value, slots: u32) {
        self.perform(Op::call(slots as usize).unwrap_or(Op::Call8), function, Value::VOID, Value::VOID);
    }

    pub(super) fn pass_and_call(&mut self, function: Value, values: &[Value]) {
        let slots = self.pass_all(values);
        self.emit_call(function, slots);
    }

    pub(super) fn call_on(&mut self, object: Value, function: Value, slots: u32, at: TokenId) -> Outcome {
        let this = self.global_value(Name::SELF, TypeId::ENTITY, at)?;
        let outer = (object.slot != this.slot).then(|| self.snapshot(this));
        outer.inspect(|_| self.copy(object, this.slot));
        self.emit_call(function, slots);
        outer.inspect(|&outer| self.copy(outer, this.slot));
        Ok(())
    }

    fn collect_outputs(&mut self, signature: Signature<'a>, arguments: &[(Place<'a>, TokenId)]) -> Vec<(usize, Value)> {
        let (mut outputs, mut next) = (Vec::new(), 0);
        for (index, parameter) in signature.parameters.iter().enumerate().take(arguments.len()) {
            if parameter.copied_back {
                outputs.push((index, self.fetch(parameter.ty, next)));
            }
            next += self.types.words(parameter.ty).div_ceil(3);
        }
        outputs
    }

    pub(super) fn collect_result(&mut self, ty: TypeId) -> Value {
        match ty {
            TypeId::VOID => Value::at(ty, Slot::RETURN),
            _ if self.types.words(ty) > 3 => self.fetch(ty, limits::ARGUMENTS),
            _ => self.snapshot(Value::at(ty, Slot::RETURN)),
        }
    }

    /// Whether the source has a function of this name, other than the one being lowered.
    pub(super) fn stands_in(&self, name: Name) -> bool {
        let declared = self.scopes.global(name, &self.settings);
        self.context.name != Some(name) && declared.is_some_and(|it| self.types.signature(self.scopes[it].ty).is_some())
    }

    /// Calls the engine function that stands in for an instruction, and declares it if the source does not.
    pub(super) fn call_support(
        &mut self,
        name: Name,
        number: i32,
        result: TypeId,
        values: &[Value],
        at: TokenId,
    ) -> Outcome<Value> {
        let declared = self.scopes.global(name, &self.settings);
        let function = match declared.filter(|&symbol| self.types.signature(self.scopes[symbol].ty).is_some()) {
            Some(symbol) => self.use_symbol(symbol, at).and_then(|place| self.load(place, at))?,
            None => self.support_builtin(Ident { name, at }, number, result, values),
        };
        self.pass_and_call(function, values);
        Ok(self.collect_result(result))
    }

    fn support_builtin(&mut self, ident: Ident, number: i32, result: TypeId, values: &[Value]) -> Value {
        if let Some(&function) = self.support.get(&ident.name) {
            return function;
        }
        // The original builtins are in every engine.
        if !(1..=78).contains(&number) {
            self.warn(
                Warning::Emulated,
                ident.at,
                format!("this needs the engine to have `{}`", self.text(ident.name)),
            );
        }
        let parameters: Vec<_> = values.iter().map(|value| value.ty).collect();
        let ty = self.types.plain_function(self.arena, result, &parameters);
        let function = self.new_builtin(ident.name, ty, number, ident.at);
        self.support.insert(ident.name, function);
        function
    }
}
