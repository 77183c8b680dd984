//! One step of the search path, and a file that was found in it.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::archive::Archive;
use crate::disk::{DiskFile, read_plain};
use crate::error::Cause;
use crate::folder::Folder;
use crate::links::Links;
use crate::name;

type Bytes = Arc<Cow<'static, [u8]>>;

/// Files held in memory. Cloning shares their bytes.
#[derive(Clone, Default)]
pub struct MemoryFiles(BTreeMap<String, Bytes>);

impl MemoryFiles {
    /// Takes a `Vec<u8>` or a `&'static [u8]`. A name that no lookup could give is ignored.
    pub fn insert(&mut self, name: &str, bytes: impl Into<Cow<'static, [u8]>>) {
        self.0.extend(name::key(name).map(|key| (key, Arc::new(bytes.into()))));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<Name: AsRef<str>, Content: Into<Cow<'static, [u8]>>> FromIterator<(Name, Content)> for MemoryFiles {
    fn from_iter<Pairs: IntoIterator<Item = (Name, Content)>>(pairs: Pairs) -> Self {
        let mut files = Self::default();
        for (name, bytes) in pairs {
            files.insert(name.as_ref(), bytes);
        }
        files
    }
}

impl fmt::Debug for MemoryFiles {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_set().entries(self.0.keys()).finish()
    }
}

#[derive(Clone)]
pub(crate) enum Store {
    Folder(Folder),
    Archive(Arc<Archive>),
    Memory(&'static str, Arc<MemoryFiles>),
}

#[derive(Clone)]
pub(crate) struct Layer {
    pub store: Store,
    /// The rank is 0 for built-in files, 1 for `id1`, and one more for each mod above it.
    pub rank: usize,
    /// How far its links may lead, if it is a folder.
    pub links: Links,
}

#[derive(Clone)]
pub(crate) enum Source {
    Loose(DiskFile),
    Archived(Arc<Archive>, usize),
    Memory(Bytes),
}

impl Store {
    /// `key` is `name` folded.
    pub fn find(&self, name: &str, key: &str) -> Option<Source> {
        match self {
            Self::Folder(folder) => {
                folder.find(name.as_ref(), Path::is_file).map(|path| Source::Loose(DiskFile::at(path)))
            }
            Self::Archive(archive) => archive.index.get(key).map(|&place| Source::Archived(archive.clone(), place)),
            Self::Memory(_, files) => files.0.get(key).cloned().map(Source::Memory),
        }
    }

    /// `pattern` is folded. A loose file is listed only if `may_read` its name and path.
    pub fn glob(&self, pattern: &str, may_read: impl Fn(&str, &Path) -> bool) -> Vec<String> {
        let fits = |key: &&String| name::wildcard_matches(pattern, key);
        match self {
            Self::Folder(folder) => {
                let found = folder.glob(pattern).into_iter();
                found.filter(|(name, path)| may_read(name, path)).map(|(name, _)| name).collect()
            }
            Self::Archive(archive) => archive.index.keys().filter(fits).cloned().collect(),
            Self::Memory(_, files) => files.0.keys().filter(fits).cloned().collect(),
        }
    }

    pub fn file_count(&self) -> Option<usize> {
        match self {
            Self::Folder(_) => None,
            Self::Archive(archive) => Some(archive.index.len()),
            Self::Memory(_, files) => Some(files.0.len()),
        }
    }
}

impl fmt::Display for Store {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Folder(folder) => folder.root.display().fmt(out),
            Self::Archive(archive) => archive.file.path.display().fmt(out),
            Self::Memory(label, _) => label.fmt(out),
        }
    }
}

impl Source {
    pub fn read(&self) -> Result<Vec<u8>, Cause> {
        match self {
            Self::Loose(file) => read_plain(&file.path),
            Self::Archived(archive, place) => archive.read(*place),
            Self::Memory(bytes) => Ok(bytes.to_vec()),
        }
    }

    pub fn size(&self) -> u64 {
        match self {
            Self::Loose(file) => file.size,
            Self::Archived(archive, place) => archive.size(*place),
            Self::Memory(bytes) => bytes.len() as u64,
        }
    }
}

/// Equal sources hold the same bytes.
impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Loose(this), Self::Loose(that)) => this == that,
            (Self::Archived(this, here), Self::Archived(that, there)) => this.file == that.file && here == there,
            // Each search path has its own list of the built-in files, but their bytes lie in one place.
            (Self::Memory(this), Self::Memory(that)) => std::ptr::eq::<[u8]>(&this[..], &that[..]),
            _ => false,
        }
    }
}
