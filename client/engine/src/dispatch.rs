//! Runs waiting commands: the engine's own first, and then the other crates are offered the rest.

use temblor_console::{Args, Command};

use crate::commands::{self, Run};
use crate::workbench::{force, record};
use crate::{Engine, Error, hosting, saves};

pub(crate) const TABLES: &[&[Command<Run>]] =
    &[commands::COMMANDS, hosting::COMMANDS, saves::COMMANDS, force::COMMANDS, record::COMMANDS];

impl Engine {
    pub(crate) fn run_commands(&mut self) {
        while !self.has_quit
            && let Some(args) = self.console.next_command()
        {
            let starts_game = self.prepare_ui_for(&args);
            let had_game = self.client.is_connected();
            match self.execute(&args) {
                Err(error) if starts_game || had_game && !self.client.is_connected() => self.show_fault(error),
                Err(error) => self.console.error(error),
                Ok(()) => {}
            }
        }
    }

    fn execute(&mut self, args: &Args) -> Result<(), Error> {
        if let Some(run) = TABLES.iter().find_map(|table| Command::find(table, args)) {
            return run(self, args);
        }
        if self.client.execute(args, &mut self.console)
            || !self.settings.dedicated && self.ui.execute(args, &mut self.console)
            || self.mixer.execute(args, &mut self.console, &self.files)
            || self.with_server(|server, console| server.execute(args, console))?
        {
            return Ok(());
        }
        let is_player_command = temblor_server::is_player_command(args);
        if self.console.command(args.name()).is_none() && !is_player_command {
            self.console.report_unknown(args);
        } else if !(is_player_command && self.client.forward(args.rest(0)) || self.client.is_demo()) {
            self.console.print(format!("\"{}\" needs a game to be running\n", args.text(0)));
        }
        Ok(())
    }
}
