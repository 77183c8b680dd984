//! A list that can say quickly which of its items reach a band.

use std::ops::Range;

use fearless_simd_macros::simd;

use crate::kernel::band::BAND_ROWS;
use crate::kernel::lanes::{LANES, Simd, Words};

pub struct Binned<T> {
    pub items: Vec<T>,
    /// Each item's first band is in the low 16 bits, and the number of bands that follow it is in the high ones.
    bands: Vec<u32>,
}

impl<T> Default for Binned<T> {
    fn default() -> Self {
        Self { items: Vec::new(), bands: Vec::new() }
    }
}

impl<T> Binned<T> {
    pub fn clear(&mut self) {
        self.items.clear();
        self.bands.clear();
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// `rows` are of the frame, and not empty.
    #[inline]
    pub fn push(&mut self, rows: Range<i32>, item: T) {
        let first = rows.start as u32 / BAND_ROWS as u32;
        let last = (rows.end - 1) as u32 / BAND_ROWS as u32;
        self.items.push(item);
        self.bands.push((last - first) << 16 | first);
    }

    /// Replaces `found` with the indices, in order, of the items that reach the band which starts at `top`.
    #[inline(always)]
    pub fn find<S: Simd>(&self, simd: S, top: i32, found: &mut Found) {
        self.find_among(simd, 0..self.len(), top, found);
    }

    #[inline(always)]
    pub fn find_among<S: Simd>(&self, simd: S, among: Range<usize>, top: i32, found: &mut Found) {
        scan(simd, &self.bands[among.clone()], among.start as u32, top as u32 / BAND_ROWS as u32, found);
    }
}

#[derive(Default)]
pub struct Found {
    /// It is never shortened, so that a search need not clear it.
    indices: Vec<u32>,
    count: usize,
}

impl Found {
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    #[inline]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = usize> + Clone {
        self.indices[..self.count].iter().map(|&index| index as usize)
    }
}

#[simd]
fn scan<S: Simd>(simd: S, bands: &[u32], mut index: u32, band: u32, found: &mut Found) {
    if found.indices.len() < bands.len() {
        found.indices.resize(bands.len(), 0);
    }
    let indices = &mut found.indices[..];
    let mut count = 0;
    let (groups, rest) = bands.as_chunks::<LANES>();
    for group in groups {
        let group = Words::new(simd, *group);
        let reaches = (Words::splat(simd, band) - (group & 0xffff)).at_most(group >> 16);
        count += (Words::count_up(simd) + index).append_to(&mut indices[count..], reaches);
        index += LANES as u32;
    }
    for (item, index) in rest.iter().zip(index..) {
        indices[count] = index;
        count += usize::from(band.wrapping_sub(item & 0xffff) <= item >> 16);
    }
    found.count = count;
}
