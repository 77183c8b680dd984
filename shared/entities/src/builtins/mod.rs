//! The builtins that mean the same in a server module and in a client module.

mod movement;
mod surfaces;
mod temp_entities;
mod traces;

use temblor_vm::{Outcome, Vm};

pub use self::movement::movement_builtins;
pub use self::surfaces::surface_builtins;
pub use self::temp_entities::{effect_and_entity, temp_entity_builtins};
pub use self::traces::trace_builtins;
use crate::host::EntityHost;

/// Each entity near a trace counts this much against QuakeC's budget, so that traces through a great heap also end.
const LINK_WORK: usize = 16;

/// Runs any of a host's builtins, and charges for the entities that it has had the collision code look at.
#[inline]
pub fn run_charged<H: EntityHost>(vm: &mut Vm, host: &mut H, builtin: fn(&mut Vm, &mut H) -> Outcome) -> Outcome {
    let before = host.world().collision.links_visited();
    let outcome = builtin(vm, host);
    let visited = host.world().collision.links_visited().wrapping_sub(before);
    vm.charge(visited.saturating_mul(LINK_WORK));
    outcome
}
