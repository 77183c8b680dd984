//! Players' names, colours and frags. Each is kept in the client's record, in the entity and on every scoreboard.

use temblor_base::number::parse_i32;
use temblor_entities::entity_or_world;
use temblor_protocol::ServerMessage;
use temblor_vm::{Entity, Vm};

use crate::client::{Clients, SignonStage};
use crate::handles::Handles;

const MAX_NAME_LENGTH: usize = 15;
/// The last two rows of the palette glow in the dark.
const MAX_COLOR: u8 = 13;

/// Mods put names into stuffed commands and saved games, so a name may not end a line, a quote or a command.
fn clean_name(name: &[u8]) -> impl Iterator<Item = u8> {
    name.iter().copied().filter(|byte| !b"\n\r\";".contains(byte)).take(MAX_NAME_LENGTH)
}

pub(crate) fn parse_color(text: &[u8]) -> u8 {
    (parse_i32(text) as u8 & 15).min(MAX_COLOR)
}

pub(crate) struct Scoreboard<'a> {
    vm: &'a mut Vm,
    handles: &'a Handles,
    clients: &'a mut Clients,
}

impl<'a> Scoreboard<'a> {
    pub fn new(vm: &'a mut Vm, handles: &'a Handles, clients: &'a mut Clients) -> Self {
        Self { vm, handles, clients }
    }

    /// Follows `Host_Name_f`.
    pub fn set_name(&mut self, entity: Entity, wanted: &[u8]) {
        let name: Vec<u8> = clean_name(wanted).collect();
        self.vm.set_text(entity, self.handles.field.netname, &name);
        self.publish_name(entity, name);
    }

    fn publish_name(&mut self, entity: Entity, name: Vec<u8>) {
        let player = entity.index() as u8 - 1;
        self.clients.broadcast(SignonStage::Loading, &ServerMessage::UpdateName { player, name: &name });
        if let Some(client) = self.clients.get_mut(entity) {
            client.name = name;
        }
    }

    /// Follows `Host_Color_f`. It also works for an empty slot, where a bot in QuakeC may be.
    pub fn set_colors(&mut self, entity: Entity, colors: u8) {
        if !self.clients.has_slot(entity) {
            return;
        }
        if let Some(client) = self.clients.get_mut(entity) {
            client.colors = colors;
        }
        self.vm.set(entity, self.handles.field.team, f32::from(colors & 15) + 1.0);
        self.handles.optional.clientcolors.set(self.vm, entity, colors.into());
        let player = entity.index() as u8 - 1;
        self.clients.broadcast(SignonStage::Loading, &ServerMessage::UpdateColors { player, colors });
    }

    /// Sets one of a player's info keys, some of which are the name and the colours.
    pub fn set_info(&mut self, entity: Entity, key: &[u8], value: &[u8]) {
        let Some(client) = self.clients.get_mut(entity) else { return };
        let colors = client.colors;
        match key {
            b"name" => self.set_name(entity, value),
            b"topcolor" => self.set_colors(entity, parse_color(value) << 4 | colors & 15),
            b"bottomcolor" => self.set_colors(entity, colors & !15 | parse_color(value)),
            _ => client.set_info(key, value),
        }
    }

    /// Sends what QuakeC has changed in this frame, as `SV_UpdateToReliableMessages` does for the frags.
    pub fn send_changes(&mut self, sent_frags: &mut [i16], is_stock_mod: bool) {
        for (player, sent) in (0..self.clients.max_clients() as u8).zip(sent_frags) {
            let entity = entity_or_world(self.vm, u32::from(player) + 1);
            let frags = self.vm.get(entity, self.handles.field.frags) as i32 as i16;
            if *sent != frags {
                *sent = frags;
                self.clients.broadcast(SignonStage::Spawned, &ServerMessage::UpdateFrags { player, frags });
            }
            if self.clients.has_reached(entity, SignonStage::Spawned) {
                self.follow_fields(entity, is_stock_mod);
            }
        }
    }

    /// Takes up what QuakeC has written to a player's `.netname` and `.clientcolors`.
    fn follow_fields(&mut self, entity: Entity, is_stock_mod: bool) {
        let Some(client) = self.clients.get(entity) else { return };
        let clientcolors = self.handles.optional.clientcolors;
        let colors = clientcolors.get(self.vm, entity) as u8;
        let has_new_colors = clientcolors.is_declared() && colors != client.colors;
        // Mods for id's game rename a player's entity for their obituaries, and the scoreboard does not follow.
        let may_rename = !is_stock_mod || clientcolors.is_declared();
        let name = self.vm.text(entity, self.handles.field.netname);
        if may_rename && !name.is_empty() && !clean_name(name).eq(client.name.iter().copied()) {
            self.publish_name(entity, clean_name(name).collect());
        }
        if has_new_colors {
            self.set_colors(entity, colors);
        }
    }
}
