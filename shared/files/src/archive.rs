//! Paks and zip files. The directory is read once; a file's bytes only when they are asked for.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use temblor_formats::pak;
use zip::ZipArchive;

use crate::disk::{DiskFile, read_sized};
use crate::error::{Cause, FileError};
use crate::name;

/// Any entry may unpack to this size; a larger one must not have shrunk by more than `MAX_RATIO`.
const ALWAYS_UNPACKED: u64 = 128 << 20;
const MAX_RATIO: u64 = 20;

enum Store {
    Pak { file: File, entries: Vec<pak::Entry> },
    Zip(Box<ZipArchive<BufReader<File>>>),
}

pub(crate) struct Archive {
    pub file: DiskFile,
    /// Each name's place in the directory.
    pub index: BTreeMap<String, usize>,
    /// The places of a pak's names that no folder could hold, such as `../progs/gib.mdl`. Quake compares a pak's names
    /// as text, so a mod that spells one the same way finds it.
    pub odd_names: BTreeMap<String, usize>,
    store: Mutex<Store>,
}

impl Archive {
    /// The content decides the format: paks and zips are sometimes given each other's extension.
    /// This follows id's `COM_LoadPackFile`.
    #[doc(alias = "COM_LoadPackFile")]
    pub fn open(path: &Path) -> Result<Self, FileError> {
        Self::read_directory(path).map_err(|cause| FileError::new(path.display(), cause))
    }

    fn read_directory(path: &Path) -> Result<Self, Cause> {
        let disk_file = DiskFile::at(path.to_owned());
        let mut file = File::open(path)?;
        let header = read_range(&mut file, 0..disk_file.size.min(pak::HEADER_SIZE as u64))?;
        let mut index = BTreeMap::new();
        let mut odd_names = BTreeMap::new();
        let mut add = |place: usize, name: &str| name::key(name).map(|key| *index.entry(key).or_insert(place));
        let named_pak = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("pak"));
        let store = if header.starts_with(b"PACK") || (named_pak && !header.starts_with(b"PK")) {
            let directory = read_range(&mut file, pak::directory_range(&header, disk_file.size)?)?;
            let entries = pak::parse_directory(&directory)?;
            for (place, entry) in entries.iter().enumerate() {
                if add(place, &entry.name).is_none() {
                    odd_names.entry(name::fold(&entry.name)).or_insert(place);
                }
            }
            Store::Pak { file, entries }
        } else {
            let zip = ZipArchive::new(BufReader::new(file)).map_err(Cause::other)?;
            for (place, name) in zip.file_names().enumerate() {
                add(place, &name.unwrap_or_default());
            }
            Store::Zip(Box::new(zip))
        };
        Ok(Self { file: disk_file, index, odd_names, store: Mutex::new(store) })
    }

    pub fn read(&self, place: usize) -> Result<Vec<u8>, Cause> {
        match &mut *self.store.lock().unwrap_or_else(PoisonError::into_inner) {
            Store::Pak { file, entries } => {
                let range = entries[place].bytes.clone();
                if range.end > self.file.size {
                    return Err(Cause::other("it lies past the end of the archive"));
                }
                read_range(file, range)
            }
            Store::Zip(zip) => {
                let entry = zip.by_index(place).map_err(Cause::other)?;
                let packed_size = entry.compressed_size().min(self.file.size);
                let size = entry.size();
                let limit = ALWAYS_UNPACKED.max(packed_size.saturating_mul(MAX_RATIO));
                if size > limit {
                    return Err(Cause::TooLarge(limit));
                }
                read_sized(entry, size)
            }
        }
    }

    pub fn size(&self, place: usize) -> u64 {
        match &mut *self.store.lock().unwrap_or_else(PoisonError::into_inner) {
            Store::Pak { entries, .. } => entries[place].bytes.end - entries[place].bytes.start,
            Store::Zip(zip) => zip.by_index_raw(place).map_or(0, |entry| entry.size()),
        }
    }
}

fn read_range(file: &mut File, range: Range<u64>) -> Result<Vec<u8>, Cause> {
    let size = range.end - range.start;
    file.seek(SeekFrom::Start(range.start))?;
    read_sized(file.take(size), size)
}
