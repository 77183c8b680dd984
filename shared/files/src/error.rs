//! One line that names a file and says what is wrong with it.

use std::fmt::Display;

use temblor_formats::FormatError;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{file}: {cause}")]
pub struct FileError {
    pub file: String,
    pub cause: Cause,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Cause {
    #[error("not found in the game's folders")]
    NotFound,
    #[error("a name must stay inside the game's folder")]
    BadName,
    #[error("it is a link that leads out of the game's folders")]
    Link,
    #[error("too large: over {} MiB", .0 >> 20)]
    TooLarge(u64),
    #[error("there is no user folder to write to")]
    NoUserFolder,
    #[error(transparent)]
    Format(#[from] FormatError),
    #[error("{0}")]
    Other(String),
}

pub(crate) type Result<T> = std::result::Result<T, FileError>;

impl Cause {
    pub(crate) fn other(cause: impl Display) -> Self {
        Self::Other(cause.to_string())
    }
}

impl From<std::io::Error> for Cause {
    fn from(error: std::io::Error) -> Self {
        Self::other(error)
    }
}

impl FileError {
    /// Control codes in the name become `?`: mods choose names, and the line may reach a terminal.
    pub fn new(file: impl Display, cause: impl Into<Cause>) -> Self {
        Self { file: file.to_string().replace(char::is_control, "?"), cause: cause.into() }
    }
}
