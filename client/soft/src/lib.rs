//! The software renderer, which draws a [`temblor_scene::Frame`] in true colour, with threads and SIMD.
//! This crate is internal to Temblor, and may change in any release.
//!
//! Start at [`Renderer::draw`]. It plans each view once (`view/plan.rs`), and then its threads draw bands of sixteen
//! rows (`pass.rs`, `view/draw.rs`) with the loops in `kernel`. `docs/software-renderer.md` describes the design.
//!
//! What must stay true:
//! - The pixels depend on the frame alone, and not on the thread count, the SIMD level, the CPU or what was drawn
//!   before. A band is always the same sixteen rows, and caches hold only what would be worked out again to the bit.
//! - All `unsafe` is in `kernel/x86.rs`, behind functions that no argument can make break memory.

mod assets;
mod binned;
mod kernel;
mod outline;
mod overlay;
mod pass;
mod polygons;
mod pool;
mod raster;
mod renderer;
mod surfaces;
mod view;

pub use kernel::Simd;
pub use renderer::Renderer;
