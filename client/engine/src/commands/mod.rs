//! Runs waiting commands. The engine's own are tried first, and then the other crates are offered the rest.

pub mod force;
mod games;
mod general;
pub(crate) mod saves;
mod table;

use temblor_console::{Args, Command, Console};
use temblor_game::Client;

use self::table::Row;
use crate::error::Error;
use crate::frontend;
use crate::output::Notice;
use crate::session::Session;

const TABLES: &[&[Row]] = &[general::COMMANDS, games::COMMANDS, saves::COMMANDS, force::COMMANDS];

pub(crate) fn register(console: &mut Console) {
    console.cvars.register(saves::CVARS);
    for table in TABLES {
        console.register_commands(table);
    }
}

/// Runs the commands of one frame, up to a `wait`.
pub(crate) fn run_waiting(session: &mut Session) {
    let is_connected = |session: &Session| session.client().is_some_and(Client::is_connected);
    while !session.has_quit
        && let Some(args) = session.common.console.next_command()
    {
        session.collect_text();
        let starts_game = session.frontend.as_mut().is_some_and(|frontend| {
            frontend.prepare_ui_for(&args, session.hosting.server.as_ref(), &mut session.common.console)
        });
        let was_connected = is_connected(session);
        match execute(session, &args) {
            Err(error) if starts_game || was_connected && !is_connected(session) => session.show_fault(error),
            Err(error) => session.common.console.error(error),
            Ok(()) => {}
        }
    }
}

fn execute(session: &mut Session, args: &Args) -> Result<(), Error> {
    if let Some(run) = TABLES.iter().find_map(|table| Command::find(table, args)) {
        return run(session, args);
    }
    if session.frontend.as_mut().is_some_and(|frontend| frontend.execute(args, &mut session.common))
        || session.with_server(|server, console| server.execute(args, console))?
    {
        return Ok(());
    }
    let console = &mut session.common.console;
    let is_player_command = temblor_server::is_player_command(args);
    if console.command(args.name()).is_none() && !is_player_command {
        let text = console.report_unknown(args);
        session.output.add_notice(Notice::UnknownCommand { name: args.text(0).into_owned(), text });
        return Ok(());
    }
    let is_dealt_with = match &mut session.frontend {
        Some(frontend) => is_player_command && frontend.client.forward(args.rest(0)) || frontend.client.is_demo(),
        // A game's configs are full of commands such as `+mlook`, which a dedicated server passes over.
        None => frontend::has_command(args),
    };
    if !is_dealt_with {
        console.print(format!("\"{}\" needs a game to be running\n", args.text(0)));
    }
    Ok(())
}
