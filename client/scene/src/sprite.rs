//! Which picture a sprite shows, and where its corners are.
//!
//! A sprite is fogged and tinted but not lit. It is seen from the front only, where its corners run clockwise.

use glam::Vec3;
use temblor_formats::Sprite;
use temblor_formats::spr::Orientation;

use crate::{Camera, Entity, View};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SpriteQuad {
    /// An index of `Sprite::pictures`.
    pub picture: usize,
    /// The top left, top right, bottom right and bottom left corner, in the world.
    pub corners: [Vec3; 4],
}

impl SpriteQuad {
    /// Oriented sprites are used as decals; this much lift keeps them clear of the wall.
    const DECAL_LIFT: f32 = 1.0 / 16.0;

    /// The index in `Sprite::pictures` that shows, as in `R_GetSpriteFrame`.
    pub fn picture(view: &View, entity: &Entity, sprite: &Sprite, frame: usize) -> usize {
        let frame = sprite.frames.get(frame).unwrap_or(&sprite.frames[0]);
        if frame.angled {
            frame.pictures.first + side_seen(&view.camera, entity) % frame.pictures.count()
        } else {
            frame.pictures.pick(entity.time(view.time))
        }
    }

    #[doc(alias = "R_DrawSpriteModel")]
    pub fn new(view: &View, entity: &Entity, sprite: &Sprite, frame: usize) -> Self {
        let picture = Self::picture(view, entity, sprite, frame);
        let (right, up) = plane(&view.camera, entity, sprite.orientation);
        let lift = if sprite.orientation == Orientation::Oriented { Self::DECAL_LIFT } else { 0.0 };
        let origin = entity.origin - entity.axes.forward * lift;
        let shown = &sprite.pictures[picture];
        let [width, height] = shown.size.to_array();
        let corners = [(0.0, 0.0), (width, 0.0), (width, height), (0.0, height)]
            .map(|(x, y)| origin + (right * (shown.left + x) + up * (shown.up - y)) * entity.scale);
        Self { picture, corners }
    }
}

/// Counts eighths of a turn, from 0 when the entity faces the camera.
fn side_seen(camera: &Camera, entity: &Entity) -> usize {
    let facing = entity.axes.forward;
    let angle = libm::atan2f(camera.axes.right.dot(facing), camera.axes.forward.dot(facing));
    (angle / std::f32::consts::FRAC_PI_4 + 4.5) as usize % 8
}

fn plane(camera: &Camera, entity: &Entity, orientation: Orientation) -> (Vec3, Vec3) {
    let upright = |facing: Vec3| (facing.cross(Vec3::Z).normalize_or_zero(), Vec3::Z);
    let right = camera.axes.right;
    let up = camera.axes.up;
    match orientation {
        Orientation::ParallelUpright => upright(camera.axes.forward),
        Orientation::FacingUpright => upright(entity.origin - camera.origin),
        Orientation::Parallel => (right, up),
        Orientation::Oriented => (entity.axes.right, entity.axes.up),
        Orientation::ParallelOriented => {
            // Both are scaled by the cosine of the pitch, which normalising removes.
            let roll = glam::Vec2::new(entity.axes.up.z, -entity.axes.right.z).normalize_or(glam::Vec2::X);
            (right * roll.x + up * roll.y, up * roll.x - right * roll.y)
        }
    }
}
