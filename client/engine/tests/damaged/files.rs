//! The built-in game's own files, damaged.

use temblor_base::Random;
use temblor_files::MemoryFiles;

use crate::mutate::{self, word};
use crate::rig::{GAME, Rig, cases, index, pick};

/// The size of a record in each lump of a map, in the header's order.
const LUMP_RECORDS: [usize; 15] = [1, 20, 4, 12, 1, 24, 40, 20, 1, 8, 28, 2, 4, 4, 64];
/// Likewise for a program: statements, globals' and fields' definitions, functions, strings and globals.
const SECTION_RECORDS: [usize; 6] = [8, 8, 8, 36, 1, 4];

fn play(files: impl IntoIterator<Item = (String, Vec<u8>)>, line: &str, seed: usize) -> bool {
    Rig::new(files.into_iter().collect(), seed).is_some_and(|mut rig| {
        rig.run(line, 6);
        let is_playing = rig.play();
        rig.run("save again; menu_main", 2);
        is_playing
    })
}

/// Damages every file that fits one of the patterns.
fn damaged(patterns: &[&str], random: &mut Random) -> Vec<(String, Vec<u8>)> {
    let damage = |name: String| {
        let mut bytes = GAME.require(&name).unwrap();
        mutate::anywhere(&mut bytes, random);
        (name, bytes)
    };
    patterns.iter().flat_map(|pattern| GAME.glob(pattern)).map(damage).collect()
}

fn lump(map: &[u8], number: usize) -> std::ops::Range<usize> {
    let start = word(map, 4 + 8 * number);
    start..start + word(map, 8 + 8 * number)
}

#[test]
fn maps() {
    cases("map", 15, |number, random| {
        let name = pick(random, &["start", "deep"]);
        let path = format!("maps/{name}.bsp");
        let (mut map, chosen) = (GAME.require(&path).unwrap(), number % LUMP_RECORDS.len());
        let part = lump(&map, chosen);
        if chosen == 0 {
            mutate::anywhere(&mut map, random);
        } else {
            mutate::numbers(&mut map, part, LUMP_RECORDS[chosen], random);
        }
        play([(path, map)], &format!("map {name}"), number)
    });
}

#[test]
fn entity_text() {
    cases("entities", 3, |number, random| {
        let map = GAME.require("maps/start.bsp").unwrap();
        let text = mutate::text(&map[lump(&map, 0)], pick(random, &[2, 10, 50]), random);
        play([("maps/start.ent".into(), text)], "map start", number)
    });
}

#[test]
fn models_and_sprites() {
    cases("model", 5, |number, random| {
        let mut files = damaged(&[pick(random, &["progs/*.spr", "progs/*.mdl", "progs/*.mdl"])], random);
        let (name, bytes) = files.swap_remove(index(random, files.len()));
        // In the place of the gun and the player, it is sure to be seen.
        let names = [name, "progs/v_scatter.mdl".into(), "progs/player.mdl".into()];
        play(names.map(|name| (name, bytes.clone())), "map start", number)
    });
}

#[test]
fn pictures_light_and_sounds() {
    let kinds: [&[&str]; 4] = [
        &["sound/*/*.wav", "maps/*.lit"],
        &["gfx.wad"],
        &["gfx/palette.lmp", "gfx/colormap.lmp", "gfx/env/*"],
        &["hud/*.lmp", "gfx/*menu*.lmp", "gfx/conback.lmp", "gfx/box*.lmp", "gfx/ttl*.lmp", "gfx/ranking.lmp"],
    ];
    cases("media", 4, |number, random| {
        let line = format!("cl_nocsqc {}; hudstyle {}; map start", random.below(2), random.below(4));
        play(damaged(kinds[number % kinds.len()], random), &line, number)
    });
}

#[test]
fn programs() {
    cases("program", 6, |number, random| {
        let name = ["progs.dat", "csprogs.dat"][number % 2];
        let (mut program, section) = (GAME.require(name).unwrap(), index(random, SECTION_RECORDS.len() + 1));
        if let Some(&record) = SECTION_RECORDS.get(section) {
            let start = word(&program, 8 + 8 * section);
            let part = start..start + record * word(&program, 12 + 8 * section);
            mutate::numbers(&mut program, part, record, random);
        } else {
            mutate::anywhere(&mut program, random);
        }
        play([(name.into(), program)], "map start", number)
    });
}

/// A file that a short game leaves behind.
fn recorded(name: &str) -> Vec<u8> {
    let mut rig = Rig::new(MemoryFiles::default(), 0).unwrap();
    rig.run("record short start", 8);
    assert!(rig.play(), "{}", rig.said);
    rig.run("stop; save short", 2);
    rig.files.require(name).unwrap()
}

#[test]
fn demos() {
    let demo = recorded("short.dem");
    cases("demo", 6, |number, random| {
        let (mut demo, length) = (demo.clone(), demo.len());
        // The start is mostly names; the game's messages come after them.
        let part = pick(random, &[0, length / 2, length * 3 / 4])..length;
        (0..pick(random, &[1, 2, 6])).for_each(|_| mutate::numbers(&mut demo, part.clone(), 1, random));
        let mut rig = Rig::new([("short.dem", demo)].into_iter().collect(), number).unwrap();
        rig.run("playdemo short", 1);
        (0..6).for_each(|_| rig.run("", 3));
        rig.engine.error_count() == 0
    });
}

#[test]
fn saves() {
    let save = recorded("short.sav");
    cases("save", 4, |number, random| {
        let mut save = mutate::text(&save, pick(random, &[15, 60, 400]), random);
        if random.below(6) == 0 {
            mutate::anywhere(&mut save, random);
        }
        play([("short.sav".into(), save)], "load short", number)
    });
}
