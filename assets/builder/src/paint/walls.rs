//! Wall textures. Each is a function from a texel to a shade of one of the palette's ramps, lit from above.

use glam::{IVec2, Vec2};
use temblor_mapper::Texture;

use super::canvas::Canvas;
use super::palette::{CLEAR, Palette, Ramp};
use crate::noise::{VoronoiCell, clouds, smoothstep, voronoi, wave, white_noise};

type TexelFunction = fn(Texel) -> u8;

const WALLS: &[(&str, [i32; 2], TexelFunction)] = &[
    ("ashlar", [128, 128], |texel| Ramp::SAND.at(0.6 + texel.masonry([64, 32], 32))),
    ("brick", [128, 64], |texel| Ramp::CLAY.at(0.52 + texel.masonry([32, 16], 16))),
    ("basalt", [128, 128], |texel| Ramp::SLATE.at(0.46 + texel.masonry([64, 32], 32))),
    ("smooth", [64, 64], |texel| Ramp::SAND.at(0.72 + texel.wear())),
    ("step", [64, 64], |texel| Ramp::SAND.at(0.66 + texel.masonry([64, 32], 24) * 0.8)),
    ("flute", [32, 64], |texel| Ramp::SAND.at(0.68 + texel.wear() + 0.08 * wave(texel.point().x / 8.0))),
    ("brass", [32, 32], |texel| Ramp::BRASS.at(0.66 + texel.wear() * 1.6)),
    ("copper", [64, 64], |texel| Ramp::TEAL.at(0.6 + texel.masonry([16, 64], 0) + 0.12 * texel.clouds([8, 1], 4))),
    ("cornice", [64, 16], cornice),
    ("frieze", [64, 32], frieze),
    ("paving", [128, 128], paving),
    ("mosaic", [64, 64], mosaic),
    ("iron", [64, 64], iron),
    ("rock", [128, 128], |texel| Ramp::SLATE.at(0.4 + texel.crag(&texel.voronoi([4, 3])))),
    ("crust", [128, 128], crust),
    ("door", [64, 128], |texel| door(texel, Ramp::SLATE)),
    ("gate", [64, 128], |texel| door(texel, Ramp::GOLD)),
    ("lamp", [16, 32], lamp),
    ("window", [64, 128], window),
    ("+0button", [32, 32], |texel| button(texel, Ramp::FIRE, 0.7)),
    ("+1button", [32, 32], |texel| button(texel, Ramp::FIRE, 1.0)),
    ("+abutton", [32, 32], |texel| button(texel, Ramp::AETHER, 0.9)),
    ("+0rune", [32, 64], |texel| rune(texel, 0.0)),
    ("+1rune", [32, 64], |texel| rune(texel, 0.25)),
    ("+2rune", [32, 64], |texel| rune(texel, 0.5)),
    ("+3rune", [32, 64], |texel| rune(texel, 0.75)),
    ("{grate", [32, 32], grate),
    ("{ivy", [128, 128], ivy),
    ("{banner", [48, 128], banner),
    ("*water", [64, 64], |texel| Ramp::TEAL.at(0.56 + 0.12 * texel.clouds([2, 2], 1) + 0.3 * texel.veins([3, 3], 0.2))),
    ("*lava", [128, 128], lava),
    ("*teleport", [64, 64], teleporter),
    ("sky", [256, 128], sky),
    ("trigger", [16, 16], |_| Ramp::RUST.at(0.6)),
    ("clip", [16, 16], |_| Ramp::ROSE.at(0.6)),
    ("skip", [16, 16], |_| Ramp::GREY.at(0.6)),
];

pub fn textures(palette: &Palette) -> Vec<Texture> {
    let texture = |&(name, size, painter): &(&str, [i32; 2], TexelFunction)| {
        let canvas = Canvas::paint(size, |place| painter(Texel { place, size: size.into() }));
        let mips = [1, 2, 4, 8].map(|step| {
            let block = |place: IVec2| -> Vec<u8> {
                (0..step * step)
                    .map(|index| canvas.get(place * step + IVec2::new(index % step, index / step)))
                    .collect()
            };
            let shrunk = |place| if step == 1 { canvas.get(place) } else { palette.average(&block(place)) };
            Canvas::paint(canvas.size / step, shrunk).pixels
        });
        Texture { name: name.into(), width: size[0] as usize, height: size[1] as usize, mips }
    };
    WALLS.iter().map(texture).collect()
}

/// A place in a texture. Its methods give changes of shade.
#[derive(Clone, Copy)]
struct Texel {
    place: IVec2,
    size: IVec2,
}

impl Texel {
    fn point(self) -> Vec2 {
        self.place.as_vec2() + 0.5
    }

    fn share(self) -> Vec2 {
        self.point() / self.size.as_vec2()
    }

    /// Returns the offset from the middle of the nearest of a grid of cells.
    fn in_cell(self, width: f32, height: f32) -> Vec2 {
        self.point() % Vec2::new(width, height) - Vec2::new(width, height) / 2.0
    }

    fn clouds(self, cells: [i32; 2], seed: u32) -> f32 {
        clouds(self.share(), cells, seed)
    }

    fn voronoi(self, cells: [i32; 2]) -> VoronoiCell {
        voronoi(self.share() + Vec2::new(self.clouds([4, 4], 30), self.clouds([4, 4], 40)) * 0.03, cells, 5)
    }

    /// Returns 1 on the borders between pebbles, fading to 0 a `width` away.
    fn veins(self, cells: [i32; 2], width: f32) -> f32 {
        smoothstep(width, -width * 0.3, self.voronoi(cells).margin)
    }

    /// Returns the shade of stains, grain and the odd pit.
    fn wear(self) -> f32 {
        let grain = white_noise(self.place, 1);
        0.06 * self.clouds((self.size / 24).max(IVec2::ONE).into(), 2) + 0.025 * grain - f32::from(grain < -0.97) * 0.06
    }

    /// Returns the shade of worn blocks, each of its own tone, with every other course shifted.
    fn masonry(self, block: [i32; 2], shift: i32) -> f32 {
        let block = IVec2::from(block);
        let place = (self.place + IVec2::X * shift * (self.place.y / block.y % 2)) % self.size;
        let from_start = place % block;
        let from_end = block - 1 - place % block;
        let chipping = (self.clouds((self.size / 8).into(), 9) * 4.0 - 0.6).max(0.0) as i32;
        let relief = match (from_start.min_element() - chipping, from_end.min_element() - chipping) {
            _ if from_end.min_element() == 0 => -0.24,
            (..0, _) | (_, ..2) => -0.08,
            (0, _) => 0.1,
            _ => 0.03 - 0.06 * from_start.y as f32 / block.y as f32,
        };
        relief + 0.055 * white_noise(place / block, 3) + self.wear()
    }

    fn crag(self, stone: &VoronoiCell) -> f32 {
        0.06 * stone.tone - 0.13 * stone.from_middle.y - 0.17 * smoothstep(0.1, 0.0, stone.margin) + self.wear() * 1.5
    }
}

fn cornice(texel: Texel) -> u8 {
    let dentil = [0.3, 0.3, 0.45, 0.8, 0.72, 0.72, 0.72, 0.6][texel.place.x as usize % 8];
    let profile = [0.9, 0.8, 0.76, 0.5, 0.72, 0.66, 0.36];
    let shade = match texel.place.y as usize {
        row @ 0..7 => profile[row],
        7..13 => dentil,
        row => [0.5, 0.76, 0.52][row - 13],
    };
    Ramp::SAND.at(shade + texel.wear())
}

/// A gold tremor runs along a band of glazed tile.
fn frieze(texel: Texel) -> u8 {
    let point = texel.in_cell(32.0, 32.0);
    let tremor = (point.y - (point.x.abs() - 8.0) * 0.9).abs();
    let stud = [(0.0, 6.0), (16.0, -6.0)].map(|(x, y)| (point.x.abs() - x).abs() + (point.y - y).abs());
    match point.y.abs() {
        13.0.. => Ramp::SAND.at(0.72 - 0.1 * (texel.place.y % 29) as f32 + 0.08 + texel.wear()),
        12.0.. => Ramp::TEAL.at(0.12),
        _ if tremor < 1.8 || stud[0].min(stud[1]) < 3.0 => Ramp::BRASS.at(0.88 + texel.wear() * 2.0),
        _ => Ramp::TEAL.at(0.48 - 0.2 * f32::from(tremor < 3.0) + 0.06 * white_noise(texel.place / 4, 5)),
    }
}

/// Paints octagonal flags, with a glazed lozenge where four meet and moss in the joints.
fn paving(texel: Texel) -> u8 {
    let relief = texel.masonry([64, 64], 0);
    match 64.0 - texel.in_cell(64.0, 64.0).abs().element_sum() {
        ..11.0 => Ramp::TEAL.at(0.5 + texel.wear() * 2.0),
        ..12.5 => Ramp::SAND.at(0.3),
        _ if relief < -0.1 && texel.clouds([3, 3], 12) > 0.1 => Ramp::MOSS.at(0.55 + texel.wear() * 3.0),
        _ => Ramp::SAND.at(0.54 + relief - 0.08 * texel.veins([3, 3], 0.025)),
    }
}

/// Paints eight-pointed stars in small glazed tiles.
fn mosaic(texel: Texel) -> u8 {
    let point = texel.in_cell(32.0, 32.0).abs();
    let glaze = 0.05 * white_noise(texel.place / 2, 6) + texel.wear();
    match point.max_element().min(point.element_sum() * 0.707) {
        ..3.0 => Ramp::BRASS.at(0.85 + glaze),
        ..9.0 => Ramp::TEAL.at(0.36 + glaze),
        ..10.8 => Ramp::SAND.at(0.74 + glaze),
        _ => Ramp::TEAL.at(0.62 + glaze - 0.2 * f32::from(point.max_element() > 15.0)),
    }
}

fn iron(texel: Texel) -> u8 {
    let point = texel.in_cell(32.0, 32.0);
    let from_rivet = point - point.signum() * 11.0;
    match from_rivet.length() {
        ..1.8 => Ramp::BRASS.at(0.6 - 0.15 * from_rivet.y),
        _ if texel.clouds([6, 3], 14) > 0.45 => Ramp::WOOD.at(0.45 + texel.masonry([32, 32], 0)),
        _ => Ramp::GREY.at(0.27 + texel.masonry([32, 32], 0) * 0.7),
    }
}

/// Paints rock with fire in some of its cracks.
fn crust(texel: Texel) -> u8 {
    let stone = texel.voronoi([5, 5]);
    let heat = 0.55 + texel.clouds([2, 2], 17) * 0.7 - stone.margin * 8.0;
    if heat > 0.2 { Ramp::FIRE.at(heat) } else { Ramp::SLATE.at(0.3 + texel.crag(&stone)) }
}

/// Paints bright streams between plates that are cooling.
fn lava(texel: Texel) -> u8 {
    let stream = smoothstep(0.35, 0.0, texel.clouds([2, 2], 1).abs());
    Ramp::FIRE
        .at(0.17 + 0.45 * stream + (0.2 + 0.25 * stream) * texel.veins([5, 5], 0.3) + 0.1 * texel.clouds([8, 8], 3))
}

fn teleporter(texel: Texel) -> u8 {
    let ripple = wave(1.6 * texel.clouds([2, 2], 6) + texel.share().y);
    Ramp::AETHER.at(0.3 + 0.25 * ripple + 0.6 * smoothstep(0.96, 1.0, white_noise(texel.place, 3)))
}

/// Returns one leaf: planks, straps, and half of a disc at either edge.
fn door(texel: Texel, metal: Ramp) -> u8 {
    let point = texel.in_cell(64.0, 128.0);
    let strap = texel.in_cell(16.0, 128.0);
    let from_strap = Vec2::new(strap.x, strap.y - 44.0 * strap.y.signum());
    let disc = Vec2::new(32.0 - point.x.abs(), point.y).length();
    let shade = match from_strap.y.abs() {
        _ if disc < 18.0 => 0.6 + 0.2 * wave(disc / 7.0),
        _ if from_strap.length() < 2.2 => 0.9 - 0.1 * from_strap.y,
        ..5.0 => 0.55 - 0.04 * from_strap.y,
        _ if point.x.abs() > 29.0 => 0.5 - 0.3 * f32::from(point.x.abs() > 31.0),
        _ => return Ramp::WOOD.at(0.55 + texel.masonry([16, 128], 0) + 0.12 * texel.clouds([16, 2], 3)),
    };
    metal.at(shade + texel.wear())
}

fn lamp(texel: Texel) -> u8 {
    let point = texel.in_cell(16.0, 32.0);
    let is_frame = point.x.abs() > 6.5 || (point.y + 8.0).abs() < 0.6;
    if is_frame { Ramp::BRASS.at(0.3) } else { Ramp::FIRE.at(1.1 - (point + Vec2::Y * 4.0).length() * 0.03) }
}

/// Paints leaded panes with a fire behind them.
fn window(texel: Texel) -> u8 {
    let point = texel.point() - Vec2::X * 32.0;
    let lattice = Vec2::new(point.x / 16.0 + point.y / 24.0, point.x / 16.0 - point.y / 24.0);
    if (lattice - lattice.round()).abs().min_element() < 0.06 || point.x.abs() < 1.5 {
        return Ramp::WOOD.at(0.15);
    }
    Ramp::FIRE.at(0.72 + 0.25 * texel.share().y + 0.09 * white_noise(lattice.floor().as_ivec2(), 4))
}

fn button(texel: Texel, ramp: Ramp, glow: f32) -> u8 {
    match texel.in_cell(32.0, 32.0).abs().element_sum() {
        distance @ ..10.0 => ramp.at(glow - distance * 0.035),
        ..12.0 => Ramp::GREY.at(0.07),
        _ => Ramp::BRASS.at(0.6 + texel.masonry([32, 32], 0)),
    }
}

/// Returns a chain of lozenges that a pulse of light climbs.
fn rune(texel: Texel, phase: f32) -> u8 {
    let point = texel.in_cell(32.0, 32.0).abs();
    let groove = (point.element_sum() - 9.0).abs().min(if point.y > 9.0 { point.x } else { point.length() });
    match groove {
        ..1.2 => Ramp::AETHER.at(0.6 + 0.35 * wave(texel.share().y + phase)),
        ..2.5 => Ramp::TEAL.at(0.3),
        _ => Ramp::SLATE.at(0.3 + 0.2 * f32::from(point.x > 13.0) + texel.wear()),
    }
}

fn grate(texel: Texel) -> u8 {
    let point = texel.in_cell(16.0, 32.0);
    match (point.x.abs(), (point.abs().element_sum() - 8.0).abs()) {
        (6.5.., _) => Ramp::GREY.at(0.3 - 0.08 * point.x.signum() + texel.wear()),
        (_, ..1.1) => Ramp::BRASS.at(0.6 + texel.wear() * 2.0),
        _ => CLEAR,
    }
}

/// Paints leaves that hang in strands, longest in the middle.
fn ivy(texel: Texel) -> u8 {
    let leaf = voronoi(texel.share(), [22, 22], 8);
    let stalk = texel.share() - leaf.from_middle / 22.0;
    let length = (0.62 + 0.6 * clouds(stalk * Vec2::X, [9, 1], 4)) * wave(stalk.x / 2.0).max(0.0).sqrt();
    if leaf.from_middle.abs().element_sum() > 0.85 - 0.3 * stalk.y || stalk.y + 0.12 * leaf.tone > length {
        return CLEAR;
    }
    Ramp::MOSS.at(0.68 + 0.2 * leaf.tone - 0.4 * leaf.from_middle.y)
}

/// Returns a swallow-tailed cloth with a sun on it.
fn banner(texel: Texel) -> u8 {
    let point = texel.point() - Vec2::new(24.0, 44.0);
    let margin = (22.0 - point.x.abs()).min(62.0 + point.x.abs() - point.y);
    let fold = 0.1 * wave(point.x / 15.0);
    let rays = 11.0 + 3.0 * wave(libm::atan2f(point.x, point.y) * 8.0 / std::f32::consts::TAU + 0.25);
    match (margin, point.length()) {
        (..0.0, _) => CLEAR,
        (2.0..4.0, _) | (_, ..5.0) => Ramp::GOLD.at(0.75 + fold),
        (_, distance @ 7.0..) if distance < rays => Ramp::GOLD.at(0.75 + fold),
        _ => Ramp::RED.at(0.78 + fold + texel.wear()),
    }
}

/// Cloud on the left, clear where its index is 0, drifts over the stars on the right.
fn sky(texel: Texel) -> u8 {
    let cover = |seed| clouds(texel.point() / 128.0, [3, 3], seed);
    match (texel.place.x < 128, cover(20)) {
        (true, ..0.05) => 0,
        (true, thickness) => Ramp::SLATE.at(0.7 - 0.9 * thickness),
        (false, _) if white_noise(texel.place, 9) > 0.99 => Ramp::GREY.at(0.9),
        (false, _) => Ramp::BLUE.at(0.35 + 0.2 * cover(50)),
    }
}
