//! A model placed in a view.

use std::sync::Arc;

use glam::{Affine3A, Mat3, Vec3};
use temblor_base::angles::Axes;
use temblor_formats::{Bsp, Mdl, Sprite};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct EntityFlags: u8 {
        /// Adds its colour, times its alpha, to what is behind it.
        const ADDITIVE = 1 << 0;
        /// Ignores light.
        const FULLBRIGHT = 1 << 1;
        /// Drawn last and in front of the world, and never quite dark.
        const VIEW_MODEL = 1 << 2;
        /// Never quite dark, so that players can be seen.
        const PLAYER = 1 << 3;
        /// Its alpha was set on purpose, so even an alpha of 1 replaces that of its liquids.
        const OWN_ALPHA = 1 << 4;
    }
}

/// The palette rows, 0 to 15, that replace a skin's shirt and trousers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PlayerColors {
    pub top: u8,
    pub bottom: u8,
}

/// An alias model between two of its poses. A frame's pose is `mdl.frame(number).poses.pick(time)`.
#[derive(Clone, Debug)]
pub struct AliasModel {
    pub mdl: Arc<Mdl>,
    /// Indices of the model's poses; one out of range is pose 0.
    pub poses: [usize; 2],
    /// 0 shows the first pose, 1 the second.
    pub blend: f32,
    /// One out of range is skin 0.
    pub skin: usize,
    pub colors: Option<PlayerColors>,
}

#[derive(Clone, Debug)]
pub enum Model {
    /// Model `index` of a map: 0 for a whole small map such as an ammunition box, N for the world's `*N`.
    /// `alternate` (the entity's frame is not 0) picks the `+a` textures.
    Brush {
        bsp: Arc<Bsp>,
        index: usize,
        alternate: bool,
    },
    Alias(AliasModel),
    /// A frame out of range is frame 0.
    Sprite {
        sprite: Arc<Sprite>,
        frame: usize,
    },
}

#[derive(Clone, Debug)]
pub struct Entity {
    pub model: Model,
    pub origin: Vec3,
    /// [`Model::axes`] makes these from angles. They need not be of unit length.
    pub axes: Axes,
    pub scale: f32,
    /// 0 is invisible and 1 opaque.
    pub alpha: f32,
    /// Multiplies the model's colours.
    pub tint: Vec3,
    /// Seconds added to the view's time for skin and sprite groups.
    pub phase: f32,
    pub flags: EntityFlags,
}

impl Model {
    /// The axes of an entity with these angles. Quirk kept: an alias model's pitch is upside down.
    pub fn axes(&self, angles: Vec3) -> Axes {
        match self {
            Self::Alias(_) => Axes::from_angles(angles.with_x(-angles.x)),
            _ => Axes::from_angles(angles),
        }
    }
}

impl Entity {
    /// An opaque entity of natural size and colour.
    pub fn new(model: Model, origin: Vec3, angles: Vec3) -> Self {
        let axes = model.axes(angles);
        Self { model, origin, axes, scale: 1.0, alpha: 1.0, tint: Vec3::ONE, phase: 0.0, flags: EntityFlags::empty() }
    }

    /// From the model's space, where x is forward and y is left, to the world's.
    pub fn transform(&self) -> Affine3A {
        let Axes { forward, right, up } = self.axes;
        Affine3A::from_mat3_translation(Mat3::from_cols(forward, -right, up) * self.scale, self.origin)
    }

    /// The time that picks from its skin and sprite groups.
    pub fn time(&self, view_time: f64) -> f64 {
        view_time + f64::from(self.phase)
    }

    pub fn is_translucent(&self) -> bool {
        self.alpha < 1.0 || self.flags.contains(EntityFlags::ADDITIVE)
    }
}
