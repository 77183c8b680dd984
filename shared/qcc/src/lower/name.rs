//! What a name means: a local, a member of `this`, a global, or a component such as `origin_x` of any of them.

use super::place::{Access, Place};
use crate::check::Compiler;
use crate::code::Value;
use crate::names::Name;
use crate::scope::Traits;
use crate::session::{Message, Outcome, Reported};
use crate::settings::{Flags, Warning};
use crate::token::TokenId;
use crate::types::{SymbolId, Type, TypeId};

/// A symbol, or one axis of it.
#[derive(Clone, Copy)]
pub struct Meaning {
    pub symbol: SymbolId,
    pub axis: Option<u32>,
}

impl<'a> Compiler<'a> {
    /// Looks for `name`, or else for the vector that it is a component of.
    pub(super) fn meaning(&self, name: Name, find: impl Fn(Name) -> Option<SymbolId>) -> Option<Meaning> {
        if let Some(symbol) = find(name) {
            return Some(Meaning { symbol, axis: None });
        }
        let (vector, axis) = self.session.names.component(name)?;
        let symbol = find(vector)?;
        let is_vector = match self.types.machine(self.scopes[symbol].ty) {
            Type::Field(value) => self.types.machine(value) == Type::Vector,
            other => other == Type::Vector,
        };
        is_vector.then_some(Meaning { symbol, axis: Some(axis) })
    }

    pub(super) fn local_meaning(&self, name: Name) -> Option<Meaning> {
        self.meaning(name, |name| self.scopes.local(name).map(|local| local.symbol))
    }

    pub(super) fn global_meaning(&self, name: Name) -> Option<Meaning> {
        self.meaning(name, |name| self.scopes.global(name, &self.settings))
    }

    pub(super) fn member_meaning(&self, class: Option<u32>, name: Name) -> Option<Meaning> {
        class?;
        self.meaning(name, |name| {
            self.types.class_member(class, name).and_then(|member| member.field.or(member.shared))
        })
    }

    pub(super) fn is_declared(&self, name: Name) -> bool {
        self.local_meaning(name)
            .or(self.member_meaning(self.context.class, name))
            .or(self.global_meaning(name))
            .is_some()
    }

    pub(super) fn symbol_place(&self, symbol: SymbolId) -> Place<'a> {
        let known = &self.scopes[symbol];
        let access = if known.is(Traits::CONSTANT) { Access::Constant(symbol) } else { Access::Writable };
        Place { access, ..Place::variable(known.value()) }
    }

    pub(super) fn use_symbol(&mut self, symbol: SymbolId, at: TokenId) -> Outcome<Place<'a>> {
        let known = &mut self.scopes[symbol];
        known.first_use.get_or_insert(at);
        if known.traits.intersects(Traits::STRIPPED | Traits::DEPRECATED) {
            let (known, name) = (self.scopes[symbol], self.text(self.scopes[symbol].ident.name));
            if known.is(Traits::STRIPPED) {
                let message = Message::new(at, format!("`{name}` is stripped from this build"));
                return Err(self.session.report(message.note(known.ident.at, "declared here")));
            }
            if !self.context.excused.contains(&known.ident.name) {
                let message = Message::new(at, format!("`{name}` is deprecated"));
                self.session.warn(Warning::Deprecated, message.help(known.advice.map(|advice| self.text(advice))));
            }
        }
        Ok(self.symbol_place(symbol))
    }

    pub(super) fn use_meaning(&mut self, meaning: Meaning, at: TokenId) -> Outcome<Place<'a>> {
        let place = self.use_symbol(meaning.symbol, at)?;
        meaning.axis.map_or(Ok(place), |axis| self.element(place, Value::int(axis as i32), at))
    }

    pub(super) fn name(&mut self, name: Name, at: TokenId) -> Outcome<Place<'a>> {
        if let Some(local) = self.local_meaning(name) {
            return self.use_meaning(local, at);
        }
        if let Some(prior) = self.context.prior.filter(|_| name == Name::PRIOR) {
            return Ok(prior.into());
        }
        match self.member_meaning(self.context.class, name).or_else(|| self.global_meaning(name)) {
            Some(meaning) => self.within_this(meaning, at),
            None => self.built_in_name(name, at),
        }
    }

    /// In a member function, the bare name of a field means that field of `this`.
    fn within_this(&mut self, meaning: Meaning, at: TokenId) -> Outcome<Place<'a>> {
        let place = self.use_meaning(meaning, at)?;
        if self.context.class.is_none() || !self.scopes[meaning.symbol].is(Traits::ENTITY_FIELD) {
            return Ok(place);
        }
        let this = self.global_value(Name::SELF, TypeId::ENTITY, at)?;
        self.through(this, place, at)
    }

    fn built_in_name(&mut self, name: Name, at: TokenId) -> Outcome<Place<'a>> {
        match (name, self.context.class) {
            (Name::NULL | Name::NIL, _) => Ok(Value::literal(TypeId::NULL, 0).into()),
            (Name::FUNC, _) => Ok(self.string_value(self.context.name.unwrap_or(Name::EMPTY)).into()),
            (Name::THIS, Some(class)) => {
                let this = self.global_value(Name::SELF, TypeId::ENTITY, at)?;
                Ok(Place::variable(this.typed(self.types.intern(Type::Class(class)))))
            }
            _ => Err(self.undeclared(name, at)),
        }
    }

    pub(super) fn undeclared(&mut self, name: Name, at: TokenId) -> Reported {
        if self.context.guessing || self.context.excused.contains(&name) || self.session.gave_up() {
            return Reported;
        }
        self.context.excused.extend(self.context.name.map(|_| name));
        let text = format!("`{}` is not declared", self.text(name));
        if let Some(owner) = self.types.enums.iter().find(|owner| owner.members.contains_key(&name)) {
            let help = format!("did you mean `{}::{}`?", self.text(owner.name), self.text(name));
            return self.session.report(Message::new(at, text).help(help));
        }
        if let Some(later) = self.declared_later(name, at) {
            let message = Message::new(at, format!("`{}` is used before its declaration", self.text(name)));
            let help = "declare it earlier, or add `#pragma autoproto`".to_owned();
            return self.session.report(message.note(later, "declared here").help(help));
        }
        let members = self.types.lineage(self.context.class).flat_map(|class| &class.members).map(|member| member.name);
        let candidates = self.scopes.visible().map(|entry| entry.0).chain(members).collect();
        self.unknown(name, at, text, candidates)
    }

    fn declared_later(&self, name: Name, at: TokenId) -> Option<TokenId> {
        let declarators = self.declarations.iter().flat_map(|declaration| declaration.declarators);
        let mut later = declarators.filter(|declarator| declarator.ident.at > at && declarator.owner.is_none());
        later.find(|declarator| declarator.ident.name == name).map(|declarator| declarator.ident.at)
    }

    /// `::global`, `enum::member`, `class::member` or `super::member`.
    pub(super) fn scoped(&mut self, owner: Option<Name>, name: Name, at: TokenId) -> Outcome<Place<'a>> {
        let Some(owner) = owner else {
            let meaning = self.global_meaning(name).ok_or_else(|| self.undeclared(name, at))?;
            return self.use_meaning(meaning, at);
        };
        let (symbol, candidates) = match self.owner_type(owner, at)? {
            Type::Enum(index) => {
                let members = &self.types.enums[index as usize].members;
                let mut names: Vec<_> = members.keys().copied().filter(|_| !members.contains_key(&name)).collect();
                names.sort_by_key(|name| name.0);
                (members.get(&name).copied(), names)
            }
            Type::Class(class) => (self.implementation(class, name), self.member_names(Some(class))),
            Type::Struct(index) => {
                let qualified = self.joined(self.types.structs[index as usize].name, "::", name);
                (self.scopes.global(qualified, &self.settings), Vec::new())
            }
            Type::Entity => (self.scopes.global(name, &self.settings), Vec::new()),
            _ => (None, Vec::new()),
        };
        let Some(symbol) = symbol else {
            return Err(self.unknown(
                name,
                at,
                format!("`{}` has no member `{}`", self.text(owner), self.text(name)),
                candidates,
            ));
        };
        self.within_this(Meaning { symbol, axis: None }, at)
    }

    fn owner_type(&mut self, owner: Name, at: TokenId) -> Outcome<Type> {
        match (owner, self.context.class) {
            (Name::SUPER, Some(class)) => {
                Ok(self.types.classes[class as usize].parent.map_or(Type::Entity, Type::Class))
            }
            (Name::THIS, Some(class)) => Ok(Type::Class(class)),
            _ => self.named_type(owner, at).map(|ty| self.types.get(ty)),
        }
    }

    fn implementation(&self, class: u32, name: Name) -> Option<SymbolId> {
        self.types.class_member(Some(class), name).and_then(|member| member.shared.or(member.field))
    }

    pub(super) fn member_names(&self, class: Option<u32>) -> Vec<Name> {
        self.types.lineage(class).flat_map(|class| &class.members).map(|member| member.name).collect()
    }

    /// A global that some construct cannot do without.
    pub fn required_global(&mut self, name: Name, at: TokenId) -> Outcome<SymbolId> {
        let symbol = self.scopes.global(name, &self.settings).ok_or_else(|| self.undeclared(name, at))?;
        self.use_symbol(symbol, at).map(|_| symbol)
    }

    pub(super) fn global_value(&mut self, name: Name, ty: TypeId, at: TokenId) -> Outcome<Value> {
        let symbol = self.required_global(name, at)?;
        match self.scopes[symbol].value() {
            value if self.types.machine(value.ty) == self.types.get(ty) && value.constant.is_none() => {
                Ok(value.typed(ty))
            }
            _ => {
                Err(self
                    .error(at, format!("this needs `{}` to be a `{}` variable", self.text(name), self.describe(ty))))
            }
        }
    }

    pub fn string_value(&mut self, text: Name) -> Value {
        let is_null = text == Name::EMPTY && self.has(Flags::NULL_EMPTY_STRING);
        Value::literal(TypeId::STRING, if is_null { 0 } else { self.image.string(text, &self.session.names) })
    }
}
