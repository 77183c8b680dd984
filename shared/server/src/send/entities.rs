//! The entities that a client can see, each as its difference from its baseline.

use glam::{Mat3, Vec3};
use temblor_base::angles::Axes;
use temblor_protocol::constants::Look;
use temblor_protocol::{Alpha, EntityState, EntityUpdate, Extensions, Scale, ServerMessage, Writer};
use temblor_vm::{Entity, Vm};
use temblor_world::Pvs;
use temblor_world::movement::MoveType;

use crate::handles::numbered;
use crate::host::{Host, Result};

/// The bits of `.pvsflags` that widen who is sent an entity. Being within earshot counts as everywhere.
const IGNORE_PVS: i32 = 2;
/// Attachments to attachments end here, so that a loop does.
const DEEPEST_ATTACHMENT: usize = 8;

/// The client that a datagram is for.
pub(super) struct Audience<'a> {
    pub viewer: Entity,
    pub view: &'a Pvs,
    pub extensions: Extensions,
    /// The most bytes that the datagram may have.
    pub limit: usize,
}

impl Host<'_> {
    pub fn entity_state(&self, vm: &Vm, entity: Entity) -> EntityState {
        let field = self.field;
        let whole = |field| vm.get::<f32>(entity, field) as i32;
        let mut state = EntityState {
            origin: vm.get(entity, field.origin),
            angles: vm.get(entity, field.angles),
            model: whole(field.modelindex) as u16,
            frame: whole(field.frame) as u16,
            colormap: whole(field.colormap) as u8,
            skin: whole(field.skin) as u8,
            effects: whole(field.effects) as u8 & self.handles.effects,
            alpha: Alpha::from_field(vm.get(entity, field.alpha)),
            scale: Scale::from_field(self.optional.scale.get(vm, entity)),
        };
        // Colours of a player who cannot exist end the game for other engines' clients.
        if usize::from(state.colormap) > self.players.slots() {
            state.colormap = 0;
        }
        for parent in self.carriers(vm, entity) {
            let angles = vm.get(parent, field.angles);
            let Axes { forward, right, up } = Axes::from_angles(angles.with_x(-angles.x));
            state.origin = vm.get(parent, field.origin) + Mat3::from_cols(forward, -right, up) * state.origin;
            state.angles += angles;
        }
        state
    }

    /// What an entity is attached to, what that is attached to, and so on.
    fn carriers(&self, vm: &Vm, entity: Entity) -> impl Iterator<Item = Entity> {
        let parent =
            |&child: &Entity| Some(self.optional.tag_entity.get(vm, child)).filter(|parent| !parent.is_world());
        std::iter::successors(parent(&entity), parent).take(DEEPEST_ATTACHMENT)
    }

    /// Whether an entity is for this viewer, and where the viewer might see it.
    pub(super) fn is_shown(&mut self, vm: &mut Vm, entity: Entity, viewer: Entity, view: &Pvs) -> Result<bool> {
        let optional = self.optional;
        let customize = optional.customizeentityforclient.get(vm, entity);
        if !customize.is_null() {
            let answer = self.run_between(vm, customize, entity, viewer)?;
            if !vm.decode::<bool>(answer) || vm.is_free(entity) {
                return Ok(false);
            }
        }
        let is_for_others = |only: Entity| !only.is_world() && only != viewer;
        if is_for_others(optional.drawonlytoclient.get(vm, entity))
            || is_for_others(optional.viewmodelforclient.get(vm, entity))
            || optional.nodrawtoclient.get(vm, entity) == viewer
        {
            return Ok(false);
        }
        let anchor = self.carriers(vm, entity).last().unwrap_or(entity);
        let is_placed = self.level.record(entity).was_linked_with_model
            || anchor != entity
            || self.handles.needs_other_engine
            || !optional.send_entity.get(vm, entity).is_null();
        Ok(anchor == viewer
            || (is_placed && self.level.is_in_view(anchor, view))
            || optional.pvsflags.get(vm, entity) as i32 & IGNORE_PVS != 0
            || self.look(vm, entity).intersects(Look::VIEW_MODEL | Look::NO_DEPTH_TEST))
    }

    pub(super) fn write_entities(&mut self, vm: &mut Vm, audience: &Audience<'_>, out: &mut Writer) -> Result {
        let Audience { viewer, view, extensions, .. } = *audience;
        let has_module = extensions.contains(Extensions::CSQC);
        let is_mirrored =
            |host: &Self, vm: &Vm, entity| has_module && !host.optional.send_entity.get(vm, entity).is_null();
        // The client's camera needs its own entity, even when its module draws the player.
        let mut own = self.entity_state(vm, viewer);
        if is_mirrored(self, vm, viewer) || self.is_undrawn(vm, viewer) {
            own.model = 0;
        }
        self.write_entity(vm, viewer, &own, extensions, out);

        let mut visible = std::mem::take(&mut self.level.scratch.visible);
        for number in 1..vm.entity_count() as u32 {
            let entity = numbered(vm, number);
            if self.has_model(vm, entity)
                && entity != viewer
                && !is_mirrored(self, vm, entity)
                && self.optional.exteriormodeltoclient.get(vm, entity) != viewer
                && self.is_shown(vm, entity, viewer, view)?
            {
                visible.push(entity);
            }
        }
        let start = out.len();
        if !self.write_while_room(vm, &visible, audience, out) {
            out.truncate(start);
            let eye = self.field.eye(vm, viewer);
            let distance = |&entity: &Entity| {
                let bounds = self.field.bounds(vm, entity);
                (eye.max(bounds.mins).min(bounds.maxs).distance_squared(eye) as u64, entity)
            };
            visible.sort_unstable_by_key(distance);
            self.write_while_room(vm, &visible, audience, out);
        }
        visible.clear();
        self.level.scratch.visible = visible;
        Ok(())
    }

    #[inline]
    fn has_model(&self, vm: &Vm, entity: Entity) -> bool {
        let number = vm.get(entity, self.field.modelindex) as usize;
        (1..self.level.protocol.index_limit()).contains(&number)
            && !vm.is_free(entity)
            && !self.is_undrawn(vm, entity)
            && !vm.text(entity, self.field.model).is_empty()
    }

    /// Says whether they all fitted.
    fn write_while_room(&mut self, vm: &Vm, entities: &[Entity], audience: &Audience<'_>, out: &mut Writer) -> bool {
        entities.iter().all(|&entity| {
            let (state, before) = (self.entity_state(vm, entity), out.len());
            if state.alpha != Alpha::INVISIBLE || state.effects != 0 {
                self.write_entity(vm, entity, &state, audience.extensions, out);
            }
            let fits = out.len() <= audience.limit;
            out.truncate(if fits { out.len() } else { before });
            fits
        })
    }

    fn write_entity(&mut self, vm: &Vm, entity: Entity, state: &EntityState, extensions: Extensions, out: &mut Writer) {
        if extensions.contains(Extensions::EFFECTS) {
            self.write_update(vm, entity, state, out);
            self.look_message(vm, entity).iter().for_each(|look| look.encode(out));
        } else if self.optional.viewmodelforclient.get(vm, entity).is_world() || self.players.has_slot(entity) {
            self.write_update(vm, entity, state, out);
        }
    }

    fn write_update(&mut self, vm: &Vm, entity: Entity, state: &EntityState, out: &mut Writer) {
        let (field, record) = (self.field, self.level.record(entity));
        let origin = if state.origin.is_finite() { state.origin } else { Vec3::ZERO };
        let mut update =
            EntityUpdate::between(entity.index() as u16, &record.baseline, &EntityState { origin, ..*state });
        let (move_type, next_think) = (field.move_type(vm, entity), vm.get(entity, field.nextthink));
        update.step = move_type == MoveType::Step;

        // Clients take a tenth of a second between poses, unless they are told otherwise.
        let (last_think, last_frame) = record.last_think;
        let is_animated =
            matches!(move_type, MoveType::Step | MoveType::Walk) || vm.get(entity, field.frame) != last_frame;
        let is_unusual = matches!(((next_think - last_think) * 255.0 + 0.5) as i32, 0..25 | 27..256);
        let remaining = f64::from(next_think) - vm.time;
        update.lerp_finish = (is_animated && is_unusual && remaining > 0.0).then_some(remaining as f32);
        ServerMessage::Update(update).encode(out);
    }
}
