//! Turns a frame's passes into sweeps over its bands, and runs them on the threads.

use std::sync::{Mutex, PoisonError};

use fearless_simd::Level;
use glam::{UVec2, Vec2};
use temblor_scene::{Draw, Frame, Pass, PixelRect, Settings, View};

use crate::assets::Assets;
use crate::kernel::band::BAND_ROWS;
use crate::kernel::color::OPAQUE;
use crate::kernel::finish::Tone;
use crate::kernel::sampler::Sampler;
use crate::kernel::{Simd, with_simd};
use crate::overlay::Overlay;
use crate::pass::{self, Aside, Sweep, ViewSource, Worker};
use crate::team::{Bands, MOST_THREADS, Team};
use crate::view::{Lens, Plan, Scene};

pub struct Renderer {
    crew: Crew,
    assets: Option<Assets>,
    plan: Plan,
    overlay: Overlay,
    /// A view that cannot be drawn straight into the frame.
    aside: Vec<u32>,
    tone: Option<((f32, f32), Tone)>,
}

struct Crew {
    level: Level,
    team: Team,
    /// One for each thread, so that its surfaces stay in that core's cache.
    workers: Vec<Mutex<Worker>>,
}

impl Crew {
    fn run(&mut self, sweep: &Sweep<'_>, pixels: &mut [u32]) {
        let threads = self.workers.len().min(pixels.len().div_ceil(sweep.width * BAND_ROWS));
        let (bands, level) = (Bands::new(pixels, sweep.width, threads), self.level);
        self.team.run(&mut [(); MOST_THREADS][..threads], |_, ()| {
            let seat = self.team.seat();
            let worker = &mut *self.workers[seat].lock().unwrap_or_else(PoisonError::into_inner);
            worker.start(sweep);
            while let Some((top, rows)) = bands.take(seat) {
                with_simd!(level, simd => pass::draw_band(simd, sweep, worker, top, rows));
            }
        });
    }
}

impl Renderer {
    /// The most pixels along either side of a frame.
    pub const MAX_SIDE: u32 = 1 << 14;

    /// 0 threads is one for each core.
    pub fn new(threads: usize, simd: Simd) -> Self {
        Self::with_team(Team::new(thread_count(threads)), simd)
    }

    /// For a program's one lasting renderer. The calling thread draws too, so handing out work neither allocates nor
    /// waits for a thread to wake. A thread can do that for only one renderer in its life; later ones are as `new`.
    pub fn on_this_thread(threads: usize, simd: Simd) -> Self {
        Self::with_team(Team::around_this_thread(thread_count(threads)), simd)
    }

    fn with_team(team: Team, simd: Simd) -> Self {
        let workers = (0..team.size()).map(|_| Mutex::new(Worker::one_of(team.size()))).collect();
        let crew = Crew { level: simd.level(), team, workers };
        Self { crew, assets: None, plan: Plan::default(), overlay: Overlay::default(), aside: Vec::new(), tone: None }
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
        self.update_tone(&frame.settings);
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

    fn update_tone(&mut self, settings: &Settings) {
        if settings.tone() != self.tone.as_ref().map(|(made_for, _)| *made_for) {
            self.tone = settings.tone().zip(settings.tone_table());
        }
    }

    fn draw_step(&mut self, frame: &Frame, assets: &mut Assets, step: Step<'_>, pixels: &mut [u32]) {
        self.overlay.plan(frame, step.draws, assets);
        let scale = frame.settings.view_divisor();
        let placed = step.view.map(|view| (view, view.camera.viewport.intersect(frame.bounds())));
        let view = match placed.filter(|(_, rect)| !rect.is_empty()) {
            Some((view, rect)) if view.underwater || scale > 1 => {
                let size = self.draw_aside(frame, assets, view, rect, scale);
                let image = Sampler::new(&self.aside, size.x, size.x, size.y);
                Some(ViewSource::Aside(Aside { view, image, rect, scale }))
            }
            Some((view, rect)) => {
                let lens = Lens { centre: view.camera.centre(), focal_length: view.camera.focal_length(), rect };
                self.plan.update(view, lens, assets, &self.crew.team);
                Some(ViewSource::Direct(Scene { view, plan: &self.plan, assets }))
            }
            None => None,
        };
        let sweep = Sweep {
            frame,
            assets,
            width: frame.size.x as usize,
            blank: step.blank,
            view,
            color_blend: true,
            overlay: Some((&self.overlay, step.draws)),
            straighten: step.last && frame.transparent,
            tone: self.tone.as_ref().filter(|_| step.last).map(|(_, tone)| tone),
        };
        self.crew.run(&sweep, pixels);
    }

    /// Draws the part `rect` of a view, `scale` times smaller, and gives the size of the image.
    fn draw_aside(&mut self, frame: &Frame, assets: &mut Assets, view: &View, rect: PixelRect, scale: u32) -> UVec2 {
        let size = rect.size().map(|side| side.div_ceil(scale));
        self.aside.resize(size.x as usize * size.y as usize, 0);
        let lens = Lens {
            centre: (view.camera.centre() - Vec2::new(rect.x as f32, rect.y as f32)) / scale as f32,
            focal_length: view.camera.focal_length() / scale as f32,
            rect: PixelRect::of_size(size),
        };
        self.plan.update(view, lens, assets, &self.crew.team);
        let sweep = Sweep {
            frame,
            assets,
            width: size.x as usize,
            blank: Some(0),
            view: Some(ViewSource::Direct(Scene { view, plan: &self.plan, assets })),
            color_blend: false,
            overlay: None,
            straighten: view.background().is_none(),
            tone: None,
        };
        self.crew.run(&sweep, &mut self.aside);
        size
    }
}

fn thread_count(asked: usize) -> usize {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    if asked == 0 { cores() } else { asked }.min(MOST_THREADS)
}

/// A view and the 2D commands that follow it, which are drawn together while each band is in the cache.
struct Step<'a> {
    view: Option<&'a View>,
    draws: &'a [Draw],
    blank: Option<u32>,
    last: bool,
}
