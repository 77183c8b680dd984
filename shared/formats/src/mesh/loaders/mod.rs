//! The model formats. Each is a file here and a row of [`FORMATS`].

pub mod mdl;

use super::Mesh;
use crate::error::{FormatError, Result};
use crate::{NoSideFiles, SideFiles};

pub struct MeshFormat {
    /// The usual extension of its files.
    pub extension: &'static str,
    /// The bytes that its files begin with.
    pub magic: &'static [u8],
    /// It need not check indices or work out bounds, since [`Mesh::checked`] follows.
    load: fn(&[u8], &mut dyn SideFiles) -> Result<Mesh>,
}

pub const FORMATS: &[MeshFormat] = &[MeshFormat { extension: "mdl", magic: mdl::MAGIC, load: mdl::load }];

impl MeshFormat {
    /// The format that a file's first bytes name.
    pub fn of(bytes: &[u8]) -> Option<&'static Self> {
        FORMATS.iter().find(|format| bytes.starts_with(format.magic))
    }

    pub fn load(&self, bytes: &[u8], files: &mut dyn SideFiles) -> Result<Mesh> {
        (self.load)(bytes, files)?.checked()
    }
}

impl Mesh {
    /// Reads a file of any of the [`FORMATS`] by itself, without the pictures that it may name.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        MeshFormat::of(bytes).ok_or(FormatError::WrongKind("an alias model"))?.load(bytes, &mut NoSideFiles)
    }
}
