//! A client module's entities move as the server's do.

use crate::csqc::{running, said};

/// Spawns entities with `setup`, runs for half a second, and returns what `report` then prints.
fn after_half_a_second(setup: &str, report: &str) -> String {
    let mut rig = running(&format!(
        r#"var float physics_mode = 2; const float MOVETYPE_BOUNCEMISSILE = 11; float asked; entity a, b;
        .entity aiment; .vector view_ofs; .float ltime;
        entity(vector place, float motion) thing = {{
            entity made = spawn();
            made.solid = 2; made.movetype = motion; setsize(made, '-8 -8 -8', '8 8 8'); setorigin(made, place);
            return made;
        }};
        void() count = {{ self.frame += 1; self.nextthink = time + 0.03; }};
        void() CSQC_Init = {{ registercommand("start"); registercommand("ask"); }};
        float(string line) CSQC_ConsoleCommand = {{ if (line == "start") {{ {setup} }} else {{ {report} }} return 1; }};
        void() CSQC_UpdateView = {{}};"#
    ));
    rig.run("start");
    rig.wait(0.5);
    rig.run("ask");
    said(&mut rig)
}

#[test]
fn a_bouncing_missile_keeps_its_speed() {
    let setup = "a = thing('0 0 50', MOVETYPE_BOUNCEMISSILE); a.velocity = '0 0 -400';";
    assert_eq!(after_half_a_second(setup, r#"say("%v", a.velocity);"#), "0 0 400;");
}

#[test]
fn a_follower_keeps_its_place_on_its_leader() {
    let setup = "a = thing('0 0 50', 0); a.angles_y = 90; b = thing('0 0 0', 12); b.aiment = a; b.view_ofs = '40 0 0';";
    assert_eq!(after_half_a_second(setup, r#"say("%.0f %.0f", b.origin_y, b.origin_z);"#), "40 50;");
}

#[test]
fn a_pusher_shoves_what_is_in_its_way_and_stops_on_time() {
    let setup =
        "a = thing('0 0 50', 7); a.velocity = '100 0 0'; a.nextthink = 0.25; a.think = count; b = thing('20 0 50', 5);";
    let report = r#"say("%d %d", a.frame, b.origin_x - a.origin_x > 15);"#;
    assert_eq!(after_half_a_second(setup, report), "1 1;");
}

#[test]
fn a_think_sees_its_due_time_and_so_does_not_drift() {
    let setup = "a = thing('0 0 50', 0); a.think = count; a.nextthink = time + 0.03;";
    assert_eq!(after_half_a_second(setup, r#"say("%d", a.frame);"#), "16;");
}
