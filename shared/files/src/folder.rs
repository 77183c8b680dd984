//! Loose files: finding them in any letter case, and listing them.
//!
//! Unless a folder is frozen, nothing is remembered between lookups, so a file that appears while the game runs is
//! found.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use temblor_base::text::letters;

use crate::name::{fold, wildcard_matches};

/// How many spellings of one path are followed, where a folder has both `maps` and `Maps`.
const MAX_SPELLINGS: usize = 8;
/// How many folders one listing may open; links can make a small tree look endless.
const MAX_LISTED_FOLDERS: usize = 4096;

/// Returns the name and the path of each thing in a folder, in order. There are none if it cannot be read.
pub(crate) fn entries(folder: &Path) -> Vec<(String, PathBuf)> {
    entries_where(folder, |_| true)
}

/// `wanted` is given folded names.
fn entries_where(folder: &Path, wanted: impl Fn(&str) -> bool) -> Vec<(String, PathBuf)> {
    let listed = fs::read_dir(if folder.as_os_str().is_empty() { Path::new(".") } else { folder });
    let entry = |on_disk: &OsStr| {
        let name = letters(on_disk.as_encoded_bytes());
        wanted(&fold(&name)).then(|| (name.into_owned(), folder.join(on_disk)))
    };
    let mut entries: Vec<_> =
        listed.into_iter().flatten().flatten().filter_map(|found| entry(&found.file_name())).collect();
    entries.sort();
    entries
}

/// Returns the path from `root` that `name` spells, exactly or else in another case, and that passes `wanted`.
pub fn find(root: &Path, name: impl AsRef<Path>, wanted: fn(&Path) -> bool) -> Option<PathBuf> {
    Folder::new(root.to_owned()).find(name.as_ref(), wanted)
}

/// What a folder holds, by folded name.
type Listing = BTreeMap<String, Vec<(String, PathBuf)>>;

#[derive(Clone)]
pub(crate) struct Folder {
    pub root: PathBuf,
    /// Once frozen, each folder in it is listed only once. Clones share the listings.
    listings: Option<Arc<Mutex<BTreeMap<PathBuf, Listing>>>>,
}

impl Folder {
    pub fn new(root: PathBuf) -> Self {
        Self { root, listings: None }
    }

    pub fn freeze(&mut self) {
        self.listings.get_or_insert_default();
    }

    /// Returns the entries of `folder` whose folded names pass `wanted`. Only names that begin with `start` may pass
    /// it.
    fn entries(&self, folder: &Path, start: &str, wanted: impl Fn(&str) -> bool) -> Vec<(String, PathBuf)> {
        let Some(listings) = &self.listings else { return entries_where(folder, wanted) };
        let mut listings = listings.lock().unwrap_or_else(PoisonError::into_inner);
        let listing = listings.entry(folder.to_owned()).or_insert_with(|| {
            let mut listing = Listing::new();
            for entry in entries(folder) {
                listing.entry(fold(&entry.0)).or_default().push(entry);
            }
            listing
        });
        let near = listing.range(start.to_owned()..).take_while(|(name, _)| name.starts_with(start));
        near.filter(|(name, _)| wanted(name)).flat_map(|(_, spellings)| spellings.clone()).collect()
    }

    pub fn find(&self, name: &Path, wanted: fn(&Path) -> bool) -> Option<PathBuf> {
        let exact = self.root.join(name);
        if wanted(&exact) {
            return Some(exact);
        }
        let mut paths = vec![self.root.clone()];
        for part in name.components() {
            if let Component::Normal(part) = part {
                let part = fold(&letters(part.as_encoded_bytes()));
                let spellings = paths.iter().flat_map(|folder| self.entries(folder, &part, |found| found == part));
                paths = spellings.map(|(_, path)| path).take(MAX_SPELLINGS).collect();
            } else {
                for path in &mut paths {
                    path.push(part);
                }
            }
        }
        paths.into_iter().find(|path| wanted(path))
    }

    /// Returns the name, as spelt on disk, and the path of each file that fits a folded `pattern`.
    pub fn glob(&self, pattern: &str) -> Vec<(String, PathBuf)> {
        let mut found = vec![(String::new(), self.root.clone())];
        let mut folders_left = MAX_LISTED_FOLDERS;
        for part in pattern.split('/') {
            found.truncate(folders_left);
            folders_left -= found.len();
            let start = part.split(['*', '?']).next().unwrap_or_default();
            let inside = |(folder, path): (String, PathBuf)| {
                let entries = self.entries(&path, start, |name| wildcard_matches(part, name)).into_iter();
                entries
                    .map(move |(name, path)| (if folder.is_empty() { name } else { format!("{folder}/{name}") }, path))
            };
            found = found.into_iter().flat_map(inside).collect();
        }
        found.retain(|(_, path)| path.is_file());
        found
    }
}
