//! Declarations inside a function.
//!
//! Quirks kept from id's compiler: a local lives from its declaration to the end of the function, unless the `subscope`
//! flag is on; declaring it again gives the same variable; and without an initialiser it is not cleared.

use super::place::Place;
use crate::ast::{Declaration, Declarator, Ident, Initialiser, Modifiers};
use crate::check::Compiler;
use crate::code::{Slot, Value};
use crate::names::Name;
use crate::scope::{Symbol, Traits};
use crate::session::{Message, Outcome};
use crate::settings::{Flags, Warning};
use crate::types::{SymbolId, TypeId};

impl<'a> Compiler<'a> {
    pub(super) fn local_declaration(&mut self, declaration: &'a Declaration<'a>) -> Outcome {
        let base = self.resolve(declaration.base)?;
        for declarator in declaration.declarators {
            self.local_declarator(declaration.modifiers, base, declarator).ok();
        }
        Ok(())
    }

    fn local_declarator(&mut self, modifiers: Modifiers, base: TypeId, declarator: &Declarator<'a>) -> Outcome {
        let ident = declarator.ident;
        let ty = self.shaped(base, declarator.shape, declarator.initialiser, ident.at)?;
        if modifiers.contains(Modifiers::TYPEDEF) {
            return self.name_type(ident, ty);
        }
        let is_prototype = declarator.shape.parameters.is_some() && declarator.initialiser.is_none();
        if modifiers.contains(Modifiers::EXTERN) || is_prototype {
            let traits = if self.types.signature(ty).is_some() { Traits::CONSTANT } else { Traits::SAVED };
            return self.declare_global(ident, ty, traits, false).map(drop);
        }
        if modifiers.contains(Modifiers::STATIC) {
            return self.static_local(modifiers, ty, declarator);
        }
        let symbol = self.declare_local(ident, ty, modifiers)?;
        let Some(initialiser) = declarator.initialiser else { return Ok(()) };
        let local = self.scopes[symbol];
        let value = self.initialise(Place::variable(Value::at(ty, local.slot)), initialiser, ident.name)?;
        if modifiers.contains(Modifiers::CONST) {
            let symbol = &mut self.scopes[symbol];
            (symbol.constant, symbol.defined) = (value.constant, Some(ident.at));
            symbol.traits |= Traits::CONSTANT;
        }
        Ok(())
    }

    fn declare_local(&mut self, ident: Ident, ty: TypeId, modifiers: Modifiers) -> Outcome<SymbolId> {
        if let Some(known) =
            self.scopes.local(ident.name).filter(|known| known.depth >= self.scopes.depth || !self.has(Flags::SUBSCOPE))
        {
            let first = self.scopes[known.symbol];
            self.check_redeclaration(known.symbol, ident, ty)?;
            if matches!(first.slot, Slot::Frame(_)) && first.constant.is_none() {
                let text = format!("`{}` is declared again, and is still the same variable", self.text(ident.name));
                self.session.warn(
                    Warning::Redeclared,
                    Message::new(ident.at, text).note(first.ident.at, "first declared here"),
                );
                return Ok(known.symbol);
            }
        }
        let slot = match self.local_component(ident.name).filter(|component| component.ty == ty) {
            Some(component) => component.slot,
            None => self.storage_words(ty, ident.at).map(|words| self.image.local(words))?,
        };
        let traits = if self.is_no_ref(modifiers) { Traits::NO_REF } else { Traits::empty() };
        let symbol = self.scopes.add(Symbol::new(ident, ty, slot, traits));
        self.scopes.bind_local(ident.name, symbol);
        Ok(symbol)
    }

    fn local_component(&self, name: Name) -> Option<Value> {
        let (vector, axis) = self.session.names.component(name)?;
        let vector = self.scopes[self.scopes.local(vector)?.symbol];
        (vector.ty == TypeId::VECTOR).then(|| vector.value().part(axis, TypeId::FLOAT))
    }

    fn static_local(&mut self, modifiers: Modifiers, ty: TypeId, declarator: &Declarator<'a>) -> Outcome {
        let name = self.joined(self.context.name.unwrap_or(Name::EMPTY), "::", declarator.ident.name);
        let traits = match modifiers {
            _ if modifiers.contains(Modifiers::CONST) => Traits::CONSTANT,
            _ if modifiers.contains(Modifiers::NO_SAVE) => Traits::empty(),
            _ => Traits::SAVED,
        };
        let symbol = self.new_global(Ident { name, at: declarator.ident.at }, ty, traits)?;
        self.scopes.bind_local(declarator.ident.name, symbol);
        declarator.initialiser.map_or(Ok(()), |initialiser| self.initialise_global(symbol, initialiser))
    }

    /// Stores an initialiser as the program runs; what a list leaves out becomes zero. Returns the value, if it is one.
    pub(super) fn initialise(
        &mut self,
        place: Place<'a>,
        initialiser: &'a Initialiser<'a>,
        name: Name,
    ) -> Outcome<Value> {
        let at = initialiser.at();
        let value = match initialiser {
            Initialiser::Expr(expr) => self.value_as(expr, place.ty)?,
            Initialiser::Body(_) | Initialiser::Builtin(..) => self.function_value(initialiser, place.ty, name)?,
            Initialiser::List(..) => {
                let leaves = self.leaves(initialiser, place.ty)?;
                let filled = leaves
                    .iter()
                    .try_fold(0, |end, leaf| (leaf.offset == end).then(|| end + self.types.words(leaf.ty)));
                if filled != Some(self.types.words(place.ty)) {
                    self.store(place, Value::literal(place.ty, 0), at)?;
                }
                for leaf in leaves {
                    let part = self.part(place, leaf.offset, leaf.ty, at)?;
                    self.initialise(part, leaf.initialiser, name)?;
                }
                return Ok(Value::VOID);
            }
        };
        self.store(place, value, at).map(|()| value)
    }
}
