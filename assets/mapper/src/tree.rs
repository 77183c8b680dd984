//! Divides space along the sides of brushes until every cell is of one substance.
//!
//! Structural sides divide first. A cell that only detail is left in is a cluster, the unit of visibility.

use std::collections::BTreeMap;

use glam::DVec3;

use crate::brush::{Brush, Fill};
use crate::geometry::{ON_EPSILON, PlaneId, Planes, Winding};

/// With more candidates than this, only a sample is scored.
const MAX_CANDIDATES: usize = 256;

#[derive(Clone, Copy)]
pub enum Node {
    /// The plane is never a flipped one; the child in front comes first.
    Split(PlaneId, [usize; 2]),
    Leaf(Fill),
}

/// Node 0 is the root, and a child comes after its parent.
pub struct Tree {
    pub nodes: Vec<Node>,
    /// For each node, the node at the top of its cluster, unless it is above them all.
    pub clusters: Vec<Option<usize>>,
}

impl Tree {
    pub fn build(brushes: Vec<Brush>, planes: &Planes) -> Self {
        let mut tree = Self { nodes: Vec::new(), clusters: Vec::new() };
        tree.grow(brushes, None, planes);
        tree
    }

    fn grow(&mut self, mut brushes: Vec<Brush>, cluster: Option<usize>, planes: &Planes) -> usize {
        let fills_cell = |brush: &&Brush| brush.sides.iter().all(|side| side.is_used);
        let fill = brushes.iter().filter(fills_cell).map(|brush| brush.fill).max().unwrap_or(Fill::Empty);
        let filler = brushes.iter().filter(fills_cell).find(|brush| brush.fill == fill).cloned();
        brushes.retain(|brush| brush.fill > fill);
        let is_structural = brushes.iter().any(|brush| !brush.is_detail);
        let index = self.nodes.len();
        let cluster = cluster.or((!is_structural).then_some(index));
        self.nodes.push(Node::Leaf(fill));
        self.clusters.push(cluster);
        let Some(splitter) = choose_splitter(&brushes, is_structural, planes) else { return index };
        let mut halves = [Vec::new(), Vec::new()];
        for brush in brushes.into_iter().chain(filler) {
            for (half, part) in halves.iter_mut().zip(brush.split(splitter, planes)) {
                half.extend(part);
            }
        }
        self.nodes[index] = Node::Split(splitter, halves.map(|half| self.grow(half, cluster, planes)));
        index
    }

    /// Makes one leaf of any two siblings that hold the same thing, unless that would join open clusters.
    pub fn prune(&mut self, keep_clusters: bool) {
        for index in (1..self.nodes.len()).rev() {
            if let Node::Split(_, children) = self.nodes[index]
                && let [Some(front), Some(back)] = children.map(|child| self.fill(child))
                && front == back
                && (front.is_opaque() || !keep_clusters || self.clusters[index].is_some())
            {
                self.nodes[index] = Node::Leaf(front);
            }
        }
    }

    /// Returns what fills a node, or `None` unless the node is a leaf.
    pub fn fill(&self, node: usize) -> Option<Fill> {
        if let Node::Leaf(fill) = self.nodes[node] { Some(fill) } else { None }
    }

    pub fn is_open(&self, node: usize) -> bool {
        self.fill(node).is_some_and(|fill| !fill.is_opaque())
    }

    /// Returns the nodes that the root still leads to, each before its children.
    pub fn live_nodes(&self) -> Vec<usize> {
        let mut order = Vec::new();
        let mut pending = vec![0];
        while let Some(node) = pending.pop() {
            order.push(node);
            if let Node::Split(_, [front, back]) = self.nodes[node] {
                pending.extend([back, front]);
            }
        }
        order
    }

    pub fn leaf_at(&self, point: DVec3, planes: &Planes) -> usize {
        let mut node = 0;
        while let Node::Split(plane, children) = self.nodes[node] {
            node = children[usize::from(planes[plane].height(point) < 0.0)];
        }
        node
    }

    /// Cuts a polygon into pieces, each with the first node from `top` down that is a leaf or that `stops` it.
    pub fn filter_down(
        &self,
        top: usize,
        winding: Winding,
        planes: &Planes,
        stops: &dyn Fn(usize) -> bool,
    ) -> Vec<(usize, Winding)> {
        let mut pieces = Vec::new();
        let mut pending = vec![(top, winding)];
        while let Some((node, winding)) = pending.pop() {
            match self.nodes[node] {
                Node::Split(plane, children) if !stops(node) => {
                    let parts = children.into_iter().zip(winding.split(&planes[plane]));
                    pending.extend(parts.filter_map(|(child, part)| Some((child, part?))));
                }
                _ => pieces.push((node, winding)),
            }
        }
        pieces
    }
}

/// Prefers a plane that many sides lie on, that cuts few brushes, and that leaves the halves even.
fn choose_splitter(brushes: &[Brush], structural_only: bool, planes: &Planes) -> Option<PlaneId> {
    let eligible = || brushes.iter().filter(|brush| !(structural_only && brush.is_detail));
    let sides = || eligible().flat_map(|brush| &brush.sides).filter(|side| !side.is_used);
    let only_hidden = sides().all(|side| side.is_hidden);
    let mut candidates = BTreeMap::<PlaneId, i64>::new();
    for side in sides().filter(|side| only_hidden || !side.is_hidden) {
        *candidates.entry(side.plane.unflipped()).or_default() += 1;
    }
    let score = |&(id, sides_on_it): &(PlaneId, i64)| {
        let mut balance = 0_i64;
        let mut cuts = 0;
        for brush in brushes {
            match brush.bounds.heights(&planes[id]) {
                (low, _) if low > -ON_EPSILON => balance += 1,
                (_, high) if high < ON_EPSILON => balance -= 1,
                _ => cuts += 1,
            }
        }
        4 * sides_on_it - 6 * cuts - balance.abs() + if planes[id].is_axial() { 8 } else { 0 }
    };
    let stride = candidates.len().div_ceil(MAX_CANDIDATES).max(1);
    candidates.into_iter().step_by(stride).max_by_key(score).map(|(id, _)| id)
}
