use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use temblor_files::{Cause, Files, Setup};
use temblor_formats::{AlphaMode, ModelFile, Picture};
use temblor_samples::{Map, model, tga};

use crate::Disk;

const OWN_ENTITIES: &str = "{ from map }";

/// A map of one leaf, with one grey light sample.
fn bare_map() -> Vec<u8> {
    let mut lumps: [Vec<u8>; 15] = Default::default();
    (lumps[0], lumps[8], lumps[10], lumps[14]) =
        (format!("{OWN_ENTITIES}\0").into(), vec![9], vec![0; 28], vec![0; 64]);
    lumps[14][36..40].fill(0xff);
    let mut words = vec![29];
    for (index, lump) in lumps.iter().enumerate() {
        words.extend([124 + lumps[..index].concat().len() as u32, lump.len() as u32]);
    }
    words.into_iter().flat_map(u32::to_le_bytes).chain(lumps.concat()).collect()
}

#[test]
fn side_files_count_only_from_the_maps_own_mod_or_above() {
    let disk = Disk::new();
    disk.put("base/id1/maps/start.lit", b"QLIT\x01\0\0\0\x01\x02\x03").put("base/id1/maps/start.ent", "{ from ent }");
    disk.put("base/id1/pak0.pak", temblor_formats::pak::write(&[("maps/start.bsp", &bare_map())]).unwrap());
    disk.put("base/own/maps/start.bsp", bare_map()).put("base/above/maps/start.ent", "{ from mod }");
    let seen = |mods: &[&str]| {
        let map = disk.open(mods).map("maps/start.bsp").unwrap();
        (map.light[0], String::from_utf8(map.entities.clone()).unwrap())
    };
    assert_eq!(seen(&[]), ([1, 2, 3], "{ from ent }".into()));
    assert_eq!(seen(&["own"]), ([9; 3], OWN_ENTITIES.into()));
    assert_eq!(seen(&["above"]), ([1, 2, 3], "{ from mod }".into()));

    let checksum = disk.open(&[]).map("maps/start.bsp").unwrap().entities_crc;
    disk.put(&format!("base/id1/maps/start@{:04x}.ent", !checksum), "{ another build }");
    assert_eq!(seen(&[]).1, "{ from ent }");
    disk.put(&format!("base/id1/maps/start@{checksum:04x}.ent"), "{ this build }");
    assert_eq!(seen(&[]).1, "{ this build }");
}

#[test]
fn a_bad_side_file_is_a_warning() {
    let files = Files::in_memory([("maps/a.bsp", bare_map()), ("maps/a.lit", b"junk".into()), ("maps/a.vis", vec![1])]);
    let map = files.map("maps/a.bsp").unwrap();
    let expected = ["ignored maps/a.lit: not a .lit file", "ignored maps/a.vis: the file ends inside its entries"];
    assert_eq!(*map.warnings, expected);
}

#[test]
fn a_map_is_shared_until_it_changes_and_freed_when_unused() {
    let disk = Disk::new();
    let files = disk.put("base/id1/maps/a.bsp", bare_map()).put("base/m/progs.dat", "").open(&[]);
    let first = files.map("maps/a.bsp").unwrap();
    assert!(Arc::ptr_eq(&first, &files.reopen(disk.setup(&["m"])).unwrap().map("MAPS/A.BSP").unwrap()));
    disk.put("base/id1/maps/a.ent", "{}");
    assert_eq!(files.map("maps/a.bsp").unwrap().entities, b"{}");

    let survives = || Arc::downgrade(&files.map("maps/a.bsp").unwrap());
    assert!(survives().upgrade().is_none());
    files.retain_assets(1 << 20);
    assert!(survives().upgrade().is_some());
    files.retain_assets(10);
    assert!(survives().upgrade().is_none());
}

#[test]
fn two_lists_of_the_same_built_in_bytes_share_their_assets() {
    static BYTES: &[u8] = b"abc";
    let setup = || Setup { built_in: [("a", BYTES)].into_iter().collect(), ..Setup::default() };
    let ask = |files: &Files| files.asset("a", |bytes| Ok::<_, Cause>(bytes.len())).unwrap().unwrap();
    let files = Files::open(setup()).unwrap();
    assert!(Arc::ptr_eq(&ask(&files), &ask(&files.reopen(setup()).unwrap())));
}

#[test]
fn threads_that_ask_at_once_parse_once() {
    let files = Files::in_memory([("a", "abc")]);
    let parses = AtomicUsize::new(0);
    let ask = || files.asset("a", |_| Ok::<_, Cause>(parses.fetch_add(1, Ordering::Relaxed))).unwrap().unwrap();
    let answers = std::thread::scope(|scope| [(); 8].map(|()| scope.spawn(ask)).map(|thread| thread.join().unwrap()));
    assert_eq!(answers.map(|answer| *answer), [0; 8]);
}

#[test]
fn a_damaged_replacement_can_fall_back() {
    let disk = Disk::new();
    let files = disk.put("base/id1/a.lmp", b"\x01\0\0\0\x01\0\0\0\x07").put("base/m/a.lmp", "?").open(&["m"]);
    let mut faults = Vec::new();
    assert_eq!(files.first_valid("a.lmp", &mut faults, Picture::parse).unwrap().pixels, [7]);
    assert_eq!(disk.shorten(&faults[0]), "base/m/a.lmp: the file ends inside its header");
}

#[test]
fn a_vis_patch_may_have_the_name_of_the_game_but_not_lie_below_the_map() {
    let disk = Disk::new();
    disk.put("base/id1/maps/a.vis", [1]).put("base/own/maps/a.bsp", bare_map());
    let warnings = || disk.open(&["own"]).map("maps/a.bsp").unwrap().warnings.concat();
    assert_eq!(warnings(), "");
    // A damaged one shows that it was read.
    disk.put("base/own/own.vis", [1]);
    assert!(warnings().ends_with("own.vis: the file ends inside its entries"));
}

#[test]
fn a_mods_own_palette_and_colormap_are_used() {
    let row = |level| (0..=255).map(move |index| if index == 7 { index } else { level });
    let (greys, colormap): (Vec<u8>, Vec<u8>) =
        ((0..=255).flat_map(|grey| [grey; 3]).collect(), (0..64).flat_map(row).collect());
    let disk = Disk::new();
    disk.put("base/id1/gfx/palette.lmp", [1; 768]).put("base/m/gfx/palette.lmp", greys);
    let palette = disk.put("base/m/gfx/colormap.lmp", colormap).open(&["m"]).palette().unwrap();
    assert_eq!((palette.colors[9], palette.fullbright[7], palette.fullbright[240]), ([9; 3], true, false));
}

#[test]
fn a_skin_is_replaced_from_the_models_own_mod_or_above_and_a_new_one_is_noticed() {
    let skin_width = |files: &Files| {
        let Ok(Some(ModelFile::Alias(mesh))) = files.model("progs/a.mdl") else { panic!("not an alias model") };
        (mesh.materials[0].color.size()[0], mesh)
    };
    let disk = Disk::new();
    disk.put("base/id1/progs/a.mdl", model(4, 4)).put("base/own/progs/a.mdl", model(5, 5));
    let files = disk.open(&[]);
    let (width, before) = skin_width(&files);
    assert!(width == 4 && Arc::ptr_eq(&before, &skin_width(&files).1));

    disk.put("base/id1/progs/a.mdl_0.tga", tga(2, [1, 1], 24, 0, &[9; 3]));
    assert_eq!((skin_width(&files).0, skin_width(&disk.open(&["own"])).0), (1, 5));
    disk.put("base/id1/progs/a.mdl_0.png", "junk");
    let (width, mesh) = skin_width(&files);
    assert!(width == 1 && mesh.warnings[0].contains("a.mdl_0.png: not a PNG"), "{:?}", mesh.warnings);
}

#[test]
fn textures_are_replaced_for_a_client_only_and_a_map_without_any_is_not_copied() {
    let textures = ["Plain", "own", "*water", "{fence", "sky1", "bad"].map(|name| (name, 8, 8)).to_vec();
    let disk = Disk::new();
    let files = disk.put("base/id1/maps/a.bsp", Map { textures, ..Map::default() }.bytes()).open(&[]);
    let stored = files.map("maps/a.bsp").unwrap();
    assert!(Arc::ptr_eq(&stored, &files.textured_map("maps/a.bsp").unwrap()));

    let names = ["PLAIN", "plain_luma", "own", "a/own", "#water", "#water_glow", "{fence", "sky1"];
    for (width, name) in (1..).zip(names) {
        disk.put(&format!("base/id1/textures/{name}.tga"), tga(2, [width, 1], 32, 0, &[9; 32]));
    }
    disk.put("base/id1/textures/bad.pcx", "junk");
    let map = files.textured_map("maps/a.bsp").unwrap();
    let described = map.textures[..6].iter().map(|texture| {
        let material = texture.replacement.as_ref()?;
        Some((material.color.size()[0], material.glow.as_ref().map(|glow| glow.size()[0]), material.alpha))
    });
    let opaque = AlphaMode::Opaque;
    let cutout = AlphaMode::Cutout;
    let wanted = [
        Some((1, Some(2), opaque)),
        Some((4, None, opaque)),
        Some((5, None, opaque)),
        Some((7, None, cutout)),
        None,
        None,
    ];
    assert_eq!(described.collect::<Vec<_>>(), wanted);
    assert!(map.texture_warnings.concat().contains("bad.pcx: not a PNG"), "{:?}", map.texture_warnings);
    assert!(Arc::ptr_eq(&map, &files.textured_map("maps/a.bsp").unwrap()));
    assert!(Arc::ptr_eq(&stored, &files.map("maps/a.bsp").unwrap()));
}
