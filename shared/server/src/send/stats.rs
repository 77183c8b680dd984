//! The stats that a mod adds with `clientstat` and `globalstat`. Each is sent, reliably, when it changes.
//!
//! A client that has not asked for typed stats gets Ironwail's stuffed comments, which other engines skip.

use temblor_protocol::constants::stat;
use temblor_protocol::{Extensions, ServerMessage};
use temblor_vm::{Entity, Field, Global, Value, Vm};

use crate::connection::Connection;
use crate::host::Host;
use crate::player::Stage;

/// Holds `.viewzoom` in 255ths.
const VIEW_ZOOM: u8 = 21;
const LONGEST_TEXT: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StatKind {
    Text,
    /// One float, or one axis of a vector.
    Float {
        axis: usize,
    },
    /// An integer, or an entity's number.
    Whole,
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
    fn word(&self, vm: &Vm, player: Entity) -> u32 {
        let axis = if let StatKind::Float { axis } = self.kind { axis } else { 0 };
        match self.source {
            StatSource::Field(field) if axis == 0 => vm.get(player, field),
            StatSource::Field(field) => vm.get(player, field.cast::<glam::Vec3>())[axis].to_bits(),
            StatSource::Global(global) if axis == 0 => vm.read(global),
            StatSource::Global(global) => vm.read(global.cast::<glam::Vec3>())[axis].to_bits(),
        }
    }
}

/// What a client has for each stat: a number's bytes, or a text.
#[derive(Default)]
pub(super) struct Known(Vec<Vec<u8>>);

impl Known {
    /// Notes a value, and says whether it is news. Zero is given as no bytes, as a client starts with that.
    fn update(&mut self, stat: u8, value: &[u8]) -> bool {
        self.0.resize(self.0.len().max(usize::from(stat) + 1), Vec::new());
        let known = &mut self.0[usize::from(stat)];
        let is_news = known != value;
        if is_news {
            value.clone_into(known);
        }
        is_news
    }

    fn update_word(&mut self, stat: u8, word: u32) -> bool {
        self.update(stat, &word.to_le_bytes()[..if word == 0 { 0 } else { 4 }])
    }
}

fn send_whole(connection: &mut Connection, stat: u8, value: i32) {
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
        send_whole(connection, stat, value as i32);
    } else {
        connection.stuff(format!("//st {stat} {value}\n"));
    }
}

fn send_text(connection: &mut Connection, stat: u8, text: &[u8]) {
    if connection.has(Extensions::EFFECTS) {
        return connection.send(&ServerMessage::UpdateStatString { stat, text });
    }
    // The text must not end its quotes or its line, or the rest would run as commands.
    let mut line = format!("//sts {stat} \"").into_bytes();
    line.extend(text.iter().map(|&byte| if matches!(byte, b'"' | b'\n' | b'\r') { b' ' } else { byte }));
    line.extend(b"\"\n");
    connection.stuff(line);
}

impl Host<'_> {
    pub(super) fn send_stats(&mut self, vm: &Vm, entity: Entity) {
        // While the channel is busy, values may change many times at no cost.
        let ready =
            self.players.get_mut(entity).filter(|player| player.stage >= Stage::Spawned && player.connection.is_idle());
        let Some(player) = ready else { return };
        let (known, connection) = (&mut player.viewer.stats, &mut player.connection);
        for stat in &self.level.stats {
            let (number, word) = (stat.number, stat.word(vm, entity));
            match stat.kind {
                StatKind::Text => {
                    let text = vm.string(vm.decode(Value::word(word)));
                    let text = &text[..text.len().min(LONGEST_TEXT)];
                    if known.update(number, text) {
                        send_text(connection, number, text);
                    }
                }
                _ if !known.update_word(number, word) => {}
                StatKind::Float { .. } => send_float(connection, number, f32::from_bits(word)),
                StatKind::Whole => send_whole(connection, number, word as i32),
            }
        }
        let zoom = (self.optional.viewzoom.get(vm, entity) * 255.0) as u32;
        let is_free = || self.level.stats.iter().all(|stat| stat.number != VIEW_ZOOM);
        if connection.has(Extensions::EFFECTS) && is_free() && known.update_word(VIEW_ZOOM, zoom) {
            send_whole(connection, VIEW_ZOOM, zoom as i32);
        }
    }
}
