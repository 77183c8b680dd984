//! Plays the engine's mix. The game's thread mixes a little ahead into a queue, which the sound card's thread empties.

#[cfg(feature = "sound")]
mod device;

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use temblor_engine::Engine;

/// The queue holds this much sound beyond what two frames need. Less crackles; more lags.
const MARGIN_SECONDS: f64 = 0.03;
const MAX_LEAD_SECONDS: f64 = 0.25;

#[derive(Clone, Default)]
struct Queue(Arc<Mutex<VecDeque<f32>>>);

impl Queue {
    fn samples(&self) -> MutexGuard<'_, VecDeque<f32>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Returns how many stereo pairs to add, when a frame takes `frame_seconds`.
    fn shortfall(&self, rate: u32, frame_seconds: f64) -> usize {
        let lead = (MARGIN_SECONDS + 2.0 * frame_seconds).min(MAX_LEAD_SECONDS);
        ((lead * f64::from(rate)) as usize).saturating_sub(self.samples().len() / 2)
    }
}

pub struct Speaker {
    queue: Queue,
    rate: u32,
    mixed: Vec<[f32; 2]>,
    /// The device plays for as long as it is kept.
    _device: Box<dyn std::any::Any>,
}

impl Speaker {
    #[cfg(feature = "sound")]
    pub fn open() -> Result<Self> {
        let queue = Queue::default();
        let (device, rate) = device::play(queue.clone())?;
        Ok(Self { queue, rate, mixed: Vec::new(), _device: Box::new(device) })
    }

    #[cfg(not(feature = "sound"))]
    pub fn open() -> Result<Self> {
        anyhow::bail!("this build of Temblor leaves it out")
    }

    pub fn sample_rate(&self) -> u32 {
        self.rate
    }

    pub fn refill(&mut self, engine: &mut Engine, frame_seconds: f64) {
        self.mixed.resize(self.queue.shortfall(self.rate, frame_seconds), [0.0; 2]);
        engine.mix(&mut self.mixed);
        self.queue.samples().extend(self.mixed.as_flattened());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slow_frames_mix_further_ahead_up_to_a_limit() {
        let queue = Queue::default();
        assert_eq!([0.01, 0.05, 9.0].map(|seconds| queue.shortfall(1000, seconds)), [50, 130, 250]);
        queue.samples().extend([0.0; 120]);
        assert_eq!([0.01, 0.05].map(|seconds| queue.shortfall(1000, seconds)), [0, 70]);
    }
}
