//! A map's faces as one list of corners that never changes, each face with the material that it is drawn in.

use std::ops::Range;

use glam::{DVec2, UVec2, Vec3};
use rustc_hash::FxHashMap;
use temblor_formats::Bsp;
use temblor_formats::bsp::{Face, Liquid, TextureKind};
use temblor_scene::effects::LIQUID_WAVELENGTH;

use super::lightmaps::LightAtlas;
use super::textures::{Slot, TexturePlan};
use crate::layout::FaceVertex;

/// Faces of one material can share a draw call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaceMaterial {
    Wall { array: usize },
    Fence { array: usize },
    Liquid { array: usize, liquid: Liquid },
    Sky { texture: usize },
}

impl FaceMaterial {
    /// What tells one material from another.
    fn key(self) -> (u8, usize) {
        match self {
            Self::Wall { array } => (0, array),
            Self::Fence { array } => (1, array),
            Self::Sky { texture } => (2, texture),
            Self::Liquid { array, liquid } => (3 + liquid as u8, array),
        }
    }
}

pub struct MeshFace {
    pub corners: Range<u32>,
    /// An index of `FaceMesh::materials`.
    pub material: u32,
}

#[derive(Default)]
pub struct FaceMesh {
    pub faces: Vec<MeshFace>,
    pub materials: Vec<FaceMaterial>,
}

impl FaceMesh {
    pub fn new(bsp: &Bsp, plan: &TexturePlan, atlas: &LightAtlas) -> (Self, Vec<FaceVertex>) {
        let mut mesh = Self::default();
        let mut corners = Vec::with_capacity(bsp.corners.len());
        let mut numbers = FxHashMap::default();
        for (index, face) in bsp.faces.iter().enumerate() {
            let texture = bsp.texinfos[face.texinfo as usize].texture as usize;
            let slot = plan.slots[texture].unwrap_or(Slot { array: 0, cycles: [0, 1, 0, 1], repeats: UVec2::ONE });
            let material = match bsp.textures[texture].kind {
                TextureKind::Solid => FaceMaterial::Wall { array: slot.array },
                TextureKind::Fence => FaceMaterial::Fence { array: slot.array },
                TextureKind::Liquid(liquid) => FaceMaterial::Liquid { array: slot.array, liquid },
                TextureKind::Sky => FaceMaterial::Sky { texture },
            };
            let material = *numbers.entry(material.key()).or_insert_with(|| {
                mesh.materials.push(material);
                mesh.materials.len() as u32 - 1
            });
            let corners = crate::list::append(&mut corners, face_corners(bsp, index, face, slot, atlas));
            mesh.faces.push(MeshFace { corners, material });
        }
        (mesh, corners)
    }
}

fn face_corners(
    bsp: &Bsp,
    index: usize,
    face: &Face,
    slot: Slot,
    atlas: &LightAtlas,
) -> impl Iterator<Item = FaceVertex> {
    let mapping = bsp.texinfos[face.texinfo as usize];
    let along = move |point: Vec3| DVec2::from(mapping.axes.map(|axis| axis.as_dvec3().dot(point.as_dvec3())));
    let offset = DVec2::from(mapping.offsets.map(f64::from));
    let texture = bsp.face_texture(face);
    let (shift, period) = match texture.kind {
        TextureKind::Liquid(_) => (DVec2::ZERO, DVec2::splat(LIQUID_WAVELENGTH.into())),
        _ => (offset, (UVec2::from(texture.tile_size()) * slot.repeats).as_dvec2()),
    };
    let uv = move |point| (along(point) + shift) / period;
    // Whole repeats are taken off, so that a face far from the texture's origin keeps its precision.
    let repeats = bsp.polygon(face).next().map_or(DVec2::ZERO, |first| uv(first).floor());
    let layout = bsp.lightmap_layout(face);
    bsp.polygon(face).map(move |position| FaceVertex {
        position,
        uv: (uv(position) - repeats).as_vec2(),
        lightmap_uv: atlas.uv(index, layout.place_of(position).as_vec2()),
        cycles: slot.cycles,
    })
}
