//! The server as the engine sees it.

use std::sync::Arc;

use temblor_console::{Args, Console, CvarFlags};
use temblor_files::Files;
use temblor_formats::Bsp;
use temblor_formats::wording::Wording;
use temblor_protocol::Channel;
use temblor_protocol::constants::MAX_PLAYERS;
use temblor_vm::{Entity, Vm};

use crate::handles::Handles;
use crate::host::{self, Host};
use crate::level::{Level, map_file, map_name};
use crate::player::Players;
use crate::progs::load_progs;
use crate::{ServerError, cvars};

type Result<T = ()> = std::result::Result<T, ServerError>;

/// As in id's game, a longer frame slows the game down.
const LONGEST_FRAME: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub seed: u64,
    /// Held between 1 and 16.
    pub max_players: usize,
}

/// A running game. After an error, drop it: that says goodbye to the clients, and runs no more QuakeC.
pub struct Server {
    pub(crate) vm: Vm,
    pub(crate) handles: Handles,
    pub(crate) level: Level,
    pub(crate) players: Players,
    files: Files,
    pub(crate) texts: Wording,
    /// Each level has its own, so that a restart plays differently.
    seed: u64,
    /// `serverflags` as this level began: the runes, in id's game.
    server_flags: f32,
    is_held: bool,
    packet: Vec<u8>,
}

/// A level's files, read before anything of the running game is touched.
pub(crate) struct Parts {
    name: String,
    map: Arc<Bsp>,
    vm: Vm,
}

impl Parts {
    pub fn load(name: &str, seed: u64, files: &Files, console: &mut Console) -> Result<Self> {
        let name = map_name(name);
        Ok(Self { name: name.into(), map: files.map(&map_file(name))?, vm: load_progs(files, seed, console)? })
    }

    fn assemble(mut self, seed: u64, files: &Files, console: &mut Console) -> (Handles, Level, Vm) {
        (Handles::new(&mut self.vm), Level::new(&self.name, self.map, seed, files, console), self.vm)
    }
}

impl Server {
    /// Starts a new game on `maps/MAP.bsp`, with no clients yet.
    pub fn start(map: &str, options: Options, files: &Files, console: &mut Console) -> Result<Self> {
        Self::from_parts(Parts::load(map, options.seed, files, console)?, options, 0.0, files, console)
    }

    pub(crate) fn from_parts(
        parts: Parts,
        options: Options,
        server_flags: f32,
        files: &Files,
        console: &mut Console,
    ) -> Result<Self> {
        let texts = files.localization_file("english").unwrap_or_else(|error| {
            console.warn(error);
            None
        });
        let (handles, level, vm) = parts.assemble(options.seed, files, console);
        let mut server = Self {
            vm,
            handles,
            level,
            players: Players::new(options.max_players.clamp(1, MAX_PLAYERS)),
            files: files.clone(),
            texts: texts.map(|file| Wording::parse(&file)).unwrap_or_default(),
            seed: options.seed,
            server_flags,
            is_held: false,
            packet: Vec::new(),
        };
        let (mut host, vm) = server.split(console);
        host.populate(vm, server_flags)?;
        Ok(server)
    }

    pub(crate) fn split<'a>(&'a mut self, console: &'a mut Console) -> (Host<'a>, &'a mut Vm) {
        let Self { vm, handles, level, players, files, texts, .. } = self;
        let Handles { field, optional, global, hook, .. } = &*handles;
        (Host { level, players, console, files, texts, handles, field, optional, global, hook }, vm)
    }

    /// Goes on to another map. The clients stay, and players keep what they carry.
    /// If the map or the progs will not load, the game is as it was.
    pub fn change_level(&mut self, map: &str, console: &mut Console) -> Result {
        let parts = self.load_next(map, console)?;
        self.server_flags = self.vm.read(self.handles.global.serverflags);
        let (mut host, vm) = self.split(console);
        host.save_parms(vm)?;
        self.enter_level(parts, console)
    }

    /// Starts this map again, with what the players carried when it began. The progs is read anew.
    pub fn restart(&mut self, console: &mut Console) -> Result {
        let parts = self.load_next(&self.level.name.clone(), console)?;
        self.enter_level(parts, console)
    }

    fn load_next(&mut self, map: &str, console: &mut Console) -> Result<Parts> {
        self.level.is_leaving = false;
        Parts::load(map, self.seed.wrapping_add(1), &self.files, console)
    }

    fn enter_level(&mut self, parts: Parts, console: &mut Console) -> Result {
        let (mut host, vm) = self.split(console);
        host.run(vm, host.hook.shutdown, Entity::WORLD)?;
        self.seed = self.seed.wrapping_add(1);
        (self.handles, self.level, self.vm) = parts.assemble(self.seed, &self.files, console);
        let server_flags = self.server_flags;
        let (mut host, vm) = self.split(console);
        host.recall_players();
        host.populate(vm, server_flags)
    }

    /// Says whether there was a free slot. The client hears from the server in the next tick.
    pub fn add_client(&mut self, channel: Box<dyn Channel>, console: &mut Console) -> Result<bool> {
        if let Some(address) = channel.remote_address() {
            console.print(format!("{address} connected\n"));
        }
        let (mut host, vm) = self.split(console);
        let Some(entity) = host.seat(vm, Some(channel)) else { return Ok(false) };
        host.give_first_parms(vm, entity)?;
        Ok(true)
    }

    /// Stops time while a lone player is in a menu or the console. It does nothing to a game with more slots.
    pub fn hold(&mut self, held: bool) {
        self.is_held = held && self.players.slots() == 1;
    }

    /// One frame of `seconds`: reads the clients, runs the game, and writes to them.
    /// `now` is the clock for the channels, which never goes back.
    pub fn tick(&mut self, seconds: f64, now: f64, console: &mut Console) -> Result {
        let (mut packet, is_held) = (std::mem::take(&mut self.packet), self.is_held);
        let (mut host, vm) = self.split(console);
        host.begin_tick(vm, if seconds > 0.0 { seconds.min(LONGEST_FRAME) } else { 0.0 }, now);
        for entity in host.players.entities() {
            host.receive_from(vm, entity, &mut packet)?;
            if host.is_running(is_held) {
                host.steer_player(vm, entity)?;
            }
        }
        host.play(vm, is_held)?;
        host.send_frame(vm)?;
        self.packet = packet;
        Ok(())
    }

    /// Runs one of the server's own console commands, and says whether `args` was one.
    /// A command that this leaves and `is_player_command` knows is for the client to forward.
    pub fn execute(&mut self, args: &Args, console: &mut Console) -> Result<bool> {
        let (mut host, vm) = self.split(console);
        Ok(host.console_command(vm, args)?)
    }

    /// Ends the game in good order: QuakeC sees each player leave.
    pub fn shut_down(mut self, console: &mut Console) -> Result {
        let (mut host, vm) = self.split(console);
        for entity in host.players.entities() {
            host.drop_player(vm, entity, "the server has shut down")?;
        }
        Ok(host.run(vm, host.hook.shutdown, Entity::WORLD)?)
    }

    pub fn map_name(&self) -> &str {
        &self.level.name
    }

    pub fn time(&self) -> f64 {
        self.vm.time
    }

    pub fn max_players(&self) -> usize {
        self.players.slots()
    }

    pub fn player_count(&self) -> usize {
        self.players.iter().count()
    }

    /// The game's entities and globals, by name: `vm.find_field`, `vm.get`, `vm.find_global`, `vm.read`.
    /// Players are entities 1 to `max_players`.
    pub fn vm(&self) -> &Vm {
        &self.vm
    }
}

impl Host<'_> {
    fn begin_tick(&mut self, vm: &mut Vm, seconds: f64, now: f64) {
        vm.begin_frame();
        self.level.seconds = seconds;
        vm.write(self.global.frametime, seconds as f32);
        for player in self.players.iter_mut() {
            player.connection.now = now;
            player.seconds_connected += seconds;
            [&mut player.requests, &mut player.chat, &mut player.time_to_move]
                .into_iter()
                .for_each(|allowance| allowance.refill(seconds));
        }
        self.follow_cvars(vm);
    }

    fn is_running(&self, is_held: bool) -> bool {
        self.level.paused_for.is_none() && !is_held && self.level.restored.is_none()
    }

    fn play(&mut self, vm: &mut Vm, is_held: bool) -> host::Result {
        if self.is_running(is_held) {
            return self.run_frame(vm);
        }
        for player in self.players.iter_mut() {
            player.input_run = player.commands_due.drain(..).next_back().map_or(player.input_run, |last| last.sequence);
        }
        let Some(seconds) = self.level.paused_for.map(|seconds| seconds + self.level.seconds) else { return Ok(()) };
        self.level.paused_for = Some(seconds);
        self.run_with(vm, self.hook.paused_tic, Entity::WORLD, &[(seconds as f32).into()])
    }

    /// Takes up changed cvars, and tells the players of changed rules.
    pub fn follow_cvars(&mut self, vm: &mut Vm) {
        let cvars = &self.console.cvars;
        let seen = std::mem::replace(&mut self.level.cvars_seen, cvars.changes());
        if seen == cvars.changes() {
            return;
        }
        self.level.movement = cvars::movement(cvars);
        vm.random_reaches_ends = !cvars.bool(&cvars::FIX_RANDOM);
        for rule in cvars.iter().filter(|cvar| cvar.flags.contains(CvarFlags::NOTIFY) && cvar.changed_at > seen) {
            let text = [b"\"", &*rule.name, b"\" changed to \"", &rule.text, b"\"\n"].concat();
            self.players.past(crate::player::Stage::Playing).for_each(|connection| connection.print(&text));
        }
    }
}
