//! Placing the module's entities, tracing, and reading the map's entity text.

use temblor_base::token::Tokens;
use temblor_qcdraw::models;
use temblor_qcworld::{Monster, TRACE_WORK, line_argument, subject};
use temblor_vm::{Builtin, Entity, Outcome, Str, Vm};
use temblor_world::{Bounds, Sweep, SweepKind};

use super::{DONE, Host, Run, row};
use crate::csqc::host::no_level;

/// The bit of a trace's kind that has it test `other` and nothing else.
const OTHER_ONLY: i32 = 1 << 8;
const MOST_SCENERY: usize = 1 << 16;

pub const ROWS: &[Builtin<Run>] = &[
    row(2, "setorigin", |vm, host| models::set_origin(vm, &mut host.stage()?).and_then(|_| relink(vm, host))),
    row(3, "setmodel", |vm, host| models::set_model(vm, &mut host.stage()?).and_then(|_| relink(vm, host))),
    row(333, "setmodelindex", set_model_index),
    row(4, "setsize", set_size),
    row(75, "precache_model2", |vm, host| models::precache(vm, &mut host.stage()?)),
    row(69, "makestatic", make_static),
    row(16, "traceline", |vm, host| trace(vm, host, Bounds::POINT, 1)),
    row(90, "tracebox", |vm, host| trace(vm, host, Bounds::new(vm.arg(1), vm.arg(2)), 3)),
    row(64, "tracetoss", trace_toss),
    row(41, "pointcontents", |vm, host| Ok((host.state.world.contents(vm.arg(0)).0 as f32).into())),
    row(240, "checkpvs", check_visibility),
    row(49, "changeyaw", |vm, host| {
        let monster = subject(vm, host);
        Monster::new(vm, host, monster).turn();
        DONE
    }),
    row(347, "runstandardplayerphysics", |vm, host| host.run_player_physics(vm, subject(vm, host)).and(DONE)),
    row(355, "getentitytoken", entity_token),
];

fn size_of(vm: &Vm, host: &Host<'_>, entity: Entity) -> Bounds {
    Bounds::new(vm.get(entity, host.state.fields.mins), vm.get(entity, host.state.fields.maxs))
}

fn relink(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    host.link(vm, vm.arg(0));
    DONE
}

fn set_model_index(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    models::assign(vm, &host.stage()?, vm.arg(0), vm.arg::<f32>(1).into());
    relink(vm, host)
}

fn set_size(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    vm.set(vm.arg(0), host.state.fields.mins, vm.arg(1));
    vm.set(vm.arg(0), host.state.fields.maxs, vm.arg(2));
    relink(vm, host)
}

fn make_static(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let (entity, level, state) = (vm.arg(0), host.game.level.as_ref().ok_or_else(no_level)?, &mut *host.state);
    if state.scenery.len() < MOST_SCENERY {
        state.scenery.extend(state.drawing.appearance(vm, &level.models, entity));
    }
    state.world.unlink(entity.index() as u32);
    vm.remove(entity);
    DONE
}

/// The arguments from `end` on are the end, the kind and the entity to pass through.
fn trace(vm: &mut Vm, host: &mut Host<'_>, size: Bounds, end: usize) -> Outcome {
    let [start, stop] = line_argument(vm, end);
    let ignore =
        Some(vm.arg::<Entity>(end + 2)).filter(|entity| !entity.is_world()).map(|entity| entity.index() as u32);
    let sweep = Sweep { start, end: stop, size, kind: SweepKind::from_argument(vm.arg(end + 1)), ignore };
    let trace = match vm.arg_whole(end + 1) & OTHER_ONLY {
        0 => host.trace(vm, &sweep),
        _ => host.trace_against(vm, vm.read(host.state.globals.other), &sweep),
    };
    host.publish_trace(vm, &trace);
    DONE
}

fn trace_toss(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let gravity = vm.get(vm.arg(0), host.state.fields.gravity);
    let trace = temblor_qcworld::trace_toss(vm, host, &host.movement_settings(), gravity);
    host.publish_trace(vm, &trace);
    DONE
}

fn check_visibility(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let entity = vm.arg(1);
    let bounds = size_of(vm, host, entity).linked(vm.get(entity, host.state.fields.origin), false);
    let (map, pvs) = (host.state.world.map(), &mut host.state.pvs);
    pvs.set_fat(map, vm.arg(0));
    vm.charge(TRACE_WORK);
    Ok(pvs.sees_box(map, bounds).into())
}

/// With an argument it starts again: on that text or, if it is empty, on the map's.
fn entity_token(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let (text, read) = &mut host.state.entity_text;
    if vm.arg_count() > 0 {
        let own = Some(vm.arg_text(0)).filter(|own| !own.is_empty());
        own.unwrap_or(&host.state.world.map().entities).clone_into(text);
        *read = 0;
        vm.charge(text.len());
        return Ok(Str::NULL.into());
    }
    let mut tokens = Tokens::new(&text[*read..]);
    let token = tokens.next().map_or(Str::NULL, |token| vm.new_string(token.text));
    *read += tokens.position();
    Ok(token.into())
}
