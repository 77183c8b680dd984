//! Hangs the server's attached entities on their parents' tags, as those are shown in this frame.
//!
//! An update also holds the entity's place in the world as the server worked it out. That serves when the parent is not
//! among the entities that were sent.

use glam::Affine3A;
use temblor_draw_builtins::models::Models;
use temblor_formats::{ModelFile, ModelFlags};
use temblor_model_builtins::{MAX_ATTACHMENT_DEPTH, tag_between, transform};

use crate::animation::LerpSettings;
use crate::clock::Clock;
use crate::entities::{Entities, Entity};
use crate::placement::Placement;

/// What a server has said of an attached entity.
#[derive(Clone, Copy)]
pub struct Attachment {
    pub parent: u16,
    /// Tags count from 1, and 0 is the parent's origin.
    pub tag: u16,
    /// This and the scale are relative to the tag.
    pub placement: Placement,
    pub scale: f32,
}

#[derive(Clone, Copy, Default)]
pub struct AttachmentState {
    pub latest: Option<Attachment>,
    previous: Option<Attachment>,
    /// The scale in the world, once it has been hung in this frame.
    pub scale: Option<f32>,
    /// The entity at the end of its chain, once it has been hung in this frame.
    pub root: Option<u16>,
}

impl AttachmentState {
    /// An attachment holds until the entity's next update. `stayed` says that it was in the last one too.
    pub fn begin_update(&mut self, stayed: bool) {
        *self = Self { previous: if stayed { self.latest } else { None }, ..Self::default() };
    }
}

/// The transform from the space of one of an entity's tags to the world's.
fn tag_transform(entity: &Entity, tag: u16, models: &Models, clock: &Clock) -> Affine3A {
    let file = models.get(entity.state.model).map(|model| &model.file);
    let own = transform::from_entity(entity.placement.origin, entity.placement.angles, entity.scale(), file);
    let (Some(ModelFile::Alias(mesh)), Some(tag)) = (file, tag.checked_sub(1)) else { return own };
    let (poses, share) = entity.animation.blend(clock.time + f64::from(entity.phase));
    own * tag_between(mesh, tag.into(), poses, share).unwrap_or_default()
}

/// What is the same for every attached entity in a frame.
pub struct Hanger<'a> {
    pub models: &'a Models,
    pub clock: &'a Clock,
    pub settings: LerpSettings,
}

impl Hanger<'_> {
    /// Places an attached entity after its parents, each of which is placed only once in a frame.
    pub fn hang(&self, entities: &mut Entities, number: u16, depth: usize) -> Option<()> {
        let state = &mut entities.get_mut(number)?.attachment;
        let latest = state.latest?;
        if state.root.is_some() || depth == MAX_ATTACHMENT_DEPTH {
            return None;
        }
        // This also ends a loop.
        state.root = Some(latest.parent);
        let mut placement = match state.previous {
            Some(previous)
                if self.settings.gliding && (previous.parent, previous.tag) == (latest.parent, latest.tag) =>
            {
                previous.placement.lerp(latest.placement, self.clock.fraction)
            }
            _ => latest.placement,
        };
        entities.get_present(latest.parent)?;
        self.hang(entities, latest.parent, depth + 1);
        let parent = entities.get(latest.parent)?;
        let root = parent.attachment.root.unwrap_or(latest.parent);
        let space = tag_transform(parent, latest.tag, self.models, self.clock);

        let entity = entities.get_mut(number)?;
        let model = self.models.get(entity.state.model);
        if model.is_some_and(|model| entity.model_flags(model).contains(ModelFlags::ROTATE)) {
            // An item spins about the tag's axis, by the yaw that it has just been given.
            placement.angles.y = entity.placement.angles.y;
        }
        let file = model.map(|model| &model.file);
        let local = transform::from_entity(placement.origin, placement.angles, latest.scale, file);
        let (origin, angles, scale) = transform::to_entity(space * local, file);
        entity.placement = Placement { origin, angles };
        entity.attachment.scale = Some(scale);
        entity.attachment.root = Some(root);
        Some(())
    }
}
