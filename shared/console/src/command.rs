use crate::Args;

/// What the console knows of a command: enough to list, complete and guard it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CommandInfo {
    pub name: &'static str,
    pub help: &'static str,
    /// Refused when a remote server or a demo sends it.
    pub local_only: bool,
}

/// A row of a command table. `Run` is a function type that the table's owner chooses.
#[derive(Clone, Copy, Debug)]
pub struct Command<Run> {
    pub info: CommandInfo,
    pub run: Run,
}

impl<Run: Copy> Command<Run> {
    pub const fn new(name: &'static str, help: &'static str, run: Run) -> Self {
        Self { info: CommandInfo { name, help, local_only: false }, run }
    }

    /// Marks a command that writes files, or that is otherwise not a remote server's to run.
    pub const fn local_only(mut self) -> Self {
        self.info.local_only = true;
        self
    }

    /// The function of the row that `args` names.
    pub fn find(table: &[Self], args: &Args) -> Option<Run> {
        table.iter().find(|row| args.is(row.info.name)).map(|row| row.run)
    }
}
