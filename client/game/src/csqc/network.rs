//! The server's messages as a module sees them: its own entities and events, and first refusal of the stock ones.

use std::collections::BTreeMap;

use temblor_console::Console;
use temblor_protocol::{CsqcEntity, Protocol, Reader, ServerMessage, TempEntity};
use temblor_qcdraw::models::{self, Index};
use temblor_vm::{Entity, Function, Trap, Vm};

use super::frame::MASK_ENGINE;
use super::host::{Host, no_level};
use super::{Csqc, Extras};
use crate::entities::Omissions;
use crate::game::Game;
use crate::view::Placement;

/// `CSQC_Parse_Print`'s levels for ordinary text and for chat, which starts with byte 1.
const PRINT_HIGH: f32 = 2.0;
const PRINT_CHAT: f32 = 3.0;
const LONGEST_PRINTED_LINE: usize = 8192;

#[derive(Clone, Copy)]
pub struct Listener {
    pub callback: Function,
    pub omissions: Omissions,
}

/// `deltalisten`: the module keeps copies of the server's ordinary entities that have certain models.
#[derive(Default)]
pub struct Listeners {
    pub by_model: BTreeMap<Index, Listener>,
    pub for_all: Option<Listener>,
    /// Each copy, and whether the module draws the entity in the engine's place.
    copies: BTreeMap<u16, (Entity, bool)>,
    /// Memory for the numbers of the entities to visit.
    numbers: Vec<u16>,
}

impl Listeners {
    pub fn hides(&self, number: u16) -> bool {
        self.copies.get(&number).is_some_and(|&(_, replaced)| replaced)
    }

    pub fn forget(&mut self, number: u16, entity: Entity) {
        if self.copies.get(&number).is_some_and(|&(copy, _)| copy == entity) {
            self.copies.remove(&number);
        }
    }
}

impl Csqc {
    /// Offers a message before the client acts on it, and says whether the module has dealt with it.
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
                list.iter().for_each(|news| self.receive_entity(game, news, protocol, console));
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
                let (armor, blood) = (f32::from(armor), f32::from(blood));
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

    /// After the client has acted on a message.
    pub fn notify(&mut self, game: &mut Game, message: &ServerMessage<'_>, console: &mut Console) {
        if let ServerMessage::UpdateName { player, .. } | ServerMessage::UpdateColors { player, .. } = *message {
            self.offer(game, console, |hooks| hooks.player_info_changed, |_| [f32::from(player).into()]);
        }
    }

    /// Says whether the module takes stuffed commands in the console's place.
    pub fn take_stuffed_line(&mut self, game: &mut Game, line: &[u8], console: &mut Console) -> bool {
        let hooked = self.state().is_some_and(|state| state.hooks.stuffed_command.is_some());
        self.offer(game, console, |hooks| hooks.stuffed_command, |vm| [vm.new_string(line).into()]);
        hooked
    }

    /// Has a hook read from the packet; gives what it returned, and where it stopped.
    fn read_with(
        &mut self,
        game: &mut Game,
        hook: Function,
        reader: &Reader<'_>,
        console: &mut Console,
    ) -> Option<(bool, usize)> {
        self.run_with(game, console, Extras { frame: None, message: Some(reader.clone()) }, |vm, host| {
            Ok((host.hook(vm, Some(hook), &[])?, host.message.as_ref().map_or(0, Reader::position)))
        })
    }

    /// `reader` is at an event's payload. Says whether the module has read it.
    pub fn read_event(&mut self, game: &mut Game, reader: &mut Reader<'_>, console: &mut Console) -> bool {
        let hook = self.state().and_then(|state| state.hooks.event);
        hook.and_then(|hook| self.read_with(game, hook, reader, console)).map(|(_, end)| reader.seek(end)).is_some()
    }

    /// If the next message is a temporary entity that the module wants, has it read that, and says so.
    pub fn read_temporary_entity(&mut self, game: &mut Game, reader: &mut Reader<'_>, console: &mut Console) -> bool {
        let Some(hook) = self.state().and_then(|state| state.hooks.temporary_entity) else { return false };
        let mut body = reader.clone();
        let read = (body.u8() == Ok(TempEntity::ID)).then(|| self.read_with(game, hook, &body, console));
        read.flatten().filter(|&(taken, _)| taken).map(|(_, end)| reader.seek(end)).is_some()
    }

    fn receive_entity(&mut self, game: &mut Game, news: CsqcEntity<'_>, protocol: Protocol, console: &mut Console) {
        match news {
            CsqcEntity::Update { entity, payload } => {
                let extras = Extras { frame: None, message: Some(Reader::new(payload, protocol)) };
                self.run_with(game, console, extras, |vm, host| host.update_networked(vm, entity))
            }
            CsqcEntity::Remove { entity } => self.run(game, console, |vm, host| {
                host.state.networked.remove(&entity).map_or(Ok(()), |copy| host.give_up(vm, copy))
            }),
        };
    }

    /// The hook is given whole lines.
    fn print(&mut self, game: &mut Game, text: &[u8], console: &mut Console) -> bool {
        let Some(hook) = self.state().and_then(|state| state.hooks.print) else { return false };
        let print = |vm: &mut Vm, host: &mut Host<'_>| {
            for piece in text.split_inclusive(|&byte| byte == b'\n') {
                let line = &mut host.state.printed;
                line.extend_from_slice(piece);
                if line.ends_with(b"\n") || line.len() > LONGEST_PRINTED_LINE {
                    let level = if line.starts_with(b"\x01") { PRINT_CHAT } else { PRINT_HIGH };
                    let arguments = [vm.new_string(&*line).into(), level.into()];
                    line.clear();
                    host.hook(vm, Some(hook), &arguments)?;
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
            let name = vm.new_string(host.level()?.sound_names.name(sound.sound.into()).map_or("", |name| name));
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

impl Host<'_> {
    fn spawn_copy(&mut self, vm: &mut Vm, number: u16) -> Result<Entity, Trap> {
        let copy = vm.spawn()?;
        vm.set(copy, self.state.fields.entnum, number.into());
        Ok(copy)
    }

    fn update_networked(&mut self, vm: &mut Vm, number: u16) -> Result<(), Trap> {
        let (known, hooks) = (self.state.networked.get(&number).copied(), self.state.hooks);
        let Some(update) = hooks.entity_update else { return Ok(()) };
        let copy = match (known, hooks.entity_spawn) {
            (Some(copy), _) => copy,
            (None, None) => self.spawn_copy(vm, number)?,
            // FTE's hook leaves the new entity in `self`, and DarkPlaces' returns it.
            (None, Some(spawn)) => {
                let result = vm.call_with(self, spawn, &[f32::from(number).into()])?;
                if self.is_darkplaces() { vm.decode(result) } else { vm.read(self.state.globals.this) }
            }
        };
        self.state.networked.insert(number, copy);
        self.call_on(vm, copy, update, &[known.is_none().into()]).map(drop)
    }

    /// The server no longer sends an entity. It is for the module to remove its copy, if it has the hook.
    fn give_up(&mut self, vm: &mut Vm, copy: Entity) -> Result<(), Trap> {
        if let Some(hook) = self.state.hooks.entity_remove {
            return self.call_on(vm, copy, hook, &[]).map(drop);
        }
        self.state.world.unlink(copy.index() as u32);
        vm.remove(copy);
        Ok(())
    }

    fn listener_for(&self, number: u16) -> Option<Listener> {
        let entity = self.game.level.as_ref()?.entities.get_present(number)?;
        let listeners = &self.state.listeners;
        let listener = listeners.by_model.get(&entity.state.model.into()).copied().or(listeners.for_all);
        listener.filter(|listener| !listener.callback.is_null() && !self.state.networked.contains_key(&number))
    }

    /// Brings the copies that `deltalisten` asked for up to date, and calls back for each.
    pub fn update_listened(&mut self, vm: &mut Vm) -> Result<(), Trap> {
        let listeners = &mut self.state.listeners;
        if listeners.by_model.is_empty() && listeners.for_all.is_none() {
            return Ok(());
        }
        let (level, mut numbers) =
            (self.game.level.as_ref().ok_or_else(no_level)?, std::mem::take(&mut listeners.numbers));
        numbers.extend(listeners.copies.keys().filter(|&&number| level.entities.get_present(number).is_none()));
        numbers.extend(level.entities.present().map(|(number, _)| number));
        for number in numbers.drain(..) {
            if let Some(listener) = self.listener_for(number) {
                self.update_copy(vm, number, listener)?;
            } else if let Some((copy, _)) = self.state.listeners.copies.remove(&number) {
                self.give_up(vm, copy)?;
            }
        }
        self.state.listeners.numbers = numbers;
        Ok(())
    }

    fn update_copy(&mut self, vm: &mut Vm, number: u16, listener: Listener) -> Result<(), Trap> {
        let known = self.state.listeners.copies.get(&number).map(|&(copy, _)| copy);
        let copy = known.map_or_else(|| self.spawn_copy(vm, number), Ok)?;
        let (level, looks) = (self.game.level.as_mut().ok_or_else(no_level)?, self.state.drawing.looks.fields);
        if number == level.view_entity {
            vm.set(copy, self.state.fields.velocity, level.player.velocities[1]);
        }
        let Some(entity) = level.entities.get_mut(number) else { return Ok(()) };
        entity.omissions = listener.omissions;
        let (state, (_, blend)) = (entity.state, entity.animation.blend(vm.time + f64::from(entity.phase)));
        let placement = if listener.omissions.contains(Omissions::INTERPOLATION) {
            Placement::of(&state)
        } else {
            entity.placement
        };
        let (frame, shown_frame) = (f32::from(state.frame), vm.get(copy, looks.frame));
        if known.is_none() {
            vm.set(copy, self.state.fields.drawmask, MASK_ENGINE as f32);
        }
        if known.is_none() || frame != shown_frame {
            vm.set(copy, looks.frame2, known.map_or(frame, |_| shown_frame));
        }
        for (field, value) in [
            (looks.frame, frame),
            (looks.lerpfrac, 1.0 - blend),
            (looks.frame1time, vm.time as f32),
            (looks.frame2time, vm.time as f32),
            (looks.skin, state.skin.into()),
            (looks.colormap, state.colormap.into()),
            (looks.effects, (state.effects & 0x0f).into()),
            (looks.scale, state.scale.factor()),
            (looks.alpha, state.alpha.to_field()),
        ] {
            vm.set(copy, field, value);
        }
        vm.set(copy, looks.origin, placement.origin);
        vm.set(copy, looks.angles, placement.angles);
        if vm.get(copy, looks.modelindex) != f32::from(state.model) {
            models::assign(vm, &self.stage()?, copy, state.model.into());
        }
        self.state.listeners.copies.insert(number, (copy, false));
        let replaced = self.call_on(vm, copy, listener.callback, &[known.is_none().into()])?;
        self.state.listeners.copies.entry(number).and_modify(|entry| entry.1 = replaced);
        Ok(())
    }
}
