//! The GPU renderer, which draws a [`temblor_scene::Frame`] with wgpu, off screen or into a window.
//! This crate is internal to Temblor, and may change in any release.
//!
//! Start at [`GpuRenderer`]. A frame is first recorded as a list of draw calls with their data (`frame.rs`, `view.rs`
//! and `overlay.rs` fill `list.rs`), and is then uploaded and encoded in one go (`encode.rs`).
//!
//! What must stay true:
//! - Everything on the device can be made again from a frame, which is how a lost device is survived. Maps, models and
//!   pictures are uploaded when first seen, and dropped when nobody holds them any more.
//! - Nothing needs more than OpenGL ES 3 offers.
//! - The picture agrees with the software renderer's. `tests/pictures/agreement.rs` compares them.

mod alias;
mod brush;
mod device;
mod encode;
mod error;
mod frame;
mod layout;
mod list;
mod materials;
mod overlay;
mod pipelines;
mod renderer;
mod shelf_packer;
mod targets;
mod unlit;
mod upload;
mod view;
mod window;

pub use device::Caps;
pub use error::{GpuError, LimitExceeded};
pub use renderer::GpuRenderer;
pub use window::Window;
