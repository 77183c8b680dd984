//! Brush entities that rotate. The slab, model `*1`, lies 400 units south of its origin, and is 128 wide.

use glam::{Vec3, vec3};

use crate::game::Game;

const SLAB: &str = r#".vector avelocity; entity slab; float blocks;
    void(vector, vector, float, entity) traceline = #16; vector trace_plane_normal;
    void() stopped = { blocks++; };
    void() turntable = {
        slab = self; self.solid = SOLID_BSP; self.movetype = PUSH; setmodel(self, "*1");
        self.nextthink = 99; self.blocked = stopped;
    };"#;
const ASKS: &str =
    r#"float(string) checkextension = #99; void() worldspawn = { checkextension("DP_SV_ROTATINGBMODEL"); };"#;
const PIVOTED: &str = r#"origin "0 0 0""#;

fn game(source: &str, keys: &str, settings: &str) -> Game {
    Game::with(
        &format!("{SLAB} {source}"),
        &format!("{{ classname turntable model *1 {keys} }} {{ classname extra }}"),
        settings,
        1,
    )
}

#[test]
fn a_brush_collides_as_turned_only_if_the_mod_or_the_map_asks() {
    let probe = r#"float(float) rint = #36; void() extra = {
        traceline('-400 300 8', '-400 -300 8', 0, self);
        say("%g %g", rint(trace_endpos_y), rint(trace_plane_normal_y));
    };"#;
    for (asks, keys, settings, hit) in [
        ("", "", "", "-300 0"),
        (ASKS, "", "", "64 1"),
        ("", PIVOTED, "", "64 1"),
        (ASKS, PIVOTED, "pr_checkextension 0", "-300 0"),
    ] {
        let mut game = game(&format!("{asks} {probe}"), &format!(r#"angles "0 -90 0" {keys}"#), settings);
        assert_eq!(game.printed(), [hit], "{asks} {keys} {settings}");
    }
}

#[test]
fn a_spinning_brush_carries_and_turns_its_rider() {
    let rider = r#"void() extra = { self = body("rider", '0 -400 41', STEP); self.flags = 32; droptofloor(); };"#;
    let mut game = game(rider, &format!(r#"avelocity "0 -45 0" {PIVOTED}"#), "");
    game.run(1.0);
    let yaw = game.get::<Vec3>("turntable", "angles").y;
    assert!((-56.0..-44.0).contains(&yaw), "{yaw}");
    let (sin, cos) = temblor_base::angles::sin_cos_degrees(yaw);
    let origin = game.origin("rider");
    assert!(origin.distance(vec3(400.0 * sin, -400.0 * cos, 40.0)) < 0.5, "{origin}");
    assert!((game.get::<Vec3>("rider", "angles").y - yaw).abs() < 0.01);
    assert_eq!(game.global("blocks"), 0.0);
}

#[test]
fn a_spinning_brush_shoves_a_box_until_something_stops_it() {
    let crates = r#"void() extra = { body("box", '-120 -380 25', FLY); body("post", '-190 -350 25', 0); };"#;
    let mut game = game(crates, &format!(r#"avelocity "0 -20 0" {PIVOTED}"#), "");
    game.run(2.0);
    assert!(game.global("blocks") > 0.0);
    assert!((game.origin("box").x + 158.0).abs() < 2.5, "{}", game.origin("box"));
    let angles = game.get::<Vec3>("turntable", "angles");
    game.run(0.5);
    assert_eq!(game.get::<Vec3>("turntable", "angles"), angles);
}

#[test]
fn a_pusher_of_a_mod_that_does_not_ask_ignores_its_avelocity() {
    let mut game = game("void() extra = {};", r#"avelocity "0 90 0""#, "");
    game.run(0.5);
    assert_eq!(game.get::<Vec3>("turntable", "angles"), Vec3::ZERO);
}
