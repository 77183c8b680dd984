//! Tags, attachments and skeleton objects, on the samples' MD3 and IQM.

use glam::Vec3;
use temblor_files::Files;
use temblor_protocol::Extensions;
use temblor_samples as samples;
use temblor_server::{Options, Server};

use crate::game::{ENTER, Game, console, files};

const DECLARATIONS: &str = r#"
    #pragma target fte
    vector v_right, v_up, gettaginfo_offset; float gettaginfo_parent; string gettaginfo_name;
    .float scale, skeletonindex, frame1time, baseframe, basebone; .vector v_angle; .entity viewmodelforclient;
    void(entity, entity, string) setattachment = #443;
    float(entity, string) gettagindex = #451;
    vector(entity, float) gettaginfo = #452;
    float(float, string) skinforname = #237;
    string(float, float) skintoname = #285;
    float(float, optional float) skel_create = #263;
    float(float, entity, float, float, float, float, optional float) skel_build = #264;
    float(float, int, void *, int) skel_build_ptr = #0;
    float(float) skel_get_numbones = #265;
    string(float, float) skel_get_bonename = #266;
    float(float, float) skel_get_boneparent = #267;
    float(float, string) skel_find_bone = #268;
    vector(float, float) skel_get_bonerel = #269, skel_get_boneabs = #270;
    void(float, float, vector, ...) skel_set_bone = #271, skel_premul_bone = #272, skel_postmul_bone = #0;
    void(float, float, float, vector) skel_premul_bones = #273;
    void(float, float, float, float) skel_copybones = #274;
    void(float) skel_delete = #275;
    void(entity, float, vector, vector) skel_set_bone_world = #283;
    float(float) rint = #36;
    entity md3, iqm; float skel;
    entity(string name) thing = { entity e = spawn(); precache_model(name); setmodel(e, name); return e; };
    float(float x) round = { return rint(x * 100) / 100 + 0.000001; };
    void(vector v) show = { say("%.1f %.1f %.1f", round(v_x), round(v_y), round(v_z)); };
    void() worldspawn = { md3 = thing("progs/a.md3"); iqm = thing("progs/a.iqm"); skel = skel_create(iqm.modelindex); };"#;

/// Runs the statements once the player has entered.
fn start(declarations: &str, statements: &str, extensions: Extensions) -> Game {
    let stock = files(&format!("{declarations} {ENTER} void() ClientKill = {{ {statements} }};"), "");
    let copied = ["progs.dat", "maps/room.bsp", "maps/room.ent"].map(|name| (name, stock.read(name).unwrap().unwrap()));
    let models = [("progs/a.md3", samples::md3()), ("progs/a.iqm", samples::iqm(2))];
    let files = Files::in_memory(copied.into_iter().chain(models));
    let mut console = console("");
    let server =
        Server::start("room", Options { seed: 1, max_players: 1, coverage: None }, &files, &mut console).unwrap();
    let mut game = Game::around(server, files, console);
    game.join(extensions);
    game.printed();
    game.command(0, "kill");
    game
}

fn said(statements: &str) -> String {
    start(DECLARATIONS, statements, Extensions::empty()).printed().join("; ").replace(".0", "")
}

#[test]
fn a_tag_follows_its_entitys_frame_angles_scale_and_parents() {
    let statements = r#"say("%g %g %g", gettagindex(md3, "TAG_HAND"), gettagindex(md3, "tail"), gettagindex(iqm, "hand"));
        md3.origin = '100 0 0'; show(gettaginfo(md3, 2));
        md3.frame = 1; md3.angles_y = 90; md3.scale = 2; show(gettaginfo(md3, 2)); show(v_forward); show(v_right);
        setattachment(iqm, md3, "tag_hand"); show(gettaginfo(iqm, 2));
        say("%s %g", gettaginfo_name, gettaginfo_parent); show(gettaginfo_offset); show(gettaginfo(md3, 3));"#;
    assert_eq!(said(statements), "2 0 2; 101 2 3; 90 8 12; -2 0 0; 0 2 0; 82 8 12; hand 1; 3 0 0; 0 0 0");
}

#[test]
fn an_alias_models_pitch_is_upside_down_and_a_view_model_is_at_the_eye() {
    let statements = "md3.angles_x = 90; show(gettaginfo(md3, 1));
        md3.angles_x = 0; md3.viewmodelforclient = self; self.origin = '0 0 10'; self.v_angle = '90 0 0';
        show(gettaginfo(md3, 1));";
    assert_eq!(said(statements), "-9 0 0; 9 0 32");
}

#[test]
fn every_client_gets_the_place_in_the_world_and_one_that_asks_gets_the_tag() {
    let statements =
        r#"md3.frame = 1; setorigin(md3, '0 0 100'); iqm.origin = '10 0 0'; setattachment(iqm, md3, "tag_hand");"#;
    for extensions in [Extensions::EFFECTS, Extensions::PICTURE] {
        let game = start(DECLARATIONS, statements, extensions);
        let update = game.seats[0].seen.iter().find(|update| update.entity == 3).unwrap();
        assert_eq!(Vec3::from(update.origin.map(Option::unwrap)), Vec3::new(4.0, 15.0, 106.0));
        assert_eq!(update.angles[1], Some(90.0));
        let was_told =
            game.seats[0].has_heard("EntityAttachment { entity: 3, parent: 2, tag: 2, origin: Vec3(10.0, 0.0, 0.0)");
        assert_eq!(was_told, extensions == Extensions::PICTURE);
    }
}

#[test]
fn skins_are_named_after_shaders() {
    let statements = r#"say("%g %g %s", skinforname(md3.modelindex, "blue"), skinforname(md3.modelindex, "x"), skintoname(md3.modelindex, 0));"#;
    assert_eq!(said(statements), "1 -1 progs/red.tga");
}

#[test]
fn a_skeleton_is_built_from_blends_of_animations() {
    let statements = r#"float model = iqm.modelindex;
        say("%g %s %g %g %g", skel_get_numbones(skel), skel_get_bonename(skel, 2), skel_get_boneparent(skel, 2),
            skel_find_bone(skel, "hand"), skel_create(md3.modelindex));
        iqm.frame = 1; iqm.frame1time = 0.25; skel_build(skel, iqm, model, 0, 0, 0); show(skel_get_boneabs(skel, 2));
        iqm.frame1time = 99; skel_build(skel, iqm, model, 0.5, 0, 0); show(skel_get_bonerel(skel, 2) * 4);
        skel_build(skel, iqm, model, 1, 2, 0, 1); show(skel_get_boneabs(skel, 2) * 4);
        show(skel_get_boneabs(skel_build(0, iqm, model, 0, 1, 2), 2));
        iqm.basebone = 3; iqm.frame1time = 1; skel_build(skel, iqm, model, 0, 0, 0); show(skel_get_boneabs(skel, 2));
        static struct { int model, source, first, last; float retain, weights[4]; int frames[4]; float times[4], unused[7]; } blend;
        blend.weights[0] = 0.5; blend.weights[1] = 0.5; blend.frames[1] = 1; blend.times[1] = 9;
        skel_build_ptr(skel, 1, &blend, 96); show(skel_get_boneabs(skel, 2));"#;
    let lines = said(statements);
    let lines: Vec<_> = lines.split("; ").collect();
    assert_eq!(lines[..5], ["2 hand 1 2 0", "4 0 2.5", "12 0 25", "28 0 65", "1 0 0"]);
    assert_eq!(lines[5..], ["4 0 0", "4 0 5"]);
}

#[test]
fn in_darkplaces_a_range_includes_its_last_bone_and_frame_times_are_starts() {
    let source = DECLARATIONS.replace("baseframe", "frame2time");
    let statements = "iqm.frame = 1; iqm.frame1time = time - 0.5; skel_build(skel, iqm, iqm.modelindex, 0, 1, 2);
        show(skel_get_boneabs(skel, 2));";
    assert_eq!(start(&source, statements, Extensions::empty()).printed(), ["4.0 0.0 5.0"]);
}

#[test]
fn bones_are_set_multiplied_and_copied_and_move_the_entitys_tags() {
    let statements = "makevectors('0 90 0'); skel_set_bone(skel, 1, '1 0 0');
        skel_set_bone(skel, 2, '2 0 0', '1 0 0', '0 -1 0', '0 0 1'); show(skel_get_boneabs(skel, 2));
        makevectors('0 90 0'); skel_premul_bone(skel, 2, '0 0 1'); show(skel_get_bonerel(skel, 2));
        makevectors('0 0 0'); skel_postmul_bone(skel, 2, '5 0 0'); show(skel_get_bonerel(skel, 2));
        makevectors('0 0 0'); skel_premul_bones(skel, 0, 0, '0 0 10'); show(skel_get_boneabs(skel, 2));
        float absolute = skel_create(iqm.modelindex, 1); skel_copybones(absolute, skel, 0, 0);
        show(skel_get_boneabs(absolute, 2)); show(skel_get_bonerel(absolute, 2));
        iqm.skeletonindex = skel; iqm.origin = '100 0 0'; show(gettaginfo(iqm, 2));
        skel_set_bone_world(iqm, 2, '7 8 9', '0 0 0'); show(gettaginfo(iqm, 2)); show(v_forward);";
    assert_eq!(said(statements), "1 2 0; 0 2 1; 0 7 1; -6 0 21; -6 0 21; 0 7 11; 94 0 21; 7 8 9; 1 0 0");
}

#[test]
fn a_deleted_skeleton_poses_its_entity_for_the_rest_of_the_frame_and_skeletons_run_out() {
    let statements = r#"makevectors('0 0 0'); skel_set_bone(skel, 1, '0 0 7'); iqm.skeletonindex = skel; skel_delete(skel);
        float count = skel_create(iqm.modelindex) - 1; show(gettaginfo(iqm, 2)); say("%g", skel_get_numbones(skel));
        while (skel_create(iqm.modelindex)) count++;
        say("%g", count);"#;
    assert_eq!(said(statements), "0 0 7; 0; 4096");
}

#[test]
fn loops_and_wild_numbers_do_no_harm() {
    let statements = r#"setattachment(md3, iqm, "hand"); setattachment(iqm, md3, "tag_hand"); iqm.skeletonindex = skel;
        float zero = time - time;
        for (float i = 0; i < 6; i++) {
            float x = i == 0 ? zero / zero : i == 1 ? 1 / zero : i == 2 ? -1 / zero : i == 3 ? -1 : i == 4 ? 1e30 : 1;
            md3.frame = iqm.frame = iqm.frame1time = iqm.basebone = md3.scale = x;
            skel_build(skel, iqm, iqm.modelindex, x, x, x); skel_build(x, md3, x, 0, 0, 0); skel_copybones(skel, x, x, 1);
            skel_premul_bones(skel, x, x, [x, x, x]); skel_set_bone_world(iqm, x, [x, x, x], [x, x, x]);
            gettaginfo(md3, x); skel_get_boneabs(skel, x); skel_get_bonename(x, x); skintoname(x, x);
        }
        say("done");"#;
    assert_eq!(start(DECLARATIONS, statements, Extensions::PICTURE).printed(), ["done"]);
}

#[test]
fn a_saved_game_keeps_attachments_and_skeletons() {
    let statements = r#"if (!iqm.skeletonindex) {
            iqm.skeletonindex = skel_create(iqm.modelindex); skel_delete(skel); setattachment(md3, iqm, "hand");
            makevectors('0 90 0'); skel_set_bone(iqm.skeletonindex, 2, '1 2 3');
        }
        show(gettaginfo(md3, 2)); say("%g", skel_get_numbones(skel));"#;
    let mut game = start(DECLARATIONS, statements, Extensions::empty());
    let mut console = console("");
    let server = Server::load("s0.sav", &game.server.save().unwrap(), 1, None, &game.files, &mut console).unwrap();
    let mut loaded = Game::around(server, game.files.clone(), console);
    loaded.join(Extensions::empty());
    loaded.printed();
    loaded.command(0, "kill");
    assert_eq!([game.printed(), loaded.printed()], [["-1.0 3.0 6.0", "0"]; 2]);
}
