use glam::{DVec2, Vec2, Vec3};
use temblor_formats::{Bsp, summarize};
use temblor_samples::bspx::{decoupled, light_grid, with_lumps};
use temblor_samples::{Map, ints, shorts};

fn file(samples: u8, lumps: &[(&str, Vec<u8>)]) -> Vec<u8> {
    with_lumps(Map { light: (0..samples).collect(), ..Map::default() }.bytes(), lumps)
}

fn load(samples: u8, lumps: &[(&str, Vec<u8>)]) -> Bsp {
    Bsp::parse(&file(samples, lumps)).unwrap()
}

/// Returns each lightmap's style, its first sample's red, and its length.
fn lightmaps(bsp: &Bsp) -> Vec<(u8, u8, usize)> {
    bsp.lightmaps(&bsp.faces[0]).map(|(style, samples)| (style, samples[0][0], samples.len())).collect()
}

#[test]
fn coloured_light_replaces_grey_or_stands_alone() {
    for samples in [6, 0] {
        let bsp = load(samples, &[("OTHER", vec![1]), ("RGBLIGHTING", (0..18).collect())]);
        assert_eq!((bsp.light[1], lightmaps(&bsp), bsp.warnings.len()), ([3, 4, 5], vec![(3, 0, 6)], 0));
    }
    // With an exponent of 16, 256 stands for 1.
    let high_range = ints(&[16 << 27 | 511 << 18 | 64 << 9 | 256, -1, 0, 0, 0, 0]);
    let bsp = load(6, &[("RGBLIGHTING", vec![1; 18]), ("LIGHTING_E5BGR9", high_range)]);
    assert_eq!(bsp.light[..3], [[128, 32, 255], [255; 3], [0; 3]]);
}

#[test]
fn a_decoupled_lightmap_has_its_own_size_axes_and_offset() {
    let bsp = load(20, &[("LMSHIFT", vec![2]), ("DECOUPLED_LM", decoupled(2, 5, 7))]);
    let layout = bsp.lightmap_layout(&bsp.faces[0]);
    assert_eq!((layout.size, layout.step, lightmaps(&bsp)), ([2, 5], Vec2::new(16.0, 8.0), vec![(3, 7, 10)]));
    assert_eq!(layout.place_of(Vec3::new(24.0, 8.0, 0.0)), DVec2::new(0.5, 3.0));
}

#[test]
fn a_decoupled_face_may_be_of_any_length() {
    let stretched = Map { mapping: [500.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0], light: vec![9; 10], ..Map::default() };
    for (entry, size) in [(decoupled(2, 5, 0), [2, 5]), (decoupled(0, 0, -1), [251, 2])] {
        let bsp = Bsp::parse(&with_lumps(stretched.bytes(), &[("DECOUPLED_LM", entry)])).unwrap();
        assert_eq!((bsp.faces[0].lit, bsp.faces[0].lightmap_size(), bsp.warnings.len()), (true, size, 0));
    }
}

#[test]
fn a_shift_comes_with_offsets_and_styles() {
    let shifted = |styles| load(100, &[("LMSHIFT", vec![3]), ("LMOFFSET", ints(&[6])), styles]);
    assert_eq!(lightmaps(&shifted(("LMSTYLE", vec![7, 1, 255, 2]))), [(7, 6, 15), (1, 21, 15)]);
    let bsp = shifted(("LMSTYLE16", shorts(&[1, 2, 3, 4, 300, 6, -1, -1])));
    assert_eq!((bsp.faces[0].lightstyles(), lightmaps(&bsp)[5]), (&[1, 2, 3, 4, 255, 6][..], (6, 81, 15)));
    assert_eq!(bsp.lightmap_layout(&bsp.faces[0]).place_of(Vec3::new(32.0, 4.0, 0.0)), DVec2::new(4.0, 0.5));
    assert_eq!(load(6, &[("LMSHIFT", vec![4])]).faces[0].extended, None);
}

#[test]
fn the_grid_blends_the_points_that_are_not_in_walls() {
    let grid = load(6, &[("LIGHTGRID_OCTREE", light_grid(i32::MIN))]).light_grid.unwrap();
    let light = |x| grid.light_at(Vec3::new(x, 8.0, 16.0), |style| f32::from(style + 1)).map(<[f32; 3]>::from);
    assert_eq!([8.0, 48.0].map(light), [Some([75.0, 25.0, 20.0]), Some([0.0, 100.0, 80.0])]);
    assert_eq!([70.0, -40.0, 1e30, f32::NAN].map(light), [None; 4]);
}

#[test]
fn a_damaged_lump_is_named_and_left_out() {
    for (name, lump, cause) in [
        ("RGBLIGHTING", vec![0; 15], "it has 15 bytes, but the map's light needs 18"),
        ("DECOUPLED_LM", vec![0; 39], "it has 39 bytes, but the map's 1 faces need 40"),
        ("DECOUPLED_LM", decoupled(2049, 2, 0), "too large: over 2048 samples along a lightmap's side"),
        ("LMSHIFT", vec![16], "it has a shift of 16, and the most is 15"),
        ("LMOFFSET", vec![0; 8], "it has 8 bytes, but the map's 1 faces need 4"),
        ("LMSTYLE", vec![0; 65], "too large: over 64 lightstyles on a face"),
        ("LMSTYLE16", vec![0; 3], "its 3 bytes do not divide among the map's 1 faces"),
        ("LIGHTGRID_OCTREE", light_grid(0), "its tree has a loop, or is over 64 nodes deep"),
        ("LIGHTGRID_OCTREE", light_grid(i32::MIN + 2), "leaf 2 is named, but there are only 2"),
        ("LIGHTGRID_OCTREE", light_grid(i32::MIN)[..120].to_vec(), "it ends inside its leaves"),
    ] {
        let bsp = load(6, &[(name, lump)]);
        assert_eq!(*bsp.warnings, [format!("ignored the BSPX lump {name}: {cause}")]);
        assert_eq!(lightmaps(&bsp), [(3, 0, 6)]);
    }
}

#[test]
fn offsets_do_not_outlive_their_shifts() {
    let mut bytes = file(100, &[("LMOFFSET", ints(&[6])), ("LMSHIFT", vec![3])]);
    bytes.pop();
    let bsp = Bsp::parse(&bytes).unwrap();
    assert_eq!(*bsp.warnings, ["ignored the BSPX lump LMSHIFT: the file ends inside its data"]);
    assert_eq!(lightmaps(&bsp), [(3, 0, 6)]);
}

#[test]
fn a_map_that_loses_all_its_lightmaps_is_unlit() {
    let map = Map { light_offset: -1, ..Map::default() };
    assert!(!Bsp::parse(&with_lumps(map.bytes(), &[("DECOUPLED_LM", vec![0])])).unwrap().faces[0].lit);
}

#[test]
fn the_summary_lists_the_lumps_and_names_those_that_go_unused() {
    let summary = summarize("a.bsp", &file(6, &[("OTHER", vec![1]), ("LIGHTINGDIR", vec![0; 18])])).unwrap().unwrap();
    assert!(summary.contains("BSPX lumps: OTHER (1 byte), LIGHTINGDIR (18 bytes)"), "{summary}");
    assert!(summary.contains("warning: the BSPX lump LIGHTINGDIR is not used"), "{summary}");
}
