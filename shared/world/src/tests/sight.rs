use temblor_formats::bsp::{Face, TexInfo};

use super::*;

/// Forty rooms in a row along x, 100 units each; a room sees only itself.
fn corridor() -> Bsp {
    let mut map = map_of(&[]);
    map.submodels[0].root = (1..40).fold(Child::Leaf(1), |behind, room| {
        let ahead = add_leaf(&mut map, Contents::EMPTY);
        add_node(&mut map, (Vec3::X, room as f32 * 100.0), [ahead, behind])
    });
    map.vis_leaf_count = 40;
    for room in 0..40 {
        map.leaves[room + 1].vis_offset = Some(map.vis.len() as u32);
        map.vis.extend([0, room as u8 / 8, 1 << (room % 8), 0, 5]);
    }
    map
}

#[test]
fn the_fat_set_adds_the_leaves_within_eight_units() {
    let map = corridor();
    let mut pvs = Pvs::default();
    let seen = |pvs: &Pvs| (0..50).filter(|&leaf| pvs.sees_leaf(leaf)).collect::<Vec<_>>();
    for (x, leaves) in [(1095.0, &[11, 12][..]), (1096.0, &[11, 12]), (1090.0, &[11])] {
        pvs.set_fat(&map, Vec3::X * x);
        assert_eq!(seen(&pvs), leaves);
    }
    pvs.set(&map, Vec3::X * 1105.0);
    assert_eq!(seen(&pvs), [12]);
}

#[test]
fn a_box_in_too_many_leaves_is_always_seen() {
    let map = corridor();
    let mut pvs = Pvs::default();
    pvs.set(&map, Vec3::X * 50.0);
    for (from, to, seen) in [(90.0, 300.0, true), (100.0, 900.0, false), (150.0, 3900.0, true)] {
        let bounds = Bounds::new(Vec3::X * from, Vec3::X * to);
        assert_eq!(pvs.sees(&TouchedLeaves::of(&map, bounds)), seen);
    }
}

#[test]
fn surfaces_give_their_points_and_the_nearest_of_them() {
    let mut map = map_of(&[]);
    map.texinfos.push(TexInfo { axes: [Vec3::X * 2.0, Vec3::Y], offsets: [0.0; 2], texture: 0, special: false });
    for (first, height) in [(0, 0.0), (4, 50.0)] {
        map.vertices.extend([(0.0, 0.0), (0.0, 64.0), (64.0, 64.0), (64.0, 0.0)].map(|(x, y)| vec3(x, y, height)));
        let plane = add_plane(&mut map, -Vec3::Z, -height);
        let corners = first..first + 4;
        let (texture_mins, extents, styles, light_offset) = Default::default();
        map.faces.push(Face {
            plane,
            back: true,
            corners,
            texinfo: 0,
            texture_mins,
            extents,
            lit: false,
            styles,
            light_offset,
            extended: None,
        });
    }
    (map.corners, map.submodels[0].faces) = ((0..8).collect(), 0..2);
    let world = World::new(Arc::new(map));
    let upper = world.surface(1, 1).unwrap();
    assert_eq!((upper.normal(), upper.point(2), upper.point(4)), (Vec3::Z, Some(vec3(64.0, 64.0, 50.0)), None));
    assert_eq!(
        (upper.triangle(1), upper.triangle(2), upper.point_attribute(0, 1)),
        (Some([0, 2, 3]), None, Some(Vec3::X))
    );
    assert_eq!(upper.nearest_point(vec3(10.0, 20.0, 0.0)), Some(vec3(10.0, 20.0, 50.0)));
    assert_eq!(upper.nearest_point(vec3(99.0, 16.0, 0.0)), Some(vec3(64.0, 16.0, 50.0)));
    assert_eq!(upper.nearest_point(vec3(-9.0, -5.0, 0.0)), Some(vec3(0.0, 0.0, 50.0)));
    assert_eq!([20.0, 30.0].map(|height| world.nearest_surface(1, Vec3::splat(height))), [Some(0), Some(1)]);
    assert!(world.surface(1, 2).is_none() && world.surface(2, 0).is_none() && world.surfaces(2).count() == 0);
}
