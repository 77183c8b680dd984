//! What the server lends to QuakeC. The `builtins` module makes this a host of the VM.

use temblor_console::Console;
use temblor_entities::EntityWorld;
use temblor_files::Files;
use temblor_formats::localization::Localization;
use temblor_vm::{Entity, Outcome, Trap, Vm};

use crate::client::Clients;
use crate::handles::Handles;
use crate::level::Level;
use crate::messages::Messages;
use crate::precache::Precaches;
use crate::snapshot::Snapshots;

pub(crate) type Result<T = ()> = std::result::Result<T, Trap>;

/// A table of the server's builtins.
pub(crate) type Rows = temblor_vm::Rows<fn(&mut Vm, &mut Host<'_>) -> Outcome>;

/// Every part of the server but the VM.
pub(crate) struct Host<'a> {
    pub world: &'a mut EntityWorld,
    pub level: &'a mut Level,
    pub precaches: &'a mut Precaches,
    pub messages: &'a mut Messages,
    pub snapshots: &'a mut Snapshots,
    pub clients: &'a mut Clients,
    pub console: &'a mut Console,
    pub handles: &'a Handles,
    pub files: &'a Files,
    pub localization: &'a Localization,
}

impl Host<'_> {
    /// Frees an entity, as `ED_Free` does. The players' slots are never freed.
    pub fn free_entity(&mut self, vm: &mut Vm, entity: Entity) {
        if !self.clients.has_slot(entity) {
            self.world.unlink(entity);
            vm.remove(entity);
        }
    }
}
