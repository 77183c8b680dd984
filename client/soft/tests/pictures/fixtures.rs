//! Small maps, models and frames to draw, for the tests and the benchmarks.

use std::sync::Arc;

use glam::{Affine3A, UVec2, Vec2, Vec3, Vec4};
use temblor_base::angles::Axes;
use temblor_formats::mesh::{self, Animation, Bone, PoseVertex, Skeleton, SkinnedVertex, Surface, VertexFrames};
use temblor_formats::{AlphaMode, Bsp, Group, Image, Material, Mesh, Palette, Pixels, lmp};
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
    let viewport = PixelRect::of_size(size);
    let fov = Camera::fov_from_width(90.0, size);
    view.camera = Camera { viewport, origin, axes: Axes::from_angles(angles), fov, ..Camera::default() };
    view
}

pub fn frame_of(view: &View) -> Frame {
    let mut frame = Frame::new(view.camera.viewport.size(), palette());
    frame.add_view(view);
    frame
}

const GEM_CORNERS: [[u16; 3]; 6] = [[2, 1, 1], [1, 2, 1], [0, 1, 1], [1, 0, 1], [1, 1, 2], [1, 1, 0]];

fn gem_normal(corner: [u16; 3]) -> Vec3 {
    Vec3::from(corner.map(f32::from)) - 1.0
}

/// A pyramid on each side of a square, 32 units from tip to tip. Its sides are shared out among the materials.
fn gem_entity(origin: Vec3, materials: Vec<Material>, animation: Animation) -> Entity {
    let count = materials.len();
    let surface = |number: usize| Surface {
        triangles: 8 * number / count..8 * (number + 1) / count,
        skins: vec![Group::single(number)],
        ..Surface::default()
    };
    let mesh = Mesh {
        surfaces: (0..count).map(surface).collect(),
        materials: materials.into_iter().map(Arc::new).collect(),
        triangles: (0..4).flat_map(|side| [[4, (side + 1) % 4, side], [5, side, (side + 1) % 4]]).collect(),
        uvs: GEM_CORNERS.map(|[_, y, z]| (Vec2::new(y.into(), z.into()) * 7.0 + 0.5) / 16.0).into(),
        uvs_repeat: false,
        animation,
        frames: vec![mesh::Frame::single("still".into(), 0)],
        ..Mesh::default()
    };
    Entity::new(Model::Alias(AliasModel::new(Arc::new(mesh.checked().unwrap()))), origin, Vec3::ZERO)
}

/// A gem of one pose, whose skin's texels are `skin`.
pub fn gem(origin: Vec3, skin: impl Fn(usize) -> u8) -> Entity {
    let picture = lmp::Picture { width: 16, height: 16, pixels: (0..256).map(skin).collect() };
    let frames = VertexFrames {
        scale: Vec3::splat(16.0),
        origin: Vec3::splat(-16.0),
        normals: GEM_CORNERS.map(gem_normal).into(),
        poses: vec![(0..).zip(GEM_CORNERS).map(|(normal, position)| PoseVertex { position, normal }).collect()],
    };
    gem_entity(origin, vec![Material::paletted(picture, AlphaMode::Opaque)], Animation::Vertices(frames))
}

/// A true-colour picture of many colours.
pub fn true_color(side: u32, alpha: u8) -> Pixels {
    Pixels::TrueColor(Arc::new(Image { width: side, height: side, pixels: chart(side, 80, alpha).pixels().into() }))
}

/// A copy of the map in which a large picture with a glow layer replaces the texture of this name.
pub fn with_replacement(world: &Bsp, name: &str) -> Arc<Bsp> {
    let mut world = world.clone();
    let material = Material { glow: Some(true_color(16, 40)), ..Material::new(true_color(1024, 255)) };
    let texture = world.textures.iter_mut().find(|texture| texture.name == name).unwrap();
    texture.replacement = Some(Arc::new(material));
    Arc::new(world)
}

/// A gem of two true-colour surfaces, one glowing and one blended, whose top is being bent by a bone.
pub fn bending_gem(origin: Vec3) -> Entity {
    let bone = |parent| Bone { name: String::new(), parent, inverse_bind: Affine3A::IDENTITY };
    let vertex = |corner: [u16; 3]| SkinnedVertex {
        position: gem_normal(corner) * 16.0,
        normal: gem_normal(corner),
        bones: [0, 1, 0, 0],
        weights: [2 - corner[2] as u8, corner[2] as u8, 0, 0],
    };
    let skeleton = Skeleton {
        bones: vec![bone(None), bone(Some(0))],
        vertices: GEM_CORNERS.map(vertex).into(),
        poses: vec![vec![Affine3A::IDENTITY; 2], vec![Affine3A::IDENTITY, Affine3A::from_rotation_x(1.0)]],
        ..Skeleton::default()
    };
    let glowing = Material { glow: Some(true_color(8, 60)), ..Material::new(true_color(256, 255)) };
    let mut entity = gem_entity(origin, vec![Material::new(true_color(50, 140)), glowing], Animation::Bones(skeleton));
    if let Model::Alias(model) = &mut entity.model {
        model.poses = [0, 1];
        model.blend = 0.7;
    }
    entity
}

/// Each pixel's red and green tell its column and row.
pub fn chart(side: u32, blue: u8, alpha: u8) -> Arc<Picture> {
    Arc::new(Picture::from_fn(UVec2::splat(side), |x, y| [(x * 256 / side) as u8, (y * 256 / side) as u8, blue, alpha]))
}

pub fn sky_box() -> Arc<SkyBox> {
    Arc::new(SkyBox { sides: [0, 1, 2, 3, 4, 5].map(|side| chart(if side == 2 { 16 } else { 32 }, side * 50, 200)) })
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
