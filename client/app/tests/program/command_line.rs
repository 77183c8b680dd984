//! The headless commands: their output, their files and their exit status.

use temblor_formats::{Image, Wav};

use crate::scratch::Scratch;

#[test]
fn a_run_repeats_exactly_whatever_draws_it() {
    let scratch = Scratch::with(&[]);
    let shot = |options: &str| {
        scratch.run(&format!("shot --frames 60 --size 200x150 -o out.png {options} +map start ++attack ++left"), 0);
        Image::decode(&scratch.read("out.png")).unwrap()
    };
    let plain = shot("--threads 1 --simd scalar");
    assert_eq!((plain.width, plain.height), (200, 150));
    assert!(plain.pixels == shot("--threads 5").pixels);
    assert!(plain.pixels != shot("+fov 60").pixels);
}

#[test]
fn quit_ends_a_shot_early_with_its_sound() {
    let script = format!("map start\n+attack\n{}echo bye\nquit\n", "wait\n".repeat(72));
    let scratch = Scratch::with(&[("mod/run.cfg", script.as_bytes())]);
    let (out, _) = scratch.run("shot -game mod --frames 1000000 --size 64x48 --audio out.wav +exec run.cfg", 0);
    assert!(out.lines().any(|line| line == "bye"), "{out}");
    let sound = scratch.read("out.wav");
    assert!(Wav::parse(&sound).is_ok() && sound.len().abs_diff(44_100 * 4) < 4000, "{} bytes", sound.len());
    assert!(sound[100..].iter().any(|&byte| byte != 0));
}

#[test]
fn what_is_missing_or_damaged_is_named_on_one_line() {
    let files: &[(&str, &[u8])] = &[
        ("bad/maps/torn.bsp", b"\x1d\0\0\0cut"),
        ("bad/torn.sav", b"5\nx\n"),
        ("junk/progs.dat", b"junk"),
        ("empty/id1/x", b""),
    ];
    let scratch = Scratch::with(files);
    for (options, name) in [
        ("-basedir nowhere", "nowhere"),
        ("-game absent", "absent"),
        ("+map absent", "absent.bsp"),
        ("-game bad +map torn", "torn.bsp"),
        ("-game bad +load torn", "torn.sav"),
        ("-game junk +map start", "progs.dat"),
        ("+playdemo absent", "absent.dem"),
        ("-o no/such/folder.png", "folder.png"),
    ] {
        let (_, err) = scratch.run(&format!("shot --frames 3 --size 64x48 {options}"), 1);
        assert!(err.starts_with("error: ") && err.contains(name) && err.lines().count() == 1, "{options}: {err}");
    }
    assert!(scratch.run("info bad/maps/torn.bsp", 1).1.contains("torn.bsp"));
    assert!(scratch.run("play", 1).1.contains("no display"));
}

#[test]
fn wrong_usage_is_status_two_and_foreign_options_are_noted() {
    let scratch = Scratch::with(&[]);
    for line in ["shoot", "shot --size big", "shot -game", "bench", "qcc --message-format loud"] {
        assert!(!scratch.run(line, 2).1.is_empty());
    }
    assert!(scratch.run("shot --frames 1 --size 64x48 -heapsize 65536", 0).1.contains("-heapsize"));
}

#[test]
fn a_recorded_demo_is_described_and_timed() {
    let script = format!("record run start\n{}stop\nquit\n", "wait\n".repeat(40));
    let scratch = Scratch::with(&[("user/temblor/run.cfg", script.as_bytes())]);
    scratch.run("shot --frames 100 --size 64x48 --user-dir user +exec run", 0);
    assert!(scratch.run("info user/temblor/run.dem", 0).0.contains("start"));
    let (out, _) = scratch.run("bench run --size 64x48 --user-dir user", 0);
    let words: Vec<_> = out.lines().last().unwrap().split(' ').collect();
    assert!(
        matches!(words[..], [frames, "frames", _, "seconds", _, "fps"] if frames.parse::<u32>().unwrap() > 30),
        "{out}"
    );
}

#[test]
fn settings_last_and_another_engines_config_is_only_read() {
    let theirs: &[u8] = b"\xef\xbb\xbfsensitivity 7\r\nbind x \"echo theirs\"";
    let scratch = Scratch::with(&[("mod/config.cfg", theirs)]);
    scratch.run("shot -game mod --frames 2 --size 64x48 --user-dir user +volume 0.25", 0);
    let (out, _) =
        scratch.run("shot -game mod --frames 2 --size 64x48 --user-dir user +volume +sensitivity +bind x", 0);
    assert!(["is \"0.25\"", "is \"7\"", "echo theirs"].iter().all(|text| out.contains(text)), "{out}");
    assert_eq!(scratch.read("mod/config.cfg"), theirs);
}

#[test]
fn quakec_is_compiled_run_and_listed_and_a_failed_build_keeps_the_old_file() {
    let source = b"void(string s) print = #339;\nvoid main() { print(WORD); }\n";
    let scratch = Scratch::with(&[("hello.qc", source)]);
    scratch.run("qcc hello.qc -o hello.dat -DWORD=\"hi\"", 0);
    let built = scratch.read("hello.dat");
    assert_eq!(scratch.run("run hello.dat", 0).0, "hi");
    assert!(scratch.run("info hello.dat --disassemble", 0).0.contains("CALL1"));
    assert!(scratch.run("qcc hello.qc -o hello.dat --message-format short", 1).1.contains("hello.qc:2:21: error: "));
    assert_eq!(scratch.read("hello.dat"), built);
}

#[test]
fn a_source_list_cannot_have_another_kind_of_file_replaced() {
    let scratch = Scratch::with(&[
        ("src/progs.src", b"../notes.txt a.qc"),
        ("src/a.qc", b"void main() {}"),
        ("notes.txt", b"mine"),
    ]);
    assert!(scratch.run("qcc src/progs.src", 1).1.contains("notes.txt is not compiled QuakeC"));
    assert_eq!(scratch.read("notes.txt"), b"mine");
    scratch.run("qcc src/progs.src -o notes.txt", 0);
    scratch.run("qcc src/progs.src", 0);
}

#[test]
fn the_options_that_choose_folders_stack_as_in_ironwail() {
    let folders = ["base/id1", "base/rogue", "base/quoth", "base/mine", "base/own", "more/id1", "more/mine"];
    let scratch = Scratch::with(&[]);
    for folder in folders {
        scratch.put(format!("{folder}/quake.rc"), "");
    }
    let stack = |place: &str, options: &str| {
        let line = format!("shot --frames 1 --size 8x8 {options} +path");
        let (out, _) = crate::scratch::finish(&mut crate::running::temblor(&scratch.path(place), &line), 0);
        let lines = out.replace('\\', "/");
        let named = lines.lines().filter_map(|line| folders.into_iter().find(|folder| line.ends_with(folder)));
        named.rev().collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        stack("", "-game mine -quoth -hipnotic -rogue -basedir base"),
        "base/id1 base/rogue base/quoth base/mine"
    );
    assert_eq!(stack("", "-basedir base -game mine -basedir more"), "base/id1 more/id1 base/mine more/mine");
    assert_eq!(stack("", "-basedir base -basegame own -game mine"), "base/own base/mine");
    assert_eq!(stack("base/own", "-game mine"), "base/id1 base/mine");
}

#[test]
fn libraries_log_only_on_request() {
    let scratch = Scratch::with(&[]);
    // wgpu logs its search for a GPU whether or not it finds one.
    let logs = |filter: Option<&str>| {
        let mut command = crate::running::temblor(&scratch.path(""), "shot --frames 1 --size 8x8 --renderer gpu");
        let done = command.envs(filter.map(|filter| ("RUST_LOG", filter))).output().unwrap();
        [done.stdout, done.stderr].map(|text| String::from_utf8_lossy(&text).contains(" wgpu_core::"))
    };
    assert_eq!((logs(None), logs(Some("wgpu_core=trace"))), ([false, false], [false, true]));
}
