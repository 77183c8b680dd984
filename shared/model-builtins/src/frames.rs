//! The builtins that name and count a model's frames and skins. The first argument of each is the model's number.

use temblor_formats::{Mesh, ModelFile, mesh};
use temblor_vm::{Outcome, Str, Value, Vm};

use crate::{ModelContext, NAME_WORK};

/// Only an alias model's frames have names and durations.
pub fn frames(model: Option<&ModelFile>) -> &[mesh::Frame] {
    if let Some(ModelFile::Alias(mesh)) = model { &mesh.frames } else { &[] }
}

/// The item whose number is the second argument.
fn arg_item<'a, Item>(vm: &Vm, items: &'a [Item]) -> Option<&'a Item> {
    items.get(usize::try_from(vm.arg_whole(1)).ok()?)
}

pub fn frame_count(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    Ok(Value::count(context.arg_model(vm).map_or(0, ModelFile::frame_count)))
}

pub fn frame_for_name(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    let frames = frames(context.arg_model(vm));
    vm.charge(NAME_WORK * frames.len());
    let name = vm.joined_args(1);
    Ok(Value::position(frames.iter().position(|frame| frame.name.as_bytes() == &*name)))
}

pub fn frame_name(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    let frame = arg_item(vm, frames(context.arg_model(vm)));
    Ok(frame.map_or(Str::NULL, |frame| vm.new_string(&frame.name)).into())
}

pub fn frame_duration(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    let frame = arg_item(vm, frames(context.arg_model(vm)));
    Ok(frame.and_then(|frame| frame.poses.end_times.last().copied()).unwrap_or(0.0).into())
}

/// As in FTE, skins are named after their `.skin` files, or else after the first surface's shaders.
fn skin_names(mesh: Option<&Mesh>) -> &[String] {
    match mesh {
        Some(mesh) if !mesh.skin_names.is_empty() => &mesh.skin_names,
        Some(mesh) => mesh.surfaces.first().map_or(&[], |surface| &surface.shaders),
        None => &[],
    }
}

pub fn skin_for_name(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    let names = skin_names(context.models.mesh(vm.arg(0)));
    vm.charge(NAME_WORK * names.len());
    let wanted = vm.joined_args(1);
    Ok(Value::position(names.iter().position(|name| name.as_bytes() == &*wanted)))
}

pub fn skin_name(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    let name = arg_item(vm, skin_names(context.models.mesh(vm.arg(0))));
    Ok(name.map_or(Str::NULL, |name| vm.new_string(name)).into())
}
