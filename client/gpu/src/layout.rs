//! The records that the shaders read. The shaders' own declarations say what each field means.

use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, Mat4, Vec2, Vec3, Vec4};
use temblor_formats::mesh::MAX_BONES;
use temblor_scene::{Blend, Entity, EntityFlags};
use wgpu::{VertexAttribute, VertexBufferLayout, VertexStepMode, vertex_attr_array};

const fn buffer<T>(
    step_mode: VertexStepMode,
    attributes: &'static [VertexAttribute],
) -> Option<VertexBufferLayout<'static>> {
    Some(VertexBufferLayout { array_stride: size_of::<T>() as u64, step_mode, attributes })
}

pub type Layout = Option<VertexBufferLayout<'static>>;

/// A view's uniforms, padded to the strictest alignment that an adapter may ask for.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct ViewUniform {
    pub clip: Mat4,
    pub eye: Vec3,
    pub phase: f32,
    pub fog_color: Vec3,
    pub fog_density: f32,
    pub sky_scroll: [f32; 2],
    pub sky_fog: f32,
    pub texture_step: u32,
    pub particle_scale: Vec2,
    pub particle_roundness: f32,
    pub ripple_aspect: f32,
    pub source_size: Vec2,
    pub gamma_and_contrast: [f32; 2],
    pub cloud_layers: [Vec4; 2],
    pub padding: [Vec4; 5],
}

const _: () = assert!(size_of::<ViewUniform>() == 256);

/// A colour with straight alpha, as the shaders want it: premultiplied, and with no alpha if it adds.
pub fn premultiplied(color: Vec4, blend: Blend) -> Vec4 {
    let alpha = if color.w > 0.0 { color.w.min(1.0) } else { 0.0 };
    let rgb = color.truncate().map(|channel| if channel > 0.0 { channel.min(255.0) } else { 0.0 });
    (rgb * alpha).extend(if blend.ignores_black() { 0.0 } else { alpha })
}

/// A colour with straight alpha, as `tinted` in the shaders wants it: premultiplied, with a negative alpha if it adds.
pub fn tint(color: Vec4, blend: Blend) -> Vec4 {
    let color = premultiplied(color, Blend::Alpha);
    if blend.ignores_black() { color.with_w(-color.w) } else { color }
}

pub fn entity_color(entity: &Entity) -> Vec4 {
    let blend = if entity.flags.contains(EntityFlags::ADDITIVE) { Blend::Additive } else { Blend::Alpha };
    tint(entity.tint.extend(entity.alpha), blend)
}

/// Converts a pixel of a target of `size`, counted from its top left, to clip space.
pub fn to_clip(pixel: Vec2, size: Vec2) -> Vec2 {
    pixel / size * Vec2::new(2.0, -2.0) + Vec2::new(-1.0, 1.0)
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Instance {
    pub rows: [Vec4; 3],
    pub color: Vec4,
    pub light: Vec3,
    pub blend: f32,
    pub to_light: Vec3,
    pub depth_scale: f32,
}

impl Instance {
    pub const LAYOUT: Layout = buffer::<Self>(
        VertexStepMode::Instance,
        &vertex_attr_array![
            5 => Float32x4, 6 => Float32x4, 7 => Float32x4, 8 => Float32x4,
            9 => Float32x3, 10 => Float32, 11 => Float32x3, 12 => Float32,
        ],
    );

    pub fn new(transform: Affine3A, color: Vec4) -> Self {
        let matrix = Mat4::from(transform);
        Self { rows: [0, 1, 2].map(|row| matrix.row(row)), color, depth_scale: 1.0, ..Self::zeroed() }
    }
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct FaceVertex {
    pub position: Vec3,
    pub uv: Vec2,
    pub lightmap_uv: Vec2,
    pub cycles: [u16; 4],
}

impl FaceVertex {
    pub const LAYOUT: Layout = buffer::<Self>(
        VertexStepMode::Vertex,
        &vertex_attr_array![0 => Float32x3, 1 => Float32x2, 2 => Float32x2, 3 => Uint16x4],
    );
}

pub const UV_LAYOUT: Layout = buffer::<Vec2>(VertexStepMode::Vertex, &vertex_attr_array![0 => Float32x2]);

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct PackedPoseVertex {
    pub position: [u16; 4],
    pub normal: [i8; 4],
}

impl PackedPoseVertex {
    pub const LAYOUTS: [Layout; 2] = [
        buffer::<Self>(VertexStepMode::Vertex, &vertex_attr_array![1 => Uint16x4, 2 => Snorm8x4]),
        buffer::<Self>(VertexStepMode::Vertex, &vertex_attr_array![3 => Uint16x4, 4 => Snorm8x4]),
    ];
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct PackedSkinnedVertex {
    pub position: Vec3,
    pub normal: [i8; 4],
    pub bones: [u8; 4],
    pub weights: [u8; 4],
}

impl PackedSkinnedVertex {
    pub const LAYOUT: Layout = buffer::<Self>(
        VertexStepMode::Vertex,
        &vertex_attr_array![1 => Float32x3, 2 => Snorm8x4, 3 => Uint8x4, 4 => Unorm8x4],
    );
}

/// The size of the shader's array of bones, each of which is three rows.
pub const BONES_SIZE: u64 = (MAX_BONES * 3 * size_of::<Vec4>()) as u64;
/// An entity's bones start on a multiple of this many rows, which is the strictest alignment of uniforms.
pub const BONE_ROW_ALIGNMENT: usize = 256 / size_of::<Vec4>();

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct UnlitVertex {
    pub position: Vec3,
    pub uv: Vec2,
    pub color: Vec4,
}

impl UnlitVertex {
    pub const LAYOUT: Layout =
        buffer::<Self>(VertexStepMode::Vertex, &vertex_attr_array![0 => Float32x3, 1 => Float32x2, 2 => Float32x4]);
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct ParticleInstance {
    pub origin: Vec3,
    pub scale: f32,
    pub color: [u8; 4],
}

impl ParticleInstance {
    pub const LAYOUT: Layout =
        buffer::<Self>(VertexStepMode::Instance, &vertex_attr_array![0 => Float32x3, 1 => Float32, 2 => Unorm8x4]);
}

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct LightLayer {
    pub corners: [Vec2; 2],
    pub size: [u16; 2],
    pub first_sample: u32,
    pub brightness: f32,
    pub face_light: Vec4,
    pub color: Vec4,
    pub step: Vec2,
    pub map_light: [Vec4; 4],
}

impl LightLayer {
    pub const LAYOUT: Layout = buffer::<Self>(
        VertexStepMode::Instance,
        &vertex_attr_array![0 => Float32x4, 1 => Uint16x2, 2 => Uint32, 3 => Float32, 4 => Float32x4, 5 => Float32x4,
            6 => Float32x2, 7 => Float32x4, 8 => Float32x4, 9 => Float32x4, 10 => Float32x4],
    );
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct OverlayVertex {
    pub position: Vec2,
    pub uv: Vec2,
    pub color: [u16; 4],
    pub region: [u16; 4],
}

impl OverlayVertex {
    pub const LAYOUT: Layout = buffer::<Self>(
        VertexStepMode::Vertex,
        &vertex_attr_array![0 => Float32x2, 1 => Float32x2, 2 => Unorm16x4, 3 => Uint16x4],
    );
}

/// The corners of each triangle of a convex polygon with `count` corners.
pub fn fan(count: usize) -> impl Iterator<Item = usize> {
    (2..count).flat_map(|last| [0, last - 1, last])
}
