//! Traces as QuakeC asks for them, and the `trace_` globals in which it sees them.

use glam::Vec3;
use temblor_vm::{Entity, Outcome, Vm, handles};
use temblor_world::movement::Settings;
use temblor_world::{Trace, World};

use crate::bodies::Terrain;

/// A trace costs QuakeC's budget as much as eight statements, so that an endless loop of them ends in seconds.
pub const TRACE_WORK: usize = 512;

/// What each entity near a trace adds to that, so that traces through a great heap also end.
const LINK_WORK: usize = 16;

/// Runs a host's builtin, and charges for the entities that it has had the host's world look at.
#[inline]
pub fn run_charged<H>(
    vm: &mut Vm,
    host: &mut H,
    world: impl Fn(&H) -> &World,
    builtin: fn(&mut Vm, &mut H) -> Outcome,
) -> Outcome {
    let before = world(host).links_seen();
    let outcome = builtin(vm, host);
    vm.charge(world(host).links_seen().wrapping_sub(before).saturating_mul(LINK_WORK));
    outcome
}

/// The entity that the world knows by this number, or else the world itself.
#[inline]
pub fn numbered(vm: &Vm, number: u32) -> Entity {
    vm.entity(number as usize).unwrap_or_default()
}

handles! {
    pub struct TraceGlobals: global {
        trace_allsolid: bool, trace_startsolid: bool, trace_inopen: bool, trace_inwater: bool, trace_fraction: f32,
        trace_endpos: Vec3, trace_plane_normal: Vec3, trace_plane_dist: f32, trace_ent: Entity,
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
        vm.write(self.trace_ent, numbered(vm, trace.entity.unwrap_or(0)));
        vm.charge(TRACE_WORK);
    }
}

/// The line from the first argument to argument `end`. A point with a NaN in it becomes zero.
pub fn line_argument(vm: &Vm, end: usize) -> [Vec3; 2] {
    [0, end].map(|index| Some(vm.arg::<Vec3>(index)).filter(|point| !point.is_nan()).unwrap_or_default())
}

/// `tracetoss`: follows a thrown entity, whose `.gravity` is given, for up to ten seconds without moving it.
pub fn trace_toss(vm: &mut Vm, terrain: &impl Terrain, settings: &Settings, gravity: f32) -> Trace {
    const STEP: f32 = 0.05;
    const STEPS: usize = 200;
    let (field, thrown, ignored): (_, Entity, Entity) = (terrain.fields(), vm.arg(0), vm.arg(1));
    let mut velocity = settings.limit(vm.get(thrown, field.velocity));
    let mut trace = Trace { end: vm.get(thrown, field.origin), ..Trace::default() };
    // A trace passes through only one entity, so the other is made not solid meanwhile.
    let solid = vm.get(ignored, field.solid);
    vm.set(ignored, field.solid, 0.0);
    for _ in 0..STEPS {
        velocity = settings.fall(velocity, gravity, STEP.into());
        trace = terrain.sweep_body(vm, thrown, [trace.end, trace.end + velocity * STEP]);
        vm.charge(TRACE_WORK);
        if trace.entity.is_some() {
            break;
        }
    }
    vm.set(ignored, field.solid, solid);
    trace
}
