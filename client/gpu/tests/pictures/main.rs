//! Draws small made-up scenes and checks their pixels against `temblor-scene`'s formulas.
//!
//! With no adapter every case is listed as ignored, unless `TEMBLOR_TEST_EVERYTHING` is set: then they fail.

mod agreement;
mod fixtures;
mod light;
mod limits;
mod meshes;
mod overlay;
mod textures;
mod world;

use std::sync::{Arc, Mutex, PoisonError};

use libtest_mimic::{Arguments, Trial};
use temblor_gpu::GpuRenderer;

type Case = (&'static str, fn(&mut GpuRenderer));

macro_rules! cases {
    ($($name:ident),* $(,)?) => {
        pub const CASES: &[crate::Case] = &[$((stringify!($name), $name)),*];
    };
}
use cases;

fn main() -> std::process::ExitCode {
    let renderer = GpuRenderer::new();
    let ignored = renderer.is_err() && std::env::var_os("TEMBLOR_TEST_EVERYTHING").is_none();
    let renderer = Arc::new(Mutex::new(renderer));
    let trials = overlay::CASES
        .iter()
        .chain(world::CASES)
        .chain(light::CASES)
        .chain(limits::CASES)
        .chain(agreement::CASES)
        .chain(meshes::CASES)
        .chain(textures::CASES)
        .map(|&(name, case)| {
            let renderer = renderer.clone();
            let run = move || {
                case(renderer.lock().unwrap_or_else(PoisonError::into_inner).as_mut()?);
                Ok(())
            };
            Trial::test(name, run).with_ignored_flag(ignored)
        });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit_code()
}
