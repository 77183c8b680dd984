//! The two ways to move a box: straight until it hits, or sliding along what it hits.

use glam::Vec3;

use super::{MoveContext, MoveType, Mover, is_floor};
use crate::{SweepKind, Trace};

const MAX_BUMPS: usize = 4;

/// What got in the way of a move.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Blocked {
    pub by_floor: bool,
    /// Something upright was in the way. It may be a step.
    pub by_wall: bool,
    /// The normal of the last upright thing.
    pub wall_normal: Option<Vec3>,
}

impl Blocked {
    pub(super) fn on_all_sides(self) -> Self {
        Self { by_floor: true, by_wall: true, ..self }
    }
}

/// Takes out the speed into a plane, as `ClipVelocity` does. With a `bounce` above 1, the velocity rebounds.
#[doc(alias = "ClipVelocity")]
#[inline]
pub fn clip_velocity(velocity: Vec3, normal: Vec3, bounce: f32) -> Vec3 {
    const STOP_EPSILON: f64 = 0.1;
    let clipped = velocity - normal * (velocity.dot(normal) * bounce);
    clipped.map(|speed| if f64::from(speed).abs() < STOP_EPSILON { 0.0 } else { speed })
}

/// Moves by `offset` or until something is in the way, links, and reports the impact, as `SV_PushEntity` does.
/// The velocity is left alone.
#[doc(alias = "SV_PushEntity")]
pub fn push_entity<S: MoveContext>(mover: &mut Mover, context: &mut S, offset: Vec3) -> Result<Trace, S::Error> {
    let kind = match mover.move_type {
        MoveType::FlyMissile => SweepKind::Missile,
        _ if mover.solid.blocks() => SweepKind::Normal,
        _ => SweepKind::NoMonsters,
    };
    let trace = context.trace(mover.origin, mover.origin + offset, mover.size, kind);
    mover.origin = trace.end;
    context.link(mover)?;
    if trace.entity.is_some() {
        context.impact(mover, &trace)?;
    }
    Ok(trace)
}

/// Moves at the mover's velocity and slides along each thing that it hits, as `SV_FlyMove` does. It does not link.
#[doc(alias = "SV_FlyMove")]
pub fn fly_move<S: MoveContext>(mover: &mut Mover, context: &mut S, mut seconds: f32) -> Result<Blocked, S::Error> {
    let mut blocked = Blocked::default();
    let intended = mover.velocity;
    // The velocity when it last made headway, and the planes that it has met since.
    let mut incoming = intended;
    let mut planes = [Vec3::ZERO; MAX_BUMPS];
    let mut plane_count = 0;
    for _ in 0..MAX_BUMPS {
        if mover.velocity == Vec3::ZERO {
            break;
        }
        let trace = context.trace(mover.origin, mover.origin + mover.velocity * seconds, mover.size, SweepKind::Normal);
        if trace.all_solid {
            mover.velocity = Vec3::ZERO;
            return Ok(blocked.on_all_sides());
        }
        if trace.fraction > 0.0 {
            (mover.origin, incoming, plane_count) = (trace.end, mover.velocity, 0);
        }
        if trace.fraction == 1.0 {
            break;
        }
        let Some(obstacle) = trace.entity else { break };
        blocked.by_floor |= is_floor(trace.normal);
        if is_floor(trace.normal) && trace.hit_brush {
            (mover.on_ground, mover.ground_entity) = (true, obstacle);
        }
        if trace.normal.z == 0.0 {
            (blocked.by_wall, blocked.wall_normal) = (true, Some(trace.normal));
        }
        context.impact(mover, &trace)?;
        if mover.removed {
            break;
        }
        seconds -= seconds * trace.fraction;
        planes[plane_count] = trace.normal;
        plane_count += 1;
        let Some(turned) = clip_to_planes(&planes[..plane_count], incoming, mover.velocity) else {
            mover.velocity = Vec3::ZERO;
            return Ok(blocked.on_all_sides());
        };
        // Turning back would jitter in a sloping corner.
        mover.velocity = if turned.dot(intended) <= 0.0 { Vec3::ZERO } else { turned };
    }
    Ok(blocked)
}

/// A velocity along one plane that enters no other, or else along the crease of two.
fn clip_to_planes(planes: &[Vec3], incoming: Vec3, current: Vec3) -> Option<Vec3> {
    let along_one = planes.iter().enumerate().find_map(|(chosen, &normal)| {
        let velocity = clip_velocity(incoming, normal, 1.0);
        let enters = |(index, other): (usize, &Vec3)| index != chosen && velocity.dot(*other) < 0.0;
        (!planes.iter().enumerate().any(enters)).then_some(velocity)
    });
    along_one.or_else(|| {
        let &[first, second] = planes else { return None };
        // Quirk kept: the crease is not made a unit long, so a narrow one slows the mover.
        let crease = first.cross(second);
        Some(crease * crease.dot(current))
    })
}
