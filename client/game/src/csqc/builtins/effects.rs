//! Particles, the `te_` family and lightstyles, on this client alone.

use glam::Vec3;
use temblor_protocol::TempEntity::{self, *};
use temblor_qcdraw::arg_name;
use temblor_scene::light::light_at;
use temblor_vm::{Builtin, Entity, Outcome, Str, Vm};

use super::{DONE, Host, Run, row};
use crate::csqc::frame::Flipbook;
use crate::csqc::host::no_level;

const MOST_FLIPBOOKS: usize = 1024;
/// The client's own beams are told from the server's by this bit of their owner.
const OWN_BEAM: u16 = 1 << 15;

macro_rules! temporary {
    (|$vm:ident| $effect:expr) => {
        |$vm, host| show(host, &$effect)
    };
    ($at_a_point:ident) => {
        temporary!(|vm| $at_a_point { origin: vm.arg(0) })
    };
    (beam $beam:ident) => {
        |vm, host| show(host, &$beam { entity: beam_owner(vm, host), start: vm.arg(1), end: vm.arg(2) })
    };
    (spray $spray:ident) => {
        temporary!(|vm| $spray { origin: vm.arg(0), velocity: vm.arg(1), count: vm.arg::<f32>(2) as u8 })
    };
    (weather $weather:ident) => {
        temporary!(|vm| $weather {
            mins: vm.arg(0),
            maxs: vm.arg(1),
            velocity: vm.arg(2),
            count: vm.arg::<f32>(3) as u16,
            color: vm.arg_whole(4) as u8
        })
    };
}

pub const ROWS: &[Builtin<Run>] = &[
    row(48, "particle", particle),
    row(335, "particleeffectnum", effect_number),
    row(336, "trailparticles", trail_particles),
    row(337, "pointparticles", point_particles),
    row(404, "effect", flipbook),
    row(405, "te_blood", temporary!(spray Blood)),
    row(406, "te_bloodshower", temporary!(|vm| blood_shower(vm))),
    row(407, "te_explosionrgb", temporary!(|vm| ExplosionRgb { origin: vm.arg(0), color: arg_color(vm, 1) })),
    row(408, "te_particlecube", temporary!(|vm| particle_cube(vm))),
    row(409, "te_particlerain", temporary!(weather Rain)),
    row(410, "te_particlesnow", temporary!(weather Snow)),
    row(411, "te_spark", temporary!(spray Spark)),
    row(412, "te_gunshotquad", temporary!(GunshotQuad)),
    row(413, "te_spikequad", temporary!(SpikeQuad)),
    row(414, "te_superspikequad", temporary!(SuperSpikeQuad)),
    row(415, "te_explosionquad", temporary!(ExplosionQuad)),
    row(416, "te_smallflash", temporary!(SmallFlash)),
    row(417, "te_customflash", temporary!(|vm| custom_flash(vm))),
    row(418, "te_gunshot", temporary!(Gunshot)),
    row(419, "te_spike", temporary!(Spike)),
    row(420, "te_superspike", temporary!(SuperSpike)),
    row(421, "te_explosion", temporary!(Explosion)),
    row(422, "te_tarexplosion", temporary!(TarExplosion)),
    row(423, "te_wizspike", temporary!(WizardSpike)),
    row(424, "te_knightspike", temporary!(KnightSpike)),
    row(425, "te_lavasplash", temporary!(LavaSplash)),
    row(426, "te_teleport", temporary!(Teleport)),
    row(427, "te_explosion2", temporary!(|vm| colored_explosion(vm))),
    row(428, "te_lightning1", temporary!(beam Lightning1)),
    row(429, "te_lightning2", temporary!(beam Lightning2)),
    row(430, "te_lightning3", temporary!(beam Lightning3)),
    row(431, "te_beam", temporary!(beam Beam)),
    row(433, "te_plasmaburn", temporary!(PlasmaBurn)),
    row(457, "te_flamejet", temporary!(spray FlameJet)),
    row(35, "lightstyle", set_lightstyle),
    row(0, "getlightstyle", lightstyle),
    row(0, "getlightstylergb", |vm, host| Ok(style_color(vm, host)?.into())),
    row(92, "getlight", light),
];

fn show(host: &mut Host<'_>, effect: &TempEntity<'_>) -> Outcome {
    host.game.show_temporary(effect, host.console);
    DONE
}

fn arg_color(vm: &Vm, index: usize) -> [u8; 3] {
    vm.arg::<Vec3>(index).to_array().map(|part| (part * 255.0) as u8)
}

fn beam_owner(vm: &Vm, host: &Host<'_>) -> u16 {
    let owner: Entity = vm.arg(0);
    Some(vm.get(owner, host.state.fields.entnum) as u16)
        .filter(|&number| number > 0)
        .unwrap_or(owner.index() as u16 | OWN_BEAM)
}

fn blood_shower(vm: &Vm) -> TempEntity<'static> {
    BloodShower { mins: vm.arg(0), maxs: vm.arg(1), speed: vm.arg(2), count: vm.arg::<f32>(3) as u16 }
}

fn particle_cube(vm: &Vm) -> TempEntity<'static> {
    let (count, color) = (vm.arg::<f32>(3) as u16, vm.arg_whole(4) as u8);
    ParticleCube {
        mins: vm.arg(0),
        maxs: vm.arg(1),
        velocity: vm.arg(2),
        count,
        color,
        gravity: vm.arg(5),
        jitter: vm.arg(6),
    }
}

fn custom_flash(vm: &Vm) -> TempEntity<'static> {
    let (radius, lifetime) = ((vm.arg::<f32>(1) / 8.0 - 1.0) as u8, (vm.arg::<f32>(2) * 256.0 - 1.0) as u8);
    CustomFlash { origin: vm.arg(0), radius, lifetime, color: arg_color(vm, 3) }
}

fn colored_explosion(vm: &Vm) -> TempEntity<'static> {
    Explosion2 { origin: vm.arg(0), color_start: vm.arg_whole(1) as u8, color_count: vm.arg_whole(2) as u8 }
}

fn particle(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    host.level_mut()?.show_puff(vm.arg(0), vm.arg(1), vm.arg_whole(2) as u8, vm.arg::<f32>(3) as u8);
    DONE
}

fn effect_number(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    Ok(f32::from(host.level_mut()?.effect_names.find_or_add(arg_name(vm, 0), || ())).into())
}

/// DarkPlaces puts the entity before the effect, and FTE takes either order. An entity's number is a tiny float.
fn trail_particles(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let effect = [0, 1].map(|index| vm.arg::<f32>(index)).into_iter().find(|number| number.is_normal()).unwrap_or(0.0);
    host.level_mut()?.show_named_trail(effect.into(), vm.arg(2), vm.arg(3));
    DONE
}

fn point_particles(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let (level, count) = (host.game.level.as_mut().ok_or_else(no_level)?, vm.optional_arg(3).unwrap_or(1.0_f32));
    level.show_named(vm.arg::<f32>(0).into(), vm.arg(1), vm.arg(2), count as u16, host.console);
    DONE
}

fn flipbook(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let stage = host.stage()?;
    let model = stage.models.load(arg_name(vm, 1), stage.console);
    if host.state.flipbooks.len() < MOST_FLIPBOOKS {
        let (first_frame, frames, frames_a_second) = (vm.arg(2), vm.arg(3), vm.arg::<f32>(4).max(1.0));
        host.state.flipbooks.push(Flipbook {
            model,
            origin: vm.arg(0),
            first_frame,
            frames,
            frames_a_second,
            started_at: vm.time,
        });
    }
    DONE
}

fn set_lightstyle(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    if let Ok(style) = vm.arg_whole(0).try_into() {
        host.level_mut()?.lightstyles.set(style, vm.arg_text(1));
    }
    DONE
}

fn lightstyle(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let (styles, style) = (&host.level()?.lightstyles, vm.arg_whole(0).try_into());
    if vm.arg_count() > 1 {
        vm.set_arg(1, Vec3::ONE);
    }
    Ok(style.map_or(Str::NULL, |style| vm.new_string(styles.pattern(style))).into())
}

fn style_color(vm: &Vm, host: &Host<'_>) -> Result<Vec3, temblor_vm::Trap> {
    let brightness = host.level()?.lightstyles.brightness(vm.time, &host.console.cvars);
    Ok(Vec3::splat(vm.arg_whole(0).try_into().map_or(0.0, brightness)))
}

fn light(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let level = host.level()?;
    Ok(light_at(&level.world, &level.light_styles(&host.console.cvars), vm.arg(0)).into())
}
