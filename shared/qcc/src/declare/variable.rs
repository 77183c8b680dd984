//! Variables, constants and entity fields.
//!
//! Quirks kept from id's compiler: a global with an initialiser is a constant unless it is `var`, and anything may be
//! declared again with the same type.

use super::Declarer;
use crate::ast::{Declarator, Ident, Modifiers};
use crate::code::{Slot, Value};
use crate::limits;
use crate::messages::{Message, Outcome};
use crate::names::Name;
use crate::settings::{Flags, Warning};
use crate::symbols::{Symbol, SymbolFlags};
use crate::token::TokenId;
use crate::types::{SymbolId, Type, TypeId};

impl Declarer<'_, '_> {
    pub fn is_no_ref(&self, modifiers: Modifiers) -> bool {
        modifiers.contains(Modifiers::NO_REF) || self.flags.contains(Flags::NO_REF)
    }

    pub fn global_flags(
        &self,
        declarator: &Declarator,
        ty: TypeId,
        modifiers: Modifiers,
        is_field: bool,
    ) -> SymbolFlags {
        // The engine keeps these equal to a cvar.
        let is_autocvar = self.session.names.bytes(declarator.ident.name).starts_with(b"autocvar_");
        let has_value = declarator.initialiser.is_some() && !self.flags.contains(Flags::ASSUME_VAR);
        let implied =
            (has_value || is_field || self.types.signature(ty).is_some()) && !modifiers.contains(Modifiers::VAR);
        let is_constant = (implied || modifiers.contains(Modifiers::CONST)) && !is_autocvar;
        let unsaved =
            is_constant || is_autocvar || modifiers.contains(Modifiers::NO_SAVE) || self.flags.contains(Flags::NO_SAVE);
        let mut traits = SymbolFlags::empty();
        traits.set(SymbolFlags::CONSTANT, is_constant);
        traits.set(SymbolFlags::SAVED, !unsaved);
        // A stripped function is left out altogether, but a stripped variable only loses its name.
        let stripped = if is_constant && self.types.signature(ty).is_some() {
            SymbolFlags::STRIPPED
        } else {
            SymbolFlags::UNNAMED
        };
        traits.set(stripped, modifiers.contains(Modifiers::STRIP));
        traits.set(SymbolFlags::NO_REF, self.is_no_ref(modifiers));
        traits.set(SymbolFlags::EXTERN, modifiers.contains(Modifiers::EXTERN));
        traits.set(SymbolFlags::DEPRECATED, modifiers.contains(Modifiers::DEPRECATED));
        traits.set(SymbolFlags::WEAK, modifiers.contains(Modifiers::WEAK) && declarator.initialiser.is_none());
        traits
    }

    /// Adds a global without binding its name in any scope.
    pub fn new_global(&mut self, ident: Ident, ty: TypeId, traits: SymbolFlags) -> Outcome<SymbolId> {
        let words = self.resolver().storage_words(ty, ident.at)?;
        if self.image.globals.len() as u32 + words > limits::MAX_WORDS {
            return Err(self
                .session
                .error(ident.at, format!("there are more than {} words of globals", limits::MAX_WORDS)));
        }
        let slot = if traits.contains(SymbolFlags::STRIPPED) { Slot::None } else { self.image.global(words) };
        Ok(self.symbols.add(Symbol::new(ident, ty, slot, traits)))
    }

    pub fn declare_global(
        &mut self,
        ident: Ident,
        ty: TypeId,
        traits: SymbolFlags,
        is_static: bool,
    ) -> Outcome<SymbolId> {
        let mut known = self.scopes.global(ident.name);
        // Under `#pragma defaultstatic`, a body still belongs to the prototype that all files see.
        if is_static
            && !known.is_some_and(|known| self.awaits_body(known) && self.flags.contains(Flags::DEFAULT_STATIC))
        {
            known = self
                .scopes
                .file_static(ident.name, self.scopes.file)
                .filter(|&own| self.session.settings(self.symbols[own].ident.at).file == self.scopes.file);
        }
        if let Some(known) = known.filter(|&known| !self.is_replaced(known, ident, ty)) {
            if traits.contains(SymbolFlags::STRIPPED) && self.symbols[known].defined.is_none() {
                self.symbols[known].traits |= SymbolFlags::STRIPPED;
            }
            self.resolver().check_redeclaration(known, ident, ty)?;
            let symbol = &mut self.symbols[known];
            if !traits.contains(SymbolFlags::CONSTANT) && symbol.defined.is_none() {
                symbol.traits -= SymbolFlags::CONSTANT;
            }
            return Ok(known);
        }
        let symbol = self.new_global(ident, ty, traits)?;
        match is_static {
            true => self.scopes.bind_static(ident.name, symbol),
            false => self.scopes.bind_global(ident.name, symbol),
        }
        Ok(symbol)
    }

    /// An unused `noref` declaration, as in an engine's header, leaves its name free for another type.
    fn is_replaced(&mut self, known: SymbolId, ident: Ident, ty: TypeId) -> bool {
        let first = self.symbols[known];
        let is_unused = first.is(SymbolFlags::NO_REF) && first.first_use.is_none();
        let signatures = self.types.signature(first.ty).zip(self.types.signature(ty));
        if !is_unused
            || self.types.interchangeable(first.ty, ty)
            || signatures.is_some_and(|(a, b)| self.types.agree(&a, &b))
        {
            return first.is(SymbolFlags::STRIPPED);
        }
        let text =
            format!("this replaces the `{}` of the same name", self.types.describe(first.ty, &self.session.names));
        self.session.warn(Warning::Compatibility, Message::new(ident.at, text).note(first.ident.at, "declared here"));
        self.symbols[known].traits |= SymbolFlags::UNNAMED;
        true
    }

    fn awaits_body(&self, symbol: SymbolId) -> bool {
        self.symbols[symbol].defined.is_none() && self.types.signature(self.symbols[symbol].ty).is_some()
    }

    pub fn allocate_field(&mut self, field: SymbolId) -> Outcome {
        let symbol = &mut self.symbols[field];
        symbol.traits |= SymbolFlags::ENTITY_FIELD;
        symbol.defined = Some(symbol.ident.at);
        let start = self.image.field_words;
        let words = self.types.words(symbol.ty);
        for word in 0..words {
            self.image.set_initial(symbol.slot.plus(word), start + word);
        }
        self.image.field_words += words;
        Ok(())
    }

    /// `.union { ... };` makes a field of each member, so that those which overlap share their words.
    pub fn anonymous_fields(&mut self, ty: TypeId, at: TokenId) -> Outcome {
        let Type::Field(value) = self.types.get(ty) else { return Ok(()) };
        let Type::Struct(index) = self.types.get(value) else { return Ok(()) };
        let start = self.image.field_words;
        let words = self.resolver().storage_words(value, at)?;
        if start + words > limits::MAX_WORDS {
            return Err(self.session.error(at, format!("an entity has more than {} words", limits::MAX_WORDS)));
        }
        for member in self.types.structs[index as usize].members.clone() {
            let ty = self.types.intern(Type::Field(member.ty));
            let field = self.declare_global(member.ident, ty, SymbolFlags::CONSTANT, false)?;
            if self.symbols[field].defined.is_none() {
                self.image.field_words = start + member.offset;
                self.allocate_field(field)?;
            }
        }
        self.image.field_words = start + words;
        Ok(())
    }

    pub fn set_initial_value(&mut self, slot: Slot, value: Value) {
        for word in 0..self.types.words(value.ty) {
            let to = slot.plus(word);
            let part = value.part(word, TypeId::FLOAT);
            self.image.set_initial(to, part.constant.map_or(self.image.initial(part.slot), |constant| constant[0]));
            if let (Slot::Global(to), Slot::Global(from), None) = (to, part.slot, part.constant) {
                self.image.copies.insert(to, from);
            }
        }
    }

    /// The engine translates globals by their name, so one that starts as `_("text")` gets such a name too.
    pub fn share_translation(&mut self, slot: Slot, value: Value) {
        let Some(mut translated) = self.symbols.all().last().copied().filter(|last| last.slot == value.slot) else {
            return;
        };
        if self.session.names.bytes(translated.ident.name).starts_with(b"dotranslate_") {
            (translated.ident.name, translated.slot) = (self.translation_name(), slot);
            self.symbols.add(translated);
        }
    }

    pub fn translation_name(&mut self) -> Name {
        self.definitions.translations += 1;
        self.session.names.intern(format!("dotranslate_{}", self.definitions.translations).as_bytes())
    }

    /// Members take no memory: they are only names for literals.
    pub fn enum_member(&mut self, ident: Ident, value: Value, is_named: bool) -> Outcome<SymbolId> {
        let is_local = self.scopes.depth > 0;
        if !is_local && let Some(known) = self.scopes.global(ident.name) {
            if self.symbols[known].constant == value.constant {
                return Ok(known);
            }
            // Named enums may share a member's name; without a prefix it means the latest.
            if !is_named || self.symbols[known].slot != Slot::None {
                return Err(self.session.defined_twice(ident, self.symbols[known].ident.at));
            }
        }
        let symbol = Symbol::new(ident, value.ty, Slot::None, SymbolFlags::CONSTANT | SymbolFlags::NO_REF);
        let symbol = self.symbols.add(Symbol { constant: value.constant, defined: Some(ident.at), ..symbol });
        if is_local {
            self.scopes.bind_local(ident.name, symbol)
        } else {
            self.scopes.bind_global(ident.name, symbol)
        }
        Ok(symbol)
    }

    pub fn declare_local(&mut self, ident: Ident, ty: TypeId, modifiers: Modifiers) -> Outcome<SymbolId> {
        if let Some(known) = self
            .scopes
            .local(ident.name)
            .filter(|known| known.depth >= self.scopes.depth || !self.flags.contains(Flags::SUBSCOPE))
        {
            let first = self.symbols[known.symbol];
            self.resolver().check_redeclaration(known.symbol, ident, ty)?;
            if matches!(first.slot, Slot::Frame(_)) && first.constant.is_none() {
                let text =
                    format!("`{}` is declared again, and is still the same variable", self.session.text(ident.name));
                self.session.warn(
                    Warning::Redeclared,
                    Message::new(ident.at, text).note(first.ident.at, "first declared here"),
                );
                return Ok(known.symbol);
            }
        }
        let slot = match self.resolver().local_component(ident.name).filter(|component| component.ty == ty) {
            Some(component) => component.slot,
            None => self.resolver().storage_words(ty, ident.at).map(|words| self.image.local(words))?,
        };
        let traits = if self.is_no_ref(modifiers) { SymbolFlags::NO_REF } else { SymbolFlags::empty() };
        let symbol = self.symbols.add(Symbol::new(ident, ty, slot, traits));
        self.scopes.bind_local(ident.name, symbol);
        Ok(symbol)
    }

    pub fn bind_parameter(&mut self, ident: Ident, local: Value) {
        let symbol = self.symbols.add(Symbol::new(ident, local.ty, local.slot, SymbolFlags::NO_REF));
        self.scopes.bind_local(ident.name, symbol);
    }
}
