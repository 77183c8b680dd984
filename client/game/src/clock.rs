//! The client's time, which runs at the display's pace but stays between the last two server updates.

use temblor_console::cvars;

cvars! { pub CVARS:
    pub HOST_FRAMERATE = "host_framerate", "0", NONE, "When above 0, the seconds that every frame lasts, in one server tick.";
}

/// The period of the server's ticks and of the client's move commands.
pub const TICK: f64 = 1.0 / 72.0;
/// A longer gap between updates is lost packets or the start of a demo.
const MAX_UPDATE_GAP: f64 = 0.1;
/// The share of a gap by which time may stray before it is pulled back, so that rounding causes no jerk.
const SLACK: f64 = 0.01;

#[derive(Default)]
pub struct Clock {
    pub time: f64,
    /// How far `time` moved in this frame.
    pub elapsed: f32,
    /// The times of the last update and of the one before.
    pub latest: f64,
    pub previous: f64,
    /// Where `time` lies between them, from 0 to 1.
    pub fraction: f32,
    /// Frames do not come one to a tick. What id's client does once a frame must then be spread over several frames,
    /// or made up for within one.
    pub off_tick: bool,
    frame_start: f64,
}

impl Clock {
    pub fn begin_frame(&mut self, seconds: f64) {
        self.frame_start = self.time;
        self.time += seconds;
    }

    pub fn receive(&mut self, time: f32) {
        (self.previous, self.latest) = (self.latest, if time.is_finite() { time.into() } else { 0.0 });
    }

    /// Pulls the time back between the last two updates, once the frame's have been read. In `lockstep` there is one
    /// update a frame, and nothing to interpolate. This follows id's `CL_LerpPoint`.
    #[doc(alias = "CL_LerpPoint")]
    pub fn settle(&mut self, lockstep: bool) {
        let gap = (self.latest - self.previous).min(MAX_UPDATE_GAP);
        let fraction = if lockstep || gap <= 0.0 { f64::MAX } else { 1.0 + (self.time - self.latest) / gap };
        if fraction > 1.0 + SLACK {
            self.time = self.latest;
        } else if fraction < -SLACK {
            self.time = self.latest - gap;
        }
        self.fraction = fraction.clamp(0.0, 1.0) as f32;
        self.elapsed = (self.time - self.frame_start).clamp(0.0, 1.0) as f32;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_is_smooth_at_any_display_rate() {
        for rate in [30.0, 60.0, 75.0, 100.0, 144.0, 240.0] {
            let mut clock = Clock::default();
            let mut ticks = 0.0;
            for frame in 1..2000 {
                clock.begin_frame(1.0 / rate);
                while (ticks + 1.0) * TICK <= f64::from(frame) / rate {
                    ticks += 1.0;
                    clock.receive((1.0 + ticks * TICK) as f32);
                }
                clock.settle(false);
                let error = (f64::from(clock.elapsed) * rate - 1.0).abs();
                assert!(frame < 100 || error < 0.04, "frame {frame} at {rate} Hz is off by {error}");
            }
        }
    }
}
