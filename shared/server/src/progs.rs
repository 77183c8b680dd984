//! Loads the game's server module.

use temblor_base::Random;
use temblor_console::Console;
use temblor_files::Files;
use temblor_protocol::constants::MAX_ENTITIES;
use temblor_vm::{CoverageSink, Setup, Vm};

use crate::builtins::catalog;
use crate::{ServerError, cvars};

const QUAKEWORLD_CRC: u32 = 54730;
/// This is id's own limit, below which no map is safe.
const MIN_ENTITIES: usize = 600;
/// The first builds of the re-release gave their builtins numbers that other engines use for something else. Each row
/// has the declared name, the number, and the builtin that is meant.
const RERELEASE_NUMBERS: [(&str, u32, &str); 5] = [
    ("finaleFinished", 79, "ex_finaleFinished"),
    ("localsound", 80, "ex_localsound"),
    ("centerprint", 90, "centerprint"),
    ("bprint", 91, "bprint"),
    ("sprint", 92, "sprint"),
];

/// Loads the game's server module and binds it to the server's builtins. None of it is run.
#[doc(alias = "PR_LoadProgs")]
pub fn load_progs(
    files: &Files,
    seed: u64,
    coverage: Option<CoverageSink>,
    console: &mut Console,
) -> Result<Vm, ServerError> {
    let name = "progs.dat";
    if let Some(other @ "qwprogs.dat") = files.best_of([name, "qwprogs.dat"]) {
        return Err(ServerError::QuakeWorld(other));
    }
    let random = Random::new(seed, "server");
    let setup = Setup { name, catalog: catalog(), coverage, random };
    let lines = files.read("progs.lno").ok().flatten();
    let mut vm = Vm::load(&files.require(name)?, lines.as_deref(), setup, console)?;
    if vm.progs().crc == QUAKEWORLD_CRC {
        return Err(ServerError::QuakeWorld(name));
    }
    for (declared, number, meant) in RERELEASE_NUMBERS {
        vm.rebind(declared, number, meant);
    }
    vm.max_entities = (console.cvars.f32(&cvars::MAX_EDICTS) as usize).clamp(MIN_ENTITIES, MAX_ENTITIES);
    Ok(vm)
}
