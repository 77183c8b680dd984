//! The header, and the order in which lumps are read: each after those that it indexes.

use temblor_base::text::until_nul;

use super::bspx::Bspx;
use super::{Bsp, Plane, Version};
use crate::error::{FormatError, Result, Warnings, check_index, damaged};
use crate::reader::Reader;

const ENTITIES_CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_IBM_3740);

impl Version {
    fn read(from: &mut Reader<'_>) -> Result<Self> {
        match from.array()? {
            [29, 0, 0, 0] => Ok(Self::Bsp29),
            [b'2', b'P', b'S', b'B'] => Ok(Self::Bsp2Rmq),
            [b'B', b'S', b'P', b'2'] => Ok(Self::Bsp2),
            [b' ', b'4', b'6', b'Q'] => Ok(Self::Quake64),
            [found, 0, 0, 0] => Err(FormatError::Version { format: "BSP", found: found.into() }),
            [b'I' | b'R' | b'F', b'B', b'S', b'P'] => {
                damaged("maps in the formats of Quake II and III are not supported")
            }
            _ => Err(FormatError::WrongKind("a Quake map, model or sprite")),
        }
    }
}

fn read_plane(from: &mut Reader<'_>) -> Result<Plane> {
    let normal = from.vec3()?;
    let distance = from.f32()?;
    let kind = from.u32()?;
    Ok(Plane { normal, distance, axis: (kind < 3).then_some(kind as u8) })
}

/// Quake 64 packs a sample into 16 bits. The bits are shifted as in Ironwail's `Mod_LoadLighting`.
fn unpack_quake64_light(&[first, second]: &[u8; 2]) -> [u8; 3] {
    [first & 0xf8, (first << 5) | ((second & 0xc0) >> 5), second << 2]
}

/// The header's list of where each lump lies.
struct Directory<'a> {
    file: &'a [u8],
    entries: Reader<'a>,
    /// Where the last of the lumps read so far ends.
    end: usize,
    warnings: Warnings,
}

impl<'a> Directory<'a> {
    /// Returns the file from the next lump's start on, and the length that the lump claims.
    fn next_entry(&mut self) -> Result<(&'a [u8], usize)> {
        let start = self.entries.size()?;
        let length = self.entries.size()?;
        if start.saturating_add(length) <= self.file.len() {
            self.end = self.end.max(start + length);
        }
        Ok((self.file.get(start..).unwrap_or_default(), length))
    }

    /// The next lump, which is a table of records that others index.
    fn table(&mut self, part: &'static str) -> Result<Reader<'a>> {
        let (rest, length) = self.next_entry()?;
        Ok(Reader::new(Reader::new(rest, part).bytes(length)?, part))
    }

    /// The next lump, of a kind that is still of use when the file ends inside it.
    fn bytes(&mut self, part: &'static str) -> Result<&'a [u8]> {
        let (rest, length) = self.next_entry()?;
        if length > rest.len() {
            self.warnings.add(FormatError::Truncated(part));
        }
        Ok(&rest[..length.min(rest.len())])
    }
}

impl Bsp {
    /// Follows `Mod_LoadBrushModel`.
    #[doc(alias = "Mod_LoadBrushModel")]
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let mut header = Reader::new(bytes, "header");
        let version = Version::read(&mut header)?;
        let mut directory = Directory { file: bytes, entries: header, end: 0, warnings: Warnings::default() };
        let entities = directory.bytes("entities")?;
        let planes = directory.table("planes")?;
        let textures = directory.bytes("textures")?;
        let vertices = directory.table("vertices")?;
        let vis = directory.bytes("visibility")?;
        let nodes = directory.table("nodes")?;
        let texinfos = directory.table("texture mappings")?;
        let faces = directory.table("faces")?;
        let light = directory.bytes("lightmaps")?;
        let clip_nodes = directory.table("clip nodes")?;
        let leaves = directory.table("leaves")?;
        let leaf_faces = directory.table("leaves' faces")?;
        let edges = directory.table("edges")?;
        let face_edges = directory.table("faces' edges")?;
        let submodels = directory.table("submodels")?;
        let mut bspx = Bspx::find(bytes, directory.end, &mut directory.warnings);

        let light = match version {
            Version::Quake64 => light.as_chunks().0.iter().map(unpack_quake64_light).collect(),
            _ => light.iter().map(|&grey| [grey; 3]).collect(),
        };
        let mut bsp = Self {
            version,
            entities: until_nul(entities).to_vec(),
            entities_crc: ENTITIES_CRC.checksum(&entities[..entities.len().saturating_sub(1)]),
            planes: planes.table(20, read_plane)?,
            vertices: vertices.table(12, Reader::vec3)?,
            light,
            vis: vis.to_vec(),
            warnings: directory.warnings,
            ..Self::default()
        };
        bsp.read_textures(Reader::new(textures, "textures"))?;
        bsp.read_texinfos(texinfos)?;
        bsp.read_corners(edges, face_edges)?;
        bsp.read_bspx(&mut bspx);
        bsp.read_faces(faces, &mut bspx)?;
        bsp.leaf_faces = leaf_faces
            .table(version.index_size(), |from| check_index("face", version.index(from)?, bsp.faces.len()))?;
        bsp.leaves = bsp.read_leaves(leaves, vis.len())?;
        bsp.read_nodes(nodes)?;
        bsp.read_clip_nodes(clip_nodes)?;
        bsp.read_submodels(submodels)?;
        bsp.check_trees()?;
        Ok(bsp)
    }
}
