//! The server's messages as a module sees them: its own entities and events, and the stock ones that it may take over.

use temblor_console::Console;
use temblor_protocol::{CsqcEntity, Protocol, Reader, ServerMessage, TempEntity};
use temblor_vm::{Entity, Function, Vm};

use super::copies::{remove_copy, update_networked};
use super::host::Host;
use super::{Csqc, Extras};
use crate::game::Game;

/// `CSQC_Parse_Print`'s levels for ordinary text and for chat, which starts with byte 1.
const PRINT_HIGH: f32 = 2.0;
const PRINT_CHAT: f32 = 3.0;
const MAX_PRINTED_LINE: usize = 8192;

impl Csqc {
    /// Offers a message before the client acts on it, and returns whether the module has dealt with it.
    pub fn intercept(
        &mut self,
        game: &mut Game,
        message: &ServerMessage<'_>,
        protocol: Protocol,
        console: &mut Console,
    ) -> bool {
        if self.module.is_none() {
            return false;
        }
        match *message {
            ServerMessage::CsqcEntities(list) => {
                for news in list.iter() {
                    self.receive_entity(game, news, protocol, console);
                }
                true
            }
            ServerMessage::SizedCsqcEvent { payload } => {
                self.read_event(game, &mut Reader::new(payload, protocol), console)
            }
            ServerMessage::Print { text } => self.print(game, text, console),
            ServerMessage::CenterPrint { text } => {
                self.offer(game, console, |hooks| hooks.center_print, |vm| [vm.new_string(text).into()])
            }
            ServerMessage::SetAngle { angles } => {
                self.offer(game, console, |hooks| hooks.set_angles, |_| [angles.into(), false.into()])
            }
            ServerMessage::Damage { armor, blood, source } => {
                let armor = f32::from(armor);
                let blood = f32::from(blood);
                if let Some(super::Module { vm, state }) = &mut self.module {
                    vm.write(state.globals.dmg_save, armor);
                    vm.write(state.globals.dmg_take, blood);
                    vm.write(state.globals.dmg_origin, source);
                }
                self.offer(game, console, |hooks| hooks.damage, |_| [armor.into(), blood.into(), source.into()])
            }
            ServerMessage::Sound(sound) => self.offer_sound(game, &sound, console),
            _ => false,
        }
    }

    /// Tells the module of a message that the client has acted on.
    pub fn notify(&mut self, game: &mut Game, message: &ServerMessage<'_>, console: &mut Console) {
        if let ServerMessage::UpdateName { player, .. } | ServerMessage::UpdateColors { player, .. } = *message {
            self.offer(game, console, |hooks| hooks.player_info_changed, |_| [f32::from(player).into()]);
        }
    }

    /// Returns whether the module takes stuffed commands in the console's place.
    pub fn take_stuffed_line(&mut self, game: &mut Game, line: &[u8], console: &mut Console) -> bool {
        let hooked = self.state().is_some_and(|state| state.hooks.stuffed_command.is_some());
        self.offer(game, console, |hooks| hooks.stuffed_command, |vm| [vm.new_string(line).into()]);
        hooked
    }

    /// Has a hook read from the packet. Returns what the hook returned, and where it stopped.
    fn read_with(
        &mut self,
        game: &mut Game,
        hook: Function,
        reader: &Reader<'_>,
        console: &mut Console,
    ) -> Option<(bool, usize)> {
        self.run_with(game, console, Extras { frame: None, message: Some(reader.clone()) }, |vm, host| {
            Ok((host.call_hook(vm, Some(hook), &[])?, host.message.as_ref().map_or(0, Reader::position)))
        })
    }

    /// `reader` is at an event's payload. Returns whether the module has read it.
    pub fn read_event(&mut self, game: &mut Game, reader: &mut Reader<'_>, console: &mut Console) -> bool {
        let hook = self.state().and_then(|state| state.hooks.event);
        let Some((_, end)) = hook.and_then(|hook| self.read_with(game, hook, reader, console)) else { return false };
        reader.seek(end);
        true
    }

    /// If the next message is a temporary entity that the module wants, has it read that, and says so.
    pub fn read_temp_entity(&mut self, game: &mut Game, reader: &mut Reader<'_>, console: &mut Console) -> bool {
        let Some(hook) = self.state().and_then(|state| state.hooks.temp_entity) else { return false };
        let mut body = reader.clone();
        if body.u8() != Ok(TempEntity::ID) {
            return false;
        }
        let Some((true, end)) = self.read_with(game, hook, &body, console) else { return false };
        reader.seek(end);
        true
    }

    fn receive_entity(&mut self, game: &mut Game, news: CsqcEntity<'_>, protocol: Protocol, console: &mut Console) {
        match news {
            CsqcEntity::Update { entity, payload } => {
                let extras = Extras { frame: None, message: Some(Reader::new(payload, protocol)) };
                self.run_with(game, console, extras, |vm, host| update_networked(vm, host, entity))
            }
            CsqcEntity::Remove { entity } => self.run(game, console, |vm, host| {
                host.state.networked.remove(&entity).map_or(Ok(()), |copy| remove_copy(vm, host, copy))
            }),
        };
    }

    /// Gives the server's text to `CSQC_Parse_Print`, in whole lines.
    fn print(&mut self, game: &mut Game, text: &[u8], console: &mut Console) -> bool {
        let Some(hook) = self.state().and_then(|state| state.hooks.print) else { return false };
        let print = |vm: &mut Vm, host: &mut Host<'_>| {
            for piece in text.split_inclusive(|&byte| byte == b'\n') {
                let line = &mut host.state.unfinished_print;
                line.extend_from_slice(piece);
                if line.ends_with(b"\n") || line.len() > MAX_PRINTED_LINE {
                    let level = if line.starts_with(b"\x01") { PRINT_CHAT } else { PRINT_HIGH };
                    let arguments = [vm.new_string(&*line).into(), level.into()];
                    line.clear();
                    host.call_hook(vm, Some(hook), &arguments)?;
                }
            }
            Ok(())
        };
        self.run(game, console, print).is_some()
    }

    /// `self` is the module's copy of the entity that makes the sound, if it has one.
    fn offer_sound(&mut self, game: &mut Game, sound: &temblor_protocol::Sound, console: &mut Console) -> bool {
        let Some(hook) = self.state().and_then(|state| state.hooks.sound) else { return false };
        let offer = |vm: &mut Vm, host: &mut Host<'_>| {
            let name = vm.new_string(host.level()?.sound_names.name(sound.sound.0.into()).map_or("", |name| name));
            let arguments = [
                f32::from(sound.entity).into(),
                f32::from(sound.channel).into(),
                name.into(),
                (f32::from(sound.volume) / 255.0).into(),
                sound.attenuation.into(),
                sound.origin.into(),
                100_f32.into(),
                0_f32.into(),
            ];
            let source = host.state.networked.get(&sound.entity).copied().unwrap_or(Entity::WORLD);
            host.call_on(vm, source, hook, &arguments)
        };
        self.run(game, console, offer) == Some(true)
    }
}
