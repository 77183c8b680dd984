//! Axis-aligned boxes.

use glam::Vec3;

/// An axis-aligned box: a size around an origin, or a place in the map.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bounds {
    pub mins: Vec3,
    pub maxs: Vec3,
}

impl Bounds {
    pub const POINT: Self = Self::new(Vec3::ZERO, Vec3::ZERO);
    /// The size that hull 1 is built for.
    pub const PLAYER: Self = Self::new(Vec3::new(-16.0, -16.0, -24.0), Vec3::new(16.0, 16.0, 32.0));
    /// The size that hull 2 is built for.
    pub const LARGE: Self = Self::new(Vec3::new(-32.0, -32.0, -24.0), Vec3::new(32.0, 32.0, 64.0));

    pub const fn new(mins: Vec3, maxs: Vec3) -> Self {
        Self { mins, maxs }
    }

    #[inline]
    pub fn moved(self, offset: Vec3) -> Self {
        Self::new(self.mins + offset, self.maxs + offset)
    }

    #[inline]
    pub fn grown(self, margin: Vec3) -> Self {
        Self::new(self.mins - margin, self.maxs + margin)
    }

    /// `absmin` and `absmax` for this size. Moves stop just short of things, so boxes grow to meet; items grow more.
    #[inline]
    pub fn linked(self, origin: Vec3, is_item: bool) -> Self {
        self.moved(origin).grown(if is_item { Vec3::new(15.0, 15.0, 0.0) } else { Vec3::ONE })
    }

    /// A box that holds this one however it is turned about the origin, so that it may turn without a new link.
    pub fn around_any_turn(self) -> Self {
        let radius = self.mins.abs().max(self.maxs.abs()).length();
        Self::new(Vec3::splat(-radius), Vec3::splat(radius))
    }

    /// Boxes that only meet do overlap.
    #[inline]
    pub fn overlaps(&self, other: &Self) -> bool {
        (self.mins.cmple(other.maxs) & self.maxs.cmpge(other.mins)).all()
    }
}
