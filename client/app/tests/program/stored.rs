//! What earlier releases wrote, in `tests/stored`, still opens whole. Those files are never written again.

use std::fs;
use std::path::Path;

use crate::scratch::{Scratch, assert_says, tree};

pub const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/stored");

/// Each release's files, copied into a user folder.
fn releases() -> Vec<Scratch> {
    let copy = |release: &Path| {
        let scratch = Scratch::with(&[]);
        for file in tree(release).iter().filter(|path| path.is_file()) {
            scratch.put(Path::new("temblor").join(file.strip_prefix(release).unwrap()), fs::read(file).unwrap());
        }
        scratch
    };
    let folders = fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_dir());
    let releases: Vec<_> = folders.map(|folder| copy(&folder)).collect();
    assert!(!releases.is_empty());
    releases
}

fn lines(scratch: &Scratch, name: &str) -> Vec<String> {
    String::from_utf8(scratch.read(name)).unwrap().lines().map(str::to_owned).collect()
}

/// A later release may write more.
#[track_caller]
fn assert_keeps(old: &[String], new: &[String]) {
    let mut new = new.iter();
    for (number, line) in (1..).zip(old) {
        assert!(new.any(|kept| kept == line), "line {number} is lost: {line}");
    }
}

#[test]
fn every_setting_is_understood_and_written_back() {
    for scratch in releases() {
        let mut old = lines(&scratch, "temblor/temblor.cfg");
        let (out, err) = scratch.run("shot --frames 1 --size 32x24 --user-dir . +disconnect", 0);
        assert_eq!((&*out, &*err), ("", ""));
        let mut new = lines(&scratch, "temblor/temblor.cfg");
        old.sort();
        new.sort();
        assert_keeps(&old, &new);
    }
}

/// The console holds the game still while the player arrives.
#[test]
fn every_value_of_a_save_is_restored() {
    for scratch in releases() {
        let waits = "+wait ".repeat(10);
        let line = format!("shot --frames 20 --size 32x24 --user-dir . +load game +toggleconsole {waits} +save again");
        assert_eq!(scratch.run(&line, 0).1, "");
        assert_keeps(&lines(&scratch, "temblor/game.sav"), &lines(&scratch, "temblor/again.sav"));
    }
}

#[test]
fn a_demo_plays_to_its_end() {
    for scratch in releases() {
        let (out, err) = scratch.run("bench walk --size 32x24 --user-dir .", 0);
        let frames = out.lines().last().unwrap().split(' ').next().unwrap().parse::<u32>().unwrap();
        let described = scratch.run("info temblor/walk.dem", 0).0;
        let stored = described.split(" frames").next().unwrap().rsplit(' ').next().unwrap().parse().unwrap();
        assert!(err.is_empty() && frames >= stored && stored > 40, "{out}{err}{described}");
    }
}

/// The stored references are blank, and hold only their names: pictures would forbid mending the renderer.
#[test]
fn suites_and_recordings_pass_and_name_their_references_alike() {
    for scratch in releases() {
        let (out, err) = scratch.run("test --update --renderer soft", 0);
        assert_says(&out, &["0 failed"]);
        assert!(err.is_empty() && !out.contains("No case uses") && !out.contains("--kept@"), "{out}{err}");
    }
}
