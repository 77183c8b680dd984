//! What the world of entities asks of the server and of the client.

use temblor_protocol::TempEntity;
use temblor_vm::{Entity, Function, Outcome, Trap, Value, Vm};
use temblor_world::Bounds;

use crate::world::EntityWorld;

/// A VM's host whose module has entities in a map. Physics takes one so that it can run think and touch functions.
pub trait EntityHost: temblor_vm::Host + Sized {
    fn world(&self) -> &EntityWorld;

    fn world_mut(&mut self) -> &mut EntityWorld;

    /// Gives the collision code the shape of an entity's brush model, for a host that does so only on demand.
    fn load_brush_model(&mut self, _vm: &Vm, _entity: Entity) {}

    /// Plays one of the sounds that physics makes by itself, such as a splash.
    fn play_physics_sound(&mut self, _vm: &Vm, _entity: Entity, _name: &[u8]) {}

    /// Shows the effect that a `te_` builtin has asked for.
    fn show_temp_entity(&mut self, effect: TempEntity<'_>);

    /// The number by which a beam follows its owner, and replaces that owner's last beam.
    fn beam_owner(&self, _vm: &Vm, entity: Entity) -> u16 {
        entity.index() as u16
    }
}

/// Names a host type whatever its lifetime, so that a table of builtins can be a constant.
pub trait EntityModule: 'static {
    type Host<'a>: EntityHost;
}

/// The function of a row in a host's table of builtins.
pub(crate) type Run<M> = for<'a> fn(&mut Vm, &mut <M as EntityModule>::Host<'a>) -> Outcome;

/// Links an entity after its place, size, model or solidity has changed. It touches no triggers.
#[inline]
pub fn link(vm: &mut Vm, host: &mut impl EntityHost, entity: Entity) {
    host.load_brush_model(vm, entity);
    host.world_mut().link(vm, entity);
}

/// Sets an entity's box and links it, as `SetMinMaxSize` does.
pub fn set_size(vm: &mut Vm, host: &mut impl EntityHost, entity: Entity, size: Bounds) {
    let field = &host.world().field;
    vm.set(entity, field.mins, size.mins);
    vm.set(entity, field.maxs, size.maxs);
    vm.set(entity, field.size, size.maxs - size.mins);
    link(vm, host, entity);
}

/// Calls one of the module's entry points, if it has it, with `self` and `time` set.
pub fn call_entry_point(
    vm: &mut Vm,
    host: &mut impl EntityHost,
    function: Option<Function>,
    this: Entity,
    arguments: &[Value],
) -> Result<(), Trap> {
    if let Some(function) = function {
        let global = host.world().global;
        vm.write(global.time, vm.time as f32);
        vm.write(global.this, this);
        vm.call_with(host, function, arguments)?;
    }
    Ok(())
}

/// Calls a function with `self` and `other` set, and leaves them so.
#[inline]
pub(crate) fn call(
    vm: &mut Vm,
    host: &mut impl EntityHost,
    function: Function,
    this: Entity,
    other: Entity,
) -> Outcome {
    let global = host.world().global;
    vm.write(global.this, this);
    vm.write(global.other, other);
    vm.call_with(host, function, &[])
}

/// Calls a function about two entities at the frame's time, and puts `self` and `other` back afterwards.
pub fn call_with_other(
    vm: &mut Vm,
    host: &mut impl EntityHost,
    function: Function,
    this: Entity,
    other: Entity,
) -> Outcome {
    let global = host.world().global;
    let old_self = vm.read(global.this);
    let old_other = vm.read(global.other);
    vm.write(global.time, vm.time as f32);
    let result = call(vm, host, function, this, other)?;
    vm.write(global.this, old_self);
    vm.write(global.other, old_other);
    Ok(result)
}
