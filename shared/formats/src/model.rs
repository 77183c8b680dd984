//! Whatever `precache_model` may name. The magic number decides the kind, not the file's extension.

use std::sync::{Arc, Weak};

use glam::Vec3;

use crate::error::{FormatError, Result, Warnings};
use crate::mesh::MeshFormat;
use crate::{Bsp, Material, Mesh, ModelFlags, NoSideFiles, SideFiles, Sprite, spr};

/// A loaded model of any kind. Cloning shares it.
#[derive(Clone, Debug)]
pub enum ModelFile {
    Brush(Arc<Bsp>),
    /// A triangle mesh, from a file of any format.
    Alias(Arc<Mesh>),
    Sprite(Arc<Sprite>),
}

/// A reference that does not keep a model alive.
#[derive(Clone, Debug)]
pub enum WeakModelFile {
    Brush(Weak<Bsp>),
    Alias(Weak<Mesh>),
    Sprite(Weak<Sprite>),
}

impl WeakModelFile {
    pub fn upgrade(&self) -> Option<ModelFile> {
        match self {
            Self::Brush(bsp) => bsp.upgrade().map(ModelFile::Brush),
            Self::Alias(mesh) => mesh.upgrade().map(ModelFile::Alias),
            Self::Sprite(sprite) => sprite.upgrade().map(ModelFile::Sprite),
        }
    }
}

impl ModelFile {
    /// Reads a file by itself, without the pictures that it may name.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        Self::load(bytes, &mut NoSideFiles)
    }

    #[doc(alias = "Mod_LoadModel")]
    pub fn load(bytes: &[u8], files: &mut dyn SideFiles) -> Result<Self> {
        if let Some(format) = MeshFormat::of(bytes) {
            return Ok(Self::Alias(Arc::new(format.load(bytes, files)?)));
        }
        match bytes.first_chunk() {
            Some(spr::MAGIC) => Ok(Self::Sprite(Arc::new(Sprite::load(bytes, files)?))),
            Some(b"IDP2") => Err(FormatError::WrongKind("a model of a supported format: it is Quake II's MD2")),
            _ => Ok(Self::Brush(Arc::new(Bsp::parse(bytes)?))),
        }
    }

    pub fn downgrade(&self) -> WeakModelFile {
        match self {
            Self::Brush(bsp) => WeakModelFile::Brush(Arc::downgrade(bsp)),
            Self::Alias(mesh) => WeakModelFile::Alias(Arc::downgrade(mesh)),
            Self::Sprite(sprite) => WeakModelFile::Sprite(Arc::downgrade(sprite)),
        }
    }

    /// The lowest and highest corner; for a map, those of its world.
    pub fn bounds(&self) -> (Vec3, Vec3) {
        match self {
            Self::Brush(bsp) => (bsp.submodels[0].mins, bsp.submodels[0].maxs),
            Self::Alias(mesh) => (mesh.mins, mesh.maxs),
            Self::Sprite(sprite) => (sprite.mins, sprite.maxs),
        }
    }

    /// The bytes of those parts of it that can be far larger in memory than in its file.
    pub fn unpacked_bytes(&self) -> usize {
        match self {
            Self::Brush(bsp) => bsp.textures.iter().map(|texture| texture.pixels.len()).sum(),
            Self::Alias(mesh) => mesh.animation_bytes() + mesh.materials.len() * size_of::<Material>(),
            Self::Sprite(sprite) => sprite.pictures.len() * size_of::<Material>(),
        }
    }

    /// This is for a model that is not shared yet, since any other would be copied.
    pub fn warnings_mut(&mut self) -> &mut Warnings {
        match self {
            Self::Brush(bsp) => &mut Arc::make_mut(bsp).warnings,
            Self::Alias(mesh) => &mut Arc::make_mut(mesh).warnings,
            Self::Sprite(sprite) => &mut Arc::make_mut(sprite).warnings,
        }
    }

    /// What was wrong with the file, but did not stop it from loading.
    pub fn warnings(&self) -> &[String] {
        match self {
            Self::Brush(bsp) => &bsp.warnings,
            Self::Alias(mesh) => &mesh.warnings,
            Self::Sprite(sprite) => &sprite.warnings,
        }
    }

    pub fn flags(&self) -> ModelFlags {
        match self {
            Self::Alias(mesh) => mesh.flags,
            Self::Brush(_) | Self::Sprite(_) => ModelFlags::empty(),
        }
    }

    /// A brush model has two frames: its textures' usual and alternate cycles.
    pub fn frame_count(&self) -> usize {
        match self {
            Self::Brush(_) => 2,
            Self::Alias(mesh) => mesh.frames.len(),
            Self::Sprite(sprite) => sprite.frames.len(),
        }
    }

    /// Whether each entity plays the groups at a phase of its own.
    pub fn random_phase(&self) -> bool {
        match self {
            Self::Brush(_) => false,
            Self::Alias(mesh) => mesh.random_phase,
            Self::Sprite(sprite) => sprite.random_phase,
        }
    }
}
