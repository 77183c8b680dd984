//! Draws alias models. The vertex shader blends two poses of vertex frames, or skins the vertices to their bones.

use glam::{Affine3A, Mat3, Mat4, Vec3, Vec4};
use temblor_formats::mesh::Animation;
use temblor_formats::{AlphaMode, Mesh};
use temblor_scene::light::ModelLight;
use temblor_scene::{AliasModel, AssetCache, Entity};

use crate::device::Gpu;
use crate::layout::{BONE_ROW_ALIGNMENT, Instance, PackedPoseVertex, PackedSkinnedVertex, entity_color};
use crate::list::{AliasBuffers, Call, Geometry, Posing, Recording, append};
use crate::materials::{Materials, Usage};
use crate::pipelines::{BlendMode, PipelineState, Program};
use crate::upload;

fn pack_normal(normal: Vec3) -> [i8; 4] {
    normal.extend(0.0).to_array().map(|part| (part * 127.0).round() as i8)
}

/// Returns `None` if the mesh has nothing to draw, or if the device cannot hold it.
fn upload_mesh(gpu: &Gpu, mesh: &Mesh) -> Option<AliasBuffers> {
    let vertices = match &mesh.animation {
        Animation::Vertices(frames) => {
            let normals: Vec<_> = frames.normals.iter().map(|&normal| pack_normal(normal)).collect();
            let corners = frames.poses.iter().flatten().map(|vertex| {
                let [x, y, z] = vertex.position;
                PackedPoseVertex { position: [x, y, z, 0], normal: normals[usize::from(vertex.normal)] }
            });
            upload::buffer(gpu, wgpu::BufferUsages::VERTEX, &corners.collect::<Vec<_>>())
        }
        Animation::Bones(skeleton) => {
            let corners = skeleton.vertices.iter().map(|vertex| PackedSkinnedVertex {
                position: vertex.position,
                normal: pack_normal(vertex.normal),
                bones: vertex.bones,
                weights: vertex.weights,
            });
            upload::buffer(gpu, wgpu::BufferUsages::VERTEX, &corners.collect::<Vec<_>>())
        }
    };
    let uvs: Vec<_> = mesh.uvs.iter().map(|&uv| uv / mesh.uv_extent).collect();
    Some(AliasBuffers {
        vertices: vertices?,
        indices: upload::buffer(gpu, wgpu::BufferUsages::INDEX, &mesh.triangles)?,
        uvs: upload::buffer(gpu, wgpu::BufferUsages::VERTEX, &uvs)?,
    })
}

#[derive(Default)]
pub struct Aliases {
    meshes: AssetCache<Mesh, Option<AliasBuffers>>,
    skinning: Vec<Affine3A>,
}

impl Aliases {
    pub fn sweep(&mut self) {
        self.meshes.sweep();
    }

    /// Records a call for each surface, as `R_DrawAliasModel` would draw it.
    pub fn draw(&mut self, out: &mut Recording<'_>, materials: &mut Materials, entity: &Entity, model: &AliasModel) {
        let mesh = &model.mesh;
        let Some(buffers) = self.meshes.get_or_insert_with(mesh, || upload_mesh(out.gpu, mesh)) else { return };
        let (poses, blend) = model.pose_blend();
        let (program, to_world, posing) = match &mesh.animation {
            Animation::Vertices(frames) => {
                let unpack = Affine3A::from_mat3_translation(Mat3::from_diagonal(frames.scale), frames.origin);
                let offsets = poses.map(|pose| (pose * mesh.uvs.len() * size_of::<PackedPoseVertex>()) as u64);
                (Program::Alias, entity.transform() * unpack, Posing::Poses { offsets })
            }
            Animation::Bones(skeleton) => {
                model.skinning_matrices(skeleton, &mut self.skinning);
                let rows = &mut out.list.bone_rows;
                rows.resize(rows.len().next_multiple_of(BONE_ROW_ALIGNMENT), Vec4::ZERO);
                let matrices = self.skinning.iter().map(|&matrix| Mat4::from(matrix));
                let rows = append(rows, matrices.flat_map(|matrix| [0, 1, 2].map(|row| matrix.row(row))));
                (Program::Skinned, entity.transform(), Posing::Bones { rows })
            }
        };
        let light = ModelLight::new(out.view, entity, model);
        let placed = Instance::new(to_world, entity_color(entity));
        let instance = Instance { light: light.color, to_light: light.direction, blend, ..placed };
        let instance = append(&mut out.list.instances, [instance]);
        let mirrored = entity.transform().matrix3.determinant() < 0.0;

        for (surface, material) in model.surfaces(entity.time(out.view.time)) {
            let blend_mode = match material.alpha {
                _ if entity.is_translucent() => BlendMode::Over,
                AlphaMode::Blend => BlendMode::OverAndHide,
                AlphaMode::Opaque | AlphaMode::Cutout => BlendMode::Replace,
            };
            let triangles = &mesh.surfaces[surface].triangles;
            let indices = 3 * triangles.start as u32..3 * triangles.end as u32;
            out.list.draw(Call {
                state: PipelineState { mirrored, ..PipelineState::new(program, blend_mode).with_material(material) },
                textures: materials.bind_groups(out.gpu, out.palette, material, Usage::Mesh(model.colors)),
                area: out.area,
                geometry: Geometry::Alias { buffers: buffers.clone(), indices, posing: posing.clone() },
                range: instance.clone(),
            });
        }
    }
}
