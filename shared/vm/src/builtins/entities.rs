//! Making, finding and inspecting entities. Searches skip the world and free entities.

use temblor_base::token::Tokens;
use temblor_progs::Type;

use super::helpers::{Rows, arg_index, built, text_or_null};
use crate::search::Wanted;
use crate::text::put;
use crate::value::truncate;
use crate::{Entity, Field, Host, Outcome, Value, Variable, Vm};

/// What adding an entity to a chain counts for against the runaway budget.
const LINK_WORK: usize = 64;

pub const ROWS: Rows = builtins! {
    "Entities" {
        /// Makes an entity with every field zero.
        "entity spawn()" [game #14, menu #22] => |vm, host| Ok(spawn(vm, host)?.into());
        /// Frees an entity. Its slot rests for half a second.
        "void remove(entity e)" [game #15, menu #23] => remove;
        /// Frees an entity, and lets its slot be used again at once.
        "void removeinstant(entity e)" [all #0] => removeinstant;
        /// Copies every field, to a new entity if none is given.
        "entity copyentity(entity from, optional entity to)" [game #400, menu #47] in DP_QC_COPYENTITY => copyentity;
        /// Whether an entity has been removed.
        "float wasfreed(entity e)" [all #353] in DP_QC_EDICT_NUM => |vm, _| Ok(vm.is_free(vm.arg(0)).into());
        /// The next entity in use, or the world after the last.
        "entity nextent(entity after)" [game #47, menu #37] => nextent;
        /// The next entity whose field holds a text.
        "entity find(entity after, .string key, string value)" [game #18, menu #24] => |vm, _| first(vm, text);
        /// The next entity whose field holds a value.
        "entity findfloat(entity after, .__variant key, __variant value)" [game #98, menu #25] in DP_QC_FINDFLOAT
            => |vm, _| first(vm, word);
        /// The next entity whose field refers to another.
        "entity findentity(entity after, .entity key, entity value)" [game #98, menu #25] in DP_QC_FINDFLOAT
            => |vm, _| first(vm, word);
        /// The next entity whose field has any of some bits.
        "entity findflags(entity after, .float key, float bits)" [game #449, menu #87] in DP_QC_FINDFLAGS
            => |vm, _| first(vm, any_flag);
        /// Every match of `find`, linked through `.chain` or the field given.
        "entity findchain(.string key, string value, optional .entity link)" [game #402, menu #26] in DP_QC_FINDCHAIN
            => |vm, _| chain(vm, text);
        /// Every match of `findfloat`, linked.
        "entity findchainfloat(.float key, float value, optional .entity link)" [game #403, menu #27]
            in DP_QC_FINDCHAINFLOAT => |vm, _| chain(vm, word);
        /// Every match of `findentity`, linked.
        "entity findchainentity(.entity key, entity value, optional .entity link)" [game #403, menu #27]
            in DP_QC_FINDCHAINFLOAT => |vm, _| chain(vm, word);
        /// Every match of `findflags`, linked.
        "entity findchainflags(.float key, float bits, optional .entity link)" [game #450, menu #88]
            in DP_QC_FINDCHAINFLAGS => |vm, _| chain(vm, any_flag);
        /// An entity's number.
        "float num_for_edict(entity e)" [all #512] in DP_QC_NUM_FOR_EDICT => number;
        /// The same as `num_for_edict`.
        "float etof(entity e)" [game #0, menu #79] => number;
        /// The entity with a number.
        "entity edict_num(float number)" [game #459, menu #0] in DP_QC_EDICT_NUM => numbered;
        /// The same as `edict_num`.
        "entity ftoe(float number)" [game #0, menu #80] => numbered;
        /// How many fields the module has.
        "float numentityfields()" [all #496] in DP_QC_ENTITYDATA => |vm, _| Ok(Value::count(vm.fields().len()));
        /// A field's index among them.
        "float findentityfield(string name)" [all #0]
            => |vm, _| Ok(Value::count(vm.symbols.fields.position(vm.arg_text(0)).unwrap_or(0)));
        /// The field at an index, as a field value.
        "__variant entityfieldref(float index)" [all #0]
            => |vm, _| Ok(nth_field(vm).map_or(0, |field| field.offset).into());
        /// A field's name.
        "string entityfieldname(float index)" [all #497] in DP_QC_ENTITYDATA
            => |vm, _| text_or_null(vm, nth_field(vm).map(|field| field.name.clone()));
        /// A field's `EV_` type.
        "float entityfieldtype(float index)" [all #498] in DP_QC_ENTITYDATA => |vm, _| {
            Ok(Value::count(nth_field(vm).map_or(Type::Void, |field| field.kind) as usize))
        };
        /// A field's value as text.
        "string getentityfieldstring(float index, entity e)" [all #499] in DP_QC_ENTITYDATA => getentityfieldstring;
        /// Sets a field from text, and says whether it could.
        "float putentityfieldstring(float index, entity e, string text)" [all #500] in DP_QC_ENTITYDATA
            => putentityfieldstring;
        /// Reads one `{ "key" "value" }` block into an entity. Gives the offset after it, or 0.
        "float parseentitydata(entity e, string text, optional float start)" [all #613] => parseentitydata;
        /// An entity's fields as such a block.
        "string generateentitydata(entity e)" [all #0] => |vm, _| built(vm, |vm, out| vm.save_entity(vm.arg(0), out));
    }

    "Conversions and digests" {
        /// The text `entity N`.
        "string etos(entity e)" [game #65, menu #20] in DP_QC_ETOS
            => |vm, _| built(vm, |vm, out| put(out, format_args!("entity {}", vm.arg::<Entity>(0).index())));
    }
};

fn spawn(vm: &mut Vm, host: &mut dyn Host) -> Result<Entity, crate::Trap> {
    let entity = vm.spawn()?;
    vm.charge(vm.cpu.memory.entities.stride);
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
    vm.cpu.memory.entities.recycle(entity);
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
    vm.cpu.memory.entities.copy_fields(from, to);
    vm.charge(vm.cpu.memory.entities.stride);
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
    let (link, mut last): (Field<Entity>, _) = (vm.optional_arg(2).unwrap_or(vm.cpu.system.chain), Entity::WORLD);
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
    let entity = writable(vm, vm.arg(1))?;
    let text = vm.arg_text(2).to_vec();
    let name = nth_field(vm).map(|field| field.name.clone());
    Ok(name.is_some_and(|name| vm.parse_field(entity, &name, &text).is_ok()).into())
}

/// Reads one `{ "key" "value" }` block into an entity. Gives the offset after it, or 0 when there is none.
fn parseentitydata(vm: &mut Vm, _: &mut dyn Host) -> Outcome {
    let entity = writable(vm, vm.arg(0))?;
    let start = arg_index(vm, 2).unwrap_or(0);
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
