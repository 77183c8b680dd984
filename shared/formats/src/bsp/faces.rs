//! Faces: their corners, and where their lightmaps lie.
//!
//! Quirk kept: extents are worked out in `f64` and rounded once to `f32`, as the x87 compilers that lit the maps did.
//! Any other order disagrees with them on some faces, whose lightmaps then shear.

use super::bspx::Bspx;
use super::records::{check_overlap, clamp_range};
use super::{Bsp, Face, LIGHT_STEP, MAX_LIT_EXTENT, NO_STYLE, TexInfo, TextureKind, Version};
use crate::error::{Result, check_index, check_limit};
use crate::reader::Reader;

/// The most light samples that all faces may cover, counting one lightmap each.
pub(super) const MAX_LIT_AREA: usize = 1 << 26;
/// Texel coordinates are held within this, so that their differences fit an `i32`.
const MAX_TEXEL: f32 = (1 << 29) as f32;
/// Marks a corner whose edge or vertex does not exist, until the faces have been read.
const NO_VERTEX: u32 = u32::MAX;

impl Bsp {
    pub(super) fn read_texinfos(&mut self, lump: Reader<'_>) -> Result<()> {
        const SPECIAL: u32 = 1;
        let placeholder = self.textures.len() as u32 - 1;
        self.texinfos = lump.table(40, |from| {
            let s_axis = from.vec3()?;
            let s_offset = from.f32()?;
            let t_axis = from.vec3()?;
            let t_offset = from.f32()?;
            let texture = from.u32()?.min(placeholder);
            let special = from.u32()? & SPECIAL != 0;
            Ok(TexInfo { axes: [s_axis, t_axis], offsets: [s_offset, t_offset], texture, special })
        })?;
        Ok(())
    }

    /// A face lists directed edges; each one's start is a corner.
    pub(super) fn read_corners(&mut self, edges: Reader<'_>, face_edges: Reader<'_>) -> Result<()> {
        let version = self.version;
        let edges = edges.table(2 * version.index_size(), |from| Ok([version.index(from)?, version.index(from)?]))?;
        self.corners = face_edges.table(4, |from| {
            let directed = from.i32()?;
            let vertex = edges.get(directed.unsigned_abs() as usize).map(|edge| edge[usize::from(directed < 0)]);
            Ok(vertex.filter(|&vertex| (vertex as usize) < self.vertices.len()).unwrap_or(NO_VERTEX))
        })?;
        Ok(())
    }

    pub(super) fn read_faces(&mut self, lump: Reader<'_>, bspx: &mut Bspx<'_>) -> Result<()> {
        let mut faces = lump.table(12 + 4 * self.version.index_size(), |from| self.read_face(from))?;
        check_overlap("edges", faces.iter().map(|face| &face.corners), self.corners.len())?;
        for face in &mut faces {
            if self.corners[face.corners.clone()].contains(&NO_VERTEX) {
                self.warnings.add("some faces name edges or vertices that do not exist, and are left out");
                face.corners = 0..0;
            }
            (face.texture_mins, face.extents) = self.calc_extents(face, LIGHT_STEP);
        }
        let mut warnings = std::mem::take(&mut self.warnings);
        self.extend_faces(&mut faces, bspx, &mut warnings);
        self.warnings = warnings;
        // A map whose only lightmaps were in a damaged lump is better seen unlit than black.
        if bspx.is_damaged && faces.iter().all(|face| face.light_offset.is_none()) {
            self.light.clear();
        }
        let mut lit_area = 0;
        for face in &mut faces {
            self.check_light(face);
            if face.lit {
                lit_area += face.lightmap_size().iter().product::<usize>();
                check_limit("light samples", lit_area, MAX_LIT_AREA)?;
            }
            if self.face_texture(face).missing {
                self.warnings.add("some faces have no texture");
            }
        }
        // Some old compilers subdivided liquids but never lit them. Only where others are lit is an unlit one dark.
        let is_liquid = |face: &Face| matches!(self.face_texture(face).kind, TextureKind::Liquid(_));
        if !faces.iter().any(|face| face.light_offset.is_some() && is_liquid(face)) {
            for face in &mut faces {
                face.lit &= !is_liquid(face);
            }
        }
        self.faces = faces;
        Ok(())
    }

    fn read_face(&mut self, from: &mut Reader<'_>) -> Result<Face> {
        let version = self.version;
        let plane = check_index("plane", version.index(from)?, self.planes.len())?;
        let back = version.index(from)? != 0;
        let corners =
            clamp_range("faces' edges", from.u32()?, version.index(from)?, self.corners.len(), &mut self.warnings);
        let bytes_in_sample = if version == Version::Quake64 { 2 } else { 1 };
        Ok(Face {
            plane,
            back,
            corners: if corners.len() < 3 { 0..0 } else { corners },
            texinfo: check_index("texture mapping", version.index(from)?, self.texinfos.len())?,
            styles: from.array()?,
            light_offset: u32::try_from(from.i32()?).ok().map(|offset| offset / bytes_in_sample),
            texture_mins: [0; 2],
            extents: [0; 2],
            lit: false,
            extended: None,
        })
    }

    /// Returns the first texel and the size of the rectangle around a face, in multiples of `step`.
    /// It follows `CalcSurfaceExtents`.
    pub(super) fn calc_extents(&self, face: &Face, step: u32) -> ([i32; 2], [u32; 2]) {
        let mut texture_mins = [0; 2];
        let mut extents = [0; 2];
        if face.corners.is_empty() {
            return (texture_mins, extents);
        }
        let TexInfo { axes, offsets, .. } = self.texinfos[face.texinfo as usize];
        for side in 0..2 {
            let axis = axes[side].as_dvec3();
            let offset = f64::from(offsets[side]);
            let texels = self.polygon(face).map(|corner| (corner.as_dvec3().dot(axis) + offset) as f32);
            let (low, high) = texels.fold((f32::MAX, f32::MIN), |(low, high), texel| (low.min(texel), high.max(texel)));
            let [low, high] = [low, high].map(|texel| texel.clamp(-MAX_TEXEL, MAX_TEXEL) / step as f32);
            let first = low.floor() as i32;
            let last = high.ceil() as i32;
            texture_mins[side] = first * step as i32;
            extents[side] = last.abs_diff(first) * step;
        }
        (texture_mins, extents)
    }

    /// Whether a face is of a kind that is lit. `is_sampled` says that it has lightmaps.
    pub(super) fn takes_light(&self, face: &Face, is_sampled: bool) -> bool {
        let texture = self.face_texture(face);
        let special = self.texinfos[face.texinfo as usize].special;
        match texture.kind {
            TextureKind::Sky => false,
            TextureKind::Liquid(_) => !special,
            TextureKind::Solid | TextureKind::Fence => is_sampled || !(special && texture.missing),
        }
    }

    /// Decides whether a face is lit, and drops lightmaps that are not wholly in the lump.
    fn check_light(&mut self, face: &mut Face) {
        face.lit = !self.light.is_empty() && self.takes_light(face, face.light_offset.is_some());
        if face.lit && face.own_layout().is_none() && face.extents.iter().any(|&extent| extent > MAX_LIT_EXTENT) {
            self.warnings.add(format_args!("faces over {MAX_LIT_EXTENT} texels long are drawn unlit"));
            face.lit = false;
        }
        if !face.lit || face.style_count() == 0 {
            face.light_offset = None;
        }
        if let Some(offset) = face.light_offset {
            let samples = face.lightmap_size().iter().product::<usize>() * face.style_count();
            if offset as usize + samples > self.light.len() {
                self.warnings.add("some lightmaps lie outside the light data");
                face.light_offset = None;
            }
        }
        let kept_styles = face.styles.iter().take_while(|&&style| style != NO_STYLE && face.light_offset.is_some());
        let kept_count = kept_styles.count();
        face.styles[kept_count..].fill(NO_STYLE);
        if !face.lit {
            face.extended = None;
        }
        if let (Some(extended), None) = (&mut face.extended, face.light_offset) {
            extended.styles.clear();
        }
    }
}
