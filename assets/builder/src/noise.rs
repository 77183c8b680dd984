//! Repeatable randomness that is a function of place, and that wraps round so that textures tile.

use glam::{IVec2, Vec2};

/// Returns white noise from -1 to 1, which is unrelated to its neighbours.
pub fn white_noise(cell: IVec2, seed: u32) -> f32 {
    let mut bits = (cell.x as u32).wrapping_mul(0x9e37_79b1) ^ (cell.y as u32).wrapping_mul(0x85eb_ca77);
    bits = bits.wrapping_add(seed.wrapping_mul(0xc2b2_ae3d) ^ 0x27d4_eb2f);
    for multiplier in [0x7feb_352d_u32, 0x846c_a68b] {
        bits = (bits ^ bits >> 15).wrapping_mul(multiplier);
    }
    (bits >> 8) as f32 / (1 << 23) as f32 - 1.0
}

/// Rises smoothly from 0 to 1 as `value` goes from `from` to `to`.
pub fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// Returns the sine of a number of whole turns.
pub fn wave(turns: f32) -> f32 {
    libm::sinf(turns * std::f32::consts::TAU)
}

fn smooth(place: Vec2, cells: IVec2, seed: u32) -> f32 {
    let point = place * cells.as_vec2();
    let cell = point.floor().as_ivec2();
    let within = point - point.floor();
    let corner = |x, y| white_noise((cell + IVec2::new(x, y)).rem_euclid(cells), seed);
    let [upper, lower] = [0, 1].map(|y| corner(0, y) + (corner(1, y) - corner(0, y)) * smoothstep(0.0, 1.0, within.x));
    upper + (lower - upper) * smoothstep(0.0, 1.0, within.y)
}

/// Returns fractal value noise, from about -1 to 1. There are `cells` of the largest in each unit of `place`.
pub fn clouds(place: Vec2, cells: [i32; 2], seed: u32) -> f32 {
    let octave = |level: u32| smooth(place, IVec2::from(cells) << level, seed + level) / (1 << level) as f32;
    (0..4).map(octave).sum::<f32>() * 0.7
}

/// A place among irregular cells, such as the stones of a rough wall.
pub struct VoronoiCell {
    /// The tone is from -1 to 1, and is the same all over the cell.
    pub tone: f32,
    pub from_middle: Vec2,
    /// This is roughly the distance to the cell's border, in cells.
    pub margin: f32,
}

pub fn voronoi(place: Vec2, cells: [i32; 2], seed: u32) -> VoronoiCell {
    let point = place * IVec2::from(cells).as_vec2();
    let mut near: [_; 9] = std::array::from_fn(|index| {
        let cell = point.floor().as_ivec2() + IVec2::new(index as i32 % 3, index as i32 / 3) - 1;
        let rng = |stream| white_noise(cell.rem_euclid(cells.into()), seed + stream);
        (point - cell.as_vec2() - 0.5 - Vec2::new(rng(0), rng(1)) * 0.42, rng(2))
    });
    near.sort_by(|a, b| a.0.length_squared().total_cmp(&b.0.length_squared()));
    VoronoiCell { tone: near[0].1, from_middle: near[0].0, margin: near[1].0.length() - near[0].0.length() }
}
