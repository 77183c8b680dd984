//! Logic that ordinary play seldom reaches, with the results that Ironwail gives.

use glam::Vec3;
use temblor_protocol::Extensions;

use crate::game::{ENTER, Game, STOCK};

fn playing(source: &str) -> Game {
    let mut game = Game::new(source);
    game.join(Extensions::empty());
    game
}

#[test]
fn a_respawned_players_water_level_is_cleared() {
    let mut game = playing(
        ".float watertype; void() PutClientInServer = { stand('0 0 25'); self.waterlevel = -1; self.watertype = -1; };",
    );
    game.run(0.1);
    assert_eq!(game.get::<f32>("player", "waterlevel"), 0.0);
}

#[test]
fn a_blocked_function_sees_the_time_of_the_last_think() {
    let source = r#"void() nothing = {};
        void() stopped = { say("%g", time); self.velocity = '0 0 0'; };
        void() slab = {
            entity e = body("stone", '0 -400 41', STEP); e.flags = 1;
            body("lid", '0 -400 98', 0);
            e = spawn(); e.think = nothing; e.nextthink = 1.05;
            e = spawn(); e.solid = SOLID_BSP; e.movetype = PUSH; setmodel(e, "*1");
            e.velocity = '0 0 50'; e.nextthink = 9; e.blocked = stopped;
        };"#;
    // The stone's own push ends against the lid, and an impact resets `time`; so here it is a flier that is only stuck.
    assert_eq!(Game::with(source, "{ classname slab }", "", 1).printed(), ["1"]);
    let source = source.replace(r#"body("lid", '0 -400 98', 0);"#, "e.origin_z = 30; setorigin(e, e.origin);");
    assert_eq!(Game::with(&source, "{ classname slab }", "", 1).printed(), ["1.05"]);
}

#[test]
fn a_trigger_that_an_earlier_touch_arms_waits_for_the_next_pass() {
    let source = r#"float frames; void() StartFrame = { frames++; };
        void() second = { say("second in %g", frames); remove(self); };
        void() first = { say("first in %g", frames); find(world, classname, "second").touch = second; remove(self); };
        entity(string name) trigger = {
            entity e = body(name, '64 64 100', 0); e.solid = SOLID_TRIGGER; setorigin(e, e.origin); return e;
        };
        void() worldspawn = { trigger("first").touch = first; trigger("second"); body("ball", '64 64 120', TOSS); };"#;
    assert_eq!(Game::new(source).printed(), ["first in 1", "second in 2"]);
}

#[test]
fn a_mods_own_angle_message_comes_after_fixangle() {
    let mut game = playing(&format!(
        ".float fixangle; void(float, float) WriteAngle = #57; {ENTER}
        void() PlayerPostThink = {{
            if (!self.impulse) return;
            self.impulse = 0; self.angles = '0 45 0'; self.fixangle = 1; msg_entity = self;
            WriteByte(MSG_ONE, 10); WriteAngle(MSG_ONE, 0); WriteAngle(MSG_ONE, 90); WriteAngle(MSG_ONE, 0);
        }};"
    ));
    game.seats[0].client.step.impulse = 1;
    game.run(0.1);
    assert_eq!(game.seats[0].client.step.angles, Vec3::Y * 90.0);
}

#[test]
fn a_player_thinks_before_connecting_unless_the_mod_is_for_another_engine() {
    let source = r#".float fixangle; float early, turned;
        void() ClientConnect = { say("%g", early > 0); };
        void() PutClientInServer = { stand('0 0 25'); self.fixangle = 1; };
        void() PlayerPreThink = { early += !self.health; turned += self.fixangle; };"#;
    let mut game = playing(source);
    assert_eq!(game.printed(), ["1"]);
    assert_eq!(game.global("turned"), 0.0, "the sign-on takes `.fixangle`");
    assert_eq!(playing(&format!("{source} void() SV_PlayerPhysics = {{}};")).printed(), ["0"]);
}

#[test]
fn a_parm_that_is_set_during_a_level_goes_on_to_the_next() {
    let mut game = playing(
        r#"void() SetChangeParms = {}; void() PutClientInServer = { stand('0 0 25'); say("%g", parm1); parm1 = 7; };"#,
    );
    game.server.change_level("next", &mut game.console).unwrap();
    game.run(0.2);
    assert_eq!(game.printed(), ["0", "7"]);
}

#[test]
fn deathmatch_can_be_turned_on_while_the_map_spawns() {
    let source = r#"void(string, string) cvar_set = #72;
        void() worldspawn = { cvar_set("deathmatch", "1"); }; void() thing = { say("%g", self.spawnflags); };"#;
    let entities = "{ classname thing spawnflags 2048 } { classname thing spawnflags 512 }";
    assert_eq!(Game::with(source, entities, "", 1).printed(), ["512"]);
}

#[test]
fn a_stock_mods_odd_trace_kind_is_a_normal_trace() {
    let source = "void(vector, vector, float, entity) traceline = #16; float reached;
        void() worldspawn = {
            body(\"wall\", '0 66 100', 0);
            traceline('0 0 100', '0 100 100', 3, body(\"gun\", '0 0 100', 0)); reached = trace_fraction;
        };";
    assert!(Game::new(&format!("{STOCK}{source}")).global("reached") < 0.5);
    assert_eq!(Game::new(source).global("reached"), 1.0, "to a mod with extensions, 3 is the world alone");
}

#[test]
fn a_stock_mods_netname_does_not_rename_the_player() {
    let source = format!("{STOCK}{ENTER} void() PlayerPostThink = {{ self.netname = \"a fiend\"; }};");
    let mut game = playing(&source);
    game.run(0.1);
    assert!(game.seats[0].has_heard("name 0 p0") && !game.seats[0].has_heard("name 0 a fiend"));
}

#[test]
fn an_entity_that_was_linked_without_a_model_is_not_sent() {
    let source = format!(
        r#"{ENTER} void() worldspawn = {{
            entity e = body("unseen", '64 0 50', 0); e.model = "*1"; e.modelindex = 2;
            e = body("seen", '64 0 50', 0); e.model = "*1"; e.modelindex = 2; setorigin(e, e.origin);
        }};"#
    );
    let seen: Vec<_> = playing(&source).seats[0].seen.iter().map(|update| update.entity).collect();
    assert_eq!(seen, [1, 3]);
}

#[test]
fn a_box_that_becomes_a_brush_blocks_at_once() {
    let source = r#"void() worldspawn = {
        entity e = spawn(); e.solid = SOLID_BBOX; e.movetype = PUSH; setmodel(e, "*2"); e.solid = SOLID_BSP;
        tracebox('156 0 50', '0 0 0', '0 0 0', '356 0 50', 1, spawn()); say("%.1f", trace_fraction);
    };"#;
    assert_eq!(Game::new(source).printed(), ["0.5"]);
}

#[test]
fn an_empty_model_name_tests_true() {
    let source =
        r#"string none; void() worldspawn = { entity e = spawn(); setmodel(e, none); if (e.model) say("set"); };"#;
    assert_eq!(Game::new(source).printed(), ["set"]);
}

#[test]
fn numbers_too_great_for_their_messages_wrap() {
    let mut game = playing(&format!(
        r#".float dmg_take; {ENTER} void() worldspawn = {{ precache_sound("a.wav"); }};
        void() PlayerPostThink = {{ if (self.health) self.dmg_take = 300; sound(self, 0, "a.wav", 1, 4); }};"#
    ));
    game.run(0.1);
    assert!(game.seats[0].has_heard("Damage { armor: 0, blood: 44"));
    assert!(game.seats[0].heard.iter().any(|line| line.contains("attenuation: 0.0")));
}

#[test]
fn pausable_holds_for_the_local_player_too() {
    let mut game = Game::with(ENTER, "", "pausable 0", 1);
    game.join(Extensions::empty());
    game.command(0, "pause");
    assert!(game.seats[0].has_heard("print Pause not allowed"));
}
