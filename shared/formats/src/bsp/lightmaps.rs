//! Where a face's light samples lie, and the BSPX lumps that change that or give a face more lightstyles.
//!
//! `DECOUPLED_LM` gives each lightmap a size and axes of its own. `LMSHIFT` keeps the texture's axes, and changes the
//! spacing. `LMOFFSET`, `LMSTYLE` and `LMSTYLE16` replace the faces' fields, which stay for engines without BSPX.
//! They are read as in FTE's `Mod_LoadFaces`.

use glam::{DVec2, Vec2, Vec3};

use super::bspx::Bspx;
use super::faces::MAX_LIT_AREA;
use super::{Bsp, Face, LIGHT_STEP, MAX_LIT_EXTENT, NO_STYLE, TexInfo};
use crate::error::{Result, Warnings, check_limit, damaged};
use crate::reader::Reader;

/// The most samples along either side of a lightmap that a BSPX lump lays out.
pub const MAX_LIGHTMAP_SIDE: usize = 2048;
const MAX_STYLES_ON_FACE: usize = 64;
const MAX_SHIFT: u8 = 15;
const USUAL_SHIFT: u8 = LIGHT_STEP.ilog2() as u8;
const DECOUPLED_SIZE: usize = 40;
/// It stands for the lightstyles past 254, which no server sets. So its light is steady.
const STEADY_STYLE: u8 = 255;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LightmapLayout {
    /// The number of samples across and down. Neither is 0.
    pub size: [usize; 2],
    /// A point's column and row are `point.dot(axes[i]) + offsets[i]`. They are whole numbers at a sample.
    pub axes: [Vec3; 2],
    pub offsets: DVec2,
    /// How far apart the columns and the rows are for a dynamic light: in texels, or in units for a decoupled
    /// lightmap. It is infinite if the axis does not run along the face.
    pub step: Vec2,
}

impl LightmapLayout {
    /// Returns the column and the row at a point of the face.
    #[inline]
    pub fn place_of(&self, point: Vec3) -> DVec2 {
        DVec2::from(self.axes.map(|axis| axis.as_dvec3().dot(point.as_dvec3()))) + self.offsets
    }

    /// The last column and row.
    pub fn last(&self) -> Vec2 {
        Vec2::from(self.size.map(|side| side as f32 - 1.0))
    }

    /// Returns the layout that has a sample at every `step` texels, from `texture_mins` on for `extents`.
    fn along_texture(texinfo: &TexInfo, step: u32, texture_mins: [i32; 2], extents: [u32; 2]) -> Self {
        let offsets = Vec2::from(texinfo.offsets).as_dvec2() - DVec2::from(texture_mins.map(f64::from));
        Self {
            size: extents.map(|extent| (extent / step) as usize + 1),
            axes: texinfo.axes.map(|axis| axis / step as f32),
            offsets: offsets / f64::from(step),
            step: Vec2::splat(step as f32),
        }
    }
}

/// What BSPX lumps say of a face's light that its own fields cannot hold.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ExtendedLight {
    /// If it is set, the lightmaps lie so, and not at every 16 texels.
    pub layout: Option<LightmapLayout>,
    /// Unless it is empty, it replaces `Face::styles`.
    pub styles: Vec<u8>,
}

/// A face's layout, if it is not the usual one, and where its lightmaps start.
type Placement = (Option<LightmapLayout>, Option<u32>);

fn check_size(lump: &[u8], face_count: usize, record_size: usize) -> Result<()> {
    let wanted = face_count * record_size;
    if lump.len() == wanted {
        return Ok(());
    }
    damaged(format_args!("it has {} bytes, but the map's {face_count} faces need {wanted}", lump.len()))
}

fn read_offset(from: &mut Reader<'_>) -> Result<Option<u32>> {
    Ok(u32::try_from(from.i32()?).ok())
}

fn read_offsets(lump: &[u8], face_count: usize) -> Result<Vec<Option<u32>>> {
    check_size(lump, face_count, 4)?;
    Reader::new(lump, "offsets").table(4, read_offset)
}

/// Reads each face's styles. A style has `SIZE` bytes, and one with all its bits set ends the list.
fn read_styles<const SIZE: usize>(lump: &[u8], face_count: usize) -> Result<Vec<Vec<u8>>> {
    if face_count == 0 || !lump.len().is_multiple_of(face_count * SIZE) {
        return damaged(format_args!("its {} bytes do not divide among the map's {face_count} faces", lump.len()));
    }
    let record_size = lump.len() / face_count;
    check_limit("lightstyles on a face", record_size / SIZE, MAX_STYLES_ON_FACE)?;
    let styles_of = |record: &[u8]| {
        let used = record.as_chunks::<SIZE>().0.iter().take_while(|&&style| style != [u8::MAX; SIZE]);
        used.map(|style| if style[1..].iter().all(|&high| high == 0) { style[0] } else { STEADY_STYLE }).collect()
    };
    Ok(lump.chunks_exact(record_size).map(styles_of).collect())
}

/// Only the faces that are lit count: the sky's lightmap may claim any size.
fn check_layouts(faces: &[Face], bsp: &Bsp, placements: &[Placement]) -> Result<()> {
    let mut area = 0;
    for (face, (layout, _)) in faces.iter().zip(placements) {
        if bsp.takes_light(face, true) {
            let [width, height] = layout.map_or(face.lightmap_size(), |layout| layout.size);
            check_limit("samples along a lightmap's side", width.max(height), MAX_LIGHTMAP_SIDE)?;
            area += width * height;
            check_limit("light samples", area, MAX_LIT_AREA)?;
        }
    }
    Ok(())
}

impl Face {
    fn set_styles(&mut self, styles: Vec<u8>) {
        self.styles = [NO_STYLE; 4];
        if styles.len() <= self.styles.len() && !styles.contains(&STEADY_STYLE) {
            self.styles[..styles.len()].copy_from_slice(&styles);
        } else {
            self.extended.get_or_insert_default().styles = styles;
        }
    }
}

impl Bsp {
    /// Returns where a face's light samples lie.
    pub fn lightmap_layout(&self, face: &Face) -> LightmapLayout {
        let texinfo = &self.texinfos[face.texinfo as usize];
        let usual = || LightmapLayout::along_texture(texinfo, LIGHT_STEP, face.texture_mins, face.extents);
        face.own_layout().copied().unwrap_or_else(usual)
    }

    fn shifted_layout(&self, face: &Face, shift: u8) -> Option<LightmapLayout> {
        (shift != USUAL_SHIFT).then(|| {
            let (texture_mins, extents) = self.calc_extents(face, 1 << shift);
            LightmapLayout::along_texture(&self.texinfos[face.texinfo as usize], 1 << shift, texture_mins, extents)
        })
    }

    fn read_shifts(&self, lump: &[u8], faces: &[Face]) -> Result<Vec<Placement>> {
        check_size(lump, faces.len(), 1)?;
        if let Some(shift) = lump.iter().find(|&&shift| shift > MAX_SHIFT) {
            return damaged(format_args!("it has a shift of {shift}, and the most is {MAX_SHIFT}"));
        }
        let place = |(face, &shift)| (self.shifted_layout(face, shift), face.light_offset);
        let placements: Vec<_> = faces.iter().zip(lump).map(place).collect();
        check_layouts(faces, self, &placements)?;
        Ok(placements)
    }

    fn read_decoupled_face(&self, from: &mut Reader<'_>, face: &Face) -> Result<Placement> {
        let size = [from.u16()?, from.u16()?].map(usize::from);
        let light_offset = read_offset(from)?;
        let s_axis = from.vec3()?;
        let s_offset = from.f32()?;
        let t_axis = from.vec3()?;
        let t_offset = from.f32()?;
        if size.contains(&0) {
            // The face is black, but dynamic lights need samples. It was not subdivided, so they may lie far apart.
            let longest = face.extents[0].max(face.extents[1]);
            let shift = (USUAL_SHIFT..MAX_SHIFT).find(|shift| longest >> (shift - USUAL_SHIFT) <= MAX_LIT_EXTENT);
            return Ok((self.shifted_layout(face, shift.unwrap_or(MAX_SHIFT)), None));
        }
        let axes = [s_axis, t_axis];
        let normal = self.planes[face.plane as usize].normal;
        let step = Vec2::from(axes.map(|axis| axis.reject_from_normalized(normal).length_recip()));
        let offsets = DVec2::new(s_offset.into(), t_offset.into());
        Ok((Some(LightmapLayout { size, axes, offsets, step }), light_offset))
    }

    fn read_decoupled(&self, lump: &[u8], faces: &[Face]) -> Result<Vec<Placement>> {
        check_size(lump, faces.len(), DECOUPLED_SIZE)?;
        let mut from = Reader::new(lump, "faces");
        let placements: Vec<_> =
            faces.iter().map(|face| self.read_decoupled_face(&mut from, face)).collect::<Result<_>>()?;
        check_layouts(faces, self, &placements)?;
        Ok(placements)
    }

    /// Gives the faces the layouts, offsets and styles that BSPX lumps have for them.
    pub(super) fn extend_faces(&self, faces: &mut [Face], bspx: &mut Bspx<'_>, warnings: &mut Warnings) {
        let count = faces.len();
        let mut placements = bspx.parse("DECOUPLED_LM", warnings, |lump| self.read_decoupled(lump, faces));
        if placements.is_none() {
            placements = bspx.parse("LMSHIFT", warnings, |lump| self.read_shifts(lump, faces));
            let offsets = bspx.parse("LMOFFSET", warnings, |lump| read_offsets(lump, count));
            // These lumps describe one set of lightmaps. Without one of them, only the faces' own set makes sense.
            let is_lost = |name, is_read: bool| !is_read && bspx.names(name);
            if is_lost("LMSHIFT", placements.is_some()) || is_lost("LMOFFSET", offsets.is_some()) {
                return;
            }
            if let Some(offsets) = offsets {
                let placements = placements.get_or_insert_with(|| vec![(None, None); count]);
                for (placement, offset) in placements.iter_mut().zip(offsets) {
                    placement.1 = offset;
                }
            }
        }
        for (face, (layout, light_offset)) in faces.iter_mut().zip(placements.unwrap_or_default()) {
            face.light_offset = light_offset;
            if layout.is_some() {
                face.extended = Some(Box::new(ExtendedLight { layout, styles: Vec::new() }));
            }
        }
        let styles = bspx
            .parse("LMSTYLE16", warnings, |lump| read_styles::<2>(lump, count))
            .or_else(|| bspx.parse("LMSTYLE", warnings, |lump| read_styles::<1>(lump, count)));
        for (face, styles) in faces.iter_mut().zip(styles.unwrap_or_default()) {
            face.set_styles(styles);
        }
    }
}
