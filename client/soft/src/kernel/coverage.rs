//! Finds the pixels of a band that a convex shape covers, as a list of blocks with a mask each.
//!
//! The band's sixteen rows are the sixteen lanes, so an edge is crossed with all of them at once.
//! Opaque world faces come from front to back and [`Unclaimed::claim`] their pixels, so each is shaded once.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{u16x16, u64x4};
use temblor_scene::PixelRect;

use super::band::{Block, TILE_SIDE};
use super::lanes::{Floats, Ints, LANES, Words, confine, count_up};
use crate::outline::Edge;

const WHOLE_ROW: u16 = u16::MAX;

/// For each row of a band, the first column inside a shape and the first past it.
#[derive(Clone, Copy)]
pub struct Spans<S: Simd> {
    pub left: Ints<S>,
    pub right: Ints<S>,
}

impl<S: Simd> Spans<S> {
    /// Of a convex polygon, cut to the columns of `clip`. A row that it misses runs backwards.
    #[inline(always)]
    pub fn of_edges(simd: S, edges: &[Edge], top: i32, clip: PixelRect) -> Self {
        let (low, high) = (clip.x as f32, (clip.x + clip.width as i32) as f32);
        let rows = count_up(simd) + top;
        let (mut left, mut right) = (Floats::splat(simd, high), Floats::splat(simd, low));
        for edge in edges {
            let down = rows - edge.top;
            let crosses = down.bitcast::<Words<S>>().simd_lt(edge.rows);
            let x = down.to_float::<Floats<S>>() * edge.slope + edge.x;
            left = crosses.select(left.min(x), left);
            right = crosses.select(right.max(x), right);
        }
        Self { left: confine(left, low, high).ceil().to_int(), right: confine(right, low, high).ceil().to_int() }
    }

    /// Of a rectangle inside the frame.
    #[inline(always)]
    pub fn of_rect(simd: S, rect: PixelRect, top: i32) -> Self {
        let crosses = (count_up(simd) + (top - rect.y)).bitcast::<Words<S>>().simd_lt(rect.height);
        let (left, right) = (Ints::splat(simd, rect.x), Ints::splat(simd, rect.x + rect.width as i32));
        Self { left, right: crosses.select(right, left) }
    }

    /// The tiles that the spans reach.
    #[inline(always)]
    pub fn tiles(self) -> Range<usize> {
        self.left.reduce_min() as usize / TILE_SIDE..(self.right.reduce_max() as usize).div_ceil(TILE_SIDE)
    }

    /// One bit for each pixel of a tile, a row to a lane.
    #[inline(always)]
    fn in_tile(self, tile: usize) -> u16x16<S> {
        let x = (tile * TILE_SIDE) as i32;
        let all = Ints::splat(self.left.simd, WHOLE_ROW.into());
        let from = all << (self.left - x).max(0).min(TILE_SIDE as i32);
        let past = all << (self.right - x).max(0).min(TILE_SIDE as i32);
        let (upper, lower) = (from & !past).bitcast::<Words<S>>().split();
        upper.narrow(lower)
    }
}

/// The blocks that a shape covers. An entry has a block's number above a mask of sixteen lanes.
#[derive(Default)]
pub struct Blocks {
    /// With room to read or write a whole vector past the last.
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
    pub fn groups(&self) -> impl Iterator<Item = (&[u32; LANES], usize)> {
        let (groups, _) = self.entries.as_chunks();
        groups.iter().zip((1..=self.count).rev().step_by(LANES)).map(|(group, left)| (group, left.min(LANES)))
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
    fn push_tile<S: Simd>(&mut self, tile: usize, rows: u16x16<S>) {
        let simd = rows.simd;
        // Four rows of four nibbles, transposed, are four blocks.
        let mut bits: u64x4<S> = rows.bitcast();
        for (distance, moved) in [(12, 0x0000_f0f0_0000_f0f0), (24, 0x0000_0000_ff00_ff00)] {
            let change = (bits ^ (bits >> distance)) & moved;
            bits = bits ^ change ^ (change << distance);
        }
        let (upper, lower) = bits.bitcast::<u16x16<S>>().widen();
        let masks: Words<S> = upper.combine(lower);
        let numbers = Words::simd_from(simd, [0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15]);
        let entries = masks | (numbers << 16) | ((tile * LANES) << 16) as u32;
        let touched = masks.simd_ne(0);
        entries.compress(touched).store_slice(&mut self.entries[self.count..][..LANES]);
        self.count += touched.to_bitmask().count_ones() as usize;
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
pub struct Unclaimed {
    /// For each tile, a bit for each pixel.
    tiles: Vec<Block<u16>>,
    /// A bit for each tile that has such pixels.
    open: Vec<u64>,
    open_count: usize,
}

impl Unclaimed {
    /// Frees the pixels of `clip`, which must meet the band.
    #[inline(always)]
    pub fn reset<S: Simd>(&mut self, simd: S, clip: PixelRect, top: i32) {
        let (spans, tiles) = (Spans::of_rect(simd, clip, top), tiles_of(columns_of(clip)));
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
            let free = u16x16::simd_from(simd, self.tiles[tile].0);
            let taken = spans.in_tile(tile) & free;
            let left_over = free ^ taken;
            self.tiles[tile].0 = *left_over;
            let closed = left_over.simd_eq(0).all_true();
            self.open[tile / 64] ^= u64::from(closed) << (tile % 64);
            self.open_count -= usize::from(closed);
            blocks.push_tile(tile, taken);
        }
    }
}
