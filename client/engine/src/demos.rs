//! The loop of demos that plays behind the menu, and the timing of a `timedemo`.

use temblor_files::Files;

#[derive(Default)]
pub(crate) struct Demos {
    /// The names that `startdemos` was given.
    pub playlist: Vec<String>,
    next: usize,
    /// The demo that plays is one of the playlist's.
    pub is_looping: bool,
    /// Something was asked for by name, which `startdemos` must not replace even if it failed.
    pub was_overruled: bool,
    /// The seconds that a `timedemo` has taken since its first frame.
    pub timedemo_seconds: Option<f64>,
}

impl Demos {
    pub fn stop(&mut self) {
        self.is_looping = false;
        self.was_overruled = true;
        self.timedemo_seconds = None;
    }

    /// Returns the place in the playlist of the next demo that the game has.
    pub fn find_next(&self, files: &Files) -> Option<usize> {
        let exists = |name: &str| files.exists(name) || files.exists(&format!("{name}.dem"));
        let count = self.playlist.len();
        (self.next..self.next + count).map(|turn| turn % count).find(|&index| exists(&self.playlist[index]))
    }

    /// Notes that the playlist's demo at `index` has begun.
    pub fn begin(&mut self, index: usize) {
        self.next = index + 1;
        self.is_looping = true;
    }
}
