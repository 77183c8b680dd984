//! Everything but the VM, borrowed for one piece of the server's work. The other modules add its methods.

use temblor_console::Console;
use temblor_files::Files;
use temblor_formats::wording::Wording;
use temblor_vm::{BuiltinId, Entity, Function, Outcome, Trap, Value, Vm};

use crate::builtins::TABLES;
use crate::handles::{Fields, Globals, Handles, Hooks, OptionalFields};
use crate::level::Level;
use crate::player::Players;

pub(crate) type Result<T = ()> = std::result::Result<T, Trap>;

pub(crate) struct Host<'a> {
    pub level: &'a mut Level,
    pub players: &'a mut Players,
    pub console: &'a mut Console,
    pub files: &'a Files,
    pub texts: &'a Wording,
    pub handles: &'a Handles,
    pub field: &'a Fields,
    pub optional: &'a OptionalFields,
    pub global: &'a Globals,
    pub hook: &'a Hooks,
}

impl Host<'_> {
    /// Calls an entry point, if the mod has it, with `self` and `time` set.
    pub fn run(&mut self, vm: &mut Vm, hook: Option<Function>, this: Entity) -> Result {
        self.run_with(vm, hook, this, &[])
    }

    pub fn run_with(&mut self, vm: &mut Vm, hook: Option<Function>, this: Entity, arguments: &[Value]) -> Result {
        let Some(function) = hook else { return Ok(()) };
        vm.write(self.global.time, vm.time as f32);
        vm.write(self.global.this, this);
        vm.call_with(self, function, arguments).map(drop)
    }

    /// Calls a function about two entities, and puts `self` and `other` back afterwards.
    pub fn run_between(&mut self, vm: &mut Vm, function: Function, this: Entity, other: Entity) -> Outcome {
        let before = (vm.read(self.global.this), vm.read(self.global.other));
        vm.write(self.global.time, vm.time as f32);
        vm.write(self.global.this, this);
        vm.write(self.global.other, other);
        let result = vm.call_with(self, function, &[])?;
        vm.write(self.global.this, before.0);
        vm.write(self.global.other, before.1);
        Ok(result)
    }

    pub fn remove(&mut self, vm: &mut Vm, entity: Entity) {
        if !self.players.has_slot(entity) {
            self.level.forget(entity);
            vm.remove(entity);
        }
    }
}

impl temblor_vm::Host for Host<'_> {
    fn console(&mut self) -> &mut Console {
        self.console
    }

    fn files(&self) -> Option<&Files> {
        Some(self.files)
    }

    fn builtin(&mut self, vm: &mut Vm, id: BuiltinId) -> Outcome {
        temblor_qcworld::run_charged(vm, self, |host| &host.level.world, id.run(TABLES))
    }

    fn removing(&mut self, _: &mut Vm, entity: Entity) {
        self.level.forget(entity);
    }

    fn copied(&mut self, vm: &mut Vm, entity: Entity) {
        self.link(vm, entity);
    }
}
