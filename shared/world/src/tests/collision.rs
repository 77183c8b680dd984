use temblor_base::Random;

use super::*;

#[test]
fn width_chooses_the_hull_and_a_hit_stops_short() {
    let scene = Scene::new(&[(vec![(Vec3::X, 0.0)], Contents::SOLID)]);
    // The hull's corner is put at the box's, so only the far side of a wall shows which hull was taken.
    let far_side = Scene::new(&[(vec![(-Vec3::X, 0.0)], Contents::SOLID)]);
    for (width, hull_width) in [(0.0, 0.0), (2.5, 0.0), (3.0, 32.0), (32.0, 32.0), (33.0, 64.0)] {
        let size = Bounds::new(Vec3::ZERO, Vec3::splat(width));
        let trace = scene.sweep(Vec3::X * 128.0, Vec3::X * -128.0, size, SweepKind::Normal, None);
        assert_eq!((trace.end.x, trace.normal, trace.entity, trace.hit_brush), (DIST_EPSILON, Vec3::X, Some(0), true));
        let trace = far_side.sweep(Vec3::X * -128.0, Vec3::X * 128.0, size, SweepKind::Normal, None);
        assert_eq!(trace.end.x, -hull_width - DIST_EPSILON);
    }
}

#[test]
fn starting_in_solid_or_water_is_reported() {
    let scene = Scene::new(&[floor(), (vec![(Vec3::Z, 50.0)], Contents(-9))]);
    let flags = |from: f32, to: f32| {
        let trace = scene.line(Vec3::Z * from, Vec3::Z * to);
        (trace.start_solid, trace.all_solid, trace.in_water, trace.in_open, trace.fraction)
    };
    assert_eq!(flags(-9.0, -1.0), (true, true, false, false, 1.0));
    assert_eq!(flags(-9.0, 20.0), (true, false, true, false, 1.0));
    assert_eq!(flags(90.0, 20.0), (false, false, true, true, 1.0));
    assert_eq!(scene.world.contents(Vec3::Z), Contents::WATER);
}

#[test]
fn kinds_owners_and_points_decide_what_blocks() {
    let mut scene = Scene::new(&[]);
    let shooter = scene.add(Solid::SlideBox, Vec3::ZERO, Bounds::PLAYER);
    let rocket = scene.add(Solid::Box, Vec3::X * 40.0, Bounds::POINT);
    let aside = scene.add(Solid::SlideBox, vec3(100.0, 25.0, 0.0), Bounds::PLAYER);
    let ahead = scene.add(Solid::Box, Vec3::X * 200.0, Bounds::PLAYER);
    scene.things[aside as usize].body.is_monster = true;
    let hit = |scene: &Scene, size, kind, ignore| scene.sweep(Vec3::ZERO, Vec3::X * 300.0, size, kind, ignore).entity;
    assert_eq!(hit(&scene, Bounds::POINT, SweepKind::Normal, Some(rocket)), Some(ahead));
    assert_eq!(hit(&scene, Bounds::PLAYER, SweepKind::Normal, Some(shooter)), Some(aside));
    scene.things[rocket as usize].owner = shooter;
    assert_eq!(hit(&scene, Bounds::POINT, SweepKind::Missile, Some(rocket)), Some(aside));
    assert_eq!(hit(&scene, Bounds::POINT, SweepKind::NoMonsters, None), None);
    assert_eq!(hit(&scene, Bounds::POINT, SweepKind::Normal, Some(0)), None);
    scene.things[ahead as usize].solid = Solid::Not;
    assert_eq!(hit(&scene, Bounds::POINT, SweepKind::Normal, Some(shooter)), None);
}

#[test]
fn touch_order_is_by_node_and_then_by_age() {
    let mut scene = Scene::new(&[]);
    let behind = scene.add(Solid::Trigger, vec3(500.0, -500.0, 0.0), Bounds::PLAYER);
    let [older, newer] = [700.0, 500.0].map(|x| scene.add(Solid::Trigger, vec3(x, 500.0, 0.0), Bounds::PLAYER));
    let astride = scene.add(Solid::Trigger, vec3(500.0, 0.0, 0.0), Bounds::PLAYER);
    let mut order = Vec::new();
    scene.world.overlapping(Layer::Trigger, EXTENT, |_| true, &mut order);
    scene.world.link(older, Solid::Trigger, 0, Bounds::PLAYER.linked(vec3(700.0, 500.0, 0.0), false));
    scene.world.unlink(astride);
    scene.world.overlapping(Layer::Trigger, EXTENT, |_| true, &mut order);
    assert_eq!(order, [astride, older, newer, behind, newer, older, behind]);
}

#[test]
fn the_tree_finds_what_a_plain_search_finds() {
    let mut world = Scene::new(&[]).world;
    let mut random = Random::new(1, "boxes");
    let mut linked = [None; 300];
    for _ in 0..3000 {
        let [placed, wanted] = [(); 2].map(|()| {
            let reach = [1.0, 40.0, 900.0][random.below(3) as usize] * random.fraction();
            Bounds::POINT
                .grown(Vec3::splat(reach))
                .moved(vec3(random.fraction(), random.fraction(), 0.0) * 5000.0 - 400.0)
        });
        let entity = random.below(300);
        let solid = Solid::from_field(random.below(4) as f32);
        world.link(entity, solid, 0, placed);
        linked[entity as usize] = solid.blocks().then_some(placed);
        let mut found = Vec::new();
        world.overlapping(Layer::Solid, wanted, |_| true, &mut found);
        found.sort_unstable();
        assert!((0..300).filter(|&other| linked[other as usize].is_some_and(|at| at.overlaps(&wanted))).eq(found));
    }
}

#[test]
fn wild_numbers_are_harmless() {
    let mut scene = Scene::new(&[floor(), block(Vec3::ZERO, Vec3::splat(64.0), Contents::SOLID)]);
    let wild = [f32::NAN, f32::INFINITY, f32::MIN, f32::MAX, 1.0].map(Vec3::splat);
    for (first, second) in wild.into_iter().flat_map(|first| wild.map(|second| (first, second))) {
        let size = Bounds::new(first, second);
        scene.add(Solid::Bsp, first, size);
        for (start, end) in [(first, second), (Vec3::Z * 99.0, -Vec3::ONE)] {
            assert!((0.0..=1.0).contains(&scene.sweep(start, end, size, SweepKind::Normal, None).fraction));
        }
    }
}

#[test]
fn sloped_planes_are_tested_in_doubles() {
    let normal = vec3(0.6, 0.0, 0.8);
    let mut sides = [0, 0];
    for point in (0..500).map(|step| vec3(4000.0, 0.0, step as f32 / 64.0)) {
        // In f32 the point is exactly on the plane.
        let distance = normal.dot(point);
        let is_inside = normal.as_dvec3().dot(point.as_dvec3()) < f64::from(distance);
        let scene = Scene::new(&[(vec![(normal, distance)], Contents::SOLID)]);
        assert_eq!(scene.line(point, point).start_solid, is_inside, "{point}");
        sides[usize::from(is_inside)] += 1;
    }
    assert!(sides.iter().all(|&count| count > 10), "{sides:?}");
}
