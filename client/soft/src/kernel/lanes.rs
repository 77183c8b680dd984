//! Vectors of sixteen lanes, and the few operations on them that need a CPU's own instructions.
//!
//! Invariant: every kernel has sixteen lanes at every SIMD level and uses only operations that IEEE 754
//! or integer arithmetic defines to the bit: no fused multiply-add, no estimates, and no float becomes
//! an integer before [`confine`] has put it in range. That is why all levels draw the same picture.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16, u16x32, u32x16};

pub const LANES: usize = 16;

pub type Floats<S> = f32x16<S>;
pub type Ints<S> = i32x16<S>;
pub type Words<S> = u32x16<S>;
/// Two 16-bit numbers in each lane.
pub type Halves<S> = u16x32<S>;
pub type Mask<S> = mask32x16<S>;

/// 0, 1, 2 and so on.
#[inline(always)]
pub fn count_up<S: Simd>(simd: S) -> Ints<S> {
    Ints::simd_from(simd, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15])
}

/// Into `low..=high`; NaN becomes `low`.
#[inline(always)]
pub fn confine<S: Simd>(value: Floats<S>, low: f32, high: f32) -> Floats<S> {
    // x86's own maximum gives its second operand for NaN, which is the precise rule at a third of the cost.
    let is_x86 = cfg!(target_arch = "x86_64") && !value.simd.level().is_fallback();
    let raised = if is_x86 { value.max(low) } else { value.max_precise(low) };
    raised.min(high)
}

/// The whole part of a value after [`confine`]; `low` must not be negative.
#[inline(always)]
pub fn whole<S: Simd>(value: Floats<S>, low: f32, high: f32) -> Words<S> {
    confine(value, low, high).to_int::<Ints<S>>().bitcast()
}

/// `table[index]` in each lane. An index past the end reads the last item; an empty table gives zeros.
#[inline(always)]
pub fn gather<S: Simd>(table: &[u32], index: Words<S>) -> Words<S> {
    let simd = index.simd;
    let Some(last) = table.len().checked_sub(1) else { return Words::splat(simd, 0) };
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = simd.level().as_avx512() {
        return x86::gather_avx512(avx512, table, *index).simd_into(simd);
    } else if let Some(avx2) = simd.level().as_avx2() {
        return x86::gather_avx2(avx2, table, *index).simd_into(simd);
    }
    Words::from_fn(simd, |lane| table[last.min(index[lane] as usize)])
}

/// The upper 16 bits of each product.
#[inline(always)]
pub fn multiply_high<S: Simd>(left: Halves<S>, right: Halves<S>) -> Halves<S> {
    let simd = left.simd;
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = simd.level().as_avx512() {
        return x86::multiply_high_avx512(avx512, *left, *right).simd_into(simd);
    } else if let Some(avx2) = simd.level().as_avx2() {
        return x86::multiply_high_avx2(avx2, *left, *right).simd_into(simd);
    }
    let (low, high) = left.widening_mul(right);
    (low >> 16).narrow(high >> 16)
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code, reason = "a gather instruction takes a pointer; this is the crate's only `unsafe`")]
mod x86 {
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

    kernel!(
        #[inline(always)]
        pub fn multiply_high_avx512(simd: Avx512, left: [u16; 32], right: [u16; 32]) -> [u16; 32] {
            let (left, right) = (u16x32::simd_from(simd, left), u16x32::simd_from(simd, right));
            *u16x32::simd_from(simd, _mm512_mulhi_epu16(left.into(), right.into()))
        }
    );

    kernel!(
        #[inline(always)]
        pub fn multiply_high_avx2(simd: Avx2, left: [u16; 32], right: [u16; 32]) -> [u16; 32] {
            let (left, right) = (u16x32::simd_from(simd, left).split(), u16x32::simd_from(simd, right).split());
            let low = u16x16::simd_from(simd, _mm256_mulhi_epu16(left.0.into(), right.0.into()));
            *low.combine(u16x16::simd_from(simd, _mm256_mulhi_epu16(left.1.into(), right.1.into())))
        }
    );
}
