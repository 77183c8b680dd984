//! What a name means: a local, a member of `this`, a global, or a component such as `origin_x` of any of them.

use super::Resolver;
use crate::code::{Slot, Value};
use crate::messages::{Message, Outcome, Reported};
use crate::names::Name;
use crate::place::{Access, Place, Storage};
use crate::settings::Warning;
use crate::symbols::SymbolFlags;
use crate::token::TokenId;
use crate::types::{SymbolId, Type, TypeId};

/// A symbol, or one axis of it.
#[derive(Clone, Copy)]
pub struct Binding {
    pub symbol: SymbolId,
    pub axis: Option<u32>,
}

impl<'a> Resolver<'_, 'a> {
    /// Looks for `name`, or else for the vector that it is a component of.
    fn binding(&self, name: Name, find: impl Fn(Name) -> Option<SymbolId>) -> Option<Binding> {
        if let Some(symbol) = find(name) {
            return Some(Binding { symbol, axis: None });
        }
        let (vector, axis) = self.session.names.component(name)?;
        let symbol = find(vector)?;
        let is_vector = match self.types.machine(self.symbols[symbol].ty) {
            Type::Field(value) => self.types.machine(value) == Type::Vector,
            other => other == Type::Vector,
        };
        is_vector.then_some(Binding { symbol, axis: Some(axis) })
    }

    pub fn local_binding(&self, name: Name) -> Option<Binding> {
        self.binding(name, |name| self.scopes.local(name).map(|local| local.symbol))
    }

    pub fn global_binding(&self, name: Name) -> Option<Binding> {
        self.binding(name, |name| self.scopes.global(name))
    }

    pub fn member_binding(&self, class: Option<u32>, name: Name) -> Option<Binding> {
        class?;
        self.binding(name, |name| {
            self.types.class_member(class, name).and_then(|member| member.field.or(member.shared))
        })
    }

    pub fn is_declared(&self, name: Name) -> bool {
        self.local_binding(name)
            .or(self.member_binding(self.scopes.enclosing.class, name))
            .or(self.global_binding(name))
            .is_some()
    }

    pub fn is_field(&mut self, binding: Binding) -> bool {
        self.types.field_value(self.symbols[binding.symbol].ty).is_some()
    }

    pub fn is_engine_builtin(&self, name: Name) -> bool {
        let is_builtin = self.scopes.global(name).is_some_and(|it| self.symbols[it].is(SymbolFlags::BUILTIN));
        !self.is_declared(name) || (is_builtin && self.scopes.local(name).is_none())
    }

    /// Says whether the source has a function of this name, other than the one being lowered.
    pub fn has_function(&self, name: Name) -> bool {
        let declared = self.scopes.global(name);
        self.scopes.enclosing.function != Some(name)
            && declared.is_some_and(|it| self.types.signature(self.symbols[it].ty).is_some())
    }

    pub fn local_component(&self, name: Name) -> Option<Value> {
        let (vector, axis) = self.session.names.component(name)?;
        let vector = self.symbols[self.scopes.local(vector)?.symbol];
        (vector.ty == TypeId::VECTOR).then(|| vector.value().part(axis, TypeId::FLOAT))
    }

    /// Says whether `name` is already `v_x` of some vector `v`.
    pub fn repeats_component(&self, name: Name, ty: TypeId) -> bool {
        let vector = self.session.names.component(name).and_then(|(base, _)| self.scopes.global(base));
        vector.is_some_and(|vector| match (self.types.get(self.symbols[vector].ty), self.types.get(ty)) {
            (Type::Vector, Type::Float) => true,
            (vector, component) => (vector, component) == (Type::Field(TypeId::VECTOR), Type::Field(TypeId::FLOAT)),
        })
    }

    pub fn symbol_place(&self, symbol: SymbolId) -> Place<'a> {
        let known = &self.symbols[symbol];
        let access = if known.is(SymbolFlags::CONSTANT) { Access::Constant(symbol) } else { Access::Writable };
        Place { access, ..Place::variable(known.value()) }
    }

    /// Records a use of a symbol, and reports it if the symbol is stripped or deprecated.
    pub fn mark_used(&mut self, symbol: SymbolId, at: TokenId) -> Outcome {
        let known = &mut self.symbols[symbol];
        known.first_use.get_or_insert(at);
        if known.traits.intersects(SymbolFlags::STRIPPED | SymbolFlags::DEPRECATED) {
            let known = self.symbols[symbol];
            let name = self.session.text(self.symbols[symbol].ident.name);
            if known.is(SymbolFlags::STRIPPED) {
                let message = Message::new(at, format!("`{name}` is stripped from this build"));
                return Err(self.session.report(message.note(known.ident.at, "declared here")));
            }
            if !self.scopes.enclosing.suppressed.contains(&known.ident.name) {
                let message = Message::new(at, format!("`{name}` is deprecated"));
                self.session.warn(
                    Warning::Deprecated,
                    message.help(known.deprecation_note.map(|deprecation_note| self.session.text(deprecation_note))),
                );
            }
        }
        Ok(())
    }

    pub fn use_symbol(&mut self, symbol: SymbolId, at: TokenId) -> Outcome<Place<'a>> {
        self.mark_used(symbol, at)?;
        Ok(self.symbol_place(symbol))
    }

    pub fn check_writable(&mut self, place: Place<'a>, at: TokenId) -> Outcome {
        let has_memory = !matches!(place.storage, Storage::Variable(cell) if cell.value.slot == Slot::None);
        match place.access {
            Access::Writable => {}
            Access::Constant(symbol) if has_memory => {
                let constant = &mut self.symbols[symbol];
                constant.traits |= SymbolFlags::ASSIGNED;
                let ident = constant.ident;
                let message = Message::new(at, format!("`{}` is a constant", self.session.text(ident.name)));
                let message = message.note(ident.at, "declared here").help("declare it `var` to change it".to_owned());
                self.session.warn(Warning::AssignedConstant, message);
            }
            _ => return Err(self.session.error(at, "this needs something that can be assigned to")),
        }
        Ok(())
    }

    /// Returns a global that some construct cannot do without.
    pub fn required_global(&mut self, name: Name, at: TokenId) -> Outcome<SymbolId> {
        let symbol = self.scopes.global(name).ok_or_else(|| self.undeclared(name, at))?;
        self.mark_used(symbol, at)?;
        Ok(symbol)
    }

    pub fn global_value(&mut self, name: Name, ty: TypeId, at: TokenId) -> Outcome<Value> {
        let symbol = self.required_global(name, at)?;
        match self.symbols[symbol].value() {
            value if self.types.machine(value.ty) == self.types.get(ty) && value.constant.is_none() => {
                Ok(value.typed(ty))
            }
            _ => Err(self.session.error(
                at,
                format!(
                    "this needs `{}` to be a `{}` variable",
                    self.session.text(name),
                    self.types.describe(ty, &self.session.names)
                ),
            )),
        }
    }

    pub fn undeclared(&mut self, name: Name, at: TokenId) -> Reported {
        if self.scopes.enclosing.is_speculative
            || self.scopes.enclosing.suppressed.contains(&name)
            || self.session.messages.gave_up()
        {
            return Reported;
        }
        if self.scopes.enclosing.function.is_some() {
            self.scopes.enclosing.suppressed.push(name);
        }
        let text = format!("`{}` is not declared", self.session.text(name));
        if let Some(owner) = self.types.enums.iter().find(|owner| owner.members.contains_key(&name)) {
            let help = format!("did you mean `{}::{}`?", self.session.text(owner.name), self.session.text(name));
            return self.session.report(Message::new(at, text).help(help));
        }
        if let Some(later) = self.declared_later(name, at) {
            let message = Message::new(at, format!("`{}` is used before its declaration", self.session.text(name)));
            let help = "declare it earlier, or add `#pragma autoproto`".to_owned();
            return self.session.report(message.note(later, "declared here").help(help));
        }
        let members =
            self.types.ancestry(self.scopes.enclosing.class).flat_map(|class| &class.members).map(|member| member.name);
        let candidates = self.scopes.visible().map(|entry| entry.0).chain(members).collect();
        self.session.unknown(name, at, text, candidates)
    }

    fn declared_later(&self, name: Name, at: TokenId) -> Option<TokenId> {
        let declarators = self.scopes.declarations.iter().flat_map(|declaration| declaration.declarators);
        let mut later = declarators.filter(|declarator| declarator.ident.at > at && declarator.owner.is_none());
        later.find(|declarator| declarator.ident.name == name).map(|declarator| declarator.ident.at)
    }

    pub fn unknown_field(&mut self, ty: TypeId, name: Name, at: TokenId) -> Reported {
        let mut candidates = self.types.member_names(self.types.class(ty));
        let is_field = |&(_, symbol): &(Name, _)| matches!(self.types.get(self.symbols[symbol].ty), Type::Field(_));
        candidates.extend(self.scopes.visible().filter(is_field).map(|entry| entry.0));
        self.session.unknown(
            name,
            at,
            format!("`{}` has no field `{}`", self.types.describe(ty, &self.session.names), self.session.text(name)),
            candidates,
        )
    }
}
