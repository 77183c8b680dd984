//! The faces of an entity's brush model. Points are in the map's space, and anything out of range gives zero.

use glam::Vec3;
use temblor_vm::{Entity, Outcome, Rows, Value, Vm, builtins};
use temblor_world::Surface;

use crate::host::{EntityHost, EntityModule, Run};
use crate::model_number::collision_model;

/// Measuring to one face counts this much against QuakeC's budget.
const FACE_WORK: usize = 16;

pub const fn surface_builtins<M: EntityModule>() -> Rows<Run<M>> {
    builtins! {
        "Surfaces" {
            /// The number of corners on a face of an entity's brush model.
            "float getsurfacenumpoints(entity e, float face)" [game #434] in DP_QC_GETSURFACE => |vm, host| {
                query(vm, host, |_, face, _| Some(Value::count(face.point_count())))
            };
            /// Where a corner is.
            "vector getsurfacepoint(entity e, float face, float corner)" [game #435] in DP_QC_GETSURFACE => |vm, host| {
                query(vm, host, |vm, face, origin| Some(origin + face.point(index(vm, 2)?)?))
            };
            /// The way that a face looks.
            "vector getsurfacenormal(entity e, float face)" [game #436] in DP_QC_GETSURFACE
                => |vm, host| query(vm, host, |_, face, _| Some(face.normal()));
            /// The name of a face's texture.
            "string getsurfacetexture(entity e, float face)" [game #437] in DP_QC_GETSURFACE => |vm, host| {
                query(vm, host, |vm, face, _| Some(vm.new_string(&face.texture().name)))
            };
            /// The face nearest to a point.
            "float getsurfacenearpoint(entity e, vector position)" [game #438] in DP_QC_GETSURFACE => |vm, host| {
                let (model, origin) = brush_model(vm, host);
                let collision = &host.world().collision;
                vm.charge(FACE_WORK * collision.surfaces(model).size_hint().0);
                Ok(Value::position(collision.nearest_surface(model, vm.arg::<Vec3>(1) - origin)))
            };
            /// The nearest point on a face.
            "vector getsurfaceclippedpoint(entity e, float face, vector position)" [game #439] in DP_QC_GETSURFACE
                => |vm, host| {
                    query(vm, host, |vm, face, origin| Some(origin + face.nearest_point(vm.arg::<Vec3>(2) - origin)?))
                };
            /// A corner's position (0), texture axes (1, 2), normal (3) or texture coordinates (4).
            "vector getsurfacepointattribute(entity e, float face, float corner, float attribute)" [game #486]
                in DP_QC_GETSURFACEPOINTATTRIBUTE => |vm, host| query(vm, host, point_attribute);
            /// The number of triangles in a face.
            "float getsurfacenumtriangles(entity e, float face)" [game #628] in DP_QC_GETSURFACETRIANGLE => |vm, host| {
                query(vm, host, |_, face, _| Some(Value::count(face.triangle_count())))
            };
            /// The numbers of a triangle's three corners.
            "vector getsurfacetriangle(entity e, float face, float triangle)" [game #629] in DP_QC_GETSURFACETRIANGLE
                => |vm, host| {
                    query(vm, host, |vm, face, _| {
                        Some(Vec3::from(face.triangle(index(vm, 2)?)?.map(|point| point as f32)))
                    })
                };
        }
    }
}

fn index(vm: &Vm, argument: usize) -> Option<usize> {
    usize::try_from(vm.arg_whole(argument)).ok()
}

/// The model and the origin of the entity in the first argument.
fn brush_model(vm: &Vm, host: &mut impl EntityHost) -> (u16, Vec3) {
    let entity: Entity = vm.arg(0);
    host.load_brush_model(vm, entity);
    let field = &host.world().field;
    (collision_model(vm.get(entity, field.modelindex)), vm.get(entity, field.origin))
}

/// Answers a question about a face. The first two arguments are an entity and the number of the face.
fn query<T: Into<Value>>(
    vm: &mut Vm,
    host: &mut impl EntityHost,
    question: fn(&mut Vm, Surface<'_>, Vec3) -> Option<T>,
) -> Outcome {
    let (model, origin) = brush_model(vm, host);
    let face = index(vm, 1).and_then(|number| host.world().collision.surface(model, number));
    Ok(face.and_then(|face| question(vm, face, origin)).map_or(Value::VOID, T::into))
}

fn point_attribute(vm: &mut Vm, face: Surface<'_>, origin: Vec3) -> Option<Vec3> {
    const POSITION: usize = 0;
    let attribute = index(vm, 3)?;
    let value = face.point_attribute(index(vm, 2)?, attribute as u32)?;
    Some(if attribute == POSITION { origin + value } else { value })
}
