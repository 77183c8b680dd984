//! The game in a window: gathers events, steps the engine by the clock, and shows each frame.

mod input;
mod keys;
mod presenter;
mod video;

use std::time::Instant;

use anyhow::{Result, anyhow};
use temblor_engine::{Engine, Event};
use winit::application::ApplicationHandler;
use winit::event::{DeviceEvent, DeviceId, KeyEvent, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::keyboard::{KeyCode, ModifiersState};
use winit::window::WindowId;

use crate::interrupt::Interrupt;
use crate::launch::Launch;
use crate::speaker::Speaker;
use crate::terminal;
use crate::watch::Watch;
use input::Input;
use video::Video;

pub fn open_display() -> Result<EventLoop<()>> {
    EventLoop::new().map_err(|cause| {
        // winit puts the place in its own source ahead of the cause.
        let cause = cause.to_string();
        let cause =
            cause.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": ")).map_or(&*cause, |(_, why)| why);
        anyhow!("there is no display to open a window on ({}); `temblor shot` needs none", cause.trim_end_matches('.'))
    })
}

/// Returns when the player quits.
pub fn play(
    event_loop: EventLoop<()>,
    engine: &mut Engine,
    speaker: Option<Speaker>,
    watch: Option<Watch>,
    launch: &Launch,
) -> Result<()> {
    // The settings say what window to open, and the first step reads them.
    engine.step(&[], 0.0);
    let mut game = WindowedGame {
        engine,
        launch,
        speaker,
        watch,
        #[cfg(feature = "gamepad")]
        gamepads: crate::gamepad::Gamepads::open(),
        interrupt: Interrupt::watch()?,
        video: None,
        input: Input::default(),
        modifiers: ModifiersState::empty(),
        last_frame: Instant::now(),
        next_frame: Instant::now(),
        outcome: Ok(()),
    };
    event_loop.run_app(&mut game)?;
    game.outcome
}

struct WindowedGame<'a> {
    engine: &'a mut Engine,
    launch: &'a Launch,
    speaker: Option<Speaker>,
    watch: Option<Watch>,
    #[cfg(feature = "gamepad")]
    gamepads: Option<crate::gamepad::Gamepads>,
    interrupt: Interrupt,
    video: Option<Video>,
    input: Input,
    modifiers: ModifiersState,
    last_frame: Instant,
    next_frame: Instant,
    outcome: Result<()>,
}

impl WindowedGame<'_> {
    fn frame(&mut self, now: Instant) -> Result<()> {
        let Self { engine, launch, video: Some(video), input: Input { events, .. }, .. } = self else { return Ok(()) };
        #[cfg(feature = "gamepad")]
        if let Some(gamepads) = &mut self.gamepads {
            gamepads.poll(events);
        }
        let pixels = video.pixels();
        if pixels != engine.frame().size && pixels.min_element() > 0 {
            events.insert(0, Event::Resize(pixels.x, pixels.y));
        }
        let seconds = (now - std::mem::replace(&mut self.last_frame, now)).as_secs_f64();
        if let Some(watch) = &mut self.watch {
            watch.poll(engine);
        }
        engine.step(events, seconds);
        events.clear();
        if let Some(speaker) = &mut self.speaker {
            speaker.refill(engine, seconds);
        }
        video.follow(engine, launch)?;
        video.present(engine, launch)?;
        terminal::print_messages(engine);
        // Keeping to the schedule holds the rate steady, however late each wake-up is.
        self.next_frame = (self.next_frame + video.frame_period(&engine.console().cvars)).max(now);
        Ok(())
    }

    fn is_alt_enter(&self, key: &KeyEvent) -> bool {
        self.modifiers.alt_key() && key.physical_key == KeyCode::Enter && key.state.is_pressed() && !key.repeat
    }
}

impl ApplicationHandler for WindowedGame<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.video.is_none() && !self.engine.has_quit() {
            self.outcome = Video::open(event_loop, self.engine, self.launch).map(|video| self.video = Some(video));
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let toggles_fullscreen = matches!(&event, WindowEvent::KeyboardInput { event, .. } if self.is_alt_enter(event));
        let Some(video) = &mut self.video else { return };
        let cvars = &mut self.engine.console().cvars;
        match event {
            _ if toggles_fullscreen => return video.toggle_fullscreen(cvars),
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::Resized(_) | WindowEvent::Moved(_) => video.note_placement(cvars),
            WindowEvent::Focused(has_focus) => video.has_focus = has_focus,
            WindowEvent::Occluded(is_hidden) => video.is_hidden = is_hidden,
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            _ => {}
        }
        self.input.handle(&event);
    }

    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if let DeviceEvent::MouseMotion { delta: (right, down) } = event {
            self.input.events.push(Event::MouseMotion(right as f32, down as f32));
        }
    }

    /// Frames run here, and not on a request to redraw, which a hidden window may never get.
    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let now = Instant::now();
        if now >= self.next_frame && self.outcome.is_ok() && !event_loop.exiting() {
            self.outcome = self.frame(now);
        }
        if self.outcome.is_err() || self.engine.has_quit() || self.interrupt.is_raised() {
            event_loop.exit();
        }
        event_loop.set_control_flow(ControlFlow::WaitUntil(self.next_frame));
    }

    /// The GPU's surface must go while the display is still open, and the engine's painter may share it.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.engine.set_painter(Box::new(temblor_engine::SoftPainter::new(1, self.launch.simd())));
        self.video = None;
    }
}
