//! Placing the module's entities, tracing, and reading the map's entity text.

use temblor_base::token::Tokens;
use temblor_qcdraw::models;
use temblor_qcworld::{Monster, TRACE_WORK, line_argument, subject};
use temblor_vm::{Entity, Outcome, Str, Vm, builtins};
use temblor_world::{Bounds, Sweep, SweepKind};

use super::{DONE, Host, Rows};
use crate::csqc::host::no_level;

/// The bit of a trace's kind that has it test `other` and nothing else.
const OTHER_ONLY: i32 = 1 << 8;
const MOST_SCENERY: usize = 1 << 16;

pub const ROWS: Rows = builtins! {
    "Movement and traces" {
        /// Moves an entity, and links it there.
        "void setorigin(entity e, vector position)" [client #2]
            => |vm, host| models::set_origin(vm, &mut host.stage()?).and_then(|_| relink(vm, host));
        /// Sets an entity's box.
        "void setsize(entity e, vector box_mins, vector box_maxs)" [client #4] => set_size;
        /// Follows a line until it hits something, and sets the `trace_` globals.
        "void traceline(vector start, vector end, float kind, entity ignored)" [client #16]
            => |vm, host| trace(vm, host, Bounds::POINT, 1);
        /// As `traceline`, for a box.
        "void tracebox(vector start, vector box_mins, vector box_maxs, vector end, float kind, entity ignored)"
            [client #90] in DP_QC_TRACEBOX => |vm, host| trace(vm, host, Bounds::new(vm.arg(1), vm.arg(2)), 3);
        /// Follows the flight of a thrown entity without moving it.
        "void tracetoss(entity e, entity ignored)" [client #64] in DP_QC_TRACETOSS => trace_toss;
        /// The `CONTENT_` value of the map at a point.
        "float pointcontents(vector position)" [client #41]
            => |vm, host| Ok((host.state.world.contents(vm.arg(0)).0 as f32).into());
        /// Whether the map's visibility data lets a point see an entity.
        "float checkpvs(vector eye, entity e)" [client #240] in FTE_QC_CHECKPVS => check_visibility;
        /// The client's name for `ChangeYaw`.
        "void changeyaw()" [client #49] => |vm, host| {
            let monster = subject(vm, host);
            Monster::new(vm, host, monster).turn();
            DONE
        };
        /// Moves a player by the `input_` globals, the same way on server and client.
        "void runstandardplayerphysics(entity e)" [client #347]
            => |vm, host| host.run_player_physics(vm, subject(vm, host)).and(DONE);
    }

    "Models" {
        /// Gives an entity a model, and the model's size.
        "void setmodel(entity e, string name)" [client #3]
            => |vm, host| models::set_model(vm, &mut host.stage()?).and_then(|_| relink(vm, host));
        /// As `setmodel`, by the model's number.
        "void setmodelindex(entity e, float index)" [client #333] => set_model_index;
        /// The same as `precache_model`.
        "string precache_model2(string name)" [client #75] => |vm, host| models::precache(vm, &mut host.stage()?);
        /// Turns an entity into fixed scenery, and frees it.
        "void makestatic(entity e)" [client #69] => make_static;
    }

    "Entities" {
        /// The next word of the map's entity text. An argument starts again, on that text if it is not empty.
        "string getentitytoken(optional string text)" [client #355] => entity_token;
    }
};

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
