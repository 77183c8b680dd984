//! The rows of which each crate makes its table of commands.

use crate::Args;

/// What the console knows of a command: enough to list, complete and guard it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CommandInfo {
    pub name: &'static str,
    pub help: &'static str,
    /// Refused when a remote server or a demo sends it.
    pub local_only: bool,
    /// Only a few such may run in one frame.
    pub heavy: bool,
}

/// A row of a command table. `Run` is a function type that the table's owner chooses.
#[derive(Clone, Copy, Debug)]
pub struct Command<Run> {
    pub info: CommandInfo,
    pub run: Run,
}

impl<Run: Copy> Command<Run> {
    pub const fn new(name: &'static str, help: &'static str, run: Run) -> Self {
        Self { info: CommandInfo { name, help, local_only: false, heavy: false }, run }
    }

    /// Marks a command that writes files, or that is otherwise not a remote server's to run.
    pub const fn local_only(mut self) -> Self {
        self.info.local_only = true;
        self
    }

    /// Marks a command that loads a level, writes a file or prints a long list.
    pub const fn heavy(mut self) -> Self {
        self.info.heavy = true;
        self
    }

    /// The function of the row that `args` names.
    pub fn find(table: &[Self], args: &Args) -> Option<Run> {
        table.iter().find(|row| args.is(row.info.name)).map(|row| row.run)
    }
}
