//! Carries the client's sounds to the mixer.

use temblor_audio::{Emitter, Listener, Sound};
use temblor_game::SoundEvent;

use crate::Engine;

impl Engine {
    /// Fills `out` with the next left and right samples, from -1 to 1, at [`Settings::sample_rate`]. Ask for about a
    /// step's worth after each step.
    ///
    /// [`Settings::sample_rate`]: crate::Settings::sample_rate
    pub fn mix(&mut self, out: &mut [[f32; 2]]) {
        self.mixer.mix(out, &mut self.console, &self.files);
    }

    pub(crate) fn pass_on_sounds(&mut self) {
        let Self { client, mixer, console, files, .. } = self;
        if self.settings.sample_rate.is_none() {
            return client.drain_sounds().for_each(drop);
        }
        if let Some(temblor_game::Listener { origin, axes, entity, ambient, underwater }) = client.listener() {
            mixer.set_listener(Listener { origin, right: axes.right, entity, ambient, underwater });
        }
        for event in client.drain_sounds() {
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
    }
}
