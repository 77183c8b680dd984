//! What the runs are asked to do, and what one thread does them with.

use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use temblor_engine::{Error, Image, Painter};
use temblor_scene::Frame;

use crate::coverage::Coverage;
use crate::games::Games;
use crate::outcome::Outcome;
use crate::suite::Renderer;

pub struct RunOptions<'a> {
    pub threads: usize,
    /// Write the references that are new or different.
    pub update: bool,
    /// Keep the pictures that a report shows.
    pub keeps_pictures: bool,
    pub counts_coverage: bool,
    /// Where each run's own user folder is made and left. With none, it is a temporary one.
    pub user_dir: Option<&'a Path>,
    pub new_painter: &'a (dyn Fn(Renderer) -> Result<Box<dyn Painter>, Error> + Sync),
    /// The time since any fixed moment, for the reports.
    pub clock: &'a (dyn Fn() -> Duration + Sync),
    /// Hears of each run as it ends.
    pub on_outcome: &'a (dyn Fn(&Outcome<'_>) + Sync),
}

pub(crate) type SharedPainter = OnceLock<Result<Mutex<Box<dyn Painter>>, Error>>;

/// What one thread works with.
pub(crate) struct Worker<'a> {
    pub options: &'a RunOptions<'a>,
    pub games: &'a Games,
    pub coverage: &'a Coverage,
    pub soft: SharedPainter,
    pub gpu: &'a SharedPainter,
}

impl Worker<'_> {
    pub fn paint(&self, renderer: Renderer, frame: &Frame) -> Result<Image, Error> {
        let slot = if renderer == Renderer::Gpu { self.gpu } else { &self.soft };
        let painter = slot.get_or_init(|| (self.options.new_painter)(renderer).map(Mutex::new));
        painter.as_ref().map_err(Error::clone)?.lock().unwrap_or_else(PoisonError::into_inner).paint(frame)
    }
}
