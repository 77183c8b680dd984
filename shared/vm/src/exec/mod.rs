//! Running code. `decode` gives each statement a handler from `sequences`, built of `expressions` and `actions`, and
//! `fast` runs those in a tight loop. It stops for the rest: builtins, which the `Vm` calls, and rare opcodes and
//! faults, which go to `general`. That can also run a whole program alone, a statement at a time.

mod actions;
mod arithmetic;
mod call_stack;
mod calls;
mod decode;
mod expressions;
mod fast;
mod general;
mod sequences;
mod temporaries;

use temblor_progs::Progs;

pub(crate) use self::fast::{Cpu, Stop};
pub(crate) use self::general::{Stepped, Stepper};
#[cfg(test)]
pub(crate) use self::{decode::step, sequences::Sequences, temporaries::find as find_temporaries};
use crate::memory::Memory;
use crate::symbols::System;

/// `progs` must have passed `Progs::check`. `min_arg_counts` has an entry for each function.
pub(crate) fn load(progs: &Progs, min_arg_counts: &[u8], memory: Memory, system: System) -> Cpu {
    let has_indexed_stores = decode::has_indexed_stores(progs);
    let calls = fast::Calls::new(progs, calls::handlers);
    Cpu::new(&decode::decode(progs, min_arg_counts, has_indexed_stores), calls, memory, system, has_indexed_stores)
}
