//! Draws a `Frame` with wgpu, off screen or into a window.
//!
//! A frame is first recorded as a list of draw calls with their data (`view`, `overlay`, into `list`), and then
//! uploaded and encoded in one go (`encode`). Maps, models and pictures are uploaded when first seen and dropped
//! when nobody holds them any more. Everything on the device can be made again from a frame, which is how a lost
//! device is survived.
#![doc(hidden)]

mod alias;
mod brush;
mod device;
mod encode;
mod error;
mod flat;
mod layout;
mod list;
mod materials;
mod overlay;
mod painter;
mod pipelines;
mod renderer;
mod shelves;
mod targets;
mod upload;
mod view;
mod window;

pub use device::Caps;
pub use error::{GpuError, Shortfall};
pub use renderer::GpuRenderer;
pub use window::Window;
