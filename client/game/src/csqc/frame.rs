//! A module's part in each frame: its entities' thinking, and then its HUD or its whole screen.

use temblor_console::Console;
use temblor_scene::Frame;
use temblor_vm::{Value, Vm};

use super::delta_listen::update_copies;
use super::host::{Host, no_level};
use super::physics::{link_network_brushes, run_physics};
use super::scene::clear_scene;
use super::{Csqc, Extras};
use crate::game::Game;
use crate::input::Button;
use crate::level::Intermission;

impl Csqc {
    /// Runs the module's entities. This comes after the frame's messages.
    pub fn advance(&mut self, game: &mut Game, console: &mut Console) {
        if let Some(module) = &mut self.module {
            module.vm.begin_frame();
        }
        if game.is_signed_on() && self.state().is_some_and(|state| state.owns_view()) {
            self.run(game, console, |vm, host| {
                host.state.flipbooks.retain(|flipbook| flipbook.frame(vm.time).is_some());
                link_network_brushes(host.state, host.game.level.as_ref().ok_or_else(no_level)?);
                update_copies(vm, host)?;
                run_physics(vm, host)
            });
        }
    }

    pub fn draws_hud(&self) -> bool {
        self.state().is_some_and(|state| state.hooks.draw_hud.is_some())
    }

    /// Has a module that owns the view draw the screen, and returns whether it did.
    pub fn draw_screen(&mut self, game: &mut Game, frame: &mut Frame, in_menu: bool, console: &mut Console) -> bool {
        let hooks = self.state().map(|state| state.hooks);
        let hook =
            hooks.and_then(|hooks| if game.is_signed_on() { hooks.update_view } else { hooks.update_view_loading });
        let extras = Extras { frame: Some(frame), message: None };
        let draw = |vm: &mut Vm, host: &mut Host<'_>| {
            host.game.listener_override = None;
            host.fit_screen();
            clear_scene(host)?;
            let drawing = &host.state.drawing;
            let size = if host.is_darkplaces() { drawing.screen.as_vec2() } else { drawing.size() };
            host.call_hook(vm, hook, &[size.x.into(), size.y.into(), (!in_menu).into()])
        };
        hook.is_some() && self.run_with(game, console, extras, draw).is_some()
    }

    /// Has a HUD-only module draw in place of the status bar or the level's scores, and returns whether it did.
    pub fn draw_hud(&mut self, game: &mut Game, frame: &mut Frame, in_menu: bool, console: &mut Console) -> bool {
        let Some(hooks) = self.state().map(|state| state.hooks) else { return false };
        let (hud, scores) = match game.level.as_ref().and_then(|level| level.intermission) {
            Some((Intermission::Scores, _)) => (None, hooks.draw_scores),
            Some((Intermission::Finale, _)) => (None, None),
            _ if in_menu || hooks.draw_hud.is_none() => (hooks.draw_hud, None),
            _ => (hooks.draw_hud, hooks.draw_scores),
        };
        let extras = Extras { frame: Some(frame), message: None };
        let draw = |vm: &mut Vm, host: &mut Host<'_>| {
            host.fit_screen();
            let show_scores = host.game.controls.buttons.held(Button::ShowScores);
            let arguments: [Value; 2] = [host.state.drawing.size().extend(0.0).into(), show_scores.into()];
            host.call_hook(vm, hud, &arguments)?;
            host.call_hook(vm, scores, &arguments)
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
        if let Some(state) = self.state() {
            state.drawing.draw_cursor(frame);
        }
    }
}
