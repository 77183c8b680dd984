//! Opens and compiles each combination of mods once. All share one cache of assets.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::OnceLock;

use temblor_engine::workbench::sources::Sources;
use temblor_engine::{Error, Settings};
use temblor_files::Files;

use crate::cvars::KnownCvars;
use crate::plan::Run;
use crate::suite::Game;

/// Parsed maps and models outlive the case that loaded them, up to this many bytes of files.
const RETAINED_BYTES: u64 = 512 << 20;

pub(crate) struct BuiltGame {
    pub settings: Settings,
    /// These are the game's files without the compiled modules.
    pub files: Files,
    pub sources: Sources,
    /// The known cvars are found when a case first sets one.
    pub cvars: OnceLock<Result<KnownCvars, Error>>,
}

/// A game that will not open or compile fails its own runs, and no others.
pub struct Games(pub(crate) BTreeMap<Game, Result<BuiltGame, Error>>);

impl Games {
    pub fn build(runs: &[Run<'_>]) -> Self {
        let shared = Files::in_memory::<&str, &[u8]>([]);
        shared.retain_assets(RETAINED_BYTES);
        let mut games = BTreeMap::new();
        for game in runs.iter().map(|run| &run.case.game) {
            if !games.contains_key(game) {
                games.insert(game.clone(), build(game, &shared));
            }
        }
        Self(games)
    }

    /// Returns what is odd about the games' folders, each thing once.
    pub fn warnings(&self) -> BTreeSet<&String> {
        self.0.values().flatten().flat_map(|built| built.files.warnings()).collect()
    }

    pub(crate) fn of(&self, run: &Run<'_>) -> Result<&BuiltGame, Error> {
        self.0[&run.case.game].as_ref().map_err(Error::clone)
    }
}

fn build(game: &Game, shared: &Files) -> Result<BuiltGame, Error> {
    let mut settings = Settings::default();
    settings.base_dir = game.base_dir.clone();
    // A bare name is a folder of the base directory, and never of the folder that the tests are run from.
    let in_base = |name: &PathBuf| match &game.base_dir {
        _ if name.components().count() > 1 => Ok(name.clone()),
        Some(base) => Ok(base.join(name)),
        None => Err(Error::in_file(name, "there is no such mod folder beside the suite")),
    };
    settings.games = game.mods.iter().map(in_base).collect::<Result<_, _>>()?;
    let files = shared.reopen(settings.file_setup()).map_err(Error::new)?.frozen();
    let sources = game.sources.as_deref().map_or_else(|| Sources::find(&files), Sources::of);
    sources.modules(&files)?;
    Ok(BuiltGame { settings, files, sources, cvars: OnceLock::new() })
}
