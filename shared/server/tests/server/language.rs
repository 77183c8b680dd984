//! What id's machine and builtins do in odd cases, as a server module sees it.

use glam::Vec3;
use temblor_protocol::Extensions;
use temblor_server::{Options, Server};

use crate::game::{ENTER, Game, console};

const MORE: &str = "vector(vector) normalize = #9; float(vector) vlen = #12; string(float) ftos = #26;
    string(vector) vtos = #27; float(string) cvar = #45; vector(vector) vectoangles = #51;
    void(string, string) cvar_set = #72; string(string, ...) strcat = #115; float zero;";

fn said(statements: &str) -> Vec<String> {
    Game::new(&format!("{MORE} void() worldspawn = {{ {statements} }};")).printed()
}

#[test]
fn minus_zero_is_true_to_an_if_and_dividing_by_zero_does_not_trap() {
    let statements = r#"float minus = zero * -1; if (minus) say("true"); say("%g", !minus);
        float lost = zero / zero; say("%g %g %g", 1 / zero, lost == lost, lost & 1);"#;
    assert_eq!(said(statements), ["true", "1", "inf 0 0"]);
}

#[test]
fn lengths_are_worked_out_in_doubles_and_angles_in_whole_degrees() {
    let statements = r#"say("%g %g", vlen([3e30, 4e30, 0]), normalize([0, 1e-30, 0]).y);
        say("%v", vectoangles('10 -1 1'));"#;
    assert_eq!(said(statements), ["5e+30 1", "5 355 0"]);
}

#[test]
fn two_thousand_long_temporary_strings_are_alive_at_once() {
    let source = r#"string kept[2000];
        void() worldspawn = {
            string padding = sprintf("%1024s", ""), place = vtos('1 2 3');
            float at, whole = 0;
            for (at = 0; at < kept.length; at++) kept[at] = strcat(ftos(at), padding);
            for (at = 0; at < kept.length; at++) whole += kept[at] == sprintf("%d%1024s", at, "");
            say("%s %s", ftos(whole), place);
        };"#;
    assert_eq!(Game::new(&[MORE, source].concat()).printed(), ["2000 '  1.0   2.0   3.0'"]);
}

#[test]
fn remove_clears_only_ids_fields_and_an_early_slot_is_reused_at_once() {
    let source = r#".float colormap, skin;
        void() worldspawn = {
            entity e = body("kept", '1 2 3', FLY);
            setmodel(e, "*1"); e.angles = e.velocity = '4 5 6';
            e.takedamage = e.colormap = e.skin = e.frame = e.nextthink = e.health = 7;
            remove(e);
            say("[%s] %g %g %g %g %g %g", e.model, e.modelindex, e.takedamage, e.colormap, e.skin, e.frame, e.solid);
            say("%v %v %g", e.origin, e.angles, e.nextthink);
            e.health++;
            say("%s %v %g %g", e.classname, e.velocity, e.movetype, e.health);
            say("%g", spawn() == e);
        };"#;
    assert_eq!(Game::new(source).printed(), ["[] 0 0 0 0 0 0", "0 0 0 0 0 0 -1", "kept 4 5 6 5 8", "1"]);
}

#[test]
fn a_spawning_map_may_write_to_the_world_and_set_an_unknown_cvar() {
    let printed = said(
        r#"world.health = 3; cvar_set("alien", "1");
        say("%g %g %g", world.health, cvar("alien"), cvar("pr_checkextension"));"#,
    );
    assert!(printed[0].contains("alien") && printed.last().unwrap() == "3 0 1", "{printed:?}");
}

#[test]
fn findradius_measures_to_the_middle_of_a_box() {
    let statements = r#"setsize(body("lopsided", '100 0 50', 0), '-200 -8 -8', '0 8 8');
        say("%s %s", findradius('0 0 50', 1).classname, findradius('100 0 50', 99).classname);"#;
    assert_eq!(said(statements), ["lopsided worldspawn"]);
}

#[test]
fn an_overdue_think_sees_the_servers_time() {
    let source = r#"void() late = { say("%g", time); };
        void() worldspawn = { entity e = spawn(); e.think = late; e.nextthink = 0.5; };"#;
    assert_eq!(Game::new(source).printed(), ["1"]);
}

#[test]
fn a_place_or_speed_that_is_no_number_becomes_zero_with_a_warning() {
    let source = r#"float zero;
        void() worldspawn = { body("lost", [zero / zero, 64, 100], FLY).velocity_y = zero / zero; };"#;
    let mut game = Game::new(source);
    assert_eq!((game.origin("lost"), game.get("lost", "velocity")), (Vec3::new(0.0, 64.0, 100.0), Vec3::ZERO));
    assert!(game.printed().concat().contains("(lost) has a NaN origin or velocity"));
}

#[test]
fn values_with_junk_or_nothing_in_them_and_unknown_keys() {
    let entities = r#"{ classname thing health 12.5kg origin "" velocity "1x 2" frags none nonsense 1 }"#;
    let mut game = Game::with("void() thing = {};", entities, "developer 1", 1);
    assert_eq!(["health", "frags"].map(|field| game.get::<f32>("thing", field)), [12.5, 0.0]);
    assert_eq!((game.origin("thing"), game.get("thing", "velocity")), (Vec3::ZERO, Vec3::new(1.0, 2.0, 0.0)));
    assert!(game.printed().iter().any(|line| line.contains("nonsense")));
}

#[test]
fn a_save_has_a_one_word_title_skips_odd_fields_and_loads_over_a_fresh_map() {
    let source = r#".float odd;
        void() worldspawn = {
            self.message = "a b\n\sgold";
            entity torch = spawn(); setmodel(torch, "*2"); makestatic(torch);
            body("doomed", '0 100 25', 0);
        };
        void() ClientKill = { self.odd = 5; self.frags = 1; remove(find(world, classname, "doomed")); };"#;
    let mut game = Game::new(&[ENTER, source].concat());
    let mut progs = temblor_vm::Progs::clone(game.server.vm().progs());
    let odd = progs.field_defs.iter().position(|field| progs.string(field.name) == b"odd").unwrap();
    progs.field_defs[odd].kind = temblor_vm::Type::from_number(99);
    game.files = game.files.with_overlay([("progs.dat", progs.to_bytes().unwrap())].into_iter().collect());
    game.server =
        Server::start("room", Options { seed: 1, max_players: 1, coverage: None }, &game.files, &mut game.console)
            .unwrap();
    game.join(Extensions::empty());
    game.command(0, "kill");
    let saved = game.server.save().unwrap();
    let title = saved.split(|&byte| byte == b'\n').nth(1).unwrap();
    assert_eq!(title, b"a_b_\xe7\xef\xec\xe4______________kills:__0/__0____");
    let text = String::from_utf8_lossy(&saved);
    assert!(text.contains("\"frags\"") && !text.contains("\"odd"), "{text}");

    let mut console = console("");
    let server = Server::load("s0.sav", &saved, 1, None, &game.files, &mut console).unwrap();
    let mut loaded = Game::around(server, game.files.clone(), console);
    loaded.join(Extensions::empty());
    loaded.seats[0].client.step.movement.y = -400.0;
    loaded.run(0.7);
    assert!(loaded.seats[0].has_heard("StaticEntity") && loaded.origin("player").y > 150.0);
}

#[test]
fn objerror_costs_one_entity_and_the_map_goes_on() {
    let source = r#"void(string) objerror = #11; void() broken = { objerror("no target"); }; void() sound_one = {};"#;
    let mut game = Game::with(source, "{ classname broken } { classname sound_one }", "", 1);
    game.run(0.1);
    assert!(game.find("broken").is_none() && game.find("sound_one").is_some());
    assert!(game.printed().concat().contains("no target"));
}
