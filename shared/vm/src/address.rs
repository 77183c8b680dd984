//! Where things lie in a program's memory. A pointer counts bytes, and its top four bits name a region.

pub(crate) const REGION_BYTES: u32 = 1 << 28;
pub(crate) const CONSTANTS: u32 = 0;
pub(crate) const GLOBALS: u32 = REGION_BYTES;
pub(crate) const HEAP: u32 = 2 * REGION_BYTES;
pub(crate) const STACK: u32 = 3 * REGION_BYTES;
pub(crate) const FIELDS: u32 = 4 * REGION_BYTES;
pub(crate) const SLOTS: u32 = 8 * REGION_BYTES;

/// Spare words after the last global, since a run of operands or locals is only known to start in range.
pub(crate) const OVERHANG: usize = 8;
/// The inner loop takes any byte as the place of a global, so there are always this many.
pub(crate) const MIN_GLOBALS: usize = 1 << u8::BITS;
