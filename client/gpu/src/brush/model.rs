//! A map, with all its brush models, on the device.

use glam::UVec2;
use rustc_hash::FxHashMap;

use temblor_formats::{Bsp, Palette, bsp};
use temblor_scene::MaterialTexels;
use temblor_scene::light::NORMAL_LIGHT;
use temblor_scene::texture::Texels;

use super::lightmaps::{LightAtlas, NORMAL_PATCH};
use super::mesh::{FaceMaterial, FaceMesh};
use super::textures::{Array, TexturePlan};
use crate::device::Gpu;
use crate::error::LimitExceeded;
use crate::upload::{self, Alpha, Texture, TextureDesc, TextureOrigin};

pub const NORMAL_SAMPLE: [u8; 4] = [NORMAL_LIGHT as u8; 4];

pub struct TextureArray {
    pub group: wgpu::BindGroup,
    /// Each texture is followed by its glow layer.
    pub has_glow: bool,
}

pub struct BrushModel {
    pub mesh: FaceMesh,
    pub corners: wgpu::Buffer,
    pub arrays: Vec<TextureArray>,
    /// The back and front layer, by texture.
    pub skies: FxHashMap<usize, [wgpu::BindGroup; 2]>,
    pub atlas: LightAtlas,
    pub lightmap: Texture,
    pub lightmap_group: wgpu::BindGroup,
    /// The light lump, which the lightmap is summed from.
    pub samples: wgpu::BindGroup,
}

impl BrushModel {
    /// Returns `None` if the map has no faces, or more than the device can hold.
    pub fn new(gpu: &Gpu, bsp: &Bsp, palette: &Palette) -> Option<Self> {
        let plan = TexturePlan::new(bsp, gpu.limits.max_texture_array_layers);
        let atlas = LightAtlas::new(gpu, bsp);
        let (mesh, corners) = FaceMesh::new(bsp, &plan, &atlas);
        let corners = upload::buffer(gpu, wgpu::BufferUsages::VERTEX, &corners)?;
        let desc = TextureDesc::plain(atlas.size);
        let lightmap =
            Texture::new(gpu, TextureDesc { usage: desc.usage | wgpu::TextureUsages::RENDER_ATTACHMENT, ..desc });
        lightmap.write(
            gpu,
            TextureOrigin::default(),
            NORMAL_PATCH.x,
            &[NORMAL_SAMPLE; (NORMAL_PATCH.x * NORMAL_PATCH.y) as usize],
        );
        let skies = mesh.materials.iter().filter_map(|&material| match material {
            FaceMaterial::Sky { texture } => Some((texture, sky_layers(gpu, &bsp.textures[texture], palette))),
            _ => None,
        });
        Some(Self {
            arrays: plan.arrays.iter().map(|array| texture_array(gpu, bsp, palette, array)).collect(),
            skies: skies.collect(),
            lightmap_group: lightmap.bind(gpu),
            samples: light_samples(gpu, bsp),
            mesh,
            corners,
            atlas,
            lightmap,
        })
    }
}

fn texture_array(gpu: &Gpu, bsp: &Bsp, palette: &Palette, array: &Array) -> TextureArray {
    /// The pixels of larger arrays are sent at once, so that a texture pack is not all in memory a second time.
    const MAX_PENDING_TEXELS: u64 = 1 << 22;
    let stride = 1 + u32::from(array.has_glow);
    let layers = array.layers.len() as u32 * stride;
    let dimension = wgpu::TextureViewDimension::D2Array;
    let texture =
        Texture::new(gpu, TextureDesc { dimension, layers, ..TextureDesc::mipped(array.size, gpu.max_side()) });
    for (number, layer) in (0..).zip(&array.layers) {
        let MaterialTexels { base, glow } = layer.texels(bsp, palette, array.size);
        texture.write_levels(gpu, number * stride, base, Alpha::HoleOrGlow);
        // A layer that is never written is black.
        if let Some(glow) = glow {
            texture.write_levels(gpu, number * stride + 1, glow, Alpha::Opacity);
        }
    }
    if u64::from(array.size.element_product()) * u64::from(layers) > MAX_PENDING_TEXELS {
        // A failure stays noted on the device, and ends the frame when that is submitted.
        _ = gpu.wait(gpu.queue.submit([]));
    }
    TextureArray { group: texture.bind(gpu), has_glow: array.has_glow }
}

fn sky_layers(gpu: &Gpu, sky: &bsp::Texture, palette: &Palette) -> [wgpu::BindGroup; 2] {
    Texels::sky_layers(sky, palette).map(|layer| Texture::single(gpu, layer, Alpha::Opacity).bind(gpu))
}

fn light_samples(gpu: &Gpu, bsp: &Bsp) -> wgpu::BindGroup {
    let count = bsp.light.len().max(1);
    let width = (count.isqrt() + 1).min(gpu.max_side() as usize);
    let size = UVec2::new(width as u32, count.div_ceil(width).min(gpu.max_side() as usize) as u32);
    let mut pixels: Vec<_> = bsp.light.iter().map(|&[red, green, blue]| [red, green, blue, 0]).collect();
    if pixels.len() > size.element_product() as usize {
        gpu.note(LimitExceeded::Light);
    }
    pixels.resize(size.element_product() as usize, [0; 4]);
    Texture::of_pixels(gpu, size.x, &pixels).bind(gpu)
}
