//! A run of poses, skins or sprite pictures that plays by itself.

use crate::error::Result;
use crate::reader::Reader;

const DEFAULT_INTERVAL: f32 = 0.1;

#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    /// The index of its first member.
    pub first: usize,
    /// When each member ends, in seconds: never empty, positive and rising.
    pub end_times: Vec<f32>,
}

impl Group {
    pub fn single(first: usize) -> Self {
        Self { first, end_times: vec![DEFAULT_INTERVAL] }
    }

    /// Some tools store each member's own length, or zeros, in place of running totals; those are summed here.
    pub(crate) fn read(from: &mut Reader<'_>, first: usize, count: usize) -> Result<Self> {
        let mut previous = 0.0_f32;
        let end_times = from.records(count, 4, |from| {
            let stored = from.f32()?;
            let length = if stored > 0.0 { stored } else { DEFAULT_INTERVAL };
            previous = if stored > previous { stored } else { (previous + length).max(previous.next_up()) };
            Ok(previous)
        })?;
        Ok(Self { first, end_times })
    }

    pub fn count(&self) -> usize {
        self.end_times.len()
    }

    /// The index of the member that shows at `time`.
    pub fn pick(&self, time: f64) -> usize {
        let [earlier @ .., period] = &self.end_times[..] else { return self.first };
        let phase = time.rem_euclid(f64::from(*period));
        self.first + earlier.partition_point(|&end| f64::from(end) <= phase)
    }
}
