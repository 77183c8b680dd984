//! Turns a base directory and a list of mods into layers.
//!
//! From the bottom up: the built-in files; then for `id1` and each mod in turn, its loose files, its `pakN.pak` by
//! number, its `.pk3` by name, and its user folder. So a pak beats a loose file beside it, as in Quake.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use temblor_base::text::letters;

use crate::archive::Archive;
use crate::error::{Cause, FileError, Result};
use crate::folder::{self, Folder};
use crate::layer::{Layer, MemoryFiles, Store};
use crate::links::{Links, allow_archive};
use crate::name::{fold, split_extension};

pub const BASE_GAME: &str = "id1";
/// As in `Location::rank`.
pub const BASE_GAME_RANK: usize = 1;
/// What stands for `id1` when there is no base directory.
const BUILT_IN_GAME: &str = "temblor";
/// A folder that holds one of these, or an archive, has game data.
const GAME_DATA: &[&str] =
    &["progs.dat", "csprogs.dat", "menu.dat", "progs.src", "quake.rc", "maps", "progs", "gfx", "gfx.wad", "sound"];
/// Engines leave these in any folder that they are pointed at.
const CONFIGS: &[&str] = &["default.cfg", "config.cfg", "autoexec.cfg"];

#[derive(Clone, Debug, Default)]
pub struct Setup {
    /// The folder that holds `id1`. With none, `built_in` is the whole base game.
    pub base: Option<PathBuf>,
    /// Each a folder in the base directory, or a path. The last wins.
    pub mods: Vec<PathBuf>,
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
        mounted.layers.push(Layer {
            store: Store::Memory("built in", Arc::new(setup.built_in.clone())),
            rank: 0,
            links: Links::Inside,
        });
        match &setup.base {
            Some(base) => mounted.add_game(find_base_game(base)?, Some(BASE_GAME))?,
            None => mounted.game_names.push(BUILT_IN_GAME.into()),
        }
        // Launchers name `id1` as a mod, which adds nothing.
        for name in setup.mods.iter().filter(|name| !name.as_os_str().eq_ignore_ascii_case(BASE_GAME)) {
            mounted.add_game(find_mod(setup.base.as_deref(), name)?, None)?;
        }
        setup.user.iter().for_each(|user| mounted.add_user_folders(user));
        Ok(mounted)
    }

    fn add_game(&mut self, path: PathBuf, name: Option<&str>) -> Result<()> {
        let unreadable = |error| FileError::new(path.display(), error);
        let root = path.read_dir().and_then(|_| path.canonicalize()).map_err(unreadable)?;
        if self.roots.contains(&root) {
            return Ok(());
        }
        let own_name =
            path.file_name().or(root.file_name()).map_or("game".into(), |name| letters(name.as_encoded_bytes()));
        let links = if name.is_some() { Links::ToPlayersFiles } else { Links::ToGameData };
        let name = name.map_or_else(|| fold(&own_name), str::to_owned);
        self.warnings.extend(too_deep_hint(&path));
        self.game_names.push(name);
        self.push(Store::Folder(Folder::new(path.clone())), links);
        for archive in archives(&path) {
            if !allow_archive(&archive, &root) {
                self.warnings.push(FileError::new(archive.display(), Cause::Link).to_string());
                continue;
            }
            let archive = Archive::open(&archive)?;
            if archive.index.is_empty() {
                self.warnings.push(format!("{}: the archive is empty", archive.file.path.display()));
            }
            self.push(Store::Archive(Arc::new(archive)), Links::Inside);
        }
        self.roots.push(root);
        self.game_folders.push(path);
        Ok(())
    }

    /// Each goes above the rest of its game.
    pub fn add_user_folders(&mut self, user: &Path) {
        for (rank, game) in (BASE_GAME_RANK..).zip(&self.game_names) {
            let store = Store::Folder(Folder::new(user.join(game)));
            self.layers.push(Layer { store, rank, links: Links::ToPlayersFiles });
        }
        self.layers.sort_by_key(|layer| layer.rank);
    }

    fn push(&mut self, store: Store, links: Links) {
        self.layers.push(Layer { store, rank: self.game_names.len(), links });
    }
}

fn find_base_game(base: &Path) -> Result<PathBuf> {
    folder::find(base, BASE_GAME, Path::is_dir).ok_or_else(|| {
        let holds_base_game = |(_, inner): &(_, PathBuf)| folder::find(inner, BASE_GAME, Path::is_dir).is_some();
        let cause = if !base.is_dir() {
            "the base directory does not exist".to_owned()
        } else if let Err(cause) = base.read_dir() {
            cause.to_string()
        } else if has_game_data(base) {
            "the base directory has no id1 folder; this looks like a game folder, so try the one above it".to_owned()
        } else if let Some((_, inner)) = folder::entries(base).into_iter().find(holds_base_game) {
            format!("the base directory has no id1 folder, but {} has", inner.display())
        } else {
            "the base directory has no id1 folder".to_owned()
        };
        FileError::new(base.display(), Cause::Other(cause))
    })
}

/// A bare name is looked for in the base directory first, and a path from the current folder first.
fn find_mod(base: Option<&Path>, name: &Path) -> Result<PathBuf> {
    let text = name.to_string_lossy();
    let as_path = || folder::find(Path::new(""), name, Path::is_dir);
    let in_base = || folder::find(base?, name, Path::is_dir).filter(|_| !text.is_empty());
    let is_path = text.contains(std::path::is_separator) || text.starts_with('.');
    let found = if is_path { as_path().or_else(in_base) } else { in_base().or_else(as_path) };
    found.ok_or_else(|| {
        let cause = match base {
            _ if name.is_file() => "a mod must be a folder; unpack this file first".to_owned(),
            Some(base) if !is_path => format!("there is no such mod folder in {}", base.display()),
            _ => "there is no such mod folder".to_owned(),
        };
        FileError::new(&text, Cause::Other(cause))
    })
}

/// The game folder of this name in the base directory. QuakeC can ask for one, so it is never a path or another folder.
pub(crate) fn find_installed(base: Option<&Path>, name: &str) -> Result<PathBuf> {
    let folders = base.map(folder::entries).unwrap_or_default();
    let is_named = |(found, path): &&(String, PathBuf)| fold(found) == fold(name) && path.is_dir();
    let cause = match (folders.iter().filter(is_named).min_by_key(|(found, _)| found != name), base) {
        (Some((_, path)), _) if is_game_folder(path) => return Ok(path.file_name().unwrap_or_default().into()),
        (Some((_, path)), _) => too_deep_hint(path).unwrap_or_else(|| "no game files are in that folder".into()),
        (None, Some(base)) => format!("there is no such mod folder in {}; only -game takes a path", base.display()),
        (None, None) => "there is no base directory to hold mods; only -game takes a path".into(),
    };
    Err(FileError::new(name, Cause::Other(cause)))
}

/// The archives in a folder, the weakest first.
fn archives(path: &Path) -> Vec<PathBuf> {
    let order = |name: &str| match split_extension(&fold(name)) {
        (stem, "pak") => stem.strip_prefix("pak")?.parse::<u32>().ok().map(|number| (number, String::new())),
        // macOS leaves a `._` twin beside each file that it copies.
        (stem, "pk3") if !stem.starts_with("._") => Some((u32::MAX, stem.to_owned())),
        _ => None,
    };
    let mut entries = folder::entries(path);
    entries.retain(|(name, path)| order(name).is_some() && path.is_file());
    entries.sort_by_cached_key(|(name, _)| order(name));
    entries.into_iter().map(|(_, path)| path).collect()
}

fn holds_any(path: &Path, names: &[&str]) -> bool {
    folder::entries(path).iter().any(|(name, _)| names.contains(&fold(name).as_str()))
}

fn has_game_data(path: &Path) -> bool {
    holds_any(path, GAME_DATA) || !archives(path).is_empty()
}

pub(crate) fn is_game_folder(path: &Path) -> bool {
    has_game_data(path) || holds_any(path, CONFIGS)
}

fn too_deep_hint(path: &Path) -> Option<String> {
    if has_game_data(path) {
        return None;
    }
    let (_, inner) = folder::entries(path).into_iter().find(|(_, inner)| has_game_data(inner))?;
    let (path, inner) = (path.display(), inner.display());
    Some(format!("{path}: no game files are here, but {inner} has some; was it unpacked one folder too deep?"))
}
