//! Takes a module's declarations in order, and lowers each function's body as soon as the names that it may use are known.

use bumpalo::Bump;

use crate::ast::{Declaration, Declarator, Initialiser, Modifiers};
use crate::check::Checker;
use crate::image::Image;
use crate::lower::lower_job;
use crate::messages::{Message, Outcome};
use crate::names::Name;
use crate::session::Session;
use crate::settings::{Flags, Target, Warning};
use crate::symbols::{SymbolFlags, Symbols};
use crate::temporaries::Allocator;
use crate::types::{TypeId, Types};

/// What checking leaves behind. The types and symbols outlive code generation, so that other tools can read them.
pub struct Module<'a> {
    pub types: Types<'a>,
    pub symbols: Symbols,
    pub image: Image,
}

/// Checks a module and generates its code. The tables are as complete as they can be even if the session has errors.
pub fn check<'a>(
    session: &mut Session,
    arena: &'a Bump,
    target: Target,
    declarations: &'a [Declaration<'a>],
) -> Module<'a> {
    let mut checker = Checker::new(session, arena, target, declarations);
    check_module(&mut checker, declarations);
    Module { types: checker.types, symbols: checker.symbols, image: checker.image }
}

fn check_module<'a>(checker: &mut Checker<'_, 'a>, declarations: &'a [Declaration<'a>]) {
    let mut allocator = Allocator::default();
    let autoproto = checker.session.latest_settings().flags.contains(Flags::AUTOPROTO);
    for declaration in declarations {
        if checker.session.messages.gave_up() {
            return;
        }
        checker.enter(declaration.base.at);
        global_declaration(checker, declaration).ok();
        if !autoproto && !checker.flags.contains(Flags::AUTOPROTO) {
            run_jobs(checker, &mut allocator);
        }
    }
    for pending in std::mem::take(&mut checker.postponed) {
        checker.enter(pending.initialiser.at());
        checker.define_now(pending).ok();
    }
    checker.declarer().queue_accumulated();
    checker.declarer().queue_spawn_functions();
    run_jobs(checker, &mut allocator);
    checker.resolver().check_bodies();
}

fn run_jobs<'a>(checker: &mut Checker<'_, 'a>, allocator: &mut Allocator) {
    while let Some(job) = checker.jobs.pop_front() {
        if !checker.session.messages.gave_up() {
            lower_job(checker, allocator, job);
        }
    }
}

fn global_declaration<'a>(checker: &mut Checker<'_, 'a>, declaration: &'a Declaration<'a>) -> Outcome {
    let base = checker.resolve(declaration.base)?;
    if declaration.declarators.is_empty() {
        return checker.declarer().anonymous_fields(base, declaration.base.at);
    }
    for declarator in declaration.declarators {
        global_declarator(checker, declaration, base, declarator).ok();
    }
    Ok(())
}

fn global_declarator<'a>(
    checker: &mut Checker<'_, 'a>,
    declaration: &Declaration,
    base: TypeId,
    declarator: &Declarator<'a>,
) -> Outcome {
    let ident = declarator.ident;
    let modifiers = declaration.modifiers;
    let ty = checker.declared_type(base, declarator.shape, declarator.initialiser, ident.at)?;
    if modifiers.contains(Modifiers::TYPEDEF) {
        return checker.resolver().name_type(ident, ty);
    }
    if let Some(owner) = declarator.owner {
        return out_of_line(checker, owner, declarator, ty, modifiers);
    }
    if checker.resolver().repeats_component(ident.name, ty) && declarator.initialiser.is_none() {
        return Ok(());
    }
    if keeps_earlier_builtin(checker, declarator, ty, modifiers) {
        return Ok(());
    }
    let is_field = checker.types.field_value(ty).is_some() && !modifiers.contains(Modifiers::VAR);
    let traits = checker.declarer().global_flags(declarator, ty, modifiers, is_field);
    let is_static = modifiers.contains(Modifiers::STATIC)
        || (checker.flags.contains(Flags::DEFAULT_STATIC) && !modifiers.contains(Modifiers::NON_STATIC));
    let symbol = checker.declarer().declare_global(ident, ty, traits, is_static)?;
    checker.symbols[symbol].deprecation_note =
        declaration.deprecation_note.or(checker.symbols[symbol].deprecation_note);
    match declarator.initialiser {
        _ if traits.contains(SymbolFlags::STRIPPED) => Ok(()),
        Some(initialiser) => {
            checker.symbols[symbol].traits.set(SymbolFlags::ENTITY_FIELD, is_field);
            checker.define(symbol, ty, modifiers, initialiser, None)
        }
        None if is_field && checker.symbols[symbol].defined.is_none() => checker.declarer().allocate_field(symbol),
        None => Ok(()),
    }
}

/// Mods read several engines' headers, which disagree about builtins, and may have their own function in place
/// of one. The first definition stands, unless `noref` lets the second replace it.
fn keeps_earlier_builtin<'a>(
    checker: &mut Checker<'_, 'a>,
    declarator: &Declarator<'a>,
    ty: TypeId,
    modifiers: Modifiers,
) -> bool {
    let ident = declarator.ident;
    let known = checker.scopes.global(ident.name).map(|known| checker.symbols[known]);
    let known = known.filter(|known| checker.types.signature(known.ty).is_some() && !known.is(SymbolFlags::WEAK));
    let (Some(known), Some(Initialiser::Builtin(number, _))) = (known, declarator.initialiser) else {
        return false;
    };
    let Some(first) = known.defined else { return false };
    if modifiers.contains(Modifiers::STATIC) {
        return false;
    }
    let earlier = checker.image.functions.get(checker.image.initial(known.slot) as usize).map(|it| -it.first_statement);
    let repeats = known.is(SymbolFlags::BUILTIN) && earlier == checker.constant_int(number).ok();
    let agrees = checker
        .types
        .signature(known.ty)
        .zip(checker.types.signature(ty))
        .is_some_and(|(a, b)| checker.types.agree(&a, &b));
    let is_unused = known.is(SymbolFlags::NO_REF) && known.first_use.is_none();
    if !(repeats && agrees) && (is_unused || (agrees && checker.declarer().is_no_ref(modifiers))) {
        return false;
    }
    if !repeats || !agrees {
        let text = format!("`{}` is already defined, so this builtin is ignored", checker.session.text(ident.name));
        checker.session.warn(Warning::Compatibility, Message::new(ident.at, text).note(first, "defined here"));
    }
    true
}

/// Defines a member outside its class, as in `type class::name = ...`.
fn out_of_line<'a>(
    checker: &mut Checker<'_, 'a>,
    owner: Name,
    declarator: &Declarator<'a>,
    ty: TypeId,
    modifiers: Modifiers,
) -> Outcome {
    let ident = declarator.ident;
    let owner_type = checker.resolver().named_type(owner, ident.at)?;
    let Some(class) = checker.types.class(owner_type) else {
        return Err(checker.session.error(ident.at, format!("`{}` is not a class", checker.session.text(owner))));
    };
    let listed = checker.types.classes[class as usize].members.iter().find(|member| member.name == ident.name).copied();
    if listed.is_none() && ident.name != owner {
        let text =
            format!("class `{}` does not list `{}`", checker.session.text(owner), checker.session.text(ident.name));
        checker.session.warn_at(Warning::UnlistedMember, ident.at, text);
    }
    let member = listed.map_or_else(|| checker.declarer().add_class_member(class, ident, ty, modifiers), Ok)?;
    let Some(symbol) = member.shared else {
        return Err(checker
            .session
            .error(ident.at, "only functions and static members are defined outside their class"));
    };
    checker.resolver().check_redeclaration(symbol, ident, ty)?;
    declarator.initialiser.map_or(Ok(()), |value| checker.define(symbol, ty, modifiers, value, Some(class)))
}
