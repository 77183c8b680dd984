//! A first start: the game's scripts, the command line, and controls that nobody has set up.

use temblor_engine::{Event, Key, Stick, TICK};

use crate::rig::{Rig, server_progs};

/// As id's ends.
const SCRIPT: &[u8] = b"exec default.cfg\nstuffcmds\nstartdemos walk\n";

#[test]
fn a_map_or_a_save_on_the_command_line_beats_the_demo_loop() {
    let mut earlier = Rig::playing("map deep");
    earlier.run("save kept; record walk", 100);
    earlier.run("stop", 1);
    let started = |line: &str| {
        let mut rig = Rig::new(&[("quake.rc", SCRIPT)], |settings| {
            (settings.user_dir, settings.commands) = (Some(earlier.user_file("..")), vec![line.into()]);
        });
        rig.run("", 30);
        (rig.engine.map_name().map(String::from), !rig.engine.client().is_demo())
    };
    let expected = [("deep", false), ("start", true), ("deep", true)].map(|(map, hosts)| (Some(map.into()), hosts));
    assert_eq!(["", "map start", "load kept"].map(started), expected);
}

#[test]
fn a_mods_scripts_replace_the_built_in_ones_and_exec_runs_ahead() {
    let files = [("quake.rc", &b"exec default.cfg; echo second"[..]), ("default.cfg", b"echo first")];
    let mut rig = Rig::new(&files, |_| {});
    rig.run("", 20);
    let lines: Vec<_> = rig.said.lines().filter(|line| ["first", "second"].contains(line)).collect();
    assert_eq!((lines, rig.engine.map_name()), (vec!["first", "second"], None));
    assert_eq!(rig.engine.cvar("crosshair").unwrap(), "0");
}

/// With a `default.cfg` that knows of neither mouse look nor a pad, as id's does not.
fn unconfigured() -> Rig {
    let mut rig = Rig::new(&[("default.cfg", b"unbindall; bind ctrl +attack")], |_| {});
    rig.run("map start", 40);
    rig
}

#[test]
fn the_mouse_looks_up_and_down_from_the_first_start() {
    let mut rig = unconfigured();
    rig.engine.step(&[Event::MouseMotion(0.0, 500.0)], TICK);
    rig.run("", 2);
    assert!((rig.engine.vector(1, "v_angle").unwrap()[0] - 33.0).abs() < 0.1);
}

#[test]
fn a_pad_moves_looks_fires_and_jumps_from_the_first_start() {
    let mut rig = unconfigured();
    let start = rig.origin();
    let facing = rig.engine.vector(1, "v_angle");
    let [fire, jump] = ["RTRIGGER", "LTRIGGER"].map(|name| Event::KeyDown(Key::from_name(name).unwrap()));
    rig.engine.step(&[Event::Stick(Stick::Left, 0.0, -1.0), Event::Stick(Stick::Right, 0.5, 0.0), fire], TICK);
    rig.run("", 10);
    assert!(rig.origin()[..2] != start[..2] && rig.engine.vector(1, "v_angle") != facing);
    rig.engine.step(&[jump], TICK);
    rig.run("", 10);
    assert!(rig.engine.number(1, "button0") == Some(1.0) && rig.origin()[2] > start[2] + 16.0);
}

#[test]
fn neither_a_hud_nor_particles_nor_sounds_move_the_servers_dice() {
    let server = server_progs("float() random = #7; float drawn; void StartFrame() { drawn = random(); }");
    let drawn = |statements: &str| {
        let source = format!(
            "float() random = #7; void(vector) te_explosion = #421; void(vector) te_spike = #419;
            void CSQC_DrawHud() {{ {statements} }}"
        );
        let client = temblor_qcc::compile_str(&source).unwrap().bytes;
        let files = [("progs.dat", &server[..]), ("csprogs.dat", &client)];
        let mut rig = Rig::new(&files, |settings| settings.sample_rate = Some(11025));
        rig.run("map start", 30);
        rig.engine.global("drawn").unwrap()
    };
    assert_eq!(drawn(""), drawn("random(); te_explosion('0 0 0'); te_spike('0 0 0');"));
}

#[test]
fn an_old_mod_runs_the_players_autoexec_and_survives_names_that_lead_nowhere() {
    let base = tempfile::tempdir().unwrap();
    temblor_files::write_with_folders(&base.path().join("id1/autoexec.cfg"), b"echo mine").unwrap();
    let script = br#"exec ..\id1\autoexec.cfg; exec "c:\quake\a.cfg"; exec ..\..\b.cfg; exec ../other/c; echo on"#;
    for keeps_settings in [false, true] {
        let rig = Rig::new(&[("quake.rc", script), ("config.cfg", b"")], |settings| {
            (settings.base_dir, settings.keeps_settings) = (Some(base.path().into()), keeps_settings);
        });
        assert!(rig.engine.error_count() == 0 && rig.said.contains("on\n"), "{}", rig.said);
        assert_eq!(rig.said.contains("mine\n"), keeps_settings, "{}", rig.said);
    }
}

#[test]
fn a_bot_is_no_remote_player() {
    let source = "entity() spawnclient = #454; float bots; void StartFrame() { if (time > 1.3 && !bots) bots = !!spawnclient(); }";
    let mut rig = Rig::new(&[("progs.dat", &server_progs(source))], |settings| settings.max_players = 4);
    rig.run("map start", 60);
    assert_eq!((rig.engine.global("bots"), rig.engine.is_networked()), (Some(1.0), false));
}

#[test]
fn dawn_of_the_machine_wraps_its_text_and_other_games_do_not() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("mg3")).unwrap();
    let mut rig = Rig::new(&[], |settings| settings.games.push(folder.path().join("mg3")));
    assert_eq!(rig.engine.cvar("scr_usekfont").unwrap(), "1");
    rig.run("game mod", 2);
    assert_eq!(rig.engine.cvar("scr_usekfont").unwrap(), "0");
}
