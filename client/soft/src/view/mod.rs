//! A 3D view, which is planned once and then drawn band by band.

mod draw;
mod face_setup;
mod faces;
mod models;
mod particles;
mod plan;
mod states;

pub use draw::{ViewState, draw_band};
pub use plan::{Plan, Projection, Scene};
