//! Starting, pacing and saving.

use temblor_engine::{Event, Key, Settings, TICK};
use temblor_files::Files;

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
fn a_config_that_runs_itself_is_stopped() {
    let mut rig = Rig::new(&[("loop.cfg", b"exec loop.cfg; exec loop.cfg")], |_| {});
    rig.run("exec loop", 1);
    rig.run("echo alive", 1);
    assert!(rig.said.contains("without end") && rig.said.ends_with("alive\n"), "{}", rig.said);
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
fn a_mod_with_its_own_quakec_leaves_the_base_games_saves_alone() {
    let mut base = Rig::new(&[], |settings| settings.games.clear());
    base.run("map start", 20);
    base.run("save quick", 1);
    let errors = |files: &[(&str, &[u8])]| {
        let mut rig = Rig::new(files, |settings| settings.user_dir = Some(base.user_file("").parent().unwrap().into()));
        rig.run("load quick", 1);
        (rig.engine.error_count(), rig.said.contains("another game's"))
    };
    assert_eq!(errors(&[]), (0, false));
    assert_eq!(errors(&[("progs.dat", &server_progs("void StartFrame() {}"))]), (1, true));
}

#[test]
fn every_line_of_a_config_runs_however_it_was_stored() {
    let text = format!("fov 101\t // wide \n{}sensitivity 7", "// filler\n".repeat(30_000));
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let wide: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), text.replace('\n', "\r").as_bytes(), marked.as_bytes(), &wide] {
        let mut rig = Rig::new(&[("Mine.CFG", bytes)], |_| {});
        rig.run("exec mine.cfg", 1);
        assert_eq!(["fov", "sensitivity"].map(|name| rig.engine.cvar(name).unwrap()), ["101", "7"]);
    }
}

fn first_map() -> Vec<u8> {
    Files::open(Settings::default().file_setup()).unwrap().require("maps/start.bsp").unwrap()
}

#[test]
fn names_may_have_accents_spaces_and_any_case() {
    let folder = tempfile::tempdir().unwrap();
    let game = folder.path().join("Mön Mod");
    std::fs::create_dir_all(game.join("MAPS")).unwrap();
    std::fs::write(game.join("MAPS/Café Noir-1.5.BSP"), first_map()).unwrap();
    let mut rig = Rig::new(&[], |settings| settings.games = vec![game.to_str().unwrap().into()]);
    rig.run("map \"café noir-1.5.Bsp\"", 20);
    rig.run("save \"été 1\"; map deep; load \"été 1\"; path", 20);
    assert_eq!((rig.engine.map_name(), rig.engine.error_count()), (Some("café noir-1.5"), 0), "{}", rig.said);
    assert!(rig.said.contains("Saved été 1.sav\n") && rig.said.contains("Mön Mod\n"), "{}", rig.said);
}

#[test]
fn a_save_of_the_rerelease_starts_the_game_that_it_names() {
    let base = tempfile::tempdir().unwrap();
    let id1 = base.path().join("id1");
    let pack = base.path().join("Pack");
    [id1.clone(), pack.join("maps")].iter().for_each(|folder| std::fs::create_dir_all(folder).unwrap());
    std::fs::write(pack.join("maps/own.bsp"), first_map()).unwrap();
    std::fs::write(pack.join("progs.dat"), server_progs("void StartFrame() {}")).unwrap();
    let mut rig = Rig::new(&[], |settings| {
        (settings.base_dir, settings.games) = (Some(base.path().into()), vec!["pack".into()]);
    });
    rig.run("map own", 20);
    rig.run("save old; game id1", 2);
    let saved = std::fs::read(rig.user_file("").with_file_name("pack/old.sav")).unwrap();
    std::fs::write(id1.join("new.sav"), [b"6\npack", &saved[1..]].concat()).unwrap();
    rig.run("load new", 20);
    assert_eq!((rig.engine.map_name(), rig.engine.error_count()), (Some("own"), 0), "{}", rig.said);
}

#[test]
fn a_damaged_replacement_model_gives_way_to_the_base_games() {
    let picture = |files: &[(&str, &[u8])]| {
        let mut rig = Rig::new(files, |_| {});
        rig.run("con_notifytime 0; cl_chasecam 1; map start", 40);
        (rig.engine.screenshot().unwrap(), rig.said.contains("player.mdl"))
    };
    let usual = picture(&[]);
    let damaged = picture(&[("progs/player.mdl", b"IDPO")]);
    assert_eq!((damaged.0, usual.1, damaged.1), (usual.0, false, true));
}

#[test]
fn only_a_module_that_owns_the_view_hears_what_is_sent_while_entering() {
    let progs = server_progs(r#"void StartFrame() { greeting = "echo early\n"; }"#);
    let hears = |module: &str| {
        let module = temblor_qcc::compile_str(module).unwrap().bytes;
        let mut rig = Rig::new(&[("progs.dat", &progs), ("csprogs.dat", &module)], |_| {});
        rig.run("map start", 20);
        rig.said.contains("early")
    };
    assert!(!hears("void CSQC_DrawHud(vector size, float scores) {} void CSQC_Parse_Event() {}"));
    assert!(hears("void CSQC_UpdateView(float width, float height, float notmenu) {}"));
}
