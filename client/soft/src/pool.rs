//! The threads of one renderer, and how they share the bands of a frame.
//!
//! Threads go in pairs: one starts from the top of the pair's part of the frame and one from its bottom, so each draws
//! much the same rows, and the same surfaces, every frame.

use std::iter::Enumerate;
use std::slice::ChunksMut;
use std::sync::Mutex;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::kernel::band::BAND_ROWS;

pub const MAX_THREADS: usize = 64;

pub struct Pool {
    /// It is `None` when the caller's thread draws alone.
    threads: Option<ThreadPool>,
}

fn builder(threads: usize) -> ThreadPoolBuilder {
    ThreadPoolBuilder::new().num_threads(threads).thread_name(|number| format!("draw-{number}"))
}

impl Pool {
    /// The caller's thread waits while these work. If the system refuses threads, it draws alone.
    pub fn new(threads: usize) -> Self {
        Self { threads: (threads > 1).then(|| builder(threads).build().ok()).flatten() }
    }

    /// The caller's thread is one of the pool, unless it has been in another.
    pub fn including_this_thread(threads: usize) -> Self {
        let pool = (threads > 1).then(|| builder(threads).use_current_thread().build().ok()).flatten();
        pool.map_or_else(|| Self::new(threads), |pool| Self { threads: Some(pool) })
    }

    pub fn size(&self) -> usize {
        self.threads.as_ref().map_or(1, ThreadPool::current_num_threads)
    }

    /// The number of the thread that asks.
    pub fn thread_index(&self) -> usize {
        self.threads.as_ref().and_then(ThreadPool::current_thread_index).unwrap_or(0)
    }

    /// Calls `work` for each job, with its number. A thread that is late leaves its job to another.
    pub fn run<Job: Send>(&self, jobs: &mut [Job], work: impl Fn(usize, &mut Job) + Sync) {
        match &self.threads {
            Some(pool) if jobs.len() > 1 => pool.install(|| share(0, jobs, &work)),
            _ => {
                for (number, job) in jobs.iter_mut().enumerate() {
                    work(number, job);
                }
            }
        }
    }
}

/// Unlike a scope's jobs, those of `join` are on the stack.
fn share<Job: Send>(first: usize, jobs: &mut [Job], work: &(impl Fn(usize, &mut Job) + Sync)) {
    if let [job] = jobs {
        return work(first, job);
    }
    let half = jobs.len() / 2;
    let (early, late) = jobs.split_at_mut(half);
    rayon::join(|| share(first, early, work), || share(first + half, late, work));
}

struct Part<'a> {
    first_band: usize,
    bands: Mutex<Enumerate<ChunksMut<'a, u32>>>,
}

/// The bands of a picture that no thread has taken yet.
pub struct Bands<'a> {
    parts: [Option<Part<'a>>; MAX_THREADS / 2],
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
        for threads in [1, 2, 3, 7, MAX_THREADS] {
            let mut pixels = vec![u32::MAX; 3 * 100];
            let bands = Bands::new(&mut pixels, 3, threads);
            while let Some((top, rows)) = bands.take(threads - 1) {
                for (index, pixel) in rows.iter_mut().enumerate() {
                    *pixel = pixel.wrapping_add(1 + top as u32 + index as u32 / 3);
                }
            }
            assert!(pixels.iter().enumerate().all(|(index, pixel)| *pixel as usize == index / 3), "{threads} threads");
        }
    }
}
