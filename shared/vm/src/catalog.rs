//! The builtins and extensions that one kind of module is offered, and how a module's declarations find them.
//!
//! A numbered declaration is bound by its number, whatever the mod calls it, and one numbered 0 by its name. The host's
//! rows come before the VM's own, so a host may replace any of those.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::builtins::{self, SharedRun};
use crate::row::{Builtin, Declaration, ModuleKind, Rows};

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
    /// `features` are the host's extensions that have no builtin. Where rows share a name or number, the first wins.
    pub fn new<Run>(kind: ModuleKind, tables: &[Rows<Run>], features: &[&'static str]) -> Self {
        let mut catalog = Self {
            builtins: Vec::new(),
            by_name: FxHashMap::default(),
            by_number: FxHashMap::default(),
            extensions: features.iter().chain(builtins::FEATURES).copied().collect(),
        };
        for (table, &rows) in (0..).zip(tables) {
            for (row, builtin) in (0..).zip(rows) {
                catalog.add(kind, &builtin.declaration, Code::Host(BuiltinId { table, row }));
            }
        }
        for builtin in builtins::TABLES.iter().copied().flatten() {
            catalog.add(kind, &builtin.declaration, Code::Shared(builtin.run));
        }
        catalog
    }

    /// Only the VM's own builtins.
    pub fn shared(kind: ModuleKind) -> Self {
        Self::new::<()>(kind, &[], &[])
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
