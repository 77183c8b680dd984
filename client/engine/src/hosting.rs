//! The built-in server: starting it, pacing it at 72 Hz, and opening it to the network when the player asks.

use std::net::{Ipv4Addr, SocketAddr};

use temblor_console::{Args, Command, Console};
use temblor_protocol::constants::MAX_PLAYERS;
use temblor_protocol::net::{self, Listener, UdpSocket};
use temblor_server::{Options, Server, ServerError};

use crate::commands::{Run, named};
use crate::{Engine, Error, TICK};

/// Absorbs rounding, so that steps of exactly one tick never skip one.
const TICK_SLACK: f64 = 1e-9;
/// However slow `host_timescale` makes the ticks, a `wait` ends after this many real seconds.
const MAX_WAIT_SECONDS: f64 = 1.0;

pub(crate) const COMMANDS: &[Command<Run>] = &[
    Command::<Run>::new(
        "changelevel",
        "changelevel MAP: goes on to a map, keeping the players and what they carry.",
        |engine, args| named(engine, args, Engine::change_level),
    )
    .heavy(),
    Command::<Run>::new("connect", "connect HOST[:PORT]: joins a server.", |engine, args| {
        named(engine, args, Engine::connect)
    })
    .heavy()
    .local_only(),
    Command::<Run>::new("listen", "listen [0|1]: whether the server accepts players over the network.", listen)
        .local_only(),
    Command::<Run>::new("map", "map MAP: starts a new game.", |engine, args| named(engine, args, Engine::start_map))
        .heavy()
        .local_only(),
    Command::<Run>::new(
        "maxplayers",
        "maxplayers [N]: the players in the next game; above 1, it is open to the network.",
        max_players,
    )
    .local_only(),
    Command::<Run>::new("port", "port [N]: the UDP port of the server, and the default of connect.", port).local_only(),
    Command::<Run>::new("reconnect", "Joins the last server again.", reconnect).heavy().local_only(),
    Command::<Run>::new("restart", "Starts the level again, with what the players carried into it.", |engine, _| {
        engine.hosting.wants_autosave = false;
        engine.with_server(Server::restart)
    })
    .heavy(),
    Command::<Run>::new(
        "startmap",
        "startmap MAP: for quake.rc; as map, unless the command line has asked for something else.",
        |engine, args| named(engine, args, Engine::start_first_map),
    )
    .local_only(),
];

#[derive(Default)]
pub(crate) struct Hosting {
    pub server: Option<Server>,
    /// A level has begun, and is to be saved once the player is in it.
    pub wants_autosave: bool,
    /// `listen` has overruled the number of players.
    listens: Option<bool>,
    listener: Option<Listener>,
    is_guest: bool,
    /// The server that `connect` was last given.
    last_remote: Option<SocketAddr>,
    /// Game time that no tick has used yet.
    unspent: f64,
    /// The sum of the steps, unscaled, which times the network.
    now: f64,
    /// Real seconds since the last move was sent.
    since_move: f64,
}

fn max_players(engine: &mut Engine, args: &Args) -> Result<(), Error> {
    if args.len() == 1 {
        engine.console.print(format!("\"maxplayers\" is \"{}\"\n", engine.settings.max_players));
    } else {
        engine.set_max_players(usize::try_from(args.i32(1)).unwrap_or(1));
    }
    Ok(())
}

fn listen(engine: &mut Engine, args: &Args) -> Result<(), Error> {
    if args.len() == 1 {
        engine.console.print(format!("\"listen\" is \"{}\"\n", u8::from(engine.should_listen())));
        return Ok(());
    }
    engine.hosting.listens = Some(args.i32(1) != 0);
    engine.open_to_network()
}

fn reconnect(engine: &mut Engine, _: &Args) -> Result<(), Error> {
    let Some(address) = engine.hosting.last_remote else {
        engine.console.print("There is no server to go back to; use connect\n");
        return Ok(());
    };
    engine.connect(&address.to_string())
}

fn port(engine: &mut Engine, args: &Args) -> Result<(), Error> {
    match u16::try_from(args.i32(1)) {
        Ok(port @ 1..) => engine.settings.port = port,
        _ => engine.console.print(format!("\"port\" is \"{}\"\n", engine.settings.port)),
    }
    Ok(())
}

impl Engine {
    /// Whether the built-in server is running a game.
    pub fn is_hosting(&self) -> bool {
        self.hosting.server.is_some()
    }

    /// Whether the game involves another machine or program, and so must be stepped in real time.
    pub fn is_networked(&self) -> bool {
        self.hosting.is_guest || self.hosting.listener.as_ref().is_some_and(Listener::has_clients)
    }

    pub(crate) fn set_max_players(&mut self, count: usize) {
        self.settings.max_players = count.clamp(1, MAX_PLAYERS);
        self.hosting.listens = None;
        // As in Quake; `coop 1` overrides it.
        let _ = self.console.cvars.set_by_name("deathmatch", if count > 1 { "1" } else { "0" });
    }

    fn should_listen(&self) -> bool {
        self.hosting.listens.unwrap_or(self.settings.dedicated || self.settings.max_players > 1)
    }

    /// A game with no slot for another player opens no socket.
    fn open_to_network(&mut self) -> Result<(), Error> {
        let has_slots =
            self.hosting.server.as_ref().is_some_and(|server| self.settings.dedicated || server.max_players() > 1);
        if !has_slots || !self.should_listen() {
            self.hosting.listener = None;
        } else if self.hosting.listener.is_none() {
            let address =
                SocketAddr::new(self.settings.address.unwrap_or(Ipv4Addr::UNSPECIFIED.into()), self.settings.port);
            match UdpSocket::bind(address) {
                Ok(socket) => {
                    let listener = self.hosting.listener.insert(Listener::new(socket));
                    self.console.print(format!("Listening on {}\n", listener.local_address()));
                }
                Err(cause) if self.settings.dedicated => return Err(Error::new(format_args!("{address}: {cause}"))),
                Err(cause) => self.console.warn(format_args!("{address}: {cause}; nobody else can join this game")),
            }
        }
        Ok(())
    }

    /// Loads a map before the running game is given up, so that a mistyped name costs nothing.
    fn check_map(&mut self, name: &str) -> Result<impl Sized + use<>, Error> {
        self.demos.overrule_start_up();
        self.files.map(&temblor_server::map_file(name)).map_err(Error::new)
    }

    pub(crate) fn start_map(&mut self, name: &str) -> Result<(), Error> {
        let _loaded = self.check_map(name)?;
        self.disconnect();
        let options = Options { seed: self.settings.seed, max_players: self.settings.max_players };
        let server = Server::start(name, options, &self.files, &mut self.console).map_err(Error::new)?;
        self.host(server)?;
        self.hosting.wants_autosave = true;
        Ok(())
    }

    /// Makes `server` the running game, and joins it.
    pub(crate) fn host(&mut self, mut server: Server) -> Result<(), Error> {
        if !self.settings.dedicated {
            let (client_end, server_end) = temblor_protocol::loopback();
            server.add_client(Box::new(server_end), &mut self.console).map_err(Error::new)?;
            self.client.connect(Box::new(client_end), &mut self.console);
        }
        self.hosting.server = Some(server);
        self.open_to_network().inspect_err(|_| self.disconnect())
    }

    fn change_level(&mut self, name: &str) -> Result<(), Error> {
        if self.hosting.server.is_none() {
            self.console.print("changelevel needs a game of your own; use map\n");
            return Ok(());
        }
        let _loaded = self.check_map(name)?;
        self.hosting.wants_autosave = true;
        self.with_server(|server, console| server.change_level(name, console))
    }

    fn connect(&mut self, host: &str) -> Result<(), Error> {
        if self.settings.dedicated {
            return Err(Error::new("a dedicated server cannot join another"));
        }
        self.disconnect();
        let failed = |cause| Error::new(format_args!("{host}: {cause}"));
        let address = net::resolve(host, self.settings.port).map_err(failed)?;
        let channel = net::connect(UdpSocket::towards(address).map_err(failed)?, address);
        self.console.print(format!("Connecting to {address}\n"));
        self.client.connect(Box::new(channel), &mut self.console);
        (self.hosting.is_guest, self.hosting.last_remote) = (true, Some(address));
        Ok(())
    }

    /// Does nothing without a server. After a fault the server is gone, and no more of its QuakeC runs.
    pub(crate) fn with_server<T: Default>(
        &mut self,
        action: impl FnOnce(&mut Server, &mut Console) -> Result<T, ServerError>,
    ) -> Result<T, Error> {
        let Some(server) = &mut self.hosting.server else { return Ok(T::default()) };
        action(server, &mut self.console).map_err(|fault| {
            self.hosting.server = None;
            self.disconnect();
            Error::new(fault)
        })
    }

    pub(crate) fn stop_hosting(&mut self) {
        if let Some(Err(fault)) = self.hosting.server.take().map(|server| server.shut_down(&mut self.console)) {
            self.console.error(fault);
        }
        let Hosting { listens, last_remote, now, .. } = self.hosting;
        self.hosting = Hosting { listens, last_remote, now, ..Hosting::default() };
    }

    /// Runs the ticks that `game_seconds` make due, each after a move of its own, while `seconds` pass for the network.
    pub(crate) fn serve(&mut self, game_seconds: f64, seconds: f64) -> Result<(), Error> {
        self.hosting.now += seconds;
        let now = self.hosting.now;
        while let (Some(listener), Some(server)) = (&mut self.hosting.listener, &self.hosting.server)
            && let Some(channel) = listener.poll(&server.answers(&self.console.cvars), now)
        {
            self.with_server(|server, console| server.add_client(Box::new(channel), console))?;
        }
        let (ticks, length) = match self.fixed_step() {
            Some(length) => (1, length),
            None => (self.hosting.take_due_ticks(game_seconds), TICK),
        };
        self.hosting.since_move += seconds;
        if ticks == 0 && self.hosting.since_move < MAX_WAIT_SECONDS {
            self.console.extend_wait();
            return Ok(());
        }
        self.hosting.since_move = 0.0;
        if self.hosting.server.is_none() && ticks > 0 {
            // A remote server would keep only the last of two moves that arrive together.
            self.client.send_move(length * f64::from(ticks), &mut self.console);
            return Ok(());
        }
        for _ in 0..ticks {
            self.client.send_move(length, &mut self.console);
            self.with_server(|server, console| server.tick(length, now, console))?;
        }
        Ok(())
    }
}

impl Hosting {
    fn take_due_ticks(&mut self, game_seconds: f64) -> u32 {
        let mut ticks = 0;
        self.unspent += game_seconds;
        while self.unspent + TICK_SLACK >= TICK {
            self.unspent -= TICK;
            ticks += 1;
        }
        ticks
    }
}
