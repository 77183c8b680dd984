//! What a thread draws on and with.

use std::ops::Range;

use crate::kernel::band::{BAND_ROWS, Band};
use crate::kernel::coverage::Blocks;
use crate::surfaces::SurfaceCache;

pub struct Easel {
    pub band: Band,
    /// The pixels of the shape in hand.
    pub blocks: Blocks,
    pub surfaces: SurfaceCache,
    /// What the polygons of maps and models have cost in this band.
    effort: usize,
}

impl Easel {
    /// A frame's allowance knows a model only by its box, so a file whose polygons all overlap is bounded here.
    const MOST_EFFORT: usize = 1 << 20;
    /// Shading a tile costs about as much as setting out this many polygons.
    const TILE_EFFORT: usize = 4;

    pub fn for_one_of(threads: usize) -> Self {
        Self {
            band: Band::default(),
            blocks: Blocks::default(),
            surfaces: SurfaceCache::for_one_of(threads),
            effort: 0,
        }
    }

    pub fn start_band(&mut self, top: i32) {
        self.band.stride = (top - self.band.top).signum() * BAND_ROWS as i32;
        (self.band.top, self.effort) = (top, 0);
    }

    /// Pays for a polygon that reaches these tiles. Once the band has cost too much, the rest are left out.
    #[inline(always)]
    pub fn can_afford(&mut self, tiles: &Range<usize>) -> bool {
        self.effort += 1 + Self::TILE_EFFORT * tiles.len().saturating_sub(2);
        self.effort <= Self::MOST_EFFORT
    }
}
