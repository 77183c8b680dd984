//! Paks and zip files, opened from a mod's folder as a game opens them.

use std::fs;
use std::io::{Cursor, Write};

use temblor_files::{Files, Setup};
use temblor_formats::{pak, summarize};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::GAME;

const CONTENTS: [&str; 4] = ["quake.rc", "gfx/box_bl.lmp", "hud/dot.lmp", "sound/misc/menu3.wav"];

pub fn paks() -> Vec<Vec<u8>> {
    let contents = CONTENTS.map(|name| GAME.require(name).unwrap());
    let files: Vec<_> = CONTENTS.into_iter().zip(contents.iter().map(Vec::as_slice)).collect();
    vec![pak::write(&files).unwrap(), pak::write(&[("A\\b.CFG", b"one"), ("../c", b"two")]).unwrap()]
}

pub fn zips() -> Vec<Vec<u8>> {
    let zip = |method, is_64_bit| {
        let options = SimpleFileOptions::default().compression_method(method).large_file(is_64_bit);
        let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
        writer.add_directory("gfx", options).unwrap();
        writer.add_symlink("link", "quake.rc", options).unwrap();
        for name in &CONTENTS[..3] {
            writer.start_file(name, options).unwrap();
            writer.write_all(&GAME.require(name).unwrap()).unwrap();
        }
        writer.finish().unwrap().into_inner()
    };
    let stored = CompressionMethod::Stored;
    let deflated = CompressionMethod::Deflated;
    vec![zip(stored, false), zip(deflated, false), zip(deflated, true)]
}

pub fn open_pak(bytes: &[u8]) -> bool {
    summarize("pak0.pak", bytes);
    open("pak0.pak", bytes)
}

pub fn open_zip(bytes: &[u8]) -> bool {
    open("mod.pk3", bytes)
}

/// Reads every file, and says whether there was one to read.
fn open(name: &str, bytes: &[u8]) -> bool {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    let setup = Setup { mods: vec![folder.path().into()], ..Setup::default() };
    let Ok(files) = Files::open(setup) else { return false };
    files.describe_path();
    let mut has_read = false;
    for inner in ["*", "*/*", "*/*/*"].into_iter().flat_map(|pattern| files.glob(pattern)) {
        assert!(!inner.starts_with('/') && inner.split('/').all(|part| part != ".."), "{inner} is listed");
        if let Ok(Some(content)) = files.read(&inner) {
            assert_eq!(files.locate(&inner).map(|location| location.size), Some(content.len() as u64));
            has_read |= inner != name;
        }
    }
    has_read
}
