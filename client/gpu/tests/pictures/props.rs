//! Frames, maps and models for the cases. The camera is at the origin and looks along x; a pixel is one unit at `DEPTH`.

use std::sync::Arc;

use glam::{UVec2, Vec3};
use temblor_formats::bsp::{
    Child, ClipChild, Contents, Face, Leaf, NO_STYLE, Node, Plane, Submodel, TexInfo, Texture, TextureKind,
};
use temblor_formats::mdl::{PoseVertex, SkinVertex, Triangle};
use temblor_formats::spr::{Orientation, SpriteFrame, SpritePicture};
use temblor_formats::{Bsp, Group, Image, Mdl, ModelFlags, Palette, Sprite, lmp};
use temblor_gpu::GpuRenderer;
use temblor_scene::{AliasModel, Entity, Frame, Model, PixelRect, View};

pub const SIDE: u32 = 64;
pub const DEPTH: f32 = 32.0;
pub const MIDDLE: (u32, u32) = (SIDE / 2, SIDE / 2);

/// Index N is (N, N / 2, 0).
pub fn frame() -> Frame {
    let colors = std::array::from_fn(|index| [index as u8, index as u8 / 2, 0]);
    Frame::new(UVec2::splat(SIDE), Arc::new(Palette { colors, fullbright: std::array::from_fn(|index| index >= 224) }))
}

pub fn view(world: Option<Bsp>) -> View {
    let mut view = View::default();
    view.camera.viewport = PixelRect::new(0, 0, SIDE, SIDE);
    view.world = world.map(Arc::new);
    view
}

pub fn shot(renderer: &mut GpuRenderer, view: &View) -> Image {
    let mut frame = frame();
    frame.add_view(view);
    renderer.render(&frame).unwrap()
}

pub fn pixel(image: &Image, (x, y): (u32, u32)) -> [u8; 4] {
    image.pixels[(y * image.width + x) as usize]
}

#[track_caller]
pub fn expect<const CHANNELS: usize>(image: &Image, place: (u32, u32), wanted: [u8; CHANNELS]) {
    let found = pixel(image, place);
    assert!(
        found.iter().zip(wanted).all(|(found, wanted)| found.abs_diff(wanted) <= 2),
        "{found:?} at {place:?}, not {wanted:?}"
    );
}

pub fn texture(kind: TextureKind, (width, height): (u32, u32), index: impl Fn(u32, u32) -> u8) -> Texture {
    let pixels = (0..width * height).map(|at| index(at % width, at / width)).collect();
    let (cycle, alternate_cycle) = Default::default();
    Texture { name: String::new(), kind, width, height, pixels, missing: false, cycle, alternate_cycle }
}

pub fn plain(index: u8) -> Texture {
    texture(TextureKind::Solid, (16, 16), |_, _| index)
}

/// A wall that fills the view with texel (x, y) on pixel (x, y), as `copies` faces. Style 0 gives it a light of 64,
/// and style 1 one of 32 in red alone.
pub fn wall(textures: Vec<Texture>, copies: usize) -> Bsp {
    let (mins, maxs) = (Vec3::splat(-DEPTH), Vec3::splat(DEPTH));
    let lit = matches!(textures[0].kind, TextureKind::Solid | TextureKind::Fence);
    let face = Face {
        plane: 0,
        back: true,
        corners: 0..4,
        texinfo: 0,
        texture_mins: [0; 2],
        extents: [SIDE; 2],
        lit,
        styles: if lit { [0, 1, NO_STYLE, NO_STYLE] } else { [NO_STYLE; 4] },
        light_offset: lit.then_some(0),
    };
    let leaf =
        |contents, faces| Leaf { contents, parent: Some(0), mins, maxs, faces, ambient: [0; 4], vis_offset: None };
    let clip_roots = [ClipChild::Contents(Contents::EMPTY); 2];
    Bsp {
        planes: vec![Plane { normal: Vec3::X, distance: DEPTH, axis: Some(0) }],
        vertices: [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)]
            .map(|(y, z)| Vec3::new(1.0, y, z) * DEPTH)
            .into(),
        corners: vec![0, 1, 2, 3],
        faces: vec![face; copies],
        texinfos: vec![TexInfo { axes: [Vec3::NEG_Y, Vec3::NEG_Z], offsets: [DEPTH; 2], texture: 0, special: !lit }],
        textures,
        light: [[[64; 3]; 25], [[32, 0, 0]; 25]].concat(),
        nodes: vec![Node {
            plane: 0,
            children: [Child::Leaf(0), Child::Leaf(1)],
            parent: None,
            mins,
            maxs,
            faces: 0..copies,
        }],
        leaves: vec![leaf(Contents::SOLID, 0..0), leaf(Contents::EMPTY, 0..copies)],
        leaf_faces: (0..copies as u32).collect(),
        submodels: vec![Submodel { mins, maxs, root: Child::Node(0), clip_roots, faces: 0..copies }],
        vis_leaf_count: 1,
        ..Bsp::default()
    }
}

/// A square of 16 units in palette index 20, `distance` away. Its second pose is 32 units farther left.
pub fn tile(distance: f32) -> Entity {
    let pose = |left: u8| {
        [(16, 16), (0, 16), (0, 0), (16, 0)].map(|(y, z)| PoseVertex { position: [0, y + left, z], normal: 5 })
    };
    let mdl = Mdl {
        scale: Vec3::ONE,
        origin: Vec3::new(0.0, -8.0, -8.0),
        flags: ModelFlags::empty(),
        random_phase: false,
        skin_width: 2,
        skin_height: 2,
        skin_pictures: vec![lmp::Picture { width: 2, height: 2, pixels: vec![20; 4] }],
        skins: vec![Group::single(0)],
        skin_vertices: vec![SkinVertex { on_seam: false, s: 0, t: 0 }; 4],
        triangles: [[0, 1, 2], [0, 2, 3]].map(|vertices| Triangle { faces_front: true, vertices }).into(),
        frames: Vec::new(),
        pose_vertices: [pose(0), pose(32)].concat(),
        mins: Vec3::new(0.0, -8.0, -8.0),
        maxs: Vec3::new(0.0, 40.0, 8.0),
        radius: 41.0,
        warnings: Default::default(),
    };
    let model = AliasModel { mdl: Arc::new(mdl), poses: [0, 1], blend: 0.0, skin: 0, colors: None };
    Entity::new(Model::Alias(model), Vec3::X * distance, Vec3::ZERO)
}

/// A sprite of two by two pixels, each 8 units wide, `distance` away.
pub fn sprite(pixels: [u8; 4], distance: f32) -> Entity {
    let picture = lmp::Picture { width: 2, height: 2, pixels: pixels.into() };
    let sprite = Arc::new(Sprite {
        orientation: Orientation::Parallel,
        random_phase: false,
        pictures: vec![SpritePicture { left: -1.0, up: 1.0, picture }],
        frames: vec![SpriteFrame { pictures: Group::single(0), angled: false }],
        mins: Vec3::NEG_ONE,
        maxs: Vec3::ONE,
        warnings: Default::default(),
    });
    Entity { scale: 8.0, ..Entity::new(Model::Sprite { sprite, frame: 7 }, Vec3::X * distance, Vec3::ZERO) }
}
