//! Which types may stand for which, and searches through classes and accessors.

use super::{Property, Signature, SymbolId, Type, TypeId, Types};
use crate::names::Name;

#[derive(PartialEq, Eq)]
pub enum Fit {
    Good,
    /// It works, but is probably a mistake.
    Doubtful,
    Bad,
}

impl Types<'_> {
    pub fn fit(&self, from: TypeId, to: TypeId) -> Fit {
        use Type::*;
        let good_if = |holds, otherwise| if holds { Fit::Good } else { otherwise };
        match (self.machine(from), self.machine(to)) {
            (Void, _) | (_, Void) => Fit::Bad,
            (Variant, _) => good_if(self.words(to) <= 3, Fit::Bad),
            (_, Variant) => good_if(self.words(from) <= 3, Fit::Bad),
            (Float | Int, Float | Int) => Fit::Good,
            (Float | Int, Vector) => Fit::Doubtful,
            (Entity, Entity) => good_if(self.descends(from, to) || self.descends(to, from), Fit::Doubtful),
            (Function(_), Function(_)) => good_if(self.call_compatible(from, to), Fit::Doubtful),
            (Field(from), Field(to)) => self.inner_fit(from, to),
            (Pointer(from), Pointer(to)) => good_if(self.inner_fit(from, to) == Fit::Good, Fit::Doubtful),
            (Struct(_), Struct(_)) => good_if(self.extends(from, to), Fit::Bad),
            (Array(..), Array(..)) => good_if(self.same(from, to), Fit::Bad),
            (from, to) => good_if(from == to, Fit::Bad),
        }
    }

    /// Compares what two fields or pointers refer to, which cannot be converted on the way.
    fn inner_fit(&self, from: TypeId, to: TypeId) -> Fit {
        match (self.machine(from), self.machine(to)) {
            (Type::Void | Type::Variant, _) | (_, Type::Void | Type::Variant) => Fit::Good,
            (Type::Float, Type::Int | Type::Vector) | (Type::Int, Type::Float | Type::Vector) => Fit::Bad,
            _ => self.fit(from, to),
        }
    }

    fn call_compatible(&self, from: TypeId, to: TypeId) -> bool {
        let Some((from, to)) = self.signature(from).zip(self.signature(to)) else { return false };
        let alike = |a, b| self.same(a, b) || (a != TypeId::VOID && self.inner_fit(a, b) == Fit::Good);
        alike(from.result, to.result)
            && from.parameters.iter().zip(to.parameters).all(|(a, b)| alike(a.ty, b.ty))
            && from.parameters.iter().skip(to.parameters.len()).all(|parameter| parameter.optional)
    }

    /// Says whether the class `from` is `to` or derives from it; every class derives from `entity`.
    pub fn descends(&self, from: TypeId, to: TypeId) -> bool {
        let Some(ancestor) = self.class(to) else { return true };
        let ancestor = self.classes[ancestor as usize].ident.name;
        self.ancestry(self.class(from)).any(|class| class.ident.name == ancestor)
    }

    fn extends(&self, from: TypeId, to: TypeId) -> bool {
        let Type::Struct(index) = self.machine(from) else { return false };
        self.machine(from) == self.machine(to)
            || self.structs[index as usize].parent.is_some_and(|parent| self.extends(parent, to))
    }

    /// Says whether two types differ only in the class or accessor put on some part.
    pub fn interchangeable(&self, a: TypeId, b: TypeId) -> bool {
        match (self.machine(a), self.machine(b), self.signature(a).zip(self.signature(b))) {
            (_, _, Some((a, b))) => {
                a.parameters.len() == b.parameters.len()
                    && self.interchangeable(a.result, b.result)
                    && a.parameters.iter().zip(b.parameters).all(|(a, b)| self.interchangeable(a.ty, b.ty))
            }
            (Type::Field(a), Type::Field(b), _) => self.interchangeable(a, b),
            (Type::Array(..) | Type::Pointer(_), ..) => self.same(a, b),
            (a, b, _) => a == b,
        }
    }

    pub fn find_property(&self, ty: TypeId, wanted: impl Fn(&Property) -> bool) -> Option<Property> {
        let Type::Accessor(index) = self.get(ty) else { return None };
        let accessor = &self.accessors[index as usize];
        accessor.properties.iter().copied().find(&wanted).or_else(|| self.find_property(accessor.base, wanted))
    }

    /// Returns how many three-word slots the named parameters take.
    pub fn argument_slots(&self, signature: &Signature) -> u32 {
        let slots = signature.parameters.iter().map(|parameter| self.words(parameter.ty).div_ceil(3));
        slots.fold(0, u32::saturating_add)
    }

    pub fn member_names(&self, class: Option<u32>) -> Vec<Name> {
        self.ancestry(class).flat_map(|class| &class.members).map(|member| member.name).collect()
    }

    pub fn implementation(&self, class: u32, name: Name) -> Option<SymbolId> {
        self.class_member(Some(class), name).and_then(|member| member.shared.or(member.field))
    }
}
