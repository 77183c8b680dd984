//! The results of a client module's builtins for walking, asking about the server, and drawing at an angle.

use glam::{Vec2, Vec3};
use temblor_protocol::ServerMessage::*;

use crate::csqc::{PLAIN_VIEW, running, said};
use crate::rig::{BODY, Rig, at};

/// Runs the statements in one frame. `body(place)` makes a solid entity of a player's size, whose floor is at height 0.
fn once(statements: &str, prepare: impl FnOnce(&mut Rig)) -> Rig {
    let mut rig = running(&format!(
        r#"float asked; float(float, string) frameforname = #276; float(float, float) frameduration = #277;
        void(vector, vector, vector, string, vector, float, float) drawrotpic = #0;
        entity(vector place) body = {{
            entity made = spawn();
            made.solid = 3; made.yaw_speed = 360; setsize(made, '-16 -16 -24', '16 16 32'); setorigin(made, place);
            return made;
        }};
        void() CSQC_Init = {{ registercommand("ask"); }};
        float(string line) CSQC_ConsoleCommand = {{ asked = 1; return 1; }};
        void() CSQC_UpdateView = {{ if (asked) {{ {statements} }} }};"#
    ));
    prepare(&mut rig);
    rig.run("ask");
    rig.tick(&[]);
    rig
}

fn answer(statements: &str) -> String {
    said(&mut once(statements, |_| {}))
}

#[test]
fn a_module_can_ask_which_engine_runs_it() {
    assert_eq!(answer(r#"say("%s", cvar_string("pr_engine"));"#), "Temblor;");
}

#[test]
fn walkmove_needs_ground_and_a_clear_way() {
    let statements = r#"body('0 60 1'); self = body('0 0 10');
        say("%d", walkmove(0, 8)); droptofloor();
        say("%d", walkmove(90, 20)); say("%d", walkmove(90, 20)); say("%.0f %.0f", self.origin_y, self.origin_z);"#;
    assert_eq!(answer(statements), "0;1;0;20 0;");
}

#[test]
fn movetogoal_turns_to_the_enemy_and_stops_within_a_step_of_it() {
    let statements = r#"self = body('0 0 1'); self.goalentity = self.enemy = body('0 200 1'); droptofloor();
        for (float i = 0; i < 300; i++) movetogoal(10);
        vector gap = self.enemy.origin - self.origin;
        say("%d %d", gap_x * gap_x <= 44 * 44, gap_y * gap_y <= 44 * 44);"#;
    assert_eq!(answer(statements), "1 1;");
}

#[test]
fn tracetoss_lands_by_the_servers_gravity_and_moves_nothing() {
    let statements = r#"self = body('0 0 100'); self.velocity = '100 0 0'; tracetoss(self, world);
        say("%.0f %.0f %v", trace_endpos_x, trace_endpos_z, self.origin);"#;
    assert_eq!(answer(statements), "47 0 0 0 100;");
    let mut rig = once(statements, |rig| rig.send(&[StuffText { text: b"//rule sv_gravity 200\n" }]));
    assert_eq!(said(&mut rig), "97 0 0 0 100;");
}

#[test]
fn getentity_describes_what_the_server_sends() {
    let statements = r#"say("%d %d %d", getentity(5, 0), getentity(6, 0), getentity(5, 200));
        say("%v|%v|%v", getentityvector(5, 1), getentityvector(5, 2), getentityvector(5, 8));
        say("%g %g", getentity(5, 5), getentity(5, 7));"#;
    let mut rig = once(statements, |rig| rig.entities.push(at(5, BODY, Vec3::new(8.0, 16.0, 32.0))));
    assert_eq!(said(&mut rig).replace("-0", "0"), "1 0 2;8 16 32|1 0 0|1 1 1;1 1;");
    rig.tick(&[EntityRender { entity: 5, flags: 0, colormod: [16, 32, 64], model_flags: 0 }]);
    assert!(said(&mut rig).contains("|0.5 1 2;"));
}

#[test]
fn pings_come_in_comments_that_reach_neither_console_nor_module() {
    let mut rig = running(&format!(
        r#"{PLAIN_VIEW} void(string text) CSQC_Parse_StuffCmd = {{
            say("%s %s", getplayerkeyvalue(0, "ping"), getplayerkeyvalue(0, "pl"));
        }};"#
    ));
    rig.tick(&[StuffText { text: b"//ping 0 85 12\n//ping -1 1 1\n//ping 99 1 1\nping 0 1 1\n" }]);
    assert_eq!(said(&mut rig), "85 12;");
}

#[test]
fn pictures_turn_about_their_pivots_and_lines_have_width() {
    let rig = once(
        r#"drawrotpic('100 100', '0 0', '20 10', "gfx/face5", WHITE, 1, 90);
        drawrotpic_dp('100 100', "gfx/face5", '20 10', '5 0', 90, WHITE, 1);
        drawline(4, '10 20', '50 20', WHITE, 1);"#,
        |rig| rig.run("scr_sbarscale 1"),
    );
    let boxes = rig.frame.draws().iter().map(|draw| {
        let corners = || rig.frame.corners(draw).iter().map(|corner| corner.position.round());
        [corners().fold(Vec2::MAX, Vec2::min), corners().fold(Vec2::MIN, Vec2::max)].map(|corner| corner.to_array())
    });
    let expected = [[[90.0, 100.0], [100.0, 120.0]], [[100.0, 85.0], [110.0, 105.0]], [[10.0, 18.0], [50.0, 22.0]]];
    assert_eq!(boxes.collect::<Vec<_>>(), expected);
}

#[test]
fn droptofloor_looks_256_units_down_and_no_farther() {
    let drop = |height: f32| {
        answer(&format!(r#"self = body([0, 0, {height}]); say("%d", droptofloor()); say("%.1f", self.origin_z);"#))
    };
    assert_eq!([drop(255.5), drop(256.5)], ["1;0.0;", "0;256.5;"]);
}

#[test]
fn frames_are_found_by_their_exact_names_and_have_lengths() {
    let statements = r#"say("%d %d", frameforname(2, "sixteen_letters_"), frameforname(2, "SIXTEEN_LETTERS_"));
        say("%g %g %g", frameduration(2, 0), frameduration(2, 1), frameduration(2, 2));"#;
    assert_eq!(answer(statements), "0 -1;0.1 0.2 0;");
}
