//! Statements that change something, as types. Each takes the expressions that feed it and the action that follows it.

use std::marker::PhantomData;
use std::sync::atomic::{Ordering, compiler_fence};

use temblor_progs::{RETURN, parm};

use super::calls;
use super::expressions::{Address, Datum, Expression, Pattern, Step, Word, field_index, writable_index};
use super::fast::{Globals, Machine, Place, Stop};
use crate::address::FIELDS;
use crate::entities::Entities;
use crate::symbols::System;

/// How long after `STATE` the next frame is due.
pub const FRAME_SECONDS: f64 = 0.1;

pub trait Action {
    const PATTERN: Option<&'static Pattern>;

    fn run(machine: Machine<'_>) -> Stop;
}

/// The end of a sequence.
pub struct End;

impl Action for End {
    const PATTERN: Option<&'static Pattern> = None;

    #[inline(always)]
    fn run(machine: Machine<'_>) -> Stop {
        machine.go_on()
    }
}

/// Stores an expression's result where its last statement says.
pub struct Set<E, Next = End>(PhantomData<(E, Next)>);

impl<E: Expression, Next: Action> Action for Set<E, Next> {
    const PATTERN: Option<&'static Pattern> = Some(&Pattern { next: Next::PATTERN, ..*E::PATTERN.unwrap() });

    #[inline(always)]
    fn run(mut machine: Machine<'_>) -> Stop {
        let Some(value) = E::value(&machine, 0, Place::default()) else { return machine.give_up() };
        value.write(machine.globals(), machine.ahead(E::LENGTH - 1).c);
        machine.advance(E::LENGTH);
        Next::run(machine)
    }
}

/// What `Put` stores through.
pub trait Pointer: Expression {
    /// Among the words of all entities; it may be out of range.
    fn index<'t>(machine: &Machine<'t>, at: usize, place: Place<'t>) -> Option<usize>;
}

impl Pointer for Word {
    /// The index is far out of range for a pointer that is unaligned or in another region.
    #[inline(always)]
    fn index<'t>(machine: &Machine<'t>, _: usize, place: Place<'t>) -> Option<usize> {
        Some(machine.globals().word(place).wrapping_sub(FIELDS).rotate_right(2) as usize)
    }
}

impl<Entity: Expression<Value = u32>> Pointer for Address<Entity> {
    #[inline(always)]
    fn index<'t>(machine: &Machine<'t>, at: usize, _: Place<'t>) -> Option<usize> {
        let own = machine.ahead(at + Entity::LENGTH);
        writable_index(&machine.cpu, Entity::value(machine, at, own.a)?, machine.globals().word(own.b))
    }
}

/// A write that an index must hear of is left to the general path.
#[inline(always)]
fn put<T: Datum>(entities: &mut Entities, index: usize, value: T) -> Option<()> {
    if entities.changes.is_guarded(index, T::WORDS) { None } else { value.store(&mut entities.fields, index) }
}

/// Stores through a pointer to a field.
pub struct Put<E, To = Address, Next = End>(PhantomData<(E, To, Next)>);

impl<E: Expression, To: Pointer, Next: Action> Action for Put<E, To, Next> {
    const PATTERN: Option<&'static Pattern> =
        Some(&Pattern { step: E::Value::PUT, operands: [E::PATTERN, To::PATTERN, None], next: Next::PATTERN });

    #[inline(always)]
    fn run(mut machine: Machine<'_>) -> Stop {
        let own = machine.ahead(E::LENGTH + To::LENGTH);
        let Some(value) = E::value(&machine, 0, own.a) else { return machine.give_up() };
        let Some(index) = To::index(&machine, E::LENGTH, own.b) else { return machine.give_up() };
        let Some(()) = put(machine.cpu.entities_mut().0, index, value) else { return machine.give_up() };
        machine.advance(E::LENGTH + To::LENGTH + 1);
        Next::run(machine)
    }
}

/// FTE's store to a field, which needs no pointer.
pub struct StoreField<E>(PhantomData<E>);

impl<E: Expression> Action for StoreField<E> {
    const PATTERN: Option<&'static Pattern> =
        Some(&Pattern { step: E::Value::STORE_FIELD, operands: [None, None, E::PATTERN], next: None });

    #[inline(always)]
    fn run(mut machine: Machine<'_>) -> Stop {
        let own = machine.ahead(E::LENGTH);
        let globals = machine.globals();
        let Some(value) = E::value(&machine, 0, own.c) else { return machine.give_up() };
        let index = writable_index(&machine.cpu, globals.word(own.a), globals.word(own.b));
        let Some(()) = put(machine.cpu.entities_mut().0, index.unwrap_or(usize::MAX), value) else {
            return machine.give_up();
        };
        machine.advance(E::LENGTH + 1);
        machine.go_on()
    }
}

/// Sets the frame of `self`, and what it does next.
pub struct State<Next = End>(PhantomData<Next>);

impl<Next: Action> Action for State<Next> {
    const PATTERN: Option<&'static Pattern> =
        Some(&Pattern { step: Step::State, operands: [None; 3], next: Next::PATTERN });

    #[inline(always)]
    fn run(mut machine: Machine<'_>) -> Stop {
        let own = machine.ahead(0);
        let globals = machine.globals();
        let cpu = &mut machine.cpu;
        if cpu.entities().changes.is_state_guarded {
            return machine.give_up();
        }
        let Some(entity) = cpu.system_global(cpu.system().this.offset) else { return machine.give_up() };
        let Some(time) = cpu.system_global(cpu.system().time.offset) else { return machine.give_up() };
        let (entities, system) = cpu.entities_mut();
        if set_state(entities, system, entity, f32::from_bits(time), [globals.word(own.a), globals.word(own.b)])
            .is_none()
        {
            return machine.give_up();
        }
        machine.advance(1);
        Next::run(machine)
    }
}

/// Gives `None` when the entity does not exist.
#[inline(always)]
pub fn set_state(
    entities: &mut Entities,
    system: &System,
    entity: u32,
    time: f32,
    [frame, think]: [u32; 2],
) -> Option<()> {
    // The sum is a double's, as in id's `OP_STATE`.
    let due = (f64::from(time) + FRAME_SECONDS) as f32;
    let row = field_index(entities, entity, 0);
    let fields = entities.fields.get_mut(row..)?;
    due.to_bits().store(fields, system.nextthink.offset as usize)?;
    frame.store(fields, system.frame.offset as usize)?;
    think.store(fields, system.think.offset as usize)
}

macro_rules! branches {
    ($($name:ident |$word:ident| $is_taken:expr;)*) => {$(
        pub struct $name<E = Word, Next = End>(PhantomData<(E, Next)>);

        impl<E: Expression<Value = u32>, Next: Action> Action for $name<E, Next> {
            const PATTERN: Option<&'static Pattern> =
                Some(&Pattern { step: Step::$name, operands: [E::PATTERN, None, None], next: Next::PATTERN });

            #[inline(always)]
            fn run(mut machine: Machine<'_>) -> Stop {
                let own = machine.ahead(E::LENGTH);
                let Some($word) = E::value(&machine, 0, own.a) else { return machine.give_up() };
                machine.advance(E::LENGTH + 1);
                if $is_taken {
                    // Keeps this a branch. With a conditional move, all that follows would wait for the test.
                    compiler_fence(Ordering::SeqCst);
                    return machine.cpu.jump(machine.turn, own.number as usize);
                }
                Next::run(machine)
            }
        }
    )*};
}

branches! {
    If |word| word != 0;
    IfNot |word| word == 0;
    IfF |word| word << 1 != 0;
    IfNotF |word| word << 1 == 0;
    Goto |_word| true;
}

/// Copies three words, whatever the type. They go one at a time, so `DONE 0` clears the whole result.
#[inline(always)]
fn pass<'t>(globals: Globals<'t>, first: u32, from: Place<'t>, to: u32) {
    let to = Place::low(to as u8);
    globals.set_part(to, 0, first);
    globals.set_part(to, 1, globals.part(from, 1));
    globals.set_part(to, 2, globals.part(from, 2));
}

/// A call that carries so many of its arguments as operands.
pub struct Call<const CARRIED: usize = 0>;

impl<const CARRIED: usize> Action for Call<CARRIED> {
    const PATTERN: Option<&'static Pattern> = Some(&Pattern {
        step: [Step::Call, Step::CallWithOne, Step::CallWithTwo][CARRIED],
        operands: [None; 3],
        next: None,
    });

    #[inline(always)]
    fn run(machine: Machine<'_>) -> Stop {
        let own = machine.ahead(0);
        let globals = machine.globals();
        if CARRIED > 1 {
            pass(globals, globals.word(own.c), own.c, parm(1));
        }
        if CARRIED > 0 {
            pass(globals, globals.word(own.b), own.b, parm(0));
        }
        calls::call(machine.cpu, machine.turn - 1, own.number, globals.word(own.a))
    }
}

pub struct Return<E = Word>(PhantomData<E>);

impl<E: Expression<Value = u32>> Action for Return<E> {
    const PATTERN: Option<&'static Pattern> =
        Some(&Pattern { step: Step::Return, operands: [E::PATTERN, None, None], next: None });

    #[inline(always)]
    fn run(mut machine: Machine<'_>) -> Stop {
        let result = machine.ahead(E::LENGTH).a;
        let Some(first) = E::value(&machine, 0, result) else { return machine.give_up() };
        pass(machine.globals(), first, result, RETURN);
        machine.advance(E::LENGTH + 1);
        calls::leave(machine.cpu, machine.turn)
    }
}
