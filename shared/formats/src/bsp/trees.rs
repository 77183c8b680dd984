//! The drawing tree, the clipping trees and the submodels that are their roots; and the proof that walking them ends.

use super::parse::{check_overlap, check_range};
use super::{Bsp, Child, ClipChild, ClipNode, Contents, Leaf, MAX_DEPTH, Node, Submodel, Version};
use crate::error::{Result, check_index, check_limit, damaged};
use crate::reader::Reader;

impl Version {
    /// Negative for a leaf or contents. Sixteen-bit children are unsigned as far as there are nodes to name.
    #[inline]
    fn child(self, from: &mut Reader<'_>, node_count: usize) -> Result<i32> {
        if self != Self::Bsp29 {
            return from.i32();
        }
        let bits = from.u16()?;
        Ok(if usize::from(bits) < node_count { bits.into() } else { i32::from(bits) - 0x10000 })
    }
}

impl Bsp {
    pub(super) fn read_leaves(&self, lump: Reader<'_>, vis_size: usize) -> Result<Vec<Leaf>> {
        let version = self.version;
        let leaves = lump.table(12 + version.bounds_size() + 2 * version.index_size(), |from| {
            Ok(Leaf {
                // Tracing tells contents from nodes by their sign.
                contents: Some(from.i32()?).filter(|&number| number < 0).map_or(Contents::SOLID, Contents),
                vis_offset: Some(from.u32()?).filter(|&offset| (offset as usize) < vis_size),
                mins: version.corner(from)?,
                maxs: version.corner(from)?,
                faces: check_range("leaf face", version.index(from)?, version.index(from)?, self.leaf_faces.len())?,
                ambient: from.array()?,
                parent: None,
            })
        })?;
        check_overlap("leaves' faces", leaves.iter().map(|leaf| &leaf.faces), self.leaf_faces.len())?;
        if leaves.is_empty() { damaged("it has no leaves") } else { Ok(leaves) }
    }

    fn child(&mut self, number: i32, node_count: usize) -> Result<Child> {
        if number >= 0 {
            return check_index("node", number as u32, node_count).map(Child::Node);
        }
        Ok(Child::Leaf(check_index("leaf", !number as u32, self.leaves.len()).unwrap_or_else(|_| {
            self.warnings.add("some nodes name leaves that do not exist; those are solid");
            0
        })))
    }

    pub(super) fn read_nodes(&mut self, lump: Reader<'_>) -> Result<()> {
        let version = self.version;
        let size = 4 + version.bounds_size() + 4 * version.index_size();
        let count = lump.rest.len() / size;
        self.nodes = lump.table(size, |from| {
            let plane = check_index("plane", from.u32()?, self.planes.len())?;
            let mut child = || self.child(version.child(from, count)?, count);
            Ok(Node {
                plane,
                children: [child()?, child()?],
                mins: version.corner(from)?,
                maxs: version.corner(from)?,
                faces: check_range("face", version.index(from)?, version.index(from)?, self.faces.len())?,
                parent: None,
            })
        })?;
        check_overlap("nodes' faces", self.nodes.iter().map(|node| &node.faces), self.faces.len())?;
        check_tree("nodes", count, |node| {
            self.nodes[node].children.map(|child| if let Child::Node(index) = child { Some(index) } else { None })
        })?;
        self.link_parents();
        Ok(())
    }

    pub(super) fn link_parents(&mut self) {
        for parent in 0..self.nodes.len() {
            for child in self.nodes[parent].children {
                match child {
                    Child::Node(node) => self.nodes[node as usize].parent = Some(parent as u32),
                    Child::Leaf(leaf) => self.leaves[leaf as usize].parent = Some(parent as u32),
                }
            }
        }
    }

    pub(super) fn read_clip_nodes(&mut self, lump: Reader<'_>) -> Result<()> {
        let size = 4 + 2 * self.version.index_size();
        let count = lump.rest.len() / size;
        self.clip_nodes = lump.table(size, |from| {
            let plane = check_index("plane", from.u32()?, self.planes.len())?;
            let mut child = || clip_child(self.version.child(from, count)?, count);
            Ok(ClipNode { plane, children: [child()?, child()?] })
        })?;
        check_tree("clip nodes", count, |node| {
            let children = self.clip_nodes[node].children;
            children.map(|child| if let ClipChild::Node(index) = child { Some(index) } else { None })
        })
    }

    pub(super) fn read_submodels(&mut self, lump: Reader<'_>) -> Result<()> {
        let mut world_leaves = None;
        self.submodels = lump.table(64, |from| {
            let (mins, maxs, _origin) = (from.vec3()? - 1.0, from.vec3()? + 1.0, from.vec3()?);
            let root = self.child(from.i32()?, self.nodes.len())?;
            // A map compiled without hulls still names roots for them.
            let clip_roots = [from.i32()?, from.i32()?]
                .map(|root| clip_child(root, self.clip_nodes.len()).unwrap_or(ClipChild::Contents(Contents::EMPTY)));
            let _unused_hull = from.i32()?;
            world_leaves.get_or_insert(from.size()?);
            let faces = check_range("face", from.u32()?, from.u32()?, self.faces.len())?;
            Ok(Submodel { mins, maxs, root, clip_roots, faces })
        })?;
        let Some(world_leaves) = world_leaves else { return damaged("it has no world model") };
        self.vis_leaf_count = world_leaves.min(self.leaves.len() - 1);
        check_overlap("submodels' faces", self.submodels.iter().map(|model| &model.faces), self.faces.len())
    }
}

#[inline]
fn clip_child(number: i32, count: usize) -> Result<ClipChild> {
    match u32::try_from(number) {
        Ok(node) => check_index("clip node", node, count).map(ClipChild::Node),
        Err(_) => Ok(ClipChild::Contents(Contents(number))),
    }
}

/// Refuses loops and great depth. Nodes may share subtrees, but not so often that a full walk explodes.
fn check_tree(what: &str, count: usize, children: impl Fn(usize) -> [Option<u32>; 2]) -> Result<()> {
    let mut parents_left = vec![0_u32; count];
    for child in (0..count).flat_map(&children).flatten() {
        parents_left[child as usize] += 1;
    }
    let mut order: Vec<usize> = (0..count).filter(|&node| parents_left[node] == 0).collect();
    let mut done = 0;
    while let Some(&node) = order.get(done) {
        done += 1;
        for child in children(node).into_iter().flatten() {
            parents_left[child as usize] -= 1;
            if parents_left[child as usize] == 0 {
                order.push(child as usize);
            }
        }
    }
    if order.len() < count {
        return damaged(format_args!("its {what} form a loop"));
    }
    let mut depth_and_size = vec![(0, 0); count];
    for &node in order.iter().rev() {
        let [front, back] = children(node).map(|child| child.map_or((0, 0), |child| depth_and_size[child as usize]));
        let (depth, size) = (1 + front.0.max(back.0), 1 + front.1 + back.1);
        check_limit("levels in a tree", depth, MAX_DEPTH)?;
        if size > 16 * count {
            return damaged(format_args!("its {what} share too many subtrees"));
        }
        depth_and_size[node] = (depth, size);
    }
    Ok(())
}
