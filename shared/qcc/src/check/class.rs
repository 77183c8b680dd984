//! Classes. An instance is an entity, a data member or virtual function is a field, and `this` is `self`.
//!
//! Quirks kept from FTEQCC: a member that has the name and type of an entity field is that field; a static function is
//! only a nonvirtual one; and `private` is not enforced.

use super::Compiler;
use super::structure::MOST_MEMBERS;
use crate::ast::{Declaration, Declarator, Ident, Modifiers, Record};
use crate::lower::Job;
use crate::names::Name;
use crate::scope::Traits;
use crate::session::{Message, Outcome};
use crate::settings::Warning;
use crate::token::TokenId;
use crate::types::{Class, ClassMember, SymbolId, Type, TypeId};

impl<'a> Compiler<'a> {
    pub(super) fn class(&mut self, record: &'a Record<'a>, at: TokenId) -> Outcome<TypeId> {
        let Some(ident) = record.ident else { return Err(self.error(at, "a class needs a name")) };
        let known = self.scopes.types.get(ident.name).and_then(|known| self.types.class(known.ty));
        let class = known.unwrap_or(self.types.classes.len() as u32);
        if known.is_none() {
            self.types.classes.push(Class { ident, parent: None, members: Vec::new(), spawner: None });
        }
        let ty = self.types.intern(Type::Class(class));
        self.name_type(ident, ty)?;
        let Some(members) = record.members else { return Ok(ty) };
        let parent = record.parent.map(|parent| self.parent_class(parent, ty)).transpose()?.flatten();
        if let Some(spawner) = self.types.classes[class as usize].spawner {
            return Err(self.defined_twice(ident, self.scopes[spawner].ident.at));
        }
        let name = self.joined(Name::EMPTY, "spawnfunc_", ident.name);
        let spawner = self.declare_global(Ident { name, at: ident.at }, TypeId::THINK, Traits::CONSTANT, false)?;
        self.types.classes[class as usize] = Class { ident, parent, members: Vec::new(), spawner: Some(spawner) };
        for declaration in members {
            self.class_members(class, declaration).ok();
        }
        Ok(ty)
    }

    fn parent_class(&mut self, written: &'a crate::ast::TypeExpr<'a>, child: TypeId) -> Outcome<Option<u32>> {
        let parent = self.resolve(written)?;
        self.types.add_weight(child, parent);
        match self.types.class(parent) {
            Some(class) if self.types.classes[class as usize].spawner.is_some() => Ok(Some(class)),
            None if parent == TypeId::ENTITY => Ok(None),
            _ => Err(self.error(written.at, "a parent must be `entity`, or a class that is already defined")),
        }
    }

    fn class_members(&mut self, class: u32, declaration: &'a Declaration<'a>) -> Outcome {
        let base = self.resolve(declaration.base)?;
        if declaration.modifiers.contains(Modifiers::STRIP) {
            return Ok(());
        }
        // `name();` is a constructor, though it reads as a type.
        if declaration.declarators.is_empty() && self.types.signature(base).is_some() {
            let ident = Ident { at: declaration.base.at, ..self.types.classes[class as usize].ident };
            return self.add_class_member(class, ident, TypeId::THINK, Modifiers::NON_VIRTUAL).map(drop);
        }
        for declarator in declaration.declarators {
            let ty = self.shaped(base, declarator.shape, declarator.initialiser, declarator.ident.at)?;
            let member = self.add_class_member(class, declarator.ident, ty, declaration.modifiers)?;
            match (member.shared, declarator.initialiser) {
                (Some(shared), Some(value)) => self.define(shared, ty, declaration.modifiers, value, Some(class))?,
                (Some(_), None) => {}
                (None, initial) => {
                    let added = self.types.classes[class as usize].members.last_mut();
                    added.into_iter().for_each(|member| member.initial = initial);
                }
            }
        }
        Ok(())
    }

    fn add_class_member(
        &mut self,
        class: u32,
        ident: Ident,
        ty: TypeId,
        modifiers: Modifiers,
    ) -> Outcome<ClassMember<'a>> {
        let Class { ident: owner, parent, ref members, .. } = self.types.classes[class as usize];
        if members.len() >= MOST_MEMBERS {
            return Err(self.error(ident.at, format!("a class may have {MOST_MEMBERS} members")));
        }
        if let Some(&known) = members.iter().find(|member| member.name == ident.name) {
            return match known.shared.or(known.field).map(|symbol| self.scopes[symbol]) {
                Some(first) if known.shared.is_some() && self.types.same(first.ty, ty) => Ok(known),
                first => Err(self.defined_twice(ident, first.map_or(owner.at, |first| first.ident.at))),
            };
        }
        let inherited = self.types.class_member(parent, ident.name).and_then(|member| member.field);
        let is_function = self.types.signature(ty).is_some() && !modifiers.contains(Modifiers::VAR);
        let is_static = modifiers.intersects(Modifiers::STATIC | Modifiers::NON_VIRTUAL | Modifiers::CONST);
        let is_virtual = modifiers.contains(Modifiers::VIRTUAL) || inherited.is_some();
        let qualified = Ident { name: self.joined(owner.name, "::", ident.name), at: ident.at };
        let mut member = ClassMember { name: ident.name, field: None, shared: None, initial: None };
        if !is_static && (is_virtual || !is_function) && ident.name != owner.name {
            member.field = Some(self.member_field(ident, qualified, ty, inherited)?);
        }
        if is_function || member.field.is_none() {
            let is_constant = is_function || modifiers.contains(Modifiers::CONST);
            let traits = if is_constant { Traits::CONSTANT } else { Traits::SAVED };
            member.shared = Some(self.new_global(qualified, ty, traits)?);
        }
        self.types.classes[class as usize].members.push(member);
        Ok(member)
    }

    fn member_field(
        &mut self,
        ident: Ident,
        qualified: Ident,
        ty: TypeId,
        inherited: Option<SymbolId>,
    ) -> Outcome<SymbolId> {
        let field_type = self.types.intern(Type::Field(ty));
        if let Some(field) = inherited.filter(|_| self.types.signature(ty).is_some()) {
            if !self.interchangeable(self.scopes[field].ty, field_type) {
                let text = format!("`{}` differs in type from the member that it overrides", self.text(ident.name));
                let message = Message::new(ident.at, text).note(self.scopes[field].ident.at, "declared here");
                return Err(self.session.report(message));
            }
            return Ok(field);
        }
        let holds = |symbol: &SymbolId| self.types.same(self.scopes[*symbol].ty, field_type);
        let global = self.scopes.global(ident.name, &self.settings);
        let global = global.filter(|&symbol| self.scopes[symbol].is(Traits::ENTITY_FIELD));
        let shared = self.member_fields.get(&ident.name).into_iter().flatten().copied();
        if let Some(field) = inherited.into_iter().chain(global).chain(shared).find(holds) {
            return Ok(field);
        }
        let name = self.joined(Name::EMPTY, ".", qualified.name);
        let field = self.new_global(Ident { name, at: ident.at }, field_type, Traits::CONSTANT)?;
        self.allocate_field(field)?;
        self.member_fields.entry(ident.name).or_default().push(field);
        Ok(field)
    }

    /// `type class::name = ...`.
    pub(super) fn out_of_line(
        &mut self,
        owner: Name,
        declarator: &Declarator<'a>,
        ty: TypeId,
        modifiers: Modifiers,
    ) -> Outcome {
        let ident = declarator.ident;
        let owner_type = self.named_type(owner, ident.at)?;
        let Some(class) = self.types.class(owner_type) else {
            return Err(self.error(ident.at, format!("`{}` is not a class", self.text(owner))));
        };
        let listed =
            self.types.classes[class as usize].members.iter().find(|member| member.name == ident.name).copied();
        if listed.is_none() && ident.name != owner {
            let text = format!("class `{}` does not list `{}`", self.text(owner), self.text(ident.name));
            self.warn(Warning::UnlistedMember, ident.at, text);
        }
        let member = listed.map_or_else(|| self.add_class_member(class, ident, ty, modifiers), Ok)?;
        let Some(symbol) = member.shared else {
            return Err(self.error(ident.at, "only functions and static members are defined outside their class"));
        };
        self.check_redeclaration(symbol, ident, ty)?;
        declarator.initialiser.map_or(Ok(()), |value| self.define(symbol, ty, modifiers, value, Some(class)))
    }

    /// Gives each class the function that turns `self` into an instance, unless the source has its own.
    pub(super) fn queue_spawners(&mut self) {
        for class in 0..self.types.classes.len() {
            let spawner = self.types.classes[class].spawner;
            if let Some(spawner) = spawner.filter(|&spawner| self.scopes[spawner].defined.is_none()) {
                let ident = self.scopes[spawner].ident;
                let function = self.new_function(ident.name, TypeId::THINK, ident.at);
                self.set_function(spawner, function, ident.at);
                self.jobs.push_back(Job::Spawner(function, class as u32));
            }
        }
    }
}
