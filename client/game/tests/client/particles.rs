//! Which of a mod's scripted effects each message shows. Each effect here has a red of its own.

use glam::Vec3;
use temblor_files::Setup;
use temblor_protocol::ServerMessage::{self, *};
use temblor_protocol::{self as protocol, PrecacheKind, TempEntity as Temporary};

use crate::rig::{BODY, ROCKET, Rig, at, game_files};

const AHEAD: Vec3 = Vec3::new(100.0, 0.0, 40.0);

fn layer(name: &str, red: u8, keys: &str) -> String {
    format!("effect {name}\nsize 2 2\nalpha 256 256 0\ncolor 0x{red:02x}0000 0x{red:02x}0000\n{keys}\n")
}

fn playing(scripts: &[(&str, &str)]) -> Rig {
    let mut built_in = game_files();
    for (name, text) in scripts {
        built_in.insert(name, text.as_bytes().to_vec());
    }
    Rig::playing_in(Setup { built_in, ..Setup::default() }, false)
}

fn precache(index: u16, name: &str) -> ServerMessage<'_> {
    Precache(protocol::Precache { kind: PrecacheKind::ParticleEffect, index, name: name.as_bytes() })
}

/// Counts the scripted particles of one red.
fn count(rig: &Rig, red: u8) -> usize {
    rig.view().polygon_vertices().iter().filter(|vertex| (vertex.color.x * 255.0).round() as u8 == red).count() / 4
}

#[test]
fn a_script_replaces_only_the_effects_that_it_defines() {
    let script = layer("te_explosion", 1, "count 3\nlightradius 77") + &layer("te_blood", 2, "count 1");
    let mut rig = playing(&[("effectinfo.txt", &script)]);
    let blood = Particle { origin: AHEAD, direction: Vec3::ZERO, count: 10, color: 73 };
    rig.tick(&[TempEntity(Temporary::Explosion { origin: AHEAD }), blood]);
    assert_eq!((count(&rig, 1), count(&rig, 2), rig.view().particles.len()), (3, 5, 0));
    assert!(rig.view().lights.iter().map(|light| light.radius).eq([77.0]));
    rig.tick(&[TempEntity(Temporary::Gunshot { origin: AHEAD })]);
    assert_eq!(rig.view().particles.len(), 20);

    rig.run("r_particledesc classic");
    rig.tick(&[]);
    rig.tick(&[TempEntity(Temporary::Explosion { origin: AHEAD })]);
    assert!(count(&rig, 1) == 0 && rig.view().particles.len() >= 1024);
}

#[test]
fn entities_trail_and_emit() {
    let trails = layer("tr_rocket", 1, "trailspacing 5") + &layer("own", 2, "trailspacing 10");
    let mut rig = playing(&[("effectinfo.txt", &(trails + &layer("stream", 3, "count 144")))]);
    rig.tick(&[precache(1, "own"), precache(2, "effectinfo.stream")]);
    for step in 0..=10 {
        let origin = AHEAD + Vec3::X * 10.0 * step as f32;
        rig.entities.splice(1.., [at(2, ROCKET, origin), at(3, ROCKET, origin), at(4, BODY, AHEAD)]);
        rig.tick(&[EntityParticles { entity: 3, trail: 1, emit: 0 }, EntityParticles { entity: 4, trail: 0, emit: 2 }]);
    }
    for (red, expected) in [(1, 20), (2, 10), (3, 20)] {
        assert!(count(&rig, red).abs_diff(expected) <= 2, "{} of red {red}", count(&rig, red));
    }
    assert!(rig.view().particles.is_empty());
}

#[test]
fn a_name_loads_its_set_which_may_replace_models_and_beams() {
    let part = |name, red| format!("r_part {name}\n{{\ntexture ball\ncount 72\nscale 4\ndie 9\nrgb {red} 0 0\n}}\n");
    let script = part("glow", 1) + &part("te_lightning2", 2) + "r_effect progs/body.mdl glow replace\nr_part";
    let mut rig = playing(&[("particles/late.cfg", &script)]);
    rig.entities.splice(.., [at(1, 0, Vec3::Z * 24.0), at(2, BODY, AHEAD)]);
    let beam = TempEntity(Temporary::Lightning2 { entity: 2, start: AHEAD, end: AHEAD + Vec3::X * 60.0 });
    rig.tick(&[beam]);
    assert_eq!(rig.view().entities.len(), 3);
    rig.tick(&[precache(1, "late.glow")]);
    rig.wait(0.1);
    assert!(rig.view().entities.is_empty() && count(&rig, 1) > 4 && count(&rig, 2) > 4);
    assert!(rig.log().contains("particles/late.cfg:18: `r_part` takes a name"));
}
