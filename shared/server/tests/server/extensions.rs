//! What later engines and the mission packs added to the game.

use glam::Vec3;
use temblor_files::{Files, Setup};
use temblor_protocol::Extensions;
use temblor_protocol::constants::stat;
use temblor_server::{Options, Server};

use crate::game::{ENTER, Game, console, files};

/// A game whose mod folder has the name of a mission pack.
fn mission_pack(name: &str, source: &str) -> Game {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::create_dir(&path).unwrap();
    let plain = files(source, "");
    let built_in = ["progs.dat", "maps/room.bsp", "maps/room.ent"].map(|name| (name, plain.require(name).unwrap()));
    let mods = vec![path.to_str().unwrap().into()];
    let files = Files::open(Setup { mods, built_in: built_in.into_iter().collect(), ..Setup::default() }).unwrap();
    let mut console = console("");
    let server =
        Server::start("room", Options { seed: 1, max_players: 1, coverage: None }, &files, &mut console).unwrap();
    let mut game = Game::around(server, files, console);
    game.join(Extensions::empty());
    game
}

#[test]
fn a_follower_turns_with_its_leader_and_is_in_no_lifts_way() {
    let source = r#".entity aiment; .vector punchangle, v_angle;
        void() worldspawn = {
            entity leader = body("leader", '0 -400 80', 0), e = body("follower", '0 0 0', 12);
            leader.solid = SOLID_NOT; leader.angles_y = 120;
            e.aiment = leader; e.punchangle_y = 30; e.view_ofs = '10 0 5'; e.v_angle_y = 15;
        };
        void() stuck = { say("blocked"); };
        void() func_plat = {
            self.solid = SOLID_BSP; self.movetype = PUSH; setmodel(self, "*1");
            self.blocked = stuck; self.nextthink = 99; self.velocity = '0 0 64';
        };"#;
    let mut game = Game::with(source, "{ classname func_plat }", "", 1);
    for _ in 0..150 {
        game.tick().unwrap();
        assert!(game.origin("follower").abs_diff_eq(Vec3::new(0.0, -390.0, 85.0), 0.001));
    }
    assert_eq!(game.get::<Vec3>("follower", "angles"), Vec3::Y * 135.0);
    assert!(game.origin("func_plat").z > 128.0 && game.printed().is_empty());
}

#[test]
fn tracetoss_foresees_a_landing_and_moves_nothing() {
    let source = r#"void(entity, entity) tracetoss = #64;
        void() worldspawn = {
            entity ball = body("ball", '0 0 124', 0), net = body("net", '64 0 25', 0);
            ball.velocity = '100 0 0';
            tracetoss(ball, world); say("%s", trace_ent.classname);
            tracetoss(ball, net); say("%s %.0f %.0f", trace_ent.classname, trace_endpos_x, trace_endpos_z);
            say("%v %v %g", ball.origin, ball.velocity, net.solid);
        };"#;
    assert_eq!(Game::new(source).printed(), ["net", "worldspawn 47 24", "0 0 124 100 0 0 3"]);
}

#[test]
fn changepitch_takes_the_short_way_and_stops_there() {
    let source = r#".float idealpitch, pitch_speed; void(entity) changepitch = #63;
        void() worldspawn = {
            entity e = spawn(); e.angles = '10 7 0'; e.idealpitch = 315; e.pitch_speed = 30;
            for (float turn = 0; turn < 3; turn++) { changepitch(e); say("%.0f %g", e.angles_x, e.angles_y); }
        };"#;
    assert_eq!(Game::new(source).printed(), ["340 7", "315 7", "315 7"]);
}

#[test]
fn a_mods_player_physics_replaces_steering_but_not_moving() {
    let source = r#".vector movement; float step;
        void() SV_PlayerPhysics = { self.velocity_y = self.movement_x / 4; step = frametime; };"#;
    let mut game = Game::new(&[ENTER, source].concat());
    game.join(Extensions::empty());
    game.seats[0].client.step.movement.x = 400.0;
    game.run(1.0);
    assert_eq!((game.get("player", "velocity"), game.global("step")), (Vec3::Y * 100.0, 1.0 / 72.0));
    assert!(game.origin("player").abs_diff_eq(Vec3::new(0.0, 100.0, 24.0), 3.0));
}

#[test]
fn checkpvs_sees_what_is_in_the_room_and_not_what_is_in_rock() {
    let source = r#"float(vector, entity) checkpvs = #240;
        void() worldspawn = {
            entity e = body("near", '64 64 25', 0);
            say("%g", checkpvs('0 0 25', e));
            setorigin(e, '0 0 -500'); say("%g", checkpvs('0 0 25', e));
        };"#;
    assert_eq!(Game::new(source).printed(), ["1", "0"]);
}

#[test]
fn the_first_mission_pack_has_more_weapons_to_give() {
    let mut game = mission_pack("Hipnotic", "void() PutClientInServer = { stand('0 0 25'); self.weapon = 8388608; };");
    ["give 6a", "give 9", "give 0", "give c 33"].into_iter().for_each(|line| game.command(0, line));
    assert_eq!(game.get::<f32>("player", "items") as u32, 1 << 16 | 1 << 23 | 1 << 7);
    assert_eq!(game.get::<f32>("player", "currentammo"), 33.0);
    // The bit's number tells it all, so no stat has to put it right.
    assert!(!game.seats[0].has_heard(&format!("UpdateStat {{ stat: {},", stat::ACTIVE_WEAPON)));
}

#[test]
fn the_second_mission_pack_keeps_two_kinds_of_ammunition() {
    let source = r#".float ammo_shells1, ammo_nails, ammo_nails1, ammo_lava_nails;
        void() PutClientInServer = { stand('0 0 25'); self.weapon = 4096; };"#;
    let mut game = mission_pack("rogue", source);
    ["give l 20", "give n 30", "give s 5", "give a 200"].into_iter().for_each(|line| game.command(0, line));
    let fields =
        ["ammo_lava_nails", "ammo_nails1", "ammo_nails", "currentammo", "ammo_shells1", "ammo_shells", "items"];
    assert_eq!(fields.map(|name| game.get::<f32>("player", name)), [20.0, 30.0, 20.0, 20.0, 5.0, 5.0, 0.0]);
}
