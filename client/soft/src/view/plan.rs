//! What is worked out once for a view: which things may be seen, and which bands each reaches.
//!
//! An entity gets only a box here. A thread sets up its polygons when it finds that the box is not hidden.

use glam::{DAffine3, DMat3, DVec2, DVec3, Vec2, Vec3};
use temblor_formats::Bsp;
use temblor_formats::bsp::TextureKind;
use temblor_scene::{Bounds, Entity, EntityOrder, LiquidAlpha, Model, PixelRect, Vertex3d, View, Visibility, effects};

use super::face_setup::{BrushInstance, FaceSetup};
use super::particles::{self, ScreenParticle};

use crate::assets::Assets;
use crate::binned::Binned;
use crate::kernel::coverage::rows_of;
use crate::kernel::gradient::Gradient;
use crate::outline::{Clip, Outlines, rect_of};
use crate::polygons::{ColoredTriangle, Corner, add_fan};
use crate::pool::Pool;

/// Fewer faces than this are not worth waking a thread for.
const MIN_RUN: usize = 500;

/// How a view's camera maps to the picture being drawn, in its pixels.
#[derive(Clone, Copy)]
pub struct Projection {
    pub centre: Vec2,
    pub focal_length: Vec2,
    /// The pixels to draw, which lie inside the picture.
    pub rect: PixelRect,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Opaque,
    Translucent,
    ViewModel,
}

/// An entity that may be seen.
pub struct Object {
    /// An index of `View::entities`.
    pub entity: usize,
    pub stage: Stage,
    /// Nothing of it is drawn outside this.
    pub rect: PixelRect,
    /// It is one over the depth of the entity's nearest point.
    pub inverse_depth: f32,
}

pub struct WorldFace {
    pub face: u32,
    pub min_depth: f32,
}

/// Some of the world's faces in a row, which one thread projects.
#[derive(Default)]
#[repr(align(128))]
pub struct FaceRun {
    pub outlines: Outlines<WorldFace>,
    transparent: Vec<u32>,
}

#[derive(Default)]
pub struct Plan {
    /// Differs for each view that this renderer draws.
    pub serial: u64,
    pub clip: Clip,
    /// The transform from the world to screen space.
    pub to_screen: DAffine3,
    pub focal_length: Vec2,
    /// The direction of each pixel in the world: x, y and z.
    pub rays: [Gradient; 3],
    /// The phase of liquids' waves, in turns.
    pub phase: f32,
    pub has_translucent_liquids: bool,
    /// The world's faces that hide all behind them, from near to far.
    pub solid: Vec<FaceRun>,
    /// Its fences and translucent liquids, from near to far.
    pub transparent: Outlines<FaceSetup>,
    /// The entities, in the order of drawing.
    pub objects: Binned<Object>,
    pub particles: Binned<ScreenParticle>,
    pub polygons: Outlines<ColoredTriangle>,
    visibility: Visibility,
    order: EntityOrder,
    faces: Vec<u32>,
}

/// All that the threads share while they draw a view.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub view: &'a View,
    pub plan: &'a Plan,
    pub assets: &'a Assets,
}

impl Plan {
    pub fn update(&mut self, view: &View, projection: Projection, assets: &mut Assets, pool: &Pool) {
        self.serial += 1;
        self.clip = Clip { rect: projection.rect, near: view.camera.near().into() };
        self.to_screen = world_to_screen(view, projection);
        self.focal_length = projection.focal_length;
        let forms = self.to_screen.matrix3.inverse().transpose();
        self.rays = [forms.x_axis, forms.y_axis, forms.z_axis].map(Gradient::new);
        self.phase = effects::phase(view.time) / std::f32::consts::TAU;
        let LiquidAlpha { water, slime, lava, teleporter } = view.liquid_alpha;
        self.has_translucent_liquids = [water, slime, lava, teleporter].iter().any(|&alpha| alpha < 1.0);
        self.solid.resize_with(pool.size(), FaceRun::default);
        for run in &mut self.solid {
            run.outlines.clear();
            run.transparent.clear();
        }
        self.transparent.clear();
        self.objects.clear();
        self.particles.clear();
        self.polygons.clear();
        if let Some(sky_box) = &view.sky_box {
            assets.reserve_sky_box(sky_box);
        }
        if let Some(world) = &view.world {
            assets.reserve_map(world);
        }
        if !view.camera.is_finite() {
            return;
        }
        self.visibility.update(view);
        if let Some(world) = &view.world {
            self.add_world(view, world, pool);
        }
        self.add_entities(view, assets);
        particles::project(view, &self.to_screen, projection.focal_length, &self.clip, &mut self.particles);
        self.add_polygons(view, assets);
    }

    /// Places the world in the view, or a brush model if `entity` is an index of `View::entities`.
    pub fn instance<'a>(&self, view: &'a View, bsp: &'a Bsp, entity: Option<usize>) -> BrushInstance<'a> {
        BrushInstance::new(view, self.serial, self.to_screen, self.focal_length, bsp, entity)
    }

    fn add_world(&mut self, view: &View, world: &Bsp, pool: &Pool) {
        self.visibility.world_faces(world, &view.camera, &mut self.faces);
        let instance = self.instance(view, world, None);
        let Self { faces, clip, to_screen, .. } = self;
        let points = |index: u32| {
            world.polygon(&world.faces[index as usize]).map(|corner| to_screen.transform_point3(corner.as_dvec3()))
        };
        let is_solid = |index: u32| match world.face_texture(&world.faces[index as usize]).kind {
            TextureKind::Solid | TextureKind::Sky => true,
            TextureKind::Fence => false,
            TextureKind::Liquid(liquid) => view.liquid_alpha.of(liquid) == 1.0,
        };
        let runs = (faces.len() / MIN_RUN).clamp(1, pool.size());
        pool.run(&mut self.solid[..runs], |number, run| {
            for &face in &faces[faces.len() * number / runs..faces.len() * (number + 1) / runs] {
                if is_solid(face) {
                    run.outlines.add(clip, points(face), |depth| WorldFace { face, min_depth: depth as f32 });
                } else {
                    run.transparent.push(face);
                }
            }
        });
        for &face in self.solid.iter().flat_map(|run| &run.transparent) {
            self.transparent.add(clip, points(face), |depth| instance.set_up(face, depth as f32));
        }
    }

    fn add_entities(&mut self, view: &View, assets: &mut Assets) {
        self.order.update(view, &self.visibility);
        let EntityOrder { opaque, translucent, view_models, .. } = &self.order;

        for (stage, indices) in
            [(Stage::Opaque, opaque), (Stage::Translucent, translucent), (Stage::ViewModel, view_models)]
        {
            for &index in indices {
                let entity = &view.entities[index];
                if let Some((rect, inverse_depth)) = self.reach(view, entity) {
                    assets.reserve_entity(view, entity);
                    self.objects.push(rows_of(rect), Object { entity: index, stage, rect, inverse_depth });
                }
            }
        }
    }

    /// The pixels of an entity's box, and one over its least depth.
    fn reach(&self, view: &View, entity: &Entity) -> Option<(PixelRect, f32)> {
        let placed = || self.to_screen * entity.transform().as_daffine3();
        let (Bounds { mins, maxs }, to_screen) = match &entity.model {
            Model::Alias(model) => {
                let (mins, maxs) = model.bounds();
                (Bounds { mins, maxs }, placed())
            }
            Model::Brush { bsp, index, .. } => {
                bsp.submodels.get(*index).map(|model| (Bounds { mins: model.mins, maxs: model.maxs }, placed()))?
            }
            Model::Sprite { .. } => (entity.bounds(view)?, self.to_screen),
        };
        let corners: [DVec3; 8] = std::array::from_fn(|corner| {
            let side = |axis: usize| if corner >> axis & 1 == 0 { mins[axis] } else { maxs[axis] };
            to_screen.transform_point3(Vec3::new(side(0), side(1), side(2)).as_dvec3())
        });
        let (mut low, mut high) = (DVec3::MAX, DVec2::MIN);
        let mut include = |point: DVec3| {
            let place = point.truncate() / point.z;
            (low, high) = (low.min(place.extend(point.z)), high.max(place));
        };
        for (index, &corner) in corners.iter().enumerate().filter(|(_, corner)| corner.z >= self.clip.near) {
            include(corner);
            let neighbours = [1, 2, 4].map(|axis| corners[index ^ axis]);
            for other in neighbours {
                if other.z < self.clip.near {
                    include(self.clip.crossing(corner, other));
                }
            }
        }
        let columns = self.clip.column(low.x - 1.0)..self.clip.column(high.x + 1.0);
        let rows = self.clip.row(low.y - 1.0)..self.clip.row(high.y + 1.0);
        Some((rect_of(columns, rows)?, low.z.recip() as f32))
    }

    fn add_polygons(&mut self, view: &View, assets: &mut Assets) {
        for (index, polygon) in view.polygons().iter().enumerate() {
            assets.reserve_picture(polygon.picture.as_ref());
            let corner = |vertex: &Vertex3d| Corner {
                point: self.to_screen.transform_point3(vertex.position.as_dvec3()),
                uv: vertex.uv,
                color: vertex.color,
            };
            add_fan(&mut self.polygons, &self.clip, index, &view.polygon_vertices()[polygon.vertices.clone()], corner);
        }
    }
}

fn world_to_screen(view: &View, projection: Projection) -> DAffine3 {
    let axes = view.camera.axes;
    let [forward, right, up] = [axes.forward, axes.right, axes.up].map(Vec3::as_dvec3);
    let centre = projection.centre.as_dvec2();
    let focal_length = projection.focal_length.as_dvec2();
    let across = forward * centre.x + right * focal_length.x;
    let down = forward * centre.y - up * focal_length.y;
    let matrix = DMat3::from_cols(across, down, forward).transpose();
    DAffine3::from_mat3_translation(matrix, -(matrix * view.camera.origin.as_dvec3()))
}
