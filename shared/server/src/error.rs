//! Why a game could not start, or has ended.

use temblor_files::FileError;
use temblor_vm::{LoadError, Trap};

/// It displays as one line that names the file and the cause. An error in QuakeC has a stack trace below that.
#[derive(Debug, thiserror::Error)]
pub enum ServerError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Progs(#[from] LoadError),
    #[error(transparent)]
    QuakeC(#[from] Trap),
    #[error("{0}: QuakeWorld server modules are not supported")]
    QuakeWorld(&'static str),
    #[error("{file}: {cause}")]
    Damaged { file: String, cause: String },
}

impl ServerError {
    pub(crate) fn damaged(file: &str, cause: impl ToString) -> Self {
        Self::Damaged { file: file.into(), cause: cause.to_string() }
    }
}
