//! How far a command is trusted.

/// Who wrote a command.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// The player, a config file or a mod on this machine.
    #[default]
    Local,
    /// A remote server or a demo. It may not write files, and its changes to settings last only while connected.
    Restricted,
}
