//! The files in `assets/` that the game is made from.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// Returns the `assets` folder.
pub fn sources() -> PathBuf {
    let builder = Path::new(env!("CARGO_MANIFEST_DIR"));
    builder.parent().unwrap_or(builder).into()
}

pub fn read_source(name: &str) -> Result<String> {
    std::fs::read_to_string(sources().join(name)).with_context(|| name.to_owned())
}
