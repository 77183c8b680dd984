//! The 2D commands: pictures, fills, text and polygons.

use std::ops::Range;

use fearless_simd_macros::simd;
use glam::{DVec2, DVec3};
use temblor_scene::{Blend, Draw, Frame, Patch, Vertex2d};

use crate::assets::Assets;
use crate::binned::{Binned, Found};
use crate::easel::Easel;
use crate::kernel::color::{self, Tint};
use crate::kernel::coverage::rows_of;
use crate::kernel::fill::{Ink, Style, fill};
use crate::kernel::finish::wash;
use crate::kernel::gradient::Gradient;
use crate::kernel::lanes::Simd;
use crate::kernel::sampler::Sampler;
use crate::kernel::shaders::{EachPixel, Picture};
use crate::outline::{Clip, Outlines};
use crate::polygons::{Corner, PaintedTriangle, add_fan};

/// In texels. A pixel whose centre is exactly between two texels takes the later one, whatever the rounding.
const NUDGE: f64 = 1.0 / 512.0;

/// A run of commands, sorted into bands.
#[derive(Default)]
pub struct Overlay {
    /// For each command, its triangles if it is a polygon.
    commands: Binned<(usize, Range<usize>)>,
    triangles: Outlines<PaintedTriangle>,
}

impl Overlay {
    pub fn plan(&mut self, frame: &Frame, draws: &[Draw], assets: &mut Assets) {
        self.commands.clear();
        self.triangles.clear();

        for (index, draw) in draws.iter().enumerate() {
            let reach = frame.reach(draw).intersect(frame.bounds());
            if reach.is_empty() {
                continue;
            }
            assets.reserve_picture(draw.picture.as_ref());
            let first = self.triangles.list.len();
            let corner = |vertex: &Vertex2d| Corner {
                point: vertex.position.as_dvec2().extend(1.0),
                source: vertex.source,
                color: vertex.color * draw.color,
            };
            add_fan(&mut self.triangles, &Clip { rect: reach, near: 0.0 }, index, frame.corners(draw), corner);
            self.commands.push(rows_of(reach), (index, first..self.triangles.list.len()));
        }
    }
}

/// Draws the commands that the overlay was planned for.
#[simd]
pub fn draw_band<S: Simd>(
    simd: S,
    overlay: &Overlay,
    frame: &Frame,
    draws: &[Draw],
    assets: &Assets,
    easel: &mut Easel,
    found: &mut Found,
) {
    overlay.commands.find(simd, easel.band.top, found);
    for (index, triangles) in found.iter().map(|index| &overlay.commands.items[index]) {
        let draw = &draws[*index];
        let (picture, clip) = (assets.picture(draw.picture.as_ref()), draw.clip.intersect(frame.bounds()));
        let style = Style { ink: Ink::Blended(draw.blend), ..Style::FLAT };
        for triangle in &overlay.triangles.list.items[triangles.clone()] {
            triangle.content.draw(simd, easel, overlay.triangles.edges(triangle), clip, picture, &style);
        }
        let solid = draw.picture.as_ref().is_none_or(|picture| picture.is_opaque()) && draw.color.w == 1.0;
        let ink = if solid && draw.blend == Blend::Alpha { Ink::Solid } else { style.ink };
        let style = Style { tint: Tint::new(draw.color), ink, ..Style::FLAT };
        for patch in frame.patches(draw) {
            let pixels = patch.target.pixels().intersect(clip);
            if pixels.is_empty() {
                continue;
            }
            easel.blocks.cover_rect(simd, pixels, easel.band.top);
            match draw.picture {
                Some(_) => draw_patch(simd, easel, patch, picture, &style),
                None => wash(simd, &mut easel.band, &easel.blocks, color::pack(draw.color), ink),
            }
        }
    }
}

#[inline(always)]
fn draw_patch<S: Simd>(
    simd: S,
    easel: &mut Easel,
    Patch { target, source }: Patch,
    picture: Sampler<'_>,
    style: &Style,
) {
    let size = picture.size.as_dvec2();
    let step = source.size.as_dvec2() * size / target.size.as_dvec2();
    let start: DVec2 = source.position.as_dvec2() * size - target.position.as_dvec2() * step + NUDGE;
    let forms = [DVec3::Z, DVec3::new(step.x, 0.0, start.x), DVec3::new(0.0, step.y, start.y)];
    let gradients = forms.map(Gradient::new);
    let ends = [source.position, source.end()].map(|end| end * picture.size);
    let low = (ends[0].min(ends[1]) + NUDGE as f32).floor();
    let high = ((ends[0].max(ends[1]) - NUDGE as f32).floor()).max(low);
    let repeats = !(low.cmpge(picture.low).all() && high.cmple(picture.high).all());
    // Held to its own cell, a glyph never shows an edge of its neighbour.
    let image = if repeats { picture } else { Sampler { low, high, ..picture } };
    fill(simd, &mut easel.band, &easel.blocks, gradients, &EachPixel(Picture { image, repeats }), style);
}
