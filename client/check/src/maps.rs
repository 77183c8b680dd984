//! Loads each map, and holds its entities against the server's code.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use temblor_base::text::{letters, plain};
use temblor_files::{BASE_GAME_RANK, Files};
use temblor_formats::entities::Entities;
use temblor_vm::Vm;

use crate::assets::NamedFiles;
use crate::modules::defines;
use crate::report::{Section, Severity, counted};

#[derive(Default)]
struct Survey {
    classes: BTreeSet<Vec<u8>>,
    broken: Vec<String>,
    oddities: Vec<String>,
    /// These two give the first map in which each was seen.
    unknown_classes: BTreeMap<String, String>,
    dead_ends: BTreeMap<String, String>,
}

/// A level to try the game on: the start map or else the first with a player's start, and a mod's own if it has any.
pub fn first_level(files: &Files) -> Option<String> {
    let mut maps = files.glob("maps/*.bsp");
    maps.sort_by_cached_key(|name| (Reverse(files.locate(name).map(|found| found.rank)), name != "maps/start.bsp"));
    let is_level = |file: &&String| {
        let is_start = |class: &[u8]| class.starts_with(b"info_player_");
        let Ok(map) = files.map(file) else { return false };
        Entities::new(&map.entities).map_while(Result::ok).any(|entity| entity.get("classname").is_some_and(is_start))
    };
    // The name goes into a console command, where a quote or a line's end would start another.
    let file = maps
        .iter()
        .filter(|name| !name.contains(|letter: char| letter == '"' || letter.is_control()))
        .find(is_level)?;
    Some(file.strip_prefix("maps/")?.strip_suffix(".bsp")?.into())
}

/// Also gives the classes of all the entities.
/// With a mod, only its own maps count: the base game's are not its author's to mend.
pub fn check(files: &Files, server: Option<&Vm>, named_files: &mut NamedFiles) -> (Section, BTreeSet<Vec<u8>>) {
    let has_mod = !files.setup().mods.is_empty();
    let mut maps = [files.glob("maps/*.bsp"), files.glob("maps/*/*.bsp")].concat();
    maps.retain(|name| !has_mod || files.locate(name).is_some_and(|found| found.rank > BASE_GAME_RANK));
    let mut survey = Survey::default();
    for name in &maps {
        if let Err(error) = survey.visit(name, files, server, named_files) {
            survey.broken.push(error);
        }
    }
    let owner = if has_mod { " of the mod's own" } else { "" };
    let mut section = Section::new(format_args!("Maps: {}{owner}", counted(maps.len(), "file")));
    let line = |(what, map)| format!("{what}, in {map}");
    section.list(Severity::Error, "maps that do not load", survey.broken);
    section.list(Severity::Warning, "exits to maps that are missing", survey.dead_ends.into_iter().map(line));
    let unknown = survey.unknown_classes.into_iter().map(line);
    section.list(Severity::Warning, "entities that are left out, for they have no spawn function", unknown);
    section.list(Severity::Note, "maps that load in spite of a fault", survey.oddities);
    (section, survey.classes)
}

fn can_spawn(vm: &Vm, class: &[u8]) -> bool {
    defines(vm, class) || defines(vm, [b"spawnfunc_", class].concat()) || defines(vm, "SV_OnEntityNoSpawnFunction")
}

impl Survey {
    fn visit(
        &mut self,
        name: &str,
        files: &Files,
        server: Option<&Vm>,
        named_files: &mut NamedFiles,
    ) -> Result<(), String> {
        let map = files.map(name).map_err(|error| error.to_string())?;
        self.oddities.extend(map.warnings.iter().map(|warning| format!("{name}: {warning}")));
        for entity in Entities::new(&map.entities) {
            let entity = entity.map_err(|error| format!("{name}: {error}"))?;
            let Some(class) = entity.get("classname") else { continue };
            self.classes.insert(class.into());
            if server.is_some_and(|vm| !can_spawn(vm, class)) {
                self.unknown_classes.entry(plain(class)).or_insert_with(|| name.into());
                continue;
            }
            if let (b"trigger_changelevel", Some(next)) = (class, entity.get("map")) {
                let next = format!("maps/{}.bsp", letters(next));
                if !files.exists(&next) {
                    self.dead_ends.entry(next).or_insert_with(|| name.into());
                }
            }
            // Keys that start with an underscore are for the map's compiler.
            for (_, value) in entity.pairs.iter().filter(|(key, _)| !key.starts_with(b"_")) {
                named_files.add_guess(value, || name.into());
            }
        }
        Ok(())
    }
}
