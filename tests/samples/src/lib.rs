//! Small files of each of Quake's formats, for tests. This crate is internal to Temblor.
//!
//! Start at [`Map`], or at the function that is named after the format.
//!
//! Invariant: the files are written without the parsers' help, so a parser's mistake cannot hide in its own test.

pub mod bspx;
mod meshes;

pub use meshes::{MD5_ANIMATION, MD5_MESH, iqm, md3};

pub fn ints(numbers: &[i32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

pub fn shorts(numbers: &[i32]) -> Vec<u8> {
    numbers.iter().flat_map(|&number| (number as u16).to_le_bytes()).collect()
}

pub fn floats(numbers: &[f32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

pub fn padded(name: &str, size: usize) -> Vec<u8> {
    name.bytes().chain(std::iter::repeat(0)).take(size).collect()
}

pub const VERSION_29: [u8; 4] = [29, 0, 0, 0];

/// A 32 by 16 floor at height 0, with open space above it.
#[derive(Clone)]
pub struct Map {
    pub magic: [u8; 4],
    pub entities: &'static [u8],
    /// Name, width and height; a width of -1 gives the offset -1.
    pub textures: Vec<(&'static str, i32, i32)>,
    pub corners: Vec<[f32; 3]>,
    pub mapping: [f32; 8],
    pub texture: i32,
    pub special: bool,
    pub light: Vec<u8>,
    pub light_offset: i32,
    pub vis: Vec<u8>,
    pub open_leaves: i32,
    pub nodes: Vec<[i32; 2]>,
    pub clip_nodes: Vec<[i32; 2]>,
}

impl Default for Map {
    fn default() -> Self {
        Self {
            magic: VERSION_29,
            entities: b"{\"classname\" \"worldspawn\" \"message\" \"Floor\"}\0",
            textures: vec![("Floor", 16, 16)],
            corners: vec![[0.0, 0.0, 0.0], [0.0, 16.0, 0.0], [32.0, 16.0, 0.0], [32.0, 0.0, 0.0]],
            mapping: [1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0],
            texture: 0,
            special: false,
            light: (10..16).collect(),
            light_offset: 0,
            vis: vec![1],
            open_leaves: 1,
            nodes: vec![[-2, -1]],
            clip_nodes: vec![[-1, -2]],
        }
    }
}

impl Map {
    fn indices(&self, numbers: &[i32]) -> Vec<u8> {
        if self.magic == VERSION_29 { shorts(numbers) } else { ints(numbers) }
    }

    fn bounds(&self) -> Vec<u8> {
        let bounds = [-8, -8, -8, 40, 24, 64];
        if self.magic == *b"BSP2" { floats(&bounds.map(|side| side as f32)) } else { shorts(&bounds) }
    }

    fn texture_lump(&self) -> Vec<u8> {
        let mut offsets = vec![self.textures.len() as i32];
        let mut body = Vec::new();
        for &(name, width, height) in &self.textures {
            offsets.push(if width < 0 { -1 } else { (4 + 4 * self.textures.len() + body.len()) as i32 });
            let pixels = vec![7; (width * height).clamp(0, 1024) as usize];
            body.extend([padded(name, 16), ints(&[width, height, 40, 0, 0, 0]), pixels].concat());
        }
        if self.textures.is_empty() { body } else { [ints(&offsets), body].concat() }
    }

    pub fn leaf_lump(&self) -> Vec<u8> {
        let leaf = |contents, faces| [ints(&[contents, 0]), self.bounds(), self.indices(&[0, faces]), vec![9, 8, 7, 6]];
        [leaf(-2, 0).concat(), leaf(-1, 1).concat().repeat(self.open_leaves as usize)].concat()
    }

    pub fn bytes(&self) -> Vec<u8> {
        let corner_count = self.corners.len() as i32;
        let node = |(index, children): (usize, &[i32; 2])| {
            [ints(&[0]), self.indices(children), self.bounds(), self.indices(&[0, (index == 0).into()])].concat()
        };
        let face_start = [self.indices(&[0, 0]), ints(&[0]), self.indices(&[corner_count, 0])].concat();
        let lumps: [Vec<u8>; 15] = [
            self.entities.to_vec(),
            [floats(&[0.0, 0.0, 1.0, 0.0]), ints(&[2])].concat(),
            self.texture_lump(),
            floats(self.corners.as_flattened()),
            self.vis.clone(),
            self.nodes.iter().enumerate().flat_map(node).collect(),
            [floats(&self.mapping), ints(&[self.texture, self.special.into()])].concat(),
            [face_start, vec![3, 255, 255, 255], ints(&[self.light_offset])].concat(),
            self.light.clone(),
            self.clip_nodes.iter().flat_map(|children| [ints(&[0]), self.indices(children)].concat()).collect(),
            self.leaf_lump(),
            self.indices(&[0]),
            // Every edge runs backwards, and edge 0 cannot be used so.
            (0..=corner_count).flat_map(|edge| self.indices(&[edge % corner_count, (edge - 1).max(0)])).collect(),
            (1..=corner_count).flat_map(|edge| ints(&[-edge])).collect(),
            [floats(&[0., 0., 0., 32., 16., 64., 0., 0., 0.]), ints(&[0, 0, 0, 0, self.open_leaves, 0, 1])].concat(),
        ];
        let mut header = self.magic.to_vec();
        let mut offset = 124;
        for lump in &lumps {
            header.extend(ints(&[offset, lump.len() as i32]));
            offset += lump.len() as i32;
        }
        [header, lumps.concat()].concat()
    }
}

/// Returns one triangle; a plain skin and a group of two; a plain frame and a group of two.
pub fn model(skin_width: i32, skin_height: i32) -> Vec<u8> {
    let skin = |color| vec![color; (skin_width * skin_height) as usize];
    let pose = |name, z| [vec![0; 8], padded(name, 16), vec![0, 0, z, 5, 10, 0, z, 200, 0, 20, z, 161]].concat();
    [
        b"IDPO".to_vec(),
        ints(&[6]),
        floats(&[2.0, 1.0, 1.0, -4.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]),
        ints(&[2, skin_width, skin_height, 3, 1, 2, 1, 0x4008, 0]),
        [ints(&[0]), skin(1), ints(&[1, 2]), floats(&[0.5, 2.0]), skin(2), skin(3)].concat(),
        ints(&[32, 1, 0, 0, 2, 0, 0, 0, 2]),
        ints(&[0, 0, 1, 2]),
        [ints(&[0]), pose("sixteen_letters_", 0)].concat(),
        [ints(&[1, 2]), vec![0; 8], floats(&[0.0, 0.0]), pose("flame1", 1), pose("flame2", 9)].concat(),
    ]
    .concat()
}

/// Returns a plain frame, a timed group of two, and eight views.
pub fn sprite(orientation: i32) -> Vec<u8> {
    let picture = [ints(&[-1, 3, 2, 3]), vec![4; 6]].concat();
    [
        b"IDSP".to_vec(),
        ints(&[1, orientation, 0, 2, 6, 3, 0, 0]),
        [ints(&[0]), picture.clone()].concat(),
        [ints(&[1, 2]), floats(&[0.25, 1.0]), picture.repeat(2)].concat(),
        [ints(&[2, 8]), floats(&[0.1; 8]), picture.repeat(8)].concat(),
    ]
    .concat()
}

pub fn wad(lumps: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut body = Vec::new();
    let mut directory = Vec::new();
    for (name, bytes) in lumps {
        let size = bytes.len() as i32;
        directory.extend([ints(&[12 + body.len() as i32, size, size, 0x42]), padded(name, 16)].concat());
        body.extend(bytes);
    }
    [b"WAD2".to_vec(), ints(&[lumps.len() as i32, 12 + body.len() as i32]), body, directory].concat()
}

pub fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [&id[..], &ints(&[body.len() as i32]), body, &vec![0; body.len() % 2]].concat()
}

pub fn format_chunk(encoding: i32, channels: i32, rate: i32, bits: i32) -> Vec<u8> {
    chunk(b"fmt ", &[shorts(&[encoding, channels]), ints(&[rate, 0]), shorts(&[0, bits])].concat())
}

pub fn cue(start: i32) -> Vec<u8> {
    chunk(b"cue ", &ints(&[1, 1, start, 0, 0, 0, start]))
}

pub fn mark(length: i32) -> Vec<u8> {
    chunk(b"LIST", &[&b"adtlltxt"[..], &ints(&[20, 1, length]), b"mark", &[0; 8]].concat())
}

pub fn wav(chunks: &[Vec<u8>]) -> Vec<u8> {
    [b"RIFF\0\0\0\0WAVE".to_vec(), chunks.concat()].concat()
}

pub fn tga(kind: u8, size: [i32; 2], bits: u8, descriptor: u8, data: &[u8]) -> Vec<u8> {
    [&[0, 0, kind][..], &[0; 9], &shorts(&size), &[bits, descriptor], data].concat()
}

/// A PCX of run-length coded `data`, whose rows are padded to an even length and whose colour N is the grey N.
pub fn pcx([width, height]: [i32; 2], data: &[u8]) -> Vec<u8> {
    let header = [
        &[10, 5, 1, 8][..],
        &shorts(&[0, 0, width - 1, height - 1]),
        &[0; 53],
        &[1],
        &shorts(&[width + width % 2]),
        &[0; 60],
    ];
    [header.concat(), data.to_vec(), vec![12], (0..=255).flat_map(|grey| [grey; 3]).collect()].concat()
}
