//! The rows of the builtins about models.

use temblor_vm::{Outcome, Rows, Vm, builtins};

use crate::{ModelContext, ModelHost, bones, frames, tags};

pub type Run<H> = for<'a> fn(&mut Vm, &mut <H as ModelHost>::Host<'a>) -> Outcome;

fn with_models<H: ModelHost>(
    vm: &mut Vm,
    host: &mut H::Host<'_>,
    run: fn(&mut Vm, &mut ModelContext<'_>) -> Outcome,
) -> Outcome {
    run(vm, &mut H::model_context(host)?)
}

pub const fn rows<H: ModelHost>() -> Rows<Run<H>> {
    builtins! {
        through with_models::<H>;

        "Models" {
            /// How many frames a model has.
            "float modelframecount(float index)" [all #0] => frames::frame_count;
            /// The number of a model's named frame, or -1.
            "float frameforname(float index, string name)" [all #276] => frames::frame_for_name;
            /// A frame's name.
            "string frametoname(float index, float number)" [all #284] => frames::frame_name;
            /// The seconds that a frame group takes to play.
            "float frameduration(float index, float number)" [all #277] => frames::frame_duration;
            /// The number of the skin that comes from this `.skin` file or shader, or -1.
            "float skinforname(float index, string name)" [game #237] => frames::skin_for_name;
            /// The name of a skin's `.skin` file or shader.
            "string skintoname(float index, float number)" [game #285] => frames::skin_name;
        }

        "Tags and skeletons" {
            /// Hangs an entity on a tag or bone of another, or on its origin if it has none of that name.
            "void setattachment(entity e, entity parent, string tag)" [game #443] in DP_GFX_QUAKE3MODELTAGS
                => tags::set_attachment;
            /// The number, from 1, of a tag or bone of an entity's model, or 0.
            "float gettagindex(entity e, string name)" [game #451] in DP_MD3_TAGSINFO DP_QC_GETTAGINFO => tags::index;
            /// Where a tag is in the world; its axes go in `v_forward`, `v_right` and `v_up`. Tag 0 is the entity itself.
            "vector gettaginfo(entity e, float tag)" [game #452]
                in DP_MD3_TAGSINFO DP_QC_GETTAGINFO DP_QC_GETTAGINFO_BONEPROPERTIES => tags::info;
            /// Takes `v_forward`, `v_right` and `v_up` as an entity's axes, turns them to a tag's, and returns its place.
            "vector rotatevectorsbytag(entity e, float tag)" [client #244] => tags::rotate_vectors;
            /// Makes a skeleton object for a model's bones, or returns 0. Its bones may be relative to the model.
            "float skel_create(float index, optional float is_absolute)" [all #263] in FTE_CSQC_SKELETONOBJECTS
                => bones::create;
            /// Scales bones by `retain`, and adds a model's bones in an entity's frames. Skeleton 0 makes a new one.
            "float skel_build(float skel, entity e, float index, float retain, float first, float last, optional float add)"
                [all #264] in FTE_CSQC_SKELETONOBJECTS => bones::build;
            /// As `skel_build`, for each of an array of FTE's `skelblend_t`.
            "float skel_build_ptr(float skel, int count, void *blends, int bytes_each)" [all #0] => bones::build_from_memory;
            /// How many bones a skeleton has. They count from 1.
            "float skel_get_numbones(float skel)" [all #265] in FTE_CSQC_SKELETONOBJECTS => bones::count;
            /// A bone's name.
            "string skel_get_bonename(float skel, float bone)" [all #266] in FTE_CSQC_SKELETONOBJECTS => bones::name;
            /// A bone's parent, or 0.
            "float skel_get_boneparent(float skel, float bone)" [all #267] in FTE_CSQC_SKELETONOBJECTS => bones::parent;
            /// The number of a named bone, or 0.
            "float skel_find_bone(float skel, string name)" [all #268] in FTE_CSQC_SKELETONOBJECTS => bones::find;
            /// A bone's place relative to its parent. Its axes go in `v_forward`, `v_right` and `v_up`.
            "vector skel_get_bonerel(float skel, float bone)" [all #269] in FTE_CSQC_SKELETONOBJECTS => bones::get_relative;
            /// As `skel_get_bonerel`, but relative to the model.
            "vector skel_get_boneabs(float skel, float bone)" [all #270] in FTE_CSQC_SKELETONOBJECTS => bones::get_absolute;
            /// Places a bone. Unless they are given, its axes are `v_forward`, `v_right` and `v_up`.
            "void skel_set_bone(float skel, float bone, vector position, optional vector forward, optional vector right, optional vector up)"
                [all #271] in FTE_CSQC_SKELETONOBJECTS => bones::set;
            /// Turns and moves a bone in its parent's space. DarkPlaces calls it `skel_mul_bone`.
            "void skel_premul_bone(float skel, float bone, vector position, optional vector forward, optional vector right, optional vector up)"
                [all #272] in FTE_CSQC_SKELETONOBJECTS => bones::premultiply;
            /// As `skel_premul_bone`, for a range of bones. DarkPlaces calls it `skel_mul_bones`.
            "void skel_premul_bones(float skel, float first, float last, vector position, optional vector forward, optional vector right, optional vector up)"
                [all #273] in FTE_CSQC_SKELETONOBJECTS => bones::premultiply_range;
            /// Turns and moves a bone in its own space.
            "void skel_postmul_bone(float skel, float bone, vector position, optional vector forward, optional vector right, optional vector up)"
                [all #0] => bones::postmultiply;
            /// Places a bone of an entity's skeleton in the world. A single vector after the position is its angles.
            "void skel_set_bone_world(entity e, float bone, vector position, optional vector forward, optional vector right, optional vector up)"
                [game #283] => bones::set_in_world;
            /// Copies a range of bones.
            "void skel_copybones(float to, float from, float first, float last)" [all #274] in FTE_CSQC_SKELETONOBJECTS
                => bones::copy;
            /// Frees a skeleton. An entity can still be drawn with it in this frame.
            "void skel_delete(float skel)" [all #275] in FTE_CSQC_SKELETONOBJECTS => bones::delete;
        }
    }
}
