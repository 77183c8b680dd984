//! Lays a compiled map out as the fifteen lumps of a version 29 file.

use std::collections::BTreeMap;

use glam::DVec3;
use temblor_formats::bsp::NO_STYLE;

use crate::brush::Fill;
use crate::faces::Face;
use crate::geometry::{Bounds, PlaneId};
use crate::model::Model;
use crate::portals::portals;
use crate::source::Map;
use crate::tree::{Node, Tree};
use crate::vis::Visibility;
use crate::{CompiledMap, MapError, Texture};

const VERSION: i32 = 29;
const MAX_RECORDS: usize = i16::MAX as usize;

#[derive(Default)]
struct Lump {
    bytes: Vec<u8>,
    records: usize,
}

impl Lump {
    /// Starts another record.
    fn record(&mut self) -> &mut Self {
        self.records += 1;
        self
    }

    fn raw(&mut self, bytes: impl IntoIterator<Item = u8>) -> &mut Self {
        self.bytes.extend(bytes);
        self
    }

    fn shorts<const N: usize>(&mut self, numbers: [i32; N]) -> &mut Self {
        self.raw(numbers.into_iter().flat_map(|number| (number as i16).to_le_bytes()))
    }

    fn ints<const N: usize>(&mut self, numbers: [i32; N]) -> &mut Self {
        self.raw(numbers.into_iter().flat_map(i32::to_le_bytes))
    }

    /// Adding zero turns -0 into 0, so that the bytes do not depend on how a zero came about.
    fn floats<const N: usize>(&mut self, numbers: [f64; N]) -> &mut Self {
        self.raw(numbers.into_iter().flat_map(|number| (number as f32 + 0.0).to_le_bytes()))
    }

    fn bounds(&mut self, bounds: Bounds) -> &mut Self {
        let bounds = if bounds.mins.x > bounds.maxs.x { Bounds::of(&[DVec3::ZERO]) } else { bounds };
        self.shorts(bounds.mins.floor().as_ivec3().to_array()).shorts(bounds.maxs.ceil().as_ivec3().to_array())
    }

    fn count(&self) -> i32 {
        self.records as i32
    }
}

#[derive(Default)]
struct Writer {
    planes: Lump,
    vertices: Lump,
    vis: Lump,
    nodes: Lump,
    faces: Lump,
    clip_nodes: Lump,
    leaves: Lump,
    leaf_faces: Lump,
    edges: Lump,
    face_edges: Lump,
    models: Lump,
    plane_numbers: BTreeMap<PlaneId, i32>,
    vertex_numbers: BTreeMap<[u64; 3], i32>,
    /// The edges of this model that only one face uses so far.
    open_edges: BTreeMap<[i32; 2], i32>,
    vis_offsets: BTreeMap<Vec<u8>, i32>,
}

pub fn write(
    map: &Map,
    models: &[Model],
    visibility: &Visibility,
    samples: &[[u8; 3]],
    supplied: &[Texture],
) -> Result<CompiledMap, MapError> {
    let mut out = Writer::default();
    out.edges.record().shorts([0, 0]);
    out.leaves.record().ints([Fill::Solid.contents().0, -1]).raw([0; 20]);
    for (index, model) in models.iter().enumerate() {
        out.model(model, (index == 0).then_some(visibility), map);
    }
    let (textures, texinfos, missing_textures) = textures(map, supplied);
    let limited = [
        ("planes", &out.planes),
        ("vertices", &out.vertices),
        ("nodes", &out.nodes),
        ("faces", &out.faces),
        ("clip nodes", &out.clip_nodes),
        ("leaves", &out.leaves),
        ("faces in leaves", &out.leaf_faces),
        ("texture alignments", &texinfos),
    ];
    if let Some(&(what, lump)) = limited.iter().find(|(_, lump)| lump.records > MAX_RECORDS) {
        return Err(MapError::TooMany { what, count: lump.records, limit: MAX_RECORDS });
    }
    let mut entities = Lump::default();
    let mut grey = Lump::default();
    for entity in &map.entities {
        let pairs: String = entity.pairs.iter().map(|(key, value)| format!("\"{key}\" \"{value}\"\n")).collect();
        entities.raw(format!("{{\n{pairs}}}\n").bytes());
    }
    entities.raw([0]);
    grey.raw(samples.iter().map(|sample| (sample.iter().map(|&channel| u16::from(channel)).sum::<u16>() / 3) as u8));
    let Writer { planes, vertices, vis, nodes, faces, clip_nodes, leaves, leaf_faces, edges, face_edges, .. } = out;
    let first = [entities, planes, textures, vertices, vis, nodes, texinfos, faces];
    let bsp = file(first.into_iter().chain([grey, clip_nodes, leaves, leaf_faces, edges, face_edges, out.models]));
    Ok(CompiledMap { bsp, lit: [b"QLIT\x01\0\0\0", samples.as_flattened()].concat(), missing_textures })
}

fn file(lumps: impl Iterator<Item = Lump>) -> Vec<u8> {
    const HEADER_SIZE: usize = 4 + 15 * 8;
    let mut header = Lump::default();
    let mut body = Vec::new();
    header.ints([VERSION]);
    for lump in lumps {
        header.ints([(HEADER_SIZE + body.len()) as i32, lump.bytes.len() as i32]);
        body.extend(lump.bytes);
        body.resize(body.len().next_multiple_of(4), 0);
    }
    [header.bytes, body].concat()
}

/// Returns the texture lump, the texinfo lump, and the names that had to be made up.
fn textures(map: &Map, supplied: &[Texture]) -> (Lump, Lump, Vec<String>) {
    let is_used = |texture: &&Texture| map.texinfos.iter().any(|texinfo| texture.belongs_with(&texinfo.texture));
    let mut used: Vec<_> = supplied.iter().filter(is_used).cloned().collect();
    let mut texinfos = Lump::default();
    let mut missing = Vec::new();
    for texinfo in &map.texinfos {
        let known = used.iter().position(|texture| texture.name.eq_ignore_ascii_case(&texinfo.texture));
        let number = known.unwrap_or_else(|| {
            missing.push(texinfo.texture.clone());
            used.push(Texture::checks(&texinfo.texture));
            used.len() - 1
        });
        texinfos.record();
        for (axis, offset) in texinfo.axes.iter().zip(texinfo.offsets) {
            texinfos.floats(axis.to_array()).floats([offset]);
        }
        texinfos.ints([number as i32, i32::from(texinfo.is_special(map))]);
    }
    let mut lump = Lump::default();
    let mut body = Vec::new();
    lump.ints([used.len() as i32]);
    for texture in &used {
        lump.ints([(4 + 4 * used.len() + body.len()) as i32]);
        body.extend(texture.to_bytes());
    }
    lump.raw(body);
    (lump, texinfos, missing)
}

impl Writer {
    fn model(&mut self, model: &Model, visibility: Option<&Visibility>, map: &Map) {
        let first_face = self.faces.count();
        let root = self.nodes.count();
        self.open_edges.clear();
        for face in &model.faces {
            self.face(face, map);
        }
        let bounds = node_bounds(model, map);
        let live = model.tree.live_nodes();
        let is_kept_leaf = |&node: &usize| model.tree.fill(node).is_some_and(|fill| fill != Fill::Solid);
        let leaves: Vec<_> = live.iter().copied().filter(is_kept_leaf).collect();
        let mut faces_in = vec![Vec::new(); model.tree.nodes.len()];
        for (number, face) in (first_face..).zip(&model.faces) {
            for &leaf in &face.leaves {
                faces_in[leaf].push(number);
            }
        }
        // A child is a node's number, or -1 less a leaf's. All solid leaves are leaf 0.
        let mut numbers = number_splits(&model.tree, root, |_| -1);
        for &leaf in &leaves {
            numbers[leaf] = -1 - self.leaves.count();
            let vis = visibility
                .map_or(-1, |visibility| self.vis_row(leaves.iter().map(|&other| visibility.sees(leaf, other))));
            let contents = model.tree.fill(leaf).unwrap_or(Fill::Solid).contents().0;
            let marks = [self.leaf_faces.count(), faces_in[leaf].len() as i32];
            let ambient = visibility.map_or([0; 4], |visibility| visibility.ambient(leaf, &bounds[leaf]));
            self.leaves.record().ints([contents, vis]).bounds(bounds[leaf]).shorts(marks).raw(ambient);
            for &face in &faces_in[leaf] {
                self.leaf_faces.record().shorts([face]);
            }
        }
        for node in live {
            let Node::Split(plane, children) = model.tree.nodes[node] else { continue };
            let [start, end] = [node, node + 1].map(|node| model.faces.partition_point(|face| face.node < node) as i32);
            let plane = self.plane(plane, map);
            let children = children.map(|child| numbers[child]);
            self.nodes.record().ints([plane]).shorts(children).bounds(bounds[node]);
            self.nodes.shorts([first_face + start, end - start]);
        }
        let [small, large] = model.hulls.each_ref().map(|hull| self.hull(hull, map));
        // Engines grow a model's box by one unit as they load it.
        let stored = model.bounds.grown(-1.0);
        self.models.floats(stored.mins.to_array()).floats(stored.maxs.to_array()).floats([0.0; 3]);
        self.models.ints([numbers[0], small, large, 0, leaves.len() as i32, first_face, model.faces.len() as i32]);
    }

    fn hull(&mut self, hull: &Tree, map: &Map) -> i32 {
        let numbers = number_splits(hull, self.clip_nodes.count(), |fill| fill.contents().0);
        for node in hull.live_nodes() {
            if let Node::Split(plane, children) = hull.nodes[node] {
                let plane = self.plane(plane, map);
                self.clip_nodes.record().ints([plane]).shorts(children.map(|child| numbers[child]));
            }
        }
        numbers[0]
    }

    fn plane(&mut self, id: PlaneId, map: &Map) -> i32 {
        *self.plane_numbers.entry(id).or_insert_with(|| {
            let plane = map.planes[id];
            let kind = plane.main_axis() as i32 + if plane.is_axial() { 0 } else { 3 };
            self.planes.record().floats(plane.normal.to_array()).floats([plane.distance]).ints([kind]).count() - 1
        })
    }

    fn vertex(&mut self, point: DVec3) -> i32 {
        let key = point.to_array().map(f64::to_bits);
        *self.vertex_numbers.entry(key).or_insert_with(|| self.vertices.record().floats(point.to_array()).count() - 1)
    }

    fn face(&mut self, face: &Face, map: &Map) {
        let plane = self.plane(face.plane.unflipped(), map);
        let first_edge = self.face_edges.count();
        for (from, to) in face.winding.reversed().edges() {
            let [from, to] = [from, to].map(|point| self.vertex(point));
            let edge = self.open_edges.remove(&[to, from]).map(|shared| -shared).unwrap_or_else(|| {
                self.open_edges.insert([from, to], self.edges.count());
                self.edges.record().shorts([from, to]).count() - 1
            });
            self.face_edges.record().ints([edge]);
        }
        self.faces.record().shorts([plane, i32::from(face.plane.is_flipped())]).ints([first_edge]);
        self.faces.shorts([face.winding.0.len() as i32, face.texinfo as i32]);
        self.faces.raw(face.styles.iter().copied().chain([NO_STYLE; 4]).take(4));
        self.faces.ints([face.light_offset.map_or(-1, |offset| offset as i32)]);
    }

    /// Packs a row of bits, with each run of zero bytes as a zero and a count. Equal rows are stored once.
    fn vis_row(&mut self, bits: impl Iterator<Item = bool>) -> i32 {
        let bits: Vec<_> = bits.collect();
        let mut packed = Vec::new();
        for byte in bits.chunks(8).map(|bits| bits.iter().rev().fold(0, |byte, &bit| byte << 1 | u8::from(bit))) {
            match (byte, &mut packed[..]) {
                (0, [.., 0, run]) if *run < u8::MAX => *run += 1,
                (0, _) => packed.extend([0, 1]),
                _ => packed.push(byte),
            }
        }
        *self.vis_offsets.entry(packed).or_insert_with_key(|packed| {
            self.vis.raw(packed.iter().copied());
            (self.vis.bytes.len() - packed.len()) as i32
        })
    }
}

/// Returns the number of each node in the file: splits count up from `first`, and `leaf` names the rest.
fn number_splits(tree: &Tree, first: i32, leaf: impl Fn(Fill) -> i32) -> Vec<i32> {
    let mut numbers = vec![0; tree.nodes.len()];
    let mut next = first - 1;
    for node in tree.live_nodes() {
        next += i32::from(tree.fill(node).is_none());
        numbers[node] = tree.fill(node).map_or(next, &leaf);
    }
    numbers
}

/// Returns the box round the open space below each node.
fn node_bounds(model: &Model, map: &Map) -> Vec<Bounds> {
    let mut bounds = vec![Bounds::EMPTY; model.tree.nodes.len()];
    for portal in portals(&model.tree, &model.space(), &map.planes, &|_| false) {
        for leaf in portal.cells.into_iter().filter(|&leaf| model.tree.fill(leaf) != Some(Fill::Solid)) {
            bounds[leaf] = bounds[leaf].union(Bounds::of(&portal.winding.0));
        }
    }
    for node in model.tree.live_nodes().into_iter().rev() {
        if let Node::Split(_, [front, back]) = model.tree.nodes[node] {
            bounds[node] = bounds[front].union(bounds[back]);
        }
    }
    bounds
}
