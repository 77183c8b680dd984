//! The few points on which a module's expectations depend on the engine that it was written for.

use temblor_progs::Version;
use temblor_vm::Vm;

/// The number of `setspawnparms`, the last of id's builtins.
const LAST_STOCK_BUILTIN: u32 = 78;

/// Which kind of module owns the entities.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Server,
    /// Client modules are written for FTE and DarkPlaces. There, a trace that ignores the world ignores nothing, an
    /// inside-out box is no error, an impact sets the `trace_` globals, and any entity can be moved as a player is.
    Client,
}

#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub side: Side,
    /// The module declares only id's builtins, so nothing that it does is meant as a request for an extension.
    pub is_stock: bool,
    /// Move type 11 is DarkPlaces' `MOVETYPE_BOUNCEMISSILE`, and not the re-release's `MOVETYPE_GIB`.
    pub has_bounce_missile: bool,
}

impl Rules {
    pub fn of(vm: &Vm, side: Side) -> Self {
        let has_constant = |name: &str| vm.find_global::<f32>(name).is_some();
        let mut builtins = vm.progs().functions.iter().skip(1).filter_map(|function| function.builtin());
        Self {
            side,
            is_stock: side == Side::Server
                && vm.progs().version == Version::V6
                && builtins.all(|number| (1..=LAST_STOCK_BUILTIN).contains(&number)),
            has_bounce_missile: has_constant("MOVETYPE_BOUNCEMISSILE") && !has_constant("MOVETYPE_GIB"),
        }
    }
}
