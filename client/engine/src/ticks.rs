//! Turns the length of each frame into game time, and game time into the server's ticks.

use temblor_console::{Cvars, cvars};
use temblor_game::HOST_FRAMERATE;

cvars! { pub(crate) CVARS:
    HOST_TIMESCALE = "host_timescale", "0", NONE, "When above 0, multiplies the speed of the game.";
}

/// The seconds between two of the server's ticks. A step of this length runs exactly one.
pub const TICK: f64 = 1.0 / 72.0;
/// This absorbs rounding, so that steps of exactly one tick never skip one.
const TICK_EPSILON: f64 = 1e-9;
/// After a longer stall the game loses time, and does not leap.
const MAX_STEP_SECONDS: f64 = 0.1;
const MAX_FIXED_STEP_SECONDS: f64 = 1.0;
const MAX_TIMESCALE: f32 = 100.0;
/// However slow `host_timescale` makes the ticks, a `wait` ends after this many real seconds.
const MAX_WAIT_SECONDS: f64 = 1.0;

/// Returns the length of every frame, if `host_framerate` sets one.
pub(crate) fn fixed_step(cvars: &Cvars) -> Option<f64> {
    let seconds = f64::from(cvars.f32(&HOST_FRAMERATE));
    (seconds > 0.0).then(|| seconds.min(MAX_FIXED_STEP_SECONDS))
}

/// Returns how much game time passes in a frame of `seconds`, as id's `Host_FilterTime` decides it.
pub(crate) fn game_seconds(seconds: f64, cvars: &Cvars) -> f64 {
    let scale = cvars.f32(&HOST_TIMESCALE);
    let scale = if scale > 0.0 { scale.min(MAX_TIMESCALE) } else { 1.0 };
    fixed_step(cvars).unwrap_or(seconds.min(MAX_STEP_SECONDS) * f64::from(scale))
}

/// The ticks that fall in one frame.
pub(crate) struct DueTicks {
    pub count: u32,
    /// The seconds that each of them lasts.
    pub length: f64,
    /// Whether a `wait` ends with this frame.
    pub ends_wait: bool,
}

#[derive(Default)]
pub(crate) struct TickClock {
    /// The game time that no tick has used yet.
    unspent: f64,
    /// The real seconds since a `wait` could last end.
    waited: f64,
}

impl TickClock {
    pub fn advance(&mut self, game_seconds: f64, real_seconds: f64, cvars: &Cvars) -> DueTicks {
        let fixed_step = fixed_step(cvars);
        let count = if fixed_step.is_some() { 1 } else { self.spend(game_seconds) };
        self.waited += real_seconds;
        let ends_wait = count > 0 || self.waited >= MAX_WAIT_SECONDS;
        if ends_wait {
            self.waited = 0.0;
        }
        DueTicks { count, length: fixed_step.unwrap_or(TICK), ends_wait }
    }

    fn spend(&mut self, game_seconds: f64) -> u32 {
        let mut count = 0;
        self.unspent += game_seconds;
        while self.unspent + TICK_EPSILON >= TICK {
            self.unspent -= TICK;
            count += 1;
        }
        count
    }
}

#[test]
fn a_wait_ends_even_if_the_game_all_but_stands_still() {
    let mut clock = TickClock::default();
    let ends = [(); 4].map(|()| clock.advance(1e-9, 0.5, &Cvars::default()).ends_wait);
    assert_eq!(ends, [false, true, false, true]);
}
