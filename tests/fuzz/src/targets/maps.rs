//! Maps, and the files beside them: coloured light, visibility and entity text.

use std::sync::{Arc, LazyLock};

use glam::Vec3;
use temblor_formats::bsp::{Child, ClipChild};
use temblor_formats::entities::{Entities, unescape};
use temblor_formats::{Bsp, summarize};
use temblor_samples::bspx::{decoupled, light_grid, with_lumps};
use temblor_samples::{Map, VERSION_29, ints, padded, shorts};
use temblor_world::{Bounds, Pvs, Sweep, TouchedLeaves, World};

use crate::damage::word;
use crate::room::ROOM;
use crate::{GAME, Rig};

const VIS_LUMP: usize = 4;
const LEAF_LUMP: usize = 10;

static PARSED_ROOM: LazyLock<Bsp> = LazyLock::new(|| Bsp::parse(&ROOM.bsp).unwrap());

pub fn maps() -> Vec<Vec<u8>> {
    let tiny = |magic| {
        let tree = vec![[1, 2], [-2, -1], [-1, -2]];
        let textures = vec![("+0a", 2, 2), ("+aa", 2, 2)];
        let entities = b"{classname worldspawn} {classname info_player_start origin \"-20 8 30\"}\0";
        Map { magic, entities, textures, nodes: tree.clone(), clip_nodes: tree, ..Map::default() }.bytes()
    };
    let decoupled_lumps = [
        ("RGBLIGHTING", vec![90; 18]),
        ("DECOUPLED_LM", decoupled(2, 3, 0)),
        ("LIGHTGRID_OCTREE", light_grid(i32::MIN)),
    ];
    let shifted_lumps = [
        ("LIGHTING_E5BGR9", ints(&[0x7812_3456; 6])),
        ("LMSHIFT", vec![5]),
        ("LMOFFSET", ints(&[1])),
        ("LMSTYLE16", shorts(&[300, -1])),
        ("LMSTYLE", vec![0, 255]),
    ];
    vec![
        ROOM.bsp.clone(),
        tiny(VERSION_29),
        ROOM.bsp.clone(),
        tiny(*b"2PSB"),
        tiny(*b"BSP2"),
        with_lumps(tiny(VERSION_29), &decoupled_lumps),
        with_lumps(tiny(*b"BSP2"), &shifted_lumps),
    ]
}

pub fn read_map(bytes: &[u8]) -> bool {
    summarize("room.bsp", bytes);
    Bsp::parse(bytes).map(explore).is_ok()
}

pub fn play_map(bytes: &[u8]) -> bool {
    Rig::start_and_play(&[("maps/room.bsp", bytes)], "map room")
}

pub fn side_files() -> Vec<Vec<u8>> {
    let sized_lump = |number: usize| {
        let start = word(&ROOM.bsp, 4 + 8 * number);
        let length = word(&ROOM.bsp, 8 + 8 * number);
        [&ints(&[length as i32]), &ROOM.bsp[start..start + length]].concat()
    };
    let body = [sized_lump(VIS_LUMP), sized_lump(LEAF_LUMP)].concat();
    let entry = |name| [padded(name, 32), ints(&[body.len() as i32]), body.clone()].concat();
    vec![entry("room.bsp"), ROOM.lit.clone(), [entry("other.bsp"), entry("room.bsp")].concat()]
}

pub fn read_side_file(bytes: &[u8]) -> bool {
    let mut map = PARSED_ROOM.clone();
    let is_applied = map.apply_lit(bytes).is_ok() || map.apply_vis(bytes, "room.bsp") == Ok(true);
    is_applied.then(|| explore(map)).is_some()
}

pub fn play_side_file(bytes: &[u8]) -> bool {
    Rig::start_and_play(&[("maps/room.lit", bytes), ("maps/room.vis", bytes)], "map room")
}

pub fn entity_texts() -> Vec<Vec<u8>> {
    let own = PARSED_ROOM.entities.clone();
    let wide = [0xff, 0xfe].into_iter().chain(own.iter().flat_map(|&byte| [byte, 0])).collect();
    let spot = b"{classname dynamiclight _shadowlightconeangle 40 angle -2 origin \"0 0 60\" _shadowlightradius 200}";
    // One entity of each class in the built-in game, with the room's first door for a model.
    let start = GAME.map("maps/start.bsp").unwrap();
    let mut classes = Vec::new();
    let mut seeds = vec![own.clone(), wide, [&own[..], spot].concat()];
    for entity in Entities::new(&start.entities).flatten().skip(1) {
        if !classes.contains(&entity.get("classname")) {
            classes.push(entity.get("classname"));
            let pair = |&(key, value): &(&[u8], &[u8])| {
                [key, b" \"", if value.starts_with(b"*") { b"*1" } else { value }, b"\" // note\n"].concat()
            };
            let pairs: Vec<_> = entity.pairs.iter().flat_map(pair).collect();
            seeds.push([&own[..], b"{ ", &pairs, b"origin \"0 0 30\" /* note */ }"].concat());
        }
    }
    seeds
}

pub fn read_entities(bytes: &[u8]) -> bool {
    for (_, value) in Entities::new(bytes).flatten().flat_map(|entity| entity.pairs) {
        assert!(unescape(value).len() <= value.len());
    }
    Bsp::default().apply_ent(bytes).is_ok()
}

pub fn play_entities(bytes: &[u8]) -> bool {
    Rig::start_and_play(&[("maps/room.ent", bytes)], "map room")
}

/// Follows every index, as users of a map may without a check, and traces through it.
fn explore(map: Bsp) {
    for model in &map.submodels {
        walk(&map, model.root);
        for root in model.clip_roots {
            walk_hull(&map, root);
        }
        assert!(model.faces.end <= map.faces.len());
    }
    for face in &map.faces {
        assert!(map.polygon(face).all(Vec3::is_finite));
        assert_eq!(map.lightmaps(face).count(), face.style_count());
        let texture = &map.textures[map.animate(map.texinfos[face.texinfo as usize].texture, 0.3, true) as usize];
        assert_eq!(texture.pixels.len(), (texture.width * texture.height) as usize);
    }
    if let Some(grid) = &map.light_grid {
        for x in [-1e30, 8.0, 40.0, 70.0] {
            assert!(grid.light_at(Vec3::new(x, 8.0, 8.0), |_| 1.0).is_none_or(Vec3::is_finite));
        }
    }
    assert!(map.vis_leaf_count < map.leaves.len());
    trace(&World::new(Arc::new(map)));
}

fn trace(world: &World) {
    let points = [Vec3::new(-20.0, 8.0, 40.0), Vec3::new(170.0, 80.0, -9.0), Vec3::splat(1e30), Vec3::NAN];
    let mut pvs = Pvs::default();
    for (start, end) in points.into_iter().flat_map(|start| points.map(|end| (start, end))) {
        for size in [Bounds::POINT, Bounds::PLAYER, Bounds::LARGE] {
            world.trace_map(&Sweep { start, end, size, ..Sweep::default() });
        }
        pvs.set_fat(world.map(), start);
        pvs.sees(&TouchedLeaves::of(world.map(), Bounds::new(start, end)));
    }
}

fn walk(map: &Bsp, child: Child) {
    match child {
        Child::Leaf(leaf) => {
            let faces = &map.leaf_faces[map.leaves[leaf as usize].faces.clone()];
            assert!(faces.iter().all(|&face| (face as usize) < map.faces.len()));
        }
        Child::Node(node) => {
            let node = &map.nodes[node as usize];
            assert!(map.planes[node.plane as usize].normal.is_finite() && node.faces.end <= map.faces.len());
            for child in node.children {
                walk(map, child);
            }
        }
    }
}

fn walk_hull(map: &Bsp, child: ClipChild) {
    match child {
        ClipChild::Contents(contents) => assert!(contents.0 < 0),
        ClipChild::Node(node) => {
            let node = map.clip_nodes[node as usize];
            assert!(map.planes[node.plane as usize].distance.is_finite());
            for child in node.children {
                walk_hull(map, child);
            }
        }
    }
}
