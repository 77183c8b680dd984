//! The search path, the cache and the user folder, on folders that the tests build.

mod assets;
mod confinement;
mod launching;
mod meshes;
mod searching;

use std::fs;
use std::io::{Cursor, Write};
use std::path::PathBuf;

use temblor_files::{FileError, Files, Setup};
use temblor_formats::pak;

/// A temporary folder that holds `base`, with its `id1`, and in time `user`.
struct Disk(tempfile::TempDir);

impl Disk {
    fn new() -> Self {
        let disk = Self(tempfile::Builder::new().prefix("tëmblor test ").tempdir().unwrap());
        fs::create_dir_all(disk.path("base/id1")).unwrap();
        disk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn put(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
        self
    }

    fn put_pak(&self, name: &str, files: &[(&str, &str)]) -> &Self {
        let files: Vec<_> = files.iter().map(|(name, text)| (*name, text.as_bytes())).collect();
        self.put(name, pak::write(&files).unwrap())
    }

    fn setup(&self, mods: &[&str]) -> Setup {
        let mods = mods.iter().map(PathBuf::from).collect();
        Setup { base: Some(self.path("base")), mods, user: Some(self.path("user")), ..Setup::default() }
    }

    fn open(&self, mods: &[&str]) -> Files {
        Files::open(self.setup(mods)).unwrap()
    }

    /// A message with this folder's own path left out.
    fn shorten(&self, message: impl ToString) -> String {
        message.to_string().replace(self.path("").to_str().unwrap(), "").replace('\\', "/")
    }

    fn refusal<T: std::fmt::Debug>(&self, outcome: Result<T, FileError>) -> String {
        self.shorten(outcome.unwrap_err())
    }
}

fn zip(files: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn text(files: &Files, name: &str) -> String {
    String::from_utf8(files.require(name).unwrap()).unwrap()
}
