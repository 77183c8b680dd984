use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use temblor_engine::TICK;

use crate::launch::{Headless, Launch};
use crate::offscreen::Offscreen;
use crate::terminal;

/// A start-up script may `wait` before the demo begins, but not for ever.
const MAX_STEPS_BEFORE_DEMO: usize = 10_000;

#[derive(clap::Args)]
pub struct Bench {
    /// The demo's name in the game's folders
    demo: String,
}

impl Bench {
    pub fn run(&self, launch: &Launch) -> Result<ExitCode> {
        ensure!(!self.demo.contains(['"', '\n', '\r']), "{:?}: no demo has such a name", self.demo);
        let mut settings = launch.settings();
        settings.commands.push(format!("timedemo \"{}\"", self.demo));
        let mut headless = Headless::start(settings)?;
        let engine = &mut headless.engine;
        let mut renderer = Offscreen::new(launch)?;

        // As in Quake, the clock starts after the first frame, which pays for loading the level.
        for _ in 0..MAX_STEPS_BEFORE_DEMO {
            engine.step(&[], TICK);
            terminal::print_messages(engine);
            if engine.map_name().is_some() || engine.error_count() > 0 || engine.has_quit() {
                break;
            }
        }
        renderer.draw(engine.frame())?;
        renderer.finish()?;

        let mut times = Vec::with_capacity(1 << 14);
        let start = Instant::now();
        let mut last = start;
        while engine.client().is_demo() {
            engine.step(&[], TICK);
            renderer.draw(engine.frame())?;
            terminal::print_messages(engine);
            let now = Instant::now();
            times.push(now - std::mem::replace(&mut last, now));
        }
        renderer.finish()?;
        let seconds = start.elapsed().as_secs_f64();

        let status = headless.finish();
        if status == ExitCode::SUCCESS {
            ensure!(!times.is_empty(), "{}: the demo has no frames to time", self.demo);
            report(&mut times, seconds);
        }
        Ok(status)
    }
}

fn report(times: &mut [Duration], seconds: f64) {
    times.sort_unstable();
    let milliseconds = |percentile: usize| times[(times.len() - 1) * percentile / 100].as_secs_f64() * 1000.0;
    let median = milliseconds(50);
    let slow = milliseconds(99);
    let slowest = milliseconds(100);
    terminal::line(format_args!(
        "frame times: median {median:.2} ms, 99th percentile {slow:.2} ms, worst {slowest:.2} ms"
    ));
    terminal::line(format_args!("{} frames {seconds:.3} seconds {:.1} fps", times.len(), times.len() as f64 / seconds));
}
