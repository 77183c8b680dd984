//! The rows of which each crate makes its table of commands, and the console's list of them all.

use std::collections::BTreeMap;

use crate::args::Args;
use crate::buffer::lowercase;
use crate::origin::Origin;

/// What the console knows of a command: enough to list, complete and guard it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CommandInfo {
    pub name: &'static str,
    pub help: &'static str,
    /// The command is refused when a remote server or a demo sends it.
    pub local_only: bool,
    /// Only a few heavy commands may run in one frame.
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

    /// Returns the function of the row that `args` names.
    pub fn find(table: &[Self], args: &Args) -> Option<Run> {
        table.iter().find(|row| args.is(row.info.name)).map(|row| row.run)
    }
}

/// Every command that has been registered, whoever runs it.
#[derive(Debug, Default)]
pub(crate) struct Commands {
    by_name: BTreeMap<&'static [u8], CommandInfo>,
    pub forbidden: &'static [&'static str],
}

impl Commands {
    pub fn register<Run>(&mut self, table: &[Command<Run>]) {
        self.by_name.extend(table.iter().map(|row| (row.info.name.as_bytes(), row.info)));
    }

    pub fn iter(&self) -> impl Iterator<Item = &CommandInfo> {
        self.by_name.values()
    }

    pub fn find(&self, name: &[u8]) -> Option<CommandInfo> {
        self.by_name.get(&lowercase(name)[..]).copied()
    }

    /// Returns why `origin` may not run a command, if it may not.
    pub fn refusal(&self, command: &CommandInfo, origin: Origin) -> Option<String> {
        if self.forbidden.contains(&command.name) {
            Some(format!("\"{}\" is switched off", command.name))
        } else if command.local_only && origin == Origin::Restricted {
            Some(format!("a server or demo may not run \"{}\"", command.name))
        } else {
            None
        }
    }
}
