//! Gives a model's loader the other files that it asks for, and notes each question for the cache.

use std::collections::BTreeSet;
use std::sync::Arc;

use temblor_formats::{Image, Material, Picture, Pixels, SideFiles, Warnings, mesh};

use crate::cache::Lookup;
use crate::error::{FileError, Result};
use crate::name::split_extension;
use crate::search::{Files, Found};

/// The formats of a skin or texture, in the order of Ironwail's `Image_LoadImage`.
const PICTURE_EXTENSIONS: [&str; 6] = ["png", "tga", "jpg", "jpeg", "pcx", "lmp"];
/// A larger skin or texture is halved until it fits.
const MAX_SIDE: u32 = 4096;
/// Once a model's pictures take this many bytes, the rest are halved until they fit `REDUCED_SIDE`.
const MAX_FULL_SIZE_BYTES: usize = 512 << 20;
const REDUCED_SIDE: u32 = 256;
/// A file can name any number of others, and each search takes time.
const MAX_LOOKUPS: usize = 1 << 15;

pub(crate) struct ModelFiles<'a> {
    files: &'a Files,
    name: &'a str,
    /// The rank of the model's own mod.
    rank: usize,
    lookups: Vec<Lookup>,
    warnings: Vec<String>,
    picture_bytes: usize,
}

impl<'a> ModelFiles<'a> {
    pub fn new(files: &'a Files, name: &'a str, rank: usize) -> Self {
        Self { files, name, rank, lookups: Vec::new(), warnings: Vec::new(), picture_bytes: 0 }
    }

    /// Hands over the warnings about the other files, and returns all that was looked up.
    pub fn finish(self, warnings: &mut Warnings) -> Vec<Lookup> {
        for warning in self.warnings {
            warnings.add(warning);
        }
        self.lookups
    }

    /// The names, in lower case and without their extensions, of the pictures in a folder of any mod.
    pub fn pictures_in(&mut self, folder: &str) -> BTreeSet<String> {
        let stem = |name: &String| {
            let name = name.to_ascii_lowercase();
            let (stem, extension) = split_extension(&name);
            PICTURE_EXTENSIONS.contains(&extension).then(|| stem.to_owned())
        };
        self.list(&format!("{folder}/*")).iter().filter_map(stem).collect()
    }

    /// The names that fit a pattern, in any mod.
    fn list(&mut self, pattern: &str) -> Vec<String> {
        if !self.may_look_up() {
            return Vec::new();
        }
        let names = self.files.glob(pattern);
        self.lookups.push(Lookup::Listing(pattern.to_owned(), names.clone()));
        names
    }

    fn find(&mut self, name: &str) -> Option<Found> {
        if !self.may_look_up() {
            return None;
        }
        let found = self.or_warn(self.files.find(name)).flatten();
        self.lookups.push(Lookup::File(name.to_owned(), found.as_ref().map(|found| found.source.clone())));
        found
    }

    fn may_look_up(&mut self) -> bool {
        let may = self.lookups.len() < MAX_LOOKUPS;
        if !may {
            self.warn(format!("it needs over {MAX_LOOKUPS} searches for other files, and the rest are not made"));
        }
        may
    }

    fn warn(&mut self, warning: String) {
        if self.warnings.last() != Some(&warning) {
            self.warnings.push(warning);
        }
    }

    fn or_warn<T>(&mut self, outcome: std::result::Result<T, FileError>) -> Option<T> {
        outcome.map_err(|error| self.warn(format!("ignored {error}"))).ok()
    }

    fn load_picture(&mut self, name: &str, found: &Found) -> Result<Option<Pixels>> {
        if name.ends_with(".lmp") {
            return Ok(self.files.asset(name, Picture::parse)?.map(Pixels::Paletted));
        }
        let mut max_side = MAX_SIDE;
        if self.picture_bytes > MAX_FULL_SIZE_BYTES {
            let mebibytes = MAX_FULL_SIZE_BYTES >> 20;
            self.warn(format!("its pictures take over {mebibytes} MiB, so the rest are cut to {REDUCED_SIDE} pixels"));
            max_side = REDUCED_SIDE;
        }
        let cache = &self.files.cache;
        let image = cache.material_image(name, max_side, found.source.clone(), || {
            let mut image = Image::decode(&found.read()?).map_err(|cause| found.error(cause))?;
            image.shrink_to(max_side);
            let image = Arc::new(image);
            cache.admit_material_image(&image).map_err(|cause| found.error(cause))?;
            Ok(image)
        })?;
        self.picture_bytes += size_of_val(&image.pixels[..]);
        Ok(Some(Pixels::TrueColor(image)))
    }
}

impl SideFiles for ModelFiles<'_> {
    fn model_name(&self) -> &str {
        self.name
    }

    fn read(&mut self, name: &str) -> Option<Vec<u8>> {
        let found = self.find(name).filter(|found| found.rank >= self.rank)?;
        self.or_warn(found.read())
    }

    fn any_starts_with(&mut self, prefix: &str) -> bool {
        let names = self.list(&format!("{prefix}*"));
        names.iter().any(|name| self.find(name).is_some_and(|found| found.rank >= self.rank))
    }

    fn picture(&mut self, name: &str) -> Option<Pixels> {
        for extension in PICTURE_EXTENSIONS {
            let file_name = format!("{name}.{extension}");
            if let Some(found) = self.find(&file_name) {
                let loaded = self.load_picture(&file_name, &found);
                if let Some(pixels) = self.or_warn(loaded).flatten() {
                    return Some(pixels);
                }
            }
        }
        None
    }
}

impl Files {
    /// The material that a model's shader of this name would have. What is wrong or missing is added to `warnings`.
    pub fn material(&self, model: &str, shader: &str, warnings: &mut Vec<String>) -> Option<Material> {
        let mut files = ModelFiles::new(self, model, 0);
        let material = mesh::find_material(shader, &mut files);
        warnings.append(&mut files.warnings);
        if material.is_none() {
            warnings.push(format!("{}: the skin's picture {shader:?} is missing", model.escape_debug()));
        }
        material
    }

    /// Whether the search path still gives the answer that a loader got.
    pub(crate) fn still_holds(&self, lookup: &Lookup) -> bool {
        match lookup {
            Lookup::File(name, source) => self.find(name).ok().flatten().map(|found| found.source) == *source,
            Lookup::Listing(pattern, names) => self.glob(pattern) == *names,
        }
    }
}
