//! Decides whether an entity is sent to a client.

use temblor_entities::call_with_other;
use temblor_protocol::Extensions;
use temblor_protocol::constants::RenderFlags;
use temblor_vm::{Entity, Vm};
use temblor_world::Pvs;

use super::entity_state::EntityReader;
use crate::host::{Host, Result};

/// The bit of `.pvsflags` that has an entity sent to everyone. FTE's "within earshot" is taken as that too.
const PVSF_IGNORE_PVS: i32 = 2;

/// The client that a datagram is for.
pub(super) struct Viewer {
    pub entity: Entity,
    pub pvs: Pvs,
    pub extensions: Extensions,
    pub max_datagram: usize,
}

/// Whether an entity is meant for this viewer, and is where the viewer might see it. This may run QuakeC.
#[inline]
pub(super) fn is_visible(vm: &mut Vm, host: &mut Host<'_>, entity: Entity, viewer: &Viewer) -> Result<bool> {
    let optional = &host.handles.optional;
    let customize = optional.customizeentityforclient.get(vm, entity);
    if !customize.is_null() {
        let answer = call_with_other(vm, host, customize, entity, viewer.entity)?;
        if !vm.decode::<bool>(answer) || vm.is_free(entity) {
            return Ok(false);
        }
    }
    let is_for_another = |only: Entity| !only.is_world() && only != viewer.entity;
    let is_withheld = |entity| {
        is_for_another(optional.drawonlytoclient.get(vm, entity))
            || is_for_another(optional.viewmodelforclient.get(vm, entity))
            || optional.nodrawtoclient.get(vm, entity) == viewer.entity
    };
    if is_withheld(entity) {
        return Ok(false);
    }
    // An attached entity is hidden with any that it hangs on, and is seen wherever the root of its chain is.
    let mut root = entity;
    for (parent, _) in host.level.animator.attachments(vm, entity) {
        let is_exterior = optional.exteriormodeltoclient.get(vm, parent) == viewer.entity;
        if parent != viewer.entity && (is_withheld(parent) || is_exterior) {
            return Ok(false);
        }
        root = parent;
    }
    let has_leaves = host.world.records.get(entity).was_linked_with_model
        || root != entity
        || host.handles.needs_other_engine
        || !optional.send_entity.get(vm, entity).is_null();
    Ok(root == viewer.entity
        || (has_leaves && host.world.is_in_pvs(root, &viewer.pvs))
        || optional.pvsflags.get(vm, entity) as i32 & PVSF_IGNORE_PVS != 0
        || EntityReader::new(vm, host)
            .render_flags(entity)
            .intersects(RenderFlags::VIEW_MODEL | RenderFlags::NO_DEPTH_TEST))
}
