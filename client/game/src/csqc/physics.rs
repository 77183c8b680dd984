//! Runs a module's own entities, with the server's physics from `temblor-entities`.
//!
//! Their traces meet the map, the module's own solid entities, and the server's doors and lifts. The protocol does not
//! say what is solid, so every part of the map that the server moves is taken to be.

use temblor_console::Cvars;
use temblor_draw_builtins::models::{Index, LoadedModel};
use temblor_entities::physics::{run_entity, run_think};
use temblor_entities::{NetworkBrush, collision_model, entity_or_world};
use temblor_formats::ModelFile;
use temblor_vm::{Trap, Vm};
use temblor_world::Bounds;
use temblor_world::movement::MoveVars;

use super::host::{Host, no_level};
use super::state::State;
use crate::level::Level;

/// With this value of the `physics_mode` global, entities only think. That is also so in a module without the global.
const THINK_ONLY: f32 = 1.0;
/// With this value they move as well.
const THINK_AND_MOVE: f32 = 2.0;
const MAX_FRAME_SECONDS: f32 = 0.1;

/// The server's movement cvars, or this machine's where the server has not sent them.
pub fn move_vars(level: &Level, cvars: &Cvars) -> MoveVars {
    let rule = |name: &str, default: f32| {
        level.rule(name.as_bytes()).or_else(|| cvars.find(name).map(|cvar| cvar.value)).unwrap_or(default)
    };
    let defaults = MoveVars::default();
    MoveVars {
        gravity: rule("sv_gravity", defaults.gravity),
        max_velocity: rule("sv_maxvelocity", defaults.max_velocity),
        friction: rule("sv_friction", defaults.friction),
        edge_friction: rule("edgefriction", defaults.edge_friction),
        stop_speed: rule("sv_stopspeed", defaults.stop_speed),
        max_speed: rule("sv_maxspeed", defaults.max_speed),
        accelerate: rule("sv_accelerate", defaults.accelerate),
        no_step: rule("sv_nostep", defaults.no_step.into()) != 0.0,
        noclip_follows_view: rule("sv_altnoclip", defaults.noclip_follows_view.into()) != 0.0,
        ..defaults
    }
}

/// Gives the collision code a brush model's shape, the first time that it is needed.
pub fn load_brush_model(state: &mut State, level: &Level, index: Index) {
    if let Some(LoadedModel { file: ModelFile::Brush(bsp), submodel, .. }) = level.models.get(index)
        && state.collision_models.insert(index)
    {
        state.world.collision.set_brush_model(collision_model(index.into()), bsp, *submodel);
    }
}

/// Puts the server's doors and lifts where they are shown in this frame.
pub fn link_network_brushes(state: &mut State, level: &Level) {
    let brushes = || {
        level.entities.present().filter_map(|(number, entity)| {
            let model = level.models.get(entity.state.model).filter(|model| model.submodel > 0)?;
            let (mins, maxs) = model.bounds();
            let origin = entity.placement.origin;
            let angles = entity.placement.angles;
            Some(NetworkBrush {
                entity: number,
                model: entity.state.model.0,
                origin,
                angles,
                size: Bounds::new(mins, maxs),
            })
        })
    };
    for brush in brushes() {
        load_brush_model(state, level, brush.model.into());
    }
    state.world.set_network_brushes(brushes());
}

/// Runs the entities through the time that has passed since the last frame.
pub fn run_physics(vm: &mut Vm, host: &mut Host<'_>) -> Result<(), Trap> {
    let mode = host.state.physics_mode.map_or(THINK_ONLY, |mode| vm.read(mode));
    if mode < THINK_ONLY {
        return Ok(());
    }
    let level = host.game.level.as_ref().ok_or_else(no_level)?;
    let seconds = f64::from(level.clock.elapsed.min(MAX_FRAME_SECONDS));
    host.state.world.frametime = seconds;
    // The frame ends at the `time` that QuakeC has seen, so that a think which is set for that time is due.
    vm.time = f64::from(level.clock.time as f32) - seconds;
    for number in 1..vm.entity_count() as u32 {
        let entity = entity_or_world(vm, number);
        if vm.is_free(entity) {
            continue;
        }
        if mode >= THINK_AND_MOVE && seconds > 0.0 {
            run_entity(vm, host, entity)?;
        } else {
            run_think(vm, host, entity)?;
        }
    }
    Ok(())
}
