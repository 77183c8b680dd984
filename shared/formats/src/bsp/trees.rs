//! The drawing tree, the clipping trees and the submodels that are their roots; and the proof that walking them ends.

use super::records::{check_overlap, clamp_range};
use super::{Bsp, Child, ClipChild, ClipNode, Contents, Leaf, Node, Submodel, Version};
use crate::error::{Result, check_index, damaged};
use crate::reader::Reader;

impl Version {
    /// Negative for a leaf or contents. Sixteen-bit children are unsigned as far as there are nodes to name.
    #[inline]
    fn child(self, from: &mut Reader<'_>, node_count: usize) -> Result<i32> {
        if self.is_wide() {
            return from.i32();
        }
        let bits = from.u16()?;
        Ok(if usize::from(bits) < node_count { bits.into() } else { i32::from(bits) - 0x10000 })
    }
}

impl Bsp {
    pub(super) fn read_leaves(&mut self, lump: Reader<'_>, vis_size: usize) -> Result<Vec<Leaf>> {
        let version = self.version;
        let leaves = lump.table(12 + version.bounds_size() + 2 * version.index_size(), |from| {
            Ok(Leaf {
                // Tracing tells contents from nodes by their sign.
                contents: Some(from.i32()?).filter(|&number| number < 0).map_or(Contents::SOLID, Contents),
                vis_offset: Some(from.u32()?).filter(|&offset| (offset as usize) < vis_size),
                mins: version.corner(from)?,
                maxs: version.corner(from)?,
                faces: clamp_range(
                    "leaves' faces",
                    version.index(from)?,
                    version.index(from)?,
                    self.leaf_faces.len(),
                    &mut self.warnings,
                ),
                ambient: from.array()?,
                parent: None,
            })
        })?;
        check_overlap("leaves' faces", leaves.iter().map(|leaf| &leaf.faces), self.leaf_faces.len())?;
        if leaves.is_empty() { damaged("it has no leaves") } else { Ok(leaves) }
    }

    fn child(&mut self, number: i32, node_count: usize) -> Child {
        match usize::try_from(number) {
            Ok(node) if node < node_count => Child::Node(node as u32),
            Err(_) if (!number as usize) < self.leaves.len() => Child::Leaf(!number as u32),
            _ => {
                self.warnings.add("some nodes name nodes or leaves that do not exist; those are solid");
                Child::Leaf(0)
            }
        }
    }

    pub(super) fn read_nodes(&mut self, lump: Reader<'_>) -> Result<()> {
        let version = self.version;
        let size = 4 + version.bounds_size() + 4 * version.index_size();
        let count = lump.rest.len() / size;
        self.nodes = lump.table(size, |from| {
            let plane = check_index("plane", from.u32()?, self.planes.len())?;
            let children = [version.child(from, count)?, version.child(from, count)?];
            Ok(Node {
                plane,
                children: children.map(|number| self.child(number, count)),
                mins: version.corner(from)?,
                maxs: version.corner(from)?,
                faces: clamp_range(
                    "nodes' faces",
                    version.index(from)?,
                    version.index(from)?,
                    self.faces.len(),
                    &mut self.warnings,
                ),
                parent: None,
            })
        })?;
        check_overlap("nodes' faces", self.nodes.iter().map(|node| &node.faces), self.faces.len())
    }

    /// Makes sure that every walk ends. Nodes that no submodel leads to may hold rubbish, so they become solid.
    pub(super) fn check_trees(&mut self) -> Result<()> {
        let as_node = |child| if let Child::Node(index) = child { Some(index) } else { None };
        let roots = self.submodels.iter().filter_map(|model| as_node(model.root));
        let reached = reachable(self.nodes.len(), roots, |node| self.nodes[node].children.map(as_node));
        for (node, reached) in self.nodes.iter_mut().zip(reached) {
            if !reached {
                node.children = [Child::Leaf(0); 2];
            }
        }
        check_tree("nodes", self.nodes.len(), |node| self.nodes[node].children.map(as_node))?;
        self.link_parents();

        let as_node = |child| if let ClipChild::Node(index) = child { Some(index) } else { None };
        let roots = self.submodels.iter().flat_map(|model| model.clip_roots).filter_map(as_node);
        let reached = reachable(self.clip_nodes.len(), roots, |node| self.clip_nodes[node].children.map(as_node));
        for (node, reached) in self.clip_nodes.iter_mut().zip(reached) {
            if !reached {
                node.children = [ClipChild::Contents(Contents::SOLID); 2];
            }
        }
        check_tree("clip nodes", self.clip_nodes.len(), |node| self.clip_nodes[node].children.map(as_node))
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
            let numbers = [self.version.child(from, count)?, self.version.child(from, count)?];
            let children = numbers.map(|number| {
                clip_child(number, count).unwrap_or_else(|| {
                    self.warnings.add("some clip nodes name clip nodes that do not exist; those are solid");
                    ClipChild::Contents(Contents::SOLID)
                })
            });
            Ok(ClipNode { plane, children })
        })?;
        Ok(())
    }

    pub(super) fn read_submodels(&mut self, lump: Reader<'_>) -> Result<()> {
        let mut world_leaves = None;
        self.submodels = lump.table(64, |from| {
            let mins = from.vec3()? - 1.0;
            let maxs = from.vec3()? + 1.0;
            let _origin = from.vec3()?;
            let root = self.child(from.i32()?, self.nodes.len());
            // A map compiled without hulls still names roots for them.
            let clip_roots = [from.i32()?, from.i32()?]
                .map(|root| clip_child(root, self.clip_nodes.len()).unwrap_or(ClipChild::Contents(Contents::EMPTY)));
            let _unused_hull = from.i32()?;
            world_leaves.get_or_insert(from.size()?);
            let faces = clamp_range("submodels' faces", from.u32()?, from.u32()?, self.faces.len(), &mut self.warnings);
            Ok(Submodel { mins, maxs, root, clip_roots, faces })
        })?;
        let Some(world_leaves) = world_leaves else { return damaged("it has no world model") };
        self.vis_leaf_count = world_leaves.min(self.leaves.len() - 1);
        check_overlap("submodels' faces", self.submodels.iter().map(|model| &model.faces), self.faces.len())
    }
}

/// Returns `None` if the number names a clip node that does not exist.
#[inline]
fn clip_child(number: i32, count: usize) -> Option<ClipChild> {
    match u32::try_from(number) {
        Ok(node) => ((node as usize) < count).then_some(ClipChild::Node(node)),
        Err(_) => Some(ClipChild::Contents(Contents(number))),
    }
}

/// Says for each node whether one of the roots leads to it.
fn reachable(
    count: usize,
    roots: impl Iterator<Item = u32>,
    children: impl Fn(usize) -> [Option<u32>; 2],
) -> Vec<bool> {
    let mut reached = vec![false; count];
    let mut pending: Vec<u32> = roots.collect();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut reached[node as usize], true) {
            pending.extend(children(node as usize).into_iter().flatten());
        }
    }
    reached
}

/// Refuses loops. Nodes may share subtrees, but not so often that a full walk explodes.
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
    let mut sizes = vec![0; count];
    for &node in order.iter().rev() {
        sizes[node] = 1 + children(node).into_iter().flatten().map(|child| sizes[child as usize]).sum::<usize>();
        if sizes[node] > 16 * count {
            return damaged(format_args!("its {what} share too many subtrees"));
        }
    }
    Ok(())
}
