//! Models of other formats: replacing an MDL, and animations that start with their frame.

use glam::Vec3;
use temblor_files::Setup;
use temblor_samples as samples;
use temblor_scene::{AliasModel, Model};

use crate::rig::{BODY, Rig, TICK, at, game_files};

/// An entity shows `progs/body.mdl`, in a game that also has these files.
fn showing_body(files: Vec<(&str, Vec<u8>)>) -> Rig {
    let mut built_in = game_files();
    for (name, bytes) in files {
        built_in.insert(name, bytes);
    }
    let mut rig = Rig::playing_in(Setup { built_in, ..Setup::default() }, false);
    rig.entities.push(at(2, BODY, Vec3::ZERO));
    rig.tick(&[]);
    rig
}

fn body(rig: &Rig) -> &AliasModel {
    let Model::Alias(alias) = &rig.view().entities[0].model else { panic!("not an alias model") };
    alias
}

fn format_after(rig: &mut Rig, command: &str) -> &'static str {
    rig.run(command);
    rig.tick(&[]);
    match &body(rig).mesh {
        mesh if mesh.skeleton().is_some() => "md5",
        mesh if mesh.tags.is_empty() => "mdl",
        _ => "md3",
    }
}

fn replacements(md3: Vec<u8>) -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("progs/body.md3", md3),
        ("progs/body.md5mesh", samples::MD5_MESH.into()),
        ("progs/body.md5anim", samples::MD5_ANIMATION.into()),
    ]
}

#[test]
fn the_cvars_choose_a_replacement_at_once() {
    let mut rig = showing_body(replacements(samples::md3()));
    assert_eq!(format_after(&mut rig, ""), "md3");
    assert_eq!(format_after(&mut rig, "r_enhancedmodels_priority md5,md3"), "md5");
    assert_eq!(format_after(&mut rig, "r_enhancedmodels 0"), "mdl");
    assert_eq!(format_after(&mut rig, "r_enhancedmodels 1; r_enhancedmodels_priority none"), "mdl");
}

#[test]
fn a_damaged_replacement_gives_way_to_the_next() {
    let mut rig = showing_body(replacements(b"IDP3".to_vec()));
    assert_eq!(format_after(&mut rig, ""), "md5");
    assert_eq!(format_after(&mut rig, "r_enhancedmodels_priority md3"), "mdl");
}

#[test]
fn an_animation_starts_with_its_frame_and_holds_its_last_pose() {
    let mut rig = showing_body(vec![("progs/body.mdl", samples::iqm(2))]);
    let pose_after = |rig: &mut Rig, seconds: f64| {
        for _ in 0..(seconds / TICK) as usize {
            rig.tick(&[]);
        }
        body(rig).poses[1]
    };
    assert_eq!([0.15, 0.1, 1.5].map(|seconds| pose_after(&mut rig, seconds)), [1, 0, 1]);
    rig.entities[1].frame = Some(1);
    assert_eq!([0.25, 0.5, 0.5, 1.0].map(|seconds| pose_after(&mut rig, seconds)), [0, 1, 2, 2]);
}
