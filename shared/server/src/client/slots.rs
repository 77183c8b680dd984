//! The clients' slots: id's `svs.clients`. Slot `n` is entity `n + 1`, and outlasts a level.

use temblor_protocol::constants::MAX_PLAYERS;
use temblor_protocol::{Channel, Protocol, ServerMessage};
use temblor_vm::{Entity, Vm};

use super::connection::Connection;
use super::state::{Client, SignonStage};

pub(crate) struct Clients(Vec<Option<Client>>);

impl Clients {
    pub fn new(max_clients: usize) -> Self {
        Self((0..max_clients).map(|_| None).collect())
    }

    pub fn max_clients(&self) -> usize {
        self.0.len()
    }

    /// Whether this entity is kept for a player, present or not.
    pub fn has_slot(&self, entity: Entity) -> bool {
        (1..=self.max_clients()).contains(&entity.index())
    }

    /// Gives the first free slot to a channel, or to a bot if there is no channel.
    pub fn connect(&mut self, vm: &Vm, channel: Option<Box<dyn Channel>>, protocol: Protocol) -> Option<&mut Client> {
        let slot = self.0.iter().position(Option::is_none)?;
        Some(self.0[slot].insert(Client::new(vm.entity(slot + 1)?, channel, protocol)))
    }

    pub fn take(&mut self, entity: Entity) -> Option<Client> {
        self.0.get_mut(entity.index().checked_sub(1)?)?.take()
    }

    pub fn get(&self, entity: Entity) -> Option<&Client> {
        self.0.get(entity.index().checked_sub(1)?)?.as_ref()
    }

    pub fn get_mut(&mut self, entity: Entity) -> Option<&mut Client> {
        self.0.get_mut(entity.index().checked_sub(1)?)?.as_mut()
    }

    /// Whether there is a client in this entity's slot that has come at least so far.
    pub fn has_reached(&self, entity: Entity, stage: SignonStage) -> bool {
        self.get(entity).is_some_and(|client| client.stage >= stage)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Client> {
        self.0.iter().flatten()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Client> {
        self.0.iter_mut().flatten()
    }

    /// The entities of those who are here now. The list borrows nothing, so QuakeC may run for each.
    pub fn entities(&self) -> impl Iterator<Item = Entity> + use<> {
        let mut present = [None; MAX_PLAYERS];
        for (entity, client) in present.iter_mut().zip(self.iter()) {
            *entity = Some(client.entity);
        }
        present.into_iter().flatten()
    }

    /// The connections of those who have come at least so far.
    pub fn connections(&mut self, stage: SignonStage) -> impl Iterator<Item = &mut Connection> {
        self.iter_mut().filter(move |client| client.stage >= stage).map(|client| &mut client.connection)
    }

    /// Queues a reliable message for those who have come at least so far.
    pub fn broadcast(&mut self, stage: SignonStage, message: &ServerMessage<'_>) {
        for connection in self.connections(stage) {
            connection.send(message);
        }
    }

    /// Adds a message to this frame's datagrams, for those who are playing.
    pub fn broadcast_unreliable(&mut self, message: &ServerMessage<'_>) {
        for connection in self.connections(SignonStage::Playing) {
            connection.send_unreliable(message);
        }
    }

    /// Prints for one client, as `SV_ClientPrintf` does.
    pub fn print(&mut self, entity: Entity, text: impl AsRef<[u8]>) {
        if let Some(client) = self.get_mut(entity) {
            client.connection.print(text);
        }
    }

    pub fn has_local(&self) -> bool {
        self.iter().any(|client| client.connection.is_local())
    }
}
