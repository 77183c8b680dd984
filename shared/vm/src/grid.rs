//! A host's own index of entities by where they are, seen from above.

use glam::Vec2;

use crate::changes::Watched;
use crate::search::{Cells, Spot, UPDATE_WORK};
use crate::value::Entity;
use crate::vm::Vm;

pub struct Grid(Cells);

impl Grid {
    pub const CELL_WIDTH: f32 = Cells::CELL_WIDTH;

    /// `fields` are all that an entity's spot depends on. The grid is of use only with this VM.
    pub fn new(vm: &mut Vm, fields: &[Watched]) -> Self {
        Self(Cells::new(&mut vm.cpu.memory.entities, fields))
    }

    /// Catches up with what has been written. Gives the highest of the entities that have changed.
    #[inline]
    pub fn update(&mut self, vm: &mut Vm, spot_of: impl Fn(&Vm, Entity) -> Spot) -> Option<Entity> {
        let mut highest = None;
        while let Some(entity) = self.0.take_changed(&mut vm.cpu.memory.entities) {
            self.0.place(&vm.cpu.memory.entities, entity, || spot_of(vm, entity));
            vm.charge(UPDATE_WORK);
            highest = highest.max(Some(entity));
        }
        highest
    }

    /// Visits, once each and in no useful order, the entities in a rectangle and perhaps others that are in use.
    #[inline]
    pub fn visit(&self, vm: &Vm, corners: [Vec2; 2], visitor: impl FnMut(Entity)) {
        self.0.visit(&vm.cpu.memory.entities, corners, visitor);
    }
}
