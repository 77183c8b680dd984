//! The one piece of music that plays. It is held compressed, and decoded as it is heard.

use temblor_files::{FileError, Files, Location};

use crate::Stereo;
use crate::compressed::{EXTENSIONS, Encoded, Stream};
use crate::voice::{ONE_SAMPLE, interpolate, step};

/// A shorter piece is not looped: starting a decoder that often would stall the game.
const MIN_LOOP_SAMPLES: usize = 2048;

struct Track {
    name: String,
    location: Option<Location>,
    bytes: Encoded,
    stream: Stream,
    samples_read: usize,
    /// The samples on either side of `position`.
    neighbors: [Stereo; 2],
    position: u64,
}

impl Track {
    fn next_sample(&mut self, looping: bool) -> Option<Stereo> {
        self.samples_read += 1;
        self.stream.next().or_else(|| {
            if !looping || std::mem::take(&mut self.samples_read) < MIN_LOOP_SAMPLES {
                return None;
            }
            self.stream = Stream::open(self.bytes.clone()).ok()?;
            self.stream.next()
        })
    }

    /// Adds the next stretch to `out`. Returns `None` once the music has ended.
    fn mix(&mut self, out: &mut [Stereo], gain: f32, rate: u32, looping: bool) -> Option<()> {
        let step = step(self.stream.rate, rate);
        for frame in out {
            while self.position >= ONE_SAMPLE {
                self.position -= ONE_SAMPLE;
                self.neighbors = [self.neighbors[1], self.next_sample(looping)?];
            }
            for (ear, sample) in frame.iter_mut().enumerate() {
                *sample += gain * interpolate(self.neighbors[0][ear], self.neighbors[1][ear], self.position);
            }
            self.position += step;
        }
        Some(())
    }
}

#[derive(Default)]
pub(crate) struct Music {
    track: Option<Track>,
    pub paused: bool,
    pub plays_once: bool,
}

impl Music {
    /// Plays `music/NAME`, which needs no extension, and says whether there is such a file.
    /// If it is the piece that already plays, that goes on.
    pub fn play(&mut self, name: &str, files: &Files) -> Result<bool, FileError> {
        self.paused = false;
        let previous = self.track.take();
        let with_extensions = EXTENSIONS.iter().map(|extension| format!("music/{name}.{extension}"));
        let Some(name) = files.best_of(with_extensions.chain([format!("music/{name}")])) else { return Ok(false) };
        let location = files.locate(&name);
        self.track = previous.filter(|track| track.name == name && track.location == location);
        if self.track.is_none() {
            let unplayable = |cause| FileError::new(&name, cause);
            let bytes = Encoded::new(&files.require(&name)?).map_err(unplayable)?;
            let stream = Stream::open(bytes.clone()).map_err(unplayable)?;
            let neighbors = [[0.0; 2]; 2];
            let position = 2 * ONE_SAMPLE;
            self.track = Some(Track { name, location, bytes, stream, samples_read: 0, neighbors, position });
        }
        Ok(true)
    }

    pub fn stop(&mut self) {
        self.track = None;
    }

    pub fn name(&self) -> Option<&str> {
        self.track.as_ref().map(|track| track.name.as_str())
    }

    /// Music that is turned right down waits, and costs nothing.
    pub fn mix(&mut self, out: &mut [Stereo], gain: f32, rate: u32) {
        if !self.paused && gain > 0.0 {
            self.track.take_if(|track| track.mix(out, gain, rate, !self.plays_once).is_none());
        }
    }
}
