//! What a VM asks of the program around it, and how builtin declarations find their code.
//!
//! A numbered declaration is bound by its number, whatever the mod calls it; one numbered 0 by its name.
//! The host's rows come before the shared ones, so a host may replace any of those.

use rustc_hash::FxHashMap;
use temblor_console::{Console, Origin};
use temblor_files::Files;
use temblor_progs::Progs;

use crate::builtins::{self, SharedRun};
use crate::{Entity, Function, Trap, Value, Vm};

/// What a builtin gives back: `Ok(1.0.into())`, `Ok(Value::VOID)`.
pub type Outcome = Result<Value, Trap>;

pub trait Host {
    fn console(&mut self) -> &mut Console;

    /// `None` when there is no game folder.
    fn files(&self) -> Option<&Files>;

    /// Runs one of the host's own builtins: `id.run(TABLES)(vm, self)`, with the tables that `Setup` was given.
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

/// Which set of numbers the shared builtins go by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numbering {
    /// Server and client.
    Game,
    Menu,
}

/// A row of a host's table. `Run` is the host's `fn(&mut Vm, &mut ItsHost<'_>) -> Outcome`.
#[derive(Clone, Copy, Debug)]
pub struct Builtin<Run> {
    /// 0 when it is known only by name.
    pub number: u32,
    pub name: &'static str,
    pub run: Run,
}

impl<Run> Builtin<Run> {
    pub const fn new(number: u32, name: &'static str, run: Run) -> Self {
        Self { number, name, run }
    }
}

/// A row of the tables that a VM was set up with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BuiltinId {
    table: usize,
    row: usize,
}

impl BuiltinId {
    pub fn run<Run: Copy>(self, tables: &[&[Builtin<Run>]]) -> Run {
        tables[self.table][self.row].run
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Binding {
    Host(BuiltinId),
    Shared(SharedRun),
}

pub(crate) struct Bindings {
    by_name: FxHashMap<&'static [u8], (u32, Binding)>,
    /// For each function of the progs.
    pub bound: Vec<Option<Binding>>,
}

impl Bindings {
    pub fn new<Run>(progs: &Progs, numbering: Numbering, tables: &[&[Builtin<Run>]]) -> Self {
        let own = tables.iter().enumerate().flat_map(|(table, rows)| {
            let rows = rows.iter().enumerate();
            rows.map(move |(row, builtin)| (builtin.number, builtin.name, Binding::Host(BuiltinId { table, row })))
        });
        let shared = builtins::rows().map(|row| (row.number(numbering), row.name, Binding::Shared(row.run)));
        let (mut by_number, mut by_name) = (FxHashMap::default(), FxHashMap::default());
        for (number, name, binding) in own.chain(shared) {
            by_number.entry(number).or_insert(binding);
            by_name.entry(name.as_bytes()).or_insert((number, binding));
        }
        let bind = |function: &temblor_progs::Function| match function.builtin()? {
            0 => by_name.get(crate::symbols::name_at(progs, function.name)).map(|row| row.1),
            number => by_number.get(&number).copied(),
        };
        let mut bound: Vec<_> = progs.functions.iter().map(bind).collect();
        bound.iter_mut().take(1).for_each(|null_function| *null_function = None);
        Self { by_name, bound }
    }

    pub fn number_of(&self, name: &[u8]) -> Option<u32> {
        self.by_name.get(name).map(|row| row.0)
    }
}

impl Vm {
    /// Where the progs declares `name` as builtin `number`, runs the row called `row_name` instead.
    /// Says whether there was such a declaration.
    pub fn rebind(&mut self, name: &str, number: u32, row_name: &str) -> bool {
        let binding = self.bindings.by_name.get(row_name.as_bytes()).map(|row| row.1);
        let mut found = false;
        for (function, bound) in self.progs.functions.iter().zip(&mut self.bindings.bound) {
            if function.builtin() == Some(number) && self.progs.string(function.name) == name.as_bytes() {
                (*bound, found) = (binding, true);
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

    /// What `checkextension` answers.
    pub fn has_extension(&self, name: &[u8]) -> bool {
        self.extensions.iter().chain(builtins::EXTENSIONS).any(|known| known.as_bytes().eq_ignore_ascii_case(name))
    }
}
