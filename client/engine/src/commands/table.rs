//! What all the engine's tables of commands share.

use temblor_console::{Args, Command};

use crate::error::Error;
use crate::session::Session;

/// A row of one of the engine's tables of commands.
pub(crate) type Row = Command<fn(&mut Session, &Args) -> Result<(), Error>>;

/// Runs `action` on the command's first argument, or prints its help line if there is none.
pub(crate) fn with_name(
    session: &mut Session,
    args: &Args,
    action: impl FnOnce(&mut Session, &str) -> Result<(), Error>,
) -> Result<(), Error> {
    if session.common.console.has_arguments(args, 1) { action(session, &args.text(1)) } else { Ok(()) }
}
