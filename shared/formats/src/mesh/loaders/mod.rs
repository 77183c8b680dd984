//! The model formats. Each is a file here and a row of [`FORMATS`].

pub(super) mod geometry;
mod iqm;
mod md3;
mod md5;
pub mod mdl;

use super::skins::{self, SkinNames};
use super::{Mesh, frame_groups};
use crate::error::{FormatError, Result, damaged};
use crate::{NoSideFiles, SideFiles};

pub struct MeshFormat {
    /// The usual extension of its files.
    pub extension: &'static str,
    /// The bytes that its files begin with.
    pub magic: &'static [u8],
    /// It need not check indices or work out bounds, since [`Mesh::checked`] follows.
    load: fn(&[u8], &mut dyn SideFiles) -> Result<Mesh>,
    /// How pictures are found for the surfaces that `load` leaves without a skin.
    skin_names: SkinNames,
}

pub const FORMATS: &[MeshFormat] = &[
    MeshFormat { extension: "mdl", magic: mdl::MAGIC, load: mdl::load, skin_names: SkinNames::Shader },
    MeshFormat { extension: "md3", magic: md3::MAGIC, load: md3::load, skin_names: SkinNames::Surface },
    MeshFormat { extension: "iqm", magic: iqm::MAGIC, load: iqm::load, skin_names: SkinNames::Shader },
    MeshFormat { extension: "md5mesh", magic: md5::MAGIC, load: md5::load, skin_names: SkinNames::NumberedShader },
    MeshFormat { extension: "md5anim", magic: md5::MAGIC, load: md5::load, skin_names: SkinNames::NumberedShader },
];

impl MeshFormat {
    /// The format that a file's first bytes name.
    pub fn of(bytes: &[u8]) -> Option<&'static Self> {
        let start = md5::from_first_word(bytes).unwrap_or(bytes);
        FORMATS.iter().find(|format| start.starts_with(format.magic))
    }

    /// Loads a model with its skins, and with the `.skin` and `.framegroups` files beside it.
    pub fn load(&self, bytes: &[u8], files: &mut dyn SideFiles) -> Result<Mesh> {
        let mesh = (self.load)(bytes, files)?;
        self.finish(mesh, false, files)
    }

    /// Loads a model that is drawn in place of `original` under `r_enhancedmodels`. It takes the original's flags, and
    /// the names of its frames, which QuakeC may ask for.
    pub fn load_replacement(&self, bytes: &[u8], original: &Mesh, files: &mut dyn SideFiles) -> Result<Mesh> {
        // A monster that is stuck in its bind pose would be worse than its MDL.
        let animation = md5::animation_name(files.model_name());
        if self.magic == md5::MAGIC && !files.any_starts_with(&animation) {
            return damaged(format_args!("{animation} is missing"));
        }
        let mut mesh = Mesh { flags: original.flags, ..(self.load)(bytes, files)? };
        for (frame, original) in mesh.frames.iter_mut().zip(&original.frames) {
            frame.name.clone_from(&original.name);
        }
        self.finish(mesh, true, files)
    }

    fn finish(&self, mut mesh: Mesh, is_replacement: bool, files: &mut dyn SideFiles) -> Result<Mesh> {
        skins::assign(&mut mesh, self.skin_names, is_replacement, files)?;
        frame_groups::apply(&mut mesh, files);
        mesh.checked()
    }
}

impl Mesh {
    /// Reads a file of any of the [`FORMATS`] by itself, without the pictures that it may name.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        MeshFormat::of(bytes).ok_or(FormatError::WrongKind("an alias model"))?.load(bytes, &mut NoSideFiles)
    }
}
