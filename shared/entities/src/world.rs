//! A module's entities in a map: linking them and tracing among them, as id's `world.c` does. No QuakeC runs here.

use std::sync::Arc;

use glam::Vec3;
use temblor_base::Random;
use temblor_formats::Bsp;
use temblor_vm::{Entity, Global, Vm};
use temblor_world::movement::{MoveVars, Stepper};
use temblor_world::{Bounds, Pvs, Solid, Sweep, SweepKind, Trace, World};

use crate::fields::{Fields, Globals, OptionalField, TraceGlobals, trace_entity};
use crate::flags::Flags;
use crate::model_number::collision_model;
use crate::obstacles::{FIRST_NETWORK_BRUSH, NetworkBrush, Obstacles};
use crate::pushables::Pushables;
use crate::records::{LastThink, Records};
use crate::rotation::Rotation;
use crate::rules::{Rules, Side};
use crate::user_command::InputGlobals;

/// A trace counts this much against QuakeC's budget, so that an endless loop of traces ends in seconds.
pub const TRACE_WORK: usize = 512;

/// Whose riders a pusher lifts clear when rounding has left them inside it: `sv_gameplayfix_elevators`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ElevatorFix {
    Off,
    /// Only entities with a number up to this, which are the players.
    UpTo(usize),
    All,
}

/// Everything that physics knows, for one module on one map.
pub struct EntityWorld {
    /// The map's hulls and the linked boxes.
    pub collision: World,
    pub field: Fields,
    pub global: Globals,
    pub input: InputGlobals,
    pub rules: Rules,
    pub rotation: Rotation,
    pub records: Records,
    /// The host keeps these two up to date with its cvars.
    pub move_vars: MoveVars,
    pub elevator_fix: ElevatorFix,
    /// The length of the frame that is being run, which starts at the VM's time. This is id's `host_frametime`.
    pub frametime: f64,
    pub(crate) gravity: OptionalField<f32>,
    pub(crate) maxspeed: OptionalField<f32>,
    /// Chooses the way for `movetogoal`.
    pub(crate) rng: Random,
    /// The triggers that are about to be touched. It is a stack, since touches happen within touches.
    pub(crate) touch_stack: Vec<u32>,
    /// What the current pusher has moved, and from where.
    pub(crate) pushed: Vec<(Entity, Vec3)>,
    /// Made when a pusher first moves.
    pub(crate) pushables: Option<Pushables>,
    trace_globals: TraceGlobals,
    trace_networkentity: Option<Global<f32>>,
    network_brushes: Vec<NetworkBrush>,
    scratch_pvs: Pvs,
}

impl EntityWorld {
    /// Adds to the module any field or global that physics needs and it lacks.
    pub fn new(vm: &mut Vm, map: Arc<Bsp>, side: Side, rng: Random) -> Self {
        Self {
            rotation: Rotation::of(vm, side, &map),
            collision: World::new(map),
            field: Fields::new(vm),
            global: Globals::new(vm),
            input: InputGlobals::new(vm),
            rules: Rules::of(vm, side),
            records: Records::default(),
            move_vars: MoveVars::default(),
            elevator_fix: ElevatorFix::All,
            frametime: 0.0,
            gravity: OptionalField::find(vm, "gravity"),
            maxspeed: OptionalField::find(vm, "maxspeed"),
            rng,
            touch_stack: Vec::new(),
            pushed: Vec::new(),
            pushables: None,
            trace_globals: TraceGlobals::new(vm),
            trace_networkentity: (side == Side::Client).then(|| vm.global("trace_networkentity")),
            network_brushes: Vec::new(),
            scratch_pvs: Pvs::default(),
        }
    }

    pub fn map(&self) -> &Arc<Bsp> {
        self.collision.map()
    }

    /// Takes up an entity's place, size and solidity, as `SV_LinkEdict` does. It touches no triggers.
    #[doc(alias = "SV_LinkEdict")]
    pub fn link(&mut self, vm: &mut Vm, entity: Entity) {
        if entity.is_world() || vm.is_free(entity) {
            return;
        }
        let field = &self.field;
        let is_item = field.flags(vm, entity).contains(Flags::ITEM);
        let size = turned(field.size(vm, entity), self.rotation.collision_angles(vm, field, entity));
        let bounds = size.linked(vm.get(entity, field.origin), is_item);
        vm.set(entity, field.absmin, bounds.mins);
        vm.set(entity, field.absmax, bounds.maxs);
        let modelindex = vm.get(entity, field.modelindex);
        let record = self.records.get(entity);
        record.set_linked(Some(bounds));
        record.was_linked_with_model = modelindex != 0.0;
        self.collision.link(entity.index() as u32, field.solid(vm, entity), collision_model(modelindex), bounds);
    }

    /// Forgets an entity that is being removed or cleared.
    #[doc(alias = "SV_UnlinkEdict")]
    pub fn unlink(&mut self, entity: Entity) {
        self.collision.unlink(entity.index() as u32);
        let record = self.records.get(entity);
        record.set_linked(None);
        record.last_think = LastThink::default();
        record.generation = record.generation.wrapping_add(1);
    }

    /// Replaces the server's doors and lifts, for a client module.
    pub fn set_network_brushes(&mut self, brushes: impl Iterator<Item = NetworkBrush>) {
        for number in (FIRST_NETWORK_BRUSH..).take(self.network_brushes.len()) {
            self.collision.unlink(number);
        }
        self.network_brushes.clear();
        self.network_brushes.extend(brushes);
        for (number, brush) in (FIRST_NETWORK_BRUSH..).zip(&self.network_brushes) {
            let bounds = turned(brush.size, brush.angles).linked(brush.origin, false);
            self.collision.link(number, Solid::Bsp, brush.model, bounds);
        }
    }

    #[inline]
    pub(crate) fn obstacles<'a>(&'a self, vm: &'a Vm) -> Obstacles<'a> {
        Obstacles { vm, field: &self.field, rotation: &self.rotation, network_brushes: &self.network_brushes }
    }

    pub(crate) fn stepper<'a>(&'a self, vm: &'a Vm, monster: Entity) -> Stepper<'a, Obstacles<'a>> {
        Stepper {
            world: &self.collision,
            entities: self.obstacles(vm),
            entity: monster.index() as u32,
            origin: vm.get(monster, self.field.origin),
            size: self.field.size(vm, monster),
        }
    }

    /// Sweeps a box along a line, through `ignored`, its owner and what it owns. This is id's `SV_Move`.
    #[doc(alias = "SV_Move")]
    pub fn trace(&self, vm: &Vm, ignored: Entity, [start, end]: [Vec3; 2], size: Bounds, kind: SweepKind) -> Trace {
        let ignores_nothing = ignored.is_world() && self.rules.side == Side::Client;
        let ignore = if ignores_nothing { None } else { Some(ignored.index() as u32) };
        self.collision.trace(&self.obstacles(vm), &Sweep { start, end, size, kind, ignore })
    }

    /// Sweeps an entity's own box along a line.
    pub fn trace_body(&self, vm: &Vm, entity: Entity, line: [Vec3; 2]) -> Trace {
        self.trace(vm, entity, line, self.field.size(vm, entity), SweepKind::Normal)
    }

    /// What an entity is stuck in, if anything, as `SV_TestEntityPosition` finds it.
    pub fn test_position(&self, vm: &Vm, entity: Entity) -> Option<Entity> {
        let trace = self.trace_body(vm, entity, [vm.get(entity, self.field.origin); 2]);
        trace.start_solid.then(|| trace_entity(vm, &trace))
    }

    /// Sets the `trace_` globals. A network brush shows as the world, with its number in `trace_networkentity`.
    pub(crate) fn publish_trace(&self, vm: &mut Vm, trace: &Trace) {
        self.trace_globals.write(vm, trace);
        if let Some(global) = self.trace_networkentity {
            let index = trace.entity.unwrap_or(0).wrapping_sub(FIRST_NETWORK_BRUSH);
            vm.write(global, self.network_brushes.get(index as usize).map_or(0.0, |brush| brush.entity.into()));
        }
        vm.charge(TRACE_WORK);
    }

    /// Whether any leaf that the entity was last linked in is in `pvs`.
    #[inline]
    pub fn is_in_pvs(&mut self, entity: Entity, pvs: &Pvs) -> bool {
        self.records.get(entity).is_in_pvs(&self.collision, pvs)
    }

    /// The leaf that an entity's eye is in. An idle monster asks ten times a second, so the answer is kept.
    pub fn eye_leaf(&mut self, vm: &Vm, entity: Entity) -> usize {
        self.records.get(entity).leaf_at(&self.collision, self.field.eye(vm, entity))
    }

    /// Whether an entity might be seen from a point: the `checkpvs` builtin.
    pub(crate) fn is_visible_from(&mut self, entity: Entity, eye: Vec3) -> bool {
        self.scratch_pvs.set_fat(self.collision.map(), eye);
        self.records.get(entity).is_in_pvs(&self.collision, &self.scratch_pvs)
    }
}

#[inline]
fn turned(size: Bounds, angles: Vec3) -> Bounds {
    if angles == Vec3::ZERO { size } else { size.around_any_turn() }
}
