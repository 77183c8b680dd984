//! How monsters walk and turn. They move in whole steps: a step is made in full or not at all.

use glam::{Vec2, Vec3};
use temblor_base::angles::wrap_coarsely;

use crate::{Bounds, Contents, Entities, Sweep, SweepKind, Trace, World};

const STEP_HEIGHT: f32 = 18.0;

/// A level step of this length in the direction of `yaw`.
pub fn step_vector(yaw: f32, distance: f32) -> Vec3 {
    let radians = f64::from((f64::from(yaw) * std::f64::consts::TAU / 360.0) as f32);
    let (sin, cos) = libm::sincos(radians);
    Vec3::new((cos * f64::from(distance)) as f32, (sin * f64::from(distance)) as f32, 0.0)
}

/// An angle after turning the short way towards `ideal`, by at most `speed`.
pub fn turn_towards(angle: f32, ideal: f32, speed: f32) -> f32 {
    let current = wrap_coarsely(angle);
    let turn = match ideal - current {
        0.0 => return angle,
        turn @ 180.0.. => turn - 360.0,
        turn @ ..=-180.0 => turn + 360.0,
        turn => turn,
    };
    wrap_coarsely(current + if turn > 0.0 { turn.min(speed) } else { turn.max(-speed) })
}

/// Where a walker's step ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Footing {
    /// It stands on this entity.
    Firm(u32),
    /// It has a corner over a drop.
    Partial,
    /// There is nothing under it.
    None,
}

/// A monster about to step. Nothing here changes it: the host stores what it is told.
pub struct Stepper<'a, E> {
    pub world: &'a World,
    pub entities: E,
    pub entity: u32,
    pub origin: Vec3,
    pub size: Bounds,
}

impl<E: Entities> Stepper<'_, E> {
    fn trace(&self, start: Vec3, end: Vec3, size: Bounds, kind: SweepKind) -> Trace {
        self.world.trace(&self.entities, &Sweep { start, end, size, kind, ignore: Some(self.entity) })
    }

    /// Whether, at `origin`, the middle and all four corners have ground within a step of each other.
    #[doc(alias = "SV_CheckBottom")]
    pub fn check_bottom(&self, origin: Vec3) -> bool {
        let Bounds { mins, maxs } = self.size.moved(origin);
        let corners = [[mins.x, mins.y], [mins.x, maxs.y], [maxs.x, mins.y], [maxs.x, maxs.y]].map(Vec2::from);
        if corners.iter().all(|corner| self.world.contents(corner.extend(mins.z - 1.0)) == Contents::SOLID) {
            return true;
        }
        let floor_under = |place: Vec2| {
            let (start, end) = (place.extend(mins.z), place.extend(mins.z - 2.0 * STEP_HEIGHT));
            let trace = self.trace(start, end, Bounds::POINT, SweepKind::NoMonsters);
            (trace.fraction < 1.0).then_some(trace.end.z)
        };
        floor_under((mins + maxs).truncate() * 0.5).is_some_and(|middle| {
            corners.into_iter().all(|corner| floor_under(corner).is_some_and(|floor| middle - floor <= STEP_HEIGHT))
        })
    }

    /// Where a flier's or a swimmer's step ends. It tries to keep a little above its enemy, or else goes level.
    pub fn fly(&self, offset: Vec3, enemy_height: Option<f32>, swims: bool) -> Option<Vec3> {
        let climb = enemy_height.and_then(|enemy| match self.origin.z - enemy {
            ..30.0 => Some(8.0),
            above => (above > 40.0).then_some(-8.0),
        });
        let mut ends = climb.into_iter().chain([0.0]).map(|climb| self.origin + offset + Vec3::Z * climb);
        let end = ends.find(|&end| self.trace(self.origin, end, self.size, SweepKind::Normal).fraction == 1.0)?;
        (!swims || self.world.contents(end) != Contents::EMPTY).then_some(end)
    }

    /// Where a walker's step ends, up or down a stair; `None` if it is blocked.
    #[doc(alias = "SV_movestep")]
    pub fn walk(&self, offset: Vec3) -> Option<(Vec3, Footing)> {
        let above = self.origin + offset + Vec3::Z * STEP_HEIGHT;
        let below = above - Vec3::Z * (2.0 * STEP_HEIGHT);
        let mut trace = self.trace(above, below, self.size, SweepKind::Normal);
        if trace.start_solid && !trace.all_solid {
            trace = self.trace(above - Vec3::Z * STEP_HEIGHT, below, self.size, SweepKind::Normal);
        }
        match trace.entity {
            _ if trace.start_solid || trace.all_solid => None,
            None => Some((self.origin + offset, Footing::None)),
            Some(ground) if self.check_bottom(trace.end) => Some((trace.end, Footing::Firm(ground))),
            Some(_) => Some((trace.end, Footing::Partial)),
        }
    }
}
