//! Runs every compiled program in `tests/quakec` but the benchmarks, and compares what it prints with its .out file.

use std::fs;
use std::path::{Path, PathBuf};

use libtest_mimic::{Arguments, Failed, Trial};
use temblor_console::Console;
use temblor_vm::{GAME_BUDGET, RunError};

fn main() -> std::process::ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/quakec");
    let mut trials = Vec::new();
    for folder in ["vanilla", "fte", "builtins", "faults"] {
        let paths = fs::read_dir(root.join(folder)).unwrap().map(|entry| entry.unwrap().path());
        let mut programs: Vec<PathBuf> =
            paths.filter(|path| path.extension().is_some_and(|end| end == "dat")).collect();
        assert!(!programs.is_empty(), "no programs in {folder}");
        programs.sort();
        for path in programs {
            let name = format!("{folder}/{}", path.file_name().unwrap().display());
            trials.push(Trial::test(name, move || check(&path, folder == "faults")));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn check(program: &Path, must_trap: bool) -> Result<(), Failed> {
    let expected = fs::read(program.with_extension("").with_extension("out"))?;
    let mut output = Vec::new();
    match temblor_vm::run_within(GAME_BUDGET, "case.dat", &fs::read(program)?, None, &mut Console::new(), &mut output) {
        Ok(()) if must_trap => return Err("it ran to its end".into()),
        Ok(()) => {}
        Err(RunError::Trap(trap)) if must_trap => assert_eq!(trap.trace().last().unwrap().function, "main"),
        Err(error) => return Err(error.into()),
    }
    assert_eq!(output.escape_ascii().to_string(), expected.escape_ascii().to_string());
    Ok(())
}
