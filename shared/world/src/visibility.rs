//! Which leaves a box touches, and which leaves a point may see.

use glam::Vec3;
use temblor_formats::Bsp;
use temblor_formats::bsp::{Child, Plane};

use crate::{Bounds, Contents};

/// Subtrees that a walk has yet to enter. Only a very deep tree needs the heap.
struct Pending {
    near: [Child; 32],
    count: usize,
    deep: Vec<Child>,
}

impl Pending {
    fn push(&mut self, child: Child) {
        match self.near.get_mut(self.count) {
            Some(slot) => *slot = child,
            None => self.deep.push(child),
        }
        self.count += 1;
    }

    fn pop(&mut self) -> Option<Child> {
        self.count = self.count.checked_sub(1)?;
        self.deep.pop().or_else(|| self.near.get(self.count).copied())
    }
}

/// Calls `found` for each open leaf on the `sides` (front, back) of every plane, until it says true.
fn any_leaf(map: &Bsp, sides: impl Fn(&Plane) -> [bool; 2], mut found: impl FnMut(usize) -> bool) -> bool {
    let mut pending = Pending { near: [map.submodels[0].root; _], count: 1, deep: Vec::new() };
    while let Some(child) = pending.pop() {
        match child {
            Child::Leaf(leaf) => {
                if map.leaves[leaf as usize].contents != Contents::SOLID && found(leaf as usize) {
                    return true;
                }
            }
            Child::Node(node) => {
                let node = &map.nodes[node as usize];
                let [front, back] = sides(&map.planes[node.plane as usize]);
                if back {
                    pending.push(node.children[1]);
                }
                if front {
                    pending.push(node.children[0]);
                }
            }
        }
    }
    false
}

fn any_leaf_in_box(map: &Bsp, bounds: Bounds, found: impl FnMut(usize) -> bool) -> bool {
    let sides = |plane: &Plane| match plane.axis.map(usize::from) {
        Some(axis) => {
            let back = bounds.mins[axis] < plane.distance;
            [!back || bounds.maxs[axis] > plane.distance, back]
        }
        None => {
            let (low, high) = (plane.normal * bounds.mins, plane.normal * bounds.maxs);
            [low.max(high).element_sum() >= plane.distance, low.min(high).element_sum() < plane.distance]
        }
    };
    any_leaf(map, sides, found)
}

/// The leaves that an entity is in. One in too many to list is seen from everywhere.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TouchedLeaves {
    leaves: [u32; Self::MAX_LEAVES],
    count: usize,
}

impl TouchedLeaves {
    const MAX_LEAVES: usize = 32;

    /// Follows `SV_FindTouchedLeafs`.
    pub fn of(map: &Bsp, bounds: Bounds) -> Self {
        let mut touched = Self::default();
        any_leaf_in_box(map, bounds, |leaf| {
            touched.leaves[touched.count] = leaf as u32;
            touched.count += 1;
            touched.count == Self::MAX_LEAVES
        });
        touched
    }
}

/// A potentially visible set. Keep one and set it again: that allocates nothing, and is free for the same leaves.
/// Each belongs to one map.
#[derive(Clone, Debug, Default)]
pub struct Pvs {
    bits: Vec<u8>,
    row: Vec<u8>,
    /// The leaves that `bits` is the view from.
    sources: Vec<usize>,
    wanted: Vec<usize>,
}

impl Pvs {
    /// Makes this the set of what the leaf at `eye` sees.
    pub fn set(&mut self, map: &Bsp, eye: Vec3) {
        self.wanted.push(map.leaf_at(eye));
        self.merge_wanted(map);
    }

    /// Makes this the set of what any leaf within 8 units sees, so that bobbing over a water line hides nothing.
    #[doc(alias = "SV_FatPVS")]
    pub fn set_fat(&mut self, map: &Bsp, eye: Vec3) {
        const REACH: f32 = 8.0;
        let sides = |plane: &Plane| [plane.height(eye) >= -REACH, plane.height(eye) <= REACH];
        any_leaf(map, sides, |leaf| {
            self.wanted.push(leaf);
            false
        });
        self.merge_wanted(map);
    }

    fn merge_wanted(&mut self, map: &Bsp) {
        if self.wanted != self.sources {
            self.bits.clear();
            self.bits.resize(map.vis_row_size(), 0);
            for &leaf in &self.wanted {
                map.decompress_vis(leaf, &mut self.row);
                for (bits, more) in self.bits.iter_mut().zip(&self.row) {
                    *bits |= more;
                }
            }
            std::mem::swap(&mut self.sources, &mut self.wanted);
        }
        self.wanted.clear();
    }

    /// `leaf` is an index into the map's leaves; the solid one is never seen.
    #[inline]
    pub fn sees_leaf(&self, leaf: usize) -> bool {
        let bit = leaf.wrapping_sub(1);
        self.bits.get(bit / 8).is_some_and(|bits| bits >> (bit % 8) & 1 != 0)
    }

    #[inline]
    pub fn sees(&self, touched: &TouchedLeaves) -> bool {
        let leaves = &touched.leaves[..touched.count];
        touched.count == TouchedLeaves::MAX_LEAVES || leaves.iter().any(|&leaf| self.sees_leaf(leaf as usize))
    }
}
