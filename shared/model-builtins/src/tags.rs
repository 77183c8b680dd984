//! The builtins about tags. They follow DarkPlaces, since FTE transposes a tag's axes.

use glam::{Affine3A, Vec3};
use temblor_vm::{Entity, Fault, Global, Outcome, Str, Value, Vm, Word};

use crate::animator::read;
use crate::pose::{find_tag, tag_count, tag_name, tag_parent};
use crate::{ModelContext, NAME_WORK, index_of, number_of, transform};

const RF_VIEWMODEL: i32 = 1;

/// The number of the entity's tag that an argument names, or 0.
fn arg_tag(vm: &mut Vm, context: &ModelContext<'_>, entity: Entity, argument: usize) -> f32 {
    let Some(mesh) = context.animator.mesh(vm, context.models, entity) else { return 0.0 };
    vm.charge(NAME_WORK * tag_count(mesh));
    number_of(find_tag(mesh, vm.arg_text(argument)))
}

pub fn set_attachment(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    let entity: Entity = vm.arg(0);
    if entity.is_world() && !vm.world_is_writable {
        return Err(Fault::WorldWrite.into());
    }
    let parent = vm.arg(1);
    let tag = arg_tag(vm, context, parent, 2);
    if let Some(field) = context.animator.fields.tag_entity {
        vm.set(entity, field, parent);
    }
    if let Some(field) = context.animator.fields.tag_index {
        vm.set(entity, field, tag);
    }
    Ok(Value::VOID)
}

pub fn index(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    Ok(arg_tag(vm, context, vm.arg(0), 1).into())
}

/// The transform from an entity's space to the world's, through its attachments and any view that carries them.
pub fn world_transform(vm: &mut Vm, context: &ModelContext<'_>, entity: Entity) -> Affine3A {
    let animator = &*context.animator;
    vm.charge(animator.posing_work(vm, context.models, entity));
    let fields = &animator.fields;
    let root = animator.root(vm, entity);
    let viewer = read(vm, root, fields.viewmodelforclient);
    let (eye, angles) = match context.camera {
        Some(camera) if read(vm, root, fields.renderflags) as i32 & RF_VIEWMODEL != 0 => camera,
        None if !viewer.is_world() => {
            let eye = read(vm, viewer, fields.origin) + Vec3::Z * read(vm, viewer, fields.view_ofs).z;
            (eye, read(vm, viewer, fields.v_angle))
        }
        _ => return animator.transform(vm, context.models, entity),
    };
    transform::from_entity(eye, angles, 1.0, None) * animator.transform(vm, context.models, entity)
}

/// Follows `VM_SV_gettaginfo`, which gives the identity for an entity without a model, and for a number beyond a model's
/// tags if it has some.
pub fn info(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    let entity: Entity = vm.arg(0);
    let number: f32 = vm.arg(1);
    let animator = &*context.animator;
    let tags = animator.mesh(vm, context.models, entity).map_or(0, tag_count);
    let is_missing = entity.is_world()
        || vm.is_free(entity)
        || read(vm, entity, animator.fields.modelindex) == 0.0
        || (tags > 0 && number as usize > tags);
    let mut transform = Affine3A::IDENTITY;
    if !is_missing {
        let tag = animator.tag(vm, context.models, entity, number).unwrap_or_default();
        transform = world_transform(vm, context, entity) * tag;
    }
    describe_tag(vm, context, entity, index_of(number).filter(|&tag| tag < tags));
    Ok(animator.output(vm, transform).into())
}

/// Sets the globals of `DP_QC_GETTAGINFO_BONEPROPERTIES`.
fn describe_tag(vm: &mut Vm, context: &ModelContext<'_>, entity: Entity, tag: Option<usize>) {
    fn write<T: Word>(vm: &mut Vm, global: Option<Global<T>>, value: T) {
        if let Some(global) = global {
            vm.write(global, value);
        }
    }
    let animator = &*context.animator;
    let globals = &animator.tag_globals;
    let found = animator.mesh(vm, context.models, entity).zip(tag);
    if let Some(global) = globals.gettaginfo_name {
        let name = found.and_then(|(mesh, tag)| tag_name(mesh, tag)).map_or(Str::NULL, |name| vm.new_string(name));
        vm.write(global, name);
    }
    let relative = found.map(|(mesh, tag)| animator.pose(vm, mesh, entity).relative(tag)).unwrap_or_default();
    let axes = transform::to_axes(relative);
    write(vm, globals.gettaginfo_parent, number_of(found.and_then(|(mesh, tag)| tag_parent(mesh, tag))));
    write(vm, globals.gettaginfo_offset, relative.translation.into());
    write(vm, globals.gettaginfo_forward, axes.forward);
    write(vm, globals.gettaginfo_right, axes.right);
    write(vm, globals.gettaginfo_up, axes.up);
}

/// Follows FTE's `PF_rotatevectorsbytag`. A tag that does not exist leaves the axes alone.
pub fn rotate_vectors(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    let entity = vm.arg(0);
    let animator = &*context.animator;
    vm.charge(animator.posing_work(vm, context.models, entity));
    let origin = read(vm, entity, animator.fields.origin);
    let Some(tag) = animator.tag(vm, context.models, entity, vm.arg(1)) else { return Ok(origin.into()) };
    let scale = transform::from_entity(Vec3::ZERO, Vec3::ZERO, read(vm, entity, animator.fields.scale), None);
    let transform = transform::from_axes(origin, animator.axes(vm)) * scale * tag;
    Ok(animator.output(vm, transform).into())
}
