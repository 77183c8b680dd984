//! What the game wants heard. The engine takes these to its mixer.

use std::sync::Arc;

use glam::Vec3;
use temblor_base::angles::Axes;

/// Events beyond this many are dropped until the engine collects them.
const MAX_WAITING_EVENTS: usize = 8192;

/// Names are relative to `sound/`. Volumes run from 0 to 1, and attenuation is 1 for ordinary sounds.
#[derive(Clone, Debug, PartialEq)]
pub enum SoundEvent {
    /// The level will use this sound.
    Precache(Arc<str>),
    /// This sound replaces what the entity plays on that channel, unless the channel is 0. Entities that the server
    /// does not know have negative numbers.
    Start {
        entity: i32,
        channel: i32,
        name: Arc<str>,
        origin: Vec3,
        volume: f32,
        attenuation: f32,
    },
    Stop {
        entity: i32,
        channel: i32,
    },
    /// This sound loops until the level ends.
    Static {
        name: Arc<str>,
        origin: Vec3,
        volume: f32,
        attenuation: f32,
    },
    /// This sound is heard from no direction.
    Local {
        name: Arc<str>,
        volume: f32,
    },
    /// This music track loops.
    Music(u8),
    /// The music pauses or resumes.
    Pause(bool),
    /// The level has ended.
    StopAll,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ListenerState {
    pub origin: Vec3,
    pub axes: Axes,
    /// Its sounds are heard at full volume from no direction.
    pub entity: i32,
    /// The loudness of water, wind, slime and lava in the listener's leaf.
    pub ambient: [u8; 4],
    pub underwater: bool,
}

#[derive(Default)]
pub struct Sounds(Vec<SoundEvent>);

impl Sounds {
    pub fn push(&mut self, event: SoundEvent) {
        if self.0.len() < MAX_WAITING_EVENTS {
            self.0.push(event);
        }
    }

    /// Plays a sound that belongs to no entity.
    pub fn play_at(&mut self, name: &Arc<str>, origin: Vec3, volume: f32, attenuation: f32) {
        self.push(SoundEvent::Start { entity: -1, channel: 0, name: name.clone(), origin, volume, attenuation });
    }

    pub fn stop_all(&mut self) {
        self.0.clear();
        self.0.push(SoundEvent::StopAll);
    }

    pub fn drain(&mut self) -> impl Iterator<Item = SoundEvent> + '_ {
        self.0.drain(..)
    }
}
