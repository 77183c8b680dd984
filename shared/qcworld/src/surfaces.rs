//! The faces of an entity's brush model. Points are in the map's space, and anything out of range gives zero.

use glam::Vec3;
use temblor_vm::{Builtin, Outcome, Value, Vm};
use temblor_world::Surface;

use crate::{Brush, Run, WorldHost};

/// What measuring to one face counts for against the runaway budget.
const FACE_WORK: usize = 16;

/// For a host's tables: `const SURFACES: &[Builtin<Run>] = &surface_builtins::<Marker>();`
pub const fn surface_builtins<H: WorldHost>() -> [Builtin<Run<H>>; 9] {
    [
        Builtin::new(434, "getsurfacenumpoints", |vm, host| {
            ask::<H, _>(vm, host, |_, face, _| Some(Value::count(face.point_count())))
        }),
        Builtin::new(435, "getsurfacepoint", |vm, host| {
            ask::<H, _>(vm, host, |vm, face, origin| Some(origin + face.point(index(vm, 2)?)?))
        }),
        Builtin::new(436, "getsurfacenormal", |vm, host| ask::<H, _>(vm, host, |_, face, _| Some(face.normal()))),
        Builtin::new(437, "getsurfacetexture", |vm, host| {
            ask::<H, _>(vm, host, |vm, face, _| Some(vm.new_string(&face.texture().name)))
        }),
        Builtin::new(438, "getsurfacenearpoint", |vm, host| {
            let Brush { world, model, origin } = H::brush(host, vm, vm.arg(0))?;
            vm.charge(FACE_WORK * world.surfaces(model).size_hint().0);
            Ok(Value::position(world.nearest_surface(model, vm.arg::<Vec3>(1) - origin)))
        }),
        Builtin::new(439, "getsurfaceclippedpoint", |vm, host| {
            ask::<H, _>(vm, host, |vm, face, origin| Some(origin + face.nearest_point(vm.arg::<Vec3>(2) - origin)?))
        }),
        Builtin::new(486, "getsurfacepointattribute", |vm, host| ask::<H, _>(vm, host, point_attribute)),
        Builtin::new(628, "getsurfacenumtriangles", |vm, host| {
            ask::<H, _>(vm, host, |_, face, _| Some(Value::count(face.triangle_count())))
        }),
        Builtin::new(629, "getsurfacetriangle", |vm, host| {
            ask::<H, _>(vm, host, |vm, face, _| {
                Some(Vec3::from(face.triangle(index(vm, 2)?)?.map(|point| point as f32)))
            })
        }),
    ]
}

fn index(vm: &Vm, argument: usize) -> Option<usize> {
    usize::try_from(vm.arg_whole(argument)).ok()
}

/// The first two arguments are an entity and the number of a face.
fn ask<H: WorldHost, T: Into<Value>>(
    vm: &mut Vm,
    host: &mut H::Host<'_>,
    question: fn(&mut Vm, Surface<'_>, Vec3) -> Option<T>,
) -> Outcome {
    let Brush { world, model, origin } = H::brush(host, vm, vm.arg(0))?;
    let face = index(vm, 1).and_then(|number| world.surface(model, number));
    Ok(face.and_then(|face| question(vm, face, origin)).map_or(Value::VOID, T::into))
}

fn point_attribute(vm: &mut Vm, face: Surface<'_>, origin: Vec3) -> Option<Vec3> {
    const POSITION: usize = 0;
    let attribute = index(vm, 3)?;
    let value = face.point_attribute(index(vm, 2)?, attribute as u32)?;
    Some(if attribute == POSITION { origin + value } else { value })
}
