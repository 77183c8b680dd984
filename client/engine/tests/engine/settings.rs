//! The settings file: nothing that it held is lost.

use std::fs;

use tempfile::TempDir;

use crate::rig::Rig;

#[test]
fn settings_survive_a_mod_whose_script_does_not_read_them() {
    let mut rig = Rig::new(&[("quake.rc", b"echo hello")], |settings| settings.keeps_settings = true);
    rig.run("sensitivity 9", 1);
    rig.engine.shut_down();
    let user_dir = rig.user_file("..");
    let again = Rig::new(&[("quake.rc", b"echo hello")], |settings| {
        (settings.keeps_settings, settings.user_dir) = (true, Some(user_dir));
    });
    assert_eq!(again.engine.cvar("sensitivity").unwrap(), "9");
}

/// Plays over a settings file, and gives what was said and what the file then holds.
fn play_over(old: &[u8], script: &str, line: &str) -> (String, Vec<u8>) {
    let user = TempDir::new().unwrap();
    let path = user.path().join("mod/temblor.cfg");
    temblor_files::write_with_folders(&path, old).unwrap();
    let mut rig = Rig::new(&[("quake.rc", script.as_bytes())], |settings| {
        (settings.keeps_settings, settings.user_dir) = (true, Some(user.path().into()));
    });
    rig.run(line, 1);
    rig.run("quit", 1);
    (rig.said, fs::read(path).unwrap())
}

#[test]
fn a_file_that_holds_no_settings_is_named_and_left_alone() {
    for old in [&b"bind x jump\n\0\0\0\0"[..], b"\x89PNG\xc0\xfe and so on"] {
        let (said, kept) = play_over(old, "exec config.cfg", "sensitivity 9; writeconfig");
        assert!(said.contains("temblor.cfg: it does not hold settings; mend or delete it"), "{said}");
        assert!(said.contains("temblor.cfg: it was not read, so it is not written"), "{said}");
        assert_eq!(kept, old);
    }
}

#[test]
fn a_script_cannot_write_the_settings_before_they_are_read() {
    let (_, kept) = play_over(b"sensitivity 9\n", "writeconfig; writeconfig ./Temblor", "");
    assert!(String::from_utf8(kept).unwrap().contains("\"sensitivity\" \"9\""));
}

#[test]
fn cvars_that_this_engine_lacks_are_kept() {
    let (_, kept) = play_over(b"\"vid_width\" \"800\"\r\n\"fov\" \"100\"", "", "fov 110; writeconfig");
    let kept = String::from_utf8(kept).unwrap();
    let lines: Vec<_> = kept.lines().filter(|line| line.contains("vid_width") || line.contains("\"fov\"")).collect();
    assert_eq!(lines, ["\"fov\" \"110\"", "\"vid_width\" \"800\""]);
}
