//! Finds the pixels of a band that a convex shape covers, as a list of blocks with a mask each.
//!
//! The band's sixteen rows are the sixteen lanes, so an edge is crossed with all of them at once.
//! Opaque world faces come from front to back and [`CoverageBuffer::claim`] their pixels, so each is shaded once.

use std::ops::Range;

use temblor_scene::PixelRect;

use super::band::{Block, TILE_SIDE};
use super::lanes::{Floats, LANES, Simd, Words};

const WHOLE_ROW: u32 = (1 << TILE_SIDE) - 1;

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// The first row whose centres it passes.
    pub top: i32,
    pub rows: u32,
    /// Where it crosses that row, in columns from the centre of the first.
    pub x: f32,
    /// How many columns it moves for each row.
    pub slope: f32,
}

/// The first column inside a shape and the first past it, for each row of a band.
#[derive(Clone, Copy)]
pub struct Spans<S: Simd> {
    pub left: Words<S>,
    pub right: Words<S>,
}

impl<S: Simd> Spans<S> {
    /// The spans of a convex polygon, cut to the columns of `clip`. A row that it misses runs backwards.
    #[inline(always)]
    pub fn of_edges(simd: S, edges: &[Edge], top: i32, clip: PixelRect) -> Self {
        let (low, high) = (clip.x as f32, (clip.x + clip.width as i32) as f32);
        let rows = Words::count_up(simd) + top as u32;
        let (mut left, mut right) = (Floats::splat(simd, high), Floats::splat(simd, low));
        for edge in edges {
            let down = rows - edge.top as u32;
            let crosses = down.less(edge.rows);
            let x = down.to_floats() * edge.slope + edge.x;
            left = left.replace(crosses, left.min(x));
            right = right.replace(crosses, right.max(x));
        }
        Self { left: left.clamp(low, high).ceil().truncate(), right: right.clamp(low, high).ceil().truncate() }
    }

    /// The spans of a rectangle inside the frame.
    #[inline(always)]
    pub fn of_rect(simd: S, rect: PixelRect, top: i32) -> Self {
        let crosses = (Words::count_up(simd) + (top - rect.y) as u32).less(rect.height);
        let (left, right) = (Words::splat(simd, rect.x as u32), Words::splat(simd, rect.x as u32 + rect.width));
        Self { left, right: left.replace(crosses, right) }
    }

    /// The tiles that the spans reach.
    #[inline(always)]
    pub fn tiles(self) -> Range<usize> {
        self.left.reduce_min() as usize / TILE_SIDE..(self.right.reduce_max() as usize).div_ceil(TILE_SIDE)
    }

    /// One bit for each pixel of a tile, a row to a lane.
    #[inline(always)]
    fn in_tile(self, tile: usize) -> Words<S> {
        let x = (tile * TILE_SIDE) as u32;
        let all = Words::splat(self.left.simd, u32::MAX);
        let from = all.shift_each((self.left - x).signed_max(0).signed_min(TILE_SIDE as u32));
        let past = all.shift_each((self.right - x).signed_max(0).signed_min(TILE_SIDE as u32));
        from & (past ^ WHOLE_ROW) & WHOLE_ROW
    }
}

/// The blocks that a shape covers. An entry has a block's number above a mask of sixteen lanes.
#[derive(Default)]
pub struct Blocks {
    /// It has room to read or write a whole vector past the last entry.
    entries: Vec<u32>,
    count: usize,
}

impl Blocks {
    pub fn set_width(&mut self, width: usize) {
        self.entries.resize(width.next_multiple_of(TILE_SIDE) + LANES, 0);
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub fn entries(&self) -> &[u32] {
        &self.entries[..self.count]
    }

    /// The columns of the tiles that the list reaches.
    pub fn columns(&self) -> Range<usize> {
        let tile = |entry: &u32| (entry >> 16) as usize / LANES;
        let entries = self.entries();
        entries.first().map_or(0, tile) * TILE_SIDE..entries.last().map_or(0, |last| tile(last) + 1) * TILE_SIDE
    }

    /// Sixteen entries at a time, with the number of them that count.
    #[inline(always)]
    pub fn groups(&self) -> impl ExactSizeIterator<Item = (&[u32; LANES], usize)> {
        let (groups, _) = self.entries.as_chunks();
        (0..self.count.div_ceil(LANES)).map(|group| (&groups[group], LANES.min(self.count - group * LANES)))
    }

    /// Lists all that `spans` cover.
    #[inline(always)]
    pub fn cover<S: Simd>(&mut self, spans: Spans<S>, tiles: Range<usize>) {
        self.count = 0;
        for tile in tiles {
            self.push_tile(tile, spans.in_tile(tile));
        }
    }

    #[inline(always)]
    pub fn cover_rect<S: Simd>(&mut self, simd: S, rect: PixelRect, top: i32) {
        self.cover(Spans::of_rect(simd, rect, top), tiles_of(columns_of(rect)));
    }

    #[inline(always)]
    fn push_tile<S: Simd>(&mut self, tile: usize, rows: Words<S>) {
        // Four rows of four nibbles, transposed, are four blocks.
        let masks = rows.transpose_nibbles();
        let numbers = Words::new(rows.simd, [0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15]);
        let entries = masks | (numbers << 16) | ((tile * LANES) << 16) as u32;
        self.count += entries.append_to(&mut self.entries[self.count..], !masks.equal(0));
    }
}

/// The columns of a rectangle inside the frame.
pub fn columns_of(rect: PixelRect) -> Range<usize> {
    rect.x as usize..rect.x as usize + rect.width as usize
}

pub fn rows_of(rect: PixelRect) -> Range<i32> {
    rect.y..rect.y + rect.height as i32
}

pub fn tiles_of(columns: Range<usize>) -> Range<usize> {
    columns.start / TILE_SIDE..columns.end.div_ceil(TILE_SIDE)
}

/// The pixels of a band that no opaque face has taken yet.
#[derive(Default)]
pub struct CoverageBuffer {
    /// Each tile has a bit for each of its pixels.
    tiles: Vec<Block<u32>>,
    /// A bit for each tile that has such pixels.
    open: Vec<u64>,
    open_count: usize,
}

impl CoverageBuffer {
    /// Frees the pixels of `clip`, which must meet the band.
    #[inline(always)]
    pub fn reset<S: Simd>(&mut self, simd: S, clip: PixelRect, top: i32) {
        let spans = Spans::of_rect(simd, clip, top);
        let tiles = tiles_of(columns_of(clip));
        self.tiles.resize(tiles.end, Block::default());
        self.open.clear();
        self.open.resize(tiles.end / 64 + 1, 0);
        self.open_count = tiles.len();
        for tile in tiles {
            self.tiles[tile].0 = *spans.in_tile(tile);
            self.open[tile / 64] |= 1 << (tile % 64);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.open_count == 0
    }

    /// The first of `tiles` that has free pixels.
    #[inline(always)]
    pub fn first_open(&self, tiles: Range<usize>) -> Option<usize> {
        let mut tile = tiles.start;
        while tile < tiles.end {
            let ahead = self.open[tile / 64] >> (tile % 64);
            if ahead != 0 {
                return Some(tile + ahead.trailing_zeros() as usize).filter(|open| *open < tiles.end);
            }
            tile = (tile | 63) + 1;
        }
        None
    }

    /// Takes the free pixels that `spans` cover in `tiles`, and lists them in `blocks`.
    #[inline(always)]
    pub fn claim<S: Simd>(&mut self, spans: Spans<S>, mut tiles: Range<usize>, blocks: &mut Blocks) {
        let simd = spans.left.simd;
        blocks.count = 0;
        while let Some(tile) = self.first_open(tiles.clone()) {
            tiles.start = tile + 1;
            let free = Words::new(simd, self.tiles[tile].0);
            let taken = spans.in_tile(tile) & free;
            let left_over = free ^ taken;
            self.tiles[tile].0 = *left_over;
            let closed = left_over.equal(0).bits() == u16::MAX;
            self.open[tile / 64] ^= u64::from(closed) << (tile % 64);
            self.open_count -= usize::from(closed);
            blocks.push_tile(tile, taken);
        }
    }
}
