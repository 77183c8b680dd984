//! Reading files from the disk, with a bound on their size.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use temblor_formats::FormatError;

use crate::error::{Cause, FileError};

/// The most bytes that are read from, or written to, one file.
pub const MAX_FILE_SIZE: u64 = 1 << 30;

/// A file on disk as it was when found. Two are equal only if it has not changed in between.
#[derive(Clone, PartialEq)]
pub(crate) struct DiskFile {
    pub path: PathBuf,
    pub size: u64,
    modified: Option<SystemTime>,
}

impl DiskFile {
    pub fn at(path: PathBuf) -> Self {
        let facts = path.metadata().ok();
        let size = facts.as_ref().map_or(0, |facts| facts.len());
        Self { path, size, modified: facts.and_then(|facts| facts.modified().ok()) }
    }
}

/// Reads the file at a path that the user gave, not a mod.
pub fn read_file(path: &Path) -> Result<Vec<u8>, FileError> {
    read_plain(path).map_err(|cause| FileError::new(path.display(), cause))
}

/// Opening a pipe would wait for its writer, so the kind is asked first.
pub(crate) fn read_plain(path: &Path) -> Result<Vec<u8>, Cause> {
    if !path.metadata()?.is_file() {
        return Err(Cause::other("it is not a file"));
    }
    let file = File::open(path)?;
    read_sized(&file, file.metadata()?.len())
}

/// Reads all of `from`, which must be `size` bytes. Reading on to the end is what makes a zip verify its checksum.
pub(crate) fn read_sized(from: impl Read, size: u64) -> Result<Vec<u8>, Cause> {
    if size > MAX_FILE_SIZE {
        return Err(Cause::TooLarge(MAX_FILE_SIZE));
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size as usize).map_err(Cause::other)?;
    match from.take(size + 1).read_to_end(&mut bytes)? as u64 {
        found if found < size => Err(FormatError::Truncated("data").into()),
        found if found > size => Err(Cause::other("it is longer than its stated size")),
        _ => Ok(bytes),
    }
}
