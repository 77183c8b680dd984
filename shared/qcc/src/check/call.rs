//! Calls: arguments, defaults, `__out` parameters, results, and `self` around a member function.

use temblor_progs::MAX_PARMS;

use super::Checker;
use crate::ast::{Expr, ExprKind};
use crate::code::Value;
use crate::limits;
use crate::messages::{Message, Outcome};
use crate::place::{Access, Place};
use crate::settings::Warning;
use crate::symbols::SymbolFlags;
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

impl<'a> Checker<'_, 'a> {
    pub fn call(&mut self, callee: &'a Expr<'a>, written: &'a [Expr<'a>], at: TokenId) -> Outcome<Place<'a>> {
        if written.len() > limits::MAX_ARGUMENTS as usize {
            return Err(self.session.error(at, format!("a call has room for {} arguments", limits::MAX_ARGUMENTS)));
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
            ExprKind::IndirectField(object, member @ Expr { kind: ExprKind::Scoped(Some(_), _), .. }) => {
                let entity = self.value_as(object, TypeId::ENTITY)?;
                Ok((self.place(member)?, Some(entity)))
            }
            _ => Ok((self.place(callee)?, None)),
        }
    }

    pub fn callee(&mut self, place: Place<'a>, object: Option<Value>, at: TokenId) -> Outcome<Callee<'a>> {
        let Some(signature) = self.types.signature(place.ty) else {
            return Err(self.session.error(
                at,
                format!("expected a function, found `{}`", self.types.describe(place.ty, &self.session.names)),
            ));
        };
        let symbol = if let Access::Constant(symbol) = place.access { Some(symbol) } else { None };
        Ok(Callee { function: self.load(place, at)?, signature, symbol, object })
    }

    /// A default means the same wherever the call is.
    fn default_argument(&mut self, parameter: &Parameter<'a>) -> Outcome<Place<'a>> {
        let Some(default) = parameter.default else { return Ok(Value::literal(parameter.ty, 0).into()) };
        if self.default_depth >= limits::MAX_DEFAULT_DEPTH {
            return Err(self.session.error(default.at, "this default depends on itself"));
        }
        self.default_depth += 1;
        let locals = self.scopes.hide_locals();
        let value = self.value_as(default, parameter.ty);
        self.scopes.restore_locals(locals);
        self.default_depth -= 1;
        value.map(Place::from)
    }

    pub fn invoke(&mut self, callee: Callee<'a>, arguments: &[(Place<'a>, TokenId)], at: TokenId) -> Outcome<Value> {
        let mut values = self.argument_values(callee, arguments, at)?;
        let is_builtin = callee.symbol.is_some_and(|symbol| self.symbols[symbol].is(SymbolFlags::BUILTIN));
        let slots = values.iter().map(|value| self.types.words(value.ty).div_ceil(3)).fold(0, u32::saturating_add);
        if slots > limits::MAX_ARGUMENTS {
            return Err(self
                .session
                .error(at, format!("a call has room for {} three-word arguments", limits::MAX_ARGUMENTS)));
        }
        if is_builtin && slots as usize > MAX_PARMS {
            self.session.warn_at(
                Warning::TooManyArguments,
                at,
                format!("a builtin receives only {MAX_PARMS} arguments"),
            );
            values.truncate(MAX_PARMS);
        }
        if callee.signature.variadic && !is_builtin {
            let count = self.operators().argument_count();
            self.builder().copy(Value::float(slots as f32), count.slot);
        }
        let passed = self.builder().pass_all(&values);
        match callee.object {
            Some(object) => self.operators().call_on(object, callee.function, passed, at)?,
            None => self.builder().emit_call(callee.function, passed),
        }
        let outputs = self.builder().collect_outputs(callee.signature, arguments);
        let result = self.builder().collect_result(callee.signature.result);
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
                None => self.memory().decayed(place, at).and_then(|place| self.load(place, at))?,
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
            message = message.note(self.symbols[symbol].ident.at, "declared here");
        }
        self.session.warn(warning, message);
        Ok(values)
    }

    fn argument_value(&mut self, parameter: &Parameter, place: Place<'a>, at: TokenId) -> Outcome<Value> {
        if parameter.copied_back && place.access == Access::ReadOnly {
            return Err(self.session.error(at, "an `__out` argument must be something that can be assigned to"));
        }
        match parameter.ty {
            _ if parameter.unread => Ok(Value::literal(parameter.ty, 0)),
            TypeId::VARIANT if matches!(self.types.words(place.ty), 1 | 3) && place.ty != TypeId::VOID => {
                self.load(place, at)
            }
            ty => self.load_as(place, ty, at),
        }
    }
}
