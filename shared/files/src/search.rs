//! `Files`: looking a name up through the layers, and listing what they hold.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::cache::Cache;
use crate::error::{Cause, FileError, Result};
use crate::layer::{Layer, MemoryFiles, Source, Store};
use crate::links::Links;
use crate::mount::{BASE_GAME, BASE_GAME_RANK, GameFolder, Mounted, Setup, find_installed, is_game_folder};
use crate::{folder, name};

pub(crate) const COLORMAP: &str = "gfx/colormap.lmp";
/// A colormap has 64 shades of each colour.
pub(crate) const COLORMAP_BYTES: u64 = 64 * 256;

/// A search path. Clones are cheap, and they and every `Files` derived from one share a cache of parsed assets.
#[derive(Clone)]
pub struct Files {
    setup: Arc<Setup>,
    mounted: Arc<Mounted>,
    pub(crate) cache: Arc<Cache>,
}

/// Where a file was found.
#[derive(Clone, Debug, PartialEq)]
pub struct Location {
    /// The rank is 0 for a built-in file, 1 for `id1`, and one more for each mod above it. The higher wins.
    pub rank: usize,
    /// The folder or archive, as `path` lists it.
    pub layer: String,
    /// The file itself, if it is a loose one.
    pub path: Option<PathBuf>,
    pub size: u64,
}

/// The files that a name can mean.
#[derive(Clone, Copy)]
enum Scope {
    All,
    /// The loose files of the game of this rank, which `../GAME/NAME` asks for.
    LooseIn(usize),
    /// The entries of paks whose own names are not valid paths.
    OddNames,
}

pub(crate) struct Found {
    name: String,
    pub source: Source,
    pub rank: usize,
}

impl Found {
    pub fn error(&self, cause: impl Into<Cause>) -> FileError {
        match &self.source {
            Source::Loose(file) => FileError::new(file.path.display(), cause),
            Source::Archived(archive, _) => {
                FileError::new(format_args!("{} in {}", self.name, archive.file.path.display()), cause)
            }
            Source::Memory(_) => FileError::new(&self.name, cause),
        }
    }

    /// This follows id's `COM_LoadFile`.
    #[doc(alias = "COM_LoadFile")]
    pub fn read(&self) -> Result<Vec<u8>> {
        self.source.read().map_err(|cause| self.error(cause))
    }
}

impl Files {
    /// This follows id's `COM_InitFilesystem`.
    #[doc(alias = "COM_InitFilesystem")]
    pub fn open(setup: Setup) -> Result<Self> {
        let mut files =
            Self { mounted: Arc::new(Mounted::new(&setup)?), setup: Arc::new(setup), cache: Arc::default() };
        if let Some(colormap) = files.locate(COLORMAP).filter(|found| found.size < COLORMAP_BYTES) {
            let warning = format!("{COLORMAP} in {}: it is cut short, so the usual colours glow", colormap.layer);
            Arc::make_mut(&mut files.mounted).warnings.push(warning);
        }
        Ok(files)
    }

    /// Makes a search path of these names and contents alone.
    pub fn in_memory<Name: AsRef<str>, Content: Into<Vec<u8>>>(
        files: impl IntoIterator<Item = (Name, Content)>,
    ) -> Self {
        let built_in = files.into_iter().map(|(name, content)| (name, content.into())).collect();
        Self::open(Setup { built_in, ..Setup::default() }).expect("there is no folder that could fail to open")
    }

    /// Opens another search path that shares this one's cache: for other mods, another user folder, or changed
    /// archives.
    pub fn reopen(&self, setup: Setup) -> Result<Self> {
        Ok(Self { cache: self.cache.clone(), ..Self::open(setup)? })
    }

    /// Remembers the folders' listings, so that a name that they lack costs no new one. This suits many short games
    /// while the folders do not change.
    pub fn frozen(mut self) -> Self {
        for layer in &mut Arc::make_mut(&mut self.mounted).layers {
            if let Store::Folder(folder) = &mut layer.store {
                folder.freeze();
            }
        }
        self
    }

    /// Gives a search path that has no user folder one, without opening its games again.
    pub fn with_user_folder(&self, user: &Path) -> Self {
        let mut files = self.clone();
        Arc::make_mut(&mut files.setup).user = Some(user.to_owned());
        Arc::make_mut(&mut files.mounted).add_user_folders(user);
        files
    }

    /// Returns this search path with `files` above everything. They count as part of the topmost mod.
    pub fn with_overlay(&self, files: MemoryFiles) -> Self {
        let mut overlaid = self.clone();
        let store = Store::Memory("in memory", Arc::new(files));
        let rank = self.mounted.game_names.len();
        let layer = Layer { store, rank, links: Links::Inside };
        Arc::make_mut(&mut overlaid.mounted).layers.push(layer);
        overlaid
    }

    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    /// Returns what the player should hear about the folders and archives, though they did open.
    pub fn warnings(&self) -> &[String] {
        &self.mounted.warnings
    }

    /// Returns the names of the base game and the mods, in lower case, the lowest first. There is at least one.
    pub fn game_names(&self) -> &[String] {
        &self.mounted.game_names
    }

    /// Returns the name of the topmost mod, or of the base game.
    pub fn game_name(&self) -> &str {
        self.game_names().last().map_or("", String::as_str)
    }

    pub fn has_game(&self, name: &str) -> bool {
        self.game_names().iter().any(|game| game.eq_ignore_ascii_case(name))
    }

    /// Returns the folders of `id1` and the mods, the lowest first.
    pub fn game_folders(&self) -> &[GameFolder] {
        &self.mounted.game_folders
    }

    /// Returns where this game's settings and saves go. The first write makes the folder.
    pub fn user_folder(&self) -> Option<PathBuf> {
        self.setup.user.as_ref().map(|user| user.join(self.game_name()))
    }

    /// Returns the game folders in the base directories, `id1` among them, in order.
    pub fn installed_mods(&self) -> Vec<String> {
        let games = self.setup.bases().flat_map(folder::entries).filter(|(_, path)| is_game_folder(path));
        let mut names: Vec<_> = games.map(|(name, _)| name).collect();
        names.sort_by_cached_key(|name| name::fold(name));
        names.dedup_by_key(|name| name::fold(name));
        names
    }

    /// Returns what to put in `Setup::mods` for one of `installed_mods`, or for a mod that is in use.
    pub fn find_mod(&self, name: &str) -> Result<PathBuf> {
        let rank = self.rank_of_game(name);
        let folders: Vec<_> = self.game_folders().iter().filter(|folder| Some(folder.rank) == rank).collect();
        match folders[..] {
            [only] => std::path::absolute(&only.path).map_err(|cause| FileError::new(name, cause)),
            [_, _, ..] => Ok(name.into()),
            [] if rank == Some(BASE_GAME_RANK) => Ok(BASE_GAME.into()),
            [] if rank.is_some() => Ok(name::fold(name).into()),
            // As in Ironwail, `game id1` leaves the mods, whatever the base game is.
            [] if name.eq_ignore_ascii_case(BASE_GAME) => self.find_mod(&self.game_names()[0]),
            [] => find_installed(&self.setup, name),
        }
    }

    fn rank_of_game(&self, name: &str) -> Option<usize> {
        let name = name::fold(name);
        Some(BASE_GAME_RANK + self.game_names().iter().rposition(|game| *game == name)?)
    }

    /// Returns a line for each layer, the strongest first, as the `path` command prints them.
    pub fn describe_path(&self) -> Vec<String> {
        let describe = |layer: &Layer| match layer.store.file_count() {
            Some(0) => None,
            Some(count) => Some(format!("{} ({count} files)", layer.store)),
            None => Some(layer.store.to_string()),
        };
        self.layers().filter_map(describe).collect()
    }

    fn layers(&self) -> impl Iterator<Item = &Layer> {
        self.mounted.layers.iter().rev()
    }

    /// A layer's own folder is resolved at each use, since a user folder may not exist until the first write.
    fn may_read(&self, layer: &Layer, name: &str, path: &Path, limit: Links) -> bool {
        let links = layer.links.min(limit);
        links.allow(name, path, &self.mounted.roots)
            || matches!(&layer.store, Store::Folder(own) if links.allow(name, path, own.root.canonicalize().ok().as_slice()))
    }

    /// Decides where a name is looked for, and under what name.
    fn resolve(&self, name: &str, links: Links) -> Result<(Scope, String)> {
        if let Ok(normal) = name::normalize(name) {
            return Ok((Scope::All, normal));
        }
        let key = name::fold(name);
        if self.layers().any(|layer| matches!(&layer.store, Store::Archive(pak) if pak.odd_names.contains_key(&key))) {
            return Ok((Scope::OddNames, name.to_owned()));
        }
        // QuakeC must not get at the player's configs under another name.
        if links != Links::Inside
            && let Some((game, inner)) = name::split_other_game(name)
            && let Some(rank) = self.rank_of_game(game)
        {
            return Ok((Scope::LooseIn(rank), inner));
        }
        Err(name::bad_name(name))
    }

    /// Returns every layer's file of this name, the strongest first.
    fn matches(&self, name: &str, links: Links) -> Result<impl Iterator<Item = Result<(&Layer, Found)>>> {
        let (scope, name) = self.resolve(name, links)?;
        let key = name::fold(&name);
        Ok(self.layers().filter_map(move |layer| {
            let source = match (scope, &layer.store) {
                (Scope::All, store) => store.find(&name, &key)?,
                (Scope::LooseIn(rank), Store::Folder(_)) if layer.rank == rank => layer.store.find(&name, &key)?,
                (Scope::OddNames, Store::Archive(pak)) => Source::Archived(pak.clone(), *pak.odd_names.get(&key)?),
                _ => return None,
            };
            let found = Found { source, name: name.clone(), rank: layer.rank };
            Some(match &found.source {
                Source::Loose(file) if !self.may_read(layer, &name, &file.path, links) => Err(found.error(Cause::Link)),
                _ => Ok((layer, found)),
            })
        }))
    }

    fn first_match(&self, name: &str, links: Links) -> Result<Option<Found>> {
        Ok(self.matches(name, links)?.next().transpose()?.map(|(_, found)| found))
    }

    /// This follows id's `COM_FindFile`.
    pub(crate) fn find(&self, name: &str) -> Result<Option<Found>> {
        self.first_match(name, Links::ToPlayersFiles)
    }

    pub fn exists(&self, name: &str) -> bool {
        matches!(self.find(name), Ok(Some(_)))
    }

    pub fn locate(&self, name: &str) -> Option<Location> {
        let (layer, Found { source, rank, .. }) = self.matches(name, Links::ToPlayersFiles).ok()?.next()?.ok()?;
        let path = if let Source::Loose(file) = &source { Some(file.path.clone()) } else { None };
        Some(Location { rank, layer: layer.store.to_string(), path, size: source.size() })
    }

    /// Returns the first of `names` in the highest mod that has any of them.
    pub fn best_of<Name: AsRef<str>>(&self, names: impl IntoIterator<Item = Name>) -> Option<Name> {
        let ranked = names.into_iter().filter_map(|name| Some((self.find(name.as_ref()).ok()??.rank, name)));
        ranked.min_by_key(|&(rank, _)| std::cmp::Reverse(rank)).map(|(_, name)| name)
    }

    /// Returns `None` if no layer has the file, and an error if the strongest that has it cannot give it.
    pub fn read(&self, name: &str) -> Result<Option<Vec<u8>>> {
        self.find(name)?.map(|found| found.read()).transpose()
    }

    /// Reads bytes that a mod or a remote player gets to see. No link may lead out of the game's folders.
    pub fn read_confined(&self, name: &str) -> Result<Option<Vec<u8>>> {
        self.first_match(name, Links::Inside)?.map(|found| found.read()).transpose()
    }

    /// Reads a file whose absence is an error.
    pub fn require(&self, name: &str) -> Result<Vec<u8>> {
        self.read(name)?.ok_or_else(|| FileError::new(name, Cause::NotFound))
    }

    /// Returns the strongest version of a file that can be read and that `parse` accepts, so that a damaged replacement
    /// falls back on the base game's. The faults of those passed over are added to `faults`.
    pub fn first_valid<T, E: Into<Cause>>(
        &self,
        name: &str,
        faults: &mut Vec<FileError>,
        parse: impl Fn(&[u8]) -> std::result::Result<T, E>,
    ) -> Option<T> {
        let load = |(_, found): (&Layer, Found)| parse(&found.read()?).map_err(|cause| found.error(cause));
        let mut versions = self.matches(name, Links::ToPlayersFiles).map_err(|fault| faults.push(fault)).ok()?;
        versions.find_map(|version| version.and_then(load).map_err(|fault| faults.push(fault)).ok())
    }

    /// Returns the names that fit a pattern such as `maps/*.bsp`, in order and each once. See `wildcard_matches`.
    pub fn glob(&self, pattern: &str) -> Vec<String> {
        let Ok(pattern) = name::normalize(pattern) else { return Vec::new() };
        let mut names = BTreeMap::new();
        for layer in self.layers() {
            let may_read = |name: &str, path: &Path| self.may_read(layer, name, path, Links::ToPlayersFiles);
            for name in layer.store.glob(&name::fold(&pattern), may_read) {
                names.entry(name::fold(&name)).or_insert(name);
            }
        }
        names.into_values().collect()
    }

    /// Returns the bare names of a folder's files of one kind: `list("maps", "bsp")` gives `e1m1`, `start` and so on.
    pub fn list(&self, folder: &str, extension: &str) -> Vec<String> {
        let stem = |path: &String| name::split_extension(path.rsplit('/').next().unwrap_or(path)).0.to_owned();
        self.glob(&format!("./{folder}/*.{extension}")).iter().map(stem).collect()
    }
}

impl fmt::Debug for Files {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.describe_path()).finish()
    }
}
