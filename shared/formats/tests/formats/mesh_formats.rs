//! MD3, IQM and MD5 files by themselves. The tests of `temblor-files` cover the files beside them.

use glam::{Vec2, Vec3};
use temblor_formats::mesh::Animation;
use temblor_formats::{Mesh, ModelFlags, summarize};
use temblor_samples::{MD5_ANIMATION, MD5_MESH, iqm, md3};

use crate::refusal;

const TRIANGLE: [[f32; 3]; 3] = [[0.0, 0.0, 0.0], [0.0, 4.0, 0.0], [4.0, 0.0, 0.0]];

fn with_word(mut bytes: Vec<u8>, at: usize, word: i32) -> Vec<u8> {
    bytes[at..at + 4].copy_from_slice(&word.to_le_bytes());
    bytes
}

fn skinned(mesh: &Mesh, pose: usize) -> Vec<[f32; 3]> {
    let skeleton = mesh.skeleton().unwrap();
    let skinning = skeleton.pose(&skeleton.poses[pose]).skinning;
    skeleton.vertices.iter().map(|vertex| vertex.skinned(&skinning).0.round().to_array()).collect()
}

#[test]
fn an_md3_has_surfaces_frames_normals_and_tags() {
    let mesh = Mesh::parse(&md3()).unwrap();
    assert_eq!(mesh.triangles, [[0, 1, 2], [3, 4, 5]]);
    assert_eq!((&*mesh.surfaces[1].name, mesh.surfaces[1].triangles.clone()), ("head", 1..2));
    assert_eq!((&*mesh.frames[1].name, mesh.flags, mesh.uvs[4]), ("duck", ModelFlags::ROTATE, Vec2::Y));
    assert_eq!((mesh.mins, mesh.maxs), (Vec3::Z * -2.0, Vec3::new(4.0, 4.0, 8.0)));
    let Animation::Vertices(frames) = &mesh.animation else { panic!("it has bones") };
    assert_eq!(frames.position(frames.poses[1][4]), Vec3::new(0.0, 4.0, 6.0));
    for (vertex, wanted) in frames.poses[0].iter().zip([Vec3::Z, Vec3::X, Vec3::Y]) {
        assert!(frames.normals[usize::from(vertex.normal)].abs_diff_eq(wanted, 0.01));
    }
    assert_eq!(mesh.tags[1].name, "tag_hand");
    assert_eq!(mesh.tags[1].poses[1].transform_point3(Vec3::X), Vec3::new(4.0, 6.0, 6.0));
    assert!(mesh.warnings.is_empty());
}

#[test]
fn an_md3_of_tags_alone_loads_and_a_stray_triangle_is_left_out() {
    const SURFACES_AT: usize = 108 + 2 * 56 + 4 * 112;
    assert_eq!(Mesh::parse(&with_word(md3(), 84, 0)).unwrap().tags.len(), 2);
    let mesh = Mesh::parse(&with_word(md3(), SURFACES_AT + 108, 3)).unwrap();
    assert_eq!((mesh.triangles.len(), mesh.warnings.len()), (1, 1));
    let mesh = Mesh::parse(&with_word(md3(), SURFACES_AT + 72, 1)).unwrap();
    assert_eq!((mesh.mins.z, &*mesh.warnings[0]), (0.0, "surface \"arm\" has too few frames, and stays in its last"));
}

#[test]
fn both_versions_of_iqm_have_bones_and_animations() {
    for version in [1, 2] {
        let mesh = Mesh::parse(&iqm(version)).unwrap();
        assert_eq!(skinned(&mesh, 0), TRIANGLE);
        assert_eq!(skinned(&mesh, 2)[1..], [[0.0, 4.0, 0.0], [4.0, 0.0, 10.0]]);
        assert_eq!(mesh.uvs, [Vec2::ZERO, Vec2::Y, Vec2::X]);
        let skeleton = mesh.skeleton().unwrap();
        assert_eq!((&*skeleton.bones[1].name, skeleton.bones[1].parent), ("hand", Some(0)));
        assert_eq!(skeleton.vertices[0].normal, Vec3::Z);

        let [wave, raise] = &mesh.frames[..] else { panic!("{:?}", mesh.frames) };
        assert_eq!([0.05, 0.15, 0.25].map(|seconds| wave.blend_at(seconds).0), [[0, 1], [1, 0], [0, 1]]);
        assert_eq!(
            [-1.0, 0.625, 99.0].map(|seconds| raise.blend_at(seconds)),
            [([0, 1], 0.0), ([1, 2], 0.25), ([2, 2], 0.0)]
        );
    }
}

#[test]
fn an_iqm_may_lack_bones_animations_or_surfaces() {
    let without =
        |counts: &[usize]| Mesh::parse(&counts.iter().fold(iqm(2), |bytes, &at| with_word(bytes, at, 0))).unwrap();
    let [meshes, vertices, joints, channels, animations] = [36, 48, 68, 76, 84];
    let still = without(&[joints, channels, animations]);
    assert_eq!((skinned(&still, 0), still.frames.len()), (TRIANGLE.to_vec(), 1));
    assert_eq!(without(&[animations]).frames.len(), 3);
    assert_eq!(without(&[meshes, vertices, joints]).skeleton().unwrap().bones[1].parent, Some(0));
}

#[test]
fn an_md5_mesh_or_animation_loads_by_itself() {
    let mesh = Mesh::parse(format!("\u{feff}// made by a tool\n{MD5_MESH}").as_bytes()).unwrap();
    assert_eq!((skinned(&mesh, 0), &mesh.uvs[..]), (TRIANGLE.to_vec(), &[Vec2::ZERO, Vec2::Y, Vec2::X][..]));
    let shared = mesh.skeleton().unwrap().vertices[1];
    assert_eq!((shared.bones, shared.weights, shared.normal), ([0, 1, 0, 0], [128, 127, 0, 0], Vec3::Z));

    let animation = Mesh::parse(MD5_ANIMATION.as_bytes()).unwrap();
    assert_eq!(animation.frames[0].poses.end_times, [0.25, 0.5]);
    assert_eq!(Vec3::from(animation.skeleton().unwrap().poses[1][1].translation), Vec3::new(2.0, 0.0, 10.0));
}

#[test]
fn a_refusal_gives_the_cause() {
    let mesh_with = |old: &str, new: &str| MD5_MESH.replace(old, new).into_bytes();
    let animation_with = |old: &str, new: &str| MD5_ANIMATION.replace(old, new).into_bytes();
    let faults = [
        (with_word(md3(), 4, 16), "MD3 version 16 is not supported"),
        (with_word(md3(), 76, 70_000), "too large: over 65536 poses"),
        (md3()[..md3().len() - 1].to_vec(), "the file ends inside its vertices"),
        (with_word(iqm(2), 16, 3), "IQM version 3 is not supported"),
        (with_word(iqm(2), 68, 257), "too large: over 256 bones"),
        (with_word(iqm(2), 76, 1), "it has 2 joints, but its frames move 1"),
        (with_word(iqm(2), 92, 60_000), "the file ends inside its frames"),
        (mesh_with("Version 10", "Version 6"), "MD5 version 6 is not supported"),
        (mesh_with("numverts 3", "numverts 999999"), "line 11: expected a count that fits the file, found \"999999\""),
        (mesh_with("weight 3 1", "weight 3 2"), "line 21: expected a joint number under 2, found \"2\""),
        (mesh_with(") 3 1", ") 3 2"), "vertex 2 of mesh \"arm\" names weights that do not exist"),
        (animation_with("0 4 0", "0 6 0"), "joint \"hand\" needs more numbers than a frame has"),
        (animation_with("frame 1 { 10 }", ""), "expected \"frame\", but the file ends"),
    ];
    for (bytes, cause) in faults {
        assert_eq!(refusal(Mesh::parse(&bytes)), cause);
    }
}

#[test]
fn a_summary_names_the_format_and_its_parts() {
    let files = [
        (md3(), "MD3 model, 2 triangles", "surfaces: arm (progs/red.tga), head"),
        (iqm(2), "IQM model, 1 triangle", "animations: wave (0.20 s, loops), raise (1.50 s, plays once)"),
        (MD5_MESH.into(), "MD5 model, 1 triangle", "bones: hip, hand"),
    ];
    for (bytes, start, part) in files {
        let summary = summarize("misnamed.mdl", &bytes).unwrap().unwrap();
        assert!(summary.starts_with(start) && summary.contains(part), "{summary}");
    }
}
