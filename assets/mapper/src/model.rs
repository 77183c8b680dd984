//! Builds the world, and each entity that has brushes, into a drawing tree, faces and two collision trees.

use glam::DVec3;

use crate::MapError;
use crate::brush::{Brush, Fill};
use crate::faces::{self, Face};
use crate::geometry::Bounds;
use crate::portals::fill_outside;
use crate::source::Map;
use crate::tree::Tree;

/// The boxes that hulls 1 and 2 are made for.
const HULL_BOXES: [Bounds; 2] = [
    Bounds { mins: DVec3::new(-16.0, -16.0, -24.0), maxs: DVec3::new(16.0, 16.0, 32.0) },
    Bounds { mins: DVec3::new(-32.0, -32.0, -24.0), maxs: DVec3::new(32.0, 32.0, 64.0) },
];
const VOID_MARGIN: f64 = 24.0;

pub struct Model {
    pub tree: Tree,
    pub hulls: [Tree; 2],
    pub faces: Vec<Face>,
    pub bounds: Bounds,
}

impl Model {
    /// Returns its box, with some void all round.
    pub fn space(&self) -> Bounds {
        self.bounds.grown(VOID_MARGIN)
    }
}

pub fn build_all(map: &mut Map) -> Result<Vec<Model>, MapError> {
    let mut models = Vec::new();
    for index in 0..map.entities.len() {
        let brushes = map.entities[index].brushes.clone();
        if brushes.is_empty() {
            continue;
        }
        if index > 0 {
            map.entities[index].set("model", format!("*{}", models.len()));
        }
        models.push(build(brushes, map, index == 0)?);
    }
    Ok(models)
}

fn build(mut brushes: Vec<Brush>, map: &mut Map, sealed: bool) -> Result<Model, MapError> {
    let bounds = brushes.iter().fold(Bounds::EMPTY, |bounds, brush| bounds.union(brush.bounds));
    let hulls = HULL_BOXES.map(|hull_box| {
        let blocking = brushes.iter().filter(|brush| !brush.fill.is_liquid());
        let grown = blocking.filter_map(|brush| brush.expanded(&hull_box, &mut map.planes)).collect();
        let mut hull = Tree::build(grown, &map.planes);
        hull.prune(false);
        hull
    });
    brushes.retain(|brush| brush.fill != Fill::Clip);
    let mut tree = Tree::build(brushes.clone(), &map.planes);
    if sealed {
        // A first tree shows which sides can be seen; a second, divided along those, is much smaller.
        fill_outside(&mut tree, &bounds.grown(VOID_MARGIN), map)?;
        for side in brushes.iter_mut().flat_map(|brush| &mut brush.sides) {
            side.is_hidden = faces::place(&tree, side.plane, side.winding.clone(), &map.planes).is_empty();
        }
        tree = Tree::build(brushes.clone(), &map.planes);
        fill_outside(&mut tree, &bounds.grown(VOID_MARGIN), map)?;
    }
    tree.prune(sealed);
    let faces = faces::build(&brushes, &tree, map);
    Ok(Model { tree, hulls, faces, bounds })
}
