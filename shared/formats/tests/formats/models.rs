use glam::Vec3;
use temblor_formats::spr::Orientation;
use temblor_formats::{Mdl, ModelFile, ModelFlags, Picture, Sprite, summarize};

use crate::refusal;
use temblor_samples::{ints, model, sprite};

#[test]
fn a_model_has_real_bounds_and_safe_normals() {
    let ModelFile::Alias(mdl) = ModelFile::parse(&model(7, 500)).unwrap() else { panic!("not an alias model") };
    assert_eq!((mdl.mins, mdl.maxs), (Vec3::new(-4.0, 0.0, 0.0), Vec3::new(16.0, 20.0, 9.0)));
    assert_eq!((mdl.flags, mdl.random_phase), (ModelFlags::HOLEY | ModelFlags::ROTATE, true));
    assert_eq!(mdl.pose(2).iter().map(|vertex| vertex.normal).collect::<Vec<_>>(), [5, 0, 161]);
    assert_eq!(mdl.texels(&mdl.triangles[0]), [[4, 0], [2, 0], [0, 2]]);
    assert_eq!(mdl.skin_pictures[2].pixels, [3; 3500]);
}

#[test]
fn groups_play_by_running_totals() {
    let mdl = Mdl::parse(&model(4, 4)).unwrap();
    let times = [0.0, 0.49, 0.5, 1.99, 2.0, -0.1, f64::NAN, f64::INFINITY];
    assert_eq!(times.map(|time| mdl.skin(1).pick(time)), [1, 1, 2, 2, 1, 2, 1, 1]);
    assert_eq!([0.05, 0.15, 0.25].map(|time| mdl.frame(1).poses.pick(time)), [1, 2, 1]);
}

#[test]
fn numbers_out_of_range_mean_the_first() {
    let mdl = Mdl::parse(&model(4, 4)).unwrap();
    for number in [-1, 2, i32::MAX] {
        assert_eq!((mdl.frame(number).name.as_str(), mdl.skin(number).first), ("sixteen_letters_", 0));
    }
}

#[test]
fn a_header_that_claims_gigabytes_is_refused() {
    for (offset, part) in [(60, "skin coordinates"), (64, "triangles")] {
        let mut bytes = model(4, 4);
        bytes.splice(offset..offset + 4, ints(&[i32::MAX]));
        assert_eq!(refusal(Mdl::parse(&bytes)), format!("the file ends inside its {part}"));
    }
}

#[test]
fn sprites_have_single_timed_and_angled_frames() {
    let sprite = Sprite::parse(&sprite(4)).unwrap();
    assert_eq!((sprite.orientation, sprite.maxs), (Orientation::ParallelOriented, Vec3::new(1.0, 1.0, 3.0)));
    assert_eq!((sprite.pictures[0].left, sprite.pictures[0].up), (-1.0, 3.0));
    assert_eq!([0.2, 0.3].map(|time| sprite.frames[1].pictures.pick(time)), [1, 2]);
    assert!(sprite.frames[2].angled && sprite.frames[2].pictures.count() == 8);
}

#[test]
fn content_beats_the_extension() {
    let first_line = |bytes: &[u8]| summarize("x.bsp", bytes).unwrap().unwrap().lines().next().unwrap().to_owned();
    assert_eq!(first_line(&model(4, 4)), "Alias model, 1 triangle on 3 vertices");
    assert_eq!(first_line(&sprite(0)), "Sprite, 3 frames of 11 pictures, the largest 2x3");
}

#[test]
fn a_sprite_may_be_empty() {
    let header = &sprite(2)[..24];
    let frames = [ints(&[0, 0, 0, 0, 0]), ints(&[1, 0]), ints(&[0, 0, 0, -1, 0])].concat();
    let sprite = Sprite::parse(&[header, &ints(&[3, 0, 0]), &frames].concat()).unwrap();
    assert_eq!((sprite.frames.len(), sprite.warnings.len()), (3, 0));
    assert!(sprite.pictures.iter().all(|each| each.picture == Picture::blank()));
}

#[test]
fn a_sprite_of_unknown_orientation_loads_and_shows_nothing() {
    let sprite = Sprite::parse(&sprite(5)).unwrap();
    assert_eq!(*sprite.warnings, ["its orientation, 5, is unknown, so it is not drawn"]);
    assert!(sprite.pictures.iter().all(|each| each.picture == Picture::blank()));
}

#[test]
fn a_file_that_is_cut_short_keeps_its_whole_frames() {
    for (mut bytes, count) in [(model(4, 4), 2), (sprite(0), 3)] {
        bytes.pop();
        let file = ModelFile::parse(&bytes).unwrap();
        let warning = format!("only {} of its {count} frames are read: the file ends inside its frames", count - 1);
        assert_eq!((file.frame_count(), file.warnings()), (count - 1, &[warning][..]));
    }
}

#[test]
fn a_model_may_have_empty_skins_and_an_empty_group() {
    let mut bytes = model(0, 0);
    bytes[68] = 3;
    bytes.extend(ints(&[1, 0, 0, 0]));
    let file = ModelFile::parse(&bytes).unwrap();
    assert_eq!((file.frame_count(), file.warnings().len()), (3, 0));
}

#[test]
fn a_triangle_with_a_vertex_that_does_not_exist_is_left_out() {
    let mut bytes = model(0, 0);
    let triangles = 84 + 20 + 36;
    bytes[64] = 2;
    bytes.splice(triangles..triangles, ints(&[1, 0, 1, 3]));
    let summary = summarize("x.mdl", &bytes).unwrap().unwrap();
    assert!(summary.contains(" 1 triangle ") && summary.ends_with("and are left out"), "{summary}");
}
