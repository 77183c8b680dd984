//! The players' slots. Slot `n` is entity `n + 1`, and outlasts a level.

use temblor_protocol::{Channel, Extensions, Precache, Protocol, ServerMessage};
use temblor_qcworld::Intent;
use temblor_vm::Entity;

use crate::connection::Connection;
use crate::handles::SpawnParms;
use crate::precache::{KINDS, Precaches};
use crate::send::Viewer;

/// How far a client has come into this level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    /// Knows nothing of the level.
    Waiting,
    /// Has the server info, and is loading.
    Told,
    /// Is being sent the sign-on data.
    SigningOn,
    SignedOn,
    /// QuakeC has put it in the game.
    Spawned,
    Playing,
}

/// Something that may be spent no faster than it refills.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance {
    left: f64,
    per_second: f64,
    most: f64,
}

impl Allowance {
    const fn new(per_second: f64, most: f64) -> Self {
        Self { left: most, per_second, most }
    }

    pub fn refill(&mut self, seconds: f64) {
        self.left = (self.left + seconds * self.per_second).min(self.most);
    }

    /// Takes as much of `wanted` as is left.
    pub fn take(&mut self, wanted: f64) -> f64 {
        let taken = wanted.max(0.0).min(self.left);
        self.left -= taken;
        taken
    }

    pub fn take_one(&mut self) -> bool {
        self.left >= 1.0 && self.take(1.0) > 0.0
    }
}

pub(crate) struct Player {
    pub entity: Entity,
    pub connection: Connection,
    pub stage: Stage,
    /// Seconds before it may be told of a new level.
    pub wait: f64,
    /// The next part of the sign-on data.
    pub sign_on_part: usize,
    /// How many of each precache list it knows.
    pub precaches_known: [usize; 3],
    pub name: Vec<u8>,
    /// The shirt in the upper four bits, the trousers in the lower.
    pub colors: u8,
    /// What `setinfo` and `forceinfokey` have set.
    pub info: Vec<(Vec<u8>, Vec<u8>)>,
    pub parms: SpawnParms,
    pub seconds_connected: f64,
    /// In seconds, smoothed.
    pub ping: f32,
    /// The share of numbered moves that never came, smoothed.
    pub loss: f32,
    /// The latest command, with the buttons of all that came in this tick.
    pub input: Intent,
    /// Numbered commands that `SV_RunClientCommand` has yet to run.
    pub commands_due: Vec<Intent>,
    /// The number of the last command that has had its effect.
    pub input_run: u32,
    /// Commands and events.
    pub requests: Allowance,
    /// Requests that reach the other players.
    pub chat: Allowance,
    /// The seconds that its commands may claim, so that a fast clock is no faster.
    pub time_to_move: Allowance,
    pub is_leaving: bool,
    pub viewer: Viewer,
}

impl Player {
    const MOST_KEYS: usize = 64;
    const LONGEST_KEY: usize = 256;

    pub fn new(entity: Entity, channel: Option<Box<dyn Channel>>, protocol: Protocol) -> Self {
        let mut connection = Connection::new(channel);
        connection.restart(protocol);
        Self {
            entity,
            connection,
            stage: Stage::Waiting,
            wait: 0.0,
            sign_on_part: 0,
            precaches_known: [0; 3],
            name: b"unconnected".to_vec(),
            colors: 0,
            info: Vec::new(),
            parms: SpawnParms::default(),
            seconds_connected: 0.0,
            ping: 0.0,
            loss: 0.0,
            input: Intent::default(),
            commands_due: Vec::new(),
            input_run: 0,
            requests: Allowance::new(500.0, 1000.0),
            chat: Allowance::new(1.0, 10.0),
            time_to_move: Allowance::new(1.05, 0.5),
            is_leaving: false,
            viewer: Viewer::default(),
        }
    }

    pub fn slot(&self) -> u8 {
        self.entity.index() as u8 - 1
    }

    /// Quirk kept: what QuakeC sends to a player from `ClientConnect` and `PutClientInServer` is lost. Mods with a
    /// full client module come from engines that deliver it.
    pub fn hears_quakec(&self) -> bool {
        self.stage >= Stage::Spawned || self.connection.has(Extensions::EARLY_MESSAGES)
    }

    pub fn tell_precaches(&mut self, precaches: &Precaches) {
        if !self.connection.has(Extensions::EFFECTS) {
            return;
        }
        for kind in KINDS {
            let names = &precaches.list(kind).names;
            let known = std::mem::replace(&mut self.precaches_known[kind as usize], names.len());
            for (index, name) in (1..).zip(names).skip(known) {
                self.connection.send(&ServerMessage::Precache(Precache { kind, index, name }));
            }
        }
    }

    /// An empty value removes the key.
    pub fn set_info(&mut self, key: &[u8], value: &[u8]) {
        self.info.retain(|(known, _)| known != key);
        if !value.is_empty() && self.info.len() < Self::MOST_KEYS && key.len().max(value.len()) <= Self::LONGEST_KEY {
            self.info.push((key.to_vec(), value.to_vec()));
        }
    }
}

pub(crate) struct Players(Vec<Option<Player>>);

impl Players {
    pub fn new(slots: usize) -> Self {
        Self((0..slots).map(|_| None).collect())
    }

    pub fn slots(&self) -> usize {
        self.0.len()
    }

    /// Whether this entity is kept for a player, present or not.
    pub fn has_slot(&self, entity: Entity) -> bool {
        (1..=self.slots()).contains(&entity.index())
    }

    pub fn free_slot(&self) -> Option<usize> {
        self.0.iter().position(Option::is_none)
    }

    pub fn seat(&mut self, player: Player) -> &mut Player {
        self.0[usize::from(player.slot())].insert(player)
    }

    pub fn take(&mut self, entity: Entity) -> Option<Player> {
        self.0.get_mut(entity.index().checked_sub(1)?)?.take()
    }

    pub fn get(&self, entity: Entity) -> Option<&Player> {
        self.0.get(entity.index().checked_sub(1)?)?.as_ref()
    }

    pub fn get_mut(&mut self, entity: Entity) -> Option<&mut Player> {
        self.0.get_mut(entity.index().checked_sub(1)?)?.as_mut()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Player> {
        self.0.iter().flatten()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Player> {
        self.0.iter_mut().flatten()
    }

    /// Those who are here now. It borrows nothing, so QuakeC may run for each.
    pub fn entities(&self) -> impl Iterator<Item = Entity> + use<> {
        let present = |slot: usize| Some(self.0.get(slot)?.as_ref()?.entity);
        std::array::from_fn::<_, { temblor_protocol::constants::MAX_PLAYERS }, _>(present).into_iter().flatten()
    }

    /// The connections of those who have come at least this far.
    pub fn past(&mut self, stage: Stage) -> impl Iterator<Item = &mut Connection> {
        self.iter_mut().filter(move |player| player.stage >= stage).map(|player| &mut player.connection)
    }

    pub fn send_all(&mut self, stage: Stage, message: &ServerMessage<'_>) {
        self.past(stage).for_each(|connection| connection.send(message));
    }

    pub fn send_event(&mut self, message: &ServerMessage<'_>) {
        self.past(Stage::Playing).for_each(|connection| connection.send_event(message));
    }

    pub fn has_local(&self) -> bool {
        self.iter().any(|player| player.connection.is_local())
    }
}
