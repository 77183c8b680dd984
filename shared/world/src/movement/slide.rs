//! The two ways to move a box: straight until it hits, or sliding along what it hits.

use glam::Vec3;

use super::{MoveType, Mover, Surroundings, is_floor};
use crate::{SweepKind, Trace};

const MAX_BUMPS: usize = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Blocked {
    pub by_floor: bool,
    /// By something upright, which may be a step.
    pub by_wall: bool,
    /// Of the last upright thing.
    pub wall_normal: Option<Vec3>,
}

impl Blocked {
    pub(super) fn wedged(self) -> Self {
        Self { by_floor: true, by_wall: true, ..self }
    }
}

/// Takes out the speed into a plane: with a `bounce` of 1 exactly, and with more so that it rebounds.
#[inline]
pub fn clip_velocity(velocity: Vec3, normal: Vec3, bounce: f32) -> Vec3 {
    const CRAWL: f64 = 0.1;
    let clipped = velocity - normal * (velocity.dot(normal) * bounce);
    clipped.map(|speed| if f64::from(speed).abs() < CRAWL { 0.0 } else { speed })
}

/// Moves by `offset` or until something is in the way, links, and reports the impact. The velocity is left alone.
pub fn push<S: Surroundings>(mover: &mut Mover, around: &mut S, offset: Vec3) -> Result<Trace, S::Error> {
    let kind = match mover.move_type {
        MoveType::FlyMissile => SweepKind::Missile,
        _ if mover.solid.blocks() => SweepKind::Normal,
        _ => SweepKind::NoMonsters,
    };
    let trace = around.trace(mover.origin, mover.origin + offset, mover.size, kind);
    mover.origin = trace.end;
    around.link(mover)?;
    if trace.entity.is_some() {
        around.impact(mover, &trace)?;
    }
    Ok(trace)
}

/// Moves at the mover's velocity, turning along each thing that it hits. It does not link.
pub fn slide<S: Surroundings>(mover: &mut Mover, around: &mut S, mut seconds: f32) -> Result<Blocked, S::Error> {
    let mut blocked = Blocked::default();
    let intended = mover.velocity;
    // The velocity when it last made headway, and the planes that it has met since.
    let (mut incoming, mut planes, mut plane_count) = (intended, [Vec3::ZERO; MAX_BUMPS], 0);
    for _ in 0..MAX_BUMPS {
        if mover.velocity == Vec3::ZERO {
            break;
        }
        let trace = around.trace(mover.origin, mover.origin + mover.velocity * seconds, mover.size, SweepKind::Normal);
        if trace.all_solid {
            mover.velocity = Vec3::ZERO;
            return Ok(blocked.wedged());
        }
        if trace.fraction > 0.0 {
            (mover.origin, incoming, plane_count) = (trace.end, mover.velocity, 0);
        }
        let Some(obstacle) = trace.entity.filter(|_| trace.fraction < 1.0) else { break };
        blocked.by_floor |= is_floor(trace.normal);
        if is_floor(trace.normal) && trace.hit_brush {
            (mover.on_ground, mover.ground_entity) = (true, obstacle);
        }
        if trace.normal.z == 0.0 {
            (blocked.by_wall, blocked.wall_normal) = (true, Some(trace.normal));
        }
        around.impact(mover, &trace)?;
        if mover.removed {
            break;
        }
        seconds -= seconds * trace.fraction;
        planes[plane_count] = trace.normal;
        plane_count += 1;
        let Some(turned) = way_out(&planes[..plane_count], incoming, mover.velocity) else {
            mover.velocity = Vec3::ZERO;
            return Ok(blocked.wedged());
        };
        // Turning back would jitter in a sloping corner.
        mover.velocity = if turned.dot(intended) <= 0.0 { Vec3::ZERO } else { turned };
    }
    Ok(blocked)
}

/// A velocity along one plane that enters no other, or else along the crease of two.
fn way_out(planes: &[Vec3], incoming: Vec3, current: Vec3) -> Option<Vec3> {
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
