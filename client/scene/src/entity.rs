//! A model placed in a view.

use std::sync::Arc;

use glam::{Affine3A, Mat3, Vec3};
use temblor_base::angles::Axes;
use temblor_formats::{AlphaMode, Bsp, Sprite};

use crate::AliasModel;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct EntityFlags: u8 {
        /// Adds its colour, times its alpha, to what is behind it.
        const ADDITIVE = 1 << 0;
        /// It ignores light.
        const FULLBRIGHT = 1 << 1;
        /// It is drawn last and in front of the world, and is never quite dark.
        const VIEW_MODEL = 1 << 2;
        /// It is never quite dark, so that players can be seen.
        const PLAYER = 1 << 3;
        /// Its alpha was set on purpose, so even an alpha of 1 replaces that of its liquids.
        const OWN_ALPHA = 1 << 4;
    }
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
    /// The seconds that are added to the view's time for skin and sprite groups.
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

    /// Transforms the model's space, where x is forward and y is left, to the world's.
    /// It follows `R_RotateForEntity`.
    #[doc(alias = "R_RotateForEntity")]
    pub fn transform(&self) -> Affine3A {
        let Axes { forward, right, up } = self.axes;
        Affine3A::from_mat3_translation(Mat3::from_cols(forward, -right, up) * self.scale, self.origin)
    }

    /// The time that picks from its skin and sprite groups.
    pub fn time(&self, view_time: f64) -> f64 {
        view_time + f64::from(self.phase)
    }

    /// Whether all of it lets what is behind it show, so that it hides nothing.
    pub fn is_translucent(&self) -> bool {
        self.alpha < 1.0 || self.flags.contains(EntityFlags::ADDITIVE)
    }

    /// Whether any of it may be blended, so that it must be drawn after what is behind it.
    pub fn blends(&self) -> bool {
        self.is_translucent()
            || match &self.model {
                Model::Brush { .. } => false,
                Model::Alias(model) => model.blends(),
                Model::Sprite { sprite, frame } => {
                    let group = &sprite.frames.get(*frame).unwrap_or(&sprite.frames[0]).pictures;
                    let pictures = &sprite.pictures[group.first..][..group.count()];
                    pictures.iter().any(|picture| picture.material.alpha == AlphaMode::Blend)
                }
            }
    }
}
