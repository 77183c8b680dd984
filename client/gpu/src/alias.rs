//! Draws alias models. Every pose is on the device, and the vertex shader blends two of them.

use glam::{Affine3A, Mat3, Vec2, Vec3};
use rustc_hash::FxHashMap;
use temblor_formats::mdl::NORMALS;
use temblor_formats::{Mdl, ModelFlags};
use temblor_scene::light::ModelLight;
use temblor_scene::texture::Texels;
use temblor_scene::{AliasModel, AssetCache, Entity, PlayerColors, skin_indices};

use crate::device::Gpu;
use crate::layout::{Placement, PoseCorner, entity_color};
use crate::list::{AliasBuffers, Call, Geometry, Recording, append};
use crate::pipelines::{Mixing, Program, Style};
use crate::upload::{self, Alpha, Texture};

/// When a model has more skins than this on the device, counting each player's colours, they are made anew.
const MOST_SKINS: usize = 512;

/// A vertex on the skin's seam becomes two corners, one for the front and one for the back.
#[derive(Default)]
struct AliasMesh {
    indices: Vec<u32>,
    sources: Vec<Vec2>,
    /// The model's vertex for each corner.
    vertices: Vec<u32>,
}

impl AliasMesh {
    fn new(mdl: &Mdl) -> Self {
        let mut mesh = Self::default();
        let mut corners = FxHashMap::default();
        let skin_size = Vec2::new(mdl.skin_width as f32, mdl.skin_height as f32);
        for triangle in &mdl.triangles {
            for (vertex, texel) in triangle.vertices.into_iter().zip(mdl.texels(triangle)) {
                mesh.indices.push(*corners.entry((vertex, texel)).or_insert_with(|| {
                    mesh.sources.push((Vec2::from(texel.map(|side| side as f32)) + 0.5) / skin_size);
                    mesh.vertices.push(vertex);
                    mesh.vertices.len() as u32 - 1
                }));
            }
        }
        mesh
    }

    fn poses(&self, mdl: &Mdl) -> Vec<PoseCorner> {
        let normals = NORMALS.map(|[x, y, z]| [x, y, z, 0.0].map(|part| (part * 127.0).round() as i8));
        let mut corners = Vec::with_capacity(mdl.pose_count() * self.vertices.len());
        for pose in (0..mdl.pose_count()).map(|pose| mdl.pose(pose)) {
            corners.extend(self.vertices.iter().map(|&vertex| pose[vertex as usize]).map(|vertex| {
                let [x, y, z] = vertex.position;
                PoseCorner { position: [x, y, z, 0], normal: normals[usize::from(vertex.normal)] }
            }));
        }
        corners
    }

    fn upload(&self, gpu: &Gpu, mdl: &Mdl) -> Option<AliasBuffers> {
        Some(AliasBuffers {
            indices: upload::buffer(gpu, wgpu::BufferUsages::INDEX, &self.indices)?,
            index_count: self.indices.len() as u32,
            skin_corners: upload::buffer(gpu, wgpu::BufferUsages::VERTEX, &self.sources)?,
            poses: upload::buffer(gpu, wgpu::BufferUsages::VERTEX, &self.poses(mdl))?,
            pose_size: (self.vertices.len() * size_of::<PoseCorner>()) as u64,
        })
    }
}

struct Uploaded {
    /// `None` if the device cannot hold them.
    buffers: Option<AliasBuffers>,
    skins: FxHashMap<(usize, Option<PlayerColors>), wgpu::BindGroup>,
}

#[derive(Default)]
pub struct Aliases(AssetCache<Mdl, Uploaded>);

impl Aliases {
    pub fn sweep(&mut self) {
        self.0.sweep();
    }

    pub fn draw(&mut self, out: &mut Recording<'_>, entity: &Entity, model: &AliasModel) {
        let (gpu, mdl) = (out.gpu, &model.mdl);
        let upload = || Uploaded { buffers: AliasMesh::new(mdl).upload(gpu, mdl), skins: FxHashMap::default() };
        let Uploaded { buffers: Some(buffers), skins } = self.0.get_or_insert_with(mdl, upload) else { return };
        if skins.len() > MOST_SKINS {
            skins.clear();
        }
        let holey = mdl.flags.contains(ModelFlags::HOLEY);
        let picture = model.skin_picture(entity.time(out.view.time));
        let skin = skins.entry((picture, model.colors)).or_insert_with(|| {
            let texels = Texels::new(&skin_indices(mdl, picture, model.colors), mdl.skin_width, out.palette, holey);
            Texture::mipped(gpu, texels, Alpha::HoleOrGlow).bind(gpu)
        });

        // The shader reads a position's bytes as fractions.
        let unpack = Affine3A::from_mat3_translation(Mat3::from_diagonal(mdl.scale * Vec3::splat(255.0)), mdl.origin);
        let (light, (poses, blend)) = (ModelLight::new(out.view, entity, model), model.pose_blend());
        let placed = Placement::new(entity.transform() * unpack, entity_color(entity));
        let placement = Placement { light: light.color, to_light: light.direction, blend, ..placed };
        let style = Style {
            cutout: holey,
            mirrored: entity.transform().matrix3.determinant() < 0.0,
            ..Style::new(Program::Alias, Mixing::over_if(entity.is_translucent()))
        };
        let range = append(&mut out.list.placements, [placement]);
        out.list.draw(Call::new(style, skin, out.area, Geometry::Alias { buffers: buffers.clone(), poses }, range));
    }
}
