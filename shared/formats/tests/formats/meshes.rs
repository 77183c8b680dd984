//! What every mesh promises, whichever loader made it.

use std::sync::Arc;

use glam::{Affine3A, Vec2, Vec3};
use temblor_formats::mesh::{Animation, Bone, Frame, Skeleton, SkinnedVertex, Surface, Tag};
use temblor_formats::{AlphaMode, Group, Material, Mesh, Picture};

use crate::refusal;

/// A triangle whose last corner follows a second bone. In pose 1 the first bone rises by 5 and the second by 10 more.
fn arm() -> Mesh {
    let bone = |parent| Bone { name: "bone".into(), parent, inverse_bind: Affine3A::IDENTITY };
    let vertex =
        |position, bone| SkinnedVertex { position, normal: Vec3::Z, bones: [bone, 99, 0, 0], weights: [9, 0, 0, 0] };
    let raised = |height: f32| Affine3A::from_translation(Vec3::Z * height);
    let skeleton = Skeleton {
        bones: vec![bone(None), bone(Some(0))],
        vertices: vec![vertex(Vec3::ZERO, 0), vertex(Vec3::X * 4.0, 0), vertex(Vec3::Y * 4.0, 1)],
        poses: vec![vec![Affine3A::IDENTITY; 2], vec![raised(5.0), raised(10.0)]],
        ..Skeleton::default()
    };
    Mesh {
        surfaces: vec![Surface { triangles: 0..1, skins: vec![Group::single(0)], ..Surface::default() }],
        materials: vec![Arc::new(Material::paletted(Picture::blank(), AlphaMode::Opaque))],
        triangles: vec![[0, 1, 2]],
        uvs: vec![Vec2::ZERO, Vec2::X, Vec2::Y],
        animation: Animation::Bones(skeleton),
        frames: vec![Frame::single("lift".into(), 1)],
        ..Mesh::default()
    }
}

fn skeleton(mesh: &mut Mesh) -> &mut Skeleton {
    let Animation::Bones(skeleton) = &mut mesh.animation else { panic!("no bones") };
    skeleton
}

#[test]
fn a_skeleton_bounds_and_blends_its_poses() {
    let mesh = arm().checked().unwrap();
    assert_eq!((mesh.mins, mesh.maxs, mesh.surfaces[0].uv_density), (Vec3::ZERO, Vec3::new(4.0, 4.0, 15.0), 0.25));
    let skeleton = mesh.skeleton().unwrap();
    let mut skinning = Vec::new();
    skeleton.blend_poses([0, 1], 0.5, &mut skinning);
    let heights: Vec<_> = skeleton.vertices.iter().map(|vertex| vertex.skinned(&skinning).0.z).collect();
    assert_eq!(heights, [2.5, 2.5, 7.5]);

    let moved = skeleton.pose(&[Affine3A::from_translation(Vec3::X * 100.0)]);
    assert_eq!((moved.mins, moved.maxs), (Vec3::X * 100.0, Vec3::new(104.0, 4.0, 0.0)));
    assert_eq!(skeleton.pose(&[Affine3A::NAN]).skinning, [Affine3A::IDENTITY; 2]);
}

#[test]
fn a_mesh_that_could_not_be_drawn_safely_is_refused() {
    type Damage = fn(&mut Mesh);
    let faults: &[(Damage, &str)] = &[
        (|mesh| mesh.triangles[0][1] = 3, "vertex 3 is named"),
        (|mesh| mesh.surfaces[0].triangles = 0..2, "names triangles that are not its own"),
        (|mesh| mesh.surfaces[0].skins[0].first = 1, "material 1 is named"),
        (|mesh| mesh.surfaces[0].skins.clear(), "has no skin"),
        (|mesh| mesh.frames[0].poses.first = 2, "pose 2 is named"),
        (|mesh| mesh.frames.clear(), "it has no frames"),
        (|mesh| mesh.uvs[0].x = f32::NAN, "are not all numbers"),
        (|mesh| mesh.tags.push(Tag { name: "hand".into(), poses: Vec::new() }), "a place in every pose"),
        (|mesh| skeleton(mesh).bones[1].parent = Some(1), "comes before its parent"),
        (|mesh| skeleton(mesh).vertices[0].weights[1] = 9, "bone 99 is named"),
        (|mesh| skeleton(mesh).poses[1].clear(), "every bone and vertex"),
        (|mesh| skeleton(mesh).poses[1][0] = Affine3A::NAN, "at finite places"),
    ];
    for (damage, complaint) in faults {
        let mut mesh = arm();
        damage(&mut mesh);
        let found = refusal(mesh.checked());
        assert!(found.contains(complaint), "{found}");
    }
}
