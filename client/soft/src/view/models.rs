//! Alias models and sprites, as triangles of a skin.

use fearless_simd_macros::simd;
use glam::{DAffine3, DMat3, DVec3, Vec3};
use temblor_formats::mdl::{NORMALS, PoseVertex};
use temblor_formats::{ModelFlags, Sprite};
use temblor_scene::light::ModelLight;
use temblor_scene::{AliasModel, Entity, Model, PixelRect, SpriteQuad};

use super::{Scene, style_of};
use crate::binned::Found;
use crate::easel::Easel;
use crate::kernel::color::Tint;
use crate::kernel::coverage::{Spans, tiles_of};
use crate::kernel::fill::{Style, fill};
use crate::kernel::gradient::{Corners, Gradient};
use crate::kernel::lanes::Simd;
use crate::kernel::shaders::{EachPixel, Picture, Skin};
use crate::outline::{Clip, Outlines, Projected};

/// One over depth; then the skin's column, its row and the shade, each over depth.
pub type Triangle = [Gradient; 4];

#[derive(Clone, Copy)]
struct Vertex {
    /// In screen space.
    point: DVec3,
    /// Meaningless behind the near plane.
    projected: Projected,
    shade: f32,
}

/// What all the triangles of one entity share.
#[derive(Clone, Copy)]
pub struct Dress {
    light: Vec3,
    /// Of a sprite.
    picture: usize,
}

#[derive(Default)]
pub struct Triangles {
    pub outlines: Outlines<Triangle>,
    vertices: Vec<Vertex>,
}

impl Triangles {
    pub fn add_alias(&mut self, scene: &Scene<'_>, entity: &Entity, model: &AliasModel, clip: &Clip) -> Dress {
        let (mdl, light) = (&model.mdl, ModelLight::new(scene.view, entity, model));
        let unpack = DAffine3::from_mat3_translation(DMat3::from_diagonal(mdl.scale.as_dvec3()), mdl.origin.as_dvec3());
        let to_screen = scene.plan.to_screen * entity.transform().as_daffine3() * unpack;
        let ([from, to], blend) = model.pose_blend();
        let shades = NORMALS.map(|normal| light.shade(normal.into()));
        let read = |vertex: &PoseVertex| {
            let [x, y, z] = vertex.position.map(f32::from);
            Vec3::new(x, y, z).extend(shades[usize::from(vertex.normal)])
        };
        self.vertices.clear();
        self.vertices.extend(mdl.pose(from).iter().zip(mdl.pose(to)).map(|(from, to)| {
            let blended = read(from) + (read(to) - read(from)) * blend;
            let point = to_screen.transform_point3(blended.truncate().as_dvec3());
            Vertex { point, projected: clip.project(point), shade: blended.w }
        }));
        for triangle in &mdl.triangles {
            let corners = triangle.vertices.map(|index| &self.vertices[index as usize]);
            add(&mut self.outlines, clip, corners, || {
                mdl.texels(triangle).map(|texel| texel.map(|part| part as f32 + 0.5))
            });
        }
        Dress { light: light.color, picture: 0 }
    }

    pub fn add_sprite(
        &mut self,
        scene: &Scene<'_>,
        entity: &Entity,
        sprite: &Sprite,
        frame: usize,
        clip: &Clip,
    ) -> Dress {
        let quad = SpriteQuad::new(scene.view, entity, sprite, frame);
        let vertices = quad.corners.map(|corner| {
            let point = scene.plan.to_screen.transform_point3(corner.as_dvec3());
            Vertex { point, projected: clip.project(point), shade: 1.0 }
        });
        let picture = &sprite.pictures[quad.picture].picture;
        let (width, height) = (picture.width as f32, picture.height as f32);
        let texels = [[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]];
        for half in [[0, 1, 2], [0, 2, 3]] {
            add(&mut self.outlines, clip, half.map(|corner| &vertices[corner]), || half.map(|corner| texels[corner]));
        }
        Dress { light: Vec3::ONE, picture: quad.picture }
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

/// How an entity's triangles are drawn.
pub struct SkinBrush<'a> {
    skin: EachPixel<Skin<'a>>,
    style: Style,
}

impl<'a> SkinBrush<'a> {
    /// `None` for a brush model.
    pub fn new(scene: &Scene<'a>, entity: &Entity, dress: Dress) -> Option<Self> {
        let ((image, repeats), cut_out) = match &entity.model {
            Model::Alias(model) => {
                (scene.assets.skin(scene.view, entity, model), model.mdl.flags.contains(ModelFlags::HOLEY))
            }
            Model::Sprite { sprite, .. } => ((scene.assets.sprite(sprite, dress.picture), false), true),
            Model::Brush { .. } => return None,
        };
        let skin = EachPixel(Skin {
            picture: Picture { image: image.sampler(), repeats },
            double_light: Tint::new(dress.light.extend(1.0) * 2.0),
        });
        Some(Self { skin, style: Style { cut_out, ..style_of(scene.view, Some(entity), 1.0) } })
    }
}

#[simd]
pub fn draw<S: Simd>(
    simd: S,
    brush: &SkinBrush<'_>,
    outlines: &Outlines<Triangle>,
    found: &Found,
    clip: PixelRect,
    easel: &mut Easel,
) {
    for triangle in found.iter().map(|index| &outlines.list.items[index]) {
        let tiles = tiles_of(triangle.columns());
        if !easel.can_afford(&tiles) {
            return;
        }
        let spans = Spans::of_edges(simd, outlines.edges(triangle), easel.band.top, clip);
        easel.blocks.cover(spans, tiles);
        fill(simd, &mut easel.band, &easel.blocks, triangle.content, &brush.skin, &brush.style);
    }
}
