//! One module for each of the program's commands.

pub mod bench;
pub mod check;
pub mod info;
pub mod manual;
pub mod new;
pub mod play;
pub mod qcc;
pub mod run;
pub mod serve;
pub mod shot;
pub mod test;

use std::path::Path;

use anyhow::{Context, Result, ensure};
use temblor_files::MAX_FILE_SIZE;

/// A file that the user named.
fn read_file(path: &Path) -> Result<Vec<u8>> {
    let read = || {
        let metadata = path.metadata()?;
        ensure!(metadata.is_file(), "it is not a file");
        ensure!(metadata.len() <= MAX_FILE_SIZE, "it is larger than {} MiB", MAX_FILE_SIZE >> 20);
        Ok(std::fs::read(path)?)
    };
    read().with_context(|| path.display().to_string())
}
