//! One playing of one sound, resampled to the output's rate as it goes.

use std::sync::Arc;

use temblor_formats::Wav;

use crate::Stereo;

/// Positions are in samples, with this many bits of fraction.
pub(crate) const FRACTION_BITS: u32 = 32;
pub(crate) const ONE_SAMPLE: u64 = 1 << FRACTION_BITS;

/// Returns how far a source at one rate moves for each sample of output at another.
pub(crate) fn step(source_rate: u32, output_rate: u32) -> u64 {
    (u64::from(source_rate) << FRACTION_BITS) / u64::from(output_rate)
}

/// Returns the value at `position`, which lies between the samples `before` and `after`.
#[inline]
pub(crate) fn interpolate(before: f32, after: f32, position: u64) -> f32 {
    before + (after - before) * (position as u32 as f32 / ONE_SAMPLE as f32)
}

pub(crate) struct Voice {
    wav: Arc<Wav>,
    position: u64,
}

impl Voice {
    pub fn new(wav: Arc<Wav>, first_sample: usize) -> Self {
        Self { wav, position: (first_sample as u64) << FRACTION_BITS }
    }

    pub fn plays(&self, wav: &Arc<Wav>) -> bool {
        Arc::ptr_eq(&self.wav, wav)
    }

    fn end(&self) -> u64 {
        (self.wav.samples.len() as u64) << FRACTION_BITS
    }

    /// Returns the microseconds until it ends or loops.
    pub fn time_left(&self) -> u64 {
        (self.end().saturating_sub(self.position) >> FRACTION_BITS) * 1_000_000 / u64::from(self.wav.rate)
    }

    /// Brings a position past the end back into the loop. Returns false if there is no loop to go back to.
    fn wrap(&mut self) -> bool {
        let Some(overshoot) = self.position.checked_sub(self.end()) else { return true };
        let Some(start) = self.wav.loop_start.map(|start| (start as u64) << FRACTION_BITS) else { return false };
        self.position = start + overshoot % (self.end() - start);
        true
    }

    /// Adds the next stretch to `out`, and says whether there is more. Time passes for a silent voice too.
    ///
    /// Quirk kept: an 8-bit sound is never louder than its file, even from the side.
    pub fn mix(&mut self, mut out: &mut [Stereo], gains: Stereo, rate: u32) -> bool {
        let step = step(self.wav.rate, rate);
        let loudest = if self.wav.stored_bits == 8 { 1.0 } else { f32::MAX };
        let gains = gains.map(|gain| gain.min(loudest) / 32768.0);
        while self.wrap() {
            if out.is_empty() {
                return true;
            }
            let until_end = (self.end() - self.position).div_ceil(step);
            let (stretch, later) = out.split_at_mut(until_end.min(out.len() as u64) as usize);
            if gains != [0.0; 2] {
                self.add(stretch, gains, step);
            }
            self.position += step * stretch.len() as u64;
            out = later;
        }
        false
    }

    fn add(&self, out: &mut [Stereo], [left_gain, right_gain]: Stereo, step: u64) {
        let samples = &self.wav.samples[..];
        let after_last = self.wav.loop_start.map_or(0, |start| samples[start]);
        let mut position = self.position;
        for [left, right] in out {
            let index = (position >> FRACTION_BITS) as usize;
            let next = samples.get(index + 1).copied().unwrap_or(after_last);
            let value = interpolate(samples[index].into(), next.into(), position);
            *left += value * left_gain;
            *right += value * right_gain;
            position += step;
        }
    }
}
