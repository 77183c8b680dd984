//! One layer of an effect: how many particles it makes, where they start, how they move and how they look.
//!
//! It is a block that starts with `effect` in `effectinfo.txt`, or with `r_part` in a script of FTE's.

use std::ops::Range;

use glam::{Vec3, Vec4};
use temblor_base::Random;
use temblor_formats::bsp::Contents;
use temblor_scene::Blend;

/// An index into the catalog's effects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EffectId(pub(crate) usize);

/// A number is drawn evenly from between these two.
#[derive(Clone, Copy, Debug, Default)]
pub struct Interval(pub f32, pub f32);

impl Interval {
    pub const fn exactly(value: f32) -> Self {
        Self(value, value)
    }

    pub fn pick(self, rng: &mut Random) -> f32 {
        self.0 + (self.1 - self.0) * rng.fraction()
    }
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct ContentsMask: u8 {
        const AIR = 1;
        const SOLID = 1 << 1;
        const WATER = 1 << 2;
        const SLIME = 1 << 3;
        const LAVA = 1 << 4;
        const SKY = 1 << 5;
        const LIQUID = Self::WATER.bits() | Self::SLIME.bits() | Self::LAVA.bits();
    }
}

impl From<Contents> for ContentsMask {
    fn from(contents: Contents) -> Self {
        match contents {
            Contents::EMPTY => Self::AIR,
            Contents::SOLID => Self::SOLID,
            Contents::SLIME => Self::SLIME,
            Contents::LAVA => Self::LAVA,
            Contents::SKY => Self::SKY,
            _ => Self::WATER,
        }
    }
}

/// The two formats count particles and aim them by different rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    DarkPlaces,
    Fte,
}

#[derive(Clone, Debug, Default)]
pub struct Layer {
    pub dialect: Dialect,
    pub count: Count,
    pub start: Start,
    pub look: Look,
    pub motion: Motion,
    pub light: Option<LightSpec>,
    pub emission: Option<Emission>,
    /// The layer is left out where its origin is in one of these.
    pub skipped_in: ContentsMask,
    /// This effect runs along with the layer.
    pub associated: Option<EffectId>,
    /// In a liquid, this effect runs in place of the one that the layer begins.
    pub in_water: Option<EffectId>,
}

#[derive(Clone, Debug, Default)]
pub struct Count {
    /// This is multiplied by the count that the effect is asked for.
    pub scaled: Interval,
    pub absolute: f32,
    /// A trail has a particle in every so many units, unless this is 0.
    pub spacing: f32,
    /// This is the chance that the layer makes nothing at all.
    pub skip_chance: f32,
    /// An entity emits the layer no more often than this, in seconds.
    pub min_interval: f32,
    /// An entity emits the whole count in each step, and not over each second.
    pub is_per_step: bool,
    /// A trail's particles are spaced so that they reach both of its ends.
    pub reaches_ends: bool,
    /// This multiplies the rate at which a surface emits the layer.
    pub surface_rate: f32,
}

/// How FTE's `spawnmode` spreads particles around the origin.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Spread {
    #[default]
    Box,
    Ball,
    Circle,
    UniformCircle,
    DistributedBall,
    Spiral,
    Tracer,
    TeleportBox,
    LavaSplash,
    Field,
}

#[derive(Clone, Debug, Default)]
pub struct Start {
    pub origin_offset: Vec3,
    pub velocity_offset: Vec3,
    /// One random point of a ball is scaled by both of these, so that particles fly outward.
    pub origin_jitter: Vec3,
    pub velocity_jitter: Vec3,
    /// These two are measured forward, right and up from the effect's direction.
    pub relative_origin: Vec3,
    pub relative_velocity: Vec3,
    /// This is the share of the effect's own velocity that a particle takes.
    pub velocity_share: Interval,
    /// A particle starts this far along the effect's direction.
    pub lead: Interval,
    pub spread: Spread,
    pub spread_parameters: [f32; 2],
    /// These scale the spread across the effect's direction, and then along it.
    pub spread_origin: [f32; 2],
    pub spread_velocity: [f32; 2],
    /// The first or the last particle of a trail is not spread.
    pub pins_ends: [bool; 2],
}

/// The geometry that a particle is drawn as.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Geometry {
    /// DarkPlaces' square that faces the camera. The size is half its width.
    #[default]
    Billboard,
    /// FTE's square that faces the camera. With a `scalefactor` below 1, it grows with distance.
    ScaledBillboard { factor: f32 },
    /// A square that faces along its velocity.
    Oriented,
    /// A square that lies level.
    Level,
    /// A strip along its velocity, which is at least `min_stretch` times as long as it is wide.
    Spark { min_stretch: f32 },
    /// A line one pixel wide, which fades toward its tail.
    Line,
    /// A triangle that widens behind the particle.
    Fan { factor: f32 },
    /// A strip from the particle to its tail.
    Beam,
    /// A picture that is clipped to the walls nearby.
    Decal,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RampMode {
    #[default]
    None,
    Nearest,
    Lerp,
    /// Each step of the ramp is a rate of change.
    Delta,
}

#[derive(Clone, Copy, Debug)]
pub struct RampStep {
    pub color: Vec4,
    pub size: f32,
}

#[derive(Clone, Debug, Default)]
pub struct Look {
    pub geometry: Geometry,
    pub blend: Blend,
    /// The colour counts as black, so the particle only darkens.
    pub is_shadow: bool,
    /// A particle shows one of these cells of the catalog.
    pub cells: Range<usize>,
    pub color: Vec3,
    /// A random share of this is added to the colour.
    pub color_spread: Vec3,
    /// At 1, a channel takes the same random share as the others.
    pub color_sync: Vec3,
    /// The colour is instead one of so many palette indices from the first. One above 255 halves the alpha.
    pub palette: Option<(u32, u32)>,
    /// Along a trail, the palette index alternates as that of Quake's tracers does.
    pub is_tracer: bool,
    pub color_rate: Vec3,
    /// The colour stops changing at this age.
    pub color_seconds: f32,
    pub alpha: Interval,
    pub alpha_rate: f32,
    pub size: Interval,
    pub size_rate: f32,
    /// This widens a square, and repeats a beam's picture so many times in a unit. It is the seconds of flight that
    /// half a spark covers, or when negative its fixed half length.
    pub stretch: f32,
    /// Angles are in degrees.
    pub angle: Interval,
    pub spin: Interval,
    /// A beam's picture scrolls by so many widths in a second.
    pub scroll: f32,
    pub ramp_mode: RampMode,
    pub ramp: Vec<RampStep>,
    pub life: Interval,
    /// A particle is born up to this old.
    pub max_start_age: f32,
}

/// What a particle does when it meets a wall.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Impact {
    #[default]
    PassThrough,
    /// At 1 it slides along the wall, and at 2 it loses no speed.
    Bounce(f32),
    Die,
    /// It dies, and leaves its own picture as a decal.
    Splat,
    /// It dies, and starts an effect that moves off the wall at this speed.
    Spawn {
        effect: EffectId,
        speed: f32,
        count: f32,
    },
}

/// The mark that one of DarkPlaces' particles leaves where it hits.
#[derive(Clone, Debug)]
pub struct Stain {
    pub cells: Range<usize>,
    pub tint: StainTint,
    /// These two multiply the alpha and the size that the particle was born with.
    pub alpha: Interval,
    pub size: Interval,
}

#[derive(Clone, Copy, Debug)]
pub enum StainTint {
    /// The wall takes the particle's colour.
    Own,
    /// The wall takes the particle's colour times one from between these two.
    Scaled([Vec3; 2]),
    /// The wall is darkened as the particle darkens what is behind it.
    Blood,
}

#[derive(Clone, Debug, Default)]
pub struct Motion {
    /// This is in units a second squared for FTE, and a share of `sv_gravity` for DarkPlaces.
    pub gravity: f32,
    pub friction: Vec3,
    /// Unless this is 0, it takes the place of `friction` in a liquid.
    pub liquid_friction: f32,
    /// In a liquid, the particle spreads and does not sink.
    pub is_blood: bool,
    /// A gust changes the level velocity by up to this much.
    pub flurry: f32,
    pub impact: Impact,
    pub stain: Option<Stain>,
    pub dies_in: ContentsMask,
}

#[derive(Clone, Copy, Debug)]
pub struct LightSpec {
    pub radius: Interval,
    pub radius_fade: f32,
    pub color: Vec3,
    pub color_fade: Vec3,
    pub life: f32,
}

impl Default for LightSpec {
    fn default() -> Self {
        Self { radius: Interval::default(), radius_fade: 0.0, color: Vec3::ONE, color_fade: Vec3::ZERO, life: 0.0 }
    }
}

/// An effect that each particle of a layer starts as it flies.
#[derive(Clone, Copy, Debug)]
pub struct Emission {
    pub effect: EffectId,
    pub delay: f32,
    /// This is the time between bursts. With a negative one, the effect is laid as a trail.
    pub interval: Interval,
}
