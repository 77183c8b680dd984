//! One tube of a model, and the cell of the skin that wraps round it.

use anyhow::Result;
use glam::{Affine3A, IVec2, Vec2, Vec3};

use crate::noise::{clouds, wave, white_noise};
use crate::outline::Line;
use crate::paint::{Canvas, Ramp};

/// Texels round a part and along it, within a border of one.
const PAINTED: IVec2 = IVec2::new(24, 30);
pub const CELL_SIZE: IVec2 = IVec2::new(PAINTED.x + 2, PAINTED.y + 2);

struct Ring {
    middle: Vec3,
    radii: Vec2,
    /// The paint from the ring before to this one.
    paint: (Ramp, f32),
}

pub struct Part {
    pub bone: usize,
    pub cell: usize,
    sides: usize,
    /// The first and last are points, which close the ends.
    rings: Vec<Ring>,
    place: Affine3A,
}

impl Part {
    pub fn parse(line: &Line, bone: usize, place: Affine3A, cell: usize) -> Result<Self> {
        let [sides] = line.numbers(1)?;
        let mut rings = Vec::new();
        let mut paint = (Ramp::GREY, 0.5);
        let words = line.words[2..].join(" ");
        for ring in words.split(',') {
            let mut words: Vec<_> = ring.split_whitespace().collect();
            let ramp = words.first().and_then(|word| Ramp::named(word));
            words.drain(..usize::from(ramp.is_some()));
            let numbers: Vec<f32> = words.iter().map_while(|word| word.parse().ok()).collect();
            let [x, y, z, width, depth] = match (ramp, &numbers[..]) {
                (Some(ramp), &[shade, x, y, z, width, depth]) => {
                    paint = (ramp, shade);
                    [x, y, z, width, depth]
                }
                (None, &[x, y, z, width, depth]) => [x, y, z, width, depth],
                _ => return Err(line.error(format_args!("\"{ring}\" is not a ring"))),
            };
            rings.push(Ring { middle: Vec3::new(x, y, z), radii: Vec2::new(width, depth) / 2.0, paint });
        }
        let [start, end] = [0, rings.len() - 1].map(|end| Ring { radii: Vec2::ZERO, ..rings[end] });
        let rings = [start].into_iter().chain(rings).chain([end]).collect();
        Ok(Self { bone, cell, sides, rings, place })
    }

    /// The sides are flat to the front and to the flanks, and a ring's width lies along y where it can.
    fn corner(&self, ring: usize, side: usize) -> Vec3 {
        let along = (self.rings[self.rings.len() - 1].middle - self.rings[0].middle).normalize_or(Vec3::Z);
        let across = if along.y.abs() > 0.8 { Vec3::X } else { Vec3::Y }.reject_from(along).normalize();
        let ring = &self.rings[ring];
        let turns = ((side % self.sides) as f32 + 0.5) / self.sides as f32;
        let offset = Vec2::new(wave(turns + 0.25), wave(turns)) * ring.radii / wave(0.25 + 0.5 / self.sides as f32);
        self.place.transform_point3(ring.middle + across * offset.x + along.cross(across) * offset.y)
    }

    /// Returns the row of the cell on which each ring lies: a longer stretch gets more rows, and every one gets some.
    fn rows(&self) -> Vec<i32> {
        let length = |pair: &[Ring]| pair[0].middle.distance(pair[1].middle) + pair[0].radii.distance(pair[1].radii);
        let total: f32 = self.rings.windows(2).map(length).sum();
        let spare = (PAINTED.y - 2 * (self.rings.len() as i32 - 1)) as f32;
        let mut so_far = 0.0;
        let later = (1..).zip(self.rings.windows(2)).map(|(count, pair)| {
            so_far += length(pair);
            2 * count + (spare * so_far / total).round() as i32
        });
        [0].into_iter().chain(later).collect()
    }

    /// Returns each corner with its texel in the cell, in threes, clockwise from outside.
    pub fn triangles(&self) -> Vec<[(Vec3, IVec2); 3]> {
        let rows = self.rows();
        let mut triangles = Vec::new();
        let vertex = |(ring, side): (usize, usize)| {
            (self.corner(ring, side), IVec2::new(side as i32 * PAINTED.x / self.sides as i32, rows[ring]) + 1)
        };
        for (ring, side) in (1..self.rings.len()).flat_map(|ring| (0..self.sides).map(move |side| (ring, side))) {
            let [a, b, c, d] = [(ring - 1, side), (ring, side), (ring, side + 1), (ring - 1, side + 1)].map(vertex);
            triangles.extend([[a, b, c], [a, c, d]]);
        }
        triangles.retain(|[a, b, c]| (b.0 - a.0).cross(c.0 - a.0).length() > 1e-4);
        if self.place.matrix3.determinant() < 0.0 {
            for triangle in triangles.iter_mut() {
                triangle.reverse();
            }
        }
        triangles
    }

    /// Light from above is painted in, with worn edges, because engines shade models so little.
    pub fn skin(&self) -> Canvas {
        let rows = self.rows();
        Canvas::paint(CELL_SIZE, |place| {
            let texel = (place - 1).clamp(IVec2::ZERO, PAINTED - 1);
            let ring = rows.partition_point(|&row| row <= texel.y);
            let around = texel.x * self.sides as i32;
            let side = (around / PAINTED.x) as usize;
            let (ramp, shade) = self.rings[ring].paint;
            let diagonal = |from, to| self.corner(ring, to) - self.corner(ring - 1, from);
            let normal = diagonal(side, side + 1).cross(diagonal(side + 1, side)).normalize_or_zero();
            let mottle = 0.07 * clouds(texel.as_vec2() / PAINTED.as_vec2(), [4, 4], self.cell as u32);
            let relief = match (texel.y - rows[ring - 1], rows[ring] - 1 - texel.y) {
                _ if ramp.glows() => 0.0,
                (0, _) => -0.1,
                (_, 0) => 0.09,
                _ => 0.05 * f32::from(around % PAINTED.x < self.sides as i32),
            };
            // Engines light a model up to twice as brightly as its skin.
            let shade = if ramp.glows() { shade } else { shade * 0.85 };
            ramp.at(shade + 0.17 * normal.z + 0.03 * normal.x + mottle + relief + 0.02 * white_noise(place, 0))
        })
    }
}
