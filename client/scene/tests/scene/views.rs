use std::sync::Arc;

use glam::{Vec2, Vec3};
use temblor_base::angles::Axes;
use temblor_formats::bsp::{Child, ClipChild, Contents, Face, Leaf, NO_STYLE, Node, Plane, Submodel, TexInfo, Texture};
use temblor_formats::spr::{Orientation, SpriteFrame, SpritePicture};
use temblor_formats::{Bsp, Group, Sprite, lmp};
use temblor_scene::light::{FaceLight, light_at};
use temblor_scene::{Entity, EntityFlags, EntityOrder, Light, LightStyles, Model, SpriteQuad, View, Visibility};

/// Two rooms over a floor at height 0, which meet at x = 0. The western one sees the eastern one, but not the other
/// way round. Each has one face of 16 by 16 units, whose light rises eastwards from 40 to 80.
pub fn two_rooms() -> Bsp {
    let (mins, maxs) = (Vec3::splat(-500.0), Vec3::splat(500.0));
    let plane = |normal| Plane { normal, distance: 0.0, axis: None };
    let node = |plane, children, parent, faces| Node { plane, children, parent, mins, maxs, faces };
    let leaf =
        |contents, parent, faces, vis_offset| Leaf { contents, parent, mins, maxs, faces, ambient: [0; 4], vis_offset };
    let face = |west_edge| Face {
        plane: 1,
        back: false,
        corners: 0..0,
        texinfo: 0,
        texture_mins: [west_edge, 0],
        extents: [16; 2],
        lit: true,
        styles: [3, NO_STYLE, NO_STYLE, NO_STYLE],
        light_offset: Some(0),
        extended: None,
    };
    let clip_roots = [ClipChild::Contents(Contents::EMPTY); 2];
    Bsp {
        planes: vec![plane(Vec3::X), plane(Vec3::Z)],
        nodes: vec![
            node(0, [Child::Node(1), Child::Node(2)], None, 0..0),
            node(1, [Child::Leaf(1), Child::Leaf(0)], Some(0), 0..1),
            node(1, [Child::Leaf(2), Child::Leaf(0)], Some(0), 1..2),
        ],
        leaves: vec![
            leaf(Contents::SOLID, None, 0..0, None),
            leaf(Contents::EMPTY, Some(1), 0..1, Some(0)),
            leaf(Contents::EMPTY, Some(2), 1..2, Some(1)),
        ],
        leaf_faces: vec![0, 1],
        vis: vec![0b01, 0b11],
        vis_leaf_count: 2,
        faces: vec![face(0), face(-16)],
        texinfos: vec![TexInfo { axes: [Vec3::X, Vec3::Y], offsets: [0.0; 2], texture: 0, special: false }],
        textures: vec![Texture { width: 1, height: 1, pixels: vec![0], ..Texture::default() }],
        light: vec![[40; 3], [80; 3], [40; 3], [80; 3]],
        submodels: vec![Submodel { mins, maxs, root: Child::Node(0), clip_roots, faces: 0..2 }],
        ..Bsp::default()
    }
}

/// Eight views, each 4 by 2 units with the origin at its bottom left.
fn sprite(orientation: Orientation) -> Arc<Sprite> {
    let picture = SpritePicture::paletted(0.0, 2.0, lmp::Picture { width: 4, height: 2, pixels: vec![0; 8] });
    let frames = vec![SpriteFrame { pictures: Group { first: 0, end_times: vec![1.0; 8] }, angled: true }];
    Arc::new(Sprite {
        orientation,
        random_phase: false,
        pictures: vec![picture; 8],
        frames,
        mins: Vec3::ZERO,
        maxs: Vec3::ZERO,
        warnings: Default::default(),
    })
}

pub fn marker(x: f32) -> Entity {
    Entity::new(Model::Sprite { sprite: sprite(Orientation::Parallel), frame: 0 }, Vec3::new(x, 0.0, 20.0), Vec3::ZERO)
}

fn view_from(x: f32, yaw: f32) -> View {
    let mut view = View::default();
    view.world = Some(Arc::new(two_rooms()));
    (view.camera.origin, view.camera.axes) = (Vec3::new(x, 0.0, 20.0), Axes::from_angles(Vec3::Y * yaw));
    view
}

#[test]
fn faces_come_near_to_far_from_the_visible_set() {
    let mut view = view_from(-50.0, 0.0);
    let mut visibility = Visibility::default();
    let mut faces = Vec::new();
    let world = view.world.clone().unwrap();
    let cases: [(f32, f32, bool, &[u32]); 4] = [
        (-50.0, 20.0, false, &[1, 0]),
        (50.0, 20.0, false, &[0]),
        (50.0, 20.0, true, &[0, 1]),
        (50.0, -20.0, false, &[]),
    ];
    for (x, z, no_vis, wanted) in cases {
        (view.camera.origin, view.no_vis) = (Vec3::new(x, 0.0, z), no_vis);
        visibility.update(&view);
        visibility.world_faces(&world, &view.camera, &mut faces);
        assert_eq!(faces, wanted);
    }
}

#[test]
fn entities_are_culled_and_sorted() {
    let mut view = view_from(100.0, 180.0);
    let mut visibility = Visibility::default();
    let mut order = EntityOrder::default();
    view.entities = [20.0, 60.0, 70.0, 30.0, 150.0, -20.0, -20.0, f32::NAN, 50.0].map(marker).into();
    (view.entities[2].alpha, view.entities[3].flags) = (0.5, EntityFlags::ADDITIVE);
    (view.entities[6].flags, view.entities[8].alpha) = (EntityFlags::VIEW_MODEL, 0.0);
    visibility.update(&view);
    order.update(&view, &visibility);
    assert_eq!([order.opaque, order.translucent, order.view_models], [vec![1, 0], vec![3, 2], vec![6]]);
}

#[test]
fn light_is_taken_from_the_floor_beneath() {
    let world = two_rooms();
    let mut styles = LightStyles::default();
    styles.0[3] = 512;
    let light = |x: f32| light_at(&world, &styles, Vec3::new(x, 8.0, 100.0)).x;
    assert_eq!([4.0, 16.0, -8.0, 17.0, f32::NAN].map(light), [100.0, 160.0, 120.0, 0.0, 0.0]);
    assert_eq!(light_at(&Bsp { light: Vec::new(), ..two_rooms() }, &styles, Vec3::ZERO), Vec3::splat(255.0));
}

#[test]
fn a_dynamic_light_fades_with_height_and_distance() {
    let world = two_rooms();
    let light = Light { origin: Vec3::new(32.0, 0.0, 30.0), radius: 100.0, minimum: 32.0, color: Vec3::X };
    let spot = FaceLight::new(&world, &world.faces[0], &light).unwrap();
    assert_eq!(spot.centre, Vec2::new(32.0, 0.0));
    assert_eq!([(1, 0), (1, 1), (0, 0), (0, 1)].map(|(column, row)| spot.at(column, row).x), [54.0, 46.0, 38.0, 0.0]);
    assert_eq!(FaceLight::new(&world, &world.faces[1], &Light { radius: 90.0, ..light }), None);
}

#[test]
fn sprites_turn_as_their_orientation_says() {
    let mut view = View::default();
    view.camera.axes = Axes::from_angles(Vec3::X * 45.0);
    let half = std::f32::consts::FRAC_1_SQRT_2;
    let origin = Vec3::new(10.0, 10.0, 0.0);
    for (orientation, angles, right, up) in [
        (Orientation::Parallel, Vec3::Z * 90.0, Vec3::NEG_Y, Vec3::new(half, 0.0, half)),
        (Orientation::ParallelUpright, Vec3::ZERO, Vec3::NEG_Y, Vec3::Z),
        (Orientation::FacingUpright, Vec3::ZERO, Vec3::new(half, -half, 0.0), Vec3::Z),
        (Orientation::Oriented, Vec3::Y * 90.0, Vec3::X, Vec3::Z),
        (Orientation::ParallelOriented, Vec3::new(30.0, 50.0, 90.0), Vec3::new(half, 0.0, half), Vec3::Y),
    ] {
        let entity = Entity { origin, axes: Axes::from_angles(angles), ..marker(0.0) };
        let [top_left, top_right, _, bottom_left] = SpriteQuad::new(&view, &entity, &sprite(orientation), 0).corners;
        assert!((top_right - top_left).abs_diff_eq(right * 4.0, 1e-4), "{orientation:?}");
        assert!((top_left - bottom_left).abs_diff_eq(up * 2.0, 1e-4), "{orientation:?}");
    }
}

#[test]
fn an_angled_sprite_shows_the_side_that_is_seen() {
    let side = |yaw: f32| {
        let entity = Entity { axes: Axes::from_angles(Vec3::Y * yaw), ..marker(0.0) };
        SpriteQuad::new(&View::default(), &entity, &sprite(Orientation::Parallel), 0).picture
    };
    assert_eq!([180.0, 90.0, 0.0, -90.0, -170.0].map(side), [0, 2, 4, 6, 0]);
}

#[test]
fn a_sprite_group_follows_the_entitys_phase_and_a_wrong_frame_is_the_first() {
    let mut timed = Sprite::clone(&sprite(Orientation::Parallel));
    timed.frames = vec![SpriteFrame { pictures: Group { first: 2, end_times: vec![0.25, 1.0] }, angled: false }];
    let mut view = View::default();
    view.time = 0.2;
    let shown = |(frame, phase)| SpriteQuad::new(&view, &Entity { phase, ..marker(0.0) }, &timed, frame).picture;
    assert_eq!([(0, 0.0), (0, 0.1), (0, 0.9), (7, 0.1), (usize::MAX, 0.0)].map(shown), [2, 3, 2, 3, 2]);
}
