//! After a fault the player has the console, the message and a trace, and can type the next map's name.

use temblor_engine::{Event, Key, TICK};

use crate::rig::{Rig, server_progs};

/// Fails on the first map alone, so that the next one shows a fresh start.
const FAIL: &str =
    r#"void give_up() { error("enough"); } void on_start() { if (mapname == "start" && time > 1.5) give_up(); }"#;
const CLIENT: &str = "float time; string mapname; void(string s) error = #10;";

/// A player starts a game, and types `line`.
fn after(files: &[(&str, &[u8])], line: &str) -> Rig {
    let mut rig = Rig::new(files, |_| {});
    rig.engine.run_in_real_time();
    rig.run("map start", 20);
    rig.run(line, 72);
    rig
}

#[track_caller]
fn assert_recovers(rig: &mut Rig, words: &[&str]) {
    assert!(words.iter().all(|word| rig.said.contains(word)), "{}", rig.said);
    assert_eq!(rig.engine.error_count(), 1, "{}", rig.said);
    let typed = "map deep".chars().map(Event::Text).chain([Event::KeyDown(Key::ENTER), Event::KeyUp(Key::ENTER)]);
    rig.engine.step(&typed.collect::<Vec<_>>(), TICK);
    rig.run("", 72);
    assert_eq!((rig.engine.map_name(), rig.engine.error_count()), (Some("deep"), 1), "{}", rig.said);
    assert!(rig.engine.global("time") > Some(1.5), "the console still holds the game");
}

#[test]
fn in_server_quakec() {
    let progs = server_progs(&format!("{FAIL} void StartFrame() {{ on_start(); }}"));
    let mut rig = after(&[("progs.dat", &progs)], "");
    assert_eq!(rig.engine.map_name(), None);
    assert_recovers(&mut rig, &["enough", "give_up", "StartFrame"]);
}

#[test]
fn in_a_spawn_function() {
    let progs = server_progs(r#"void StartFrame() {} void odd() { error("enough"); }"#);
    let map =
        temblor_files::Files::open(temblor_engine::Settings::default().file_setup()).unwrap().require("maps/start.bsp");
    let entities = br#"{ "classname" "worldspawn" } { "classname" "odd" }"#;
    let files = [("progs.dat", &progs[..]), ("maps/odd.bsp", &map.unwrap()), ("maps/odd.ent", entities)];
    for line in ["map odd", "changelevel odd"] {
        assert_recovers(&mut after(&files, line), &["enough", "odd ("]);
    }
}

#[test]
fn in_client_quakec() {
    for (hook, parameters) in [("CSQC_DrawHud", "vector size, float scores"), ("CSQC_UpdateView", "float x, float y")] {
        let source = format!("{CLIENT} {FAIL} void {hook}({parameters}) {{ on_start(); }}");
        let mut rig = after(&[("csprogs.dat", &temblor_qcc::compile_str(&source).unwrap().bytes)], "");
        assert_eq!(rig.engine.map_name(), Some("start"), "the game goes on without the module");
        assert_recovers(&mut rig, &["enough", "give_up", hook]);
    }
}

#[test]
fn in_menu_quakec() {
    let source = r#"void(string s) error = #2; float(string s) cvar = #14;
        void give_up() { error("enough"); } void m_draw(vector size) { if (cvar("temp1")) give_up(); }"#;
    let mut rig = after(&[("menu.dat", &temblor_qcc::compile_str(source).unwrap().bytes)], "temp1 1");
    assert_recovers(&mut rig, &["enough", "give_up", "m_draw"]);
}

#[test]
fn in_a_map_a_save_or_a_demo() {
    let files: &[(&str, &[u8])] =
        &[("maps/torn.bsp", b"\x1d\0\0\0cut"), ("torn.sav", b"5\nx\n"), ("torn.dem", b"-1\n\x09\0\0\0cut")];
    for (command, file) in
        [("map", "torn.bsp"), ("changelevel", "torn.bsp"), ("load", "torn.sav"), ("playdemo", "torn.dem")]
    {
        assert_recovers(&mut after(files, &format!("{command} torn")), &[file, "ends"]);
    }
}
