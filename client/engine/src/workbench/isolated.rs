//! Sessions that do the same whoever runs them, and steps that fail on an error.

use temblor_files::Files;

use super::case::NOTIFY_TIME_CVAR;
use crate::error::Error;
use crate::main_loop;
use crate::session::Session;
use crate::settings::Settings;
use crate::ticks::TICK;

/// A local game is shown within a few frames, but a mod's script may `wait`.
const MAX_START_FRAMES: u32 = 720;

/// Makes a session that runs none of the player's configs, and shows no notify lines.
pub(crate) fn new_session(settings: &Settings, files: Files) -> Result<Session, Error> {
    let mut settings = Settings { keeps_settings: false, ..settings.clone() };
    settings.commands.insert(0, format!("{NOTIFY_TIME_CVAR} 0"));
    let mut session = main_loop::new_session(&settings, files)?;
    session.configs.is_isolated = true;
    Ok(session)
}

/// Steps through the start-up script, and on until its game is shown, if it starts one.
pub(crate) fn start(session: &mut Session) -> Result<(), Error> {
    for _ in 0..MAX_START_FRAMES {
        let errors = session.output.errors;
        main_loop::step(session, &[], TICK);
        session.output.check_errors_since(errors)?;
        let is_loading = session.client().is_some_and(|client| client.is_connected() && !client.is_signed_on());
        if !is_loading && !session.common.console.is_starting_up() {
            return Ok(());
        }
    }
    Err(Error::new(format_args!("the game was not shown within {MAX_START_FRAMES} frames")))
}
