//! Each fuzzing target, with seeded damage in place of libFuzzer.

use temblor_fuzz::TARGETS;
use temblor_fuzz::damage::pick;

use crate::cases::cases;

/// The cases that are played; a case is damaged up to `read_rounds` times, and every result is read.
const PLAYED: usize = 8;

fn check(name: &str, read_rounds: usize) {
    let target = TARGETS.iter().find(|target| target.name == name).unwrap();
    let seeds = (target.seeds)();
    // Some seeds end in a refusal on purpose. If most were refused, the fuzzer would never get past the first check.
    let sample: Vec<_> = seeds.iter().step_by(seeds.len().div_ceil(PLAYED)).map(|seed| target.run(seed)).collect();
    println!("{name}: {sample:?} of {} seeds", seeds.len());
    assert!(2 * sample.iter().filter(|&&is_accepted| is_accepted).count() >= sample.len(), "seeds are refused");
    cases(name, PLAYED, |_, rng| {
        let mut damaged = std::iter::repeat_with(|| {
            let mut bytes = pick(rng, &seeds);
            for _ in 0..=rng.below(2) {
                (target.damage)(&mut bytes, rng);
            }
            bytes
        });
        let read = damaged.by_ref().take(read_rounds).filter(|bytes| target.read.is_none_or(|read| read(bytes)));
        read.last().is_some_and(|bytes| target.play.is_none_or(|play| play(&bytes)))
    });
}

macro_rules! tests {
    ($($name:ident: $read_rounds:literal,)*) => {
        $(#[test] fn $name() { check(stringify!($name), $read_rounds); })*

        #[test]
        fn every_target_has_a_test() {
            assert!(TARGETS.iter().map(|target| target.name).eq([$(stringify!($name)),*]));
        }
    };
}

tests! {
    pak: 30,
    pk3: 30,
    pictures: 200,
    sky_wind: 1,
    sounds: 100,
    bsp: 200,
    lit_vis: 50,
    entities: 50,
    mdl: 300,
    md3: 300,
    iqm: 300,
    md5: 300,
    mesh_side_files: 100,
    spr: 300,
        particles: 30,
    progs: 10,
    compiler: 60,
    demo: 50,
    save: 1,
    console: 1,
    to_client: 1,
    to_server: 1,
    transport: 200,
    texts: 50,
}
