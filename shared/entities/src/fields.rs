//! The fields and globals that physics reads and writes. Server and client modules give them the same names.

use glam::Vec3;
use temblor_vm::{Entity, Field, Function, Str, Vm, Word, handles};
use temblor_world::movement::MoveType;
use temblor_world::{Bounds, Solid, Trace};

use crate::flags::Flags;

handles! {
    /// The part of id's `entvars_t` that moving needs.
    pub struct Fields: field {
        classname: Str, modelindex: f32, frame: f32, movetype: f32, solid: f32, flags: f32, owner: Entity,
        origin: Vec3, oldorigin: Vec3, velocity: Vec3, angles: Vec3, avelocity: Vec3,
        mins: Vec3, maxs: Vec3, size: Vec3, absmin: Vec3, absmax: Vec3,
        think: Function, nextthink: f32, ltime: f32, touch: Function, blocked: Function,
        groundentity: Entity, waterlevel: f32, watertype: f32, aiment: Entity,
        enemy: Entity, goalentity: Entity, ideal_yaw: f32, yaw_speed: f32, idealpitch: f32, pitch_speed: f32,
        health: f32, view_ofs: Vec3, v_angle: Vec3, punchangle: Vec3, fixangle: bool, teleport_time: f32,
        movedir: Vec3, pmove_flags: f32,
    }
}

handles! {
    pub struct Globals: global { this = "self": Entity, other: Entity, time: f32 }
}

handles! {
    pub struct TraceGlobals: global {
        trace_allsolid: bool, trace_startsolid: bool, trace_inopen: bool, trace_inwater: bool, trace_fraction: f32,
        trace_endpos: Vec3, trace_plane_normal: Vec3, trace_plane_dist: f32, trace_ent: Entity,
    }
}

/// A field that counts only if the module declares it. Otherwise it reads as zero, and writing it does nothing.
#[derive(Clone, Copy)]
pub struct OptionalField<T>(Option<Field<T>>);

impl<T: Word + Default> OptionalField<T> {
    pub fn find(vm: &Vm, name: &str) -> Self {
        Self(vm.find_field(name))
    }

    pub fn is_declared(self) -> bool {
        self.0.is_some()
    }

    #[inline]
    pub fn get(self, vm: &Vm, entity: Entity) -> T {
        self.0.map_or_else(T::default, |field| vm.get(entity, field))
    }

    #[inline]
    pub fn set(self, vm: &mut Vm, entity: Entity, value: T) {
        if let Some(field) = self.0 {
            vm.set(entity, field, value);
        }
    }
}

/// The entity with this number, or the world if there is none.
#[inline]
pub fn entity_or_world(vm: &Vm, number: u32) -> Entity {
    vm.entity(number as usize).unwrap_or_default()
}

/// What a trace hit, or the world if it hit nothing.
#[inline]
pub fn trace_entity(vm: &Vm, trace: &Trace) -> Entity {
    entity_or_world(vm, trace.entity.unwrap_or(0))
}

impl Fields {
    #[inline]
    pub fn flags(&self, vm: &Vm, entity: Entity) -> Flags {
        Flags::from_bits_retain(vm.get(entity, self.flags) as i32)
    }

    /// Turns some flags on or off, and leaves the rest.
    #[inline]
    pub fn set_flag(&self, vm: &mut Vm, entity: Entity, flag: Flags, on: bool) {
        let mut flags = self.flags(vm, entity);
        flags.set(flag, on);
        vm.set(entity, self.flags, flags.bits() as f32);
    }

    #[inline]
    pub fn move_type(&self, vm: &Vm, entity: Entity) -> MoveType {
        MoveType::from_field(vm.get(entity, self.movetype))
    }

    #[inline]
    pub fn solid(&self, vm: &Vm, entity: Entity) -> Solid {
        Solid::from_field(vm.get(entity, self.solid))
    }

    /// The box around the origin: `.mins` and `.maxs`.
    #[inline]
    pub fn size(&self, vm: &Vm, entity: Entity) -> Bounds {
        Bounds::new(vm.get(entity, self.mins), vm.get(entity, self.maxs))
    }

    /// The box in the map as it was last linked: `.absmin` and `.absmax`.
    #[inline]
    pub fn abs_bounds(&self, vm: &Vm, entity: Entity) -> Bounds {
        Bounds::new(vm.get(entity, self.absmin), vm.get(entity, self.absmax))
    }

    #[inline]
    pub fn center(&self, vm: &Vm, entity: Entity) -> Vec3 {
        vm.get(entity, self.origin) + (vm.get(entity, self.mins) + vm.get(entity, self.maxs)) * 0.5
    }

    pub fn eye(&self, vm: &Vm, entity: Entity) -> Vec3 {
        vm.get(entity, self.origin) + vm.get(entity, self.view_ofs)
    }

    pub fn is_standing_on(&self, vm: &Vm, entity: Entity, ground: Entity) -> bool {
        vm.get(entity, self.groundentity) == ground && self.flags(vm, entity).contains(Flags::ON_GROUND)
    }

    /// Stands an entity on what a trace hit.
    pub fn land(&self, vm: &mut Vm, entity: Entity, trace: &Trace) {
        self.set_flag(vm, entity, Flags::ON_GROUND, true);
        vm.set(entity, self.groundentity, trace_entity(vm, trace));
    }
}

impl TraceGlobals {
    pub fn write(&self, vm: &mut Vm, trace: &Trace) {
        vm.write(self.trace_allsolid, trace.all_solid);
        vm.write(self.trace_startsolid, trace.start_solid);
        vm.write(self.trace_inopen, trace.in_open);
        vm.write(self.trace_inwater, trace.in_water);
        vm.write(self.trace_fraction, trace.fraction);
        vm.write(self.trace_endpos, trace.end);
        vm.write(self.trace_plane_normal, trace.normal);
        vm.write(self.trace_plane_dist, trace.plane_distance);
        vm.write(self.trace_ent, trace_entity(vm, trace));
    }
}
