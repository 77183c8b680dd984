//! Finds 2D pictures and sky boxes by the names that mods use, and keeps them.
//!
//! `gfx/name` is first a lump of `gfx.wad`. Otherwise the file of that very name wins, then the same name with
//! another extension, and last a lump again. A damaged file costs a warning, and the search goes on.

use std::sync::Arc;

use glam::UVec2;
use rustc_hash::{FxHashMap, FxHashSet};
use temblor_base::number::parse_f32;
use temblor_base::text::decode_file;
use temblor_base::token::Tokens;
use temblor_files::{FileError, Files};
use temblor_formats::{FormatError, Image, Palette, Wad, lmp};

use crate::{Picture, PlayerColors, SkyBox, SkyWind};

const WAD: &str = "gfx.wad";
const WAD_FOLDER: &str = "gfx/";
const FONT: &str = "gfx/conchars";
const EXTENSIONS: [&str; 6] = ["lmp", "tga", "png", "jpg", "jpeg", "pcx"];
/// A mod can make up names without end; these bound what that costs.
const MAX_NAME: usize = 256;
const MAX_MISSES: usize = 4096;
const MAX_WARNINGS: usize = 64;
const MAX_BYTES: usize = 1 << 28;
/// A search for a picture takes about as long as handling this many bytes.
const SEARCH_WORK: usize = 1 << 15;

pub struct Pictures {
    files: Files,
    palette: Arc<Palette>,
    wad: Option<Arc<Wad>>,
    font: Arc<Picture>,
    found: FxHashMap<String, Arc<Picture>>,
    missed: FxHashSet<String>,
    recolored: Option<(String, PlayerColors, Arc<Picture>)>,
    /// Forgotten pictures that a frame may still hold. They count until it lets go.
    retired: Vec<Arc<Picture>>,
    bytes: usize,
    work: usize,
    warnings: Vec<String>,
}

impl Pictures {
    /// Fails only if the game has no usable palette.
    pub fn new(files: &Files) -> Result<Self, FileError> {
        let mut pictures = Self {
            files: files.clone(),
            palette: files.palette()?,
            wad: None,
            font: plain([0; 4]),
            found: FxHashMap::default(),
            missed: FxHashSet::default(),
            recolored: None,
            retired: Vec::new(),
            bytes: 0,
            work: 0,
            warnings: Vec::new(),
        };
        pictures.wad = pictures.or_warn(files.wad(WAD));
        match pictures.get(FONT) {
            Some(font) => pictures.font = font,
            None => pictures.warn(format!("{WAD}: no console font (conchars), so no text will show")),
        }
        Ok(pictures)
    }

    /// Forgets everything, so that each picture is read again when it is next asked for. A failure changes nothing.
    pub fn reload(&mut self, files: &Files) -> Result<(), FileError> {
        Self::new(files).map(|fresh| *self = fresh)
    }

    pub fn palette(&self) -> &Arc<Palette> {
        &self.palette
    }

    /// The console font.
    pub fn font(&self) -> &Arc<Picture> {
        &self.font
    }

    /// Loads a picture on its first use, such as `gfx/sbar`, `gfx/pause.lmp` or `hud/ring.png`. Later uses are cheap.
    /// It follows `Draw_CachePic`.
    #[doc(alias = "Draw_CachePic")]
    pub fn get(&mut self, name: &str) -> Option<Arc<Picture>> {
        if let Some(picture) = self.found.get(name) {
            return Some(picture.clone());
        }
        if name.len() > MAX_NAME || self.missed.contains(name) {
            return None;
        }
        let picture = self.load(name).and_then(|picture| self.keep(name, picture));
        if picture.is_none() {
            if self.missed.len() == MAX_MISSES {
                self.missed.clear();
            }
            self.missed.insert(name.to_owned());
        }
        picture
    }

    /// This serves `precache_pic`'s WAD flag. From now on `name` means the lump of `gfx.wad`, if there is one.
    pub fn get_from_wad(&mut self, name: &str) -> Option<Arc<Picture>> {
        let lump = if self.is_cached(name) || name.len() > MAX_NAME { None } else { self.lump(lump_name(name)) };
        lump.and_then(|picture| self.keep(name, picture)).or_else(|| self.get(name))
    }

    /// Whether the picture has been loaded already. Asking does not load it.
    pub fn is_cached(&self, name: &str) -> bool {
        self.found.contains_key(name)
    }

    pub fn forget(&mut self, name: &str) {
        self.retired.extend(self.found.remove(name));
        self.missed.remove(name);
    }

    /// An `.lmp` picture in a player's colours. Only the latest is kept.
    pub fn recolored(&mut self, name: &str, colors: PlayerColors) -> Option<Arc<Picture>> {
        if !self.recolored.as_ref().is_some_and(|latest| latest.0 == name && latest.1 == colors) {
            let mut lump = lmp::Picture::clone(&*self.files.picture(name).ok()??);
            for index in &mut lump.pixels {
                *index = colors.translate(*index);
            }
            self.recolored = Some((name.to_owned(), colors, Arc::new(Picture::from_indices(&lump, &self.palette))));
        }
        self.recolored.as_ref().map(|latest| latest.2.clone())
    }

    /// Reads `gfx/env/NAMErt.tga` and its five fellows; the caller keeps the result. A missing side is
    /// black, and with no side at all there is no sky box. An empty name is none, without a warning.
    /// It follows `Sky_LoadSkyBox`.
    #[doc(alias = "Sky_LoadSkyBox")]
    pub fn sky_box(&mut self, name: &str) -> Option<Arc<SkyBox>> {
        if name.is_empty() || name.len() > MAX_NAME {
            return None;
        }
        let stems =
            [format!("gfx/env/{name}"), format!("gfx/env/{name}_"), format!("env/{name}"), format!("env/{name}_")];
        let sides = SkyBox::SUFFIXES.map(|suffix| {
            let side = stems.iter().find_map(|stem| self.load(&format!("{stem}{suffix}")))?;
            Some(side.shrunk(SkyBox::MAX_SIDE).unwrap_or(side))
        });
        if let Some(side) = sides.iter().position(Option::is_none) {
            self.warn(format!("sky box: gfx/env/{}{} not found", name.escape_debug(), SkyBox::SUFFIXES[side]));
        }
        let any = sides.iter().any(Option::is_some);
        any.then(|| Arc::new(SkyBox { sides: sides.map(|side| side.map_or_else(|| plain([0, 0, 0, 255]), Arc::new)) }))
    }

    /// Reads the wind of a sky box, if it has a file of it.
    #[doc(alias = "Skywind_Load_f")]
    pub fn sky_wind(&mut self, sky_name: &str) -> Option<SkyWind> {
        let name = SkyWind::file_name(sky_name);
        let bytes = self.or_warn(self.files.read(&name))?;
        let text = decode_file(&bytes);
        let mut words = Tokens::new(&text).map(|token| token.text);
        if words.next()? != b"skywind" {
            self.warn(format!("{}: its first word must be \"skywind\"", name.escape_debug()));
            return None;
        }
        let mut wind = SkyWind::default();
        wind.set(words.map(parse_f32));
        Some(wind)
    }

    /// What went wrong since the last call, a line each, for the console.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    /// The searching and converting since the last call, as a count of bytes, for a QuakeC budget to pay for.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    fn keep(&mut self, name: &str, picture: Picture) -> Option<Arc<Picture>> {
        self.work += size_of_val(picture.pixels()) / 8 + self.retired.len();
        let unused = self.retired.extract_if(.., |retired| Arc::strong_count(retired) == 1);
        self.bytes -= unused.map(|retired| size_of_val(retired.pixels())).sum::<usize>();
        let bytes = self.bytes + size_of_val(picture.pixels());
        if bytes > MAX_BYTES {
            self.warn(format!("{}: over {} MiB of pictures are loaded", name.escape_debug(), MAX_BYTES >> 20));
            return None;
        }

        self.bytes = bytes;
        Some(self.found.entry(name.to_owned()).or_insert(Arc::new(picture)).clone())
    }

    fn load(&mut self, name: &str) -> Option<Picture> {
        self.work += SEARCH_WORK;
        let stem = without_extension(name);
        let lump_first = stem == name && name.starts_with(WAD_FOLDER);
        if lump_first && let Some(picture) = self.lump(lump_name(name)) {
            return Some(picture);
        }
        if stem != name
            && let Some(picture) = self.file(name)
        {
            return Some(picture);
        }
        for extension in EXTENSIONS {
            let other = format!("{stem}.{extension}");
            if !other.eq_ignore_ascii_case(name)
                && let Some(picture) = self.file(&other)
            {
                return Some(picture);
            }
        }
        if lump_first { None } else { self.lump(lump_name(name)) }
    }

    fn file(&mut self, name: &str) -> Option<Picture> {
        if name.to_ascii_lowercase().ends_with(".lmp") {
            self.first_valid(name, lmp::Picture::parse).map(|lump| Picture::from_indices(&lump, &self.palette))
        } else {
            self.first_valid(name, Image::decode).map(|image| Picture::from_image(&image))
        }
    }

    /// A mod's damaged file gives way to the base game's.
    fn first_valid<T: Send + Sync + 'static>(
        &mut self,
        name: &str,
        parse: fn(&[u8]) -> Result<T, FormatError>,
    ) -> Option<Arc<T>> {
        self.files.asset(name, parse).unwrap_or_else(|_| {
            let mut faults = Vec::new();
            let fallback = self.files.first_valid(name, &mut faults, parse);
            for fault in faults {
                self.warn(fault.to_string());
            }
            fallback.map(Arc::new)
        })
    }

    fn lump(&mut self, name: &str) -> Option<Picture> {
        let read =
            self.wad.as_ref()?.picture(name).map_err(|cause| FileError::new(format_args!("{name} in {WAD}"), cause));
        self.or_warn(read).map(|lump| Picture::from_indices(&lump, &self.palette))
    }

    fn or_warn<T>(&mut self, read: Result<Option<T>, FileError>) -> Option<T> {
        read.map_err(|error| self.warn(error.to_string())).ok()?
    }

    fn warn(&mut self, warning: String) {
        if self.warnings.len() < MAX_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

fn plain(color: [u8; 4]) -> Arc<Picture> {
    Arc::new(Picture::from_fn(UVec2::ONE, |_, _| color))
}

/// Mods often name one kind of picture and ship another.
fn without_extension(name: &str) -> &str {
    let known = |extension: &str| EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension));
    name.rsplit_once('.').filter(|(_, extension)| known(extension)).map_or(name, |(stem, _)| stem)
}

fn lump_name(name: &str) -> &str {
    without_extension(name.strip_prefix(WAD_FOLDER).unwrap_or(name))
}
