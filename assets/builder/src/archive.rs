//! Writes `.wad` and `.pak` archives.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use crc::{CRC_16_IBM_3740, Crc};
use temblor_formats::pak;

/// The contents of each file, by its name in the game.
pub type GameFiles = BTreeMap<String, Vec<u8>>;

pub const PICTURE: u8 = b'B';
pub const TEXTURE: u8 = b'D';

/// With no `gfx/pop.lmp`, which is id's, engines of the QuakeSpasm family read no loose files, and start only
/// with a pak whose directory has this many entries and this checksum. Empty entries make up both.
const EXPECTED_ENTRIES: usize = 339;
const EXPECTED_CHECKSUM: u16 = 32_981;
const ENTRY_SIZE: usize = 64;
/// Where two bytes of an entry lie past the end of a short name.
const SPARE_BYTES: usize = 32;

pub fn words(numbers: impl IntoIterator<Item = usize>) -> Vec<u8> {
    numbers.into_iter().flat_map(|number| (number as u32).to_le_bytes()).collect()
}

pub fn floats(numbers: impl IntoIterator<Item = f32>) -> Vec<u8> {
    numbers.into_iter().flat_map(f32::to_le_bytes).collect()
}

pub fn padded_name(name: &str) -> Vec<u8> {
    name.bytes().take(15).chain(std::iter::repeat(0)).take(16).collect()
}

/// From each lump's name, kind and bytes.
pub fn wad(lumps: impl IntoIterator<Item = (String, u8, Vec<u8>)>) -> Vec<u8> {
    const HEADER_SIZE: usize = 12;
    let (mut body, mut directory) = (Vec::new(), Vec::new());
    for (name, kind, bytes) in lumps {
        let place = words([HEADER_SIZE + body.len(), bytes.len(), bytes.len(), kind.into()]);
        directory.push([place, padded_name(&name)].concat());
        body.extend(bytes);
    }
    [b"WAD2".into(), words([directory.len(), HEADER_SIZE + body.len()]), body, directory.concat()].concat()
}

pub fn pak(files: &GameFiles) -> Result<Vec<u8>> {
    ensure!(files.len() < EXPECTED_ENTRIES, "the game has {} files, which is too many", files.len());
    let fillers: Vec<_> = (files.len()..EXPECTED_ENTRIES).map(|number| format!("unused/{number}")).collect();
    let real = files.iter().map(|(name, bytes)| (name.as_str(), &bytes[..]));
    let mut bytes = pak::write(&real.chain(fillers.iter().map(|name| (name.as_str(), &[][..]))).collect::<Vec<_>>())?;
    let (directory, spare) = (bytes.len() - EXPECTED_ENTRIES * ENTRY_SIZE, bytes.len() - ENTRY_SIZE + SPARE_BYTES);
    let checksum = Crc::<u16>::new(&CRC_16_IBM_3740);
    let mut before = checksum.digest();
    before.update(&bytes[directory..spare]);
    let fits = |pair: &[u8; 2]| {
        let mut digest = before.clone();
        digest.update(pair);
        digest.update(&bytes[spare + 2..]);
        digest.finalize() == EXPECTED_CHECKSUM
    };
    let pair = (0..=u16::MAX).map(u16::to_le_bytes).find(fits).context("no two bytes give the pak's checksum")?;
    bytes[spare..spare + 2].copy_from_slice(&pair);
    Ok(bytes)
}
