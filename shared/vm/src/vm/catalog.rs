//! The builtins and extensions that one kind of module is offered, and how a module's declarations find them.
//!
//! A numbered declaration is bound by its number, whatever the mod calls it, and one numbered 0 by its name. The host's
//! rows come before the VM's own, so a host may replace any of those.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use temblor_progs::Progs;

use super::{Host, Outcome, Vm};
use crate::row::{Builtin, Declaration, ModuleKind, Rows};
use crate::symbols::name_at;

pub(crate) type SharedRun = fn(&mut Vm, &mut dyn Host) -> Outcome;

/// A row of the tables that a host gave to [`Catalog::new`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BuiltinId {
    table: u32,
    row: u32,
}

impl BuiltinId {
    /// The row's function.
    pub fn run<Run: Copy>(self, tables: &[&[Builtin<Run>]]) -> Run {
        tables[self.table as usize][self.row as usize].run
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Code {
    Host(BuiltinId),
    Shared(SharedRun),
}

/// A builtin as one kind of module has it.
#[derive(Clone, Copy, Debug)]
pub struct Offered {
    /// This is 0 for a builtin that is bound by its name alone.
    pub number: u32,
    pub declaration: &'static Declaration,
    pub(crate) code: Code,
}

pub struct Catalog {
    builtins: Vec<Offered>,
    /// These two hold indexes into `builtins`.
    by_name: FxHashMap<&'static [u8], usize>,
    by_number: FxHashMap<u32, usize>,
    extensions: BTreeSet<&'static str>,
}

impl Catalog {
    /// `Catalog::new` calls this with the VM's own rows as `shared`.
    pub(crate) fn of_tables<Run>(
        kind: ModuleKind,
        tables: &[Rows<Run>],
        shared: &[Rows<SharedRun>],
        extensions: BTreeSet<&'static str>,
    ) -> Self {
        let mut catalog =
            Self { builtins: Vec::new(), by_name: FxHashMap::default(), by_number: FxHashMap::default(), extensions };
        for (table, &rows) in (0..).zip(tables) {
            for (row, builtin) in (0..).zip(rows) {
                catalog.add(kind, &builtin.declaration, Code::Host(BuiltinId { table, row }));
            }
        }
        for builtin in shared.iter().copied().flatten() {
            catalog.add(kind, &builtin.declaration, Code::Shared(builtin.run));
        }
        catalog
    }

    fn add(&mut self, kind: ModuleKind, declaration: &'static Declaration, code: Code) {
        let Some(number) = declaration.numbers.get(kind) else { return };
        let index = self.builtins.len();
        if *self.by_name.entry(declaration.name().as_bytes()).or_insert(index) == index {
            self.by_number.entry(number).or_insert(index);
            self.extensions.extend(declaration.extensions);
            self.builtins.push(Offered { number, declaration, code });
        }
    }

    /// Each name is there once, the host's first.
    pub fn builtins(&self) -> &[Offered] {
        &self.builtins
    }

    pub fn named(&self, name: &[u8]) -> Option<&Offered> {
        self.by_name.get(name).map(|&index| &self.builtins[index])
    }

    /// The builtin that QuakeC's `NAME = #NUMBER` stands for.
    pub fn find(&self, number: u32, name: &[u8]) -> Option<&Offered> {
        if number == 0 { self.named(name) } else { self.by_number.get(&number).map(|&index| &self.builtins[index]) }
    }

    pub fn extensions(&self) -> &BTreeSet<&'static str> {
        &self.extensions
    }

    /// What `checkextension` answers.
    pub fn has_extension(&self, name: &[u8]) -> bool {
        self.extensions.iter().any(|known| known.as_bytes().eq_ignore_ascii_case(name))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Binding {
    /// One of the VM's own builtins that gives a result. These are called most, so they take the fewest tests.
    Shared(SharedRun),
    /// A `void` builtin leaves the last result in place, as id's do, and a mod that declares it otherwise sees that.
    Other { code: Code, returns_value: bool },
}

impl Binding {
    pub fn new(builtin: &Offered) -> Self {
        match (builtin.code, builtin.declaration.returns_value()) {
            (Code::Shared(run), true) => Self::Shared(run),
            (code, returns_value) => Self::Other { code, returns_value },
        }
    }
}

pub(crate) struct Bindings {
    pub catalog: Catalog,
    /// There is an entry for each function of the progs.
    pub bound: Vec<Option<Binding>>,
}

impl Bindings {
    pub fn new(progs: &Progs, catalog: Catalog) -> Self {
        let bind = |function: &temblor_progs::Function| {
            catalog.find(function.builtin()?, name_at(progs, function.name)).map(Binding::new)
        };
        let mut bound: Vec<_> = progs.functions.iter().map(bind).collect();
        if let Some(null_function) = bound.first_mut() {
            *null_function = None;
        }
        Self { catalog, bound }
    }

    /// Gives how many arguments each function reads, however few its call claims to pass.
    ///
    /// id's builtins read their parameters without asking how many there are, so some optimisers turn every call into
    /// `CALL0`. Later builtins, and modules that QuakeSpasm would not load, take an argument that is left out as zero.
    pub fn min_arg_counts(&self, progs: &Progs) -> Vec<u8> {
        /// The last of FRIK_FILE's builtins is the newest that those optimisers met.
        const LAST_OLD_NUMBER: u32 = 119;
        /// Without an argument, this turns `self`.
        const CHANGEPITCH: u32 = 63;
        let count = |function: &temblor_progs::Function| match function.builtin() {
            Some(number @ 1..=LAST_OLD_NUMBER) if number != CHANGEPITCH && progs.loads_in_quakespasm() => {
                self.catalog.find(number, b"").map_or(0, |builtin| builtin.declaration.required_args() as u8)
            }
            _ => 0,
        };
        progs.functions.iter().map(count).collect()
    }
}
