//! Frames, maps and models for the cases. The camera is at the origin and looks along x; a pixel is one unit at `DEPTH`.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3};
use temblor_formats::bsp::{
    Child, ClipChild, Contents, Face, Leaf, NO_STYLE, Node, Plane, Submodel, TexInfo, Texture, TextureKind,
};
use temblor_formats::mesh::{self, Animation, PoseVertex, Surface, VertexFrames};
use temblor_formats::spr::{Orientation, SpriteFrame, SpritePicture};
use temblor_formats::{AlphaMode, Bsp, Group, Image, Material, Mesh, Palette, Pixels, Sprite, lmp};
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
    Texture { kind, width, height, pixels, ..Texture::default() }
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
        extended: None,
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

pub fn paletted(index: u8, alpha: AlphaMode) -> Material {
    Material::paletted(lmp::Picture { width: 2, height: 2, pixels: vec![index; 4] }, alpha)
}

pub fn true_color(side: u32, color: [u8; 4]) -> Pixels {
    Pixels::TrueColor(Arc::new(Image { width: side, height: side, pixels: vec![color; (side * side) as usize] }))
}

/// A square of 16 units that faces the camera. Its second pose is 32 units farther left.
pub fn tile_mesh(material: Material) -> Mesh {
    let pose = |left: u16| {
        [(16, 16), (0, 16), (0, 0), (16, 0)].map(|(y, z)| PoseVertex { position: [0, y + left, z], normal: 0 }).into()
    };
    let origin = Vec3::new(0.0, -8.0, -8.0);
    let frames = VertexFrames { scale: Vec3::ONE, origin, normals: vec![Vec3::Z], poses: vec![pose(0), pose(32)] };
    Mesh {
        surfaces: vec![Surface { triangles: 0..2, skins: vec![Group::single(0)], ..Surface::default() }],
        materials: vec![Arc::new(material)],
        triangles: vec![[0, 1, 2], [0, 2, 3]],
        uvs: vec![Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y],
        animation: Animation::Vertices(frames),
        frames: vec![mesh::Frame::single(String::new(), 0)],
        ..Mesh::default()
    }
}

pub fn mesh_entity(mesh: Mesh, distance: f32) -> Entity {
    let model = AliasModel { poses: [0, 1], ..AliasModel::new(Arc::new(mesh.checked().unwrap())) };
    Entity::new(Model::Alias(model), Vec3::X * distance, Vec3::ZERO)
}

/// A [`tile_mesh`] in palette index 20, `distance` away.
pub fn tile(distance: f32) -> Entity {
    mesh_entity(tile_mesh(paletted(20, AlphaMode::Opaque)), distance)
}

/// A sprite that is 16 units wide, `distance` away.
pub fn sprite(material: Material, distance: f32) -> Entity {
    let sprite = Arc::new(Sprite {
        orientation: Orientation::Parallel,
        random_phase: false,
        pictures: vec![SpritePicture { size: Vec2::splat(2.0), ..SpritePicture::new(-1.0, 1.0, material) }],
        frames: vec![SpriteFrame { pictures: Group::single(0), angled: false }],
        mins: Vec3::NEG_ONE,
        maxs: Vec3::ONE,
        warnings: Default::default(),
    });
    Entity { scale: 8.0, ..Entity::new(Model::Sprite { sprite, frame: 7 }, Vec3::X * distance, Vec3::ZERO) }
}

/// The frame of a view as the GPU renderer and the software renderer draw it.
pub fn shots_of_both(gpu: &mut GpuRenderer, view: &View) -> [Image; 2] {
    let mut frame = frame();
    frame.add_view(view);
    let mut words = vec![0; (SIDE * SIDE) as usize];
    temblor_soft::Renderer::new(1, temblor_soft::Simd::Auto).draw(&frame, &mut words);
    let pixels = words.into_iter().map(|word| word.rotate_left(8).to_be_bytes()).collect();
    [gpu.render(&frame).unwrap(), Image { width: SIDE, height: SIDE, pixels }]
}

/// Both renderers show these colours at these places.
#[track_caller]
pub fn expect_of_both(gpu: &mut GpuRenderer, view: &View, wanted: &[((u32, u32), [u8; 3])]) {
    for image in shots_of_both(gpu, view) {
        for &(place, color) in wanted {
            expect(&image, place, color);
        }
    }
}
