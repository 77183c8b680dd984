//! Details of id's game and of Ironwail that maps and mods have come to rely on.

use glam::Vec3;
use temblor_protocol::Extensions;

use crate::game::{ENTER, Game};

#[test]
fn a_map_starts_at_one_second_and_settles_in_two_long_frames() {
    let source = r#"void() worldspawn = { say("%g", time); }; void() StartFrame = { say("frame at %g", time); };"#;
    assert_eq!(Game::new(source).printed(), ["1", "frame at 1", "frame at 1.1"]);
}

#[test]
fn an_entity_added_in_a_frame_waits_for_the_next() {
    let source = r#"float frames; void() StartFrame = { frames++; };
        void() child = { say("%g", frames); };
        void() parent = { entity e = spawn(); e.think = child; e.nextthink = 0.5; };
        void() worldspawn = { entity e = spawn(); e.think = parent; e.nextthink = 0.5; };"#;
    assert_eq!(Game::new(source).printed(), ["2"]);
}

#[test]
fn a_trigger_that_an_earlier_touch_removes_or_moves_is_passed_over() {
    let source = r#"void() touched = {
            say("%s", self.classname);
            if (self.classname == "first") {
                remove(find(world, classname, "removed")); setorigin(find(world, classname, "moved"), '300 0 50');
            }
            remove(self);
        };
        void(string name) trigger = {
            entity e = body(name, '64 64 25', 0); e.solid = SOLID_TRIGGER; e.touch = touched; setorigin(e, e.origin);
        };
        void() worldspawn = {
            trigger("first"); trigger("removed"); trigger("moved"); trigger("last"); body("ball", '64 64 60', TOSS);
        };"#;
    assert_eq!(Game::new(source).printed(), ["first", "last"]);
}

#[test]
fn a_missile_that_removes_itself_still_touches_its_target() {
    let source = r#"void() burst = { say("burst"); remove(self); }; void() hurt = { say("hurt by %s", other.classname); };
        void() worldspawn = {
            entity e = body("missile", '0 0 100', FLYMISSILE); e.velocity_y = 400; e.touch = burst;
            body("target", '0 64 100', 0).touch = hurt;
        };"#;
    assert_eq!(Game::new(source).printed(), ["burst", "hurt by missile"]);
}

#[test]
fn a_linked_box_grows_and_an_items_grows_sideways() {
    let source = r#".vector absmin; void() worldspawn = {
        entity e = body("thing", '0 0 100', 0); say("%v", e.absmin);
        e.flags = 256; setorigin(e, e.origin); say("%v", e.absmin);
    };"#;
    assert_eq!(Game::new(source).printed(), ["-17 -17 75", "-31 -31 76"]);
}

#[test]
fn droptofloor_looks_far_down_and_frees_nothing_that_is_stuck() {
    let source = r#"void(vector at) try_from = {
            self = body("item", at, 0); float landed = droptofloor(); say("%g %.0f", landed, self.origin_z); remove(self);
        };
        void() worldspawn = {
            try_from('0 0 200'); try_from('0 0 20');
            self = spawn(); self.origin_z = 255.9; say("%g", droptofloor());
        };"#;
    assert_eq!(Game::new(source).printed(), ["1 24", "0 20", "1"]);
}

#[test]
fn the_speed_limit_holds_each_axis_apart() {
    let source = r#"void() worldspawn = { body("dart", '-400 -400 200', FLYMISSILE).velocity = '500 300 -10'; };"#;
    assert_eq!(
        Game::with(source, "", "sv_maxvelocity 100", 1).get::<Vec3>("dart", "velocity").to_array(),
        [100.0, 100.0, -10.0]
    );
}

#[test]
fn a_rider_caught_in_its_lift_is_lifted_clear_unless_that_is_switched_off() {
    let source = r#".entity groundentity; void() stuck = { self.frags++; };
        void() func_plat = {
            self.solid = SOLID_BSP; self.movetype = PUSH; setmodel(self, "*1");
            self.blocked = stuck; self.nextthink = 99; self.velocity = '0 0 64';
            entity e = body("rider", '0 -400 39.99', STEP); e.flags = 512; e.groundentity = self;
        };"#;
    let blocks = |settings| Game::with(source, "{ classname func_plat }", settings, 1).get::<f32>("func_plat", "frags");
    assert_eq!([blocks(""), blocks("sv_gameplayfix_elevators 0")], [0.0, 2.0]);
}

#[test]
fn random_has_32768_steps_and_ids_ends_are_a_switch() {
    let source = r#"float low = 1, high; void() worldspawn = {
        for (float draw = 0; draw < 500000; draw++) { float x = random(); if (x < low) low = x; if (x > high) high = x; }
    };"#;
    let ends = |settings| {
        let game = Game::with(source, "", settings, 1);
        [game.global("low"), game.global("high")]
    };
    assert_eq!([ends(""), ends("sv_gameplayfix_random 0")], [[0.5 / 32768.0, 32767.5 / 32768.0], [0.0, 1.0]]);
}

#[test]
fn a_forgotten_precache_or_a_missing_file_warns_and_play_goes_on() {
    let source = r#"void() ClientKill = {
        setmodel(self, "progs/absent.mdl"); sound(self, 0, "absent.wav", 1, 1);
        lightstyle(-1, "a"); lightstyle(255, "a"); lightstyle(1e9, "a"); lightstyle(254, "z");
    };"#;
    let mut game = Game::new(&[ENTER, source].concat());
    game.join(Extensions::EFFECTS);
    game.command(0, "kill");
    let printed = game.printed().concat();
    for warning in ["absent.mdl was not precached", "absent.mdl: not found", "absent.wav was not precached"] {
        assert!(printed.contains(warning), "{printed}");
    }
    let seat = &game.seats[0];
    assert!(seat.has_heard("precache 4 progs/absent.mdl") && seat.has_heard("style 254 z") && !seat.has_heard("Sound"));
    assert!(!seat.heard.iter().any(|line| line.starts_with("style") && line.ends_with(" a")));
}

#[test]
fn a_line_to_nowhere_goes_to_the_origin() {
    let source = r#"float zero; void(vector, vector, float, entity) traceline = #16;
        void() worldspawn = { traceline('0 64 64', [zero / zero, 9, 9], 1, world); say("%.0f", trace_endpos_y); };"#;
    assert_eq!(Game::new(source).printed(), ["0"]);
}

#[test]
fn runes_share_the_items_unless_the_mod_has_more_items() {
    let items = |declaration: &str, more: &str| {
        let enter =
            format!("void() PutClientInServer = {{ stand('0 0 25'); self.items = 1; serverflags = 9; {more} }};");
        let mut game = Game::new(&[declaration, &enter].concat());
        game.join(Extensions::empty());
        game.seats[0].items
    };
    assert_eq!([items("", ""), items(".float items2;", "self.items2 = 3;")], [1 | 9 << 28, 1 | 3 << 23]);
}

#[test]
fn a_level_may_hold_the_most_entities_and_thousands_of_static_ones() {
    let source = r#"void() worldspawn = {
        for (float made = 0; made < 5000; made++) { entity e = spawn(); e.model = "*1"; makestatic(e); }
        for (float count = 2; count < 32000; count++) spawn();
    };"#;
    let mut game = Game::new(&[ENTER, source].concat());
    game.join(Extensions::empty());
    let statics = game.seats[0].heard.iter().filter(|line| line.starts_with("StaticEntity")).count();
    assert_eq!((game.server.vm().entity_count(), statics), (32000, 5000));
}
