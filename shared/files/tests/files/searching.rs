use std::fs;

use temblor_files::{Files, MemoryFiles, Setup, wildcard_matches};

use crate::{Disk, text, zip};

#[test]
fn each_layer_beats_those_below_it() {
    let disk = Disk::new();
    fs::create_dir(disk.path("base/one")).unwrap();
    fs::create_dir(disk.path("elsewhere")).unwrap();
    let mut setup = disk.setup(&["one", disk.path("elsewhere").to_str().unwrap()]);
    setup.built_in.insert("x", &b"built in"[..]);
    let open = || Files::open(setup.clone()).unwrap();
    assert_eq!(text(&open(), "x"), "built in");
    let id1 = ["x", "pak0.pak", "pak2.pak", "pak10.pak", "a.pk3", "B.PK3"].map(|name| format!("base/id1/{name}"));
    for place in id1.iter().map(String::as_str).chain(["user/id1/x", "base/one/x", "elsewhere/x", "user/elsewhere/x"]) {
        match place.rsplit('.').next() {
            Some("pak") => disk.put_pak(place, &[("x", place)]),
            Some("pk3" | "PK3") => disk.put(place, zip(&[("x", place)])),
            _ => disk.put(place, place),
        };
        assert_eq!(text(&open(), "x"), place);
    }
    let files = open().with_overlay(MemoryFiles::from_iter([("X", &b"fresh"[..])]));
    assert_eq!((text(&files, "x").as_str(), files.locate("x").unwrap().rank), ("fresh", 3));
    assert_eq!(files.game_names(), ["id1", "one", "elsewhere"]);
    assert_eq!(disk.shorten(&files.describe_path()[6]), "base/id1/B.PK3 (1 files)");
}

#[test]
fn case_and_slashes_do_not_matter() {
    let disk = Disk::new();
    fs::remove_dir(disk.path("base/id1")).unwrap();
    disk.put_pak("base/Id1/PAK0.PAK", &[("GFX\\Pic.LMP", "pak")]).put("base/MyMod/Maps/MINI.BSP", "loose");
    disk.put("base/MyMod/maps/other.bsp", "").put("base/MyMod/z.pk3", zip(&[("Sound\\A.wav", "zip")]));
    let files = disk.open(&["mymod"]);
    let names = ["gfx/pic.lmp", "maps/mini.bsp", "SOUND//./a.WAV", "sound\\..\\maps\\Mini.bsp"];
    assert_eq!(names.map(|name| text(&files, name)), ["pak", "loose", "zip", "loose"]);
    assert_eq!((files.read("maps"), files.read("")), (Ok(None), Ok(None)));
    assert_eq!(files.installed_mods(), ["Id1", "MyMod"]);
}

#[test]
fn accented_names_are_found_in_any_case_and_form() {
    let disk = Disk::new();
    disk.put("base/MÖD/ÉTÉ.cfg", "capitals").put("base/MÖD/z.pk3", zip(&[("cafe\u{301}.cfg", "apart")]));
    let files = disk.open(&["möd"]);
    assert_eq!(["été.cfg", "CAFÉ.cfg"].map(|name| text(&files, name)), ["capitals", "apart"]);
    assert_eq!((files.glob("é*"), files.game_name()), (vec!["ÉTÉ.cfg".into()], "möd"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_name_that_is_not_utf_8_is_latin_1() {
    use std::os::unix::ffi::OsStrExt;
    let disk = Disk::new();
    fs::write(disk.path("base/id1").join(std::ffi::OsStr::from_bytes(b"Caf\xe9.cfg")), "loose").unwrap();
    let files = disk.open(&[]);
    assert_eq!((text(&files, "café.cfg"), files.list("", "cfg")), ("loose".into(), vec!["Café".into()]));
}

#[test]
fn an_empty_pak_warns_a_huge_one_loads_and_a_zip_is_left_alone() {
    let disk = Disk::new();
    let names: Vec<_> = (0..3000).map(|number| number.to_string()).collect();
    let entries: Vec<_> = names.iter().map(|name| (name.as_str(), name.as_str())).collect();
    disk.put_pak("base/id1/pak0.pak", &[]).put_pak("base/id1/pak1.pak", &entries);
    let files = disk.put("base/id1/source.zip", zip(&[("2999", "zip")])).open(&[]);
    assert_eq!(text(&files, "2999"), "2999");
    assert_eq!(disk.shorten(files.warnings().concat()), "base/id1/pak0.pak: the archive is empty");
}

#[test]
fn listings_merge_the_layers_in_order() {
    let disk = Disk::new();
    disk.put_pak("base/id1/pak0.pak", &[("maps/b.bsp", ""), ("maps/a.bsp", ""), ("maps/deep/c.bsp", "")]);
    let files = disk.put("base/m/MAPS/B.bsp", "").put("base/m/MAPS/b.lit", "").put("user/m/s0.sav", "").open(&["m"]);
    assert_eq!(files.list("maps", "bsp"), ["a", "B"]);
    assert_eq!(files.list("", "sav"), ["s0"]);
    assert_eq!(files.glob("*/*/?.bsp"), ["maps/deep/c.bsp"]);
    assert_eq!(files.best_of(["maps/z.bsp", "maps/a.bsp", "maps/b.lit", "maps/b.bsp"]), Some("maps/b.lit"));
}

#[test]
fn a_frozen_path_lists_its_games_once_but_follows_its_user_folder() {
    let disk = Disk::new();
    disk.put("base/id1/Maps/A.bsp", "a").put("base/id1/maps/ab.bsp", "").put("base/m/s.sav", "shipped");
    let files = Files::open(Setup { user: None, ..disk.setup(&["m"]) }).unwrap().frozen();
    let files = files.with_user_folder(&disk.path("user"));
    assert_eq!(files.describe_path(), disk.open(&["m"]).describe_path());
    assert_eq!((text(&files, "maps/a.bsp"), files.list("maps", "bsp")), ("a".into(), vec!["A".into(), "ab".into()]));
    disk.put("base/id1/maps/late.bsp", "");
    files.write("New.sav", b"").unwrap();
    assert_eq!((files.list("maps", "bsp").len(), files.list("", "sav")), (2, vec!["New".into(), "s".into()]));
}

#[test]
fn wildcards() {
    assert!(wildcard_matches("*a*B?", "xaabbc") && wildcard_matches("**", ""));
    assert!(!wildcard_matches("*.bsp", "maps/a.bsp") && !wildcard_matches("a?", "a"));
    assert!(!wildcard_matches(&format!("{}b", "*a".repeat(200)), &"a".repeat(500)));
}

#[test]
fn what_is_missing_or_damaged_is_named() {
    let disk = Disk::new();
    disk.put("base/deep/deep/progs.dat", "").put("base/bad/pak0.pak", b"PACK\xff\xff\0\0\0\0\0\0");
    let with_base = |base| disk.refusal(Files::open(Setup { base: Some(disk.path(base)), ..Setup::default() }));
    assert_eq!(with_base("nowhere"), "nowhere: the base directory does not exist");
    assert!(with_base("base/deep/deep").ends_with("this looks like a game folder, so try the one above it"));
    assert!(with_base(".").ends_with("the base directory has no id1 folder, but ./base has"));
    let with_mod = |name| disk.refusal(Files::open(disk.setup(&[name])));
    assert_eq!(with_mod("absent"), "absent: there is no such mod folder in base");
    assert_eq!(with_mod("bad"), "base/bad/pak0.pak: the file ends inside its directory");
    assert_eq!(disk.refusal(disk.open(&[]).map("maps/x.bsp")), "maps/x.bsp: not found in the game's folders");
    assert_eq!(
        disk.shorten(disk.open(&["deep"]).warnings().concat()),
        "base/deep: no game files are here, but base/deep/deep has some; was it unpacked one folder too deep?"
    );
    disk.put("base/id1/config.cfg", "").put_pak("base/id1/ID1/pak0.pak", &[("a", "")]);
    assert!(disk.shorten(disk.open(&[]).warnings().concat()).contains("but base/id1/ID1 has some"));
}

#[test]
fn a_zip_entry_is_held_to_its_stated_size() {
    let disk = Disk::new();
    let honest = zip(&[("bomb", &"0".repeat(5000))]);
    let size_field = honest.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap() + 24;
    let claiming = |size: u32| {
        let mut archive = honest.clone();
        archive.splice(size_field..size_field + 4, size.to_le_bytes());
        disk.refusal(disk.put("base/id1/a.pk3", archive).open(&[]).read("bomb"))
    };
    assert_eq!(claiming(4_000_000_000), "bomb in base/id1/a.pk3: too large: over 128 MiB");
    assert!(claiming(10).starts_with("bomb in base/id1/a.pk3: "));
}

#[test]
fn a_damaged_archive_never_gives_other_bytes() {
    let disk = Disk::new();
    let original = zip(&[("a", "the same words, the same words")]);
    for at in 0..original.len() {
        let mut archive = original.clone();
        archive[at] ^= 0xff;
        disk.put("base/id1/a.pk3", archive);
        if let Ok(bytes) = Files::open(disk.setup(&[])).and_then(|files| files.require("a")) {
            assert_eq!(bytes, b"the same words, the same words", "byte {at}");
        }
    }
}

#[test]
fn the_rerelease_archive_is_the_last_resort_for_texts() {
    let disk = Disk::new();
    assert_eq!(disk.open(&[]).localization_file("english"), Ok(None));
    disk.put("base/QuakeEX.kpf", zip(&[("localization/loc_english.txt", "kpf")]));
    assert_eq!(disk.open(&[]).localization_file("english"), Ok(Some(b"kpf".to_vec())));
    disk.put_pak("base/id1/pak0.pak", &[("localization/loc_english.txt", "pak")]);
    assert_eq!(disk.open(&[]).localization_file("english"), Ok(Some(b"pak".to_vec())));
}
