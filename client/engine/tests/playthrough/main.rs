//! Plays the built-in game with keys and a mouse.

mod player;

use player::Player;
use temblor_engine::Key;

const GOLD_KEY: u32 = 1 << 18;
const LAVA: f32 = -5.0;
const ON_GROUND: u32 = 512;
const STAT_HITS: u8 = 33;

fn has_key(player: &Player) -> bool {
    player.number("items") as u32 & GOLD_KEY != 0
}

fn has_ended(player: &Player) -> bool {
    player.global("intermission_start") > 0.0
}

fn assert_all_done(player: &Player, monsters: f32) {
    assert_eq!(["killed_monsters", "total_monsters"].map(|name| player.global(name)), [monsters; 2]);
    assert_eq!(["found_secrets", "total_secrets"].map(|name| player.global(name)), [1.0; 2]);
    assert!(!has_key(player), "the gate takes the key");
}

fn go_on_to(player: &mut Player, map: &str) {
    player.hold_until(&[Key::SPACE], map, |player| player.engine.map_name() == Some(map));
    player.hold(&[], 0.5);
}

fn play_cloister(player: &mut Player) {
    player.walk(&[[208.0, -300.0], [208.0, -180.0], [208.0, 130.0], [0.0, 136.0], [0.0, 370.0]]);
    player.hold(&[Key::ascii(b'w')], 2.0);
    assert!(player.origin().y < 400.0, "the gate is locked");

    player.walk(&[[0.0, 136.0], [208.0, 130.0], [208.0, -280.0], [0.0, -280.0], [0.0, -150.0]]);
    player.swim(&[[70.0, -70.0, -70.0], [100.0, -32.0, -80.0], [545.0, -32.0, -80.0], [560.0, -32.0, -30.0]]);
    assert_eq!(player.global("found_secrets"), 0.0);
    player.walk(&[[620.0, -32.0], [660.0, -60.0], [660.0, 0.0], [560.0, -32.0]]);
    assert_eq!((player.global("found_secrets"), player.number("armorvalue")), (1.0, 100.0));
    player.swim(&[[545.0, -32.0, -80.0], [90.0, -32.0, -80.0], [0.0, -90.0, -40.0]]);

    player.walk(&[[0.0, -280.0], [-220.0, -280.0], [-220.0, 64.0], [-640.0, 64.0], [-780.0, -60.0], [-780.0, -128.0]]);
    player.walk(&[[-780.0, 64.0], [-890.0, 220.0], [-956.0, 240.0]]);
    player.hold_until(&[], "the lift", |player| player.origin().z > 165.0);
    player.walk(&[[-1100.0, 240.0], [-1100.0, 64.0]]);
    assert!(!has_key(player));
    player.walk_until([-1200.0, 64.0], "the key", has_key);
    player.walk(&[[-1072.0, 64.0]]);
    player.walk_until([-1072.0, -160.0], "the teleporter", |player| player.origin().x > -100.0);
    player.walk_until([0.0, 688.0], "the exit", has_ended);
}

fn play_deep(player: &mut Player) {
    let doors = player.engine.entities("func_door");
    let panel = *doors.iter().find(|&&door| player.engine.number(door, "health") == Some(1.0)).unwrap();
    player.walk(&[[0.0, -580.0], [0.0, -340.0], [-200.0, -340.0], [-200.0, -410.0], [-370.0, -400.0]]);
    player.walk(&[[-370.0, -200.0], [-370.0, -340.0], [560.0, -336.0], [560.0, -490.0], [850.0, -490.0]]);
    player.walk(&[[840.0, -336.0], [864.0, -336.0], [845.0, -200.0], [808.0, -195.0]]);
    player.shoot_until([808.0, -146.0, 60.0], "the panel", |player| player.origin_of(panel).z < 0.0);
    player.walk(&[[808.0, -70.0], [808.0, -190.0], [560.0, -190.0], [560.0, -336.0], [0.0, -336.0]]);
    player.walk_until([0.0, 64.0], "the key", has_key);
    player.walk_until([0.0, 800.0], "the exit", has_ended);
}

#[test]
fn both_levels_can_be_played_to_the_end() {
    let mut player = Player::new(&[]);
    assert_eq!(player.engine.map_name(), Some("start"));
    play_cloister(&mut player);
    assert_all_done(&player, 6.0);
    let armor = player.number("armorvalue");

    go_on_to(&mut player, "deep");
    assert_eq!(player.number("armorvalue"), armor);
    play_deep(&mut player);
    assert_all_done(&player, 6.0);

    player.hold_until(&[Key::SPACE], "the closing words", |player| player.global("is_game_won") == 1.0);
    go_on_to(&mut player, "start");
    assert_eq!(["health", "armorvalue", "ammo_rockets"].map(|field| player.number(field)), [100.0, 0.0, 0.0]);
}

#[test]
fn lava_kills_and_the_level_starts_again() {
    let mut player = Player::new(&["map deep"]);
    let start = player.origin();
    player.hold_until(&[Key::ascii(b'w'), Key::SHIFT], "the lava", |player| player.number("watertype") == LAVA);
    player.hold(&[], 3.5);
    assert!(player.number("health") <= 0.0);
    assert!(player.engine.stat(STAT_HITS) > 3.0, "the HUD is told of each blow");
    player.hold_until(&[Key::SPACE], "a new life", |player| player.engine.number(1, "health") == Some(100.0));
    assert_eq!(player.origin().truncate(), start.truncate());
}

#[test]
fn deathmatch_and_co_op_have_their_own_starts() {
    for map in ["map start", "map deep"] {
        for (mode, start, monsters) in
            [("deathmatch 1", "info_player_deathmatch", 0.0), ("coop 1", "info_player_coop", 6.0)]
        {
            let mut player = Player::new(&[mode, map]);
            let starts = player.engine.entities(start);
            assert_eq!(player.global("total_monsters"), monsters);
            for start in starts {
                assert!(player.origin().distance(player.origin_of(start)) < 2.0, "{mode}, {map}: {}", player.origin());
                assert_eq!(
                    player.number("flags") as u32 & ON_GROUND,
                    ON_GROUND,
                    "{mode}, {map}: {} is on the ground",
                    player.origin()
                );
                player.engine.command("kill");
                player.hold(&[], 1.2);
                player.hold_until(&[Key::SPACE], "a new life", |player| player.number("health") == 100.0);
                player.hold(&[], 1.0);
            }
        }
    }
}

#[test]
fn keys_switch_the_chase_camera_and_the_map() {
    let picture_after = |keys: &[Key]| {
        let mut player = Player::new(&["map start"]);
        player.hold(keys, 0.1);
        let picture = player.engine.screenshot().unwrap();
        [(160, 150), (255, 150), (40, 100)]
            .map(|(x, y)| (0..8).map(|step| picture.pixel(x + step, y)).collect::<Vec<_>>())
    };
    let [plain, chasing, mapped] = [&[][..], &[Key::ascii(b'c')], &[Key::ascii(b'm')]].map(picture_after);
    assert!(chasing[0] != plain[0] && chasing[2] != plain[2]);
    assert!(mapped[1] != plain[1] && mapped[2] == plain[2]);
}
