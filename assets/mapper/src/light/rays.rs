//! Rays through the world's tree.

use glam::DVec3;

use crate::brush::Fill;
use crate::geometry::{Plane, Planes};
use crate::tree::{Node, Tree};

pub enum Hit {
    Nothing,
    Sky,
    Wall(DVec3),
}

enum Step {
    Split(Plane, [usize; 2]),
    Leaf(Fill),
}

/// A copy of the tree with its planes in place.
pub struct RayTracer(Vec<Step>);

impl RayTracer {
    pub fn new(tree: &Tree, planes: &Planes) -> Self {
        let step = |node: &Node| match *node {
            Node::Split(plane, children) => Step::Split(planes[plane], children),
            Node::Leaf(fill) => Step::Leaf(fill),
        };
        Self(tree.nodes.iter().map(step).collect())
    }

    pub fn is_open(&self, point: DVec3) -> bool {
        matches!(self.cast(point, point), Hit::Nothing)
    }

    pub fn cast(&self, from: DVec3, to: DVec3) -> Hit {
        self.cast_below(0, from, to)
    }

    fn cast_below(&self, mut node: usize, mut from: DVec3, to: DVec3) -> Hit {
        loop {
            let (plane, children) = match &self.0[node] {
                Step::Split(plane, children) => (plane, children),
                Step::Leaf(Fill::Solid) => return Hit::Wall(from),
                Step::Leaf(Fill::Sky) => return Hit::Sky,
                Step::Leaf(_) => return Hit::Nothing,
            };
            let here = plane.height(from);
            let there = plane.height(to);
            if (here < 0.0) != (there < 0.0) {
                let crossing = from + (to - from) * (here / (here - there));
                match self.cast_below(children[usize::from(here < 0.0)], from, crossing) {
                    Hit::Nothing => from = crossing,
                    hit => return hit,
                }
            }
            node = children[usize::from(there < 0.0)];
        }
    }
}
