//! Bad input for every parser, carried on into tracing, drawing, the mixer and the VM. This crate is internal to Temblor.
//!
//! Start at [`TARGETS`], each of which panics only if Temblor has a fault. libFuzzer drives them from `libfuzzer/`, and the
//! tests drive them with seeded damage.
//!
//! Invariant: whatever the input, a target opens no socket and touches no file outside a temporary folder.

pub mod damage;
mod rig;
mod room;
mod targets;

pub use rig::{GAME, Rig, module};
pub use targets::{TARGETS, Target};
