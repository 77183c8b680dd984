//! The threads of one renderer, and how they share the bands of a frame.
//!
//! The caller's thread works too. Threads go in pairs: one starts from the top of the pair's part of the
//! frame and one from its bottom, so each draws much the same rows, and the same surfaces, every frame.

use std::iter::Enumerate;
use std::slice::ChunksMut;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::kernel::band::BAND_ROWS;

pub const MOST_THREADS: usize = 64;
/// How long the caller looks for the others to finish before it sleeps; waking takes longer than a band.
const PATIENCE: usize = 2000;

pub struct Team {
    /// Every thread but the caller's.
    helpers: Option<ThreadPool>,
}

impl Team {
    /// If the system refuses threads, the caller's draws alone.
    pub fn new(threads: usize) -> Self {
        let builder =
            || ThreadPoolBuilder::new().num_threads(threads - 1).thread_name(|number| format!("draw-{number}"));
        Self { helpers: (threads > 1).then(|| builder().build().ok()).flatten() }
    }

    pub fn size(&self) -> usize {
        1 + self.helpers.as_ref().map_or(0, ThreadPool::current_num_threads)
    }

    /// Calls `work` for each member, with its number, at the same time.
    pub fn run<Member: Send>(&self, members: &mut [Member], work: impl Fn(usize, &mut Member) + Sync) {
        let Some((first, others)) = members.split_first_mut() else { return };
        let Some(helpers) = self.helpers.as_ref().filter(|_| !others.is_empty()) else { return work(0, first) };
        let (busy, work) = (&AtomicUsize::new(others.len()), &work);
        helpers.in_place_scope(|scope| {
            for (index, member) in others.iter_mut().enumerate() {
                scope.spawn(move |_| {
                    work(index + 1, member);
                    busy.fetch_sub(1, Ordering::Relaxed);
                });
            }
            work(0, first);
            (0..PATIENCE).take_while(|_| busy.load(Ordering::Relaxed) > 0).for_each(|_| std::hint::spin_loop());
        });
    }
}

struct Part<'a> {
    first_band: usize,
    bands: Mutex<Enumerate<ChunksMut<'a, u32>>>,
}

/// The bands of a picture that no thread has taken yet.
pub struct Bands<'a> {
    parts: [Option<Part<'a>>; MOST_THREADS / 2],
    part_count: usize,
}

impl<'a> Bands<'a> {
    pub fn new(mut pixels: &'a mut [u32], width: usize, threads: usize) -> Self {
        let band_length = width * BAND_ROWS;
        let band_count = pixels.len().div_ceil(band_length);
        let part_count = threads.div_ceil(2);
        let parts = std::array::from_fn(|part| {
            (part < part_count).then(|| {
                let [first_band, end] = [part, part + 1].map(|part| band_count * (2 * part).min(threads) / threads);
                let length = pixels.len().min((end - first_band) * band_length);
                let (own, rest) = std::mem::take(&mut pixels).split_at_mut(length);
                pixels = rest;
                Part { first_band, bands: Mutex::new(own.chunks_mut(band_length).enumerate()) }
            })
        });
        Self { parts, part_count }
    }

    /// The top row and the pixels of this thread's next band: from its own part, or else from another's.
    pub fn take(&self, thread: usize) -> Option<(i32, &'a mut [u32])> {
        (0..self.part_count).find_map(|step| {
            let part = self.parts[(thread / 2 + step) % self.part_count].as_ref()?;
            let mut bands = part.bands.lock().ok()?;
            let (index, rows) = if thread.is_multiple_of(2) { bands.next() } else { bands.next_back() }?;
            Some((((part.first_band + index) * BAND_ROWS) as i32, rows))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_thread_can_take_every_band_once() {
        for threads in [1, 2, 3, 7, MOST_THREADS] {
            let mut pixels = vec![u32::MAX; 3 * 100];
            let bands = Bands::new(&mut pixels, 3, threads);
            while let Some((top, rows)) = bands.take(threads - 1) {
                rows.iter_mut()
                    .enumerate()
                    .for_each(|(index, pixel)| *pixel = pixel.wrapping_add(1 + top as u32 + index as u32 / 3));
            }
            assert!(pixels.iter().enumerate().all(|(index, pixel)| *pixel as usize == index / 3), "{threads} threads");
        }
    }
}
