//! Reading the server's entities and globals, and the client's stats, for tests.

use glam::Vec3;
use temblor_base::text::plain;
use temblor_game::Stat;
use temblor_vm::{Str, Vm, Word};

use crate::Engine;

impl Engine {
    fn server_vm(&self) -> Option<&Vm> {
        self.hosting.server.as_ref().map(|server| server.vm())
    }

    fn field<T: Word>(&self, entity: usize, name: &str) -> Option<T> {
        let vm = self.server_vm()?;
        Some(vm.get(vm.entity(entity).filter(|&entity| !vm.is_free(entity))?, vm.find_field(name)?))
    }

    /// The numbers of the built-in server's entities of a class, in order. The first player is entity 1.
    pub fn entities(&self, classname: &str) -> Vec<usize> {
        let count = self.server_vm().map_or(0, Vm::entity_count);
        (0..count).filter(|&entity| self.text(entity, "classname").is_some_and(|found| found == classname)).collect()
    }

    /// An entity's float field, such as `health`. There is none without a server, the entity or the field.
    pub fn number(&self, entity: usize, field: &str) -> Option<f32> {
        self.field(entity, field)
    }

    /// An entity's vector field, such as `origin`.
    pub fn vector(&self, entity: usize, field: &str) -> Option<[f32; 3]> {
        self.field::<Vec3>(entity, field).map(Vec3::into)
    }

    /// An entity's string field, such as `model`, as plain text.
    pub fn text(&self, entity: usize, field: &str) -> Option<String> {
        Some(plain(self.server_vm()?.string(self.field::<Str>(entity, field)?)))
    }

    /// A float global of the server's QuakeC, such as `killed_monsters`.
    pub fn global(&self, name: &str) -> Option<f32> {
        let vm = self.server_vm()?;
        Some(vm.read(vm.find_global(name)?))
    }

    /// One of the numbers that the HUD shows, such as 0 for health, as the client has it.
    pub fn stat(&self, number: u8) -> f64 {
        self.client.stats().number(Stat(number))
    }

    /// A mod's string stat, as plain text.
    pub fn stat_text(&self, number: u8) -> String {
        plain(self.client.stats().text(Stat(number)))
    }
}
