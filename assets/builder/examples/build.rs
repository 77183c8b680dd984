use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Parser;
use flate2::Compression;
use flate2::write::GzEncoder;
use temblor_builder::{Game, sources};

/// Makes assets/game.pak.gz and assets/maps from the sources in assets/.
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
    let folder = options.out.clone().unwrap_or_else(sources);
    game.map_sources.iter().try_for_each(|(name, text)| write(&folder.join(name), text.as_bytes()))?;
    if options.out.is_some() {
        write(&folder.join("maps/temblor.wad"), &game.texture_wad)?;
        return write(&folder.join("id1/pak0.pak"), &game.pak()?);
    }
    let mut packer = GzEncoder::new(Vec::new(), Compression::best());
    packer.write_all(&game.pak()?)?;
    write(&folder.join("game.pak.gz"), &packer.finish()?)
}
