//! The builtins about a model's frames. Their first argument is a model's number, which each host looks up its own way.

use temblor_formats::{ModelFile, mesh};

use crate::{Outcome, Str, Value, Vm};

/// What looking at one frame's name counts for against the runaway budget.
const NAME_WORK: usize = 16;

/// One of this module's builtins, given the model that its first argument names.
pub type Question = fn(&mut Vm, Option<&ModelFile>) -> Outcome;

/// Only an alias model's frames have names and durations.
pub fn of(model: Option<&ModelFile>) -> &[mesh::Frame] {
    if let Some(ModelFile::Alias(mesh)) = model { &mesh.frames } else { &[] }
}

fn frame<'a>(vm: &Vm, model: Option<&'a ModelFile>) -> Option<&'a mesh::Frame> {
    of(model).get(usize::try_from(vm.arg_whole(1)).ok()?)
}

pub fn count(_: &mut Vm, model: Option<&ModelFile>) -> Outcome {
    Ok(Value::count(model.map_or(0, ModelFile::frame_count)))
}

pub fn number(vm: &mut Vm, model: Option<&ModelFile>) -> Outcome {
    vm.charge(NAME_WORK * of(model).len());
    Ok(Value::position(of(model).iter().position(|frame| frame.name.as_bytes() == vm.arg_text(1))))
}

pub fn name(vm: &mut Vm, model: Option<&ModelFile>) -> Outcome {
    Ok(frame(vm, model).map_or(Str::NULL, |frame| vm.new_string(&frame.name)).into())
}

pub fn duration(vm: &mut Vm, model: Option<&ModelFile>) -> Outcome {
    Ok(frame(vm, model).and_then(|frame| frame.poses.end_times.last().copied()).unwrap_or(0.0).into())
}
