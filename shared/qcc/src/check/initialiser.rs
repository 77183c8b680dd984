//! Initialisers: constant expressions, function bodies, and the lists that fill arrays and structs.

use super::Checker;
use crate::ast::{Expr, Ident, Initialiser, Modifiers};
use crate::code::{Slot, Value};
use crate::declare::Pending;
use crate::job::{BodyPart, Definition, Job};
use crate::messages::Outcome;
use crate::names::Name;
use crate::place::{Access, Place};
use crate::settings::Flags;
use crate::symbols::SymbolFlags;
use crate::token::TokenId;
use crate::types::{SymbolId, Type, TypeId};

impl<'a> Checker<'_, 'a> {
    /// Evaluates a constant, or a constant global such as a function, whose value may not be known until the end.
    fn initial_value(&mut self, expr: &'a Expr<'a>, ty: TypeId) -> Outcome<Value> {
        let length = self.code.instructions.len();
        let outer = std::mem::replace(&mut self.is_constant, true);
        let outcome = self.place(expr).and_then(|place| Ok((place.access, self.load_as(place, ty, expr.at)?)));
        self.is_constant = outer;
        let ran_code = self.code.instructions.drain(length..).len() > 0;
        let (access, value) = outcome?;
        let is_constant_global = access != Access::Writable && matches!(value.slot, Slot::Global(_));
        if ran_code || !(value.constant.is_some() || is_constant_global) {
            return Err(self.session.error(expr.at, "this value must be a constant"));
        }
        Ok(value)
    }

    pub fn constant(&mut self, expr: &'a Expr<'a>, ty: TypeId) -> Outcome<Value> {
        match self.initial_value(expr, ty)? {
            value if value.constant.is_some() => Ok(Value { slot: Slot::None, ..value }),
            _ => Err(self.session.error(expr.at, "this value must be a constant")),
        }
    }

    pub fn constant_int(&mut self, expr: &'a Expr<'a>) -> Outcome<i32> {
        Ok(self.constant(expr, TypeId::INT)?.constant.unwrap_or_default()[0] as i32)
    }

    pub fn define(
        &mut self,
        symbol: SymbolId,
        ty: TypeId,
        modifiers: Modifiers,
        initialiser: &'a Initialiser<'a>,
        class: Option<u32>,
    ) -> Outcome {
        let pending = Pending { symbol, ty, modifiers, initialiser, class };
        let may_wait = self.flags.contains(Flags::AUTOPROTO)
            && matches!(initialiser, Initialiser::Expr(_) | Initialiser::List(..));
        let checkpoint = self.session.messages.checkpoint();
        self.scopes.enclosing.is_speculative = may_wait && self.scopes.depth == 0;
        let outcome = self.define_now(pending);
        if std::mem::take(&mut self.scopes.enclosing.is_speculative) && outcome.is_err() {
            self.session.messages.rewind(checkpoint);
            self.postponed.push(pending);
            return Ok(());
        }
        outcome
    }

    pub fn define_now(&mut self, pending: Pending<'a>) -> Outcome {
        let Pending { symbol, modifiers, initialiser, .. } = pending;
        let known = self.symbols[symbol];
        let extends =
            modifiers.intersects(Modifiers::WRAP | Modifiers::ACCUMULATE) || self.declarer().accumulates(symbol);
        // Where either is `noref`, as all of an engine's header is, the later value silently wins.
        let is_no_ref = known.is(SymbolFlags::NO_REF) || self.declarer().is_no_ref(modifiers);
        let overrides = is_no_ref && (known.is(SymbolFlags::BUILTIN) || !matches!(initialiser, Initialiser::Body(_)));
        match known.defined {
            Some(_) if modifiers.contains(Modifiers::WEAK) && !extends => return Ok(()),
            Some(first) if !extends && !known.is(SymbolFlags::WEAK) && !overrides => {
                return self.check_repetition(pending, first);
            }
            _ => {}
        }
        match initialiser {
            Initialiser::Body(body) => self.declarer().define_function(pending, body)?,
            _ => self.initialise_global(symbol, initialiser)?,
        }
        self.symbols[symbol].traits.set(SymbolFlags::WEAK, modifiers.contains(Modifiers::WEAK));
        Ok(())
    }

    /// Headers often repeat a constant, which is harmless while the value is the same.
    fn check_repetition(&mut self, pending: Pending<'a>, first: TokenId) -> Outcome {
        let known = self.symbols[pending.symbol];
        let repeats = match pending.initialiser {
            Initialiser::Expr(expr) => {
                let value = self.initial_value(expr, known.ty)?;
                let word = |index: u32| {
                    value.constant.map_or(self.image.initial(value.slot.plus(index)), |it| it[index as usize])
                };
                (0..self.types.words(known.ty).min(3))
                    .all(|index| word(index) == self.image.initial(known.slot.plus(index)))
            }
            _ => false,
        };
        if repeats {
            Ok(())
        } else {
            Err(self.session.defined_twice(Ident { at: pending.initialiser.at(), ..known.ident }, first))
        }
    }

    pub fn initialise_global(&mut self, symbol: SymbolId, initialiser: &'a Initialiser<'a>) -> Outcome {
        let known = self.symbols[symbol];
        let mut constant = None;
        let leaves = self.resolver().flatten(initialiser, known.ty)?;
        for leaf in &leaves {
            let value = match leaf.initialiser {
                Initialiser::Expr(expr) => self.initial_value(expr, leaf.ty)?,
                _ => self.function_value(leaf.initialiser, leaf.ty, known.ident.name)?,
            };
            self.declarer().set_initial_value(known.slot.plus(leaf.offset), value);
            self.declarer().share_translation(known.slot.plus(leaf.offset), value);
            constant = if leaves.len() == 1 && leaf.ty == known.ty { value.constant } else { None };
        }
        let folds = matches!(self.types.machine(known.ty), Type::Float | Type::Vector | Type::String | Type::Int);
        let symbol = &mut self.symbols[symbol];
        symbol.constant = if folds && known.is(SymbolFlags::CONSTANT) { constant } else { None };
        symbol.defined = Some(initialiser.at());
        symbol.traits.set(
            SymbolFlags::BUILTIN,
            matches!(initialiser, Initialiser::Builtin(..)) && known.is(SymbolFlags::CONSTANT),
        );
        Ok(())
    }

    /// Stores an initialiser as the program runs; what a list leaves out becomes zero. Returns the value, if it is one.
    pub fn initialise(&mut self, place: Place<'a>, initialiser: &'a Initialiser<'a>, name: Name) -> Outcome<Value> {
        let at = initialiser.at();
        let value = match initialiser {
            Initialiser::Expr(expr) => self.value_as(expr, place.ty)?,
            Initialiser::Body(_) | Initialiser::Builtin(..) => self.function_value(initialiser, place.ty, name)?,
            Initialiser::List(..) => {
                let leaves = self.resolver().flatten(initialiser, place.ty)?;
                let filled = leaves
                    .iter()
                    .try_fold(0, |end, leaf| (leaf.offset == end).then(|| end + self.types.words(leaf.ty)));
                if filled != Some(self.types.words(place.ty)) {
                    self.store(place, Value::literal(place.ty, 0), at)?;
                }
                for leaf in leaves {
                    let part = self.part(place, leaf.offset, leaf.ty, at)?;
                    self.initialise(part, leaf.initialiser, name)?;
                }
                return Ok(Value::VOID);
            }
        };
        self.store(place, value, at)?;
        Ok(value)
    }

    /// Returns a builtin or an anonymous function, as a constant.
    pub fn function_value(&mut self, initialiser: &'a Initialiser<'a>, ty: TypeId, name: Name) -> Outcome<Value> {
        let at = initialiser.at();
        match (initialiser, self.types.signature(ty)) {
            (&Initialiser::Builtin(ref number, engine_name), Some(_)) => {
                let number = self.constant_int(number)?;
                if number < 0 {
                    return Err(self.session.error(at, "a builtin's number cannot be negative"));
                }
                Ok(self.image.new_builtin(self.session, &self.types, engine_name.unwrap_or(name), ty, number, at))
            }
            (&Initialiser::Body(body), Some(signature)) => {
                if let Some(&function) = self.anonymous.get(&at) {
                    return Ok(Value::literal(ty, function));
                }
                let function = self.image.new_function(self.session, &self.types, name, ty, at);
                let first = BodyPart { body, signature, prior: None };
                self.anonymous.insert(at, function);
                let ident = Ident { name, at };
                let class = self.scopes.enclosing.class;
                self.jobs.push_back(Job::Body(Definition { function, ident, ty, class, first, more: None }));
                Ok(Value::literal(ty, function))
            }
            _ => Err(self.session.error(
                at,
                format!("a function cannot be the value of `{}`", self.types.describe(ty, &self.session.names)),
            )),
        }
    }
}
