//! The formulas of fog, sky, liquids and the underwater ripple, as QuakeSpasm and Ironwail draw them.
//!
//! These functions define the picture. A renderer may step or tabulate them from the constants.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};

use crate::Fog;

/// An angle that grows by one radian a second, wrapped so that it stays precise.
pub fn phase(time: f64) -> f32 {
    wrap(time, std::f64::consts::TAU)
}

fn wrap(value: f64, period: f64) -> f32 {
    if value.is_finite() { value.rem_euclid(period) as f32 } else { 0.0 }
}

impl Fog {
    /// The fog's density for each unit of depth, which is 0 when there is no fog.
    pub fn density_per_unit(&self) -> f32 {
        if self.density > 0.0 { self.density.min(1e6) / 64.0 } else { 0.0 }
    }

    /// The share of a surface's own colour that is left at `depth`; the rest is fog colour.
    /// Additive things fade to black instead.
    pub fn transmittance(&self, depth: f32) -> f32 {
        let amount = self.density_per_unit() * depth;
        libm::expf(-amount * amount)
    }

    /// The share of the sky that is fog colour.
    pub fn on_sky(&self) -> f32 {
        if self.density_per_unit() > 0.0 && self.sky > 0.0 { self.sky.min(1.0) } else { 0.0 }
    }
}

/// A liquid's texture covers this many units, whatever its size, and ignores the face's texture offset.
pub const LIQUID_TILE: f32 = 64.0;
/// How far a liquid's texture sways, in units.
pub const LIQUID_SWAY: f32 = 8.0;
pub const LIQUID_WAVELENGTH: f32 = 128.0;

/// Returns a liquid's uv, given a point's products with the face's two texture axes. It follows `EmitWaterPolys`.
pub fn liquid_uv(along: Vec2, phase: f32) -> Vec2 {
    let sway = Vec2::new(along.y, along.x).map(|across| libm::sinf(across * (TAU / LIQUID_WAVELENGTH) + phase));
    (along + sway * LIQUID_SWAY) / LIQUID_TILE
}

/// The sky's dome is a sphere squashed to this fraction of its height.
pub const SKY_FLATTENING: f32 = 3.0;
/// How many times a layer repeats from the zenith to the horizon.
pub const SKY_SPREAD: f32 = 6.0 * 63.0 / 128.0;

/// Returns a sky layer's uv in a direction, before scrolling. A sky texture's right half is the back
/// layer; its left half is the front layer, where index 0 is a hole.
pub fn sky_uv(direction: Vec3) -> Vec2 {
    let flattened = direction.with_z(direction.z * SKY_FLATTENING);
    flattened.truncate() * (SKY_SPREAD / flattened.length())
}

/// What to add to both of [`sky_uv`]'s fractions, for the back and the front layer.
pub fn sky_scroll(time: f64) -> [f32; 2] {
    [wrap(time / 16.0, 1.0), wrap(time / 8.0, 1.0)]
}

/// How far the view sways under water, as a fraction of the viewport's width.
pub const RIPPLE_SWAY: f32 = 1.0 / 256.0;
/// Radians across the viewport's width.
pub const RIPPLE_FREQUENCY: f32 = 8.0 * PI;

/// Which fraction of the finished view shows at `place` under water. `aspect` is width over height.
/// The sway of x depends only on the row, and that of y only on the column.
pub fn ripple_uv(place: Vec2, aspect: f32, phase: f32) -> Vec2 {
    let sway = Vec2::new(RIPPLE_SWAY, RIPPLE_SWAY * aspect);
    let inset = sway + place * (1.0 - 2.0 * sway);
    inset + sway * Vec2::new(inset.y / aspect, inset.x).map(|across| libm::sinf(across * RIPPLE_FREQUENCY + phase))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fog_falls_off_with_the_square_of_depth() {
        let fog = Fog { density: 0.05, ..Fog::default() };
        assert!((fog.transmittance(1280.0) - 0.3679).abs() < 1e-4);
        assert_eq!(fog.on_sky(), 0.5);
        let none = Fog { density: f32::NAN, ..fog };
        assert_eq!((none.transmittance(1e6), none.on_sky()), (1.0, 0.0));
    }

    #[test]
    fn liquids_sway_across_their_axes() {
        assert!(liquid_uv(Vec2::new(64.0, 32.0), 0.0).abs_diff_eq(Vec2::new(1.125, 0.5), 1e-6));
    }

    #[test]
    fn the_front_sky_moves_twice_as_fast() {
        assert_eq!(sky_scroll(18.0), [0.125, 0.25]);
        assert_eq!(sky_scroll(f64::INFINITY), [0.0, 0.0]);
        assert_eq!(sky_uv(Vec3::Z), Vec2::ZERO);
    }

    #[test]
    fn the_ripple_stays_inside_the_view() {
        for step in 0..64 {
            for corner in [Vec2::ZERO, Vec2::ONE] {
                let uv = ripple_uv(corner, 16.0 / 9.0, step as f32 * 0.1);
                assert!(uv.abs_diff_eq(uv.clamp(Vec2::ZERO, Vec2::ONE), 1e-6));
            }
        }
    }
}
