//! Every operation on sixteen lanes, each written twice: for vector units, and lane by lane as its definition.
//!
//! Invariant: both give the same bits. Only what IEEE 754 or integer arithmetic defines exactly is here: no
//! fused multiply-add and no estimate. Where CPUs disagree on NaN or on range, a comment says what callers owe.

use std::ops::Deref;

use fearless_simd::prelude::*;
use fearless_simd::{
    ExtractToken, Fallback, f32x16, i16x32, i32x16, mask32x16, u8x64, u16x16, u16x32, u32x4, u32x16, u64x4,
};

#[cfg(target_arch = "x86_64")]
use super::x86;

pub const LANES: usize = 16;

/// The level with no vector code of its own.
#[derive(Clone, Copy)]
pub struct Scalar;

impl ExtractToken for Scalar {
    type S = Fallback;

    fn token(&self) -> Fallback {
        Fallback::new()
    }
}

#[derive(Clone, Copy)]
pub struct Lanes<T>([T; LANES]);

impl<T> Deref for Lanes<T> {
    type Target = [T; LANES];

    fn deref(&self) -> &[T; LANES] {
        &self.0
    }
}

impl<T: Copy> Lanes<T> {
    fn from_fn(lane: impl FnMut(usize) -> T) -> Self {
        Self(std::array::from_fn(lane))
    }

    fn each<U: Copy>(self, lane: impl Fn(T) -> U) -> Lanes<U> {
        Lanes::from_fn(|index| lane(self[index]))
    }

    fn with<U: Copy>(self, other: Self, lane: impl Fn(T, T) -> U) -> Lanes<U> {
        Lanes::from_fn(|index| lane(self[index], other[index]))
    }

    fn test(self, other: Self, lane: impl Fn(T, T) -> bool) -> u16 {
        (0..LANES).fold(0, |bits, index| bits | u16::from(lane(self[index], other[index])) << index)
    }

    fn or_else(self, mask: u16, other: Self) -> Self {
        Self::from_fn(|index| if mask >> index & 1 != 0 { self[index] } else { other[index] })
    }
}

impl Lanes<u32> {
    fn halves(self, other: Self, half: impl Fn(u16, u16) -> u16) -> Self {
        self.with(other, |a, b| {
            u32::from(half(a as u16, b as u16)) | u32::from(half((a >> 16) as u16, (b >> 16) as u16)) << 16
        })
    }
}

#[inline(always)]
fn signed<V: fearless_simd::Simd>(words: u32x16<V>) -> i32x16<V> {
    words.bitcast()
}

#[inline(always)]
fn halves<V: fearless_simd::Simd>(words: u32x16<V>) -> u16x32<V> {
    words.bitcast()
}

#[inline(always)]
fn shorts<V: fearless_simd::Simd>(words: u32x16<V>) -> i16x32<V> {
    words.bitcast()
}

/// Declares the trait from rows of `fn signature = vector code, scalar code;`.
macro_rules! primitives {
    ($simd:ident; $($(#[$note:meta])* fn $name:ident($($argument:ident: $kind:ty),*) -> $output:ty = $vector:expr, $scalar:expr;)*) => {
        /// A SIMD level. A value of the type proves that the CPU has it.
        pub trait Simd: Copy + ExtractToken {
            type F: Copy + Deref<Target = [f32; LANES]>;
            type W: Copy + Deref<Target = [u32; LANES]>;
            type M: Copy;
            $($(#[$note])* fn $name(self, $($argument: $kind),*) -> $output;)*
        }

        impl<V: fearless_simd::Simd> Simd for V {
            type F = f32x16<V>;
            type W = u32x16<V>;
            type M = mask32x16<V>;
            $(#[inline(always)]
            fn $name(self, $($argument: $kind),*) -> $output {
                #[allow(unused_variables, reason = "most rows get the level from their arguments")]
                let $simd = self;
                $vector
            })*
        }

        impl Simd for Scalar {
            type F = Lanes<f32>;
            type W = Lanes<u32>;
            type M = u16;
            // Sixteen copies of each step, inlined into every kernel, would take minutes to compile.
            $(#[inline(never)]
            fn $name(self, $($argument: $kind),*) -> $output {
                $scalar
            })*
        }
    };
}

primitives! {
    simd;
    fn floats(a: [f32; LANES]) -> Self::F = a.simd_into(simd), Lanes(a);
    fn float_splat(a: f32) -> Self::F = a.simd_into(simd), Lanes([a; LANES]);
    fn float_add(a: Self::F, b: Self::F) -> Self::F = a + b, a.with(b, |a, b| a + b);
    fn float_sub(a: Self::F, b: Self::F) -> Self::F = a - b, a.with(b, |a, b| a - b);
    fn float_mul(a: Self::F, b: Self::F) -> Self::F = a * b, a.with(b, |a, b| a * b);
    fn float_div(a: Self::F, b: Self::F) -> Self::F = a / b, a.with(b, |a, b| a / b);
    fn float_abs(a: Self::F) -> Self::F = a.abs(), a.each(f32::abs);
    fn float_sqrt(a: Self::F) -> Self::F = a.sqrt(), a.each(f32::sqrt);
    fn float_floor(a: Self::F) -> Self::F = a.floor(), a.each(f32::floor);
    fn float_ceil(a: Self::F) -> Self::F = a.ceil(), a.each(f32::ceil);
    fn float_round(a: Self::F) -> Self::F = a.round_ties_even(), a.each(f32::round_ties_even);
    /// `b` must not be NaN, and is the result where `a` is. That is x86's own rule.
    fn float_min(a: Self::F, b: Self::F) -> Self::F =
        if cfg!(target_arch = "x86_64") { a.min(b) } else { a.simd_lt(b).select(a, b) },
        a.with(b, |a, b| if a < b { a } else { b });
    /// It treats NaN as `float_min` does.
    fn float_max(a: Self::F, b: Self::F) -> Self::F =
        if cfg!(target_arch = "x86_64") { a.max(b) } else { a.simd_gt(b).select(a, b) },
        a.with(b, |a, b| if a > b { a } else { b });
    fn float_less(a: Self::F, b: Self::F) -> Self::M = a.simd_lt(b), a.test(b, |a, b| a < b);
    fn float_at_most(a: Self::F, b: Self::F) -> Self::M = a.simd_le(b), a.test(b, |a, b| a <= b);
    fn float_select(mask: Self::M, a: Self::F, b: Self::F) -> Self::F = mask.select(a, b), a.or_else(mask, b);
    /// `a` must fit an `i32`.
    fn float_to_int(a: Self::F) -> Self::W = a.to_int::<i32x16<V>>().bitcast(), a.each(|a| a as i32 as u32);
    fn int_to_float(a: Self::W) -> Self::F = signed(a).to_float(), a.each(|a| a as i32 as f32);

    fn words(a: [u32; LANES]) -> Self::W = a.simd_into(simd), Lanes(a);
    fn word_splat(a: u32) -> Self::W = a.simd_into(simd), Lanes([a; LANES]);
    fn word_add(a: Self::W, b: Self::W) -> Self::W = a + b, a.with(b, u32::wrapping_add);
    fn word_sub(a: Self::W, b: Self::W) -> Self::W = a - b, a.with(b, u32::wrapping_sub);
    fn word_mul(a: Self::W, b: Self::W) -> Self::W = a * b, a.with(b, u32::wrapping_mul);
    fn word_and(a: Self::W, b: Self::W) -> Self::W = a & b, a.with(b, |a, b| a & b);
    fn word_or(a: Self::W, b: Self::W) -> Self::W = a | b, a.with(b, |a, b| a | b);
    fn word_xor(a: Self::W, b: Self::W) -> Self::W = a ^ b, a.with(b, |a, b| a ^ b);
    /// Every shift must be by less than the width of a number.
    fn word_left(a: Self::W, bits: u32) -> Self::W = a << bits, a.each(|a| a << bits);
    fn word_right(a: Self::W, bits: u32) -> Self::W = a >> bits, a.each(|a| a >> bits);
    fn word_left_each(a: Self::W, bits: Self::W) -> Self::W = a << bits, a.with(bits, |a, bits| a << bits);
    fn word_less(a: Self::W, b: Self::W) -> Self::M = a.simd_lt(b), a.test(b, |a, b| a < b);
    fn word_at_most(a: Self::W, b: Self::W) -> Self::M = a.simd_le(b), a.test(b, |a, b| a <= b);
    fn word_equal(a: Self::W, b: Self::W) -> Self::M = a.simd_eq(b), a.test(b, |a, b| a == b);
    fn word_select(mask: Self::M, a: Self::W, b: Self::W) -> Self::W = mask.select(a, b), a.or_else(mask, b);
    fn int_min(a: Self::W, b: Self::W) -> Self::W =
        signed(a).min(signed(b)).bitcast(), a.with(b, |a, b| (a as i32).min(b as i32) as u32);
    fn int_max(a: Self::W, b: Self::W) -> Self::W =
        signed(a).max(signed(b)).bitcast(), a.with(b, |a, b| (a as i32).max(b as i32) as u32);
    fn min_word(a: Self::W) -> u32 = a.reduce_min(), a.into_iter().fold(u32::MAX, u32::min);
    fn max_word(a: Self::W) -> u32 = a.reduce_max(), a.into_iter().fold(0, u32::max);

    fn half_add(a: Self::W, b: Self::W) -> Self::W = (halves(a) + halves(b)).bitcast(), a.halves(b, u16::wrapping_add);
    fn half_sub(a: Self::W, b: Self::W) -> Self::W = (halves(a) - halves(b)).bitcast(), a.halves(b, u16::wrapping_sub);
    fn half_mul(a: Self::W, b: Self::W) -> Self::W = (halves(a) * halves(b)).bitcast(), a.halves(b, u16::wrapping_mul);
    /// The upper sixteen bits of each product.
    fn half_mul_high(a: Self::W, b: Self::W) -> Self::W =
        multiply_high(halves(a), halves(b)).bitcast(), a.halves(b, |a, b| ((u32::from(a) * u32::from(b)) >> 16) as u16);
    fn half_min(a: Self::W, b: Self::W) -> Self::W = halves(a).min(halves(b)).bitcast(), a.halves(b, u16::min);
    fn short_min(a: Self::W, b: Self::W) -> Self::W =
        shorts(a).min(shorts(b)).bitcast(), a.halves(b, |a, b| (a as i16).min(b as i16) as u16);
    fn short_max(a: Self::W, b: Self::W) -> Self::W =
        shorts(a).max(shorts(b)).bitcast(), a.halves(b, |a, b| (a as i16).max(b as i16) as u16);
    /// Multiplies the signed halves, and adds the two products of each lane.
    fn short_dot(a: Self::W, b: Self::W) -> Self::W = shorts(a).pairwise_dot_product(shorts(b)).bitcast(), a.with(b, |a, b| {
        let product = |at: u32| i32::from((a >> at) as i16) * i32::from((b >> at) as i16);
        product(0).wrapping_add(product(16)) as u32
    });
    fn half_left(a: Self::W, bits: u32) -> Self::W = (halves(a) << bits).bitcast(), a.halves(a, |a, _| a << bits);
    fn half_right(a: Self::W, bits: u32) -> Self::W = (halves(a) >> bits).bitcast(), a.halves(a, |a, _| a >> bits);

    /// Each sum stops at 255.
    fn byte_add(a: Self::W, b: Self::W) -> Self::W =
        a.to_bytes().saturating_add(b.to_bytes()).bitcast(),
        a.with(b, |a, b| u32::from_le_bytes([0, 8, 16, 24].map(|at| ((a >> at) as u8).saturating_add((b >> at) as u8))));
    fn byte_look_up(table: &[u8; 256], a: Self::W) -> Self::W =
        look_up(table, a), a.each(|a| u32::from_ne_bytes(a.to_ne_bytes().map(|byte| table[usize::from(byte)])));

    fn mask(bits: u16) -> Self::M = mask32x16::from_bitmask(simd, bits.into()), bits;
    fn mask_bits(a: Self::M) -> u16 = a.to_bitmask() as u16, a;
    fn mask_and(a: Self::M, b: Self::M) -> Self::M = a & b, a & b;
    fn mask_not(a: Self::M) -> Self::M = !a, !a;

    /// `table[index]`. An index past the end reads the last item; an empty table gives zeros.
    fn gather(table: &[u32], index: Self::W) -> Self::W =
        gather(table, index), index.each(|index| table.get(index as usize).or(table.last()).copied().unwrap_or(0));
    /// Moves the lanes of `mask` to the front. What follows them differs between levels.
    fn compress(mask: Self::M, a: Self::W) -> [u32; LANES] =
        if const { V::u32s::LEN == LANES } { *a.compress(mask) } else { compress(mask.to_bitmask() as u16, &a) },
        compress(mask, &a);
    /// Says that the memory at an address will be used soon.
    fn prefetch(address: usize) -> () = prefetch(simd, address), _ = address;
    fn join_quarters(a: [[u32; 4]; 4]) -> Self::W =
        u32x4::simd_from(simd, a[0]).combine(a[1]).combine(u32x4::simd_from(simd, a[2]).combine(a[3])),
        Lanes::from_fn(|lane| a[lane / 4][lane % 4]);
    /// Takes each four lanes as a square of four by four nibbles, in their low halves, and transposes it.
    fn transpose_nibbles(a: Self::W) -> Self::W = transpose_nibbles(a), Lanes::from_fn(|lane| {
        (0..4).map(|row| (a[lane / 4 * 4 + row] >> (lane % 4 * 4) & 0xf) << (row * 4)).sum()
    });
}

#[inline(always)]
fn gather<V: fearless_simd::Simd>(table: &[u32], index: u32x16<V>) -> u32x16<V> {
    let simd = index.simd;
    let Some(last) = table.len().checked_sub(1) else { return u32x16::splat(simd, 0) };
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = simd.level().as_avx512() {
        return x86::gather_avx512(avx512, table, *index).simd_into(simd);
    } else if let Some(avx2) = simd.level().as_avx2() {
        return x86::gather_avx2(avx2, table, *index).simd_into(simd);
    }
    let mut items = *index;
    for item in &mut items {
        *item = table[last.min(*item as usize)];
    }
    items.simd_into(simd)
}

#[inline(always)]
fn multiply_high<V: fearless_simd::Simd>(left: u16x32<V>, right: u16x32<V>) -> u16x32<V> {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = left.simd.level().as_avx512() {
        return x86::multiply_high_avx512(avx512, *left, *right).simd_into(left.simd);
    } else if let Some(avx2) = left.simd.level().as_avx2() {
        let simd = left.simd;
        let left = left.split();
        let right = right.split();
        let low = u16x16::simd_from(simd, x86::multiply_high_avx2(avx2, *left.0, *right.0));
        return low.combine(x86::multiply_high_avx2(avx2, *left.1, *right.1));
    }
    let (low, high) = left.widening_mul(right);
    (low >> 16).narrow(high >> 16)
}

#[inline(always)]
#[allow(unused_variables, reason = "only x86 has a stable way to say it")]
fn prefetch<V: fearless_simd::Simd>(simd: V, address: usize) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        x86::prefetch(avx2, address);
    }
}

#[inline(always)]
fn compress(mask: u16, lanes: &[u32; LANES]) -> [u32; LANES] {
    if mask == u16::MAX {
        return *lanes;
    }
    let mut kept = *lanes;
    let mut count = 0;
    for (index, lane) in lanes.iter().enumerate() {
        kept[count % LANES] = *lane;
        count += usize::from(mask >> index & 1);
    }
    kept
}

#[inline(always)]
fn look_up<V: fearless_simd::Simd>(table: &[u8; 256], words: u32x16<V>) -> u32x16<V> {
    let simd = words.simd;
    let mut bytes = words.to_bytes();
    // Only AVX-512 can look among 128 bytes in one instruction.
    if const { V::u32s::LEN == LANES } {
        let quarters = table.as_chunks::<64>().0;
        let low = u8x64::simd_from(simd, quarters[0]).concat_swizzle_dyn(quarters[1], bytes & 127);
        let high = u8x64::simd_from(simd, quarters[2]).concat_swizzle_dyn(quarters[3], bytes & 127);
        return bytes.simd_lt(128).select(low, high).bitcast();
    }
    for byte in bytes.as_mut_slice() {
        *byte = table[usize::from(*byte)];
    }
    bytes.bitcast()
}

#[inline(always)]
fn transpose_nibbles<V: fearless_simd::Simd>(words: u32x16<V>) -> u32x16<V> {
    let (first, second) = words.split();
    let mut bits: u64x4<V> = first.narrow(second).bitcast();
    // Swaps across the diagonal inside each square of two by two, and then those squares themselves.
    for (distance, moved) in [(12, 0x0000_f0f0_0000_f0f0), (24, 0x0000_0000_ff00_ff00)] {
        let change = (bits ^ (bits >> distance)) & moved;
        bits = bits ^ change ^ (change << distance);
    }
    let (first, second) = bits.bitcast::<u16x16<V>>().widen();
    first.combine(second)
}
