//! One world of entities, for server QuakeC and client QuakeC alike: linking, touching, tracing, tossing, pushing, and
//! the builtins over them.
//!
//! This crate is internal to Temblor, and may change in any release.
//!
//! # Where to start
//!
//! [`EntityWorld`] is the state, and does what id's `world.c` does. A host owns one and implements [`EntityHost`].
//! [`physics::run_entity`] is one entity's frame, as in `sv_phys.c`. The [`builtins`] tables go into the host's own list.
//! The server adds players, sending and saving, and the client adds prediction and drawing.
//!
//! # What must stay true
//!
//! - Each piece of physics is written once, and gives the same bits as Ironwail's server.
//! - Where a client module needs another result, the code asks for the [`Side`], whose page lists every such point.
//! - Any call of QuakeC may change or remove any entity, so fields are read again after one.

pub mod builtins;
mod fields;
mod flags;
mod host;
mod model_number;
mod obstacles;
pub mod physics;
mod pushables;
mod records;
mod rotation;
mod rules;
mod user_command;
mod world;

pub use fields::{Fields, OptionalField, entity_or_world, trace_entity};
pub use flags::Flags;
pub use host::{EntityHost, EntityModule, call_entry_point, call_with_other, link, set_size};
pub use model_number::collision_model;
pub use obstacles::NetworkBrush;
pub use rotation::Rotation;
pub use rules::Side;
pub use user_command::UserCommand;
pub use world::{ElevatorFix, EntityWorld, TRACE_WORK};
