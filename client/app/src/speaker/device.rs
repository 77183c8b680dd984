//! The sound card, through rodio.

use std::time::Duration;

use anyhow::{Context, Result};
use rodio::cpal::BufferSize;
use rodio::{ChannelCount, DeviceSinkBuilder, MixerDeviceSink, SampleRate, Source, nz};

use super::Queue;

/// This is about 11 ms, where rodio's default is 50.
const DEVICE_BUFFER_FRAMES: u32 = 512;
/// This many samples are taken each time the queue is locked. It is even, so that left and right never swap.
const BATCH: usize = 128;

/// Starts playing `queue`. Returns the device, and the rate that it wants.
pub(super) fn play(queue: Queue) -> Result<(MixerDeviceSink, u32)> {
    let builder = DeviceSinkBuilder::from_default_device().context("there is no sound device")?;
    let quick = builder.with_buffer_size(BufferSize::Fixed(DEVICE_BUFFER_FRAMES)).open_stream();
    let mut sink =
        quick.or_else(|_| DeviceSinkBuilder::open_default_sink()).context("the sound device will not open")?;
    sink.log_on_drop(false);
    let rate = sink.config().sample_rate();
    sink.mixer().add(QueueSource::new(queue, rate));
    Ok((sink, rate.get()))
}

/// A source that never ends. It gives silence while the queue is empty.
struct QueueSource {
    queue: Queue,
    rate: SampleRate,
    batch: [f32; BATCH],
    given: usize,
}

impl QueueSource {
    fn new(queue: Queue, rate: SampleRate) -> Self {
        Self { queue, rate, batch: [0.0; BATCH], given: BATCH }
    }
}

impl Iterator for QueueSource {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        if self.given == BATCH {
            let mut samples = self.queue.samples();
            self.batch.fill_with(|| samples.pop_front().unwrap_or(0.0));
            self.given = 0;
        }
        self.given += 1;
        Some(self.batch[self.given - 1])
    }
}

impl Source for QueueSource {
    fn current_span_len(&self) -> Option<usize> {
        None
    }

    fn channels(&self) -> ChannelCount {
        nz!(2)
    }

    fn sample_rate(&self) -> SampleRate {
        self.rate
    }

    fn total_duration(&self) -> Option<Duration> {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn running_dry_is_silence_and_keeps_left_on_the_left() {
        let queue = Queue::default();
        let mut feed = QueueSource::new(queue.clone(), nz!(48_000));
        assert_eq!(feed.next(), Some(0.0));
        queue.samples().extend([0.25, -0.5]);
        let heard: Vec<_> = (1..).zip(feed).take(3 * BATCH).filter(|&(_, sample)| sample != 0.0).collect();
        assert_eq!(heard, [(BATCH, 0.25), (BATCH + 1, -0.5)]);
    }
}
