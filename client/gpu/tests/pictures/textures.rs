//! What both renderers make of replacement textures, and of a sky box in the wind.

use std::sync::Arc;

use glam::{UVec2, Vec3};
use temblor_formats::bsp::{Liquid, Texture, TextureKind};
use temblor_formats::{AlphaMode, Image, Material, Pixels};
use temblor_gpu::GpuRenderer;
use temblor_scene::{CloudLayer, Picture, SkyBox};

use crate::fixtures::*;

crate::cases![
    a_replacement_of_any_size_covers_what_its_texture_did,
    a_replacement_is_lit_and_its_glow_layer_is_not,
    a_replaced_fence_has_holes_where_alpha_is_low,
    an_animation_may_be_replaced_in_part,
    a_large_replacement_is_drawn_from_a_smaller_mip_level,
    clouds_are_laid_over_a_sky_box_by_their_alpha,
];

fn image(width: u32, height: u32, pixel: impl Fn(u32, u32) -> [u8; 4]) -> Pixels {
    let pixels = (0..width * height).map(|at| pixel(at % width, at / width)).collect();
    Pixels::TrueColor(Arc::new(Image { width, height, pixels }))
}

fn replaced(kind: TextureKind, material: Material) -> Texture {
    Texture { replacement: Some(Arc::new(material)), ..texture(kind, (32, 32), |_, _| 9) }
}

fn a_replacement_of_any_size_covers_what_its_texture_did(gpu: &mut GpuRenderer) {
    for (width, height) in [(2, 2), (50, 300), (1024, 1024)] {
        let quarters =
            image(width, height, |x, y| [200 * (2 * x / width) as u8, 200 * (2 * y / height) as u8, 50, 255]);
        let texture = replaced(TextureKind::Solid, Material::new(quarters));
        let left_in_wad =
            Texture { width: 1, height: 1, pixels: vec![0], declared_size: Some([32; 2]), ..texture.clone() };
        for texture in [texture, left_in_wad] {
            let mut view = view(Some(wall(vec![texture], 1)));
            view.fullbright = true;
            expect_of_both(gpu, &view, &[((8, 8), [0, 0, 50]), ((24, 40), [200, 0, 50]), ((40, 56), [0, 200, 50])]);
        }
    }
    let water = replaced(TextureKind::Liquid(Liquid::Water), Material::new(true_color(128, [1, 90, 200, 255])));
    expect_of_both(gpu, &view(Some(wall(vec![water], 1))), &[(MIDDLE, [1, 90, 200])]);
}

fn a_replacement_is_lit_and_its_glow_layer_is_not(gpu: &mut GpuRenderer) {
    let glow = image(2, 1, |x, _| [0, 0, 120 * x as u8, 255]);
    let material = Material { glow: Some(glow), ..Material::new(true_color(64, [200, 200, 200, 255])) };
    let view = view(Some(wall(vec![replaced(TextureKind::Solid, material)], 1)));
    expect_of_both(gpu, &view, &[((8, 8), [150, 100, 100]), ((24, 8), [150, 100, 220])]);
}

fn a_replaced_fence_has_holes_where_alpha_is_low(gpu: &mut GpuRenderer) {
    let picture = image(64, 64, |x, _| [200, 200, 200, if x < 32 { 140 } else { 200 }]);
    let fence = replaced(TextureKind::Fence, Material { alpha: AlphaMode::Cutout, ..Material::new(picture) });
    expect_of_both(gpu, &view(Some(wall(vec![fence], 1))), &[((8, 8), [0; 3]), ((24, 8), [150, 100, 100])]);
}

fn an_animation_may_be_replaced_in_part(gpu: &mut GpuRenderer) {
    let lamp =
        Material { glow: Some(true_color(4, [0, 0, 90, 255])), ..Material::new(true_color(128, [50, 0, 0, 255])) };
    let frames = [plain(100), replaced(TextureKind::Solid, lamp)].map(|frame| Texture { cycle: vec![0, 1], ..frame });
    let mut view = view(Some(wall(frames.into(), 1)));
    view.fullbright = true;
    for (time, color) in [(0.0, [100, 50, 0]), (0.25, [50, 0, 90])] {
        view.time = time;
        expect_of_both(gpu, &view, &[(MIDDLE, color)]);
    }
}

fn a_large_replacement_is_drawn_from_a_smaller_mip_level(gpu: &mut GpuRenderer) {
    let stripes = image(512, 512, |x, _| [if x % 8 < 4 { 200 } else { 0 }, 0, 0, 255]);
    let mut view = view(Some(wall(vec![replaced(TextureKind::Solid, Material::new(stripes))], 1)));
    view.fullbright = true;
    expect_of_both(gpu, &view, &[(MIDDLE, [100, 0, 0])]);
}

fn clouds_are_laid_over_a_sky_box_by_their_alpha(gpu: &mut GpuRenderer) {
    // The sky ahead is blue and clear. To the left are red clouds that are half opaque, and to the right green ones.
    let colors = [[0, 0, 200, 0], [0; 4], [200, 0, 0, 128], [0, 200, 0, 255], [0; 4], [0; 4]];
    let mut view = view(Some(wall(vec![texture(TextureKind::Sky, (2, 1), |_, _| 1)], 1)));
    view.sky_box =
        Some(Arc::new(SkyBox { sides: colors.map(|color| Arc::new(Picture::from_fn(UVec2::splat(8), |_, _| color))) }));
    expect_of_both(gpu, &view, &[(MIDDLE, [0, 0, 200])]);
    let layer = |left: f32, weight| CloudLayer { offset: Vec3::new(-0.9, left, 0.0), weight };
    view.cloud_layers = Some([layer(1.0, 0.75), layer(-1.0, 0.25)]);
    expect_of_both(gpu, &view, &[(MIDDLE, [75, 50, 75])]);
}
