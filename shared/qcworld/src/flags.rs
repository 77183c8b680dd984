//! An entity's `.flags`.

use temblor_vm::{Entity, Field, Vm};

bitflags::bitflags! {
    /// The bits that the engine heeds. Mods use the others.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Flags: i32 {
        const FLY = 1;
        const SWIM = 2;
        const MONSTER = 32;
        const GOD = 64;
        const NO_TARGET = 128;
        const ITEM = 256;
        const ON_GROUND = 512;
        /// Its floor has been pulled away.
        const PARTIAL_GROUND = 1024;
        const WATER_JUMP = 2048;
    }
}

impl Flags {
    /// What keeps a monster from falling.
    pub const SUPPORTED: Self = Self::ON_GROUND.union(Self::FLY).union(Self::SWIM);

    #[inline]
    pub fn of(vm: &Vm, entity: Entity, field: Field<f32>) -> Self {
        Self::from_bits_retain(vm.get(entity, field) as i32)
    }

    /// Turns these bits on or off in an entity's field, and leaves the rest.
    #[inline]
    pub fn switch(self, vm: &mut Vm, entity: Entity, field: Field<f32>, on: bool) {
        let mut flags = Self::of(vm, entity, field);
        flags.set(self, on);
        vm.set(entity, field, flags.bits() as f32);
    }
}
