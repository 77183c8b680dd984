//! The programs in `tests/quakec/bench`, with the original opcodes and with FTE's.

use std::fs;
use std::path::Path;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use temblor_console::Console;

fn programs(criterion: &mut Criterion) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/quakec/bench");
    let read = |name: &str| fs::read(folder.join(name)).unwrap_or_else(|error| panic!("{name}: {error}"));
    let mut group = criterion.benchmark_group("programs");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for program in ["calls", "fields", "maths", "monsters", "strings"] {
        let expected = read(&format!("{program}.out"));
        for name in [format!("{program}.dat"), format!("{program}.fte.dat")] {
            let dat = read(&name);
            group.bench_function(&name, |bencher| {
                bencher.iter(|| {
                    let mut output = Vec::new();
                    temblor_vm::run(&name, &dat, None, &mut Console::new(), &mut output).expect("it runs");
                    assert_eq!(output, expected, "{name} printed the wrong checksum");
                });
            });
        }
    }
}

criterion_group!(benches, programs);
criterion_main!(benches);
