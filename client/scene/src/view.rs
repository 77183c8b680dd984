//! A 3D view: a camera, and all that it may see.

use std::ops::Range;
use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};
use temblor_formats::Bsp;
use temblor_formats::bsp::Liquid;

use crate::{Blend, Camera, CloudLayer, Entity, EntityFlags, MapLight, ParticleShape, Picture, SkyBox};

/// The brightness of each lightstyle; [`LightStyles::NORMAL`] leaves a lightmap as it is. A style's
/// letter is worth 22 for each step above `a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LightStyles(pub [u16; 256]);

impl LightStyles {
    pub const NORMAL: u16 = 256;
}

impl Default for LightStyles {
    fn default() -> Self {
        Self([Self::NORMAL; 256])
    }
}

/// A dynamic light. It adds `color * (radius - distance)` to lightmaps in which 128 is normal light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    pub origin: Vec3,
    pub radius: f32,
    /// The light stops where it would add less than this.
    pub minimum: f32,
    /// White is `Vec3::ONE`.
    pub color: Vec3,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fog {
    /// The density that the `fog` command takes. There is no fog at 0.
    pub density: f32,
    pub color: Vec3,
    /// `r_skyfog`: how much of the sky is fog colour whenever there is fog, 0 to 1.
    pub sky: f32,
}

impl Default for Fog {
    fn default() -> Self {
        Self { density: 0.0, color: Vec3::splat(0.3), sky: 0.5 }
    }
}

/// The opacity of each kind of liquid surface, 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LiquidAlpha {
    pub water: f32,
    pub slime: f32,
    pub lava: f32,
    pub teleporter: f32,
}

impl Default for LiquidAlpha {
    fn default() -> Self {
        Self { water: 1.0, slime: 1.0, lava: 1.0, teleporter: 1.0 }
    }
}

/// A dot that faces the camera; [`Camera::particle_radius`] gives its size. It is fogged but not lit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Particle {
    pub origin: Vec3,
    /// Its size, which is 1 for Quake's own particles.
    pub scale: f32,
    /// Its colour as red, green, blue and alpha.
    pub color: [u8; 4],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vertex3d {
    pub position: Vec3,
    /// The texture coordinate, in fractions of the picture, which repeats.
    pub uv: Vec2,
    /// Multiplies the picture; `w` is alpha.
    pub color: Vec4,
}

/// A convex polygon from CSQC, drawn as a fan: two-sided, fogged, not lit, hidden by what is nearer
/// but hiding nothing. Polygons are drawn in order, after particles.
#[derive(Clone, Debug)]
pub struct Polygon {
    /// `None` is plain white.
    pub picture: Option<Arc<Picture>>,
    pub blend: Blend,
    /// A range of three or more of [`View::polygon_vertices`].
    pub vertices: Range<usize>,
}

/// A view is drawn in this order: the clear colour; the world, sky and opaque entities; translucent liquids, then
/// translucent entities, each from far to near; particles; polygons; view models; the underwater warp; the colour blend.
#[derive(Clone, Debug, Default)]
pub struct View {
    pub camera: Camera,
    /// Client time in seconds; it moves textures, liquids, the sky, and frame and skin groups.
    pub time: f64,
    pub world: Option<Arc<Bsp>>,
    /// `r_novis`: ignore the map's visibility data.
    pub no_vis: bool,
    /// `r_fullbright`: ignore lightmaps and lights.
    pub fullbright: bool,
    /// Shows wherever nothing is drawn. With `None`, a view without a world leaves the earlier passes
    /// showing there, and one with a world shows black.
    pub clear_color: Option<Vec3>,
    pub light_styles: LightStyles,
    pub fog: Fog,
    /// Replaces the map's scrolling sky.
    pub sky_box: Option<Arc<SkyBox>>,
    /// The sky box's drifting clouds, from [`SkyWind::layers`](crate::SkyWind::layers).
    pub cloud_layers: Option<[CloudLayer; 2]>,
    pub liquid_alpha: LiquidAlpha,
    /// Ripples the finished view.
    pub underwater: bool,
    /// A colour laid over the finished view, such as the flash of pain; `w` is its opacity.
    pub color_blend: Vec4,
    pub particle_shape: ParticleShape,
    pub lights: Vec<Light>,
    /// There should be at most [`MapLight::MAX_IN_VIEW`].
    pub map_lights: Vec<MapLight>,
    /// Renderers cull these by frustum and by the world's visibility data.
    pub entities: Vec<Entity>,
    pub particles: Vec<Particle>,
    polygons: Vec<Polygon>,
    polygon_vertices: Vec<Vertex3d>,
}

impl View {
    /// Further polygons in one view are dropped, which bounds a runaway mod.
    const MAX_POLYGON_VERTICES: usize = 1 << 20;

    /// Returns to the defaults, keeping the lists' memory.
    pub fn clear(&mut self) {
        self.copy_from(&Self::default());
    }

    /// Like `clone`, but into this view's memory.
    pub fn copy_from(&mut self, other: &Self) {
        fn refill<T: Clone>(list: &mut Vec<T>, items: &[T]) -> Vec<T> {
            list.clear();
            list.extend_from_slice(items);
            std::mem::take(list)
        }
        *self = Self {
            world: other.world.clone(),
            sky_box: other.sky_box.clone(),
            lights: refill(&mut self.lights, &other.lights),
            map_lights: refill(&mut self.map_lights, &other.map_lights),
            entities: refill(&mut self.entities, &other.entities),
            particles: refill(&mut self.particles, &other.particles),
            polygons: refill(&mut self.polygons, &other.polygons),
            polygon_vertices: refill(&mut self.polygon_vertices, &other.polygon_vertices),
            ..*other
        };
    }

    /// Ignores a polygon with under three corners, or with one that is not finite.
    pub fn add_polygon(&mut self, picture: Option<&Arc<Picture>>, blend: Blend, corners: &[Vertex3d]) {
        let start = self.polygon_vertices.len();
        let finite = |corner: &Vertex3d| corner.position.is_finite() && corner.uv.is_finite();
        if corners.len() >= 3 && start + corners.len() <= Self::MAX_POLYGON_VERTICES && corners.iter().all(finite) {
            self.polygon_vertices.extend_from_slice(corners);
            self.polygons.push(Polygon { picture: picture.cloned(), blend, vertices: start..start + corners.len() });
        }
    }

    pub(crate) fn truncate_polygons(&mut self, count: usize) {
        self.polygons.truncate(count);
        self.polygon_vertices.truncate(self.polygons.last().map_or(0, |last| last.vertices.end));
    }

    /// Whether an entity, or with `None` the world, ignores light.
    pub fn is_fullbright(&self, entity: Option<&Entity>) -> bool {
        self.fullbright || entity.is_some_and(|entity| entity.flags.contains(EntityFlags::FULLBRIGHT))
    }

    /// What multiplies the alpha of an entity, or with `None` the world, on the faces of a liquid. An entity's own alpha
    /// replaces the map's, as in `GL_WaterAlphaForEntitySurface`.
    pub fn alpha_of_liquid(&self, liquid: Liquid, entity: Option<&Entity>) -> f32 {
        match entity {
            Some(entity) if entity.alpha < 1.0 || entity.flags.contains(EntityFlags::OWN_ALPHA) => 1.0,
            _ => self.liquid_alpha.of(liquid),
        }
    }

    pub fn polygons(&self) -> &[Polygon] {
        &self.polygons
    }

    pub fn polygon_vertices(&self) -> &[Vertex3d] {
        &self.polygon_vertices
    }

    /// The colour to fill the viewport with first, if any.
    pub fn background(&self) -> Option<Vec3> {
        self.clear_color.or(self.world.as_ref().map(|_| Vec3::ZERO))
    }
}
