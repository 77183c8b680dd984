//! Saved games, as bytes. Loading spawns the map afresh, for its precaches and static entities, and then replaces
//! every global and entity with the saved ones.

mod file;

use temblor_base::number::parse_f32;
use temblor_base::text::decode_file;
use temblor_console::Console;
use temblor_entities::entity_or_world;
use temblor_files::Files;
use temblor_model_builtins::Skeletons;
use temblor_protocol::PrecacheKind;
use temblor_protocol::constants::STOCK_LIGHTSTYLES;
use temblor_vm::{CoverageSink, Entity, TextError, Vm};

pub use self::file::{SaveError, SaveHeader};
use self::file::{SaveFile, write_note};
use crate::builtins::precache;
use crate::check_client::CheckClient;
use crate::client::SignonStage;
use crate::host::Host;
use crate::server::{Game, LevelFiles, Server};
use crate::{ServerError, cvars};

/// The kinds of note that hold what was precached after the map started.
const LATE_PRECACHES: [(&str, PrecacheKind); 3] =
    [("model", PrecacheKind::Model), ("sound", PrecacheKind::Sound), ("effect", PrecacheKind::ParticleEffect)];
const LIGHTSTYLE: &str = "lightstyle";
const SKELETON: &str = "skeleton";
/// The pattern of a steady light, for a style that has none: a blank line would not read back.
const STEADY: &[u8] = b"m";

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CannotSave {
    #[error("a multiplayer game cannot be saved")]
    Multiplayer,
    #[error("the player has not entered the level")]
    NoPlayer,
    #[error("the player is dead")]
    Dead,
    #[error("the level is over")]
    Intermission,
    #[error("a game with nomonsters cannot be saved")]
    NoMonsters,
}

impl Server {
    /// Whether `save` would work just now.
    pub fn can_save(&self) -> Result<(), CannotSave> {
        let Game { vm, world, level, .. } = &self.game;
        let player = self.clients.iter().find(|client| client.stage >= SignonStage::Spawned);
        match player {
            _ if self.clients.max_clients() > 1 => Err(CannotSave::Multiplayer),
            _ if level.has_no_monsters => Err(CannotSave::NoMonsters),
            _ if level.in_intermission => Err(CannotSave::Intermission),
            None => Err(CannotSave::NoPlayer),
            Some(player) if vm.get(player.entity, world.field.health) <= 0.0 => Err(CannotSave::Dead),
            Some(_) => Ok(()),
        }
    }

    #[doc(alias = "Host_Savegame_f")]
    pub fn save(&self) -> Result<Vec<u8>, CannotSave> {
        self.can_save()?;
        let Game { vm, level, precaches, .. } = &self.game;
        let mut out = Vec::new();
        self.save_header().write(&mut out);
        for pattern in &level.lightstyles[..STOCK_LIGHTSTYLES] {
            let start = out.len();
            out.extend(pattern.iter().filter(|letter| letter.is_ascii_alphanumeric()));
            if out.len() == start {
                out.extend(STEADY);
            }
            out.push(b'\n');
        }
        vm.save_globals(&mut out);
        for number in 0..vm.entity_count() as u32 {
            vm.save_entity(entity_or_world(vm, number), &mut out);
        }
        for (style, pattern) in level.lightstyles.iter().enumerate().skip(STOCK_LIGHTSTYLES) {
            if !pattern.is_empty() {
                write_note(&mut out, LIGHTSTYLE, style, pattern);
            }
        }
        for (note, kind) in LATE_PRECACHES {
            let list = precaches.list(kind);
            for (number, name) in (1..).zip(&list.names).skip(list.count_at_start) {
                write_note(&mut out, note, number, name);
            }
        }
        for (number, text) in level.animator.skeletons.save() {
            write_note(&mut out, SKELETON, number, text.as_bytes());
        }
        Ok(out)
    }

    fn save_header(&self) -> SaveHeader {
        let Game { vm, level, handles, .. } = &self.game;
        let name = self.localization.translate(vm.text(Entity::WORLD, handles.field.message));
        let name = if name.is_empty() { level.name.as_bytes() } else { name };
        let killed = vm.read(handles.global.killed_monsters) as i32;
        let monsters = vm.read(handles.global.total_monsters) as i32;
        SaveHeader {
            title: SaveHeader::compose_title(name, killed, monsters),
            game: None,
            map: level.name.clone(),
            skill: level.skill,
            time: vm.time,
            parms: self.clients.iter().next().map(|client| client.parms).unwrap_or_default(),
        }
    }

    /// Starts a one-player game from a save, which errors call `name`. The game waits for its client.
    #[doc(alias = "Host_Loadgame_f")]
    pub fn load(
        name: &str,
        bytes: &[u8],
        seed: u64,
        coverage: Option<CoverageSink>,
        files: &Files,
        console: &mut Console,
    ) -> Result<Self, ServerError> {
        let text = decode_file(bytes);
        let save = SaveFile::parse(&text).map_err(|error| ServerError::damaged(name, error))?;
        let level = LevelFiles::load(&save.header.map, seed, coverage, files, console)?;
        let saved = |global| save.globals.get(global).map_or(0.0, parse_f32);
        // The map must spawn as it did then, or the models' numbers would differ.
        let cvars = &mut console.cvars;
        cvars.set_f32(&cvars::SKILL, save.header.skill.into());
        cvars.set_f32(&cvars::DEATHMATCH, saved("deathmatch"));
        cvars.set_f32(&cvars::COOP, saved("coop"));
        cvars.set(&cvars::NOMONSTERS, "0");
        let mut server = Self::spawn(level, 1, saved("serverflags"), files, console)?;
        let (vm, mut host) = server.split(console);
        restore(vm, &mut host, &save).map_err(|error| ServerError::damaged(name, error))?;
        Ok(server)
    }
}

fn restore(vm: &mut Vm, host: &mut Host<'_>, save: &SaveFile<'_>) -> Result<(), Box<dyn std::error::Error>> {
    restore_lightstyles_and_precaches(vm, host, save)?;
    restore_skeletons(host, save);
    for number in 0..vm.entity_count() as u32 {
        host.world.unlink(entity_or_world(vm, number));
    }
    vm.reset_entities(save.entities.len())?;
    for &(name, text) in &save.globals.pairs {
        skip_unknown(host.console, vm.parse_global(name, text))?;
    }
    // The free slots are freed at time 0, so that they can be used again at once.
    vm.time = 0.0;
    for (number, block) in (0..).zip(&save.entities) {
        let entity = entity_or_world(vm, number);
        for &(name, text) in &block.pairs {
            skip_unknown(host.console, vm.parse_field(entity, name, text))?;
        }
        if block.pairs.is_empty() {
            host.free_entity(vm, entity);
        } else {
            host.world.link(vm, entity);
        }
    }
    vm.time = save.header.time;
    host.level.loaded_parms = Some(save.header.parms);
    host.level.check_client = CheckClient::default();
    Ok(())
}

fn restore_lightstyles_and_precaches(vm: &mut Vm, host: &mut Host<'_>, save: &SaveFile<'_>) -> crate::host::Result {
    for (pattern, saved) in host.level.lightstyles.iter_mut().zip(&save.lightstyles) {
        *pattern = saved.to_vec();
    }
    for &(note, number, text) in &save.notes {
        if let Some(&(_, kind)) = LATE_PRECACHES.iter().find(|(name, _)| name.as_bytes() == note) {
            precache(vm, host, kind, text)?;
        } else if note == LIGHTSTYLE.as_bytes()
            && let Some(pattern) = host.level.lightstyles.get_mut(number)
        {
            *pattern = text.to_vec();
        }
    }
    Ok(())
}

/// They replace those that the map made as it spawned.
fn restore_skeletons(host: &mut Host<'_>, save: &SaveFile<'_>) {
    host.level.animator.skeletons = Skeletons::default();
    for &(note, number, text) in &save.notes {
        if note == SKELETON.as_bytes() && host.level.animator.skeletons.restore(number, text, host.precaches).is_none()
        {
            host.console.warn(format_args!("saved skeleton {number} is damaged, or its model has no bones"));
        }
    }
}

/// Other engines save fields and globals of their own. A missing function, though, means another mod's save.
fn skip_unknown(console: &mut Console, outcome: Result<(), TextError>) -> Result<(), String> {
    match outcome {
        Err(error @ TextError::NoFunction(_)) => return Err(format!("{error}: it was saved with another progs.dat")),
        Err(error) => console.dprint(format!("{error}\n")),
        Ok(()) => {}
    }
    Ok(())
}
