//! The [`Vm`], which owns the parts of a running program, and the [`Host`] around it.
//!
//! A builtin is a function that takes both, and the VM keeps a table of builtins, so these types must know each other.
//! No part that the VM owns knows of either.

mod access;
mod call;
pub(crate) mod catalog;

use std::sync::Arc;

use temblor_base::Random;
use temblor_console::{Console, Origin};
use temblor_files::Files;
use temblor_progs::{Progs, ProgsError};

use self::catalog::{Binding, Bindings, BuiltinId, Catalog};
use crate::autocvars::Autocvars;
use crate::budget::Spending;
use crate::debug::{CoverageSink, Probes};
use crate::exec::{self, Cpu};
use crate::memory::Memory;
use crate::resources::Resources;
use crate::search::{RadiusIndex, ValueIndexes};
use crate::symbols::{Symbols, System};
use crate::trap::Trap;
use crate::value::{Entity, Function, Value};

/// The statements that one call from a game may take.
pub const GAME_BUDGET: u64 = 1 << 24;
pub const MAX_ENTITIES: usize = 32_000;
/// `random` gives this many different values.
const RANDOM_STEPS: u32 = 1 << 15;
const MAX_FIELD_WORDS: u32 = 1 << 16;
const MAX_GLOBAL_WORDS: usize = 1 << 24;
const MAX_STRING_TABLE_BYTES: usize = 1 << 27;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LoadError {
    #[error("{name}: {cause}")]
    Damaged { name: String, cause: ProgsError },
    #[error("{name}: too many {what}")]
    TooLarge { name: String, what: &'static str },
}

pub struct Setup<'a> {
    /// The file's name, for messages.
    pub name: &'a str,
    pub catalog: Catalog,
    /// With this, every statement is counted.
    pub coverage: Option<CoverageSink>,
    pub random: Random,
}

#[doc(alias = "qcvm_t")]
pub struct Vm {
    /// The host's clock, which decides when a removed entity's slot may be used again.
    pub time: f64,
    /// The date when `time` was 0, in seconds since 1970, for `strftime`. Left at 0, runs repeat exactly.
    pub calendar_start: i64,
    /// Lets QuakeC write to the world entity's fields. It is on at first, for spawning the map. A change counts
    /// from the next call.
    pub world_is_writable: bool,
    /// The statements that one outermost call may take.
    pub budget: u64,
    pub max_entities: usize,
    /// The generator behind QuakeC's `random`.
    pub random: Random,
    /// Lets `random` give exactly 0 and 1, as id's did.
    pub random_reaches_ends: bool,
    name: String,
    pub(crate) progs: Arc<Progs>,
    pub(crate) cpu: Cpu,
    pub(crate) symbols: Symbols,
    pub(crate) resources: Resources,
    pub(crate) probes: Probes,
    bindings: Bindings,
    value_indexes: ValueIndexes,
    radius_index: RadiusIndex,
    autocvars: Autocvars,
    spending: Spending,
    /// This many calls from the host are running.
    nesting: usize,
    /// Whether the program's .po file has been looked for.
    is_translated: bool,
}

/// What a builtin gives back: `Ok(1.0.into())`, `Ok(Value::VOID)`.
pub type Outcome = Result<Value, Trap>;

pub trait Host {
    fn console(&mut self) -> &mut Console;

    /// Gives `None` when there is no game folder.
    fn files(&self) -> Option<&Files>;

    /// Runs one of the host's own builtins: `id.run(TABLES)(vm, self)`, with the tables of its `Catalog`.
    fn builtin(&mut self, vm: &mut Vm, id: BuiltinId) -> Outcome;

    /// How far `localcmd` and `cvar_set` are trusted. Restricted code also may not write files.
    fn origin(&self) -> Origin {
        Origin::Local
    }

    /// QuakeC has made an entity; all its fields are zero.
    fn spawned(&mut self, _vm: &mut Vm, _entity: Entity) {}

    /// QuakeC is about to remove an entity; its fields are still intact.
    fn removing(&mut self, _vm: &mut Vm, _entity: Entity) {}

    /// `copyentity` has overwritten an entity's fields, so it may need linking.
    fn copied(&mut self, _vm: &mut Vm, _entity: Entity) {}

    /// Where the `print` builtin's text goes.
    fn print(&mut self, text: &[u8]) {
        self.console().print(text);
    }
}

impl Vm {
    /// Loads a .dat. A .lno that belongs to another build is ignored.
    pub fn load(dat: &[u8], lno: Option<&[u8]>, setup: Setup<'_>, console: &mut Console) -> Result<Self, LoadError> {
        let mut progs = Progs::parse(dat).map_err(|cause| LoadError::Damaged { name: setup.name.into(), cause })?;
        if let Some(Err(error)) = lno.map(|lno| progs.parse_lno(lno)) {
            console.dprint(format!("{}: {error}\n", setup.name));
        }
        Self::new(Arc::new(progs), setup, console)
    }

    /// Starts with the world entity alone, and creates the cvars that the program's autocvars name.
    pub fn new(progs: Arc<Progs>, setup: Setup<'_>, console: &mut Console) -> Result<Self, LoadError> {
        let name = setup.name.to_owned();
        progs.check().map_err(|cause| LoadError::Damaged { name: name.clone(), cause })?;
        let limits = [
            ("entity fields", progs.field_words > MAX_FIELD_WORDS),
            ("globals", progs.globals.len() > MAX_GLOBAL_WORDS),
            ("strings", progs.strings.len() > MAX_STRING_TABLE_BYTES),
        ];
        if let Some((what, _)) = limits.into_iter().find(|(_, is_over)| *is_over) {
            return Err(LoadError::TooLarge { name, what });
        }
        let mut memory = Memory::new(&progs);
        let mut symbols = Symbols::new(progs.clone());
        let system = System::new(&mut symbols, &mut memory);
        let autocvars = Autocvars::new(&name, &symbols, &mut memory, console);
        let bindings = Bindings::new(&progs, setup.catalog);
        let mut vm = Self {
            time: 0.0,
            calendar_start: 0,
            world_is_writable: true,
            budget: GAME_BUDGET,
            max_entities: MAX_ENTITIES,
            random: setup.random,
            random_reaches_ends: false,
            name,
            value_indexes: ValueIndexes::default(),
            radius_index: RadiusIndex::default(),
            spending: Spending::default(),
            nesting: 0,
            autocvars,
            cpu: exec::load(&progs, &bindings.min_arg_counts(&progs), memory, system),
            bindings,

            resources: Resources::default(),
            probes: Probes::default(),
            is_translated: false,
            progs,
            symbols,
        };
        if let Some(sender) = setup.coverage {
            vm.probes.report_to = Some((vm.name.clone(), sender));
            vm.start_coverage();
        }
        Ok(vm)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn progs(&self) -> &Arc<Progs> {
        &self.progs
    }

    /// Where the progs declares `name` as builtin `number`, runs the row called `row_name` instead.
    /// Says whether there was such a declaration.
    pub fn rebind(&mut self, name: &str, number: u32, row_name: &str) -> bool {
        let binding = self.bindings.catalog.named(row_name.as_bytes()).map(Binding::new);
        let mut found = false;
        for (function, bound) in self.progs.functions.iter().zip(&mut self.bindings.bound) {
            if function.builtin() == Some(number) && self.progs.string(function.name) == name.as_bytes() {
                *bound = binding;
                found = true;
            }
        }
        found
    }

    /// Whether a call would reach code: a body, or a builtin that is supported.
    pub fn is_callable(&self, function: Function) -> bool {
        let Some(declared) = self.progs.functions.get(function.0 as usize) else { return false };
        !function.is_null() && (declared.builtin().is_none() || self.bindings.bound[function.0 as usize].is_some())
    }

    /// A function for the engine to call. Headers declare some that the mod never defines, so a name is not enough.
    pub fn entry_point(&self, name: &str) -> Option<Function> {
        self.function(name).filter(|&function| self.is_callable(function))
    }

    /// The number and name of each unsupported builtin that some statement calls, reachable or not.
    pub fn missing_builtins(&self) -> Vec<(u32, &[u8])> {
        let calls = self.progs.statements.iter().filter(|statement| statement.op.call_arguments().is_some());
        let called = calls.map(|call| Function(self.progs.globals[call.a as usize]));
        let missing = called.filter(|&function| !function.is_null() && !self.is_callable(function));
        let mut missing: Vec<_> = missing
            .filter_map(|function| {
                Some((self.progs.functions.get(function.0 as usize)?.builtin()?, self.function_name(function)))
            })
            .collect();
        missing.sort_unstable();
        missing.dedup();
        missing
    }

    /// The builtins and extensions that this module's host offers.
    pub fn catalog(&self) -> &Catalog {
        &self.bindings.catalog
    }

    /// Gives what QuakeC's `random()` would.
    #[doc(alias = "PF_random")]
    pub fn random_fraction(&mut self) -> f32 {
        random_fraction(&mut self.random, self.random_reaches_ends)
    }
}

#[inline]
fn random_fraction(rng: &mut Random, reaches_ends: bool) -> f32 {
    let step = (rng.next_u32() % RANDOM_STEPS) as f32;
    let steps = RANDOM_STEPS as f32;
    if reaches_ends { step / (steps - 1.0) } else { (step + 0.5) / steps }
}
