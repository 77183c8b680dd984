//! What a frame leaves out of endless drawing, and what it keeps of drawing that is only busy.

use glam::{Vec2, Vec3, Vec4};
use temblor_scene::light::FaceLight;
use temblor_scene::{Blend, Canvas, Entity, Frame, Light, Paint, Particle, Pass, Rect, Vertex2d, Vertex3d, View};

use crate::frames::{frame, picture};
use crate::views::{marker, two_rooms};

const MANY: usize = 4000;
const SCREEN: Rect = Rect::new(0.0, 0.0, 640.0, 480.0);
const LAMP: Light = Light { origin: Vec3::Z, radius: 100.0, minimum: 0.0, color: Vec3::ONE };

/// From the origin along x.
fn view() -> View {
    let mut view = View::default();
    view.camera.viewport = frame().bounds();
    view
}

/// How many of [`MANY`] things a frame keeps.
fn kept_in_view(add: impl Fn(&mut View)) -> usize {
    let mut frame = frame();
    let mut view = view();
    (0..MANY).for_each(|_| add(&mut view));
    frame.add_view(&view);
    let Some(Pass::View(view)) = frame.passes().next() else { panic!("no view") };
    view.entities.len() + view.particles.len() + view.polygons().len()
}

fn kept_on_canvas(draw: impl Fn(&mut Canvas<'_>)) -> usize {
    let mut frame = frame();
    let font = picture();
    (0..MANY).for_each(|_| draw(&mut Canvas::new(&mut frame, &font, 1.0)));
    frame.draws().len()
}

fn triangle(corners: [[f32; 3]; 3]) -> impl Fn(&mut View) {
    let corners = corners.map(|place| Vertex3d { position: place.into(), uv: Vec2::ZERO, color: Vec4::ONE });
    move |view| view.add_polygon(None, Blend::Alpha, &corners)
}

fn particle(x: f32, scale: f32) -> impl Fn(&mut View) {
    move |view| view.particles.push(Particle { origin: Vec3::X * x, scale, color: [9; 4] })
}

#[test]
fn things_that_fill_the_view_stop_at_some_five_hundred_layers() {
    let kept = [
        kept_in_view(particle(10.0, 1e6)),
        kept_in_view(|view| view.entities.push(Entity { scale: 100.0, ..marker(10.0) })),
        kept_in_view(triangle([[9.0, -99.0, -9.0], [9.0, 99.0, -9.0], [9.0, 0.0, 99.0]])),
        kept_on_canvas(|canvas| canvas.fill(SCREEN, Paint::WHITE)),
        kept_on_canvas(|canvas| canvas.glyphs(Vec2::ZERO, b"x", Vec2::splat(1e5), Paint::WHITE)),
    ];
    assert!(kept.iter().all(|count| (480..=512).contains(count)), "{kept:?}");
}

#[test]
fn small_thin_and_unseen_things_are_all_kept() {
    let kept = [
        kept_in_view(particle(20.0, 1.0)),
        kept_in_view(particle(-1000.0, 100.0)),
        kept_in_view(|view| view.entities.push(marker(100.0))),
        kept_in_view(triangle([[-500.0, 0.0, -20.0], [-500.0, 1.0, -20.0], [500.0, 90.0, -20.0]])),
        kept_on_canvas(|canvas| canvas.line(Vec2::ZERO, SCREEN.size, 2.0, Paint::WHITE)),
        kept_on_canvas(|canvas| canvas.text(Vec2::ZERO, &[b'x'; 80])),
    ];
    assert_eq!(kept, [MANY; 6]);
}

#[test]
fn a_polygon_that_winds_over_itself_pays_for_each_triangle() {
    let corner = |position| Vertex2d { position, uv: Vec2::ZERO, color: Vec4::ONE };
    let corners = [Vec2::ZERO, Vec2::X * 640.0, Vec2::Y * 480.0].map(corner).repeat(300);
    assert_eq!(kept_on_canvas(|canvas| canvas.polygon(None, &corners, Paint::WHITE)), 3);
}

#[test]
fn views_run_out_by_area_or_by_what_they_hold() {
    let kept = |view: &View| {
        let mut frame = frame();
        (0..MANY).for_each(|_| frame.add_view(view));
        frame.passes().count()
    };
    let mut crowded = view();
    crowded.lights = vec![LAMP; 300_000];
    assert_eq!([kept(&view()), kept(&crowded)], [128, 4]);
}

#[test]
fn a_spent_view_leaves_the_hud_and_a_spent_hud_the_console() {
    let mut frame = frame();
    let font = picture();
    let fill = |frame: &mut Frame| Canvas::new(frame, &font, 1.0).fill(SCREEN, Paint::WHITE);
    (0..MANY).for_each(|_| frame.add_view(&view()));
    (0..MANY).for_each(|_| fill(&mut frame));
    let before = frame.draws().len();
    assert!(before > 480 && frame.renew_budget());
    fill(&mut frame);
    assert_eq!((frame.draws().len(), frame.renew_budget()), (before + 1, false));
}

#[test]
fn a_face_takes_as_many_lights_as_ironwail_has_in_all() {
    let world = two_rooms();
    assert_eq!(FaceLight::on(&world, &world.faces[0], std::iter::repeat_n(LAMP, MANY)).count(), 64);
}
