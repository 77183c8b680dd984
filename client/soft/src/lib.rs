//! The software renderer: draws a [`temblor_scene::Frame`] in true colour, with threads and SIMD.
//!
//! Invariant: the pixels depend on the frame alone, not on the thread count, the SIMD level, the CPU or
//! what was drawn before. A band is always the same sixteen rows, whichever thread draws it, and caches
//! hold only what would be worked out again to the bit. `docs/software-renderer.md` describes the design.
#![doc(hidden)]

mod assets;
mod binned;
mod easel;
mod kernel;
mod outline;
mod overlay;
mod pass;
mod polygons;
mod renderer;
mod surfaces;
mod team;
mod view;

pub use kernel::Simd;
pub use renderer::Renderer;
