//! What the server keeps in order to describe a level to its clients, frame after frame.

use temblor_protocol::constants::MAX_PLAYERS;
use temblor_protocol::{EntityState, Protocol, Writer};
use temblor_vm::Entity;
use temblor_world::Pvs;

use crate::client::CustomStat;

pub(crate) struct Snapshots {
    /// By entity number. An update holds only what differs from the baseline.
    pub baselines: Vec<EntityState>,
    /// By entity number, the last `.Version` that was noticed.
    pub versions: Vec<f32>,
    pub custom_stats: Vec<CustomStat>,
    /// The frags as the clients know them. Bots in QuakeC keep theirs in the slots of absent players.
    pub frags: [i16; MAX_PLAYERS],
    /// The entities that have a `SendEntity`, each with this frame's `SendFlags`.
    pub csqc_entities: Vec<(Entity, u32)>,
    pub scratch: Scratch,
}

/// Storage that is kept so that a frame allocates nothing.
pub(crate) struct Scratch {
    pub datagram: Writer,
    pub csqc_list: Writer,
    pub csqc_payload: Writer,
    pub entities: Vec<Entity>,
    pub multicast_pvs: Pvs,
}

impl Snapshots {
    pub fn new(protocol: Protocol) -> Self {
        Self {
            baselines: Vec::new(),
            versions: Vec::new(),
            custom_stats: Vec::new(),
            frags: [0; MAX_PLAYERS],
            csqc_entities: Vec::new(),
            scratch: Scratch {
                datagram: Writer::new(protocol),
                csqc_list: Writer::new(protocol),
                csqc_payload: Writer::new(protocol),
                entities: Vec::new(),
                multicast_pvs: Pvs::default(),
            },
        }
    }
}
