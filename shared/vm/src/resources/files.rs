//! The files and searches that a program has open.

use temblor_files::{FileError, Files};

use super::handles::Handles;
use crate::trap::Fault;
use crate::value::Value;

/// All open files together may hold this much.
pub const MAX_OPEN_BYTES: usize = 1 << 26;
pub const MAX_OPEN_FILES: usize = 256;
pub const MAX_OPEN_SEARCHES: usize = 64;
/// What one VM may store in its life. Each file counts for `FILE_BYTES` more than its size.
pub const MAX_STORED_BYTES: usize = 1 << 28;
pub const FILE_BYTES: usize = 1 << 14;
pub const FAILED: Value = Value::word((-1.0_f32).to_bits());

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Read,
    Append,
    Write,
    /// `fgets` gives the whole file at once.
    ReadWhole,
}

pub struct File {
    pub mode: Mode,
    /// When appending, only what is new.
    pub content: Vec<u8>,
    pub position: usize,
    /// Where it is still to be stored.
    pub destination: Option<(Files, String)>,
}

impl File {
    pub fn store(&mut self) -> Result<(), FileError> {
        let Some((files, name)) = self.destination.take() else { return Ok(()) };
        let mut writer = if self.mode == Mode::Append { files.append(&name) } else { files.create(&name) }?;
        writer.write(&self.content)?;
        writer.finish()?;
        Ok(())
    }

    pub fn rest(&self) -> &[u8] {
        self.content.get(self.position..).unwrap_or_default()
    }
}

impl Drop for File {
    fn drop(&mut self) {
        // The mod never closed it and the VM is ending, so there is nobody to tell of a failure.
        let _ = self.store();
    }
}

#[derive(Default)]
pub struct OpenFiles {
    pub files: Handles<File>,
    pub searches: Handles<Vec<String>>,
    pub open_bytes: usize,
    pub stored_bytes: usize,
}

impl OpenFiles {
    pub fn insert(&mut self, mode: Mode, content: Vec<u8>, destination: Option<(Files, String)>) -> Value {
        let cost = if destination.is_some() { FILE_BYTES } else { 0 };
        let has_room =
            self.open_bytes + content.len() <= MAX_OPEN_BYTES && self.stored_bytes + cost <= MAX_STORED_BYTES;
        if !has_room || self.files.count() >= MAX_OPEN_FILES {
            return FAILED;
        }
        self.open_bytes += content.len();
        self.stored_bytes += cost;
        self.files.insert(File { mode, content, position: 0, destination })
    }

    /// A file that is open for writing, made at least so long.
    pub fn grown(&mut self, handle: i32, length: impl Fn(&File) -> usize) -> Result<Option<&mut File>, Fault> {
        let Some(file) = self.files.get_mut(handle).filter(|file| file.destination.is_some()) else { return Ok(None) };
        let added = length(file).saturating_sub(file.content.len());
        if added > MAX_OPEN_BYTES - self.open_bytes || added > MAX_STORED_BYTES.saturating_sub(self.stored_bytes) {
            return Err(Fault::OutOfMemory("files"));
        }
        self.open_bytes += added;
        self.stored_bytes += added;
        file.content.resize(file.content.len() + added, 0);
        Ok(Some(file))
    }
}
