use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{Vec2, Vec3};
use temblor_formats::mdl::NORMALS;
use temblor_formats::mesh::Animation;
use temblor_formats::spr::Orientation;
use temblor_formats::{AlphaMode, Image, Mesh, ModelFile, ModelFlags, Picture, Pixels, SideFiles, Sprite, summarize};

use crate::refusal;
use temblor_samples::{ints, model, sprite};

fn is_blank(sprite: &Sprite) -> bool {
    sprite.pictures.iter().all(|each| each.material.color == Pixels::Paletted(Arc::new(Picture::blank())))
}

#[test]
fn a_model_has_real_bounds_and_safe_normals() {
    let ModelFile::Alias(mesh) = ModelFile::parse(&model(7, 500)).unwrap() else { panic!("not an alias model") };
    assert_eq!((mesh.mins, mesh.maxs), (Vec3::new(-4.0, 0.0, 0.0), Vec3::new(16.0, 20.0, 9.0)));
    assert_eq!((mesh.flags, mesh.random_phase), (ModelFlags::HOLEY | ModelFlags::ROTATE, true));
    let Animation::Vertices(frames) = &mesh.animation else { panic!("not vertex frames") };
    let normals = mesh.triangles[0].map(|vertex| frames.normals[usize::from(frames.poses[2][vertex as usize].normal)]);
    assert_eq!(normals, [5, 0, 161].map(|index| Vec3::from(NORMALS[index])));
    let uvs = mesh.triangles[0].map(|vertex| mesh.uvs[vertex as usize].to_array());
    assert_eq!((uvs, mesh.uv_extent), ([[4.5, 0.5], [2.5, 0.5], [0.5, 2.5]], Vec2::new(7.0, 500.0)));
    let last_skin = Picture { width: 7, height: 500, pixels: vec![3; 3500] };
    assert_eq!(mesh.materials[2].color, Pixels::Paletted(Arc::new(last_skin)));
}

#[test]
fn groups_play_by_running_totals() {
    let mesh = Mesh::parse(&model(4, 4)).unwrap();
    let times = [0.0, 0.49, 0.5, 1.99, 2.0, -0.1, f64::NAN, f64::INFINITY];
    assert_eq!(times.map(|time| mesh.surfaces[0].material(1, time)), [1, 1, 2, 2, 1, 2, 1, 1]);
    assert_eq!([0.05, 0.15, 0.25].map(|time| mesh.frame(1).poses.pick(time)), [1, 2, 1]);
}

#[test]
fn numbers_out_of_range_mean_the_first() {
    let mesh = Mesh::parse(&model(4, 4)).unwrap();
    for number in [2, usize::MAX] {
        assert_eq!((mesh.frame(number).name.as_str(), mesh.surfaces[0].material(number, 0.0)), ("sixteen_letters_", 0));
    }
}

/// Pictures of one row, whose widths tell them apart, around a model named `thing`.
struct PicturesOfWidths(BTreeMap<&'static str, u32>);

impl SideFiles for PicturesOfWidths {
    fn model_name(&self) -> &str {
        "thing"
    }

    fn read(&mut self, _: &str) -> Option<Vec<u8>> {
        None
    }

    fn any_starts_with(&mut self, prefix: &str) -> bool {
        self.0.keys().any(|name| name.starts_with(prefix))
    }

    fn picture(&mut self, name: &str) -> Option<Pixels> {
        let &width = self.0.get(name)?;
        Some(Pixels::TrueColor(Arc::new(Image { width, height: 1, pixels: vec![[255; 4]; width as usize] })))
    }
}

#[test]
fn pictures_replace_skins_and_sprite_frames_one_by_one() {
    let widths = [("thing_0", 10), ("thing_0_luma", 11), ("thing_0_pants", 12), ("thing_1_1", 13), ("thing_1", 14)];
    let files = &mut PicturesOfWidths(widths.into());
    let width = |pixels: &Pixels| pixels.size()[0];

    let ModelFile::Alias(mesh) = ModelFile::load(&model(4, 4), files).unwrap() else { panic!("not an alias model") };
    assert_eq!(mesh.materials.iter().map(|material| width(&material.color)).collect::<Vec<_>>(), [10, 4, 13]);
    let [shirt, pants] = &mesh.materials[0].player_layers;
    assert_eq!(
        [&mesh.materials[0].glow, shirt, pants].map(|layer| layer.as_ref().map(width)),
        [Some(11), None, Some(12)]
    );

    let sprite = Sprite::load(&sprite(2), files).unwrap();
    let shown: Vec<_> = sprite.pictures[..3].iter().map(|each| (width(&each.material.color), each.size.x)).collect();
    assert_eq!(shown, [(10, 2.0), (2, 2.0), (13, 2.0)]);
}

#[test]
fn a_sprite_of_version_32_is_blended_only_if_it_needs_to_be() {
    for (alpha, mode) in [(255, AlphaMode::Opaque), (0, AlphaMode::Cutout), (99, AlphaMode::Blend)] {
        let header = ints(&[32, 2, 0, 1, 2, 1, 0, 0, 0, 0, 0, 1, 2]);
        let sprite = Sprite::parse(&[&b"IDSP"[..], &header, &[1, 2, 3, 255, 4, 5, 6, alpha]].concat()).unwrap();
        let image = Image { width: 1, height: 2, pixels: vec![[1, 2, 3, 255], [4, 5, 6, alpha]] };
        let material = &sprite.pictures[0].material;
        assert_eq!((&material.color, material.alpha), (&Pixels::TrueColor(Arc::new(image)), mode));
    }
}

#[test]
fn a_header_that_claims_gigabytes_is_refused() {
    for (offset, part) in [(60, "skin coordinates"), (64, "triangles")] {
        let mut bytes = model(4, 4);
        bytes.splice(offset..offset + 4, ints(&[i32::MAX]));
        assert_eq!(refusal(Mesh::parse(&bytes)), format!("the file ends inside its {part}"));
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
    assert_eq!(first_line(&model(4, 4)), "Alias model, 1 triangle on 4 vertices");
    assert_eq!(first_line(&sprite(0)), "Sprite, 3 frames of 11 pictures, the largest 2x3");
}

#[test]
fn a_sprite_may_be_empty() {
    let header = &sprite(2)[..24];
    let frames = [ints(&[0, 0, 0, 0, 0]), ints(&[1, 0]), ints(&[0, 0, 0, -1, 0])].concat();
    let sprite = Sprite::parse(&[header, &ints(&[3, 0, 0]), &frames].concat()).unwrap();
    assert_eq!((sprite.frames.len(), sprite.warnings.len()), (3, 0));
    assert!(is_blank(&sprite));
}

#[test]
fn a_sprite_of_unknown_orientation_loads_and_shows_nothing() {
    let sprite = Sprite::parse(&sprite(5)).unwrap();
    assert_eq!(*sprite.warnings, ["its orientation, 5, is unknown, so it is not drawn"]);
    assert!(is_blank(&sprite));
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
