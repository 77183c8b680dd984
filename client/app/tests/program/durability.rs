//! A full disk or a kill, during a save, a settings write or `test --update`, loses nothing that was there.
#![cfg(unix)]

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use temblor_base::Random;
use temblor_engine::Image;

use crate::running::{Running, eventually, temblor};
use crate::scratch::{Scratch, assert_says, finish, tree};

const KILLS: usize = 8;
const PLAY: &str = "shot --size 8x8 --user-dir user +sv_autosave 0 +map start +exec run.cfg --frames";
/// A saved game needs a player, who takes some frames to arrive.
const ARRIVE: &str = "wait;wait;wait;wait;wait;wait;wait;wait;wait;wait\n";

fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    tree(folder).into_iter().filter_map(|path| Some((path.clone(), fs::read(path).ok()?))).collect()
}

/// Standard output and error of a run in which no file may grow past so many blocks of 512 bytes.
fn with_room_for(blocks: u32, scratch: &Scratch, line: &str) -> String {
    let script = format!("ulimit -f {blocks} && exec \"$0\" {line}");
    let (out, err) = finish(
        Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_temblor")]).current_dir(scratch.path("")),
        1,
    );
    out + &err
}

/// Shots of the console's background, which `brightness` changes.
fn suite(brightness: f32, shots: usize) -> String {
    let steps: String = (0..shots).map(|number| format!("{{ shot = '{number}' }},")).collect();
    format!(
        "version = 1\n[[case]]\nname = 'a'\nsizes = ['96x64']\ncvars = {{ gamma = {brightness} }}\nsteps = [{steps}]"
    )
}

#[test]
fn a_full_disk_is_named_and_leaves_saves_settings_and_demos_whole() {
    let script = format!("record run\n{ARRIVE}{ARRIVE}save game; stop; quit");
    let scratch = Scratch::with(&[("user/temblor/run.cfg", script.as_bytes())]);
    scratch.run(&format!("{PLAY} 99"), 0);
    let before = contents(&scratch.path("user"));
    for blocks in [0, 1, 2] {
        let said = with_room_for(blocks, &scratch, &format!("{PLAY} 99 -o /dev/null +sensitivity 9 +skill 2"));
        assert_says(&said, &["game.sav: File too large", "run.dem: File too large", "temblor.cfg: File too large"]);
        let mut after = contents(&scratch.path("user"));
        after.retain(|path, _| !path.to_string_lossy().contains("run-unfinished-"));
        assert!(!said.contains("Saved") && after == before, "{said}");
    }
}

#[test]
fn a_full_disk_is_named_and_leaves_the_references_whole() {
    let scratch = Scratch::with(&[("a.test.toml", suite(1.0, 2).as_bytes())]);
    scratch.run("test --update", 0);
    scratch.put("a.test.toml", suite(0.5, 2));
    let before = contents(&scratch.path(""));
    for blocks in [0, 1] {
        assert_says(&with_room_for(blocks, &scratch, "test --update"), &["a--1@96x64.png: File too large", "1 failed"]);
        assert!(contents(&scratch.path("")) == before);
    }
}

/// Kills a program that is writing, at a seeded moment after `watched` has first been replaced.
fn kill_while_writing(command: &mut Command, watched: &Path, random: &mut Random) {
    let stamp = || watched.metadata().unwrap().modified().unwrap();
    let before = stamp();
    let mut running = Running::start(command.stderr(Stdio::null()));
    eventually("the writing begins", || (stamp() != before).then_some(()));
    std::thread::sleep(Duration::from_micros(random.below(20_000).into()));
    running.child.kill().unwrap();
    running.child.wait().unwrap();
}

#[test]
fn a_kill_leaves_a_whole_save_and_whole_settings() {
    let script = |rest: &str| format!("{ARRIVE}toggleconsole; save game; writeconfig\n{rest}");
    let scratch = Scratch::with(&[("user/temblor/run.cfg", script("quit").as_bytes())]);
    scratch.run(&format!("{PLAY} 99"), 0);
    let kept = || ["game.sav", "temblor.cfg"].map(|name| scratch.read(&format!("user/temblor/{name}")));
    let whole = kept();
    // The console holds the game still, so each write has the same bytes as the first.
    scratch
        .put("user/temblor/run.cfg", script(&"save game; writeconfig; save game; writeconfig; wait\n".repeat(20_000)));
    let mut random = Random::new(1, "kills");
    for _ in 0..KILLS {
        let mut command = temblor(&scratch.path(""), &format!("{PLAY} 20000"));
        kill_while_writing(&mut command, &scratch.path("user/temblor/game.sav"), &mut random);
        assert!(kept() == whole);
    }
}

#[test]
fn a_kill_leaves_each_reference_old_or_new() {
    const SHOTS: usize = 40;
    let scratch = Scratch::with(&[("a.test.toml", suite(1.0, SHOTS).as_bytes())]);
    scratch.run("test --update", 0);
    let mut random = Random::new(2, "kills");
    for round in 1..=KILLS {
        scratch.put("a.test.toml", suite(1.0 - round as f32 / 20.0, SHOTS));
        let mut command = temblor(&scratch.path(""), "test --update --user-dir user");
        kill_while_writing(&mut command, &scratch.path("a.shots/a--0@96x64.png"), &mut random);
        for number in 0..SHOTS {
            Image::load(scratch.path(format!("a.shots/a--{number}@96x64.png"))).unwrap();
        }
    }
    assert!(!scratch.run("test --update", 0).0.contains("No case uses"));
}
