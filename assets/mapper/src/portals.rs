//! The openings between the cells of a tree, and the flood through them that finds a map's inside.

use std::collections::VecDeque;

use glam::DVec3;

use crate::MapError;
use crate::brush::Fill;
use crate::geometry::{Bounds, Plane, Planes, Winding};
use crate::source::Map;
use crate::tree::{Node, Tree};

pub struct Portal {
    pub plane: Plane,
    pub winding: Winding,
    /// The nodes in front and behind.
    pub cells: [usize; 2],
}

/// Returns the portals between leaves, or between the nodes that `stops` picks, within `bounds`.
pub fn portals(tree: &Tree, bounds: &Bounds, planes: &Planes, stops: &dyn Fn(usize) -> bool) -> Vec<Portal> {
    let mut found = Vec::new();
    let mut pending = vec![(0, bounds.planes())];
    while let Some((node, limits)) = pending.pop() {
        let Node::Split(id, [front, back]) = tree.nodes[node] else { continue };
        if stops(node) {
            continue;
        }
        let plane = planes[id];
        let pieces = Winding::on(&plane, &limits).map(|whole| tree.filter_down(front, whole, planes, stops));
        for (before, piece) in pieces.into_iter().flatten() {
            let behind = tree.filter_down(back, piece, planes, stops).into_iter();
            found.extend(behind.map(|(behind, winding)| Portal { plane, winding, cells: [before, behind] }));
        }
        pending.push((front, [&limits[..], &[plane.flipped()]].concat()));
        pending.push((back, [&limits[..], &[plane]].concat()));
    }
    found
}

/// Makes solid every leaf that no entity can reach. `bounds` must leave room around the map.
pub fn fill_outside(tree: &mut Tree, bounds: &Bounds, map: &Map) -> Result<(), MapError> {
    let portals = portals(tree, bounds, &map.planes, &|_| false);
    let mut exits = vec![Vec::new(); tree.nodes.len()];
    for portal in portals.iter().filter(|portal| portal.cells.iter().all(|&cell| tree.is_open(cell))) {
        exits[portal.cells[0]].push((portal.cells[1], &portal.winding));
        exits[portal.cells[1]].push((portal.cells[0], &portal.winding));
    }
    let void = tree.leaf_at(bounds.maxs - 1.0, &map.planes);
    let mut is_inside = vec![false; tree.nodes.len()];
    for entity in map.entities.iter().filter(|entity| entity.brushes.is_empty()) {
        let Some(origin) = entity.vector("origin") else { continue };
        // Each step remembers the narrowest opening on its way, which is the likeliest to be the hole.
        let mut pending = VecDeque::from([(tree.leaf_at(origin + DVec3::Z, &map.planes), (f64::MAX, origin))]);
        while let Some((leaf, narrowest)) = pending.pop_front() {
            if leaf == void {
                return Err(MapError::Leak { classname: entity.classname().into(), origin, gap: narrowest.1.round() });
            }
            if tree.is_open(leaf) && !std::mem::replace(&mut is_inside[leaf], true) {
                pending.extend(exits[leaf].iter().map(|&(next, opening)| {
                    (next, if opening.area() < narrowest.0 { (opening.area(), opening.middle()) } else { narrowest })
                }));
            }
        }
    }
    if !is_inside.contains(&true) {
        return Err(MapError::NoInside);
    }
    for (leaf, is_inside) in is_inside.into_iter().enumerate() {
        if tree.is_open(leaf) && !is_inside {
            tree.nodes[leaf] = Node::Leaf(Fill::Solid);
        }
    }
    Ok(())
}
