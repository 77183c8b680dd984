//! Starting demos: one by name, one timed, or the loop that plays behind the menu.

use temblor_console::Args;
use temblor_game::Pace;

use crate::{Engine, Error};

#[derive(Default)]
pub(crate) struct Demos {
    /// The names given to `startdemos`.
    cycle: Vec<String>,
    next: usize,
    is_cycling: bool,
    /// Something was asked for by name, which `startdemos` must not replace even if it failed.
    was_overruled: bool,
    /// Seconds into a `timedemo`, from its first frame.
    timed: Option<f64>,
}

impl Demos {
    pub fn overrule_start_up(&mut self) {
        self.was_overruled = true;
    }

    pub fn stop(&mut self) {
        (self.is_cycling, self.was_overruled, self.timed) = (false, true, None);
    }
}

impl Engine {
    pub(crate) fn play_demo(&mut self, name: &str, pace: Pace) -> Result<(), Error> {
        self.disconnect();
        self.client.play_demo(name, pace, &mut self.console).map_err(Error::new)?;
        self.demos.timed = matches!(pace, Pace::EveryFrame).then_some(0.0);
        Ok(())
    }

    pub(crate) fn start_demos(&mut self, args: &Args) -> Result<(), Error> {
        self.demos.cycle = (1..args.len()).map(|index| args.text(index).into_owned()).collect();
        match self.settings.dedicated {
            true => self.start_first_map("start"),
            false if self.demos.was_overruled => Ok(()),
            false => self.play_next_demo(),
        }
    }

    /// Does nothing if a game or a demo has been asked for.
    pub(crate) fn start_first_map(&mut self, name: &str) -> Result<(), Error> {
        if self.demos.was_overruled { Ok(()) } else { self.start_map(name) }
    }

    /// Demos that the game lacks are passed over.
    pub(crate) fn play_next_demo(&mut self) -> Result<(), Error> {
        let (cycle, first) = (&self.demos.cycle, self.demos.next);
        let exists = |name: &str| self.files.exists(name) || self.files.exists(&format!("{name}.dem"));
        let Some(index) = (first..first + cycle.len()).map(|turn| turn % cycle.len()).find(|&at| exists(&cycle[at]))
        else {
            return Ok(());
        };
        self.play_demo(&cycle[index].clone(), Pace::Recorded)?;
        (self.demos.next, self.demos.is_cycling) = (index + 1, true);
        Ok(())
    }

    /// After the frame is built, so that a demo's last one is shown.
    pub(crate) fn follow_demo(&mut self, seconds: f64) -> Result<(), Error> {
        let frames = self.client.frames_played();
        if let Some(total) = &mut self.demos.timed
            && frames > 0
        {
            *total += seconds;
        }
        if !self.client.has_ended() {
            return Ok(());
        }
        if let Some(total) = self.demos.timed.filter(|_| self.is_real_time) {
            self.console.print(format!("{frames} frames {total:.1} seconds {:.1} fps\n", frames as f64 / total));
        }
        let was_cycling = self.demos.is_cycling;
        self.disconnect();
        if was_cycling { self.play_next_demo() } else { Ok(()) }
    }
}
