//! Global variables, constants and entity fields.
//!
//! Quirks kept from id's compiler: a global with an initialiser is a constant unless it is `var`, and anything may be
//! declared again with the same type.

use super::Compiler;
use crate::ast::{Declaration, Declarator, Ident, Initialiser, Modifiers};
use crate::code::Slot;
use crate::limits;
use crate::names::Name;
use crate::scope::{Symbol, Traits};
use crate::session::{Message, Outcome, Reported};
use crate::settings::{Flags, Warning};
use crate::token::TokenId;
use crate::types::{SymbolId, Type, TypeId};

/// A symbol and the value that it is to get.
#[derive(Clone, Copy)]
pub struct Pending<'a> {
    pub symbol: SymbolId,
    /// The type at this declaration, which has its own parameter names.
    pub ty: TypeId,
    pub modifiers: Modifiers,
    pub initialiser: &'a Initialiser<'a>,
    pub class: Option<u32>,
}

impl<'a> Compiler<'a> {
    pub(super) fn global_declaration(&mut self, declaration: &'a Declaration<'a>) -> Outcome {
        let base = self.resolve(declaration.base)?;
        if declaration.declarators.is_empty() {
            return self.anonymous_fields(base, declaration.base.at);
        }
        for declarator in declaration.declarators {
            self.global_declarator(declaration, base, declarator).ok();
        }
        Ok(())
    }

    fn global_declarator(&mut self, declaration: &Declaration, base: TypeId, declarator: &Declarator<'a>) -> Outcome {
        let (ident, modifiers) = (declarator.ident, declaration.modifiers);
        let ty = self.shaped(base, declarator.shape, declarator.initialiser, ident.at)?;
        if modifiers.contains(Modifiers::TYPEDEF) {
            return self.name_type(ident, ty);
        }
        if let Some(owner) = declarator.owner {
            return self.out_of_line(owner, declarator, ty, modifiers);
        }
        if self.repeats_component(ident.name, ty) && declarator.initialiser.is_none() {
            return Ok(());
        }
        if self.yields_to_earlier(declarator, ty, modifiers) {
            return Ok(());
        }
        let is_field = self.types.field_value(ty).is_some() && !modifiers.contains(Modifiers::VAR);
        let traits = self.global_traits(declarator, ty, modifiers, is_field);
        let is_static = modifiers.contains(Modifiers::STATIC)
            || (self.has(Flags::DEFAULT_STATIC) && !modifiers.contains(Modifiers::NON_STATIC));
        let symbol = self.declare_global(ident, ty, traits, is_static)?;
        self.scopes[symbol].advice = declaration.advice.or(self.scopes[symbol].advice);
        match declarator.initialiser {
            _ if traits.contains(Traits::STRIPPED) => Ok(()),
            Some(initialiser) => {
                self.scopes[symbol].traits.set(Traits::ENTITY_FIELD, is_field);
                self.define(symbol, ty, modifiers, initialiser, None)
            }
            None if is_field && self.scopes[symbol].defined.is_none() => self.allocate_field(symbol),
            None => Ok(()),
        }
    }

    /// Mods read several engines' headers, which disagree about builtins, and may have their own function in place
    /// of one. The first definition stands, unless `noref` lets the second replace it.
    fn yields_to_earlier(&mut self, declarator: &Declarator<'a>, ty: TypeId, modifiers: Modifiers) -> bool {
        let ident = declarator.ident;
        let known = self.scopes.global(ident.name, &self.settings).map(|known| self.scopes[known]);
        let known = known.filter(|known| self.types.signature(known.ty).is_some() && !known.is(Traits::WEAK));
        let (Some(known), Some(Initialiser::Builtin(number, _))) = (known, declarator.initialiser) else {
            return false;
        };
        let Some(first) = known.defined.filter(|_| !modifiers.contains(Modifiers::STATIC)) else { return false };
        let earlier = self.image.functions.get(self.image.initial(known.slot) as usize).map(|it| -it.first_statement);
        let repeats = known.is(Traits::BUILTIN) && earlier == self.constant_int(number).ok();
        let agrees =
            self.types.signature(known.ty).zip(self.types.signature(ty)).is_some_and(|(a, b)| self.types.agree(&a, &b));
        let is_idle = known.is(Traits::NO_REF) && known.first_use.is_none();
        if !(repeats && agrees) && (is_idle || (agrees && self.is_no_ref(modifiers))) {
            return false;
        }
        if !repeats || !agrees {
            let text = format!("`{}` is already defined, so this builtin is ignored", self.text(ident.name));
            self.session.warn(Warning::Compatibility, Message::new(ident.at, text).note(first, "defined here"));
        }
        true
    }

    /// `.union { ... };` makes a field of each member, so that those which overlap share their words.
    fn anonymous_fields(&mut self, ty: TypeId, at: TokenId) -> Outcome {
        let Type::Field(value) = self.types.get(ty) else { return Ok(()) };
        let Type::Struct(index) = self.types.get(value) else { return Ok(()) };
        let (start, words) = (self.image.field_words, self.storage_words(value, at)?);
        if start + words > limits::WORDS {
            return Err(self.error(at, format!("an entity has more than {} words", limits::WORDS)));
        }
        for member in self.types.structs[index as usize].members.clone() {
            let ty = self.types.intern(Type::Field(member.ty));
            let field = self.declare_global(member.ident, ty, Traits::CONSTANT, false)?;
            if self.scopes[field].defined.is_none() {
                self.image.field_words = start + member.offset;
                self.allocate_field(field)?;
            }
        }
        self.image.field_words = start + words;
        Ok(())
    }

    pub fn is_no_ref(&self, modifiers: Modifiers) -> bool {
        modifiers.contains(Modifiers::NO_REF) || self.has(Flags::NO_REF)
    }

    fn global_traits(&self, declarator: &Declarator, ty: TypeId, modifiers: Modifiers, is_field: bool) -> Traits {
        // The engine keeps these equal to a cvar.
        let is_autocvar = self.session.names.bytes(declarator.ident.name).starts_with(b"autocvar_");
        let has_value = declarator.initialiser.is_some() && !self.has(Flags::ASSUME_VAR);
        let implied =
            (has_value || is_field || self.types.signature(ty).is_some()) && !modifiers.contains(Modifiers::VAR);
        let is_constant = (implied || modifiers.contains(Modifiers::CONST)) && !is_autocvar;
        let unsaved = is_constant || is_autocvar || modifiers.contains(Modifiers::NO_SAVE) || self.has(Flags::NO_SAVE);
        let mut traits = Traits::empty();
        traits.set(Traits::CONSTANT, is_constant);
        traits.set(Traits::SAVED, !unsaved);
        // A stripped function is left out altogether, but a stripped variable only loses its name.
        let stripped =
            if is_constant && self.types.signature(ty).is_some() { Traits::STRIPPED } else { Traits::UNNAMED };
        traits.set(stripped, modifiers.contains(Modifiers::STRIP));
        traits.set(Traits::NO_REF, self.is_no_ref(modifiers));
        traits.set(Traits::EXTERN, modifiers.contains(Modifiers::EXTERN));
        traits.set(Traits::DEPRECATED, modifiers.contains(Modifiers::DEPRECATED));
        traits.set(Traits::WEAK, modifiers.contains(Modifiers::WEAK) && declarator.initialiser.is_none());
        traits
    }

    /// Whether `name` is already `v_x` of some vector `v`.
    fn repeats_component(&self, name: Name, ty: TypeId) -> bool {
        let vector = self.session.names.component(name).and_then(|(base, _)| self.scopes.global(base, &self.settings));
        vector.is_some_and(|vector| match (self.types.get(self.scopes[vector].ty), self.types.get(ty)) {
            (Type::Vector, Type::Float) => true,
            (vector, component) => (vector, component) == (Type::Field(TypeId::VECTOR), Type::Field(TypeId::FLOAT)),
        })
    }

    /// A global that no name leads to yet.
    pub fn new_global(&mut self, ident: Ident, ty: TypeId, traits: Traits) -> Outcome<SymbolId> {
        let words = self.storage_words(ty, ident.at)?;
        if self.image.globals.len() as u32 + words > limits::WORDS {
            return Err(self.error(ident.at, format!("there are more than {} words of globals", limits::WORDS)));
        }
        let slot = if traits.contains(Traits::STRIPPED) { Slot::None } else { self.image.global(words) };
        Ok(self.scopes.add(Symbol::new(ident, ty, slot, traits)))
    }

    pub fn declare_global(&mut self, ident: Ident, ty: TypeId, traits: Traits, is_static: bool) -> Outcome<SymbolId> {
        let mut known = self.scopes.global(ident.name, &self.settings);
        // Under `#pragma defaultstatic`, a body still belongs to the prototype that all files see.
        if is_static && !known.is_some_and(|known| self.awaits_body(known) && self.has(Flags::DEFAULT_STATIC)) {
            known = self
                .scopes
                .file_static(ident.name, self.settings.file)
                .filter(|&own| self.session.settings(self.scopes[own].ident.at).file == self.settings.file);
        }
        if let Some(known) = known.filter(|&known| !self.gives_way(known, ident, ty)) {
            if traits.contains(Traits::STRIPPED) && self.scopes[known].defined.is_none() {
                self.scopes[known].traits |= Traits::STRIPPED;
            }
            self.check_redeclaration(known, ident, ty)?;
            let symbol = &mut self.scopes[known];
            if !traits.contains(Traits::CONSTANT) && symbol.defined.is_none() {
                symbol.traits -= Traits::CONSTANT;
            }
            return Ok(known);
        }
        let symbol = self.new_global(ident, ty, traits)?;
        match is_static {
            true => self.scopes.bind_static(ident.name, symbol, &self.settings),
            false => self.scopes.bind_global(ident.name, symbol),
        }
        Ok(symbol)
    }

    /// An unused `noref` declaration, as in an engine's header, leaves its name free for another type.
    fn gives_way(&mut self, known: SymbolId, ident: Ident, ty: TypeId) -> bool {
        let first = self.scopes[known];
        let is_idle = first.is(Traits::NO_REF) && first.first_use.is_none();
        let signatures = self.types.signature(first.ty).zip(self.types.signature(ty));
        if !is_idle || self.interchangeable(first.ty, ty) || signatures.is_some_and(|(a, b)| self.types.agree(&a, &b)) {
            return first.is(Traits::STRIPPED);
        }
        let text = format!("this replaces the `{}` of the same name", self.describe(first.ty));
        self.session.warn(Warning::Compatibility, Message::new(ident.at, text).note(first.ident.at, "declared here"));
        self.scopes[known].traits |= Traits::UNNAMED;
        true
    }

    fn awaits_body(&self, symbol: SymbolId) -> bool {
        self.scopes[symbol].defined.is_none() && self.types.signature(self.scopes[symbol].ty).is_some()
    }

    pub fn check_redeclaration(&mut self, known: SymbolId, ident: Ident, ty: TypeId) -> Outcome {
        let Symbol { ident: first, ty: first_type, .. } = self.scopes[known];
        let signatures = self.types.signature(first_type).zip(self.types.signature(ty));
        if self.types.same(first_type, ty) {
            let has_defaults =
                |(_, new): (_, crate::types::Signature)| new.parameters.iter().any(|it| it.default.is_some());
            self.scopes[known].ty = if signatures.is_some_and(has_defaults) { ty } else { first_type };
            return Ok(());
        }
        let (name, new, old) = (self.text(ident.name), self.describe(ty), self.describe(first_type));
        let text = format!("`{name}` is declared as `{new}`, but it is already `{old}`");
        let message = Message::new(ident.at, text).note(first.at, "first declared here");
        match signatures {
            Some((a, b)) if self.types.agree(&a, &b) => self.session.warn(Warning::OptionalMismatch, message),
            _ if self.interchangeable(first_type, ty) => self.session.warn(Warning::RedeclaredType, message),
            _ => return Err(self.session.report(message)),
        }
        Ok(())
    }

    /// Types that differ only in the class or accessor put on some part.
    pub(super) fn interchangeable(&self, a: TypeId, b: TypeId) -> bool {
        match (self.types.machine(a), self.types.machine(b), self.types.signature(a).zip(self.types.signature(b))) {
            (_, _, Some((a, b))) => {
                a.parameters.len() == b.parameters.len()
                    && self.interchangeable(a.result, b.result)
                    && a.parameters.iter().zip(b.parameters).all(|(a, b)| self.interchangeable(a.ty, b.ty))
            }
            (Type::Field(a), Type::Field(b), _) => self.interchangeable(a, b),
            (Type::Array(..) | Type::Pointer(_), ..) => self.types.same(a, b),
            (a, b, _) => a == b,
        }
    }

    pub fn defined_twice(&mut self, ident: Ident, first: TokenId) -> Reported {
        let text = format!("`{}` is defined twice", self.text(ident.name));
        self.session.report(Message::new(ident.at, text).note(first, "first defined here"))
    }

    pub(super) fn allocate_field(&mut self, field: SymbolId) -> Outcome {
        let symbol = &mut self.scopes[field];
        symbol.traits |= Traits::ENTITY_FIELD;
        symbol.defined = Some(symbol.ident.at);
        let (start, words) = (self.image.field_words, self.types.words(symbol.ty));
        (0..words).for_each(|word| self.image.set_initial(symbol.slot.plus(word), start + word));
        self.image.field_words += words;
        Ok(())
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
        let may_wait =
            self.has(Flags::AUTOPROTO) && matches!(initialiser, Initialiser::Expr(_) | Initialiser::List(..));
        let checkpoint = self.session.checkpoint();
        self.context.guessing = may_wait && self.scopes.depth == 0;
        let outcome = self.define_now(pending);
        if std::mem::take(&mut self.context.guessing) && outcome.is_err() {
            self.session.rewind(checkpoint);
            self.postponed.push(pending);
            return Ok(());
        }
        outcome
    }

    pub(super) fn define_now(&mut self, pending: Pending<'a>) -> Outcome {
        let Pending { symbol, modifiers, initialiser, .. } = pending;
        let known = self.scopes[symbol];
        let extends = modifiers.intersects(Modifiers::WRAP | Modifiers::ACCUMULATE) || self.accumulates(symbol);
        // Where either is `noref`, as all of an engine's header is, the later value silently wins.
        let is_no_ref = known.is(Traits::NO_REF) || self.is_no_ref(modifiers);
        let overrides = is_no_ref && (known.is(Traits::BUILTIN) || !matches!(initialiser, Initialiser::Body(_)));
        match known.defined {
            Some(_) if modifiers.contains(Modifiers::WEAK) && !extends => return Ok(()),
            Some(first) if !extends && !known.is(Traits::WEAK) && !overrides => {
                return self.check_repetition(pending, first);
            }
            _ => {}
        }
        match initialiser {
            Initialiser::Body(body) => self.define_function(pending, body)?,
            _ => self.initialise_global(symbol, initialiser)?,
        }
        self.scopes[symbol].traits.set(Traits::WEAK, modifiers.contains(Modifiers::WEAK));
        Ok(())
    }

    /// Headers often repeat a constant, which is harmless while the value is the same.
    fn check_repetition(&mut self, pending: Pending<'a>, first: TokenId) -> Outcome {
        let known = self.scopes[pending.symbol];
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
            Err(self.defined_twice(Ident { at: pending.initialiser.at(), ..known.ident }, first))
        }
    }
}
