//! What a client module needs to know of the server: its rules, to predict by, and its players' connections.
//!
//! Both go as stuffed comments, so a demo holds them and other engines skip them.

use std::io::Write;

use temblor_protocol::Extensions;
use temblor_vm::Entity;

use crate::host::Host;
use crate::player::Stage;

const RULES: [&str; 17] = [
    "sv_gravity",
    "sv_maxvelocity",
    "sv_friction",
    "edgefriction",
    "sv_stopspeed",
    "sv_maxspeed",
    "sv_accelerate",
    "sv_nostep",
    "sv_altnoclip",
    "deathmatch",
    "coop",
    "teamplay",
    "skill",
    "fraglimit",
    "timelimit",
    "noexit",
    "samelevel",
];
const SECONDS_BETWEEN_PINGS: f64 = 2.0;

/// What one client has been told.
#[derive(Default)]
pub(super) struct Told {
    /// The bits of each value.
    rules: [Option<u32>; RULES.len()],
    /// The count of changes to cvars when the rules were last compared.
    changes: Option<u64>,
    pings_due: f64,
}

impl Host<'_> {
    pub(super) fn send_rules_and_pings(&mut self, entity: Entity, time: f64) {
        let ready = self.players.get_mut(entity).filter(|player| {
            player.stage >= Stage::Spawned && player.connection.has(Extensions::CSQC) && player.connection.is_idle()
        });
        let Some(player) = ready else { return };
        let (told, cvars, text) = (&mut player.viewer.told, &self.console.cvars, &mut self.level.scratch.text);
        text.clear();
        if told.changes.replace(cvars.changes()) != Some(cvars.changes()) {
            for (name, known) in RULES.into_iter().zip(&mut told.rules) {
                let value = cvars.value_of(name);
                if known.replace(value.to_bits()) != Some(value.to_bits()) {
                    let _ = writeln!(text, "//rule {name} {value}");
                }
            }
        }
        if time >= told.pings_due {
            told.pings_due = time + SECONDS_BETWEEN_PINGS;
            for other in self.players.entities() {
                if let Some(player) = self.players.get(other).filter(|player| !player.connection.is_local()) {
                    let (slot, ping, loss) = (other.index() - 1, player.ping * 1000.0, player.loss * 100.0);
                    let _ = writeln!(text, "//ping {slot} {ping:.0} {loss:.0}");
                }
            }
        }
        if let Some(player) = self.players.get_mut(entity).filter(|_| !text.is_empty()) {
            player.connection.stuff(text);
        }
    }
}
