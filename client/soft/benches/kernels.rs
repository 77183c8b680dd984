//! Frames that each spend their time in one kernel, drawn at 1920x1080 on one thread at each SIMD level.

#[path = "../tests/pictures/fixtures.rs"]
mod fixtures;

use std::sync::Arc;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use glam::{UVec2, Vec3};
use temblor_formats::Bsp;
use temblor_scene::{Frame, View};
use temblor_soft::{Renderer, Simd};

const SIZE: UVec2 = UVec2::new(1920, 1080);

/// The room, with so many rows and columns of low pillars.
fn pillars(rows: i32) -> Arc<Bsp> {
    let mut draft = fixtures::room(["floor", "wall", "ceiling"]);
    let spacing = 480 / rows;
    for (x, y) in (0..rows * rows).map(|number| (number % rows * spacing - 240, number / rows * spacing - 240)) {
        draft.block([x, y, 0], [x + spacing / 2, y + spacing / 2, 16], "wall");
    }
    fixtures::build(&draft)
}

fn frames() -> Vec<(&'static str, Frame)> {
    let walls = fixtures::build(&fixtures::room(["floor", "wall", "ceiling"]));
    let replaced = fixtures::with_replacement(&walls, "wall");
    let sky = fixtures::build(&fixtures::room(["sky1"; 3]));
    let pool =
        fixtures::build(fixtures::room(["floor", "wall", "ceiling"]).block([-256, -256, 0], [256, 256, 32], "*water"));
    let few_faces = pillars(6);
    let many_faces = pillars(19);
    let seen = |world, pitch, change: &dyn Fn(&mut View)| {
        let mut view =
            fixtures::view_of(Some(world), SIZE, Vec3::new(-200.0, -150.0, 80.0), Vec3::new(pitch, 30.0, 0.0));
        change(&mut view);
        fixtures::frame_of(&view)
    };
    let gems = |count| {
        let gem = fixtures::gem(Vec3::ZERO, |at| at as u8 % fixtures::LAMP);
        fixtures::spiral(count).map(move |origin| temblor_scene::Entity { origin, scale: 0.25, ..gem.clone() })
    };
    let skinned_gems = |count| {
        let gem = fixtures::bending_gem(Vec3::ZERO);
        fixtures::spiral(count).map(move |origin| temblor_scene::Entity { origin, scale: 0.25, ..gem.clone() })
    };
    let blank = Frame::new(SIZE, fixtures::palette());
    let mut text = blank.clone();
    let mut toned = blank.clone();
    fixtures::add_text(&mut text);
    toned.settings.gamma = 0.8;
    vec![
        ("store", blank),
        ("gamma", toned),
        ("text", text),
        ("walls", seen(&walls, 0.0, &|_| {})),
        ("replaced_walls", seen(&replaced, 0.0, &|_| {})),
        ("fog", seen(&walls, 0.0, &|view| view.fog.density = 0.05)),
        ("relight", seen(&walls, 0.0, &|view| view.lights.push(fixtures::lamp(Vec3::Z * 60.0)))),
        ("ripple", seen(&walls, 0.0, &|view| view.underwater = true)),
        ("liquid", seen(&pool, 60.0, &|view| view.liquid_alpha.water = 0.5)),
        ("sky", seen(&sky, 0.0, &|_| {})),
        ("sky_box", seen(&sky, 0.0, &|view| view.sky_box = Some(fixtures::sky_box()))),
        ("pillars_36", seen(&few_faces, 20.0, &|_| {})),
        ("pillars_361", seen(&many_faces, 20.0, &|_| {})),
        ("models_200", seen(&walls, 0.0, &|view| view.entities.extend(gems(200)))),
        ("models_2000", seen(&walls, 0.0, &|view| view.entities.extend(gems(2000)))),
        ("skinned_200", seen(&walls, 0.0, &|view| view.entities.extend(skinned_gems(200)))),
        ("particles_2000", seen(&walls, 0.0, &|view| view.particles.extend(fixtures::sparks(2000)))),
        ("particles_20000", seen(&walls, 0.0, &|view| view.particles.extend(fixtures::sparks(20000)))),
    ]
}

fn kernels(criterion: &mut Criterion) {
    let mut pixels = vec![0; SIZE.element_product() as usize];
    for (name, frame) in frames() {
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Elements(pixels.len() as u64)).sample_size(20);
        for simd in [Simd::Auto, Simd::Narrow, Simd::Narrowest, Simd::Scalar] {
            let mut renderer = Renderer::new(1, simd);
            group.bench_function(format!("{simd:?}"), |bencher| bencher.iter(|| renderer.draw(&frame, &mut pixels)));
        }
    }
}

criterion_group!(benches, kernels);
criterion_main!(benches);
