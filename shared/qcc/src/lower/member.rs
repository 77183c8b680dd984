//! What follows a dot: entity fields, struct members, vector components, array lengths and accessor properties.

use super::name::Meaning;
use super::place::{Access, Cell, Place, PropertyUse, Storage};
use crate::check::Compiler;
use crate::code::Value;
use crate::names::Name;
use crate::session::{Outcome, Reported};
use crate::token::TokenId;
use crate::types::{Property, SymbolId, Type, TypeId};

impl<'a> Compiler<'a> {
    pub(super) fn member(&mut self, object: Place<'a>, name: Name, at: TokenId) -> Outcome<Place<'a>> {
        if let Some(property) = self.named_property(object, name) {
            return Ok(property);
        }
        let axis = [Name::X, Name::Y, Name::Z].iter().position(|&axis| axis == name);
        match (self.types.machine(object.ty), axis) {
            (Type::Entity | Type::Variant, _) => {
                self.load(object, at).and_then(|entity| self.entity_field(entity, name, at))
            }
            (Type::Vector | Type::Field(TypeId::VECTOR), Some(axis)) => {
                self.element(object, Value::int(axis as i32), at)
            }
            (Type::Array(_, length), _) if name == Name::LENGTH => Ok(Value::float(length as f32).into()),
            (Type::Vector, _) if name == Name::LENGTH => Ok(Value::float(3.0).into()),
            (Type::Pointer(target), _) if !matches!(self.types.machine(target), Type::Pointer(_)) => {
                self.dereference(object, at).and_then(|target| self.member(target, name, at))
            }
            (Type::Field(value), _) => {
                let (offset, ty) = self.struct_member(value, name, at)?;
                let ty = self.types.intern(Type::Field(ty));
                self.part(object, offset, ty, at)
            }
            _ => self.struct_member(object.ty, name, at).and_then(|(offset, ty)| self.part(object, offset, ty, at)),
        }
    }

    /// The offset and type of a member, which may be a component such as `origin_x`.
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
        Err(self.unknown(name, at, format!("`{}` has no member `{}`", self.describe(ty), self.text(name)), candidates))
    }

    fn is_field(&mut self, meaning: Meaning) -> bool {
        self.types.field_value(self.scopes[meaning.symbol].ty).is_some()
    }

    pub(super) fn entity_field(&mut self, entity: Value, name: Name, at: TokenId) -> Outcome<Place<'a>> {
        let class = self.types.class(entity.ty);
        if let Some(meaning) = self.member_meaning(class, name) {
            let place = self.use_meaning(meaning, at)?;
            let is_shared = self.types.class_member(class, name).is_some_and(|member| member.field.is_none());
            return if is_shared || !self.is_field(meaning) { Ok(place) } else { self.through(entity, place, at) };
        }
        // A local that is not a field does not hide the field of the same name.
        let local = self.local_meaning(name).filter(|&local| self.is_field(local));
        let field = match local.or(self.global_meaning(name)).filter(|&meaning| self.is_field(meaning)) {
            Some(meaning) => self.use_meaning(meaning, at)?,
            None => self.field_of_this(entity, name, at)?,
        };
        self.through(entity, field, at)
    }

    /// A member function may reach its class's members through any entity, or through a field that `this` holds.
    fn field_of_this(&mut self, entity: Value, name: Name, at: TokenId) -> Outcome<Place<'a>> {
        let member = self.member_meaning(self.context.class, name).filter(|&member| self.is_field(member));
        let Some(member) = member else { return Err(self.unknown_field(entity.ty, name, at)) };
        let field = self.use_meaning(member, at)?;
        let holds_field = self.types.field_value(field.ty).and_then(|value| self.types.field_value(value)).is_some();
        if holds_field { self.name(name, at) } else { Ok(field) }
    }

    fn unknown_field(&mut self, ty: TypeId, name: Name, at: TokenId) -> Reported {
        let mut candidates = self.member_names(self.types.class(ty));
        let is_field = |&(_, symbol): &(Name, _)| matches!(self.types.get(self.scopes[symbol].ty), Type::Field(_));
        candidates.extend(self.scopes.visible().filter(is_field).map(|entry| entry.0));
        self.unknown(name, at, format!("`{}` has no field `{}`", self.describe(ty), self.text(name)), candidates)
    }

    /// `entity.(field)`.
    pub(super) fn through(&mut self, entity: Value, field: Place<'a>, at: TokenId) -> Outcome<Place<'a>> {
        let Some(ty) = self.types.field_value(field.ty) else {
            return Err(self.error(at, format!("expected a field, found `{}`", self.describe(field.ty))));
        };
        let cell = match field.storage {
            Storage::Variable(cell) => cell,
            _ => Cell { value: self.load(field, at)?, index: None },
        };
        let entity = self.convert(entity, TypeId::ENTITY, at)?;
        Ok(Place { ty, storage: Storage::Field(self.operand(entity), cell), access: Access::Writable })
    }

    /// `*place`: what a pointer points to, or an accessor's unnamed property.
    pub(super) fn dereference(&mut self, place: Place<'a>, at: TokenId) -> Outcome<Place<'a>> {
        if let Some(property) = self.find_property(place.ty, |it| it.name.is_none() && it.key.is_none()) {
            return Ok(self.property_place(place, property, None));
        }
        match self.types.machine(place.ty) {
            Type::Array(..) => self.element(place, Value::int(0), at),
            Type::Pointer(ty) if ty != TypeId::VOID => {
                self.storage_words(ty, at)?;
                let pointer = self.load(place, at)?;
                Ok(Place { ty, storage: Storage::Pointer(self.operand(pointer), 0), access: Access::Writable })
            }
            _ => Err(self.error(at, format!("`{}` does not point to a value", self.describe(place.ty)))),
        }
    }

    fn find_property(&self, ty: TypeId, wanted: impl Fn(&Property) -> bool) -> Option<Property> {
        let Type::Accessor(index) = self.types.get(ty) else { return None };
        let accessor = &self.types.accessors[index as usize];
        accessor.properties.iter().copied().find(&wanted).or_else(|| self.find_property(accessor.base, wanted))
    }

    fn property_place(&self, object: Place<'a>, property: Property, key: Option<Value>) -> Place<'a> {
        let storage = Storage::Property(self.arena.alloc(PropertyUse { object, property, key }));
        Place { ty: property.ty, storage, access: Access::Writable }
    }

    /// The property of that name, or else the unnamed one with the name as its key.
    fn named_property(&mut self, object: Place<'a>, name: Name) -> Option<Place<'a>> {
        if let Some(property) = self.find_property(object.ty, |it| it.name == Some(name)) {
            return Some(self.property_place(object, property, None));
        }
        let property = self.find_property(object.ty, |it| it.name.is_none() && it.key == Some(TypeId::STRING))?;
        let key = self.string_value(name);
        Some(self.property_place(object, property, Some(key)))
    }

    /// `object[key]`.
    pub(super) fn index(&mut self, object: Place<'a>, key: Value, at: TokenId) -> Outcome<Place<'a>> {
        let (owner, name) = match object.storage {
            Storage::Property(named) if named.property.key.is_some() && named.key.is_none() => {
                (named.object, named.property.name)
            }
            _ => (object, None),
        };
        let takes_key = |it: &Property| it.key.is_some_and(|ty| self.types.machine(ty) == self.types.machine(key.ty));
        let exact = self.find_property(owner.ty, |it| it.name == name && takes_key(it));
        match exact.or_else(|| self.find_property(owner.ty, |it| it.name == name && it.key.is_some())) {
            Some(property) => Ok(self.property_place(owner, property, Some(key))),
            None => self.element(object, key, at),
        }
    }

    pub(super) fn get_property(&mut self, used: &PropertyUse<'a>, at: TokenId) -> Outcome<Value> {
        let getter = used.property.getter.ok_or_else(|| self.error(at, "this property cannot be read"))?;
        let value = self.call_property(getter, used, None, at)?;
        self.convert(value, used.property.ty, at)
    }

    pub(super) fn set_property(&mut self, used: &PropertyUse<'a>, value: Value, at: TokenId) -> Outcome {
        let setter = used.property.setter.ok_or_else(|| self.error(at, "this property cannot be assigned to"))?;
        self.call_property(setter, used, Some(value), at).map(drop)
    }

    fn call_property(
        &mut self,
        function: SymbolId,
        used: &PropertyUse<'a>,
        value: Option<Value>,
        at: TokenId,
    ) -> Outcome<Value> {
        if used.property.key.is_some() && used.key.is_none() {
            return Err(self.error(at, "this property needs an index"));
        }
        let values = used.key.into_iter().chain(value).map(Place::from);
        let arguments: Vec<_> = std::iter::once(used.object).chain(values).map(|place| (place, at)).collect();
        let callee = self.use_symbol(function, at).and_then(|function| self.callee(function, None, at))?;
        self.invoke(callee, &arguments, at)
    }
}
