//! Builds the 3D scene for a module that owns the view.

use glam::Vec3;
use temblor_draw_builtins::scene::{Properties, relative_to};
use temblor_protocol::constants::Effects;
use temblor_scene as scene;
use temblor_vm::{Entity, Trap, Vm};

use super::host::{Host, no_level};
use super::state::MASK_ENGINE;
use crate::effects::EffectSource;
use crate::placement::Placement;
use crate::view::CHASE_ACTIVE;

/// The bit of `addentities`' mask that asks for the gun.
const MASK_VIEW_MODEL: i32 = 2;
/// Looking at an entity for the scene counts this much against QuakeC's budget.
const ENTITY_WORK: usize = 16;

/// Starts a scene of the world from the player's eye, with no entities yet.
pub fn clear_scene(host: &mut Host<'_>) -> Result<(), Trap> {
    let game = &*host.game;
    let drawing = &mut host.state.drawing;
    let cvars = &host.console.cvars;
    let level = game.level.as_ref().ok_or_else(no_level)?;
    let eye = game.eye().unwrap_or_default();
    let third_person = cvars.bool(&CHASE_ACTIVE);
    drawing.clear_scene();
    drawing.render.player_colors.clear();
    drawing.render.player_colors.extend(level.players.iter().map(|player| player.colors));
    drawing.scene.properties = Properties {
        origin: eye.origin,
        angles: eye.angles,
        base_fov: game.zoom.fov(&game.stats, cvars),
        world: true,
        third_person,
        view_entity: if third_person { 0.0 } else { level.view_entity.into() },
        ..drawing.scene.properties
    };
    Ok(())
}

/// Does `addentities`. FTE runs `predraw` only for those in the mask, and lets it refuse; DarkPlaces runs it for all.
pub fn add_entities(vm: &mut Vm, host: &mut Host<'_>, mask: i32) -> Result<(), Trap> {
    add_server_entities(host, mask)?;
    let fields = host.state.fields;
    let darkplaces = host.is_darkplaces();
    let is_wanted = |vm: &Vm, entity| !vm.is_free(entity) && vm.get(entity, fields.drawmask) as i32 & mask != 0;
    vm.charge(ENTITY_WORK * (vm.entity_count() + host.level()?.entities.count()));
    for index in 1..vm.entity_count() {
        let Some(entity) = vm.entity(index).filter(|&entity| !vm.is_free(entity)) else { continue };
        if darkplaces || is_wanted(vm, entity) {
            let refused = host.call_on(vm, entity, vm.get(entity, fields.predraw), &[])?;
            let is_added = if darkplaces { is_wanted(vm, entity) } else { !refused && !vm.is_free(entity) };
            if is_added {
                add_entity(vm, host, entity)?;
            }
        }
    }
    Ok(())
}

fn add_server_entities(host: &mut Host<'_>, mask: i32) -> Result<(), Trap> {
    let game = &*host.game;
    let cvars = &host.console.cvars;
    let state = &mut *host.state;
    let level = game.level.as_ref().ok_or_else(no_level)?;
    let scene = &mut state.drawing.scene;
    if scene.view.entities.len() + scene.attached.len() > temblor_protocol::constants::MAX_ENTITIES {
        return Ok(());
    }
    if mask & MASK_ENGINE != 0 {
        let wanted = |number| !state.delta_listeners.replaces(number) && !state.networked.contains_key(&number);
        game.add_entities(&mut scene.view, Some(scene.properties.view_entity as u16), cvars, wanted);
    }
    if mask & MASK_VIEW_MODEL != 0 && game.overrides.camera.is_none() {
        let held = level.view_models(scene.properties.base_fov, &game.stats, cvars);
        let eye = level.view.eye;
        scene.attached.extend(held.map(|model| relative_to(model, eye.origin, eye.angles)));
    }
    Ok(())
}

/// In DarkPlaces, a module's entities glow and leave trails as the server's do.
pub fn add_entity(vm: &mut Vm, host: &mut Host<'_>, entity: Entity) -> Result<(), Trap> {
    let darkplaces = host.is_darkplaces();
    let state = &mut *host.state;
    let level = host.game.level.as_mut().ok_or_else(no_level)?;
    state.drawing.add_entity(vm, &level.models, entity);
    let looks = state.drawing.render.fields;
    let Some(model) = level.models.get(vm.get(entity, looks.modelindex)) else { return Ok(()) };
    if darkplaces && level.clock.elapsed > 0.0 {
        state.trails.resize(vm.entity_count(), None);
        let emitter = EffectSource {
            owner: -(entity.index() as i32),
            placement: Placement { origin: vm.get(entity, looks.origin), angles: vm.get(entity, looks.angles) },
            // DarkPlaces gives the higher bits other meanings.
            effects: Effects::from_bits_truncate(vm.get(entity, looks.effects) as i32 as u8 & 0x0f),
            model_flags: model.file.flags(),
            scripted: Default::default(),
            trail: &mut state.trails[entity.index()],
        };
        level.effects.emit(emitter, level.clock.time);
    }
    Ok(())
}

/// Does `renderscene`, with whichever parts of the stock display were asked for.
pub fn render_scene(host: &mut Host<'_>) -> Result<(), Trap> {
    let game = &mut *host.game;
    let cvars = &host.console.cvars;
    let state = &mut *host.state;
    let (Some(frame), Some(level)) = (host.frame.as_deref_mut(), &game.level) else { return Ok(()) };
    let properties = state.drawing.scene.properties;
    let camera = state.drawing.camera();
    let time = level.clock.time;
    if !(game.overrides.hud_only && properties.world) {
        state.drawing.render_scene(frame, time, |view| {
            if properties.world {
                level.add_surroundings(view, &game.stats, game.pictures.palette(), cvars);
                view.entities.extend_from_slice(&state.static_entities);
                view.entities.extend(state.flipbooks.iter().filter_map(|flipbook| {
                    let model = level.models.get(flipbook.model)?;
                    let shown = flipbook.frame(time)?;
                    let posed = model.posed(shown, [model.pose(shown, time).0; 2], 0.0, 0);
                    Some(scene::Entity::new(posed, flipbook.origin, Vec3::ZERO))
                }));
            }
        });
    }
    if properties.world {
        game.listener_override.get_or_insert((camera.origin, camera.axes));
    }
    game.with_hud(frame, cvars, |hud| {
        if properties.crosshair {
            hud.crosshair(camera.viewport);
        }
        if properties.status_bar {
            hud.status();
        }
    });
    Ok(())
}
