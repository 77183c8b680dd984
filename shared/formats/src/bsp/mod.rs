//! Compiled maps and brush models, in version 29, `BSP2`, `2PSB` and Quake 64's, as one set of types.
//!
//! Invariants: every index and range is valid; there is at least one leaf, texture and submodel; the trees have
//! no loops; and no walk of a tree, or of all faces, is much longer than the file. A tree may be as deep as it has
//! nodes, so a walk must not recurse.

mod bspx;
mod faces;
mod light_grid;
mod lightmaps;
mod parse;
mod patches;
mod records;
mod textures;
mod trees;

use std::ops::Range;

use glam::Vec3;
pub use light_grid::LightGrid;
pub use lightmaps::{ExtendedLight, LightmapLayout, MAX_LIGHTMAP_SIDE};
pub use textures::{Liquid, Texture, TextureKind};

use crate::error::Warnings;

/// The most texels along either side of a lit face whose lightmap has the usual layout.
pub const MAX_LIT_EXTENT: u32 = 4096;
/// The number of texels from one light sample to the next.
pub const LIGHT_STEP: u32 = 16;
/// Fills the unused places of `Face::styles`.
pub const NO_STYLE: u8 = 255;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Version {
    #[default]
    Bsp29,
    /// `2PSB` has 32-bit indices and 16-bit bounds.
    Bsp2Rmq,
    Bsp2,
    /// Version 29 with 16-bit coloured light and scaled textures, as the 2021 re-release's Quake 64 has it.
    Quake64,
}

/// What fills a leaf. Maps may hold values besides the named ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Contents(pub i32);

impl Contents {
    pub const EMPTY: Self = Self(-1);
    pub const SOLID: Self = Self(-2);
    pub const WATER: Self = Self(-3);
    pub const SLIME: Self = Self(-4);
    pub const LAVA: Self = Self(-5);
    pub const SKY: Self = Self(-6);
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    pub normal: Vec3,
    pub distance: f32,
    /// 0, 1 or 2 if the map says that the normal is that axis.
    pub axis: Option<u8>,
}

impl Plane {
    /// How far in front of the plane a point is.
    #[inline]
    pub fn height(&self, point: Vec3) -> f32 {
        self.normal.dot(point) - self.distance
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Child {
    Node(u32),
    Leaf(u32),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub plane: u32,
    /// The child in front of the plane, and then the one behind it.
    pub children: [Child; 2],
    pub parent: Option<u32>,
    pub mins: Vec3,
    pub maxs: Vec3,
    /// The faces that lie on the plane.
    pub faces: Range<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Leaf {
    pub contents: Contents,
    pub parent: Option<u32>,
    pub mins: Vec3,
    pub maxs: Vec3,
    /// A range of `Bsp::leaf_faces`.
    pub faces: Range<usize>,
    /// The loudness of water, sky, slime and lava here.
    pub ambient: [u8; 4],
    /// Where its row starts in `Bsp::vis`; with none it sees everything.
    pub vis_offset: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClipChild {
    Node(u32),
    Contents(Contents),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClipNode {
    pub plane: u32,
    /// The child in front of the plane, and then the one behind it.
    pub children: [ClipChild; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TexInfo {
    /// A point's texel is `point.dot(axes[i]) + offsets[i]`, for s and then t.
    pub axes: [Vec3; 2],
    pub offsets: [f32; 2],
    pub texture: u32,
    /// The compiler neither lit nor subdivided the faces.
    pub special: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Face {
    pub plane: u32,
    /// It faces against its plane's normal.
    pub back: bool,
    /// A range of `Bsp::corners`, clockwise seen from the front. It is empty, or has three or more.
    pub corners: Range<usize>,
    pub texinfo: u32,
    /// The first texel of the rectangle around it, in multiples of 16. In the usual layout, the first light sample is there.
    pub texture_mins: [i32; 2],
    /// The size of that rectangle, in multiples of 16. It is at most `MAX_LIT_EXTENT` if the face is `lit` and has no
    /// layout of its own.
    pub extents: [u32; 2],
    /// If false it is drawn at full brightness: sky, unlit liquid, or any face of a map with no light.
    pub lit: bool,
    /// The lightstyle of each of its lightmaps; after the last comes only `NO_STYLE`. See `Face::lightstyles`.
    pub styles: [u8; 4],
    /// Where its lightmaps start in `Bsp::light`. A lit face with none is black but for dynamic lights.
    pub light_offset: Option<u32>,
    pub extended: Option<Box<ExtendedLight>>,
}

impl Face {
    /// The layout of its lightmaps, if a BSPX lump gives them another than the usual one.
    #[inline]
    pub fn own_layout(&self) -> Option<&LightmapLayout> {
        self.extended.as_ref()?.layout.as_ref()
    }

    /// The number of samples across and down.
    #[inline]
    pub fn lightmap_size(&self) -> [usize; 2] {
        match self.own_layout() {
            Some(layout) => layout.size,
            None => self.extents.map(|extent| (extent / LIGHT_STEP) as usize + 1),
        }
    }

    /// The lightstyle of each of its lightmaps.
    #[inline]
    pub fn lightstyles(&self) -> &[u8] {
        match &self.extended {
            Some(extended) if !extended.styles.is_empty() => &extended.styles,
            _ => &self.styles[..self.styles.iter().take_while(|&&style| style != NO_STYLE).count()],
        }
    }

    #[inline]
    pub fn style_count(&self) -> usize {
        self.lightstyles().len()
    }
}

/// The world, which is number 0, or a door, lift or trigger: the model that QuakeC names `*N`.
#[derive(Clone, Debug, PartialEq)]
pub struct Submodel {
    /// The box is already grown by one unit each way, as in `Mod_LoadSubmodels`.
    pub mins: Vec3,
    pub maxs: Vec3,
    /// The root for drawing, and for tracing a point.
    pub root: Child,
    /// The roots of hulls 1 and 2: for the player's box, and for the large one.
    pub clip_roots: [ClipChild; 2],
    pub faces: Range<usize>,
}

#[derive(Clone, Default)]
pub struct Bsp {
    pub version: Version,
    /// Entity text, with no final NUL.
    pub entities: Vec<u8>,
    /// The CRC-16 of the map's own entity lump, which names a `map@xxxx.ent` file.
    pub entities_crc: u16,
    pub planes: Vec<Plane>,
    pub vertices: Vec<Vec3>,
    /// The faces' corners, as indices into `vertices`. Those that no face uses may hold anything.
    pub corners: Vec<u32>,
    pub faces: Vec<Face>,
    pub texinfos: Vec<TexInfo>,
    pub textures: Vec<Texture>,
    /// The light samples in red, green and blue. Most maps' are grey, unless BSPX or a `.lit` file colours them.
    pub light: Vec<[u8; 3]>,
    pub light_grid: Option<LightGrid>,
    /// The name and the size of each BSPX lump.
    pub bspx_lumps: Vec<(String, usize)>,
    pub nodes: Vec<Node>,
    /// Leaf 0 stands for all solid space.
    pub leaves: Vec<Leaf>,
    /// The leaves' faces, as indices into `faces`. They are id's marksurfaces.
    pub leaf_faces: Vec<u32>,
    pub clip_nodes: Vec<ClipNode>,
    pub submodels: Vec<Submodel>,
    /// The compressed rows of the potentially visible sets. See `decompress_vis`.
    pub vis: Vec<u8>,
    /// The world's leaves are 1 to this, inclusive.
    pub vis_leaf_count: usize,
    pub warnings: Warnings,
    /// What was wrong with the pictures that replace its textures. Only a client reads those.
    pub texture_warnings: Warnings,
}

impl std::fmt::Debug for Bsp {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Bsp")
            .field("version", &self.version)
            .field("faces", &self.faces.len())
            .finish_non_exhaustive()
    }
}

impl Bsp {
    /// The index of the world's leaf that holds `point`. A point on a plane counts as behind it.
    /// It follows `Mod_PointInLeaf`.
    #[doc(alias = "Mod_PointInLeaf")]
    pub fn leaf_at(&self, point: Vec3) -> usize {
        let mut child = self.submodels[0].root;
        loop {
            let node = match child {
                Child::Node(node) => &self.nodes[node as usize],
                Child::Leaf(leaf) => return leaf as usize,
            };
            let in_front = self.planes[node.plane as usize].height(point) > 0.0;
            child = node.children[usize::from(!in_front)];
        }
    }

    /// The bytes in a row of visibility bits.
    pub fn vis_row_size(&self) -> usize {
        self.vis_leaf_count.div_ceil(8)
    }

    /// Makes `row` the set of leaves that `leaf` may see: leaf `n + 1` is bit `n % 8` of byte `n / 8`.
    /// It follows `Mod_DecompressVis`.
    #[doc(alias = "Mod_DecompressVis")]
    pub fn decompress_vis(&self, leaf: usize, row: &mut Vec<u8>) {
        let size = self.vis_row_size();
        row.clear();
        if leaf != 0
            && let Some(offset) = self.leaves[leaf].vis_offset
        {
            let mut packed = self.vis[offset as usize..].iter().copied().take(2 * size);
            while row.len() < size {
                match packed.next() {
                    Some(0) => row.resize(size.min(row.len() + usize::from(packed.next().unwrap_or(0))), 0),
                    Some(bits) => row.push(bits),
                    None => break,
                }
            }
        }
        row.resize(size, u8::MAX);
    }

    pub fn polygon(&self, face: &Face) -> impl ExactSizeIterator<Item = Vec3> + Clone {
        self.corners[face.corners.clone()].iter().map(|&vertex| self.vertices[vertex as usize])
    }

    /// Each of a face's lightmaps, with its lightstyle. The samples run row by row.
    pub fn lightmaps(&self, face: &Face) -> impl Iterator<Item = (u8, &[[u8; 3]])> {
        let [width, height] = face.lightmap_size();
        let samples = face.light_offset.map_or(&[][..], |offset| &self.light[offset as usize..]);
        face.lightstyles().iter().copied().zip(samples.chunks_exact(width.saturating_mul(height)))
    }

    /// A face's texture, before any animation.
    pub fn face_texture(&self, face: &Face) -> &Texture {
        &self.textures[self.texinfos[face.texinfo as usize].texture as usize]
    }

    /// The texture that shows in place of `texture` at `time`; `alternate` is for entities whose frame is not 0.
    /// It follows `R_TextureAnimation`.
    #[doc(alias = "R_TextureAnimation")]
    pub fn animate(&self, texture: u32, time: f64, alternate: bool) -> u32 {
        let Texture { cycle, alternate_cycle, .. } = &self.textures[texture as usize];
        let cycle = if alternate && !alternate_cycle.is_empty() { alternate_cycle } else { cycle };
        let step = (time * 10.0) as usize / 2;
        step.checked_rem(cycle.len()).map_or(texture, |frame| cycle[frame])
    }
}
