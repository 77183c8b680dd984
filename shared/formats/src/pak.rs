//! `.pak` archives: a header, files stored as they are, and a directory. Only the directory need be in memory.

use std::ops::Range;

use crate::error::{FormatError, Result, check_limit, damaged};
use crate::reader::Reader;

pub const HEADER_SIZE: usize = 12;
/// The most files in one archive.
pub const MAX_ENTRIES: usize = 1 << 20;
pub(crate) const MAGIC: &[u8; 4] = b"PACK";
const ENTRY_SIZE: usize = 64;
const NAME_SIZE: usize = 56;

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub name: String,
    /// Where its bytes lie; this may be past the end of an archive that was cut short.
    pub bytes: Range<u64>,
}

/// Where the directory lies, given the first bytes of an archive and its size.
pub fn directory_range(header: &[u8], file_size: u64) -> Result<Range<u64>> {
    let mut from = Reader::new(header, "header");
    from.magic(MAGIC, "a pak archive")?;
    let range = read_range(&mut from)?;
    if range.end > file_size {
        return Err(FormatError::Truncated("directory"));
    }
    check_limit("files", (range.end - range.start) as usize / ENTRY_SIZE, MAX_ENTRIES)?;
    Ok(range)
}

/// It follows `COM_LoadPackFile`.
#[doc(alias = "COM_LoadPackFile")]
pub fn parse_directory(bytes: &[u8]) -> Result<Vec<Entry>> {
    Reader::new(bytes, "directory").records(bytes.len() / ENTRY_SIZE, ENTRY_SIZE, |from| {
        Ok(Entry { name: from.name(NAME_SIZE)?, bytes: read_range(from)? })
    })
}

/// The directory of an archive that is wholly in memory.
pub fn parse(bytes: &[u8]) -> Result<Vec<Entry>> {
    let range = directory_range(bytes, bytes.len() as u64)?;
    parse_directory(&bytes[range.start as usize..range.end as usize])
}

fn read_range(from: &mut Reader<'_>) -> Result<Range<u64>> {
    let start = u64::from(from.u32()?);
    let size = u64::from(from.u32()?);
    Ok(start..start + size)
}

/// An archive of the given names and contents.
pub fn write(files: &[(&str, &[u8])]) -> Result<Vec<u8>> {
    let size: usize = files.iter().map(|(_, bytes)| ENTRY_SIZE + bytes.len()).sum();
    check_limit("bytes", HEADER_SIZE + size, i32::MAX as usize)?;
    let range = |start: usize, size: usize| [start, size].into_iter().flat_map(|number| (number as u32).to_le_bytes());
    let mut archive = vec![0; HEADER_SIZE];
    let mut directory = Vec::new();
    for (name, bytes) in files {
        if name.len() >= NAME_SIZE {
            return damaged(format_args!("the name {name} is too long for a pak"));
        }
        directory.extend(name.bytes().chain(std::iter::repeat(0)).take(NAME_SIZE));
        directory.extend(range(archive.len(), bytes.len()));
        archive.extend_from_slice(bytes);
    }
    archive.splice(..HEADER_SIZE, MAGIC.iter().copied().chain(range(archive.len(), directory.len())));
    archive.append(&mut directory);
    Ok(archive)
}
