//! Everything that one picture of the game shows, as an ordered list of 3D views and 2D commands.
//!
//! Invariant: a frame is refilled without allocating once its lists have grown.
//! Numbers in a frame come from mods and may be NaN or huge; indices may be out of range. Renderers
//! go through this crate's helpers, which make them harmless.

use std::ops::Range;
use std::sync::Arc;

use glam::{UVec2, Vec2};
use temblor_formats::Palette;

use crate::budget::{Budget, Cost};
use crate::{Draw, Patch, PixelRect, Rect, Settings, Shape, Vertex2d, View};

const FONT_COLUMNS: u8 = 16;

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
    /// Its width and height in pixels.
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
    /// Views and 2D commands have a budget each, so that a crowded view leaves the HUD showing.
    view_budget: Budget,
    draw_budget: Budget,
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
            view_budget: Budget::default(),
            draw_budget: Budget::default(),
        }
    }

    /// Removes every pass and lets go of their assets. Size, settings and palette stay.
    pub fn clear(&mut self) {
        for view in &mut self.views[..self.view_count] {
            view.clear();
        }
        self.view_count = 0;
        self.steps.clear();
        self.draws.clear();
        self.glyphs.clear();
        self.vertices.clear();
        self.renew_budget();
    }

    /// Lets the next of the game, a mod's menu and the console draw, whatever those before it have spent. Says whether
    /// anything was left out since the last call.
    pub fn renew_budget(&mut self) -> bool {
        std::mem::take(&mut self.view_budget).is_spent | std::mem::take(&mut self.draw_budget).is_spent
    }

    pub fn bounds(&self) -> PixelRect {
        PixelRect::of_size(self.size)
    }

    pub fn is_full_of_views(&self) -> bool {
        self.view_budget.is_spent
    }

    /// Appends a copy of `view`, so that the caller may change it and add it again. What the frame's budget does not
    /// cover is left out.
    pub fn add_view(&mut self, view: &View) {
        let bounds = self.bounds();
        if view.camera.viewport.intersect(bounds).is_empty()
            || !self.view_budget.take(Cost::of_view(view, bounds), bounds)
        {
            return;
        }
        if self.view_count == self.views.len() {
            self.views.push(View::default());
        }
        let copy = &mut self.views[self.view_count];
        copy.copy_from(view);
        self.view_budget.trim(copy, bounds);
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
        if reach.is_empty() || !self.draw_budget.take(cost, self.bounds()) {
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

// These turn a 2D command into the rectangles and corners that it draws.
impl Frame {
    /// The rectangles of a picture, fill or glyph run; none for a polygon.
    pub fn patches<'a>(&'a self, draw: &Draw) -> impl Iterator<Item = Patch> + use<'a> {
        let (single, first, text) = match &draw.shape {
            Shape::Patch(patch) => (Some(*patch), Rect::default(), &[][..]),
            Shape::Glyphs { first, text } => (None, *first, &self.glyphs[text.clone()]),
            Shape::Polygon { .. } => (None, Rect::default(), &[][..]),
        };
        let glyphs = text.iter().enumerate().filter(|(_, glyph)| **glyph != b' ').map(move |(column, glyph)| {
            let cell = Vec2::new(f32::from(glyph % FONT_COLUMNS), f32::from(glyph / FONT_COLUMNS));
            let size = Vec2::splat(1.0 / f32::from(FONT_COLUMNS));
            let position = first.position + Vec2::X * (first.size.x * column as f32);
            Patch { target: Rect { position, ..first }, source: Rect { position: cell * size, size } }
        });
        single.into_iter().chain(glyphs)
    }

    /// The corners of a polygon, three or more; none for another shape.
    pub fn corners(&self, draw: &Draw) -> &[Vertex2d] {
        match &draw.shape {
            Shape::Polygon { vertices } => &self.vertices[vertices.clone()],
            _ => &[],
        }
    }

    /// The text of a glyph run; empty for another shape.
    pub fn text(&self, draw: &Draw) -> &[u8] {
        match &draw.shape {
            Shape::Glyphs { text, .. } => &self.glyphs[text.clone()],
            _ => &[],
        }
    }

    /// The pixels that a command may change.
    pub fn reach(&self, draw: &Draw) -> PixelRect {
        let around = match &draw.shape {
            Shape::Patch(patch) => patch.target,
            Shape::Glyphs { first, text } => Rect { size: first.size * Vec2::new(text.len() as f32, 1.0), ..*first },
            Shape::Polygon { .. } => {
                let points = self.corners(draw).iter().map(|corner| corner.position);
                let position = points.clone().fold(Vec2::MAX, Vec2::min);
                Rect { position, size: points.fold(Vec2::MIN, Vec2::max) - position }
            }
        };
        around.pixels().intersect(draw.clip)
    }
}
