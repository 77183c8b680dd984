//! The ways in which a QuakeC call can fail.

use std::fmt::{self, Display};

/// A place in the source. The line is known only with a .lno file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub function: String,
    pub file: String,
    pub line: Option<u32>,
}

impl Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { function, file, line } = self;
        match line {
            Some(line) => write!(out, "{function} ({file}:{line})"),
            None if file.is_empty() => write!(out, "{function}"),
            None => write!(out, "{function} ({file})"),
        }
    }
}

/// How many frames an error shows from each end of a deep stack.
const SHOWN_AT_EACH_END: usize = 10;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("runaway loop: over {0} statements in one call")]
    Runaway(u64),
    #[error("runaway frame: over {0} statements in all its calls")]
    RunawayFrame(u64),
    #[error("stack overflow")]
    StackOverflow,
    #[error("call of a null function")]
    NullFunction,
    #[error("call of function {0}, which does not exist")]
    NoSuchFunction(u32),
    #[error("builtin #{number} ({name}) is not supported")]
    MissingBuiltin { number: u32, name: String },
    #[error("assignment to a field of the world entity")]
    WorldWrite,
    #[error("field {field} of entity {entity} does not exist")]
    NoSuchField { entity: u32, field: u32 },
    #[error("bad pointer {0:#x}")]
    BadPointer(u32),
    #[error("array index {0} is out of range")]
    BadIndex(i32),
    #[error("opcode {0} cannot be run")]
    BadOpcode(&'static str),
    #[error("opcode {0} is unknown")]
    UnknownOpcode(u32),
    #[error("damaged code cannot be run")]
    DamagedCode,
    #[error("execution ran past the last statement")]
    PastTheEnd,
    #[error("no free entities (the limit is {0})")]
    NoFreeEntities(usize),
    #[error("out of memory for {0}")]
    OutOfMemory(&'static str),
    /// The `abort` builtin. It unwinds to the nearest call from the engine, which then succeeds.
    #[error("aborted")]
    Abort,
    /// This comes from the `error` builtin, or is a builtin's complaint about its arguments.
    #[error("{0}")]
    Message(String),
}

/// A fault, and where it happened. It displays as one line that names the progs, then the stack trace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trap(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    fault: Fault,
    progs: Option<String>,
    trace: Vec<Location>,
}

impl Trap {
    /// A builtin's own error. The VM adds the stack trace.
    pub fn new(message: impl Display) -> Self {
        Fault::Message(message.to_string()).into()
    }

    pub fn fault(&self) -> &Fault {
        &self.0.fault
    }

    /// The innermost function comes first.
    pub fn trace(&self) -> &[Location] {
        &self.0.trace
    }

    /// Only the innermost call sees the whole stack, so later ones change nothing.
    pub(crate) fn locate(&mut self, progs: &str, trace: impl FnOnce() -> Vec<Location>) {
        if self.0.progs.is_none() {
            (self.0.progs, self.0.trace) = (Some(progs.into()), trace());
        }
    }
}

impl From<Fault> for Trap {
    #[cold]
    fn from(fault: Fault) -> Self {
        Self(Box::new(Details { fault, progs: None, trace: Vec::new() }))
    }
}

impl Display for Trap {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { fault, progs, trace } = &*self.0;
        if let Some(progs) = progs {
            write!(out, "{progs}: ")?;
        }
        write!(out, "{fault}")?;
        let hidden = SHOWN_AT_EACH_END..trace.len().saturating_sub(SHOWN_AT_EACH_END);
        for (depth, location) in trace.iter().enumerate() {
            if !hidden.contains(&depth) {
                write!(out, "\n    in {location}")?;
            } else if depth == hidden.start {
                write!(out, "\n    ... {} more", hidden.len())?;
            }
        }
        Ok(())
    }
}

impl std::error::Error for Trap {}
