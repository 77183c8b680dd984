//! Sounds, lights, particles and temporary entities.

use temblor_base::text::plain;
use temblor_entities::builtins::effect_and_entity;
use temblor_protocol::{Extensions, LocalSound, ServerMessage, Sound, SoundIndex, StaticSound, TempEntity};
use temblor_vm::{Entity, Outcome, Value, Vm, builtins};

use super::arguments::recipient;
use super::write::add_to_signon;
use crate::client::{Clients, SignonStage};
use crate::host::{Host, Rows};

const MAX_PATTERN_LENGTH: usize = 1023;
const MAX_ATTENUATION: f32 = 3.99;
/// Other engines' clients have this many channels for each entity.
const STOCK_CHANNELS: u8 = 8;

pub const ROWS: Rows = builtins! {
    "Sound" {
        /// Plays a sound at an entity. Any channel but 0 replaces what it was playing.
        "void sound(entity e, float channel, string name, float volume, float attenuation)" [server #8] => sound;
        /// Plays a sound at a point.
        "void pointsound(vector position, string name, float volume, float attenuation)" [server #483]
            in DP_SV_POINTSOUND => pointsound;
        /// Loops a sound at a point for the rest of the level.
        "void ambientsound(vector position, string name, float volume, float attenuation)" [server #74] => ambientsound;
        /// As `localsound`, for one player.
        "void ex_localsound(entity player, string name)" [server #0] => localsound;
    }

    "Lights and particles" {
        /// Sets a light's flicker: ten letters a second, from `a` (dark) through `m` (normal) to `z`.
        "void lightstyle(float style, string pattern)" [server #35] => lightstyle;
        /// A puff of particles in a palette colour.
        "void particle(vector position, vector direction, float color, float count)" [server #48] => particle;
        /// Shows a named effect along a line.
        "void trailparticles(float number, entity e, vector start, vector end)" [server #336] => trailparticles;
        /// Shows a named effect at a point.
        "void pointparticles(float number, vector position, optional vector direction, optional float count)"
            [server #337] => pointparticles;
    }
};

/// A client that could not read the effect gets the nearest stock one.
pub(super) fn send_temp_entity(clients: &mut Clients, effect: TempEntity<'_>) {
    for connection in clients.connections(SignonStage::Playing) {
        if connection.has(Extensions::EFFECTS) {
            connection.send_unreliable(&ServerMessage::TempEntity(effect));
        } else if let Some(message) = effect.stock_equivalent() {
            connection.send_unreliable(&message);
        }
    }
}

/// Follows `SV_StartParticle`.
fn particle(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let color = vm.arg_whole(2) as u8;
    let count = vm.arg_whole(3) as u8;
    host.clients.broadcast_unreliable(&ServerMessage::Particle {
        origin: vm.arg(0),
        direction: vm.arg(1),
        count,
        color,
    });
    Ok(Value::VOID)
}

fn trailparticles(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let (effect, entity) = effect_and_entity(vm);
    let effect = effect as u16;
    if effect != 0 {
        let message =
            ServerMessage::TrailParticles { entity: entity.index() as u16, effect, start: vm.arg(2), end: vm.arg(3) };
        host.clients.broadcast_unreliable(&message);
    }
    Ok(Value::VOID)
}

fn pointparticles(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let effect = vm.arg::<f32>(0) as u16;
    let count = vm.optional_arg(3).map_or(1, |count: f32| count.ceil() as u16);
    if effect != 0 && count != 0 {
        host.clients.broadcast_unreliable(&ServerMessage::PointParticles {
            effect,
            origin: vm.arg(1),
            velocity: vm.arg(2),
            count,
        });
    }
    Ok(Value::VOID)
}

/// The sound that an argument names. One that was not precached costs a warning.
fn sound_argument(vm: &mut Vm, host: &mut Host<'_>, index: usize) -> Option<SoundIndex> {
    let sound = host.precaches.sound_index(vm.arg_text(index));
    if sound.is_none() {
        vm.complain(host, format!("sound {} was not precached", plain(vm.arg_text(index))));
    }
    sound.filter(|&sound| sound != SoundIndex::NONE)
}

/// The sound plays only if the mod has precached it.
pub(super) fn play_physics_sound(vm: &Vm, host: &mut Host<'_>, entity: Entity, name: &[u8]) {
    if let Some(sound) = host.precaches.sound_index(name) {
        let origin = host.world.field.center(vm, entity);
        let sound =
            Sound { entity: entity.index() as u16, channel: 0, sound, volume: u8::MAX, attenuation: 1.0, origin };
        host.clients.broadcast_unreliable(&ServerMessage::Sound(sound));
    }
}

/// The volume in an argument, and the attenuation in the next.
fn volume_and_attenuation(vm: &Vm, index: usize) -> (u8, f32) {
    let attenuation = vm.arg::<f32>(index + 1);
    // Quirk kept: 4 is allowed, but overflows its byte and so is heard everywhere.
    let attenuation = if attenuation == 4.0 { 0.0 } else { attenuation.clamp(0.0, MAX_ATTENUATION) };
    ((vm.arg::<f32>(index) * 255.0) as u8, attenuation)
}

/// Follows `SV_StartSound`.
fn sound(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let Some(sound) = sound_argument(vm, host, 2) else { return Ok(Value::VOID) };
    let entity: Entity = vm.arg(0);
    let (volume, attenuation) = volume_and_attenuation(vm, 3);
    // A sound on channel 0 at least cuts nothing short.
    let channel = vm.arg::<f32>(1) as u8;
    let channel = if channel < STOCK_CHANNELS { channel } else { 0 };
    let origin = host.world.field.center(vm, entity);
    let sound = Sound { entity: entity.index() as u16, channel, sound, volume, attenuation, origin };
    host.clients.broadcast_unreliable(&ServerMessage::Sound(sound));
    Ok(Value::VOID)
}

fn pointsound(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let Some(sound) = sound_argument(vm, host, 1) else { return Ok(Value::VOID) };
    let (volume, attenuation) = volume_and_attenuation(vm, 2);
    let sound = Sound { entity: 0, channel: 0, sound, volume, attenuation, origin: vm.arg(0) };
    host.clients.broadcast_unreliable(&ServerMessage::Sound(sound));
    Ok(Value::VOID)
}

/// Follows `PF_ambientsound`. Quirk kept: a volume or an attenuation that is out of range wraps.
fn ambientsound(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let Some(sound) = sound_argument(vm, host, 1) else { return Ok(Value::VOID) };
    let volume = (vm.arg::<f32>(2) * 255.0) as i32 as u8;
    let attenuation = f32::from((vm.arg::<f32>(3) * 64.0) as i32 as u8) / 64.0;
    let message = ServerMessage::StaticSound(StaticSound { origin: vm.arg(0), sound, volume, attenuation });
    add_to_signon(host.messages, host.clients, &message)?;
    Ok(Value::VOID)
}

fn localsound(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    if let Some(sound) = sound_argument(vm, host, 1)
        && let Some(connection) = recipient(vm, host, vm.arg(0))
    {
        connection.send(&ServerMessage::LocalSound(LocalSound { sound }));
    }
    Ok(Value::VOID)
}

fn lightstyle(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let style = vm.arg_whole(0);
    let pattern = vm.arg_text(1);
    let pattern = &pattern[..pattern.len().min(MAX_PATTERN_LENGTH)];
    if let Some(current) = host.level.lightstyles.get_mut(style as usize)
        && current != pattern
    {
        pattern.clone_into(current);
        host.clients.broadcast(SignonStage::Spawned, &ServerMessage::LightStyle { style: style as u8, pattern });
    }
    Ok(Value::VOID)
}
