//! How a QuakeC entity's fields become something to draw.

use std::sync::{Arc, Weak};

use glam::{Affine3A, Mat3, Vec3};
use temblor_base::angles::Axes;
use temblor_formats::mesh::SkeletonPose;
use temblor_scene::{self as scene, AliasModel, Camera, EntityFlags, Model, PlayerColors};
use temblor_vm::{Entity, Outcome, Str, Value, Vm, handles};

use super::MAX_ITEMS;
use crate::models::{Index, Models};
use crate::{Dialect, DrawContext, Drawing};

bitflags::bitflags! {
    #[derive(Clone, Copy)]
    struct RenderFlags: i32 {
        /// The entity is placed relative to the camera, and drawn in front of the world.
        const VIEW_MODEL = 1;
        /// The player's own body.
        const EXTERNAL_MODEL = 1 << 1;
        const DEPTH_HACK = 1 << 2;
        const ADDITIVE = 1 << 3;
        /// The entity is turned by `v_forward`, `v_right` and `v_up`, not by its angles.
        const USE_AXIS = 1 << 4;
        /// Only DarkPlaces has this flag.
        const FULLBRIGHT = 1 << 8;
    }
}

/// Past this many entities with bones of their own, in scenes and as scenery, the rest show plain frames.
const MAX_CUSTOM_POSES: usize = 4096;

/// The bits of `.effects` that change how a model is drawn.
const EFFECT_NO_DRAW: i32 = 1 << 4;
const EFFECT_ADDITIVE: i32 = 1 << 5;
const EFFECT_FULLBRIGHT: i32 = 1 << 9;
const EFFECT_NO_DEPTH_TEST: i32 = 1 << 13;

handles! { pub struct RenderFields: field {
    model: Str, modelindex: f32, origin: Vec3, angles: Vec3, mins: Vec3, maxs: Vec3, skin: f32, colormap: f32,
    frame: f32, frame2: f32, lerpfrac: f32, frame1time: f32, frame2time: f32,
    alpha: f32, scale: f32, colormod: Vec3, effects: f32, renderflags: f32,
} }

handles! { struct AxisGlobals: global { v_forward: Vec3, v_right: Vec3, v_up: Vec3 } }

pub struct RenderState {
    pub fields: RenderFields,
    globals: AxisGlobals,
    /// These colours serve a `.colormap` that is a player's number. The host keeps them up to date.
    pub player_colors: Vec<PlayerColors>,
    /// The poses that were made for entities, and may still be in use.
    custom_poses: Vec<Weak<SkeletonPose>>,
}

pub(super) struct SceneEntity {
    source: Entity,
    relative: bool,
    shown: scene::Entity,
}

fn turned(entity: scene::Entity, turn: Mat3, origin: Vec3) -> scene::Entity {
    let Axes { forward, right, up } = entity.axes;
    scene::Entity { origin, axes: Axes { forward: turn * forward, right: turn * right, up: turn * up }, ..entity }
}

fn rotation(Axes { forward, right, up }: Axes) -> Mat3 {
    Mat3::from_cols(forward, -right, up)
}

/// Moves an entity from the world to the space of an eye, where x is forward and y is left.
pub fn relative_to(entity: scene::Entity, eye: Vec3, angles: Vec3) -> scene::Entity {
    let turn = rotation(Axes::from_angles(angles)).transpose();
    let origin = turn * (entity.origin - eye);
    turned(entity, turn, origin)
}

/// Moves an entity from the space of an eye to the world.
pub fn carried_by(entity: scene::Entity, eye: Vec3, axes: Axes) -> scene::Entity {
    let turn = rotation(axes);
    let origin = eye + turn * entity.origin;
    turned(entity, turn, origin)
}

/// Moves an entity out of the space of the tag that it hangs on, whose scale it takes.
fn hung_on(entity: scene::Entity, space: Affine3A) -> scene::Entity {
    let scale = space.matrix3.x_axis.length();
    let origin = space.transform_point3(entity.origin);
    let turn = if scale > 0.0 { Mat3::from(space.matrix3) / scale } else { Mat3::IDENTITY };
    turned(scene::Entity { scale: entity.scale * scale, ..entity }, turn, origin)
}

impl SceneEntity {
    pub fn seen_from(&self, camera: &Camera) -> scene::Entity {
        if self.relative { carried_by(self.shown.clone(), camera.origin, camera.axes) } else { self.shown.clone() }
    }
}

impl RenderState {
    pub(crate) fn new(vm: &mut Vm) -> Self {
        Self {
            fields: RenderFields::new(vm),
            globals: AxisGlobals::new(vm),
            player_colors: Vec::new(),
            custom_poses: Vec::new(),
        }
    }

    /// Beyond the players' numbers, the low byte holds the two colours.
    fn colors(&self, colormap: f32) -> Option<PlayerColors> {
        let slot = (colormap as usize).checked_sub(1)?;
        Some(self.player_colors.get(slot).copied().unwrap_or(PlayerColors::from_byte(colormap as usize as u8)))
    }
}

impl Drawing {
    /// An attached entity shares in how the root of its chain is seen.
    fn render_flags(&self, vm: &Vm, entity: Entity) -> RenderFlags {
        let own = |entity| RenderFlags::from_bits_truncate(vm.get(entity, self.render.fields.renderflags) as i32);
        let shared = RenderFlags::VIEW_MODEL | RenderFlags::EXTERNAL_MODEL | RenderFlags::DEPTH_HACK;
        own(entity) | own(self.animator.root(vm, entity)) & shared
    }

    /// Puts a mesh in an entity's frames, or in its skeleton.
    fn pose(&mut self, vm: &mut Vm, entity: Entity, model: &mut AliasModel) {
        let pose = self.animator.pose(vm, &model.mesh, entity);
        (model.poses, model.blend) = pose.heaviest_pair();
        let (Some(bones), Some(skeleton)) = (pose.custom_bones(), model.mesh.skeleton()) else { return };
        let in_use = &mut self.render.custom_poses;
        if in_use.len().is_power_of_two() {
            vm.charge(in_use.len());
            in_use.retain(|pose| pose.strong_count() > 0);
        }
        if in_use.len() < MAX_CUSTOM_POSES {
            let custom = Arc::new(skeleton.pose(&bones.collect::<Vec<_>>()));
            in_use.push(Arc::downgrade(&custom));
            model.custom_pose = Some(custom);
        }
    }

    /// An entity as its fields now describe it; `None` if there is nothing to see.
    pub fn appearance(&mut self, vm: &mut Vm, models: &Models, entity: Entity) -> Option<scene::Entity> {
        let fields = self.render.fields;
        let flags = self.render_flags(vm, entity);
        let effects = vm.get(entity, fields.effects) as i32;
        let unseen =
            if self.scene.properties.third_person { RenderFlags::VIEW_MODEL } else { RenderFlags::EXTERNAL_MODEL };
        if flags.contains(unseen) || effects & EFFECT_NO_DRAW != 0 {
            return None;
        }
        let index = Index::from(vm.get(entity, fields.modelindex));
        let frame = vm.get(entity, fields.frame) as usize;
        let mut model = models.get(index)?.posed(frame, [0; 2], 0.0, vm.get(entity, fields.skin) as usize);
        vm.charge(self.animator.posing_work(vm, models, entity));
        if let Model::Alias(alias) = &mut model {
            alias.colors = self.render.colors(vm.get(entity, fields.colormap));
            self.pose(vm, entity, alias);
            self.skins.apply(vm, models, entity, index, alias);
        }

        let number = |field| vm.get::<f32>(entity, field);
        let mut shown = scene::Entity::new(model, vm.get(entity, fields.origin), vm.get(entity, fields.angles));
        let or_one = |value: f32| if value == 0.0 { 1.0 } else { value };
        (shown.alpha, shown.scale) = (or_one(number(fields.alpha)), or_one(number(fields.scale)));
        shown.tint = Some(vm.get(entity, fields.colormod)).filter(|&tint| tint != Vec3::ZERO).unwrap_or(Vec3::ONE);
        if flags.contains(RenderFlags::USE_AXIS) {
            let AxisGlobals { v_forward, v_right, v_up } = self.render.globals;
            (shown.axes, shown.scale) =
                (Axes { forward: vm.read(v_forward), right: vm.read(v_right), up: vm.read(v_up) }, 1.0);
        }
        if self.animator.attachment(vm, entity).is_some() {
            shown = hung_on(shown, self.animator.parent_transform(vm, models, entity));
        }
        let in_front = flags.intersects(RenderFlags::VIEW_MODEL | RenderFlags::DEPTH_HACK);
        let fullbright = self.dialect == Dialect::DarkPlaces && flags.contains(RenderFlags::FULLBRIGHT);
        shown.flags.set(EntityFlags::OWN_ALPHA, number(fields.alpha) != 0.0);
        shown.flags.set(EntityFlags::VIEW_MODEL, in_front || effects & EFFECT_NO_DEPTH_TEST != 0);
        shown.flags.set(EntityFlags::ADDITIVE, flags.contains(RenderFlags::ADDITIVE) || effects & EFFECT_ADDITIVE != 0);
        shown.flags.set(EntityFlags::FULLBRIGHT, fullbright || effects & EFFECT_FULLBRIGHT != 0);
        Some(shown)
    }

    pub fn add_entity(&mut self, vm: &mut Vm, models: &Models, source: Entity) {
        let flags = self.render_flags(vm, source);
        if self.scene.entities.len() < MAX_ITEMS
            && let Some(shown) = self.appearance(vm, models, source)
        {
            self.scene.entities.push(SceneEntity { source, relative: flags.contains(RenderFlags::VIEW_MODEL), shown });
        }
    }
}

pub fn add_entity(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    context.drawing.add_entity(vm, context.models, vm.arg(0));
    Ok(Value::VOID)
}

pub fn remove_entity(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let source = vm.arg::<Entity>(0);
    let entities = &mut context.drawing.scene.entities;
    vm.charge(entities.len());
    entities.retain(|added| added.source != source);
    Ok(Value::VOID)
}
