//! Gives libFuzzer the target that `TEMBLOR_TARGET` names, after writing its seeds to the folder `TEMBLOR_CORPUS`.
//! The name `list` prints the others.
#![no_main]

use std::sync::LazyLock;
use std::{env, fs, path};

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use temblor_base::Random;
use temblor_fuzz::{TARGETS, Target};

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    let name = env::var("TEMBLOR_TARGET").unwrap_or_default();
    TARGETS.iter().find(|target| target.name == name).unwrap_or_else(|| {
        println!("{}", TARGETS.iter().map(|target| target.name).collect::<Vec<_>>().join(" "));
        std::process::exit(if name == "list" { 0 } else { 2 })
    })
});

fn prepare() {
    // libFuzzer's hook aborts at any panic, even one of a music decoder that the mixer is about to catch.
    drop(std::panic::take_hook());
    let target = *TARGET;
    let Some(folder) = env::var_os("TEMBLOR_CORPUS").map(path::PathBuf::from) else { return };
    for (number, seed) in (target.seeds)().into_iter().enumerate() {
        fs::write(folder.join(format!("seed-{number}")), seed).expect("the corpus folder can be written");
    }
}

fuzz_target!(init: prepare(), |bytes: &[u8]| {
    TARGET.run(bytes);
});

// libFuzzer's own mutations seldom make a NaN, a huge number or a whole token, so one in three is the target's.
fuzz_mutator!(|buffer: &mut [u8], size: usize, max_size: usize, seed: u32| {
    if !seed.is_multiple_of(3) || size == 0 {
        return fuzzer_mutate(buffer, size, max_size);
    }
    let mut bytes = buffer[..size].to_vec();
    (TARGET.damage)(&mut bytes, &mut Random::new(seed.into(), "damage"));
    bytes.truncate(max_size);
    buffer[..bytes.len()].copy_from_slice(&bytes);
    bytes.len()
});
