//! Quake's conventions for angles, numbers and text, and the seeded generator, which nearly every crate needs. This crate
//! is internal to Temblor.
//!
//! Each module stands alone: [`angles`] follows id's `mathlib.c`, [`number`] and [`token`] follow its `common.c`, [`text`]
//! and [`markup`] deal with the console font, and [`suggest`] finds the word for a "did you mean".
//!
//! # Invariants
//!
//! - Nothing here does I/O or keeps global state.
//! - Every result, [`Random`]'s included, is the same on every platform.

pub mod angles;
pub mod markup;
pub mod number;
mod random;
pub mod suggest;
pub mod text;
pub mod token;

pub use random::Random;
