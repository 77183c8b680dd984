use std::sync::Arc;

use temblor_files::Files;
use temblor_formats::image::encode_png;
use temblor_scene::{Pictures, PlayerColors};

/// One pixel, whose red says where it came from.
fn lump(index: u8) -> Vec<u8> {
    vec![1, 0, 0, 0, 1, 0, 0, 0, index]
}

fn png(red: u8) -> Vec<u8> {
    encode_png(1, 1, [[red; 3]]).unwrap()
}

fn wad(lumps: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut directory = Vec::new();
    let mut contents = Vec::new();
    for (name, bytes) in lumps {
        let numbers = [12 + 32 * lumps.len() + contents.len(), bytes.len(), bytes.len(), 0];
        directory.extend(numbers.iter().flat_map(|&number| (number as u32).to_le_bytes()));
        directory.extend(name.bytes().chain([0; 16]).take(16));
        contents.extend(bytes);
    }
    [&b"WAD2"[..], &[lumps.len() as u8, 0, 0, 0, 12, 0, 0, 0], &directory, &contents].concat()
}

fn files(more: Vec<(&str, Vec<u8>)>) -> Files {
    let palette = ("gfx/palette.lmp", (0..=255).flat_map(|index| [index; 3]).collect());
    let wad = ("gfx.wad", wad(&[("conchars", vec![0; 128 * 128]), ("face", lump(1)), ("bar", lump(2))]));
    Files::in_memory(more.into_iter().chain([palette, wad]))
}

fn red(pictures: &mut Pictures, name: &str) -> Option<u8> {
    pictures.get(name).map(|picture| picture.pixels()[0][0])
}

#[test]
fn names_resolve_as_mods_expect() {
    let files = files(vec![
        ("gfx/face.lmp", lump(3)),
        ("gfx/face.png", png(4)),
        ("hud/ring.png", png(5)),
        ("bar.lmp", lump(6)),
    ]);
    let mut pictures = Pictures::new(&files).unwrap();
    assert!(!pictures.is_cached("gfx/face"));
    let names =
        ["gfx/face", "gfx/face.lmp", "GFX/FACE.PNG", "hud/ring", "hud/ring.tga", "gfx/bar.lmp", "face", "gfx/none", ""];
    assert_eq!(names.map(|name| red(&mut pictures, name).unwrap_or(0)), [1, 3, 4, 5, 5, 2, 1, 0, 0]);
    assert_eq!(pictures.get_from_wad("bar").unwrap().pixels()[0][0], 2);
    assert!(pictures.is_cached("gfx/face") && !pictures.is_cached("gfx/none"));
    assert!(Arc::ptr_eq(&pictures.get("bar").unwrap(), &pictures.get("bar").unwrap()));
    assert_eq!(pictures.font().pixels()[0][3], 0);
    assert_eq!(pictures.take_warnings(), [""; 0]);
}

#[test]
fn a_damaged_replacement_warns_once_and_gives_way() {
    let base = files(vec![("gfx/pause.lmp", lump(20))]);
    let modded = base.with_overlay([("gfx/pause.lmp", vec![9])].into_iter().collect());
    let mut pictures = Pictures::new(&modded).unwrap();
    assert_eq!([red(&mut pictures, "gfx/pause.lmp"), red(&mut pictures, "gfx/pause.lmp")], [Some(20); 2]);
    assert!(matches!(&pictures.take_warnings()[..], [warning] if warning.contains("gfx/pause.lmp")));
}

#[test]
fn reloading_finds_new_files_and_a_failure_changes_nothing() {
    let mut pictures = Pictures::new(&files(vec![])).unwrap();
    assert_eq!(red(&mut pictures, "gfx/player.lmp"), None);
    pictures.reload(&files(vec![("gfx/player.lmp", lump(20))])).unwrap();
    assert!(pictures.reload(&Files::in_memory([("empty", [])])).unwrap_err().to_string().contains("gfx/palette.lmp"));
    assert_eq!(red(&mut pictures, "gfx/player.lmp"), Some(20));
    assert_eq!(pictures.recolored("gfx/player.lmp", PlayerColors { top: 3, bottom: 0 }).unwrap().pixels()[0][0], 52);
}

#[test]
fn a_sky_box_needs_one_side() {
    let mut pictures = Pictures::new(&files(vec![("gfx/env/dusk_up.png", png(7))])).unwrap();
    let sky = pictures.sky_box("dusk_").unwrap();
    assert_eq!([glam::Vec3::Z, glam::Vec3::X].map(|direction| sky.color(direction)[0]), [7, 0]);
    assert!(pictures.sky_box("dawn").is_none() && pictures.sky_box("").is_none());
    assert_eq!(pictures.take_warnings().len(), 2);
}

#[test]
fn thousands_of_pictures_stay_cached() {
    let names: Vec<_> = (0..2000).map(|number| format!("hud/{number}.lmp")).collect();
    let mut pictures = Pictures::new(&files(names.iter().map(|name| (&name[..], lump(7))).collect())).unwrap();
    assert!(names.iter().all(|name| red(&mut pictures, name) == Some(7)));
    assert!(names.iter().all(|name| pictures.is_cached(name)));
}

#[test]
fn a_forgotten_picture_counts_against_the_limit_while_it_is_held() {
    let large = [&[0, 8, 0, 0, 0, 8, 0, 0][..], &vec![0; 2048 * 2048]].concat();
    let mut pictures = Pictures::new(&files(vec![("large.lmp", large)])).unwrap();
    let mut anew = || {
        pictures.forget("large.lmp");
        pictures.get("large.lmp")
    };
    let held: Vec<_> = (0..20).map_while(|_| anew()).collect();
    assert_eq!(held.len(), 15);
    drop(held);
    assert!(anew().is_some());
    assert_eq!(pictures.take_warnings(), ["large.lmp: over 256 MiB of pictures are loaded"]);
}
