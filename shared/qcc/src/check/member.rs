//! What follows a dot or stands in brackets: fields, members, components, elements and properties.

use super::Checker;
use crate::code::Value;
use crate::messages::Outcome;
use crate::names::Name;
use crate::place::{Access, Cell, Index, Place, PropertyUse, Storage};
use crate::settings::{Target, Warning};
use crate::token::TokenId;
use crate::types::{Property, Type, TypeId};

impl<'a> Checker<'_, 'a> {
    pub fn member(&mut self, object: Place<'a>, name: Name, at: TokenId) -> Outcome<Place<'a>> {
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
                let (offset, ty) = self.resolver().struct_member(value, name, at)?;
                let ty = self.types.intern(Type::Field(ty));
                self.part(object, offset, ty, at)
            }
            _ => self
                .resolver()
                .struct_member(object.ty, name, at)
                .and_then(|(offset, ty)| self.part(object, offset, ty, at)),
        }
    }

    pub fn entity_field(&mut self, entity: Value, name: Name, at: TokenId) -> Outcome<Place<'a>> {
        let class = self.types.class(entity.ty);
        if let Some(binding) = self.resolver().member_binding(class, name) {
            let place = self.use_binding(binding, at)?;
            let is_shared = self.types.class_member(class, name).is_some_and(|member| member.field.is_none());
            return if is_shared || !self.resolver().is_field(binding) {
                Ok(place)
            } else {
                self.field_place(entity, place, at)
            };
        }
        // A local that is not a field does not hide the field of the same name.
        let local = self.resolver().local_binding(name).filter(|&local| self.resolver().is_field(local));
        let field =
            match local.or(self.resolver().global_binding(name)).filter(|&binding| self.resolver().is_field(binding)) {
                Some(binding) => self.use_binding(binding, at)?,
                None => self.field_of_this(entity, name, at)?,
            };
        self.field_place(entity, field, at)
    }

    /// A member function may reach its class's members through any entity, or through a field that `this` holds.
    fn field_of_this(&mut self, entity: Value, name: Name, at: TokenId) -> Outcome<Place<'a>> {
        let class = self.scopes.enclosing.class;
        let member = self.resolver().member_binding(class, name).filter(|&member| self.resolver().is_field(member));
        let Some(member) = member else { return Err(self.resolver().unknown_field(entity.ty, name, at)) };
        let field = self.use_binding(member, at)?;
        let holds_field = self.types.field_value(field.ty).and_then(|value| self.types.field_value(value)).is_some();
        if holds_field { self.name(name, at) } else { Ok(field) }
    }

    /// This is for `entity.(field)`, where the field is any expression.
    pub fn field_place(&mut self, entity: Value, field: Place<'a>, at: TokenId) -> Outcome<Place<'a>> {
        let Some(ty) = self.types.field_value(field.ty) else {
            return Err(self.session.error(
                at,
                format!("expected a field, found `{}`", self.types.describe(field.ty, &self.session.names)),
            ));
        };
        let cell = match field.storage {
            Storage::Variable(cell) => cell,
            _ => Cell { value: self.load(field, at)?, index: None },
        };
        let entity = self.operators().convert(entity, TypeId::ENTITY, at)?;
        Ok(Place { ty, storage: Storage::Field(self.builder().operand(entity), cell), access: Access::Writable })
    }

    /// Finds `*place`, which is what a pointer points to, or an accessor's unnamed property.
    pub fn dereference(&mut self, place: Place<'a>, at: TokenId) -> Outcome<Place<'a>> {
        if let Some(property) = self.types.find_property(place.ty, |it| it.name.is_none() && it.key.is_none()) {
            return Ok(self.property_place(place, property, None));
        }
        match self.types.machine(place.ty) {
            Type::Array(..) => self.element(place, Value::int(0), at),
            Type::Pointer(ty) if ty != TypeId::VOID => {
                self.resolver().storage_words(ty, at)?;
                let pointer = self.load(place, at)?;
                Ok(Place {
                    ty,
                    storage: Storage::Pointer(self.builder().operand(pointer), 0),
                    access: Access::Writable,
                })
            }
            _ => Err(self.session.error(
                at,
                format!("`{}` does not point to a value", self.types.describe(place.ty, &self.session.names)),
            )),
        }
    }

    fn property_place(&self, object: Place<'a>, property: Property, key: Option<Value>) -> Place<'a> {
        let storage = Storage::Property(self.arena.alloc(PropertyUse { object, property, key }));
        Place { ty: property.ty, storage, access: Access::Writable }
    }

    /// Returns the property of that name, or else the unnamed one with the name as its key.
    fn named_property(&mut self, object: Place<'a>, name: Name) -> Option<Place<'a>> {
        if let Some(property) = self.types.find_property(object.ty, |it| it.name == Some(name)) {
            return Some(self.property_place(object, property, None));
        }
        let property = self.types.find_property(object.ty, |it| it.name.is_none() && it.key == Some(TypeId::STRING))?;
        let key = self.operators().string_value(name);
        Some(self.property_place(object, property, Some(key)))
    }

    /// Finds `object[key]`, which is a property or an element.
    pub fn index(&mut self, object: Place<'a>, key: Value, at: TokenId) -> Outcome<Place<'a>> {
        let (owner, name) = match object.storage {
            Storage::Property(named) if named.property.key.is_some() && named.key.is_none() => {
                (named.object, named.property.name)
            }
            _ => (object, None),
        };
        let takes_key = |it: &Property| it.key.is_some_and(|ty| self.types.machine(ty) == self.types.machine(key.ty));
        let exact = self.types.find_property(owner.ty, |it| it.name == name && takes_key(it));
        match exact.or_else(|| self.types.find_property(owner.ty, |it| it.name == name && it.key.is_some())) {
            Some(property) => Ok(self.property_place(owner, property, Some(key))),
            None => self.element(object, key, at),
        }
    }

    pub fn element(&mut self, array: Place<'a>, index: Value, at: TokenId) -> Outcome<Place<'a>> {
        let index = index.typed(self.types.base(index.ty));
        let (ty, count) = match self.types.machine(array.ty) {
            Type::Array(element, count) => (element, count),
            Type::Vector => (TypeId::FLOAT, 3),
            Type::Field(value) => match self.types.machine(value) {
                Type::Array(element, count) => (self.types.intern(Type::Field(element)), count),
                Type::Vector => (self.types.intern(Type::Field(TypeId::FLOAT)), 3),
                _ => {
                    return Err(self.session.error(
                        at,
                        format!("`{}` cannot be indexed", self.types.describe(array.ty, &self.session.names)),
                    ));
                }
            },
            Type::Pointer(_) => return self.pointed_element(array, index, at),
            Type::String => return self.string_element(array, index, at),
            _ => {
                return Err(self
                    .session
                    .error(at, format!("`{}` cannot be indexed", self.types.describe(array.ty, &self.session.names))));
            }
        };
        self.resolver().storage_words(array.ty, at)?;
        let stride = self.types.words(ty);
        if index.constant.is_none() {
            return self.dynamic_element(array, Index { value: index, stride, count }, ty, at);
        }
        let number = self.operators().convert(index, TypeId::INT, at)?.constant.unwrap_or_default()[0];
        if number < count {
            return self.part(array, number * stride, ty, at);
        }
        self.session.warn_at(Warning::Bounds, at, format!("index {} is outside the {count} elements", number as i32));
        // Nothing outside the array is touched: a read gives zero and a write is lost.
        let spare = self.builder().new_local(ty);
        self.builder().copy(Value::literal(ty, 0), spare.slot);
        Ok(Place::variable(spare))
    }

    fn dynamic_element(&mut self, array: Place<'a>, index: Index, ty: TypeId, at: TokenId) -> Outcome<Place<'a>> {
        let index = self.memory().bounds_checked(index, at)?;
        let storage = match array.storage {
            Storage::Variable(cell) => Storage::Variable(self.memory().indexed(cell, index)),
            Storage::Field(entity, cell) => Storage::Field(entity, self.memory().indexed(cell, index)),
            Storage::Pointer(pointer, offset) => {
                let moved =
                    self.operators().add_words(Value::at(TypeId::INT, pointer), index.value, index.stride, at)?;
                Storage::Pointer(moved.slot, offset)
            }
            Storage::Property(_) | Storage::Character(..) => {
                let value = self.load(array, at)?;
                let storage = Storage::Variable(self.memory().indexed(Cell { value, index: None }, index));
                return Ok(Place { ty, storage, ..value.into() });
            }
        };
        Ok(Place { ty, storage, access: array.access })
    }

    fn string_element(&mut self, string: Place<'a>, index: Value, at: TokenId) -> Outcome<Place<'a>> {
        let text = self.load(string, at)?;
        let index = self.operators().convert(index, TypeId::FLOAT, at)?;
        if self.target == Target::Standard {
            return self.operators().character(text, index, at).map(Place::from);
        }
        let storage = Storage::Character(self.builder().operand(text), self.builder().operand(index));
        Ok(Place { ty: TypeId::FLOAT, storage, access: Access::Writable })
    }

    /// Finds `pointer[index]`.
    fn pointed_element(&mut self, pointer: Place<'a>, index: Value, at: TokenId) -> Outcome<Place<'a>> {
        let pointer = self.load(pointer, at)?;
        let first = self.dereference(pointer.into(), at)?;
        let stride = self.types.words(first.ty);
        if index.constant.is_some() {
            let index = self.operators().convert(index, TypeId::INT, at)?.constant.unwrap_or_default()[0];
            return self.part(first, index.wrapping_mul(stride), first.ty, at);
        }
        let moved = self.operators().add_words(pointer, index, stride, at)?;
        self.dereference(moved.into(), at)
    }
}
