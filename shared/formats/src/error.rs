//! What a parser says of a file that it refuses, or accepts with repairs.

use std::fmt::Display;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum FormatError {
    #[error("not {0}")]
    WrongKind(&'static str),
    #[error("{format} version {found} is not supported")]
    Version { format: &'static str, found: i64 },
    #[error("the file ends inside its {0}")]
    Truncated(&'static str),
    #[error("{what} {index} is named, but there are only {count}")]
    Index { what: &'static str, index: usize, count: usize },
    #[error("too large: over {limit} {what}")]
    Limit { what: &'static str, limit: usize },
    #[error("{0}")]
    Damaged(String),
}

pub(crate) type Result<T> = std::result::Result<T, FormatError>;

pub(crate) fn damaged<T>(cause: impl Display) -> Result<T> {
    Err(FormatError::Damaged(cause.to_string()))
}

pub(crate) fn check_index(what: &'static str, index: u32, count: usize) -> Result<u32> {
    if (index as usize) < count { Ok(index) } else { Err(FormatError::Index { what, index: index as usize, count }) }
}

pub(crate) fn check_limit(what: &'static str, amount: usize, limit: usize) -> Result<()> {
    if amount <= limit { Ok(()) } else { Err(FormatError::Limit { what, limit }) }
}

/// Oddities that did not stop a file from loading. Repeats are dropped, and only the first few are kept.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Warnings(Vec<String>);

impl Warnings {
    const MAX_COUNT: usize = 16;

    pub fn add(&mut self, warning: impl Display) {
        if self.0.len() < Self::MAX_COUNT {
            let warning = warning.to_string();
            if !self.0.contains(&warning) {
                self.0.push(warning);
            }
        }
    }
}

impl std::ops::Deref for Warnings {
    type Target = [String];

    fn deref(&self) -> &[String] {
        &self.0
    }
}
