//! The entities that a client can see, each as its difference from its baseline.

use temblor_entities::entity_or_world;
use temblor_protocol::{Alpha, Baseline, EntityState, Extensions, ModelIndex, ServerMessage, Writer};
use temblor_vm::{Entity, Vm};

use super::entity_state::EntityReader;
use super::visibility::{Viewer, is_visible};
use crate::host::{Host, Result};

/// Follows `SV_CreateBaseline`.
pub(crate) fn create_baselines(vm: &Vm, host: &mut Host<'_>) {
    host.snapshots.baselines.resize(vm.entity_count(), EntityState::default());
    for entity in std::iter::once(Entity::WORLD).chain(vm.entities_after(Entity::WORLD)) {
        let mut state = EntityReader::new(vm, host).state(entity);
        if host.clients.has_slot(entity) {
            state.model = host.precaches.model_index(b"progs/player.mdl").unwrap_or_default();
            state.colormap = entity.index() as u8;
        }
        if state.model != ModelIndex::NONE {
            let state = state.as_baseline(host.level.protocol);
            host.snapshots.baselines[entity.index()] = state;
            host.messages.signon.add(&ServerMessage::Baseline(Baseline { entity: entity.index() as u16, state }));
        }
    }
}

/// Follows `SV_WriteEntitiesToClient`. If they do not all fit, the nearest go.
pub(super) fn write_entities(vm: &mut Vm, host: &mut Host<'_>, viewer: &Viewer, out: &mut Writer) -> Result {
    let optional = &host.handles.optional;
    let has_module = viewer.extensions.contains(Extensions::CSQC);
    let goes_to_module = |vm: &Vm, entity| has_module && !optional.send_entity.get(vm, entity).is_null();

    // The client's camera needs its own entity, even when its module draws the player.
    let reader = EntityReader::new(vm, host);
    let mut own_state = reader.state(viewer.entity);
    if goes_to_module(vm, viewer.entity) || reader.is_nodraw(viewer.entity) {
        own_state.model = ModelIndex::NONE;
    }
    write_entity(vm, host, viewer.entity, &own_state, viewer, out);

    let mut visible = std::mem::take(&mut host.snapshots.scratch.entities);
    for number in 1..vm.entity_count() as u32 {
        let entity = entity_or_world(vm, number);
        if has_model(vm, host, entity)
            && entity != viewer.entity
            && !goes_to_module(vm, entity)
            && optional.exteriormodeltoclient.get(vm, entity) != viewer.entity
            && is_visible(vm, host, entity, viewer)?
        {
            visible.push(entity);
        }
    }
    let start = out.len();
    if !write_while_room(vm, host, &visible, viewer, out) {
        out.truncate(start);
        let field = &host.world.field;
        let eye = field.eye(vm, viewer.entity);
        visible.sort_unstable_by_key(|&entity| {
            let bounds = field.abs_bounds(vm, entity);
            (eye.max(bounds.mins).min(bounds.maxs).distance_squared(eye) as u64, entity)
        });
        write_while_room(vm, host, &visible, viewer, out);
    }
    visible.clear();
    host.snapshots.scratch.entities = visible;
    Ok(())
}

#[inline]
fn has_model(vm: &Vm, host: &Host<'_>, entity: Entity) -> bool {
    let index = vm.get(entity, host.world.field.modelindex) as usize;
    (1..host.level.protocol.index_limit()).contains(&index)
        && !vm.is_free(entity)
        && !EntityReader::new(vm, host).is_nodraw(entity)
        && !vm.text(entity, host.handles.field.model).is_empty()
}

/// Returns whether they all fitted.
fn write_while_room(vm: &Vm, host: &Host<'_>, entities: &[Entity], viewer: &Viewer, out: &mut Writer) -> bool {
    for &entity in entities {
        let state = EntityReader::new(vm, host).state(entity);
        if state.alpha == Alpha::INVISIBLE && state.effects == 0 {
            continue;
        }
        let before = out.len();
        write_entity(vm, host, entity, &state, viewer, out);
        if out.len() > viewer.max_datagram {
            out.truncate(before);
            return false;
        }
    }
    true
}

fn write_entity(vm: &Vm, host: &Host<'_>, entity: Entity, state: &EntityState, viewer: &Viewer, out: &mut Writer) {
    let reader = EntityReader::new(vm, host);
    let has_effects = viewer.extensions.contains(Extensions::EFFECTS);
    // Other clients would draw a view model out in the map.
    if !has_effects && reader.is_view_model(entity) && !host.clients.has_slot(entity) {
        return;
    }
    let baseline = host.snapshots.baselines.get(entity.index()).copied().unwrap_or_default();
    ServerMessage::Update(reader.update(entity, &baseline, state)).encode(out);
    if has_effects && let Some(message) = reader.render_message(entity) {
        message.encode(out);
    }
    if viewer.extensions.contains(Extensions::ATTACHMENTS)
        && let Some(message) = reader.attachment_message(entity)
    {
        message.encode(out);
    }
    if viewer.extensions.contains(Extensions::ENTITY_PARTICLES)
        && let Some(message) = reader.particles_message(entity)
    {
        message.encode(out);
    }
}
