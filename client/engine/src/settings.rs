//! The choices that are made before an engine starts.

use std::net::IpAddr;
use std::path::PathBuf;

use temblor_files::Setup;
use temblor_protocol::net::DEFAULT_PORT;
use temblor_vm::CoverageSink;

/// How an engine starts. Begin with `Settings::default()` and change the fields that matter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The folder that holds `id1`. With none, the built-in game is played.
    pub base_dir: Option<PathBuf>,
    /// Mods, each a folder in the base directory or a path. The last wins.
    pub games: Vec<PathBuf>,
    /// More folders that hold games. Each lies above `base_dir` and the ones before it.
    #[doc(hidden)]
    pub extra_base_dirs: Vec<PathBuf>,
    /// Folders that take the place of `id1`.
    #[doc(hidden)]
    pub base_games: Vec<String>,
    /// Those of `games` that need not exist, because their name alone chooses a status bar.
    #[doc(hidden)]
    pub optional_games: Vec<PathBuf>,
    /// Where saves, demos and screenshots go. With none, nothing can be written.
    pub user_dir: Option<PathBuf>,
    /// Whether the player's own configs are read at the start, and the settings written at the end.
    pub keeps_settings: bool,
    /// Console lines, which run where `quake.rc` says `stuffcmds`.
    pub commands: Vec<String>,
    /// The width and height of the frame, in pixels, each held between 1 and [`Self::MAX_SIDE`].
    pub size: (u32, u32),
    /// The seed of every random generator.
    pub seed: u64,
    /// The rate at which [`Engine::mix`](crate::Engine::mix) gives sound. With none, no sound is even loaded.
    pub sample_rate: Option<u32>,
    /// The number of players, up to 16. With more than one, the server accepts players over the network.
    pub max_players: usize,
    /// Whether this is a server with no player of its own. It then has no client, menus or sound.
    pub dedicated: bool,
    /// The address that the server listens on. With none, every address of the machine.
    pub address: Option<IpAddr>,
    /// The server's UDP port, and the one that `connect` tries when given none.
    pub port: u16,
    /// If there is one, each QuakeC module counts its statements and reports there when it ends.
    #[doc(hidden)]
    pub coverage: Option<CoverageSink>,
}

impl Settings {
    /// The most pixels along either side of a frame.
    pub const MAX_SIDE: u32 = 16_384;

    /// Reads a size such as `640x480`.
    #[doc(hidden)]
    pub fn parse_size(text: &str) -> Option<(u32, u32)> {
        let side = |text: &str| text.parse().ok().filter(|side| (1..=Self::MAX_SIDE).contains(side));
        text.split_once(['x', 'X']).and_then(|(width, height)| side(width).zip(side(height)))
    }

    /// Returns the search path that these settings ask for.
    #[doc(hidden)]
    pub fn file_setup(&self) -> Setup {
        let built_in = if self.base_dir.is_none() { temblor_assets::game() } else { temblor_assets::last_resort() };
        Setup {
            base: self.base_dir.clone(),
            extra_bases: self.extra_base_dirs.clone(),
            base_games: self.base_games.clone(),
            mods: self.games.clone(),
            optional_mods: self.optional_games.clone(),
            user: self.user_dir.clone(),
            built_in,
        }
    }
}

impl Default for Settings {
    /// The built-in game at 640 by 480, for one player, with seed 0, no sound and no user folder.
    fn default() -> Self {
        Self {
            base_dir: None,
            games: Vec::new(),
            extra_base_dirs: Vec::new(),
            base_games: Vec::new(),
            optional_games: Vec::new(),
            user_dir: None,
            keeps_settings: false,
            commands: Vec::new(),
            size: (640, 480),
            seed: 0,
            sample_rate: None,
            max_players: 1,
            dedicated: false,
            address: None,
            port: DEFAULT_PORT,
            coverage: None,
        }
    }
}
