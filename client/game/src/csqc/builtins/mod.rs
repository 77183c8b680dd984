//! A client module's builtins. Those that need no game are the VM's, and those that menus share are `temblor-qcdraw`'s.

mod effects;
mod entities;
mod network;
mod player;
mod scene;
mod sound;

use temblor_vm::{Catalog, ModuleKind, Outcome, Value, Vm};

use super::host::{ClientModule, Host};

pub type Run = fn(&mut Vm, &mut Host<'_>) -> Outcome;
type Rows = temblor_vm::Rows<Run>;

/// The drawing rows come last, because the client replaces some of them.
pub const TABLES: &[Rows] = &[
    effects::ROWS,
    entities::ROWS,
    network::ROWS,
    player::ROWS,
    scene::ROWS,
    sound::ROWS,
    temblor_qcworld::body_builtins::<ClientModule>(),
    temblor_qcworld::surface_builtins::<ClientModule>(),
    temblor_qcworld::temporary_builtins::<ClientModule>(),
    temblor_qcdraw::rows::<ClientModule>(),
];

/// The extensions that have no builtin. The rows name all the others.
const FEATURES: &[&str] = &["DP_GFX_FOG", "DP_GFX_SKYBOX", "EXT_CSQC", "EXT_CSQC_1"];

const DONE: Outcome = Ok(Value::VOID);

pub fn catalog() -> Catalog {
    Catalog::new(ModuleKind::Client, TABLES, FEATURES)
}
