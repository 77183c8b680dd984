//! Writes `.wad` and `.pak` archives.

use std::collections::BTreeMap;

use anyhow::Result;
use temblor_formats::pak;

/// The contents of each file, by its name in the game.
pub type GameFiles = BTreeMap<String, Vec<u8>>;

pub const PICTURE: u8 = b'B';
pub const TEXTURE: u8 = b'D';

pub fn words(numbers: impl IntoIterator<Item = usize>) -> Vec<u8> {
    numbers.into_iter().flat_map(|number| (number as u32).to_le_bytes()).collect()
}

pub fn floats(numbers: impl IntoIterator<Item = f32>) -> Vec<u8> {
    numbers.into_iter().flat_map(f32::to_le_bytes).collect()
}

pub fn padded_name(name: &str) -> Vec<u8> {
    name.bytes().take(15).chain(std::iter::repeat(0)).take(16).collect()
}

/// Writes a WAD2 file from each lump's name, kind and bytes.
pub fn wad(lumps: impl IntoIterator<Item = (String, u8, Vec<u8>)>) -> Vec<u8> {
    const HEADER_SIZE: usize = 12;
    let mut body = Vec::new();
    let mut directory = Vec::new();
    for (name, kind, bytes) in lumps {
        let place = words([HEADER_SIZE + body.len(), bytes.len(), bytes.len(), kind.into()]);
        directory.push([place, padded_name(&name)].concat());
        body.extend(bytes);
    }
    [b"WAD2".into(), words([directory.len(), HEADER_SIZE + body.len()]), body, directory.concat()].concat()
}

pub fn pak(files: &GameFiles) -> Result<Vec<u8>> {
    let entries: Vec<_> = files.iter().map(|(name, bytes)| (name.as_str(), bytes.as_slice())).collect();
    Ok(pak::write(&entries)?)
}
