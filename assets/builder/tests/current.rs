use std::io::Read;

use flate2::read::GzDecoder;
use temblor_builder::{Game, sources};
use temblor_formats::{pak, summarize};

const REMEDY: &str = "is out of date: run `cargo run -p temblor-builder --example build`";

/// One test, because building the game is the slow part.
#[test]
fn the_committed_game_is_what_its_sources_make_and_every_file_loads() {
    let game = Game::build().unwrap();
    // These two are bare tables, under a picture's extension.
    let is_table = |name: &str| ["gfx/palette.lmp", "gfx/colormap.lmp"].contains(&name);
    for (name, bytes) in game.files.iter().filter(|(name, _)| !is_table(name)) {
        if let Some(Err(error)) = summarize(name, bytes) {
            panic!("{name}: {error}");
        }
    }
    for (name, text) in &game.map_sources {
        assert!(std::fs::read_to_string(sources().join(name)).unwrap() == *text, "{name} {REMEDY}");
    }
    let mut committed = Vec::new();
    GzDecoder::new(&std::fs::read(sources().join("game.pak.gz")).unwrap()[..]).read_to_end(&mut committed).unwrap();
    for entry in pak::parse(&committed).unwrap() {
        let bytes = &committed[entry.bytes.start as usize..entry.bytes.end as usize];
        assert!(
            game.files.get(&entry.name).is_some_and(|made| made == bytes),
            "{} in game.pak.gz {REMEDY}",
            entry.name
        );
    }
    assert!(game.pak().unwrap() == committed, "game.pak.gz {REMEDY}");
}
