//! `deltalisten`: the module keeps copies of the server's ordinary entities that have certain models.

use std::collections::BTreeMap;

use temblor_qcdraw::models::{self, Index};
use temblor_vm::{Entity, Function, Trap, Vm};

use super::frame::MASK_ENGINE;
use super::host::{Host, no_level};
use crate::entities::DeltaListenFlags;
use crate::placement::Placement;

#[derive(Clone, Copy)]
pub struct Listener {
    pub callback: Function,
    pub delta_listen: DeltaListenFlags,
}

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

impl Host<'_> {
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
        entity.delta_listen = listener.delta_listen;
        let (state, (_, blend)) = (entity.state, entity.animation.blend(vm.time + f64::from(entity.phase)));
        let placement = if listener.delta_listen.contains(DeltaListenFlags::INTERPOLATION) {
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
