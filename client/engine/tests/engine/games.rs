//! Starting, pacing, saving and failing.

use temblor_engine::{Event, Key, TICK};

use crate::rig::{Rig, server_progs};

#[test]
fn engines_in_one_process_repeat_each_other() {
    let play = |seed| {
        let mut rig = Rig::new(&[], |settings| settings.seed = seed);
        rig.run("map start; +attack; +forward", 120);
        rig.engine.screenshot().unwrap()
    };
    let [first, again, other] = std::thread::scope(|scope| {
        [5, 5, 6].map(|seed| scope.spawn(move || play(seed))).map(|run| run.join().unwrap())
    });
    assert_eq!(first, again);
    assert_ne!(first, other);
}

#[test]
fn a_jump_is_as_high_at_any_display_rate() {
    let peak = |rate: u32| {
        let mut rig = Rig::playing("map start");
        rig.run("", 72);
        let ground = rig.origin()[2];
        rig.engine.step(&[Event::KeyDown(Key::SPACE)], 0.0);
        let heights = (0..rate).map(|_| {
            rig.engine.step(&[], 1.0 / f64::from(rate));
            rig.origin()[2] - ground
        });
        heights.fold(0.0, f32::max)
    };
    let usual = peak(72);
    assert!(usual > 40.0 && peak(250) == usual && (peak(60) - usual).abs() < 0.2, "{usual}");
}

#[test]
fn losing_focus_lets_go_of_keys_and_mouse() {
    let mut rig = Rig::playing("map start");
    rig.engine.step(&[Event::KeyDown(Key::ascii(b'w'))], TICK);
    rig.run("", 20);
    let facing = rig.engine.vector(1, "v_angle");
    rig.engine.step(&[Event::Focus(false), Event::MouseMotion(500.0, 0.0)], TICK);
    rig.run("", 100);
    assert_eq!((rig.engine.vector(1, "velocity"), rig.engine.vector(1, "v_angle")), (Some([0.0; 3]), facing));
}

#[test]
fn a_menu_holds_a_lone_players_game() {
    let mut rig = Rig::playing("map start; wait; wait; wait; wait; wait; wait; wait; wait; togglemenu");
    let time = rig.engine.global("time");
    rig.run("", 10);
    assert_eq!(rig.engine.global("time"), time);
    rig.engine.step(&[Event::KeyDown(Key::ESCAPE), Event::KeyUp(Key::ESCAPE)], TICK);
    rig.run("", 10);
    assert!(rig.engine.global("time") > time);
}

#[test]
fn each_level_is_saved_as_it_begins_and_a_bad_name_costs_nothing() {
    let mut rig = Rig::new(&[], |settings| settings.keeps_settings = true);
    rig.run("map start", 20);
    rig.run("changelevel deep", 20);
    let start = rig.origin();
    rig.run("+back", 30);
    rig.run("-back; map absent; changelevel absent; load absent; game absent", 2);
    assert_eq!((rig.engine.map_name(), rig.engine.error_count()), (Some("deep"), 4));
    assert_ne!(rig.origin()[..2], start[..2]);
    rig.run("load autosave", 20);
    assert_eq!((rig.engine.map_name(), &rig.origin()[..2]), (Some("deep"), &start[..2]));
}

#[test]
fn a_quakec_error_gives_a_trace_and_the_next_map_loads() {
    let progs = server_progs(
        "void give_up() { error(\"enough\"); } void StartFrame() { if (mapname == \"start\" && time > 1.5) give_up(); }",
    );
    let mut rig = Rig::new(&[("progs.dat", &progs)], |_| {});
    rig.run("map start", 72);
    assert!(["enough", "give_up", "StartFrame"].iter().all(|word| rig.said.contains(word)), "{}", rig.said);
    assert_eq!((rig.engine.map_name(), rig.engine.error_count()), (None, 1));
    rig.run("map deep", 72);
    assert_eq!((rig.engine.map_name(), rig.engine.error_count()), (Some("deep"), 1));
}

#[test]
fn a_config_that_runs_itself_is_stopped() {
    let mut rig = Rig::new(&[("loop.cfg", b"exec loop.cfg; exec loop.cfg")], |_| {});
    rig.run("exec loop", 1);
    rig.run("echo alive", 1);
    assert!(rig.said.contains("without end") && rig.said.ends_with("alive\n"), "{}", rig.said);
}

#[test]
fn no_command_writes_outside_the_user_folder() {
    let mut rig = Rig::playing("map start");
    let outside = rig.user_file("../../escaped");
    for command in ["save", "record", "screenshot", "writeconfig", "condump"] {
        for name in ["../../escaped", "../../../escaped", "..\\..\\escaped", outside.to_str().unwrap()] {
            rig.run(&format!("{command} \"{name}\"; wait; wait; stop"), 4);
        }
    }
    rig.run("save inside", 1);
    assert!(rig.user_file("inside.sav").exists());
    for (folder, expected) in [("../..", 2), ("..", 1)] {
        assert_eq!(std::fs::read_dir(rig.user_file(folder)).unwrap().count(), expected);
    }
}

#[test]
fn a_demo_begun_in_mid_game_plays_pauses_and_speeds_up() {
    let mut rig = Rig::playing("map start");
    rig.run("record walk; +forward", 100);
    rig.run("stop; -forward; playdemo walk", 20);
    assert_eq!((rig.engine.map_name(), rig.engine.is_hosting(), rig.engine.stat(0)), (Some("start"), false, 100.0));
    rig.run("pause", 200);
    assert_eq!(rig.engine.map_name(), Some("start"));
    rig.run("pause; cl_demospeed 4", 30);
    assert_eq!((rig.engine.map_name(), rig.engine.error_count()), (None, 0));
}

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
