//! The first level's sky box: dusk over a ring of mountains.

use anyhow::Result;
use glam::{IVec2, Vec2, Vec3};
use temblor_formats::image::encode_png;

use super::palette::{gradient, rgb};
use crate::archive::GameFiles;
use crate::noise::{clouds, smoothstep, white_noise};

const SIDE: u32 = 384;
/// Each side's suffix, the way that it faces, and the way that is up on it.
const SIDES: [(&str, Vec3, Vec3); 6] = [
    ("rt", Vec3::X, Vec3::Z),
    ("lf", Vec3::NEG_X, Vec3::Z),
    ("bk", Vec3::Y, Vec3::Z),
    ("ft", Vec3::NEG_Y, Vec3::Z),
    ("up", Vec3::Z, Vec3::NEG_X),
    ("dn", Vec3::NEG_Z, Vec3::X),
];
const TO_SUN: Vec3 = Vec3::new(-0.92, 0.1, 0.379);
const TO_MOON: Vec3 = Vec3::new(0.42, 0.79, 0.447);
/// The colours run from the horizon to the zenith.
const AWAY_FROM_SUN: [u32; 6] = [0xe89868, 0xb86c74, 0x645080, 0x303868, 0x1c244c, 0x141a3a];
const TOWARDS_SUN: [u32; 6] = [0xffe0a0, 0xffb868, 0xe88460, 0x8c5878, 0x40406c, 0x141a3a];

pub fn dusk(direction: Vec3) -> Vec3 {
    let sunward = smoothstep(-0.3, 1.0, direction.dot(TO_SUN));
    let air = gradient(&AWAY_FROM_SUN, direction.z).lerp(gradient(&TOWARDS_SUN, direction.z), sunward);
    let mut color = air.lerp(rgb(0xfff4d0), smoothstep(0.975, 0.999, direction.dot(TO_SUN)));
    let moon = |offset: Vec3| smoothstep(0.062, 0.055, direction.distance((TO_MOON + offset).normalize()));
    color = color.lerp(rgb(0xffeed8), moon(Vec3::ZERO) * (1.0 - 0.92 * moon(Vec3::new(0.024, -0.012, 0.004))));

    let overhead = direction.truncate() / (direction.z.max(0.0) + 0.18) / 9.0;
    let thickness = |shift: Vec2| clouds(overhead + shift, [5, 14], 21) + 0.25 * clouds(overhead + shift, [24, 40], 5);
    let here = thickness(Vec2::ZERO);
    let nearer_sun = thickness(Vec2::new(-0.004, 0.007));
    let lit_edge = rgb(0xe8907c).lerp(rgb(0xffc888), sunward).lerp(air, smoothstep(0.4, 1.1, direction.z));
    let cloud = (air * 0.55 + rgb(0x201428)).lerp(lit_edge, smoothstep(-0.1, 0.25, here - nearer_sun));
    color = color.lerp(cloud, 0.85 * smoothstep(0.05, 0.5, here));

    let bearing = Vec2::new(libm::atan2f(direction.y, direction.x) / std::f32::consts::TAU, 0.0);
    for (seed, height, haze) in [(3, 0.09, 0.5), (9, 0.03, 0.2)] {
        let ridge = height + 0.07 * clouds(bearing, [22, 1], seed);
        let rock = rgb(0x241c38).lerp(gradient(&AWAY_FROM_SUN, 0.2), haze);
        color = color.lerp(rock, smoothstep(0.003, -0.003, direction.z - ridge));
    }
    color
}

pub fn add_sky_box(files: &mut GameFiles) -> Result<()> {
    for (suffix, forward, up) in SIDES {
        let pixels = (0..SIDE * SIDE).map(|index| {
            let place = IVec2::new((index % SIDE) as i32, (index / SIDE) as i32);
            let point = place.as_vec2() / (SIDE - 1) as f32 * 2.0 - 1.0;
            let direction = (forward + forward.cross(up) * point.x - up * point.y).normalize();
            let star = smoothstep(0.998, 1.0, white_noise(place, 7)) * smoothstep(0.55, 0.9, direction.z) * 110.0;
            (dusk(direction) + star).to_array().map(|channel| channel as u8)
        });
        files.insert(format!("gfx/env/dusk{suffix}.png"), encode_png(SIDE, SIDE, pixels)?);
    }
    Ok(())
}
