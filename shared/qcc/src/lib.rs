//! A QuakeC compiler for id's language and FTEQCC's dialect of it. This crate is internal to Temblor.
//!
//! Start at [`compile`]. A module passes through `preprocess` (text to tokens), `parse` (tokens to a syntax tree),
//! `module` (checking and code generation, in one walk) and `emit` (layout and tables).
//!
//! # The parts of checking
//!
//! The state is in separate tables: `Session` (text, tokens and `Messages`), `Types`, `Symbols`, `Scopes`, the output
//! `Image`, and the `Code` of the function in hand. `Types` and `Symbols` outlive code generation. Each part below
//! borrows only the tables that it needs, and uses only the parts that come after it.
//!
//! | Module | Type | Job |
//! |---|---|---|
//! | `module` | | Takes the global declarations in order. |
//! | `lower` | `BodyLowerer` | Walks one function's statements. |
//! | `check` | `Checker` | Walks expressions, written types and initialisers, which may hold one another. |
//! | `declare` | `Declarer` | Adds symbols and gives them storage. |
//! | `memory` | `MemoryAccess` | Generates loads, stores and indexing. |
//! | `operators` | `Operators` | Checks and generates conversions and operators on values. |
//! | `resolve` | `Resolver` | Finds what a name means, and records the use. |
//! | `builder` | `Builder` | Appends instructions, and folds constants. |
//!
//! # Invariants
//!
//! - Files come in through a [`Reader`], and nothing is written.
//! - The output depends on the source and the options alone.
//! - No source can exhaust the stack or hang the compiler, because of the bounds in `limits`.

mod ast;
mod build;
mod builder;
mod check;
mod code;
mod declare;
mod diagnostic;
mod emit;
mod fold;
mod image;
mod job;
mod limits;
mod lower;
mod memory;
mod messages;
mod module;
mod names;
mod operators;
mod options;
mod parse;
mod place;
mod preprocess;
mod reader;
mod resolve;
mod scope;
mod session;
mod settings;
mod source;
mod symbols;
mod temporaries;
mod token;
mod types;

pub use build::{Build, CompileError, Output, compile, compile_str};
pub use diagnostic::{Diagnostic, Location, MessageFormat, Severity};
pub use options::{Invocation, Options, UsageError};
pub use reader::{Disk, Memory, Reader};
pub use settings::Target;
