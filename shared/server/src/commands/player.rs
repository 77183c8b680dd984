//! What any player may ask for. A client can run these commands, the cheats if it may, and nothing else.

use std::io::Write;

use temblor_base::number::parse_i32;
use temblor_base::text::plain;
use temblor_console::{Args, Command, Origin};
use temblor_protocol::ServerMessage;
use temblor_vm::{Entity, Vm};

use super::{PlayerCommand, cheats};
use crate::cvars;
use crate::host::{Host, Result};
use crate::player::Stage;

const LONGEST_NAME: usize = 15;
const LONGEST_SPEECH: usize = 255;
/// The last two rows of the palette glow in the dark.
const LAST_COLOR: u8 = 13;

pub const COMMANDS: &[PlayerCommand] = &[
    Command::new("kill", "Kills the player.", kill),
    Command::new("say", "Says something to every player.", |host, vm, entity, args| say(host, vm, entity, args, false)),
    Command::new("say_team", "Says something to the player's team.", |host, vm, entity, args| {
        say(host, vm, entity, args, host.console.cvars.bool(&cvars::TEAMPLAY))
    }),
    Command::new("tell", "tell NAME TEXT: says something to one player.", tell),
    Command::new("ping", "Lists each player's delay, in milliseconds.", ping),
    Command::new("status", "Lists the server's map and players.", |host, vm, entity, _| {
        host.reply(entity, host.status(vm, false))
    }),
    Command::new("setinfo", "setinfo KEY VALUE: sets a key of the player's, for the mod to read.", setinfo),
];

/// The client has commands of these names, which send these.
const FORWARDED: &[PlayerCommand] = &[
    Command::new("name", "", |host, vm, entity, args| {
        if host.may_be_heard(entity) {
            host.set_name(vm, entity, speech(args, 1));
        }
        Ok(())
    }),
    Command::new("color", "", color),
    Command::new("pause", "", pause),
];

impl Host<'_> {
    pub fn player_command(&mut self, vm: &mut Vm, entity: Entity, line: &[u8]) -> Result {
        let args = Args::parse(line.trim_ascii(), Origin::Restricted);
        let Some(player) = self.players.get(entity) else { return Ok(()) };
        let is_in_game = player.stage >= Stage::Spawned;
        if let Some(run) = Command::find(FORWARDED, &args).or(Command::find(COMMANDS, &args).filter(|_| is_in_game)) {
            return run(self, vm, entity, &args);
        }
        let may_cheat = player.connection.is_local()
            && (vm.read(self.global.deathmatch) == 0.0 || self.console.cvars.bool(&cvars::SV_CHEATS));
        match Command::find(cheats::COMMANDS, &args).filter(|_| is_in_game) {
            Some(run) if may_cheat => run(self, vm, entity, &args),
            Some(_) => self.reply(entity, "Cheats are not allowed in this game.\n"),
            None => {
                self.console.dprint(format!("{} tried to {}\n", plain(&player.name), plain(args.rest(0))));
                Ok(())
            }
        }
    }

    /// Whether a player may bother the others just now.
    fn may_be_heard(&mut self, entity: Entity) -> bool {
        let Some(player) = self.players.get_mut(entity) else { return false };
        let is_allowed = player.connection.address().is_none() || player.chat.take_one();
        if !is_allowed {
            player.connection.print("Not so fast.\n");
        }
        is_allowed
    }

    fn set_name(&mut self, vm: &mut Vm, entity: Entity, wanted: &[u8]) {
        let name: Vec<u8> = clean_name(wanted).collect();
        vm.set_text(entity, self.field.netname, &name);
        self.publish_name(entity, name);
    }

    fn publish_name(&mut self, entity: Entity, name: Vec<u8>) {
        self.players
            .send_all(Stage::Told, &ServerMessage::UpdateName { player: entity.index() as u8 - 1, name: &name });
        if let Some(player) = self.players.get_mut(entity) {
            player.name = name;
        }
    }

    pub fn set_colors(&mut self, vm: &mut Vm, entity: Entity, colors: u8) {
        if !self.players.has_slot(entity) {
            return;
        }
        self.players.get_mut(entity).into_iter().for_each(|player| player.colors = colors);
        vm.set(entity, self.field.team, f32::from(colors & 15) + 1.0);
        self.optional.clientcolors.set(vm, entity, colors.into());
        self.players.send_all(Stage::Told, &ServerMessage::UpdateColors { player: entity.index() as u8 - 1, colors });
    }

    /// Takes up what QuakeC has written to a player's `.netname` and `.clientcolors`.
    pub fn follow_name_and_colors(&mut self, vm: &mut Vm, entity: Entity) {
        let Some(player) = self.players.get(entity).filter(|player| player.stage >= Stage::Spawned) else { return };
        let (name, colors) = (vm.text(entity, self.field.netname), self.optional.clientcolors.get(vm, entity) as u8);
        let has_new_colors = self.optional.clientcolors.is_declared() && colors != player.colors;
        // Mods for id's game rename a player's entity for their obituaries, and the scoreboard does not follow.
        let may_rename = !self.handles.is_stock || self.optional.clientcolors.is_declared();
        if may_rename && !name.is_empty() && !clean_name(name).eq(player.name.iter().copied()) {
            self.publish_name(entity, clean_name(name).collect());
        }
        if has_new_colors {
            self.set_colors(vm, entity, colors);
        }
    }

    pub fn set_info(&mut self, vm: &mut Vm, entity: Entity, key: &[u8], value: &[u8]) {
        let Some(player) = self.players.get_mut(entity) else { return };
        let (colors, color) = (player.colors, color_number(value));
        match key {
            b"name" => self.set_name(vm, entity, value),
            b"topcolor" => self.set_colors(vm, entity, color << 4 | colors & 15),
            b"bottomcolor" => self.set_colors(vm, entity, colors & !15 | color),
            _ => player.set_info(key, value),
        }
    }

    pub fn set_paused(&mut self, paused: bool) {
        self.level.paused_for = paused.then_some(self.level.paused_for.unwrap_or(0.0));
        self.players.send_all(Stage::Spawned, &ServerMessage::SetPause { paused });
    }

    /// Players' addresses are for the server's owner alone.
    pub(super) fn status(&self, vm: &Vm, with_addresses: bool) -> Vec<u8> {
        let mut text = [b"host:    ", self.console.cvars.bytes(&cvars::HOSTNAME)].concat();
        _ = writeln!(text, "\nversion: Temblor {}\nmap:     {}", env!("CARGO_PKG_VERSION"), self.level.name);
        _ = writeln!(text, "players: {} active ({} max)\n", self.players.iter().count(), self.players.slots());
        for player in self.players.iter() {
            let (frags, seconds) = (vm.get(player.entity, self.field.frags) as i32, player.seconds_connected as u64);
            _ = write!(text, "#{:<2} {:<16}  {frags:3}", player.entity.index(), plain(&player.name));
            _ = write!(text, "  {:2}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
            if let Some(address) = player.connection.address().filter(|_| with_addresses) {
                _ = write!(text, "  {address}");
            }
            text.push(b'\n');
        }
        text
    }
}

/// Mods put names into stuffed commands and saved games, so a name cannot end a line, a quote or a command.
fn clean_name(name: &[u8]) -> impl Iterator<Item = u8> {
    name.iter().copied().filter(|byte| !b"\n\r\";".contains(byte)).take(LONGEST_NAME)
}

/// The words from `first` on as they were typed, on one line and without quotes around them all.
pub(super) fn speech(args: &Args, first: usize) -> &[u8] {
    let text = if args.len() == first + 1 && args.rest(first).starts_with(b"\"") {
        args.bytes(first)
    } else {
        args.rest(first)
    };
    let line = text.split(|byte| b"\n\r".contains(byte)).next().unwrap_or_default();
    &line[..line.len().min(LONGEST_SPEECH)]
}

fn color_number(text: &[u8]) -> u8 {
    (parse_i32(text) as u8 & 15).min(LAST_COLOR)
}

fn color(host: &mut Host<'_>, vm: &mut Vm, entity: Entity, args: &Args) -> Result {
    let colors = color_number(args.bytes(1)) << 4 | color_number(args.get(2).unwrap_or(args.bytes(1)));
    if !host.may_be_heard(entity) {
        return Ok(());
    }
    let is_in_game = host.players.get(entity).is_some_and(|player| player.stage >= Stage::Spawned);
    if is_in_game && host.hook.change_team.is_some() {
        return host.run_with(vm, host.hook.change_team, entity, &[f32::from(colors).into()]);
    }
    host.set_colors(vm, entity, colors);
    Ok(())
}

fn setinfo(host: &mut Host<'_>, vm: &mut Vm, entity: Entity, args: &Args) -> Result {
    // Keys with a star are the server's, and colours go through `color`, where the mod has its say.
    let key = args.bytes(1);
    if !key.starts_with(b"*") && !matches!(key, b"topcolor" | b"bottomcolor") && host.may_be_heard(entity) {
        host.set_info(vm, entity, key, args.bytes(2));
    }
    Ok(())
}

fn kill(host: &mut Host<'_>, vm: &mut Vm, entity: Entity, _: &Args) -> Result {
    if vm.get(entity, host.field.health) <= 0.0 {
        return host.reply(entity, "Can't suicide -- already dead!\n");
    }
    if host.may_be_heard(entity) { host.run(vm, host.hook.client_kill, entity) } else { Ok(()) }
}

fn name_of(host: &Host<'_>, entity: Entity) -> Vec<u8> {
    host.players.get(entity).map(|player| player.name.clone()).unwrap_or_default()
}

fn pause(host: &mut Host<'_>, _: &mut Vm, entity: Entity, _: &Args) -> Result {
    if !host.console.cvars.bool(&cvars::PAUSABLE) {
        return host.reply(entity, "Pause not allowed.\n");
    }
    if host.may_be_heard(entity) {
        let paused = host.level.paused_for.is_none();
        host.set_paused(paused);
        let verb: &[u8] = if paused { b" paused" } else { b" unpaused" };
        host.announce(&[&name_of(host, entity), verb, b" the game\n"].concat());
    }
    Ok(())
}

/// A first byte of 1 makes the client play its chat sound.
fn say(host: &mut Host<'_>, vm: &mut Vm, speaker: Entity, args: &Args, team_only: bool) -> Result {
    if args.len() < 2 || !host.may_be_heard(speaker) {
        return Ok(());
    }
    let text = [b"\x01", &name_of(host, speaker)[..], b": ", speech(args, 1), b"\n"].concat();
    if team_only {
        let team = |entity| vm.get(entity, host.field.team);
        let mates = host
            .players
            .iter_mut()
            .filter(|other| other.stage == Stage::Playing && team(other.entity) == team(speaker));
        mates.for_each(|mate| mate.connection.print(&text));
    } else {
        host.announce(&text);
    }
    Ok(())
}

fn tell(host: &mut Host<'_>, _: &mut Vm, speaker: Entity, args: &Args) -> Result {
    let found = host.players.iter().find(|player| player.name.eq_ignore_ascii_case(args.bytes(1)));
    match found.map(|player| player.entity) {
        None => host.reply(speaker, "There is no player of that name.\n"),
        Some(_) if args.len() < 3 || !host.may_be_heard(speaker) => Ok(()),
        Some(listener) => {
            host.reply(listener, [b"\x01", &name_of(host, speaker)[..], b": ", speech(args, 2), b"\n"].concat())
        }
    }
}

fn ping(host: &mut Host<'_>, _: &mut Vm, entity: Entity, _: &Args) -> Result {
    let mut text = b"Client ping times:\n".to_vec();
    for player in host.players.iter() {
        text.extend([format!("{:4.0} ", player.ping * 1000.0).as_bytes(), &player.name, b"\n"].concat());
    }
    host.reply(entity, text)
}
