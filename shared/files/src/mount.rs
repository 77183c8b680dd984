//! Turns a base directory and a list of mods into layers.
//!
//! From the bottom up: the built-in files; then for `id1` and each mod in turn, its loose files, its `pakN.pak` by
//! number, its `.pk3` by name, and its user folder. So a pak beats a loose file beside it, as in Quake. A game that has
//! a folder in several base directories gets the layers of each in turn, as in Ironwail's `COM_AddGameDirectory`.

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
/// The rank of the base game, as in `Location::rank`.
pub const BASE_GAME_RANK: usize = 1;
/// This name stands for `id1` when there is no base directory.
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
    /// More folders that hold games. Each lies above `base` and the ones before it.
    pub extra_bases: Vec<PathBuf>,
    /// Folders of the base directories that take the place of `id1`.
    pub base_games: Vec<String>,
    /// The mods, each a folder in the base directories or a path. The last wins.
    pub mods: Vec<PathBuf>,
    /// Those of `mods` whose absence is only a warning.
    pub optional_mods: Vec<PathBuf>,
    /// The user folder, which holds a folder for each game. With none, every write fails.
    pub user: Option<PathBuf>,
    /// These files are searched after everything else.
    pub built_in: MemoryFiles,
}

impl Setup {
    /// Returns the base directories, the weakest first.
    pub(crate) fn bases(&self) -> impl DoubleEndedIterator<Item = &Path> {
        self.base.iter().chain(&self.extra_bases).map(PathBuf::as_path)
    }

    /// Returns the folder of this name in each base directory that has one.
    fn folders_named(&self, name: impl AsRef<Path>) -> Vec<PathBuf> {
        if name.as_ref().as_os_str().is_empty() {
            return Vec::new();
        }
        self.bases().filter_map(|base| folder::find(base, &name, Path::is_dir)).collect()
    }
}

/// A folder of the base game or of a mod.
#[derive(Clone, Debug, PartialEq)]
pub struct GameFolder {
    pub path: PathBuf,
    /// The rank of its game, as in [`Location::rank`](crate::Location::rank).
    pub rank: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Mounted {
    /// The layers, the lowest first.
    pub layers: Vec<Layer>,
    pub game_names: Vec<String>,
    pub game_folders: Vec<GameFolder>,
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
        let has_base_game = mounted.add_base_games(setup)?;
        mounted.add_mods(setup)?;
        if !has_base_game && let Some(base) = &setup.base {
            mounted.check_whole_game(base)?;
        }
        if let Some(user) = &setup.user {
            mounted.add_user_folders(user);
        }
        Ok(mounted)
    }

    /// Returns whether any has a folder.
    fn add_base_games(&mut self, setup: &Setup) -> Result<bool> {
        for name in &setup.base_games {
            match setup.folders_named(name) {
                folders if folders.is_empty() => self.warnings.push(format!("{name}: there is no such base game")),
                folders => self.add_game(&game_name(&folders[0]), folders, Links::ToPlayersFiles)?,
            }
        }
        if self.game_names.is_empty() {
            let name = if setup.base.is_some() { BASE_GAME } else { BUILT_IN_GAME };
            self.add_game(name, setup.folders_named(BASE_GAME), Links::ToPlayersFiles)?;
        }
        for base in setup.bases().filter(|base| !base.is_dir()) {
            self.warnings.push(format!("{}: the base directory does not exist", base.display()));
        }
        Ok(!self.game_folders.is_empty())
    }

    fn add_mods(&mut self, setup: &Setup) -> Result<()> {
        for (place, name) in setup.mods.iter().enumerate() {
            // Launchers name `id1` as a mod, which adds nothing unless another game has taken its place.
            let is_id1 = name.as_os_str().eq_ignore_ascii_case(BASE_GAME);
            let is_named_later = setup.mods[place + 1..].contains(name);
            if is_named_later || is_id1 && (setup.base_games.is_empty() || setup.base.is_none()) {
                continue;
            }
            match find_mod(setup, name) {
                Ok(folders) => self.add_game(&game_name(&folders[0]), folders, Links::ToGameData)?,
                Err(error) if setup.optional_mods.contains(name) => {
                    self.warnings.push(format!("{error}; only its status bar is used"));
                    self.add_game(&game_name(name), Vec::new(), Links::ToGameData)?;
                }
                Err(error) => {
                    // A wrong base directory is the likelier cause.
                    return Err(match &setup.base {
                        Some(base) if self.game_folders.is_empty() => no_base_game(base),
                        _ => error,
                    });
                }
            }
        }
        Ok(())
    }

    /// With no `id1`, the mods must be a game by themselves, as LibreQuake's `lq1` is.
    fn check_whole_game(&mut self, base: &Path) -> Result<()> {
        let has = |name: &str| self.layers.iter().any(|layer| layer.rank > 0 && layer.store.find(name, name).is_some());
        match (has("gfx/palette.lmp"), has("progs.dat")) {
            (true, _) => {}
            (false, true) => self.warnings.push(no_base_game(base).to_string()),
            (false, false) => return Err(no_base_game(base)),
        }
        Ok(())
    }

    /// A game whose folders are all mounted already is passed over.
    fn add_game(&mut self, name: &str, folders: Vec<PathBuf>, links: Links) -> Result<()> {
        let has_folders = !folders.is_empty();
        let old_count = self.game_folders.len();
        self.game_names.push(name.to_owned());
        for path in folders {
            self.add_folder(path, links)?;
        }
        if has_folders && self.game_folders.len() == old_count {
            self.game_names.pop();
        }
        Ok(())
    }

    fn add_folder(&mut self, path: PathBuf, links: Links) -> Result<()> {
        let unreadable = |error| FileError::new(path.display(), error);
        let root = path.read_dir().and_then(|_| path.canonicalize()).map_err(unreadable)?;
        if self.roots.contains(&root) {
            return Ok(());
        }
        self.warnings.extend(too_deep_hint(&path));
        self.push(Store::Folder(Folder::new(path.clone())), links);
        for (place, archive) in archives(&path).into_iter().enumerate() {
            if !allow_archive(&archive, &root) {
                self.warnings.push(FileError::new(archive.display(), Cause::Link).to_string());
                continue;
            }
            // Quake opens only the paks that are numbered from 0 with no gap, so no other archive can stop it.
            let is_needed =
                archive.file_name().is_some_and(|name| name.eq_ignore_ascii_case(format!("pak{place}.pak")));
            match Archive::open(&archive) {
                Ok(archive) => {
                    if archive.index.is_empty() {
                        self.warnings.push(format!("{}: the archive is empty", archive.file.path.display()));
                    }
                    self.push(Store::Archive(Arc::new(archive)), Links::Inside);
                }
                Err(error) if is_needed => return Err(error),
                Err(error) => self.warnings.push(format!("{error}; the archive is left out")),
            }
        }
        self.roots.push(root);
        self.game_folders.push(GameFolder { path, rank: self.game_names.len() });
        Ok(())
    }

    /// Adds each game's user folder above the rest of that game.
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

/// Returns the name of the game in a folder, in lower case.
fn game_name(path: &Path) -> String {
    let resolved = path.canonicalize().unwrap_or_default();
    path.file_name().or(resolved.file_name()).map_or("game".into(), |name| fold(&letters(name.as_encoded_bytes())))
}

fn no_base_game(base: &Path) -> FileError {
    let entries = folder::entries(base);
    let holds_base_game = |(_, inner): &&(_, PathBuf)| folder::find(inner, BASE_GAME, Path::is_dir).is_some();
    let cause = if !base.is_dir() {
        "the base directory does not exist".to_owned()
    } else if let Err(cause) = base.read_dir() {
        cause.to_string()
    } else if has_game_data(base) {
        "the base directory has no id1 folder; this looks like a game folder, so try the one above it".to_owned()
    } else if let Some((_, inner)) = entries.iter().find(holds_base_game) {
        format!("the base directory has no id1 folder, but {} has", inner.display())
    } else if let Some((name, _)) = entries.iter().find(|(_, inner)| !archives(inner).is_empty()) {
        format!("the base directory has no id1 folder; if {name} is a whole game, give -game {name}")
    } else {
        "the base directory has no id1 folder".to_owned()
    };
    FileError::new(base.display(), Cause::Other(cause))
}

/// Returns at least one folder. A bare name is looked for in the base directories first, and a path from the current
/// folder first.
fn find_mod(setup: &Setup, name: &Path) -> Result<Vec<PathBuf>> {
    let text = name.to_string_lossy();
    let is_path = text.contains(std::path::is_separator) || text.starts_with('.');
    let in_bases = setup.folders_named(name);
    match folder::find(Path::new(""), name, Path::is_dir) {
        Some(path) if is_path || in_bases.is_empty() => return Ok(vec![path]),
        _ if !in_bases.is_empty() => return Ok(in_bases),
        _ => {}
    }
    let cause = if name.is_file() {
        "a mod must be a folder; unpack this file first".to_owned()
    } else if setup.base.is_some() && !is_path {
        format!("there is no such mod folder in {}", list_bases(setup))
    } else {
        "there is no such mod folder".to_owned()
    };
    Err(FileError::new(&text, Cause::Other(cause)))
}

fn list_bases(setup: &Setup) -> String {
    setup.bases().map(|base| base.display().to_string()).collect::<Vec<_>>().join(" or ")
}

/// Returns the game folder of this name in a base directory. QuakeC can ask for one, so it is never a path or another
/// folder.
pub(crate) fn find_installed(setup: &Setup, name: &str) -> Result<PathBuf> {
    let mut folders: Vec<_> = setup.bases().flat_map(folder::entries).collect();
    folders.retain(|(found, path)| fold(found) == fold(name) && path.is_dir());
    let cause = match folders.iter().min_by_key(|(found, path)| (found != name, !is_game_folder(path))) {
        Some((_, path)) if is_game_folder(path) => return Ok(path.file_name().unwrap_or_default().into()),
        Some((_, path)) => too_deep_hint(path).unwrap_or_else(|| "no game files are in that folder".into()),
        None if setup.base.is_none() => "there is no base directory to hold mods; only -game takes a path".into(),
        None => format!("there is no such mod folder in {}; only -game takes a path", list_bases(setup)),
    };
    Err(FileError::new(name, Cause::Other(cause)))
}

/// Returns the archives in a folder, the weakest first.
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
    let path = path.display();
    let inner = inner.display();
    Some(format!("{path}: no game files are here, but {inner} has some; was it unpacked one folder too deep?"))
}
