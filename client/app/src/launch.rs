//! Turns the command line into an engine's settings.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use etcetera::BaseStrategy;
use temblor_engine::{Engine, Settings};
use temblor_soft::Simd;
use tempfile::TempDir;

use crate::cvars::new_engine;
use crate::game_options::GameOptions;
use crate::options::{Options, SimdChoice};
use crate::terminal;

pub struct Launch {
    pub game: GameOptions,
    pub options: Options,
}

impl Launch {
    /// Returns the settings that every way of running has in common.
    pub fn settings(&self) -> Settings {
        let Self { game, options } = self;
        let mut settings = Settings::default();
        settings.base_dir = game.base_dirs.first().cloned().or_else(|| default_base_dir(game));
        settings.extra_base_dirs = game.base_dirs.iter().skip(1).cloned().collect();
        settings.base_games = game.base_games.clone();
        settings.games = [&game.packs[..], &game.games].concat();
        settings.optional_games = game.packs.iter().filter(|pack| !game.games.contains(pack)).cloned().collect();
        settings.commands = game.commands.clone();
        settings.user_dir = options.user_dir.clone();
        settings.keeps_settings = options.user_dir.is_some();
        settings.size = self.size().unwrap_or(settings.size);
        settings.seed = options.seed.unwrap_or(settings.seed);
        settings.max_players = game.dedicated.or(game.listen).unwrap_or(settings.max_players);
        settings.address = game.ip;
        settings.port = game.port.unwrap_or(settings.port);
        settings
    }

    /// Returns the settings for a run that keeps the player's settings and saves.
    pub fn persistent_settings(&self) -> Result<Settings> {
        let mut settings = self.settings();
        if settings.user_dir.is_none() {
            let platform = etcetera::base_strategy::choose_native_strategy();
            settings.user_dir =
                Some(platform.context("there is no home folder; give --user-dir")?.data_dir().join("temblor"));
        }
        settings.keeps_settings = true;
        Ok(settings)
    }

    /// Returns the size that was asked for, if any. `-width` or `-height` alone means 4:3.
    pub fn size(&self) -> Option<(u32, u32)> {
        self.options.size.or(match (self.game.width, self.game.height) {
            (None, None) => None,
            (Some(width), height) => Some((width, height.unwrap_or(width / 4 * 3))),
            (None, Some(height)) => Some(((height / 3).saturating_mul(4), height)),
        })
    }

    /// Returns the software renderer's threads, where 0 means one for each core.
    pub fn threads(&self) -> usize {
        self.options.threads.map_or(0, usize::from)
    }

    pub fn simd(&self) -> Simd {
        match self.options.simd {
            SimdChoice::Auto => Simd::Auto,
            SimdChoice::Scalar => Simd::Scalar,
        }
    }
}

/// Returns the current folder, if it holds the base game. As in Ironwail, the folders above it are tried next, but only
/// for a mod that is not to be found from here: otherwise the built-in game is meant.
fn default_base_dir(game: &GameOptions) -> Option<PathBuf> {
    let holds = |folder: &Path, name: &Path| temblor_files::find_path(folder, name, Path::is_dir).is_some();
    let base_games = || game.base_games.iter().map(String::as_str).chain([temblor_files::BASE_GAME]);
    let is_base = |folder: &Path| base_games().any(|name| holds(folder, name.as_ref()));
    let here = Path::new(".");
    if is_base(here) {
        return Some(here.into());
    }
    let mut mods = game.packs.iter().chain(&game.games);
    mods.find(|name| !holds(here, name) && !name.as_os_str().eq_ignore_ascii_case(temblor_files::BASE_GAME))?;
    std::env::current_dir().ok()?.ancestors().find(|folder| is_base(folder)).map(Path::to_owned)
}

/// An engine that leaves nothing behind, unless it was given a user folder.
pub struct Headless {
    pub engine: Engine,
    _scratch: Option<TempDir>,
}

impl Headless {
    pub fn start(mut settings: Settings) -> Result<Self> {
        let scratch = settings.user_dir.is_none().then(|| TempDir::with_prefix("temblor-"));
        let scratch = scratch.transpose().context("cannot make a temporary user folder")?;
        settings.user_dir = settings.user_dir.or(scratch.as_ref().map(|folder| folder.path().to_owned()));
        Ok(Self { engine: new_engine(&settings)?, _scratch: scratch })
    }

    /// Fails if the engine reported any error on the way.
    pub fn finish(mut self) -> ExitCode {
        self.engine.shut_down();
        terminal::print_messages(&mut self.engine);
        if self.engine.error_count() == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }
}
