//! The instructions of x86 that `fearless_simd` has no portable name for.
#![allow(unsafe_code, reason = "these take pointers or are assembly; the crate has no other `unsafe`")]

use std::arch::asm;
use std::arch::x86_64::*;

use fearless_simd::prelude::*;
use fearless_simd::{kernel, u16x16, u16x32, u32x8, u32x16};

/// The instructions take signed indices.
#[inline(always)]
fn last_index(table: &[u32]) -> i32 {
    assert!(!table.is_empty());
    (table.len() - 1).min(i32::MAX as usize) as i32
}

kernel!(
    #[inline(always)]
    pub fn gather_avx512(simd: Avx512, table: &[u32], index: [u32; 16]) -> [u32; 16] {
        let index = u32x16::simd_from(simd, index).min(last_index(table) as u32);
        // SAFETY: after the unsigned minimum every lane is within 0..=last_index, so it is not negative
        // and names an item of `table`, which stays borrowed. The token proves that the CPU has AVX-512.
        let items = unsafe { _mm512_i32gather_epi32::<4>(index.into(), table.as_ptr().cast()) };
        *u32x16::simd_from(simd, items)
    }
);

kernel!(
    #[inline(always)]
    pub fn gather_avx2(simd: Avx2, table: &[u32], index: [u32; 16]) -> [u32; 16] {
        let (low, high) = u32x16::simd_from(simd, index).min(last_index(table) as u32).split();
        let start = table.as_ptr().cast();
        // SAFETY: as in `gather_avx512`; the token proves that the CPU has AVX2.
        let (low, high) = unsafe {
            (_mm256_i32gather_epi32::<4>(start, low.into()), _mm256_i32gather_epi32::<4>(start, high.into()))
        };
        *u32x8::simd_from(simd, low).combine(u32x8::simd_from(simd, high))
    }
);

// The intrinsic for this is a widening product, which the compiler turns into seven instructions inside a loop.
kernel!(
    #[inline(always)]
    pub fn multiply_high_avx512(simd: Avx512, left: [u16; 32], right: [u16; 32]) -> [u16; 32] {
        let (left, right): (__m512i, __m512i) =
            (u16x32::simd_from(simd, left).into(), u16x32::simd_from(simd, right).into());
        let product: __m512i;
        // SAFETY: it touches only its three registers, and the token proves that the CPU has the instruction.
        unsafe {
            asm!("vpmulhuw {}, {}, {}", lateout(zmm_reg) product, in(zmm_reg) left, in(zmm_reg) right, options(pure, nomem, nostack, preserves_flags));
        }
        *u16x32::simd_from(simd, product)
    }
);

kernel!(
    #[inline(always)]
    pub fn multiply_high_avx2(simd: Avx2, left: [u16; 16], right: [u16; 16]) -> [u16; 16] {
        let (left, right): (__m256i, __m256i) =
            (u16x16::simd_from(simd, left).into(), u16x16::simd_from(simd, right).into());
        let product: __m256i;
        // SAFETY: as in `multiply_high_avx512`.
        unsafe {
            asm!("vpmulhuw {}, {}, {}", lateout(ymm_reg) product, in(ymm_reg) left, in(ymm_reg) right, options(pure, nomem, nostack, preserves_flags));
        }
        *u16x16::simd_from(simd, product)
    }
);

kernel!(
    #[inline(always)]
    pub fn prefetch(_simd: Avx2, address: usize) {
        // A hint reads nothing, so any address will do.
        _mm_prefetch::<_MM_HINT_T1>(std::ptr::without_provenance(address));
    }
);

#[cfg(test)]
mod tests {
    use fearless_simd::Level;

    use crate::kernel::lanes::{Simd, Words};
    use crate::kernel::{Scalar, Simd as Choice, with_simd};

    const EXTREMES: [u32; 16] = [
        0,
        1,
        2,
        3,
        4,
        255,
        0x7fff,
        0x8000,
        0xffff,
        0x1_0000,
        0x1234_5678,
        0x7fff_ffff,
        0x8000_0000,
        0x8000_0001,
        !1,
        !0,
    ];

    fn levels() -> [Level; 3] {
        [Choice::Auto.level(), Choice::Narrow.level(), Choice::Narrowest.level()]
    }

    fn gathered(simd: impl Simd, table: &[u32]) -> [u32; 16] {
        *Words::new(simd, EXTREMES).gather(table)
    }

    fn multiplied(simd: impl Simd, factor: u32) -> [u32; 16] {
        *Words::new(simd, EXTREMES).halves().multiply_high(Words::splat(simd, factor).halves()).words()
    }

    #[test]
    fn a_gather_never_leaves_its_table() {
        let memory = [10, 11, 12, 13, 14, 15];
        assert_eq!(gathered(Scalar, &memory[1..4])[..5], [11, 12, 13, 13, 13]);
        for (level, length) in levels().into_iter().flat_map(|level| (0..5).map(move |length| (level, length))) {
            let table = &memory[1..][..length];
            assert_eq!(with_simd!(level, simd => gathered(simd, table)), gathered(Scalar, table));
        }
    }

    #[test]
    fn the_high_product_matches_its_definition() {
        for (level, factor) in levels().into_iter().flat_map(|level| EXTREMES.map(|factor| (level, factor))) {
            assert_eq!(with_simd!(level, simd => multiplied(simd, factor)), multiplied(Scalar, factor));
        }
    }
}
