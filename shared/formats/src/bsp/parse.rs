//! The header, and the order in which lumps are read: each after those that it indexes.

use std::ops::Range;

use glam::Vec3;
use temblor_base::text::until_nul;

use super::{Bsp, Plane, Version};
use crate::error::{FormatError, Result, check_index, damaged};
use crate::reader::Reader;

const ENTITIES_CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_IBM_3740);

impl Version {
    fn read(from: &mut Reader<'_>) -> Result<Self> {
        match from.array()? {
            [29, 0, 0, 0] => Ok(Self::Bsp29),
            [b'2', b'P', b'S', b'B'] => Ok(Self::Bsp2Rmq),
            [b'B', b'S', b'P', b'2'] => Ok(Self::Bsp2),
            [found, 0, 0, 0] => Err(FormatError::Version { format: "BSP", found: found.into() }),
            [b'I' | b'R' | b'F', b'B', b'S', b'P'] => {
                damaged("maps in the formats of Quake II and III are not supported")
            }
            _ => Err(FormatError::WrongKind("a Quake map, model or sprite")),
        }
    }

    pub(super) fn index_size(self) -> usize {
        if self == Self::Bsp29 { 2 } else { 4 }
    }

    pub(super) fn bounds_size(self) -> usize {
        if self == Self::Bsp2 { 24 } else { 12 }
    }

    #[inline]
    pub(super) fn index(self, from: &mut Reader<'_>) -> Result<u32> {
        if self == Self::Bsp29 { from.u16().map(u32::from) } else { from.u32() }
    }

    #[inline]
    pub(super) fn corner(self, from: &mut Reader<'_>) -> Result<Vec3> {
        if self == Self::Bsp2 {
            return from.vec3();
        }
        Ok(Vec3::from([from.u16()?, from.u16()?, from.u16()?].map(|bits| f32::from(bits.cast_signed()))))
    }
}

/// `count` items from `first` on, which must lie among `total`.
#[inline]
pub(super) fn check_range(what: &'static str, first: u32, count: u32, total: usize) -> Result<Range<usize>> {
    let Some(after_first) = count.checked_sub(1) else { return Ok(0..0) };
    let last = check_index(what, first.saturating_add(after_first), total)?;
    Ok(first as usize..last as usize + 1)
}

/// Honest lists use each item about once. Ranges that overlap freely would make a walk over them quadratic.
pub(super) fn check_overlap<'a>(
    what: &str,
    ranges: impl Iterator<Item = &'a Range<usize>>,
    total: usize,
) -> Result<()> {
    let used: u64 = ranges.map(|range| range.len() as u64).sum();
    if used > 8 * total as u64 + 65536 { damaged(format_args!("its lists of {what} overlap")) } else { Ok(()) }
}

fn read_plane(from: &mut Reader<'_>) -> Result<Plane> {
    let (normal, distance, kind) = (from.vec3()?, from.f32()?, from.u32()?);
    Ok(Plane { normal, distance, axis: (kind < 3).then_some(kind as u8) })
}

impl Bsp {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let mut header = Reader::new(bytes, "header");
        let version = Version::read(&mut header)?;
        let mut lump = |part| -> Result<Reader<'_>> {
            let (offset, length) = (header.size()?, header.size()?);
            Ok(Reader::new(Reader::at(bytes, offset, part).bytes(length)?, part))
        };
        let (entities, planes, textures) = (lump("entities")?.rest, lump("planes")?, lump("textures")?);
        let (vertices, vis, nodes) = (lump("vertices")?, lump("visibility")?.rest, lump("nodes")?);
        let (texinfos, faces, light) = (lump("texture mappings")?, lump("faces")?, lump("lightmaps")?.rest);
        let (clip_nodes, leaves, leaf_faces) = (lump("clip nodes")?, lump("leaves")?, lump("leaves' faces")?);
        let (edges, face_edges, submodels) = (lump("edges")?, lump("faces' edges")?, lump("submodels")?);

        let mut bsp = Self {
            version,
            entities: until_nul(entities).to_vec(),
            entities_crc: ENTITIES_CRC.checksum(&entities[..entities.len().saturating_sub(1)]),
            planes: planes.table(20, read_plane)?,
            vertices: vertices.table(12, Reader::vec3)?,
            light: light.iter().map(|&grey| [grey; 3]).collect(),
            vis: vis.to_vec(),
            ..Self::default()
        };
        bsp.read_textures(textures)?;
        bsp.read_texinfos(texinfos)?;
        bsp.read_corners(edges, face_edges)?;
        bsp.read_faces(faces)?;
        bsp.leaf_faces = leaf_faces
            .table(version.index_size(), |from| check_index("face", version.index(from)?, bsp.faces.len()))?;
        bsp.leaves = bsp.read_leaves(leaves, vis.len())?;
        bsp.read_nodes(nodes)?;
        bsp.read_clip_nodes(clip_nodes)?;
        bsp.read_submodels(submodels)?;
        Ok(bsp)
    }
}
