//! Where each face's light lies in its map's atlas, and which faces must be summed again.
//!
//! The GPU sums lightstyles and dynamic lights into the atlas, once for each light sample and only for visible faces
//! whose light has changed. A pixel then takes one sample, however many styles and lights there are.

use glam::{UVec2, Vec2, Vec4};
use temblor_formats::Bsp;
use temblor_formats::bsp::Face;
use temblor_scene::light::FaceLight;
use temblor_scene::{FaceMapLight, Light, LightStyles, MapLight};

use crate::device::Gpu;
use crate::error::LimitExceeded;
use crate::layout::{LightLayer, to_clip};
use crate::shelf_packer::ShelfPacker;

/// The atlas's top left corner holds normal light, for faces that have no place.
pub const NORMAL_PATCH: UVec2 = UVec2::splat(2);

/// Once a view has this many layers to draw, further faces go without dynamic light.
const MAX_PENDING: usize = 1 << 18;

/// A view's lights, in the space of one model.
#[derive(Default)]
pub struct Lights {
    pub dynamic: Vec<Light>,
    pub of_map: Vec<MapLight>,
}

pub struct LightAtlas {
    pub size: UVec2,
    /// Each face's place in the atlas, which is `None` if it is not lit or did not fit.
    places: Vec<Option<UVec2>>,
    /// The key of each face's light in the atlas now, unless a dynamic light is there too.
    summed: Vec<Option<u64>>,
    /// What is yet to be drawn into the atlas.
    pub pending: Vec<LightLayer>,
}

fn samples(face: &Face) -> UVec2 {
    face.lightmap_size().map(|side| side as u32).into()
}

impl LightAtlas {
    pub fn new(gpu: &Gpu, bsp: &Bsp) -> Self {
        let max_side = gpu.max_side();
        let mut lit: Vec<_> = bsp
            .faces
            .iter()
            .enumerate()
            .filter(|(_, face)| face.lit)
            .map(|(index, face)| (index, samples(face)))
            .collect();
        lit.sort_by_key(|(_, size)| std::cmp::Reverse(size.y));
        let area: u64 = lit.iter().map(|(_, size)| u64::from(size.element_product())).sum();
        let widest = lit.iter().map(|(_, size)| size.x).fold(NORMAL_PATCH.x, u32::max);
        let width = (area.isqrt() as u32).max(widest).next_power_of_two().min(max_side);
        let mut packer = ShelfPacker::new(UVec2::new(width, max_side));
        packer.place(NORMAL_PATCH);
        let mut places = vec![None; bsp.faces.len()];
        for (index, size) in lit {
            places[index] = packer.place(size);
            if places[index].is_none() {
                gpu.note(LimitExceeded::Light);
            }
        }
        Self { size: UVec2::new(width, packer.height()), summed: vec![None; places.len()], places, pending: Vec::new() }
    }

    /// Returns the atlas's uv for a point of a face in this column and row of its samples.
    pub fn uv(&self, face: usize, sample: Vec2) -> Vec2 {
        let on_face = |place: UVec2| place.as_vec2() + sample + 0.5;
        self.places[face].map_or(NORMAL_PATCH.as_vec2() / 2.0, on_face) / self.size.as_vec2()
    }

    /// Notes what will make a face's light current.
    pub fn refresh(&mut self, bsp: &Bsp, index: usize, styles: &LightStyles, lights: &Lights) {
        let Some(place) = self.places[index] else { return };
        let face = &bsp.faces[index];
        let has_room = self.pending.len() < MAX_PENDING;
        let map_lights = if has_room { &lights.of_map[..] } else { &[] };
        let map_lights = map_lights.iter().filter_map(|light| light.on(bsp, face));
        let key = Some(styles.key_of(face, map_lights.clone()));
        let lights = if has_room { &lights.dynamic[..] } else { &[] };
        let mut face_lights = FaceLight::on(bsp, face, lights.iter().copied()).peekable();
        let steady = face_lights.peek().is_none();
        if steady && self.summed[index] == key {
            return;
        }
        self.summed[index] = if steady { key } else { None };

        let size = samples(face);
        let blank = LightLayer {
            corners: [place, place + size].map(|corner| to_clip(corner.as_vec2(), self.size.as_vec2())),
            size: size.to_array().map(|side| side as u16),
            ..LightLayer::default()
        };
        let first = self.pending.len();
        self.pending.extend((0..).zip(face.lightstyles()).map(|(number, &style)| LightLayer {
            first_sample: face.light_offset.unwrap_or(0) + number * size.element_product(),
            brightness: styles.scale(style),
            ..blank
        }));
        self.pending.extend(face_lights.map(|face_light| LightLayer {
            face_light: Vec4::from((face_light.centre, face_light.peak, face_light.reach)),
            color: face_light.color.extend(0.0),
            step: face_light.step,
            ..blank
        }));
        self.pending.extend(map_lights.map(|FaceMapLight { light, height, first, steps }| LightLayer {
            color: light.color.extend(0.0),
            map_light: [
                first.extend(height),
                steps[0].extend(light.radius.recip()),
                steps[1].extend(0.0),
                light.cone.axis.extend(light.cone.base),
            ],
            ..blank
        }));
        match self.pending.get_mut(first) {
            Some(layer) => layer.color.w = 1.0,
            None => self.pending.push(LightLayer { color: Vec4::W, ..blank }),
        }
    }
}
