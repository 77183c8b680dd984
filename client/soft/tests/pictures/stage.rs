//! Small maps, models and frames to draw, for the tests and the benchmarks.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3, Vec4};
use temblor_base::angles::Axes;
use temblor_formats::mdl::{self, PoseVertex, SkinVertex, Triangle};
use temblor_formats::{Bsp, Group, Mdl, ModelFlags, Palette, lmp};
use temblor_mapper::Draft;
use temblor_scene::{
    AliasModel, Camera, Canvas, Entity, Frame, Light, Model, Paint, Particle, Picture, PixelRect, SkyBox, View,
};

/// A fullbright index of [`palette`].
pub const LAMP: u8 = 240;

/// Neighbouring indices have quite different colours, and none is magenta.
pub fn palette() -> Arc<Palette> {
    let colors = std::array::from_fn(|index| {
        [index * 37 % 128, 20 + index * 11 % 100, index * 73 % 128].map(|level| level as u8)
    });
    Arc::new(Palette { colors, fullbright: std::array::from_fn(|index| index >= 224) })
}

/// A lit room 512 units square and 256 high, with these textures on its floor, walls and ceiling.
pub fn room(textures: [&str; 3]) -> Draft {
    let mut draft = Draft::new();
    draft.room_of([-256, -256, 0], [256, 256, 256], textures).start([0, 0, 24], 0).light([40, 20, 128], 400);
    draft
}

/// Every texture gets texels of many colours; a sky's have holes.
pub fn build(draft: &Draft) -> Arc<Bsp> {
    let mut bsp = draft.compile().unwrap().load().unwrap();
    for texture in &mut bsp.textures {
        let width = texture.width as usize;
        for (at, texel) in texture.pixels.iter_mut().enumerate() {
            *texel = ((at % width / 4 * 7 + at / width / 4 * 13) % 32 * 8) as u8;
        }
    }
    Arc::new(bsp)
}

pub fn view_of(world: Option<&Arc<Bsp>>, size: UVec2, origin: Vec3, angles: Vec3) -> View {
    let mut view = View::default();
    view.world = world.cloned();
    view.time = 3.7;
    let (viewport, fov) = (PixelRect::of_size(size), Camera::fov_from_width(90.0, size));
    view.camera = Camera { viewport, origin, axes: Axes::from_angles(angles), fov, ..Camera::default() };
    view
}

pub fn frame_of(view: &View) -> Frame {
    let mut frame = Frame::new(view.camera.viewport.size(), palette());
    frame.add_view(view);
    frame
}

/// A pyramid on each side of a square, 32 units from tip to tip, whose skin's texels are `skin`.
pub fn gem(origin: Vec3, skin: impl Fn(usize) -> u8) -> Entity {
    let places = [[2, 1, 1], [1, 2, 1], [0, 1, 1], [1, 0, 1], [1, 1, 2], [1, 1, 0]];
    let sides = (0..4).flat_map(|side| [[4, (side + 1) % 4, side], [5, side, (side + 1) % 4]]);
    let mdl = Mdl {
        scale: Vec3::splat(16.0),
        origin: Vec3::splat(-16.0),
        flags: ModelFlags::empty(),
        random_phase: false,
        skin_width: 16,
        skin_height: 16,
        skin_pictures: vec![lmp::Picture { width: 16, height: 16, pixels: (0..256).map(skin).collect() }],
        skins: vec![Group::single(0)],
        skin_vertices: places
            .map(|[_, y, z]| SkinVertex { on_seam: false, s: i32::from(y) * 7, t: i32::from(z) * 7 })
            .to_vec(),
        triangles: sides.map(|vertices| Triangle { faces_front: true, vertices }).collect(),
        frames: vec![mdl::Frame { name: "still".into(), poses: Group::single(0) }],
        pose_vertices: (0..)
            .zip(places)
            .map(|(number, position)| PoseVertex { position, normal: number * 20 })
            .collect(),
        mins: Vec3::splat(-16.0),
        maxs: Vec3::splat(16.0),
        radius: 16.0,
        warnings: Default::default(),
    };
    let model = AliasModel { mdl: Arc::new(mdl), poses: [0, 0], blend: 0.0, skin: 0, colors: None };
    Entity::new(Model::Alias(model), origin, Vec3::ZERO)
}

/// Each pixel's red and green tell its column and row.
pub fn chart(side: u32, blue: u8, alpha: u8) -> Arc<Picture> {
    Arc::new(Picture::from_fn(UVec2::splat(side), |x, y| [(x * 256 / side) as u8, (y * 256 / side) as u8, blue, alpha]))
}

pub fn sky_box() -> Arc<SkyBox> {
    Arc::new(SkyBox { sides: [0, 1, 2, 3, 4, 5].map(|side| chart(if side == 2 { 16 } else { 32 }, side * 50, 255)) })
}

pub fn lamp(origin: Vec3) -> Light {
    Light { origin, radius: 300.0, minimum: 0.0, color: Vec3::new(1.0, 0.5, 0.2) }
}

/// A spiral of points around the middle of [`room`].
pub fn spiral(count: usize) -> impl Iterator<Item = Vec3> {
    (0..count).map(move |step| {
        let along = step as f32 / count as f32;
        Axes::from_angles(Vec3::Y * (step as f32 * 137.5)).forward * (20.0 + along * 150.0)
            + Vec3::Z * (20.0 + along * 100.0)
    })
}

pub fn sparks(count: usize) -> impl Iterator<Item = Particle> {
    spiral(count).map(|origin| Particle { origin, scale: 2.0, color: [255, 160, origin.z as u8, 200] })
}

/// Fills the frame with rows of half-transparent text.
pub fn add_text(frame: &mut Frame) {
    let font = chart(128, 200, 230);
    let mut canvas = Canvas::new(frame, &font, 2.0);
    let line: Vec<u8> = (0..canvas.size().x as usize / 8).map(|column| (column * 7) as u8).collect();
    for row in 0..canvas.size().y as usize / 8 {
        canvas.glyphs(Vec2::Y * (row as f32 * 8.0), &line, Vec2::splat(8.0), Paint::color(Vec4::splat(0.5)));
    }
}
