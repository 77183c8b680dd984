//! What only the server's owner may do.

use temblor_base::text::plain;
use temblor_console::{Args, Command};
use temblor_vm::{Entity, Vm};
use temblor_world::Solid;
use temblor_world::movement::MoveType;

use crate::cvars;
use crate::host::{Host, Result};

type Run = fn(&mut Host<'_>, &mut Vm, &Args) -> Result;

pub const COMMANDS: &[Command<Run>] = &[
    Command::new("edict", "edict NUMBER: lists an entity's fields.", edict),
    Command::<Run>::new("edicts", "Lists every entity's fields.", edicts).heavy(),
    Command::new("edictcount", "Counts the entities.", edictcount),
    Command::new(
        "profile",
        "Lists the QuakeC functions that have run the most statements since the last time.",
        profile,
    ),
    Command::new("kick", "kick NAME [REASON] or kick # NUMBER [REASON]: drops a player.", kick as Run).local_only(),
];

impl Host<'_> {
    pub fn console_command(&mut self, vm: &mut Vm, args: &Args) -> Result<bool> {
        if let Some(run) = Command::find(COMMANDS, args) {
            run(self, vm, args)?;
        } else if args.is("status") {
            let status = self.status(vm, true);
            self.console.print(status);
        } else if args.is("say") && !self.players.has_local() {
            let name = self.console.cvars.bytes(&cvars::HOSTNAME);
            self.announce(&[b"\x01<", name, b"> ", super::player::speech(args, 1), b"\n"].concat());
        } else {
            return Ok(false);
        }
        Ok(true)
    }
}

fn edict(host: &mut Host<'_>, vm: &mut Vm, args: &Args) -> Result {
    let entity = usize::try_from(args.i32(1)).ok().and_then(|number| vm.entity(number));
    let missing = || format!("Entities run from 0 to {}.\n", vm.entity_count() - 1).into_bytes();
    host.console.print(entity.map_or_else(missing, |entity| vm.describe_entity(entity)));
    Ok(())
}

fn edicts(host: &mut Host<'_>, vm: &mut Vm, _: &Args) -> Result {
    host.console.print(format!("{} entities\n", vm.entity_count()));
    let all = (0..vm.entity_count()).filter_map(|number| vm.entity(number));
    all.for_each(|entity| host.console.print(vm.describe_entity(entity)));
    Ok(())
}

fn edictcount(host: &mut Host<'_>, vm: &mut Vm, _: &Args) -> Result {
    let field = host.field;
    let count = |test: &dyn Fn(Entity) -> bool| {
        std::iter::once(Entity::WORLD).chain(vm.entities_after(Entity::WORLD)).filter(|&entity| test(entity)).count()
    };
    for (name, count) in [
        ("num_edicts", vm.entity_count()),
        ("active", count(&|_| true)),
        ("view", count(&|entity| !vm.text(entity, field.model).is_empty())),
        ("touch", count(&|entity| field.solid(vm, entity) != Solid::Not)),
        ("step", count(&|entity| field.move_type(vm, entity) == MoveType::Step)),
    ] {
        host.console.print(format!("{name:<10}:{count:3}\n"));
    }
    Ok(())
}

fn profile(host: &mut Host<'_>, vm: &mut Vm, _: &Args) -> Result {
    host.console.print(vm.profile_report());
    Ok(())
}

fn kick(host: &mut Host<'_>, vm: &mut Vm, args: &Args) -> Result {
    let by_number = args.bytes(1) == b"#";
    let found = host.players.iter().find(|player| match by_number {
        true => player.entity.index() as i32 == args.i32(2),
        false => player.name.eq_ignore_ascii_case(args.bytes(1)),
    });
    let Some(entity) = found.filter(|player| !player.connection.is_local()).map(|player| player.entity) else {
        host.console.print("kick: there is no such remote player; status lists them.\n");
        return Ok(());
    };
    let reason = args.joined(2 + usize::from(by_number));
    let notice = [&b"Kicked"[..], if reason.is_empty() { &b""[..] } else { b": " }, &reason, b"\n"].concat();
    host.reply(entity, &notice)?;
    host.drop_player(vm, entity, plain(notice.trim_ascii_end()))
}
