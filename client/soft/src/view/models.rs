//! Alias models and sprites, as triangles of a skin.

use std::ops::Range;
use std::sync::Arc;

use fearless_simd_macros::simd;
use glam::{Affine3A, DAffine3, DMat3, DVec3, Vec2, Vec3};
use temblor_formats::mesh::{Animation, PoseVertex, VertexFrames};
use temblor_formats::{AlphaMode, Material, Sprite};
use temblor_scene::light::ModelLight;
use temblor_scene::{AliasModel, Blend, Entity, Model, PixelRect, SpriteQuad};

use super::plan::{Object, Scene};
use super::states::entity_state;
use crate::assets::SkinLevel;
use crate::binned::Found;
use crate::kernel::color::Tint;
use crate::kernel::coverage::{Spans, tiles_of};
use crate::kernel::fill::{BlendMode, RasterState, fill};
use crate::kernel::gradient::{Corners, Gradient};
use crate::kernel::lanes::Simd;
use crate::kernel::shaders::{PerPixel, PictureSampler, Skin};
use crate::outline::{Clip, Outlines, Projected};
use crate::raster::RasterContext;

/// The gradients of one over depth, and then of the skin's column, its row and the shade, each over depth.
pub type Triangle = [Gradient; 4];

#[derive(Clone, Copy)]
struct Vertex {
    /// Its position in screen space.
    point: DVec3,
    /// It means nothing behind the near plane.
    projected: Projected,
    shade: f32,
}

impl Vertex {
    #[inline(always)]
    fn new(point: DVec3, shade: f32, clip: &Clip) -> Self {
        Self { point, projected: clip.project(point), shade }
    }
}

/// Triangles of one entity that share a material.
pub struct Batch {
    /// A range of `Triangles::outlines`.
    pub triangles: Range<usize>,
    /// The index of a mesh's surface, or of a sprite's picture.
    part: usize,
    mip: usize,
    light: Vec3,
}

#[derive(Default)]
pub struct Triangles {
    pub outlines: Outlines<Triangle>,
    pub batches: Vec<Batch>,
    vertices: Vec<Vertex>,
    skinning: Vec<Affine3A>,
}

/// The mip level of a material whose texels are about a pixel in size at the entity's nearest point, and that level's
/// size. `uv_density` is the share of the material's side that one of the model's units covers.
fn choose_mip(scene: &Scene<'_>, object: &Object, levels: &[SkinLevel], uv_density: f32) -> (usize, Vec2) {
    let full_size = levels[0].image.sampler().size;
    if levels.len() == 1 {
        return (0, full_size);
    }
    let scale = scene.view.entities[object.entity].transform().matrix3.x_axis.length();
    let pixels_in_unit = scene.plan.focal_length.max_element() * object.inverse_depth * scale;
    let texels_in_pixel = uv_density * full_size.element_product().sqrt() / pixels_in_unit;
    let mip = ((texels_in_pixel as u32).max(1).ilog2() as usize).min(levels.len() - 1);
    (mip, levels[mip].image.sampler().size)
}

impl Triangles {
    pub fn clear(&mut self) {
        self.outlines.clear();
        self.batches.clear();
    }

    /// Adds a batch for each surface, as `R_DrawAliasModel` would draw it.
    pub fn add_alias(&mut self, scene: &Scene<'_>, object: &Object, model: &AliasModel, clip: &Clip) {
        let entity = &scene.view.entities[object.entity];
        let mesh = &model.mesh;
        let light = ModelLight::new(scene.view, entity, model);
        let to_screen = scene.plan.to_screen * entity.transform().as_daffine3();
        self.vertices.clear();
        match &mesh.animation {
            Animation::Vertices(frames) => self.blend_poses(frames, model, &light, to_screen, clip),
            Animation::Bones(skeleton) => {
                model.skinning_matrices(skeleton, &mut self.skinning);
                self.vertices.extend(skeleton.vertices.iter().map(|vertex| {
                    let (position, normal) = vertex.skinned(&self.skinning);
                    Vertex::new(to_screen.transform_point3(position.as_dvec3()), light.shade(normal), clip)
                }));
            }
        }
        for (part, material) in model.surfaces(entity.time(scene.view.time)) {
            let surface = &mesh.surfaces[part];
            let (mip, size) = choose_mip(scene, object, scene.assets.skin(material, model.colors), surface.uv_density);
            let to_texels = size / mesh.uv_extent;
            let first = self.outlines.list.len();
            for triangle in &mesh.triangles[surface.triangles.clone()] {
                let corners = triangle.map(|index| &self.vertices[index as usize]);
                let texels = || triangle.map(|index| (mesh.uvs[index as usize] * to_texels).to_array());
                add(&mut self.outlines, clip, corners, texels);
            }
            self.batches.push(Batch { triangles: first..self.outlines.list.len(), part, mip, light: light.color });
        }
    }

    fn blend_poses(
        &mut self,
        frames: &VertexFrames,
        model: &AliasModel,
        light: &ModelLight,
        to_screen: DAffine3,
        clip: &Clip,
    ) {
        let scale = DMat3::from_diagonal(frames.scale.as_dvec3());
        let to_screen = to_screen * DAffine3::from_mat3_translation(scale, frames.origin.as_dvec3());
        let ([from, to], blend) = model.pose_blend();
        let read = |vertex: &PoseVertex| {
            Vec3::from(vertex.position.map(f32::from)).extend(light.shade(frames.normals[usize::from(vertex.normal)]))
        };
        self.vertices.extend(frames.poses[from].iter().zip(&frames.poses[to]).map(|(from, to)| {
            let mut blended = read(from);
            if blend > 0.0 {
                blended += (read(to) - blended) * blend;
            }
            Vertex::new(to_screen.transform_point3(blended.truncate().as_dvec3()), blended.w, clip)
        }));
    }

    pub fn add_sprite(&mut self, scene: &Scene<'_>, object: &Object, sprite: &Sprite, frame: usize, clip: &Clip) {
        let quad = SpriteQuad::new(scene.view, &scene.view.entities[object.entity], sprite, frame);
        let vertices =
            quad.corners.map(|corner| Vertex::new(scene.plan.to_screen.transform_point3(corner.as_dvec3()), 1.0, clip));
        let picture = &sprite.pictures[quad.picture];
        let uv_density = picture.size.element_product().sqrt().recip();
        let (mip, size) = choose_mip(scene, object, scene.assets.skin(&picture.material, None), uv_density);
        let texels = [[0.0, 0.0], [size.x, 0.0], [size.x, size.y], [0.0, size.y]];
        let first = self.outlines.list.len();
        for half in [[0, 1, 2], [0, 2, 3]] {
            add(&mut self.outlines, clip, half.map(|corner| &vertices[corner]), || half.map(|corner| texels[corner]));
        }
        let triangles = first..self.outlines.list.len();
        self.batches.push(Batch { triangles, part: quad.picture, mip, light: Vec3::ONE });
    }
}

/// Adds a triangle if its front is seen.
#[inline(always)]
fn add(outlines: &mut Outlines<Triangle>, clip: &Clip, corners: [&Vertex; 3], texels: impl FnOnce() -> [[f32; 2]; 3]) {
    let points = corners.map(|corner| corner.point);
    let gradients = || {
        let texels = texels();
        Corners::new(points).gradients([0, 1, 2].map(|at| [1.0, texels[at][0], texels[at][1], corners[at].shade]))
    };
    if points.iter().all(|point| point.z >= clip.near) {
        let projected @ [first, second, third] = corners.map(|corner| corner.projected);
        if (second.place - first.place).perp_dot(third.place - first.place) > 0.0 {
            outlines.add_projected(clip, &projected, gradients);
        }
    } else if Corners::new(points).run_clockwise() {
        outlines.add(clip, points.into_iter(), |_| gradients());
    }
}

/// How the triangles of a batch are drawn.
pub struct SkinShading<'a> {
    skin: PerPixel<Skin<'a>>,
    state: RasterState,
}

impl<'a> SkinShading<'a> {
    /// Returns `None` for a brush model, which has no batches.
    pub fn new(scene: &Scene<'a>, entity: &Entity, batch: &Batch) -> Option<Self> {
        let (material, colors, repeats): (&Arc<Material>, _, _) = match &entity.model {
            Model::Alias(model) => {
                (model.material(batch.part, entity.time(scene.view.time)), model.colors, model.mesh.uvs_repeat)
            }
            Model::Sprite { sprite, .. } => (&sprite.pictures[batch.part].material, None, false),
            Model::Brush { .. } => return None,
        };
        let level = &scene.assets.skin(material, colors)[batch.mip];
        let skin = PerPixel(Skin {
            picture: PictureSampler { image: level.image.sampler(), repeats },
            glow: &level.glow,
            double_light: Tint::new(batch.light.extend(1.0) * 2.0),
        });
        let mut state = entity_state(scene.view, Some(entity), 1.0);
        state.cut_out = material.alpha == AlphaMode::Cutout;
        if material.alpha == AlphaMode::Blend && state.blend_mode != BlendMode::Blended(Blend::Additive) {
            state.blend_mode = BlendMode::Blended(Blend::Alpha);
            state.tint = Tint::new(entity.tint.extend(entity.alpha.min(1.0)));
            // As in Ironwail, a mesh's blended surfaces still hide its own far side. A sprite has none.
            state.depth_write &= matches!(entity.model, Model::Alias(_));
        }
        Some(Self { skin, state })
    }
}

#[simd]
pub fn draw<S: Simd>(
    simd: S,
    shading: &SkinShading<'_>,
    outlines: &Outlines<Triangle>,
    found: &Found,
    clip: PixelRect,
    raster: &mut RasterContext,
) {
    for triangle in found.iter().map(|index| &outlines.list.items[index]) {
        let tiles = tiles_of(triangle.columns());
        if !raster.charge(&tiles) {
            return;
        }
        let spans = Spans::of_edges(simd, outlines.edges(triangle), raster.band.top, clip);
        raster.blocks.cover(spans, tiles);
        fill(simd, &mut raster.band, &raster.blocks, triangle.content, &shading.skin, &shading.state);
    }
}
