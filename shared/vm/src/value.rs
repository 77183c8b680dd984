//! QuakeC's values as Rust types, and typed handles to where they are kept.

use std::marker::PhantomData;

use glam::Vec3;
use temblor_progs::Type;

/// An entity's number. One that the VM hands out is below `Vm::entity_count`: a wild reference reads as the world.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Entity(pub(crate) u32);

impl Entity {
    pub const WORLD: Self = Self(0);

    pub const fn index(self) -> usize {
        self.0 as usize
    }

    pub const fn is_world(self) -> bool {
        self.0 == 0
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Function(pub(crate) u32);

impl Function {
    pub const NULL: Self = Self(0);

    pub const fn is_null(self) -> bool {
        self.0 == 0
    }
}

/// A reference to text. It stays valid while the VM holds it anywhere; otherwise until QuakeC next runs.
/// Equal references mean equal text, but not the reverse.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Str(pub(crate) u32);

impl Str {
    pub const NULL: Self = Self(0);

    pub const fn is_null(self) -> bool {
        self.0 == 0
    }
}

/// An argument or a result of any type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Value(pub [u32; 3]);

impl Value {
    pub const VOID: Self = Self([0; 3]);

    #[inline]
    pub const fn word(word: u32) -> Self {
        Self([word, 0, 0])
    }

    /// A count or an index, as the float that QuakeC expects.
    #[inline]
    pub fn count(count: usize) -> Self {
        (count as f32).into()
    }

    /// An index, or -1 for none.
    pub fn position(index: Option<usize>) -> Self {
        index.map_or((-1.0_f32).into(), Self::count)
    }
}

/// A Rust type that stands for a QuakeC type.
pub trait Word: Copy {
    const TYPE: Type;

    fn decode(value: Value, entity_count: u32) -> Self;
    fn encode(self) -> Value;
}

macro_rules! one_word_types {
    ($($rust:ty: $kind:ident, |$word:ident, $count:pat_param| $decode:expr, |$value:ident| $encode:expr;)*) => {$(
        impl Word for $rust {
            const TYPE: Type = Type::$kind;

            #[inline]
            fn decode(Value([$word, ..]): Value, $count: u32) -> Self {
                $decode
            }

            #[inline]
            fn encode(self) -> Value {
                let $value = self;
                Value::word($encode)
            }
        }
    )*};
}

one_word_types! {
    f32: Float, |word, _| f32::from_bits(word), |value| value.to_bits();
    bool: Float, |word, _| f32::from_bits(word) != 0.0, |value| f32::from(value).to_bits();
    i32: Int, |word, _| word as i32, |value| value as u32;
    u32: Uint, |word, _| word, |value| value;
    Str: String, |word, _| Str(word), |value| value.0;
    Function: Function, |word, _| Function(word), |value| value.0;
    Entity: Entity, |word, count| Entity(if word < count { word } else { 0 }), |value| value.0;
}

impl Word for Vec3 {
    const TYPE: Type = Type::Vector;

    #[inline]
    fn decode(Value([x, y, z]): Value, _: u32) -> Self {
        Self::new(f32::from_bits(x), f32::from_bits(y), f32::from_bits(z))
    }

    #[inline]
    fn encode(self) -> Value {
        Value([self.x.to_bits(), self.y.to_bits(), self.z.to_bits()])
    }
}

/// A field reference, as `find` and `clientstat` take. A wild one reads zeros and writes nothing.
impl<T: Word> Word for Field<T> {
    const TYPE: Type = Type::Field;

    fn decode(value: Value, _: u32) -> Self {
        Self::at(value.0[0])
    }

    fn encode(self) -> Value {
        Value::word(self.offset)
    }
}

impl<T: Word> From<T> for Value {
    #[inline]
    fn from(value: T) -> Self {
        value.encode()
    }
}

macro_rules! handle_types {
    ($($(#[$doc:meta])* $name:ident)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct $name<T> {
            pub(crate) offset: u32,
            kind: PhantomData<T>,
        }

        impl<T> $name<T> {
            pub(crate) const fn at(offset: u32) -> Self {
                Self { offset, kind: PhantomData }
            }

            /// The same place, seen as another type.
            pub const fn cast<U>(self) -> $name<U> {
                $name::at(self.offset)
            }
        }
    )*};
}

handle_types! {
    /// Where a global is kept.
    Global
    /// Where a field lies within every entity.
    Field
}

/// A float as an integer, as the engines that mods are tested on convert it: out of range gives the lowest value.
#[inline(always)]
pub(crate) fn truncate(value: f32) -> i32 {
    // That is x86's own conversion: one instruction, where `as` takes nine.
    #[cfg(target_feature = "sse2")]
    return safe_arch::get_i32_from_m128i_s(safe_arch::truncate_m128_to_m128i(safe_arch::set_m128_s(value)));
    #[cfg(not(target_feature = "sse2"))]
    if value < -(i32::MIN as f32) { value as i32 } else { i32::MIN }
}

/// Reads up to three words, or zeros when they are out of range.
#[inline(always)]
pub(crate) fn load(words: &[u32], at: usize, count: u32) -> Value {
    Value(match (count, words.get(at..)) {
        (1, Some(&[x, ..])) => [x, 0, 0],
        (2, Some(&[x, y, ..])) => [x, y, 0],
        (3, Some(&[x, y, z, ..])) => [x, y, z],
        _ => [0; 3],
    })
}

#[inline(always)]
pub(crate) fn store(words: &mut [u32], at: usize, count: u32, Value(value): Value) {
    match (count, words.get_mut(at..)) {
        (1, Some([x, ..])) => *x = value[0],
        (2, Some([x, y, ..])) => [*x, *y] = [value[0], value[1]],
        (3, Some([x, y, z, ..])) => [*x, *y, *z] = value,
        _ => {}
    }
}

impl Value {
    pub(crate) fn from_u64(bits: u64) -> Self {
        Self([bits as u32, (bits >> 32) as u32, 0])
    }

    pub(crate) fn to_u64(self) -> u64 {
        u64::from(self.0[0]) | u64::from(self.0[1]) << 32
    }
}
