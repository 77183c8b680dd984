//! `WAD2` archives. The game reads one, `gfx.wad`, for the font and the status bar's pictures.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::error::{FormatError, Result, Warnings};
use crate::lmp::Picture;
use crate::reader::Reader;

const ENTRY_SIZE: usize = 32;
const NAME_SIZE: usize = 16;
const FONT: &str = "conchars";

#[derive(Clone, Debug, Default)]
pub struct Wad {
    bytes: Vec<u8>,
    lumps: BTreeMap<String, Range<usize>>,
    pub warnings: Warnings,
}

impl Wad {
    /// It follows `W_LoadWadFile`.
    #[doc(alias = "W_LoadWadFile")]
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let mut header = Reader::new(bytes, "header");
        header.magic(b"WAD2", "a WAD2 archive")?;
        let mut count = header.size()?;
        let directory = header.size()?;
        let mut wad = Self { bytes: bytes.to_vec(), ..Self::default() };
        let mut directory = Reader::at(bytes, directory, "directory");
        let whole_entries = directory.rest.len() / ENTRY_SIZE;
        if (1..count).contains(&whole_entries) {
            wad.warnings.add(FormatError::Truncated("directory"));
            count = whole_entries;
        }
        directory.records(count, ENTRY_SIZE, |entry| {
            let start = entry.size()?;
            let stored_size = entry.size()?;
            let _size = entry.u32()?;
            let _kind = entry.u32()?;
            let name = entry.name(NAME_SIZE)?.to_ascii_lowercase();
            if start > bytes.len() {
                wad.warnings.add(format_args!("lump {name} lies outside the file"));
            } else {
                wad.lumps.entry(name).or_insert(start..start.saturating_add(stored_size).min(bytes.len()));
            }
            Ok(())
        })?;
        Ok(wad)
    }

    /// The names of the lumps, in lower case and in order.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.lumps.keys().map(String::as_str)
    }

    pub fn lump(&self, name: &str) -> Option<&[u8]> {
        Some(&self.bytes[self.lumps.get(&name.to_ascii_lowercase())?.clone()])
    }

    /// Every picture's holes are index 255, those of the font, `conchars`, too.
    pub fn picture(&self, name: &str) -> Result<Option<Picture>> {
        let parse = if name.eq_ignore_ascii_case(FONT) { Picture::parse_font } else { Picture::parse };
        // Some tools record too small a size, which no engine heeds.
        self.lumps.get(&name.to_ascii_lowercase()).map(|lump| parse(&self.bytes[lump.start..])).transpose()
    }
}
