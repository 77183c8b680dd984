//! Composes the game's part of a frame: the view, and over it the stock display or a mod's.

use temblor_base::angles::Axes;
use temblor_console::Cvars;
use temblor_scene::{Camera, Canvas, Frame, PixelRect, View};

use crate::game::Game;
use crate::hud::{self, Hud, HudPainter};
use crate::input::Button;
use crate::level::Intermission;
use crate::view::{self, CHASE_ACTIVE};

impl Game {
    /// Returns where the view lies on the screen. With `stock_bar`, it leaves room for the status bar.
    /// This follows id's `SCR_CalcRefdef`.
    #[doc(alias = "SCR_CalcRefdef")]
    pub fn viewport(&self, frame: &Frame, stock_bar: bool, cvars: &Cvars) -> PixelRect {
        if !stock_bar || self.level.as_ref().is_none_or(|level| level.intermission.is_some()) {
            return frame.bounds();
        }
        view::viewport(frame.size, hud::hidden_rows(cvars, frame.size.as_vec2()), cvars)
    }

    /// Adds the server's entities that are `wanted`, except the one that the eye is in.
    pub fn add_entities(&self, view: &mut View, eye_in: Option<u16>, cvars: &Cvars, wanted: impl Fn(u16) -> bool) {
        let Some(level) = &self.level else { return };
        let outside = cvars.bool(&CHASE_ACTIVE) && level.intermission.is_none();
        let hidden = eye_in.unwrap_or(if outside { 0 } else { level.view_entity });
        // As in DarkPlaces, what hangs on the hidden body is hidden with it.
        let root = |number| level.entities.get(number).and_then(|entity| entity.attachment.root);
        let is_shown = |number| number != hidden && root(number) != Some(hidden) && wanted(number);
        level.add_entities(view, self.controls.angles, cvars, is_shown);
    }

    /// Adds the view from the player's eye to the frame. `view` is only memory to work in.
    /// This follows id's `V_RenderView`.
    #[doc(alias = "V_RenderView")]
    pub fn add_view(&self, frame: &mut Frame, view: &mut View, viewport: PixelRect, cvars: &Cvars) {
        let (Some(level), Some(eye)) = (&self.level, self.eye()) else { return };
        let fov = self.zoom.fov(&self.stats, cvars);
        let fields = view::fields_of_view(fov, frame.size, viewport.size(), cvars);
        view.camera = Camera {
            viewport,
            origin: eye.origin,
            axes: Axes::from_angles(eye.angles),
            fov: fields,
            ..Camera::default()
        };
        level.add_surroundings(view, &self.stats, self.pictures.palette(), cvars);
        self.add_entities(view, None, cvars, |_| true);
        if self.overrides.camera.is_none() {
            view.entities.extend(level.view_models(fov, &self.stats, cvars));
        }
        frame.add_view(view);
        view.clear();
    }

    /// Lends the stock display to `draw`.
    pub fn with_hud(&mut self, frame: &mut Frame, cvars: &Cvars, draw: impl FnOnce(&mut Hud<'_>)) {
        let Some(level) = &self.level else { return };
        let font = self.pictures.font().clone();
        draw(&mut Hud {
            painter: HudPainter { canvas: Canvas::new(frame, &font, 1.0), pictures: &mut self.pictures },
            level,
            stats: &self.stats,
            cvars,
            pack: self.pack,
            show_scores: self.controls.buttons.held(Button::ShowScores),
            real_time: self.real_time,
        });
    }
}

impl Hud<'_> {
    /// Draws what is written across the view: hints and the pause sign, or the story at an episode's end.
    pub fn notices(&mut self, in_menu: bool) {
        match self.level.intermission {
            _ if in_menu => return,
            Some((Intermission::Scores, _)) => return,
            Some((Intermission::Finale, _)) => self.finale_page(),
            _ => self.pause_sign(),
        }
        self.center_print(self.level.intermission.is_some());
    }

    /// Draws the status bar, or the scores at a level's end.
    pub fn status(&mut self) {
        match self.level.intermission {
            None => self.status_bar(),
            Some((Intermission::Scores, since)) => self.intermission_page(since),
            Some(_) => {}
        }
    }
}
