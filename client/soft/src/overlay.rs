//! The 2D commands: pictures, fills, text and polygons.

use std::ops::Range;

use fearless_simd_macros::simd;
use glam::{DVec2, DVec3};
use temblor_scene::{Blend, Draw, Frame, Patch, Vertex2d};

use crate::assets::Assets;
use crate::binned::{Binned, Found};
use crate::kernel::color::{self, Tint};
use crate::kernel::coverage::rows_of;
use crate::kernel::fill::{BlendMode, RasterState, fill};
use crate::kernel::finish::fill_color;
use crate::kernel::gradient::Gradient;
use crate::kernel::lanes::Simd;
use crate::kernel::sampler::Sampler;
use crate::kernel::shaders::{PerPixel, PictureSampler};
use crate::outline::{Clip, Outlines};
use crate::polygons::{ColoredTriangle, Corner, add_fan};
use crate::raster::RasterContext;

/// This fraction of a texel makes a pixel whose centre is exactly between two texels take the later one.
const NUDGE: f64 = 1.0 / 512.0;

/// A run of commands, sorted into bands.
#[derive(Default)]
pub struct Overlay {
    /// Each command's index, and its triangles if it is a polygon.
    commands: Binned<(usize, Range<usize>)>,
    triangles: Outlines<ColoredTriangle>,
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
                uv: vertex.uv,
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
    raster: &mut RasterContext,
    found: &mut Found,
) {
    overlay.commands.find(simd, raster.band.top, found);
    for (index, triangles) in found.iter().map(|index| &overlay.commands.items[index]) {
        let draw = &draws[*index];
        let picture = assets.picture(draw.picture.as_ref());
        let clip = draw.clip.intersect(frame.bounds());
        let state = RasterState { blend_mode: BlendMode::Blended(draw.blend), ..RasterState::FLAT };
        for triangle in &overlay.triangles.list.items[triangles.clone()] {
            triangle.content.draw(simd, raster, overlay.triangles.edges(triangle), clip, picture, &state);
        }
        let solid = draw.picture.as_ref().is_none_or(|picture| picture.is_opaque()) && draw.color.w == 1.0;
        let blend_mode = if solid && draw.blend == Blend::Alpha { BlendMode::Solid } else { state.blend_mode };
        let state = RasterState { tint: Tint::new(draw.color), blend_mode, ..RasterState::FLAT };
        for patch in frame.patches(draw) {
            let pixels = patch.target.pixels().intersect(clip);
            if pixels.is_empty() {
                continue;
            }
            raster.blocks.cover_rect(simd, pixels, raster.band.top);
            match draw.picture {
                Some(_) => draw_patch(simd, raster, patch, picture, &state),
                None => fill_color(simd, &mut raster.band, &raster.blocks, color::pack(draw.color), blend_mode),
            }
        }
    }
}

#[inline(always)]
fn draw_patch<S: Simd>(
    simd: S,
    raster: &mut RasterContext,
    Patch { target, source }: Patch,
    picture: Sampler<'_>,
    state: &RasterState,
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
    fill(simd, &mut raster.band, &raster.blocks, gradients, &PerPixel(PictureSampler { image, repeats }), state);
}
