//! Flames, explosions and fireballs, as `.spr` files.

use glam::{IVec2, Vec2};

use super::canvas::Canvas;
use super::palette::{CLEAR, Ramp};
use crate::archive::{GameFiles, floats, words};
use crate::noise::clouds;

const UPRIGHT: usize = 0;
const FACING: usize = 2;
const SECONDS_PER_FRAME: f32 = 0.08;

struct Sprite {
    name: &'static str,
    orientation: usize,
    size: [i32; 2],
    frames: usize,
    /// Whether it plays by itself, or QuakeC picks the frame.
    loops: bool,
    /// The heat, from 0 to 1, at a point from -1 to 1 and a share of the animation.
    heat: fn(Vec2, f32) -> f32,
}

const SPRITES: [Sprite; 3] = [
    Sprite { name: "flame", orientation: UPRIGHT, size: [32, 48], frames: 10, loops: true, heat: flame },
    Sprite { name: "fireball", orientation: FACING, size: [20, 20], frames: 4, loops: true, heat: fireball },
    Sprite { name: "s_explod", orientation: FACING, size: [64, 64], frames: 6, loops: false, heat: explosion },
];

fn flame(point: Vec2, time: f32) -> f32 {
    let height = (1.0 - point.y) / 2.0;
    let lick = |seed| clouds(Vec2::new(point.x / 2.0, time - height * 0.6), [3, 4], seed);
    let across = (point.x + lick(1) * height * 0.6) / (0.95 - 0.6 * height);
    1.25 * (1.0 - across * across) - 1.15 * height + lick(8) * (0.15 + 0.6 * height) - (0.12 - height).max(0.0) * 4.0
}

fn fireball(point: Vec2, time: f32) -> f32 {
    1.3 - point.length() * 1.4 + 0.35 * clouds(point / 2.0 + time, [4, 4], 3)
}

fn explosion(point: Vec2, time: f32) -> f32 {
    let reach = point.length() / (0.5 + 0.5 * time.sqrt());
    let billows = clouds(point / (2.0 + time), [5, 5], 11);
    (1.3 - 1.1 * time) * (1.0 - reach * reach) + billows * (0.35 + 0.5 * time)
        - 0.1
        - (point.length() - 0.85).max(0.0) * 5.0
}

impl Sprite {
    fn frame(&self, number: usize) -> Vec<u8> {
        let half = IVec2::from(self.size) / 2;
        let picture = Canvas::paint(self.size, |place| {
            match (self.heat)((place.as_vec2() + 0.5) / half.as_vec2() - 1.0, number as f32 / self.frames as f32) {
                ..0.08 => CLEAR,
                1.0.. => Ramp::WHITE.at(0.0),
                heat => Ramp::FIRE.at(0.35 + 0.7 * heat),
            }
        });
        [[-half.x, half.y].map(i32::to_le_bytes).concat(), picture.to_lmp()].concat()
    }

    fn to_bytes(&self) -> Vec<u8> {
        let radius = IVec2::from(self.size).as_vec2().length() / 2.0;
        let [width, height] = self.size.map(|side| side as usize);
        let counts = words([width, height, if self.loops { 1 } else { self.frames }, 0, usize::from(self.loops)]);
        let mut bytes = [b"IDSP".into(), words([1, self.orientation]), floats([radius]), counts].concat();
        if self.loops {
            bytes.extend(words([1, self.frames]));
            bytes.extend(floats((1..=self.frames).map(|number| number as f32 * SECONDS_PER_FRAME)));
        }
        for number in 0..self.frames {
            bytes.extend(words((!self.loops).then_some(0)));
            bytes.extend(self.frame(number));
        }
        bytes
    }
}

pub fn add_sprites(files: &mut GameFiles) {
    files.extend(SPRITES.iter().map(|sprite| (format!("progs/{}.spr", sprite.name), sprite.to_bytes())));
}
