//! Why a connection or a demo ends early.

use temblor_protocol::demo::DemoError;
use temblor_protocol::{Closed, WireError};

/// Why a connection or a demo cannot go on.
#[derive(Debug, thiserror::Error)]
#[error("{source_name}: {cause}")]
pub struct ClientError {
    /// The demo's file, or the server.
    pub source_name: String,
    pub cause: Cause,
}

#[derive(Debug, thiserror::Error)]
pub enum Cause {
    #[error(transparent)]
    File(#[from] temblor_files::FileError),
    #[error("no such demo")]
    NoDemo,
    #[error(transparent)]
    Demo(#[from] DemoError),
    #[error(transparent)]
    Wire(#[from] WireError),
    #[error(transparent)]
    Closed(#[from] Closed),
    #[error("the level names no map")]
    NoMap,
    #[error("it ends before its first frame")]
    NoFrames,
    #[error("too many {0}")]
    TooMany(&'static str),
}
