//! Turns a frame into passes over its bands, and runs them on the threads.

use std::sync::{Mutex, PoisonError};

use fearless_simd::Level;
use glam::{UVec2, Vec2};
use temblor_scene::{Draw, Frame, Pass, PixelRect, Settings, View};

use crate::assets::Assets;
use crate::kernel::band::BAND_ROWS;
use crate::kernel::color::OPAQUE;
use crate::kernel::finish::GammaTable;
use crate::kernel::sampler::Sampler;
use crate::kernel::{Simd, with_simd};
use crate::overlay::Overlay;
use crate::pass::{self, Offscreen, RasterPass, ViewSource, Worker};
use crate::pool::{Bands, MAX_THREADS, Pool};
use crate::view::{Plan, Projection, Scene};

pub struct Renderer {
    workers: Workers,
    assets: Option<Assets>,
    plan: Plan,
    overlay: Overlay,
    /// A view that cannot be drawn straight into the frame.
    offscreen: Vec<u32>,
    gamma_table: Option<((f32, f32), GammaTable)>,
}

struct Workers {
    level: Level,
    pool: Pool,
    /// One for each thread, so that its surfaces stay in that core's cache.
    per_thread: Vec<Mutex<Worker>>,
}

impl Workers {
    fn run(&mut self, pass: &RasterPass<'_>, pixels: &mut [u32]) {
        let threads = self.per_thread.len().min(pixels.len().div_ceil(pass.width * BAND_ROWS));
        let bands = Bands::new(pixels, pass.width, threads);
        let level = self.level;
        self.pool.run(&mut [(); MAX_THREADS][..threads], |_, ()| {
            let thread_index = self.pool.thread_index();
            let worker = &mut *self.per_thread[thread_index].lock().unwrap_or_else(PoisonError::into_inner);
            worker.start(pass);
            while let Some((top, rows)) = bands.take(thread_index) {
                with_simd!(level, simd => pass::draw_band(simd, pass, worker, top, rows));
            }
        });
    }
}

impl Renderer {
    /// The most pixels along either side of a frame.
    pub const MAX_SIDE: u32 = 1 << 14;

    /// 0 threads is one for each core.
    pub fn new(threads: usize, simd: Simd) -> Self {
        Self::with_pool(Pool::new(thread_count(threads)), simd)
    }

    /// Makes a program's one lasting renderer. The calling thread draws too, so handing out work neither allocates nor
    /// waits for a thread to wake. A thread can do that for only one renderer in its life; later ones are as `new`.
    pub fn on_this_thread(threads: usize, simd: Simd) -> Self {
        Self::with_pool(Pool::including_this_thread(thread_count(threads)), simd)
    }

    fn with_pool(pool: Pool, simd: Simd) -> Self {
        let per_thread = (0..pool.size()).map(|_| Mutex::new(Worker::one_of(pool.size()))).collect();
        let workers = Workers { level: simd.level(), pool, per_thread };
        Self {
            workers,
            assets: None,
            plan: Plan::default(),
            overlay: Overlay::default(),
            offscreen: Vec::new(),
            gamma_table: None,
        }
    }

    /// Replaces `pixels`, which are 0xAARRGGBB, row by row from the top.
    ///
    /// # Panics
    /// If there is not one for each pixel of the frame, or a side is over [`Self::MAX_SIDE`].
    pub fn draw(&mut self, frame: &Frame, pixels: &mut [u32]) {
        assert!(frame.size.max_element() <= Self::MAX_SIDE, "a frame of {} pixels is too large", frame.size);
        assert_eq!(pixels.len(), frame.size.x as usize * frame.size.y as usize, "the buffer is not the frame's size");
        if pixels.is_empty() {
            return;
        }
        let mut assets = self.assets.take().unwrap_or_else(|| Assets::new(frame.palette.clone()));
        assets.start_frame(&frame.palette);
        self.update_gamma_table(&frame.settings);
        let mut passes = frame.passes().peekable();
        let mut blank = Some(if frame.transparent { 0 } else { OPAQUE });
        while blank.is_some() || passes.peek().is_some() {
            let view = passes.next_if_map(|pass| if let Pass::View(view) = pass { Ok(view) } else { Err(pass) });
            let draws = passes.next_if_map(|pass| if let Pass::Draws(draws) = pass { Ok(draws) } else { Err(pass) });
            let step =
                Step { view, draws: draws.unwrap_or_default(), blank: blank.take(), last: passes.peek().is_none() };
            self.draw_step(frame, &mut assets, step, pixels);
        }
        self.assets = Some(assets);
    }

    fn update_gamma_table(&mut self, settings: &Settings) {
        if settings.gamma_and_contrast() != self.gamma_table.as_ref().map(|(made_for, _)| *made_for) {
            self.gamma_table = settings.gamma_and_contrast().zip(settings.gamma_table());
        }
    }

    fn draw_step(&mut self, frame: &Frame, assets: &mut Assets, step: Step<'_>, pixels: &mut [u32]) {
        self.overlay.plan(frame, step.draws, assets);
        let scale = frame.settings.view_divisor();
        let placed = step.view.map(|view| (view, view.camera.viewport.intersect(frame.bounds())));
        let view = match placed.filter(|(_, rect)| !rect.is_empty()) {
            Some((view, rect)) if view.underwater || scale > 1 => {
                let size = self.draw_offscreen(frame, assets, view, rect, scale);
                let image = Sampler::new(&self.offscreen, size.x, size.x, size.y);
                Some(ViewSource::Offscreen(Offscreen { view, image, rect, scale }))
            }
            Some((view, rect)) => {
                let projection =
                    Projection { centre: view.camera.centre(), focal_length: view.camera.focal_length(), rect };
                self.plan.update(view, projection, assets, &self.workers.pool);
                Some(ViewSource::Direct(Scene { view, plan: &self.plan, assets }))
            }
            None => None,
        };
        let pass = RasterPass {
            frame,
            assets,
            width: frame.size.x as usize,
            blank: step.blank,
            view,
            color_blend: true,
            overlay: Some((&self.overlay, step.draws)),
            unpremultiply: step.last && frame.transparent,
            gamma_table: if step.last { self.gamma_table.as_ref().map(|(_, table)| table) } else { None },
        };
        self.workers.run(&pass, pixels);
    }

    /// Draws the part `rect` of a view, `scale` times smaller, and gives the size of the image.
    fn draw_offscreen(
        &mut self,
        frame: &Frame,
        assets: &mut Assets,
        view: &View,
        rect: PixelRect,
        scale: u32,
    ) -> UVec2 {
        let size = rect.size().map(|side| side.div_ceil(scale));
        self.offscreen.resize(size.x as usize * size.y as usize, 0);
        let projection = Projection {
            centre: (view.camera.centre() - Vec2::new(rect.x as f32, rect.y as f32)) / scale as f32,
            focal_length: view.camera.focal_length() / scale as f32,
            rect: PixelRect::of_size(size),
        };
        self.plan.update(view, projection, assets, &self.workers.pool);
        let pass = RasterPass {
            frame,
            assets,
            width: size.x as usize,
            blank: Some(0),
            view: Some(ViewSource::Direct(Scene { view, plan: &self.plan, assets })),
            color_blend: false,
            overlay: None,
            unpremultiply: view.background().is_none(),
            gamma_table: None,
        };
        self.workers.run(&pass, &mut self.offscreen);
        size
    }
}

fn thread_count(asked: usize) -> usize {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    if asked == 0 { cores() } else { asked }.min(MAX_THREADS)
}

/// A view and the 2D commands that follow it, which are drawn together while each band is in the cache.
struct Step<'a> {
    view: Option<&'a View>,
    draws: &'a [Draw],
    blank: Option<u32>,
    last: bool,
}
