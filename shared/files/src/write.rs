//! Writing, which for game files happens only in the current game's user folder.
//!
//! A file is written beside its place and renamed into it, so a crash or a full disk leaves the old one whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::disk::MAX_FILE_SIZE;
use crate::error::{Cause, FileError, Result};
use crate::search::Files;
use crate::{folder, name};

/// A file being written. A new one takes its place at `finish`, and is discarded if dropped before or after a fault.
#[derive(Debug)]
pub struct Writer {
    file: BufWriter<File>,
    path: PathBuf,
    /// This is `None` when appending in place.
    temporary: Option<TempPath>,
    size: u64,
    fault: Option<FileError>,
}

impl Writer {
    /// Starts a file that will replace the one at a path that the user gave, not a mod.
    pub fn replacing(path: &Path) -> Result<Self> {
        Self::beside(path, ".temblor-", ".tmp")
    }

    /// Until it is finished, the file has a new name with this start and end.
    fn beside(path: &Path, prefix: &str, suffix: &str) -> Result<Self> {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Opened here, and not by `tempfile`, to get the permissions of any other new file.
        let open = |path: &Path| File::options().write(true).create_new(true).open(path);
        let begin = || -> io::Result<_> {
            let permissions = permissions_to_keep(path)?;
            let made = tempfile::Builder::new().prefix(prefix).suffix(suffix).make_in(folder, open)?;
            // Some file systems have none to set.
            let _ = permissions.map(|permissions| made.as_file().set_permissions(permissions));
            Ok(made.into_parts())
        };
        let (file, temporary) = begin().map_err(|error| FileError::new(path.display(), error))?;
        Ok(Self { file: BufWriter::new(file), path: path.to_owned(), temporary: Some(temporary), size: 0, fault: None })
    }

    /// This follows id's `COM_WriteFile`.
    #[doc(alias = "COM_WriteFile")]
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if self.fault.is_none() {
            self.size += bytes.len() as u64;
            let written = if self.size > MAX_FILE_SIZE {
                Err(Cause::TooLarge(MAX_FILE_SIZE))
            } else {
                self.file.write_all(bytes).map_err(Cause::from)
            };
            self.fault = written.err().map(|cause| FileError::new(self.path.display(), cause));
        }
        self.fault.clone().map_or(Ok(()), Err)
    }

    /// Hands all that is written to the system. From now on the unfinished file outlasts a fault or a crash.
    pub fn checkpoint(&mut self) -> Result<()> {
        if let Some(temporary) = &mut self.temporary {
            temporary.disable_cleanup(true);
        }
        self.file.flush().map_err(|error| FileError::new(self.path.display(), error))
    }

    /// Returns where the bytes are until [`Self::finish`].
    pub fn unfinished_path(&self) -> &Path {
        self.temporary.as_deref().unwrap_or(&self.path)
    }

    /// Puts the file in its place, and returns its path.
    pub fn finish(mut self) -> Result<PathBuf> {
        self.write(&[])?;
        let Self { file, path, temporary, .. } = self;
        let complete = || -> io::Result<()> {
            file.into_inner()?.sync_all()?;
            temporary.map_or(Ok(()), |temporary| Ok(temporary.persist(&path)?))
        };
        complete().map_err(|error| FileError::new(path.display(), error))?;
        Ok(path)
    }

    pub fn write_and_finish(mut self, bytes: &[u8]) -> Result<PathBuf> {
        self.write(bytes)?;
        self.finish()
    }
}

/// Returns the permissions of the file that is there, if any. A rename would replace even a read-only one, so it is
/// opened for writing first.
fn permissions_to_keep(path: &Path) -> io::Result<Option<fs::Permissions>> {
    let Some(old) = path.symlink_metadata().ok().filter(fs::Metadata::is_file) else { return Ok(None) };
    File::options().write(true).open(path).map(|_| Some(old.permissions()))
}

/// Replaces the file at a path that the user gave, such as a command's output. A link is written through, and a
/// device or pipe, such as `/dev/stdout`, is written to.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    if path.exists() && !path.is_file() {
        return fs::write(path, bytes).map_err(|error| FileError::new(path.display(), error));
    }
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    Writer::replacing(&target)?.write_and_finish(bytes)?;
    Ok(())
}

/// Makes the folders on the way, and then does as `write_atomically` does.
pub fn write_with_folders(path: &Path, bytes: &[u8]) -> Result<()> {
    make_folders(path)?;
    write_atomically(path, bytes)
}

fn make_folders(file: &Path) -> Result<()> {
    file.parent().map_or(Ok(()), fs::create_dir_all).map_err(|error| FileError::new(file.display(), error))
}

impl Files {
    /// Returns where `name` lies in the user folder, spelt as the parts that exist already are. No part may be a link.
    fn user_path(&self, name: &str) -> Result<PathBuf> {
        let normal = name::normalize(name)?;
        if normal.is_empty() || name.starts_with(['/', '\\']) || name.split(['/', '\\']).any(|part| part == "..") {
            return Err(FileError::new(name, Cause::BadName));
        }
        let mut path = self.user_folder().ok_or_else(|| FileError::new(name, Cause::NoUserFolder))?;
        for part in normal.split('/') {
            path = folder::find(&path, part, |path| path.symlink_metadata().is_ok()).unwrap_or_else(|| path.join(part));
            if path.is_symlink() {
                return Err(FileError::new(
                    path.display(),
                    Cause::other("it is a link, and writes do not follow links"),
                ));
            }
        }
        Ok(path)
    }

    fn prepare(&self, name: &str) -> Result<PathBuf> {
        let path = self.user_path(name)?;
        if path.exists() && !path.is_file() {
            return Err(FileError::new(path.display(), Cause::other("it exists, and is not a plain file")));
        }
        make_folders(&path)?;
        Ok(path)
    }

    /// Replaces a file in the user folder, and gives its path.
    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<PathBuf> {
        self.create(name)?.write_and_finish(bytes)
    }

    /// Starts a file in the user folder, to be written piece by piece.
    pub fn create(&self, name: &str) -> Result<Writer> {
        Writer::replacing(&self.prepare(name)?)
    }

    /// Starts a file that is of use even if it is never finished. Meanwhile `walk.dem` is called
    /// something like `walk-unfinished-a1B2c3.dem`.
    pub fn create_in_view(&self, name: &str) -> Result<Writer> {
        let path = self.prepare(name)?;
        let [stem, extension] =
            [path.file_stem(), path.extension()].map(|part| part.unwrap_or_default().to_string_lossy());
        Writer::beside(&path, &format!("{stem}-unfinished-"), &format!(".{extension}"))
    }

    /// Adds to the end of a file in the user folder, in place, or starts it.
    pub fn append(&self, name: &str) -> Result<Writer> {
        let path = self.prepare(name)?;
        let failed = |error| FileError::new(path.display(), error);
        let file = File::options().append(true).create(true).open(&path).map_err(failed)?;
        let size = file.metadata().map_err(failed)?.len();
        Ok(Writer { file: BufWriter::new(file), path, temporary: None, size, fault: None })
    }

    /// Whether the current game's user folder has this file.
    pub fn user_has(&self, name: &str) -> bool {
        self.user_path(name).is_ok_and(|path| path.is_file())
    }

    /// Deletes a file from the user folder.
    pub fn remove(&self, name: &str) -> Result<()> {
        let path = self.user_path(name)?;
        fs::remove_file(&path).map_err(|error| FileError::new(path.display(), error))
    }
}
