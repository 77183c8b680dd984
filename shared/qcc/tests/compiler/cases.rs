//! The conformance cases in `tests/quakec`, and this crate's own programs, from source.

use std::fs;
use std::path::{Path, PathBuf};

use temblor_progs::Version;
use temblor_qcc::{Disk, Target, compile};

use crate::{TARGETS, cases_folder, options, run};

fn sources(folder: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(cases_folder().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut sources: Vec<_> = paths.filter(|path| path.extension().is_some_and(|end| end == "qc")).collect();
    assert!(!sources.is_empty(), "no cases in {folder}");
    sources.sort();
    sources
}

/// Tries every case, so that one run names all that fail.
fn check_all(folder: &str, check: impl Fn(&Path, Target, &str) -> Result<(), String>) {
    let mut failures = String::new();
    for source in sources(folder) {
        let expected = String::from_utf8_lossy(&fs::read(source.with_extension("out")).unwrap()).into_owned();
        for target in TARGETS {
            if let Err(cause) = check(&source, target, &expected) {
                failures += &format!("{} for {target:?}: {cause}\n", source.display());
            }
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

fn check_program(source: &Path, target: Target, expected: &str, must_trap: bool) -> Result<(), String> {
    let output = compile(&Disk, source, &options(target)).into_output().map_err(|error| error.0)?;
    if output.progs.version == Version::V6 {
        assert!(output.progs.statements.iter().all(|statement| statement.op.is_original()));
    }
    let (printed, ending) = run(&output);
    if printed != expected {
        let difference = printed.lines().zip(expected.lines()).find(|(ours, theirs)| ours != theirs);
        return Err(format!("printed and expected differ: {difference:?}; {ending:?}"));
    }
    if ending.is_err() == must_trap { Ok(()) } else { Err(format!("it ended with {ending:?}")) }
}

#[test]
fn vanilla() {
    check_all("vanilla", |source, target, expected| check_program(source, target, expected, false));
}

#[test]
fn fte() {
    // One line of `struct_calls.out` records a fault of FTEQCC's: it keeps only the first word of a two-word result
    // across the next call, so that (2 + 3i)(4 - i) comes out as 8 - 2i. We give the true product.
    let corrected = |expected: &str| expected.replace("nested calls: 8 -2\n", "nested calls: 11 10\n");
    check_all("fte", |source, target, expected| check_program(source, target, &corrected(expected), false));
}

#[test]
fn builtins() {
    check_all("builtins", |source, target, expected| check_program(source, target, expected, false));
}

#[test]
fn features_in_combination() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/programs");
    check_all(folder, |source, target, expected| check_program(source, target, expected, false));
}

#[test]
fn benchmarks_compile() {
    check_all("bench", |source, target, _| {
        let progs = compile(&Disk, source, &options(target)).into_output().map_err(|error| error.0)?.progs;
        progs.check().map_err(|error| error.to_string())
    });
}

#[test]
fn faults() {
    check_all("faults", |source, target, expected| check_program(source, target, expected, true));
}

#[test]
fn errors() {
    check_all("errors", |source, target, expected| {
        let build = compile(&Disk, source, &options(target));
        let first = build.errors().next().ok_or("it compiled")?;
        assert!(build.outputs.is_empty());
        let line = first.location.as_ref().map(|location| location.line.to_string());
        if line.as_deref() == Some(expected.trim()) { Ok(()) } else { Err(format!("the first error is {first:?}")) }
    });
}
