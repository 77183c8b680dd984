//! The faces of the world and of brush models: their gradients, mip level and light, and which shader draws them.

use fearless_simd_macros::simd;
use glam::{Affine3A, DAffine3, DMat3, DVec3, IVec2, UVec2, Vec2};
use temblor_formats::Bsp;
use temblor_formats::bsp::{Face, NO_STYLE, TextureKind};
use temblor_scene::effects::{self, LIQUID_TILE, LIQUID_WAVELENGTH};
use temblor_scene::{Camera, Entity, Model, View};

use super::{Plan, Scene, style_of};
use crate::assets::MapTextures;
use crate::easel::Easel;
use crate::kernel::color;
use crate::kernel::coverage::Spans;
use crate::kernel::fill::{Style, fill, fill_claimed, fill_liquid};
use crate::kernel::gradient::Gradient;
use crate::kernel::lanes::{Simd, Words};
use crate::kernel::lighting::LAST_MIP;
use crate::kernel::mip::MipLevel;
use crate::kernel::shaders::{EachPixel, Lit, Tiled, Waves};
use crate::kernel::sky::{CubeSky, LayeredSky, SkyFog};
use crate::outline::{Clip, Outlines};
use crate::surfaces::{LARGEST_SURFACE, Lighting, Surface, SurfaceId, spots, surface_size};

/// A face must be nearer by this share to show, so that of two in one plane the first drawn always wins.
const DEPTH_MARGIN: f32 = 1.0 / 16384.0;
/// A surface of more texels than this is lit only where it is seen.
const SMALL_SURFACE: u32 = 4096;
/// The texture of a surface of light alone.
const NO_TEXTURE: u32 = u32::MAX;

/// The world or a brush model, where it stands in a view.
pub struct Placement<'a> {
    view: &'a View,
    bsp: &'a Bsp,
    entity: Option<&'a Entity>,
    /// For [`Lighting::moment`].
    moment: (u64, u32),
    to_screen: DAffine3,
    /// From a direction in the model to the form of its product with each pixel's ray.
    to_form: DMat3,
    eye: DVec3,
    to_model: Affine3A,
    /// In the model's units, for each unit of depth.
    pixel_size: f32,
}

#[derive(Clone, Copy)]
pub struct FaceSetup {
    face: u32,
    /// After animation.
    texture: u32,
    kind: TextureKind,
    mip: u32,
    /// `None` for a face at full brightness.
    lighting: Option<Lighting>,
    /// Of a liquid; otherwise 1.
    pub alpha: f32,
    /// One over depth, then texels of the mip level from the first light sample, over depth.
    gradients: [Gradient; 3],
}

impl<'a> Placement<'a> {
    /// `entity` is an index of `View::entities`, or `None` for the world.
    pub fn new(view: &'a View, plan: &Plan, bsp: &'a Bsp, entity: Option<usize>) -> Self {
        let moment = (plan.serial, entity.map_or(u32::MAX, |index| index as u32));
        let entity = entity.map(|index| &view.entities[index]);
        let to_world = entity.map_or(Affine3A::IDENTITY, Entity::transform);
        let (to_screen, to_model) = (plan.to_screen * to_world.as_daffine3(), to_world.inverse());
        let from_screen = to_screen.inverse();
        let (to_form, eye) = (from_screen.matrix3.transpose(), from_screen.translation);
        let pixel_size = to_model.matrix3.x_axis.length() / plan.focal_length.max_element();
        Self { view, bsp, entity, moment, to_screen, to_form, eye, to_model, pixel_size }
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

    pub fn set_up(&self, index: u32, least_depth: f32) -> FaceSetup {
        let face = &self.bsp.faces[index as usize];
        let (plane, mapping) = (&self.bsp.planes[face.plane as usize], &self.bsp.texinfos[face.texinfo as usize]);
        let alternate = self.entity.is_some_and(|entity| matches!(entity.model, Model::Brush { alternate: true, .. }));
        let texture = self.bsp.animate(mapping.texture, self.view.time, alternate);
        let kind = self.bsp.face_texture(face).kind;
        let lighting = self.lighting(face);
        let distance = f64::from(plane.distance) - plane.normal.as_dvec3().dot(self.eye);
        let mip = self.choose_mip(face, texture, lighting.is_some(), least_depth, distance.abs() as f32);
        let nearness = self.to_form * plane.normal.as_dvec3() * distance.recip();
        let [across, down] = [0, 1].map(|side| {
            let axis = mapping.axes[side].as_dvec3();
            let at_eye = axis.dot(self.eye) + f64::from(mapping.offsets[side]) - f64::from(face.texture_mins[side]);
            (self.to_form * axis + nearness * at_eye) * f64::from(1 << mip).recip()
        });
        let alpha =
            if let TextureKind::Liquid(liquid) = kind { self.view.alpha_of_liquid(liquid, self.entity) } else { 1.0 };
        FaceSetup {
            face: index,
            texture,
            kind,
            mip,
            lighting,
            alpha,
            gradients: [nearness, across, down].map(Gradient::new),
        }
    }

    fn lighting(&self, face: &Face) -> Option<Lighting> {
        (face.lit && !self.view.is_fullbright(self.entity)).then(|| Lighting {
            styles: face
                .styles
                .map(|style| if style == NO_STYLE { 0 } else { self.view.light_styles.0[usize::from(style)] }),
            moment: spots(self.view, self.bsp, face, &self.to_model).next().map(|_| self.moment),
        })
    }

    /// The level whose texels are about a pixel in size where the face is nearest.
    fn choose_mip(&self, face: &Face, texture: u32, lit: bool, depth: f32, distance: f32) -> u32 {
        let texture = &self.bsp.textures[texture as usize];
        let [across, down] = self.bsp.texinfos[face.texinfo as usize].axes.map(|axis| axis.length_squared());
        let repeat = if let TextureKind::Liquid(_) = texture.kind { texture.width as f32 / LIQUID_TILE } else { 1.0 };
        // Seen at a slant, a pixel is stretched one way only; this takes the mean of both ways.
        let slant = (depth / distance).max(1.0);
        let footprint = depth * self.pixel_size * repeat;
        let texels_in_pixel = footprint * footprint * across.max(down) * slant;
        // A level is in step with the full texture only if it divides its sides.
        let last = LAST_MIP.min((texture.width | texture.height).trailing_zeros());
        let mut mip = last.min((texels_in_pixel as u32).max(1).ilog2().div_ceil(2));
        while lit && surface_size(face, mip).element_product() > LARGEST_SURFACE {
            mip += 1;
        }
        mip
    }
}

/// How a face's pixels were chosen.
#[derive(Clone, Copy)]
pub enum Depth {
    /// Nothing hides them. Their depth is stored if `needed`.
    Claimed {
        needed: bool,
    },
    Tested,
}

/// Draws the faces of one placement.
pub struct FaceBrush<'a> {
    pub placement: Placement<'a>,
    scene: &'a Scene<'a>,
    textures: &'a MapTextures,
    /// For a face of full alpha.
    style: Style,
}

impl<'a> FaceBrush<'a> {
    pub fn new(scene: &'a Scene<'a>, bsp: &'a std::sync::Arc<Bsp>, entity: Option<usize>) -> Self {
        let placement = Placement::new(scene.view, scene.plan, bsp, entity);
        Self { style: style_of(scene.view, placement.entity, 1.0), placement, scene, textures: scene.assets.map(bsp) }
    }

    fn style(&self, setup: &FaceSetup, depth: Depth) -> Style {
        let style =
            if setup.alpha < 1.0 { style_of(self.scene.view, self.placement.entity, setup.alpha) } else { self.style };
        match depth {
            Depth::Claimed { needed } => Style { depth_test: None, depth_write: needed, ..style },
            Depth::Tested => {
                Style { depth_test: Some(1.0 - DEPTH_MARGIN), cut_out: setup.kind == TextureKind::Fence, ..style }
            }
        }
    }

    #[inline(always)]
    fn surface<'s>(&'s self, setup: &FaceSetup, lighting: Lighting, texture: Option<&'s MipLevel>) -> Surface<'s> {
        let Placement { view, bsp, ref to_model, .. } = self.placement;
        let number = if texture.is_some() { setup.texture } else { NO_TEXTURE };
        let id = SurfaceId { map: self.textures.serial, face: setup.face, texture: number, mip: setup.mip };
        let (face, texture) = (&bsp.faces[setup.face as usize], texture.unwrap_or(&self.scene.assets.grey));
        Surface { id, lighting, view, bsp, face, to_model, texture }
    }

    /// Draws the easel's blocks, which lie within `spans`.
    #[inline(always)]
    pub fn draw<S: Simd>(&self, simd: S, easel: &mut Easel, setup: &FaceSetup, spans: Spans<S>, depth: Depth) {
        match (setup.kind, setup.lighting) {
            (TextureKind::Sky, _) => draw_sky(simd, self, easel, setup, depth),
            (TextureKind::Solid | TextureKind::Fence, Some(lighting)) => {
                draw_lit(simd, self, easel, (setup, lighting), spans, depth)
            }
            _ => draw_tiled(simd, self, easel, setup, spans, depth),
        }
    }
}

/// The first and the last texel of a face's surface that the easel's blocks may read.
#[inline(always)]
fn seen_texels<S: Simd>(simd: S, easel: &Easel, setup: &FaceSetup, face: &Face, spans: Spans<S>) -> (UVec2, UVec2) {
    let size = surface_size(face, setup.mip);
    if size.element_product() <= SMALL_SURFACE {
        return (UVec2::ZERO, size - 1);
    }
    let columns = easel.blocks.columns();
    let (left, right) = (spans.left.signed_max(columns.start as u32), spans.right.signed_min(columns.end as u32));
    let (drawn, last) = (left.less(right), size - 1);
    let y = (Words::count_up(simd) + easel.band.top as u32).to_floats();
    // Along a row, a texture coordinate moves one way only, so the ends of the spans hold its extremes.
    let (left, right) = (left.to_floats(), (right - 1).to_floats());
    let depths = (setup.gradients[0].at(left, y).recip(), setup.gradients[0].at(right, y).recip());
    let (mut low, mut high) = (UVec2::ZERO, UVec2::ZERO);
    for side in 0..2 {
        let first = (setup.gradients[1 + side].at(left, y) * depths.0).whole(0.0, last[side] as f32);
        let second = (setup.gradients[1 + side].at(right, y) * depths.1).whole(0.0, last[side] as f32);
        low[side] = Words::splat(simd, last[side]).replace(drawn, first.signed_min(second)).least();
        high[side] = Words::splat(simd, 0).replace(drawn, first.signed_max(second)).greatest();
    }
    (low.min(high), high)
}

#[simd]
fn draw_lit<S: Simd>(
    simd: S,
    brush: &FaceBrush<'_>,
    easel: &mut Easel,
    lit: (&FaceSetup, Lighting),
    spans: Spans<S>,
    depth: Depth,
) {
    let (setup, lighting) = lit;
    let texture = &brush.textures.levels(brush.placement.bsp, setup.texture)[setup.mip as usize];
    let surface = brush.surface(setup, lighting, Some(texture));
    let (low, high) = seen_texels(simd, easel, setup, surface.face, spans);
    let Easel { band, blocks, surfaces, .. } = easel;
    let shader = Lit { surface: surfaces.sampler(simd, &surface, low, high), look_ahead: band.stride as f32 };
    let style = brush.style(setup, depth);
    match depth {
        Depth::Tested => fill(simd, band, blocks, setup.gradients, &shader, &style),
        Depth::Claimed { .. } => fill_claimed(simd, band, blocks, setup.gradients, &shader, &style),
    }
}

#[simd]
fn draw_tiled<S: Simd>(
    simd: S,
    brush: &FaceBrush<'_>,
    easel: &mut Easel,
    setup: &FaceSetup,
    spans: Spans<S>,
    depth: Depth,
) {
    let bsp = brush.placement.bsp;
    let (face, levels) = (&bsp.faces[setup.face as usize], brush.textures.levels(bsp, setup.texture));
    let (level, first_texel) = (&levels[setup.mip as usize], IVec2::from(face.texture_mins));
    let (tile, start, waves) = if let TextureKind::Liquid(_) = setup.kind {
        let offsets = Vec2::from(bsp.texinfos[face.texinfo as usize].offsets).as_dvec2();
        let start = first_texel.as_dvec2() - offsets;
        let start = start - (start / f64::from(LIQUID_WAVELENGTH)).floor() * f64::from(LIQUID_WAVELENGTH);
        (Vec2::splat(LIQUID_TILE), start.as_vec2(), Some(Waves(brush.scene.plan.phase)))
    } else {
        let size = UVec2::new(levels[0].width, levels[0].height).as_ivec2();
        (size.as_vec2(), first_texel.rem_euclid(size).as_vec2(), None)
    };
    let mut light = None;
    if let Some(lighting) = setup.lighting {
        let (low, high) = seen_texels(simd, easel, setup, face, spans);
        light = Some(easel.surfaces.sampler(simd, &brush.surface(setup, lighting, None), low, high));
    }
    let scale = (1 << setup.mip) as f32 / tile;
    let shader = Tiled { texture: level.sampler(), glow: &level.glow, scale, shift: start / tile, waves, light };
    fill_liquid(simd, &mut easel.band, &easel.blocks, setup.gradients, &shader, &brush.style(setup, depth));
}

#[simd]
fn draw_sky<S: Simd>(simd: S, brush: &FaceBrush<'_>, easel: &mut Easel, setup: &FaceSetup, depth: Depth) {
    let Scene { view, plan, assets } = *brush.scene;
    let fog = SkyFog { color: color::pack_opaque(view.fog.color), share: color::share_of(view.fog.on_sky()) };
    let gradients = [setup.gradients[0], plan.rays[0], plan.rays[1], plan.rays[2]];
    let Easel { band, blocks, .. } = easel;
    // An entity's alpha and tint do not apply to its sky.
    let style = match depth {
        Depth::Claimed { needed } => Style { depth_write: needed, ..Style::FLAT },
        Depth::Tested => Style { depth_test: Some(1.0 - DEPTH_MARGIN), depth_write: true, ..Style::FLAT },
    };
    if let Some(sky_box) = &view.sky_box {
        let sky = EachPixel(CubeSky { sides: assets.sky_box(sky_box).sampler(), fog });
        return fill(simd, band, blocks, gradients, &sky, &style);
    }
    let (layers, scroll) = (brush.textures.levels(brush.placement.bsp, setup.texture), effects::sky_scroll(view.time));
    let sky = LayeredSky { layers: [0, 1].map(|layer| (layers[layer].sampler(), scroll[layer])), fog };
    fill(simd, band, blocks, gradients, &sky, &style);
}
