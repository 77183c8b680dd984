//! All that lasts for one map, apart from what the VM holds.

use std::sync::Arc;

use glam::Vec3;
use temblor_base::Random;
use temblor_console::Console;
use temblor_files::Files;
use temblor_formats::Bsp;
use temblor_protocol::constants::{MAX_LIGHTSTYLES, MAX_PLAYERS};
use temblor_protocol::{EntityState, Protocol, ServerMessage, Writer};
use temblor_vm::Entity;
use temblor_world::movement::Settings;
use temblor_world::{Bounds, Contents, Pvs, TouchedLeaves, World};

use crate::cvars;
use crate::handles::SpawnParms;
use crate::monster::Lookout;
use crate::physics::Pushables;
use crate::precache::Precaches;
use crate::send::{CustomStat, Scratch};

/// What the server knows of an entity that QuakeC cannot see.
#[derive(Clone, Default)]
pub(crate) struct Record {
    pub baseline: EntityState,
    /// Where it was last linked. One that never was is in no leaf, and so is not seen.
    linked: Option<Bounds>,
    /// Quirk kept: one that had no model when it was last linked is not sent, even if it has one now.
    pub was_linked_with_model: bool,
    leaves: TouchedLeaves,
    /// Leaves are found only when someone looks.
    leaves_are_stale: bool,
    /// When it last thought, and the frame that it had before.
    pub last_think: (f32, f32),
    /// The last point at which it was asked what it is in, and the answer.
    contents: Option<(Vec3, Contents)>,
    /// Counts the entities that have had this number.
    pub generation: u32,
    /// The last `.Version` that was noticed.
    pub version: f32,
}

impl Record {
    #[inline]
    pub fn place(&mut self, bounds: Option<Bounds>) {
        self.leaves_are_stale |= self.linked != bounds;
        self.linked = bounds;
    }
}

/// What every client gets before it enters, in parts that each fit a message.
pub(crate) struct SignOn {
    pub bytes: Writer,
    cuts: Vec<usize>,
}

impl SignOn {
    /// id's clients take no more than 8000 bytes at once.
    const PART: usize = 7000;

    /// Notes that a message starts here.
    pub fn allow_cut(&mut self) {
        if self.bytes.len() - self.cuts.last().unwrap_or(&0) > Self::PART {
            self.cuts.push(self.bytes.len());
        }
    }

    pub fn add(&mut self, message: &ServerMessage<'_>) {
        self.allow_cut();
        message.encode(&mut self.bytes);
    }

    pub fn part(&self, number: usize) -> Option<&[u8]> {
        let start = number.checked_sub(1).map_or(Some(&0), |before| self.cuts.get(before))?;
        Some(&self.bytes.as_bytes()[*start..self.cuts.get(number).copied().unwrap_or(self.bytes.len())])
    }
}

/// What QuakeC's `Write` builtins have written and the clients have not yet got.
pub(crate) struct Written {
    pub unreliable: Writer,
    pub reliable: Writer,
    pub multicast: Writer,
    /// `Some` only while `SendEntity` runs.
    pub entity: Option<Writer>,
}

pub(crate) struct Level {
    pub name: String,
    pub skill: u8,
    pub has_no_monsters: bool,
    pub protocol: Protocol,
    /// The mission packs have more weapons than a byte has bits, so their clients expect a bit's number.
    pub numbers_weapons: bool,
    pub world: World,
    pub precaches: Precaches,
    pub lightstyles: Vec<Vec<u8>>,
    pub sign_on: SignOn,
    pub written: Written,
    pub stats: Vec<CustomStat>,
    /// As the clients know them. Bots in QuakeC keep theirs in the slots of absent players.
    pub frags: [i16; MAX_PLAYERS],
    pub is_spawning: bool,
    /// How long the game has been paused, if it is.
    pub paused_for: Option<f64>,
    /// The parms of a loaded game's player, until that player has entered. Time stands still meanwhile.
    pub restored: Option<SpawnParms>,
    pub in_intermission: bool,
    /// When the finale's text will all have been shown.
    pub finale_ends_at: Option<f64>,
    pub is_leaving: bool,
    /// The length of this frame.
    pub seconds: f64,
    pub movement: Settings,
    /// `Cvars::changes` when `movement` was read.
    pub cvars_seen: u64,
    pub random: Random,
    pub lookout: Lookout,
    /// A stack, since touches happen within touches.
    pub touched: Vec<u32>,
    pub scratch: Scratch,
    /// Made when a pusher first moves.
    pub pushables: Option<Pushables>,
    records: Vec<Record>,
}

impl Level {
    /// Settles the cvars that hold for a whole map.
    pub fn new(name: &str, map: Arc<Bsp>, seed: u64, files: &Files, console: &mut Console) -> Self {
        let protocol = Protocol::from_number(console.cvars.i32(&cvars::SV_PROTOCOL)).unwrap_or_else(|_| {
            console.warn("sv_protocol must be 15, 666 or 999");
            Protocol::default()
        });
        let cvars = &mut console.cvars;
        let skill = (cvars.f32(&cvars::SKILL) + 0.5).clamp(0.0, 3.0) as u8;
        cvars.set_f32(&cvars::SKILL, skill.into());
        if cvars.bool(&cvars::COOP) {
            cvars.set(&cvars::DEATHMATCH, "0");
        }
        if files.exists("gfx/pop.lmp") {
            cvars.set(&cvars::REGISTERED, "1");
        }
        let writer = || Writer::new(protocol);
        Self {
            name: name.into(),
            skill,
            has_no_monsters: cvars.bool(&cvars::NOMONSTERS),
            protocol,
            numbers_weapons: ["hipnotic", "rogue", "quoth"].into_iter().any(|pack| files.has_game(pack)),
            precaches: Precaches::new(&map_file(name), &map),
            world: World::new(map),
            lightstyles: vec![Vec::new(); MAX_LIGHTSTYLES],
            sign_on: SignOn { bytes: writer(), cuts: Vec::new() },
            written: Written { unreliable: writer(), reliable: writer(), multicast: writer(), entity: None },
            stats: Vec::new(),
            frags: [0; MAX_PLAYERS],
            is_spawning: true,
            paused_for: None,
            restored: None,
            in_intermission: false,
            finale_ends_at: None,
            is_leaving: false,
            seconds: 0.0,
            movement: cvars::movement(cvars),
            cvars_seen: 0,
            random: Random::new(seed, "monsters"),
            lookout: Lookout::default(),
            touched: Vec::new(),
            scratch: Scratch::new(protocol),
            pushables: None,
            records: Vec::new(),
        }
    }

    #[inline]
    pub fn record(&mut self, entity: Entity) -> &mut Record {
        if entity.index() >= self.records.len() {
            self.records.resize_with(entity.index() + 1, Record::default);
        }
        &mut self.records[entity.index()]
    }

    /// Takes a removed entity out of the world.
    pub fn forget(&mut self, entity: Entity) {
        self.world.unlink(entity.index() as u32);
        let record = self.record(entity);
        record.place(None);
        record.last_think = (0.0, 0.0);
        record.generation = record.generation.wrapping_add(1);
    }

    /// What the map holds where an entity is. Monsters ask every frame, and move in few of them.
    #[inline]
    pub fn contents_at(&mut self, entity: Entity, origin: Vec3) -> Contents {
        if let Some((_, contents)) = self.record(entity).contents.filter(|&(asked, _)| asked == origin) {
            return contents;
        }
        let contents = self.world.contents(origin);
        self.record(entity).contents = Some((origin, contents));
        contents
    }

    #[inline]
    pub fn is_in_view(&mut self, entity: Entity, view: &Pvs) -> bool {
        let Some(record) = self.records.get_mut(entity.index()) else { return false };
        if std::mem::take(&mut record.leaves_are_stale) {
            record.leaves = record.linked.map(|bounds| TouchedLeaves::of(self.world.map(), bounds)).unwrap_or_default();
        }
        view.sees(&record.leaves)
    }
}

/// A map's name without the extension that a player may have typed.
pub(crate) fn map_name(typed: &str) -> &str {
    typed
        .rsplit_once('.')
        .filter(|(_, extension)| extension.eq_ignore_ascii_case("bsp"))
        .map_or(typed, |(name, _)| name)
}

/// The file that `map NAME` loads.
pub fn map_file(name: &str) -> String {
    format!("maps/{}.bsp", map_name(name))
}
