//! 2D commands, several views, and the finishing of a frame.

use glam::{UVec2, Vec2, Vec3, Vec4};
use temblor_scene::{Blend, Canvas, Frame, Paint, PixelRect, Rect};

use crate::{assert_picture, color, draw, fixtures};

const SIZE: UVec2 = UVec2::new(75, 50);
const WHOLE: Rect = Rect::new(0.0, 0.0, 75.0, 50.0);

fn painted(paint: impl FnOnce(&mut Canvas<'_>)) -> Frame {
    let mut frame = Frame::new(SIZE, fixtures::palette());
    paint(&mut Canvas::new(&mut frame, &fixtures::chart(128, 9, 255), 1.0));
    frame
}

fn holds(rect: Rect, pixel: Vec2) -> bool {
    pixel.cmpge(rect.position).all() && pixel.cmplt(rect.end()).all()
}

#[test]
fn a_picture_is_sampled_at_pixel_centres_when_stretched_mirrored_or_tiled() {
    let picture = fixtures::chart(16, 40, 255);
    let target = Rect::new(-3.0, 5.25, 48.0, 32.0);
    let clip = Rect::new(2.0, 0.0, 70.0, 33.0);
    for source in [Rect::WHOLE, Rect::new(1.0, 0.25, -1.0, 0.5), Rect::new(-0.5, 0.0, 3.0, 2.0)] {
        let frame = painted(|canvas| {
            canvas.set_clip(clip);
            canvas.stretched(target, &picture, source, Paint::WHITE);
        });
        assert_picture(&frame, 1.0, 0.0, |pixel| {
            let [red, green, blue, _] =
                picture.nearest((source.position + (pixel - target.position) / target.size * source.size).fract_gl());
            if holds(target, pixel) && holds(clip, pixel) { color([red, green, blue]) } else { Vec3::ZERO }
        });
    }
}

#[test]
fn glyphs_come_from_their_cells() {
    let frame = painted(|canvas| canvas.text(Vec2::new(4.0, 12.0), b"\x21 \x43"));
    assert_picture(&frame, 1.0, 0.0, |pixel| {
        let inside = (pixel - Vec2::new(4.0, 12.0)).floor();
        let cell = match (inside / 8.0).floor().as_ivec2().to_array() {
            [0, 0] => Vec2::new(1.0, 2.0),
            [2, 0] => Vec2::new(3.0, 4.0),
            _ => return Vec3::ZERO,
        };
        ((cell * 8.0 + inside % 8.0) * 2.0).extend(9.0)
    });
}

#[test]
fn each_blend_follows_its_formula() {
    let old = Vec3::new(0.2, 0.4, 0.8);
    let new = Vec3::new(1.0, 0.5, 0.5);
    let alpha = 0.6;
    let results = [
        (Blend::Alpha, old.lerp(new, alpha)),
        (Blend::Additive, (old + new * alpha).min(Vec3::ONE)),
        (Blend::Multiply, old.lerp(old * new, alpha)),
    ];
    for (blend, expected) in results {
        let paint = Paint { color: new.extend(alpha), blend };
        let frame = painted(|canvas| {
            canvas.fill(WHOLE, Paint::color(old.extend(1.0)));
            canvas.fill(Rect::new(0.0, 0.0, 75.0, 20.0), paint);
            canvas.line(Vec2::new(0.0, 35.0), Vec2::new(75.0, 35.0), 30.0, paint);
        });
        assert_picture(&frame, 1.0, 1.0, |_| expected * 255.0);
    }
}

#[test]
fn a_transparent_frame_ends_with_straight_alpha() {
    let mut frame = painted(|canvas| canvas.fill(Rect::new(1.0, 0.0, 1.0, 1.0), Paint::rgb([255, 0, 102], 0.5)));
    frame.transparent = true;
    assert_eq!(draw(&frame)[..3], [0, 0x80ff_0066, 0]);
    frame.transparent = false;
    assert_eq!(draw(&frame)[..2], [0xff00_0000, 0xff80_0033]);
}

#[test]
fn gamma_and_contrast_come_last() {
    let mut frame = painted(|canvas| canvas.fill(WHOLE, Paint::rgb([10, 130, 250], 1.0)));
    (frame.settings.gamma, frame.settings.contrast) = (0.7, 1.2);
    let table = frame.settings.gamma_table().unwrap();
    assert_picture(&frame, 1.0, 0.0, |_| color([table[10], table[130], table[250]]));
}

#[test]
fn a_view_covers_only_its_viewport_and_without_a_background_only_tints() {
    for render_scale in [1, 2] {
        let mut frame = painted(|canvas| canvas.fill(WHOLE, Paint::rgb([0, 0, 200], 1.0)));
        frame.settings.render_scale = render_scale;
        let mut view = fixtures::view_of(None, SIZE, Vec3::ZERO, Vec3::ZERO);
        (view.camera.viewport, view.clear_color) = (PixelRect::new(-5, 3, 30, 20), Some(Vec3::X));
        frame.add_view(&view);
        (view.camera.viewport, view.clear_color) = (PixelRect::new(41, 19, 90, 90), None);
        view.color_blend = Vec4::new(0.0, 1.0, 0.0, 0.5);
        frame.add_view(&view);
        assert_picture(&frame, 1.0, 1.0, |pixel| match pixel {
            pixel if holds(Rect::new(0.0, 3.0, 25.0, 20.0), pixel) => color([255, 0, 0]),
            pixel if holds(Rect::new(41.0, 19.0, 90.0, 90.0), pixel) => color([0, 128, 100]),
            _ => color([0, 0, 200]),
        });
    }
}

#[test]
fn a_page_of_text_leaves_no_gaps() {
    let mut frame = Frame::new(UVec2::new(64, 48), fixtures::palette());
    fixtures::add_text(&mut frame);
    assert!(draw(&frame).iter().all(|pixel| pixel & 0xff == 45));
}
