//! Draws what is flat and unlit in a view: sprites, particles and mods' polygons.

use glam::Vec2;
use temblor_formats::{AlphaMode, Sprite};
use temblor_scene::texture::{Texel, Texels};
use temblor_scene::{AssetCache, Entity, Particle, Picture, SpriteQuad};

use crate::device::Gpu;
use crate::layout::{ParticleInstance, UnlitVertex, entity_color, fan, tint};
use crate::list::{Call, Geometry, Recording, append};
use crate::materials::{Materials, Usage};
use crate::pipelines::{BlendMode, PipelineState, Program};
use crate::upload::{Alpha, Texture};

pub struct Polygons {
    pictures: AssetCache<Picture, wgpu::BindGroup>,
    white: wgpu::BindGroup,
}

impl Polygons {
    pub fn new(gpu: &Gpu) -> Self {
        let white = Texture::of_pixels(gpu, 1, &[[u8::MAX; 4]]).bind(gpu);
        Self { pictures: AssetCache::default(), white }
    }

    pub fn sweep(&mut self) {
        self.pictures.sweep();
    }

    pub fn draw_polygons(&mut self, out: &mut Recording<'_>) {
        for polygon in out.view.polygons() {
            let texture = polygon.picture.as_ref().map_or(&self.white, |picture| {
                self.pictures.get_or_insert_with(picture, || {
                    Texture::mipped(out.gpu, texels(picture), Alpha::Opacity).bind(out.gpu)
                })
            });
            let corners = &out.view.polygon_vertices()[polygon.vertices.clone()];
            let triangles = fan(corners.len()).map(|corner| corners[corner]).map(|corner| UnlitVertex {
                position: corner.position,
                uv: corner.uv,
                color: tint(corner.color, polygon.blend),
            });
            let range = append(&mut out.list.unlit_vertices, triangles);
            let state = PipelineState::new(Program::Unlit, BlendMode::of(polygon.blend));
            let textures = [Some(texture.clone()), Some(texture.clone())];
            out.list.draw(Call { state, textures, area: out.area, geometry: Geometry::UnlitVertices, range });
        }
    }
}

pub fn draw_sprite(out: &mut Recording<'_>, materials: &mut Materials, entity: &Entity, sprite: &Sprite, frame: usize) {
    let SpriteQuad { picture, corners } = SpriteQuad::new(out.view, entity, sprite, frame);
    let away = (corners[1] - corners[0]).cross(corners[3] - corners[0]);
    if away.dot(corners[0] - out.view.camera.origin) <= 0.0 {
        return;
    }
    let material = &sprite.pictures[picture].material;
    let uvs = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y];
    let color = entity_color(entity);
    let triangles = fan(4).map(|corner| UnlitVertex { position: corners[corner], uv: uvs[corner], color });
    let range = append(&mut out.list.unlit_vertices, triangles);
    let blend_mode = BlendMode::over_if(entity.is_translucent() || material.alpha == AlphaMode::Blend);
    let state = PipelineState::new(Program::Unlit, blend_mode).with_material(material);
    let textures = materials.bind_groups(out.gpu, out.palette, material, Usage::Sprite);
    out.list.draw(Call { state, textures, area: out.area, geometry: Geometry::UnlitVertices, range });
}

fn texels(picture: &Picture) -> Texels {
    let texel = |&[red, green, blue, alpha]: &[u8; 4]| Texel { color: [red, green, blue], glow: 0, alpha };
    Texels { width: picture.width(), height: picture.height(), texels: picture.pixels().iter().map(texel).collect() }
}

pub fn draw_particles(out: &mut Recording<'_>) {
    let camera = &out.view.camera;
    let near = camera.near();
    let slopes = camera.slopes();
    let in_sight = |particle: &&Particle| {
        let seen = camera.to_view(particle.origin);
        let radius = particle.scale * temblor_scene::Camera::particle_radius(out.view.particle_shape, seen.z);
        seen.z >= near && radius.is_finite() && seen.truncate().abs().cmplt(slopes * seen.z + radius).all()
    };
    let instance = |&Particle { origin, scale, color }| ParticleInstance { origin, scale, color };
    let range = append(&mut out.list.particles, out.view.particles.iter().filter(in_sight).map(instance));
    let state = PipelineState::new(Program::Particle, BlendMode::Over);
    out.list.draw(Call { state, textures: [None, None], area: out.area, geometry: Geometry::Particles, range });
}
