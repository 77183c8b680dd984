//! What the readers of a map's lumps share: fields whose size depends on the version, and ranges of other lumps.

use std::ops::Range;

use glam::Vec3;

use super::Version;
use crate::error::{Result, Warnings, damaged};
use crate::reader::Reader;

impl Version {
    /// Whether indices take 32 bits and not 16.
    pub(super) fn is_wide(self) -> bool {
        matches!(self, Self::Bsp2Rmq | Self::Bsp2)
    }

    pub(super) fn index_size(self) -> usize {
        if self.is_wide() { 4 } else { 2 }
    }

    pub(super) fn bounds_size(self) -> usize {
        if self == Self::Bsp2 { 24 } else { 12 }
    }

    #[inline]
    pub(super) fn index(self, from: &mut Reader<'_>) -> Result<u32> {
        if self.is_wide() { from.u32() } else { from.u16().map(u32::from) }
    }

    #[inline]
    pub(super) fn corner(self, from: &mut Reader<'_>) -> Result<Vec3> {
        if self == Self::Bsp2 {
            return from.vec3();
        }
        Ok(Vec3::from([from.u16()?, from.u16()?, from.u16()?].map(|bits| f32::from(bits.cast_signed()))))
    }
}

/// `count` items from `first` on, cut to those that lie among `total`. Compilers leave wrong ranges where a count
/// overflows its field, and other engines load them unchecked.
#[inline]
pub(super) fn clamp_range(what: &str, first: u32, count: u32, total: usize, warnings: &mut Warnings) -> Range<usize> {
    let start = total.min(first as usize);
    let end = total.min(start.saturating_add(count as usize));
    if end - start < count as usize {
        warnings.add(format_args!("some {what} lie outside their table, and are left out"));
    }
    if start == end { 0..0 } else { start..end }
}

/// Honest lists use each item about once. Ranges that overlap freely would make a walk over them quadratic.
pub(super) fn check_overlap<'a>(
    what: &str,
    ranges: impl Iterator<Item = &'a Range<usize>>,
    total: usize,
) -> Result<()> {
    let used: u64 = ranges.map(|range| range.len() as u64).sum();
    if used > 8 * total as u64 + 65536 { damaged(format_args!("its lists of {what} overlap")) } else { Ok(()) }
}
