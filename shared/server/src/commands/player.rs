//! What any player may ask for.

use temblor_console::{Args, Command};
use temblor_entities::call_entry_point;
use temblor_protocol::ServerMessage;
use temblor_vm::{Entity, Vm};

use super::chat::{broadcast_print, chat_text, say, tell};
use super::status::{pings, status};
use crate::client::{Client, Clients, SignonStage};
use crate::cvars;
use crate::host::{Host, Result};
use crate::level::Level;
use crate::scoreboard::{Scoreboard, parse_color};

type Run = fn(&mut Vm, &mut Host<'_>, Entity, &Args) -> Result;

pub const COMMANDS: &[Command<Run>] = &[
    Command::new("kill", "Kills the player.", kill),
    Command::new("say", "Says something to every player.", |vm, host, entity, args| {
        say(vm, host, entity, args, false);
        Ok(())
    }),
    Command::new("say_team", "Says something to the player's team.", |vm, host, entity, args| {
        say(vm, host, entity, args, host.console.cvars.bool(&cvars::TEAMPLAY));
        Ok(())
    }),
    Command::new("tell", "tell NAME TEXT: says something to one player.", |_, host, entity, args| {
        tell(host.clients, entity, args);
        Ok(())
    }),
    Command::new("ping", "Lists each player's delay, in milliseconds.", |_, host, entity, _| {
        host.clients.print(entity, pings(host.clients));
        Ok(())
    }),
    Command::new("status", "Lists the server's map and players.", |vm, host, entity, _| {
        let text = status(vm, host, false);
        host.clients.print(entity, text);
        Ok(())
    }),
    Command::new("setinfo", "setinfo KEY VALUE: sets a key of the player's, for the mod to read.", setinfo),
];

/// The client has commands of its own by these names, which send these. They also work during the sign-on.
pub const CLIENT_SETTINGS: &[Command<Run>] =
    &[Command::new("name", "", name), Command::new("color", "", color), Command::new("pause", "", pause)];

fn may_chat(clients: &mut Clients, entity: Entity) -> bool {
    clients.get_mut(entity).is_some_and(Client::may_chat)
}

fn name(vm: &mut Vm, host: &mut Host<'_>, entity: Entity, args: &Args) -> Result {
    if may_chat(host.clients, entity) {
        Scoreboard::new(vm, host.handles, host.clients).set_name(entity, chat_text(args, 1));
    }
    Ok(())
}

fn color(vm: &mut Vm, host: &mut Host<'_>, entity: Entity, args: &Args) -> Result {
    if !may_chat(host.clients, entity) {
        return Ok(());
    }
    let colors = parse_color(args.bytes(1)) << 4 | parse_color(args.get(2).unwrap_or(args.bytes(1)));
    let change_team = host.handles.entry.change_team;
    if change_team.is_some() && host.clients.has_reached(entity, SignonStage::Spawned) {
        return call_entry_point(vm, host, change_team, entity, &[f32::from(colors).into()]);
    }
    Scoreboard::new(vm, host.handles, host.clients).set_colors(entity, colors);
    Ok(())
}

fn setinfo(vm: &mut Vm, host: &mut Host<'_>, entity: Entity, args: &Args) -> Result {
    // Keys with a star are the server's. Colours go through `color`, where the mod has its say.
    let key = args.bytes(1);
    if !key.starts_with(b"*") && !matches!(key, b"topcolor" | b"bottomcolor") && may_chat(host.clients, entity) {
        Scoreboard::new(vm, host.handles, host.clients).set_info(entity, key, args.bytes(2));
    }
    Ok(())
}

/// Follows `Host_Kill_f`.
fn kill(vm: &mut Vm, host: &mut Host<'_>, entity: Entity, _: &Args) -> Result {
    if vm.get(entity, host.world.field.health) <= 0.0 {
        host.clients.print(entity, "Can't suicide -- already dead!\n");
    } else if may_chat(host.clients, entity) {
        call_entry_point(vm, host, host.handles.entry.client_kill, entity, &[])?;
    }
    Ok(())
}

pub(crate) fn set_paused(level: &mut Level, clients: &mut Clients, paused: bool) {
    level.paused_for = if paused { level.paused_for.or(Some(0.0)) } else { None };
    clients.broadcast(SignonStage::Spawned, &ServerMessage::SetPause { paused });
}

/// Follows `Host_Pause_f`.
fn pause(_: &mut Vm, host: &mut Host<'_>, entity: Entity, _: &Args) -> Result {
    let Some(client) = host.clients.get_mut(entity) else { return Ok(()) };
    if !host.console.cvars.bool(&cvars::PAUSABLE) {
        client.connection.print("Pause not allowed.\n");
    } else if client.may_chat() {
        let paused = host.level.paused_for.is_none();
        let verb: &[u8] = if paused { b" paused" } else { b" unpaused" };
        let text = [&client.name, verb, b" the game\n"].concat();
        set_paused(host.level, host.clients, paused);
        broadcast_print(host, &text);
    }
    Ok(())
}
