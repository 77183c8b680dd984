//! Commands come from two places: the server's own console, and players, whose clients forward them.

mod cheats;
mod console;
mod player;

use temblor_console::{Args, Command, Console};
use temblor_vm::{Entity, Vm};

use crate::host::{Host, Result};

type PlayerCommand = Command<fn(&mut Host<'_>, &mut Vm, Entity, &Args) -> Result>;

pub fn register(console: &mut Console) {
    console.cvars.register(crate::cvars::CVARS);
    console.register_commands(player::COMMANDS);
    console.register_commands(cheats::COMMANDS);
    console.register_commands(console::COMMANDS);
}

/// Whether this is a command for the client to forward to whichever server it is on.
pub fn is_player_command(args: &Args) -> bool {
    [player::COMMANDS, cheats::COMMANDS].into_iter().any(|table| Command::find(table, args).is_some())
}

impl Host<'_> {
    fn reply(&mut self, entity: Entity, text: impl AsRef<[u8]>) -> Result {
        self.players.get_mut(entity).into_iter().for_each(|player| player.connection.print(&text));
        Ok(())
    }
}
