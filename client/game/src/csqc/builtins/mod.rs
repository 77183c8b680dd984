//! A client module's own builtins, and the traits that make [`Host`] a host of the VM, of physics and of drawing.

mod effects;
mod entities;
mod network;
mod player;
mod scene;
mod sound;

use temblor_console::{Console, Origin};
use temblor_draw_builtins::{DrawContext, DrawHost};
use temblor_entities::builtins::{
    movement_builtins, run_charged, surface_builtins, temp_entity_builtins, trace_builtins,
};
use temblor_entities::{EntityHost, EntityModule, EntityWorld, link};
use temblor_files::Files;
use temblor_protocol::TempEntity;
use temblor_vm::{BuiltinId, Catalog, Entity, ModuleKind, Outcome, Trap, Vm};

use super::host::{Host, Rows};
use super::physics::load_brush_model;

/// This bit of a beam's owner tells the module's own beams from the server's.
const OWN_BEAM: u16 = 1 << 15;

/// The drawing rows come last, because the client replaces some of them.
const TABLES: &[Rows] = &[
    effects::ROWS,
    entities::ROWS,
    network::ROWS,
    player::ROWS,
    scene::ROWS,
    sound::ROWS,
    movement_builtins::<ClientModule>(),
    trace_builtins::<ClientModule>(),
    surface_builtins::<ClientModule>(),
    temp_entity_builtins::<ClientModule>(),
    temblor_draw_builtins::rows::<ClientModule>(),
    temblor_draw_builtins::model_rows::<ClientModule>(),
];

/// The extensions that have no builtin. The rows name all the others.
const FEATURES: &[&str] = &[
    "DP_GFX_FOG",
    "DP_GFX_SKYBOX",
    "EXT_CSQC",
    "EXT_CSQC_1",
    "FTE_CSQC_BASEFRAME",
    "FTE_PART_NAMESPACES",
    "FTE_PART_NAMESPACE_EFFECTINFO",
];

pub fn catalog() -> Catalog {
    Catalog::new(ModuleKind::Client, TABLES, FEATURES)
}

/// Names [`Host`] for the tables of builtins that menus and servers share.
struct ClientModule;

impl EntityModule for ClientModule {
    type Host<'a> = Host<'a>;
}

impl DrawHost for ClientModule {
    type Host<'a> = Host<'a>;

    fn draw_context<'s>(host: &'s mut Host<'_>) -> Result<DrawContext<'s>, Trap> {
        host.draw_context()
    }
}

impl temblor_vm::Host for Host<'_> {
    fn console(&mut self) -> &mut Console {
        self.console
    }

    fn files(&self) -> Option<&Files> {
        Some(&self.game.files)
    }

    fn builtin(&mut self, vm: &mut Vm, id: BuiltinId) -> Outcome {
        run_charged(vm, self, id.run(TABLES))
    }

    fn origin(&self) -> Origin {
        self.trust()
    }

    fn removing(&mut self, vm: &mut Vm, entity: Entity) {
        self.state.forget(vm, entity);
    }

    fn copied(&mut self, vm: &mut Vm, entity: Entity) {
        link(vm, self, entity);
    }
}

impl EntityHost for Host<'_> {
    fn world(&self) -> &EntityWorld {
        &self.state.world
    }

    fn world_mut(&mut self) -> &mut EntityWorld {
        &mut self.state.world
    }

    fn load_brush_model(&mut self, vm: &Vm, entity: Entity) {
        if let Some(level) = &self.game.level {
            let index = vm.get(entity, self.state.world.field.modelindex).into();
            load_brush_model(self.state, level, index);
        }
    }

    fn show_temp_entity(&mut self, effect: TempEntity<'_>) {
        self.game.show_temp_entity(&effect, self.console);
    }

    fn beam_owner(&self, vm: &Vm, entity: Entity) -> u16 {
        match vm.get(entity, self.state.fields.entnum) as u16 {
            0 => entity.index() as u16 | OWN_BEAM,
            number => number,
        }
    }
}
