//! Sounds that only this client hears, and where it hears from.

use std::sync::Arc;

use glam::Vec3;
use temblor_base::angles::Axes;
use temblor_draw_builtins::arg_name;
use temblor_formats::wav::Wav;
use temblor_vm::{Entity, Outcome, Str, Value, Vm, builtins};

use crate::csqc::host::{Host, Rows};
use crate::sound::SoundEvent;

pub const ROWS: Rows = builtins! {
    "Sound" {
        /// Readies a file under `sound/`.
        "string precache_sound(string name)" [client #19] => precache;
        /// The same as `precache_sound`.
        "string precache_sound2(string name)" [client #76] => precache;
        /// Plays a sound at an entity. Any channel but 0 replaces what it was playing.
        "void sound(entity e, float channel, string name, float volume, float attenuation)" [client #8] => start;
        /// Silences one of an entity's channels.
        "void stopsound(entity e, float channel)" [client #0] => stop;
        /// Plays a sound at a point.
        "void pointsound(vector position, string name, float volume, float attenuation)" [client #483]
            in DP_SV_POINTSOUND => |vm, host| {
                let origin = vm.arg(0);
                let volume = vm.arg(2);
                let attenuation = vm.arg(3);
                send(vm, host, 1, |name| SoundEvent::Start { entity: -1, channel: 0, name, origin, volume, attenuation })
            };
        /// Loops a sound at a point for the rest of the level.
        "void ambientsound(vector position, string name, float volume, float attenuation)" [client #74] => |vm, host| {
            send(vm, host, 1, |name| SoundEvent::Static {
                name,
                origin: vm.arg(0),
                volume: vm.arg(2),
                attenuation: vm.arg(3),
            })
        };
        /// Plays a sound that comes from no place.
        "void localsound(string name, optional float channel, optional float volume)" [client #177] => |vm, host| {
            send(vm, host, 0, |name| SoundEvent::Local { name, volume: vm.optional_arg(2).unwrap_or(1.0) })
        };
        /// A WAV file's length in seconds.
        "float soundlength(string name)" [client #534] => length;
        /// A sound's number.
        "float getsoundindex(string name, optional float only_look)" [client #0] => |vm, host| {
            Ok(f32::from(host.level_mut()?.sound_names.find_or_add(arg_name(vm, 0), || ())).into())
        };
        /// The name of a numbered sound.
        "string soundnameforindex(float index)" [client #0] => |vm, host| {
            let name = host.level()?.sound_names.name(vm.arg::<f32>(0).into());
            Ok(name.map_or(Str::NULL, |name| vm.new_string(&**name)).into())
        };
        /// Places the ears.
        "void SetListener(vector position, vector forward, vector right, vector up)" [client #351] => |vm, host| {
            host.game.listener_override = Some((vm.arg(0), Axes { forward: vm.arg(1), right: vm.arg(2), up: vm.arg(3) }));
            Ok(Value::VOID)
        };
    }
};

/// Queues an event for the sound that an argument names.
fn send(vm: &Vm, host: &mut Host<'_>, name: usize, event: impl FnOnce(Arc<str>) -> SoundEvent) -> Outcome {
    if let Some(name) = host.level_mut()?.sound_names.intern(arg_name(vm, name)) {
        host.game.sounds.push(event(name));
    }
    Ok(Value::VOID)
}

/// A copy of one of the server's entities shares its channels.
fn source(vm: &Vm, host: &Host<'_>) -> i32 {
    let entity: Entity = vm.arg(0);
    let number = vm.get(entity, host.state.fields.entnum) as i32;
    if number > 0 { number } else { -2 - entity.index() as i32 }
}

fn precache(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    send(vm, host, 0, SoundEvent::Precache)?;
    Ok(vm.arg::<Str>(0).into())
}

fn start(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let fields = &host.state.world.field;
    let entity = source(vm, host);
    let channel = vm.arg_whole(1);
    let [origin, mins, maxs] = [fields.origin, fields.mins, fields.maxs].map(|field| vm.get::<Vec3>(vm.arg(0), field));
    let origin = origin + mins.midpoint(maxs);
    let volume = vm.arg(3);
    let attenuation = vm.arg(4);
    send(vm, host, 2, |name| SoundEvent::Start { entity, channel, name, origin, volume, attenuation })
}

fn stop(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    host.game.sounds.push(SoundEvent::Stop { entity: source(vm, host), channel: vm.arg_whole(1) });
    Ok(Value::VOID)
}

fn length(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let sound = host.game.files.asset(&format!("sound/{}", arg_name(vm, 0)), Wav::parse).ok().flatten();
    vm.charge(sound.as_ref().map_or(0, |sound| sound.samples.len()));
    Ok(sound.map_or(0.0, |sound| sound.seconds() as f32).into())
}
