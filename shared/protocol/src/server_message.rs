//! Every message from a server to a client.

use glam::Vec3;

use crate::constants::STOCK_LIGHTSTYLES;
use crate::table::messages;
use crate::{
    Baseline, ClientData, CsqcEntities, EntityUpdate, Extensions, LocalSound, Precache, Reader, ServerInfo, Sound,
    StaticEntity, StaticSound, StopSound, TempEntity,
};

messages! {
    /// Ids from 77 to 100 are extensions: send them only to a client whose `Extensions` ask for them.
    pub enum ServerMessage<'a> as "server message" from Reader<'a>;
    fixed {
        1 => Nop,
        2 => Disconnect,
        3 => UpdateStat { stat: u8 = u8, value: i32 = i32 },
        4 => Version { number: i32 = i32 },
        5 => SetView { entity: u16 = u16 },
        7 => Time { seconds: f32 = finite },
        8 => Print { text: &'a [u8] = string },
        9 => StuffText { text: &'a [u8] = string },
        10 => SetAngle { angles: Vec3 = angles },
        12 => LightStyle { style: u8 = u8, pattern: &'a [u8] = string },
        13 => UpdateName { player: u8 = u8, name: &'a [u8] = string },
        14 => UpdateFrags { player: u8 = u8, frags: i16 = i16 },
        /// The shirt is in the upper four bits and the trousers in the lower.
        17 => UpdateColors { player: u8 = u8, colors: u8 = u8 },
        /// A count of 255 means an explosion's 1024.
        18 => Particle { origin: Vec3 = coords, direction: Vec3 = direction, count: u8 = u8, color: u8 = u8 },
        19 => Damage { armor: u8 = u8, blood: u8 = u8, source: Vec3 = coords },
        24 => SetPause { paused: bool = bool },
        25 => SignOn { stage: u8 = u8 },
        26 => CenterPrint { text: &'a [u8] = string },
        27 => KilledMonster,
        28 => FoundSecret,
        30 => Intermission,
        31 => Finale { text: &'a [u8] = string },
        32 => CdTrack { track: u8 = u8, loop_track: u8 = u8 },
        33 => SellScreen,
        34 => Cutscene { text: &'a [u8] = string },
        37 => Skybox { name: &'a [u8] = string },
        40 => BonusFlash,
        /// Density and colour are in 255ths.
        41 => Fog { density: u8 = u8, color: [u8; 3] = array, fade_centiseconds: i16 = i16 },
        /// The re-release's; clients skip it.
        52 => Achievement { id: &'a [u8] = string },
        /// The re-release's progs write this and the next, and clients skip both.
        54 => LevelCompleted,
        55 => BackToLobby,
        78 => UpdateStatString { stat: u8 = u8, text: &'a [u8] = string },
        79 => UpdateStatFloat { stat: u8 = u8, value: f32 = f32 },
        80 => TrailParticles { entity: u16 = u16, effect: u16 = u16, start: Vec3 = coords, end: Vec3 = coords },
        81 => PointParticles { effect: u16 = u16, origin: Vec3 = coords, velocity: Vec3 = coords, count: u16 = u16 },
        /// `PointParticles` with no velocity and a count of one.
        82 => PointParticle { effect: u16 = u16, origin: Vec3 = coords },
        /// The payload follows, and only `CSQC_Parse_Event` knows its length.
        83 => CsqcEvent,
        /// The same with its length known, so that a client without the module can skip it.
        90 => SizedCsqcEvent { payload: &'a [u8] = sized },
        /// Follows an entity's update, and holds until its next. `look` is `constants::Look`, `color` multiplies the
        /// model's in 32nds, and `model_flags` add to the model's own.
        93 => EntityLook { entity: u16 = u16, look: u8 = u8, color: [u8; 3] = array, model_flags: u8 = u8 },
        /// Numbers this datagram, for `AcknowledgeFrame`, and names the last `InputSequence` that the server ran.
        100 => Frame { number: u32 = u32, last_input: u32 = u32 },
    }
    variable {
        Sound::ID => Sound(Sound),
        ServerInfo::ID => ServerInfo(ServerInfo<'a>),
        ClientData::ID => ClientData(ClientData),
        StopSound::ID => StopSound(StopSound),
        StaticEntity::ID | StaticEntity::WIDE_ID => StaticEntity(StaticEntity),
        Baseline::ID | Baseline::WIDE_ID => Baseline(Baseline),
        TempEntity::ID => TempEntity(TempEntity<'a>),
        StaticSound::ID | StaticSound::WIDE_ID => StaticSound(StaticSound),
        LocalSound::ID => LocalSound(LocalSound),
        Precache::ID => Precache(Precache<'a>),
        CsqcEntities::ID => CsqcEntities(CsqcEntities<'a>),
        EntityUpdate::FIRST_ID.. => Update(EntityUpdate),
    }
}

impl ServerMessage<'_> {
    /// What a client must have asked for to be sent this. Any other client would stop at it.
    pub fn extension(&self) -> Extensions {
        use ServerMessage::*;
        // There is no wildcard, so that a new message must be placed here.
        match *self {
            TempEntity(effect) if !effect.is_stock() => Extensions::EFFECTS,
            LightStyle { style, .. } if usize::from(style) >= STOCK_LIGHTSTYLES => Extensions::EFFECTS,
            Precache(_)
            | UpdateStatString { .. }
            | UpdateStatFloat { .. }
            | TrailParticles { .. }
            | PointParticles { .. }
            | PointParticle { .. }
            | EntityLook { .. }
            | LevelCompleted
            | BackToLobby => Extensions::EFFECTS,
            CsqcEvent | SizedCsqcEvent { .. } | CsqcEntities(_) | Frame { .. } => Extensions::CSQC,
            Nop
            | Disconnect
            | UpdateStat { .. }
            | Version { .. }
            | SetView { .. }
            | Time { .. }
            | Print { .. }
            | StuffText { .. }
            | SetAngle { .. }
            | LightStyle { .. }
            | UpdateName { .. }
            | UpdateFrags { .. }
            | UpdateColors { .. }
            | Particle { .. }
            | Damage { .. }
            | SetPause { .. }
            | SignOn { .. }
            | CenterPrint { .. }
            | KilledMonster
            | FoundSecret
            | Intermission
            | Finale { .. }
            | CdTrack { .. }
            | SellScreen
            | Cutscene { .. }
            | Skybox { .. }
            | BonusFlash
            | Fog { .. }
            | Achievement { .. }
            | Sound(_)
            | ServerInfo(_)
            | ClientData(_)
            | StopSound(_)
            | StaticEntity(_)
            | Baseline(_)
            | TempEntity(_)
            | StaticSound(_)
            | LocalSound(_)
            | Update(_) => Extensions::empty(),
        }
    }
}
