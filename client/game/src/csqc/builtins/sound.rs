//! Sounds that only this client hears, and where it hears from.

use std::sync::Arc;

use glam::Vec3;
use temblor_base::angles::Axes;
use temblor_formats::wav::Wav;
use temblor_qcdraw::arg_name;
use temblor_vm::{Builtin, Entity, Outcome, Str, Vm};

use super::{DONE, Host, Run, row};
use crate::sound::SoundEvent;

pub const ROWS: &[Builtin<Run>] = &[
    row(19, "precache_sound", precache),
    row(76, "precache_sound2", precache),
    row(8, "sound", start),
    row(0, "stopsound", stop),
    row(483, "pointsound", |vm, host| {
        let (origin, volume, attenuation) = (vm.arg(0), vm.arg(2), vm.arg(3));
        send(vm, host, 1, |name| SoundEvent::Start { entity: -1, channel: 0, name, origin, volume, attenuation })
    }),
    row(74, "ambientsound", |vm, host| {
        send(vm, host, 1, |name| SoundEvent::Static {
            name,
            origin: vm.arg(0),
            volume: vm.arg(2),
            attenuation: vm.arg(3),
        })
    }),
    row(177, "localsound", |vm, host| {
        send(vm, host, 0, |name| SoundEvent::Local { name, volume: vm.optional_arg(2).unwrap_or(1.0) })
    }),
    row(534, "soundlength", length),
    row(0, "getsoundindex", |vm, host| {
        Ok(f32::from(host.level_mut()?.sound_names.find_or_add(arg_name(vm, 0), || ())).into())
    }),
    row(0, "soundnameforindex", |vm, host| {
        let name = host.level()?.sound_names.name(vm.arg::<f32>(0).into());
        Ok(name.map_or(Str::NULL, |name| vm.new_string(&**name)).into())
    }),
    row(351, "SetListener", |vm, host| {
        host.game.ears = Some((vm.arg(0), Axes { forward: vm.arg(1), right: vm.arg(2), up: vm.arg(3) }));
        DONE
    }),
];

/// Queues an event for the sound that an argument names.
fn send(vm: &Vm, host: &mut Host<'_>, name: usize, event: impl FnOnce(Arc<str>) -> SoundEvent) -> Outcome {
    if let Some(name) = host.level_mut()?.sound_names.intern(arg_name(vm, name)) {
        host.game.sounds.push(event(name));
    }
    DONE
}

/// A copy of one of the server's entities shares its channels.
fn source(vm: &Vm, host: &Host<'_>) -> i32 {
    let entity: Entity = vm.arg(0);
    Some(vm.get(entity, host.state.fields.entnum) as i32)
        .filter(|&number| number > 0)
        .unwrap_or(-2 - entity.index() as i32)
}

fn precache(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    send(vm, host, 0, SoundEvent::Precache)?;
    Ok(vm.arg::<Str>(0).into())
}

fn start(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let (fields, entity, channel) = (host.state.fields, source(vm, host), vm.arg_whole(1));
    let [origin, mins, maxs] = [fields.origin, fields.mins, fields.maxs].map(|field| vm.get::<Vec3>(vm.arg(0), field));
    let (origin, volume, attenuation) = (origin + mins.midpoint(maxs), vm.arg(3), vm.arg(4));
    send(vm, host, 2, |name| SoundEvent::Start { entity, channel, name, origin, volume, attenuation })
}

fn stop(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    host.game.sounds.push(SoundEvent::Stop { entity: source(vm, host), channel: vm.arg_whole(1) });
    DONE
}

fn length(vm: &mut Vm, host: &mut Host<'_>) -> Outcome {
    let sound = host.game.files.asset(&format!("sound/{}", arg_name(vm, 0)), Wav::parse).ok().flatten();
    vm.charge(sound.as_ref().map_or(0, |sound| sound.samples.len()));
    Ok(sound.map_or(0.0, |sound| sound.seconds() as f32).into())
}
