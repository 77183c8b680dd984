//! The materials of meshes and sprites on the device. Each is uploaded when it is first shown.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use temblor_formats::{AlphaMode, Material, Palette, Pixels};
use temblor_scene::{AssetCache, MaterialTexels, PlayerColors};

use crate::device::Gpu;
use crate::pipelines::PipelineState;
use crate::upload::{Alpha, Texture};

/// A material that is on the device in more players' colours than this is uploaded anew.
const MAX_VERSIONS: usize = 64;

/// What a material covers, which decides how its texture is made.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Usage {
    Mesh(Option<PlayerColors>),
    Sprite,
}

#[derive(Default)]
pub struct Materials(AssetCache<Material, FxHashMap<Usage, [wgpu::BindGroup; 2]>>);

impl Materials {
    pub fn sweep(&mut self) {
        self.0.sweep();
    }

    /// Returns the base and the glow layer. Without a glow layer the base stands in, and is not read.
    pub fn bind_groups(
        &mut self,
        gpu: &Gpu,
        palette: &Palette,
        material: &Arc<Material>,
        usage: Usage,
    ) -> [Option<wgpu::BindGroup>; 2] {
        let usage = match usage {
            Usage::Mesh(_) if !material.takes_player_colors() => Usage::Mesh(None),
            usage => usage,
        };
        let versions = self.0.get_or_insert_with(material, FxHashMap::default);
        if versions.len() > MAX_VERSIONS {
            versions.clear();
        }
        versions.entry(usage).or_insert_with(|| upload(gpu, palette, material, usage)).clone().map(Some)
    }
}

fn upload(gpu: &Gpu, palette: &Palette, material: &Material, usage: Usage) -> [wgpu::BindGroup; 2] {
    let (colors, alpha) = match usage {
        Usage::Mesh(colors) if material.alpha != AlphaMode::Blend => (colors, Alpha::HoleOrGlow),
        Usage::Mesh(colors) => (colors, Alpha::Opacity),
        Usage::Sprite => (None, Alpha::Opacity),
    };
    let is_paletted_sprite = usage == Usage::Sprite && matches!(material.color, Pixels::Paletted(_));
    let make = if is_paletted_sprite { Texture::single } else { Texture::mipped };
    let MaterialTexels { base, glow } = MaterialTexels::new(material, palette, colors);
    let base = make(gpu, base, alpha).bind(gpu);
    let glow = glow.map_or_else(|| base.clone(), |glow| make(gpu, glow, Alpha::Opacity).bind(gpu));
    [base, glow]
}

impl PipelineState {
    /// Adds what a material asks of the pipeline.
    pub fn with_material(self, material: &Material) -> Self {
        Self {
            cutout: material.alpha == AlphaMode::Cutout,
            texel_alpha: material.alpha == AlphaMode::Blend,
            glow: material.glow.is_some(),
            ..self
        }
    }
}
