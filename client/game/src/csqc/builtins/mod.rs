//! A client module's builtins. Those that need no game are the VM's, and those that menus share are `temblor-qcdraw`'s.

mod effects;
mod entities;
mod network;
mod player;
mod scene;
mod sound;

use temblor_vm::{Builtin, Numbering, Outcome, Value, Vm};

use super::host::{ClientModule, Host};

pub type Run = fn(&mut Vm, &mut Host<'_>) -> Outcome;

const DRAWING: &[Builtin<Run>] = &temblor_qcdraw::builtins::<ClientModule>(Numbering::Game);
const BODIES: &[Builtin<Run>] = &temblor_qcworld::body_builtins::<ClientModule>();
const SURFACES: &[Builtin<Run>] = &temblor_qcworld::surface_builtins::<ClientModule>();
const TEMPORARY: &[Builtin<Run>] = &temblor_qcworld::temporary_builtins::<ClientModule>();

pub const TABLES: &[&[Builtin<Run>]] = &[
    effects::ROWS,
    entities::ROWS,
    network::ROWS,
    player::ROWS,
    scene::ROWS,
    sound::ROWS,
    BODIES,
    SURFACES,
    TEMPORARY,
    DRAWING,
];

/// What these builtins provide in full, beyond the VM's own.
pub const EXTENSIONS: &[&[&str]] = &[OWN_EXTENSIONS, temblor_qcworld::EXTENSIONS];
const OWN_EXTENSIONS: &[&str] =
    &["DP_CSQC_QUERYRENDERENTITY", "DP_GFX_FOG", "DP_GFX_SKYBOX", "DP_QC_GETLIGHT", "DP_SV_EFFECT", "EXT_CSQC_1"];

const DONE: Outcome = Ok(Value::VOID);

const fn row(number: u32, name: &'static str, run: Run) -> Builtin<Run> {
    Builtin::new(number, name, run)
}
