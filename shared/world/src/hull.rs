//! Sweeps a point through a clip hull, with the results of id's `SV_RecursiveHullCheck`.
//!
//! Quirks kept: a hit stops 1/32 unit short of the plane, so the next move starts outside it; and a stop that
//! still lies in solid backs up by tenths of the last piece of the line.

use glam::Vec3;
use temblor_formats::Bsp;
use temblor_formats::bsp::{Child, ClipChild, Contents};

use crate::{Bounds, Trace};

/// How far short of a surface a move stops.
pub const DIST_EPSILON: f32 = 1.0 / 32.0;
const SLOPED: u8 = 3;

/// A node's index, or when negative a leaf's contents.
pub type NodeIndex = i32;

/// Holds its plane, so that a step down the tree reads half a cache line.
#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
pub struct Node {
    normal: Vec3,
    distance: f32,
    children: [NodeIndex; 2],
    axis: u8,
}

impl Node {
    #[inline(always)]
    fn height(&self, point: &[f32; 3]) -> f32 {
        match point.get(usize::from(self.axis)) {
            Some(along) => along - self.distance,
            // In f32, items drop through the floors of some maps.
            None => (self.normal.as_dvec3().dot(Vec3::from(*point).as_dvec3()) - f64::from(self.distance)) as f32,
        }
    }
}

/// The drawing tree, which is the hull for points, and then the clip nodes of one map file.
#[derive(Debug)]
pub struct Hulls {
    pub nodes: Vec<Node>,
    /// For each submodel, hulls 0, 1 and 2.
    pub roots: Vec<[NodeIndex; 3]>,
}

impl Hulls {
    pub fn new(bsp: &Bsp) -> Self {
        let leaf = |contents: Contents| if contents.0 < 0 { contents.0 } else { Contents::EMPTY.0 };
        let drawn = |child| match child {
            Child::Node(node) => node as NodeIndex,
            Child::Leaf(index) => leaf(bsp.leaves[index as usize].contents),
        };
        let clipped = |child| match child {
            ClipChild::Node(node) => (bsp.nodes.len() + node as usize) as NodeIndex,
            ClipChild::Contents(contents) => leaf(contents),
        };
        let node = |plane: u32, children| {
            let plane = &bsp.planes[plane as usize];
            Node { normal: plane.normal, distance: plane.distance, children, axis: plane.axis.unwrap_or(SLOPED) }
        };
        let drawing = bsp.nodes.iter().map(|from| node(from.plane, from.children.map(drawn)));
        let clipping = bsp.clip_nodes.iter().map(|from| node(from.plane, from.children.map(clipped)));
        let roots = bsp.submodels.iter().map(|model| {
            let [player, large] = model.clip_roots.map(clipped);
            [drawn(model.root), player, large]
        });
        Self { nodes: drawing.chain(clipping).collect(), roots: roots.collect() }
    }
}

/// A box as a chain of six planes, rooted at 0, so that it rounds as a brush does.
pub fn box_nodes(bounds: Bounds) -> [Node; 6] {
    std::array::from_fn(|index| {
        let axis = index / 2;
        let inside = if index == 5 { Contents::SOLID.0 } else { index as NodeIndex + 1 };
        let (distance, children) = match index % 2 {
            0 => (bounds.maxs[axis], [Contents::EMPTY.0, inside]),
            _ => (bounds.mins[axis], [inside, Contents::EMPTY.0]),
        };
        Node { normal: Vec3::AXES[axis], distance, children, axis: axis as u8 }
    })
}

/// A point on the line, and how far along the whole line it is.
#[derive(Clone, Copy, Debug)]
struct LinePoint {
    point: [f32; 3],
    fraction: f32,
}

impl LinePoint {
    #[inline(always)]
    fn towards(&self, other: &Self, part: f32) -> Self {
        let (from, to) = (Vec3::from(self.point), Vec3::from(other.point));
        let fraction = self.fraction + (other.fraction - self.fraction) * part;
        Self { point: (from + (to - from) * part).to_array(), fraction }
    }
}

/// A plane that the line crosses, whose far side has yet to be traced.
#[derive(Clone, Copy, Debug)]
pub struct Split {
    node: NodeIndex,
    from_behind: bool,
    /// How far from `from` to `to` the crossing lies.
    part: f32,
    from: LinePoint,
    crossing: LinePoint,
    to: LinePoint,
}

#[derive(Clone, Copy)]
pub struct Hull<'a> {
    pub nodes: &'a [Node],
    pub root: NodeIndex,
}

impl Hull<'_> {
    pub fn contents(&self, point: Vec3) -> Contents {
        self.contents_under(self.root, &point.to_array())
    }

    #[inline]
    fn contents_under(&self, mut index: NodeIndex, point: &[f32; 3]) -> Contents {
        while let Some(node) = self.nodes.get(index as usize) {
            index = node.children[usize::from(node.height(point) < 0.0)];
        }
        Contents(index)
    }

    /// Leaves `entity` and `hit_brush` to the caller. `splits` is working space: a tree may be too deep to recurse in.
    pub fn trace(&self, start: Vec3, end: Vec3, splits: &mut Vec<Split>) -> Trace {
        let mut trace = Trace { fraction: 1.0, end, all_solid: true, ..Trace::default() };
        let mut from = LinePoint { point: start.to_array(), fraction: 0.0 };
        let mut to = LinePoint { point: end.to_array(), fraction: 1.0 };
        let mut index = self.root;
        let mut crossed: Option<Split> = None;
        splits.clear();
        loop {
            // The first leaf below a plane is the one that holds the crossing, so id's separate test is not needed.
            let contents = self.descend(index, from, &mut to, splits);
            if contents == Contents::SOLID {
                if let Some(split) = crossed {
                    self.stop_at(&split, &mut trace);
                    return trace;
                }
                trace.start_solid = true;
            } else {
                trace.all_solid = false;
                trace.in_open |= contents == Contents::EMPTY;
                trace.in_water |= contents != Contents::EMPTY;
            }
            let Some(split) = splits.pop() else { return trace };
            index = self.nodes[split.node as usize].children[usize::from(!split.from_behind)];
            from = split.crossing;
            to = split.to;
            crossed = Some(split);
        }
    }

    /// Goes down to the leaf that holds `from`, and cuts the line short at each plane that it crosses on the way.
    #[inline(always)]
    fn descend(&self, mut index: NodeIndex, from: LinePoint, to: &mut LinePoint, splits: &mut Vec<Split>) -> Contents {
        while let Some(node) = self.nodes.get(index as usize) {
            let start_height = node.height(&from.point);
            let end_height = node.height(&to.point);
            let from_behind = start_height < 0.0;
            if from_behind != (end_height < 0.0) {
                let short = f64::from(start_height)
                    + if from_behind { f64::from(DIST_EPSILON) } else { -f64::from(DIST_EPSILON) };
                let part = ((short / f64::from(start_height - end_height)) as f32).clamp(0.0, 1.0);
                let crossing = from.towards(to, part);
                splits.push(Split { node: index, from_behind, part, from, crossing, to: *to });
                *to = crossing;
            }
            index = node.children[usize::from(from_behind)];
        }
        Contents(index)
    }

    /// Ends the trace at a plane that has solid behind it, unless the line never left solid.
    fn stop_at(&self, split: &Split, trace: &mut Trace) {
        if trace.all_solid {
            return;
        }
        let node = &self.nodes[split.node as usize];
        let stop = self.last_free_point(&split.from, &split.to, split.part);
        trace.fraction = stop.fraction;
        trace.end = stop.point.into();
        trace.normal = if split.from_behind { Vec3::ZERO - node.normal } else { node.normal };
        trace.plane_distance = if split.from_behind { -node.distance } else { node.distance };
    }

    fn last_free_point(&self, from: &LinePoint, to: &LinePoint, mut part: f32) -> LinePoint {
        loop {
            let mark = from.towards(to, part);
            part = (f64::from(part) - 0.1) as f32;
            if part.is_nan() || part < 0.0 || self.contents_under(self.root, &mark.point) != Contents::SOLID {
                return mark;
            }
        }
    }
}
