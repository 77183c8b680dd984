//! Making, finding and inspecting entities. Searches skip the world and free entities.

use temblor_base::token::Tokens;
use temblor_progs::Type;

use super::{Shared, arg_index, built, row, text_or_null};
use crate::search::Wanted;
use crate::text::put;
use crate::value::truncate;
use crate::{Entity, Field, Host, Outcome, Value, Variable, Vm};

/// What adding an entity to a chain counts for against the runaway budget.
const LINK_WORK: usize = 64;

pub const ROWS: &[Shared] = &[
    row(14, 22, "spawn", |vm, host| Ok(spawn(vm, host)?.into())),
    row(15, 23, "remove", remove),
    row(0, 0, "removeinstant", removeinstant),
    row(400, 47, "copyentity", copyentity),
    row(353, 353, "wasfreed", |vm, _| Ok(vm.is_free(vm.arg(0)).into())),
    row(47, 37, "nextent", nextent),
    row(18, 24, "find", |vm, _| first(vm, text)),
    row(98, 25, "findfloat", |vm, _| first(vm, word)),
    row(98, 25, "findentity", |vm, _| first(vm, word)),
    row(449, 87, "findflags", |vm, _| first(vm, any_flag)),
    row(402, 26, "findchain", |vm, _| chain(vm, text)),
    row(403, 27, "findchainfloat", |vm, _| chain(vm, word)),
    row(403, 27, "findchainentity", |vm, _| chain(vm, word)),
    row(450, 88, "findchainflags", |vm, _| chain(vm, any_flag)),
    row(512, 512, "num_for_edict", number),
    row(0, 79, "etof", number),
    row(459, 0, "edict_num", numbered),
    row(0, 80, "ftoe", numbered),
    row(65, 20, "etos", |vm, _| built(vm, |vm, out| put(out, format_args!("entity {}", vm.arg::<Entity>(0).index())))),
    row(496, 496, "numentityfields", |vm, _| Ok(Value::count(vm.fields().len()))),
    row(0, 0, "findentityfield", |vm, _| Ok(Value::count(vm.symbols.fields.position(vm.arg_text(0)).unwrap_or(0)))),
    row(0, 0, "entityfieldref", |vm, _| Ok(nth_field(vm).map_or(0, |field| field.offset).into())),
    row(497, 497, "entityfieldname", |vm, _| text_or_null(vm, nth_field(vm).map(|field| field.name.clone()))),
    row(498, 498, "entityfieldtype", |vm, _| {
        Ok(Value::count(nth_field(vm).map_or(Type::Void, |field| field.kind) as usize))
    }),
    row(499, 499, "getentityfieldstring", getentityfieldstring),
    row(500, 500, "putentityfieldstring", putentityfieldstring),
    row(613, 613, "parseentitydata", parseentitydata),
    row(0, 0, "generateentitydata", |vm, _| built(vm, |vm, out| vm.save_entity(vm.arg(0), out))),
];

fn spawn(vm: &mut Vm, host: &mut dyn Host) -> Result<Entity, crate::Trap> {
    let entity = vm.spawn()?;
    vm.charge(vm.memory.stride);
    host.spawned(vm, entity);
    Ok(entity)
}

fn remove(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    vm.remove_for_quakec(host, vm.arg(0));
    Ok(Value::VOID)
}

fn removeinstant(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    let entity = vm.arg(0);
    vm.remove_for_quakec(host, entity);
    vm.recycle(entity);
    Ok(Value::VOID)
}

fn writable(vm: &Vm, entity: Entity) -> Result<Entity, crate::Fault> {
    if entity.is_world() && !vm.world_is_writable { Err(crate::Fault::WorldWrite) } else { Ok(entity) }
}

fn copyentity(vm: &mut Vm, host: &mut dyn Host) -> Outcome {
    let from = vm.arg(0);
    let to = match vm.optional_arg(1) {
        Some(to) => writable(vm, to)?,
        None => spawn(vm, host)?,
    };
    vm.copy_fields(from, to);
    vm.charge(vm.memory.stride);
    host.copied(vm, to);
    Ok(to.into())
}

fn number(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    Ok(Value::count(vm.arg::<Entity>(0).index()))
}

fn numbered(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    Ok(arg_index(vm, 0).and_then(|index| vm.entity(index)).unwrap_or_default().into())
}

/// What a search's argument asks for.
fn text(vm: &Vm, argument: usize) -> Wanted {
    Wanted::Text(vm.arg(argument))
}

fn word(vm: &Vm, argument: usize) -> Wanted {
    Wanted::Word(vm.arg(argument))
}

fn any_flag(vm: &Vm, argument: usize) -> Wanted {
    Wanted::AnyFlag(truncate(vm.arg(argument)))
}

/// The first match after the entity in the first argument, in the field that the second names.
#[inline]
fn first(vm: &mut Vm, wanted: fn(&Vm, usize) -> Wanted) -> Outcome {
    Ok(vm.find_after(vm.arg(0), vm.arg(1), wanted(vm, 2)).unwrap_or_default().into())
}

fn nextent(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let start = vm.arg(0);
    let found = vm.entities_after(start).next();
    vm.charge(found.map_or(vm.entity_count(), Entity::index) - start.index());
    Ok(found.unwrap_or_default().into())
}

/// Links every match to the one before it, and gives the last.
fn chain(vm: &mut Vm, wanted: fn(&Vm, usize) -> Wanted) -> Outcome {
    let (link, mut last): (Field<Entity>, _) = (vm.optional_arg(2).unwrap_or(vm.system.chain), Entity::WORLD);
    while let Some(entity) = vm.find_after(last, vm.arg(0), wanted(vm, 1)) {
        vm.set(entity, link, std::mem::replace(&mut last, entity));
        vm.charge(LINK_WORK);
    }
    Ok(last.into())
}

fn nth_field(vm: &Vm) -> Option<&Variable> {
    vm.fields().get(arg_index(vm, 0)?)
}

fn getentityfieldstring(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    built(vm, |vm, out| {
        if let Some(field) = nth_field(vm) {
            vm.write_value(field.kind, vm.field_value(vm.arg(1), field), out);
        }
    })
}

fn putentityfieldstring(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let (entity, text) = (writable(vm, vm.arg(1))?, vm.arg_text(2).to_vec());
    let name = nth_field(vm).map(|field| field.name.clone());
    Ok(name.is_some_and(|name| vm.parse_field(entity, &name, &text).is_ok()).into())
}

/// Reads one `{ "key" "value" }` block into an entity. Gives the offset after it, or 0 when there is none.
fn parseentitydata(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let (entity, start) = (writable(vm, vm.arg(0))?, arg_index(vm, 2).unwrap_or(0));
    let text = vm.arg_text(1).get(start..).unwrap_or_default();
    let mut tokens = Tokens::new(text);
    if tokens.next().is_none_or(|token| token.text != b"{") {
        return Ok(Value::VOID);
    }
    let words = tokens.by_ref().take_while(|token| token.quoted || token.text != b"}");
    let (words, length): (Vec<_>, _) = (words.map(|token| token.text.to_vec()).collect(), tokens.position());
    for [key, value] in words.as_chunks().0 {
        // As in a map, a key that the program does not know is passed over.
        let _ = vm.parse_field(entity, key, value);
    }
    vm.charge(length);
    Ok(Value::count(start + length))
}
