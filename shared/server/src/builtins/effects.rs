//! Sounds, lights, particles and temporary entities.

use glam::Vec3;
use temblor_base::text::plain;
use temblor_protocol::{Extensions, LocalSound, PrecacheKind, ServerMessage, Sound, StaticSound, TempEntity};
use temblor_vm::{Builtin, Entity, Outcome, Value, Vm};

use super::Rows;
use crate::host::Host;
use crate::player::Stage;

const LONGEST_PATTERN: usize = 1023;
const MOST_ATTENUATION: f32 = 3.99;
/// In Quake's palette.
const BLOOD_RED: u8 = 73;
const SPARK_YELLOW: u8 = 224;

/// A row for a temporary entity: each field, with the function that reads it from the argument of that number.
macro_rules! temporary {
    ($number:literal $name:literal $kind:ident { $($member:ident: $read:ident $index:literal),* }) => {
        Builtin::new($number, $name, |vm, host| show(host, TempEntity::$kind { $($member: $read(vm, $index)),* }))
    };
}

pub const ROWS: Rows = &[
    Builtin::new(8, "sound", sound),
    Builtin::new(483, "pointsound", pointsound),
    Builtin::new(74, "ambientsound", ambientsound),
    Builtin::new(0, "ex_localsound", localsound),
    Builtin::new(35, "lightstyle", lightstyle),
    Builtin::new(48, "particle", |vm, host| {
        let (origin, direction, color, count) = (vm.arg(0), vm.arg(1), byte(vm, 2), vm.arg_whole(3) as u8);
        host.players.send_event(&ServerMessage::Particle { origin, direction, count, color });
        Ok(Value::VOID)
    }),
    Builtin::new(336, "trailparticles", trailparticles),
    Builtin::new(337, "pointparticles", pointparticles),
    temporary!(405 "te_blood" Blood { origin: vector 0, velocity: vector 1, count: byte 2 }),
    temporary!(406 "te_bloodshower" BloodShower { mins: vector 0, maxs: vector 1, speed: float 2, count: short 3 }),
    temporary!(407 "te_explosionrgb" ExplosionRgb { origin: vector 0, color: color 1 }),
    temporary!(408 "te_particlecube" ParticleCube {
        mins: vector 0, maxs: vector 1, velocity: vector 2, count: short 3, color: byte 4, gravity: flag 5, jitter: float 6
    }),
    temporary!(409 "te_particlerain" Rain { mins: vector 0, maxs: vector 1, velocity: vector 2, count: short 3, color: byte 4 }),
    temporary!(410 "te_particlesnow" Snow { mins: vector 0, maxs: vector 1, velocity: vector 2, count: short 3, color: byte 4 }),
    temporary!(411 "te_spark" Spark { origin: vector 0, velocity: vector 1, count: byte 2 }),
    temporary!(412 "te_gunshotquad" GunshotQuad { origin: vector 0 }),
    temporary!(413 "te_spikequad" SpikeQuad { origin: vector 0 }),
    temporary!(414 "te_superspikequad" SuperSpikeQuad { origin: vector 0 }),
    temporary!(415 "te_explosionquad" ExplosionQuad { origin: vector 0 }),
    temporary!(416 "te_smallflash" SmallFlash { origin: vector 0 }),
    temporary!(417 "te_customflash" CustomFlash { origin: vector 0, radius: radius 1, lifetime: lifetime 2, color: color 3 }),
    temporary!(418 "te_gunshot" Gunshot { origin: vector 0 }),
    temporary!(419 "te_spike" Spike { origin: vector 0 }),
    temporary!(420 "te_superspike" SuperSpike { origin: vector 0 }),
    temporary!(421 "te_explosion" Explosion { origin: vector 0 }),
    temporary!(422 "te_tarexplosion" TarExplosion { origin: vector 0 }),
    temporary!(423 "te_wizspike" WizardSpike { origin: vector 0 }),
    temporary!(424 "te_knightspike" KnightSpike { origin: vector 0 }),
    temporary!(425 "te_lavasplash" LavaSplash { origin: vector 0 }),
    temporary!(426 "te_teleport" Teleport { origin: vector 0 }),
    temporary!(427 "te_explosion2" Explosion2 { origin: vector 0, color_start: byte 1, color_count: byte 2 }),
    temporary!(428 "te_lightning1" Lightning1 { entity: entity 0, start: vector 1, end: vector 2 }),
    temporary!(429 "te_lightning2" Lightning2 { entity: entity 0, start: vector 1, end: vector 2 }),
    temporary!(430 "te_lightning3" Lightning3 { entity: entity 0, start: vector 1, end: vector 2 }),
    temporary!(431 "te_beam" Beam { entity: entity 0, start: vector 1, end: vector 2 }),
    temporary!(433 "te_plasmaburn" PlasmaBurn { origin: vector 0 }),
    temporary!(457 "te_flamejet" FlameJet { origin: vector 0, velocity: vector 1, count: byte 2 }),
];

fn vector(vm: &Vm, index: usize) -> Vec3 {
    vm.arg(index)
}

fn float(vm: &Vm, index: usize) -> f32 {
    vm.arg(index)
}

fn flag(vm: &Vm, index: usize) -> bool {
    vm.arg(index)
}

fn byte(vm: &Vm, index: usize) -> u8 {
    float(vm, index) as u8
}

fn short(vm: &Vm, index: usize) -> u16 {
    float(vm, index) as u16
}

fn entity(vm: &Vm, index: usize) -> u16 {
    vm.arg::<Entity>(index).index() as u16
}

fn color(vm: &Vm, index: usize) -> [u8; 3] {
    vector(vm, index).to_array().map(|part| (part * 255.0) as u8)
}

fn radius(vm: &Vm, index: usize) -> u8 {
    (float(vm, index) / 8.0 - 1.0) as u8
}

fn lifetime(vm: &Vm, index: usize) -> u8 {
    (float(vm, index) * 256.0 - 1.0) as u8
}

/// The nearest thing that every NetQuake client can show.
fn stock_likeness(effect: TempEntity<'_>) -> Option<ServerMessage<'_>> {
    use TempEntity::*;
    // 255 particles would be an explosion.
    let spray = |origin, velocity: Vec3, count: u8, color| {
        Some(ServerMessage::Particle { origin, direction: velocity * 0.1, count: count.min(254), color })
    };
    Some(ServerMessage::TempEntity(match effect {
        Blood { origin, velocity, count } => return spray(origin, velocity, count, BLOOD_RED),
        Spark { origin, velocity, count } => return spray(origin, velocity, count, SPARK_YELLOW),
        GunshotQuad { origin } => Gunshot { origin },
        SpikeQuad { origin } => Spike { origin },
        SuperSpikeQuad { origin } => SuperSpike { origin },
        ExplosionQuad { origin } | ExplosionRgb { origin, .. } => Explosion { origin },
        other => Some(other).filter(TempEntity::is_stock)?,
    }))
}

fn show(host: &mut Host<'_>, effect: TempEntity<'_>) -> Outcome {
    for connection in host.players.past(Stage::Playing) {
        let is_able = connection.has(Extensions::EFFECTS);
        if let Some(message) = if is_able { Some(ServerMessage::TempEntity(effect)) } else { stock_likeness(effect) } {
            connection.send_event(&message);
        }
    }
    Ok(Value::VOID)
}

/// DarkPlaces takes the first two arguments the other way round, and mods are written for both.
fn trailparticles(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let is_swapped = vm.arg::<u32>(1) as usize >= temblor_vm::MAX_ENTITIES;
    let (effect, entity) = (short(vm, is_swapped.into()), entity(vm, (!is_swapped).into()));
    if effect != 0 {
        host.players.send_event(&ServerMessage::TrailParticles { entity, effect, start: vm.arg(2), end: vm.arg(3) });
    }
    Ok(Value::VOID)
}

fn pointparticles(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let (effect, origin, velocity) = (short(vm, 0), vm.arg(1), vm.arg(2));
    let count = vm.optional_arg(3).map_or(1, |count: f32| count.ceil() as u16);
    if effect != 0 && count != 0 {
        host.players.send_event(&ServerMessage::PointParticles { effect, origin, velocity, count });
    }
    Ok(Value::VOID)
}

impl Host<'_> {
    /// The number of the sound that an argument names.
    fn sound_arg(&mut self, vm: &Vm, index: usize) -> Option<u16> {
        let number = self.level.precaches.list(PrecacheKind::Sound).number(vm.arg_text(index));
        if number.is_none() {
            self.console.dprint(format!("sound {} was not precached\n", plain(vm.arg_text(index))));
        }
        number.filter(|&number| number != 0)
    }

    /// The sounds that physics makes, if the mod has precached them.
    pub fn play_own_sound(&mut self, vm: &Vm, entity: Entity, name: &[u8]) {
        if let Some(sound) = self.level.precaches.list(PrecacheKind::Sound).number(name) {
            let (origin, entity) = (self.field.center(vm, entity), entity.index() as u16);
            let sound = Sound { entity, channel: 0, sound, volume: u8::MAX, attenuation: 1.0, origin };
            self.players.send_event(&ServerMessage::Sound(sound));
        }
    }
}

/// The volume, and the attenuation in the next argument.
fn loudness(vm: &Vm, index: usize) -> (u8, f32) {
    ((float(vm, index) * 255.0) as u8, float(vm, index + 1).clamp(0.0, MOST_ATTENUATION))
}

fn sound(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let Some(sound) = host.sound_arg(vm, 2) else { return Ok(Value::VOID) };
    let ((volume, attenuation), origin) = (loudness(vm, 3), host.field.center(vm, vm.arg(0)));
    // Other engines' clients have eight channels. Beyond those, 0 at least cuts nothing short.
    let channel = Some(byte(vm, 1)).filter(|&channel| channel < 8).unwrap_or(0);
    let sound = Sound { entity: entity(vm, 0), channel, sound, volume, attenuation, origin };
    host.players.send_event(&ServerMessage::Sound(sound));
    Ok(Value::VOID)
}

fn pointsound(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let Some(sound) = host.sound_arg(vm, 1) else { return Ok(Value::VOID) };
    let (volume, attenuation) = loudness(vm, 2);
    let sound = Sound { entity: 0, channel: 0, sound, volume, attenuation, origin: vm.arg(0) };
    host.players.send_event(&ServerMessage::Sound(sound));
    Ok(Value::VOID)
}

fn ambientsound(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let Some(sound) = host.sound_arg(vm, 1) else { return Ok(Value::VOID) };
    let (volume, attenuation) = loudness(vm, 2);
    host.add_to_sign_on(&ServerMessage::StaticSound(StaticSound { origin: vm.arg(0), sound, volume, attenuation }))?;
    Ok(Value::VOID)
}

fn localsound(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    if let (Some(sound), Some(connection)) = (host.sound_arg(vm, 1), host.listener(vm, vm.arg(0))) {
        connection.send(&ServerMessage::LocalSound(LocalSound { sound }));
    }
    Ok(Value::VOID)
}

fn lightstyle(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let (style, pattern) = (vm.arg_whole(0), vm.arg_text(1));
    let pattern = &pattern[..pattern.len().min(LONGEST_PATTERN)];
    if let Some(kept) = host.level.lightstyles.get_mut(style as usize).filter(|kept| *kept != pattern) {
        pattern.clone_into(kept);
        let watchers = host.players.iter_mut().filter(|player| player.stage >= Stage::Spawned);
        watchers.for_each(|player| player.send_lightstyle(style as u8, pattern));
    }
    Ok(Value::VOID)
}
