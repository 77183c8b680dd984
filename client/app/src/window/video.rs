//! The window, and the cvars that it follows.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::ValueEnum;
use glam::UVec2;
use temblor_console::Cvars;
use temblor_engine::{Engine, PointerMode, Settings};
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event_loop::ActiveEventLoop;
use winit::window::{CursorGrabMode, Fullscreen, Window};

use super::presenter::Presenter;
use crate::cvars::{HOST_MAXFPS, VID_FULLSCREEN, VID_HEIGHT, VID_RENDERER, VID_VSYNC, VID_WIDTH};
use crate::launch::Launch;
use crate::options::RendererKind;

const MIN_SIZE: LogicalSize<u32> = LogicalSize::new(320, 200);
const MIN_RATE: f32 = 10.0;
/// The frame rate while the player is in another window.
const BACKGROUND_RATE: f32 = 30.0;
const DEFAULT_DISPLAY_RATE: f32 = 60.0;
const HUD_SCALE_CVARS: [&str; 3] = ["scr_sbarscale", "scr_menuscale", "scr_crosshairscale"];

pub struct Video {
    /// This is declared first, so that its surface goes before the window.
    presenter: Option<Presenter>,
    window: Arc<Window>,
    /// What the cvars last asked for.
    renderer: Option<RendererKind>,
    fullscreen: bool,
    size: LogicalSize<u32>,
    pointer: PointerMode,
    display_rate: f32,
    pub has_focus: bool,
    pub is_hidden: bool,
}

fn asked_renderer(cvars: &Cvars) -> Option<RendererKind> {
    let is_named = |kind: &&RendererKind| cvars.bytes(&VID_RENDERER).eq_ignore_ascii_case(kind.name().as_bytes());
    RendererKind::value_variants().iter().find(is_named).copied()
}

fn asked_size(cvars: &Cvars) -> LogicalSize<u32> {
    let side = |cvar, min| (cvars.f32(cvar) as u32).clamp(min, Settings::MAX_SIDE);
    LogicalSize::new(side(&VID_WIDTH, MIN_SIZE.width), side(&VID_HEIGHT, MIN_SIZE.height))
}

/// Quake's HUD was drawn for 320x200. A new player gets one that suits the window, unless the game has chosen a size.
fn enlarge_hud(cvars: &mut Cvars, window: UVec2) {
    let scale = (window / UVec2::new(480, 320)).min_element().max(1).to_string();
    for name in HUD_SCALE_CVARS {
        if cvars.value_of(name) == 1.0 {
            let _ = cvars.set_by_name(name, &scale);
        }
    }
}

impl Video {
    /// The command line overrules the settings.
    pub fn open(event_loop: &ActiveEventLoop, engine: &mut Engine, launch: &Launch) -> Result<Self> {
        let cvars = &mut engine.console().cvars;
        if let Some(kind) = launch.options.renderer {
            cvars.set(&VID_RENDERER, kind.name());
        }
        if let Some(fullscreen) = launch.game.fullscreen {
            cvars.set_f32(&VID_FULLSCREEN, fullscreen.into());
        }
        let renderer = asked_renderer(cvars);
        let fullscreen = cvars.bool(&VID_FULLSCREEN);
        let size = asked_size(cvars);
        let attributes = Window::default_attributes()
            .with_title("Temblor")
            .with_min_inner_size(MIN_SIZE)
            .with_inner_size(launch.size().map_or(Size::from(size), |pixels| PhysicalSize::<u32>::from(pixels).into()))
            .with_fullscreen(fullscreen.then_some(Fullscreen::Borderless(None)));
        let window = Arc::new(event_loop.create_window(attributes).context("the window will not open")?);
        let mut video = Self {
            presenter: Some(Presenter::open(&window, renderer, engine, launch)?),
            window,
            renderer,
            fullscreen,
            size,
            pointer: PointerMode::Shown,
            display_rate: DEFAULT_DISPLAY_RATE,
            has_focus: true,
            is_hidden: false,
        };
        video.note_placement(&mut engine.console().cvars);
        if !engine.has_saved_settings() {
            enlarge_hud(&mut engine.console().cvars, video.pixels());
        }
        Ok(video)
    }

    pub fn pixels(&self) -> UVec2 {
        UVec2::from_array(self.window.inner_size().into())
    }

    /// Call this after the window has moved or changed size.
    pub fn note_placement(&mut self, cvars: &mut Cvars) {
        let millihertz = self.window.current_monitor().and_then(|monitor| monitor.refresh_rate_millihertz());
        self.display_rate =
            millihertz.filter(|&rate| rate > 0).map_or(DEFAULT_DISPLAY_RATE, |rate| rate as f32 / 1000.0);
        if !self.fullscreen && self.pixels().min_element() > 0 {
            let size: LogicalSize<u32> = self.window.inner_size().to_logical(self.window.scale_factor());
            cvars.set_f32(&VID_WIDTH, size.width as f32);
            cvars.set_f32(&VID_HEIGHT, size.height as f32);
            self.size = asked_size(cvars);
        }
    }

    pub fn toggle_fullscreen(&self, cvars: &mut Cvars) {
        cvars.set_f32(&VID_FULLSCREEN, (!self.fullscreen).into());
    }

    pub fn follow(&mut self, engine: &mut Engine, launch: &Launch) -> Result<()> {
        self.set_pointer(if self.has_focus { engine.pointer_mode() } else { PointerMode::Shown });
        let cvars = &engine.console().cvars;
        let renderer = asked_renderer(cvars);
        let fullscreen = cvars.bool(&VID_FULLSCREEN);
        let size = asked_size(cvars);
        if std::mem::replace(&mut self.fullscreen, fullscreen) != fullscreen {
            self.window.set_fullscreen(fullscreen.then_some(Fullscreen::Borderless(None)));
        }
        if !fullscreen && std::mem::replace(&mut self.size, size) != size {
            let _ = self.window.request_inner_size(size);
        }
        if std::mem::replace(&mut self.renderer, renderer) != renderer {
            self.switch(renderer, engine, launch)?;
        }
        Ok(())
    }

    fn switch(&mut self, renderer: Option<RendererKind>, engine: &mut Engine, launch: &Launch) -> Result<()> {
        self.presenter = None;
        self.presenter = Some(Presenter::open(&self.window, renderer, engine, launch)?);
        Ok(())
    }

    fn set_pointer(&mut self, mode: PointerMode) {
        if mode == self.pointer {
            return;
        }
        // X11 can only confine the pointer, and macOS only lock it. A refused grab is tried again next frame.
        let grab = |mode| self.window.set_cursor_grab(mode);
        let done = match mode {
            PointerMode::Grabbed => grab(CursorGrabMode::Locked).or_else(|_| grab(CursorGrabMode::Confined)).is_ok(),
            _ => grab(CursorGrabMode::None).is_ok(),
        };
        if done {
            self.window.set_cursor_visible(mode == PointerMode::Shown);
            self.pointer = mode;
        }
    }

    /// A GPU that fails in mid-game hands over to the software renderer.
    pub fn present(&mut self, engine: &mut Engine, launch: &Launch) -> Result<()> {
        let pixels = self.pixels();
        let vsync = engine.console().cvars.bool(&VID_VSYNC);
        if self.is_hidden || pixels.min_element() == 0 {
            return Ok(());
        }
        let Some(presenter) = &mut self.presenter else { return Ok(()) };
        match presenter.present(engine.frame(), pixels, vsync) {
            Err(cause) if presenter.is_gpu() => {
                engine.console().warn(format_args!("{cause:#}; the software renderer draws instead"));
                self.switch(Some(RendererKind::Soft), engine, launch)
            }
            Err(cause) => Err(cause),
            Ok(()) => {
                presenter.warn_of_exceeded_limits(engine);
                Ok(())
            }
        }
    }

    /// Returns the least time from one frame to the next.
    pub fn frame_period(&self, cvars: &Cvars) -> Duration {
        // Only the GPU can wait for the display; the software renderer keeps to its rate instead.
        let keeps_to_display = cvars.bool(&VID_VSYNC) && !self.presenter.as_ref().is_some_and(Presenter::is_gpu);
        let limits = [
            Some(cvars.f32(&HOST_MAXFPS)).filter(|&rate| rate > 0.0),
            keeps_to_display.then_some(self.display_rate),
            (!self.has_focus || self.is_hidden).then_some(BACKGROUND_RATE),
        ];
        let rate = limits.into_iter().flatten().reduce(f32::min);
        rate.map_or(Duration::ZERO, |rate| Duration::from_secs_f32(1.0 / rate.max(MIN_RATE)))
    }
}
