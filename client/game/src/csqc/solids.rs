//! What a module's traces meet: the map, its own solid entities, and the server's doors and lifts.
//!
//! The protocol does not say what is solid, so every part of the map that the server moves is taken to be.

use glam::Vec3;
use temblor_base::Random;
use temblor_formats::ModelFile;
use temblor_protocol::constants::MAX_MODELS;
use temblor_qcdraw::models::{Index, LoadedModel};
use temblor_qcworld::{BodyFields, Flags, Terrain};
use temblor_vm::{Entity, MAX_ENTITIES, Trap, Vm};
use temblor_world::movement::Stepper;
use temblor_world::{Body, Bounds, Entities, Solid, Sweep, Trace};

use super::host::{Host, State, no_level};
use crate::level::Level;

/// Added to the server's entity numbers to keep them apart from the module's.
const FIRST_SERVER_ENTITY: u32 = MAX_ENTITIES as u32;

/// The module's own models follow the server's.
pub fn brush_number(index: Index) -> u16 {
    if index.0 < 0 { MAX_MODELS as u16 + index.0.unsigned_abs().min(MAX_MODELS as u32) as u16 } else { index.0 as u16 }
}

struct Solids<'a> {
    vm: &'a Vm,
    state: &'a State,
    level: Option<&'a Level>,
}

impl Solids<'_> {
    fn own(&self, number: u32) -> Option<Entity> {
        self.vm.entity(number as usize)
    }
}

impl Entities for Solids<'_> {
    fn solid(&self, number: u32) -> Solid {
        self.own(number).map_or(Solid::Brush, |entity| Solid::from_field(self.vm.get(entity, self.state.fields.solid)))
    }

    fn owner(&self, number: u32) -> u32 {
        self.own(number).map_or(0, |entity| self.vm.get(entity, self.state.fields.owner).index() as u32)
    }

    fn is_point(&self, number: u32) -> bool {
        self.own(number).is_some_and(|entity| self.vm.get(entity, self.state.fields.size).x == 0.0)
    }

    fn body(&self, number: u32) -> Body {
        let (vm, fields) = (self.vm, &self.state.fields);
        let Some(entity) = self.own(number) else {
            let theirs =
                self.level.and_then(|level| level.entities.get(number.wrapping_sub(FIRST_SERVER_ENTITY) as u16));
            let (origin, model) =
                theirs.map_or((Vec3::ZERO, 0), |entity| (entity.placement.origin, entity.state.model));
            return Body { origin, size: Bounds::POINT, model, is_monster: false };
        };
        Body {
            origin: vm.get(entity, fields.origin),
            size: Bounds::new(vm.get(entity, fields.mins), vm.get(entity, fields.maxs)),
            model: brush_number(vm.get(entity, fields.modelindex).into()),
            is_monster: Flags::of(vm, entity, fields.flags).contains(Flags::MONSTER),
        }
    }
}

impl State {
    /// Tells the world a brush model's shape, the first time that it is needed.
    pub fn learn_shape(&mut self, level: &Level, index: Index) {
        if let Some(LoadedModel { file: ModelFile::Brush(bsp), submodel, .. }) = level.models.get(index)
            && self.shaped.insert(index)
        {
            self.world.set_brush_model(brush_number(index), bsp, *submodel);
        }
    }
}

impl Terrain for Host<'_> {
    fn fields(&self) -> BodyFields {
        self.state.body_fields
    }

    fn this(&self, vm: &Vm) -> Entity {
        vm.read(self.state.globals.this)
    }

    fn settle(&mut self, vm: &mut Vm, body: Entity) {
        self.link(vm, body);
    }

    fn stepper<'a>(&'a self, vm: &'a Vm, entity: Entity) -> Stepper<'a, impl Entities> {
        let (entities, number) =
            (Solids { vm, state: self.state, level: self.game.level.as_ref() }, entity.index() as u32);
        let Body { origin, size, .. } = entities.body(number);
        Stepper { world: &self.state.world, entities, entity: number, origin, size }
    }

    fn arrive(&mut self, vm: &mut Vm, monster: Entity) -> Result<(), Trap> {
        self.link(vm, monster);
        self.touch_triggers(vm, monster)
    }

    fn dice(&mut self) -> &mut Random {
        &mut self.state.dice
    }
}

impl Host<'_> {
    /// After an entity's place, size or model has changed.
    pub fn link(&mut self, vm: &mut Vm, entity: Entity) {
        let fields = self.state.fields;
        let size = Bounds::new(vm.get(entity, fields.mins), vm.get(entity, fields.maxs));
        let bounds =
            size.linked(vm.get(entity, fields.origin), Flags::of(vm, entity, fields.flags).contains(Flags::ITEM));
        vm.set(entity, fields.size, size.maxs - size.mins);
        vm.set(entity, fields.absmin, bounds.mins);
        vm.set(entity, fields.absmax, bounds.maxs);
        if let Some(level) = self.game.level.as_ref().filter(|_| !entity.is_world() && !vm.is_free(entity)) {
            let solid = Solid::from_field(vm.get(entity, fields.solid));
            if solid == Solid::Brush {
                self.state.learn_shape(level, vm.get(entity, fields.modelindex).into());
            }
            self.state.world.link(
                entity.index() as u32,
                solid,
                brush_number(vm.get(entity, fields.modelindex).into()),
                bounds,
            );
        }
    }

    pub fn link_server_brushes(&mut self) -> Result<(), Trap> {
        let (level, state) = (self.game.level.as_ref().ok_or_else(no_level)?, &mut *self.state);
        state.linked_brushes.drain(..).for_each(|number| state.world.unlink(FIRST_SERVER_ENTITY + u32::from(number)));
        for (number, entity) in level.entities.present() {
            let Some(model) = level.models.get(entity.state.model).filter(|model| model.submodel > 0) else { continue };
            let (mins, maxs) = model.bounds();
            state.learn_shape(level, entity.state.model.into());
            let bounds = Bounds::new(mins, maxs).linked(entity.placement.origin, false);
            state.world.link(FIRST_SERVER_ENTITY + u32::from(number), Solid::Brush, entity.state.model, bounds);
            state.linked_brushes.push(number);
        }
        Ok(())
    }

    pub fn trace(&self, vm: &Vm, sweep: &Sweep) -> Trace {
        self.state.world.trace(&Solids { vm, state: self.state, level: self.game.level.as_ref() }, sweep)
    }

    /// A trace against one entity alone, solid or not.
    pub fn trace_against(&self, vm: &Vm, entity: Entity, sweep: &Sweep) -> Trace {
        let number = entity.index() as u32;
        if entity.is_world() {
            return self.state.world.trace_map(sweep);
        }
        let solids = Solids { vm, state: self.state, level: self.game.level.as_ref() };
        let hit = self.state.world.trace_entity(number, solids.solid(number), &solids.body(number), sweep.size, sweep);
        hit.unwrap_or(Trace { fraction: 1.0, end: sweep.end, in_open: true, ..Trace::default() })
    }

    /// Sets the `trace_` globals. One of the server's entities shows as the world, with its number beside it.
    pub fn publish_trace(&self, vm: &mut Vm, trace: &Trace) {
        self.state.trace.write(vm, trace);
        let theirs = trace.entity.unwrap_or(0).saturating_sub(FIRST_SERVER_ENTITY);
        vm.write(self.state.globals.trace_networkentity, theirs as f32);
    }
}
