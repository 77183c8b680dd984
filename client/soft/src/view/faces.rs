//! Draws the faces of the world and of brush models, each with the shader that its kind needs.

use fearless_simd_macros::simd;
use glam::{IVec2, UVec2, Vec2};
use temblor_formats::Bsp;
use temblor_formats::bsp::TextureKind;
use temblor_scene::effects::{self, LIQUID_TILE, LIQUID_WAVELENGTH};

use super::face_setup::{BrushInstance, FaceSetup};
use super::plan::Scene;
use super::states::entity_state;
use crate::assets::MapTextures;
use crate::kernel::color;
use crate::kernel::coverage::Spans;
use crate::kernel::fill::{RasterState, fill, fill_claimed, fill_liquid};
use crate::kernel::gradient::Gradient;
use crate::kernel::lanes::{Simd, Words};
use crate::kernel::mip::MipLevel;
use crate::kernel::shaders::{Lightmapped, Lit, PerPixel, Tiled, Turbulence};
use crate::kernel::sky::{CubeSky, LayeredSky, SkyFog, WindySky};
use crate::raster::RasterContext;
use crate::surfaces::{Lighting, Surface, SurfaceId, surface_size};

/// A face must be nearer by this share to show, so that of two in one plane the first drawn always wins.
const DEPTH_MARGIN: f32 = 1.0 / 16384.0;
/// A surface of more texels than this is lit only where it is seen.
const SMALL_SURFACE: u32 = 4096;
/// The texture of a surface of light alone.
const NO_TEXTURE: u32 = u32::MAX;

/// How a face's pixels were chosen.
#[derive(Clone, Copy)]
pub enum Depth {
    /// Nothing hides them. Their depth is stored if `needed`.
    Claimed {
        needed: bool,
    },
    Tested,
}

/// Draws the faces of the world or of one brush entity.
pub struct FaceShading<'a> {
    pub instance: BrushInstance<'a>,
    scene: &'a Scene<'a>,
    textures: &'a MapTextures,
    /// The state for a face that is not a translucent liquid.
    state: RasterState,
}

impl<'a> FaceShading<'a> {
    pub fn new(scene: &'a Scene<'a>, bsp: &'a std::sync::Arc<Bsp>, entity: Option<usize>) -> Self {
        let instance = scene.plan.instance(scene.view, bsp, entity);
        Self { state: entity_state(scene.view, instance.entity, 1.0), instance, scene, textures: scene.assets.map(bsp) }
    }

    fn state(&self, setup: &FaceSetup, depth: Depth) -> RasterState {
        let state = if setup.alpha < 1.0 {
            entity_state(self.scene.view, self.instance.entity, setup.alpha)
        } else {
            self.state
        };
        match depth {
            Depth::Claimed { needed } => RasterState { depth_test: None, depth_write: needed, ..state },
            Depth::Tested => {
                RasterState { depth_test: Some(1.0 - DEPTH_MARGIN), cut_out: setup.kind == TextureKind::Fence, ..state }
            }
        }
    }

    #[inline(always)]
    fn surface<'s>(&'s self, setup: &FaceSetup, lighting: Lighting, texture: Option<&'s MipLevel>) -> Surface<'s> {
        let BrushInstance { view, bsp, ref to_model, .. } = self.instance;
        let number = if texture.is_some() { setup.texture } else { NO_TEXTURE };
        let id = SurfaceId { map: self.textures.serial, face: setup.face, texture: number, mip: setup.mip };
        let face = &bsp.faces[setup.face as usize];
        let texture = texture.unwrap_or(&self.scene.assets.grey);
        Surface { id, lighting, view, bsp, face, to_model, texture }
    }

    /// Draws the context's blocks, which lie within `spans`.
    #[inline(always)]
    pub fn draw<S: Simd>(&self, simd: S, raster: &mut RasterContext, setup: &FaceSetup, spans: Spans<S>, depth: Depth) {
        match (setup.kind, setup.lighting) {
            (TextureKind::Sky, _) => draw_sky(simd, self, raster, setup, depth),
            (TextureKind::Solid | TextureKind::Fence, Some(lighting)) if setup.texture_mip.is_none() => {
                draw_lit(simd, self, raster, (setup, lighting), spans, depth)
            }
            _ => draw_tiled(simd, self, raster, setup, spans, depth),
        }
    }
}

/// The first and the last texel of a face's surface that the context's blocks may read.
#[inline(always)]
fn seen_texels<S: Simd>(
    simd: S,
    raster: &RasterContext,
    gradients: &[Gradient; 3],
    size: UVec2,
    spans: Spans<S>,
) -> (UVec2, UVec2) {
    if size.element_product() <= SMALL_SURFACE {
        return (UVec2::ZERO, size - 1);
    }
    let columns = raster.blocks.columns();
    let (left, right) = (spans.left.signed_max(columns.start as u32), spans.right.signed_min(columns.end as u32));
    let drawn = left.less(right);
    let last = size - 1;
    let y = (Words::count_up(simd) + raster.band.top as u32).to_floats();
    // Along a row, a texture coordinate moves one way only, so the ends of the spans hold its extremes.
    let (left, right) = (left.to_floats(), (right - 1).to_floats());
    let depths = (gradients[0].at(left, y).recip(), gradients[0].at(right, y).recip());
    let (mut low, mut high) = (UVec2::ZERO, UVec2::ZERO);
    for side in 0..2 {
        let first = (gradients[1 + side].at(left, y) * depths.0).clamp_to_int(0.0, last[side] as f32);
        let second = (gradients[1 + side].at(right, y) * depths.1).clamp_to_int(0.0, last[side] as f32);
        low[side] = Words::splat(simd, last[side]).replace(drawn, first.signed_min(second)).reduce_min();
        high[side] = Words::splat(simd, 0).replace(drawn, first.signed_max(second)).reduce_max();
    }
    (low.min(high), high)
}

#[simd]
fn draw_lit<S: Simd>(
    simd: S,
    shading: &FaceShading<'_>,
    raster: &mut RasterContext,
    lit: (&FaceSetup, Lighting),
    spans: Spans<S>,
    depth: Depth,
) {
    let (setup, lighting) = lit;
    let texture = &shading.textures.levels(shading.instance.bsp, setup.texture)[setup.mip as usize];
    let surface = shading.surface(setup, lighting, Some(texture));
    let (low, high) = seen_texels(simd, raster, &setup.gradients, surface_size(surface.face, setup.mip), spans);
    let RasterContext { band, blocks, surfaces, .. } = raster;
    let shader = Lit { surface: surfaces.sampler(simd, &surface, low, high), look_ahead: band.stride as f32 };
    let state = shading.state(setup, depth);
    match depth {
        Depth::Tested => fill(simd, band, blocks, setup.gradients, &shader, &state),
        Depth::Claimed { .. } => fill_claimed(simd, band, blocks, setup.gradients, &shader, &state),
    }
}

/// Draws a liquid, an unlit face, or a face with a replacement texture or a lightmap layout of its own. Only its light
/// goes through the surface cache, so a texture of any size costs the cache the same.
#[simd]
fn draw_tiled<S: Simd>(
    simd: S,
    shading: &FaceShading<'_>,
    raster: &mut RasterContext,
    setup: &FaceSetup,
    spans: Spans<S>,
    depth: Depth,
) {
    let bsp = shading.instance.bsp;
    let face = &bsp.faces[setup.face as usize];
    let levels = shading.textures.levels(bsp, setup.texture);
    let level = &levels[setup.texture_mip.map_or(setup.mip as usize, |mip| usize::from(mip).min(levels.len() - 1))];
    let first_texel = IVec2::from(face.texture_mins);
    let (tile, start, turbulence) = if let TextureKind::Liquid(_) = setup.kind {
        let offsets = Vec2::from(bsp.texinfos[face.texinfo as usize].offsets).as_dvec2();
        let start = first_texel.as_dvec2() - offsets;
        let start = start - (start / f64::from(LIQUID_WAVELENGTH)).floor() * f64::from(LIQUID_WAVELENGTH);
        (Vec2::splat(LIQUID_TILE), start.as_vec2(), Some(Turbulence(shading.scene.plan.phase)))
    } else {
        let size = UVec2::from(bsp.textures[setup.texture as usize].tile_size()).as_ivec2();
        (size.as_vec2(), first_texel.rem_euclid(size).as_vec2(), None)
    };
    let scale = (1 << setup.mip) as f32 / tile;
    let mut shader =
        Tiled { texture: level.sampler(), glow: &level.glow, scale, shift: start / tile, turbulence, light: None };
    let state = shading.state(setup, depth);
    if let Some(lighting) = setup.lighting {
        let surface = shading.surface(setup, lighting, None);
        let size = surface_size(face, setup.mip);
        if let Some(layout) = face.own_layout() {
            let [inverse_depth, x, y] = setup.gradients;
            let [light_x, light_y] = shading.instance.light_gradients(face, layout, setup.mip);
            let (low, high) = seen_texels(simd, raster, &[inverse_depth, light_x, light_y], size, spans);
            let shader = Lightmapped { tiled: shader, light: raster.surfaces.sampler(simd, &surface, low, high) };
            let gradients = [inverse_depth, x, y, light_x, light_y];
            return match depth {
                Depth::Tested => fill(simd, &mut raster.band, &raster.blocks, gradients, &shader, &state),
                Depth::Claimed { .. } => {
                    fill_claimed(simd, &mut raster.band, &raster.blocks, gradients, &shader, &state)
                }
            };
        }
        let (low, high) = seen_texels(simd, raster, &setup.gradients, size, spans);
        shader.light = Some(raster.surfaces.sampler(simd, &surface, low, high));
    }
    match depth {
        Depth::Tested => fill_liquid(simd, &mut raster.band, &raster.blocks, setup.gradients, &shader, &state),
        Depth::Claimed { .. } => fill_claimed(simd, &mut raster.band, &raster.blocks, setup.gradients, &shader, &state),
    }
}

#[simd]
fn draw_sky<S: Simd>(simd: S, shading: &FaceShading<'_>, raster: &mut RasterContext, setup: &FaceSetup, depth: Depth) {
    let Scene { view, plan, assets } = *shading.scene;
    let fog = SkyFog { color: color::pack_opaque(view.fog.color), share: color::share_of(view.fog.on_sky()) };
    let gradients = [setup.gradients[0], plan.rays[0], plan.rays[1], plan.rays[2]];
    let RasterContext { band, blocks, .. } = raster;
    // An entity's alpha and tint do not apply to its sky.
    let state = match depth {
        Depth::Claimed { needed } => RasterState { depth_write: needed, ..RasterState::FLAT },
        Depth::Tested => RasterState { depth_test: Some(1.0 - DEPTH_MARGIN), depth_write: true, ..RasterState::FLAT },
    };
    if let Some(sky_box) = &view.sky_box {
        let sky = CubeSky { sides: assets.sky_box(sky_box).sampler(), fog };
        return match view.cloud_layers {
            Some(layers) => fill(simd, band, blocks, gradients, &PerPixel(WindySky { sky, layers }), &state),
            None => fill(simd, band, blocks, gradients, &PerPixel(sky), &state),
        };
    }
    let layers = shading.textures.levels(shading.instance.bsp, setup.texture);
    let scroll = effects::sky_scroll(view.time);
    let sky = LayeredSky { layers: [0, 1].map(|layer| (layers[layer].sampler(), scroll[layer])), fog };
    fill(simd, band, blocks, gradients, &sky, &state);
}
