//! The 3D scene that a module fills and then renders, any number of times in a frame.

mod entities;
mod lights;
mod properties;

use glam::{UVec2, Vec2, Vec3};
use temblor_base::angles::Axes;
use temblor_scene::{Camera, Entity, Frame, Rect, View};
use temblor_vm::{Outcome, Value, Vm};

pub use self::entities::{RenderFields, RenderState, carried_by, relative_to};
pub(crate) use self::entities::{add_entity, remove_entity};
use self::lights::SceneLight;
pub(crate) use self::lights::{add_light, get_light, set_light};
pub use self::properties::{get_property, set_property};
use crate::{Dialect, DrawContext, Drawing};

/// A scene holds this many entities. More are dropped.
const MAX_ITEMS: usize = 1 << 16;
/// What a frame's worth of renderer work counts for against the runaway budget.
pub const SCENE_WORK: usize = 1 << 16;
/// The distance of a depth of 1 or more.
const MAX_DISTANCE: f32 = 65536.0;

/// The horizontal field of view on a screen of `size` that is as tall as `fov` would be on a 4:3 one.
pub fn widened(fov: f32, size: UVec2) -> f32 {
    let widening = size.x as f32 * 0.75 / size.y.max(1) as f32;
    let slope = libm::tanf((fov / 2.0).to_radians()) * widening;
    if widening == 1.0 { fov } else { 2.0 * libm::atanf(slope).to_degrees() }
}

/// What `setproperty` sets.
#[derive(Clone, Copy, Debug, Default)]
pub struct Properties {
    /// The viewport is in virtual units, or for DarkPlaces in pixels.
    pub viewport: Rect,
    pub origin: Vec3,
    pub angles: Vec3,
    /// The horizontal field of view that a 4:3 screen would have.
    pub base_fov: f32,
    /// Where one is 0, it follows from the other or from `base_fov`.
    pub fov: Vec2,
    /// The depth at which things are cut off; 0 leaves it to the renderer.
    pub near: f32,
    pub world: bool,
    pub status_bar: bool,
    pub crosshair: bool,
    /// The camera has left the player, so the body is shown and what it holds is not.
    pub third_person: bool,
    /// The server's entity that the eye is in, which is not shown; 0 is none.
    pub view_entity: f32,
}

#[derive(Default)]
pub struct Scene {
    pub properties: Properties,
    /// Holds the polygons, and whatever the host adds. Its camera is not used.
    pub view: View,
    /// Entities that the host has placed relative to the camera.
    pub attached: Vec<Entity>,
    lights: Vec<SceneLight>,
    /// This is true between `clearscene` and `renderscene`.
    pub(crate) is_open: bool,
    entities: Vec<entities::SceneEntity>,
    /// Memory in which the parts are put together.
    assembled: View,
}

impl Drawing {
    /// Pixels to a unit of the viewport.
    fn viewport_scale(&self) -> Vec2 {
        if self.dialect == Dialect::DarkPlaces { Vec2::ONE } else { self.scale }
    }

    /// Empties the scene, and gives it the whole screen and no world.
    pub fn clear_scene(&mut self) {
        let viewport = Rect { position: Vec2::ZERO, size: self.screen.as_vec2() / self.viewport_scale() };
        let scene = &mut self.scene;
        scene.properties = Properties { viewport, base_fov: 90.0, ..Properties::default() };
        scene.view.clear();
        scene.attached.clear();
        scene.lights.clear();
        scene.entities.clear();
        scene.is_open = true;
    }

    pub fn camera(&self) -> Camera {
        let Properties { viewport, origin, angles, base_fov, fov, near, .. } = self.scene.properties;
        let limit = Vec2::splat(f32::from(i16::MAX));
        let pixels = |units: Vec2, min: Vec2| (units * self.viewport_scale()).max(min).min(limit);
        let viewport =
            Rect { position: pixels(viewport.position, -limit), size: pixels(viewport.size, Vec2::ZERO) }.pixels();
        let size = viewport.size();
        let fov = match (fov.x > 0.0, fov.y > 0.0) {
            (true, true) => fov,
            (true, false) => Camera::fov_from_width(fov.x, size),
            (false, true) => Vec2::new(Camera::fov_from_width(fov.y, UVec2::new(size.y, size.x)).y, fov.y),
            (false, false) => Camera::fov_from_width(widened(base_fov, size), size),
        };
        Camera { viewport, origin, axes: Axes::from_angles(angles), fov, near_override: (near > 0.0).then_some(near) }
    }

    /// Appends the scene to a frame. `surround` may add a world and its effects once the camera is in place.
    pub fn render_scene(&mut self, frame: &mut Frame, time: f64, surround: impl FnOnce(&mut View)) {
        self.scene.is_open = false;
        if frame.is_full_of_views() {
            return;
        }
        let camera = self.camera();
        let scene = &mut self.scene;
        let view = &mut scene.assembled;
        view.copy_from(&scene.view);
        (view.camera, view.time) = (camera, time);
        view.entities.extend(scene.entities.iter().map(|added| added.seen_from(&camera)));
        view.entities
            .extend(scene.attached.iter().map(|entity| carried_by(entity.clone(), camera.origin, camera.axes)));
        surround(view);
        view.lights.extend(scene.lights.iter().map(|light| light.shining(&view.light_styles)));
        frame.add_view(view);
        view.clear();
    }

    /// Pixels to a unit of the positions that `project` gives. DarkPlaces spreads any viewport over the whole screen.
    fn projection(&self, camera: &Camera) -> (Vec2, Vec2) {
        let corner = Vec2::new(camera.viewport.x as f32, camera.viewport.y as f32);
        match self.dialect {
            Dialect::Fte => (Vec2::ZERO, self.scale),
            Dialect::DarkPlaces => (corner, camera.viewport.size().as_vec2() / self.size()),
        }
    }
}

pub(crate) fn clear(_: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    context.drawing.clear_scene();
    Ok(Value::VOID)
}

pub(crate) fn render(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    vm.charge(SCENE_WORK);
    if let Some(frame) = &mut context.frame {
        context.drawing.render_scene(frame, vm.time, |_| ());
    }
    Ok(Value::VOID)
}

/// The third number is negative behind the camera. Ahead it is a distance for DarkPlaces, and otherwise runs from 0
/// at the near plane to 1 at infinity.
pub(crate) fn project(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let camera = context.drawing.camera();
    let seen = camera.project(vm.arg(0));
    let (corner, scale) = context.drawing.projection(&camera);
    let depth = match context.drawing.dialect {
        Dialect::Fte if seen.z > 0.0 => 1.0 - camera.near() / seen.z,
        Dialect::Fte => -1.0,
        Dialect::DarkPlaces => seen.z,
    };
    Ok(((seen.truncate() - corner) / scale).extend(depth).into())
}

pub(crate) fn unproject(vm: &mut Vm, context: &mut DrawContext<'_>) -> Outcome {
    let camera = context.drawing.camera();
    let point = vm.arg::<Vec3>(0);
    let (corner, scale) = context.drawing.projection(&camera);
    let distance = match context.drawing.dialect {
        Dialect::Fte => (camera.near() / (1.0 - point.z).max(0.0)).min(MAX_DISTANCE),
        Dialect::DarkPlaces => point.z,
    };
    Ok((camera.origin + camera.ray(corner + point.truncate() * scale) * distance).into())
}
