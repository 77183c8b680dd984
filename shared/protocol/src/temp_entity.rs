//! Short-lived effects: id's, Rogue's (12 and 13), Nehahra's (15 to 17) and DarkPlaces' (from 50).

use glam::Vec3;

use crate::table::messages;
use crate::{Reader, ServerMessage, WireError, Writer};

/// Colours in Quake's palette.
const BLOOD_RED: u8 = 73;
const SPARK_YELLOW: u8 = 224;

messages! {
    /// `encode` and `decode` start at the kind byte; `ServerMessage::TempEntity` adds the message id.
    pub enum TempEntity<'a> as "temporary entity" from Reader<'a>;
    fixed {
        0 => Spike as "TE_SPIKE" { origin: Vec3 = coords },
        1 => SuperSpike as "TE_SUPERSPIKE" { origin: Vec3 = coords },
        2 => Gunshot as "TE_GUNSHOT" { origin: Vec3 = coords },
        3 => Explosion as "TE_EXPLOSION" { origin: Vec3 = coords },
        4 => TarExplosion as "TE_TAREXPLOSION" { origin: Vec3 = coords },
        5 => Lightning1 as "TE_LIGHTNING1" { entity: u16 = u16, start: Vec3 = coords, end: Vec3 = coords },
        6 => Lightning2 as "TE_LIGHTNING2" { entity: u16 = u16, start: Vec3 = coords, end: Vec3 = coords },
        7 => WizardSpike as "TE_WIZSPIKE" { origin: Vec3 = coords },
        8 => KnightSpike as "TE_KNIGHTSPIKE" { origin: Vec3 = coords },
        9 => Lightning3 as "TE_LIGHTNING3" { entity: u16 = u16, start: Vec3 = coords, end: Vec3 = coords },
        10 => LavaSplash as "TE_LAVASPLASH" { origin: Vec3 = coords },
        11 => Teleport as "TE_TELEPORT" { origin: Vec3 = coords },
        12 => Explosion2 as "TE_EXPLOSION2" { origin: Vec3 = coords, color_start: u8 = u8, color_count: u8 = u8 },
        13 => Beam as "TE_BEAM" { entity: u16 = u16, start: Vec3 = coords, end: Vec3 = coords },
        15 => RailTrail as "TE_RAILTRAIL" { start: Vec3 = coords, end: Vec3 = coords },
        /// The colour runs from 0 to 1.
        16 => Explosion3 as "TE_EXPLOSION3" { origin: Vec3 = coords, color: Vec3 = coords },
        17 => ModelBeam as "TE_LIGHTNING4NEH" { model: &'a [u8] = string, entity: u16 = u16, start: Vec3 = coords, end: Vec3 = coords },
        50 => Blood as "TE_BLOOD" { origin: Vec3 = coords, velocity: Vec3 = small_vector, count: u8 = u8 },
        51 => Spark as "TE_SPARK" { origin: Vec3 = coords, velocity: Vec3 = small_vector, count: u8 = u8 },
        52 => BloodShower as "TE_BLOODSHOWER" { mins: Vec3 = coords, maxs: Vec3 = coords, speed: f32 = coord, count: u16 = u16 },
        53 => ExplosionRgb as "TE_EXPLOSIONRGB" { origin: Vec3 = coords, color: [u8; 3] = array },
        54 => ParticleCube as "TE_PARTICLECUBE" {
            mins: Vec3 = coords, maxs: Vec3 = coords, velocity: Vec3 = coords,
            count: u16 = u16, color: u8 = u8, gravity: bool = bool, jitter: f32 = coord
        },
        55 => Rain as "TE_PARTICLERAIN" { mins: Vec3 = coords, maxs: Vec3 = coords, velocity: Vec3 = coords, count: u16 = u16, color: u8 = u8 },
        56 => Snow as "TE_PARTICLESNOW" { mins: Vec3 = coords, maxs: Vec3 = coords, velocity: Vec3 = coords, count: u16 = u16, color: u8 = u8 },
        57 => GunshotQuad as "TE_GUNSHOTQUAD" { origin: Vec3 = coords },
        58 => SpikeQuad as "TE_SPIKEQUAD" { origin: Vec3 = coords },
        59 => SuperSpikeQuad as "TE_SUPERSPIKEQUAD" { origin: Vec3 = coords },
        70 => ExplosionQuad as "TE_EXPLOSIONQUAD" { origin: Vec3 = coords },
        72 => SmallFlash as "TE_SMALLFLASH" { origin: Vec3 = coords },
        /// The light reaches `(radius + 1) * 8` units and lasts `(lifetime + 1) / 256` seconds.
        73 => CustomFlash as "TE_CUSTOMFLASH" { origin: Vec3 = coords, radius: u8 = u8, lifetime: u8 = u8, color: [u8; 3] = array },
        74 => FlameJet as "TE_FLAMEJET" { origin: Vec3 = coords, velocity: Vec3 = coords, count: u8 = u8 },
        75 => PlasmaBurn as "TE_PLASMABURN" { origin: Vec3 = coords },
        76 => PlasmaTrail as "TE_TEI_G3" { start: Vec3 = coords, end: Vec3 = coords, angles: Vec3 = coords },
        77 => Smoke as "TE_TEI_SMOKE" { origin: Vec3 = coords, velocity: Vec3 = coords, count: u8 = u8 },
        78 => BigExplosion as "TE_TEI_BIGEXPLOSION" { origin: Vec3 = coords },
        79 => PlasmaHit as "TE_TEI_PLASMAHIT" { origin: Vec3 = coords, velocity: Vec3 = coords, count: u8 = u8 },
    }
    variable {}
}

impl<'a> TempEntity<'a> {
    /// What QuakeC writes before one, and what `CSQC_Parse_TempEntity` follows.
    pub const ID: u8 = 23;

    /// Whether every NetQuake client knows it. The others end the game for a QuakeSpasm client.
    pub fn is_stock(&self) -> bool {
        use TempEntity::*;
        matches!(
            self,
            Spike { .. }
                | SuperSpike { .. }
                | Gunshot { .. }
                | Explosion { .. }
                | TarExplosion { .. }
                | Lightning1 { .. }
                | Lightning2 { .. }
                | Lightning3 { .. }
                | WizardSpike { .. }
                | KnightSpike { .. }
                | LavaSplash { .. }
                | Teleport { .. }
                | Explosion2 { .. }
                | Beam { .. }
        )
    }

    /// The nearest thing that every NetQuake client can show, if there is one.
    pub fn stock_equivalent(self) -> Option<ServerMessage<'a>> {
        use TempEntity::*;
        // 255 particles would be an explosion.
        let spray = |origin, velocity: Vec3, count: u8, color| {
            Some(ServerMessage::Particle { origin, direction: velocity * 0.1, count: count.min(254), color })
        };
        Some(ServerMessage::TempEntity(match self {
            Blood { origin, velocity, count } => return spray(origin, velocity, count, BLOOD_RED),
            Spark { origin, velocity, count } => return spray(origin, velocity, count, SPARK_YELLOW),
            GunshotQuad { origin } => Gunshot { origin },
            SpikeQuad { origin } => Spike { origin },
            SuperSpikeQuad { origin } => SuperSpike { origin },
            ExplosionQuad { origin } | ExplosionRgb { origin, .. } => Explosion { origin },
            _ if self.is_stock() => self,
            _ => return None,
        }))
    }

    pub(crate) fn encode_message(&self, out: &mut Writer) {
        self.encode(out.u8(Self::ID));
    }

    pub(crate) fn decode_body(_: u8, from: &mut Reader<'a>) -> Result<Self, WireError> {
        Self::decode(from)
    }
}
