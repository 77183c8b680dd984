//! The stats that a mod adds with `clientstat` and `globalstat`. Each is sent reliably when it changes, as in
//! Ironwail's `SV_WriteStats`.
//!
//! A client that has not asked for typed stats gets Ironwail's stuffed comments, which other engines skip.

use glam::Vec3;
use temblor_protocol::constants::stat;
use temblor_protocol::{Extensions, ServerMessage};
use temblor_vm::{Entity, Field, Global, Value, Vm};

use super::connection::Connection;

/// This stat holds `.viewzoom` in 255ths.
const STAT_VIEWZOOM: u8 = 21;
const MAX_TEXT_LENGTH: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StatKind {
    String,
    /// One float, or one axis of a vector.
    Float {
        axis: usize,
    },
    /// An integer, or an entity's number.
    Integer,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum StatSource {
    Field(Field<u32>),
    Global(Global<u32>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CustomStat {
    pub number: u8,
    pub kind: StatKind,
    pub source: StatSource,
}

impl CustomStat {
    fn read(&self, vm: &Vm, player: Entity) -> u32 {
        let axis = if let StatKind::Float { axis } = self.kind { axis } else { 0 };
        match self.source {
            StatSource::Field(field) if axis == 0 => vm.get(player, field),
            StatSource::Field(field) => vm.get(player, field.cast::<Vec3>())[axis].to_bits(),
            StatSource::Global(global) if axis == 0 => vm.read(global),
            StatSource::Global(global) => vm.read(global.cast::<Vec3>())[axis].to_bits(),
        }
    }
}

/// What a client has for each stat: the bytes of a number or of a text. Zero is no bytes, as a client starts with that.
#[derive(Default)]
pub(crate) struct SentStats(Vec<Vec<u8>>);

impl SentStats {
    /// Sends the stats of `player` that have changed.
    pub fn send_changes(
        &mut self,
        vm: &Vm,
        player: Entity,
        stats: &[CustomStat],
        view_zoom: f32,
        connection: &mut Connection,
    ) {
        for stat in stats {
            let word = stat.read(vm, player);
            match stat.kind {
                StatKind::String => {
                    let text = vm.string(vm.decode(Value::word(word)));
                    let text = &text[..text.len().min(MAX_TEXT_LENGTH)];
                    if self.update(stat.number, text) {
                        send_string(connection, stat.number, text);
                    }
                }
                StatKind::Float { .. } => {
                    if self.update_word(stat.number, word) {
                        send_float(connection, stat.number, f32::from_bits(word));
                    }
                }
                StatKind::Integer => {
                    if self.update_word(stat.number, word) {
                        send_integer(connection, stat.number, word as i32);
                    }
                }
            }
        }
        let zoom = (view_zoom * 255.0) as u32;
        let is_zoom_free = stats.iter().all(|stat| stat.number != STAT_VIEWZOOM);
        if connection.has(Extensions::EFFECTS) && is_zoom_free && self.update_word(STAT_VIEWZOOM, zoom) {
            send_integer(connection, STAT_VIEWZOOM, zoom as i32);
        }
    }

    /// Notes a value, and returns whether it has changed.
    fn update(&mut self, stat: u8, value: &[u8]) -> bool {
        self.0.resize(self.0.len().max(usize::from(stat) + 1), Vec::new());
        let sent = &mut self.0[usize::from(stat)];
        let has_changed = sent != value;
        if has_changed {
            value.clone_into(sent);
        }
        has_changed
    }

    fn update_word(&mut self, stat: u8, word: u32) -> bool {
        if word == 0 { self.update(stat, &[]) } else { self.update(stat, &word.to_le_bytes()) }
    }
}

fn send_integer(connection: &mut Connection, stat: u8, value: i32) {
    if stat < stat::FIRST_CUSTOM || connection.has(Extensions::EFFECTS) {
        connection.send(&ServerMessage::UpdateStat { stat, value });
    } else {
        connection.stuff(format!("//st {stat} {value}\n"));
    }
}

fn send_float(connection: &mut Connection, stat: u8, value: f32) {
    if connection.has(Extensions::EFFECTS) {
        connection.send(&ServerMessage::UpdateStatFloat { stat, value });
    } else if value as i32 as f32 == value {
        send_integer(connection, stat, value as i32);
    } else {
        connection.stuff(format!("//st {stat} {value}\n"));
    }
}

fn send_string(connection: &mut Connection, stat: u8, text: &[u8]) {
    if connection.has(Extensions::EFFECTS) {
        return connection.send(&ServerMessage::UpdateStatString { stat, text });
    }
    // The text must not end its quotes or its line, or the rest would run as commands.
    let mut line = format!("//sts {stat} \"").into_bytes();
    line.extend(text.iter().map(|&byte| if matches!(byte, b'"' | b'\n' | b'\r') { b' ' } else { byte }));
    line.extend(b"\"\n");
    connection.stuff(line);
}
