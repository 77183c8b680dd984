//! The pictures that particles show: a mod's own, DarkPlaces' particle font, and stand-ins for those that it lacks.

use std::ops::Range;
use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3};
use temblor_base::Random;
use temblor_files::Files;
use temblor_scene::{Picture, Pictures};

use crate::lines::{NoteKind, Notes, Problem, read_lines, read_script};

/// The cells that `tex` may name.
pub const FONT_CELLS: usize = 256;
pub const BLOOD_DECAL_CELLS: Range<usize> = 16..24;
pub const SPLASH_CELL: usize = 32;
pub const DOT_CELL: usize = 63;
const BEAM_CELL: usize = 60;
/// The font is a grid with this many cells on a side.
const FONT_GRID: usize = 8;
const FONT: &str = "particles/particlefont";
const FONT_LAYOUT: &str = "particles/particlefont.txt";
const STAND_IN_SIDE: u32 = 32;

/// A rectangle of a picture.
#[derive(Clone)]
pub struct Cell {
    /// `None` is plain white.
    pub picture: Option<Arc<Picture>>,
    pub mins: Vec2,
    pub maxs: Vec2,
}

impl Cell {
    pub fn whole(picture: Option<Arc<Picture>>) -> Self {
        Self { picture, mins: Vec2::ZERO, maxs: Vec2::ONE }
    }

    /// Turns a place in the cell, from 0 to 1 each way, into a place in the picture.
    pub fn uv(&self, within: Vec2) -> Vec2 {
        self.mins + (self.maxs - self.mins) * within
    }
}

/// What is drawn where a script names no picture, or one that the game lacks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StandIn {
    Ball,
    Dot,
    Smoke,
    Blood,
    Ring,
    Beam,
    Fan,
}

impl StandIn {
    /// Returns the opacity at a point from -1 to 1 each way. `grain` is noise from 0 to 1.
    fn opacity(self, point: Vec2, grain: f32) -> f32 {
        let distance = point.length();
        match self {
            Self::Ball => 1.0 - distance * distance,
            Self::Dot => 1.0 - distance,
            Self::Smoke => (1.0 - distance) * (0.7 + 0.8 * grain),
            Self::Blood => (1.0 - distance) * (3.0 * grain) - 0.2,
            Self::Ring => 1.0 - (distance - 0.75).abs() * 5.0,
            Self::Beam => 1.0 - point.y * point.y,
            Self::Fan => 0.5 - (point.x + point.y + 2.0) * 0.5,
        }
    }

    fn paint(self) -> Picture {
        const NOISE_SIDE: usize = 6;
        let mut rng = Random::new(0, "particle pictures");
        let noise = [(); NOISE_SIDE].map(|()| [(); NOISE_SIDE].map(|()| rng.fraction()));
        // Blood darkens by its colour, so the picture holds the opposite of red.
        let color = if self == Self::Blood { Vec3::new(0.6, 0.95, 0.95) } else { Vec3::ONE };
        Picture::from_fn(UVec2::splat(STAND_IN_SIDE), |x, y| {
            let share = (UVec2::new(x, y).as_vec2() + 0.5) / STAND_IN_SIDE as f32;
            let on_grid = share * (NOISE_SIDE - 1) as f32;
            let column = on_grid.x as usize;
            let along = |row: &[f32]| row[column] + (row[column + 1] - row[column]) * on_grid.x.fract();
            let [upper, lower] = [0, 1].map(|down| along(&noise[on_grid.y as usize + down]));
            let opacity = self.opacity(share * 2.0 - 1.0, upper + (lower - upper) * on_grid.y.fract());
            (color.extend(opacity) * 255.0).to_array().map(|channel| channel as u8)
        })
    }

    /// Chooses by what DarkPlaces keeps in each cell of its own font. Cell 33 is a plain square.
    fn for_font_cell(number: usize) -> Option<Self> {
        Some(match number {
            0..16 => Self::Smoke,
            16..32 => Self::Blood,
            SPLASH_CELL | 62 => Self::Ring,
            33 => return None,
            BEAM_CELL => Self::Beam,
            _ => Self::Dot,
        })
    }
}

pub struct Textures {
    files: Files,
    /// It is opened when the first picture is wanted.
    pictures: Option<Pictures>,
    stand_ins: Vec<(StandIn, Arc<Picture>)>,
    pub cells: Vec<Cell>,
    font_start: Option<usize>,
}

impl Textures {
    pub fn new(files: &Files) -> Self {
        Self { files: files.clone(), pictures: None, stand_ins: Vec::new(), cells: Vec::new(), font_start: None }
    }

    /// Loads a picture, whose name needs no extension. `script` is blamed if the picture is damaged.
    pub fn load(&mut self, name: &str, script: &str, notes: &mut Notes) -> Option<Arc<Picture>> {
        if self.pictures.is_none() {
            // The client has already reported what is wrong with the palette and the console's font.
            self.pictures.insert(Pictures::new(&self.files).ok()?).take_warnings();
        }
        let pictures = self.pictures.as_mut()?;
        let picture = pictures.get(name);
        for warning in pictures.take_warnings() {
            notes.add(NoteKind::Error, script, None, warning);
        }
        picture
    }

    pub fn stand_in(&mut self, kind: StandIn) -> Arc<Picture> {
        if let Some((_, picture)) = self.stand_ins.iter().find(|(known, _)| *known == kind) {
            return picture.clone();
        }
        let picture = Arc::new(kind.paint());
        self.stand_ins.push((kind, picture.clone()));
        picture
    }

    pub fn add_cells(&mut self, cells: impl IntoIterator<Item = Cell>) -> Range<usize> {
        let start = self.cells.len();
        self.cells.extend(cells);
        start..self.cells.len()
    }

    /// Returns the index of the first of the font's [`FONT_CELLS`] cells.
    pub fn font(&mut self, script: &str, notes: &mut Notes) -> usize {
        if let Some(start) = self.font_start {
            return start;
        }
        let font = self.load(FONT, script, notes);
        let mut cells = Vec::with_capacity(FONT_CELLS);
        for number in 0..FONT_CELLS {
            let in_grid = number % (FONT_GRID * FONT_GRID);
            cells.push(match &font {
                Some(font) if number != BEAM_CELL => grid_cell(font, in_grid),
                _ => Cell::whole(StandIn::for_font_cell(in_grid).map(|kind| self.stand_in(kind))),
            });
        }
        if let Some(beam) = self.load("particles/nexbeam", script, notes) {
            // That picture runs from top to bottom, and a beam's runs from left to right.
            let pixels = beam.pixels();
            let size = beam.size();
            let turned = Picture::from_fn(UVec2::new(size.y, size.x), |x, y| pixels[(x * size.x + y) as usize]);
            cells[BEAM_CELL] = Cell::whole(Some(Arc::new(turned)));
        }
        self.apply_font_layout(&mut cells, font.as_ref(), notes);
        let start = self.add_cells(cells).start;
        self.font_start = Some(start);
        start
    }

    /// Each line is `CELL PICTURE`, or `CELL LEFT TOP RIGHT BOTTOM` and perhaps a picture other than the font.
    fn apply_font_layout(&mut self, cells: &mut [Cell], font: Option<&Arc<Picture>>, notes: &mut Notes) {
        for line in read_lines(&read_script(&self.files, FONT_LAYOUT, notes).unwrap_or_default()) {
            let Some(cell) = line.key().parse().ok().and_then(|number: usize| cells.get_mut(number)) else {
                notes.add_problem(FONT_LAYOUT, &line, Problem::Other("a line must start with a cell from 0 to 255"));
                continue;
            };
            let (mins, maxs, name) = match (line.numbers(), line.arguments()) {
                (Ok([left, top, right, bottom]), words) => {
                    (Vec2::new(left, top), Vec2::new(right, bottom), words.get(4))
                }
                (Err(_), [name]) => (Vec2::ZERO, Vec2::ONE, Some(name)),
                (Err(_), _) => {
                    notes.add_problem(FONT_LAYOUT, &line, Problem::Other("a cell takes a picture, or four numbers"));
                    continue;
                }
            };
            let picture = match name {
                Some(name) => self.load(name, FONT_LAYOUT, notes),
                None => font.cloned(),
            };
            if picture.is_some() {
                *cell = Cell { picture, mins, maxs };
            } else {
                let text = format!("there is no picture {:?}", name.map_or(FONT, String::as_str));
                notes.add(NoteKind::Error, FONT_LAYOUT, Some(line.number), text);
            }
        }
    }
}

/// A cell leaves out a border of one pixel, so that filtering does not reach its neighbours.
fn grid_cell(font: &Arc<Picture>, number: usize) -> Cell {
    let side = 1.0 / FONT_GRID as f32;
    let corner = Vec2::new((number % FONT_GRID) as f32, (number / FONT_GRID) as f32) * side;
    let border = font.size().as_vec2().recip();
    Cell { picture: Some(font.clone()), mins: corner + border, maxs: corner + side - border }
}
