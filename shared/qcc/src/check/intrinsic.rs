//! What looks like a call but is the compiler's own work.

use temblor_progs::Op;

use super::Checker;
use crate::ast::{Expr, ExprKind, Ident};
use crate::code::Value;
use crate::messages::Outcome;
use crate::names::Name;
use crate::place::Place;
use crate::symbols::SymbolFlags;
use crate::token::{Kind, TokenId};
use crate::types::{Type, TypeId};

impl<'a> Checker<'_, 'a> {
    /// Gives `None` for an ordinary call. The source's own function of the same name wins.
    pub fn intrinsic(&mut self, name: Name, arguments: &'a [Expr<'a>], at: TokenId) -> Outcome<Option<Place<'a>>> {
        let value = match (name, arguments) {
            (Name::SPAWN, [class, members @ ..]) if self.resolver().class_named(class).is_some() => {
                self.spawn(class, members, at)?
            }
            (Name::VA_ARG, [index, Expr { kind: ExprKind::Type(ty), .. }]) => {
                return self.resolve(ty).and_then(|ty| self.variable_argument(index, ty, at)).map(Some);
            }
            (Name::RANDOM, [] | [_] | [_, _]) if self.resolver().is_engine_builtin(name) => {
                self.random(arguments, TypeId::FLOAT, at)?
            }
            (Name::RANDOMV, [] | [_] | [_, _]) if !self.resolver().is_declared(name) => {
                self.random(arguments, TypeId::VECTOR, at)?
            }
            (Name::TRANSLATE, [text]) if !self.resolver().is_declared(name) => self.translated(text)?,
            (Name::USED_MODEL | Name::USED_SOUND, [path]) if !self.resolver().is_declared(name) => {
                self.value_as(path, TypeId::STRING)?
            }
            (Name::ALLOCA, [bytes]) if !self.resolver().is_declared(name) => self.alloca(bytes)?,
            (Name::AUTOCVAR, [cvar, rest @ ..]) if !self.resolver().is_declared(name) => {
                return self.autocvar(cvar, rest.first()).map(Some);
            }
            (Name::LENGTH_OF, [array]) if !self.resolver().is_declared(name) => {
                return self.place(array).and_then(|array| self.member(array, Name::LENGTH, at)).map(Some);
            }
            _ if self.is_constant && self.resolver().is_engine_builtin(name) => {
                return self.constant_builtin(name, arguments).map(|value| value.map(Place::from));
            }
            _ => return Ok(None),
        };
        Ok(Some(value.into()))
    }

    /// Evaluates the builtins that may stand in a constant, since their result is the same in every engine.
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

    /// Generates a random number from 0 to 1, from 0 to one argument, or between two.
    fn random(&mut self, arguments: &'a [Expr<'a>], ty: TypeId, at: TokenId) -> Outcome<Value> {
        let bounds = arguments.iter().map(|bound| self.value_as(bound, ty)).collect::<Outcome<Vec<_>>>()?;
        if ty == TypeId::FLOAT {
            return self.operators().random_float(&bounds, at);
        }
        let mut components = [Value::VOID; 3];
        for axis in (0..3).rev() {
            let bounds: Vec<_> = bounds.iter().map(|bound| bound.part(axis, TypeId::FLOAT)).collect();
            components[axis as usize] = self.operators().random_float(&bounds, at)?;
        }
        Ok(self.builder().vector_of(components))
    }

    fn variable_argument(&mut self, index: &'a Expr<'a>, ty: TypeId, at: TokenId) -> Outcome<Place<'a>> {
        let Some(array) = self.function.variable_arguments else {
            return Err(self.session.error(at, "`va_arg` needs a parameter list that ends in `... count`"));
        };
        if !(1..=3).contains(&self.types.words(ty)) {
            return Err(self.session.error(at, "a variable argument has at most three words"));
        }
        let index = self.value(index)?;
        let element = self.element(Place::variable(array), index, at)?;
        self.part(element, 0, ty, at)
    }

    /// The engine finds these globals by their prefix, and replaces their text.
    fn translated(&mut self, text: &'a Expr<'a>) -> Outcome<Value> {
        let value = self.constant(text, TypeId::STRING)?;
        let name = self.declarer().translation_name();
        let symbol = self.declarer().new_global(Ident { name, at: text.at }, TypeId::STRING, SymbolFlags::empty())?;
        let slot = self.symbols[symbol].slot;
        self.declarer().set_initial_value(slot, value);
        Ok(self.symbols[symbol].value())
    }

    fn alloca(&mut self, bytes: &'a Expr<'a>) -> Outcome<Value> {
        let at = bytes.at;
        self.operators().require_fte("`alloca`", at)?;
        let bytes = self.value_as(bytes, TypeId::INT)?;
        let rounded = self.operators().binary(Kind::Plus, bytes, Value::int(3), at)?;
        let words = self.operators().binary(Kind::Slash, rounded, Value::int(4), at)?;
        let pointer = self.types.intern(Type::Pointer(TypeId::VOID));
        Ok(self.builder().compute(Op::Push, words, Value::VOID, pointer))
    }

    /// `autocvar(name, default)` is the global `autocvar_name`, with the default's type.
    fn autocvar(&mut self, cvar: &'a Expr<'a>, default: Option<&'a Expr<'a>>) -> Outcome<Place<'a>> {
        let (ExprKind::Name(name) | ExprKind::String(name)) = cvar.kind else {
            return Err(self.session.error(cvar.at, "expected the name of a cvar"));
        };
        let ident = Ident { name: self.session.joined(Name::EMPTY, "autocvar_", name), at: cvar.at };
        let known = self.scopes.global(ident.name);
        let value = match default {
            Some(default) => self.value(default).and_then(|value| self.constant(default, value.ty))?,
            None => known.map_or(Value::float(0.0), |known| self.symbols[known].value()),
        };
        let symbol = self.declarer().declare_global(ident, value.ty, SymbolFlags::empty(), false)?;
        if self.symbols[symbol].defined.is_none() && value.constant.is_some() {
            self.symbols[symbol].defined = Some(cvar.at);
            let slot = self.symbols[symbol].slot;
            self.declarer().set_initial_value(slot, value);
        }
        self.resolver().use_symbol(symbol, cvar.at)
    }

    /// Generates `spawn(class, member: value, ...)`. The members are set before the constructors run.
    fn spawn(&mut self, class: &Expr, members: &'a [Expr<'a>], at: TokenId) -> Outcome<Value> {
        const SPAWN: i32 = 14;
        let known = self
            .resolver()
            .class_named(class)
            .and_then(|class| Some((class, self.types.classes[class as usize].spawn_function?)));
        let Some((class, spawn_function)) = known else {
            return Err(self.session.error(class.at, "this class is not defined yet"));
        };
        let ty = self.types.intern(Type::Class(class));
        let object = self.operators().call_support(Name::SPAWN, SPAWN, ty, &[], at)?;
        for member in members {
            let (name, value) = match member.kind {
                ExprKind::Named(name, value) => (name, value),
                ExprKind::Assign(Kind::Assign, &Expr { kind: ExprKind::Name(name), .. }, value) => (name, value),
                _ => return Err(self.session.error(member.at, "expected `member: value`")),
            };
            let place = self.entity_field(object, name, member.at)?;
            let value = self.value_as(value, place.ty)?;
            self.store(place, value, member.at)?;
        }
        let spawn_function = self.resolver().use_symbol(spawn_function, at).and_then(|place| self.load(place, at))?;
        self.operators().call_on(object, spawn_function, 0, at)?;
        Ok(object)
    }
}
