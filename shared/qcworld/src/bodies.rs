//! What the shared builtins need to know of a host's entities and of the world around them.

use glam::Vec3;
use temblor_base::Random;
use temblor_vm::{Entity, Trap, Vm, handles};
use temblor_world::movement::Stepper;
use temblor_world::{Entities, Sweep, SweepKind, Trace};

handles! {
    pub struct BodyFields: field {
        origin: Vec3, angles: Vec3, velocity: Vec3, mins: Vec3, maxs: Vec3, absmin: Vec3, absmax: Vec3, solid: f32,
        flags: f32, ideal_yaw: f32, yaw_speed: f32, enemy: Entity, goalentity: Entity, groundentity: Entity,
        idealpitch: f32, pitch_speed: f32,
    }
}

/// What a host lends to a body that moves.
pub trait Terrain {
    fn fields(&self) -> BodyFields;

    /// QuakeC's `self`.
    fn this(&self, vm: &Vm) -> Entity;

    fn stepper<'a>(&'a self, vm: &'a Vm, body: Entity) -> Stepper<'a, impl Entities>;

    /// Links the body where it now is.
    fn settle(&mut self, vm: &mut Vm, body: Entity);

    /// As [`Self::settle`], and touches the triggers there.
    fn arrive(&mut self, vm: &mut Vm, body: Entity) -> Result<(), Trap>;

    fn dice(&mut self) -> &mut Random;

    /// Sweeps an entity's own box.
    fn sweep_body(&self, vm: &Vm, body: Entity, [start, end]: [Vec3; 2]) -> Trace {
        let Stepper { world, entities, entity, size, .. } = self.stepper(vm, body);
        world.trace(&entities, &Sweep { start, end, size, kind: SweepKind::Normal, ignore: Some(entity) })
    }
}
