//! Sounds, lights, particles and temporary entities.

use temblor_base::text::plain;
use temblor_protocol::{Extensions, LocalSound, PrecacheKind, ServerMessage, Sound, StaticSound, TempEntity};
use temblor_vm::{Entity, Outcome, Value, Vm, builtins};

use super::Rows;
use crate::host::Host;
use crate::player::Stage;

const LONGEST_PATTERN: usize = 1023;
const MOST_ATTENUATION: f32 = 3.99;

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
        "void particle(vector position, vector direction, float color, float count)" [server #48] => |vm, host| {
            let (origin, direction, color, count) = (vm.arg(0), vm.arg(1), vm.arg_whole(2) as u8, vm.arg_whole(3) as u8);
            host.players.send_event(&ServerMessage::Particle { origin, direction, count, color });
            Ok(Value::VOID)
        };
        /// Shows a named effect along a line.
        "void trailparticles(float number, entity e, vector start, vector end)" [server #336] => trailparticles;
        /// Shows a named effect at a point.
        "void pointparticles(float number, vector position, optional vector direction, optional float count)"
            [server #337] => pointparticles;
    }
};

impl Host<'_> {
    pub(super) fn show(&mut self, effect: TempEntity<'_>) {
        for connection in self.players.past(Stage::Playing) {
            let is_able = connection.has(Extensions::EFFECTS);
            let message = if is_able { Some(ServerMessage::TempEntity(effect)) } else { effect.stock_equivalent() };
            message.iter().for_each(|message| connection.send_event(message));
        }
    }
}

fn trailparticles(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let (effect, entity) = temblor_qcworld::effect_and_entity(vm);
    let (effect, entity) = (effect as u16, entity.index() as u16);
    if effect != 0 {
        host.players.send_event(&ServerMessage::TrailParticles { entity, effect, start: vm.arg(2), end: vm.arg(3) });
    }
    Ok(Value::VOID)
}

fn pointparticles(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let (effect, origin, velocity) = (vm.arg::<f32>(0) as u16, vm.arg(1), vm.arg(2));
    let count = vm.optional_arg(3).map_or(1, |count: f32| count.ceil() as u16);
    if effect != 0 && count != 0 {
        host.players.send_event(&ServerMessage::PointParticles { effect, origin, velocity, count });
    }
    Ok(Value::VOID)
}

impl Host<'_> {
    /// The number of the sound that an argument names.
    fn sound_arg(&mut self, vm: &mut Vm, index: usize) -> Option<u16> {
        let number = self.level.precaches.list(PrecacheKind::Sound).number(vm.arg_text(index));
        if number.is_none() {
            vm.complain(self, format!("sound {} was not precached", plain(vm.arg_text(index))));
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
    let attenuation = vm.arg::<f32>(index + 1);
    // Quirk kept: 4 is allowed, but overflows its byte and so is heard everywhere.
    let attenuation = if attenuation == 4.0 { 0.0 } else { attenuation.clamp(0.0, MOST_ATTENUATION) };
    ((vm.arg::<f32>(index) * 255.0) as u8, attenuation)
}

fn sound(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let Some(sound) = host.sound_arg(vm, 2) else { return Ok(Value::VOID) };
    let ((volume, attenuation), origin) = (loudness(vm, 3), host.field.center(vm, vm.arg(0)));
    // Other engines' clients have eight channels. Beyond those, 0 at least cuts nothing short.
    let channel = Some(vm.arg::<f32>(1) as u8).filter(|&channel| channel < 8).unwrap_or(0);
    let sound = Sound { entity: vm.arg::<Entity>(0).index() as u16, channel, sound, volume, attenuation, origin };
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
    // Quirk kept: values that are out of range wrap.
    let volume = (vm.arg::<f32>(2) * 255.0) as i32 as u8;
    let attenuation = f32::from((vm.arg::<f32>(3) * 64.0) as i32 as u8) / 64.0;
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
        host.players.send_all(Stage::Spawned, &ServerMessage::LightStyle { style: style as u8, pattern });
    }
    Ok(Value::VOID)
}
