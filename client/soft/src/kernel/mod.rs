//! The inner loops, each written once for vectors of sixteen lanes and compiled for every SIMD level.

pub mod band;
pub mod color;
pub mod coverage;
pub mod fill;
pub mod finish;
pub mod fog;
pub mod gradient;
pub mod lanes;
pub mod lighting;
pub mod mip;
mod primitives;
pub mod sampler;
pub mod shaders;
pub mod sky;
pub mod steps;
#[cfg(target_arch = "x86_64")]
mod x86;

use fearless_simd::Level;
pub use primitives::Scalar;

/// Which instructions a renderer may use. All choices give the same pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Simd {
    /// The best that the CPU has: AVX-512, AVX2, SSE4.2 or NEON.
    #[default]
    Auto,
    /// The best that the CPU has, but never AVX-512.
    Narrow,
    /// The best that the CPU has, but never AVX. It runs the portable code that NEON also uses.
    Narrowest,
    Scalar,
}

impl Simd {
    pub(crate) fn level(self) -> Level {
        match self {
            Self::Scalar => Level::fallback(),
            #[cfg(target_arch = "x86_64")]
            Self::Narrow => Level::new().as_avx2().map_or(Level::fallback(), Level::Avx2),
            #[cfg(target_arch = "x86_64")]
            Self::Narrowest => Level::new().as_sse4_2().map_or(Level::fallback(), Level::Sse4_2),
            _ => Level::new(),
        }
    }
}

/// Runs a kernel at a level. Below SSE4.2 or NEON, it is the scalar one.
macro_rules! with_simd {
    ($level:expr, $simd:ident => $call:expr) => {
        match $level {
            #[cfg(target_arch = "x86_64")]
            fearless_simd::Level::Avx512($simd) => $call,
            #[cfg(target_arch = "x86_64")]
            fearless_simd::Level::Avx2($simd) => $call,
            #[cfg(target_arch = "x86_64")]
            fearless_simd::Level::Sse4_2($simd) => $call,
            #[cfg(target_arch = "aarch64")]
            fearless_simd::Level::Neon($simd) => $call,
            _ => {
                let $simd = $crate::kernel::Scalar;
                $call
            }
        }
    };
}
pub(crate) use with_simd;
