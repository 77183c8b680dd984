//! Records one 3D view, in the order that `temblor_scene::View` lays down.

use glam::{Vec2, Vec3};

use temblor_scene::{EntityOrder, Model, ParticleShape, PixelRect, View, Visibility, effects};

use crate::alias::Aliases;
use crate::brush::Brushes;
use crate::device::Gpu;
use crate::layout::ViewUniform;
use crate::list::{DepthLayer, Recording};
use crate::materials::Materials;
use crate::unlit::{Polygons, draw_particles, draw_sprite};

/// Every length of texture animation, 1 to 10, divides this.
const TEXTURE_PERIOD: u64 = 2520;

/// All that is kept for 3D views under one palette.
pub struct Views {
    /// One for each view of a frame, so that a mirror does not undo the main view's.
    visibility: Vec<Visibility>,
    order: EntityOrder,
    models: Models,
}

struct Models {
    brushes: Brushes,
    aliases: Aliases,
    polygons: Polygons,
    materials: Materials,
}

impl Views {
    pub fn new(gpu: &Gpu) -> Self {
        let models = Models {
            brushes: Brushes::new(gpu),
            aliases: Aliases::default(),
            polygons: Polygons::new(gpu),
            materials: Materials::default(),
        };
        Self { visibility: Vec::new(), order: EntityOrder::default(), models }
    }

    pub fn sweep(&mut self) {
        self.models.brushes.sweep();
        self.models.aliases.sweep();
        self.models.polygons.sweep();
        self.models.materials.sweep();
    }

    /// Draws the frame's view of this `number` into the list's open pass.
    pub fn record(&mut self, out: &mut Recording<'_>, number: usize) {
        let view = out.view;
        if !view.camera.is_finite() {
            return;
        }
        if self.visibility.len() <= number {
            self.visibility.resize_with(number + 1, Visibility::default);
        }
        let visibility = &mut self.visibility[number];
        let models = &mut self.models;
        visibility.update(view);
        self.order.update(view, visibility);

        // Opaque view models come first, which changes no pixel and spares the shading of what they hide.
        let solid_count = self.order.view_models.partition_point(|&index| !view.entities[index].blends());
        let (solid, blended) = self.order.view_models.split_at(solid_count);
        models.draw(out, solid, DepthLayer::ViewModel);
        if let Some(world) = &view.world {
            models.brushes.draw_world(out, world, visibility);
        }
        models.draw(out, &self.order.opaque, DepthLayer::World);
        models.brushes.draw_translucent_liquids(out);
        models.draw(out, &self.order.translucent, DepthLayer::World);
        draw_particles(out);
        models.polygons.draw_polygons(out);
        models.draw(out, blended, DepthLayer::ViewModel);
        models.brushes.sum_light(out);
    }
}

impl Models {
    fn draw(&mut self, out: &mut Recording<'_>, entities: &[usize], layer: DepthLayer) {
        out.area.layer = layer;
        for entity in entities.iter().map(|&index| &out.view.entities[index]) {
            match &entity.model {
                Model::Brush { bsp, index, alternate } => {
                    self.brushes.draw_entity(out, entity, bsp, *index, *alternate)
                }
                Model::Alias(model) => self.aliases.draw(out, &mut self.materials, entity, model),
                Model::Sprite { sprite, frame } => draw_sprite(out, &mut self.materials, entity, sprite, *frame),
            }
        }
        out.area.layer = DepthLayer::World;
    }
}

/// `visible` is the part of the viewport that is inside the frame.
pub fn uniform(view: &View, visible: PixelRect) -> ViewUniform {
    let camera = &view.camera;
    let size = visible.size().as_vec2();
    ViewUniform {
        clip: camera.clip_matrix(visible),
        eye: camera.origin,
        phase: effects::phase(view.time),
        fog_color: view.fog.color.max(Vec3::ZERO).min(Vec3::ONE),
        fog_density: view.fog.density_per_unit(),
        sky_scroll: effects::sky_scroll(view.time),
        sky_fog: view.fog.on_sky(),
        texture_step: ((view.time * 10.0) as u64 / 2 % TEXTURE_PERIOD) as u32,
        particle_scale: camera.focal_length() / size * Vec2::splat(2.0 * view.particle_shape.radius()),
        particle_roundness: (view.particle_shape == ParticleShape::Round).into(),
        ripple_aspect: size.x / size.y,
        cloud_layers: view.cloud_layers.unwrap_or_default().map(|layer| layer.offset.extend(layer.weight)),
        ..ViewUniform::default()
    }
}
