//! Compiles programs and runs them in the VM, for both targets.

mod cases;
mod files;
mod messages;
mod output;

use std::path::{Path, PathBuf};

use temblor_console::Console;
use temblor_qcc::{Build, Memory, Options, Output, Target, compile};
use temblor_vm::RunError;

const TARGETS: [Target; 2] = [Target::Standard, Target::Fte];

fn cases_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/quakec")
}

fn options(target: Target) -> Options {
    let mut options = Options::default();
    options.target = target;
    options
}

/// What a program prints, and how it ends.
fn run(output: &Output) -> (String, Result<(), RunError>) {
    let mut printed = Vec::new();
    let budget = temblor_vm::GAME_BUDGET;
    let ending = temblor_vm::run_within(budget, "case.dat", &output.bytes, None, &mut Console::new(), &mut printed);
    (String::from_utf8_lossy(&printed).into_owned(), ending)
}

const PRINT: &str = "void(string text, ...) print = #339; string(float) ftos = #26;";

fn build(source: impl Into<Vec<u8>>) -> Build {
    compile(&Memory::default().with("main.qc", source), Path::new("main.qc"), &Options::default())
}

/// What the first module of a build prints.
fn printed(build: Build) -> String {
    let (printed, ending) = run(&build.into_output().unwrap());
    ending.unwrap();
    printed
}
