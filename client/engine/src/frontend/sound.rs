//! Carries the client's sounds to the mixer.

use temblor_audio::{Emitter, Listener, Mixer, Sound};
use temblor_console::Console;
use temblor_files::Files;
use temblor_game::{ListenerState, SoundEvent};

pub(super) fn set_listener(mixer: &mut Mixer, listener: ListenerState) {
    let ListenerState { origin, axes, entity, ambient, underwater } = listener;
    mixer.set_listener(Listener { origin, right: axes.right, entity, ambient, underwater });
}

pub(super) fn play(mixer: &mut Mixer, event: SoundEvent, console: &mut Console, files: &Files) {
    match event {
        SoundEvent::Precache(name) => mixer.precache(&name, console, files),
        SoundEvent::Start { entity, channel, name, origin, volume, attenuation } => {
            let emitter = Emitter { origin, volume, attenuation };
            mixer.start(Sound { name: &name, entity, channel, emitter }, console, files);
        }
        SoundEvent::Stop { entity, channel } => mixer.stop(entity, channel),
        SoundEvent::Static { name, origin, volume, attenuation } => {
            mixer.start_static(&name, Emitter { origin, volume, attenuation }, console, files);
        }
        SoundEvent::Local { name, volume } => mixer.start_local(&name, volume, console, files),
        SoundEvent::Music(track) => mixer.play_track(track, console, files),
        SoundEvent::Pause(paused) => mixer.pause_music(paused),
        SoundEvent::StopAll => mixer.end_level(),
    }
}
