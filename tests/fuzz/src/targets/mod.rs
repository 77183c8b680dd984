//! One row for each kind of input.

mod archives;
mod compiler;
mod games;
mod maps;
mod media;
mod models;
mod packets;
mod particles;
mod programs;
mod texts;
mod transport;

use temblor_base::Random;

use crate::damage;

/// Says whether the input was accepted.
type Stage = fn(&[u8]) -> bool;

pub struct Target {
    pub name: &'static str,
    /// Returns valid inputs, made from the project's own data.
    pub seeds: fn() -> Vec<Vec<u8>>,
    pub damage: fn(&mut Vec<u8>, &mut Random),
    /// The quick stage: parses, and checks the parser's promises.
    pub read: Option<Stage>,
    /// The slow stage, for what has been read: a short game with it.
    pub play: Option<Stage>,
}

impl Target {
    const fn new(name: &'static str, seeds: fn() -> Vec<Vec<u8>>, damage: fn(&mut Vec<u8>, &mut Random)) -> Self {
        Self { name, seeds, damage, read: None, play: None }
    }

    const fn read(self, stage: Stage) -> Self {
        Self { read: Some(stage), ..self }
    }

    const fn play(self, stage: Stage) -> Self {
        Self { play: Some(stage), ..self }
    }

    /// Says whether every stage accepted the input.
    pub fn run(&self, bytes: &[u8]) -> bool {
        [self.read, self.play].into_iter().flatten().all(|stage| stage(bytes))
    }
}

pub const TARGETS: &[Target] = &[
    Target::new("pak", archives::paks, damage::anywhere).read(archives::open_pak),
    Target::new("pk3", archives::zips, damage::stream).read(archives::open_zip),
    Target::new("pictures", media::pictures, damage::anywhere).read(media::read_picture).play(media::show_picture),
    Target::new("sky_wind", media::winds, damage::text).play(media::show_wind),
    Target::new("sounds", media::sounds, damage::anywhere).read(media::mix_sound),
    Target::new("bsp", maps::maps, damage::map).read(maps::read_map).play(maps::play_map),
    Target::new("lit_vis", maps::side_files, damage::anywhere).read(maps::read_side_file).play(maps::play_side_file),
    Target::new("entities", maps::entity_texts, damage::text).read(maps::read_entities).play(maps::play_entities),
    Target::new("mdl", models::models, damage::anywhere).read(models::read_model).play(models::show),
    Target::new("md3", models::md3s, damage::anywhere).read(models::read_model).play(models::show),
    Target::new("iqm", models::iqms, damage::anywhere).read(models::read_model).play(models::show),
    Target::new("md5", models::md5s, damage::text).read(models::read_model).play(models::show),
    Target::new("mesh_side_files", models::side_files, damage::text).read(models::read_side_file),
    Target::new("spr", models::sprites, damage::anywhere).read(models::read_sprite).play(models::show),
    Target::new("particles", particles::scripts, damage::text).read(particles::read).play(particles::play),
    Target::new("progs", programs::programs, damage::program).read(programs::read).play(programs::play),
    Target::new("compiler", compiler::sources, damage::tokens).read(compiler::compile_and_run),
    Target::new("demo", games::demos, damage::stream).read(games::read_demo).play(games::play_demo),
    Target::new("save", games::saves, damage::text).play(games::play_save),
    Target::new("console", games::configs, damage::text).play(games::run_config),
    Target::new("to_client", packets::for_client, damage::stream).play(packets::send_to_client),
    Target::new("to_server", packets::for_server, damage::stream).play(packets::send_to_server),
    Target::new("transport", transport::exchanges, damage::stream).read(transport::deliver),
    Target::new("texts", texts::texts, damage::tokens).read(texts::read),
];

/// Ends a record. Unlike a length, it stays right when bytes are inserted.
const SEPARATOR: &[u8] = b"\xca\xfe";

/// Joins many packets into one input: each is a byte of options, then its bytes.
fn join_records(records: impl IntoIterator<Item = (u8, Vec<u8>)>) -> Vec<u8> {
    records.into_iter().flat_map(|(options, bytes)| [&[options], &bytes[..], SEPARATOR].concat()).collect()
}

fn records(input: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    bstr::ByteSlice::split_str(input, SEPARATOR).filter_map(|record| Some((*record.first()?, &record[1..])))
}

fn game_files(names: &[&str]) -> Vec<Vec<u8>> {
    names.iter().map(|name| crate::GAME.require(name).unwrap()).collect()
}
