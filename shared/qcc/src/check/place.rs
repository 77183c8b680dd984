//! The places that names stand for, and reading and writing a place. An accessor's property is read by a call.

use super::Checker;
use crate::code::{Slot, Value};
use crate::messages::Outcome;
use crate::names::Name;
use crate::place::{Access, Cell, Place, PropertyUse, Storage};
use crate::resolve::Binding;
use crate::symbols::SymbolFlags;
use crate::token::TokenId;
use crate::types::{SymbolId, Type, TypeId};

impl<'a> Checker<'_, 'a> {
    pub fn name(&mut self, name: Name, at: TokenId) -> Outcome<Place<'a>> {
        if let Some(local) = self.resolver().local_binding(name) {
            return self.use_binding(local, at);
        }
        if name == Name::PRIOR
            && let Some(prior) = self.function.prior
        {
            return Ok(prior.into());
        }
        let resolver = self.resolver();
        match resolver.member_binding(resolver.scopes.enclosing.class, name).or_else(|| resolver.global_binding(name)) {
            Some(binding) => self.within_this(binding, at),
            None => self.built_in_name(name, at),
        }
    }

    pub fn use_binding(&mut self, binding: Binding, at: TokenId) -> Outcome<Place<'a>> {
        let place = self.resolver().use_symbol(binding.symbol, at)?;
        binding.axis.map_or(Ok(place), |axis| self.element(place, Value::int(axis as i32), at))
    }

    /// In a member function, the bare name of a field means that field of `this`.
    fn within_this(&mut self, binding: Binding, at: TokenId) -> Outcome<Place<'a>> {
        let place = self.use_binding(binding, at)?;
        if self.scopes.enclosing.class.is_none() || !self.symbols[binding.symbol].is(SymbolFlags::ENTITY_FIELD) {
            return Ok(place);
        }
        let this = self.resolver().global_value(Name::SELF, TypeId::ENTITY, at)?;
        self.field_place(this, place, at)
    }

    fn built_in_name(&mut self, name: Name, at: TokenId) -> Outcome<Place<'a>> {
        match (name, self.scopes.enclosing.class) {
            (Name::NULL | Name::NIL, _) => Ok(Value::literal(TypeId::NULL, 0).into()),
            (Name::FUNC, _) => {
                let function = self.scopes.enclosing.function.unwrap_or(Name::EMPTY);
                Ok(self.operators().string_value(function).into())
            }
            (Name::THIS, Some(class)) => {
                let this = self.resolver().global_value(Name::SELF, TypeId::ENTITY, at)?;
                Ok(Place::variable(this.typed(self.types.intern(Type::Class(class)))))
            }
            _ => Err(self.resolver().undeclared(name, at)),
        }
    }

    /// Finds `::global`, `enum::member`, `class::member` or `super::member`.
    pub fn scoped(&mut self, owner: Option<Name>, name: Name, at: TokenId) -> Outcome<Place<'a>> {
        let Some(owner) = owner else {
            let binding = self.resolver().global_binding(name).ok_or_else(|| self.resolver().undeclared(name, at))?;
            return self.use_binding(binding, at);
        };
        let (symbol, candidates) = match self.resolver().owner_type(owner, at)? {
            Type::Enum(index) => {
                let members = &self.types.enums[index as usize].members;
                let mut names =
                    if members.contains_key(&name) { Vec::new() } else { members.keys().copied().collect() };
                names.sort_by_key(|name| name.0);
                (members.get(&name).copied(), names)
            }
            Type::Class(class) => (self.types.implementation(class, name), self.types.member_names(Some(class))),
            Type::Struct(index) => {
                let qualified = self.session.joined(self.types.structs[index as usize].name, "::", name);
                (self.scopes.global(qualified), Vec::new())
            }
            Type::Entity => (self.scopes.global(name), Vec::new()),
            _ => (None, Vec::new()),
        };
        let Some(symbol) = symbol else {
            return Err(self.session.unknown(
                name,
                at,
                format!("`{}` has no member `{}`", self.session.text(owner), self.session.text(name)),
                candidates,
            ));
        };
        self.within_this(Binding { symbol, axis: None }, at)
    }

    pub fn part(&mut self, place: Place<'a>, offset: u32, ty: TypeId, at: TokenId) -> Outcome<Place<'a>> {
        match place.part(offset, ty) {
            Some(part) => Ok(part),
            None => Ok(self.load(place, at)?.part(offset, ty).into()),
        }
    }

    pub fn load_as(&mut self, place: Place<'a>, ty: TypeId, at: TokenId) -> Outcome<Value> {
        let place =
            if matches!(self.types.machine(ty), Type::Pointer(_)) { self.memory().decayed(place, at)? } else { place };
        let value = self.load(place, at)?;
        self.operators().convert(value, ty, at)
    }

    pub fn load(&mut self, place: Place<'a>, at: TokenId) -> Outcome<Value> {
        match place.storage {
            Storage::Variable(Cell { value, index: None }) => Ok(self.read_now(value.typed(place.ty), place.access)),
            Storage::Property(property) => self.get_property(property, at),
            _ => self.memory().load_memory(place, at),
        }
    }

    /// In a constant expression, a part of a constant array or struct is itself a constant.
    fn read_now(&self, value: Value, access: Access) -> Value {
        let is_number = matches!(self.types.machine(value.ty), Type::Float | Type::Vector | Type::Int);
        match access {
            Access::Constant(symbol) if self.is_constant && is_number && value.constant.is_none() => {
                let known = self.symbols[symbol].defined.is_some() && matches!(value.slot, Slot::Global(_));
                let word = |index| {
                    if index < self.types.words(value.ty) { self.image.initial(value.slot.plus(index)) } else { 0 }
                };
                Value { constant: known.then(|| [0, 1, 2].map(word)), ..value }
            }
            _ => value,
        }
    }

    /// Converts and stores, and returns the value of the assignment as an expression.
    pub fn assign(&mut self, place: Place<'a>, value: Value, at: TokenId) -> Outcome<Value> {
        let value = self.operators().convert(value, place.ty, at)?;
        self.store(place, value, at)?;
        Ok(value)
    }

    pub fn store(&mut self, place: Place<'a>, value: Value, at: TokenId) -> Outcome {
        self.resolver().check_writable(place, at)?;
        match place.storage {
            Storage::Property(property) => self.set_property(property, value, at),
            _ => self.memory().store_memory(place, value, at),
        }
    }

    fn get_property(&mut self, used: &PropertyUse<'a>, at: TokenId) -> Outcome<Value> {
        let getter = used.property.getter.ok_or_else(|| self.session.error(at, "this property cannot be read"))?;
        let value = self.call_property(getter, used, None, at)?;
        self.operators().convert(value, used.property.ty, at)
    }

    fn set_property(&mut self, used: &PropertyUse<'a>, value: Value, at: TokenId) -> Outcome {
        let setter =
            used.property.setter.ok_or_else(|| self.session.error(at, "this property cannot be assigned to"))?;
        self.call_property(setter, used, Some(value), at)?;
        Ok(())
    }

    fn call_property(
        &mut self,
        function: SymbolId,
        used: &PropertyUse<'a>,
        value: Option<Value>,
        at: TokenId,
    ) -> Outcome<Value> {
        if used.property.key.is_some() && used.key.is_none() {
            return Err(self.session.error(at, "this property needs an index"));
        }
        let values = used.key.into_iter().chain(value).map(Place::from);
        let arguments: Vec<_> = std::iter::once(used.object).chain(values).map(|place| (place, at)).collect();
        let callee = self.resolver().use_symbol(function, at).and_then(|function| self.callee(function, None, at))?;
        self.invoke(callee, &arguments, at)
    }
}
