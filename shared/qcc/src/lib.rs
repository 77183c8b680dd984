//! A QuakeC compiler for id's language and FTEQCC's dialect of it.
//!
//! A module passes through `preprocess` (text to tokens), `parse` (to a syntax tree), `check` (declarations, types
//! and scopes), `lower` (function bodies to instructions, checking them on the way) and `emit` (layout and tables).
//!
//! Invariants: files come in through a `Reader` and nothing is written; the output depends on the source and the
//! options alone; and no source can exhaust the stack or hang the compiler, because of `limits`.
#![doc(hidden)]

mod ast;
mod build;
mod check;
mod code;
mod diagnostic;
mod emit;
mod image;
mod limits;
mod lower;
mod names;
mod options;
mod parse;
mod preprocess;
mod reader;
mod scope;
mod session;
mod settings;
mod source;
mod temporaries;
mod token;
mod types;

pub use build::{Build, CompileError, Output, compile, compile_str};
pub use diagnostic::{Diagnostic, Location, MessageFormat, Severity};
pub use options::{Invocation, Options, UsageError};
pub use reader::{Disk, Memory, Reader};
pub use settings::Target;
