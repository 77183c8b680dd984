//! Runs a program's `main` with no game around it.

use std::io::{self, Write};

use temblor_base::Random;
use temblor_console::Console;
use temblor_files::Files;

use crate::{BuiltinId, Catalog, Host, LoadError, ModuleKind, Outcome, Setup, Trap, Vm};

/// Ten statements for each of the 100 million jumps and calls that FTE allows. A runaway loop uses it up in a second or
/// so.
const BUDGET: u64 = 1 << 30;

#[derive(Debug, thiserror::Error)]
pub enum RunError {
    #[error(transparent)]
    Load(#[from] LoadError),
    #[error("{0}: there is no function called main")]
    NoMain(String),
    #[error(transparent)]
    Trap(#[from] Trap),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

struct Bare<'a> {
    console: &'a mut Console,
    output: &'a mut dyn Write,
    failure: Option<io::Error>,
}

impl Host for Bare<'_> {
    fn console(&mut self) -> &mut Console {
        self.console
    }

    fn files(&self) -> Option<&Files> {
        None
    }

    fn builtin(&mut self, _: &mut Vm, _: BuiltinId) -> Outcome {
        Err(Trap::new("there is no game"))
    }

    fn print(&mut self, text: &[u8]) {
        if self.failure.is_none() {
            self.failure = self.output.write_all(text).err();
        }
    }
}

/// Only `print` writes to `output`, byte for byte. Warnings and all other text are left in `console`.
pub fn run(
    name: &str,
    dat: &[u8],
    lno: Option<&[u8]>,
    console: &mut Console,
    output: &mut dyn Write,
) -> Result<(), RunError> {
    run_within(BUDGET, name, dat, lno, console, output)
}

/// Does as `run` does, with a budget of so many statements.
pub fn run_within(
    budget: u64,
    name: &str,
    dat: &[u8],
    lno: Option<&[u8]>,
    console: &mut Console,
    output: &mut dyn Write,
) -> Result<(), RunError> {
    let setup =
        Setup { name, catalog: Catalog::shared(ModuleKind::Server), coverage: None, random: Random::new(0, "run") };
    let mut vm = Vm::load(dat, lno, setup, console)?;
    vm.budget = budget;
    let main = vm.function("main").ok_or_else(|| RunError::NoMain(name.into()))?;
    let mut host = Bare { console, output, failure: None };
    let outcome = vm.call(&mut host, main);
    let written = host.failure.map_or_else(|| host.output.flush(), Err);
    outcome?;
    Ok(written?)
}
