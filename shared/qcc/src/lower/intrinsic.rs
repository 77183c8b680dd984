//! What looks like a call but is the compiler's own work.

use temblor_progs::Op;

use super::place::Place;
use crate::ast::{Expr, ExprKind, Ident};
use crate::check::Compiler;
use crate::code::Value;
use crate::names::Name;
use crate::scope::Traits;
use crate::session::Outcome;
use crate::token::{Kind, TokenId};
use crate::types::{Type, TypeId};

impl<'a> Compiler<'a> {
    /// Gives `None` for an ordinary call. The source's own function of the same name wins.
    pub(super) fn intrinsic(
        &mut self,
        name: Name,
        arguments: &'a [Expr<'a>],
        at: TokenId,
    ) -> Outcome<Option<Place<'a>>> {
        let value = match (name, arguments) {
            (Name::SPAWN, [class, members @ ..]) if self.class_named(class).is_some() => {
                self.spawn(class, members, at)?
            }
            (Name::VA_ARG, [index, Expr { kind: ExprKind::Type(ty), .. }]) => {
                return self.resolve(ty).and_then(|ty| self.variable_argument(index, ty, at)).map(Some);
            }
            (Name::RANDOM, [] | [_] | [_, _]) if self.is_engines(name) => self.random(arguments, TypeId::FLOAT, at)?,
            (Name::RANDOMV, [] | [_] | [_, _]) if !self.is_declared(name) => {
                self.random(arguments, TypeId::VECTOR, at)?
            }
            (Name::TRANSLATE, [text]) if !self.is_declared(name) => self.translated(text)?,
            (Name::USED_MODEL | Name::USED_SOUND, [path]) if !self.is_declared(name) => {
                self.value_as(path, TypeId::STRING)?
            }
            (Name::ALLOCA, [bytes]) if !self.is_declared(name) => self.alloca(bytes)?,
            (Name::AUTOCVAR, [cvar, rest @ ..]) if !self.is_declared(name) => {
                return self.autocvar(cvar, rest.first()).map(Some);
            }
            (Name::LENGTH_OF, [array]) if !self.is_declared(name) => {
                return self.place(array).and_then(|array| self.member(array, Name::LENGTH, at)).map(Some);
            }
            _ if self.context.is_constant && self.is_engines(name) => {
                return self.constant_builtin(name, arguments).map(|value| value.map(Place::from));
            }
            _ => return Ok(None),
        };
        Ok(Some(value.into()))
    }

    /// The builtins that may stand in a constant, since their result is the same in every engine.
    fn constant_builtin(&mut self, name: Name, arguments: &'a [Expr<'a>]) -> Outcome<Option<Value>> {
        let one: fn(f32) -> f32 = match (self.session.names.bytes(name), arguments) {
            (b"strlen", [text]) => {
                let offset = self.constant(text, TypeId::STRING)?.constant.unwrap_or_default()[0];
                return Ok(self.image.string_at(offset).map(|text| Value::float(text.len() as f32)));
            }
            (b"pow", [a, b]) => return self.constant_of_two(libm::powf, a, b),
            (b"min", [a, b]) => return self.constant_of_two(f32::min, a, b),
            (b"max", [a, b]) => return self.constant_of_two(f32::max, a, b),
            (b"floor", [_]) => f32::floor,
            (b"ceil", [_]) => f32::ceil,
            (b"fabs", [_]) => f32::abs,
            (b"sqrt", [_]) => f32::sqrt,
            (b"sin", [_]) => libm::sinf,
            (b"cos", [_]) => libm::cosf,
            (b"log", [_]) => libm::logf,
            _ => return Ok(None),
        };
        Ok(Some(Value::float(one(self.constant_float(&arguments[0])?))))
    }

    fn constant_of_two(
        &mut self,
        function: fn(f32, f32) -> f32,
        a: &'a Expr<'a>,
        b: &'a Expr<'a>,
    ) -> Outcome<Option<Value>> {
        Ok(Some(Value::float(function(self.constant_float(a)?, self.constant_float(b)?))))
    }

    fn constant_float(&mut self, expr: &'a Expr<'a>) -> Outcome<f32> {
        Ok(f32::from_bits(self.constant(expr, TypeId::FLOAT)?.constant.unwrap_or_default()[0]))
    }

    fn is_engines(&self, name: Name) -> bool {
        let is_builtin = self.scopes.global(name, &self.settings).is_some_and(|it| self.scopes[it].is(Traits::BUILTIN));
        !self.is_declared(name) || (is_builtin && self.scopes.local(name).is_none())
    }

    /// From 0 to 1, from 0 to one argument, or between two.
    fn random(&mut self, arguments: &'a [Expr<'a>], ty: TypeId, at: TokenId) -> Outcome<Value> {
        let bounds = arguments.iter().map(|bound| self.value_as(bound, ty)).collect::<Outcome<Vec<_>>>()?;
        if ty == TypeId::FLOAT {
            return self.random_float(&bounds, at);
        }
        let mut components = [Value::VOID; 3];
        for axis in (0..3).rev() {
            let bounds: Vec<_> = bounds.iter().map(|bound| bound.part(axis, TypeId::FLOAT)).collect();
            components[axis as usize] = self.random_float(&bounds, at)?;
        }
        Ok(self.vector_of(components))
    }

    fn random_float(&mut self, bounds: &[Value], at: TokenId) -> Outcome<Value> {
        const RANDOM: i32 = 7;
        let fraction = self.call_support(Name::RANDOM, RANDOM, TypeId::FLOAT, &[], at)?;
        let (low, high) = match *bounds {
            [low, high] => (low, high),
            [high] => (Value::float(0.0), high),
            _ => return Ok(fraction),
        };
        let range = self.compute(Op::SubF, high, low, TypeId::FLOAT);
        let scaled = self.compute(Op::MulF, fraction, range, TypeId::FLOAT);
        Ok(self.compute(Op::AddF, scaled, low, TypeId::FLOAT))
    }

    fn variable_argument(&mut self, index: &'a Expr<'a>, ty: TypeId, at: TokenId) -> Outcome<Place<'a>> {
        let Some(array) = self.context.variable_arguments else {
            return Err(self.error(at, "`va_arg` needs a parameter list that ends in `... count`"));
        };
        if !(1..=3).contains(&self.types.words(ty)) {
            return Err(self.error(at, "a variable argument has at most three words"));
        }
        let index = self.value(index)?;
        let element = self.element(Place::variable(array), index, at)?;
        self.part(element, 0, ty, at)
    }

    /// The engine finds these globals by their prefix, and replaces their text.
    fn translated(&mut self, text: &'a Expr<'a>) -> Outcome<Value> {
        let (value, name) = (self.constant(text, TypeId::STRING)?, self.translation_name());
        let symbol = self.new_global(Ident { name, at: text.at }, TypeId::STRING, Traits::empty())?;
        self.set_initial_value(self.scopes[symbol].slot, value);
        Ok(self.scopes[symbol].value())
    }

    fn alloca(&mut self, bytes: &'a Expr<'a>) -> Outcome<Value> {
        let at = bytes.at;
        self.require_fte("`alloca`", at)?;
        let bytes = self.value_as(bytes, TypeId::INT)?;
        let rounded = self.binary(Kind::Plus, bytes, Value::int(3), at)?;
        let words = self.binary(Kind::Slash, rounded, Value::int(4), at)?;
        let pointer = self.types.intern(Type::Pointer(TypeId::VOID));
        Ok(self.compute(Op::Push, words, Value::VOID, pointer))
    }

    /// `autocvar(name, default)` is the global `autocvar_name`, with the default's type.
    fn autocvar(&mut self, cvar: &'a Expr<'a>, default: Option<&'a Expr<'a>>) -> Outcome<Place<'a>> {
        let (ExprKind::Name(name) | ExprKind::String(name)) = cvar.kind else {
            return Err(self.error(cvar.at, "expected the name of a cvar"));
        };
        let ident = Ident { name: self.joined(Name::EMPTY, "autocvar_", name), at: cvar.at };
        let known = self.scopes.global(ident.name, &self.settings);
        let value = match default {
            Some(default) => self.value(default).and_then(|value| self.constant(default, value.ty))?,
            None => known.map_or(Value::float(0.0), |known| self.scopes[known].value()),
        };
        let symbol = self.declare_global(ident, value.ty, Traits::empty(), false)?;
        if self.scopes[symbol].defined.is_none() && value.constant.is_some() {
            self.scopes[symbol].defined = Some(cvar.at);
            self.set_initial_value(self.scopes[symbol].slot, value);
        }
        self.use_symbol(symbol, cvar.at)
    }
}
