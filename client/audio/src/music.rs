//! The one piece of music that plays. It is held compressed, and decoded as it is heard.

use temblor_files::{FileError, Files, Location};

use crate::Stereo;
use crate::compressed::{EXTENSIONS, Encoded, Stream};
use crate::voice::{ONE_SAMPLE, interpolate, step};

/// A shorter piece is not looped: starting a decoder that often would stall the game.
const SHORTEST_LOOP: usize = 2048;

struct Piece {
    name: String,
    location: Option<Location>,
    bytes: Encoded,
    stream: Stream,
    samples_read: usize,
    /// The samples on either side of `position`.
    around: [Stereo; 2],
    position: u64,
}

impl Piece {
    fn next_sample(&mut self, looping: bool) -> Option<Stereo> {
        self.samples_read += 1;
        self.stream.next().or_else(|| {
            if !looping || std::mem::take(&mut self.samples_read) < SHORTEST_LOOP {
                return None;
            }
            self.stream = Stream::open(self.bytes.clone()).ok()?;
            self.stream.next()
        })
    }

    /// `None` once it has ended.
    fn mix(&mut self, out: &mut [Stereo], gain: f32, rate: u32, looping: bool) -> Option<()> {
        let step = step(self.stream.rate, rate);
        for frame in out {
            while self.position >= ONE_SAMPLE {
                self.position -= ONE_SAMPLE;
                self.around = [self.around[1], self.next_sample(looping)?];
            }
            for (ear, sample) in frame.iter_mut().enumerate() {
                *sample += gain * interpolate(self.around[0][ear], self.around[1][ear], self.position);
            }
            self.position += step;
        }
        Some(())
    }
}

#[derive(Default)]
pub(crate) struct Music {
    piece: Option<Piece>,
    pub paused: bool,
    pub plays_once: bool,
}

impl Music {
    /// Plays `music/NAME`, which needs no extension, and says whether there is such a file.
    /// If it is the piece that already plays, that goes on.
    pub fn play(&mut self, name: &str, files: &Files) -> Result<bool, FileError> {
        self.paused = false;
        let previous = self.piece.take();
        let with_extensions = EXTENSIONS.iter().map(|extension| format!("music/{name}.{extension}"));
        let Some(name) = files.best_of(with_extensions.chain([format!("music/{name}")])) else { return Ok(false) };
        let location = files.locate(&name);
        self.piece = previous.filter(|piece| piece.name == name && piece.location == location);
        if self.piece.is_none() {
            let unplayable = |cause| FileError::new(&name, cause);
            let bytes = Encoded::new(&files.require(&name)?).map_err(unplayable)?;
            let stream = Stream::open(bytes.clone()).map_err(unplayable)?;
            let (around, position) = ([[0.0; 2]; 2], 2 * ONE_SAMPLE);
            self.piece = Some(Piece { name, location, bytes, stream, samples_read: 0, around, position });
        }
        Ok(true)
    }

    pub fn stop(&mut self) {
        self.piece = None;
    }

    pub fn name(&self) -> Option<&str> {
        self.piece.as_ref().map(|piece| piece.name.as_str())
    }

    /// Music that is turned right down waits, and costs nothing.
    pub fn mix(&mut self, out: &mut [Stereo], gain: f32, rate: u32) {
        if !self.paused && gain > 0.0 {
            self.piece.take_if(|piece| piece.mix(out, gain, rate, !self.plays_once).is_none());
        }
    }
}
