//! Type names, the limits on types, and the members of structs.

use super::Resolver;
use crate::ast::{Expr, ExprKind, Ident, Initialiser};
use crate::limits;
use crate::messages::{Message, Outcome};
use crate::names::Name;
use crate::settings::Warning;
use crate::symbols::Symbol;
use crate::token::TokenId;
use crate::types::{Signature, Struct, StructMember, SymbolId, Type, TypeId, TypeName};

/// Members are searched one by one, so their number is bounded.
pub const MAX_MEMBERS: usize = 4096;

/// One item of an initialiser that is not itself a list, and the part of the variable that it fills.
pub struct Leaf<'a> {
    pub offset: u32,
    pub ty: TypeId,
    pub initialiser: &'a Initialiser<'a>,
}

impl<'a> Resolver<'_, 'a> {
    pub fn within_limits(&mut self, ty: TypeId, at: TokenId) -> Outcome<TypeId> {
        if self.types.complexity(ty) > limits::MAX_NESTING {
            return Err(self
                .session
                .error(at, format!("this type is made of more than {} others", limits::MAX_NESTING)));
        }
        if self.types.words(ty) > limits::MAX_WORDS {
            return Err(self.session.error(at, format!("this type is larger than {} words", limits::MAX_WORDS)));
        }
        Ok(ty)
    }

    pub fn named_type(&mut self, name: Name, at: TokenId) -> Outcome<TypeId> {
        match self.scopes.types.get(name) {
            Some(known) => Ok(known.ty),
            None => Err(self.session.error(at, format!("`{}` is not a type", self.session.text(name)))),
        }
    }

    pub fn name_type(&mut self, ident: Ident, ty: TypeId) -> Outcome {
        match self.scopes.types.get(ident.name).copied() {
            Some(known) if !self.types.same(known.ty, ty) && !self.same_layout(known.ty, ty) => {
                let text = format!("type `{}` is defined again, differently", self.session.text(ident.name));
                return Err(self.session.report(Message::new(ident.at, text).note(known.at, "first defined here")));
            }
            Some(_) => {}
            None => {
                self.scopes.types.insert(ident.name, TypeName { ty, at: ident.at });
            }
        }
        Ok(())
    }

    pub fn owner_type(&mut self, owner: Name, at: TokenId) -> Outcome<Type> {
        match (owner, self.scopes.enclosing.class) {
            (Name::SUPER, Some(class)) => {
                Ok(self.types.classes[class as usize].parent.map_or(Type::Entity, Type::Class))
            }
            (Name::THIS, Some(class)) => Ok(Type::Class(class)),
            _ => self.named_type(owner, at).map(|ty| self.types.get(ty)),
        }
    }

    pub fn class_named(&self, expr: &Expr) -> Option<u32> {
        let ExprKind::Name(name) = expr.kind else { return None };
        self.types.class(self.scopes.types.get(name)?.ty)
    }

    /// Returns the size of a type that is about to be given storage.
    pub fn storage_words(&mut self, ty: TypeId, at: TokenId) -> Outcome<u32> {
        match self.types.words(ty) {
            0 => Err(self.session.error(
                at,
                format!("the size of `{}` is not known here", self.types.describe(ty, &self.session.names)),
            )),
            words => Ok(words),
        }
    }

    pub fn check_argument_room(&mut self, signature: &Signature, at: TokenId) -> Outcome {
        if self.types.argument_slots(signature).max(self.types.words(signature.result).div_ceil(3))
            > limits::MAX_ARGUMENTS
        {
            return Err(self
                .session
                .error(at, format!("a function has room for {} three-word arguments", limits::MAX_ARGUMENTS)));
        }
        Ok(())
    }

    pub fn check_redeclaration(&mut self, known: SymbolId, ident: Ident, ty: TypeId) -> Outcome {
        let Symbol { ident: first, ty: first_type, .. } = self.symbols[known];
        let signatures = self.types.signature(first_type).zip(self.types.signature(ty));
        if self.types.same(first_type, ty) {
            let has_defaults = |(_, new): (_, Signature)| new.parameters.iter().any(|it| it.default.is_some());
            self.symbols[known].ty = if signatures.is_some_and(has_defaults) { ty } else { first_type };
            return Ok(());
        }
        let name = self.session.text(ident.name);
        let new = self.types.describe(ty, &self.session.names);
        let old = self.types.describe(first_type, &self.session.names);
        let text = format!("`{name}` is declared as `{new}`, but it is already `{old}`");
        let message = Message::new(ident.at, text).note(first.at, "first declared here");
        match signatures {
            Some((a, b)) if self.types.agree(&a, &b) => self.session.warn(Warning::OptionalMismatch, message),
            _ if self.types.interchangeable(first_type, ty) => self.session.warn(Warning::RedeclaredType, message),
            _ => return Err(self.session.report(message)),
        }
        Ok(())
    }

    /// Says whether one struct merely repeats the definition of another, as a header that is read twice does.
    fn same_layout(&self, a: TypeId, b: TypeId) -> bool {
        let (Type::Struct(a), Type::Struct(b)) = (self.types.get(a), self.types.get(b)) else { return false };
        let outline = |index: u32| {
            let members = self.types.structs[index as usize].members.iter();
            members
                .map(|member| (member.ident.name, member.offset, self.types.describe(member.ty, &self.session.names)))
        };
        outline(a).eq(outline(b))
    }

    /// Returns the offset and type of a member, which may be a component such as `origin_x`.
    pub fn struct_member(&mut self, ty: TypeId, name: Name, at: TokenId) -> Outcome<(u32, TypeId)> {
        let members = match self.types.machine(ty) {
            Type::Struct(index) => &self.types.structs[index as usize].members[..],
            _ => &[],
        };
        let find = |name| members.iter().find(|member| member.ident.name == name);
        if let Some(member) = find(name) {
            return Ok((member.offset, member.ty));
        }
        if let Some((vector, axis)) = self.session.names.component(name)
            && let Some(member) = find(vector).filter(|member| member.ty == TypeId::VECTOR)
        {
            return Ok((member.offset + axis, TypeId::FLOAT));
        }
        let candidates = members.iter().map(|member| member.ident.name).collect();
        Err(self.session.unknown(
            name,
            at,
            format!("`{}` has no member `{}`", self.types.describe(ty, &self.session.names), self.session.text(name)),
            candidates,
        ))
    }

    /// Takes in the members of a parent, or of a struct or union that has no name.
    pub fn inherit_members(&mut self, layout: &mut Struct, inner: TypeId, is_union: bool, at: TokenId) -> Outcome {
        let Type::Struct(index) = self.types.get(inner) else {
            return Err(self
                .session
                .error(at, format!("`{}` is not a struct", self.types.describe(inner, &self.session.names))));
        };
        let start = self.reserve_member(layout, inner, is_union, at)?;
        for member in self.types.structs[index as usize].members.clone() {
            self.add_member(layout, StructMember { offset: start + member.offset, ..member })?;
        }
        Ok(())
    }

    pub fn reserve_member(&mut self, layout: &mut Struct, ty: TypeId, is_union: bool, at: TokenId) -> Outcome<u32> {
        let offset = if is_union { 0 } else { layout.words };
        let end = offset + self.storage_words(ty, at)?;
        if end > limits::MAX_WORDS || layout.members.len() >= MAX_MEMBERS {
            return Err(self
                .session
                .error(at, format!("a struct may have {MAX_MEMBERS} members in {} words", limits::MAX_WORDS)));
        }
        layout.words = layout.words.max(end);
        Ok(offset)
    }

    pub fn add_member(&mut self, layout: &mut Struct, member: StructMember) -> Outcome {
        if let Some(first) = layout.members.iter().find(|other| other.ident.name == member.ident.name) {
            let text = format!("there is already a member `{}`", self.session.text(member.ident.name));
            return Err(self.session.report(Message::new(member.ident.at, text).note(first.ident.at, "declared here")));
        }
        layout.members.push(member);
        Ok(())
    }

    pub fn flatten(&mut self, initialiser: &'a Initialiser<'a>, ty: TypeId) -> Outcome<Vec<Leaf<'a>>> {
        let mut leaves = Vec::new();
        self.collect_leaves(Leaf { offset: 0, ty, initialiser }, &mut leaves)?;
        Ok(leaves)
    }

    fn collect_leaves(&mut self, whole: Leaf<'a>, leaves: &mut Vec<Leaf<'a>>) -> Outcome {
        let Initialiser::List(_, items) = *whole.initialiser else {
            leaves.push(whole);
            return Ok(());
        };
        let mut next = 0;
        for (member, initialiser) in items {
            let (offset, ty) = self.list_part(whole.ty, *member, next, initialiser.at())?;
            next = offset + self.types.words(ty);
            self.collect_leaves(Leaf { offset: whole.offset + offset, ty, initialiser }, leaves)?;
        }
        Ok(())
    }

    /// Returns the part of `whole` that is called `member`, or else the first from the word `next` on.
    fn list_part(&mut self, whole: TypeId, member: Option<Ident>, next: u32, at: TokenId) -> Outcome<(u32, TypeId)> {
        let part = match (self.types.machine(whole), member) {
            (_, Some(member)) => return self.struct_member(whole, member.name, member.at),
            (Type::Struct(index), None) => {
                let members = &self.types.structs[index as usize].members;
                members.iter().find(|member| member.offset >= next).map(|member| (member.offset, member.ty))
            }
            (Type::Array(element, _), None) => Some((next, element)),
            (Type::Vector, None) => Some((next, TypeId::FLOAT)),
            _ => Some((next, whole)),
        };
        match part {
            Some(part) if next < self.types.words(whole) => Ok(part),
            _ => Err(self
                .session
                .error(at, format!("`{}` has no room for this item", self.types.describe(whole, &self.session.names)))),
        }
    }
}
