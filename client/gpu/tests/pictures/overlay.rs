//! 2D commands, the order of passes, the settings, and faults.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3, Vec4};
use temblor_formats::bsp::TextureKind;
use temblor_gpu::{GpuError, GpuRenderer};
use temblor_scene::{Blend, Canvas, Filter, Frame, Paint, Picture, PixelRect, Rect, Settings, effects};

use crate::fixtures::*;

crate::cases![
    a_hud_is_one_call_and_exact,
    blends_and_clipped_polygons,
    a_transparent_frame_has_straight_alpha,
    gamma_and_contrast_follow_the_table,
    views_and_2d_interleave,
    render_scale_and_ripple_move_pixels,
    multisampling_softens_edges,
    filters_keep_or_blur_texels,
    oversized_and_countless_pictures_are_drawn,
    a_lost_device_is_replaced,
];

const RED: Vec4 = Vec4::new(1.0, 0.0, 0.0, 1.0);
const ALL: Rect = Rect::new(0.0, 0.0, SIDE as f32, SIDE as f32);

/// Each pixel holds its own column and row.
fn chart(size: UVec2) -> Arc<Picture> {
    Arc::new(Picture::from_fn(size, |x, y| [x as u8, y as u8, 0, 255]))
}

fn paint(frame: &mut Frame, draw: impl FnOnce(&mut Canvas<'_>)) {
    draw(&mut Canvas::new(frame, &chart(UVec2::splat(128)), 1.0));
}

/// Columns of texels that count up in threes.
fn ramp_frame(settings: Settings, change: impl FnOnce(&mut temblor_scene::View)) -> Frame {
    let mut view = view(Some(wall(vec![texture(TextureKind::Solid, (64, 64), |x, _| 3 * x as u8)], 1)));
    view.fullbright = true;
    change(&mut view);
    let mut frame = frame();
    frame.settings = settings;
    frame.add_view(&view);
    frame
}

fn a_hud_is_one_call_and_exact(renderer: &mut GpuRenderer) {
    let mut frame = frame();
    paint(&mut frame, |canvas| {
        canvas.tiled(ALL, &chart(UVec2::new(5, 7)), Paint::WHITE);
        canvas.glyphs(Vec2::new(4.0, 8.0), b"A B", Vec2::splat(16.0), Paint::WHITE);
        canvas.set_clip(Rect::new(0.0, 40.0, 10.0, 10.0));
        canvas.fill(ALL, Paint::color(RED));
    });
    let image = renderer.render(&frame).unwrap();
    let found = [(63, 63), (4, 8), (19, 23), (20, 8), (38, 8), (9, 49), (10, 49)].map(|place| pixel(&image, place));
    let wanted =
        [(3, 0), (8, 32), (15, 39), (0, 1), (17, 32), (255, 0), (0, 0)].map(|(red, green)| [red, green, 0, 255]);
    assert_eq!((found, renderer.call_count()), (wanted, 1));
}

fn blends_and_clipped_polygons(renderer: &mut GpuRenderer) {
    let mut frame = frame();
    paint(&mut frame, |canvas| {
        canvas.fill(ALL, Paint::rgb([100, 100, 100], 1.0));
        for (x, blend) in [(0.0, Blend::Alpha), (1.0, Blend::Additive), (2.0, Blend::Multiply)] {
            canvas.fill(Rect::new(x, 0.0, 1.0, 1.0), Paint { color: RED.with_w(0.5), blend });
        }
        canvas.set_clip(Rect::new(0.0, 0.0, 30.0, 64.0));
        canvas.line(Vec2::splat(10.0), Vec2::splat(50.0), 3.0, Paint::color(RED));
    });
    let image = renderer.render(&frame).unwrap();
    expect(&image, (0, 0), [178, 50, 50, 255]);
    expect(&image, (1, 0), [228, 100, 100, 255]);
    expect(&image, (2, 0), [100, 50, 50, 255]);
    expect(&image, (29, 29), [255, 0, 0]);
    expect(&image, (30, 30), [100; 3]);
}

fn a_transparent_frame_has_straight_alpha(renderer: &mut GpuRenderer) {
    let mut frame = frame();
    frame.transparent = true;
    paint(&mut frame, |canvas| canvas.fill(Rect::new(0.0, 0.0, 8.0, 8.0), Paint::rgb([200, 100, 0], 0.5)));
    let image = renderer.render(&frame).unwrap();
    expect(&image, (7, 7), [200, 100, 0, 128]);
    expect(&image, (8, 7), [0; 4]);
}

fn gamma_and_contrast_follow_the_table(renderer: &mut GpuRenderer) {
    let frame = ramp_frame(Settings { gamma: 0.7, contrast: 1.5, ..Settings::default() }, |_| ());
    let image = renderer.render(&frame).unwrap();
    let table = frame.settings.gamma_table().unwrap();
    (0..SIDE).for_each(|x| expect(&image, (x, 9), [table[3 * x as usize]]));
}

fn views_and_2d_interleave(renderer: &mut GpuRenderer) {
    for samples in [1, 4] {
        let settings = Settings { samples, ..Settings::default() };
        let mut frame = ramp_frame(settings, |view| view.camera.viewport.x = -16);
        paint(&mut frame, |canvas| canvas.fill(Rect::new(0.0, 16.0, 64.0, 48.0), Paint::color(RED)));
        let mut inset = view(None);
        inset.entities.push(tile(DEPTH + 1.0));
        inset.fullbright = true;
        frame.add_view(&inset);
        inset.camera.viewport = PixelRect::new(56, 56, 16, 16);
        (inset.clear_color, inset.color_blend) = (Some(Vec3::Z), Vec4::new(0.0, 1.0, 0.0, 0.5));
        frame.add_view(&inset);
        let image = renderer.render(&frame).unwrap();
        expect(&image, (4, 4), [60, 30, 0]);
        expect(&image, (50, 4), [0, 0, 0, 255]);
        expect(&image, MIDDLE, [20, 10, 0]);
        expect(&image, (55, 56), [255, 0, 0]);
        expect(&image, (56, 56), [0, 128, 128]);
    }
}

fn render_scale_and_ripple_move_pixels(renderer: &mut GpuRenderer) {
    let coarse = renderer.render(&ramp_frame(Settings { render_scale: 4, ..Settings::default() }, |_| ())).unwrap();
    (8..12).for_each(|x| expect(&coarse, (x, 5), [28]));
    expect(&coarse, (12, 5), [40]);

    let size = UVec2::new(1024, 64);
    let mut frame = ramp_frame(Settings::default(), |view| {
        (view.underwater, view.camera.viewport) = (true, PixelRect::of_size(size))
    });
    frame.size = size;
    let rippled = renderer.render(&frame).unwrap();
    let wrong = (0..size.x).filter(|&x| {
        let source = effects::ripple_uv(Vec2::new(x as f32 + 0.5, 60.5) / size.as_vec2(), 16.0, 0.0);
        pixel(&rippled, (x, 60))[0] != 3 * (source.x * 64.0) as u8
    });
    assert!(wrong.count() < 8);
}

fn multisampling_softens_edges(renderer: &mut GpuRenderer) {
    let mut shades = |samples| {
        let frame = ramp_frame(Settings { samples, ..Settings::default() }, |view| {
            let mut tile = tile(DEPTH);
            tile.axes = tile.model.axes(Vec3::Z * 20.0);
            (view.world, view.entities) = (None, vec![tile]);
        });
        renderer.render(&frame).unwrap().pixels.into_iter().collect::<std::collections::BTreeSet<_>>().len()
    };
    assert_eq!(shades(1), 2);
    assert!(shades(4) > 3 && shades(200) > 3);
}

fn filters_keep_or_blur_texels(renderer: &mut GpuRenderer) {
    for (filter, anisotropy) in [(Filter::Nearest, 1), (Filter::Nearest, 8), (Filter::Smooth, 1), (Filter::Smooth, 16)]
    {
        let frame = ramp_frame(Settings { filter, anisotropy, ..Settings::default() }, |view| {
            view.world =
                Some(Arc::new(wall(vec![texture(TextureKind::Solid, (64, 64), |x, _| 200 * (x % 2) as u8)], 1)));
            view.camera.origin.x = DEPTH * 0.75;
        });
        let red = pixel(&renderer.render(&frame).unwrap(), (35, 32))[0];
        // 0 is crisp and 75 is bilinear. Mesa's CPU driver blurs whatever it samples anisotropically.
        assert_eq!(red < 50, filter == Filter::Nearest, "{red} with {filter:?} at {anisotropy}x");
    }
}

fn oversized_and_countless_pictures_are_drawn(renderer: &mut GpuRenderer) {
    let mut frame = frame();
    paint(&mut frame, |canvas| {
        let wide = Picture::from_fn(UVec2::new(70_000, 1), |x, _| [(x / 35_000 * 200) as u8, 0, 0, 255]);
        canvas.stretched(ALL, &Arc::new(wide), Rect::WHOLE, Paint::WHITE);
        for x in 0..20 {
            let picture = Arc::new(Picture::from_fn(UVec2::new(512, 256), |_, _| [0, 10 * x, 0, 255]));
            canvas.stretched(Rect::new(x.into(), 0.0, 1.0, 1.0), &picture, Rect::WHOLE, Paint::WHITE);
        }
    });
    let image = renderer.render(&frame).unwrap();
    (0..20).for_each(|x| expect(&image, (x, 0), [0, 10 * x as u8]));
    assert_eq!([31, 32].map(|x| pixel(&image, (x, 9))[0]), [0, 200]);
    for size in [UVec2::new(0, 9), UVec2::new(1 << 20, 9)] {
        frame.size = size;
        assert!(matches!(renderer.render(&frame), Err(GpuError::FrameSize { .. })));
    }
}

fn a_lost_device_is_replaced(renderer: &mut GpuRenderer) {
    let frame = ramp_frame(Settings::default(), |view| view.fullbright = false);
    let before = renderer.render(&frame).unwrap();
    renderer.reset();
    assert_eq!(renderer.render(&frame).unwrap(), before);
}
