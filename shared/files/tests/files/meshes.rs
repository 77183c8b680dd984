//! The files beside an MD3, IQM or MD5 model: its pictures, skins and animations, and the MDL that it replaces.

use std::sync::Arc;

use temblor_files::Files;
use temblor_formats::{Mesh, ModelFile, Pixels};
use temblor_samples::{MD5_ANIMATION, MD5_MESH, ints, iqm, md3, model};

/// `progs/` holds `a` in every format, the texts, and pictures that are each one pixel of the given index.
fn game(texts: &[(&str, &str)], pictures: &[(&str, u8)]) -> Files {
    let models = [("a.mdl", model(2, 2)), ("a.md3", md3()), ("a.iqm", iqm(2)), ("a.md5mesh", MD5_MESH.into())];
    let models = models.map(|(name, bytes)| (format!("progs/{name}"), bytes));
    let texts = texts.iter().map(|&(name, text)| (format!("progs/{name}"), Vec::from(text)));
    let pictures =
        pictures.iter().map(|&(name, index)| (format!("progs/{name}.lmp"), [ints(&[1, 1]), vec![index]].concat()));
    Files::in_memory(models.into_iter().chain(texts).chain(pictures))
}

fn mesh(model: Option<ModelFile>) -> Arc<Mesh> {
    let Some(ModelFile::Alias(mesh)) = model else { panic!("not a mesh") };
    mesh
}

fn load(files: &Files, name: &str) -> Arc<Mesh> {
    mesh(files.model(&format!("progs/{name}")).unwrap())
}

fn enhanced(files: &Files, extension: &str) -> Result<Arc<Mesh>, String> {
    files.enhanced_model("progs/a.mdl", &load(files, "a.mdl"), extension).map(mesh).map_err(|error| error.to_string())
}

/// The first index of each surface's picture. The placeholder gives 0.
fn colors(mesh: &Mesh, skin: usize, time: f64) -> Vec<u8> {
    let color = |material: usize| match &mesh.materials[material].color {
        Pixels::Paletted(picture) => picture.pixels[0],
        Pixels::TrueColor(_) => 0,
    };
    mesh.surfaces.iter().map(|surface| color(surface.material(skin, time))).collect()
}

#[test]
fn shaders_name_the_skins_and_a_missing_one_is_reported() {
    let files = game(&[], &[("red", 1), ("blue", 2), ("face", 3), ("arm", 4)]);
    let md3 = load(&files, "a.md3");
    assert_eq!([0, 1].map(|skin| colors(&md3, skin, 0.0)), [[1, 3], [2, 3]]);
    assert!(md3.warnings.is_empty(), "{:?}", md3.warnings);
    assert_eq!(["a.iqm", "a.md5mesh"].map(|name| colors(&load(&files, name), 0, 0.0)), [[1], [4]]);

    let bare = load(&game(&[], &[]), "a.iqm");
    assert_eq!(colors(&bare, 0, 0.0), [0]);
    assert_eq!(*bare.warnings, ["surface \"arm\" has no picture for its shader \"red\""]);
}

#[test]
fn skin_files_replace_animate_and_hide_surfaces() {
    let texts = [
        ("a.md3_0.skin", "tag_hand,\r\nArm, progs/one.tga\r\narm,progs/one_glow.tga\r\narm,two // next\r\nhead,two"),
        ("a_1.skin", "replace \"arm\" \"common/nodraw\""),
        ("a.md3_2.skin", "arm,gone"),
        ("a.mdl_0.skin", "replace default progs/two.png"),
    ];
    let files = game(&texts, &[("red", 1), ("face", 3), ("one", 5), ("one_glow", 9), ("two", 6)]);
    let md3 = load(&files, "a.md3");
    assert_eq!([0.05, 0.15, 0.25].map(|time| colors(&md3, 0, time)), [[5, 6], [6, 6], [5, 6]]);
    assert_eq!([1, 2].map(|skin| colors(&md3, skin, 0.0)), [[255, 3], [1, 3]]);
    assert_eq!(md3.skin_names[1], "progs/a_1.skin");
    assert_eq!(*md3.warnings, ["the picture \"gone\", which a .skin file names, is missing"]);
    assert_eq!([0, 1].map(|skin| colors(&load(&files, "a.mdl"), skin, 0.0)), [[6], [2]]);
}

#[test]
fn frame_groups_make_animations_of_poses() {
    let texts = [("a.iqm.framegroups", "// first count\n1 9 4 0 lift\noops\n0 2\n"), ("a.md3.framegroups", "\n")];
    let files = game(&texts, &[("red", 1), ("face", 3)]);
    let iqm = load(&files, "a.iqm");
    let [lift, second] = &iqm.frames[..] else { panic!("{:?}", iqm.frames) };
    assert_eq!((&*lift.name, [0.0, 0.3, 9.1].map(|time| lift.pose_at(time))), ("lift", [1, 2, 2]));
    assert_eq!(
        (&*second.name, second.loops, &second.poses.end_times[..]),
        ("groupified_1_anim", true, &[0.05, 0.1][..])
    );
    assert!(iqm.warnings[0].contains("line 3"));
    assert_eq!(*load(&files, "a.md3").warnings, ["ignored progs/a.md3.framegroups: it has no animations"]);
}

#[test]
fn a_replacement_takes_the_flags_of_its_mdl_and_finds_skins_as_ironwail_does() {
    let pictures =
        [("arm_00_00", 1), ("arm_00_01", 2), ("arm_01_00", 3), ("arm_0", 4), ("arm_1_0", 5), ("head", 6), ("red", 7)];
    let files = game(&[("a.md5anim", MD5_ANIMATION)], &pictures);
    let md5 = enhanced(&files, "md5mesh").unwrap();
    assert_eq!([(0, 0.0), (0, 0.15), (1, 0.0)].map(|(skin, time)| colors(&md5, skin, time)), [[1], [2], [3]]);
    assert_eq!((md5.flags, &*md5.frames[1].name, md5.maxs.z), (load(&files, "a.mdl").flags, "flame1", 10.0));
    assert_eq!([0, 1].map(|skin| colors(&enhanced(&files, "md3").unwrap(), skin, 0.0)), [[4, 6], [5, 6]]);
    assert_eq!(colors(&load(&files, "a.md3"), 0, 0.0), [7, 6]);
}

#[test]
fn a_replacement_needs_an_animation_that_fits() {
    assert_eq!(enhanced(&game(&[], &[]), "md5mesh").unwrap_err(), "progs/a.md5mesh: progs/a.md5anim is missing");
    let files = game(&[("a.md5anim", &MD5_ANIMATION.replace("hand", "foot"))], &[]);
    assert!(enhanced(&files, "md5mesh").unwrap_err().contains("progs/a.md5anim: joint \"foot\" differs"));
}
