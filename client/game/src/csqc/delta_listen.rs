//! With `deltalisten`, a module keeps copies of the server's ordinary entities that have certain models.

use temblor_draw_builtins::models;
use temblor_vm::{Trap, Vm};

use super::copies::{remove_copy, spawn_copy};
use super::host::{Host, no_level};
use super::state::{DeltaCopy, DeltaListener, MASK_ENGINE};
use crate::entities::DeltaListenFlags;
use crate::placement::Placement;

fn listener_for(host: &Host<'_>, number: u16) -> Option<DeltaListener> {
    let entity = host.game.level.as_ref()?.entities.get_present(number)?;
    let listeners = &host.state.delta_listeners;
    let listener = listeners.by_model.get(&entity.state.model.into()).copied().or(listeners.for_all);
    listener.filter(|listener| !listener.callback.is_null() && !host.state.networked.contains_key(&number))
}

/// Brings the copies that `deltalisten` asked for up to date, and calls back for each.
pub fn update_copies(vm: &mut Vm, host: &mut Host<'_>) -> Result<(), Trap> {
    let listeners = &mut host.state.delta_listeners;
    if listeners.by_model.is_empty() && listeners.for_all.is_none() {
        return Ok(());
    }
    let level = host.game.level.as_ref().ok_or_else(no_level)?;
    let mut numbers = std::mem::take(&mut listeners.numbers);
    numbers.extend(listeners.copies.keys().filter(|&&number| level.entities.get_present(number).is_none()));
    numbers.extend(level.entities.present().map(|(number, _)| number));
    for number in numbers.drain(..) {
        if let Some(listener) = listener_for(host, number) {
            update_copy(vm, host, number, listener)?;
        } else if let Some(copy) = host.state.delta_listeners.copies.remove(&number) {
            remove_copy(vm, host, copy.entity)?;
        }
    }
    host.state.delta_listeners.numbers = numbers;
    Ok(())
}

fn update_copy(vm: &mut Vm, host: &mut Host<'_>, number: u16, listener: DeltaListener) -> Result<(), Trap> {
    let known = host.state.delta_listeners.copies.get(&number).map(|copy| copy.entity);
    let copy = known.map_or_else(|| spawn_copy(vm, host, number), Ok)?;
    let level = host.game.level.as_mut().ok_or_else(no_level)?;
    let looks = host.state.drawing.render.fields;
    if number == level.view_entity {
        vm.set(copy, host.state.world.field.velocity, level.player.velocities[1]);
    }
    let Some(entity) = level.entities.get_mut(number) else { return Ok(()) };
    entity.delta_listen = listener.flags;
    let state = entity.state;
    let (_, blend) = entity.animation.blend(vm.time + f64::from(entity.phase));
    let placement =
        if listener.flags.contains(DeltaListenFlags::INTERPOLATION) { Placement::of(&state) } else { entity.placement };
    let frame = f32::from(state.frame);
    let shown_frame = vm.get(copy, looks.frame);
    if known.is_none() {
        vm.set(copy, host.state.fields.drawmask, MASK_ENGINE as f32);
    }
    if known.is_none() || frame != shown_frame {
        vm.set(copy, looks.frame2, if known.is_some() { shown_frame } else { frame });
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
    if vm.get(copy, looks.modelindex) != f32::from(state.model.0) {
        models::assign(vm, &host.draw_context()?, copy, state.model.into());
    }
    host.state.delta_listeners.copies.insert(number, DeltaCopy { entity: copy, replaces_original: false });
    let replaced = host.call_on(vm, copy, listener.callback, &[known.is_none().into()])?;
    if let Some(copy) = host.state.delta_listeners.copies.get_mut(&number) {
        copy.replaces_original = replaced;
    }
    Ok(())
}
