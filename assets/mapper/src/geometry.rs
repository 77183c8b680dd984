//! Planes, boxes and convex polygons, in double precision.

use std::collections::BTreeMap;

use glam::DVec3;

/// A point this near a plane is on it.
pub const ON_EPSILON: f64 = 0.005;
/// This lies beyond any map's coordinates.
const FAR: f64 = 131_072.0;

#[derive(Clone, Copy, Debug)]
pub struct Plane {
    pub normal: DVec3,
    pub distance: f64,
}

impl Plane {
    pub fn through(point: DVec3, normal: DVec3) -> Self {
        Self { normal, distance: normal.dot(point) }
    }

    pub fn height(&self, point: DVec3) -> f64 {
        self.normal.dot(point) - self.distance
    }

    pub fn flipped(&self) -> Self {
        Self { normal: -self.normal, distance: -self.distance }
    }

    /// Returns the axis that the normal is nearest to.
    pub fn main_axis(&self) -> usize {
        self.normal.abs().max_position()
    }

    pub fn is_axial(&self) -> bool {
        self.normal.abs().max_element() == 1.0
    }
}

/// One side of a stored plane: even numbers face along the stored normal, and odd ones against it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PlaneId(usize);

impl PlaneId {
    pub fn flipped(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub fn unflipped(self) -> Self {
        Self(self.0 & !1)
    }

    pub fn is_flipped(self) -> bool {
        self.0 & 1 == 1
    }
}

/// Every plane of a map, stored once, so that faces are coplanar exactly when their ids are equal.
#[derive(Default)]
pub struct Planes {
    sides: Vec<Plane>,
    by_distance: BTreeMap<i64, Vec<PlaneId>>,
}

impl Planes {
    pub fn id(&mut self, mut plane: Plane) -> PlaneId {
        if plane.normal.abs().max_element() > 1.0 - 1e-12 {
            plane.normal = plane.normal.round() + DVec3::ZERO;
        }
        let bucket = plane.distance.abs() as i64;
        let same = |known: &Plane| {
            known.normal.abs_diff_eq(plane.normal, 1e-7) && (known.distance - plane.distance).abs() < 1e-3
        };
        let near = self.by_distance.range(bucket - 1..=bucket + 1).flat_map(|(_, ids)| ids);
        if let Some(id) = near.flat_map(|&id| [id, id.flipped()]).find(|&id| same(&self[id])) {
            return id;
        }
        let id = PlaneId(self.sides.len());
        let is_flipped = plane.normal[plane.main_axis()] < 0.0;
        let stored = if is_flipped { plane.flipped() } else { plane };
        self.sides.extend([stored, stored.flipped()]);
        self.by_distance.entry(bucket).or_default().push(id);
        if is_flipped { id.flipped() } else { id }
    }
}

impl std::ops::Index<PlaneId> for Planes {
    type Output = Plane;

    fn index(&self, id: PlaneId) -> &Plane {
        &self.sides[id.0]
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub mins: DVec3,
    pub maxs: DVec3,
}

impl Bounds {
    pub const EMPTY: Self = Self { mins: DVec3::splat(FAR), maxs: DVec3::splat(-FAR) };

    pub fn of<'a>(points: impl IntoIterator<Item = &'a DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, &point| bounds.union(Self { mins: point, maxs: point }))
    }

    pub fn union(self, other: Self) -> Self {
        Self { mins: self.mins.min(other.mins), maxs: self.maxs.max(other.maxs) }
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { mins: self.mins - margin, maxs: self.maxs + margin }
    }

    pub fn touches(&self, other: &Self) -> bool {
        self.mins.cmple(other.maxs + ON_EPSILON).all() && other.mins.cmple(self.maxs + ON_EPSILON).all()
    }

    /// Returns the least and greatest height of the box above a plane.
    pub fn heights(&self, plane: &Plane) -> (f64, f64) {
        let middle = plane.height((self.mins + self.maxs) * 0.5);
        let reach = plane.normal.abs().dot(self.maxs - self.mins) * 0.5;
        (middle - reach, middle + reach)
    }

    /// Returns its six sides, facing out.
    pub fn planes(&self) -> Vec<Plane> {
        DVec3::AXES
            .iter()
            .flat_map(|&axis| [Plane::through(self.maxs, axis), Plane::through(self.mins, -axis)])
            .collect()
    }
}

/// A convex polygon, anticlockwise seen from the front.
#[derive(Clone, Debug)]
pub struct Winding(pub Vec<DVec3>);

impl Winding {
    /// Returns the part of `plane` that is behind all of `limits`.
    pub fn on<'a>(plane: &Plane, limits: impl IntoIterator<Item = &'a Plane>) -> Option<Self> {
        let right = DVec3::AXES[(plane.main_axis() + 1) % 3].cross(plane.normal).normalize() * FAR;
        let up = plane.normal.cross(right);
        let middle = plane.normal * plane.distance;
        let whole = Self(vec![middle - right - up, middle + right - up, middle + right + up, middle - right + up]);
        limits.into_iter().try_fold(whole, |winding, limit| winding.split(limit)[1].take())
    }

    /// Returns the parts in front of a plane and behind it. A polygon that lies on the plane counts as behind.
    pub fn split(self, plane: &Plane) -> [Option<Self>; 2] {
        let (low, high) = self.heights(plane);
        if high <= ON_EPSILON {
            return [None, Some(self)];
        } else if low >= -ON_EPSILON {
            return [Some(self), None];
        }
        let mut front = Vec::new();
        let mut back = Vec::new();
        for (from, to) in self.edges() {
            let here = plane.height(from);
            let there = plane.height(to);
            if here >= -ON_EPSILON {
                front.push(from);
            }
            if here <= ON_EPSILON {
                back.push(from);
            }
            if here.min(there) < -ON_EPSILON && here.max(there) > ON_EPSILON {
                let crossing = from + (to - from) * (here / (here - there));
                front.push(crossing);
                back.push(crossing);
            }
        }
        [Some(Self(front)), Some(Self(back))]
    }

    /// Returns the least and greatest height of its corners above a plane.
    pub fn heights(&self, plane: &Plane) -> (f64, f64) {
        let heights = self.0.iter().map(|&point| plane.height(point));
        heights.fold((f64::MAX, f64::MIN), |(low, high), height| (low.min(height), high.max(height)))
    }

    pub fn edges(&self) -> impl Iterator<Item = (DVec3, DVec3)> {
        self.0.iter().copied().zip(self.0.iter().copied().cycle().skip(1))
    }

    pub fn reversed(&self) -> Self {
        Self(self.0.iter().rev().copied().collect())
    }

    pub fn middle(&self) -> DVec3 {
        self.0.iter().sum::<DVec3>() / self.0.len() as f64
    }

    pub fn area(&self) -> f64 {
        self.edges().map(|(from, to)| (from - self.0[0]).cross(to - self.0[0])).sum::<DVec3>().length() * 0.5
    }

    /// Returns the two as one polygon, if they share an edge and the result is convex.
    pub fn merged(&self, other: &Self, normal: DVec3) -> Option<Self> {
        let same = |a: DVec3, b: DVec3| a.abs_diff_eq(b, ON_EPSILON);
        let (mine, theirs) = self.edges().enumerate().find_map(|(mine, (from, to))| {
            Some((mine, other.edges().position(|(start, end)| same(start, to) && same(end, from))?))
        })?;
        let after = |winding: &Self, edge: usize| {
            winding.0.iter().copied().cycle().skip(edge + 1).take(winding.0.len() - 1).collect::<Vec<_>>()
        };
        let ring = [after(self, mine), after(other, theirs)].concat();
        let mut corners = Vec::new();
        for (index, &point) in ring.iter().enumerate() {
            let before = ring[(index + ring.len() - 1) % ring.len()];
            let next = ring[(index + 1) % ring.len()];
            let turn = (point - before).normalize_or_zero().cross(next - point).dot(normal);
            if turn < -1e-4 {
                return None;
            }
            if turn > 1e-4 {
                corners.push(point);
            }
        }
        (corners.len() >= 3).then_some(Self(corners))
    }
}
