use glam::Vec3;
use temblor_formats::Bsp;
use temblor_formats::bsp::{ClipChild, Contents};
use temblor_mapper::{Draft, MapError, Shape, compile};

fn room() -> Draft {
    Draft::new().room([-128, -128, 0], [128, 128, 128]).start([0, 0, 24], 0).clone()
}

fn load(draft: &Draft) -> Bsp {
    let bsp = draft.compile().unwrap().load().unwrap();
    assert_eq!(format!("{:?}", bsp.warnings), format!("{:?}", temblor_formats::Warnings::default()));
    bsp
}

fn contents(bsp: &Bsp, point: [f32; 3]) -> Contents {
    bsp.leaves[bsp.leaf_at(point.into())].contents
}

fn blocks(bsp: &Bsp, hull: usize, point: [f32; 3]) -> bool {
    let mut child = bsp.submodels[0].clip_roots[hull - 1];
    while let ClipChild::Node(node) = child {
        let node = bsp.clip_nodes[node as usize];
        child = node.children[usize::from(bsp.planes[node.plane as usize].height(point.into()) < 0.0)];
    }
    child == ClipChild::Contents(Contents::SOLID)
}

/// The light of one style at a point of the floor that is on the grid of samples.
fn floor_light(bsp: &Bsp, x: i32, y: i32, style: u8) -> [u8; 3] {
    let on_floor = bsp.faces.iter().filter(|face| bsp.polygon(face).all(|corner| corner.z == 0.0));
    let mut samples = on_floor.filter_map(|face| {
        let [width, height] = face.lightmap_size();
        let column = usize::try_from(x - face.texture_mins[0]).ok().filter(|&s| s / 16 < width)? / 16;
        let row = usize::try_from(-y - face.texture_mins[1]).ok().filter(|&t| t / 16 < height)? / 16;
        bsp.lightmaps(face).find(|layer| layer.0 == style).map(|layer| layer.1[row * width + column])
    });
    samples.next().unwrap_or_default()
}

#[test]
fn brushes_decide_contents_and_the_void_is_filled() {
    let mut draft = room();
    draft.block([-128, -128, 0], [-64, 128, 32], "*water").block([64, -128, 0], [128, 128, 32], "*lava");
    let bsp = load(draft.block([-128, -128, 120], [128, 128, 128], "sky1").block([-8, 64, 0], [8, 80, 64], "clip"));
    assert_eq!(contents(&bsp, [0.0, 72.0, 32.0]), Contents::EMPTY);
    assert!(blocks(&bsp, 1, [0.0, 72.0, 32.0]));
    assert_eq!(contents(&bsp, [-100.0, 0.0, 16.0]), Contents::WATER);
    assert_eq!(contents(&bsp, [100.0, 0.0, 16.0]), Contents::LAVA);
    assert_eq!(contents(&bsp, [0.0, 0.0, 124.0]), Contents::SKY);
    assert_eq!(contents(&bsp, [500.0, 0.0, 0.0]), Contents::SOLID);
    assert_eq!(bsp.leaves[bsp.leaf_at(Vec3::Z * 64.0)].ambient[..2].iter().filter(|&&level| level > 200).count(), 2);
}

#[test]
fn faces_cover_the_surface_once_and_meet_edge_to_edge() {
    let bsp = load(room().block([32, 32, 0], [64, 64, 40], "a").block([48, 32, 0], [96, 64, 40], "b"));
    let mut area = 0.0;
    let mut edges = Vec::new();
    for face in &bsp.faces {
        let corners = &bsp.corners[face.corners.clone()];
        let ring: Vec<_> = corners.iter().copied().zip(corners.iter().copied().cycle().skip(1)).collect();
        let doubled: Vec3 = ring.iter().map(|&(a, b)| bsp.vertices[b as usize].cross(bsp.vertices[a as usize])).sum();
        area += doubled.dot(bsp.planes[face.plane as usize].normal) * if face.back { -0.5 } else { 0.5 };
        edges.extend(ring);
    }
    assert_eq!(area, (2 * 256 * 256 + 4 * 256 * 128 + 2 * (64 + 32) * 40) as f32);
    assert!(edges.iter().all(|&(from, to)| edges.contains(&(to, from))));
}

#[test]
fn hulls_keep_boxes_from_walls_and_are_bevelled() {
    let spike = [0, 128].into_iter().flat_map(|z| [[-128, 60, z], [-128, 68, z], [0, 64, z]]);
    let bsp = load(room().shape(Shape::hull(spike, "wall")));
    assert!(!blocks(&bsp, 1, [111.0, 0.0, 25.0]) && blocks(&bsp, 1, [113.0, 0.0, 25.0]));
    assert!(!blocks(&bsp, 2, [95.0, 0.0, 63.0]) && blocks(&bsp, 2, [95.0, 0.0, 65.0]));
    assert!(blocks(&bsp, 1, [15.0, 64.0, 40.0]) && !blocks(&bsp, 1, [17.0, 64.0, 40.0]));
}

#[test]
fn rooms_round_two_corners_are_out_of_sight() {
    let mut draft = room();
    draft.room([128, -32, 0], [512, 32, 96]).room([448, 32, 0], [512, 512, 96]).room([0, 448, 0], [448, 512, 96]);
    let bsp = load(&draft);
    let mut row = Vec::new();
    bsp.decompress_vis(bsp.leaf_at(Vec3::new(0.0, 0.0, 32.0)), &mut row);
    let sees =
        |x, y| Some(bsp.leaf_at(Vec3::new(x, y, 32.0)) - 1).is_some_and(|bit| row[bit / 8] >> (bit % 8) & 1 == 1);
    assert!(sees(480.0, 0.0) && !sees(32.0, 480.0));
}

#[test]
fn lights_have_colours_shadows_and_switches() {
    let mut draft = room();
    draft.entity("light", [0, 0, 64], &[("_color", "1 0.5 0")]).block([48, -48, 0], [56, 48, 128], "wall");
    let bsp = load(draft.entity("light", [96, 0, 64], &[("targetname", "lamp")]));
    let [red, green, blue] = floor_light(&bsp, 0, 0, 0);
    assert!(red.abs_diff(118) <= 1 && green.abs_diff(59) <= 1 && blue == 0, "{red} {green} {blue}");
    assert_eq!(floor_light(&bsp, 96, 0, 0), [0; 3]);
    assert!(floor_light(&bsp, 96, 0, 32)[2] > 100);
    assert!(String::from_utf8_lossy(&bsp.entities).contains("\"style\" \"32\""));
}

#[test]
fn the_sun_comes_in_by_the_sky() {
    let mut draft = room();
    let bsp = load(draft.room_of([0, -128, 128], [128, 128, 160], ["a", "a", "sky"]).set("_sunlight", "200"));
    assert_eq!([floor_light(&bsp, 64, 0, 0), floor_light(&bsp, -64, 0, 0)], [[100; 3], [0; 3]]);
}

#[test]
fn brush_entities_become_submodels() {
    let bsp = load(room().brush_entity("func_door", &[Shape::block([32, 0, 0], [48, 64, 96], "{grate")], &[]));
    let door = &bsp.submodels[1];
    assert_eq!((door.mins, door.maxs, door.faces.len()), (Vec3::new(32.0, 0.0, 0.0), Vec3::new(48.0, 64.0, 96.0), 6));
    assert_eq!(bsp.face_texture(&bsp.faces[door.faces.start]).name, "{grate");
}

#[test]
fn faults_are_named() {
    let leak = room().light([500, 0, 0], 300).compile().unwrap_err().to_string();
    assert!(leak.starts_with("the map leaks: the light at [500, 0, 0]"), "{leak}");
    assert_eq!(Draft::new().room([0; 3], [64; 3]).compile(), Err(MapError::NoInside));
    let damaged = compile("{\n\"classname\" \"worldspawn\"\n{\n( 0 0 0 ) wall\n}\n}", &[]).unwrap_err();
    assert_eq!(damaged.to_string(), "line 4: this is not a side of a brush");
}

#[test]
fn both_forms_of_alignment_are_read() {
    let floor_alignment = |alignment: &str| {
        let text = room().to_string().replace("floor 0 0 0 1 1", &format!("floor {alignment}"));
        let bsp = compile(&text, &[]).unwrap().load().unwrap();
        let floor = bsp.faces.iter().find(|face| bsp.face_texture(face).name == "floor").unwrap();
        let texinfo = bsp.texinfos[floor.texinfo as usize];
        (texinfo.axes, texinfo.offsets)
    };
    let expected = ([Vec3::Y * 0.5, Vec3::X * 2.0], [3.0, 5.0]);
    assert_eq!(floor_alignment("3 5 90 2 0.5"), expected);
    assert_eq!(floor_alignment("[ 0 1 0 3 ] [ 1 0 0 5 ] 0 2 0.5"), expected);
}
