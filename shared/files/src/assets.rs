//! Files as parsed assets, through the shared cache; and the rules for the files that lie beside a map.
//!
//! A side file counts only if it comes from the map's own mod or a higher one, since many mods have a `start.bsp`.

use std::any::Any;
use std::path::Path;
use std::sync::Arc;

use temblor_formats::mesh::MeshFormat;
use temblor_formats::{Bsp, FormatError, Image, Mesh, ModelFile, Palette, Picture, Wad, Warnings};

use crate::archive::Archive;
use crate::cache::{Lookup, ModelVariant};
use crate::error::{Cause, FileError, Result};
use crate::folder;
use crate::model_files::ModelFiles;
use crate::name::{normalize, split_extension};
use crate::search::{COLORMAP, COLORMAP_BYTES, Files, Found};

const PALETTE: &str = "gfx/palette.lmp";
/// The 2021 re-release keeps its texts in this zip, beside `id1` or in a `rerelease` folder.
const RERELEASE_ARCHIVES: [&str; 2] = ["QuakeEX.kpf", "rerelease/QuakeEX.kpf"];

/// The files that may replace parts of one map.
#[derive(Default)]
struct MapPatches {
    lit: Option<Found>,
    /// Each `map@xxxx.ent`, with the checksum of the entity lump that it is for.
    versioned_ents: Vec<(u16, Found)>,
    ent: Option<Found>,
    vis: Vec<Found>,
}

impl MapPatches {
    fn find(files: &Files, stem: &str, map: &Found) -> Self {
        let beside = |name: &str| files.find(name).ok().flatten().filter(|found| found.rank >= map.rank);
        let versioned = |name: String| {
            let (_, checksum) = split_extension(&name).0.rsplit_once('@')?;
            Some((u16::from_str_radix(checksum, 16).ok()?, beside(&name)?))
        };
        Self {
            lit: beside(&format!("{stem}.lit")),
            versioned_ents: files.glob(&format!("{stem}@????.ent")).into_iter().filter_map(versioned).collect(),
            ent: beside(&format!("{stem}.ent")),
            vis: [stem, files.game_name()].iter().filter_map(|stem| beside(&format!("{stem}.vis"))).collect(),
        }
    }

    fn all(&self) -> impl Iterator<Item = &Found> {
        self.lit.iter().chain(self.versioned_ents.iter().map(|(_, ent)| ent)).chain(&self.ent).chain(&self.vis)
    }

    fn apply(&self, bsp: &mut Bsp, file_name: &str) {
        if let Some(lit) = &self.lit {
            patch(bsp, lit, Bsp::apply_lit);
        }
        let versioned = self.versioned_ents.iter().find(|(checksum, _)| *checksum == bsp.entities_crc);
        if let Some(ent) = versioned.map(|(_, ent)| ent).or(self.ent.as_ref()) {
            patch(bsp, ent, Bsp::apply_ent);
        }
        for vis in &self.vis {
            if patch(bsp, vis, |bsp, bytes| bsp.apply_vis(bytes, file_name)) == Some(true) {
                break;
            }
        }
    }
}

/// A side file that fails costs only a warning.
fn patch<T>(
    bsp: &mut Bsp,
    file: &Found,
    apply: impl FnOnce(&mut Bsp, &[u8]) -> std::result::Result<T, FormatError>,
) -> Option<T> {
    let outcome = file.read().and_then(|bytes| apply(bsp, &bytes).map_err(|cause| file.error(cause)));
    outcome.map_err(|error| bsp.warnings.add(format_args!("ignored {error}"))).ok()
}

impl Files {
    /// Keeps assets parsed from now on alive after their last user has gone, until those kept amount to this many
    /// bytes of files. For running many short games; 0, the default, lets go of them all.
    pub fn retain_assets(&self, file_bytes: u64) {
        self.cache.retain(file_bytes);
    }

    /// Returns the file as `parse` reads it, shared with all who ask for the same file as the same type.
    pub fn asset<T: Any + Send + Sync, E: Into<Cause>>(
        &self,
        name: &str,
        parse: impl FnOnce(&[u8]) -> std::result::Result<T, E>,
    ) -> Result<Option<Arc<T>>> {
        let Some(found) = self.find(name)? else { return Ok(None) };
        let load = || parse(&found.read()?).map_err(|cause| found.error(cause));
        self.cache.asset(name, vec![found.source.clone()], load).map(Some)
    }

    /// Loads a map, alias model or sprite. A map comes with its `.lit`, `.ent` and `.vis` applied, and with `warnings`.
    #[doc(alias = "Mod_ForName")]
    pub fn model(&self, name: &str) -> Result<Option<ModelFile>> {
        self.load_model(name, ModelVariant::AsStored)
    }

    /// The same as `model`, but pictures from `textures/` replace a map's textures. A server has no need of them.
    pub fn textured_model(&self, name: &str) -> Result<Option<ModelFile>> {
        self.load_model(name, ModelVariant::Textured)
    }

    fn load_model(&self, name: &str, variant: ModelVariant) -> Result<Option<ModelFile>> {
        let name = &normalize(name).unwrap_or_else(|_| name.to_owned());
        let Some(found) = self.find(name)? else { return Ok(None) };
        let (stem, extension) = split_extension(name);
        let is_map = extension.eq_ignore_ascii_case("bsp");
        let patches = if is_map { MapPatches::find(self, stem, &found) } else { MapPatches::default() };
        let sources: Vec<_> = std::iter::once(&found).chain(patches.all()).map(|file| file.source.clone()).collect();
        let load = || {
            let bytes = found.read()?;
            let mut model_files = ModelFiles::new(self, name, found.rank);
            let mut model = ModelFile::load(&bytes, &mut model_files).map_err(|cause| found.error(cause))?;
            if let ModelFile::Brush(bsp) = &mut model {
                patches.apply(Arc::make_mut(bsp), name.rsplit('/').next().unwrap_or(name));
            }
            let lookups = model_files.finish(model.warnings_mut());
            self.cache.admit_model(&model, bytes.len()).map_err(|cause| found.error(cause))?;
            Ok((model, lookups))
        };
        let still_holds = |lookup: &Lookup| self.still_holds(lookup);
        match self.cache.model(name, ModelVariant::AsStored, sources.clone(), still_holds, load)? {
            ModelFile::Brush(bsp) if variant == ModelVariant::Textured => {
                self.cache.model(name, variant, sources, still_holds, || self.replace_textures(bsp, name, &found))
            }
            model => Ok(model),
        }
        .map(Some)
    }

    /// A map that has no replacements is not copied, and costs only the listing of two folders.
    fn replace_textures(&self, bsp: Arc<Bsp>, name: &str, found: &Found) -> Result<(ModelFile, Vec<Lookup>)> {
        let mut model_files = ModelFiles::new(self, name, found.rank);
        let pictures = Bsp::texture_folders(name).map(|folder| model_files.pictures_in(&folder));
        let exists = |name: &str| pictures.iter().any(|folder| folder.contains(name));
        let replaced = bsp.with_replaced_textures(exists, &mut model_files);
        let mut texture_warnings = Warnings::default();
        let lookups = model_files.finish(&mut texture_warnings);
        if replaced.is_none() && texture_warnings.is_empty() {
            return Ok((ModelFile::Brush(bsp), lookups));
        }
        let copy = ModelFile::Brush(Arc::new(Bsp { texture_warnings, ..replaced.unwrap_or_else(|| Bsp::clone(&bsp)) }));
        self.cache.admit_model(&copy, found.source.size() as usize).map_err(|cause| found.error(cause))?;
        Ok((copy, lookups))
    }

    /// The model of this extension that lies beside the MDL `name` and is drawn in its place, if the MDL's own mod or a
    /// higher one has any. `original` is that MDL.
    #[doc(alias("loadMd3Replacement", "loadMd5Replacement"))]
    pub fn enhanced_model(&self, name: &str, original: &Mesh, extension: &str) -> Result<Option<ModelFile>> {
        let name = &normalize(name)?;
        let (stem, own_extension) = split_extension(name);
        if !own_extension.eq_ignore_ascii_case("mdl") {
            return Ok(None);
        }
        let enhanced_name = &format!("{stem}.{extension}");
        let Some(found) = self.find(enhanced_name)? else { return Ok(None) };
        let Some(mdl) = self.find(name)?.filter(|mdl| found.rank >= mdl.rank) else { return Ok(None) };
        let load = || {
            let bytes = found.read()?;
            let format = MeshFormat::of(&bytes).ok_or_else(|| found.error(FormatError::WrongKind("an alias model")))?;
            let mut model_files = ModelFiles::new(self, enhanced_name, found.rank);
            let mesh =
                format.load_replacement(&bytes, original, &mut model_files).map_err(|cause| found.error(cause))?;
            let mut model = ModelFile::Alias(Arc::new(mesh));
            let lookups = model_files.finish(model.warnings_mut());
            self.cache.admit_model(&model, bytes.len()).map_err(|cause| found.error(cause))?;
            Ok((model, lookups))
        };
        let sources = vec![found.source.clone(), mdl.source];
        self.cache
            .model(enhanced_name, ModelVariant::Enhanced, sources, |lookup| self.still_holds(lookup), load)
            .map(Some)
    }

    /// For when `model` has failed: a weaker layer's alias model or sprite of that name. A map has no stand-in,
    /// since many mods have a different one under the same name.
    pub fn replaced_model(&self, name: &str) -> Option<ModelFile> {
        let parse = |bytes: &[u8]| {
            let model = ModelFile::parse(bytes)?;
            self.cache.admit_model(&model, bytes.len()).map(|()| model)
        };
        self.first_valid(name, &mut Vec::new(), parse).filter(|file| !matches!(file, ModelFile::Brush(_)))
    }

    /// Loads a name such as `maps/start.bsp`, which must exist and be a map.
    pub fn map(&self, name: &str) -> Result<Arc<Bsp>> {
        Self::expect_map(name, self.model(name)?)
    }

    /// The same as `map`, but pictures from `textures/` replace its textures.
    pub fn textured_map(&self, name: &str) -> Result<Arc<Bsp>> {
        Self::expect_map(name, self.textured_model(name)?)
    }

    fn expect_map(name: &str, model: Option<ModelFile>) -> Result<Arc<Bsp>> {
        match model {
            Some(ModelFile::Brush(bsp)) => Ok(bsp),
            Some(_) => Err(FileError::new(name, FormatError::WrongKind("a map"))),
            None => Err(FileError::new(name, Cause::NotFound)),
        }
    }

    /// Loads a PNG, TGA or JPEG.
    pub fn image(&self, name: &str) -> Result<Option<Arc<Image>>> {
        self.asset(name, Image::decode)
    }

    /// Loads an `.lmp` picture.
    pub fn picture(&self, name: &str) -> Result<Option<Arc<Picture>>> {
        self.asset(name, Picture::parse)
    }

    pub fn wad(&self, name: &str) -> Result<Option<Arc<Wad>>> {
        self.asset(name, Wad::parse)
    }

    /// Loads the game's palette, with the fullbrights that its colormap marks, if it has one.
    pub fn palette(&self) -> Result<Arc<Palette>> {
        let colors = self.find(PALETTE)?.ok_or_else(|| FileError::new(PALETTE, Cause::NotFound))?;
        let colormap = self.find(COLORMAP)?.filter(|found| found.source.size() >= COLORMAP_BYTES);
        let sources = std::iter::once(&colors).chain(&colormap).map(|file| file.source.clone()).collect();
        self.cache.asset(PALETTE, sources, || {
            let mut palette = Palette::parse(&colors.read()?).map_err(|cause| colors.error(cause))?;
            if let Some(colormap) = &colormap {
                palette.apply_colormap(&colormap.read()?);
            }
            Ok(palette)
        })
    }

    /// Reads `localization/loc_LANGUAGE.txt`, from the search path or else the re-release's own archive.
    pub fn localization_file(&self, language: &str) -> Result<Option<Vec<u8>>> {
        let name = format!("localization/loc_{language}.txt").to_ascii_lowercase();
        if let Some(bytes) = self.read(&name)? {
            return Ok(Some(bytes));
        }
        let in_base =
            |archive: &&str| self.setup().bases().rev().find_map(|base| folder::find(base, archive, Path::is_file));
        let Some(path) = RERELEASE_ARCHIVES.iter().find_map(in_base) else { return Ok(None) };
        let archive = Archive::open(&path)?;
        let bytes = archive.index.get(&name).map(|&place| archive.read(place)).transpose();
        bytes.map_err(|cause| FileError::new(format_args!("{name} in {}", path.display()), cause))
    }
}
