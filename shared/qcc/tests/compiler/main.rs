//! Compiles programs and runs them in the VM, for both targets.

mod cases;

use std::path::{Path, PathBuf};

use temblor_console::Console;
use temblor_qcc::{Options, Output, Target};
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
    let ending = temblor_vm::run("case.dat", &output.bytes, None, &mut Console::new(), &mut printed);
    (String::from_utf8_lossy(&printed).into_owned(), ending)
}
