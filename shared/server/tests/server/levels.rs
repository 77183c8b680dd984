use glam::Vec3;
use temblor_files::Files;
use temblor_protocol::Extensions;
use temblor_server::{Options, Server};

use crate::game::{ENTER, Game, console, files};

const CARRY: &str = r#"
    void() SetNewParms = { parm1 = 25; };
    void() SetChangeParms = { parm1 = self.ammo_shells; };
    void() PutClientInServer = { stand('0 0 25'); self.ammo_shells = parm1; };
    void() ClientKill = { serverflags = 3; changelevel("next;quit"); changelevel("other"); };"#;

#[test]
fn skill_and_mode_choose_the_entities() {
    let source =
        r#"void() spawnfunc_monster_a = { print(self.message, " "); }; void() monster_a = { error("wrong"); };"#;
    let entities: String = [("easy", 1536), ("normal", 1280), ("hard", 768), ("solo", 2048), ("duel", 1792)]
        .map(|(name, flags)| format!("{{ classname monster_a message {name} spawnflags {flags} }}"))
        .concat();
    for (settings, expected) in [
        ("skill 0", "easy solo"),
        ("skill 0.6", "normal solo"),
        ("skill 9", "hard solo"),
        ("deathmatch 1", "easy normal hard duel"),
        ("deathmatch 1; coop 1", "normal solo"),
        ("nomonsters 1", ""),
    ] {
        assert_eq!(Game::with(source, &entities, settings, 1).printed().concat().trim(), expected, "{settings}");
    }
}

#[test]
fn keys_are_read_as_maps_expect() {
    let source = r#".float light_lev; void() thing = { setmodel(self, "*1"); };"#;
    let entities = r#"{ classname unknown } { origin "1 2 3" }
        { classname thing angle 90 light 200 _health 5 "origin " "4 5" alpha 0.5 nonsense 1 }"#;
    let mut game = Game::with(&[ENTER, source].concat(), entities, "", 1);
    assert_eq!((game.find("unknown"), game.printed()), (None, vec![]));
    assert_eq!((game.get("thing", "angles"), game.origin("thing")), (Vec3::Y * 90.0, Vec3::new(4.0, 5.0, 0.0)));
    assert_eq!((game.get("thing", "light_lev"), game.get("thing", "health")), (200.0, 0.0));
    game.join(Extensions::empty());
    assert!(game.seats[0].heard.iter().any(|line| line.starts_with("Baseline") && line.contains("Alpha(128)")));
}

#[test]
fn players_carry_their_parms_to_the_next_level_and_back_to_its_start() {
    let mut game = Game::new(CARRY);
    game.join(Extensions::empty());
    assert_eq!(game.get::<f32>("player", "ammo_shells"), 25.0);
    game.command(0, "give s 40");
    game.command(0, "kill");
    assert_eq!(game.console.next_command().unwrap().rest(0), b"changelevel \"next\"");
    assert_eq!(game.console.next_command(), None);

    game.server.change_level("next", &mut game.console).unwrap();
    game.run(0.2);
    assert_eq!((game.get("player", "ammo_shells"), game.global("serverflags")), (40.0, 3.0));
    game.command(0, "give s 1");
    game.server.restart(&mut game.console).unwrap();
    game.run(0.2);
    assert_eq!((game.get("player", "ammo_shells"), game.server.map_name()), (40.0, "next"));
}

#[test]
fn a_missing_next_level_leaves_the_game_running() {
    let mut game = Game::new(CARRY);
    game.join(Extensions::empty());
    let error = game.server.change_level("nowhere", &mut game.console).unwrap_err();
    assert!(error.to_string().starts_with("maps/nowhere.bsp: "), "{error}");
    game.command(0, "god");
    assert!(game.seats[0].has_heard("print godmode ON"));
}

#[test]
fn failures_name_the_file_and_the_cause() {
    let failure = |files: &Files| {
        Server::start("room", Options { seed: 0, max_players: 1, coverage: None }, files, &mut console(""))
            .err()
            .unwrap()
            .to_string()
    };
    let trace = failure(&files(r#"void() deep = { error("no way"); }; void() worldspawn = { deep(); };"#, ""));
    assert!(trace.starts_with("progs.dat: no way\n    in deep") && trace.contains("in worldspawn"), "{trace}");
    let skeletal = failure(&files("float(float) skel_mmap = #282; void() worldspawn = { skel_mmap(1); };", ""));
    assert!(skeletal.contains("(skel_mmap) is not supported"), "{skeletal}");
    assert!(failure(&Files::in_memory([("maps/room.bsp", "junk")])).starts_with("maps/room.bsp: "));
    assert!(failure(&files("void() StartFrame = { world.health = 1; };", "")).contains("world entity"));

    let map = ("maps/room.bsp", files("", "").require("maps/room.bsp").unwrap());
    assert!(failure(&Files::in_memory([map.clone()])).starts_with("progs.dat: "));
    let quakeworld = failure(&Files::in_memory([map, ("qwprogs.dat", Vec::new())]));
    assert_eq!(quakeworld, "qwprogs.dat: QuakeWorld server modules are not supported");
}

#[test]
fn the_seed_decides_the_game() {
    let files = files("float drawn; void() worldspawn = { drawn = random(); };", "");
    let drawn = |seed| {
        let mut console = console("");
        let server =
            Server::start("room", Options { seed, max_players: 1, coverage: None }, &files, &mut console).unwrap();
        Game::around(server, files.clone(), console).global("drawn")
    };
    assert_eq!(drawn(1), drawn(1));
    assert_ne!(drawn(1), drawn(2));
}

#[test]
fn time_stands_still_in_a_pause_or_a_lone_players_menu() {
    let source = "float paused; void(float seconds) SV_PausedTic = { paused = seconds; };";
    let mut game = Game::new(&[ENTER, source].concat());
    game.join(Extensions::empty());
    let time = game.server.time();
    game.server.hold(true);
    game.command(0, "pause");
    game.server.hold(false);
    game.run(1.0);
    assert!(game.server.time() == time && game.global("paused") > 1.0);
    game.command(0, "pause");
    assert!(game.server.time() > time && game.seats[0].has_heard("SetPause { paused: false }"));
}

#[test]
fn a_bot_takes_a_slot_and_follows_to_the_next_level() {
    let source = r#".vector movement;
        void() ClientDisconnect = { say("bye %s", self.netname); };
        void() EndFrame = {
            if (mapname == "room" && time > 2 && !find(world, classname, "player")) {
                self = spawnclient(); self.netname = "bot"; stand('0 0 25'); self.movement_x = 100; say("%g", clienttype(self));
            }
            if (mapname == "next" && time > 2) dropclient(find(world, classname, "player"));
        };"#;
    let mut game = Game::with(&[ENTER, source].concat(), "", "", 2);
    game.run(1.5);
    assert!(game.origin("player").x > 30.0 && game.server.player_count() == 1);
    game.server.change_level("next", &mut game.console).unwrap();
    game.run(1.5);
    assert_eq!((game.printed(), game.server.player_count()), (vec!["2".into(), "bye bot".into()], 0));
}
