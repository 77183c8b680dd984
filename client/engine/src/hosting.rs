//! The built-in server, and the socket through which other players join it.

use std::net::{Ipv4Addr, SocketAddr};

use temblor_console::Console;
use temblor_protocol::constants::MAX_PLAYERS;
use temblor_protocol::net::{Listener, UdpSocket};
use temblor_server::{Server, ServerError};

use crate::common::Common;
use crate::error::Error;
use crate::settings::Settings;

#[derive(Default)]
pub(crate) struct Hosting {
    pub server: Option<Server>,
    /// A level has begun, and is to be saved once the player is in it.
    pub wants_autosave: bool,
    /// What the `listen` command has asked for. It overrules the number of players.
    pub listen_override: Option<bool>,
    listener: Option<Listener>,
    /// The sum of the steps, unscaled, which times the network.
    now: f64,
}

impl Hosting {
    /// Whether a player has joined over the network. A bot is not such a player.
    pub fn has_remote_players(&self) -> bool {
        self.listener.as_ref().is_some_and(Listener::has_clients)
    }

    pub fn set_max_players(&mut self, count: usize, common: &mut Common) {
        common.settings.max_players = count.clamp(1, MAX_PLAYERS);
        self.listen_override = None;
        // This follows id's `MaxPlayers_f`; `coop 1` overrides it.
        let _ = common.console.cvars.set_by_name("deathmatch", if count > 1 { "1" } else { "0" });
    }

    pub fn should_listen(&self, settings: &Settings) -> bool {
        self.listen_override.unwrap_or(settings.dedicated || settings.max_players > 1)
    }

    /// Opens or closes the socket to suit the game. A game with no slot for another player has none.
    pub fn update_socket(&mut self, common: &mut Common) -> Result<(), Error> {
        let Common { settings, console, .. } = common;
        let has_slots = self.server.as_ref().is_some_and(|server| settings.dedicated || server.max_players() > 1);
        if !has_slots || !self.should_listen(settings) {
            self.listener = None;
        } else if self.listener.is_none() {
            let address = SocketAddr::new(settings.address.unwrap_or(Ipv4Addr::UNSPECIFIED.into()), settings.port);
            match UdpSocket::bind(address) {
                Ok(socket) => {
                    let listener = self.listener.insert(Listener::new(socket));
                    console.print(format!("Listening on {}\n", listener.local_address()));
                }
                Err(cause) if settings.dedicated => return Err(Error::new(format_args!("{address}: {cause}"))),
                Err(cause) => console.warn(format_args!("{address}: {cause}; nobody else can join this game")),
            }
        }
        Ok(())
    }

    /// Does nothing without a server. After a fault the server is gone, and no more of its QuakeC runs.
    pub fn with_server<T: Default>(
        &mut self,
        action: impl FnOnce(&mut Server) -> Result<T, ServerError>,
    ) -> Result<T, Error> {
        let Some(server) = &mut self.server else { return Ok(T::default()) };
        action(server).map_err(|fault| {
            self.server = None;
            Error::new(fault)
        })
    }

    /// Lets `seconds` pass for the network, answers queries, and admits new players, as `SV_CheckForNewClients` does.
    pub fn accept_players(&mut self, seconds: f64, console: &mut Console) -> Result<(), Error> {
        self.now += seconds;
        while let (Some(listener), Some(server)) = (&mut self.listener, &self.server)
            && let Some(channel) = listener.poll(&server.answers(&console.cvars), self.now)
        {
            self.with_server(|server| server.add_client(Box::new(channel), console))?;
        }
        Ok(())
    }

    /// Runs one tick of `length` seconds, as `Host_ServerFrame` does.
    pub fn tick(&mut self, length: f64, console: &mut Console) -> Result<(), Error> {
        let now = self.now;
        self.with_server(|server| server.tick(length, now, console))
    }

    /// Ends the game and closes the socket, as `Host_ShutdownServer` does.
    pub fn stop(&mut self, console: &mut Console) {
        if let Some(server) = self.server.take()
            && let Err(fault) = server.shut_down(console)
        {
            console.error(fault);
        }
        self.wants_autosave = false;
        self.listener = None;
    }
}
