use glam::Vec3;
use temblor_protocol::{ClientMessage, Delivery, Extensions, Move};

use crate::game::{ENTER, Game};

/// Things come to rest this far from what they meet.
const GAP: f32 = 1.0 / 32.0;
const LIFT: &str = r#"
    void() arrive = { self.velocity = '0 0 0'; say("arrived at %g", self.origin_z); };
    void() stuck = { say("blocked by %s", other.classname); self.velocity = '0 0 0'; };
    void() func_plat = {
        self.solid = SOLID_BSP; self.movetype = PUSH; setmodel(self, "*1");
        self.think = arrive; self.blocked = stuck; self.nextthink = self.health; self.velocity = '0 0 64';
        body("rider", '0 -400 41', STEP);
    };"#;

#[test]
fn a_player_runs_up_a_step_through_a_trigger_to_the_wall() {
    let trigger = r#"
        void() touched = { say("touched by %s", other.classname); remove(self); };
        void() trigger = { self.solid = SOLID_TRIGGER; setmodel(self, "*2"); self.touch = touched; };"#;
    let mut game = Game::with(&[ENTER, trigger].concat(), "{ classname trigger }", "", 1);
    game.join(Extensions::empty());
    game.seats[0].client.step.movement.x = 400.0;
    game.run(0.3);
    assert_eq!(game.get::<Vec3>("player", "velocity"), Vec3::new(320.0, 0.0, 0.0));
    game.run(2.0);
    assert!(game.origin("player").abs_diff_eq(Vec3::new(496.0 - GAP, 0.0, 40.0 + GAP), 0.01));
    assert_eq!(game.printed(), ["touched by player"]);
}

#[test]
fn a_press_shorter_than_a_tick_counts() {
    let mut game = Game::new(&[ENTER, r#"void() PlayerPreThink = { if (self.button0) say("fire"); };"#].concat());
    game.join(Extensions::empty());
    let moves = [Move::ATTACK, 0].map(|buttons| ClientMessage::Move(Move { buttons, ..Move::default() }));
    game.seats[0].client.send(Delivery::Unreliable, &moves);
    game.run(0.2);
    assert_eq!(game.printed(), ["fire"]);
}

#[test]
fn thrown_things_land_bounce_or_fly() {
    let mut game = Game::new(
        r#".float gravity;
        void() count = { self.frags++; };
        void(string name, float y, float motion) launch = { body(name, [0, y, 200], motion).touch = count; };
        void() worldspawn = {
            launch("toss", 0, TOSS); launch("bounce", 64, BOUNCE); launch("missile", 128, FLYMISSILE);
            entity feather = body("feather", '0 -64 200', TOSS); feather.gravity = 0.01;
            body("swimmer", '0 400 200', TOSS);
        };"#,
    );
    game.run(4.0);
    assert_eq!((game.origin("toss").z, game.get("toss", "frags")), (24.0 + GAP, 1.0));
    assert!(game.origin("bounce").z < 25.0 && game.get::<f32>("bounce", "frags") > 2.0);
    assert_eq!(game.origin("missile").z, 200.0);
    assert!((120.0..140.0).contains(&game.origin("feather").z));
    assert_eq!(game.get::<f32>("swimmer", "waterlevel"), 1.0);
}

#[test]
fn a_think_sees_its_due_time_and_runs_once_a_frame() {
    let mut game = Game::new(
        r#"float thinks, first;
        void() again = { if (!thinks) first = time; thinks++; self.nextthink = 1; };
        void() worldspawn = { entity e = spawn(); e.think = again; e.nextthink = 1.05; };"#,
    );
    game.tick().unwrap();
    assert_eq!((game.global("first"), game.global("thinks")), (1.05, 3.0));
}

#[test]
fn a_lift_carries_its_rider_and_stops_on_time() {
    let mut game = Game::with(LIFT, "{ classname func_plat health 1.5 }", "", 1);
    game.run(3.0);
    let lift = game.origin("func_plat").z;
    assert!((lift - 96.0).abs() < 0.001 && (game.origin("rider").z - lift - 40.0).abs() < 0.1);
    assert_eq!(game.printed().len(), 1);
}

#[test]
fn a_blocked_lift_undoes_its_move() {
    let mut game = Game::with(LIFT, "{ classname func_plat health 10 }", "", 1);
    game.run(4.0);
    assert_eq!(game.printed(), ["blocked by rider"]);
    let lift = game.origin("func_plat").z;
    let rider = game.origin("rider").z;
    assert!((223.0..224.0).contains(&rider) && rider - lift >= 40.0, "{lift} {rider}");
}

#[test]
fn a_monster_chases_round_a_block_and_keeps_off_ledges() {
    let mut game = Game::new(
        r#"void() chase = { movetogoal(12); self.nextthink = time + 0.1; };
        void() worldspawn = {
            self = body("timid", '-256 0 100', STEP); droptofloor();
            while (walkmove(0, 8)) {}
            self = body("hunter", '-440 0 30', STEP); droptofloor();
            self.enemy = self.goalentity = body("prey", '300 0 41', STEP);
            self.yaw_speed = 45; self.think = chase; self.nextthink = 1;
        };"#,
    );
    assert_eq!(game.origin("timid"), Vec3::new(-208.0 - 8.0, 0.0, 88.0 + GAP));
    game.run_until(|game| game.origin("hunter").distance(game.origin("prey")) < 70.0);
}

#[test]
fn monsters_notice_only_living_players_who_may_be_targets() {
    let watch = r#"float noticed; void() StartFrame = { self = find(world, classname, "guard"); noticed = checkclient().team; };
        void() worldspawn = { body("guard", '64 64 25', 0); };"#;
    let mut game = Game::with(&[ENTER, watch].concat(), "", "coop 1", 3);
    game.run(0.3);
    assert_eq!(game.global("noticed"), 0.0);
    game.join(Extensions::empty());
    game.run_until(|game| game.global("noticed") == 1.0);
    game.join(Extensions::empty());
    game.command(1, "color 4");
    game.run_until(|game| game.global("noticed") == 5.0);
    game.command(0, "notarget");
    for _ in 0..10 {
        game.run(0.1);
        assert_eq!(game.global("noticed"), 5.0);
    }
}

#[test]
fn queries_about_the_world() {
    let source = r#"void() worldspawn = {
        entity near = body("near", '0 0 25', 0), high = body("high", '300 0 130', 0);
        high.takedamage = 2; body("ghost", '0 0 25', 0).solid = SOLID_NOT;
        for (entity e = findradius('0 0 0', 400); e; e = e.chain) say("%s", e.classname);
        tracebox('100 0 25', '-16 -16 -24', '16 16 32', '-100 0 25', 0, high);
        say("%s at %.2f", trace_ent.classname, trace_endpos_x);
        makevectors('0 0 0'); say("%.2f", aim(near, 0).z + 1);
        float floor = getsurfacenearpoint(world, '0 0 1');
        say("%s %v", getsurfacetexture(world, floor), getsurfacenormal(world, floor));
    };"#;
    let expected = |aim| ["high", "near", "near at 32.03", aim, "stone 0 0 1"];
    assert_eq!(Game::new(source).printed(), expected("1.00"));
    assert_eq!(Game::with(source, "", "sv_aim 0.93", 1).printed(), expected("1.33"));
}

#[test]
fn numbers_that_are_not_numbers_do_no_harm() {
    let mut game = Game::new(
        r#"float zero;
        void() PutClientInServer = { stand('0 0 25'); self.velocity = [1 / zero, zero / zero, 1e30]; };
        void() worldspawn = {
            for (float motion = 0; motion < 14; motion++) {
                entity e = body("lost", [zero / zero, 1 / zero, 1e38], motion);
                setmodel(e, "*1"); e.velocity = e.origin; e.nextthink = 1e9; e.frame = e.effects = zero / zero;
                self = e; self.flags = 512; walkmove(zero / zero, 1 / zero); movetogoal(1e30); self.flags = 0;
            }
        };"#,
    );
    game.join(Extensions::all());
    game.run(0.5);
    assert!(game.origin("player").is_finite());
}
