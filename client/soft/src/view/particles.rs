//! Particles: discs or squares of one colour, at one depth.

use fearless_simd_macros::simd;
use glam::{DAffine3, Vec2};
use temblor_scene::{Blend, Camera, ParticleShape, PixelRect, View};

use super::plan::rect_of;
use super::style_in;
use crate::binned::{Binned, Found};
use crate::kernel::band::{BAND_ROWS, BLOCK_SIDE, Band, blocks_of, lane_places};
use crate::kernel::coverage::{columns_of, rows_of};
use crate::kernel::fill::Ink;
use crate::kernel::lanes::{Floats, Simd, Words};
use crate::outline::Clip;

pub struct Dot {
    /// The pixels of its square.
    pub rect: PixelRect,
    /// In pixels from the centre of the frame's first.
    centre: Vec2,
    /// One over its radius in pixels; zero for a square, all of which is drawn.
    shrink: Vec2,
    depth: f32,
    pixel: u32,
}

pub fn project(view: &View, to_screen: &DAffine3, focal_length: Vec2, clip: &Clip, dots: &mut Binned<Dot>) {
    for particle in &view.particles {
        let point = to_screen.transform_point3(particle.origin.as_dvec3());
        if !(point.z >= clip.near && point.is_finite() && particle.scale > 0.0) {
            continue;
        }
        let (centre, depth) = (point.truncate() * point.z.recip(), point.z as f32);
        let radius = focal_length * (Camera::particle_radius(view.particle_shape, depth) * particle.scale / depth);
        let (low, high) = (centre - radius.as_dvec2(), centre + radius.as_dvec2());
        let Some(rect) = rect_of(clip.column(low.x)..clip.column(high.x), clip.row(low.y)..clip.row(high.y)) else {
            continue;
        };
        let [red, green, blue, alpha] = particle.color;
        let shrink = if view.particle_shape == ParticleShape::Round { radius.recip() } else { Vec2::ZERO };
        let pixel = u32::from_be_bytes([alpha, red, green, blue]);
        dots.push(rows_of(rect), Dot { rect, centre: centre.as_vec2() - 0.5, shrink, depth, pixel });
    }
}

#[simd]
pub fn draw<S: Simd>(simd: S, view: &View, dots: &[Dot], found: &Found, band: &mut Band) {
    let (style, (lane_x, lane_y)) = (style_in(view, Ink::Blended(Blend::Alpha)), lane_places(simd));
    for dot in found.iter().map(|index| &dots[index]) {
        let (columns, rows) = (columns_of(dot.rect), rows_of(dot.rect));
        let (first_row, past_row) =
            ((rows.start - band.top).max(0) as usize, BAND_ROWS.min((rows.end - band.top) as usize));
        let (mut pixels, nearness) = (Words::splat(simd, dot.pixel), dot.depth.recip());
        if let Some(haze) = style.haze {
            pixels = haze.apply(pixels, Floats::splat(simd, dot.depth));
        }
        for column in blocks_of(columns.clone()).step_by(BLOCK_SIDE) {
            let x = lane_x + column as f32;
            let across = (x - dot.centre.x) * dot.shrink.x;
            let in_columns = !x.less(columns.start as f32) & x.less(columns.end as f32);
            for block_row in first_row / BLOCK_SIDE..past_row.div_ceil(BLOCK_SIDE) {
                let y = lane_y + (band.top + (block_row * BLOCK_SIDE) as i32) as f32;
                let down = (y - dot.centre.y) * dot.shrink.y;
                let inside = in_columns & !y.less(rows.start as f32) & y.less(rows.end as f32);
                let shows = Floats::new(simd, band.depth[column + block_row].0).less(nearness);
                let mask = inside & shows & (across * across + down * down).at_most(1.0);
                style.ink.write(pixels, mask, &mut band.color[column + block_row].0);
            }
        }
    }
}
