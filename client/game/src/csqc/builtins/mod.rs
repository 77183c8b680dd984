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
const SURFACES: &[Builtin<Run>] = &temblor_qcworld::surface_builtins::<ClientModule>();
const TEMPORARY: &[Builtin<Run>] = &temblor_qcworld::temporary_builtins::<ClientModule>();

pub const TABLES: &[&[Builtin<Run>]] = &[
    effects::ROWS,
    entities::ROWS,
    network::ROWS,
    player::ROWS,
    scene::ROWS,
    sound::ROWS,
    SURFACES,
    TEMPORARY,
    DRAWING,
];

/// What these builtins provide in full, beyond the VM's own.
pub const EXTENSIONS: &[&str] = &[
    "DP_CSQC_QUERYRENDERENTITY",
    "DP_GFX_FOG",
    "DP_GFX_SKYBOX",
    "DP_QC_CHANGEPITCH",
    "DP_QC_GETLIGHT",
    "DP_QC_GETSURFACE",
    "DP_QC_GETSURFACEPOINTATTRIBUTE",
    "DP_QC_GETSURFACETRIANGLE",
    "DP_QC_TRACEBOX",
    "DP_QC_TRACETOSS",
    "DP_SV_EFFECT",
    "DP_SV_POINTSOUND",
    "DP_TE_BLOOD",
    "DP_TE_BLOODSHOWER",
    "DP_TE_CUSTOMFLASH",
    "DP_TE_EXPLOSIONRGB",
    "DP_TE_FLAMEJET",
    "DP_TE_PARTICLECUBE",
    "DP_TE_PARTICLERAIN",
    "DP_TE_PARTICLESNOW",
    "DP_TE_PLASMABURN",
    "DP_TE_QUADEFFECTS1",
    "DP_TE_SMALLFLASH",
    "DP_TE_SPARK",
    "DP_TE_STANDARDEFFECTBUILTINS",
    "EXT_CSQC",
    "EXT_CSQC_1",
    "FTE_QC_CHECKPVS",
];

const DONE: Outcome = Ok(Value::VOID);

const fn row(number: u32, name: &'static str, run: Run) -> Builtin<Run> {
    Builtin::new(number, name, run)
}
