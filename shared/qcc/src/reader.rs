//! Where source text comes from: the disk, or memory. Both ignore letter case, as the authors' Windows did.

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use temblor_files::find_path;

use crate::limits;

/// Gives the compiler its files. Paths use `/` and have no `.` or inner `..` parts.
pub trait Reader: Sync {
    /// Returns the path as it is really spelled, and the file's bytes.
    fn read(&self, path: &Path) -> io::Result<(PathBuf, Vec<u8>)>;
}

/// Reads from the file system.
pub struct Disk;

impl Reader for Disk {
    fn read(&self, path: &Path) -> io::Result<(PathBuf, Vec<u8>)> {
        let path = find_path(Path::new(""), path, Path::exists).ok_or(io::ErrorKind::NotFound)?;
        let metadata = path.metadata()?;
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        let max_bytes = limits::MAX_SOURCE_BYTES as u64 + 1;
        let mut bytes = Vec::with_capacity(metadata.len().min(max_bytes) as usize);
        std::fs::File::open(&path)?.take(max_bytes).read_to_end(&mut bytes)?;
        Ok((path, bytes))
    }
}

/// Files held in memory.
#[derive(Clone, Debug, Default)]
pub struct Memory(Vec<(PathBuf, Vec<u8>)>);

impl Memory {
    #[must_use]
    pub fn with(mut self, path: impl AsRef<Path>, text: impl Into<Vec<u8>>) -> Self {
        self.0.push((resolve(Path::new(""), &path.as_ref().to_string_lossy()), text.into()));
        self
    }
}

impl Reader for Memory {
    fn read(&self, path: &Path) -> io::Result<(PathBuf, Vec<u8>)> {
        let file = self.0.iter().find(|file| file.0.as_os_str().eq_ignore_ascii_case(path));
        Ok(file.ok_or(io::ErrorKind::NotFound)?.clone())
    }
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// Returns the path that `written`, with either kind of slash, means when it is seen from `folder`.
pub fn resolve(folder: &Path, written: &str) -> PathBuf {
    tidy(&folder.join(written.replace('\\', "/")))
}

/// Returns the path with no `.` or inner `..` parts.
pub fn tidy(whole: &Path) -> PathBuf {
    let mut path = PathBuf::new();
    for part in whole.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if path.file_name().is_some() => _ = path.pop(),
            _ => path.push(part),
        }
    }
    path
}
