//! The builtins that ask about a model, for server, client and menu QuakeC. This crate is internal to Temblor.
//!
//! Start with [`rows`]. Each builtin's first argument is a model's index, which a host looks up in its own way by
//! implementing [`ModelHost`].
//!
//! Invariant: a model or a frame that does not exist gives zero, null or -1, and never an error.

use temblor_formats::{ModelFile, mesh};
use temblor_vm::{Outcome, Rows, Str, Trap, Value, Vm, builtins};

/// Looking at one frame's name counts for this much against the runaway budget.
const NAME_WORK: usize = 16;

/// Stands for a host type, whatever its lifetime.
pub trait ModelHost: 'static {
    type Host<'a>;

    fn model<'h>(host: &'h mut Self::Host<'_>, index: f32) -> Result<Option<&'h ModelFile>, Trap>;
}

pub type Run<H> = for<'a> fn(&mut Vm, &mut <H as ModelHost>::Host<'a>) -> Outcome;

pub const fn rows<H: ModelHost>() -> Rows<Run<H>> {
    builtins! {
        through with_model::<H>;

        "Models" {
            /// How many frames a model has.
            "float modelframecount(float index)" [all #0] => frame_count;
            /// The number of a model's named frame, or -1.
            "float frameforname(float index, string name)" [all #276] => frame_for_name;
            /// A frame's name.
            "string frametoname(float index, float number)" [all #284] => frame_name;
            /// The seconds that a frame group takes to play.
            "float frameduration(float index, float number)" [all #277] => frame_duration;
        }
    }
}

fn with_model<H: ModelHost>(
    vm: &mut Vm,
    host: &mut H::Host<'_>,
    run: fn(&mut Vm, Option<&ModelFile>) -> Outcome,
) -> Outcome {
    let model = H::model(host, vm.arg(0))?;
    run(vm, model)
}

/// Only an alias model's frames have names and durations.
pub fn frames(model: Option<&ModelFile>) -> &[mesh::Frame] {
    if let Some(ModelFile::Alias(mesh)) = model { &mesh.frames } else { &[] }
}

fn frame<'a>(vm: &Vm, model: Option<&'a ModelFile>) -> Option<&'a mesh::Frame> {
    frames(model).get(usize::try_from(vm.arg_whole(1)).ok()?)
}

fn frame_count(_: &mut Vm, model: Option<&ModelFile>) -> Outcome {
    Ok(Value::count(model.map_or(0, ModelFile::frame_count)))
}

fn frame_for_name(vm: &mut Vm, model: Option<&ModelFile>) -> Outcome {
    vm.charge(NAME_WORK * frames(model).len());
    Ok(Value::position(frames(model).iter().position(|frame| frame.name.as_bytes() == vm.arg_text(1))))
}

fn frame_name(vm: &mut Vm, model: Option<&ModelFile>) -> Outcome {
    Ok(frame(vm, model).map_or(Str::NULL, |frame| vm.new_string(&frame.name)).into())
}

fn frame_duration(vm: &mut Vm, model: Option<&ModelFile>) -> Outcome {
    Ok(frame(vm, model).and_then(|frame| frame.poses.end_times.last().copied()).unwrap_or(0.0).into())
}
