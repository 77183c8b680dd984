//! Particle scripts: DarkPlaces' `effectinfo.txt` and FTE's `particles/*.cfg`. This crate is internal to Temblor.
//!
//! Start at [`ParticleSystem`]. Its [`Library`] reads both formats into one kind of `Layer`, and an effect is a list
//! of layers. The system spawns and moves their particles, decals and lights, and adds them to a view as polygons.
//! Quake's own particles are not here: the client falls back on them wherever no script defines an effect.
//!
//! # Invariants
//!
//! - Everything moves in steps of [`STEP`] and draws on one seeded generator, so the frame rate changes only how
//!   smooth the picture is.
//! - A game with no script loads no picture and builds no hull, and a frame costs it one test.
//! - A script is untrusted. A bad line costs a [`Note`], and the counts of all things are bounded.

mod catalog;
mod collision;
mod decals;
mod draw;
mod effectinfo;
mod layer;
mod library;
mod lights;
mod lines;
mod particle;
mod placement;
mod script;
mod spawn;
mod surfaces;
mod system;
mod textures;

pub use catalog::ModelEffects;
pub use layer::EffectId;
pub use library::Library;
pub use lines::{Note, NoteKind};
pub use particle::STEP;
pub use placement::Burst;
pub use spawn::Stretch;
pub use system::ParticleSystem;
