//! `Mixer`: which sounds play on which channels, and their sum.
//!
//! Quirks kept: a sound stays where it started, though its entity moves; one that starts out of earshot is dropped;
//! and effects are clipped, then halved, which leaves the other half of the range to the music.

use temblor_base::Random;
use temblor_console::{Console, cvars};
use temblor_files::Files;
use temblor_formats::wav::RATES;

use crate::Stereo;
use crate::ambient::{Ambience, LowPass, StaticSounds};
use crate::cache::SoundCache;
use crate::music::Music;
use crate::spatialize::{Emitter, Listener, clamp_to};
use crate::voice::Voice;

cvars! { pub(crate) CVARS:
    VOLUME = "volume", "0.7", ARCHIVE, "Loudness of sound effects, from 0 to 1.";
    BGMVOLUME = "bgmvolume", "1", ARCHIVE, "Loudness of the music, from 0 to 1.";
    BGM_EXTMUSIC = "bgm_extmusic", "1", ARCHIVE, "Play the music track that a map asks for.";
    NOSOUND = "nosound", "0", NONE, "Start no sound effects.";
}

const MAX_CHANNELS: usize = 128;
/// The channel on which a sound replaces nothing.
pub(crate) const AUTO_CHANNEL: i32 = 0;
const HEADROOM: f32 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sound<'a> {
    /// The name is relative to `sound/`.
    pub name: &'a str,
    pub entity: i32,
    /// A sound replaces what its entity plays on the same channel, unless that is 0.
    pub channel: i32,
    pub emitter: Emitter,
}

/// An entity and one of its channels, or the interface.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Entity(i32, i32),
    Interface,
}

impl Owner {
    fn is_close_to(self, listener: &Listener) -> bool {
        match self {
            Self::Entity(entity, _) => listener.is(entity),
            Self::Interface => true,
        }
    }
}

struct Channel {
    voice: Voice,
    owner: Owner,
    emitter: Emitter,
    /// None of it has been mixed yet.
    fresh: bool,
}

pub struct Mixer {
    rate: u32,
    rng: Random,
    pub(crate) listener: Listener,
    pub(crate) cache: SoundCache,
    pub(crate) music: Music,
    channels: Vec<Channel>,
    statics: StaticSounds,
    ambience: Ambience,
    low_pass: LowPass,
}

impl Mixer {
    /// `rate` is the output's samples a second.
    pub fn new(rate: u32, seed: u64) -> Self {
        Self {
            rate: rate.clamp(*RATES.start(), *RATES.end()),
            rng: Random::new(seed, "sound"),
            listener: Listener::default(),
            cache: SoundCache::default(),
            music: Music::default(),
            channels: Vec::with_capacity(MAX_CHANNELS),
            statics: StaticSounds::default(),
            ambience: Ambience::default(),
            low_pass: LowPass::default(),
        }
    }

    pub fn rate(&self) -> u32 {
        self.rate
    }

    /// Returns how many sounds are playing: those that were started, and the static ones.
    pub fn playing(&self) -> (usize, usize) {
        (self.channels.len(), self.statics.count)
    }

    pub fn set_listener(&mut self, listener: Listener) {
        self.listener = listener;
    }

    /// Loads a sound now, as `S_PrecacheSound` does, so that its first playing does not wait for the disk.
    #[doc(alias = "S_PrecacheSound")]
    pub fn precache(&mut self, name: &str, console: &mut Console, files: &Files) {
        if !console.cvars.bool(&NOSOUND) {
            self.cache.get(name, console, files);
        }
    }

    /// Starts an entity's sound, as `S_StartSound` does.
    #[doc(alias = "S_StartSound")]
    pub fn start(&mut self, sound: Sound<'_>, console: &mut Console, files: &Files) {
        if sound.channel != AUTO_CHANNEL {
            self.stop(sound.entity, sound.channel);
        }
        self.begin(sound.name, Owner::Entity(sound.entity, sound.channel), sound.emitter, console, files);
    }

    /// Starts a sound of the menu or the HUD, as `S_LocalSound` does. It is heard from no direction, and replaces an
    /// earlier playing of itself.
    #[doc(alias = "S_LocalSound")]
    pub fn start_local(&mut self, name: &str, volume: f32, console: &mut Console, files: &Files) {
        if let Some(wav) = self.cache.get(name, console, files) {
            self.channels.retain(|channel| channel.owner != Owner::Interface || !channel.voice.plays(&wav));
        }
        self.begin(
            name,
            Owner::Interface,
            Emitter { origin: self.listener.origin, volume, attenuation: 0.0 },
            console,
            files,
        );
    }

    /// Starts a loop that stays until the level ends, as `S_StaticSound` does. As in Quake, the sound must have a cue
    /// point.
    #[doc(alias = "S_StaticSound")]
    pub fn start_static(&mut self, name: &str, emitter: Emitter, console: &mut Console, files: &Files) {
        match self.cache.get(name, console, files) {
            _ if console.cvars.bool(&NOSOUND) => {}
            Some(wav) if wav.loop_start.is_some() => self.statics.add(wav, emitter),
            Some(_) => console.dprint(format!("sound/{name} has no loop, so it cannot be an ambient sound\n")),
            None => {}
        }
    }

    fn begin(&mut self, name: &str, owner: Owner, emitter: Emitter, console: &mut Console, files: &Files) {
        if console.cvars.bool(&NOSOUND) {
            return;
        }
        let Some(wav) = self.cache.get(name, console, files) else { return };
        if self.channels.len() == MAX_CHANNELS && !self.evict_for(owner) {
            return;
        }
        // Two of a kind that start together would only be one louder, so the second skips up to a tenth of a second.
        let has_twin = self.channels.iter().any(|channel| channel.fresh && channel.voice.plays(&wav));
        let max_skipped = (wav.rate / 10).min(wav.samples.len() as u32).max(1);
        let skipped = if has_twin { self.rng.below(max_skipped) } else { 0 };
        self.channels.push(Channel { voice: Voice::new(wav, skipped as usize), owner, emitter, fresh: true });
    }

    /// Frees a channel, as `SND_PickChannel` does. It ends the sound that is nearest its end, if any may be ended: the
    /// listener's give way only to each other.
    fn evict_for(&mut self, newcomer: Owner) -> bool {
        let outranks = |owner: Owner| newcomer.is_close_to(&self.listener) || !owner.is_close_to(&self.listener);
        let candidates = self.channels.iter().enumerate().filter(|(_, channel)| outranks(channel.owner));
        let Some((index, _)) = candidates.min_by_key(|(_, channel)| channel.voice.time_left()) else { return false };
        self.channels.remove(index);
        true
    }

    /// Stops what an entity plays on one channel, as `S_StopSound` does.
    #[doc(alias = "S_StopSound")]
    pub fn stop(&mut self, entity: i32, channel: i32) {
        self.channels.retain(|playing| playing.owner != Owner::Entity(entity, channel));
    }

    /// Silences every effect, as `S_StopAllSounds` does. Static sounds stop too, but not the music.
    #[doc(alias = "S_StopAllSounds")]
    pub fn stop_all(&mut self) {
        self.channels.clear();
        (self.statics, self.ambience) = Default::default();
    }

    /// Stops every effect, and forgets the listener and the level's sounds. Call it too when the game's folders change.
    pub fn end_level(&mut self) {
        self.stop_all();
        self.listener = Listener::default();
        self.cache.end_level();
    }

    /// Loops `music/trackNN`, in place of `CDAudio_Play`. A track that the game lacks, such as 0, is silence.
    #[doc(alias = "CDAudio_Play")]
    pub fn play_track(&mut self, track: u8, console: &mut Console, files: &Files) {
        self.music.plays_once = false;
        if !console.cvars.bool(&BGM_EXTMUSIC) {
            self.music.stop();
        } else if let Err(error) = self.music.play(&format!("track{track:02}"), files) {
            console.warn(error);
        }
    }

    pub fn pause_music(&mut self, paused: bool) {
        self.music.paused = paused;
    }

    pub fn stop_music(&mut self) {
        self.music.stop();
    }

    /// Fills `out` with the next samples, as `S_PaintChannels` does. The listener and the cvars are read once, so ask
    /// for a frame's worth.
    #[doc(alias = "S_PaintChannels")]
    pub fn mix(&mut self, out: &mut [Stereo], console: &mut Console, files: &Files) {
        if out.is_empty() {
            return;
        }
        out.fill([0.0; 2]);
        self.mix_channels(out);
        self.statics.mix(out, &self.listener, self.rate);
        let leaf = if console.cvars.bool(&NOSOUND) { [0; 4] } else { self.listener.ambient };
        self.ambience.follow(leaf, out.len() as f32 / self.rate as f32, &mut self.cache, console, files);
        self.ambience.mix(out, self.rate);

        let volume = clamp_to(console.cvars.f32(&VOLUME), 1.0);
        for sample in out.as_flattened_mut() {
            *sample = (*sample * volume).clamp(-1.0, 1.0) * HEADROOM;
        }
        self.low_pass.apply(out, self.listener.underwater, self.rate, console);
        self.music.mix(out, clamp_to(console.cvars.f32(&BGMVOLUME), 1.0) * HEADROOM, self.rate);
    }

    fn mix_channels(&mut self, out: &mut [Stereo]) {
        self.channels.retain_mut(|channel| {
            let gains = if channel.owner.is_close_to(&self.listener) {
                [clamp_to(channel.emitter.volume, 1.0); 2]
            } else {
                self.listener.gains(&channel.emitter)
            };
            let starts_unheard = std::mem::take(&mut channel.fresh) && gains == [0.0; 2];
            !starts_unheard && channel.voice.mix(out, gains, self.rate)
        });
    }
}
