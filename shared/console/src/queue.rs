//! The commands that wait to run, and the limits on how many run in a frame. This is id's `Cbuf`.
//!
//! Quake has one buffer, in which a mod's `changelevel` would wait behind every `wait` of a test script. Here the
//! start-up script has a buffer of its own, which runs first in each frame.

use crate::args::Args;
use crate::buffer::{Buffer, Nesting};
use crate::origin::Origin;

/// This is far above any real config. It stops an alias that grows a little in every frame.
pub(crate) const MAX_WAITING_BYTES: usize = 16 << 20;
/// A frame that goes past any of the next three limits is taken for an alias, config or mod that calls itself.
const MAX_DEPTH: u32 = 4096;
const MAX_LINES_PER_FRAME: usize = 200_000;
const MAX_BYTES_PER_FRAME: usize = 64 << 20;
/// A heavy command counts as this many lines.
const HEAVY_COMMAND_LINES: usize = 2000;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Lane {
    /// This holds what was inserted before the first frame, and all that it brings in: `quake.rc` and the command line.
    #[default]
    StartUp,
    /// This holds what comes from keys, typed lines, mods and servers, in the order of its coming.
    Live,
}

/// The text did not fit, and all waiting commands have been dropped.
pub(crate) struct Overflow;

/// The frame's limits were passed at this command, and all waiting commands have been dropped.
pub(crate) struct Runaway(pub Box<Args>);

#[derive(Debug, Default)]
pub(crate) struct CommandQueue {
    /// There is one buffer for each `Lane`.
    buffers: [Buffer; 2],
    /// Whether each `Lane` has met a `wait`.
    is_waiting: [bool; 2],
    /// The waits last through the next frame too.
    are_waits_extended: bool,
    /// The lane that is running, or that ran last. `insert` puts text there.
    lane: Lane,
    is_mid_frame: bool,
    /// The nesting that text gets if it is queued now.
    nesting: Nesting,
    lines_this_frame: usize,
    bytes_this_frame: usize,
}

impl CommandQueue {
    pub fn append(&mut self, text: &[u8], origin: Origin) -> Result<(), Overflow> {
        self.check_room(text)?;
        self.buffers[Lane::Live as usize].append(text, origin, self.nesting);
        Ok(())
    }

    pub fn insert(&mut self, text: &[u8], origin: Origin) -> Result<(), Overflow> {
        self.check_room(text)?;
        self.buffers[self.lane as usize].insert(text, origin, self.nesting);
        Ok(())
    }

    fn check_room(&mut self, text: &[u8]) -> Result<(), Overflow> {
        if self.waiting_bytes() + text.len() > MAX_WAITING_BYTES {
            self.buffers = Default::default();
            return Err(Overflow);
        }
        Ok(())
    }

    pub fn waiting_bytes(&self) -> usize {
        self.buffers.iter().map(Buffer::waiting_bytes).sum()
    }

    pub fn is_starting_up(&self) -> bool {
        self.buffers[Lane::StartUp as usize].waiting_bytes() > 0
    }

    /// Drops the waiting text that came from `origin`.
    pub fn discard(&mut self, origin: Origin) {
        for buffer in &mut self.buffers {
            buffer.discard(origin);
        }
    }

    pub fn wait(&mut self) {
        self.is_waiting[self.lane as usize] = true;
    }

    pub fn extend_wait(&mut self) {
        self.are_waits_extended = true;
    }

    pub fn count_heavy_command(&mut self) {
        self.lines_this_frame += HEAVY_COMMAND_LINES;
    }

    /// Returns the frame's next command. `None` ends the frame, and the call after it begins the next one.
    pub fn pop(&mut self) -> Option<Result<Args, Runaway>> {
        if !self.is_mid_frame {
            self.begin_frame();
        }
        loop {
            if let Some(args) = self.pop_from_lane() {
                if self.is_past_limits() {
                    self.buffers = Default::default();
                    return Some(Err(Runaway(Box::new(args))));
                }
                return Some(Ok(args));
            }
            if self.lane == Lane::Live {
                self.end_frame();
                return None;
            }
            self.lane = Lane::Live;
        }
    }

    fn begin_frame(&mut self) {
        self.is_mid_frame = true;
        self.lane = Lane::StartUp;
        if !std::mem::take(&mut self.are_waits_extended) {
            self.is_waiting = [false; 2];
        }
    }

    fn end_frame(&mut self) {
        self.is_mid_frame = false;
        self.lines_this_frame = 0;
        self.bytes_this_frame = 0;
        self.nesting = Nesting { frame: self.nesting.frame + 1, depth: 0 };
    }

    fn pop_from_lane(&mut self) -> Option<Args> {
        while !self.is_waiting[self.lane as usize] {
            let (line, origin, nesting) = self.buffers[self.lane as usize].next_line()?;
            self.nesting.depth = 1 + if nesting.frame == self.nesting.frame { nesting.depth } else { 0 };
            self.lines_this_frame += 1;
            self.bytes_this_frame += line.len();
            let args = Args::parse(line, origin);
            if !args.is_empty() {
                return Some(args);
            }
        }
        None
    }

    fn is_past_limits(&self) -> bool {
        self.nesting.depth > MAX_DEPTH
            || self.lines_this_frame > MAX_LINES_PER_FRAME
            || self.bytes_this_frame > MAX_BYTES_PER_FRAME
    }
}
