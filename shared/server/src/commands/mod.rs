//! Commands come from two places: the server's own console, and players, whose clients forward them.

mod chat;
mod cheats;
mod console;
mod player;
mod status;

use temblor_base::text::plain;
use temblor_console::{Args, Command, Console, Origin};
use temblor_vm::{Entity, Vm};

pub(crate) use self::chat::broadcast_print;
pub(crate) use self::console::run_console_command;
pub(crate) use self::player::set_paused;
use crate::client::SignonStage;
use crate::cvars;
use crate::host::{Host, Result};

pub fn register(console: &mut Console) {
    console.cvars.register(cvars::CVARS);
    console.register_commands(player::COMMANDS);
    console.register_commands(cheats::COMMANDS);
    console.register_commands(console::COMMANDS);
}

/// Whether this is a command for the client to forward to whichever server it is on.
pub fn is_player_command(args: &Args) -> bool {
    Command::find(player::COMMANDS, args).is_some() || Command::find(cheats::COMMANDS, args).is_some()
}

/// Runs a player's command. A client can run these, the cheats if it may, and nothing else.
pub(crate) fn run_player_command(vm: &mut Vm, host: &mut Host<'_>, entity: Entity, line: &[u8]) -> Result {
    let args = Args::parse(line.trim_ascii(), Origin::Restricted);
    let Some(client) = host.clients.get_mut(entity) else { return Ok(()) };
    if let Some(run) = Command::find(player::CLIENT_SETTINGS, &args) {
        return run(vm, host, entity, &args);
    }
    if client.stage >= SignonStage::Spawned {
        if let Some(run) = Command::find(player::COMMANDS, &args) {
            return run(vm, host, entity, &args);
        }
        if let Some(run) = Command::find(cheats::COMMANDS, &args) {
            let allows_cheats =
                vm.read(host.handles.global.deathmatch) == 0.0 || host.console.cvars.bool(&cvars::SV_CHEATS);
            if allows_cheats && client.connection.is_local() {
                let connection = &mut client.connection;
                run(
                    &mut cheats::Cheater {
                        vm,
                        world: host.world,
                        handles: host.handles,
                        files: host.files,
                        connection,
                        entity,
                    },
                    &args,
                );
            } else {
                client.connection.print("Cheats are not allowed in this game.\n");
            }
            return Ok(());
        }
    }
    host.console.dprint(format!("{} tried to {}\n", plain(&client.name), plain(args.rest(0))));
    Ok(())
}
