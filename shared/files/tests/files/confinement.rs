use std::fs;

use temblor_files::{Cause, Files, write_atomically};

use crate::{Disk, text, zip};

#[test]
fn no_name_leaves_the_folders() {
    let disk = Disk::new();
    disk.put("secret", "private")
        .put("base/other/secret", "private")
        .put("base/id1/a.pk3", zip(&[("../../secret", "planted")]));
    let files = disk.open(&[]);
    let absolute = disk.path("secret");
    for name in ["../../secret", "a/../../../secret", "..\\..\\secret", ".. /secret", "c:x", "a\0b", "../other/secret"]
    {
        assert_eq!(files.read(name).unwrap_err().cause, Cause::BadName, "{name}");
        assert_eq!(files.write(name, b"").unwrap_err().cause, Cause::BadName, "{name}");
        assert!(files.append(name).is_err() && files.remove(name).is_err() && files.glob(name).is_empty());
    }
    let rooted = absolute.to_str().unwrap();
    assert!(!matches!(files.read(rooted), Ok(Some(_))) && files.write(rooted, b"").is_err());
    assert!(files.write("a/../b", b"").is_err() && files.write("", b"").is_err());
    assert_eq!(fs::read(absolute).unwrap(), b"private");
    assert!(!disk.path("user").exists());
}

#[test]
fn an_archives_names_lead_nowhere_and_unpack_nothing() {
    let disk = Disk::new();
    let entries = ["../../a", "..\\..\\b", "c:/c", "d/../../../d", "/rooted", "\\also"].map(|name| (name, "planted"));
    disk.put_pak("base/one/pak0.pak", &entries).put("base/two/a.pk3", zip(&entries));
    for game in ["one", "two"] {
        let files = disk.open(&[game]);
        let mut names = [files.glob("*"), files.glob("*/*"), files.glob("*/*/*")].concat();
        names.retain(|name| files.locate(name).unwrap().path.is_none());
        assert_eq!(names, ["also", "rooted"]);
    }
    assert_eq!(fs::read_dir(disk.path("")).unwrap().count(), 1);
}

#[test]
fn writes_go_to_the_topmost_games_user_folder_and_are_found() {
    let disk = Disk::new();
    let files = disk.put("base/Mod/s0.sav", "shipped").open(&["Mod"]);
    assert_eq!(files.write("s0.sav", b"one"), Ok(disk.path("user/mod/s0.sav")));
    files.write("S0.SAV", b"two").unwrap();
    assert_eq!((text(&files, "s0.sav").as_str(), files.user_has("s0.sav")), ("two", true));
    files.remove("s0.sav").unwrap();
    assert_eq!(text(&files, "s0.sav"), "shipped");
    for line in ["a", "b"] {
        files.append("data/log.txt").unwrap().write(line.as_bytes()).unwrap();
    }
    assert_eq!(text(&files, "data/log.txt"), "ab");
    assert_eq!(Files::in_memory([("a", "")]).write("a", b"").unwrap_err().cause, Cause::NoUserFolder);
}

#[test]
fn an_unfinished_write_leaves_the_old_file_and_no_litter() {
    let disk = Disk::new();
    let files = disk.put("user/id1/s0.sav", "old").open(&[]);
    let mut writer = files.create("s0.sav").unwrap();
    writer.write(&vec![b'n'; 100_000]).unwrap();
    assert_eq!(text(&files, "s0.sav"), "old");
    drop(writer);
    assert_eq!((text(&files, "s0.sav").as_str(), files.glob("*").len()), ("old", 1));
    assert!(disk.refusal(write_atomically(&disk.path("absent/out.png"), b"")).starts_with("absent/out.png: "));
}

#[cfg(unix)]
mod links {
    use super::*;

    fn link(disk: &Disk, from: &str, to: &str) {
        fs::create_dir_all(disk.path(from).parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(disk.path(to), disk.path(from)).unwrap();
    }

    #[test]
    fn game_folders_archives_and_game_data_may_be_links() {
        let disk = Disk::new();
        disk.put("far/mod/a.cfg", "a").put("far/maps/b.bsp", "b").put_pak("far/data.pak", &[("c.cfg", "c")]);
        for (from, to) in [("m", "mod"), ("id1/maps", "maps"), ("id1/pak0.pak", "data.pak"), ("id1/d.cfg", "mod/a.cfg")]
        {
            link(&disk, &format!("base/{from}"), &format!("far/{to}"));
        }
        let files = disk.open(&["m"]);
        assert_eq!(["a.cfg", "maps/b.bsp", "c.cfg", "d.cfg"].map(|name| text(&files, name)), ["a", "b", "c", "a"]);
        assert_eq!(files.read_confined("maps/b.bsp").unwrap_err().cause, Cause::Link);
    }

    #[test]
    fn a_linked_folder_gives_models_of_every_format_with_their_side_files() {
        let disk = Disk::new();
        link(&disk, "base/m/progs", "far");
        for name in ["a.md3", "a.iqm", "a.md5mesh", "a.md5anim", "a.md3_0.skin", "a.iqm.framegroups"] {
            disk.put(&format!("far/{name}"), name);
            assert_eq!(text(&disk.open(&["m"]), &format!("progs/{name}")), name);
        }
    }

    #[test]
    fn no_link_leads_to_other_files() {
        let disk = Disk::new();
        disk.put("far/secret.txt", "private");
        for folder in ["base/id1", "user/id1"] {
            link(&disk, &format!("{folder}/disguise.bsp"), "far/secret.txt");
            link(&disk, &format!("{folder}/out"), "far");
            link(&disk, &format!("{folder}/dangling"), "far/new.txt");
        }
        let files = disk.open(&[]);
        for name in ["disguise.bsp", "out/secret.txt", "OUT/SECRET.TXT"] {
            assert_eq!(files.read(name).unwrap_err().cause, Cause::Link);
        }
        for name in ["disguise.bsp", "OUT/secret.txt", "out/new/deep.txt", "dangling"] {
            assert!(files.write(name, b"x").is_err() && files.append(name).is_err() && files.remove(name).is_err());
        }
        assert!(files.glob("*/*").is_empty());
        assert_eq!(fs::read_dir(disk.path("far")).unwrap().count(), 1);
        assert_eq!(fs::read(disk.path("far/secret.txt")).unwrap(), b"private");
    }

    #[test]
    fn only_the_players_own_links_lead_to_photos_music_and_configs() {
        let disk = Disk::new();
        for name in ["a.jpg", "a.mp3", "autoexec.cfg"] {
            disk.put(&format!("far/{name}"), "private");
            link(&disk, &format!("base/id1/own/{name}"), &format!("far/{name}"));
            link(&disk, &format!("base/m/{name}"), &format!("far/{name}"));
            let files = disk.open(&["m"]);
            assert_eq!(text(&files, &format!("own/{name}")), "private");
            assert_eq!((files.read(name).unwrap_err().cause, files.glob("*").len()), (Cause::Link, 0));
        }
    }

    #[test]
    fn a_link_gives_only_the_kind_of_file_that_was_asked_for() {
        let disk = Disk::new();
        disk.put("far/a.ent", "entities").put("far/letter.docx", zip(&[("word/document.xml", "private")]));
        link(&disk, "base/id1/a.cfg", "far/a.ent");
        link(&disk, "base/id1/a.pk3", "far/letter.docx");
        let files = disk.open(&[]);
        assert_eq!((files.read("a.cfg").unwrap_err().cause, files.read("word/document.xml")), (Cause::Link, Ok(None)));
        assert_eq!(disk.shorten(&files.warnings()[0]), format!("base/id1/a.pk3: {}", Cause::Link));
    }

    #[test]
    fn a_rewritten_file_keeps_its_permissions() {
        use std::os::unix::fs::PermissionsExt;
        let disk = Disk::new();
        let path = disk.put("user/id1/a.cfg", "old").path("user/id1/a.cfg");
        fs::set_permissions(&path, fs::Permissions::from_mode(0o600)).unwrap();
        disk.open(&[]).write("a.cfg", b"new").unwrap();
        assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    }

    #[test]
    fn a_loop_of_links_ends() {
        let disk = Disk::new();
        ["a", "b", "c"].iter().for_each(|name| link(&disk, &format!("base/id1/{name}"), "base/id1"));
        assert!(disk.open(&[]).glob(&["*"; 16].join("/")).is_empty());
    }
}
