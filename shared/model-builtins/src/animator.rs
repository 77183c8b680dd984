//! Reads from an entity's fields how it is posed, and what it is attached to.

use glam::{Affine3A, Vec3};
use temblor_base::angles::Axes;
use temblor_formats::{Mesh, ModelFile};
use temblor_vm::{Entity, Field, Global, Str, Vm, Word, found_by_name, handles};

use crate::pose::{Pose, PoseBlend, bones};
use crate::{BONE_WORK, ModelLookup, Skeletons, index_of, transform};

/// A chain of attachments ends here, so that a loop of them does.
pub const MAX_ATTACHMENT_DEPTH: usize = 16;
const RF_FRAMETIMESARESTARTTIMES: i32 = 1 << 6;

/// Whose conventions a module follows, where they differ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialect {
    Fte,
    /// Viewports are in pixels, depths are distances, frame times are starting times, and a range of bones includes its
    /// last.
    DarkPlaces,
}

impl Dialect {
    /// Only DarkPlaces blends frames on the server, and only FTE has base frames, so the fields tell them apart.
    pub fn of_server(vm: &Vm) -> Self {
        let has = |name| vm.find_field::<f32>(name).is_some();
        if has("frame2time") && !has("baseframe") { Self::DarkPlaces } else { Self::Fte }
    }
}

/// A field that does not exist reads as zero, so that it costs entities no memory.
type Number = Option<Field<f32>>;

found_by_name! {
    pub(crate) struct Fields by Vm::existing_field {
        modelindex: Number, scale: Number, renderflags: Number, skeletonindex: Number, tag_index: Number,
        frame: Number, frame2: Number, frame3: Number, frame4: Number,
        frame1time: Number, frame2time: Number, frame3time: Number, frame4time: Number,
        lerpfrac: Number, lerpfrac3: Number, lerpfrac4: Number,
        basebone: Number, baseframe: Number, baseframe2: Number, baselerpfrac: Number,
        baseframe1time: Number, baseframe2time: Number,
        origin: Option<Field<Vec3>>, angles: Option<Field<Vec3>>, view_ofs: Option<Field<Vec3>>,
        v_angle: Option<Field<Vec3>>, tag_entity: Option<Field<Entity>>, viewmodelforclient: Option<Field<Entity>>,
    }
}

found_by_name! {
    pub(crate) struct TagGlobals by Vm::find_global {
        gettaginfo_parent: Option<Global<f32>>,
        gettaginfo_name: Option<Global<Str>>,
        gettaginfo_offset: Option<Global<Vec3>>,
        gettaginfo_forward: Option<Global<Vec3>>,
        gettaginfo_right: Option<Global<Vec3>>,
        gettaginfo_up: Option<Global<Vec3>>,
    }
}

handles! { struct AxisGlobals: global { v_forward: Vec3, v_right: Vec3, v_up: Vec3 } }

#[inline]
pub(crate) fn read<T: Word + Default>(vm: &Vm, entity: Entity, field: Option<Field<T>>) -> T {
    field.map_or_else(T::default, |field| vm.get(entity, field))
}

/// What the builtins about models keep for one module.
pub struct Animator {
    pub skeletons: Skeletons,
    pub(crate) dialect: Dialect,
    pub(crate) fields: Fields,
    pub(crate) tag_globals: TagGlobals,
    axes: AxisGlobals,
}

impl Animator {
    /// Call this before any QuakeC runs, since it may add fields, and after the host has added its own.
    pub fn new(vm: &mut Vm, dialect: Dialect) -> Self {
        if vm.function("setattachment").is_some() {
            vm.field::<Entity>("tag_entity");
            vm.field::<f32>("tag_index");
        }
        Self {
            skeletons: Skeletons::default(),
            dialect,
            fields: Fields::new(vm),
            tag_globals: TagGlobals::new(vm),
            axes: AxisGlobals::new(vm),
        }
    }

    pub(crate) fn axes(&self, vm: &Vm) -> Axes {
        Axes { forward: vm.read(self.axes.v_forward), right: vm.read(self.axes.v_right), up: vm.read(self.axes.v_up) }
    }

    /// Gives QuakeC a transform: its axes go in the globals, and its place is returned.
    pub(crate) fn output(&self, vm: &mut Vm, transform: Affine3A) -> Vec3 {
        let axes = transform::to_axes(transform);
        vm.write(self.axes.v_forward, axes.forward);
        vm.write(self.axes.v_right, axes.right);
        vm.write(self.axes.v_up, axes.up);
        transform.translation.into()
    }

    pub(crate) fn model<'a>(&self, vm: &Vm, models: &'a dyn ModelLookup, entity: Entity) -> Option<&'a ModelFile> {
        models.file(read(vm, entity, self.fields.modelindex))
    }

    pub(crate) fn mesh<'a>(&self, vm: &Vm, models: &'a dyn ModelLookup, entity: Entity) -> Option<&'a Mesh> {
        models.mesh(read(vm, entity, self.fields.modelindex))
    }

    /// A mesh in an entity's frames, whatever skeleton the entity has.
    #[doc(alias = "VM_GenerateFrameGroupBlend")]
    pub(crate) fn frame_pose<'a>(&self, vm: &Vm, mesh: &'a Mesh, entity: Entity) -> Pose<'a> {
        let fields = &self.fields;
        let number = |field| read::<f32>(vm, entity, field);
        // A module that has no frame times leaves its animations to play by the clock.
        let times_are_starts = self.dialect == Dialect::DarkPlaces
            || fields.frame1time.is_none()
            || number(fields.renderflags) as i32 & RF_FRAMETIMESARESTARTTIMES != 0;
        // The first frame has the weight that the others leave.
        let blend = |frames: &[(Number, Number, Number)]| {
            let rest = 1.0 - frames.iter().map(|&(_, _, weight)| number(weight)).sum::<f32>();
            let mut blend = PoseBlend::default();
            for (index, &(frame, time, weight)) in frames.iter().enumerate() {
                let time = f64::from(number(time));
                let seconds = if times_are_starts { vm.time - time } else { time };
                blend.add_frame(mesh, number(frame) as usize, seconds, if index == 0 { rest } else { number(weight) });
            }
            blend.normalize();
            blend
        };
        let frames = blend(&[
            (fields.frame, fields.frame1time, None),
            (fields.frame2, fields.frame2time, fields.lerpfrac),
            (fields.frame3, fields.frame3time, fields.lerpfrac3),
            (fields.frame4, fields.frame4time, fields.lerpfrac4),
        ]);
        let base_frames = [
            (fields.baseframe, fields.baseframe1time.or(fields.frame1time), None),
            (fields.baseframe2, fields.baseframe2time, fields.baselerpfrac),
        ];
        let base = index_of(number(fields.basebone)).map(|count| (count.min(bones(mesh).len()), blend(&base_frames)));
        Pose { mesh, frames, base, skeleton: None }
    }

    /// The pose of an entity's mesh. As in DarkPlaces, its skeleton counts only if it has as many bones.
    pub fn pose<'a>(&'a self, vm: &Vm, mesh: &'a Mesh, entity: Entity) -> Pose<'a> {
        let skeleton = self.skeletons.get_for_posing(read(vm, entity, self.fields.skeletonindex), vm.time);
        let skeleton = skeleton.filter(|skeleton| skeleton.transforms.len() == bones(mesh).len());
        Pose { skeleton, ..self.frame_pose(vm, mesh, entity) }
    }

    /// What an entity is attached to, and the number from 1 of the tag that it hangs on, or 0 for the origin.
    #[inline]
    pub fn attachment(&self, vm: &Vm, entity: Entity) -> Option<(Entity, f32)> {
        let parent = read(vm, entity, self.fields.tag_entity);
        if parent.is_world() { None } else { Some((parent, read(vm, entity, self.fields.tag_index))) }
    }

    /// The attachment of an entity, then that of what it is attached to, and so on.
    #[inline]
    pub fn attachments(&self, vm: &Vm, entity: Entity) -> impl Iterator<Item = (Entity, f32)> {
        let next = move |&(child, _): &(Entity, f32)| self.attachment(vm, child);
        std::iter::successors(self.attachment(vm, entity), next).take(MAX_ATTACHMENT_DEPTH)
    }

    /// The entity at the end of a chain of attachments.
    #[inline]
    pub fn root(&self, vm: &Vm, entity: Entity) -> Entity {
        self.attachments(vm, entity).last().map_or(entity, |(root, _)| root)
    }

    /// The transform from an entity's space to that of whatever its origin and angles are relative to.
    fn local_transform(&self, vm: &Vm, models: &dyn ModelLookup, entity: Entity) -> Affine3A {
        let origin = read(vm, entity, self.fields.origin);
        let angles = read(vm, entity, self.fields.angles);
        transform::from_entity(origin, angles, read(vm, entity, self.fields.scale), self.model(vm, models, entity))
    }

    /// The transform from the space of an entity's numbered tag to the entity's.
    pub(crate) fn tag(&self, vm: &Vm, models: &dyn ModelLookup, entity: Entity, number: f32) -> Option<Affine3A> {
        let tag = index_of(number)?;
        self.pose(vm, self.mesh(vm, models, entity)?, entity).tag(tag)
    }

    /// The transform from the space that an entity hangs in to the world's, or to the view's if its root is a view model.
    pub fn parent_transform(&self, vm: &Vm, models: &dyn ModelLookup, entity: Entity) -> Affine3A {
        let mut transform = Affine3A::IDENTITY;
        for (parent, tag) in self.attachments(vm, entity) {
            let tag = self.tag(vm, models, parent, tag).unwrap_or_default();
            transform = self.local_transform(vm, models, parent) * tag * transform;
        }
        transform
    }

    /// The transform from an entity's own space to where [`Self::parent_transform`] leads.
    pub fn transform(&self, vm: &Vm, models: &dyn ModelLookup, entity: Entity) -> Affine3A {
        self.parent_transform(vm, models, entity) * self.local_transform(vm, models, entity)
    }

    /// What posing an entity and all that it hangs on may count for against the runaway budget.
    pub fn posing_work(&self, vm: &Vm, models: &dyn ModelLookup, entity: Entity) -> usize {
        let chain = std::iter::once(entity).chain(self.attachments(vm, entity).map(|(parent, _)| parent));
        let bone_count = |entity| self.mesh(vm, models, entity).map_or(0, |mesh| bones(mesh).len());
        chain.map(|entity| BONE_WORK * (1 + bone_count(entity))).sum()
    }
}
