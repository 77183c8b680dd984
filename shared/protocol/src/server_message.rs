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
        1 => Nop as "svc_nop",
        2 => Disconnect as "svc_disconnect",
        3 => UpdateStat as "svc_updatestat" { stat: u8 = u8, value: i32 = i32 },
        4 => Version as "svc_version" { number: i32 = i32 },
        5 => SetView as "svc_setview" { entity: u16 = u16 },
        7 => Time as "svc_time" { seconds: f32 = finite },
        8 => Print as "svc_print" { text: &'a [u8] = string },
        9 => StuffText as "svc_stufftext" { text: &'a [u8] = string },
        10 => SetAngle as "svc_setangle" { angles: Vec3 = angles },
        12 => LightStyle as "svc_lightstyle" { style: u8 = u8, pattern: &'a [u8] = string },
        13 => UpdateName as "svc_updatename" { player: u8 = u8, name: &'a [u8] = string },
        14 => UpdateFrags as "svc_updatefrags" { player: u8 = u8, frags: i16 = i16 },
        /// The shirt is in the upper four bits and the trousers in the lower.
        17 => UpdateColors as "svc_updatecolors" { player: u8 = u8, colors: u8 = u8 },
        /// A count of 255 means an explosion's 1024.
        18 => Particle as "svc_particle" { origin: Vec3 = coords, direction: Vec3 = direction, count: u8 = u8, color: u8 = u8 },
        19 => Damage as "svc_damage" { armor: u8 = u8, blood: u8 = u8, source: Vec3 = coords },
        24 => SetPause as "svc_setpause" { paused: bool = bool },
        25 => SignOn as "svc_signonnum" { stage: u8 = u8 },
        26 => CenterPrint as "svc_centerprint" { text: &'a [u8] = string },
        27 => KilledMonster as "svc_killedmonster",
        28 => FoundSecret as "svc_foundsecret",
        30 => Intermission as "svc_intermission",
        31 => Finale as "svc_finale" { text: &'a [u8] = string },
        32 => CdTrack as "svc_cdtrack" { track: u8 = u8, loop_track: u8 = u8 },
        33 => SellScreen as "svc_sellscreen",
        34 => Cutscene as "svc_cutscene" { text: &'a [u8] = string },
        37 => Skybox as "svc_skybox" { name: &'a [u8] = string },
        40 => BonusFlash as "svc_bf",
        /// Density and colour are in 255ths.
        41 => Fog as "svc_fog" { density: u8 = u8, color: [u8; 3] = array, fade_centiseconds: i16 = i16 },
        /// The re-release's progs write this, and clients skip it.
        52 => Achievement as "svc_achievement" { id: &'a [u8] = string },
        /// The re-release's progs write this and the next, and clients skip both.
        54 => LevelCompleted as "svc_levelcompleted",
        55 => BackToLobby as "svc_backtolobby",
        78 => UpdateStatString as "svcfte_updatestatstring" { stat: u8 = u8, text: &'a [u8] = string },
        79 => UpdateStatFloat as "svcfte_updatestatfloat" { stat: u8 = u8, value: f32 = f32 },
        80 => TrailParticles as "svcfte_trailparticles" { entity: u16 = u16, effect: u16 = u16, start: Vec3 = coords, end: Vec3 = coords },
        81 => PointParticles as "svcfte_pointparticles" { effect: u16 = u16, origin: Vec3 = coords, velocity: Vec3 = coords, count: u16 = u16 },
        /// `PointParticles` with no velocity and a count of one.
        82 => PointParticle as "svcfte_pointparticles1" { effect: u16 = u16, origin: Vec3 = coords },
        /// The payload follows, and only `CSQC_Parse_Event` knows its length.
        83 => CsqcEvent as "svcfte_cgamepacket",
        /// The same with its length known, so that a client without the module can skip it.
        90 => SizedCsqcEvent as "svcfte_cgamepacket_sized" { payload: &'a [u8] = sized },
        /// Follows an entity's update, and holds until its next. `flags` are `RenderFlags`, and `colormod` multiplies the
        /// model's in 32nds, and `model_flags` add to the model's own.
        93 => EntityRender { entity: u16 = u16, flags: u8 = u8, colormod: [u8; 3] = array, model_flags: u8 = u8 },
        /// Follows an entity's update, and holds until its next. It names the effects that the entity trails and emits.
        94 => EntityParticles { entity: u16 = u16, trail: u16 = u16, emit: u16 = u16 },
        /// Follows an entity's update, and holds until its next. It gives the entity's place relative to a tag of `parent`,
        /// whose tags count from 1. `scale` is in sixteenths.
        95 => EntityAttachment { entity: u16 = u16, parent: u16 = u16, tag: u16 = u16, origin: Vec3 = coords, angles: Vec3 = angles, scale: u8 = u8 },
        /// Numbers this datagram, for `AcknowledgeFrame`, and names the last `InputSequence` that the server ran.
        100 => Frame { number: u32 = u32, last_input: u32 = u32 },
    }
    variable {
        Sound::ID => Sound as "svc_sound"(Sound),
        ServerInfo::ID => ServerInfo as "svc_serverinfo"(ServerInfo<'a>),
        ClientData::ID => ClientData as "svc_clientdata"(ClientData),
        StopSound::ID => StopSound as "svc_stopsound"(StopSound),
        StaticEntity::ID | StaticEntity::WIDE_ID => StaticEntity as "svc_spawnstatic"(StaticEntity),
        Baseline::ID | Baseline::WIDE_ID => Baseline as "svc_spawnbaseline"(Baseline),
        TempEntity::ID => TempEntity as "svc_temp_entity"(TempEntity<'a>),
        StaticSound::ID | StaticSound::WIDE_ID => StaticSound as "svc_spawnstaticsound"(StaticSound),
        LocalSound::ID => LocalSound as "svc_localsound"(LocalSound),
        Precache::ID => Precache as "svcfte_precache"(Precache<'a>),
        CsqcEntities::ID => CsqcEntities as "svcfte_csqcentities_sized"(CsqcEntities<'a>),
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
            | EntityRender { .. }
            | LevelCompleted
            | BackToLobby => Extensions::EFFECTS,
            EntityParticles { .. } => Extensions::ENTITY_PARTICLES,
            EntityAttachment { .. } => Extensions::ATTACHMENTS,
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
