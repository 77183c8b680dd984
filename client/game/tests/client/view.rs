use glam::{Vec3, Vec4};
use temblor_game::Placement;
use temblor_protocol::ServerMessage::*;
use temblor_protocol::constants::RenderFlags;
use temblor_protocol::{self as protocol, EntityUpdate};
use temblor_scene::{AliasModel, EntityFlags, Model, PixelRect, PlayerColors};

use crate::rig::{BODY, ROCKET, Rig, TICK, at};

fn alias(rig: &Rig) -> &AliasModel {
    let Model::Alias(alias) = &rig.view().entities[0].model else { panic!("not an alias model") };
    alias
}

#[test]
fn the_eye_is_above_the_player_whose_body_is_hidden() {
    let mut rig = Rig::playing();
    assert_eq!(rig.view().camera.origin, Vec3::new(0.0, 0.0, 46.0) + 1.0 / 32.0);
    assert!(rig.view().entities.is_empty());
    rig.player.weapon_model = protocol::ModelIndex(BODY);
    rig.tick(&[]);
    assert_eq!(rig.view().entities[0].flags, EntityFlags::VIEW_MODEL);
    rig.run("chase_active 1");
    rig.tick(&[]);
    assert_eq!(
        (rig.view().camera.origin, rig.view().entities[0].flags),
        (Vec3::new(-100.0, 0.0, 62.0), EntityFlags::PLAYER)
    );
    rig.client.overrides().camera = Some(Placement { origin: Vec3::ONE, angles: Vec3::ZERO });
    rig.tick(&[]);
    assert_eq!(rig.view().camera.origin, Vec3::ONE);
}

#[test]
fn movement_is_even_between_updates() {
    let mut rig = Rig::playing();
    rig.entities.push(at(2, BODY, Vec3::ZERO));
    let mut places = Vec::new();
    for frame in 0..60 {
        if frame % 3 == 0 {
            rig.entities[1].origin[0] = Some(frame as f32 * 2.0);
            rig.send_update();
        }
        rig.step(TICK / 3.0);
        places.push(rig.view().entities[0].origin.x);
    }
    assert!(places[10..].windows(2).all(|pair| (pair[1] - pair[0] - 2.0).abs() < 0.05), "{places:?}");

    rig.entities[1].origin[0] = Some(900.0);
    rig.send_update();
    rig.step(TICK / 3.0);
    assert_eq!(rig.view().entities[0].origin.x, 900.0, "a teleport is not smoothed");
    rig.entities.pop();
    rig.tick(&[]);
    assert!(rig.view().entities.is_empty());
}

#[test]
fn a_monsters_step_and_pose_last_until_its_next_think() {
    let mut rig = Rig::playing();
    rig.entities.push(EntityUpdate { step: true, ..at(2, BODY, Vec3::ZERO) });
    rig.tick(&[]);
    rig.entities[1] = EntityUpdate { step: true, frame: Some(1), ..at(2, BODY, Vec3::X * 36.0) };
    rig.wait(4.0 * TICK);
    assert!((rig.view().entities[0].origin.x - 15.0).abs() < 0.1);
    assert!(alias(&rig).poses[0] != alias(&rig).poses[1] && alias(&rig).blend < 1.0);
    rig.wait(0.1);
    assert_eq!(rig.view().entities[0].origin.x, 36.0);
}

#[test]
fn stairs_are_climbed_smoothly() {
    let mut rig = Rig::playing();
    rig.entities[0].origin[2] = Some(40.0);
    rig.tick(&[]);
    assert_eq!(rig.view().camera.origin.z.floor(), 50.0);
    rig.wait(0.2);
    assert_eq!(rig.view().camera.origin.z.floor(), 62.0);
}

#[test]
fn a_blow_reddens_and_tilts_the_view_for_a_while() {
    let mut rig = Rig::playing();
    rig.tick(&[Damage { armor: 0, blood: 40, source: Vec3::new(100.0, 0.0, 24.0) }]);
    assert!(rig.view().color_blend.abs_diff_eq(Vec4::new(1.0, 0.0, 0.0, 60.0 / 255.0), 1e-6));
    assert!((rig.client.eye().unwrap().angles.x - 12.0).abs() < 0.01);
    rig.wait(0.6);
    assert_eq!((rig.view().color_blend, rig.client.eye().unwrap().angles), (Vec4::ZERO, Vec3::ZERO));
}

#[test]
fn explosions_trails_and_beams_come_and_go() {
    let mut rig = Rig::playing();
    let bolt = protocol::TempEntity::Lightning2 { entity: 9, start: Vec3::ZERO, end: Vec3::X * 100.0 };
    rig.tick(&[TempEntity(protocol::TempEntity::Explosion { origin: Vec3::ZERO }), TempEntity(bolt)]);
    let counts = |rig: &Rig| (rig.view().particles.len(), rig.view().lights.len(), rig.view().entities.len());
    assert_eq!((counts(&rig), rig.view().lights[0].radius), ((1024, 1, 4), 350.0));
    rig.wait(1.0);
    assert_eq!(counts(&rig), (0, 0, 0));

    rig.entities.push(at(2, ROCKET, Vec3::ZERO));
    rig.tick(&[]);
    rig.entities[1].origin[0] = Some(30.0);
    rig.tick(&[]);
    assert_eq!(counts(&rig), (10, 1, 1));
}

#[test]
fn lightstyles_step_ten_times_a_second() {
    let mut rig = Rig::playing();
    rig.tick(&[LightStyle { style: 200, pattern: b"az" }, LightStyle { style: 1, pattern: b"m" }]);
    assert_eq!([0, 1, 200].map(|style| rig.view().light_styles.0[style]), [256, 264, 0]);
    rig.wait(0.1);
    assert_eq!(rig.view().light_styles.0[200], 550);
}

#[test]
fn the_map_sets_fog_and_water_until_the_player_does() {
    let mut rig = Rig::playing();
    let air = |rig: &Rig| (rig.view().fog.density, rig.view().fog.color, rig.view().liquid_alpha.water);
    assert_eq!(air(&rig), (0.5, Vec3::X, 0.25));
    rig.run("fog 0 1; r_wateralpha 0.75; r_novis 1");
    rig.wait(0.5);
    assert!((air(&rig).0 - 0.25).abs() < 0.001 && air(&rig).2 == 0.75);
}

#[test]
fn players_wear_their_colors() {
    let mut rig = Rig::playing();
    rig.entities.push(EntityUpdate { colormap: Some(1), ..at(2, BODY, Vec3::ZERO) });
    rig.tick(&[UpdateColors { player: 0, colors: 0x4d }]);
    assert_eq!(alias(&rig).colors, Some(PlayerColors { top: 4, bottom: 13 }));
}

#[test]
fn an_opaque_bar_and_viewsize_shrink_the_view() {
    let mut rig = Rig::playing();
    for (settings, viewport) in [
        ("hudstyle 0; scr_sbaralpha 1; scr_sbarscale 2", PixelRect::new(0, 0, 640, 384)),
        ("viewsize 50", PixelRect::new(160, 72, 320, 240)),
        ("viewsize 120", PixelRect::new(0, 0, 640, 480)),
    ] {
        rig.run(settings);
        rig.tick(&[]);
        assert_eq!((rig.view().camera.viewport, rig.shows("backtile")), (viewport, viewport.height < 480));
    }
}

#[test]
fn an_entity_may_be_tinted_and_held_like_the_gun_for_one_update() {
    let mut rig = Rig::playing();
    rig.tick(&[SetAngle { angles: Vec3::new(0.0, 90.0, 0.0) }]);
    rig.entities.push(at(2, BODY, Vec3::X * 10.0));
    let look = (RenderFlags::VIEW_MODEL | RenderFlags::ADDITIVE).bits();
    rig.tick(&[EntityRender { entity: 2, flags: look, colormod: [64, 32, 0], model_flags: 0 }]);
    let [held] = &rig.view().entities[..] else { panic!("one entity") };
    assert!(held.origin.abs_diff_eq(Vec3::new(0.0, 10.0, 46.0), 1e-4));
    assert_eq!((held.flags, held.tint), (EntityFlags::VIEW_MODEL | EntityFlags::ADDITIVE, Vec3::new(2.0, 1.0, 0.0)));
    rig.tick(&[]);
    assert_eq!((rig.view().entities[0].origin, rig.view().entities[0].tint), (Vec3::X * 10.0, Vec3::ONE));
}

#[test]
fn the_rereleases_effect_bits_are_coloured_lights() {
    let mut rig = Rig::playing();
    rig.entities.extend([16, 32].map(|bit| EntityUpdate { effects: Some(bit), ..at(bit.into(), BODY, Vec3::ZERO) }));
    rig.tick(&[]);
    let colors: Vec<_> = rig.view().lights.iter().map(|light| light.color.to_array()).collect();
    assert_eq!(colors, [[0.25, 0.25, 1.0], [1.0, 0.25, 0.25]]);
}

#[test]
fn a_view_holds_more_lights_beams_particles_and_entities_than_ironwails() {
    let mut rig = Rig::playing();
    let bolt = |entity| protocol::TempEntity::Lightning2 { entity, start: Vec3::X * 900.0, end: Vec3::X * 1020.0 };
    let blast = |_| protocol::TempEntity::Explosion { origin: Vec3::X * 500.0 };
    let effects: Vec<_> = (2..130).map(bolt).chain((0..256).map(blast)).map(TempEntity).collect();
    rig.tick(&effects);
    assert_eq!((rig.view().lights.len(), rig.view().entities.len(), rig.view().particles.len()), (256, 128 * 4, 16384));

    let mut rig = Rig::playing();
    let state =
        protocol::EntityState { model: protocol::ModelIndex(BODY), origin: Vec3::X * 2000.0, ..Default::default() };
    (0..10).for_each(|_| rig.send(&vec![StaticEntity(protocol::StaticEntity { state }); 2000]));
    rig.tick(&[]);
    assert_eq!(rig.view().entities.len(), 20_000);
}
