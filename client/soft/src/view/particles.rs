//! Particles: discs or squares of one colour, at one depth.

use fearless_simd_macros::simd;
use glam::{DAffine3, Vec2};
use temblor_scene::{Blend, Camera, ParticleShape, PixelRect, View};

use super::states::fogged_state;
use crate::binned::{Binned, Found};
use crate::kernel::band::{BAND_ROWS, BLOCK_SIDE, Band, blocks_of, lane_places};
use crate::kernel::coverage::{columns_of, rows_of};
use crate::kernel::fill::BlendMode;
use crate::kernel::lanes::{Floats, Simd, Words};
use crate::outline::{Clip, rect_of};

pub struct ScreenParticle {
    /// The pixels of its square.
    pub rect: PixelRect,
    /// Its centre, in pixels from the centre of the frame's first pixel.
    centre: Vec2,
    /// It is one over its radius in pixels, or zero for a square, all of which is drawn.
    shrink: Vec2,
    depth: f32,
    pixel: u32,
}

pub fn project(
    view: &View,
    to_screen: &DAffine3,
    focal_length: Vec2,
    clip: &Clip,
    particles: &mut Binned<ScreenParticle>,
) {
    for particle in &view.particles {
        let point = to_screen.transform_point3(particle.origin.as_dvec3());
        if !(point.z >= clip.near && point.is_finite() && particle.scale > 0.0) {
            continue;
        }
        let centre = point.truncate() * point.z.recip();
        let depth = point.z as f32;
        let radius = focal_length * (Camera::particle_radius(view.particle_shape, depth) * particle.scale / depth);
        let (low, high) = (centre - radius.as_dvec2(), centre + radius.as_dvec2());
        let Some(rect) = rect_of(clip.column(low.x)..clip.column(high.x), clip.row(low.y)..clip.row(high.y)) else {
            continue;
        };
        let [red, green, blue, alpha] = particle.color;
        let shrink = if view.particle_shape == ParticleShape::Round { radius.recip() } else { Vec2::ZERO };
        let pixel = u32::from_be_bytes([alpha, red, green, blue]);
        particles.push(rows_of(rect), ScreenParticle { rect, centre: centre.as_vec2() - 0.5, shrink, depth, pixel });
    }
}

#[simd]
pub fn draw<S: Simd>(simd: S, view: &View, particles: &[ScreenParticle], found: &Found, band: &mut Band) {
    let state = fogged_state(view, BlendMode::Blended(Blend::Alpha));
    let (lane_x, lane_y) = lane_places(simd);
    for particle in found.iter().map(|index| &particles[index]) {
        let (columns, rows) = (columns_of(particle.rect), rows_of(particle.rect));
        let first_row = (rows.start - band.top).max(0) as usize;
        let past_row = BAND_ROWS.min((rows.end - band.top) as usize);
        let mut pixels = Words::splat(simd, particle.pixel);
        let inverse_depth = particle.depth.recip();
        if let Some(fog) = state.fog {
            pixels = fog.apply(pixels, Floats::splat(simd, particle.depth));
        }
        for column in blocks_of(columns.clone()).step_by(BLOCK_SIDE) {
            let x = lane_x + column as f32;
            let across = (x - particle.centre.x) * particle.shrink.x;
            let in_columns = !x.less(columns.start as f32) & x.less(columns.end as f32);
            for block_row in first_row / BLOCK_SIDE..past_row.div_ceil(BLOCK_SIDE) {
                let y = lane_y + (band.top + (block_row * BLOCK_SIDE) as i32) as f32;
                let down = (y - particle.centre.y) * particle.shrink.y;
                let inside = in_columns & !y.less(rows.start as f32) & y.less(rows.end as f32);
                let shows = Floats::new(simd, band.depth[column + block_row].0).less(inverse_depth);
                let mask = inside & shows & (across * across + down * down).at_most(1.0);
                state.blend_mode.write(pixels, mask, &mut band.color[column + block_row].0);
            }
        }
    }
}
