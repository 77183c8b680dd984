//! What is heard of the place itself: the map's fixed loops, the water and wind of the listener's leaf, and the
//! muffling under water.

use std::sync::Arc;

use temblor_console::{Console, cvars};
use temblor_files::Files;
use temblor_formats::Wav;

use crate::Stereo;
use crate::cache::SoundCache;
use crate::spatialize::{Emitter, Listener, clamp_to};
use crate::voice::Voice;

cvars! { pub(crate) CVARS:
    AMBIENT_LEVEL = "ambient_level", "0.3", NONE, "Loudness of the water and wind that a map's leaves call for.";
    AMBIENT_FADE = "ambient_fade", "100", NONE, "How fast water and wind fade in and out, in steps of 255 a second.";
    SND_WATERFX = "snd_waterfx", "1", ARCHIVE, "How much sounds are muffled under water, from 0 to 2.";
}

const MAX_STATIC_SOUNDS: usize = 4096;
/// Leaves also give levels for slime and lava, but Quake has no sounds for them.
const AMBIENT_SOUNDS: [&str; 2] = ["ambience/water1.wav", "ambience/wind2.wav"];
const FULL_LEVEL: f32 = 255.0;
const MIN_LEVEL: f32 = 8.0;

fn approach(value: f32, target: f32, max: f32) -> f32 {
    target.clamp(value - max, value + max)
}

/// Emitters of one sound share a voice, so a hall of torches costs no more to mix than one.
#[derive(Default)]
pub(crate) struct StaticSounds {
    groups: Vec<(Voice, Vec<Emitter>)>,
    pub count: usize,
}

impl StaticSounds {
    pub fn add(&mut self, wav: Arc<Wav>, emitter: Emitter) {
        if self.count == MAX_STATIC_SOUNDS {
            return;
        }
        self.count += 1;
        match self.groups.iter_mut().find(|(voice, _)| voice.plays(&wav)) {
            Some((_, emitters)) => emitters.push(emitter),
            None => self.groups.push((Voice::new(wav, 0), vec![emitter])),
        }
    }

    pub fn mix(&mut self, out: &mut [Stereo], listener: &Listener, rate: u32) {
        for (voice, emitters) in &mut self.groups {
            let gains = emitters.iter().map(|emitter| listener.gains(emitter));
            voice.mix(out, gains.fold([0.0; 2], |sum, gains| [sum[0] + gains[0], sum[1] + gains[1]]), rate);
        }
    }
}

#[derive(Default)]
pub(crate) struct Ambience {
    voices: [Option<Voice>; 2],
    /// The levels are fractions, since in whole steps, a fade would never start at a high frame rate.
    levels: [f32; 2],
}

impl Ambience {
    /// Fades the water and wind toward the levels of the listener's leaf, as `S_UpdateAmbientSounds` does.
    pub fn follow(
        &mut self,
        leaf: [u8; 4],
        seconds: f32,
        cache: &mut SoundCache,
        console: &mut Console,
        files: &Files,
    ) {
        let scale = console.cvars.f32(&AMBIENT_LEVEL);
        let max =
            if scale > 0.0 { clamp_to(console.cvars.f32(&AMBIENT_FADE) * seconds, FULL_LEVEL) } else { FULL_LEVEL };
        for (index, name) in AMBIENT_SOUNDS.into_iter().enumerate() {
            let target = clamp_to(scale * f32::from(leaf[index]), FULL_LEVEL);
            self.levels[index] = approach(self.levels[index], if target < MIN_LEVEL { 0.0 } else { target }, max);
            if self.levels[index] > 0.0 && self.voices[index].is_none() {
                self.voices[index] = cache.get(name, console, files).map(|wav| Voice::new(wav, 0));
            }
        }
    }

    pub fn mix(&mut self, out: &mut [Stereo], rate: u32) {
        for (voice, level) in self.voices.iter_mut().zip(self.levels) {
            voice.take_if(|voice| !voice.mix(out, [level / FULL_LEVEL; 2], rate));
        }
    }
}

/// A one-pole low-pass filter that closes as the listener dives.
#[derive(Default)]
pub(crate) struct LowPass {
    depth: f32,
    last: Stereo,
}

impl LowPass {
    pub fn apply(&mut self, out: &mut [Stereo], underwater: bool, rate: u32, console: &Console) {
        const DEPTH_PER_SECOND: f32 = 4.0;
        /// At depth 1 and `REFERENCE_RATE`, each sample moves this far towards its input.
        const FOLLOWING: f32 = 1.0 / 12.0;
        const REFERENCE_RATE: f32 = 44100.0;
        /// Keeps a fading tail from becoming denormal, which is slow.
        const BIAS: f32 = 1e-20;

        let target = if underwater { clamp_to(console.cvars.f32(&SND_WATERFX), 2.0) } else { 0.0 };
        self.depth = approach(self.depth, target, DEPTH_PER_SECOND * out.len() as f32 / rate as f32);
        if self.depth == 0.0 {
            self.last = out.last().copied().unwrap_or(self.last);
            return;
        }
        let kept = libm::powf(1.0 - libm::powf(FOLLOWING, self.depth), REFERENCE_RATE / rate as f32);
        for frame in out {
            *frame = [0, 1].map(|ear| frame[ear] + kept * (self.last[ear] - frame[ear]) + BIAS);
            self.last = *frame;
        }
    }
}
