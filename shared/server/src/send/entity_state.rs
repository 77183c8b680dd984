//! Reads from an entity's fields what a client is to be told of it.

use glam::Vec3;
use temblor_entities::EntityWorld;
use temblor_model_builtins::{Animator, ModelLookup, transform};
use temblor_protocol::constants::{NO_COLORMOD, RenderFlags};
use temblor_protocol::{Alpha, EntityState, EntityUpdate, ModelIndex, Scale, ServerMessage};
use temblor_vm::{Entity, Vm};
use temblor_world::movement::MoveType;

use crate::extra_effects::{EF_NODRAW, EXTRA_EFFECTS};
use crate::handles::Handles;
use crate::host::Host;
use crate::precache::Precaches;

#[derive(Clone, Copy)]
pub(crate) struct EntityReader<'a> {
    vm: &'a Vm,
    world: &'a EntityWorld,
    handles: &'a Handles,
    animator: &'a Animator,
    precaches: &'a Precaches,
    max_clients: usize,
}

impl<'a> EntityReader<'a> {
    #[inline]
    pub fn new(vm: &'a Vm, host: &'a Host<'_>) -> Self {
        Self {
            vm,
            world: host.world,
            handles: host.handles,
            animator: &host.level.animator,
            precaches: host.precaches,
            max_clients: host.clients.max_clients(),
        }
    }

    pub fn state(self, entity: Entity) -> EntityState {
        let Self { vm, world, handles, .. } = self;
        let integer = |field| vm.get::<f32>(entity, field) as i32;
        let mut state = EntityState {
            origin: vm.get(entity, world.field.origin),
            angles: vm.get(entity, world.field.angles),
            model: ModelIndex(integer(world.field.modelindex) as u16),
            frame: integer(world.field.frame) as u16,
            colormap: integer(handles.field.colormap) as u8,
            skin: integer(handles.field.skin) as u8,
            effects: integer(handles.field.effects) as u8 & handles.effects_mask,
            alpha: Alpha::from_field(vm.get(entity, handles.field.alpha)),
            scale: Scale::from_field(handles.optional.scale.get(vm, entity)),
        };
        // The colours of a player who cannot exist end the game for other engines' clients.
        if usize::from(state.colormap) > self.max_clients {
            state.colormap = 0;
        }
        if self.animator.attachment(vm, entity).is_some() {
            self.place_attached(entity, &mut state);
        }
        state
    }

    /// The stock protocols have no attachments, so an update holds the place in the world.
    #[cold]
    fn place_attached(self, entity: Entity, state: &mut EntityState) {
        let transform = self.animator.transform(self.vm, self.precaches, entity);
        let (origin, angles, scale) = transform::to_entity(transform, self.precaches.file(state.model.0.into()));
        state.origin = origin;
        state.angles = angles;
        state.scale = Scale((scale * f32::from(Scale::DEFAULT.0)).round() as u8);
    }

    /// What an attached entity hangs on, so that a client can follow the tag between updates.
    pub fn attachment_message(self, entity: Entity) -> Option<ServerMessage<'static>> {
        let Self { vm, world, handles, .. } = self;
        let (parent, tag) = self.animator.attachment(vm, entity)?;
        Some(ServerMessage::EntityAttachment {
            entity: entity.index() as u16,
            parent: parent.index() as u16,
            tag: tag as u16,
            origin: vm.get(entity, world.field.origin),
            angles: vm.get(entity, world.field.angles),
            scale: Scale::from_field(handles.optional.scale.get(vm, entity)).0,
        })
    }

    /// The message that gives a client `state`, as a difference from `baseline`.
    pub fn update(self, entity: Entity, baseline: &EntityState, state: &EntityState) -> EntityUpdate {
        let Self { vm, world, .. } = self;
        let origin = if state.origin.is_finite() { state.origin } else { Vec3::ZERO };
        let mut update = EntityUpdate::between(entity.index() as u16, baseline, &EntityState { origin, ..*state });
        let move_type = world.field.move_type(vm, entity);
        update.step = move_type == MoveType::Step;

        // Clients take a tenth of a second between poses, unless they are told otherwise.
        let next_think = vm.get(entity, world.field.nextthink);
        let remaining = f64::from(next_think) - vm.time;
        if remaining > 0.0 {
            let last = world.records.last_think(entity);
            let is_animated =
                matches!(move_type, MoveType::Step | MoveType::Walk) || vm.get(entity, world.field.frame) != last.frame;
            let is_unusual = matches!(((next_think - last.time) * 255.0 + 0.5) as i32, 0..25 | 27..256);
            update.lerp_finish = (is_animated && is_unusual).then_some(remaining as f32);
        }
        update
    }

    #[inline]
    fn extra_effects(self, entity: Entity) -> i32 {
        self.vm.get(entity, self.handles.field.effects) as i32 & self.handles.extra_effects
    }

    #[inline]
    pub fn is_nodraw(self, entity: Entity) -> bool {
        self.extra_effects(entity) & EF_NODRAW != 0
    }

    /// What hangs on a view model is one too.
    pub fn is_view_model(self, entity: Entity) -> bool {
        !self.handles.optional.viewmodelforclient.get(self.vm, self.animator.root(self.vm, entity)).is_world()
    }

    pub fn render_flags(self, entity: Entity) -> RenderFlags {
        let mut flags = RenderFlags::empty();
        flags.set(RenderFlags::VIEW_MODEL, self.is_view_model(entity));
        let effects = self.extra_effects(entity);
        if effects != 0 {
            for (_, bit, flag) in EXTRA_EFFECTS {
                if effects & bit != 0 {
                    flags |= flag;
                }
            }
        }
        flags
    }

    /// What DarkPlaces' mods say of an entity's look, beyond what the stock protocols carry. It is `None` for most.
    pub fn render_message(self, entity: Entity) -> Option<ServerMessage<'static>> {
        let optional = &self.handles.optional;
        let colormod = match optional.colormod.get(self.vm, entity) {
            Vec3::ZERO => NO_COLORMOD,
            tint => tint.to_array().map(|part| (part * f32::from(NO_COLORMOD[0])) as u8),
        };
        let flags = self.render_flags(entity).bits();
        let model_flags = optional.modelflags.get(self.vm, entity) as i32 as u8;
        if flags == 0 && colormod == NO_COLORMOD && model_flags == 0 {
            return None;
        }
        Some(ServerMessage::EntityRender { entity: entity.index() as u16, flags, colormod, model_flags })
    }

    /// Returns the message for an entity's `traileffectnum` and `emiteffectnum`, if it has either.
    pub fn particles_message(self, entity: Entity) -> Option<ServerMessage<'static>> {
        let optional = &self.handles.optional;
        let trail = optional.traileffectnum.get(self.vm, entity) as u16;
        let emit = optional.emiteffectnum.get(self.vm, entity) as u16;
        if trail == 0 && emit == 0 {
            return None;
        }
        Some(ServerMessage::EntityParticles { entity: entity.index() as u16, trail, emit })
    }
}
