use glam::Vec3;
use temblor_formats::spr::Orientation;
use temblor_formats::{Mdl, ModelFile, ModelFlags, Sprite, summarize};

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
    for (offset, part) in [(60, "skin coordinates"), (64, "triangles"), (68, "frames")] {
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
    assert_eq!(refusal(ModelFile::parse(&sprite(5))), "sprite orientation 5 is not supported");
}
