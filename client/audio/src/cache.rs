//! The level's sound effects by name. One that is missing or damaged costs one warning. A damaged one gives way
//! to the base game's, if there is one.

use std::collections::BTreeMap;
use std::sync::Arc;

use temblor_console::Console;
use temblor_files::{Cause, FileError, Files};
use temblor_formats::Wav;

use crate::compressed::{EXTENSIONS, decode_effect};

const MAX_SOUNDS: usize = 8192;
/// No more sounds are loaded once a level's amount to this many samples.
const MAX_TOTAL_SAMPLES: usize = 1 << 28;

type Sounds = BTreeMap<Box<str>, Option<Arc<Wav>>>;

#[derive(Default)]
pub(crate) struct SoundCache {
    sounds: Sounds,
    total_samples: usize,
    reported_full: bool,
    /// Keeps the last level's sounds in the shared cache, since the next will want most of them.
    _previous: Sounds,
}

impl SoundCache {
    pub fn get(&mut self, name: &str, console: &mut Console, files: &Files) -> Option<Arc<Wav>> {
        if let Some(known) = self.sounds.get(name) {
            return known.clone();
        }
        if self.sounds.len() >= MAX_SOUNDS || self.total_samples >= MAX_TOTAL_SAMPLES {
            if !std::mem::replace(&mut self.reported_full, true) {
                console.warn("the level has too many sounds, or too long ones; the rest are silent");
            }
            return None;
        }
        let wav = load(name, files).map_err(|error| console.warn(error)).ok();
        let wav =
            wav.or_else(|| files.first_valid(&path_of(name, files), &mut Vec::new(), decode_effect).map(Arc::new));
        self.total_samples += wav.as_ref().map_or(0, |wav| wav.samples.len());
        self.sounds.insert(name.into(), wav.clone());
        wav
    }

    /// Names are looked up afresh after this, so the game's folders may change.
    pub fn end_level(&mut self) {
        if !self.sounds.is_empty() {
            *self = Self { _previous: std::mem::take(&mut self.sounds), ..Self::default() };
        }
    }

    pub fn loaded(&self) -> impl Iterator<Item = (&str, &Wav)> {
        self.sounds.iter().filter_map(|(name, wav)| Some((&**name, wav.as_deref()?)))
    }
}

/// If no file has the exact name, one with another extension serves, as in FTE.
fn path_of(name: &str, files: &Files) -> String {
    let path = format!("sound/{name}");
    let stem = path.strip_suffix(".wav").unwrap_or(&path);
    let others = EXTENSIONS.map(|extension| format!("{stem}.{extension}"));
    if files.exists(&path) { path } else { files.best_of(others).unwrap_or(path) }
}

pub fn load(name: &str, files: &Files) -> Result<Arc<Wav>, FileError> {
    let path = path_of(name, files);
    files.asset(&path, decode_effect)?.ok_or_else(|| FileError::new(&path, Cause::NotFound))
}
