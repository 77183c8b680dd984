use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Parser;
use temblor_builder::{Game, sources};

/// Makes assets/game.pak and assets/maps from the sources in assets/.
#[derive(Parser)]
struct Options {
    /// Leave assets/ alone, and write a base directory here: id1/pak0.pak, and the maps and textures for an editor.
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let written = path.parent().map_or(Ok(()), std::fs::create_dir_all).and_then(|()| std::fs::write(path, bytes));
    written.with_context(|| path.display().to_string())?;
    println!("{}: {} bytes", path.display(), bytes.len());
    Ok(())
}

fn main() -> Result<()> {
    let options = Options::parse();
    let game = Game::build()?;
    let (folder, pak) = options.out.as_ref().map_or((sources(), "game.pak"), |out| (out.clone(), "id1/pak0.pak"));
    write(&folder.join(pak), &game.pak()?)?;
    for (name, text) in &game.map_sources {
        write(&folder.join(name), text.as_bytes())?;
    }
    options.out.map_or(Ok(()), |out| write(&out.join("maps/temblor.wad"), &game.texture_wad))
}
