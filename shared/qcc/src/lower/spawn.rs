//! The function that turns an entity into an instance of a class.

use crate::check::Checker;
use crate::code::Value;
use crate::messages::Outcome;
use crate::names::Name;
use crate::settings::Flags;
use crate::token::TokenId;
use crate::types::{Class, ClassMember, Type, TypeId};

/// Generates `spawnfunc_NAME`, which makes `self` an instance, whether `spawn` or a map asked for it.
pub fn lower_spawn_function<'a>(checker: &mut Checker<'_, 'a>, class: u32, at: TokenId) -> Outcome {
    let this = checker
        .resolver()
        .global_value(Name::SELF, TypeId::ENTITY, at)?
        .typed(checker.types.intern(Type::Class(class)));
    if checker.scopes.global(Name::CLASSNAME).is_some() {
        let name = checker.types.classes[class as usize].ident.name;
        let name = checker.operators().string_value(name);
        checker.entity_field(this, Name::CLASSNAME, at).and_then(|place| checker.assign(place, name, at))?;
    }
    let members = checker.types.ancestry(Some(class)).flat_map(|class| &class.members).copied();
    let mut seen = rustc_hash::FxHashSet::default();
    let sets = |member: &ClassMember| member.shared.is_some() || member.initial.is_some();
    let latest: Vec<_> =
        members.filter(|member| member.field.is_some_and(|it| sets(member) && seen.insert(it))).collect();
    for member in latest {
        set_up_member(checker, this, member, at)?;
    }
    let own = |class: &Class| class.members.iter().find(|it| it.name == class.ident.name)?.shared;
    let mut constructors: Vec<_> = checker.types.ancestry(Some(class)).filter_map(own).collect();
    if checker.flags.contains(Flags::ROOT_CONSTRUCTOR) {
        constructors.reverse();
    }
    for constructor in constructors {
        let callee =
            checker.resolver().use_symbol(constructor, at).and_then(|place| checker.callee(place, None, at))?;
        checker.invoke(callee, &[], at)?;
    }
    Ok(())
}

fn set_up_member<'a>(checker: &mut Checker<'_, 'a>, this: Value, member: ClassMember<'a>, at: TokenId) -> Outcome {
    let Some(field) = member.field else { return Ok(()) };
    let field = checker.resolver().symbol_place(field);
    let place = checker.field_place(this, field, at)?;
    match (member.shared, member.initial) {
        (Some(function), _) => checker
            .resolver()
            .use_symbol(function, at)
            .and_then(|it| checker.load(it, at))
            .and_then(|it| checker.store(place, it, at)),
        (None, Some(initial)) => {
            // A value from `spawn` or from the map is kept.
            let current = checker.load(place, at)?;
            let done = checker.code.label();
            if !matches!(checker.types.machine(place.ty), Type::Array(..) | Type::Struct(_)) {
                checker.operators().jump_on_value(current, true, done, at)?;
            }
            checker.initialise(place, initial, member.name)?;
            checker.code.place(done);
            Ok(())
        }
        (None, None) => Ok(()),
    }
}
