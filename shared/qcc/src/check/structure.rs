//! Structs and unions.

use super::Compiler;
use crate::ast::{Declaration, Ident, Modifiers, Record};
use crate::limits;
use crate::names::Name;
use crate::scope::Traits;
use crate::session::{Message, Outcome};
use crate::token::TokenId;
use crate::types::{Struct, StructMember, Type, TypeId};

/// Members are searched one by one, so their number is bounded.
pub const MOST_MEMBERS: usize = 4096;

impl<'a> Compiler<'a> {
    pub(super) fn structure(&mut self, record: &'a Record<'a>, is_union: bool, at: TokenId) -> Outcome<TypeId> {
        let known = record.ident.and_then(|ident| self.scopes.types.get(ident.name)).map(|known| known.ty);
        let (ty, index) = match known.map(|ty| (ty, self.types.get(ty))) {
            Some((ty, Type::Struct(index))) if record.members.is_none() || self.types.words(ty) == 0 => (ty, index),
            _ => {
                let (name, index) = (record.ident.map_or(Name::EMPTY, |ident| ident.name), self.types.structs.len());
                self.types.structs.push(Struct { name, parent: None, members: Vec::new(), words: 0 });
                (self.types.intern(Type::Struct(index as u32)), index as u32)
            }
        };
        if let Some(ident) = record.ident.filter(|_| known.is_none()) {
            self.name_type(ident, ty)?;
        }
        if let Some(declarations) = record.members {
            let name = self.types.structs[index as usize].name;
            let parent = record.parent.map(|parent| self.resolve(parent)).transpose()?;
            let mut layout = Struct { name, parent, members: Vec::new(), words: 0 };
            if let Some(parent) = parent {
                self.absorb(&mut layout, parent, false, at)?;
            }
            for declaration in declarations {
                self.struct_members(&mut layout, declaration, is_union).ok();
            }
            if self.types.words(ty) != 0 {
                return Err(self.error(at, "a struct cannot be defined inside itself"));
            }
            layout.members.iter().for_each(|member| self.types.add_weight(ty, member.ty));
            parent.inspect(|&parent| self.types.add_weight(ty, parent));
            self.types.structs[index as usize] = Struct { words: layout.words.max(1), ..layout };
        }
        match record.ident {
            Some(ident) => self.name_type(ident, ty).and_then(|()| self.named_type(ident.name, at)),
            None => Ok(ty),
        }
    }

    fn struct_members(&mut self, layout: &mut Struct, declaration: &'a Declaration<'a>, is_union: bool) -> Outcome {
        let base = self.resolve(declaration.base)?;
        if declaration.declarators.is_empty() && matches!(self.types.get(base), Type::Struct(_)) {
            return self.absorb(layout, base, is_union, declaration.base.at);
        }
        for declarator in declaration.declarators {
            let ident = declarator.ident;
            let ty = self.shaped(base, declarator.shape, declarator.initialiser, ident.at)?;
            if declaration.modifiers.contains(Modifiers::STATIC) {
                let name = self.joined(layout.name, "::", ident.name);
                let traits = if self.types.signature(ty).is_some() { Traits::CONSTANT } else { Traits::SAVED };
                let symbol = self.declare_global(Ident { name, at: ident.at }, ty, traits, false)?;
                declarator.initialiser.map_or(Ok(()), |it| self.define(symbol, ty, declaration.modifiers, it, None))?;
                continue;
            }
            if let Some(initialiser) = declarator.initialiser {
                return Err(self.error(initialiser.at(), "only a struct's static members can have an initialiser"));
            }
            let offset = self.make_room(layout, ty, is_union, ident.at)?;
            self.add_member(layout, StructMember { ident, ty, offset })?;
        }
        Ok(())
    }

    /// Takes in the members of a parent, or of a struct or union that has no name.
    fn absorb(&mut self, layout: &mut Struct, inner: TypeId, is_union: bool, at: TokenId) -> Outcome {
        let Type::Struct(index) = self.types.get(inner) else {
            return Err(self.error(at, format!("`{}` is not a struct", self.describe(inner))));
        };
        let start = self.make_room(layout, inner, is_union, at)?;
        for member in self.types.structs[index as usize].members.clone() {
            self.add_member(layout, StructMember { offset: start + member.offset, ..member })?;
        }
        Ok(())
    }

    fn make_room(&mut self, layout: &mut Struct, ty: TypeId, is_union: bool, at: TokenId) -> Outcome<u32> {
        let offset = if is_union { 0 } else { layout.words };
        let end = offset + self.storage_words(ty, at)?;
        if end > limits::WORDS || layout.members.len() >= MOST_MEMBERS {
            return Err(self.error(at, format!("a struct may have {MOST_MEMBERS} members in {} words", limits::WORDS)));
        }
        layout.words = layout.words.max(end);
        Ok(offset)
    }

    fn add_member(&mut self, layout: &mut Struct, member: StructMember) -> Outcome {
        if let Some(first) = layout.members.iter().find(|other| other.ident.name == member.ident.name) {
            let text = format!("there is already a member `{}`", self.text(member.ident.name));
            return Err(self.session.report(Message::new(member.ident.at, text).note(first.ident.at, "declared here")));
        }
        layout.members.push(member);
        Ok(())
    }

    /// Whether one struct merely repeats the definition of another, as a header that is read twice does.
    pub(super) fn same_layout(&self, a: TypeId, b: TypeId) -> bool {
        let (Type::Struct(a), Type::Struct(b)) = (self.types.get(a), self.types.get(b)) else { return false };
        let outline = |index: u32| {
            let members = self.types.structs[index as usize].members.iter();
            members.map(|member| (member.ident.name, member.offset, self.describe(member.ty)))
        };
        outline(a).eq(outline(b))
    }
}
