//! One sweep over the bands of a picture: a view, then the 2D commands after it, then the finishing.

use fearless_simd_macros::simd;
use glam::{DVec3, Vec2};
use temblor_scene::{Blend, Draw, Frame, PixelRect, View, effects};

use crate::assets::Assets;
use crate::binned::Found;
use crate::easel::Easel;
use crate::kernel::band::{self, BAND_ROWS};
use crate::kernel::color;
use crate::kernel::coverage::rows_of;
use crate::kernel::fill::{Ink, Style, fill};
use crate::kernel::finish::{self, Tone};
use crate::kernel::gradient::Gradient;
use crate::kernel::lanes::Simd;
use crate::kernel::sampler::Sampler;
use crate::kernel::shaders::{Enlarged, Ripple};
use crate::overlay::{self, Overlay};
use crate::view::{self, Painter, Scene};

/// One thread's own memory, on cache lines of its own.
#[repr(align(128))]
pub struct Worker {
    easel: Easel,
    painter: Painter,
    found: Found,
}

impl Worker {
    pub fn one_of(threads: usize) -> Self {
        Self { easel: Easel::for_one_of(threads), painter: Painter::default(), found: Found::default() }
    }

    pub fn start(&mut self, sweep: &Sweep<'_>) {
        self.easel.band.set_width(sweep.width);
        self.easel.blocks.set_width(sweep.width);
        if let Some(ViewSource::Direct(scene)) = &sweep.view {
            self.painter.start(scene);
        }
    }
}

/// A view that has been drawn aside, because it is rippled or is to be enlarged.
pub struct Aside<'a> {
    pub view: &'a View,
    pub image: Sampler<'a>,
    /// The part of the frame that the image is for.
    pub rect: PixelRect,
    pub scale: u32,
}

pub enum ViewSource<'a> {
    Direct(Scene<'a>),
    Aside(Aside<'a>),
}

impl ViewSource<'_> {
    fn placed(&self) -> (&View, PixelRect) {
        match self {
            Self::Direct(scene) => (scene.view, scene.plan.clip.rect),
            Self::Aside(aside) => (aside.view, aside.rect),
        }
    }
}

pub struct Sweep<'a> {
    pub frame: &'a Frame,
    pub assets: &'a Assets,
    pub width: usize,
    /// What the picture starts as; `None` if earlier sweeps have drawn it.
    pub blank: Option<u32>,
    pub view: Option<ViewSource<'a>>,
    /// Whether to lay the view's colour blend over it.
    pub color_blend: bool,
    pub overlay: Option<(&'a Overlay, &'a [Draw])>,
    pub straighten: bool,
    pub tone: Option<&'a Tone>,
}

/// Draws the band that starts at row `top` into `rows`.
#[simd]
pub fn draw_band<S: Simd>(simd: S, sweep: &Sweep<'_>, worker: &mut Worker, top: i32, rows: &mut [u32]) {
    let Worker { easel, painter, found } = worker;
    easel.start_band(top);
    easel.band.destination = rows.as_ptr().addr();
    let strip = PixelRect::new(0, top, sweep.width as u32, (rows.len() / sweep.width) as u32);
    let source = sweep.view.as_ref().filter(|source| {
        let reach = rows_of(source.placed().1);
        reach.start < top + BAND_ROWS as i32 && top < reach.end
    });
    let covered = source
        .map(ViewSource::placed)
        .is_some_and(|(view, rect)| view.background().is_some() && rect.intersect(strip) == strip);
    match sweep.blank {
        _ if covered => {}
        Some(pixel) => easel.band.clear(pixel),
        None => easel.band.load(rows, sweep.width),
    }
    match source {
        Some(ViewSource::Direct(scene)) => view::draw_band(simd, scene, painter, easel),
        Some(ViewSource::Aside(aside)) => enlarge(simd, aside, easel),
        None => {}
    }
    if let Some((view, rect)) = source.map(ViewSource::placed).filter(|_| sweep.color_blend) {
        let pixel = color::pack(view.color_blend);
        if pixel & color::OPAQUE != 0 {
            easel.blocks.cover_rect(simd, rect, top);
            finish::wash(simd, &mut easel.band, &easel.blocks, pixel, Ink::Blended(Blend::Alpha));
        }
    }
    if let Some((overlay, draws)) = sweep.overlay {
        overlay::draw_band(simd, overlay, sweep.frame, draws, sweep.assets, easel, found);
    }
    if sweep.straighten {
        finish::straighten(simd, &mut easel.band);
    }
    if let Some(tone) = sweep.tone {
        finish::apply_tone(simd, &mut easel.band, tone);
    }
    band::store(simd, &easel.band, rows, sweep.width);
}

#[inline(always)]
fn enlarge<S: Simd>(simd: S, &Aside { view, image, rect, scale }: &Aside<'_>, easel: &mut Easel) {
    let viewport = view.camera.viewport;
    let (corner, size) = (Vec2::new(viewport.x as f32, viewport.y as f32), viewport.size().as_vec2());
    let shader = Enlarged {
        image,
        scale: size / scale as f32,
        shift: (corner - Vec2::new(rect.x as f32, rect.y as f32)) / scale as f32,
        ripple: view
            .underwater
            .then(|| Ripple { aspect: size.x / size.y, phase: effects::phase(view.time) / std::f32::consts::TAU }),
    };
    let across = DVec3::new(1.0, 0.0, -f64::from(corner.x)) / f64::from(size.x);
    let down = DVec3::new(0.0, 1.0, -f64::from(corner.y)) / f64::from(size.y);
    let style = Style { ink: view.background().map_or(Ink::Blended(Blend::Alpha), |_| Ink::Solid), ..Style::FLAT };
    easel.blocks.cover_rect(simd, rect, easel.band.top);
    fill(
        simd,
        &mut easel.band,
        &easel.blocks,
        [Gradient::ONE, Gradient::new(across), Gradient::new(down)],
        &shader,
        &style,
    );
}
