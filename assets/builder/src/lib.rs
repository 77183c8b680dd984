//! Makes the built-in game from the sources in `assets/`. This crate is internal to Temblor.
//!
//! Start at [`Game::build`]. The `build` example writes the result.
//!
//! Invariant: the result is the same on every platform, and a test checks that the committed one is current.

mod archive;
mod model;
mod noise;
mod outline;
mod paint;
mod plan;
mod sound;
mod sources;

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use temblor_mapper::Texture;
use temblor_qcc::{Disk, MessageFormat, Options};

pub use crate::archive::GameFiles;
use crate::paint::Palette;
use crate::sources::read_source;
pub use crate::sources::sources;

const LEVELS: [&str; 2] = ["start", "deep"];
const MODULES: [(&str, &str); 2] = [("qc/progs.src", "progs.dat"), ("qc/csprogs.src", "csprogs.dat")];
const CONFIGS: [&str; 2] = ["quake.rc", "default.cfg"];

pub struct Game {
    pub files: GameFiles,
    /// Each level's `.map` text, by its path in `assets/`.
    pub map_sources: BTreeMap<String, String>,
    /// The wall textures, for a map editor.
    pub texture_wad: Vec<u8>,
}

impl Game {
    pub fn build() -> Result<Self> {
        let palette = Palette::new();
        let textures = paint::textures(&palette);
        let lumps = textures.iter().map(|texture| (texture.name.clone(), archive::TEXTURE, texture.to_bytes()));
        let mut game = Self { files: GameFiles::new(), map_sources: BTreeMap::new(), texture_wad: archive::wad(lumps) };
        paint::add_pictures(&mut game.files, &palette)?;
        model::add_models(&mut game.files)?;
        sound::add_sounds(&mut game.files)?;
        for name in CONFIGS {
            game.files.insert(name.into(), read_source(&format!("config/{name}"))?.into());
        }
        for (source, name) in MODULES {
            game.files.insert(name.into(), compile_module(source)?);
        }
        LEVELS.into_iter().try_for_each(|name| game.add_level(name, &textures))?;
        Ok(game)
    }

    fn add_level(&mut self, name: &str, textures: &[Texture]) -> Result<()> {
        let text = plan::to_map(name)?;
        let source = format!("maps/{name}.map");
        let map = temblor_mapper::compile(&text, textures).with_context(|| source.clone())?;
        ensure!(map.missing_textures.is_empty(), "{source}: there are no textures named {:?}", map.missing_textures);
        self.files.extend(map.files(name));
        self.map_sources.insert(source, text);
        Ok(())
    }

    pub fn pak(&self) -> Result<Vec<u8>> {
        archive::pak(&self.files)
    }
}

/// The code is there to be learned from, so a warning is an error.
fn compile_module(source: &str) -> Result<Vec<u8>> {
    let build = temblor_qcc::compile(&Disk, &sources().join(source), &Options::default());
    ensure!(build.diagnostics.is_empty(), "{}", build.render(MessageFormat::Short));
    Ok(build.into_output()?.bytes)
}
