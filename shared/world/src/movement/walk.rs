//! A walking player: stairs, walls, water, and ways out of being stuck.

use glam::{Vec2, Vec3};
use temblor_base::angles::Axes;

use super::{Blocked, MoveContext, MoveType, MoveVars, Mover, fly_move, is_floor, push_entity};
use crate::{Contents, DIST_EPSILON, Solid, SweepKind};

const STEP_HEIGHT: u8 = 18;

/// Sets the water level and type as `SV_CheckWater` does, and returns whether the mover swims.
/// Quirk kept: sky counts as a liquid.
#[doc(alias = "SV_CheckWater")]
pub fn check_water(mover: &mut Mover, context: &impl MoveContext) -> bool {
    let base = mover.origin.z;
    let size = mover.size;
    let heights = [base + size.mins.z + 1.0, base + (size.mins.z + size.maxs.z) * 0.5, base + mover.view_height];
    let samples = heights.into_iter().map(|height| context.contents(mover.origin.with_z(height)));
    let mut wet = samples.take_while(|contents| contents.0 <= Contents::WATER.0);
    (mover.water_type, mover.water_level) = match wet.next() {
        Some(at_feet) => (at_feet, 1.0 + wet.count() as f32),
        None => (Contents::EMPTY, 0.0),
    };
    mover.water_level > 1.0
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stuck {
    No,
    Freed,
    Still,
}

/// Moves a mover that is in something solid to where it last was free, or else to a free place close by.
/// This follows `SV_CheckStuck`.
#[doc(alias = "SV_CheckStuck")]
pub fn check_stuck<S: MoveContext>(mover: &mut Mover, context: &mut S) -> Result<Stuck, S::Error> {
    let is_free = |place: &Vec3| !context.trace(*place, *place, mover.size, SweepKind::Normal).start_solid;
    if is_free(&mover.origin) {
        mover.old_origin = mover.origin;
        return Ok(Stuck::No);
    }
    let nudge = |index: u8| Vec3::new(f32::from(index / 3 % 3) - 1.0, f32::from(index % 3) - 1.0, f32::from(index / 9));
    let nearby = (0..9 * STEP_HEIGHT).map(|index| mover.origin + nudge(index));
    let Some(place) = std::iter::once(mover.old_origin).chain(nearby).find(is_free) else { return Ok(Stuck::Still) };
    mover.origin = place;
    context.link(mover)?;
    Ok(Stuck::Freed)
}

/// Slides, and if that meets a wall tries the same move a step higher, as `SV_WalkMove` does.
#[doc(alias = "SV_WalkMove")]
pub fn walk_move<S: MoveContext>(
    mover: &mut Mover,
    context: &mut S,
    vars: &MoveVars,
    seconds: f64,
) -> Result<(), S::Error> {
    let before = *mover;
    mover.on_ground = false;
    let low = fly_move(mover, context, seconds as f32)?;
    let has_footing = before.on_ground || mover.water_level != 0.0;
    let may_step = mover.move_type == MoveType::Walk && !mover.removed && !mover.water_jumping && !vars.no_step;
    if !(low.by_wall && has_footing && may_step) {
        return Ok(());
    }

    let without_step = (mover.origin, mover.velocity);
    let level_velocity = before.velocity.with_z(0.0);
    mover.origin = before.origin;
    push_entity(mover, context, Vec3::new(0.0, 0.0, STEP_HEIGHT.into()))?;
    mover.velocity = level_velocity;
    let mut high = fly_move(mover, context, seconds as f32)?;
    let wall_normal = high.wall_normal.or(low.wall_normal);
    if (high.by_floor || high.by_wall) && distance_moved(before.origin, mover) < DIST_EPSILON {
        high = try_unstick(mover, context, level_velocity)?;
    }
    if high.by_wall
        && let Some(normal) = wall_normal
    {
        wall_friction(mover, normal);
    }

    let drop = (f64::from(before.velocity.z) * seconds - f64::from(STEP_HEIGHT)) as f32;
    let landing = push_entity(mover, context, Vec3::new(0.0, 0.0, drop))?;
    if !is_floor(landing.normal) {
        (mover.origin, mover.velocity) = without_step;
    } else if mover.solid == Solid::Bsp {
        // Quirk kept: id asks whether the mover is a brush, where it meant the floor.
        (mover.on_ground, mover.ground_entity) = (true, landing.entity.unwrap_or(0));
    }
    Ok(())
}

fn distance_moved(from: Vec3, mover: &Mover) -> f32 {
    (from - mover.origin).truncate().abs().max_element()
}

/// Follows `SV_TryUnstick`. Rounding can catch a box on the seam of two slopes, and a nudge usually clears it.
fn try_unstick<S: MoveContext>(mover: &mut Mover, context: &mut S, velocity: Vec3) -> Result<Blocked, S::Error> {
    const NUDGES: [[i8; 2]; 8] = [[2, 0], [0, 2], [-2, 0], [0, -2], [2, 2], [-2, 2], [2, -2], [-2, -2]];
    let caught_at = mover.origin;
    for nudge in NUDGES {
        push_entity(mover, context, Vec2::from(nudge.map(f32::from)).extend(0.0))?;
        mover.velocity = velocity;
        let blocked = fly_move(mover, context, 0.1)?;
        if distance_moved(caught_at, mover) > 4.0 {
            return Ok(blocked);
        }
        mover.origin = caught_at;
    }
    mover.velocity = Vec3::ZERO;
    Ok(Blocked::default().on_all_sides())
}

/// Follows `SV_WallFriction`. The more squarely a player faces a wall, the slower they slide along it.
fn wall_friction(mover: &mut Mover, normal: Vec3) {
    let facing = normal.dot(Axes::from_angles(mover.view_angles).forward) + 0.5;
    if facing < 0.0 {
        let along = mover.velocity - normal * normal.dot(mover.velocity);
        mover.velocity = (along * (1.0 + facing)).with_z(mover.velocity.z);
    }
}
