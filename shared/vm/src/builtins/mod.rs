//! The builtins that need no game, which every host has.

mod buffers;
mod colors;
mod console;
mod convert;
mod entities;
mod files;
mod handles;
mod maths;
mod memory;
mod program;
mod sprintf;
mod strings;
mod tables;
mod tokenize;

use crate::{Host, Outcome, Vm};

pub(crate) type SharedRun = fn(&mut Vm, &mut dyn Host) -> Outcome;
type Rows = crate::Rows<SharedRun>;

pub(crate) const TABLES: &[Rows] = &[
    maths::ROWS,
    strings::ROWS,
    colors::ROWS,
    tokenize::ROWS,
    sprintf::ROWS,
    convert::ROWS,
    buffers::ROWS,
    tables::ROWS,
    memory::ROWS,
    files::ROWS,
    console::ROWS,
    program::ROWS,
    entities::ROWS,
];

/// The extensions that have no builtin. The rows name all the others.
pub(crate) const FEATURES: &[&str] =
    &["DP_QC_I18N", "DP_QC_MULTIPLETEMPSTRINGS", "DP_QC_UNLIMITEDTEMPSTRINGS", "FTE_QC_PERSISTENTTEMPSTRINGS"];

/// What builtins keep between calls.
#[derive(Default)]
pub(crate) struct Resources {
    buffers: buffers::Buffers,
    files: files::OpenFiles,
    tables: tables::Tables,
    words: tokenize::Words,
    /// Hashes of the names that `cvar_set` has complained of.
    refused_cvars: std::collections::BTreeSet<u64>,
}

impl Resources {
    /// Words that may refer to strings.
    pub fn held_words(&self) -> impl Iterator<Item = &[u32]> {
        self.buffers.held_words().chain(self.tables.held_words())
    }
}

/// The result of a builtin that returns new text.
#[inline]
fn built(vm: &mut Vm, build: impl FnOnce(&Vm, &mut Vec<u8>)) -> Outcome {
    Ok(vm.build_string(build).into())
}

/// As `built`, for text that cannot hold a NUL.
#[inline]
fn built_of_text(vm: &mut Vm, build: impl FnOnce(&Vm, &mut Vec<u8>)) -> Outcome {
    Ok(vm.build_text(build).into())
}

/// Text that is not the VM's own, or null.
fn text_or_null(vm: &mut Vm, text: Option<impl AsRef<[u8]>>) -> Outcome {
    Ok(text.map(|text| vm.new_string(text)).unwrap_or_default().into())
}

/// A float argument as an index; `None` when it is negative.
#[inline]
fn arg_index(vm: &Vm, index: usize) -> Option<usize> {
    usize::try_from(vm.arg_whole(index)).ok()
}
