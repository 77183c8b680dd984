//! What only the server's owner may do.

use temblor_base::text::plain;
use temblor_console::{Args, Command};
use temblor_vm::{Entity, Vm};
use temblor_world::Solid;
use temblor_world::movement::MoveType;

use super::chat::{broadcast_print, chat_text};
use super::status::status;
use crate::client::Client;
use crate::host::{Host, Result};
use crate::{cvars, signon};

type Run = fn(&mut Vm, &mut Host<'_>, &Args) -> Result;

pub const COMMANDS: &[Command<Run>] = &[
    Command::new("edict", "edict NUMBER: lists an entity's fields.", edict),
    Command::<Run>::new("edicts", "Lists every entity's fields.", edicts).heavy(),
    Command::new("edictcount", "Counts the entities.", edictcount),
    Command::new(
        "profile",
        "Lists the QuakeC functions that have run the most statements since the last time.",
        profile,
    ),
    Command::<Run>::new("kick", "kick NAME [REASON] or kick # NUMBER [REASON]: drops a player.", kick).local_only(),
];

/// Returns whether `args` was one of the server's own commands.
pub(crate) fn run_console_command(vm: &mut Vm, host: &mut Host<'_>, args: &Args) -> Result<bool> {
    if let Some(run) = Command::find(COMMANDS, args) {
        run(vm, host, args)?;
    } else if args.is("status") {
        let text = status(vm, host, true);
        host.console.print(text);
    } else if args.is("say") && !host.clients.has_local() {
        let name = host.console.cvars.bytes(&cvars::HOSTNAME);
        let line = [b"\x01<", name, b"> ", chat_text(args, 1), b"\n"].concat();
        broadcast_print(host, &line);
    } else {
        return Ok(false);
    }
    Ok(true)
}

fn edict(vm: &mut Vm, host: &mut Host<'_>, args: &Args) -> Result {
    match usize::try_from(args.i32(1)).ok().and_then(|number| vm.entity(number)) {
        Some(entity) => host.console.print(vm.describe_entity(entity)),
        None => host.console.print(format!("Entities run from 0 to {}.\n", vm.entity_count() - 1)),
    }
    Ok(())
}

fn edicts(vm: &mut Vm, host: &mut Host<'_>, _: &Args) -> Result {
    host.console.print(format!("{} entities\n", vm.entity_count()));
    for entity in (0..vm.entity_count()).filter_map(|number| vm.entity(number)) {
        host.console.print(vm.describe_entity(entity));
    }
    Ok(())
}

/// Follows `ED_Count`.
fn edictcount(vm: &mut Vm, host: &mut Host<'_>, _: &Args) -> Result {
    let field = &host.world.field;
    let count = |test: &dyn Fn(Entity) -> bool| {
        std::iter::once(Entity::WORLD).chain(vm.entities_after(Entity::WORLD)).filter(|&entity| test(entity)).count()
    };
    for (name, count) in [
        ("num_edicts", vm.entity_count()),
        ("active", count(&|_| true)),
        ("view", count(&|entity| !vm.text(entity, host.handles.field.model).is_empty())),
        ("touch", count(&|entity| field.solid(vm, entity) != Solid::Not)),
        ("step", count(&|entity| field.move_type(vm, entity) == MoveType::Step)),
    ] {
        host.console.print(format!("{name:<10}:{count:3}\n"));
    }
    Ok(())
}

fn profile(vm: &mut Vm, host: &mut Host<'_>, _: &Args) -> Result {
    host.console.print(vm.profile_report());
    Ok(())
}

/// Follows `Host_Kick_f`.
fn kick(vm: &mut Vm, host: &mut Host<'_>, args: &Args) -> Result {
    let by_number = args.bytes(1) == b"#";
    let is_named = |client: &Client| {
        if by_number {
            client.entity.index() as i32 == args.i32(2)
        } else {
            client.name.eq_ignore_ascii_case(args.bytes(1))
        }
    };
    let Some(client) = host.clients.iter_mut().find(|client| is_named(client) && !client.connection.is_local()) else {
        host.console.print("kick: there is no such remote player; status lists them.\n");
        return Ok(());
    };
    let reason = args.joined(if by_number { 3 } else { 2 });
    let notice = if reason.is_empty() { b"Kicked\n".to_vec() } else { [b"Kicked: ", &reason[..], b"\n"].concat() };
    client.connection.print(&notice);
    let entity = client.entity;
    signon::drop_client(vm, host, entity, plain(notice.trim_ascii_end()))
}
