//! What the server tells those who ask from outside, such as server browsers.

use temblor_console::{CvarFlags, Cvars};
use temblor_protocol::net::ServerQueries;
use temblor_protocol::net::control::{PlayerStatus, Rule, ServerStatus};

use crate::cvars;
use crate::server::{Game, Server};

pub struct QueryAnswers<'a> {
    server: &'a Server,
    cvars: &'a Cvars,
}

impl Server {
    /// The answers that `Listener::poll` needs.
    pub fn answers<'a>(&'a self, cvars: &'a Cvars) -> QueryAnswers<'a> {
        QueryAnswers { server: self, cvars }
    }
}

impl ServerQueries for QueryAnswers<'_> {
    fn server(&self) -> ServerStatus<'_> {
        ServerStatus {
            name: self.cvars.bytes(&cvars::HOSTNAME),
            map: self.server.map_name().as_bytes(),
            players: self.server.player_count() as u8,
            max_players: self.server.max_players() as u8,
        }
    }

    fn player(&self, number: usize) -> Option<PlayerStatus<'_>> {
        let Game { vm, handles, .. } = &self.server.game;
        self.server.clients.iter().nth(number).map(|client| PlayerStatus {
            name: &client.name,
            colors: client.colors,
            frags: vm.get(client.entity, handles.field.frags) as i32,
            seconds_connected: client.seconds_connected as u32,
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
