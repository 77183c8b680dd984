//! What the server tells those who ask from outside, such as server browsers.

use temblor_console::{CvarFlags, Cvars};
use temblor_protocol::net::Directory;
use temblor_protocol::net::control::{PlayerStatus, Rule, ServerStatus};

use crate::{Server, cvars};

pub struct Answers<'a> {
    server: &'a Server,
    cvars: &'a Cvars,
}

impl Server {
    /// For `Listener::poll`.
    pub fn answers<'a>(&'a self, cvars: &'a Cvars) -> Answers<'a> {
        Answers { server: self, cvars }
    }
}

impl Directory for Answers<'_> {
    fn server(&self) -> ServerStatus<'_> {
        ServerStatus {
            name: self.cvars.bytes(&cvars::HOSTNAME),
            map: self.server.map_name().as_bytes(),
            players: self.server.player_count() as u8,
            max_players: self.server.max_players() as u8,
        }
    }

    fn player(&self, number: usize) -> Option<PlayerStatus<'_>> {
        let Server { players, vm, handles, .. } = self.server;
        players.iter().nth(number).map(|player| PlayerStatus {
            name: &player.name,
            colors: player.colors,
            frags: vm.get(player.entity, handles.field.frags) as i32,
            seconds_connected: player.seconds_connected as u32,
        })
    }

    fn rule_after(&self, name: &[u8]) -> Option<Rule<'_>> {
        let mut rules = self.cvars.iter().filter(|cvar| cvar.flags.contains(CvarFlags::NOTIFY));
        if !name.is_empty() {
            rules.find(|rule| *rule.name == *name)?;
        }
        rules.next().map(|rule| Rule { name: &rule.name, value: &rule.text })
    }
}
