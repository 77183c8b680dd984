//! Puts pictures and meshes on the device. A picture too large for it loses its finest detail.

use glam::{UVec2, Vec3};
use temblor_scene::texture::{ALPHA_TEST_THRESHOLD, Texel, Texels};
use temblor_scene::{Picture, SkyBox};
use wgpu::TextureViewDimension as Dimension;
use wgpu::util::DeviceExt;

use crate::device::Gpu;
use crate::error::LimitExceeded;

pub const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

/// What a texture's alpha channel holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Alpha {
    Opacity,
    /// It tells holes, lit texels and fullbright ones apart. See `lit` and `is_hole` in the shaders.
    HoleOrGlow,
}

impl Alpha {
    fn encode(self, Texel { color: [red, green, blue], glow, alpha: opacity }: Texel) -> [u8; 4] {
        let alpha = match self {
            Self::Opacity => opacity,
            Self::HoleOrGlow if opacity < (ALPHA_TEST_THRESHOLD * 255.0) as u8 => opacity / 2,
            Self::HoleOrGlow => 127 + glow.div_ceil(2),
        };
        [red, green, blue, alpha]
    }
}

#[derive(Clone, Copy)]
pub struct TextureDesc {
    pub size: UVec2,
    pub dimension: Dimension,
    pub layers: u32,
    pub levels: u32,
    pub samples: u8,
    pub format: wgpu::TextureFormat,
    pub usage: wgpu::TextureUsages,
}

impl TextureDesc {
    /// One picture, to be written and sampled.
    pub fn plain(size: UVec2) -> Self {
        let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
        Self { size, dimension: Dimension::D2, layers: 1, levels: 1, samples: 1, format: FORMAT, usage }
    }

    /// A texture with every mip level of a picture of `size` that is not too large.
    pub fn mipped(mut size: UVec2, max_side: u32) -> Self {
        while size.max_element() > max_side {
            size = (size / 2).max(UVec2::ONE);
        }
        Self { levels: size.max_element().ilog2() + 1, ..Self::plain(size) }
    }
}

pub struct Texture {
    pub texture: wgpu::Texture,
    pub view: wgpu::TextureView,
    dimension: Dimension,
}

impl Texture {
    pub fn new(gpu: &Gpu, desc: TextureDesc) -> Self {
        let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: desc.size.x, height: desc.size.y, depth_or_array_layers: desc.layers },
            mip_level_count: desc.levels,
            sample_count: desc.samples.into(),
            dimension: wgpu::TextureDimension::D2,
            format: desc.format,
            usage: desc.usage,
            view_formats: &[],
            texture_binding_view_dimension: Some(desc.dimension),
        });
        let view =
            texture.create_view(&wgpu::TextureViewDescriptor { dimension: Some(desc.dimension), ..Default::default() });
        Self { texture, view, dimension: desc.dimension }
    }

    /// `pixels` holds whole rows of `width`.
    pub fn of_pixels(gpu: &Gpu, width: u32, pixels: &[[u8; 4]]) -> Self {
        let texture = Self::new(gpu, TextureDesc::plain(UVec2::new(width, pixels.len() as u32 / width)));
        texture.write(gpu, TextureOrigin::default(), width, pixels);
        texture
    }

    pub fn mipped(gpu: &Gpu, texels: Texels, alpha: Alpha) -> Self {
        let texture = Self::new(gpu, TextureDesc::mipped(UVec2::new(texels.width, texels.height), gpu.max_side()));
        texture.write_levels(gpu, 0, texels, alpha);
        texture
    }

    /// Uploads a picture without mip levels.
    pub fn single(gpu: &Gpu, texels: Texels, alpha: Alpha) -> Self {
        let desc = TextureDesc::mipped(UVec2::new(texels.width, texels.height), gpu.max_side());
        let texture = Self::new(gpu, TextureDesc { levels: 1, ..desc });
        texture.write_levels(gpu, 0, texels, alpha);
        texture
    }

    pub fn sky_box(gpu: &Gpu, sky: &SkyBox) -> Self {
        /// Each layer of a cube map: where it faces, and the directions of its columns and rows.
        const LAYERS: [[Vec3; 3]; 6] = [
            [Vec3::X, Vec3::NEG_Z, Vec3::NEG_Y],
            [Vec3::NEG_X, Vec3::Z, Vec3::NEG_Y],
            [Vec3::Y, Vec3::X, Vec3::Z],
            [Vec3::NEG_Y, Vec3::X, Vec3::NEG_Z],
            [Vec3::Z, Vec3::X, Vec3::NEG_Y],
            [Vec3::NEG_Z, Vec3::NEG_X, Vec3::NEG_Y],
        ];
        let size = UVec2::splat(sky.side().min(gpu.max_side()));
        let cube = Self::new(gpu, TextureDesc { dimension: Dimension::Cube, layers: 6, ..TextureDesc::plain(size) });
        for (layer, [facing, across, down]) in (0..).zip(LAYERS) {
            let side = Picture::from_fn(size, |x, y| {
                let place = (UVec2::new(x, y).as_vec2() + 0.5) / size.as_vec2() * 2.0 - 1.0;
                sky.color(facing + across * place.x + down * place.y)
            });
            cube.write(gpu, TextureOrigin { layer, ..TextureOrigin::default() }, size.x, side.pixels());
        }
        cube
    }

    pub fn size(&self) -> UVec2 {
        UVec2::new(self.texture.width(), self.texture.height())
    }

    /// Fills every mip level of a layer.
    pub fn write_levels(&self, gpu: &Gpu, layer: u32, mut texels: Texels, alpha: Alpha) {
        while texels.width.max(texels.height) > self.size().max_element() {
            gpu.note(LimitExceeded::Texture);
            texels = texels.halved();
        }
        for level in 0..self.texture.mip_level_count() {
            if level > 0 {
                texels = texels.halved();
            }
            let pixels: Vec<_> = texels.texels.iter().map(|&texel| alpha.encode(texel)).collect();
            self.write(gpu, TextureOrigin { corner: UVec2::ZERO, layer, level }, texels.width, &pixels);
        }
    }

    pub fn write(&self, gpu: &Gpu, place: TextureOrigin, width: u32, pixels: &[[u8; 4]]) {
        let origin = wgpu::Origin3d { x: place.corner.x, y: place.corner.y, z: place.layer };
        gpu.queue.write_texture(
            wgpu::TexelCopyTextureInfo { mip_level: place.level, origin, ..self.texture.as_image_copy() },
            pixels.as_flattened(),
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(width * 4), ..Default::default() },
            wgpu::Extent3d { width, height: pixels.len() as u32 / width, depth_or_array_layers: 1 },
        );
    }

    /// The bind group keeps the texture alive.
    pub fn bind(&self, gpu: &Gpu) -> wgpu::BindGroup {
        let entries = &[wgpu::BindGroupEntry { binding: 0, resource: wgpu::BindingResource::TextureView(&self.view) }];
        let layout = gpu.bindings.texture(self.dimension);
        gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries })
    }
}

#[derive(Clone, Copy, Default)]
pub struct TextureOrigin {
    pub corner: UVec2,
    pub layer: u32,
    pub level: u32,
}

/// Returns `None` if there is nothing to hold, or more than the device can.
pub fn buffer<T: bytemuck::Pod>(gpu: &Gpu, usage: wgpu::BufferUsages, items: &[T]) -> Option<wgpu::Buffer> {
    let contents = bytemuck::cast_slice(items);
    let fits = contents.len() as u64 <= gpu.limits.max_buffer_size;
    if !fits {
        gpu.note(LimitExceeded::Model);
    }
    (fits && !contents.is_empty())
        .then(|| gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_oversized_picture_starts_at_a_later_level() {
        let desc = TextureDesc::mipped(UVec2::new(16384, 3), 2048);
        assert_eq!((desc.size, desc.levels), (UVec2::new(2048, 1), 12));
    }

    #[test]
    fn alpha_tells_holes_from_lit_and_glowing_texels() {
        let alpha = |glow, alpha| Alpha::HoleOrGlow.encode(Texel { color: [9; 3], glow, alpha })[3];
        assert_eq!([alpha(0, 0), alpha(255, 128), alpha(0, 191), alpha(255, 255)], [0, 64, 127, 255]);
    }
}
