//! What the shared builtins keep between calls.

pub mod buffers;
pub mod files;
mod handles;
pub mod hash_tables;
pub mod words;

#[derive(Default)]
pub(crate) struct Resources {
    pub buffers: buffers::Buffers,
    pub files: files::OpenFiles,
    pub tables: hash_tables::HashTables,
    pub words: words::Tokens,
    /// Hashes of the names that `cvar_set` has complained of.
    pub refused_cvars: std::collections::BTreeSet<u64>,
}

impl Resources {
    /// Gives the words that may refer to strings.
    pub fn held_words(&self) -> impl Iterator<Item = &[u32]> {
        self.buffers.held_words().chain(self.tables.held_words())
    }
}
