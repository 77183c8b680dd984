//! What a client module needs to know of the server: its rules, to predict by, and its players' connections.
//!
//! Both go as stuffed comments, so a demo holds them and other engines skip them.

use std::io::Write;

use temblor_console::Cvars;
use temblor_protocol::Extensions;
use temblor_vm::Entity;

use super::slots::Clients;
use super::state::{SentRules, SignonStage};
use crate::cvars::RULES;

const SECONDS_BETWEEN_PINGS: f64 = 2.0;

fn write_changed_rules(sent: &mut SentRules, cvars: &Cvars, text: &mut Vec<u8>) {
    if sent.cvar_changes == Some(cvars.changes()) {
        return;
    }
    let is_first = sent.cvar_changes.is_none();
    sent.cvar_changes = Some(cvars.changes());
    sent.values.resize(RULES.len(), 0);
    for (rule, sent_bits) in RULES.into_iter().zip(&mut sent.values) {
        let value = cvars.f32(rule);
        if is_first || *sent_bits != value.to_bits() {
            *sent_bits = value.to_bits();
            _ = writeln!(text, "//rule {} {value}", rule.name);
        }
    }
}

/// `text` is working space.
pub(crate) fn send_rules_and_pings(
    clients: &mut Clients,
    entity: Entity,
    time: f64,
    cvars: &Cvars,
    text: &mut Vec<u8>,
) {
    let Some(client) = clients.get_mut(entity) else { return };
    if client.stage < SignonStage::Spawned || !client.connection.has(Extensions::CSQC) || !client.connection.is_idle() {
        return;
    }
    text.clear();
    write_changed_rules(&mut client.sent.rules, cvars, text);
    if time >= client.sent.rules.pings_due {
        client.sent.rules.pings_due = time + SECONDS_BETWEEN_PINGS;
        for other in clients.iter().filter(|other| !other.connection.is_local()) {
            _ = writeln!(text, "//ping {} {:.0} {:.0}", other.slot(), other.ping * 1000.0, other.loss * 100.0);
        }
    }
    if !text.is_empty()
        && let Some(client) = clients.get_mut(entity)
    {
        client.connection.stuff(text);
    }
}
