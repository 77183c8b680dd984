//! Everything that one picture of the game shows, as an ordered list of 3D views and 2D commands.
//!
//! Invariant: a frame is refilled without allocating once its lists have grown.
//! Numbers in a frame come from mods and may be NaN or huge; indices may be out of range. Renderers
//! go through this crate's helpers, which make them harmless.

use std::ops::Range;
use std::sync::Arc;

use glam::UVec2;
use temblor_formats::Palette;

use crate::allowance::{Allowance, Cost};
use crate::{Draw, PixelRect, Shape, Vertex2d, View};

/// How textures are sampled when enlarged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Filter {
    #[default]
    Nearest,
    Smooth,
}

/// The player's picture settings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// Each channel of the finished frame becomes `(channel * contrast) ^ gamma`.
    pub gamma: f32,
    pub contrast: f32,
    /// For 3D textures. 2D pictures are always sampled nearest.
    pub filter: Filter,
    /// 1 (off) to 16.
    pub anisotropy: u8,
    /// Samples per pixel of a 3D view: 1 (off), 2, 4 or 8.
    pub samples: u8,
    /// `r_scale`: a 3D view is drawn this many times smaller, 1 to 4, and then enlarged.
    pub render_scale: u8,
}

impl Default for Settings {
    fn default() -> Self {
        Self { gamma: 1.0, contrast: 1.0, filter: Filter::Nearest, anisotropy: 1, samples: 1, render_scale: 1 }
    }
}

impl Settings {
    /// [`Self::render_scale`] within its range.
    pub fn view_divisor(&self) -> u32 {
        self.render_scale.clamp(1, 4).into()
    }

    /// Gamma and contrast within their useful ranges, or `None` when they change nothing.
    pub fn tone(&self) -> Option<(f32, f32)> {
        let within = |value: f32, low, high| if value.is_nan() { 1.0 } else { value.clamp(low, high) };
        let tone = (within(self.gamma, 0.1, 4.0), within(self.contrast, 1.0, 2.0));
        (tone != (1.0, 1.0)).then_some(tone)
    }

    /// What gamma and contrast make of each channel value, or `None` when they change nothing.
    pub fn tone_table(&self) -> Option<[u8; 256]> {
        let (gamma, contrast) = self.tone()?;
        Some(std::array::from_fn(|value| (libm::powf(value as f32 / 255.0 * contrast, gamma) * 255.0 + 0.5) as u8))
    }
}

/// One step of drawing a frame. Later passes cover earlier ones.
#[derive(Clone, Copy)]
pub enum Pass<'a> {
    View(&'a View),
    Draws(&'a [Draw]),
}

#[derive(Clone, Debug)]
enum Step {
    View(usize),
    Draws(Range<usize>),
}

#[derive(Clone)]
pub struct Frame {
    /// In pixels.
    pub size: UVec2,
    pub settings: Settings,
    /// The frame starts transparent instead of black, and its alpha says what was drawn. The
    /// finished pixels have straight (not premultiplied) alpha.
    pub transparent: bool,
    /// Gives colours to the textures of maps, models and sprites.
    pub palette: Arc<Palette>,
    steps: Vec<Step>,
    /// Only the first `view_count` are in use; the rest keep their memory for later frames.
    views: Vec<View>,
    view_count: usize,
    draws: Vec<Draw>,
    pub(crate) glyphs: Vec<u8>,
    pub(crate) vertices: Vec<Vertex2d>,
    /// Apart, so that a crowded view leaves the HUD showing.
    for_views: Allowance,
    for_draws: Allowance,
}

impl Frame {
    pub fn new(size: UVec2, palette: Arc<Palette>) -> Self {
        Self {
            size,
            settings: Settings::default(),
            transparent: false,
            palette,
            steps: Vec::new(),
            views: Vec::new(),
            view_count: 0,
            draws: Vec::new(),
            glyphs: Vec::new(),
            vertices: Vec::new(),
            for_views: Allowance::default(),
            for_draws: Allowance::default(),
        }
    }

    /// Removes every pass and lets go of their assets. Size, settings and palette stay.
    pub fn clear(&mut self) {
        self.views[..self.view_count].iter_mut().for_each(View::clear);
        self.view_count = 0;
        self.steps.clear();
        self.draws.clear();
        self.glyphs.clear();
        self.vertices.clear();
        self.renew_allowance();
    }

    /// Lets the next of the game, a mod's menu and the console draw, whatever those before it have spent. Says whether
    /// anything was left out since the last call.
    pub fn renew_allowance(&mut self) -> bool {
        std::mem::take(&mut self.for_views).is_spent | std::mem::take(&mut self.for_draws).is_spent
    }

    pub fn bounds(&self) -> PixelRect {
        PixelRect::of_size(self.size)
    }

    pub fn is_full_of_views(&self) -> bool {
        self.for_views.is_spent
    }

    /// Appends a copy of `view`, so that the caller may change it and add it again. What the frame's allowance does not
    /// cover is left out.
    pub fn add_view(&mut self, view: &View) {
        let bounds = self.bounds();
        if view.camera.viewport.intersect(bounds).is_empty()
            || !self.for_views.take(Cost::of_view(view, bounds), bounds)
        {
            return;
        }
        if self.view_count == self.views.len() {
            self.views.push(View::default());
        }
        let copy = &mut self.views[self.view_count];
        copy.copy_from(view);
        self.for_views.trim(copy, bounds);
        self.steps.push(Step::View(self.view_count));
        self.view_count += 1;
    }

    /// Says whether it was kept.
    pub(crate) fn add_draw(&mut self, draw: Draw) -> bool {
        let reach = self.reach(&draw);
        let cost = match &draw.shape {
            Shape::Patch(_) => Cost::of_row(1, reach),
            Shape::Glyphs { text, .. } => Cost::of_row(text.len(), reach),
            Shape::Polygon { .. } => Cost::of_flat_polygon(self.corners(&draw), reach),
        };
        if reach.is_empty() || !self.for_draws.take(cost, self.bounds()) {
            return false;
        }
        self.draws.push(draw);
        let end = self.draws.len();
        match self.steps.last_mut() {
            Some(Step::Draws(run)) => run.end = end,
            _ => self.steps.push(Step::Draws(end - 1..end)),
        }
        true
    }

    pub fn passes(&self) -> impl Iterator<Item = Pass<'_>> {
        self.steps.iter().map(|step| match step {
            Step::View(index) => Pass::View(&self.views[*index]),
            Step::Draws(run) => Pass::Draws(&self.draws[run.clone()]),
        })
    }

    /// Every 2D command of the frame, in order.
    pub fn draws(&self) -> &[Draw] {
        &self.draws
    }
}
