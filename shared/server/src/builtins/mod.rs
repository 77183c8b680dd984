//! The builtins that need a game. The VM has the rest.

mod effects;
mod models;
mod players;
mod world;
mod write;

use temblor_protocol::TempEntity;
use temblor_qcworld::{Brush, WorldHost};
use temblor_vm::{Catalog, Entity, Fault, ModuleKind, Outcome, Vm};

use crate::host::{Host, Result};

type Run = fn(&mut Vm, &mut Host<'_>) -> Outcome;
type Rows = temblor_vm::Rows<Run>;

pub(crate) const TABLES: &[Rows] = &[
    models::ROWS,
    world::ROWS,
    temblor_qcworld::body_builtins::<ServerModule>(),
    temblor_qcworld::surface_builtins::<ServerModule>(),
    effects::ROWS,
    temblor_qcworld::temporary_builtins::<ServerModule>(),
    players::ROWS,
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
    "DP_SV_SHUTDOWN",
    "DP_SV_SPAWNFUNC_PREFIX",
    "DP_VIEWZOOM",
    "EXT_CSQC",
];

/// The builtins and extensions of a server module.
pub fn catalog() -> Catalog {
    Catalog::new(ModuleKind::Server, TABLES, FEATURES)
}

struct ServerModule;

impl WorldHost for ServerModule {
    type Host<'a> = Host<'a>;

    fn brush<'h>(host: &'h mut Host<'_>, vm: &Vm, entity: Entity) -> Result<Brush<'h>> {
        let model = vm.get(entity, host.field.modelindex) as u16;
        Ok(Brush { world: &host.level.world, model, origin: vm.get(entity, host.field.origin) })
    }

    fn beam_owner(_: &Host<'_>, _: &Vm, entity: Entity) -> u16 {
        entity.index() as u16
    }

    fn show(host: &mut Host<'_>, effect: TempEntity<'_>) {
        host.show(effect);
    }
}

/// An entity argument that the builtin will change.
fn changeable(vm: &Vm, index: usize) -> Result<Entity> {
    let entity: Entity = vm.arg(index);
    if entity.is_world() && !vm.world_is_writable { Err(Fault::WorldWrite.into()) } else { Ok(entity) }
}

impl Host<'_> {
    /// Lends `work` a copy of some text, so that it may use the VM that the text came from.
    fn with_text<T>(
        &mut self,
        vm: &mut Vm,
        fill: impl FnOnce(&Vm, &Self, &mut Vec<u8>),
        work: impl FnOnce(&mut Vm, &mut Self, &[u8]) -> T,
    ) -> T {
        let mut text = std::mem::take(&mut self.level.scratch.text);
        text.clear();
        fill(vm, self, &mut text);
        vm.charge(text.len());
        let result = work(vm, self, &text);
        self.level.scratch.text = text;
        result
    }

    fn with_arg<T>(&mut self, vm: &mut Vm, index: usize, work: impl FnOnce(&mut Vm, &mut Self, &[u8]) -> T) -> T {
        self.with_text(vm, |vm, _, text| text.extend(vm.arg_text(index)), work)
    }
}
