//! Polygons with a picture and a colour at each corner, from mods: in a view, or among the 2D commands.

use fearless_simd_macros::simd;
use glam::{DVec3, Vec2, Vec4};
use temblor_scene::PixelRect;

use crate::easel::Easel;
use crate::kernel::coverage::{Edge, Spans};
use crate::kernel::fill::{Style, fill};
use crate::kernel::gradient::{Corners, Gradient};
use crate::kernel::lanes::Simd;
use crate::kernel::sampler::Sampler;
use crate::kernel::shaders::{EachPixel, Painted};
use crate::outline::{Clip, Outlines};

pub struct Corner {
    /// In screen space.
    pub point: DVec3,
    pub source: Vec2,
    pub color: Vec4,
}

pub struct PaintedTriangle {
    /// The index of its polygon or command.
    pub owner: usize,
    gradients: [Gradient; 7],
}

/// Adds a polygon as a fan of triangles.
pub fn add_fan<V>(
    triangles: &mut Outlines<PaintedTriangle>,
    clip: &Clip,
    owner: usize,
    vertices: &[V],
    corner: impl Fn(&V) -> Corner,
) {
    let Some((hub, rim)) = vertices.split_first() else { return };
    for [second, third] in rim.array_windows() {
        let corners = [hub, second, third].map(&corner);
        let points = corners.each_ref().map(|corner| corner.point);
        let values =
            corners.map(|Corner { source, color, .. }| [1.0, source.x, source.y, color.x, color.y, color.z, color.w]);
        triangles.add(clip, points.into_iter(), |_| PaintedTriangle {
            owner,
            gradients: Corners::new(points).gradients(values),
        });
    }
}

impl PaintedTriangle {
    #[inline(always)]
    pub fn draw<S: Simd>(
        &self,
        simd: S,
        easel: &mut Easel,
        edges: &[Edge],
        clip: PixelRect,
        picture: Sampler<'_>,
        style: &Style,
    ) {
        draw(simd, easel, (edges, clip), self.gradients, picture, style);
    }
}

#[simd]
fn draw<S: Simd>(
    simd: S,
    easel: &mut Easel,
    shape: (&[Edge], PixelRect),
    gradients: [Gradient; 7],
    picture: Sampler<'_>,
    style: &Style,
) {
    let spans = Spans::of_edges(simd, shape.0, easel.band.top, shape.1);
    easel.blocks.cover(spans, spans.tiles());
    fill(simd, &mut easel.band, &easel.blocks, gradients, &EachPixel(Painted(picture)), style);
}
