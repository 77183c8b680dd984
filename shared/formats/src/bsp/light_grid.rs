//! The BSPX lump `LIGHTGRID_OCTREE`: the light at the points of a regular grid, for models.
//!
//! An octree leads to leaves, each of which is a box of points. A point is a byte that counts its lightstyles, or 255
//! inside a wall, and then a style, red, green and blue for each.

use glam::{IVec3, Vec3};

use crate::error::{FormatError, Result, check_index, check_limit, damaged};
use crate::reader::Reader;

const MAX_POINTS: usize = 1 << 24;
const MAX_DEPTH: usize = 64;
/// These bits of a child mark a leaf, and a part of the grid that lies wholly inside walls.
const LEAF: u32 = 1 << 31;
const OCCLUDED: u32 = 1 << 30;
const POINT_IN_WALL: u8 = 255;

#[derive(Clone)]
struct GridNode {
    middle: IVec3,
    children: [u32; 8],
}

#[derive(Clone)]
struct GridLeaf {
    mins: IVec3,
    size: IVec3,
    /// An index of `LightGrid::points`.
    first_point: usize,
}

#[derive(Clone)]
pub struct LightGrid {
    origin: Vec3,
    step: Vec3,
    root: u32,
    nodes: Vec<GridNode>,
    leaves: Vec<GridLeaf>,
    /// Where each point starts in `lump`.
    points: Vec<u32>,
    lump: Vec<u8>,
}

fn read_ivec3(from: &mut Reader<'_>) -> Result<IVec3> {
    Ok(IVec3::new(from.i32()?, from.i32()?, from.i32()?))
}

fn read_node(from: &mut Reader<'_>) -> Result<GridNode> {
    let mut node = GridNode { middle: read_ivec3(from)?, children: [0; 8] };
    for child in &mut node.children {
        *child = from.u32()?;
    }
    Ok(node)
}

impl LightGrid {
    /// It follows FTE's `BSPX_LightGridLoad`.
    pub(super) fn parse(lump: &[u8]) -> Result<Self> {
        Self::read(lump).or_else(|error| match error {
            FormatError::Truncated(part) => damaged(format_args!("it ends inside its {part}")),
            other => Err(other),
        })
    }

    fn read(lump: &[u8]) -> Result<Self> {
        let mut from = Reader::new(lump, "header");
        let step = from.vec3()?;
        if step.min_element() <= 0.0 {
            return damaged(format_args!("its points are {step} apart"));
        }
        let _size = read_ivec3(&mut from)?;
        let origin = from.vec3()?;
        let [_style_count] = from.array()?;
        let root = from.u32()?;
        let node_count = from.size()?;
        from.part = "nodes";
        let nodes = from.records(node_count, 44, read_node)?;
        from.part = "leaves";
        let mut grid = Self { origin, step, root, nodes, leaves: Vec::new(), points: Vec::new(), lump: lump.to_vec() };
        for _ in 0..from.size()? {
            grid.read_leaf(&mut from)?;
        }
        grid.check_tree()?;
        Ok(grid)
    }

    fn read_leaf(&mut self, from: &mut Reader<'_>) -> Result<()> {
        let mins = read_ivec3(from)?;
        let size = read_ivec3(from)?;
        if size.min_element() < 0 {
            return damaged(format_args!("a leaf's size is {size}"));
        }
        let count = size.to_array().into_iter().fold(1, |count: usize, side| count.saturating_mul(side as usize));
        check_limit("points", count.saturating_add(self.points.len()), MAX_POINTS)?;
        self.leaves.push(GridLeaf { mins, size, first_point: self.points.len() });
        for _ in 0..count {
            self.points.push((self.lump.len() - from.rest.len()) as u32);
            let [style_count] = from.array()?;
            if style_count != POINT_IN_WALL {
                from.bytes(4 * usize::from(style_count))?;
            }
        }
        Ok(())
    }

    /// Makes sure that every walk from the root ends, at a leaf that exists.
    fn check_tree(&self) -> Result<()> {
        let mut level = vec![self.root];
        for _ in 0..=MAX_DEPTH {
            let mut below = Vec::new();
            for child in level.into_iter().filter(|child| child & OCCLUDED == 0) {
                if child & LEAF == 0 {
                    below.extend(self.nodes[check_index("node", child, self.nodes.len())? as usize].children);
                } else {
                    check_index("leaf", child & !LEAF, self.leaves.len())?;
                }
            }
            if below.is_empty() {
                return Ok(());
            }
            below.sort_unstable();
            below.dedup();
            level = below;
        }
        damaged(format_args!("its tree has a loop, or is over {MAX_DEPTH} nodes deep"))
    }

    /// Returns a point's styles, each with its colour, or `None` inside a wall or outside the grid.
    fn point(&self, place: IVec3) -> Option<&[[u8; 4]]> {
        let mut child = self.root;
        while child & (LEAF | OCCLUDED) == 0 {
            let node = &self.nodes[child as usize];
            let [x, y, z] = <[bool; 3]>::from(place.cmpge(node.middle)).map(usize::from);
            child = node.children[4 * x + 2 * y + z];
        }
        if child & OCCLUDED != 0 {
            return None;
        }
        let leaf = &self.leaves[(child & !LEAF) as usize];
        let within = place.saturating_sub(leaf.mins);
        if within.min_element() < 0 || within.cmpge(leaf.size).any() {
            return None;
        }
        let index = within.x + leaf.size.x * (within.y + leaf.size.y * within.z);
        let (&style_count, rest) =
            self.lump[self.points[leaf.first_point + index as usize] as usize..].split_first()?;
        (style_count != POINT_IN_WALL).then(|| &rest.as_chunks().0[..usize::from(style_count)])
    }

    /// Blends the eight points around `position`, but for those inside walls. It returns `None` if that leaves none.
    /// `scale` gives each lightstyle's brightness. It follows FTE's `BSPX_LightGridValue`.
    #[doc(alias = "BSPX_LightGridValue")]
    pub fn light_at(&self, position: Vec3, scale: impl Fn(u8) -> f32) -> Option<Vec3> {
        let place = (position - self.origin) / self.step;
        let first = place.floor();
        let mut light = Vec3::ZERO;
        let mut total_weight = 0.0;
        for corner in 0..8 {
            let offset = IVec3::new(corner & 1, corner >> 1 & 1, corner >> 2);
            let Some(styles) = self.point(first.as_ivec3().saturating_add(offset)) else { continue };
            let weight = (1.0 - (place - first - offset.as_vec3()).abs()).element_product();
            total_weight += weight;
            for &[style, red, green, blue] in styles {
                light += Vec3::new(red.into(), green.into(), blue.into()) * (scale(style) * weight);
            }
        }
        (total_weight > 0.0).then(|| light / total_weight)
    }
}
