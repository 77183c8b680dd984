//! The members of classes. An instance is an entity, a data member or virtual function is a field, and `this` is `self`.
//!
//! Quirks kept from FTEQCC: a member that has the name and type of an entity field is that field; a static function is
//! only a nonvirtual one; and `private` is not enforced.

use super::Declarer;
use crate::ast::{Ident, Modifiers};
use crate::messages::{Message, Outcome};
use crate::names::Name;
use crate::resolve::MAX_MEMBERS;
use crate::symbols::SymbolFlags;
use crate::types::{Class, ClassMember, SymbolId, Type, TypeId};

impl<'a> Declarer<'_, 'a> {
    pub fn add_class_member(
        &mut self,
        class: u32,
        ident: Ident,
        ty: TypeId,
        modifiers: Modifiers,
    ) -> Outcome<ClassMember<'a>> {
        let Class { ident: owner, parent, ref members, .. } = self.types.classes[class as usize];
        if members.len() >= MAX_MEMBERS {
            return Err(self.session.error(ident.at, format!("a class may have {MAX_MEMBERS} members")));
        }
        if let Some(&known) = members.iter().find(|member| member.name == ident.name) {
            return match known.shared.or(known.field).map(|symbol| self.symbols[symbol]) {
                Some(first) if known.shared.is_some() && self.types.same(first.ty, ty) => Ok(known),
                first => Err(self.session.defined_twice(ident, first.map_or(owner.at, |first| first.ident.at))),
            };
        }
        let inherited = self.types.class_member(parent, ident.name).and_then(|member| member.field);
        let is_function = self.types.signature(ty).is_some() && !modifiers.contains(Modifiers::VAR);
        let is_static = modifiers.intersects(Modifiers::STATIC | Modifiers::NON_VIRTUAL | Modifiers::CONST);
        let is_virtual = modifiers.contains(Modifiers::VIRTUAL) || inherited.is_some();
        let qualified = Ident { name: self.session.joined(owner.name, "::", ident.name), at: ident.at };
        let mut member = ClassMember { name: ident.name, field: None, shared: None, initial: None };
        if !is_static && (is_virtual || !is_function) && ident.name != owner.name {
            member.field = Some(self.member_field(ident, qualified, ty, inherited)?);
        }
        if is_function || member.field.is_none() {
            let is_constant = is_function || modifiers.contains(Modifiers::CONST);
            let traits = if is_constant { SymbolFlags::CONSTANT } else { SymbolFlags::SAVED };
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
        if let Some(field) = inherited
            && self.types.signature(ty).is_some()
        {
            if !self.types.interchangeable(self.symbols[field].ty, field_type) {
                let text =
                    format!("`{}` differs in type from the member that it overrides", self.session.text(ident.name));
                let message = Message::new(ident.at, text).note(self.symbols[field].ident.at, "declared here");
                return Err(self.session.report(message));
            }
            return Ok(field);
        }
        let holds = |symbol: &SymbolId| self.types.same(self.symbols[*symbol].ty, field_type);
        let global = self.scopes.global(ident.name);
        let global = global.filter(|&symbol| self.symbols[symbol].is(SymbolFlags::ENTITY_FIELD));
        let shared = self.definitions.member_fields.get(&ident.name).into_iter().flatten().copied();
        if let Some(field) = inherited.into_iter().chain(global).chain(shared).find(holds) {
            return Ok(field);
        }
        let name = self.session.joined(Name::EMPTY, ".", qualified.name);
        let field = self.new_global(Ident { name, at: ident.at }, field_type, SymbolFlags::CONSTANT)?;
        self.allocate_field(field)?;
        self.definitions.member_fields.entry(ident.name).or_default().push(field);
        Ok(field)
    }
}
