//! One client: who it is, what it asks for, and what it has been sent.

use temblor_entities::UserCommand;
use temblor_protocol::{Channel, Extensions, Precache, Protocol, ServerMessage};
use temblor_vm::Entity;
use temblor_world::Pvs;

use super::connection::Connection;
use super::rate_limit::RateLimit;
use super::replicas::Replicas;
use super::stats::SentStats;
use crate::handles::SpawnParms;
use crate::precache::{KINDS, Precaches};

const MAX_INFO_KEYS: usize = 64;
const MAX_INFO_LENGTH: usize = 256;

/// How far a client has come into this level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SignonStage {
    /// It knows nothing of the level.
    Connected,
    /// It has been sent `svc_serverinfo`, and is loading.
    Loading,
    /// It has sent `prespawn`, and is being sent the sign-on data.
    Prespawning,
    /// It has all of the sign-on data.
    Prespawned,
    /// It has sent `spawn`, and QuakeC has put it in the game.
    Spawned,
    /// It has sent `begin`, and gets a datagram every tick.
    Playing,
}

/// What a client has been sent of this level, so that only changes need follow.
#[derive(Default)]
pub(crate) struct SentState {
    pub stats: SentStats,
    pub rules: SentRules,
    pub replicas: Replicas,
    pub is_forced_under_water: bool,
}

#[derive(Default)]
pub(crate) struct SentRules {
    /// The bits of each rule's value, in the order of the list of rules.
    pub values: Vec<u32>,
    /// The count of changes to cvars when the rules were last compared.
    pub cvar_changes: Option<u64>,
    pub pings_due: f64,
}

impl SentState {
    /// Has everything sent once more, as the start of a demo needs.
    pub fn send_all_again(&mut self) {
        self.stats = SentStats::default();
        self.rules = SentRules::default();
        self.replicas.send_all_again();
    }
}

#[doc(alias = "client_t")]
pub(crate) struct Client {
    pub entity: Entity,
    pub connection: Connection,
    pub stage: SignonStage,
    /// The seconds to wait before it is told of a new level.
    pub server_info_delay: f64,
    /// The number of the next part of the sign-on data.
    pub signon_part: usize,
    /// How many names of each precache list it knows.
    pub precaches_known: [usize; 3],
    pub sent: SentState,
    /// What it could see in the last frame. Setting this again is free while the player stays in the same leaves.
    pub pvs: Pvs,
    pub name: Vec<u8>,
    /// The shirt is in the upper four bits, and the trousers are in the lower four.
    pub colors: u8,
    /// The keys and values that `setinfo` and `forceinfokey` have set.
    pub info: Vec<(Vec<u8>, Vec<u8>)>,
    pub parms: SpawnParms,
    pub seconds_connected: f64,
    /// The smoothed round trip, in seconds.
    pub ping: f32,
    /// The smoothed share of numbered moves that never came.
    pub loss: f32,
    /// The latest command, with the buttons of all that came in this tick.
    pub command: UserCommand,
    /// Numbered commands that `SV_RunClientCommand` has yet to run.
    pub pending_commands: Vec<UserCommand>,
    /// The number of the last command that has had its effect.
    pub last_command_run: u32,
    /// Limits its console commands and events.
    pub request_limit: RateLimit,
    /// Limits the requests that reach the other players.
    pub chat_limit: RateLimit,
    /// Limits the seconds that its commands may claim, so that a fast clock moves it no faster.
    pub move_time_limit: RateLimit,
    /// QuakeC has asked for it to be dropped at the end of the tick.
    pub must_drop: bool,
}

impl Client {
    /// A client without a channel is a bot.
    pub fn new(entity: Entity, channel: Option<Box<dyn Channel>>, protocol: Protocol) -> Self {
        Self {
            entity,
            connection: Connection::new(channel, protocol),
            stage: SignonStage::Connected,
            server_info_delay: 0.0,
            signon_part: 0,
            precaches_known: [0; 3],
            sent: SentState::default(),
            pvs: Pvs::default(),
            name: b"unconnected".to_vec(),
            colors: 0,
            info: Vec::new(),
            parms: SpawnParms::default(),
            seconds_connected: 0.0,
            ping: 0.0,
            loss: 0.0,
            command: UserCommand::default(),
            pending_commands: Vec::new(),
            last_command_run: 0,
            request_limit: RateLimit::new(500.0, 1000.0),
            chat_limit: RateLimit::new(1.0, 10.0),
            move_time_limit: RateLimit::new(1.05, 0.5),
            must_drop: false,
        }
    }

    pub fn slot(&self) -> u8 {
        self.entity.index() as u8 - 1
    }

    pub fn begin_tick(&mut self, seconds: f64, now: f64) {
        self.connection.now = now;
        self.seconds_connected += seconds;
        self.request_limit.refill(seconds);
        self.chat_limit.refill(seconds);
        self.move_time_limit.refill(seconds);
    }

    /// Sends the client back to the start of the sign-on for a new level, as `SV_SendReconnect` does.
    pub fn reconnect(&mut self, protocol: Protocol) {
        /// Other engines run a stuffed `reconnect` a frame late, and fail if the next level's info is there first.
        const REMOTE_DELAY: f64 = 0.2;
        if self.stage > SignonStage::Connected {
            self.connection.stuff("reconnect\n");
            self.connection.send_reliable_now();
            self.server_info_delay = if self.connection.address().is_some() { REMOTE_DELAY } else { 0.0 };
        }
        self.connection.restart(protocol);
        self.stage = SignonStage::Connected;
        self.command = UserCommand::default();
        self.pending_commands.clear();
        self.sent = SentState { replicas: self.sent.replicas.restarted(), ..SentState::default() };
        self.pvs = Pvs::default();
    }

    /// Quirk kept: what QuakeC sends to a player from `ClientConnect` and `PutClientInServer` is lost. Mods with a
    /// full client module come from engines that deliver it.
    pub fn hears_quakec(&self) -> bool {
        self.stage >= SignonStage::Spawned || self.connection.has(Extensions::EARLY_MESSAGES)
    }

    /// Returns whether it may bother the other players just now, and tells it if not.
    pub fn may_chat(&mut self) -> bool {
        let is_allowed = self.connection.address().is_none() || self.chat_limit.take_one();
        if !is_allowed {
            self.connection.print("Not so fast.\n");
        }
        is_allowed
    }

    /// Sends the names that have been precached since it was last told, if it can take them.
    pub fn send_new_precaches(&mut self, precaches: &Precaches) {
        if !self.connection.has(Extensions::EFFECTS) {
            return;
        }
        for kind in KINDS {
            let names = &precaches.list(kind).names;
            for (index, name) in (1..).zip(names).skip(self.precaches_known[kind as usize]) {
                self.connection.send(&ServerMessage::Precache(Precache { kind, index, name }));
            }
            self.precaches_known[kind as usize] = names.len();
        }
    }

    /// An empty value removes the key.
    pub fn set_info(&mut self, key: &[u8], value: &[u8]) {
        self.info.retain(|(known, _)| known != key);
        if !value.is_empty() && self.info.len() < MAX_INFO_KEYS && key.len().max(value.len()) <= MAX_INFO_LENGTH {
            self.info.push((key.to_vec(), value.to_vec()));
        }
    }
}
