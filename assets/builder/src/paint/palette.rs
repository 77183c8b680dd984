//! The 256 colours. Each row has the hue and direction that particles, player colours and mods expect there.

use glam::Vec3;

pub const CLEAR: u8 = 255;
const FIRST_FULLBRIGHT: u8 = 224;

/// A run of colours from dark to light.
#[derive(Clone, Copy, PartialEq)]
pub struct Ramp {
    darkest: u8,
    lightest: u8,
    /// The colours at the start, the middle and the end, as `0xRRGGBB`.
    keys: [u32; 3],
}

impl Ramp {
    pub const GREY: Self = Self::new(0, 15, [0x000000, 0x74747a, 0xeeece6]);
    pub const WOOD: Self = Self::new(16, 31, [0x0e0908, 0x52361f, 0x9c7040]);
    pub const SLATE: Self = Self::new(32, 47, [0x0a0a12, 0x484c68, 0x9ca2c8]);
    pub const MOSS: Self = Self::new(48, 63, [0x040804, 0x30441a, 0x7c8c30]);
    pub const RED: Self = Self::new(64, 79, [0x0c0204, 0x560c12, 0xa82420]);
    pub const BRASS: Self = Self::new(80, 95, [0x140e06, 0x6a4818, 0xd0a04c]);
    pub const RUST: Self = Self::new(96, 111, [0x200e08, 0x964422, 0xffe448]);
    pub const CLAY: Self = Self::new(112, 127, [0x100806, 0x844c36, 0xeab890]);
    pub const MAUVE: Self = Self::new(143, 128, [0x0c0812, 0x503a5c, 0xb094b8]);
    pub const ROSE: Self = Self::new(159, 144, [0x10060c, 0x6c3048, 0xd87c8c]);
    pub const SAND: Self = Self::new(175, 160, [0x100c0c, 0x74624e, 0xe4d2b0]);
    pub const TEAL: Self = Self::new(191, 176, [0x040c0e, 0x245450, 0x78b4a0]);
    pub const GOLD: Self = Self::new(207, 192, [0x100802, 0x8c6410, 0xffe870]);
    pub const BLUE: Self = Self::new(223, 208, [0x060814, 0x203c84, 0x4878f0]);
    /// This ramp and those after it glow in the dark.
    pub const FIRE: Self = Self::new(224, 239, [0x300400, 0xd04810, 0xffe090]);
    pub const AETHER: Self = Self::new(240, 246, [0x0c3848, 0x28b0c0, 0xd0fff8]);
    pub const SIGNAL: Self = Self::new(247, 251, [0x600000, 0xb00808, 0xff2818]);
    pub const WHITE: Self = Self::new(252, 254, [0xfff0a0, 0xfff8d0, 0xffffff]);
    #[rustfmt::skip]
    pub const NAMED: [(&str, Self); 18] = [
        ("grey", Self::GREY), ("wood", Self::WOOD), ("slate", Self::SLATE), ("moss", Self::MOSS),
        ("red", Self::RED), ("brass", Self::BRASS), ("rust", Self::RUST), ("clay", Self::CLAY),
        ("mauve", Self::MAUVE), ("rose", Self::ROSE), ("sand", Self::SAND), ("teal", Self::TEAL),
        ("gold", Self::GOLD), ("blue", Self::BLUE), ("fire", Self::FIRE), ("aether", Self::AETHER),
        ("signal", Self::SIGNAL), ("white", Self::WHITE),
    ];

    const fn new(darkest: u8, lightest: u8, keys: [u32; 3]) -> Self {
        Self { darkest, lightest, keys }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::NAMED.iter().find(|(known, _)| *known == name).map(|&(_, ramp)| ramp)
    }

    pub fn glows(self) -> bool {
        self.darkest >= FIRST_FULLBRIGHT
    }

    /// Returns the palette index for a shade from 0 to 1.
    pub fn at(self, shade: f32) -> u8 {
        let darkest = f32::from(self.darkest);
        let lightest = f32::from(self.lightest);
        (darkest + (lightest - darkest) * shade.clamp(0.0, 1.0)).round() as u8
    }
}

pub fn rgb(hex: u32) -> Vec3 {
    let [_, red, green, blue] = hex.to_be_bytes().map(f32::from);
    Vec3::new(red, green, blue)
}

/// Returns the colour a `share` of the way along evenly spaced keys.
pub fn gradient(keys: &[u32], share: f32) -> Vec3 {
    let place = share.clamp(0.0, 1.0) * (keys.len() - 1) as f32;
    let key = (place as usize).min(keys.len() - 2);
    rgb(keys[key]).lerp(rgb(keys[key + 1]), place - key as f32)
}

pub struct Palette([Vec3; 256]);

impl Palette {
    pub fn new() -> Self {
        let mut colors = [rgb(0x806058); 256];
        for (_, ramp) in Ramp::NAMED {
            let steps = ramp.darkest.abs_diff(ramp.lightest);
            for share in (0..=steps).map(|step| f32::from(step) / f32::from(steps)) {
                colors[usize::from(ramp.at(share))] = gradient(&ramp.keys, share).round();
            }
        }
        Self(colors)
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        self.0.iter().flat_map(Vec3::to_array).map(|channel| channel as u8).collect()
    }

    /// Returns the nearest colour that is not fullbright.
    pub fn nearest(&self, color: Vec3) -> u8 {
        self.nearest_of(0..FIRST_FULLBRIGHT, color)
    }

    fn nearest_of(&self, choices: std::ops::Range<u8>, color: Vec3) -> u8 {
        let error =
            |&index: &u8| ((self.0[usize::from(index)] - color) * Vec3::new(3.0, 4.0, 2.0)).length_squared() as u32;
        choices.min_by_key(error).unwrap_or(0)
    }

    /// Returns one index for a block of pixels: clear or glowing if most of them are.
    pub fn average(&self, block: &[u8]) -> u8 {
        let seen: Vec<_> = block.iter().copied().filter(|&index| index != CLEAR).collect();
        if seen.len() * 2 < block.len() {
            return CLEAR;
        }
        let color = seen.iter().map(|&index| self.0[usize::from(index)]).sum::<Vec3>() / seen.len() as f32;
        let glows = seen.iter().filter(|&&index| index >= FIRST_FULLBRIGHT).count() * 2 >= seen.len();
        self.nearest_of(if glows { FIRST_FULLBRIGHT..CLEAR } else { 0..FIRST_FULLBRIGHT }, color)
    }

    /// Returns each colour at 64 levels of light, from double to none, and then the number that glow.
    pub fn colormap(&self) -> Vec<u8> {
        let shaded = |level: u8, index: u8| match index {
            FIRST_FULLBRIGHT.. => index,
            _ => self.nearest(self.0[usize::from(index)] * f32::from(63 - level) / 32.0),
        };
        let rows = (0..64).flat_map(|level| (0..=u8::MAX).map(move |index| shaded(level, index)));
        rows.chain([FIRST_FULLBRIGHT.wrapping_neg()]).collect()
    }
}
