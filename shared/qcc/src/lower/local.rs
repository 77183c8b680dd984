//! Declarations inside a function.
//!
//! Quirks kept from id's compiler: a local lives from its declaration to the end of the function, unless the `subscope`
//! flag is on; declaring it again gives the same variable; and without an initialiser it is not cleared.

use crate::ast::{Declaration, Declarator, Ident, Modifiers};
use crate::check::Checker;
use crate::code::Value;
use crate::messages::Outcome;
use crate::names::Name;
use crate::place::Place;
use crate::symbols::SymbolFlags;
use crate::types::TypeId;

pub fn local_declaration<'a>(checker: &mut Checker<'_, 'a>, declaration: &'a Declaration<'a>) -> Outcome {
    let base = checker.resolve(declaration.base)?;
    for declarator in declaration.declarators {
        local_declarator(checker, declaration.modifiers, base, declarator).ok();
    }
    Ok(())
}

fn local_declarator<'a>(
    checker: &mut Checker<'_, 'a>,
    modifiers: Modifiers,
    base: TypeId,
    declarator: &Declarator<'a>,
) -> Outcome {
    let ident = declarator.ident;
    let ty = checker.declared_type(base, declarator.shape, declarator.initialiser, ident.at)?;
    if modifiers.contains(Modifiers::TYPEDEF) {
        return checker.resolver().name_type(ident, ty);
    }
    let is_prototype = declarator.shape.parameters.is_some() && declarator.initialiser.is_none();
    if modifiers.contains(Modifiers::EXTERN) || is_prototype {
        let traits = if checker.types.signature(ty).is_some() { SymbolFlags::CONSTANT } else { SymbolFlags::SAVED };
        checker.declarer().declare_global(ident, ty, traits, false)?;
        return Ok(());
    }
    if modifiers.contains(Modifiers::STATIC) {
        return static_local(checker, modifiers, ty, declarator);
    }
    let symbol = checker.declarer().declare_local(ident, ty, modifiers)?;
    let Some(initialiser) = declarator.initialiser else { return Ok(()) };
    let local = checker.symbols[symbol];
    let value = checker.initialise(Place::variable(Value::at(ty, local.slot)), initialiser, ident.name)?;
    if modifiers.contains(Modifiers::CONST) {
        let symbol = &mut checker.symbols[symbol];
        (symbol.constant, symbol.defined) = (value.constant, Some(ident.at));
        symbol.traits |= SymbolFlags::CONSTANT;
    }
    Ok(())
}

fn static_local<'a>(
    checker: &mut Checker<'_, 'a>,
    modifiers: Modifiers,
    ty: TypeId,
    declarator: &Declarator<'a>,
) -> Outcome {
    let name =
        checker.session.joined(checker.scopes.enclosing.function.unwrap_or(Name::EMPTY), "::", declarator.ident.name);
    let traits = match modifiers {
        _ if modifiers.contains(Modifiers::CONST) => SymbolFlags::CONSTANT,
        _ if modifiers.contains(Modifiers::NO_SAVE) => SymbolFlags::empty(),
        _ => SymbolFlags::SAVED,
    };
    let symbol = checker.declarer().new_global(Ident { name, at: declarator.ident.at }, ty, traits)?;
    checker.scopes.bind_local(declarator.ident.name, symbol);
    declarator.initialiser.map_or(Ok(()), |initialiser| checker.initialise_global(symbol, initialiser))
}
