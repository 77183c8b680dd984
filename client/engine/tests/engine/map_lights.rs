//! The 2021 re-release's dynamic light entities, from a map's text to the view.

use glam::Vec3;
use temblor_scene::{Cone, MapLight, Pass};

use crate::rig::{Rig, server_progs};

const ENTITIES: &str = r#"{ classname worldspawn }
    { classname dynamiclight _shadowlightradius 9000 _shadowlightintensity 2 _color "255 0 51" _shadowlightstyle 9 }
    { classname light _shadowlight 1 _shadowlightradius 9001 _shadowlightconeangle 60 angle 0 target aim }
    { classname info_null targetname aim origin "0 0 -50" }
    { classname dynamiclight _shadowlightradius 9002 origin "0 0 5000" _shadowlightendfadedistance 100 }
    { classname light _shadowlightradius 9003 }"#;

fn lights_after(rig: &mut Rig, command: &str) -> Vec<MapLight> {
    rig.run(command, 12);
    match rig.engine.frame().passes().next() {
        Some(Pass::View(view)) => view.map_lights.clone(),
        _ => panic!("no view: {}", rig.said),
    }
}

#[test]
fn dynamiclight_entities_shine() {
    let progs = server_progs("void StartFrame() {}");
    let mut rig = Rig::new(&[("progs.dat", &progs[..]), ("maps/deep.ent", ENTITIES.as_bytes())], |_| {});
    let lights = lights_after(&mut rig, "map deep");
    let [point, spot] = lights[..] else { panic!("{lights:?}") };
    assert!(point.color.abs_diff_eq(Vec3::new(256.0, 0.0, 51.2), 0.01), "{point:?}");
    assert_eq!((point.radius, point.cone), (9000.0, Cone::ALL_AROUND));
    assert!(spot.cone.axis.abs_diff_eq(Vec3::Z * -2.0, 1e-4), "{spot:?}");
    assert_eq!(lights_after(&mut rig, "r_entdlightscale 0"), []);
}
