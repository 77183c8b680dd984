//! Draws the world and brush entities: the CPU picks the faces, and each material's are one call.

mod lightmaps;
mod mesh;
mod model;
mod textures;

use std::ops::Range;
use std::sync::Arc;

use glam::{Affine3A, Vec4};
use temblor_formats::Bsp;
use temblor_scene::{AssetCache, Camera, Entity, PixelRect, SkyBox, View, Visibility};

use self::lightmaps::Lights;
use self::mesh::FaceMaterial;
use self::model::{BrushModel, NORMAL_SAMPLE, TextureArray};
use crate::device::Gpu;
use crate::layout::{Instance, entity_color, fan};
use crate::list::{Area, Call, Geometry, Recording, Target, append};
use crate::pipelines::{BlendMode, PipelineState, Program};
use crate::upload::{self, Texture};

/// Sorting by material undoes the world's near-to-far order, which spares the shading of hidden pixels. So the
/// faces are sorted within slabs, which end at these counts; the last slab has all the rest.
const SLAB_ENDS: [usize; 3] = [48, 192, 640];
/// A door in the plane of a wall is drawn this much farther away, so that the wall wins.
const ENTITY_DEPTH_SCALE: f32 = 1.0 - 1.0 / 8192.0;

/// One use of a map or of one of its models.
struct BrushInstance<'a> {
    /// The brush entity, or `None` for the world.
    entity: Option<&'a Entity>,
    instance: Instance,
    translucent: bool,
    fullbright: bool,
}

/// The indices of the faces gathered so far, by material.
#[derive(Default)]
struct Batches {
    indices: Vec<Vec<u32>>,
    /// The materials that have indices, in the order of their first faces.
    in_use: Vec<usize>,
}

pub struct Brushes {
    models: AssetCache<Bsp, Option<BrushModel>>,
    faces: Vec<u32>,
    lights: Lights,
    /// The maps whose lightmaps have pending layers.
    relit: Vec<Arc<Bsp>>,
    batcher: Batcher,
}

struct Batcher {
    batches: Batches,
    sky_boxes: AssetCache<SkyBox, wgpu::BindGroup>,
    normal_light: wgpu::BindGroup,
    /// Translucent liquids of opaque models, from near to far.
    deferred: Vec<Call>,
}

impl Brushes {
    pub fn new(gpu: &Gpu) -> Self {
        let batcher = Batcher {
            batches: Batches::default(),
            sky_boxes: AssetCache::default(),
            normal_light: Texture::of_pixels(gpu, 1, &[NORMAL_SAMPLE]).bind(gpu),
            deferred: Vec::new(),
        };
        Self { models: AssetCache::default(), faces: Vec::new(), lights: Lights::default(), relit: Vec::new(), batcher }
    }

    pub fn sweep(&mut self) {
        self.models.sweep();
        self.batcher.sky_boxes.sweep();
    }

    pub fn draw_world(&mut self, out: &mut Recording<'_>, world: &Arc<Bsp>, visibility: &mut Visibility) {
        visibility.world_faces(world, &out.view.camera, &mut self.faces);
        self.lights.dynamic.clone_from(&out.view.lights);
        self.lights.of_map.clone_from(&out.view.map_lights);
        let instance = Instance::new(Affine3A::IDENTITY, Vec4::ONE);
        self.draw_faces(
            out,
            world,
            &BrushInstance { entity: None, instance, translucent: false, fullbright: out.view.fullbright },
            &SLAB_ENDS,
        );
    }

    pub fn draw_entity(
        &mut self,
        out: &mut Recording<'_>,
        entity: &Entity,
        bsp: &Arc<Bsp>,
        index: usize,
        alternate: bool,
    ) {
        let view = out.view;
        let to_model = entity.transform().inverse();
        let eye = to_model.transform_point3(view.camera.origin);
        let facing = bsp.submodels[index].faces.clone().filter(|&face| Camera::faces(bsp, &bsp.faces[face], eye));
        self.faces.clear();
        self.faces.extend(facing.map(|face| face as u32));
        self.lights.dynamic.clear();
        self.lights.of_map.clear();
        // As in QuakeSpasm, ammunition boxes and their like take no dynamic light: all of a kind share one lightmap.
        if view.world.as_ref().is_some_and(|world| Arc::ptr_eq(world, bsp)) {
            self.lights.dynamic.extend(view.lights.iter().map(|light| light.transformed(&to_model)));
            self.lights.of_map.extend(view.map_lights.iter().map(|light| light.transformed(&to_model)));
        }
        let instance = Instance::new(entity.transform(), entity_color(entity));
        let subject = BrushInstance {
            entity: Some(entity),
            instance: Instance { blend: alternate.into(), depth_scale: ENTITY_DEPTH_SCALE, ..instance },
            translucent: entity.is_translucent(),
            fullbright: view.is_fullbright(Some(entity)),
        };
        self.draw_faces(out, bsp, &subject, &[]);
    }

    /// Call this when all that is opaque has been drawn.
    pub fn draw_translucent_liquids(&mut self, out: &mut Recording<'_>) {
        for call in self.batcher.deferred.drain(..).rev() {
            out.list.draw(call);
        }
    }

    /// Call this when a view's faces have all been drawn. It puts their light in place before the view's pass.
    pub fn sum_light(&mut self, out: &mut Recording<'_>) {
        for bsp in self.relit.drain(..) {
            let Some(model) = self.models.get_or_insert_with(&bsp, || None) else { continue };
            let layers = append(&mut out.list.light_layers, model.atlas.pending.drain(..));
            let state = PipelineState::new(Program::Lightmap, BlendMode::Over);
            let area = Area::new(PixelRect::of_size(model.atlas.size));
            let call = Call::new(state, &model.samples, area, Geometry::LightLayers, layers);
            out.list.draw_beforehand(Target::color_only(&model.lightmap.view, upload::FORMAT), call);
        }
    }

    fn draw_faces(
        &mut self,
        out: &mut Recording<'_>,
        bsp: &Arc<Bsp>,
        subject: &BrushInstance<'_>,
        slab_ends: &[usize],
    ) {
        let Some(model) = self.models.get_or_insert_with(bsp, || BrushModel::new(out.gpu, bsp, out.palette)) else {
            return;
        };
        if !subject.fullbright {
            let was_current = model.atlas.pending.is_empty();
            for &face in &self.faces {
                model.atlas.refresh(bsp, face as usize, &out.view.light_styles, &self.lights);
            }
            if was_current && !model.atlas.pending.is_empty() {
                self.relit.push(bsp.clone());
            }
        }
        let mut start = 0;
        for end in slab_ends.iter().map(|&end| end.min(self.faces.len())).chain([self.faces.len()]) {
            self.batcher.batches.gather(model, &self.faces[start..end]);
            self.batcher.flush(out, model, subject);
            start = end;
        }
    }
}

impl Batches {
    fn gather(&mut self, model: &BrushModel, faces: &[u32]) {
        if self.indices.len() < model.mesh.materials.len() {
            self.indices.resize_with(model.mesh.materials.len(), Vec::new);
        }
        for face in faces.iter().map(|&face| &model.mesh.faces[face as usize]).filter(|face| !face.corners.is_empty()) {
            let indices = &mut self.indices[face.material as usize];
            if indices.is_empty() {
                self.in_use.push(face.material as usize);
            }
            indices.extend(fan(face.corners.len()).map(|corner| face.corners.start + corner as u32));
        }
    }
}

impl Batcher {
    fn flush(&mut self, out: &mut Recording<'_>, model: &BrushModel, subject: &BrushInstance<'_>) {
        let mut in_use = std::mem::take(&mut self.batches.in_use);
        for number in in_use.drain(..) {
            let material = model.mesh.materials[number];
            let alpha = liquid_alpha(out.view, material, subject);
            let indices = &mut self.batches.indices[number];
            if alpha < 1.0 {
                indices.reverse();
            }
            let indices = append(&mut out.list.indices, indices.drain(..));
            let mut call = self.call(out, model, material, subject, indices);
            if alpha == 1.0 {
                out.list.draw(call);
            } else if alpha > 0.0 {
                call.state.blend_mode = BlendMode::Over;
                if subject.translucent { out.list.draw(call) } else { self.deferred.push(call) }
            }
        }
        self.batches.in_use = in_use;
    }

    fn call(
        &mut self,
        out: &mut Recording<'_>,
        model: &BrushModel,
        material: FaceMaterial,
        subject: &BrushInstance<'_>,
        range: Range<u32>,
    ) -> Call {
        let light = if subject.fullbright { &self.normal_light } else { &model.lightmap_group };
        let face = PipelineState::new(Program::Face, BlendMode::over_if(subject.translucent));
        let in_array = |array: usize, state| {
            let TextureArray { group, has_glow } = &model.arrays[array];
            (PipelineState { glow: *has_glow, ..state }, group, Some(light))
        };
        let (state, first, second) = match (material, &out.view.sky_box) {
            (FaceMaterial::Wall { array }, _) => in_array(array, face),
            (FaceMaterial::Fence { array }, _) => in_array(array, PipelineState { cutout: true, ..face }),
            (FaceMaterial::Liquid { array, .. }, _) => in_array(array, PipelineState { liquid: true, ..face }),
            (FaceMaterial::Sky { texture }, None) => {
                let [back, front] = &model.skies[&texture];
                (PipelineState::new(Program::Sky, BlendMode::Replace), back, Some(front))
            }
            (FaceMaterial::Sky { .. }, Some(sky)) => {
                let cube = self.sky_boxes.get_or_insert_with(sky, || Texture::sky_box(out.gpu, sky).bind(out.gpu));
                let still = PipelineState::new(Program::SkyBox, BlendMode::Replace);
                (PipelineState { texel_alpha: out.view.cloud_layers.is_some(), ..still }, &*cube, None)
            }
        };
        let color = subject.instance.color * liquid_alpha(out.view, material, subject);
        let instance = append(&mut out.list.instances, [Instance { color, ..subject.instance }]).start;
        let geometry = Geometry::Faces { corners: model.corners.clone(), instance };
        Call { state, textures: [Some(first.clone()), second.cloned()], area: out.area, geometry, range }
    }
}

/// What multiplies the subject's alpha on the faces of this material.
fn liquid_alpha(view: &View, material: FaceMaterial, subject: &BrushInstance<'_>) -> f32 {
    match material {
        FaceMaterial::Liquid { liquid, .. } => view.alpha_of_liquid(liquid, subject.entity),
        _ => 1.0,
    }
}
