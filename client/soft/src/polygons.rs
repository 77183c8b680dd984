//! Polygons with a picture and a colour at each corner, from mods: in a view, or among the 2D commands.

use fearless_simd_macros::simd;
use glam::{DVec3, Vec2, Vec4};
use temblor_scene::PixelRect;

use crate::kernel::coverage::{Edge, Spans};
use crate::kernel::fill::{RasterState, fill};
use crate::kernel::gradient::{Corners, Gradient};
use crate::kernel::lanes::Simd;
use crate::kernel::sampler::Sampler;
use crate::kernel::shaders::{PerPixel, VertexColored};
use crate::outline::{Clip, Outlines};
use crate::raster::RasterContext;

pub struct Corner {
    /// Its position in screen space.
    pub point: DVec3,
    pub uv: Vec2,
    pub color: Vec4,
}

pub struct ColoredTriangle {
    /// The index of its polygon or command.
    pub owner: usize,
    gradients: [Gradient; 7],
}

/// Adds a polygon as a fan of triangles.
pub fn add_fan<V>(
    triangles: &mut Outlines<ColoredTriangle>,
    clip: &Clip,
    owner: usize,
    vertices: &[V],
    corner: impl Fn(&V) -> Corner,
) {
    let Some((hub, rim)) = vertices.split_first() else { return };
    for [second, third] in rim.array_windows() {
        let corners = [hub, second, third].map(&corner);
        let points = corners.each_ref().map(|corner| corner.point);
        let values = corners.map(|Corner { uv, color, .. }| [1.0, uv.x, uv.y, color.x, color.y, color.z, color.w]);
        triangles.add(clip, points.into_iter(), |_| ColoredTriangle {
            owner,
            gradients: Corners::new(points).gradients(values),
        });
    }
}

impl ColoredTriangle {
    #[inline(always)]
    pub fn draw<S: Simd>(
        &self,
        simd: S,
        raster: &mut RasterContext,
        edges: &[Edge],
        clip: PixelRect,
        picture: Sampler<'_>,
        state: &RasterState,
    ) {
        draw(simd, raster, (edges, clip), self.gradients, picture, state);
    }
}

#[simd]
fn draw<S: Simd>(
    simd: S,
    raster: &mut RasterContext,
    shape: (&[Edge], PixelRect),
    gradients: [Gradient; 7],
    picture: Sampler<'_>,
    state: &RasterState,
) {
    let spans = Spans::of_edges(simd, shape.0, raster.band.top, shape.1);
    raster.blocks.cover(spans, spans.tiles());
    fill(simd, &mut raster.band, &raster.blocks, gradients, &PerPixel(VertexColored(picture)), state);
}
