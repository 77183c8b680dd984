//! Attached entities, skeletons, blends of frames and custom skins, as they reach the renderer.

use glam::Vec3;
use temblor_files::Setup;
use temblor_protocol::ServerMessage::{self, EntityAttachment, Precache};
use temblor_protocol::{self as protocol, EntityUpdate, PrecacheKind};
use temblor_samples as samples;
use temblor_scene::{AliasModel, Entity, EntityFlags, Model, PlayerColors};

use crate::csqc::{compiled, said};
use crate::rig::{BODY, Rig, at, game_files};

const MD3: u16 = 4;
const DECLARATIONS: &str = r#"
    vector v_forward, v_right, v_up;
    .float modelindex, scale, skeletonindex, frame1time, frame2, frame2time, lerpfrac, frame3, lerpfrac3;
    void(vector) makevectors = #1;
    vector(entity, float) rotatevectorsbytag = #244;
    float(float) skel_create = #263;
    void(float, float, vector) skel_set_bone = #271;
    void(float) skel_delete = #275;
    void(entity, string, optional string) setcustomskin = #376;
    float(string, optional string) loadcustomskin = #377;
    void(entity, float) applycustomskin = #378;
    void(float) releasecustomskin = #379;
    void(entity, entity, string) setattachment = #443;
    entity(string name) thing = { entity e = spawn(); setmodel(e, name); return e; };"#;

fn playing(module: Option<Vec<u8>>) -> Rig {
    let mut built_in = game_files();
    let mut md3 = samples::md3();
    // Its flags would have it spin.
    md3[72] = 0;
    built_in.insert("progs/a.md3", md3);
    built_in.insert("progs/a.iqm", samples::iqm(2));
    built_in.insert("progs/green.tga", samples::tga(2, [1, 1], 24, 0, &[0, 255, 0]));
    built_in.insert("green.skin", b"head,progs/green.tga\n".to_vec());
    if let Some(module) = module {
        built_in.insert("csprogs.dat", module);
    }
    Rig::playing_in(Setup { built_in, ..Setup::default() }, false)
}

/// Draws a scene of what the statements add.
fn scene(statements: &str) -> Rig {
    let mut rig = playing(Some(compiled(&format!(
        r#"{DECLARATIONS} void() CSQC_UpdateView = {{
            entity md3 = thing("progs/a.md3"), iqm = thing("progs/a.iqm");
            clearscene(); {statements} renderscene();
        }};"#
    ))));
    rig.log();
    rig.tick(&[]);
    rig
}

fn alias(entity: &Entity) -> &AliasModel {
    let Model::Alias(model) = &entity.model else { panic!("an alias model") };
    model
}

fn hung(entity: u16, parent: u16, tag: u16) -> ServerMessage<'static> {
    EntityAttachment { entity, parent, tag, origin: Vec3::X * 10.0, angles: Vec3::ZERO, scale: 32 }
}

#[test]
fn the_servers_attached_entity_follows_the_tag_as_the_parents_pose_blends() {
    let mut rig = playing(None);
    rig.tick(&[Precache(protocol::Precache { kind: PrecacheKind::Model, index: MD3, name: b"progs/a.md3" })]);
    rig.entities.extend([at(2, BODY, Vec3::ZERO), at(3, MD3, Vec3::X * 100.0)]);
    rig.tick(&[hung(2, 3, 2)]);
    assert_eq!((rig.view().entities[0].origin, rig.view().entities[0].scale), (Vec3::new(111.0, 2.0, 3.0), 2.0));

    *rig.entities.last_mut().unwrap() = EntityUpdate { frame: Some(1), ..at(3, MD3, Vec3::X * 100.0) };
    let mut was_between = false;
    for _ in 0..12 {
        rig.tick(&[hung(2, 3, 2)]);
        let [child, parent] = &rig.view().entities[..] else { panic!("two entities") };
        let share = alias(parent).blend;
        was_between |= share > 0.2 && share < 0.8;
        assert!(child.origin.abs_diff_eq(Vec3::new(111.0, 2.0, 3.0).lerp(Vec3::new(104.0, 15.0, 6.0), share), 1e-3));
    }
    assert!(was_between && rig.view().entities[0].axes.forward.abs_diff_eq(Vec3::Y, 1e-5));
}

#[test]
fn an_attachment_to_nothing_or_in_a_loop_is_harmless_and_one_to_the_player_is_not_seen() {
    let mut rig = playing(None);
    rig.entities.extend([2, 3, 4, 5].map(|number| at(number, BODY, Vec3::Y * 50.0)));
    rig.tick(&[hung(2, 60_000, 1), hung(3, 4, 9), hung(4, 3, 9), hung(5, 1, 0)]);
    assert_eq!((rig.view().entities.len(), rig.view().entities[0].origin), (3, Vec3::Y * 50.0));
}

#[test]
fn a_modules_attached_entity_takes_its_parents_place_scale_and_depth_hack() {
    let rig = scene(
        r#"md3.frame = 1; md3.scale = 2; md3.renderflags = 4; iqm.origin = '10 0 0';
        setattachment(iqm, md3, "tag_hand"); addentity(iqm);"#,
    );
    let [held] = &rig.view().entities[..] else { panic!("one entity") };
    assert_eq!((held.origin, held.axes.forward, held.scale), (Vec3::new(8.0, 30.0, 12.0), Vec3::Y, 2.0));
    assert_eq!(held.flags, EntityFlags::VIEW_MODEL);
}

#[test]
fn rotatevectorsbytag_starts_from_the_axes_in_the_globals() {
    let mut rig = scene(
        r#"md3.frame = 1; md3.origin = '100 0 0'; makevectors('0 90 0');
        vector at = rotatevectorsbytag(md3, 2); say("%.0f %.0f %.0f %.0f", at_x, at_y, at_z, v_forward_x);"#,
    );
    let said = said(&mut rig);
    assert!(said.ends_with("95 4 6 -1;"), "{said}");
}

#[test]
fn frames_blend_within_an_animation_and_across_several() {
    let rig = scene(
        "iqm.frame = 1; iqm.frame1time = 0.625; addentity(iqm);
        iqm.frame1time = 5; iqm.frame2 = 1; iqm.frame2time = 0.5; iqm.lerpfrac = 0.25; iqm.lerpfrac3 = 0.25; addentity(iqm);
        md3.frame2 = 1; md3.lerpfrac = 0.25; md3.frame3 = 1; md3.lerpfrac3 = 0.5; addentity(md3);",
    );
    let [within, across, vertices] = [0, 1, 2].map(|index| alias(&rig.view().entities[index]));
    assert_eq!((within.pose_blend(), vertices.pose_blend()), (([1, 2], 0.25), ([0, 1], 0.75)));
    assert_eq!(across.custom_pose.as_ref().unwrap().skinning[1].translation.z, 6.25);
}

#[test]
fn a_skeleton_poses_its_entity_even_when_it_has_just_been_deleted() {
    let rig = scene(
        "iqm.skeletonindex = skel_create(iqm.modelindex); makevectors('0 0 0');
        skel_set_bone(iqm.skeletonindex, 2, '4 0 30'); skel_delete(iqm.skeletonindex); addentity(iqm);",
    );
    assert_eq!(alias(&rig.view().entities[0]).bounds().1.z, 30.0);
}

#[test]
fn custom_skins_come_from_files_and_text_and_outlive_their_release() {
    let rig = scene(
        r#"setcustomskin(md3, "green.skin"); addentity(md3);
        float skin = loadcustomskin("", "replace arm green\nq1upper 4");
        applycustomskin(md3, skin); releasecustomskin(skin);
        for (float i = 0; i < 1100; i++) setcustomskin(iqm, "", sprintf("// %g", i));
        addentity(md3); setcustomskin(md3, ""); addentity(md3);"#,
    );
    let [file, text, own] = [0, 1, 2].map(|index| alias(&rig.view().entities[index]));
    assert_eq!(file.material(1, 0.0), text.material(0, 0.0));
    assert_ne!(file.material(1, 0.0), own.material(1, 0.0));
    assert_eq!((file.material(0, 0.0), text.material(1, 0.0)), (own.material(0, 0.0), own.material(1, 0.0)));
    assert_eq!((text.colors, own.colors), (Some(PlayerColors { top: 4, bottom: 0 }), None));
}

#[test]
fn what_a_custom_skin_lacks_is_reported() {
    let mut rig = scene(r#"setcustomskin(md3, "", sprintf("arm,gone%g\nqwskin base", time));"#);
    let log = rig.log();
    assert!(log.contains("progs/a.md3: the skin's picture \"gone") && log.contains("not supported: qwskin"), "{log}");
}
