//! The faces of brush models. Points are in the world, for a model at its entity's origin.

use glam::Vec3;
use temblor_vm::{Builtin, Outcome, Trap, Value, Vm};
use temblor_world::Surface;

use super::{Host, Run, arg_index, row};
use crate::csqc::host::no_level;
use crate::csqc::solids::brush_number;

pub const ROWS: &[Builtin<Run>] = &[
    row(434, "getsurfacenumpoints", |vm, host| ask(vm, host, |_, face, _| Some(Value::count(face.point_count())))),
    row(435, "getsurfacepoint", |vm, host| {
        ask(vm, host, |vm, face, origin| Some((origin + face.point(arg_index(vm, 2)?)?).into()))
    }),
    row(436, "getsurfacenormal", |vm, host| ask(vm, host, |_, face, _| Some(face.normal().into()))),
    row(437, "getsurfacetexture", |vm, host| {
        ask(vm, host, |vm, face, _| Some(vm.new_string(&face.texture().name).into()))
    }),
    row(438, "getsurfacenearpoint", |vm, host| {
        let (model, origin) = model(vm, host)?;
        vm.charge(host.state.world.map().faces.len());
        Ok(Value::position(host.state.world.nearest_surface(model, vm.arg::<Vec3>(1) - origin)))
    }),
    row(439, "getsurfaceclippedpoint", |vm, host| {
        ask(vm, host, |vm, face, origin| Some((origin + face.nearest_point(vm.arg::<Vec3>(2) - origin)?).into()))
    }),
    row(486, "getsurfacepointattribute", |vm, host| {
        ask(vm, host, |vm, face, origin| {
            let attribute = arg_index(vm, 3)? as u32;
            let value = face.point_attribute(arg_index(vm, 2)?, attribute)?;
            Some(if attribute == 0 { origin + value } else { value }.into())
        })
    }),
    row(628, "getsurfacenumtriangles", |vm, host| {
        ask(vm, host, |_, face, _| Some(Value::count(face.triangle_count())))
    }),
    row(629, "getsurfacetriangle", |vm, host| {
        ask(vm, host, |vm, face, _| {
            Some(Vec3::from_array(face.triangle(arg_index(vm, 2)?)?.map(|point| point as f32)).into())
        })
    }),
];

/// The first argument's model, as the world numbers it, and its origin.
fn model(vm: &Vm, host: &mut Host<'_>) -> Result<(u16, Vec3), Trap> {
    let (entity, fields) = (vm.arg(0), host.state.fields);
    let index = vm.get(entity, fields.modelindex).into();
    host.state.learn_shape(host.game.level.as_ref().ok_or_else(no_level)?, index);
    Ok((brush_number(index), vm.get(entity, fields.origin)))
}

/// The first two arguments are an entity and the number of a face. What does not exist gives zero.
fn ask(vm: &mut Vm, host: &mut Host<'_>, question: fn(&mut Vm, Surface<'_>, Vec3) -> Option<Value>) -> Outcome {
    let (model, origin) = model(vm, host)?;
    let face = arg_index(vm, 1).and_then(|number| host.state.world.surface(model, number));
    Ok(face.and_then(|face| question(vm, face, origin)).unwrap_or(Value::VOID))
}
