//! Lightmaps that BSPX lays out, and the map's own dynamic lights, on both renderers.

use glam::{DVec2, Vec2, Vec3};
use temblor_formats::Bsp;
use temblor_formats::bsp::{ExtendedLight, LightmapLayout};
use temblor_gpu::GpuRenderer;
use temblor_scene::light::light_at;
use temblor_scene::{Cone, Light, LightStyles, MapLight};

use crate::fixtures::*;

crate::cases![
    a_lightmap_lies_along_its_own_axes,
    a_dynamic_light_finds_its_place_on_a_decoupled_lightmap,
    a_face_may_have_more_than_four_styles,
    a_map_light_keeps_to_its_cone_and_to_the_front_of_a_face,
];

/// A wall whose columns run up it, 8 units apart, and whose rows run to the left, 4 apart. Red rises by 16 with each
/// column, and green by 8 with each row.
fn decoupled_wall() -> Bsp {
    let mut bsp = wall(vec![plain(128)], 1);
    let axes = [Vec3::Z / 8.0, Vec3::Y / 4.0];
    let layout = LightmapLayout { size: [9, 17], axes, offsets: DVec2::new(4.0, 8.0), step: Vec2::new(8.0, 4.0) };
    bsp.faces[0].extended = Some(Box::new(ExtendedLight { layout: Some(layout), styles: vec![0] }));
    bsp.light = (0..9 * 17).map(|sample: u8| [sample % 9 * 16, sample / 9 * 8, 0]).collect();
    bsp
}

fn a_lightmap_lies_along_its_own_axes(gpu: &mut GpuRenderer) {
    let wanted = [((8, 8), [111, 55, 0]), ((56, 8), [111, 7, 0]), ((20, 50), [27, 43, 0])];
    expect_of_both(gpu, &view(Some(decoupled_wall())), &wanted);

    // Laid flat, the same face lights what stands on it.
    let mut floor = decoupled_wall();
    floor.planes[0].normal = Vec3::NEG_Z;
    floor.texinfos[0].axes[1] = Vec3::X;
    floor.faces[0].extended.as_mut().unwrap().layout.as_mut().unwrap().axes[0] = Vec3::X / 8.0;
    assert_eq!(light_at(&floor, &LightStyles::default(), Vec3::new(12.0, -6.0, 0.0)), Vec3::new(88.0, 52.0, 0.0));
}

fn a_dynamic_light_finds_its_place_on_a_decoupled_lightmap(gpu: &mut GpuRenderer) {
    let mut view = view(Some(decoupled_wall()));
    view.light_styles.0[0] = 0;
    view.lights.push(Light { origin: Vec3::new(0.0, 16.0, 8.0), radius: 72.0, minimum: 0.0, color: Vec3::X });
    expect_of_both(
        gpu,
        &view,
        &[((16, 24), [39, 0, 0]), ((36, 24), [19, 0, 0]), ((16, 44), [19, 0, 0]), ((60, 60), [0; 3])],
    );
}

fn a_face_may_have_more_than_four_styles(gpu: &mut GpuRenderer) {
    let mut bsp = wall(vec![plain(128)], 1);
    bsp.faces[0].extended = Some(Box::new(ExtendedLight { layout: None, styles: (0..6).collect() }));
    bsp.light = vec![[20; 3]; 6 * 25];
    let mut view = view(Some(bsp));
    expect_of_both(gpu, &view, &[(MIDDLE, [120, 60, 0])]);
    view.light_styles.0[5] = 0;
    expect_of_both(gpu, &view, &[(MIDDLE, [100, 50, 0])]);
}

fn a_map_light_keeps_to_its_cone_and_to_the_front_of_a_face(gpu: &mut GpuRenderer) {
    let mut view = view(Some(decoupled_wall()));
    view.light_styles.0[0] = 0;
    let light = MapLight { origin: Vec3::ZERO, radius: 64.0, color: Vec3::X * 100.0, cone: Cone::ALL_AROUND };
    let spot = MapLight { cone: Cone::new(Vec3::X, 30.0), ..light };
    let behind = MapLight { origin: Vec3::X * 40.0, ..light };
    // At 24 units aside, the light has come 40 units, and meets the wall at a cosine of 0.8.
    for (light, middle, aside) in [(light, 50, 30), (spot, 49, 0), (behind, 0, 0)] {
        view.map_lights = vec![light];
        expect_of_both(gpu, &view, &[(MIDDLE, [middle, 0, 0]), ((8, 32), [aside, 0, 0])]);
    }
    assert_eq!([Vec3::X, Vec3::Y].map(|way| spot.at(way * 32.0).x.round()), [50.0, 0.0]);
}
