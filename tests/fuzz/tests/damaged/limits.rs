//! Files and commands past the limits of `docs/limits.md` are refused with the cause, under a cap on memory and time.

use std::io::{Cursor, Write};

use temblor_files::{Files, Setup};
use temblor_formats::summarize;
use temblor_fuzz::{GAME, Rig, TARGETS};
use temblor_samples::{self as samples, Map, ints};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::capped::capped;

const GIGABYTES: i32 = 0x7fff_fff0;

fn with_word(mut bytes: Vec<u8>, at: usize, word: i32) -> Vec<u8> {
    bytes[at..at + 4].copy_from_slice(&word.to_le_bytes());
    bytes
}

/// The line must end in an error that has these words, and the next map must load.
fn assert_refused(replaced: &[(&str, &[u8])], line: &str, words: &[&str]) {
    let mut rig = Rig::new(replaced, 0).unwrap();
    rig.run(line, 3);
    let is_explained = rig.said.lines().any(|said| words.iter().all(|word| said.contains(word)));
    assert!(is_explained && rig.engine.error_count() > 0, "{line} did not say {words:?}:\n{}", rig.said);
    if replaced.iter().all(|(name, _)| *name != "progs.dat") {
        rig.run("map room", 5);
        assert_eq!(rig.engine.map_name(), Some("room"));
    }
}

#[test]
fn headers_that_claim_gigabytes_are_refused() {
    capped(64, || {
        let sound = samples::wav(&[samples::chunk(b"JUNK", b""), samples::format_chunk(1, 1, 8000, 8)]);
        let files = [
            ("a.pak", [&b"PACK"[..], &ints(&[12, GIGABYTES])].concat(), "ends inside its directory"),
            ("a.wad", with_word(samples::wad(&[]), 4, GIGABYTES), "ends inside its directory"),
            ("a.lmp", ints(&[16_000, 16_000]), "ends inside its pixels"),
            ("a.lmp", ints(&[GIGABYTES, 1]), "too large"),
            ("a.tga", samples::tga(2, [65_535; 2], 32, 8, b""), "too large"),
            ("a.mdl", with_word(samples::model(2, 2), 60, GIGABYTES), "ends inside"),
            ("a.wav", with_word(sound, 16, GIGABYTES), "lacks a format"),
        ];
        for (name, bytes, cause) in files {
            let error = summarize(name, &bytes).unwrap().unwrap_err().to_string();
            assert!(error.contains(cause), "{name}: {error}");
        }
        let sprite = summarize("a.spr", &with_word(samples::sprite(0), 24, GIGABYTES)).unwrap().unwrap();
        assert!(sprite.contains("only 3 of its"), "{sprite}");
        let map = with_word(Map::default().bytes(), 16, GIGABYTES);
        assert_refused(&[("maps/a.bsp", &map)], "map a", &["maps/a.bsp", "ends inside its planes"]);
        let program = with_word(GAME.require("progs.dat").unwrap(), 12, GIGABYTES);
        assert_refused(&[("progs.dat", &program)], "map room", &["progs.dat", "statements"]);
        let demo = [&b"-1\n"[..], &ints(&[GIGABYTES, 0, 0, 0, 0])].concat();
        assert_refused(&[("a.dem", &demo)], "playdemo a", &["a.dem", "ends inside the packet"]);
    });
}

#[test]
fn no_word_of_a_header_is_trusted() {
    const HEADER_BYTES: usize = 128;
    const KINDS: [&str; 11] =
        ["pak", "pk3", "pictures", "sounds", "bsp", "lit_vis", "mdl", "md3", "iqm", "spr", "progs"];
    capped(512, || {
        for target in TARGETS.iter().filter(|target| KINDS.contains(&target.name)) {
            let mut refused = 0;
            for seed in (target.seeds)().into_iter().take(6) {
                // Archives keep their directory at the end.
                let places = (0..seed.len() - 3).step_by(4);
                for at in places.filter(|&at| at.min(seed.len() - at) < HEADER_BYTES) {
                    refused += usize::from(!target.read.unwrap()(&with_word(seed.clone(), at, GIGABYTES)));
                }
            }
            assert!(refused > 0, "{}", target.name);
        }
    });
}

#[test]
fn a_zip_bomb_is_not_unpacked() {
    const MEGABYTES: usize = 130;
    capped(64, || {
        let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
        writer.start_file("bomb", SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        for _ in 0..MEGABYTES {
            writer.write_all(&vec![0; 1 << 20]).unwrap();
        }
        let honest = writer.finish().unwrap().into_inner();
        let directory = honest.windows(4).rposition(|word| word == b"PK\x01\x02").unwrap();
        let understated = with_word(with_word(honest.clone(), 22, 100), directory + 24, 100);
        for (archive, cause) in [(honest, "large"), (understated, "size")] {
            let folder = tempfile::tempdir().unwrap();
            std::fs::write(folder.path().join("a.pk3"), archive).unwrap();
            let files = Files::open(Setup { mods: vec![folder.path().into()], ..Setup::default() }).unwrap();
            let error = files.read("bomb").unwrap_err().to_string();
            assert!(error.contains("a.pk3") && error.contains(cause), "{error}");
        }
    });
}

#[test]
fn many_huge_models_are_refused_until_others_are_freed() {
    capped(1280, || {
        let map = Map { textures: vec![("huge", 4000, 4000)], ..Map::default() }.bytes();
        let files = Files::in_memory((0..1000).map(|number| (format!("{number}.bsp"), map.clone())));
        let loaded: Vec<_> = (0..1000).map_while(|number| files.map(&format!("{number}.bsp")).ok()).collect();
        assert_eq!(loaded.len(), (1 << 30) / (4000 * 4000));
        assert_eq!(
            files.map("999.bsp").unwrap_err().to_string(),
            "999.bsp: the models in use would take over 1024 MiB"
        );
        drop(loaded);
        files.map("999.bsp").unwrap();
    });
}

#[test]
fn a_demo_that_asks_for_loads_without_end_comes_to_an_end() {
    capped(128, || {
        let level = &b"\x0b\x0f\0\0\0\x01\0title\0maps/room.bsp\0\0\0"[..];
        let skies = b"\x25dusk\0\x25other\0";
        let models = b"\x4d\x05\0maps/deep.bsp\0\x4d\x05\0other\0";
        for loads in [level, skies, models, b"\x4d\xff\x3fmaps/deep.bsp\0"] {
            let packet = [level, &loads.repeat(100_000)].concat();
            let demo = [&b"-1\n"[..], &ints(&[packet.len() as i32, 0, 0, 0]), &packet].concat();
            // Floods of skies and models load one each, so those demos are read to their end.
            let cause = if loads == level { "too many changes of level" } else { "ends before its first frame" };
            assert_refused(&[("a.dem", &demo)], "playdemo a", &["a.dem", cause]);
        }
    });
}

#[test]
fn trees_that_loop_or_explode_are_refused() {
    capped(64, || {
        let chain = |count, children: fn(i32) -> [i32; 2]| (1..count).map(children).chain([[-1, -2]]).collect();
        let trees: [(Vec<_>, _); 3] = [
            (vec![[0, -1]], "form a loop"),
            (vec![[1, -1], [2, -1], [-1, 1]], "form a loop"),
            (chain(64, |next| [next, next]), "share too many subtrees"),
        ];
        for (tree, cause) in trees {
            for map in [Map { nodes: tree.clone(), ..Map::default() }, Map { clip_nodes: tree, ..Map::default() }] {
                assert_refused(&[("maps/a.bsp", &map.bytes())], "map a", &["maps/a.bsp", cause]);
            }
        }
    });
}

#[test]
fn commands_that_run_themselves_are_stopped() {
    capped(128, || {
        let doubling = |first: &str| {
            let aliases: String = (0..60).map(|n| format!("alias a{} \"a{n}; a{n}\"\n", n + 1)).collect();
            format!("alias a0 \"{first}\"\n{aliases}a60")
        };
        let scripts = [
            "alias a a; a".to_owned(),
            "alias a \"b; b\"; alias b \"a; a\"; a".into(),
            "exec self.cfg".into(),
            "map room; exec self.cfg".into(),
            doubling("echo"),
            doubling("map room"),
            doubling("cvarlist"),
        ];
        for script in scripts {
            assert_refused(&[("self.cfg", script.as_bytes())], "exec self.cfg", &["commands stopped"]);
        }
    });
}

#[test]
fn huge_coordinates_and_nan_are_harmless() {
    capped(128, || {
        let entities = String::from_utf8(GAME.map("maps/room.bsp").unwrap().entities.clone()).unwrap();
        for number in ["1e99", "-1e38", "3e9", "nan"] {
            for key in ["origin", "angles", "velocity", "avelocity", "mins", "maxs", "view_ofs"] {
                let wild = entities.replace('}', &format!("\"{key}\" \"{number} {number} {number}\" }}"));
                let line = format!("map room; wait; wait; wait; wait; setpos {number} 0 {number} {number} 0 0");
                assert!(Rig::start_and_play(&[("maps/room.ent", wild.as_bytes())], &line), "{key} {number}");
            }
        }
    });
}
