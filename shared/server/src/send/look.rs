//! What DarkPlaces' mods say of an entity's look, beyond what the stock protocols carry.

use temblor_protocol::ServerMessage;
use temblor_protocol::constants::{Look, PLAIN_COLOR};
use temblor_vm::{Entity, Vm};

use crate::extra_effects::{LOOKS, NO_DRAW};
use crate::host::Host;

impl Host<'_> {
    fn extra_effects(&self, vm: &Vm, entity: Entity) -> i32 {
        vm.get(entity, self.field.effects) as i32 & self.handles.extra_effects
    }

    pub(super) fn is_undrawn(&self, vm: &Vm, entity: Entity) -> bool {
        self.extra_effects(vm, entity) & NO_DRAW.1 != 0
    }

    pub(super) fn look(&self, vm: &Vm, entity: Entity) -> Look {
        let effects = self.extra_effects(vm, entity);
        let mut look: Look = LOOKS.into_iter().filter(|(_, bit, _)| effects & bit != 0).map(|row| row.2).collect();
        look.set(Look::VIEW_MODEL, !self.optional.viewmodelforclient.get(vm, entity).is_world());
        look
    }

    /// `None` for an entity that looks as any other does.
    pub(super) fn look_message(&self, vm: &Vm, entity: Entity) -> Option<ServerMessage<'static>> {
        let color = match self.optional.colormod.get(vm, entity) {
            glam::Vec3::ZERO => PLAIN_COLOR,
            tint => tint.to_array().map(|part| (part * f32::from(PLAIN_COLOR[0])) as u8),
        };
        let (look, model_flags) = (self.look(vm, entity).bits(), self.optional.modelflags.get(vm, entity) as i32 as u8);
        let message = ServerMessage::EntityLook { entity: entity.index() as u16, look, color, model_flags };
        ((look, color, model_flags) != (0, PLAIN_COLOR, 0)).then_some(message)
    }
}
