//! Convex solids: made from planes, cut in two, and grown into the shapes that a moving box collides with.

use glam::DVec3;
use temblor_formats::bsp::Contents;

use crate::geometry::{Bounds, ON_EPSILON, Plane, PlaneId, Planes, Winding};

/// What a brush or a leaf is made of. Where brushes overlap, the greater wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fill {
    Empty,
    /// Stops players and monsters, but not shots or sight.
    Clip,
    Water,
    Slime,
    Lava,
    Sky,
    Solid,
}

impl Fill {
    pub fn of(texture: &str) -> Self {
        let prefixes = [("*lava", Self::Lava), ("*slime", Self::Slime), ("*", Self::Water), ("sky", Self::Sky)];
        let plain = if texture == "clip" { Self::Clip } else { Self::Solid };
        prefixes.iter().find(|(prefix, _)| texture.starts_with(prefix)).map_or(plain, |&(_, fill)| fill)
    }

    pub fn is_opaque(self) -> bool {
        self >= Self::Sky
    }

    pub fn is_liquid(self) -> bool {
        (Self::Water..=Self::Lava).contains(&self)
    }

    pub fn contents(self) -> Contents {
        match self {
            Self::Empty | Self::Clip => Contents::EMPTY,
            Self::Water => Contents::WATER,
            Self::Slime => Contents::SLIME,
            Self::Lava => Contents::LAVA,
            Self::Sky => Contents::SKY,
            Self::Solid => Contents::SOLID,
        }
    }
}

#[derive(Clone)]
pub struct Side {
    /// The plane faces out of the brush.
    pub plane: PlaneId,
    pub texinfo: usize,
    pub winding: Winding,
    /// A node above already divides space along it.
    pub is_used: bool,
    /// Nothing of it can be seen, so it makes a poor divider.
    pub is_hidden: bool,
}

#[derive(Clone)]
pub struct Brush {
    pub sides: Vec<Side>,
    pub fill: Fill,
    pub is_detail: bool,
    pub bounds: Bounds,
}

impl Brush {
    /// Builds a brush from each side's plane and texinfo. Returns `None` if they enclose nothing.
    pub fn new(faces: &[(PlaneId, usize)], fill: Fill, planes: &Planes) -> Option<Self> {
        let mut sides: Vec<Side> = Vec::new();
        for &(plane, texinfo) in faces {
            if sides.iter().all(|side| side.plane != plane) {
                let winding = Winding::on(&planes[plane], faces.iter().map(|&(other, _)| &planes[other]));
                sides.extend(winding.map(|winding| Side { plane, texinfo, winding, is_used: false, is_hidden: false }));
            }
        }
        let brush = Self { sides: Vec::new(), fill, is_detail: fill.is_liquid(), bounds: Bounds::EMPTY }.with(sides)?;
        (brush.bounds.mins.abs().max(brush.bounds.maxs.abs()).max_element() < f64::from(i16::MAX)).then_some(brush)
    }

    fn with(&self, sides: Vec<Side>) -> Option<Self> {
        let bounds = Bounds::of(sides.iter().flat_map(|side| &side.winding.0));
        (sides.len() >= 4).then_some(Self { sides, bounds, fill: self.fill, is_detail: self.is_detail })
    }

    /// Returns the parts in front of a plane and behind it.
    pub fn split(mut self, splitter: PlaneId, planes: &Planes) -> [Option<Self>; 2] {
        if let Some(side) = self.sides.iter_mut().find(|side| side.plane.unflipped() == splitter) {
            side.is_used = true;
            return if side.plane == splitter { [None, Some(self)] } else { [Some(self), None] };
        }
        let plane = &planes[splitter];
        let heights = self.sides.iter().map(|side| side.winding.heights(plane));
        let (low, high) = heights.fold((0.0_f64, 0.0_f64), |(low, high), side| (low.min(side.0), high.max(side.1)));
        let is_cut = high.min(-low) > 2.0 * ON_EPSILON;
        let Some(cap) = is_cut.then(|| Winding::on(plane, self.sides.iter().map(|side| &planes[side.plane]))).flatten()
        else {
            return if high > -low { [Some(self), None] } else { [None, Some(self)] };
        };
        let cap_side = |plane, winding| vec![Side { plane, texinfo: 0, winding, is_used: true, is_hidden: true }];
        let mut halves = [cap_side(splitter.flipped(), cap.reversed()), cap_side(splitter, cap)];
        for side in std::mem::take(&mut self.sides) {
            for (half, part) in halves.iter_mut().zip(side.winding.split(plane)) {
                half.extend(part.map(|winding| Side { winding, ..side }));
            }
        }
        halves.map(|sides| self.with(sides))
    }

    /// Returns the places where the origin of `hull_box` cannot be. Bevels keep sharp corners from reaching too far.
    pub fn expanded(&self, hull_box: &Bounds, planes: &mut Planes) -> Option<Self> {
        let corners = || self.sides.iter().flat_map(|side| &side.winding.0);
        let reach = |normal: DVec3| corners().map(|corner| corner.dot(normal)).fold(f64::MIN, f64::max);
        let mut limits: Vec<_> = self.sides.iter().map(|side| planes[side.plane]).chain(self.bounds.planes()).collect();
        for (from, to) in self.sides.iter().flat_map(|side| side.winding.edges()) {
            for normal in DVec3::AXES.iter().filter_map(|axis| axis.cross(to - from).try_normalize()) {
                let is_new = limits.iter().all(|limit| limit.normal.dot(normal) < 1.0 - 1e-6);
                if is_new && reach(normal) <= normal.dot(from).min(normal.dot(to)) + ON_EPSILON {
                    limits.push(Plane::through(from, normal));
                }
            }
        }
        let moved = |limit: Plane| {
            let (nearest, _) = hull_box.heights(&Plane { distance: 0.0, ..limit });
            (planes.id(Plane { distance: limit.distance - nearest, ..limit }), 0)
        };
        let faces: Vec<_> = limits.into_iter().map(moved).collect();
        Self::new(&faces, Fill::Solid, planes)
    }
}
