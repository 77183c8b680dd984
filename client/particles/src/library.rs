//! Finds and loads sets of effects.
//!
//! The set `NAME` is FTE's `particles/NAME.cfg` or `NAME.cfg`. A set whose name starts with `effectinfo` may instead be
//! DarkPlaces' `NAME.txt`. An effect's name may start with its set and a dot, and asking for it loads that set.

use std::sync::Arc;

use temblor_files::Files;
use temblor_formats::Palette;

use crate::catalog::{Catalog, ModelEffects};
use crate::effectinfo;
use crate::layer::{Dialect, EffectId};
use crate::lines::{Note, NoteKind, Notes, read_script};
use crate::script::ScriptReader;
use crate::textures::Textures;

const MAX_SETS: usize = 256;
const EFFECTINFO: &str = "effectinfo";

pub struct Library {
    files: Files,
    pub(crate) palette: Arc<Palette>,
    pub(crate) catalog: Catalog,
    pub(crate) textures: Textures,
    /// These sets have been looked for, whether or not they were found.
    tried: Vec<String>,
    /// These sets were loaded for an effect's name.
    precached: Vec<String>,
    notes: Notes,
}

impl Library {
    pub fn new(files: &Files, palette: Arc<Palette>) -> Self {
        Self {
            files: files.clone(),
            palette,
            catalog: Catalog::default(),
            textures: Textures::new(files),
            tried: Vec::new(),
            precached: Vec::new(),
            notes: Notes::default(),
        }
    }

    /// Loads the sets that `r_particledesc` lists, and then a map's own. Of two effects with one name, the later wins.
    pub fn load_for_map(&mut self, sets: &str, map: &str) {
        for set in sets.split_whitespace() {
            self.load_set(set, false);
        }
        if self.tried.iter().any(|set| set == EFFECTINFO) {
            self.load_effectinfo(&format!("maps/{map}_effectinfo.txt"), EFFECTINFO, false);
        }
        self.load_set(&format!("map_{map}"), false);
    }

    /// Returns a library with another list of sets, and with the sets that names have asked this one for.
    pub(crate) fn with_sets(&self, sets: &str, map: &str) -> Self {
        let mut library = Self::new(&self.files, self.palette.clone());
        library.load_for_map(sets, map);
        for set in &self.precached {
            library.precache_set(set);
        }
        library
    }

    /// Loads the set that an effect's name starts with, if it starts with one.
    pub fn precache(&mut self, name: &str) {
        if let Some((set, _)) = name.split_once('.') {
            self.precache_set(set);
        }
    }

    fn precache_set(&mut self, set: &str) {
        if !self.precached.iter().any(|known| known == set) {
            if self.precached.len() < MAX_SETS {
                self.precached.push(set.to_owned());
            }
            self.load_set(set, true);
        }
    }

    fn load_set(&mut self, set: &str, is_weak: bool) {
        let set = set.to_ascii_lowercase();
        // `classic` stands for Quake's own particles, which are always there.
        if set.is_empty() || set == "classic" || self.tried.contains(&set) {
            return;
        }
        if self.tried.len() == MAX_SETS {
            let text = format!("more than {MAX_SETS} sets of effects are named, so the rest are left out");
            return self.notes.add(NoteKind::Error, "particles", None, text);
        }
        self.tried.push(set.clone());
        let files = [format!("particles/{set}.cfg"), format!("{set}.cfg")];
        let is_found = files.iter().any(|file| self.load_fte(file, &set, is_weak));
        if !is_found && set.starts_with(EFFECTINFO) {
            self.load_effectinfo(&format!("{set}.txt"), &set, is_weak);
        }
    }

    /// Loads one script by its path, so that it can be checked.
    pub fn load_file(&mut self, file: &str) {
        match file.strip_suffix(".cfg") {
            Some(stem) => _ = self.load_fte(file, stem.strip_prefix("particles/").unwrap_or(stem), false),
            None => self.load_effectinfo(file, EFFECTINFO, false),
        }
    }

    /// Says whether the file was found.
    fn load_fte(&mut self, file: &str, set: &str, is_weak: bool) -> bool {
        let Some(bytes) = read_script(&self.files, file, &mut self.notes) else { return false };
        let Self { catalog, textures, palette, notes, .. } = self;
        ScriptReader { file, set: set.to_owned(), is_weak, catalog, textures, palette, notes }.read(&bytes);
        true
    }

    fn load_effectinfo(&mut self, file: &str, set: &str, is_weak: bool) {
        if let Some(bytes) = read_script(&self.files, file, &mut self.notes) {
            let font = self.textures.font(file, &mut self.notes);
            effectinfo::parse(&bytes, file, set, is_weak, font, &mut self.catalog, &mut self.notes);
        }
    }

    /// Says whether no script has defined an effect.
    pub fn is_empty(&self) -> bool {
        self.catalog.layers.is_empty()
    }

    /// Finds an effect among the sets that are loaded.
    pub fn find(&self, name: &str) -> Option<EffectId> {
        self.catalog.find(name)
    }

    pub fn has_light(&self, effect: EffectId) -> bool {
        self.catalog.layers_of(effect).iter().any(|&layer| self.catalog.layers[layer].light.is_some())
    }

    /// Says whether an effect comes from one of FTE's scripts.
    pub fn is_fte(&self, effect: EffectId) -> bool {
        self.catalog.layers_of(effect).iter().any(|&layer| self.catalog.layers[layer].dialect == Dialect::Fte)
    }

    pub fn has_model_effects(&self) -> bool {
        self.catalog.has_model_effects()
    }

    pub fn model_effects(&self, model: &str) -> ModelEffects {
        self.catalog.model_effects(model)
    }

    /// Takes what there has been to say about the scripts since the last call.
    pub fn take_notes(&mut self) -> Vec<Note> {
        std::mem::take(&mut self.notes.0)
    }
}
