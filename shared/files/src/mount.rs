//! Turns a base directory and a list of mods into layers.
//!
//! From the bottom up: the built-in files; then for `id1` and each mod in turn, its loose files, its `pakN.pak` by
//! number, its `.pk3` by name, and its user folder. So a pak beats a loose file beside it, as in Quake.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::archive::Archive;
use crate::error::{Cause, FileError, Result};
use crate::folder;
use crate::layer::{Layer, MemoryFiles, Store};
use crate::name::split_extension;

pub const BASE_GAME: &str = "id1";
/// What stands for `id1` when there is no base directory.
const BUILT_IN_GAME: &str = "temblor";
/// A folder that holds one of these, or an archive, is a game folder.
const GAME_CONTENT: &[&str] =
    &["progs.dat", "csprogs.dat", "menu.dat", "progs.src", "quake.rc", "maps", "progs", "gfx", "gfx.wad", "sound"];

#[derive(Clone, Debug, Default)]
pub struct Setup {
    /// The folder that holds `id1`. With none, `built_in` is the whole base game.
    pub base: Option<PathBuf>,
    /// Each a folder in the base directory, or a path. The last wins.
    pub mods: Vec<String>,
    /// Holds a folder for each game. With none, every write fails.
    pub user: Option<PathBuf>,
    /// Searched after everything else.
    pub built_in: MemoryFiles,
}

#[derive(Clone, Default)]
pub(crate) struct Mounted {
    /// The lowest first.
    pub layers: Vec<Layer>,
    pub game_names: Vec<String>,
    pub game_folders: Vec<PathBuf>,
    /// The game folders with their links resolved.
    pub roots: Vec<PathBuf>,
    pub warnings: Vec<String>,
}

impl Mounted {
    pub fn new(setup: &Setup) -> Result<Self> {
        let mut mounted = Self::default();
        mounted.layers.push(Layer { store: Store::Memory("built in", Arc::new(setup.built_in.clone())), rank: 0 });
        match &setup.base {
            Some(base) => mounted.add_game(find_base_game(base)?, Some(BASE_GAME), setup)?,
            None => {
                mounted.game_names.push(BUILT_IN_GAME.into());
                mounted.add_user_folder(BUILT_IN_GAME, setup);
            }
        }
        // Launchers name `id1` as a mod, which adds nothing.
        for name in setup.mods.iter().filter(|name| !name.eq_ignore_ascii_case(BASE_GAME)) {
            mounted.add_game(find_mod(setup.base.as_deref(), name)?, None, setup)?;
        }
        Ok(mounted)
    }

    fn add_game(&mut self, path: PathBuf, name: Option<&str>, setup: &Setup) -> Result<()> {
        let unreadable = |error| FileError::new(path.display(), error);
        let root = path.read_dir().and_then(|_| path.canonicalize()).map_err(unreadable)?;
        if self.roots.contains(&root) {
            return Ok(());
        }
        let own_name = path.file_name().or(root.file_name()).map_or("game".into(), |name| name.to_string_lossy());
        let name = name.map_or_else(|| own_name.to_ascii_lowercase(), str::to_owned);
        self.warnings.extend(too_deep_hint(&path));
        self.game_names.push(name.clone());
        self.push(Store::Folder(path.clone()));
        for archive in archive_names(&path) {
            let archive = Archive::open(&path.join(archive))?;
            if archive.index.is_empty() {
                self.warnings.push(format!("{}: the archive is empty", archive.file.path.display()));
            }
            self.push(Store::Archive(Arc::new(archive)));
        }
        self.roots.push(root);
        self.game_folders.push(path);
        self.add_user_folder(&name, setup);
        Ok(())
    }

    fn add_user_folder(&mut self, game: &str, setup: &Setup) {
        if let Some(user) = &setup.user {
            self.push(Store::Folder(user.join(game)));
        }
    }

    fn push(&mut self, store: Store) {
        self.layers.push(Layer { store, rank: self.game_names.len() });
    }
}

fn find_base_game(base: &Path) -> Result<PathBuf> {
    folder::find(base, BASE_GAME, Path::is_dir).ok_or_else(|| {
        let holds_base_game = |name: &String| folder::find(&base.join(name), BASE_GAME, Path::is_dir).is_some();
        let cause = if !base.is_dir() {
            "the base directory does not exist".to_owned()
        } else if is_game_folder(base) {
            "the base directory has no id1 folder; this looks like a game folder, so try the one above it".to_owned()
        } else if let Some(inner) = folder::names(base).into_iter().find(holds_base_game) {
            format!("the base directory has no id1 folder, but {} has", base.join(inner).display())
        } else {
            "the base directory has no id1 folder".to_owned()
        };
        FileError::new(base.display(), Cause::Other(cause))
    })
}

/// A bare name is looked for in the base directory first, and a path from the current folder first.
fn find_mod(base: Option<&Path>, name: &str) -> Result<PathBuf> {
    let as_path = || Some(PathBuf::from(name)).filter(|path| path.is_dir());
    let in_base = || folder::find(base?, name.trim_end_matches('/'), Path::is_dir).filter(|_| !name.is_empty());
    let is_path = name.contains(std::path::is_separator) || name.starts_with('.');
    let found = if is_path { as_path().or_else(in_base) } else { in_base().or_else(as_path) };
    found.ok_or_else(|| {
        let cause = match base {
            _ if Path::new(name).is_file() => "a mod must be a folder; unpack this file first".to_owned(),
            Some(base) if !is_path => format!("there is no such mod folder in {}", base.display()),
            _ => "there is no such mod folder".to_owned(),
        };
        FileError::new(name, Cause::Other(cause))
    })
}

/// The archives in a folder, the weakest first.
fn archive_names(path: &Path) -> Vec<String> {
    let order = |name: &str| match split_extension(&name.to_ascii_lowercase()) {
        (stem, "pak") => stem.strip_prefix("pak")?.parse::<u32>().ok().map(|number| (number, String::new())),
        // macOS leaves a `._` twin beside each file that it copies.
        (stem, "pk3") if !stem.starts_with("._") => Some((u32::MAX, stem.to_owned())),
        _ => None,
    };
    let mut names = folder::names(path);
    names.retain(|name| order(name).is_some() && path.join(name).is_file());
    names.sort_by_cached_key(|name| order(name));
    names
}

pub(crate) fn is_game_folder(path: &Path) -> bool {
    folder::names(path).iter().any(|name| GAME_CONTENT.contains(&name.to_ascii_lowercase().as_str()))
        || !archive_names(path).is_empty()
}

fn too_deep_hint(path: &Path) -> Option<String> {
    if is_game_folder(path) {
        return None;
    }
    let inner = folder::names(path).into_iter().map(|name| path.join(name)).find(|inner| is_game_folder(inner))?;
    let (path, inner) = (path.display(), inner.display());
    Some(format!("{path}: no game files are here, but {inner} has some; was it unpacked one folder too deep?"))
}
