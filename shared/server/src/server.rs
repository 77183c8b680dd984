//! The server as the engine sees it.

use std::sync::Arc;

use temblor_base::Random;
use temblor_console::{Args, Console};
use temblor_entities::{EntityWorld, Rotation, Side, call_entry_point};
use temblor_files::Files;
use temblor_formats::Bsp;
use temblor_formats::localization::Localization;
use temblor_protocol::Channel;
use temblor_protocol::constants::MAX_PLAYERS;
use temblor_vm::{CoverageSink, Entity, Vm};

use crate::ServerError;
use crate::client::Clients;
use crate::commands::run_console_command;
use crate::cvars;
use crate::frame::{apply_cvars, run_frame, run_paused_frame};
use crate::handles::Handles;
use crate::host::Host;
use crate::level::{Level, map_file, map_name};
use crate::messages::Messages;
use crate::player_physics::accelerate_player;
use crate::precache::Precaches;
use crate::progs::load_progs;
use crate::receive::read_client;
use crate::send::send_frame;
use crate::signon;
use crate::snapshot::Snapshots;
use crate::spawn::spawn_level;

type Result<T = ()> = std::result::Result<T, ServerError>;

/// As in id's game, a frame that is longer than this slows the game down.
const MAX_FRAME_SECONDS: f64 = 0.1;

#[derive(Clone, Debug)]
pub struct Options {
    pub seed: u64,
    /// This is held between 1 and 16.
    pub max_players: usize,
    /// If there is one, each level's QuakeC counts its statements and reports there.
    pub coverage: Option<CoverageSink>,
}

/// A level's files. They are read before anything of the running game is touched.
pub(crate) struct LevelFiles {
    name: String,
    map: Arc<Bsp>,
    vm: Vm,
    /// Each level has its own seed, so that a restart plays differently.
    seed: u64,
    coverage: Option<CoverageSink>,
}

impl LevelFiles {
    pub fn load(
        name: &str,
        seed: u64,
        coverage: Option<CoverageSink>,
        files: &Files,
        console: &mut Console,
    ) -> Result<Self> {
        let name = map_name(name);
        Ok(Self {
            name: name.into(),
            map: files.map(&map_file(name))?,
            vm: load_progs(files, seed, coverage.clone(), console)?,
            seed,
            coverage,
        })
    }
}

/// All that lasts for one map: id's `sv`.
pub(crate) struct Game {
    pub vm: Vm,
    pub handles: Handles,
    pub world: EntityWorld,
    pub level: Level,
    pub precaches: Precaches,
    messages: Messages,
    snapshots: Snapshots,
    seed: u64,
    coverage: Option<CoverageSink>,
}

impl Game {
    fn new(LevelFiles { name, map, mut vm, seed, coverage }: LevelFiles, files: &Files, console: &mut Console) -> Self {
        let level = Level::new(&name, &mut vm, files, console);
        let precaches = Precaches::new(&map_file(&name), &map);
        let mut world = EntityWorld::new(&mut vm, map, Side::Server, Random::new(seed, "monsters"));
        if !console.cvars.bool(&cvars::PR_CHECKEXTENSION) {
            world.rotation = Rotation::Never;
        }
        Self {
            handles: Handles::new(&mut vm),
            precaches,
            world,
            messages: Messages::new(level.protocol),
            snapshots: Snapshots::new(level.protocol),
            level,
            vm,
            seed,
            coverage,
        }
    }
}

/// A running game. After an error, drop it: that disconnects the clients, and runs no more QuakeC.
pub struct Server {
    pub(crate) game: Game,
    pub(crate) clients: Clients,
    pub(crate) localization: Localization,
    files: Files,
    /// The value of `serverflags` when this level began. In id's game it holds the runes.
    server_flags: f32,
    is_held: bool,
    /// Working space for reading the clients.
    packet: Vec<u8>,
}

impl Server {
    /// Starts a new game on `maps/MAP.bsp`, with no clients yet.
    #[doc(alias = "SV_SpawnServer")]
    pub fn start(map: &str, options: Options, files: &Files, console: &mut Console) -> Result<Self> {
        Self::spawn(
            LevelFiles::load(map, options.seed, options.coverage, files, console)?,
            options.max_players,
            0.0,
            files,
            console,
        )
    }

    pub(crate) fn spawn(
        level: LevelFiles,
        max_players: usize,
        server_flags: f32,
        files: &Files,
        console: &mut Console,
    ) -> Result<Self> {
        let localization = match files.localization_file("english") {
            Ok(file) => file.map(|file| Localization::parse(&file)).unwrap_or_default(),
            Err(error) => {
                console.warn(error);
                Localization::default()
            }
        };
        let mut server = Self {
            game: Game::new(level, files, console),
            clients: Clients::new(max_players.clamp(1, MAX_PLAYERS)),
            localization,
            files: files.clone(),
            server_flags,
            is_held: false,
            packet: Vec::new(),
        };
        let (vm, mut host) = server.split(console);
        spawn_level(vm, &mut host, server_flags)?;
        Ok(server)
    }

    pub(crate) fn split<'a>(&'a mut self, console: &'a mut Console) -> (&'a mut Vm, Host<'a>) {
        let Self { game, clients, localization, files, .. } = self;
        let Game { vm, handles, world, level, precaches, messages, snapshots, .. } = game;
        (vm, Host { world, level, precaches, messages, snapshots, clients, console, handles, files, localization })
    }

    /// Goes on to another map. The clients stay, and players keep what they carry.
    /// If the map or the progs will not load, the game is as it was.
    #[doc(alias = "Host_Changelevel_f")]
    pub fn change_level(&mut self, map: &str, console: &mut Console) -> Result {
        let next = self.load_next(map, console)?;
        self.server_flags = self.game.vm.read(self.game.handles.global.serverflags);
        let (vm, mut host) = self.split(console);
        signon::save_spawn_parms(vm, &mut host)?;
        self.enter_level(next, console)
    }

    /// Starts this map again, with what the players carried when it began. The progs is read anew.
    #[doc(alias = "Host_Restart_f")]
    pub fn restart(&mut self, console: &mut Console) -> Result {
        let next = self.load_next(&self.game.level.name.clone(), console)?;
        self.enter_level(next, console)
    }

    fn load_next(&mut self, map: &str, console: &mut Console) -> Result<LevelFiles> {
        self.game.level.changelevel_issued = false;
        LevelFiles::load(map, self.game.seed.wrapping_add(1), self.game.coverage.clone(), &self.files, console)
    }

    fn enter_level(&mut self, next: LevelFiles, console: &mut Console) -> Result {
        self.call_shutdown(console)?;
        self.game = Game::new(next, &self.files, console);
        for client in self.clients.iter_mut() {
            client.reconnect(self.game.level.protocol);
        }
        let server_flags = self.server_flags;
        let (vm, mut host) = self.split(console);
        spawn_level(vm, &mut host, server_flags)
    }

    fn call_shutdown(&mut self, console: &mut Console) -> Result {
        let shutdown = self.game.handles.entry.shutdown;
        let (vm, mut host) = self.split(console);
        Ok(call_entry_point(vm, &mut host, shutdown, Entity::WORLD, &[])?)
    }

    /// Returns whether there was a free slot. The client hears from the server in the next tick.
    #[doc(alias = "SV_ConnectClient")]
    pub fn add_client(&mut self, channel: Box<dyn Channel>, console: &mut Console) -> Result<bool> {
        if let Some(address) = channel.remote_address() {
            console.print(format!("{address} connected\n"));
        }
        let (vm, mut host) = self.split(console);
        let Some(client) = host.clients.connect(vm, Some(channel), host.level.protocol) else { return Ok(false) };
        let entity = client.entity;
        signon::set_new_parms(vm, &mut host, entity)?;
        Ok(true)
    }

    /// Stops time while a lone player is in a menu or the console. It does nothing to a game with more slots.
    pub fn hold(&mut self, held: bool) {
        self.is_held = held && self.clients.max_clients() == 1;
    }

    /// Runs one frame of `seconds`: reads the clients, runs the game, and writes to the clients.
    /// `now` is the clock for the channels, which never goes back.
    #[doc(alias = "Host_ServerFrame")]
    pub fn tick(&mut self, seconds: f64, now: f64, console: &mut Console) -> Result {
        let seconds = if seconds > 0.0 { seconds.min(MAX_FRAME_SECONDS) } else { 0.0 };
        let is_held = self.is_held;
        let is_running = |level: &Level| !is_held && level.paused_for.is_none() && level.loaded_parms.is_none();
        let mut packet = std::mem::take(&mut self.packet);
        let (vm, mut host) = self.split(console);
        let host = &mut host;

        vm.begin_frame();
        host.world.frametime = seconds;
        vm.write(host.handles.global.frametime, seconds as f32);
        for client in host.clients.iter_mut() {
            client.begin_tick(seconds, now);
        }
        apply_cvars(vm, host);
        for entity in host.clients.entities() {
            read_client(vm, host, entity, &mut packet)?;
            if is_running(host.level) {
                accelerate_player(vm, host, entity)?;
            }
        }
        if is_running(host.level) {
            run_frame(vm, host)?;
        } else {
            run_paused_frame(vm, host)?;
        }
        for entity in host.clients.entities() {
            signon::advance(vm, host, entity)?;
        }
        send_frame(vm, host)?;
        self.packet = packet;
        Ok(())
    }

    /// Runs one of the server's own console commands, and returns whether `args` was one.
    /// A command that this leaves, and that `is_player_command` knows, is for the client to forward.
    pub fn execute(&mut self, args: &Args, console: &mut Console) -> Result<bool> {
        let (vm, mut host) = self.split(console);
        Ok(run_console_command(vm, &mut host, args)?)
    }

    /// Ends the game in good order, so that QuakeC sees each player leave.
    #[doc(alias = "Host_ShutdownServer")]
    pub fn shut_down(mut self, console: &mut Console) -> Result {
        let (vm, mut host) = self.split(console);
        for entity in host.clients.entities() {
            signon::drop_client(vm, &mut host, entity, "the server has shut down")?;
        }
        self.call_shutdown(console)
    }

    pub fn map_name(&self) -> &str {
        &self.game.level.name
    }

    pub fn time(&self) -> f64 {
        self.game.vm.time
    }

    pub fn max_players(&self) -> usize {
        self.clients.max_clients()
    }

    pub fn player_count(&self) -> usize {
        self.clients.iter().count()
    }

    /// The game's entities and globals, which `find_field` and `find_global` find by name.
    /// The players are entities 1 to [`Self::max_players`].
    pub fn vm(&self) -> &Vm {
        &self.game.vm
    }
}
