use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use temblor_engine::{Engine, TICK};

use crate::launch::{Headless, Launch};
use crate::offscreen::Offscreen;
use crate::terminal;

const SAMPLE_RATE: u32 = 44_100;
/// The mix is kept in memory until the end.
const MAX_AUDIO_SECONDS: f64 = 3600.0;

#[derive(clap::Args)]
pub struct Shot {
    /// How many frames to run, each 1/72 s or host_framerate; `quit` ends the run early
    #[arg(long, value_name = "N", default_value_t = 72, value_parser = clap::value_parser!(u64).range(1..))]
    frames: u64,
    /// Where the last frame goes
    #[arg(short, long, value_name = "OUT.png", default_value = "shot.png")]
    output: PathBuf,
    /// Also write the sound of the whole run
    #[arg(long, value_name = "OUT.wav")]
    audio: Option<PathBuf>,
}

impl Shot {
    pub fn run(&self, launch: &Launch) -> Result<ExitCode> {
        let mut settings = launch.settings();
        settings.sample_rate = self.audio.as_ref().map(|_| SAMPLE_RATE);
        let mut headless = Headless::start(settings)?;
        let engine = &mut headless.engine;
        engine.set_painter(Box::new(Offscreen::new(launch)?));

        let mut recording = Recording::default();
        for _ in 0..self.frames {
            let started = Instant::now();
            let seconds = engine.step(&[], TICK);
            terminal::print_messages(engine);
            if engine.has_quit() {
                break;
            } else if self.audio.is_some() {
                recording.extend(engine, seconds)?;
            }
            if engine.is_networked() {
                std::thread::sleep(Duration::from_secs_f64(seconds).saturating_sub(started.elapsed()));
            }
        }
        engine.screenshot()?.save(&self.output)?;
        if let Some(path) = &self.audio {
            recording.save(path)?;
        }
        Ok(headless.finish())
    }
}

#[derive(Default)]
struct Recording {
    samples: Vec<[f32; 2]>,
    seconds: f64,
}

impl Recording {
    fn extend(&mut self, engine: &mut Engine, seconds: f64) -> Result<()> {
        self.seconds += seconds;
        ensure!(self.seconds <= MAX_AUDIO_SECONDS, "--audio can hold at most {MAX_AUDIO_SECONDS} seconds");
        let start = self.samples.len();
        self.samples.resize((self.seconds * f64::from(SAMPLE_RATE)).round() as usize, [0.0; 2]);
        engine.mix(&mut self.samples[start..]);
        Ok(())
    }

    fn save(&self, path: &Path) -> Result<()> {
        Ok(temblor_files::write_atomically(path, &temblor_formats::wav::encode_stereo(SAMPLE_RATE, &self.samples)?)?)
    }
}
