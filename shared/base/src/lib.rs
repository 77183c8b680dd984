//! Quake's conventions for angles, numbers and text, and the seeded generator: what nearly every crate needs.
#![doc(hidden)]

pub mod angles;
pub mod markup;
pub mod number;
mod random;
pub mod text;
pub mod token;

pub use random::Random;
