//! The sixteen rows of a frame that a thread is drawing, kept in its own cache.
//!
//! Pixels are stored in blocks of four by four, one vector each: a square wastes fewer lanes at a
//! polygon's edges than a row does. Blocks run down each column of four, then to the right.

use std::ops::Range;

use fearless_simd_macros::simd;

use super::lanes::{Floats, LANES, Simd, Words};

pub const BAND_ROWS: usize = LANES;
pub const BLOCK_SIDE: usize = 4;
/// The distance from the centre of a block's first pixel to the block's own centre, each way.
pub const TO_CENTRE: f32 = (BLOCK_SIDE - 1) as f32 / 2.0;
/// A tile is sixteen pixels square, which is sixteen blocks.
pub const TILE_SIDE: usize = LANES;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Block<T>(pub [T; LANES]);

#[derive(Default)]
pub struct Band {
    /// The frame's row at the band's top.
    pub top: i32,
    /// How many rows below it the thread's next band will probably start.
    pub stride: i32,
    /// Where its rows lie in the picture. They are as many cache lines as it has blocks, so drawing a block
    /// fetches one, and [`store`] need not wait for memory.
    pub destination: usize,
    pub color: Vec<Block<u32>>,
    /// It holds one over depth, so larger is nearer. It is written only where something will test it.
    pub depth: Vec<Block<f32>>,
}

/// Each lane's column and row inside a block.
#[inline(always)]
pub fn lane_places<S: Simd>(simd: S) -> (Floats<S>, Floats<S>) {
    ((Words::count_up(simd) & 3).to_floats(), (Words::count_up(simd) >> 2).to_floats())
}

/// The blocks that hold these columns, from the band's top to its bottom.
pub fn blocks_of(columns: Range<usize>) -> Range<usize> {
    columns.start / BLOCK_SIDE * BLOCK_SIDE..columns.end.next_multiple_of(BLOCK_SIDE)
}

impl Band {
    pub fn set_width(&mut self, width: usize) {
        let blocks = width.next_multiple_of(TILE_SIDE);
        self.color.resize(blocks, Block::default());
        self.depth.resize(blocks, Block::default());
    }

    pub fn clear(&mut self, pixel: u32) {
        self.color.fill(Block([pixel; LANES]));
    }

    /// Takes in what earlier passes left in `rows`.
    pub fn load(&mut self, rows: &[u32], width: usize) {
        for (y, row) in rows.chunks_exact(width).enumerate() {
            let blocks = self.color[y / BLOCK_SIDE..].iter_mut().step_by(BLOCK_SIDE);
            for (block, pixels) in blocks.zip(row.chunks(BLOCK_SIDE)) {
                let line = &mut block.0.as_chunks_mut::<BLOCK_SIDE>().0[y % BLOCK_SIDE];
                match pixels.first_chunk() {
                    Some(whole) => *line = *whole,
                    None => line[..pixels.len()].copy_from_slice(pixels),
                }
            }
        }
    }
}

/// Whether anything at one over depth `inverse_depth` would show in `columns`.
#[simd]
pub fn shows<S: Simd>(simd: S, band: &Band, columns: Range<usize>, inverse_depth: f32) -> bool {
    for block in &band.depth[blocks_of(columns)] {
        if Floats::new(simd, block.0).at_most(inverse_depth).bits() != 0 {
            return true;
        }
    }
    false
}

/// Writes the band to `rows`, which are `width` pixels each and may be fewer than sixteen.
#[simd]
pub fn store<S: Simd>(simd: S, band: &Band, rows: &mut [u32], width: usize) {
    let (blocks, _) = band.color.as_chunks::<BLOCK_SIDE>();
    // Whole vectors start on a cache line where the blocks allow it.
    let to_line = rows.as_ptr().addr().wrapping_neg() % size_of::<Block<u32>>() / size_of::<u32>();
    let first = to_line.min(width) / BLOCK_SIDE * BLOCK_SIDE;
    for (block_row, rows) in rows.chunks_mut(width * BLOCK_SIDE).enumerate() {
        let top = block_row * BLOCK_SIDE;
        let lines = rows.len() / width;
        let past = if lines == BLOCK_SIDE { first + (width - first) / LANES * LANES } else { first };
        for column in (first..past).step_by(LANES) {
            let four = &blocks[column / BLOCK_SIDE..][..4];
            for line in 0..BLOCK_SIDE {
                let part = |index: usize| quarter(&four[index], top + line);
                Words::from_quarters(simd, [part(0), part(1), part(2), part(3)])
                    .store(&mut rows[line * width + column..]);
            }
        }
        for column in (0..first).step_by(BLOCK_SIDE).chain((past..width).step_by(BLOCK_SIDE)) {
            for line in 0..lines {
                let pixels = quarter(&blocks[column / BLOCK_SIDE], top + line);
                let target = &mut rows[line * width + column..];
                match width - column {
                    length @ ..BLOCK_SIDE => target[..length].copy_from_slice(&pixels[..length]),
                    _ => target[..BLOCK_SIDE].copy_from_slice(&pixels),
                }
            }
        }
    }
}

/// The four pixels of a band's row in one column of blocks.
#[inline(always)]
fn quarter(column: &[Block<u32>; BLOCK_SIDE], row: usize) -> [u32; BLOCK_SIDE] {
    column[row / BLOCK_SIDE % BLOCK_SIDE].0.as_chunks().0[row % BLOCK_SIDE]
}
