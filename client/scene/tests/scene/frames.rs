use std::sync::Arc;

use glam::{UVec2, Vec2};
use temblor_formats::Palette;
use temblor_scene::{AssetCache, Canvas, Frame, Paint, Pass, Patch, Picture, PixelRect, Rect, Settings, Tag, View};

pub fn frame() -> Frame {
    Frame::new(UVec2::new(640, 480), Arc::new(Palette::parse(&[0; 768]).unwrap()))
}

pub fn picture() -> Arc<Picture> {
    Arc::new(Picture::from_fn(UVec2::new(4, 2), |_, _| [255; 4]))
}

fn outline(frame: &Frame) -> Vec<usize> {
    frame.passes().map(|pass| if let Pass::Draws(draws) = pass { draws.len() } else { 0 }).collect()
}

#[test]
fn passes_keep_their_order_and_clearing_lets_go_of_assets() {
    let mut frame = frame();
    let font = picture();
    let mut view = View::default();
    view.camera.viewport = frame.bounds();
    for texts in [2, 1] {
        frame.add_view(&view);
        (0..texts).for_each(|_| Canvas::new(&mut frame, &font, 1.0).text(Vec2::ZERO, b"x"));
    }
    view.camera.viewport.x = 640;
    frame.add_view(&view);
    assert_eq!(outline(&frame), [0, 2, 0, 1]);

    frame.clear();
    assert_eq!((outline(&frame), Arc::strong_count(&font)), (vec![], 1));
}

#[test]
fn a_canvas_scales_places_mirrors_and_tags() {
    let mut frame = frame();
    let font = picture();
    let mut canvas = Canvas::new(&mut frame, &font, 1.5);
    canvas.place(Vec2::new(320.0, 48.0), Vec2::new(0.5, 1.0));
    canvas.tag = Some(Tag(7));
    canvas.stretched(Rect::new(10.0, 0.0, -10.0, 2.0), &font, Rect::WHOLE, Paint::WHITE);
    canvas.text(Vec2::ZERO, b" \x12");
    let patches: Vec<_> = frame.draws().iter().flat_map(|draw| frame.patches(draw)).collect();
    let mirrored = Patch { target: Rect::new(80.0, 408.0, 15.0, 3.0), source: Rect::new(1.0, 0.0, -1.0, 1.0) };
    let glyph = Patch { target: Rect::new(92.0, 408.0, 12.0, 12.0), source: Rect::new(0.125, 0.0625, 0.0625, 0.0625) };
    assert_eq!(patches, [mirrored, glyph]);
    let text = &frame.draws()[1];
    assert_eq!((frame.reach(text), text.tag), (PixelRect::new(80, 408, 24, 12), Some(Tag(7))));
}

#[test]
fn a_canvas_drops_what_makes_no_sense() {
    let mut frame = frame();
    let font = picture();
    for number in [f32::NAN, f32::INFINITY, f32::MIN] {
        let mut canvas = Canvas::new(&mut frame, &font, 1.0);
        let point = Vec2::splat(number);
        canvas.picture(point, &font, Paint::WHITE);
        canvas.fill(Rect { position: Vec2::ZERO, size: point }, Paint::WHITE);
        canvas.glyphs(Vec2::ZERO, b"text", point, Paint::WHITE);
        canvas.line(Vec2::ZERO, point, 1.0, Paint::WHITE);
        canvas.picture(Vec2::ZERO, &font, Paint::alpha(-number.abs()));
        canvas.set_clip(Rect { position: point, size: point });
        canvas.text(Vec2::ZERO, b"text");
    }
    assert!(frame.draws().is_empty());
}

#[test]
fn a_cache_forgets_assets_that_have_gone() {
    let kept = picture();
    let gone = picture();
    let mut cache = AssetCache::default();
    let value = Arc::new(1);
    cache.get_or_insert_with(&kept, || value.clone());
    cache.get_or_insert_with(&gone, || value.clone());
    drop(gone);
    assert_eq!(cache.get(&picture()), None);
    cache.sweep();
    assert_eq!((Arc::strong_count(&value), cache.get(&kept.clone())), (2, Some(&value)));
}

#[test]
fn contrast_comes_before_gamma() {
    assert_eq!(Settings { gamma: f32::NAN, contrast: 0.2, ..Settings::default() }.gamma_and_contrast(), None);
    let table = Settings { gamma: 0.5, contrast: 2.0, ..Settings::default() }.gamma_table().unwrap();
    assert_eq!([table[0], table[32], table[200]], [0, 128, 255]);
}
