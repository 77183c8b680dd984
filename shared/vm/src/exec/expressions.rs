//! Statements that only compute a value, as types that nest: `AddF<Load, Word>` is a field's value plus a global.
//!
//! An inner statement's result stays in a register and is never stored. Expressions change nothing, so when one fails
//! the general path can start again from its first statement.

use std::marker::PhantomData;

use glam::Vec3;

use super::fast::{Access, Globals, Machine, Place};
use crate::address::FIELDS;
use crate::entities::Entities;
use crate::value::{Str, truncate};

/// Longer texts are compared by the general path, which charges for them.
const MAX_COMPARED_BYTES: usize = 128;

/// The statements that a type stands for: those of each operand in turn, its own, and then those of `next`.
pub struct Pattern {
    pub step: Step,
    pub operands: [Option<&'static Pattern>; 3],
    pub next: Option<&'static Pattern>,
}

pub trait Expression {
    type Value: Datum;
    const PATTERN: Option<&'static Pattern>;
    const LENGTH: usize;

    /// Its statements start `at` instructions ahead, and its reader names its value as `place`.
    fn value<'t>(machine: &Machine<'t>, at: usize, place: Place<'t>) -> Option<Self::Value>;
}

/// An operand that is simply read.
pub struct Global<T>(PhantomData<T>);
pub type Word = Global<u32>;
pub type Vector = Global<Vec3>;

impl<T: Datum> Expression for Global<T> {
    type Value = T;
    const PATTERN: Option<&'static Pattern> = None;
    const LENGTH: usize = 0;

    #[inline(always)]
    fn value<'t>(machine: &Machine<'t>, _: usize, place: Place<'t>) -> Option<T> {
        Some(T::read(machine.globals(), place))
    }
}

/// One word, or three.
pub trait Datum: Copy {
    const PUT: Step;
    const STORE_FIELD: Step;
    const WORDS: u32;

    fn read<'t>(globals: Globals<'t>, place: Place<'t>) -> Self;
    fn write<'t>(self, globals: Globals<'t>, place: Place<'t>);
    fn store(self, fields: &mut [u32], index: usize) -> Option<()>;
}

impl Datum for u32 {
    const PUT: Step = Step::Put;
    const STORE_FIELD: Step = Step::StoreField;
    const WORDS: u32 = 1;

    #[inline(always)]
    fn read<'t>(globals: Globals<'t>, place: Place<'t>) -> Self {
        globals.word(place)
    }

    #[inline(always)]
    fn write<'t>(self, globals: Globals<'t>, place: Place<'t>) {
        globals.set_word(place, self);
    }

    #[inline(always)]
    fn store(self, fields: &mut [u32], index: usize) -> Option<()> {
        *fields.get_mut(index)? = self;
        Some(())
    }
}

impl Datum for Vec3 {
    const PUT: Step = Step::PutV;
    const STORE_FIELD: Step = Step::StoreFieldV;
    const WORDS: u32 = 3;

    #[inline(always)]
    fn read<'t>(globals: Globals<'t>, place: Place<'t>) -> Self {
        vector([globals.part(place, 0), globals.part(place, 1), globals.part(place, 2)])
    }

    #[inline(always)]
    fn write<'t>(self, globals: Globals<'t>, place: Place<'t>) {
        globals.set_part(place, 0, self.x.to_bits());
        globals.set_part(place, 1, self.y.to_bits());
        globals.set_part(place, 2, self.z.to_bits());
    }

    #[inline(always)]
    fn store(self, fields: &mut [u32], index: usize) -> Option<()> {
        *fields.get_mut(index..)?.first_chunk_mut()? = [self.x.to_bits(), self.y.to_bits(), self.z.to_bits()];
        Some(())
    }
}

#[inline(always)]
fn vector([x, y, z]: [u32; 3]) -> Vec3 {
    Vec3::new(f32::from_bits(x), f32::from_bits(y), f32::from_bits(z))
}

/// How an operator sees a datum.
pub trait View {
    type Raw: Datum;

    fn from_raw(raw: Self::Raw) -> Self;
    fn into_raw(self) -> Self::Raw;
}

macro_rules! views {
    ($($view:ty: $raw:ty, |$word:ident| $from:expr, |$value:ident| $into:expr;)*) => {$(
        impl View for $view {
            type Raw = $raw;

            #[inline(always)]
            fn from_raw($word: $raw) -> Self {
                $from
            }

            #[inline(always)]
            fn into_raw(self) -> $raw {
                let $value = self;
                $into
            }
        }
    )*};
}

views! {
    u32: u32, |word| word, |value| value;
    i32: u32, |word| word as i32, |value| value as u32;
    f32: u32, |word| f32::from_bits(word), |value| value.to_bits();
    // Zero of either sign is false.
    bool: u32, |word| word << 1 != 0, |value| if value { 1.0_f32.to_bits() } else { 0 };
    Vec3: Vec3, |words| words, |value| value;
}

macro_rules! operators {
    (
        actions { $($action:ident)* }
        |$cpu:ident, $own:ident, $a:ident, $b:ident| { $($name:ident($left:ty, $right:ty) -> $out:ty = $body:expr;)* }
    ) => {
        /// What the fast loop tells apart. Several opcodes may share one.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Step {
            $($action,)*
            $($name,)*
        }

        $(
            pub struct $name<A = Global<<$left as View>::Raw>, B = Global<<$right as View>::Raw>>(PhantomData<(A, B)>);

            impl<A, B> Expression for $name<A, B>
            where
                A: Expression<Value = <$left as View>::Raw>,
                B: Expression<Value = <$right as View>::Raw>,
            {
                type Value = <$out as View>::Raw;
                const PATTERN: Option<&'static Pattern> =
                    Some(&Pattern { step: Step::$name, operands: [A::PATTERN, B::PATTERN, None], next: None });
                const LENGTH: usize = A::LENGTH + B::LENGTH + 1;

                #[inline(always)]
                #[allow(unused_variables)]
                fn value<'t>(machine: &Machine<'t>, at: usize, _: Place<'t>) -> Option<Self::Value> {
                    let ($cpu, $own) = (&machine.cpu, machine.ahead(at + Self::LENGTH - 1));
                    let $a = <$left>::from_raw(A::value(machine, at, $own.a)?);
                    let $b = <$right>::from_raw(B::value(machine, at + A::LENGTH, $own.b)?);
                    Some(<$out>::into_raw($body))
                }
            }
        )*
    };
}

operators! {
    actions {
        General Put PutV StoreField StoreFieldV State If IfNot IfF IfNotF Goto Call CallWithOne CallWithTwo Return
    }
    |cpu, own, a, b| {
        AddF(f32, f32) -> f32 = a + b;
        SubF(f32, f32) -> f32 = a - b;
        MulF(f32, f32) -> f32 = a * b;
        DivF(f32, f32) -> f32 = a / b;
        BitAndF(f32, f32) -> f32 = (truncate(a) & truncate(b)) as f32;
        BitOrF(f32, f32) -> f32 = (truncate(a) | truncate(b)) as f32;
        AndF(bool, bool) -> bool = a & b;
        OrF(bool, bool) -> bool = a | b;
        NotF(bool, u32) -> bool = !a;
        EqF(f32, f32) -> bool = a == b;
        NeF(f32, f32) -> bool = a != b;
        LtF(f32, f32) -> bool = a < b;
        LeF(f32, f32) -> bool = a <= b;
        GtF(f32, f32) -> bool = a > b;
        GeF(f32, f32) -> bool = a >= b;

        AddV(Vec3, Vec3) -> Vec3 = a + b;
        SubV(Vec3, Vec3) -> Vec3 = a - b;
        MulV(Vec3, Vec3) -> f32 = a.dot(b);
        MulVF(Vec3, f32) -> Vec3 = a * b;
        EqV(Vec3, Vec3) -> bool = a == b;
        NeV(Vec3, Vec3) -> bool = a != b;
        NotV(Vec3, u32) -> bool = a == Vec3::ZERO;

        EqS(u32, u32) -> bool = compare_texts(cpu, Str(a), Str(b))? == 0;
        NeS(u32, u32) -> f32 = compare_texts(cpu, Str(a), Str(b))? as f32;
        NotS(u32, u32) -> bool = cpu.strings().initial(Str(a))? == 0;
        EqWord(u32, u32) -> bool = a == b;
        NeWord(u32, u32) -> bool = a != b;
        NotWord(u32, u32) -> bool = a == 0;

        AddI(u32, u32) -> u32 = a.wrapping_add(b);
        SubI(u32, u32) -> u32 = a.wrapping_sub(b);
        MulI(u32, u32) -> u32 = a.wrapping_mul(b);
        BitAndI(u32, u32) -> u32 = a & b;
        BitOrI(u32, u32) -> u32 = a | b;
        EqI(i32, i32) -> u32 = (a == b).into();
        NeI(i32, i32) -> u32 = (a != b).into();
        LtI(i32, i32) -> u32 = (a < b).into();
        LeI(i32, i32) -> u32 = (a <= b).into();
        GtI(i32, i32) -> u32 = (a > b).into();
        GeI(i32, i32) -> u32 = (a >= b).into();
        ConvIToF(i32, u32) -> f32 = a as f32;
        ConvFToI(f32, u32) -> i32 = truncate(a);
        // Its result is its operand, written back to the same place.
        BoundCheck(u32, u32) -> u32 = (a < own.number).then_some(a)?;
        LoadElement(u32, u32) -> u32 = cpu.global(own.a.offset().wrapping_add(b))?;

        Move(u32, u32) -> u32 = a;
        MoveV(Vec3, u32) -> Vec3 = a;
        Load(u32, u32) -> u32 = *cpu.entities().fields.get(field_index(cpu.entities(), a, b))?;
        LoadV(u32, u32) -> Vec3 = vector(*cpu.entities().fields.get(field_index(cpu.entities(), a, b)..)?.first_chunk()?);
        Address(u32, u32) -> u32 = address(cpu, a, b)?;
    }
}

/// A field past the end of a row reaches into the next, as in id's engine; only the end of all rows is checked.
#[inline(always)]
pub fn field_index(entities: &Entities, entity: u32, field: u32) -> usize {
    usize::try_from(u64::from(entity) * entities.stride as u64 + u64::from(field)).unwrap_or(usize::MAX)
}

#[inline(always)]
pub fn writable_index(cpu: &Access<'_>, entity: u32, field: u32) -> Option<usize> {
    if entity == 0 {
        std::hint::cold_path();
        if !cpu.world_is_writable() {
            return None;
        }
    }
    Some(field_index(cpu.entities(), entity, field))
}

#[inline(always)]
fn address(cpu: &Access<'_>, entity: u32, field: u32) -> Option<u32> {
    let index = writable_index(cpu, entity, field)?;
    if index < cpu.entities().fields.len() { Some(FIELDS + 4 * index as u32) } else { None }
}

/// C's `strcmp`: the difference of the first bytes that differ. `None` leaves the work to the general path.
#[inline(always)]
fn compare_texts(cpu: &Access<'_>, a: Str, b: Str) -> Option<i32> {
    if a == b {
        return Some(0);
    }
    let (a, b) = (cpu.strings().unmeasured(a)?, cpu.strings().unmeasured(b)?);
    for at in 0..MAX_COMPARED_BYTES {
        let (a, b) = (*a.get(at).unwrap_or(&0), *b.get(at).unwrap_or(&0));
        if a != b || a == 0 {
            return Some(i32::from(a) - i32::from(b));
        }
    }
    None
}
