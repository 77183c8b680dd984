use temblor_files::FileError;
use temblor_vm::{LoadError, Trap};

/// Displays as one line that names the file and the cause, and for QuakeC a stack trace below it.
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
