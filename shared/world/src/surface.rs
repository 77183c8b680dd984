//! The faces of brush models as `DP_QC_GETSURFACE` shows them to QuakeC. All is in the model's own space.

use glam::{Vec2, Vec3};
use temblor_formats::Bsp;
use temblor_formats::bsp::{Face, TexInfo, Texture};

#[derive(Clone, Copy, Debug)]
pub struct Surface<'a> {
    bsp: &'a Bsp,
    face: &'a Face,
}

impl<'a> Surface<'a> {
    pub(crate) fn new(bsp: &'a Bsp, face: usize) -> Self {
        Self { bsp, face: &bsp.faces[face] }
    }

    pub fn point_count(self) -> usize {
        self.face.corners.len()
    }

    pub fn point(self, number: usize) -> Option<Vec3> {
        Some(self.bsp.vertices[self.bsp.corners[self.face.corners.clone().nth(number)?] as usize])
    }

    pub fn normal(self) -> Vec3 {
        let normal = self.bsp.planes[self.face.plane as usize].normal;
        if self.face.back { Vec3::ZERO - normal } else { normal }
    }

    pub fn texture(self) -> &'a Texture {
        self.bsp.face_texture(self.face)
    }

    pub fn triangle_count(self) -> usize {
        self.point_count().saturating_sub(2)
    }

    /// The numbers of a triangle's points.
    pub fn triangle(self, number: usize) -> Option<[usize; 3]> {
        (number < self.triangle_count()).then(|| [0, number + 1, number + 2])
    }

    /// `getsurfacepointattribute`: 0 position, 1 and 2 the texture's axes, 3 normal, 4 texture coordinates,
    /// 5 coordinates in the face's own lightmap, 6 colour.
    pub fn point_attribute(self, number: usize, attribute: u32) -> Option<Vec3> {
        let point = self.point(number)?;
        let TexInfo { axes, offsets, .. } = self.bsp.texinfos[self.face.texinfo as usize];
        let texel = Vec2::from(axes.map(|axis| axis.dot(point))) + Vec2::from(offsets);
        Some(match attribute {
            0 => point,
            1 | 2 => axes[attribute as usize - 1].normalize_or_zero(),
            3 => self.normal(),
            4 => (texel / Vec2::new(self.texture().width as f32, self.texture().height as f32)).extend(0.0),
            5 => {
                let sample = self.bsp.lightmap_layout(self.face).place_of(point).as_vec2();
                ((sample + 0.5) / Vec2::from(self.face.lightmap_size().map(|size| size as f32))).extend(0.0)
            }
            6 => Vec3::ONE,
            _ => return None,
        })
    }

    fn height(self, point: Vec3) -> f32 {
        self.bsp.planes[self.face.plane as usize].height(point)
    }

    /// The point of the face that is nearest to `point`; `None` for a face with no corners.
    pub fn nearest_point(self, point: Vec3) -> Option<Vec3> {
        let corners = self.bsp.polygon(self.face);
        let first = self.point(0)?;
        let edges = corners.clone().zip(corners.skip(1).chain([first]));
        let normal = self.normal();
        let on_edges = edges.filter(|&(from, to)| normal.cross(to - from).dot(point - from) > 0.0).map(|(from, to)| {
            let along = (point - from).dot(to - from) / from.distance_squared(to);
            from + (to - from) * along.clamp(0.0, 1.0)
        });
        let on_edge =
            on_edges.min_by(|one, other| one.distance_squared(point).total_cmp(&other.distance_squared(point)));
        Some(on_edge.unwrap_or_else(|| point - normal * normal.dot(point - first)))
    }
}

pub(crate) fn nearest<'a>(surfaces: impl Iterator<Item = Surface<'a>>, point: Vec3) -> Option<usize> {
    let mut best = None;
    let mut best_distance = f32::INFINITY;
    for (number, surface) in surfaces.enumerate() {
        if surface.height(point).abs() < best_distance
            && let Some(distance) = surface.nearest_point(point).map(|nearest| nearest.distance(point))
            && distance < best_distance
        {
            (best, best_distance) = (Some(number), distance);
        }
    }
    best
}
