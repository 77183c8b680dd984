//! Draws frames and checks their pixels against the formulas of `temblor-scene`, and against each other.

mod entities;
mod exact;
mod fixtures;
mod odd_files;
mod overlay;
mod world;

use glam::{Vec2, Vec3};
use temblor_scene::Frame;
use temblor_soft::{Renderer, Simd};

fn draw_with(renderer: &mut Renderer, frame: &Frame) -> Vec<u32> {
    let mut pixels = vec![0x1234_5678; frame.size.element_product() as usize];
    renderer.draw(frame, &mut pixels);
    pixels
}

fn draw(frame: &Frame) -> Vec<u32> {
    draw_with(&mut Renderer::new(1, Simd::Auto), frame)
}

fn levels(pixel: u32) -> Vec3 {
    let [_, red, green, blue] = pixel.to_be_bytes();
    color([red, green, blue])
}

fn color(levels: [u8; 3]) -> Vec3 {
    Vec3::from(levels.map(f32::from))
}

/// At least `share` of the pixels are within `tolerance` levels of what `expected` gives for their centres.
#[track_caller]
fn assert_picture(frame: &Frame, share: f32, tolerance: f32, expected: impl Fn(Vec2) -> Vec3) {
    let pixels = draw(frame);
    let width = frame.size.x as usize;
    let centre = |at: usize| Vec2::new((at % width) as f32, (at / width) as f32) + 0.5;
    let wrong: Vec<_> = (0..pixels.len())
        .map(|at| (centre(at), levels(pixels[at]), expected(centre(at))))
        .filter(|(_, drawn, wanted)| !drawn.abs_diff_eq(*wanted, tolerance))
        .collect();
    let allowed = (1.0 - share) * pixels.len() as f32;
    assert!(
        wrong.len() as f32 <= allowed,
        "{} of {} are wrong; place, drawn, wanted: {:?}",
        wrong.len(),
        pixels.len(),
        wrong[0]
    );
}
