//! Whatever `precache_model` may name. The magic number decides the kind, not the file's extension.

use std::sync::Arc;

use glam::Vec3;

use crate::error::{FormatError, Result};
use crate::{Bsp, Mdl, ModelFlags, Sprite, mdl, spr};

/// Cheap to clone.
#[derive(Clone, Debug)]
pub enum ModelFile {
    Brush(Arc<Bsp>),
    Alias(Arc<Mdl>),
    Sprite(Arc<Sprite>),
}

impl ModelFile {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        Ok(match bytes.first_chunk() {
            Some(mdl::MAGIC) => Self::Alias(Arc::new(Mdl::parse(bytes)?)),
            Some(spr::MAGIC) => Self::Sprite(Arc::new(Sprite::parse(bytes)?)),
            Some(b"IDP2" | b"IDP3" | b"INTE" | b"MD5V") => {
                return Err(FormatError::WrongKind("a Quake model: MD2, MD3, MD5 and IQM are not supported"));
            }
            _ => Self::Brush(Arc::new(Bsp::parse(bytes)?)),
        })
    }

    /// The lowest and highest corner; for a map, those of its world.
    pub fn bounds(&self) -> (Vec3, Vec3) {
        match self {
            Self::Brush(bsp) => (bsp.submodels[0].mins, bsp.submodels[0].maxs),
            Self::Alias(mdl) => (mdl.mins, mdl.maxs),
            Self::Sprite(sprite) => (sprite.mins, sprite.maxs),
        }
    }

    /// The bytes of its pictures. In a map that lacks their pixels, they can be far more than the file's.
    pub fn picture_bytes(&self) -> usize {
        match self {
            Self::Brush(bsp) => bsp.textures.iter().map(|texture| texture.pixels.len()).sum(),
            Self::Alias(mdl) => mdl.skin_pictures.iter().map(|skin| skin.pixels.len()).sum(),
            Self::Sprite(sprite) => sprite.pictures.iter().map(|each| each.picture.pixels.len()).sum(),
        }
    }

    /// What was wrong with the file, but did not stop it from loading.
    pub fn warnings(&self) -> &[String] {
        match self {
            Self::Brush(bsp) => &bsp.warnings,
            Self::Alias(mdl) => &mdl.warnings,
            Self::Sprite(sprite) => &sprite.warnings,
        }
    }

    pub fn flags(&self) -> ModelFlags {
        match self {
            Self::Alias(mdl) => mdl.flags,
            Self::Brush(_) | Self::Sprite(_) => ModelFlags::empty(),
        }
    }

    /// A brush model has two frames: its textures' usual and alternate cycles.
    pub fn frame_count(&self) -> usize {
        match self {
            Self::Brush(_) => 2,
            Self::Alias(mdl) => mdl.frames.len(),
            Self::Sprite(sprite) => sprite.frames.len(),
        }
    }

    /// Whether each entity plays the groups at a phase of its own.
    pub fn random_phase(&self) -> bool {
        match self {
            Self::Brush(_) => false,
            Self::Alias(mdl) => mdl.random_phase,
            Self::Sprite(sprite) => sprite.random_phase,
        }
    }
}
