//! The builtins of all three hosts together, by topic.

use temblor_vm::{Catalog, Declaration, ModuleKind};

/// What the host of one kind of module offers.
pub fn catalog(kind: ModuleKind) -> Catalog {
    match kind {
        ModuleKind::Server => temblor_server::builtin_catalog(),
        ModuleKind::Client => temblor_game::module_setup(kind.file(), 0).catalog,
        ModuleKind::Menu => temblor_ui::module_setup(kind.file(), 0).catalog,
    }
}

pub struct Topic {
    pub title: &'static str,
    pub entries: Vec<Entry>,
}

/// Rows of different hosts make one entry if they read the same.
pub struct Entry {
    pub declaration: &'static Declaration,
    /// The number in each kind of module, in the order of `ModuleKind::ALL`.
    pub numbers: [Option<u32>; ModuleKind::ALL.len()],
}

/// Topics and entries are in the order of the tables, with the VM's own first.
pub fn topics() -> Vec<Topic> {
    let mut topics = Vec::new();
    for builtin in Catalog::shared(ModuleKind::Server).builtins() {
        entry_for(&mut topics, builtin.declaration);
    }
    for kind in ModuleKind::ALL {
        for builtin in catalog(kind).builtins() {
            entry_for(&mut topics, builtin.declaration).numbers[kind as usize] = Some(builtin.number);
        }
    }
    topics
}

fn entry_for<'a>(topics: &'a mut Vec<Topic>, declaration: &'static Declaration) -> &'a mut Entry {
    let title = declaration.topic;
    let index = topics.iter().position(|topic| topic.title == title).unwrap_or_else(|| {
        topics.push(Topic { title, entries: Vec::new() });
        topics.len() - 1
    });
    let entries = &mut topics[index].entries;
    let reads_the_same = |entry: &Entry| {
        entry.declaration.signature == declaration.signature
            && entry.declaration.description() == declaration.description()
    };
    let index = entries.iter().position(reads_the_same).unwrap_or_else(|| {
        entries.push(Entry { declaration, numbers: Default::default() });
        entries.len() - 1
    });
    &mut entries[index]
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn every_row_is_well_formed_and_hosts_agree_on_signatures() {
        let mut signatures = BTreeMap::new();
        for Entry { declaration, .. } in topics().into_iter().flat_map(|topic| topic.entries) {
            let [result, name, parameters] = declaration.parts();
            assert_eq!(format!("{result} {name}({parameters})"), declaration.signature);
            assert!(declaration.description().ends_with('.'), "{name}'s description has no full stop");
            assert_eq!(*signatures.entry(name).or_insert(declaration.signature), declaration.signature);
        }
    }

    #[test]
    fn only_known_aliases_share_a_number() {
        let aliases = ["findentity", "findchainentity", "strcmp"];
        for kind in ModuleKind::ALL {
            let catalog = catalog(kind);
            for builtin in catalog.builtins() {
                let name = builtin.declaration.name();
                let bound = catalog.find(builtin.number, name.as_bytes()).unwrap().declaration.name();
                assert!(bound == name || aliases.contains(&name), "{bound} hides {name} in a {} module", kind.name());
            }
        }
    }
}
