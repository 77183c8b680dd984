//! What is worked out once for a face of the world or of a brush model: its gradients, mip level and light.

use glam::{Affine3A, DAffine3, DMat3, DVec3, Vec2};
use temblor_formats::Bsp;
use temblor_formats::bsp::{Face, LIGHT_STEP, LightmapLayout, TextureKind};
use temblor_scene::effects::LIQUID_TILE;
use temblor_scene::{Camera, Entity, MaterialTexels, Model, View};

use crate::kernel::gradient::Gradient;
use crate::kernel::lighting::LAST_MIP;
use crate::outline::{Clip, Outlines};
use crate::surfaces::{Lighting, MAX_SURFACE_TEXELS, face_lights, map_lights, surface_size};

/// The kernels step through a surface in sixteen signed bits.
const MAX_SURFACE_SIDE: u32 = 1 << 14;

/// The world or a brush model, where it stands in a view.
pub struct BrushInstance<'a> {
    pub view: &'a View,
    pub bsp: &'a Bsp,
    pub entity: Option<&'a Entity>,
    /// It becomes [`Lighting::dynamic_light_key`] on the faces that a dynamic light reaches.
    dynamic_light_key: (u64, u32),
    to_screen: DAffine3,
    /// It turns a direction in the model into the linear form of its product with each pixel's ray.
    to_form: DMat3,
    eye: DVec3,
    pub to_model: Affine3A,
    /// The width of a pixel in the model's units, for each unit of depth.
    pixel_size: f32,
}

#[derive(Clone, Copy)]
pub struct FaceSetup {
    pub face: u32,
    /// The texture that shows, after animation.
    pub texture: u32,
    pub kind: TextureKind,
    /// The mip level of its surface.
    pub mip: u32,
    /// The texture's mip level, if the surface holds light alone: because a picture replaces the texture, or because
    /// the lightmap has a layout of its own. It may lie past the last.
    pub texture_mip: Option<u8>,
    /// It is `None` for a face at full brightness.
    pub lighting: Option<Lighting>,
    /// The opacity of a liquid. It is 1 for any other face.
    pub alpha: f32,
    /// The first is one over depth. The others are the mip level's texels from `texture_mins`, over depth.
    pub gradients: [Gradient; 3],
}

impl<'a> BrushInstance<'a> {
    /// `entity` is an index of `View::entities`, or `None` for the world.
    pub fn new(
        view: &'a View,
        serial: u64,
        world_to_screen: DAffine3,
        focal_length: Vec2,
        bsp: &'a Bsp,
        entity: Option<usize>,
    ) -> Self {
        let dynamic_light_key = (serial, entity.map_or(u32::MAX, |index| index as u32));
        let entity = entity.map(|index| &view.entities[index]);
        let to_world = entity.map_or(Affine3A::IDENTITY, Entity::transform);
        let to_screen = world_to_screen * to_world.as_daffine3();
        let to_model = to_world.inverse();
        let from_screen = to_screen.inverse();
        let to_form = from_screen.matrix3.transpose();
        let eye = from_screen.translation;
        let pixel_size = to_model.matrix3.x_axis.length() / focal_length.max_element();
        Self { view, bsp, entity, dynamic_light_key, to_screen, to_form, eye, to_model, pixel_size }
    }

    /// Adds the faces of a submodel that look towards the eye.
    pub fn add_faces(&self, submodel: usize, clip: &Clip, faces: &mut Outlines<FaceSetup>) {
        for index in self.bsp.submodels[submodel].faces.clone() {
            let face = &self.bsp.faces[index];
            if Camera::faces(self.bsp, face, self.eye.as_vec3()) {
                let points = self.bsp.polygon(face).map(|corner| self.to_screen.transform_point3(corner.as_dvec3()));
                faces.add(clip, points, |depth| self.set_up(index as u32, depth as f32));
            }
        }
    }

    pub fn set_up(&self, index: u32, min_depth: f32) -> FaceSetup {
        let face = &self.bsp.faces[index as usize];
        let mapping = &self.bsp.texinfos[face.texinfo as usize];
        let alternate = self.entity.is_some_and(|entity| matches!(entity.model, Model::Brush { alternate: true, .. }));
        let texture = self.bsp.animate(mapping.texture, self.view.time, alternate);
        let kind = self.bsp.face_texture(face).kind;
        let lighting = self.lighting(face);
        let (distance, inverse_depth) = self.plane_forms(face);
        let (mip, texture_mip) = self.choose_mip(face, texture, lighting.is_some(), min_depth, distance.abs() as f32);
        let [across, down] = [0, 1].map(|side| {
            let axis = mapping.axes[side].as_dvec3();
            let at_eye = axis.dot(self.eye) + f64::from(mapping.offsets[side]) - f64::from(face.texture_mins[side]);
            (self.to_form * axis + inverse_depth * at_eye) * f64::from(1 << mip).recip()
        });
        let alpha =
            if let TextureKind::Liquid(liquid) = kind { self.view.alpha_of_liquid(liquid, self.entity) } else { 1.0 };
        FaceSetup {
            face: index,
            texture,
            kind,
            mip,
            texture_mip,
            lighting,
            alpha,
            gradients: [inverse_depth, across, down].map(Gradient::new),
        }
    }

    /// Returns the distance from the eye to a face's plane, and the linear form of one over depth on it.
    #[inline]
    fn plane_forms(&self, face: &Face) -> (f64, DVec3) {
        let plane = &self.bsp.planes[face.plane as usize];
        let distance = f64::from(plane.distance) - plane.normal.as_dvec3().dot(self.eye);
        (distance, self.to_form * plane.normal.as_dvec3() * distance.recip())
    }

    /// Returns the gradients of the texels of a surface that lies along a face's own layout.
    pub fn light_gradients(&self, face: &Face, layout: &LightmapLayout, mip: u32) -> [Gradient; 2] {
        let (_, inverse_depth) = self.plane_forms(face);
        [0, 1].map(|side| {
            let axis = layout.axes[side].as_dvec3();
            let at_eye = axis.dot(self.eye) + layout.offsets[side];
            Gradient::new((self.to_form * axis + inverse_depth * at_eye) * f64::from(LIGHT_STEP >> mip))
        })
    }

    fn lighting(&self, face: &Face) -> Option<Lighting> {
        (face.lit && !self.view.is_fullbright(self.entity)).then(|| Lighting {
            key: self.view.light_styles.key_of(face, map_lights(self.view, self.bsp, face, &self.to_model)),
            dynamic_light_key: face_lights(self.view, self.bsp, face, &self.to_model)
                .next()
                .map(|_| self.dynamic_light_key),
        })
    }

    /// Returns the level whose texels are about a pixel in size where the face is nearest, as `FaceSetup::mip` and
    /// `FaceSetup::texture_mip`.
    fn choose_mip(&self, face: &Face, texture: u32, lit: bool, depth: f32, distance: f32) -> (u32, Option<u8>) {
        let texture = &self.bsp.textures[texture as usize];
        let [across, down] = self.bsp.texinfos[face.texinfo as usize].axes.map(|axis| axis.length_squared());
        let repeat = if let TextureKind::Liquid(_) = texture.kind { texture.width as f32 / LIQUID_TILE } else { 1.0 };
        // Seen at a slant, a pixel is stretched one way only; this takes the mean of both ways.
        let slant = (depth / distance).max(1.0);
        let footprint = depth * self.pixel_size * repeat;
        let texels_in_pixel = footprint * footprint * across.max(down) * slant;
        // A level is in step with the full texture only if it divides its sides.
        let last = LAST_MIP.min((texture.width | texture.height).trailing_zeros());
        let mut mip = last.min(mip_for(texels_in_pixel));
        let replacement_mip = texture.replacement.as_ref().map(|material| {
            let area = |[width, height]: [u32; 2]| width as f32 * height as f32;
            let tile = if let TextureKind::Liquid(_) = texture.kind { [texture.width; 2] } else { texture.tile_size() };
            let texels_in_pixel = texels_in_pixel * (area(MaterialTexels::size(material)) / area(tile));
            mip_for(texels_in_pixel) as u8
        });
        if lit && let Some(layout) = face.own_layout() {
            let units_in_pixel = (depth * self.pixel_size) * (depth * self.pixel_size) * slant;
            return (light_mip(face, layout, units_in_pixel), replacement_mip.or(Some(mip as u8)));
        }
        while lit && surface_size(face, mip).element_product() > MAX_SURFACE_TEXELS {
            mip += 1;
        }
        (mip, replacement_mip)
    }
}

/// Returns the mip level for a pixel that covers this area of the full-sized texels.
#[inline]
fn mip_for(texels_in_pixel: f32) -> u32 {
    (texels_in_pixel as u32).max(1).ilog2().div_ceil(2)
}

/// Returns the mip level of a surface along a face's own layout. Its texels are no smaller than a unit or a pixel.
fn light_mip(face: &Face, layout: &LightmapLayout, units_in_pixel: f32) -> u32 {
    let [across, down] = layout.axes.map(|axis| (axis * LIGHT_STEP as f32).length_squared());
    let fits = |&mip: &u32| {
        let size = surface_size(face, mip);
        size.element_product() <= MAX_SURFACE_TEXELS && size.max_element() <= MAX_SURFACE_SIDE
    };
    (mip_for(units_in_pixel.max(1.0) * across.max(down))..LAST_MIP).find(fits).unwrap_or(LAST_MIP)
}
