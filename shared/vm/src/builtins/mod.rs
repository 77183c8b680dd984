//! The builtins that need no game, which every host has.

mod buffers;
mod colors;
mod console;
mod convert;
mod entities;
mod files;
mod hash_tables;
mod helpers;
mod maths;
mod memory;
mod program;
mod sprintf;
mod strings;
mod tokenize;

use self::helpers::Rows;
use crate::row::ModuleKind;
use crate::vm::catalog::Catalog;

pub(crate) const TABLES: &[Rows] = &[
    maths::ROWS,
    strings::ROWS,
    colors::ROWS,
    tokenize::ROWS,
    sprintf::ROWS,
    convert::ROWS,
    buffers::ROWS,
    hash_tables::ROWS,
    memory::ROWS,
    files::ROWS,
    console::ROWS,
    program::ROWS,
    entities::ROWS,
];

/// The extensions that have no builtin. The rows name all the others.
pub(crate) const FEATURES: &[&str] =
    &["DP_QC_I18N", "DP_QC_MULTIPLETEMPSTRINGS", "DP_QC_UNLIMITEDTEMPSTRINGS", "FTE_QC_PERSISTENTTEMPSTRINGS"];

impl Catalog {
    /// `features` are the host's extensions that have no builtin. Where rows share a name or number, the first wins.
    pub fn new<Run>(kind: ModuleKind, tables: &[crate::row::Rows<Run>], features: &[&'static str]) -> Self {
        Self::of_tables(kind, tables, TABLES, features.iter().chain(FEATURES).copied().collect())
    }

    /// Offers only the VM's own builtins.
    pub fn shared(kind: ModuleKind) -> Self {
        Self::new::<()>(kind, &[], &[])
    }
}
