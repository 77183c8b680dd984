//! The `skel_` builtins, which follow FTE's `pr_skelobj.c`. Most take a skeleton and a bone as their first arguments.

use std::ops::Range;

use glam::Affine3A;
use temblor_base::angles::Axes;
use temblor_formats::Mesh;
use temblor_vm::{Outcome, Str, Value, Vm};

use crate::animator::read;
use crate::pose::{Pose, PoseBlend, bones, find_tag, tag_name, tag_parent};
use crate::skeletons::SkeletonObject;
use crate::tags::world_transform;
use crate::transform::{self, inverse, weighted_sum};
use crate::{Animator, BONE_WORK, Dialect, ModelContext, NAME_WORK, index_of, number_of};

/// The length of FTE's `skelblend_t`, whose last seven words are for Half-Life's models.
const BLEND_WORDS: usize = 24;

fn arg_bone<'a>(vm: &Vm, context: &'a ModelContext<'_>) -> Option<(&'a SkeletonObject, usize)> {
    let skeleton = context.animator.skeletons.get(vm.arg(0))?;
    Some((skeleton, skeleton.bone(vm.arg(1))?))
}

/// Reads a position and the three axes that may follow it. Without those, the axes are the globals'.
fn arg_transform(vm: &Vm, animator: &Animator, first: usize) -> Affine3A {
    let axes = match vm.optional_arg(first + 3) {
        Some(up) => Axes { forward: vm.arg(first + 1), right: vm.arg(first + 2), up },
        None => animator.axes(vm),
    };
    transform::from_axes(vm.arg(first), axes)
}

/// The indices of the bones from `first` to `last`, among `count`. A 0 leaves that end open.
/// Quirk kept: FTE stops before `last`, and DarkPlaces after it.
fn bone_range(dialect: Dialect, first: f32, last: f32, count: usize) -> Range<usize> {
    let end = index_of(last).map_or(count, |last| last + usize::from(dialect == Dialect::DarkPlaces)).min(count);
    index_of(first).unwrap_or(0).min(end)..end
}

fn add_skeleton(vm: &mut Vm, context: &mut ModelContext<'_>, model_index: f32, is_absolute: bool) -> f32 {
    let Some(skeleton) = SkeletonObject::new(context.models, model_index, is_absolute) else { return 0.0 };
    let skeletons = &mut context.animator.skeletons;
    vm.charge(skeletons.slot_count() + NAME_WORK * skeleton.transforms.len());
    number_of(skeletons.insert(skeleton, vm.time))
}

pub fn create(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    Ok(add_skeleton(vm, context, vm.arg(0), vm.arg(1)).into())
}

pub fn delete(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    if let Some(skeleton) = context.animator.skeletons.get_mut(vm.arg(0)) {
        skeleton.deleted_at = Some(vm.time);
    }
    Ok(Value::VOID)
}

/// The bone of `source` that moves a bone of `target`: the one of the same name, or else of the same number.
fn matching_bone(vm: &mut Vm, target: &Mesh, bone: usize, source: &Mesh) -> Option<usize> {
    let name = tag_name(target, bone)?;
    if tag_name(source, bone) == Some(name) {
        return Some(bone);
    }
    let count = bones(source).len();
    vm.charge(NAME_WORK * count);
    find_tag(source, name.as_bytes()).or((bone < count).then_some(bone))
}

/// Makes each bone in a range `retain` times itself, plus `add` times the same bone of a pose.
fn blend_in(vm: &mut Vm, skeleton: &mut SkeletonObject, range: Range<usize>, pose: &Pose<'_>, [retain, add]: [f32; 2]) {
    vm.charge(BONE_WORK * skeleton.transforms.len());
    skeleton.set_absolute(false);
    if bones(pose.mesh).is_empty() {
        return;
    }
    for bone in range {
        if let Some(source) = matching_bone(vm, &skeleton.mesh, bone, pose.mesh) {
            let transform = &mut skeleton.transforms[bone];
            *transform = weighted_sum([(*transform, retain), (pose.relative(source), add)]);
        }
    }
}

pub fn build(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    let Some(mesh) = context.models.mesh(vm.arg(2)) else { return Ok(Value::VOID) };
    let mut number = vm.arg::<f32>(0).trunc();
    if number == 0.0 {
        number = add_skeleton(vm, context, vm.arg(2), false);
    }
    let animator = &mut *context.animator;
    let pose = animator.frame_pose(vm, mesh, vm.arg(1));
    let Some(skeleton) = animator.skeletons.get_mut(number) else { return Ok(Value::VOID) };
    let range = bone_range(animator.dialect, vm.arg(4), vm.arg(5), skeleton.transforms.len());
    let retain: f32 = vm.arg(3);
    let add = vm.optional_arg(6).unwrap_or(1.0 - retain);
    blend_in(vm, skeleton, range, &pose, [retain, add]);
    Ok(number.into())
}

pub fn build_from_memory(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    let number = vm.arg::<f32>(0).trunc();
    let stride: i32 = vm.arg(3);
    if context.animator.skeletons.get(number).is_none() || stride < 4 * BLEND_WORDS as i32 {
        return Ok(Value::VOID);
    }
    // More blends than this could never be wanted, and one call must not take long.
    let count = vm.arg::<i32>(1).min(temblor_formats::mesh::MAX_BONES as i32);
    for index in 0..count {
        let bytes = vm.bytes(vm.arg(2), index.saturating_mul(stride), 4 * BLEND_WORDS)?.as_chunks().0;
        let words = std::array::from_fn(|word| u32::from_le_bytes(bytes[word]));
        apply_blend(vm, context, number, words);
    }
    Ok(number.into())
}

/// Applies one `skelblend_t`: a model, a skeleton, a range of bones, a factor, and four weights, frames and times.
fn apply_blend(vm: &mut Vm, context: &mut ModelContext<'_>, number: f32, words: [u32; BLEND_WORDS]) -> Option<()> {
    let [model_index, source, first, last] = std::array::from_fn(|word| words[word] as i32 as f32);
    let float = |word: usize| f32::from_bits(words[word]);
    let skeletons = &mut context.animator.skeletons;
    let source = if source == 0.0 { None } else { Some(skeletons.get(source)?.clone()) };
    let skeleton = skeletons.get_mut(number)?;
    let mesh = match &source {
        Some(source) => &source.mesh,
        None => context.models.mesh(if model_index == 0.0 { skeleton.model_index } else { model_index })?,
    };
    let mut frames = PoseBlend::default();
    for slot in 0..4 {
        frames.add_frame(mesh, words[9 + slot] as usize, float(13 + slot).into(), float(5 + slot));
    }
    let add = if source.is_some() { (5..9).map(float).sum() } else { 1.0 };
    let range = bone_range(Dialect::Fte, first, last, skeleton.transforms.len());
    blend_in(vm, skeleton, range, &Pose { mesh, frames, base: None, skeleton: source.as_ref() }, [float(4), add]);
    Some(())
}

pub fn count(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    Ok(Value::count(context.animator.skeletons.get(vm.arg(0)).map_or(0, |skeleton| skeleton.transforms.len())))
}

pub fn name(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    let name = arg_bone(vm, context).and_then(|(skeleton, bone)| tag_name(&skeleton.mesh, bone));
    Ok(name.map_or(Str::NULL, |name| vm.new_string(name)).into())
}

pub fn parent(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    Ok(number_of(arg_bone(vm, context).and_then(|(skeleton, bone)| tag_parent(&skeleton.mesh, bone))).into())
}

pub fn find(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    let Some(skeleton) = context.animator.skeletons.get(vm.arg(0)) else { return Ok(Value::VOID) };
    vm.charge(NAME_WORK * skeleton.transforms.len());
    Ok(number_of(find_tag(&skeleton.mesh, vm.arg_text(1))).into())
}

pub fn get_relative(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    let transform = arg_bone(vm, context).map(|(skeleton, bone)| skeleton.relative(bone));
    Ok(context.animator.output(vm, transform.unwrap_or_default()).into())
}

pub fn get_absolute(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    let mut transform = Affine3A::IDENTITY;
    if let Some((skeleton, bone)) = arg_bone(vm, context) {
        // A bone's parents all come before it.
        vm.charge(NAME_WORK * bone);
        transform = skeleton.absolute(bone);
    }
    Ok(context.animator.output(vm, transform).into())
}

/// Replaces a bone with what `combine` makes of it and of the transform in the arguments.
fn change_bone(vm: &Vm, context: &mut ModelContext<'_>, combine: fn(Affine3A, Affine3A) -> Affine3A) -> Outcome {
    let given = arg_transform(vm, context.animator, 2);
    if let Some(skeleton) = context.animator.skeletons.get_mut(vm.arg(0))
        && let Some(bone) = skeleton.bone(vm.arg(1))
    {
        skeleton.transforms[bone] = combine(skeleton.transforms[bone], given);
    }
    Ok(Value::VOID)
}

pub fn set(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    change_bone(vm, context, |_, given| given)
}

pub fn premultiply(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    change_bone(vm, context, |bone, given| given * bone)
}

pub fn postmultiply(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    change_bone(vm, context, |bone, given| bone * given)
}

pub fn premultiply_range(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    let animator = &mut *context.animator;
    let given = arg_transform(vm, animator, 3);
    if let Some(skeleton) = animator.skeletons.get_mut(vm.arg(0)) {
        let range = bone_range(animator.dialect, vm.arg(1), vm.arg(2), skeleton.transforms.len());
        vm.charge(NAME_WORK * range.len());
        for transform in &mut skeleton.transforms[range] {
            *transform = given * *transform;
        }
    }
    Ok(Value::VOID)
}

pub fn set_in_world(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    let entity = vm.arg(0);
    let wanted = if vm.arg_count() == 4 {
        transform::from_entity(vm.arg(2), vm.arg(3), 1.0, context.animator.model(vm, context.models, entity))
    } else {
        arg_transform(vm, context.animator, 2)
    };
    let mut space = world_transform(vm, context, entity);
    let number = read(vm, entity, context.animator.fields.skeletonindex);
    if let Some(skeleton) = context.animator.skeletons.get_mut(number)
        && let Some(bone) = skeleton.bone(vm.arg(1))
    {
        if !skeleton.is_absolute
            && let Some(parent) = tag_parent(&skeleton.mesh, bone)
        {
            vm.charge(NAME_WORK * parent);
            space *= skeleton.absolute(parent);
        }
        skeleton.transforms[bone] = inverse(space) * wanted;
    }
    Ok(Value::VOID)
}

pub fn copy(vm: &mut Vm, context: &mut ModelContext<'_>) -> Outcome {
    let animator = &mut *context.animator;
    let Some(mut source) = animator.skeletons.get(vm.arg(1)).cloned() else { return Ok(Value::VOID) };
    vm.charge(BONE_WORK * source.transforms.len());
    if let Some(target) = animator.skeletons.get_mut(vm.arg(0)) {
        source.set_absolute(target.is_absolute);
        let count = source.transforms.len().min(target.transforms.len());
        let range = bone_range(animator.dialect, vm.arg(2), vm.arg(3), count);
        target.transforms[range.clone()].copy_from_slice(&source.transforms[range]);
    }
    Ok(Value::VOID)
}
