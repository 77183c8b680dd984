//! One-colour shapes from the sheets in `art/`, and the raised metal that they are enlarged into.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use glam::{IVec2, Vec2};

use super::canvas::Canvas;
use super::palette::{CLEAR, Ramp};

/// The picture is clear wherever the shape is not.
#[derive(Clone)]
pub struct Stencil(pub Canvas);

pub struct Sheet(BTreeMap<String, Stencil>);

impl Sheet {
    /// A sheet is paragraphs. Each is a line of names, and under each name its shape in `#` and `.`.
    pub fn read(file: &str) -> Result<Self> {
        let text = crate::sources::read_source(file)?;
        let mut stencils = BTreeMap::new();
        for paragraph in text.split("\n\n").filter(|paragraph| !paragraph.starts_with("// ")) {
            let rows: Vec<Vec<_>> = paragraph.lines().map(|line| line.split_whitespace().collect()).collect();
            let (names, rows) = rows.split_first().with_context(|| format!("{file}: an empty paragraph"))?;
            for (column, name) in names.iter().enumerate() {
                let cells: Vec<_> =
                    rows.iter().map(|row| row.get(column).map_or(&[][..], |cell| cell.as_bytes())).collect();
                let width = cells.first().map_or(0, |cell| cell.len());
                ensure!(width > 0 && cells.iter().all(|cell| cell.len() == width), "{file}: {name} is not a rectangle");
                let pixel = |place: IVec2| if cells[place.y as usize][place.x as usize] == b'#' { 0 } else { CLEAR };
                stencils.insert((*name).to_owned(), Stencil(Canvas::paint([width as i32, cells.len() as i32], pixel)));
            }
        }
        Ok(Self(stencils))
    }

    /// A name that the sheet lacks is a space.
    pub fn get(&self, name: &str) -> Stencil {
        self.0.get(name).cloned().unwrap_or_else(|| Stencil(Canvas::clear([3, 8])))
    }

    /// Returns a line of text, with each letter as narrow as it can be.
    pub fn text(&self, text: &str) -> Stencil {
        let line = text.chars().fold(Canvas::clear([0, 8]), |line, letter| {
            let glyph = self.get(&letter.to_string());
            let mut inked = (0..glyph.0.size.x).filter(|&x| (0..8).any(|y| glyph.has(IVec2::new(x, y))));
            let left = inked.next().unwrap_or(0);
            let width = inked.next_back().unwrap_or(2) + 1 - left;
            Canvas::clear([line.size.x + width + 1, 8]).with([0, 0], &line).with([line.size.x - left, 0], &glyph.0)
        });
        Stencil(line)
    }
}

impl Stencil {
    pub fn has(&self, place: IVec2) -> bool {
        self.0.get(place) != CLEAR
    }

    /// Draws the shape at its own size, lighter towards the top, with a shadow.
    pub fn flat(&self, ramp: Ramp) -> Canvas {
        Canvas::paint(self.0.size + 1, |place| match (self.has(place), self.has(place - 1)) {
            (true, _) => ramp.at(1.02 - 0.04 * place.y as f32),
            (_, true) => Ramp::GREY.at(0.07),
            _ => CLEAR,
        })
    }

    /// Draws the shape enlarged, with its corners rounded, bevelled and outlined.
    pub fn raised(&self, scale: f32, ramp: Ramp) -> Canvas {
        let is_inside = |place: IVec2| {
            let point = (place.as_vec2() - 0.5) / scale - 0.5;
            let cell = point.floor().as_ivec2();
            let within = point - point.floor();
            let corners = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].into_iter();
            let weight = |corner: IVec2| (Vec2::ONE - (corner.as_vec2() - within).abs()).element_product();
            corners.filter(|&corner| self.has(cell + corner)).map(weight).sum::<f32>() >= 0.45
        };
        let size = (self.0.size.as_vec2() * scale).ceil().as_ivec2() + 2;
        Canvas::paint(size, |place| {
            let beside = |x, y| is_inside(place + IVec2::new(x, y));
            if !beside(0, 0) {
                let is_outline = [(1, 0), (-1, 0), (0, 1), (0, -1), (-1, -1)].into_iter().any(|(x, y)| beside(x, y));
                return if is_outline { Ramp::GREY.at(0.07) } else { CLEAR };
            }
            let bevel = f32::from(beside(0, 1) && beside(1, 0)) - f32::from(beside(0, -1) && beside(-1, 0));
            ramp.at(0.95 - 0.35 * place.y as f32 / size.y as f32 + 0.17 * bevel)
        })
    }
}
