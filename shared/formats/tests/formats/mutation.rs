//! Seeded damage to valid files. A parser may refuse the result; what it accepts must keep the crate's promises.

use glam::Vec3;
use temblor_base::Random;
use temblor_formats::bsp::{Child, ClipChild};
use temblor_formats::entities::Entities;
use temblor_formats::mdl::NORMALS;
use temblor_formats::po::Translations;
use temblor_formats::{Bsp, Image, Mdl, Sprite, Wad, Wav, pak, summarize};

use crate::build::{self, Map, VERSION_29, chunk, ints};

const ROUNDS: usize = 4000;
const NASTY_WORDS: [u32; 10] =
    [0, 1, 2, 0xffff, 0x7fff_ffff, 0x8000_0000, u32::MAX, 0x7fc0_0000, 0x7f80_0000, 0x7f7f_ffff];

/// `check` says whether the file was accepted; both outcomes must occur, or the test shows nothing.
fn mutate(original: &[u8], check: impl Fn(&[u8]) -> bool) {
    assert!(check(original));
    let mut random = Random::new(1, "mutation");
    let mut accepted = 0;
    for _ in 0..ROUNDS {
        let mut bytes = original.to_vec();
        for _ in 0..=random.below(3) {
            let at = random.below(bytes.len() as u32) as usize;
            match random.below(16) {
                0 => bytes.truncate(at + 1),
                1..8 => bytes[at] = random.next_u32() as u8,
                _ => {
                    let word = NASTY_WORDS[random.below(NASTY_WORDS.len() as u32) as usize];
                    bytes[at & !1..].iter_mut().zip(word.to_le_bytes()).for_each(|(old, new)| *old = new);
                }
            }
        }
        summarize("", &bytes);
        accepted += usize::from(check(&bytes));
    }
    assert!((1..ROUNDS).contains(&accepted), "{accepted} accepted");
}

fn walk(bsp: &Bsp, child: Child) {
    match child {
        Child::Leaf(leaf) => {
            let faces = &bsp.leaf_faces[bsp.leaves[leaf as usize].faces.clone()];
            assert!(faces.iter().all(|&face| (face as usize) < bsp.faces.len()));
        }
        Child::Node(node) => {
            let node = &bsp.nodes[node as usize];
            assert!(bsp.planes[node.plane as usize].normal.is_finite() && node.faces.end <= bsp.faces.len());
            node.children.into_iter().for_each(|child| walk(bsp, child));
        }
    }
}

fn walk_hull(bsp: &Bsp, child: ClipChild) {
    match child {
        ClipChild::Contents(contents) => assert!(contents.0 < 0),
        ClipChild::Node(node) => {
            let node = bsp.clip_nodes[node as usize];
            assert!(bsp.planes[node.plane as usize].distance.is_finite());
            node.children.into_iter().for_each(|child| walk_hull(bsp, child));
        }
    }
}

fn use_map(bsp: &Bsp) {
    for model in &bsp.submodels {
        walk(bsp, model.root);
        model.clip_roots.into_iter().for_each(|root| walk_hull(bsp, root));
        assert!(model.faces.end <= bsp.faces.len());
    }
    for face in &bsp.faces {
        assert!(bsp.polygon(face).all(Vec3::is_finite));
        assert_eq!(bsp.lightmaps(face).count(), face.style_count());
        let texture = &bsp.textures[bsp.animate(bsp.texinfos[face.texinfo as usize].texture, 0.3, true) as usize];
        assert_eq!(texture.pixels.len(), (texture.width * texture.height) as usize);
    }
    let mut row = Vec::new();
    bsp.decompress_vis(bsp.leaf_at(Vec3::ONE), &mut row);
    assert!(row.len() == bsp.vis_row_size() && bsp.vis_leaf_count < bsp.leaves.len());
}

#[test]
fn maps() {
    for magic in [VERSION_29, *b"2PSB", *b"BSP2"] {
        let tree = vec![[1, 2], [-2, -1], [-1, -2]];
        let textures = vec![("+0a", 2, 2), ("+aa", 2, 2)];
        let map = Map { magic, textures, nodes: tree.clone(), clip_nodes: tree, ..Map::default() };
        mutate(&map.bytes(), |bytes| Bsp::parse(bytes).inspect(use_map).is_ok());
    }
}

#[test]
fn side_files() {
    let bsp = Bsp::parse(&Map::default().bytes()).unwrap();
    let vis = [build::padded("a.bsp", 32), ints(&[68, 4, 1, 56]), Map::default().leaf_lump()].concat();
    mutate(&vis, |bytes| {
        let mut patched = bsp.clone();
        let accepted = patched.apply_vis(bytes, "a.bsp") == Ok(true);
        use_map(&patched);
        accepted
    });
    mutate(&[&b"QLIT\x01\0\0\0"[..], &[5; 18]].concat(), |bytes| bsp.clone().apply_lit(bytes).is_ok());
}

#[test]
fn models_and_sprites() {
    let use_model = |mdl: &Mdl| {
        assert!(
            mdl.mins.is_finite()
                && mdl.radius.is_finite()
                && !mdl.skin_pictures[mdl.skin(1).pick(0.7)].pixels.is_empty()
        );
        let pose = mdl.pose(mdl.frame(1).poses.pick(0.15));
        for triangle in &mdl.triangles {
            mdl.texels(triangle);
            assert!(triangle.vertices.iter().all(|&vertex| usize::from(pose[vertex as usize].normal) < NORMALS.len()));
        }
    };
    mutate(&build::model(2, 2), |bytes| Mdl::parse(bytes).inspect(use_model).is_ok());
    let use_sprite = |sprite: &Sprite| {
        assert!(sprite.frames.iter().all(|frame| frame.pictures.pick(0.9) < sprite.pictures.len()));
    };
    mutate(&build::sprite(2), |bytes| Sprite::parse(bytes).inspect(use_sprite).is_ok());
}

#[test]
fn archives() {
    let wad = build::wad(&[("a", ints(&[2, 2, 0])), ("b", ints(&[4, 1, 0]))]);
    mutate(&wad, |bytes| Wad::parse(bytes).is_ok_and(|wad| wad.names().all(|name| wad.picture(name).is_ok())));
    mutate(&pak::write(&[("a", b"one"), ("b", b"two")]).unwrap(), |bytes| pak::parse(bytes).is_ok());
}

#[test]
fn sounds() {
    let wav =
        build::wav(&[build::format_chunk(1, 2, 8000, 16), chunk(b"data", &[3; 32]), build::cue(2), build::mark(4)]);
    let check_loop = |wav: &Wav| assert!(wav.rate > 0 && wav.loop_start.is_none_or(|start| start < wav.samples.len()));
    mutate(&wav, |bytes| Wav::parse(bytes).inspect(check_loop).is_ok());
}

#[test]
fn images() {
    let check_size = |image: &Image| assert_eq!(image.pixels.len(), (image.width * image.height) as usize);
    let png = Image { width: 2, height: 1, pixels: vec![[1; 4], [2; 4]] }.to_png().unwrap();
    for file in [png, build::tga(10, [3, 1], 32, 8, &[0x81, 1, 2, 3, 4, 0, 5, 6, 7, 8])] {
        mutate(&file, |bytes| Image::decode(bytes).inspect(check_size).is_ok());
    }
}

#[test]
fn texts() {
    mutate(b"{ \"a\" \"b\" /* c */ } // d\n{ e f }", |bytes| Entities::new(bytes).all(|entity| entity.is_ok()));
    mutate(b"msgid \"a\"\nmsgstr \"\\x41\"\n\"\\777\\n\"", |bytes| Translations::parse(bytes).get(b"a").is_some());
}
