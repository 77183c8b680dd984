//! The faces of an entity's brush model. Points are in the map's space, and anything out of range gives zero.

use glam::Vec3;
use temblor_vm::{Builtin, Outcome, Value, Vm};
use temblor_world::Surface;

use super::Rows;
use crate::host::Host;

pub const ROWS: Rows = &[
    Builtin::new(434, "getsurfacenumpoints", |vm, host| ask(vm, host, |face| Some(Value::count(face.point_count())))),
    Builtin::new(435, "getsurfacepoint", |vm, host| {
        ask(vm, host, |face| Some(face.point(index(vm, 2)?)? + origin(vm, host)))
    }),
    Builtin::new(436, "getsurfacenormal", |vm, host| ask(vm, host, |face| Some(face.normal()))),
    Builtin::new(437, "getsurfacetexture", |vm, host| {
        Ok(surface(vm, host).map(|face| vm.new_string(&face.texture().name)).unwrap_or_default().into())
    }),
    Builtin::new(438, "getsurfacenearpoint", getsurfacenearpoint),
    Builtin::new(439, "getsurfaceclippedpoint", |vm, host| {
        ask(vm, host, |face| Some(face.nearest_point(vm.arg::<Vec3>(2) - origin(vm, host))? + origin(vm, host)))
    }),
    Builtin::new(486, "getsurfacepointattribute", |vm, host| {
        let offset = if vm.arg_whole(3) == 0 { origin(vm, host) } else { Vec3::ZERO };
        ask(vm, host, |face| Some(face.point_attribute(index(vm, 2)?, vm.arg_whole(3) as u32)? + offset))
    }),
    Builtin::new(628, "getsurfacenumtriangles", |vm, host| {
        ask(vm, host, |face| Some(Value::count(face.triangle_count())))
    }),
    Builtin::new(629, "getsurfacetriangle", |vm, host| {
        ask(vm, host, |face| Some(Vec3::from(face.triangle(index(vm, 2)?)?.map(|point| point as f32))))
    }),
];

fn index(vm: &Vm, argument: usize) -> Option<usize> {
    usize::try_from(vm.arg_whole(argument)).ok()
}

fn origin(vm: &Vm, host: &Host<'_>) -> Vec3 {
    vm.get(vm.arg(0), host.field.origin)
}

fn model(vm: &Vm, host: &Host<'_>) -> u16 {
    vm.get(vm.arg(0), host.field.modelindex) as u16
}

fn surface<'a>(vm: &Vm, host: &'a Host<'_>) -> Option<Surface<'a>> {
    host.level.world.surface(model(vm, host), index(vm, 1)?)
}

fn ask<T: Into<Value>>(vm: &Vm, host: &Host<'_>, question: impl FnOnce(Surface<'_>) -> Option<T>) -> Outcome {
    Ok(surface(vm, host).and_then(question).map_or(Value::VOID, T::into))
}

fn getsurfacenearpoint(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let (world, model) = (&host.level.world, model(vm, host));
    vm.charge(world.surfaces(model).size_hint().0);
    Ok(Value::position(world.nearest_surface(model, vm.arg::<Vec3>(1) - origin(vm, host))))
}
