//! The builtins that only a server has, and the traits that make [`Host`] a host of the VM and of physics.

mod ai;
mod arguments;
mod clients;
mod effects;
mod models;
mod prints;
mod stats;
mod write;

use temblor_console::Console;
use temblor_entities::builtins::{
    movement_builtins, run_charged, surface_builtins, temp_entity_builtins, trace_builtins,
};
use temblor_entities::{EntityHost, EntityModule, EntityWorld};
use temblor_files::Files;
use temblor_model_builtins::{ModelContext, ModelHost};
use temblor_protocol::TempEntity;
use temblor_vm::{BuiltinId, Catalog, Entity, ModuleKind, Outcome, Trap, Vm};

pub(crate) use self::models::precache;
use crate::host::{Host, Rows};

const TABLES: &[Rows] = &[
    models::ROWS,
    temblor_model_builtins::rows::<ServerModule>(),
    movement_builtins::<ServerModule>(),
    trace_builtins::<ServerModule>(),
    ai::ROWS,
    surface_builtins::<ServerModule>(),
    effects::ROWS,
    temp_entity_builtins::<ServerModule>(),
    prints::ROWS,
    clients::ROWS,
    stats::ROWS,
    write::ROWS,
];

/// The extensions that have no builtin. The rows name all the others.
const FEATURES: &[&str] = &[
    "DP_EF_ADDITIVE",
    "DP_EF_BLUE",
    "DP_EF_FULLBRIGHT",
    "DP_EF_NODRAW",
    "DP_EF_RED",
    "DP_ENT_ALPHA",
    "DP_ENT_COLORMOD",
    "DP_ENT_SCALE",
    "DP_ENT_TRAILEFFECTNUM",
    "DP_ENT_VIEWMODEL",
    "DP_INPUTBUTTONS",
    "DP_MOVETYPEFOLLOW",
    "DP_QC_TRACE_MOVETYPE_WORLDONLY",
    "DP_SV_CLIENTCOLORS",
    "DP_SV_CLIENTNAME",
    "DP_SV_DRAWONLYTOCLIENT",
    "DP_SV_NODRAWTOCLIENT",
    "DP_SV_PING",
    "DP_SV_PLAYERPHYSICS",
    "DP_SV_PRECACHEANYTIME",
    "DP_SV_ROTATINGBMODEL",
    "DP_SV_SHUTDOWN",
    "DP_SV_SPAWNFUNC_PREFIX",
    "DP_VIEWZOOM",
    "EXT_CSQC",
    "FTE_PART_NAMESPACES",
    "FTE_PART_NAMESPACE_EFFECTINFO",
    // Its twin `DP_SV_POINTPARTICLES` is left out, since mods take that to mean that the engine is DarkPlaces.
    "FTE_SV_POINTPARTICLES",
];

/// The builtins and extensions of a server module.
pub fn catalog() -> Catalog {
    Catalog::new(ModuleKind::Server, TABLES, FEATURES)
}

struct ServerModule;

impl EntityModule for ServerModule {
    type Host<'a> = Host<'a>;
}

impl ModelHost for ServerModule {
    type Host<'a> = Host<'a>;

    fn model_context<'h>(host: &'h mut Host<'_>) -> Result<ModelContext<'h>, Trap> {
        Ok(ModelContext { models: host.precaches, animator: &mut host.level.animator, camera: None })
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
        run_charged(vm, self, id.run(TABLES))
    }

    fn removing(&mut self, _: &mut Vm, entity: Entity) {
        self.world.unlink(entity);
    }

    fn copied(&mut self, vm: &mut Vm, entity: Entity) {
        self.world.link(vm, entity);
    }
}

impl EntityHost for Host<'_> {
    #[inline]
    fn world(&self) -> &EntityWorld {
        self.world
    }

    #[inline]
    fn world_mut(&mut self) -> &mut EntityWorld {
        self.world
    }

    fn play_physics_sound(&mut self, vm: &Vm, entity: Entity, name: &[u8]) {
        effects::play_physics_sound(vm, self, entity, name);
    }

    fn show_temp_entity(&mut self, effect: TempEntity<'_>) {
        effects::send_temp_entity(self.clients, effect);
    }
}
