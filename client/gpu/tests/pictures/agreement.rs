//! Draws every mix of surface kind, entity kind, alpha and fog on both renderers, and compares their pictures.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3, Vec4};
use temblor_formats::bsp::{Liquid, TextureKind};
use temblor_formats::{AlphaMode, Material};
use temblor_gpu::GpuRenderer;
use temblor_scene::{Blend, Entity, EntityFlags, Fog, LiquidAlpha, Model, Picture, SkyBox, Vertex3d, View};

use crate::fixtures::*;

crate::cases![the_renderers_agree_on_every_mix, an_entitys_own_alpha_replaces_that_of_its_liquids];

const SOLID: u8 = 200;
const FULLBRIGHT: u8 = 240;
const HOLE: u8 = 255;
const TOLERANCE: u8 = 3;

/// Each kind of surface, with the palette index that fills its texture.
const SURFACES: [(TextureKind, u8); 10] = [
    (TextureKind::Solid, SOLID),
    (TextureKind::Solid, FULLBRIGHT),
    (TextureKind::Fence, SOLID),
    (TextureKind::Fence, FULLBRIGHT),
    (TextureKind::Fence, HOLE),
    (TextureKind::Sky, SOLID),
    (TextureKind::Liquid(Liquid::Water), SOLID),
    (TextureKind::Liquid(Liquid::Slime), SOLID),
    (TextureKind::Liquid(Liquid::Lava), FULLBRIGHT),
    (TextureKind::Liquid(Liquid::Teleporter), SOLID),
];

fn panel(kind: TextureKind, index: u8) -> temblor_formats::Bsp {
    wall(vec![texture(kind, (16, 16), |_, _| index)], 1)
}

fn brush_entity(bsp: temblor_formats::Bsp) -> Entity {
    Entity::new(Model::Brush { bsp: Arc::new(bsp), index: 0, alternate: false }, Vec3::X * -8.0, Vec3::ZERO)
}

/// A view of each kind of surface, as a part of the world and on each kind of entity.
fn subjects() -> Vec<(String, View)> {
    let mut subjects = Vec::new();
    let mut entities = Vec::new();
    let glow = Some(true_color(1, [0, 40, 90, 255]));
    for (name, material) in [
        ("paletted", paletted(SOLID, AlphaMode::Opaque)),
        ("fullbright", paletted(FULLBRIGHT, AlphaMode::Cutout)),
        ("holey", paletted(HOLE, AlphaMode::Cutout)),
        ("glowing", Material { glow: glow.clone(), ..Material::new(true_color(4, [90, 10, 200, 255])) }),
        ("blended", Material { glow, ..Material::new(true_color(4, [90, 10, 200, 100])) }),
    ] {
        entities.push((format!("mesh, {name}"), mesh_entity(tile_mesh(material.clone()), 24.0)));
        entities.push((format!("sprite, {name}"), sprite(material, 24.0)));
    }
    for (kind, index) in SURFACES {
        let unlit = panel(kind, index);
        let mut lit = unlit.clone();
        lit.faces = panel(TextureKind::Solid, index).faces;
        let mut variants = if matches!(kind, TextureKind::Liquid(_)) { vec![unlit, lit] } else { vec![unlit] };
        if index == SOLID && kind != TextureKind::Sky {
            let mut replaced = variants[0].clone();
            replaced.textures[0].replacement = Some(Arc::new(Material::new(true_color(8, [10, 220, 130, 255]))));
            variants.push(replaced);
        }
        for bsp in variants {
            let is_replaced = bsp.textures[0].replacement.is_some();
            let name = format!("{kind:?} of {index}, lit {}, replaced {is_replaced}", bsp.faces[0].lit);
            entities.push((format!("brush {name}"), brush_entity(bsp.clone())));
            subjects.push((format!("world {name}"), view(Some(bsp))));
        }
    }
    let backdrop = view(Some(wall(vec![plain(90)], 1)));
    for blend in [Blend::Alpha, Blend::Additive, Blend::Multiply, Blend::InverseMultiply] {
        let color = Vec4::new(0.9, 0.4, 0.2, 0.7);
        let corner = |(y, z)| Vertex3d { position: Vec3::new(24.0, y, z), uv: Vec2::ZERO, color };
        let mut view = backdrop.clone();
        view.add_polygon(None, blend, &[(9.0, 9.0), (-9.0, 9.0), (0.0, -9.0)].map(corner));
        subjects.push((format!("polygon, {blend:?}"), view));
    }
    for (name, entity) in entities {
        for (alpha, own) in [(1.0, false), (1.0, true), (0.6, true)] {
            for (mut flags, tint) in [
                (EntityFlags::empty(), Vec3::ONE),
                (EntityFlags::ADDITIVE, Vec3::new(1.0, 3.0, 1.0)),
                (EntityFlags::FULLBRIGHT, Vec3::new(2.0, 0.5, 1.0)),
                (EntityFlags::VIEW_MODEL, Vec3::ONE),
            ] {
                flags.set(EntityFlags::OWN_ALPHA, own);
                let mut view = backdrop.clone();
                view.entities.push(Entity { alpha, flags, tint, ..entity.clone() });
                subjects.push((format!("{name}, alpha {alpha}, {flags:?}"), view));
            }
        }
    }
    subjects
}

fn the_renderers_agree_on_every_mix(gpu: &mut GpuRenderer) {
    let side = Arc::new(Picture::from_fn(UVec2::ONE, |_, _| [30, 160, 220, 255]));
    let sky_box = Arc::new(SkyBox { sides: std::array::from_fn(|_| side.clone()) });
    let translucent = LiquidAlpha { water: 0.3, slime: 0.0, lava: 0.8, teleporter: 0.5 };
    let mut disagreements = Vec::new();
    for (name, mut view) in subjects() {
        view.clear_color = Some(Vec3::new(0.1, 0.2, 0.7));
        for (liquid_alpha, sky_box) in [(LiquidAlpha::default(), None), (translucent, Some(sky_box.clone()))] {
            for density in [0.0, 2.0] {
                view.liquid_alpha = liquid_alpha;
                view.sky_box = sky_box.clone();
                view.fog = Fog { density, color: Vec3::new(0.2, 0.9, 0.6), sky: 0.5 };
                let [on_gpu, in_software] = shots_of_both(gpu, &view).map(|image| pixel(&image, MIDDLE));
                if on_gpu.iter().zip(in_software).any(|(one, other)| one.abs_diff(other) > TOLERANCE) {
                    let water = liquid_alpha.water;
                    disagreements.push(format!("{name}, water {water}, fog {density}: {on_gpu:?} and {in_software:?}"));
                }
            }
        }
    }
    assert!(disagreements.is_empty(), "the GPU and software differ:\n{}", disagreements.join("\n"));
}

fn an_entitys_own_alpha_replaces_that_of_its_liquids(gpu: &mut GpuRenderer) {
    let water = brush_entity(panel(TextureKind::Liquid(Liquid::Water), SOLID));
    for (alpha, flags, red) in
        [(1.0, EntityFlags::empty(), 60), (1.0, EntityFlags::OWN_ALPHA, 200), (0.7, EntityFlags::OWN_ALPHA, 140)]
    {
        let mut view = view(None);
        view.liquid_alpha.water = 0.3;
        view.entities.push(Entity { alpha, flags, ..water.clone() });
        expect_of_both(gpu, &view, &[(MIDDLE, [red, red / 2, 0])]);
    }
}
