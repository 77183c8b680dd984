//! Accessors: a type whose members and indexes stand for calls of `get` and `set` functions.

use super::Compiler;
use super::structure::MOST_MEMBERS;
use crate::ast::{self, Expr, ExprKind, Ident, Initialiser, Modifiers};
use crate::names::Name;
use crate::scope::Traits;
use crate::session::Outcome;
use crate::types::{Accessor, Parameter, Property, Signature, SymbolId, Type, TypeId};

impl<'a> Compiler<'a> {
    pub(super) fn accessor(&mut self, written: &'a ast::Accessor<'a>) -> Outcome<TypeId> {
        let ident = written.ident;
        let base = written.base.map(|base| self.resolve(base)).transpose()?;
        let known = self.scopes.types.get(ident.name).map(|known| self.types.get(known.ty));
        let index = match (known, base) {
            (Some(Type::Accessor(index)), _) => index as usize,
            (_, None) => return Err(self.error(ident.at, "an accessor needs a base type, as in `accessor a : float`")),
            (_, Some(base)) => {
                self.types.accessors.push(Accessor { name: ident.name, base, properties: Vec::new() });
                self.types.accessors.len() - 1
            }
        };
        let ty = self.types.intern(Type::Accessor(index as u32));
        self.name_type(ident, ty)?;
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
            return Err(self.error(written.at, "this property is defined twice"));
        }
        if index >= MOST_MEMBERS {
            return Err(self.error(written.at, format!("an accessor may have {MOST_MEMBERS} properties")));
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
            return self.required_global(name, at);
        }
        let at = written.at;
        let named = |ty, name| Parameter { ty, ident: Some(Ident { name, at }), ..Parameter::default() };
        let mut parameters = vec![Parameter { copied_back: written.by_reference, ..named(this, Name::THIS) }];
        parameters.extend(key.zip(written.key).map(|(ty, (_, name))| named(ty, name)));
        parameters.extend(written.sets.then(|| named(value, Name::VALUE)));
        let (parameters, result) =
            (self.arena.alloc_slice_copy(&parameters), if written.sets { TypeId::VOID } else { value });
        let signature = Signature { result, parameters, ..Signature::default() };
        self.check_argument_room(&signature, at)?;
        let ty = self.types.function(signature);
        let (owner, verb) = (self.types.accessors[accessor].name, if written.sets { "::set_" } else { "::get_" });
        let name = self.joined(owner, verb, written.name.unwrap_or(Name::EMPTY));
        let symbol = self.new_global(Ident { name, at }, ty, Traits::CONSTANT)?;
        self.define(symbol, ty, Modifiers::empty(), written.function, None).map(|()| symbol)
    }
}
