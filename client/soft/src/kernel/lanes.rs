//! Vectors of sixteen lanes with ordinary operators, over the [`Simd`] primitives of any level.
//!
//! Either side of an operator may be a vector, and its right side one number for all lanes. Integers wrap.

use std::ops::{Add, BitAnd, BitOr, BitXor, Deref, Div, Mul, Not, Shl, Shr, Sub};

pub use super::primitives::{LANES, Simd};

macro_rules! vector_types {
    ($($(#[$note:meta])* $name:ident($raw:ident);)*) => {$(
        $(#[$note])*
        #[derive(Clone, Copy)]
        pub struct $name<S: Simd> {
            pub simd: S,
            raw: S::$raw,
        }
    )*};
}

vector_types! {
    Floats(F);
    Words(W);
    /// Two 16-bit numbers in each lane.
    Halves(W);
    Mask(M);
}

/// A vector, or a number that stands for one.
pub trait Operand<S: Simd, Vector> {
    fn spread(self, simd: S) -> Vector;
}

macro_rules! operands {
    ($($name:ident: $number:ty, |$simd:ident, $value:ident| $splat:expr;)*) => {$(
        impl<S: Simd> Operand<S, Self> for $name<S> {
            #[inline(always)]
            fn spread(self, _: S) -> Self {
                self
            }
        }

        impl<S: Simd> Operand<S, $name<S>> for $number {
            #[inline(always)]
            fn spread(self, simd: S) -> $name<S> {
                $name::splat(simd, self)
            }
        }

        impl<S: Simd> $name<S> {
            #[inline(always)]
            pub fn splat($simd: S, $value: $number) -> Self {
                Self { simd: $simd, raw: $splat }
            }
        }
    )*};
}

operands! {
    Floats: f32, |simd, value| simd.float_splat(value);
    Words: u32, |simd, value| simd.word_splat(value);
    Halves: u16, |simd, value| simd.word_splat(u32::from(value) * 0x1_0001);
    Mask: bool, |simd, value| simd.mask(if value { u16::MAX } else { 0 });
}

macro_rules! operators {
    ($name:ident: $($operator:ident $method:ident = $primitive:ident),*) => {$(
        impl<S: Simd, Right: Operand<S, Self>> $operator<Right> for $name<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, right: Right) -> Self {
                Self { raw: self.simd.$primitive(self.raw, right.spread(self.simd).raw), ..self }
            }
        }
    )*};
}

operators!(Floats: Add add = float_add, Sub sub = float_sub, Mul mul = float_mul, Div div = float_div);
operators!(Words: Add add = word_add, Sub sub = word_sub, Mul mul = word_mul);
operators!(Words: BitAnd bitand = word_and, BitOr bitor = word_or, BitXor bitxor = word_xor);
operators!(Halves: Add add = half_add, Sub sub = half_sub, Mul mul = half_mul);
operators!(Halves: BitAnd bitand = word_and, BitOr bitor = word_or);
operators!(Mask: BitAnd bitand = mask_and);

macro_rules! shifts {
    ($name:ident: $($operator:ident $method:ident = $primitive:ident),*) => {$(
        impl<S: Simd> $operator<u32> for $name<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, bits: u32) -> Self {
                Self { raw: self.simd.$primitive(self.raw, bits), ..self }
            }
        }
    )*};
}

shifts!(Words: Shl shl = word_left, Shr shr = word_right);
shifts!(Halves: Shl shl = half_left, Shr shr = half_right);

/// Methods that are one primitive each; its comment is theirs.
macro_rules! methods {
    ($name:ident: $($method:ident($($right:ident)?) -> $output:ident = $primitive:ident),*) => {
        impl<S: Simd> $name<S> {$(
            #[inline(always)]
            pub fn $method(self $(, $right: impl Operand<S, Self>)?) -> $output<S> {
                $output { simd: self.simd, raw: self.simd.$primitive(self.raw $(, $right.spread(self.simd).raw)?) }
            }
        )*}
    };
}

methods!(Floats: abs() -> Floats = float_abs, sqrt() -> Floats = float_sqrt, truncate() -> Words = float_to_int);
methods!(Floats: floor() -> Floats = float_floor, ceil() -> Floats = float_ceil, round() -> Floats = float_round);
methods!(Floats: min(other) -> Floats = float_min, max(other) -> Floats = float_max);
methods!(Floats: less(other) -> Mask = float_less, at_most(other) -> Mask = float_at_most);
methods!(Words: less(other) -> Mask = word_less, at_most(other) -> Mask = word_at_most, equal(other) -> Mask = word_equal);
methods!(Words: signed_min(other) -> Words = int_min, signed_max(other) -> Words = int_max, to_floats() -> Floats = int_to_float);
methods!(Words: shift_each(bits) -> Words = word_left_each, add_bytes(other) -> Words = byte_add);
methods!(Words: transpose_nibbles() -> Words = transpose_nibbles);
methods!(Halves: min(other) -> Halves = half_min, multiply_high(other) -> Halves = half_mul_high);
methods!(Halves: signed_min(other) -> Halves = short_min, signed_max(other) -> Halves = short_max, dot(other) -> Words = short_dot);

impl<S: Simd> Floats<S> {
    #[inline(always)]
    pub fn new(simd: S, lanes: [f32; LANES]) -> Self {
        Self { simd, raw: simd.floats(lanes) }
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        Self::splat(self.simd, 1.0) / self
    }

    /// Clamps each lane to `low..=high`. NaN becomes `low`.
    #[inline(always)]
    pub fn clamp(self, low: f32, high: f32) -> Self {
        self.max(low).min(high)
    }

    /// The whole part after [`Self::clamp`].
    #[inline(always)]
    pub fn clamp_to_int(self, low: f32, high: f32) -> Words<S> {
        self.clamp(low, high).truncate()
    }

    /// Takes the lanes of `other` where `mask` is set.
    #[inline(always)]
    pub fn replace(self, mask: Mask<S>, other: Self) -> Self {
        Self { raw: self.simd.float_select(mask.raw, other.raw, self.raw), ..self }
    }
}

impl<S: Simd> Words<S> {
    #[inline(always)]
    pub fn new(simd: S, lanes: [u32; LANES]) -> Self {
        Self { simd, raw: simd.words(lanes) }
    }

    /// A vector of 0, 1, 2 and so on.
    #[inline(always)]
    pub fn count_up(simd: S) -> Self {
        Self::new(simd, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15])
    }

    /// Loads the first sixteen items.
    #[inline(always)]
    pub fn load(simd: S, items: &[u32]) -> Self {
        Self::new(simd, items[..LANES].as_chunks().0[0])
    }

    #[inline(always)]
    pub fn store(self, items: &mut [u32]) {
        items[..LANES].as_chunks_mut().0[0] = *self;
    }

    #[inline(always)]
    pub fn from_quarters(simd: S, quarters: [[u32; 4]; 4]) -> Self {
        Self { simd, raw: simd.join_quarters(quarters) }
    }

    #[inline(always)]
    pub fn halves(self) -> Halves<S> {
        Halves { simd: self.simd, raw: self.raw }
    }

    /// Takes the lanes of `other` where `mask` is set.
    #[inline(always)]
    pub fn replace(self, mask: Mask<S>, other: Self) -> Self {
        Self { raw: self.simd.word_select(mask.raw, other.raw, self.raw), ..self }
    }

    #[inline(always)]
    pub fn reduce_min(self) -> u32 {
        self.simd.min_word(self.raw)
    }

    #[inline(always)]
    pub fn reduce_max(self) -> u32 {
        self.simd.max_word(self.raw)
    }

    /// The items of `table` that the lanes name.
    #[inline(always)]
    pub fn gather(self, table: &[u32]) -> Self {
        Self { raw: self.simd.gather(table, self.raw), ..self }
    }

    #[inline(always)]
    pub fn look_up_bytes(self, table: &[u8; 256]) -> Self {
        Self { raw: self.simd.byte_look_up(table, self.raw), ..self }
    }

    /// Writes the lanes of `mask` to the start of `list`, which has room for all, and says how many they are.
    #[inline(always)]
    pub fn append_to(self, list: &mut [u32], mask: Mask<S>) -> usize {
        list[..LANES].as_chunks_mut().0[0] = self.simd.compress(mask.raw, self.raw);
        mask.bits().count_ones() as usize
    }
}

impl<S: Simd> Halves<S> {
    /// Joins the low halves of `low` and `high`.
    #[inline(always)]
    pub fn join(low: Words<S>, high: Words<S>) -> Self {
        ((low & 0xffff) | (high << 16)).halves()
    }

    /// The same two halves in every lane.
    #[inline(always)]
    pub fn pair(simd: S, both: u32) -> Self {
        Words::splat(simd, both).halves()
    }

    #[inline(always)]
    pub fn words(self) -> Words<S> {
        Words { simd: self.simd, raw: self.raw }
    }
}

impl<S: Simd> Mask<S> {
    #[inline(always)]
    pub fn new(simd: S, bits: u16) -> Self {
        Self { simd, raw: simd.mask(bits) }
    }

    #[inline(always)]
    pub fn bits(self) -> u16 {
        self.simd.mask_bits(self.raw)
    }
}

impl<S: Simd> Not for Mask<S> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self { raw: self.simd.mask_not(self.raw), ..self }
    }
}

impl<S: Simd> Deref for Floats<S> {
    type Target = [f32; LANES];

    #[inline(always)]
    fn deref(&self) -> &[f32; LANES] {
        &self.raw
    }
}

impl<S: Simd> Deref for Words<S> {
    type Target = [u32; LANES];

    #[inline(always)]
    fn deref(&self) -> &[u32; LANES] {
        &self.raw
    }
}
