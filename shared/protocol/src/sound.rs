//! The messages that start and stop sounds. One that the protocol cannot express is not written at all.

use glam::Vec3;

use crate::table::bits_where;
use crate::{Reader, SoundIndex, WireError, Writer};

const HAS_VOLUME: u32 = 1;
const HAS_ATTENUATION: u32 = 2;
const WIDE_ENTITY: u32 = 8;
const WIDE_SOUND: u32 = 16;
const ATTENUATION_STEPS: f32 = 64.0;

/// An entity and a channel share 16 bits where they can.
fn pack_source(entity: u16, channel: u8) -> Option<u16> {
    (entity < 1 << 13 && channel < 8).then(|| entity << 3 | u16::from(channel))
}

fn unpack_source(packed: u16) -> (u16, u8) {
    (packed >> 3, packed as u8 & 7)
}

/// Starts a sound at an entity: `svc_sound`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sound {
    pub entity: u16,
    pub channel: u8,
    pub sound: SoundIndex,
    /// The full volume is 255.
    pub volume: u8,
    /// This runs from 0, which is heard everywhere, to 4.
    pub attenuation: f32,
    pub origin: Vec3,
}

impl Sound {
    pub(crate) const ID: u8 = 6;

    pub(crate) fn encode_message(&self, out: &mut Writer) {
        let source = pack_source(self.entity, self.channel);
        let wide_sound = self.sound.0 > 0xff;
        if (source.is_none() || wide_sound) && !out.protocol.is_wide() {
            return;
        }
        let volume = (self.volume != u8::MAX).then_some(self.volume);
        let attenuation = (self.attenuation != 1.0).then_some((self.attenuation * ATTENUATION_STEPS) as u8);
        let bits = bits_where([
            (volume.is_some(), HAS_VOLUME),
            (attenuation.is_some(), HAS_ATTENUATION),
            (source.is_none(), WIDE_ENTITY),
            (wide_sound, WIDE_SOUND),
        ]);
        out.u8(Self::ID).u8(bits as u8).maybe(volume, Writer::u8).maybe(attenuation, Writer::u8);
        match source {
            Some(packed) => out.u16(packed),
            None => out.u16(self.entity).u8(self.channel),
        };
        out.u8_or_u16(wide_sound, self.sound.0).coords(self.origin);
    }

    pub(crate) fn decode_body(_: u8, from: &mut Reader<'_>) -> Result<Self, WireError> {
        let bits = u32::from(from.u8()?);
        let has = |bit| bits & bit != 0;
        let volume = from.when(has(HAS_VOLUME), Reader::u8)?.unwrap_or(u8::MAX);
        let steps = from.when(has(HAS_ATTENUATION), Reader::u8)?;
        let attenuation = steps.map_or(1.0, |steps| f32::from(steps) / ATTENUATION_STEPS);
        let (entity, channel) = if has(WIDE_ENTITY) { (from.u16()?, from.u8()?) } else { unpack_source(from.u16()?) };
        let sound = SoundIndex(from.u8_or_u16(has(WIDE_SOUND))?);
        Ok(Self { entity, channel, sound, volume, attenuation, origin: from.coords()? })
    }
}

/// Stops one channel of an entity: `svc_stopsound`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StopSound {
    pub entity: u16,
    pub channel: u8,
}

impl StopSound {
    pub(crate) const ID: u8 = 16;

    pub(crate) fn encode_message(&self, out: &mut Writer) {
        if let Some(packed) = pack_source(self.entity, self.channel) {
            out.u8(Self::ID).u16(packed);
        }
    }

    pub(crate) fn decode_body(_: u8, from: &mut Reader<'_>) -> Result<Self, WireError> {
        let (entity, channel) = unpack_source(from.u16()?);
        Ok(Self { entity, channel })
    }
}

/// A loop that plays for the whole level: `svc_spawnstaticsound`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StaticSound {
    pub origin: Vec3,
    pub sound: SoundIndex,
    /// The full volume is 255.
    pub volume: u8,
    /// This runs from 0, which is heard everywhere, to 4.
    pub attenuation: f32,
}

impl StaticSound {
    pub(crate) const ID: u8 = 29;
    pub(crate) const WIDE_ID: u8 = 44;

    pub(crate) fn encode_message(&self, out: &mut Writer) {
        let wide = self.sound.0 > 0xff;
        if !wide || out.protocol.is_wide() {
            out.u8(if wide { Self::WIDE_ID } else { Self::ID }).coords(self.origin).u8_or_u16(wide, self.sound.0);
            out.u8(self.volume).u8((self.attenuation * ATTENUATION_STEPS) as u8);
        }
    }

    pub(crate) fn decode_body(id: u8, from: &mut Reader<'_>) -> Result<Self, WireError> {
        Ok(Self {
            origin: from.coords()?,
            sound: SoundIndex(from.u8_or_u16(id == Self::WIDE_ID)?),
            volume: from.u8()?,
            attenuation: f32::from(from.u8()?) / ATTENUATION_STEPS,
        })
    }
}

/// The re-release's sound for one player, with no position: `svc_localsound`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LocalSound {
    pub sound: SoundIndex,
}

impl LocalSound {
    pub(crate) const ID: u8 = 56;

    pub(crate) fn encode_message(&self, out: &mut Writer) {
        let wide = self.sound.0 > 0xff;
        if !wide || out.protocol.is_wide() {
            out.u8(Self::ID).u8(bits_where([(wide, WIDE_SOUND)]) as u8).u8_or_u16(wide, self.sound.0);
        }
    }

    pub(crate) fn decode_body(_: u8, from: &mut Reader<'_>) -> Result<Self, WireError> {
        let wide = u32::from(from.u8()?) & WIDE_SOUND != 0;
        Ok(Self { sound: SoundIndex(from.u8_or_u16(wide)?) })
    }
}
