//! From the sides of brushes to the polygons that are drawn: CSG, merging, subdivision and T-junction repair.

use std::collections::BTreeMap;

use glam::DVec3;
use temblor_formats::bsp::LIGHT_STEP;

use crate::brush::{Brush, Fill, Side};
use crate::geometry::{Bounds, Plane, PlaneId, Planes, Winding};
use crate::source::{Map, TexInfo};
use crate::tree::{Node, Tree};

/// id's software renderer takes 256 texels, less up to a light step lost to rounding at each end.
const MAX_FACE_TEXELS: f64 = 224.0;
/// Corners closer than this are one.
const WELD: f64 = 1.0 / 32.0;
const UNDRAWN: [&str; 3] = ["skip", "trigger", "clip"];

#[derive(Clone)]
pub struct Face {
    pub plane: PlaneId,
    pub texinfo: usize,
    pub winding: Winding,
    /// The node whose plane it lies on.
    pub node: usize,
    /// The open leaves that it borders.
    pub leaves: Vec<usize>,
    pub styles: Vec<u8>,
    pub light_offset: Option<usize>,
}

impl TexInfo {
    /// Sky, and liquid unless the world sets `_litwater`, has no lightmap and may be any size.
    pub fn is_special(&self, map: &Map) -> bool {
        let fill = Fill::of(&self.texture);
        fill == Fill::Sky || fill.is_liquid() && (fill != Fill::Water || map.entities[0].get("_litwater") != Some("1"))
    }
}

/// Returns what is left of a side outside all other brushes. Where sides coincide, the later brush's is kept.
pub fn exposed(brushes: &[Brush], owner: usize, side: &Side, planes: &Planes) -> Vec<Winding> {
    let bounds = Bounds::of(&side.winding.0);
    let fill = brushes[owner].fill;
    let mut pieces = vec![side.winding.clone()];
    for (index, other) in brushes.iter().enumerate() {
        let has = |plane| other.sides.iter().any(|side| side.plane == plane);
        let hides = other.fill >= fill || other.fill == Fill::Sky;
        if !hides || !other.bounds.touches(&bounds) || has(side.plane) && (other.fill, index) <= (fill, owner) {
            continue;
        }
        let subtract = |whole: Winding| {
            let mut outside = Vec::new();
            let inside = other.sides.iter().try_fold(whole.clone(), |rest, limit| {
                let [front, back] = rest.split(&planes[limit.plane]);
                outside.extend(front);
                back
            });
            if inside.is_some() { outside } else { vec![whole] }
        };
        pieces = pieces.into_iter().flat_map(subtract).collect();
    }
    pieces
}

/// Returns the parts of a polygon that face open space, each with the node that it lies on.
pub fn place(tree: &Tree, plane: PlaneId, winding: Winding, planes: &Planes) -> Vec<(usize, Winding)> {
    let is_coplanar = |node| matches!(tree.nodes[node], Node::Split(id, _) if id == plane.unflipped());
    let mut placed = Vec::new();
    for (node, piece) in tree.filter_down(0, winding, planes, &is_coplanar) {
        let parts = bordering(tree, node, plane, piece.clone(), planes);
        if !parts.is_empty() && parts.iter().all(|&(leaf, _)| tree.is_open(leaf)) {
            placed.push((node, piece));
        } else {
            placed.extend(parts.into_iter().filter(|&(leaf, _)| tree.is_open(leaf)).map(|(_, part)| (node, part)));
        }
    }
    placed
}

fn bordering(tree: &Tree, node: usize, plane: PlaneId, winding: Winding, planes: &Planes) -> Vec<(usize, Winding)> {
    let Node::Split(_, children) = tree.nodes[node] else { return Vec::new() };
    tree.filter_down(children[usize::from(plane.is_flipped())], winding, planes, &|_| false)
}

/// Returns the faces of a model, in the order of their nodes.
pub fn build(brushes: &[Brush], tree: &Tree, map: &Map) -> Vec<Face> {
    let mut groups = BTreeMap::<_, Vec<Winding>>::new();
    for (owner, brush) in brushes.iter().enumerate() {
        for side in brush.sides.iter().filter(|side| !UNDRAWN.contains(&map.texinfos[side.texinfo].texture.as_str())) {
            for winding in exposed(brushes, owner, side, &map.planes) {
                for (node, piece) in place(tree, side.plane, winding, &map.planes) {
                    if brush.fill.is_liquid() {
                        groups.entry((node, side.plane.flipped(), side.texinfo)).or_default().push(piece.reversed());
                    }
                    groups.entry((node, side.plane, side.texinfo)).or_default().push(piece);
                }
            }
        }
    }
    let mut faces = Vec::new();
    for ((node, plane, texinfo), pieces) in groups {
        let mut windings = merge(pieces, map.planes[plane].normal);
        if !map.texinfos[texinfo].is_special(map) {
            windings = subdivide(windings, &map.texinfos[texinfo]);
        }
        for winding in windings {
            let touched = bordering(tree, node, plane, winding.clone(), &map.planes).into_iter();
            let leaves = touched.map(|(leaf, _)| leaf).filter(|&leaf| tree.is_open(leaf)).collect();
            faces.push(Face { plane, texinfo, winding, node, leaves, styles: Vec::new(), light_offset: None });
        }
    }
    repair_junctions(&mut faces);
    faces
}

fn merge(mut pending: Vec<Winding>, normal: DVec3) -> Vec<Winding> {
    let mut done: Vec<Winding> = Vec::new();
    while let Some(piece) = pending.pop() {
        match done.iter().enumerate().find_map(|(index, other)| Some((index, piece.merged(other, normal)?))) {
            Some((index, both)) => {
                done.swap_remove(index);
                pending.push(both);
            }
            None => done.push(piece),
        }
    }
    done
}

/// Cuts along lines of light samples, so that the two sides of a cut are lit alike.
fn subdivide(mut pending: Vec<Winding>, texinfo: &TexInfo) -> Vec<Winding> {
    let mut done = Vec::new();
    let step = f64::from(LIGHT_STEP);
    while let Some(winding) = pending.pop() {
        let cut = texinfo.axes.iter().zip(texinfo.offsets).find_map(|(&axis, offset)| {
            let (low, high) = winding.heights(&Plane { normal: axis, distance: -offset });
            let share = (high - low) / ((high - low) / MAX_FACE_TEXELS).ceil();
            let texel = ((low + share) / step).floor() * step;
            let plane = Plane { normal: axis.normalize(), distance: (texel - offset) / axis.length() };
            (high - low > MAX_FACE_TEXELS + 1.0).then_some(plane)
        });
        match cut {
            Some(plane) => pending.extend(winding.split(&plane).into_iter().flatten()),
            None => done.push(winding),
        }
    }
    done
}

/// Welds corners, and gives each edge a corner wherever another face has one on it, so that no cracks show.
fn repair_junctions(faces: &mut Vec<Face>) {
    let mut welded = BTreeMap::new();
    for face in faces.iter_mut() {
        for corner in &mut face.winding.0 {
            let tidy =
                DVec3::select((*corner - corner.round()).abs().cmplt(DVec3::splat(1e-4)), corner.round(), *corner);
            let key = (tidy / WELD).round().as_ivec3().to_array();
            *corner = *welded.entry(key).or_insert(tidy.as_vec3().as_dvec3() + DVec3::ZERO);
        }
        face.winding.0 = face.winding.edges().filter(|(from, to)| from != to).map(|(from, _)| from).collect();
    }
    faces.retain(|face| face.winding.0.len() >= 3 && face.winding.area() > 0.01);
    let mut corners: Vec<_> = welded.into_values().collect();
    corners.sort_by(|a, b| a.x.total_cmp(&b.x));
    for face in faces {
        let mut ring = Vec::new();
        for (from, to) in face.winding.edges() {
            let direction = (to - from).normalize();
            let length = from.distance(to);
            let first = corners.partition_point(|corner| corner.x < from.x.min(to.x) - WELD);
            let near = corners[first..].iter().take_while(|corner| corner.x <= from.x.max(to.x) + WELD);
            let mut between: Vec<_> = near
                .map(|&corner| ((corner - from).dot(direction), corner))
                .filter(|&(along, _)| along > WELD && along < length - WELD)
                .filter(|&(along, corner)| corner.distance_squared(from + direction * along) < 1e-4)
                .collect();
            between.sort_by(|a, b| a.0.total_cmp(&b.0));
            ring.push(from);
            ring.extend(between.into_iter().map(|(_, corner)| corner));
        }
        face.winding.0 = ring;
    }
}
