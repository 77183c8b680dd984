//! The three hosts of QuakeC, and what each binds.

use std::collections::{BTreeMap, BTreeSet};

use temblor_vm::{Numbering, SHARED_EXTENSIONS, Setup, shared_builtin_names};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Server,
    Client,
    Menu,
}

/// A host's builtins and extensions, the VM's included.
pub(crate) struct Offer {
    /// 0 for one that is bound by its name alone.
    pub numbers: BTreeMap<&'static str, u32>,
    pub extensions: BTreeSet<&'static str>,
}

impl Offer {
    /// As in the VM, a host's own row comes before a shared one of the same name.
    fn new(
        own: impl Iterator<Item = (u32, &'static str)>,
        numbering: Numbering,
        extensions: &[&[&'static str]],
    ) -> Self {
        let mut numbers = BTreeMap::new();
        for (number, name) in own.chain(shared_builtin_names(numbering)) {
            numbers.entry(name).or_insert(number);
        }
        Self { numbers, extensions: extensions.iter().copied().flatten().chain(SHARED_EXTENSIONS).copied().collect() }
    }

    fn of<Run>(setup: &Setup<'_, Run>) -> Self {
        let own = setup.builtins.iter().copied().flatten().map(|row| (row.number, row.name));
        Self::new(own, setup.numbering, setup.extensions)
    }
}

impl Role {
    pub const ALL: [Self; 3] = [Self::Server, Self::Client, Self::Menu];

    pub fn name(self) -> &'static str {
        match self {
            Self::Server => "server",
            Self::Client => "client",
            Self::Menu => "menu",
        }
    }

    pub(crate) fn file(self) -> &'static str {
        match self {
            Self::Server => "progs.dat",
            Self::Client => "csprogs.dat",
            Self::Menu => "menu.dat",
        }
    }

    pub(crate) fn offer(self) -> Offer {
        match self {
            Self::Server => Offer::new(temblor_server::builtin_names(), Numbering::Game, temblor_server::EXTENSIONS),
            Self::Client => Offer::of(&temblor_game::module_setup(self.file(), 0)),
            Self::Menu => Offer::of(&temblor_ui::module_setup(self.file(), 0)),
        }
    }
}
