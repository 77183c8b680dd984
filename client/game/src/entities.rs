//! The server's entities, smoothed between its updates.
//!
//! Most things glide from one update to the next. Monsters move and change pose only when they think, about ten times
//! a second, so each step and pose is spread over the time until the next. A monster that leaps or rides a lift moves
//! in every update, and glides along the axes on which it does.

use glam::{BVec3, Vec3};
use temblor_base::angles::wrap_coarsely;

use temblor_draw_builtins::models::{LoadedModel, Models, PrecacheTable};
use temblor_formats::ModelFlags;
use temblor_particles::ModelEffects;
use temblor_protocol::constants::{Effects, MAX_ENTITIES, NO_COLORMOD, RenderFlags};
use temblor_protocol::{EntityState, EntityUpdate, ModelIndex};

use crate::animation::{Animation, Lerp, LerpSettings};
use crate::attachments::{AttachmentState, Hanger};
use crate::clock::Clock;
use crate::effects::Scripts;
use crate::error::Cause;
use crate::placement::Placement;

const THINK_SECONDS: f32 = 0.1;
/// A move this long on any axis between two updates is a teleport.
const TELEPORT_DISTANCE: f32 = 100.0;
const MAX_STATICS: usize = 1 << 16;

bitflags::bitflags! {
    /// The flags of `deltalisten`.
    #[derive(Clone, Copy, Default)]
    pub struct DeltaListenFlags: u8 {
        const INTERPOLATION = 1;
        const ROTATION = 1 << 1;
        const TRAILS = 1 << 2;
        const LIGHTS = 1 << 3;
    }
}

/// What an update says of an entity beyond the stock protocols.
#[derive(Clone, Copy)]
pub struct RenderAttributes {
    pub look: RenderFlags,
    pub color: [u8; 3],
    pub model_flags: u8,
}

impl Default for RenderAttributes {
    fn default() -> Self {
        Self { look: RenderFlags::empty(), color: NO_COLORMOD, model_flags: 0 }
    }
}

impl RenderAttributes {
    pub fn tint(self) -> Vec3 {
        Vec3::from_array(self.color.map(f32::from)) / f32::from(NO_COLORMOD[0])
    }
}

/// A choice among the six numbers of a [`Placement`].
#[derive(Clone, Copy, Default)]
struct AxisMask {
    origin: BVec3,
    angles: BVec3,
}

impl AxisMask {
    fn that_differ(old: Placement, new: Placement) -> Self {
        Self { origin: old.origin.cmpne(new.origin), angles: old.angles.cmpne(new.angles) }
    }

    fn and(self, other: Self) -> Self {
        Self { origin: self.origin & other.origin, angles: self.angles & other.angles }
    }

    fn or(self, other: Self) -> Self {
        Self { origin: self.origin | other.origin, angles: self.angles | other.angles }
    }

    /// Takes the chosen numbers from `chosen`, and the rest from `other`.
    fn select(self, chosen: Placement, other: Placement) -> Placement {
        Placement {
            origin: Vec3::select(self.origin, chosen.origin, other.origin),
            angles: Vec3::select(self.angles, chosen.angles, other.angles),
        }
    }
}

#[derive(Clone, Default)]
pub struct Entity {
    baseline: EntityState,
    pub state: EntityState,
    pub attributes: RenderAttributes,
    /// What a client module has asked the engine to leave out.
    pub delta_listen: DeltaListenFlags,
    /// Where it is shown in this frame.
    pub placement: Placement,
    pub animation: Animation,
    /// The seconds that are added to the time of its frame and skin groups: id's `syncbase`.
    pub phase: f32,
    /// Where its trail has reached, and when.
    pub trail: Option<(Vec3, f64)>,
    /// These are its `traileffectnum` and its `emiteffectnum`.
    pub particle_effects: [u16; 2],
    pub attachment: AttachmentState,
    /// Where the update before the last put it.
    previous: Placement,
    /// The last update that held it.
    generation: Option<u64>,
    steps: Option<Lerp<Placement>>,
    /// The axes that the last update changed.
    moved: AxisMask,
    /// The axes that two updates in a row have changed, since the last frame.
    gliding: AxisMask,
    /// An update since the last frame had a muzzle flash.
    has_flashed: bool,
    /// When it will next think, if the server has said.
    next_think: Option<f64>,
}

impl Entity {
    pub fn effects(&self) -> Effects {
        let mut effects = Effects::from_bits_truncate(self.state.effects);
        for (look, light) in
            [(RenderFlags::RED_LIGHT, Effects::PENTAGRAM_LIGHT), (RenderFlags::BLUE_LIGHT, Effects::QUAD_LIGHT)]
        {
            effects.set(light, effects.contains(light) || self.attributes.look.contains(look));
        }
        if self.delta_listen.contains(DeltaListenFlags::LIGHTS) { Effects::empty() } else { effects }
    }

    pub fn model_flags(&self, model: &LoadedModel) -> ModelFlags {
        let added = ModelFlags::from_bits_truncate(self.attributes.model_flags.into());
        let mut flags =
            if self.attributes.look.contains(RenderFlags::NO_MODEL_FLAGS) { added } else { added | model.file.flags() };
        if self.delta_listen.contains(DeltaListenFlags::ROTATION) {
            flags -= ModelFlags::ROTATE;
        }
        if self.delta_listen.contains(DeltaListenFlags::TRAILS) { flags & ModelFlags::ROTATE } else { flags }
    }

    /// Returns what particle scripts give to it: its own effects, or else its model's. `names` numbers the effects.
    pub fn scripted_effects(&self, models: &Models, names: &PrecacheTable<()>, scripts: &Scripts) -> ModelEffects {
        if scripts.is_empty() {
            return ModelEffects::default();
        }
        let mut effects = scripts.model_effects(models, self.state.model.into());
        let [trail, emit] = self.particle_effects.map(|effect| scripts.find(names.name(effect.into())?));
        let has_trail = !self.delta_listen.contains(DeltaListenFlags::TRAILS);
        effects.trail = if has_trail { trail.or(effects.trail) } else { None };
        if emit.is_some() {
            effects = ModelEffects { emit, emits_forward: true, hides_model: false, ..effects };
        }
        effects
    }

    /// The size that it is shown at in this frame.
    pub fn scale(&self) -> f32 {
        self.attachment.scale.unwrap_or(self.state.scale.factor())
    }

    pub fn is_view_model(&self) -> bool {
        self.attributes.look.contains(RenderFlags::VIEW_MODEL)
    }

    pub fn think_seconds(&self, time: f64) -> f32 {
        self.next_think.map_or(THINK_SECONDS, |due| (due - time) as f32)
    }

    fn advance(&mut self, model: Option<&LoadedModel>, clock: &Clock, settings: LerpSettings) {
        let goal = Placement::of(&self.state);
        let think_seconds = self.think_seconds(clock.time);
        let glided = if settings.gliding { self.previous.lerp(goal, clock.fraction) } else { goal };
        self.placement = match &mut self.steps {
            Some(steps) if settings.steps => {
                // With one frame to a tick, a step that starts again in every frame is even already.
                let gliding = if clock.off_tick { self.gliding } else { AxisMask::default() };
                steps.ends = steps.ends.map(|end| gliding.select(goal, end));
                steps.set_target(goal, clock.time, think_seconds);
                gliding.select(glided, steps.ends[0].lerp(steps.ends[1], steps.fraction(clock.time)))
            }
            Some(_) => goal,
            None => glided,
        };
        self.gliding = self.gliding.and(self.moved);
        // A flash lasts for one update, and a slow display reads two in some frames.
        if std::mem::take(&mut self.has_flashed) && clock.off_tick {
            self.state.effects |= Effects::MUZZLE_FLASH.bits();
        }
        let Some(model) = model else { return };
        if self.model_flags(model).contains(ModelFlags::ROTATE) {
            self.placement.angles.y = wrap_coarsely((clock.time * 100.0 % 360.0) as f32);
        }
        if self.effects().contains(Effects::MUZZLE_FLASH) {
            self.animation.flash(settings);
        }
        self.animation.advance(model, self.state.frame, clock.time + f64::from(self.phase), think_seconds, settings);
    }
}

#[derive(Default)]
pub struct Entities {
    all: Vec<Entity>,
    /// The numbers of the entities in the latest update.
    present: Vec<u16>,
    generation: u64,
    pub statics: Vec<Entity>,
}

impl Entities {
    /// This follows id's `CL_EntityNum`.
    fn slot(&mut self, number: u16) -> Result<&mut Entity, Cause> {
        let index = usize::from(number);
        if index >= MAX_ENTITIES {
            return Err(Cause::TooMany("entities"));
        }
        self.all.resize_with(self.all.len().max(index + 1), Entity::default);
        Ok(&mut self.all[index])
    }

    /// This follows id's `CL_ParseBaseline`.
    #[doc(alias = "CL_ParseBaseline")]
    pub fn set_baseline(&mut self, number: u16, state: EntityState) -> Result<(), Cause> {
        self.slot(number)?.baseline = state;
        Ok(())
    }

    /// This follows id's `CL_ParseStatic`.
    #[doc(alias = "CL_ParseStatic")]
    pub fn add_static(&mut self, state: EntityState) -> Result<(), Cause> {
        if self.statics.len() == MAX_STATICS {
            return Err(Cause::TooMany("static entities"));
        }
        let placement = Placement::of(&state);
        self.statics.push(Entity { state, placement, ..Entity::default() });
        Ok(())
    }

    /// Whatever the coming update leaves out is gone.
    pub fn begin_update(&mut self) {
        self.generation += 1;
        self.present.clear();
    }

    /// Applies one entity's update. `phase` returns the phase for a model that the entity has newly taken.
    /// This follows id's `CL_ParseUpdate`.
    #[doc(alias = "CL_ParseUpdate")]
    pub fn update(
        &mut self,
        update: &EntityUpdate,
        time: f64,
        phase: impl FnOnce(ModelIndex) -> f32,
    ) -> Result<(), Cause> {
        let generation = self.generation;
        let entity = self.slot(update.entity)?;
        let state = update.apply(&entity.baseline);
        let last_seen = entity.generation.replace(generation);
        let stayed = last_seen.is_some_and(|seen| seen + 1 >= generation);
        let continuous = stayed && (state.origin - entity.state.origin).abs().max_element() <= TELEPORT_DISTANCE;
        if !stayed || state.model != entity.state.model {
            entity.animation.restart();
            (entity.phase, entity.delta_listen) = (phase(state.model), DeltaListenFlags::empty());
        }
        entity.previous = Placement::of(if continuous { &entity.state } else { &state });
        if !continuous {
            (entity.placement, entity.trail, entity.steps) = (entity.previous, None, None);
        }
        let moved = AxisMask::that_differ(entity.previous, Placement::of(&state));
        entity.gliding = entity.gliding.or(entity.moved.and(moved));
        entity.moved = moved;
        entity.has_flashed |= state.effects & Effects::MUZZLE_FLASH.bits() != 0;
        let standing = Lerp::resting_at(entity.previous);
        entity.steps = update.step.then(|| entity.steps.unwrap_or(standing));
        entity.next_think = update.lerp_finish.map(|seconds| time + f64::from(seconds));
        (entity.state, entity.attributes) = (state, RenderAttributes::default());
        entity.particle_effects = [0; 2];
        entity.attachment.begin_update(stayed);
        if last_seen != Some(generation) {
            self.present.push(update.entity);
        }
        Ok(())
    }

    pub fn get_mut(&mut self, number: u16) -> Option<&mut Entity> {
        self.all.get_mut(usize::from(number))
    }

    /// Returns one more than the highest number seen.
    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// Returns an entity as it was last seen, even if it is gone.
    pub fn get(&self, number: u16) -> Option<&Entity> {
        self.all.get(usize::from(number))
    }

    pub fn get_present(&self, number: u16) -> Option<&Entity> {
        self.get(number).filter(|entity| entity.generation == Some(self.generation))
    }

    pub fn present(&self) -> impl Iterator<Item = (u16, &Entity)> {
        self.present.iter().map(|&number| (number, &self.all[usize::from(number)]))
    }

    /// Places and poses every entity, then shows each of the server's to `visit`, as `CL_RelinkEntities` does.
    pub fn advance(
        &mut self,
        models: &Models,
        clock: &Clock,
        settings: LerpSettings,
        mut visit: impl FnMut(u16, &mut Entity, &LoadedModel),
    ) {
        let mut has_attachments = false;
        for &number in &self.present {
            let entity = &mut self.all[usize::from(number)];
            let model = models.get(entity.state.model);
            entity.advance(model, clock, settings);
            if entity.attachment.latest.is_some() {
                entity.attachment.root = None;
                has_attachments = true;
            } else if let Some(model) = model {
                visit(number, entity, model);
            }
        }
        if has_attachments {
            let hanger = Hanger { models, clock, settings };
            for index in 0..self.present.len() {
                let number = self.present[index];
                hanger.hang(self, number, 0);
                let entity = &mut self.all[usize::from(number)];
                if entity.attachment.latest.is_some()
                    && let Some(model) = models.get(entity.state.model)
                {
                    visit(number, entity, model);
                }
            }
        }
        for entity in &mut self.statics {
            if let Some(model) = models.get(entity.state.model) {
                entity.animation.advance(model, entity.state.frame, clock.time, THINK_SECONDS, settings);
            }
        }
    }
}
