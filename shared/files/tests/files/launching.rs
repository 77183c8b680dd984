//! The folders that a command line can choose, and the names that old mods give their files.

use std::fs;

use temblor_files::{Cause, Files, Setup};

use crate::{Disk, text};

#[test]
fn each_game_is_gathered_from_every_base_directory() {
    let disk = Disk::new();
    disk.put_pak("base/id1/pak0.pak", &[("a", "first id1")]).put("more/id1/a", "second id1").put("more/id1/b", "id1");
    disk.put("base/m/b", "first m").put("base/m/c", "first m").put("more/m/c", "second m").put("more/own/quake.rc", "");
    let files = Files::open(Setup { extra_bases: vec![disk.path("more")], ..disk.setup(&["m", "own"]) }).unwrap();
    assert_eq!(["a", "b", "c"].map(|name| text(&files, name)), ["second id1", "first m", "second m"]);
    assert_eq!(files.game_names(), ["id1", "m", "own"]);
    assert_eq!(files.installed_mods(), ["id1", "own"]);
    assert_eq!(files.find_mod("m"), Ok("m".into()));
}

#[test]
fn a_whole_game_needs_no_id1_but_a_mod_does() {
    let disk = Disk::new();
    fs::remove_dir(disk.path("base/id1")).unwrap();
    disk.put_pak("base/lq1/pak0.pak", &[("gfx/palette.lmp", "")]).put("base/hud/csprogs.dat", "");
    assert_eq!(disk.open(&["lq1", "hud"]).warnings(), [""; 0]);
    assert!(disk.refusal(Files::open(disk.setup(&["hud"]))).ends_with("if lq1 is a whole game, give -game lq1"));
}

#[test]
fn base_games_take_the_place_of_id1_and_outlast_a_change_of_mods() {
    let disk = Disk::new();
    disk.put("base/id1/a", "").put("base/one/b", "one").put("base/two/b", "two").put("base/m/quake.rc", "");
    let files = Files::open(Setup { base_games: vec!["one".into(), "two".into()], ..disk.setup(&["m"]) }).unwrap();
    assert_eq!((files.exists("a"), &*text(&files, "b")), (false, "two"));
    let mods = vec![files.find_mod("id1").unwrap()];
    assert_eq!(files.reopen(Setup { mods, ..files.setup().clone() }).unwrap().game_names(), ["one", "two"]);
}

#[test]
fn a_missing_pack_keeps_its_name_and_a_repeated_mod_takes_its_last_place() {
    let disk = Disk::new();
    disk.put("base/a/x", "").put("base/b/x", "");
    let setup = Setup { optional_mods: vec!["rogue".into()], ..disk.setup(&["rogue", "a", "b", "a"]) };
    let files = Files::open(setup).unwrap();
    assert_eq!(files.game_names(), ["id1", "rogue", "b", "a"]);
    assert!(files.warnings()[0].ends_with("only its status bar is used"));
}

#[test]
fn damage_that_quake_would_not_notice_is_a_warning() {
    let disk = Disk::new();
    disk.put("base/id1/a.pk3", "junk").put("base/id1/pak3.pak", "junk");
    disk.put("base/id1/gfx/colormap.lmp", "short").put("base/id1/gfx/palette.lmp", [0; 768]);
    let files = disk.open(&[]);
    assert_eq!((files.warnings().len(), files.palette().is_ok()), (3, true));
}

#[test]
fn old_mods_names_reach_the_games_in_use() {
    let disk = Disk::new();
    disk.put("base/id1/a.cfg", "id1").put("base/m/a.cfg", "m").put("base/m/sound/b.wav", "b");
    disk.put_pak("base/m/pak0.pak", &[(r"c:\quake\gib.mdl", "gib"), ("../../up.wav", "up")]);
    let files = disk.open(&["m"]);
    for (name, expected) in [
        (r"..\ID1\a.cfg", "id1"),
        ("sound/../../id1//a.cfg", "id1"),
        ("../m/a.cfg", "m"),
        (r"\sound\\.\b.wav", "b"),
        (r"c:\quake\gib.mdl", "gib"),
        ("../../up.wav", "up"),
    ] {
        assert_eq!(text(&files, name), expected, "{name}");
    }
    assert_eq!(files.read_confined("../id1/a.cfg").unwrap_err().cause, Cause::BadName);
    assert!(files.write("../id1/a.cfg", b"").is_err());
}
