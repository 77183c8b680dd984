//! `enum`, `enumflags` and `enum class`. Values are floats unless another type is named.

use rustc_hash::FxHashMap;

use super::Compiler;
use crate::ast::{self, Ident};
use crate::code::{Slot, Value};
use crate::scope::{Symbol, Traits};
use crate::session::Outcome;
use crate::token::{Kind, TokenId};
use crate::types::{Enum, SymbolId, Type, TypeId};

impl<'a> Compiler<'a> {
    pub(super) fn enumeration(&mut self, written: &'a ast::Enum<'a>, at: TokenId) -> Outcome<TypeId> {
        let default = if self.has(crate::settings::Flags::ASSUME_INT) { TypeId::INT } else { TypeId::FLOAT };
        let base = written.base.map_or(Ok(default), |base| self.resolve(base))?;
        let (mut ty, index) = (base, self.types.enums.len());
        if let Some(ident) = written.ident {
            self.types.enums.push(Enum { name: ident.name, base, members: FxHashMap::default(), scoped: false });
            ty = self.types.intern(Type::Enum(index as u32));
            self.name_type(ident, ty)?;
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
            let symbol =
                self.enum_member(*ident, value.typed(if written.scoped { ty } else { base }), written.ident.is_some())?;
            if written.ident.is_some() {
                self.types.enums[index].members.insert(ident.name, symbol);
            }
            Ok(())
        });
        scope.inspect(|&mark| self.scopes.close(mark));
        if written.ident.is_some() {
            self.types.enums[index].scoped = written.scoped;
        }
        outcome.map(|()| ty)
    }

    fn next_member(&mut self, previous: Option<Value>, flags: bool, base: TypeId, at: TokenId) -> Outcome<Value> {
        if !matches!(self.types.machine(base), Type::Float | Type::Int) {
            return Err(self.error(at, "each member of an enum that is not numeric needs a value"));
        }
        let next = match previous {
            None => Value::int(flags.into()),
            Some(previous) if flags && !previous.is_zero() => self.binary(Kind::Plus, previous, previous, at)?,
            Some(previous) => self.binary(Kind::Plus, previous, Value::int(1), at)?,
        };
        self.convert(next, base, at)
    }

    /// Members take no memory: they are only names for literals.
    fn enum_member(&mut self, ident: Ident, value: Value, is_named: bool) -> Outcome<SymbolId> {
        let is_local = self.scopes.depth > 0;
        if let Some(known) = self.scopes.global(ident.name, &self.settings).filter(|_| !is_local) {
            if self.scopes[known].constant == value.constant {
                return Ok(known);
            }
            // Named enums may share a member's name; without a prefix it means the latest.
            if !is_named || self.scopes[known].slot != Slot::None {
                return Err(self.defined_twice(ident, self.scopes[known].ident.at));
            }
        }
        let symbol = Symbol::new(ident, value.ty, Slot::None, Traits::CONSTANT | Traits::NO_REF);
        let symbol = self.scopes.add(Symbol { constant: value.constant, defined: Some(ident.at), ..symbol });
        if is_local {
            self.scopes.bind_local(ident.name, symbol)
        } else {
            self.scopes.bind_global(ident.name, symbol)
        }
        Ok(symbol)
    }
}
