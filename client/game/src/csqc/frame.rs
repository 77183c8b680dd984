//! A module's part in each frame: its entities' thinking, then its HUD or its whole screen.

use glam::Vec3;
use temblor_console::Console;
use temblor_protocol::constants::Effects;
use temblor_qcdraw::models::Index;
use temblor_qcdraw::scene::{Properties, relative_to};
use temblor_scene::{self as scene, Frame};
use temblor_vm::{Entity, Trap, Value, Vm};

use super::host::{Host, no_level};
use super::{Csqc, Extras};
use crate::effects::EffectSource;
use crate::game::Game;
use crate::input::Button;
use crate::level::Intermission;
use crate::placement::Placement;
use crate::view::CHASE_ACTIVE;

/// The bits of `addentities`' mask that ask for the server's entities and for the gun.
pub const MASK_ENGINE: i32 = 1;
const MASK_VIEW_MODEL: i32 = 2;
/// What looking at an entity for the scene counts for against the runaway budget.
const ENTITY_WORK: usize = 16;

/// A model that plays some of its frames once, from the `effect` builtin.
pub struct Flipbook {
    pub model: Index,
    pub origin: Vec3,
    pub first_frame: f32,
    pub frames: f32,
    pub frames_a_second: f32,
    pub started_at: f64,
}

impl Flipbook {
    fn frame(&self, time: f64) -> Option<usize> {
        let played = (time - self.started_at) as f32 * self.frames_a_second;
        (played < self.frames).then_some((self.first_frame + played) as usize)
    }
}

impl Csqc {
    /// After the frame's messages.
    pub fn advance(&mut self, game: &mut Game, console: &mut Console) {
        self.module.iter_mut().for_each(|module| module.vm.begin_frame());
        if game.is_signed_on() && self.state().is_some_and(|state| state.owns_view()) {
            self.run(game, console, |vm, host| {
                host.state.flipbooks.retain(|flipbook| flipbook.frame(vm.time).is_some());
                host.link_server_brushes()?;
                host.update_listened(vm)?;
                host.run_physics(vm)
            });
        }
    }

    pub fn draws_hud(&self) -> bool {
        self.state().is_some_and(|state| state.hooks.draw_hud.is_some())
    }

    /// Has a module that owns the view draw the screen, and says whether it did.
    pub fn draw_screen(&mut self, game: &mut Game, frame: &mut Frame, in_menu: bool, console: &mut Console) -> bool {
        let hooks = self.state().map(|state| state.hooks);
        let hook =
            hooks.and_then(|hooks| if game.is_signed_on() { hooks.update_view } else { hooks.update_view_loading });
        let extras = Extras { frame: Some(frame), message: None };
        let draw = |vm: &mut Vm, host: &mut Host<'_>| {
            host.game.listener_override = None;
            host.fit_screen();
            host.clear_scene()?;
            let drawing = &host.state.drawing;
            let size = if host.is_darkplaces() { drawing.screen.as_vec2() } else { drawing.size() };
            host.hook(vm, hook, &[size.x.into(), size.y.into(), (!in_menu).into()])
        };
        hook.is_some() && self.run_with(game, console, extras, draw).is_some()
    }

    /// Has a HUD-only module draw in place of the status bar or the level's scores, and says whether it did.
    pub fn draw_hud(&mut self, game: &mut Game, frame: &mut Frame, in_menu: bool, console: &mut Console) -> bool {
        let Some(hooks) = self.state().map(|state| state.hooks) else { return false };
        let (hud, scores) = match game.level.as_ref().and_then(|level| level.intermission) {
            Some((Intermission::Scores, _)) => (None, hooks.draw_scores),
            Some((Intermission::Finale, _)) => (None, None),
            _ => (hooks.draw_hud, hooks.draw_scores.filter(|_| !in_menu && hooks.draw_hud.is_some())),
        };
        let extras = Extras { frame: Some(frame), message: None };
        let draw = |vm: &mut Vm, host: &mut Host<'_>| {
            host.fit_screen();
            let show_scores = host.game.controls.buttons.held(Button::ShowScores);
            let arguments: [Value; 2] = [host.state.drawing.size().extend(0.0).into(), show_scores.into()];
            host.hook(vm, hud, &arguments)?;
            host.hook(vm, scores, &arguments)
        };
        let drew = hud.or(scores).is_some() && self.run_with(game, console, extras, draw).is_some();
        if drew && hooks.draw_scores.is_none() {
            game.with_hud(frame, &console.cvars, |hud| {
                if hud.wants_scores() {
                    hud.ranking_page();
                }
            });
        }
        drew
    }

    pub fn draw_cursor(&self, frame: &mut Frame) {
        self.state().into_iter().for_each(|state| state.drawing.draw_cursor(frame));
    }
}

impl Host<'_> {
    /// Starts a scene of the world from the player's eye, with no entities yet.
    pub fn clear_scene(&mut self) -> Result<(), Trap> {
        let (game, drawing, cvars) = (&*self.game, &mut self.state.drawing, &self.console.cvars);
        let (level, eye) = (game.level.as_ref().ok_or_else(no_level)?, game.eye().unwrap_or_default());
        let third_person = cvars.bool(&CHASE_ACTIVE);
        drawing.clear_scene();
        drawing.looks.player_colors.clear();
        drawing.looks.player_colors.extend(level.players.iter().map(|player| player.colors));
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

    /// `addentities`. FTE runs `predraw` only for those in the mask, and lets it refuse; DarkPlaces runs it for all.
    pub fn add_entities(&mut self, vm: &mut Vm, mask: i32) -> Result<(), Trap> {
        self.add_server_entities(mask)?;
        let (fields, darkplaces) = (self.state.fields, self.is_darkplaces());
        let is_wanted = |vm: &Vm, entity| !vm.is_free(entity) && vm.get(entity, fields.drawmask) as i32 & mask != 0;
        vm.charge(ENTITY_WORK * (vm.entity_count() + self.level()?.entities.count()));
        for index in 1..vm.entity_count() {
            let Some(entity) = vm.entity(index).filter(|&entity| !vm.is_free(entity)) else { continue };
            if darkplaces || is_wanted(vm, entity) {
                let refused = self.call_on(vm, entity, vm.get(entity, fields.predraw), &[])?;
                if if darkplaces { is_wanted(vm, entity) } else { !refused && !vm.is_free(entity) } {
                    self.add_entity(vm, entity)?;
                }
            }
        }
        Ok(())
    }

    fn add_server_entities(&mut self, mask: i32) -> Result<(), Trap> {
        let (game, cvars, state) = (&*self.game, &self.console.cvars, &mut *self.state);
        let (level, scene) = (game.level.as_ref().ok_or_else(no_level)?, &mut state.drawing.scene);
        if scene.view.entities.len() + scene.attached.len() > temblor_protocol::constants::MAX_ENTITIES {
            return Ok(());
        }
        if mask & MASK_ENGINE != 0 {
            let wanted = |number| !state.listeners.hides(number) && !state.networked.contains_key(&number);
            game.add_entities(&mut scene.view, Some(scene.properties.view_entity as u16), cvars, wanted);
        }
        if mask & MASK_VIEW_MODEL != 0 && game.overrides.camera.is_none() {
            let (held, eye) = (level.view_models(scene.properties.base_fov, &game.stats, cvars), level.rig.eye);
            scene.attached.extend(held.map(|model| relative_to(model, eye.origin, eye.angles)));
        }
        Ok(())
    }

    /// In DarkPlaces, a module's entities glow and leave trails as the server's do.
    pub fn add_entity(&mut self, vm: &Vm, entity: Entity) -> Result<(), Trap> {
        let (darkplaces, state) = (self.is_darkplaces(), &mut *self.state);
        let level = self.game.level.as_mut().ok_or_else(no_level)?;
        state.drawing.add_entity(vm, &level.models, entity);
        let looks = state.drawing.looks.fields;
        let Some(model) = level.models.get(vm.get(entity, looks.modelindex)) else { return Ok(()) };
        if darkplaces && level.clock.elapsed > 0.0 {
            state.trails.resize(vm.entity_count(), None);
            let emitter = EffectSource {
                owner: -(entity.index() as i32),
                placement: Placement { origin: vm.get(entity, looks.origin), angles: vm.get(entity, looks.angles) },
                // DarkPlaces gives the higher bits other meanings.
                effects: Effects::from_bits_truncate(vm.get(entity, looks.effects) as i32 as u8 & 0x0f),
                model_flags: model.file.flags(),
                trail: &mut state.trails[entity.index()],
            };
            level.effects.emit(emitter, level.clock.time);
        }
        Ok(())
    }

    /// `renderscene`, with whichever parts of the stock display were asked for.
    pub fn render_scene(&mut self) -> Result<(), Trap> {
        let (game, cvars, state) = (&mut *self.game, &self.console.cvars, &mut *self.state);
        let (Some(frame), Some(level)) = (self.frame.as_deref_mut(), &game.level) else { return Ok(()) };
        let (properties, camera, time) = (state.drawing.scene.properties, state.drawing.camera(), level.clock.time);
        if !(game.overrides.hud_only && properties.world) {
            state.drawing.render_scene(frame, time, |view| {
                if properties.world {
                    level.add_surroundings(view, &game.stats, game.pictures.palette(), cvars);
                    view.entities.extend_from_slice(&state.scenery);
                    view.entities.extend(state.flipbooks.iter().filter_map(|flipbook| {
                        let (model, shown) = (level.models.get(flipbook.model)?, flipbook.frame(time)?);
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
}
