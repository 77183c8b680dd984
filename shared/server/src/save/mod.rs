//! Saved games, as bytes. Loading spawns the map afresh, for its precaches and static entities, then replaces every
//! global and entity with the saved ones.

mod file;

pub(crate) use file::HEADER_LIGHTSTYLES;
pub use file::{SaveError, SaveHeader};
use file::{SaveFile, write_note};
use temblor_base::number::parse_f32;
use temblor_console::Console;
use temblor_files::Files;
use temblor_protocol::PrecacheKind;
use temblor_vm::{Entity, TextError, Vm};

use crate::handles::numbered;
use crate::host::Host;
use crate::player::Stage;
use crate::server::Parts;
use crate::{Options, Server, ServerError, cvars};

/// The kinds of note that hold what was precached after the map started.
const LATE_PRECACHES: [(&str, PrecacheKind); 3] =
    [("model", PrecacheKind::Model), ("sound", PrecacheKind::Sound), ("effect", PrecacheKind::ParticleEffect)];
const LIGHTSTYLE: &str = "lightstyle";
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
        let player = self.players.iter().next().filter(|player| player.stage >= Stage::Spawned);
        match player {
            _ if self.players.slots() > 1 => Err(CannotSave::Multiplayer),
            _ if self.level.has_no_monsters => Err(CannotSave::NoMonsters),
            _ if self.level.in_intermission => Err(CannotSave::Intermission),
            None => Err(CannotSave::NoPlayer),
            Some(player) if self.vm.get(player.entity, self.handles.field.health) <= 0.0 => Err(CannotSave::Dead),
            Some(_) => Ok(()),
        }
    }

    pub fn save(&self) -> Result<Vec<u8>, CannotSave> {
        self.can_save()?;
        let (vm, level, mut out) = (&self.vm, &self.level, Vec::new());
        self.save_header().write(&mut out);
        let (stock_styles, more_styles) = level.lightstyles.split_at(HEADER_LIGHTSTYLES);
        for pattern in stock_styles {
            let start = out.len();
            out.extend(pattern.iter().filter(|letter| letter.is_ascii_alphanumeric()));
            out.extend(if out.len() == start { STEADY } else { b"" });
            out.push(b'\n');
        }
        vm.save_globals(&mut out);
        (0..vm.entity_count() as u32).for_each(|number| vm.save_entity(numbered(vm, number), &mut out));
        for (style, pattern) in (HEADER_LIGHTSTYLES..).zip(more_styles).filter(|(_, pattern)| !pattern.is_empty()) {
            write_note(&mut out, LIGHTSTYLE, style, pattern);
        }
        for (note, kind) in LATE_PRECACHES {
            let list = level.precaches.list(kind);
            (1..).zip(&list.names).skip(list.early).for_each(|(number, name)| write_note(&mut out, note, number, name));
        }
        Ok(out)
    }

    fn save_header(&self) -> SaveHeader {
        let (vm, level, global) = (&self.vm, &self.level, &self.handles.global);
        let name = self.texts.translate(vm.text(Entity::WORLD, self.handles.field.message));
        let name = if name.is_empty() { level.name.as_bytes() } else { name };
        let [killed, monsters] = [global.killed_monsters, global.total_monsters].map(|count| vm.read(count) as i32);
        SaveHeader {
            title: SaveHeader::compose_title(name, killed, monsters),
            game: None,
            map: level.name.clone(),
            skill: level.skill,
            time: vm.time,
            parms: self.players.iter().next().map(|player| player.parms).unwrap_or_default(),
        }
    }

    /// A one-player game from a save, which `name` stands for in errors. It waits for its client.
    pub fn load(
        name: &str,
        bytes: &[u8],
        seed: u64,
        files: &Files,
        console: &mut Console,
    ) -> Result<Self, ServerError> {
        let text = temblor_base::text::decode_file(bytes);
        let save = SaveFile::parse(&text).map_err(|error| ServerError::damaged(name, error))?;
        let parts = Parts::load(&save.header.map, seed, files, console)?;
        let saved = |global| save.globals.get(global).map_or(0.0, parse_f32);
        // The map must spawn as it did then, or the models' numbers would differ.
        let cvars = &mut console.cvars;
        cvars.set_f32(&cvars::SKILL, save.header.skill.into());
        cvars.set_f32(&cvars::DEATHMATCH, saved("deathmatch"));
        cvars.set_f32(&cvars::COOP, saved("coop"));
        cvars.set(&cvars::NOMONSTERS, "0");
        let mut server =
            Self::from_parts(parts, Options { seed, max_players: 1 }, saved("serverflags"), files, console)?;
        let (mut host, vm) = server.split(console);
        host.restore(vm, &save).map_err(|error| ServerError::damaged(name, error))?;
        Ok(server)
    }
}

impl Host<'_> {
    fn restore(&mut self, vm: &mut Vm, save: &SaveFile<'_>) -> Result<(), Box<dyn std::error::Error>> {
        self.restore_notes(vm, save)?;
        (0..vm.entity_count() as u32).for_each(|number| self.level.forget(numbered(vm, number)));
        vm.reset_entities(save.entities.len())?;
        for &(name, text) in &save.globals.pairs {
            self.overlook_unknown(vm.parse_global(name, text))?;
        }
        vm.time = 0.0;
        for (number, block) in (0..).zip(&save.entities) {
            let entity = numbered(vm, number);
            for &(name, text) in &block.pairs {
                self.overlook_unknown(vm.parse_field(entity, name, text))?;
            }
            if block.pairs.is_empty() { self.remove(vm, entity) } else { self.link(vm, entity) }
        }
        vm.time = save.header.time;
        self.level.restored = Some(save.header.parms);
        self.level.lookout = Default::default();
        Ok(())
    }

    fn restore_notes(&mut self, vm: &mut Vm, save: &SaveFile<'_>) -> crate::host::Result {
        self.level.lightstyles.iter_mut().zip(&save.lightstyles).for_each(|(kept, saved)| *kept = saved.to_vec());
        for &(note, number, text) in &save.notes {
            if let Some(&(_, kind)) = LATE_PRECACHES.iter().find(|(name, _)| name.as_bytes() == note) {
                self.precache(vm, kind, text)?;
            } else if let Some(kept) = self.level.lightstyles.get_mut(number).filter(|_| note == LIGHTSTYLE.as_bytes())
            {
                *kept = text.to_vec();
            }
        }
        Ok(())
    }

    /// Other engines save fields and globals of their own. A missing function, though, means another mod's save.
    fn overlook_unknown(&mut self, outcome: Result<(), TextError>) -> Result<(), String> {
        match outcome {
            Err(error @ TextError::NoFunction(_)) => {
                return Err(format!("{error}: it was saved with another progs.dat"));
            }
            Err(error) => self.console.dprint(format!("{error}\n")),
            Ok(()) => {}
        }
        Ok(())
    }
}
