//! The builtins that need no game. Each is one row: its number in the game, its number in the menu, its name, its code.
//! A number of 0 means that it is bound by name only.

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

use crate::{Host, Numbering, Outcome, Vm};

pub(crate) type SharedRun = fn(&mut Vm, &mut dyn Host) -> Outcome;

pub(crate) struct Shared {
    game_number: u32,
    menu_number: u32,
    pub name: &'static str,
    pub run: SharedRun,
}

impl Shared {
    pub fn number(&self, numbering: Numbering) -> u32 {
        match numbering {
            Numbering::Game => self.game_number,
            Numbering::Menu => self.menu_number,
        }
    }
}

const fn row(game_number: u32, menu_number: u32, name: &'static str, run: SharedRun) -> Shared {
    Shared { game_number, menu_number, name, run }
}

pub(crate) fn rows() -> impl Iterator<Item = &'static Shared> {
    [
        buffers::ROWS,
        colors::ROWS,
        console::ROWS,
        convert::ROWS,
        entities::ROWS,
        files::ROWS,
        maths::ROWS,
        memory::ROWS,
        program::ROWS,
        sprintf::ROWS,
        strings::ROWS,
        tables::ROWS,
        tokenize::ROWS,
    ]
    .into_iter()
    .flatten()
}

/// The number and name of each builtin that every host has.
pub fn names(numbering: Numbering) -> impl Iterator<Item = (u32, &'static str)> {
    rows().map(move |row| (row.number(numbering), row.name))
}

/// The extensions that these builtins provide in full.
pub const EXTENSIONS: &[&str] = &[
    "DP_QC_ASINACOSATANATAN2TAN",
    "DP_QC_COPYENTITY",
    "DP_QC_CRC16",
    "DP_QC_CVAR_DEFSTRING",
    "DP_QC_CVAR_DESCRIPTION",
    "DP_QC_CVAR_STRING",
    "DP_QC_CVAR_TYPE",
    "DP_QC_DIGEST",
    "DP_QC_DIGEST_SHA256",
    "DP_QC_EDICT_NUM",
    "DP_QC_ENTITYDATA",
    "DP_QC_ETOS",
    "DP_QC_FINDCHAIN",
    "DP_QC_FINDCHAINFLAGS",
    "DP_QC_FINDCHAINFLOAT",
    "DP_QC_FINDFLAGS",
    "DP_QC_FINDFLOAT",
    "DP_QC_FS_SEARCH",
    "DP_QC_I18N",
    "DP_QC_LOG",
    "DP_QC_MINMAXBOUND",
    "DP_QC_MULTIPLETEMPSTRINGS",
    "DP_QC_NUM_FOR_EDICT",
    "DP_QC_RANDOMVEC",
    "DP_QC_SINCOSSQRTPOW",
    "DP_QC_SPRINTF",
    "DP_QC_STRINGBUFFERS",
    "DP_QC_STRINGBUFFERS_CVARLIST",
    "DP_QC_STRINGCOLORFUNCTIONS",
    "DP_QC_STRING_CASE_FUNCTIONS",
    "DP_QC_STRREPLACE",
    "DP_QC_TOKENIZEBYSEPARATOR",
    "DP_QC_TOKENIZE_CONSOLE",
    "DP_QC_UNLIMITEDTEMPSTRINGS",
    "DP_QC_URI_ESCAPE",
    "DP_QC_VECTOANGLES_WITH_ROLL",
    "DP_QC_VECTORVECTORS",
    "DP_QC_WHICHPACK",
    "DP_REGISTERCVAR",
    "DP_SV_PRINT",
    "EXT_BITSHIFT",
    "FRIK_FILE",
    "FTE_MEMALLOC",
    "FTE_QC_CHECKCOMMAND",
    "FTE_QC_CROSSPRODUCT",
    "FTE_QC_DIGEST_SHA1",
    "FTE_QC_DIGEST_SHA224",
    "FTE_QC_DIGEST_SHA384",
    "FTE_QC_DIGEST_SHA512",
    "FTE_QC_FILE_BINARY",
    "FTE_QC_HASHTABLES",
    "FTE_QC_INTCONV",
    "FTE_QC_PERSISTENTTEMPSTRINGS",
    "FTE_STRINGS",
    "ZQ_QC_STRINGS",
];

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
