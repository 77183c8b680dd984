//! What a thread draws on and with.

use std::ops::Range;

use crate::kernel::band::{BAND_ROWS, Band};
use crate::kernel::coverage::Blocks;
use crate::surfaces::SurfaceCache;

pub struct RasterContext {
    pub band: Band,
    /// The pixels of the shape in hand.
    pub blocks: Blocks,
    pub surfaces: SurfaceCache,
    /// What the polygons of maps and models have cost in this band.
    cost: usize,
}

impl RasterContext {
    /// A frame's budget knows a model only by its box, so a file whose polygons all overlap is bounded here.
    const MAX_COST: usize = 1 << 20;
    /// Shading a tile costs about as much as setting out this many polygons.
    const TILE_COST: usize = 4;

    pub fn for_one_of(threads: usize) -> Self {
        Self { band: Band::default(), blocks: Blocks::default(), surfaces: SurfaceCache::for_one_of(threads), cost: 0 }
    }

    pub fn start_band(&mut self, top: i32) {
        self.band.stride = (top - self.band.top).signum() * BAND_ROWS as i32;
        (self.band.top, self.cost) = (top, 0);
    }

    /// Pays for a polygon that reaches these tiles. Once the band has cost too much, the rest are left out.
    #[inline(always)]
    pub fn charge(&mut self, tiles: &Range<usize>) -> bool {
        self.cost += 1 + Self::TILE_COST * tiles.len().saturating_sub(2);
        self.cost <= Self::MAX_COST
    }
}
