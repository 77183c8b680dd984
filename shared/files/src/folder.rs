//! Loose files: finding them in any letter case, and judging where their links lead.
//!
//! Nothing is remembered between lookups, so a file that appears while the game runs is found.

use std::fs;
use std::path::{Path, PathBuf};

use crate::name::{split_extension, wildcard_matches};

/// How many spellings of one path are followed, where a folder has both `maps` and `Maps`.
const MAX_SPELLINGS: usize = 8;
/// How many folders one listing may open; links can make a small tree look endless.
const MAX_LISTED_FOLDERS: usize = 4096;
/// Only game data has these extensions and names, so following a link to such a file gives away nothing private.
const GAME_EXTENSIONS: &[&str] = &["bsp", "lit", "vis", "ent", "mdl", "spr", "lmp", "wad", "dem", "lno"];
const GAME_NAMES: &[&str] =
    &["progs.dat", "csprogs.dat", "menu.dat", "quake.rc", "default.cfg", "config.cfg", "autoexec.cfg"];
const MEDIA_EXTENSIONS: &[&str] = &["tga", "png", "jpg", "jpeg", "wav", "ogg", "mp3", "flac"];

/// Which links may lead out of the game's folders.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Links {
    /// Those to game data, pictures and sounds, which players often keep elsewhere.
    ToGameData,
    None,
}

impl Links {
    /// `roots` are canonical.
    pub fn allow(self, path: &Path, roots: &[PathBuf]) -> bool {
        let Ok(target) = path.canonicalize() else { return false };
        if roots.iter().any(|root| target.starts_with(root)) {
            return true;
        }
        let name = target.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        let (_, extension) = split_extension(&name);
        self == Self::ToGameData
            && (GAME_EXTENSIONS.contains(&extension)
                || MEDIA_EXTENSIONS.contains(&extension)
                || GAME_NAMES.contains(&name.as_str()))
    }
}

/// The names in a folder, in order; none if it cannot be read.
pub(crate) fn names(folder: &Path) -> Vec<String> {
    names_where(folder, |_| true)
}

fn names_where(folder: &Path, wanted: impl Fn(&str) -> bool) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<_> =
        entries.filter_map(|entry| entry.file_name().into_string().ok()).filter(|name| wanted(name)).collect();
    names.sort();
    names
}

/// The path below `root` that `name` spells, exactly or else in another case, and that passes `wanted`.
pub(crate) fn find(root: &Path, name: &str, wanted: fn(&Path) -> bool) -> Option<PathBuf> {
    let exact = root.join(name);
    if wanted(&exact) {
        return Some(exact);
    }
    let mut paths = vec![root.to_owned()];
    for part in name.split('/') {
        let spellings = |folder: PathBuf| {
            names_where(&folder, |found| found.eq_ignore_ascii_case(part))
                .into_iter()
                .map(move |name| folder.join(name))
        };
        paths = paths.into_iter().flat_map(spellings).take(MAX_SPELLINGS).collect();
    }
    paths.into_iter().find(|path| wanted(path))
}

/// The names, as spelt on disk, of the files below `root` that fit `pattern`.
pub(crate) fn glob(root: &Path, pattern: &str) -> Vec<String> {
    let mut found = vec![String::new()];
    let mut folders_left = MAX_LISTED_FOLDERS;
    for part in pattern.split('/') {
        found.truncate(folders_left);
        folders_left -= found.len();
        let inside = |folder: String| {
            let names = names_where(&root.join(&folder), |name| wildcard_matches(part, name));
            names.into_iter().map(move |name| if folder.is_empty() { name } else { format!("{folder}/{name}") })
        };
        found = found.into_iter().flat_map(inside).collect();
    }
    found.retain(|name| root.join(name).is_file());
    found
}
