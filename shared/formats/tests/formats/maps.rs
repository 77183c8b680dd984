use glam::Vec3;
use temblor_formats::bsp::{Child, ClipChild, Contents, Liquid, TextureKind, Version};
use temblor_formats::{Bsp, ModelFile, summarize};

use crate::refusal;
use temblor_samples::{Map, VERSION_29, ints, padded};

fn load(map: Map) -> Bsp {
    Bsp::parse(&map.bytes()).unwrap()
}

fn vis_row(bsp: &Bsp, leaf: usize) -> Vec<u8> {
    let mut row = vec![42];
    bsp.decompress_vis(leaf, &mut row);
    row
}

#[test]
fn the_three_versions_load_alike() {
    for (magic, version) in [(VERSION_29, Version::Bsp29), (*b"2PSB", Version::Bsp2Rmq), (*b"BSP2", Version::Bsp2)] {
        let map = Map { magic, ..Map::default() };
        let bsp = load(map.clone());
        let face = &bsp.faces[0];
        let node = &bsp.nodes[0];
        let world = &bsp.submodels[0];
        assert_eq!((bsp.version, bsp.warnings.len()), (version, 0));
        assert_eq!(bsp.polygon(face).map(Vec3::into).collect::<Vec<[f32; 3]>>(), map.corners);
        assert_eq!((face.extents, face.lightmap_size(), face.lit), ([32, 16], [3, 2], true));
        assert_eq!(bsp.lightmaps(face).map(|(style, map)| (style, map[5])).collect::<Vec<_>>(), [(3, [15; 3])]);
        assert_eq!((node.children, node.mins), ([Child::Leaf(1), Child::Leaf(0)], Vec3::splat(-8.0)));
        assert_eq!(bsp.clip_nodes[0].children, [Contents::EMPTY, Contents::SOLID].map(ClipChild::Contents));
        assert_eq!((bsp.leaves[1].ambient, bsp.leaves[1].parent), ([9, 8, 7, 6], Some(0)));
        assert_eq!((world.mins, world.maxs), (Vec3::NEG_ONE, Vec3::new(33.0, 17.0, 65.0)));
        assert_eq!([Vec3::Z, Vec3::ZERO, Vec3::NAN].map(|point| bsp.leaf_at(point)), [1, 0, 0]);
    }
}

#[test]
fn sixteen_bit_clip_children_are_unsigned() {
    let mut clip_nodes = vec![[-1, -2]; 40000];
    clip_nodes[0] = [39999, -3];
    let bsp = load(Map { clip_nodes, ..Map::default() });
    assert_eq!(bsp.clip_nodes[0].children, [ClipChild::Node(39999), ClipChild::Contents(Contents::WATER)]);
}

#[test]
fn a_map_without_hulls_is_open() {
    let bsp = load(Map { clip_nodes: vec![], ..Map::default() });
    assert_eq!(bsp.submodels[0].clip_roots, [ClipChild::Contents(Contents::EMPTY); 2]);
}

#[test]
fn extents_are_summed_in_f64_and_rounded_once() {
    let extent = |corner: [f32; 3], s: [f32; 4]| {
        let mapping = [s[0], s[1], s[2], s[3], 0.0, 0.0, 0.0, 0.0];
        load(Map { corners: vec![corner; 3], mapping, ..Map::default() }).faces[0].extents[0]
    };
    // In f32 the product rounds to 1600 and the texel to 0; it is really a little over.
    assert_eq!(extent([16000.0, 0.0, 0.0], [0.1, 0.0, 0.0, -1600.0]), 16);
    // Left in f64 this would be a little over 16, too.
    assert_eq!(extent([160.0, 0.0, 0.0], [0.1, 0.0, 0.0, 0.0]), 0);
}

#[test]
fn far_texels_and_many_edges_load() {
    let corners = (0..500).map(|step| [step as f32 / 16.0, (step % 2 * 16) as f32, 0.0]).collect();
    let bsp = load(Map { corners, mapping: [1.0, 0.0, 0.0, 2e6, 0.0, 1.0, 0.0, -2e6], ..Map::default() });
    let face = &bsp.faces[0];
    assert_eq!((face.corners.len(), face.texture_mins, face.extents), (500, [2_000_000, -2_000_000], [32, 16]));
}

#[test]
fn absent_textures_become_placeholders() {
    for (textures, texture) in [(vec![("a", -1, 0)], 0), (vec![], 0), (vec![("a", 0, 0)], 0), (vec![("a", 8, 8)], 9)] {
        let bsp = load(Map { textures, texture, ..Map::default() });
        assert!(bsp.face_texture(&bsp.faces[0]).missing);
        assert_eq!(*bsp.warnings, ["some faces have no texture"]);
    }
}

#[test]
fn odd_textures_load() {
    let bsp = load(Map { textures: vec![("", 5, 3), ("SKY1", 8, 8), ("cut", 64, 64)], ..Map::default() });
    assert_eq!(bsp.textures.iter().map(|texture| texture.pixels.len()).collect::<Vec<_>>(), [15, 64, 4096, 256]);
    assert_eq!(*bsp.warnings, ["texture cut is cut short"]);
}

#[test]
fn names_give_kinds_and_kinds_decide_lighting() {
    for (name, special, kind, lit) in [
        ("{Vine", false, TextureKind::Fence, true),
        ("SKY4", false, TextureKind::Sky, false),
        ("*water", true, TextureKind::Liquid(Liquid::Water), false),
        ("*LAVA1", false, TextureKind::Liquid(Liquid::Lava), true),
        ("*slime", true, TextureKind::Liquid(Liquid::Slime), false),
        ("*teleport", true, TextureKind::Liquid(Liquid::Teleporter), false),
    ] {
        let bsp = load(Map { textures: vec![(name, 8, 8)], special, ..Map::default() });
        assert_eq!((bsp.textures[0].kind, bsp.faces[0].lit), (kind, lit), "{name}");
    }
}

#[test]
fn missing_light_is_bright_for_a_map_and_dark_for_a_face() {
    assert!(!load(Map { light: vec![], ..Map::default() }).faces[0].lit);
    assert!(!load(Map { textures: vec![("*water", 8, 8)], light_offset: -1, ..Map::default() }).faces[0].lit);
    for (light_offset, warnings) in [(-1, 0), (1, 1)] {
        let bsp = load(Map { light_offset, ..Map::default() });
        let face = &bsp.faces[0];
        assert_eq!((face.lit, face.style_count(), face.light_offset, bsp.warnings.len()), (true, 0, None, warnings));
    }
}

#[test]
fn animations_have_two_cycles_and_survive_gaps() {
    let textures = ["+0go", "+1GO", "+Ago", "+3go", "+0other", "still"].map(|name| (name, 8, 8)).to_vec();
    let bsp = load(Map { textures, ..Map::default() });
    assert_eq!([0.0, 0.19, 0.2, 0.4, 0.61, f64::NAN].map(|time| bsp.animate(1, time, false)), [0, 0, 1, 3, 0, 0]);
    assert_eq!([0, 2, 4, 5].map(|texture| bsp.animate(texture, 0.2, true)), [2, 1, 4, 5]);
    assert_eq!(*bsp.warnings, ["the animation of texture +0go lacks a frame"]);
}

#[test]
fn vis_rows_unpack_and_never_overshoot() {
    let with_vis = |vis: &[u8]| load(Map { vis: vis.to_vec(), open_leaves: 32, ..Map::default() });
    assert_eq!(vis_row(&with_vis(&[5, 0, 2, 9, 77]), 1), [5, 0, 0, 9]);
    assert_eq!(vis_row(&with_vis(&[5, 0, 200]), 1), [5, 0, 0, 0]);
    assert_eq!(vis_row(&with_vis(&[5]), 1), [5, 255, 255, 255]);
    assert_eq!(vis_row(&with_vis(&[]), 1), [255; 4]);
    assert_eq!(vis_row(&with_vis(&[0, 4]), 0), [255; 4]);
}

#[test]
fn trees_that_would_hang_a_walk_are_refused() {
    let chain = |length: i32, shared: bool| -> Vec<_> {
        (1..length).map(|next| [next, if shared { next } else { -1 }]).chain([[-2, -1]]).collect()
    };
    let nodes = |nodes| Bsp::parse(&Map { nodes, ..Map::default() }.bytes());
    assert_eq!(refusal(nodes(vec![[1, -1], [-1, 0]])), "its nodes form a loop");
    assert_eq!(nodes(vec![[-9, -1]]).unwrap().nodes[0].children, [Child::Leaf(0); 2]);
    assert_eq!(refusal(nodes(chain(60, true))), "its nodes share too many subtrees");
    assert_eq!(nodes(chain(30_000, false)).unwrap().leaf_at(Vec3::Z), 1);
    let looped = Map { clip_nodes: vec![[0, -1]], ..Map::default() };
    assert_eq!(refusal(Bsp::parse(&looped.bytes())), "its clip nodes form a loop");
}

#[test]
fn other_files_are_named_for_what_they_are() {
    let bytes = Map::default().bytes();
    assert_eq!(refusal(ModelFile::parse(&bytes[..bytes.len() - 1])), "the file ends inside its submodels");
    assert_eq!(refusal(ModelFile::parse(&ints(&[30]))), "BSP version 30 is not supported");
    assert!(refusal(ModelFile::parse(b"IBSP.\0\0\0")).contains("Quake II and III"));
    assert_eq!(refusal(ModelFile::parse(b"<html>")), "not a Quake map, model or sprite");
}

#[test]
fn only_a_fitting_lit_is_used() {
    let mut bsp = load(Map::default());
    let lit = |magic: &[u8], version, size| [magic, &ints(&[version]), &(0..size).collect::<Vec<u8>>()].concat();
    for wrong in [lit(b"QLIX", 1, 18), lit(b"QLIT", 2, 18), lit(b"QLIT", 1, 17), lit(b"QLIT", 1, 21)] {
        assert!(bsp.apply_lit(&wrong).is_err());
        assert_eq!(bsp.light[1], [11; 3]);
    }
    bsp.apply_lit(&lit(b"QLIT", 1, 18)).unwrap();
    assert_eq!(bsp.light[1], [3, 4, 5]);
}

#[test]
fn a_vis_patch_serves_its_own_version_29_map() {
    let entry = |name, leaves: Vec<u8>| {
        let body = [ints(&[2]), vec![0, 1], ints(&[leaves.len() as i32]), leaves].concat();
        [padded(name, 32), ints(&[body.len() as i32]), body].concat()
    };
    let patch = [entry("other.bsp", vec![]), entry("FLOOR.BSP", Map::default().leaf_lump())].concat();
    let mut bsp = load(Map::default());
    assert_eq!(bsp.apply_vis(&patch, "third.bsp"), Ok(false));
    assert!(bsp.apply_vis(&patch, "other.bsp").is_err());
    assert_eq!(vis_row(&bsp, 1), [1]);
    assert_eq!(bsp.apply_vis(&patch, "floor.bsp"), Ok(true));
    assert_eq!((vis_row(&bsp, 1), bsp.leaves[1].parent), (vec![0], Some(0)));
    assert_eq!(load(Map { magic: *b"BSP2", ..Map::default() }).apply_vis(&patch, "floor.bsp"), Ok(false));
}

#[test]
fn the_entity_checksum_leaves_out_the_last_byte() {
    assert_eq!(load(Map { entities: b"123456789\0", ..Map::default() }).entities_crc, 0x29b1);
}

#[test]
fn a_summary_gives_title_and_counts() {
    let summary = summarize("x.BSP", &Map::default().bytes()).unwrap().unwrap();
    assert!(summary.starts_with("Map, BSP version 29, \"Floor\"\n  entities 1 "), "{summary}");
    assert!(summary.ends_with("bounds [0, 0, 0] to [32, 16, 64]"), "{summary}");
    assert!(summarize("progs.dat", &ints(&[6, 5927])).is_none());
}

#[test]
fn a_map_may_have_forty_thousand_leaves_and_entity_text_with_no_final_nul() {
    let entities = b"{ classname worldspawn }";
    let bsp =
        load(Map { magic: *b"BSP2", open_leaves: 40_000, nodes: vec![[-40_001, -1]], entities, ..Map::default() });
    assert_eq!((bsp.leaf_at(Vec3::Z), vis_row(&bsp, 40_000).len(), &bsp.entities[..]), (40_000, 5000, &entities[..]));
}

/// Where a lump's entry in the header says that it starts.
fn lump_start(bytes: &[u8], lump: usize) -> usize {
    u32::from_le_bytes(*bytes[4 + 8 * lump..].first_chunk().unwrap()) as usize
}

#[test]
fn nodes_that_nothing_leads_to_may_hold_rubbish() {
    let bsp = load(Map { nodes: vec![[-2, -1], [1, -2]], clip_nodes: vec![[-1, -2], [1, 1]], ..Map::default() });
    assert_eq!((bsp.leaves[1].parent, bsp.warnings.len()), (Some(0), 0));
    assert_eq!(bsp.clip_nodes[1].children, [ClipChild::Contents(Contents::SOLID); 2]);
}

#[test]
fn children_that_do_not_exist_are_solid() {
    let bsp = load(Map { magic: *b"BSP2", nodes: vec![[-2, 7]], clip_nodes: vec![[-1, 7]], ..Map::default() });
    assert_eq!(bsp.nodes[0].children[1], Child::Leaf(0));
    assert_eq!(bsp.clip_nodes[0].children[1], ClipChild::Contents(Contents::SOLID));
    assert_eq!(bsp.warnings.len(), 2);
}

#[test]
fn wrong_ranges_and_edges_cost_only_what_they_name() {
    let nodes = 5;
    let face_edges = 13;
    let mut bytes = Map::default().bytes();
    let node = lump_start(&bytes, nodes);
    let edge = lump_start(&bytes, face_edges);
    bytes[node + 22] = 9;
    bytes[edge..edge + 4].copy_from_slice(&ints(&[999]));
    let bsp = Bsp::parse(&bytes).unwrap();
    assert_eq!((&bsp.nodes[0].faces, &bsp.faces[0].corners, bsp.warnings.len()), (&(0..1), &(0..0), 2));
}

#[test]
fn light_may_run_past_the_end_of_the_file() {
    let mut bytes = Map::default().bytes();
    bytes[72..76].copy_from_slice(&ints(&[1 << 20]));
    let bsp = Bsp::parse(&bytes).unwrap();
    assert_eq!((bsp.light[0], &bsp.warnings[..]), ([10; 3], &["the file ends inside its lightmaps".to_owned()][..]));
}

#[test]
fn pixels_are_found_without_an_offset_if_there_is_room_for_them() {
    for (side, missing) in [(16, false), (64, true)] {
        let mut bytes = Map { textures: vec![("a", side, side)], ..Map::default() }.bytes();
        let offset = lump_start(&bytes, 2) + 8 + 24;
        bytes[offset] = 0;
        assert_eq!(Bsp::parse(&bytes).unwrap().textures[0].missing, missing);
    }
}

#[test]
fn quake_64_has_packed_light_and_stretched_textures() {
    let map = Map { textures: vec![("a", 2, 2), ("sky", 2, 4)], light: [0xfa, 0x7f].repeat(7), ..Map::default() };
    let mut bytes = Map { light_offset: 2, ..map }.bytes();
    bytes[..4].copy_from_slice(b" 46Q");
    // The shift stands where other versions have their first offset.
    let shift = lump_start(&bytes, 2) + 12 + 24;
    bytes[shift..shift + 8].copy_from_slice(&ints(&[2, 44]));
    let sky_offset = shift + 44 + 4;
    bytes[sky_offset] = 44;
    let bsp = Bsp::parse(&bytes).unwrap();
    assert_eq!((bsp.light[0], bsp.faces[0].light_offset), ([0xf8, 0x42, 0xfc], Some(1)));
    let sizes: Vec<_> = bsp.textures[..2].iter().map(|texture| (texture.width, texture.height)).collect();
    assert_eq!(sizes, [(8, 8), (32, 16)]);
    assert_eq!(bsp.textures[1].pixels[..2], [7, 0]);
}
