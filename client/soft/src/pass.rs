//! One pass over the bands of a picture: a view, then the 2D commands after it, then the finishing.

use fearless_simd_macros::simd;
use glam::{DVec3, Vec2};
use temblor_scene::{Blend, Draw, Frame, PixelRect, View, effects};

use crate::assets::Assets;
use crate::binned::Found;
use crate::kernel::band::{self, BAND_ROWS};
use crate::kernel::color;
use crate::kernel::coverage::rows_of;
use crate::kernel::fill::{BlendMode, RasterState, fill};
use crate::kernel::finish::{self, GammaTable};
use crate::kernel::gradient::Gradient;
use crate::kernel::lanes::Simd;
use crate::kernel::sampler::Sampler;
use crate::kernel::shaders::{Ripple, Upscaled};
use crate::overlay::{self, Overlay};
use crate::raster::RasterContext;
use crate::view::{self, Scene, ViewState};

/// One thread's own memory, on cache lines of its own.
#[repr(align(128))]
pub struct Worker {
    raster: RasterContext,
    view_state: ViewState,
    found: Found,
}

impl Worker {
    pub fn one_of(threads: usize) -> Self {
        Self { raster: RasterContext::for_one_of(threads), view_state: ViewState::default(), found: Found::default() }
    }

    pub fn start(&mut self, pass: &RasterPass<'_>) {
        self.raster.band.set_width(pass.width);
        self.raster.blocks.set_width(pass.width);
        if let Some(ViewSource::Direct(scene)) = &pass.view {
            self.view_state.start(scene);
        }
    }
}

/// A view that has been drawn off screen, because it is rippled or is to be enlarged.
pub struct Offscreen<'a> {
    pub view: &'a View,
    pub image: Sampler<'a>,
    /// The part of the frame that the image is for.
    pub rect: PixelRect,
    pub scale: u32,
}

pub enum ViewSource<'a> {
    Direct(Scene<'a>),
    Offscreen(Offscreen<'a>),
}

impl ViewSource<'_> {
    fn placed(&self) -> (&View, PixelRect) {
        match self {
            Self::Direct(scene) => (scene.view, scene.plan.clip.rect),
            Self::Offscreen(offscreen) => (offscreen.view, offscreen.rect),
        }
    }
}

pub struct RasterPass<'a> {
    pub frame: &'a Frame,
    pub assets: &'a Assets,
    pub width: usize,
    /// What the picture starts as; `None` if earlier passes have drawn it.
    pub blank: Option<u32>,
    pub view: Option<ViewSource<'a>>,
    /// Whether to lay the view's colour blend over it.
    pub color_blend: bool,
    pub overlay: Option<(&'a Overlay, &'a [Draw])>,
    pub unpremultiply: bool,
    pub gamma_table: Option<&'a GammaTable>,
}

/// Draws the band that starts at row `top` into `rows`.
#[simd]
pub fn draw_band<S: Simd>(simd: S, pass: &RasterPass<'_>, worker: &mut Worker, top: i32, rows: &mut [u32]) {
    let Worker { raster, view_state, found } = worker;
    raster.start_band(top);
    raster.band.destination = rows.as_ptr().addr();
    let strip = PixelRect::new(0, top, pass.width as u32, (rows.len() / pass.width) as u32);
    let source = pass.view.as_ref().filter(|source| {
        let reach = rows_of(source.placed().1);
        reach.start < top + BAND_ROWS as i32 && top < reach.end
    });
    let covered = source
        .map(ViewSource::placed)
        .is_some_and(|(view, rect)| view.background().is_some() && rect.intersect(strip) == strip);
    match pass.blank {
        _ if covered => {}
        Some(pixel) => raster.band.clear(pixel),
        None => raster.band.load(rows, pass.width),
    }
    match source {
        Some(ViewSource::Direct(scene)) => view::draw_band(simd, scene, view_state, raster),
        Some(ViewSource::Offscreen(offscreen)) => upscale(simd, offscreen, raster),
        None => {}
    }
    if pass.color_blend
        && let Some((view, rect)) = source.map(ViewSource::placed)
    {
        let pixel = color::pack(view.color_blend);
        if pixel & color::OPAQUE != 0 {
            raster.blocks.cover_rect(simd, rect, top);
            finish::fill_color(simd, &mut raster.band, &raster.blocks, pixel, BlendMode::Blended(Blend::Alpha));
        }
    }
    if let Some((overlay, draws)) = pass.overlay {
        overlay::draw_band(simd, overlay, pass.frame, draws, pass.assets, raster, found);
    }
    if pass.unpremultiply {
        finish::unpremultiply(simd, &mut raster.band);
    }
    if let Some(gamma_table) = pass.gamma_table {
        finish::apply_gamma(simd, &mut raster.band, gamma_table);
    }
    band::store(simd, &raster.band, rows, pass.width);
}

#[inline(always)]
fn upscale<S: Simd>(simd: S, &Offscreen { view, image, rect, scale }: &Offscreen<'_>, raster: &mut RasterContext) {
    let viewport = view.camera.viewport;
    let corner = Vec2::new(viewport.x as f32, viewport.y as f32);
    let size = viewport.size().as_vec2();
    let shader = Upscaled {
        image,
        scale: size / scale as f32,
        shift: (corner - Vec2::new(rect.x as f32, rect.y as f32)) / scale as f32,
        ripple: view
            .underwater
            .then(|| Ripple { aspect: size.x / size.y, phase: effects::phase(view.time) / std::f32::consts::TAU }),
    };
    let across = DVec3::new(1.0, 0.0, -f64::from(corner.x)) / f64::from(size.x);
    let down = DVec3::new(0.0, 1.0, -f64::from(corner.y)) / f64::from(size.y);
    let state = RasterState {
        blend_mode: view.background().map_or(BlendMode::Blended(Blend::Alpha), |_| BlendMode::Solid),
        ..RasterState::FLAT
    };
    raster.blocks.cover_rect(simd, rect, raster.band.top);
    fill(
        simd,
        &mut raster.band,
        &raster.blocks,
        [Gradient::ONE, Gradient::new(across), Gradient::new(down)],
        &shader,
        &state,
    );
}
