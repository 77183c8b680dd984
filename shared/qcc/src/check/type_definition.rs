//! The definitions of structs, unions, enums, classes and accessors.
//!
//! An enum's values are floats unless another type is named. An accessor is a type whose members and indexes stand for
//! calls of `get` and `set` functions.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::ast::{self, Declaration, Expr, ExprKind, Ident, Initialiser, Modifiers, Record, TypeExpr};
use crate::code::Value;
use crate::messages::Outcome;
use crate::names::Name;
use crate::resolve::MAX_MEMBERS;
use crate::settings::Flags;
use crate::symbols::SymbolFlags;
use crate::token::{Kind, TokenId};
use crate::types::{
    Accessor, Class, Enum, Parameter, Property, Signature, Struct, StructMember, SymbolId, Type, TypeId,
};

impl<'a> Checker<'_, 'a> {
    pub fn structure(&mut self, record: &'a Record<'a>, is_union: bool, at: TokenId) -> Outcome<TypeId> {
        let known = record.ident.and_then(|ident| self.scopes.types.get(ident.name)).map(|known| known.ty);
        let (ty, index) = match known.map(|ty| (ty, self.types.get(ty))) {
            Some((ty, Type::Struct(index))) if record.members.is_none() || self.types.words(ty) == 0 => (ty, index),
            _ => {
                let name = record.ident.map_or(Name::EMPTY, |ident| ident.name);
                let index = self.types.structs.len();
                self.types.structs.push(Struct { name, parent: None, members: Vec::new(), words: 0 });
                (self.types.intern(Type::Struct(index as u32)), index as u32)
            }
        };
        if known.is_none()
            && let Some(ident) = record.ident
        {
            self.resolver().name_type(ident, ty)?;
        }
        if let Some(declarations) = record.members {
            let name = self.types.structs[index as usize].name;
            let parent = record.parent.map(|parent| self.resolve(parent)).transpose()?;
            let mut layout = Struct { name, parent, members: Vec::new(), words: 0 };
            if let Some(parent) = parent {
                self.resolver().inherit_members(&mut layout, parent, false, at)?;
            }
            for declaration in declarations {
                self.struct_members(&mut layout, declaration, is_union).ok();
            }
            if self.types.words(ty) != 0 {
                return Err(self.session.error(at, "a struct cannot be defined inside itself"));
            }
            for member in &layout.members {
                self.types.add_complexity(ty, member.ty);
            }
            if let Some(parent) = parent {
                self.types.add_complexity(ty, parent);
            }
            self.types.structs[index as usize] = Struct { words: layout.words.max(1), ..layout };
        }
        match record.ident {
            Some(ident) => {
                self.resolver().name_type(ident, ty).and_then(|()| self.resolver().named_type(ident.name, at))
            }
            None => Ok(ty),
        }
    }

    fn struct_members(&mut self, layout: &mut Struct, declaration: &'a Declaration<'a>, is_union: bool) -> Outcome {
        let base = self.resolve(declaration.base)?;
        if declaration.declarators.is_empty() && matches!(self.types.get(base), Type::Struct(_)) {
            return self.resolver().inherit_members(layout, base, is_union, declaration.base.at);
        }
        for declarator in declaration.declarators {
            let ident = declarator.ident;
            let ty = self.declared_type(base, declarator.shape, declarator.initialiser, ident.at)?;
            if declaration.modifiers.contains(Modifiers::STATIC) {
                let name = self.session.joined(layout.name, "::", ident.name);
                let traits =
                    if self.types.signature(ty).is_some() { SymbolFlags::CONSTANT } else { SymbolFlags::SAVED };
                let symbol = self.declarer().declare_global(Ident { name, at: ident.at }, ty, traits, false)?;
                declarator.initialiser.map_or(Ok(()), |it| self.define(symbol, ty, declaration.modifiers, it, None))?;
                continue;
            }
            if let Some(initialiser) = declarator.initialiser {
                return Err(self
                    .session
                    .error(initialiser.at(), "only a struct's static members can have an initialiser"));
            }
            let offset = self.resolver().reserve_member(layout, ty, is_union, ident.at)?;
            self.resolver().add_member(layout, StructMember { ident, ty, offset })?;
        }
        Ok(())
    }

    pub fn enumeration(&mut self, written: &'a ast::Enum<'a>, at: TokenId) -> Outcome<TypeId> {
        let default = if self.flags.contains(Flags::ASSUME_INT) { TypeId::INT } else { TypeId::FLOAT };
        let base = written.base.map_or(Ok(default), |base| self.resolve(base))?;
        let mut ty = base;
        let index = self.types.enums.len();
        if let Some(ident) = written.ident {
            self.types.enums.push(Enum { name: ident.name, base, members: FxHashMap::default(), scoped: false });
            ty = self.types.intern(Type::Enum(index as u32));
            self.resolver().name_type(ident, ty)?;
        }
        // Inside its braces, even a scoped enum's members need no prefix.
        let scope = written.scoped.then(|| self.scopes.open());
        let mut previous = None;
        let outcome = written.members.iter().try_for_each(|(ident, given)| {
            let value = match given {
                Some(given) => self.constant(given, base)?,
                None => self.next_member(previous, written.flags, base, at)?,
            };
            previous = Some(value);
            let symbol = self.declarer().enum_member(
                *ident,
                value.typed(if written.scoped { ty } else { base }),
                written.ident.is_some(),
            )?;
            if written.ident.is_some() {
                self.types.enums[index].members.insert(ident.name, symbol);
            }
            Ok(())
        });
        if let Some(mark) = scope {
            self.scopes.close(mark);
        }
        if written.ident.is_some() {
            self.types.enums[index].scoped = written.scoped;
        }
        outcome.map(|()| ty)
    }

    fn next_member(&mut self, previous: Option<Value>, flags: bool, base: TypeId, at: TokenId) -> Outcome<Value> {
        if !matches!(self.types.machine(base), Type::Float | Type::Int) {
            return Err(self.session.error(at, "each member of an enum that is not numeric needs a value"));
        }
        let next = match previous {
            None => Value::int(flags.into()),
            Some(previous) if flags && !previous.is_zero() => {
                self.operators().binary(Kind::Plus, previous, previous, at)?
            }
            Some(previous) => self.operators().binary(Kind::Plus, previous, Value::int(1), at)?,
        };
        self.operators().convert(next, base, at)
    }

    pub fn class(&mut self, record: &'a Record<'a>, at: TokenId) -> Outcome<TypeId> {
        let Some(ident) = record.ident else { return Err(self.session.error(at, "a class needs a name")) };
        let known = self.scopes.types.get(ident.name).and_then(|known| self.types.class(known.ty));
        let class = known.unwrap_or(self.types.classes.len() as u32);
        if known.is_none() {
            self.types.classes.push(Class { ident, parent: None, members: Vec::new(), spawn_function: None });
        }
        let ty = self.types.intern(Type::Class(class));
        self.resolver().name_type(ident, ty)?;
        let Some(members) = record.members else { return Ok(ty) };
        let parent = record.parent.map(|parent| self.parent_class(parent, ty)).transpose()?.flatten();
        if let Some(spawn_function) = self.types.classes[class as usize].spawn_function {
            return Err(self.session.defined_twice(ident, self.symbols[spawn_function].ident.at));
        }
        let name = self.session.joined(Name::EMPTY, "spawnfunc_", ident.name);
        let spawn_function = self.declarer().declare_global(
            Ident { name, at: ident.at },
            TypeId::THINK,
            SymbolFlags::CONSTANT,
            false,
        )?;
        self.types.classes[class as usize] =
            Class { ident, parent, members: Vec::new(), spawn_function: Some(spawn_function) };
        for declaration in members {
            self.class_members(class, declaration).ok();
        }
        Ok(ty)
    }

    fn parent_class(&mut self, written: &'a TypeExpr<'a>, child: TypeId) -> Outcome<Option<u32>> {
        let parent = self.resolve(written)?;
        self.types.add_complexity(child, parent);
        match self.types.class(parent) {
            Some(class) if self.types.classes[class as usize].spawn_function.is_some() => Ok(Some(class)),
            None if parent == TypeId::ENTITY => Ok(None),
            _ => Err(self.session.error(written.at, "a parent must be `entity`, or a class that is already defined")),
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
            self.declarer().add_class_member(class, ident, TypeId::THINK, Modifiers::NON_VIRTUAL)?;
            return Ok(());
        }
        for declarator in declaration.declarators {
            let ty = self.declared_type(base, declarator.shape, declarator.initialiser, declarator.ident.at)?;
            let member = self.declarer().add_class_member(class, declarator.ident, ty, declaration.modifiers)?;
            match (member.shared, declarator.initialiser) {
                (Some(shared), Some(value)) => self.define(shared, ty, declaration.modifiers, value, Some(class))?,
                (Some(_), None) => {}
                (None, initial) => {
                    if let Some(added) = self.types.classes[class as usize].members.last_mut() {
                        added.initial = initial;
                    }
                }
            }
        }
        Ok(())
    }

    pub fn accessor(&mut self, written: &'a ast::Accessor<'a>) -> Outcome<TypeId> {
        let ident = written.ident;
        let base = written.base.map(|base| self.resolve(base)).transpose()?;
        let known = self.scopes.types.get(ident.name).map(|known| self.types.get(known.ty));
        let index = match (known, base) {
            (Some(Type::Accessor(index)), _) => index as usize,
            (_, None) => {
                return Err(self.session.error(ident.at, "an accessor needs a base type, as in `accessor a : float`"));
            }
            (_, Some(base)) => {
                self.types.accessors.push(Accessor { name: ident.name, base, properties: Vec::new() });
                self.types.accessors.len() - 1
            }
        };
        let ty = self.types.intern(Type::Accessor(index as u32));
        self.resolver().name_type(ident, ty)?;
        for property in written.properties {
            self.property(index, ty, property).ok();
        }
        Ok(ty)
    }

    fn property(&mut self, accessor: usize, this: TypeId, written: &'a ast::Property<'a>) -> Outcome {
        let ty = self.resolve(written.ty)?;
        let key = written.key.map(|(key, _)| self.resolve(key)).transpose()?;
        let function = self.property_function(accessor, this, ty, key, written)?;
        let properties = &mut self.types.accessors[accessor].properties;
        let known = properties.iter().position(|known| known.name == written.name && known.key == key);
        let index = known.unwrap_or(properties.len());
        if known.is_none() {
            properties.push(Property { name: written.name, ty, key, getter: None, setter: None });
        }
        let property = &mut properties[index];
        if (if written.sets { &mut property.setter } else { &mut property.getter }).replace(function).is_some() {
            return Err(self.session.error(written.at, "this property is defined twice"));
        }
        if index >= MAX_MEMBERS {
            return Err(self.session.error(written.at, format!("an accessor may have {MAX_MEMBERS} properties")));
        }
        Ok(())
    }

    fn property_function(
        &mut self,
        accessor: usize,
        this: TypeId,
        value: TypeId,
        key: Option<TypeId>,
        written: &'a ast::Property<'a>,
    ) -> Outcome<SymbolId> {
        if let Initialiser::Expr(Expr { kind: ExprKind::Name(name), at }) = *written.function {
            return self.resolver().required_global(name, at);
        }
        let at = written.at;
        let named = |ty, name| Parameter { ty, ident: Some(Ident { name, at }), ..Parameter::default() };
        let mut parameters = vec![Parameter { copied_back: written.by_reference, ..named(this, Name::THIS) }];
        parameters.extend(key.zip(written.key).map(|(ty, (_, name))| named(ty, name)));
        parameters.extend(written.sets.then(|| named(value, Name::VALUE)));
        let parameters = self.arena.alloc_slice_copy(&parameters);
        let result = if written.sets { TypeId::VOID } else { value };
        let signature = Signature { result, parameters, ..Signature::default() };
        self.resolver().check_argument_room(&signature, at)?;
        let ty = self.types.function(signature);
        let owner = self.types.accessors[accessor].name;
        let verb = if written.sets { "::set_" } else { "::get_" };
        let name = self.session.joined(owner, verb, written.name.unwrap_or(Name::EMPTY));
        let symbol = self.declarer().new_global(Ident { name, at }, ty, SymbolFlags::CONSTANT)?;
        self.define(symbol, ty, Modifiers::empty(), written.function, None)?;
        Ok(symbol)
    }
}
