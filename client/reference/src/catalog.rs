//! Reads `builtins.txt`: a `# Family` line, then `result name(parameters) | Description.` for each of its builtins.

pub struct Family {
    pub title: &'static str,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub result: &'static str,
    pub name: &'static str,
    pub parameters: &'static str,
    pub description: &'static str,
}

impl Entry {
    fn parse(line: &'static str) -> Option<Self> {
        let (signature, description) = line.split_once(") | ")?;
        let (head, parameters) = signature.split_once('(')?;
        let (result, name) = head.split_once(' ')?;
        Some(Self { result, name, parameters, description })
    }
}

pub fn families() -> Vec<Family> {
    let family = |text: &'static str| {
        let mut lines = text.lines();
        Family { title: lines.next().unwrap_or_default(), entries: lines.filter_map(Entry::parse).collect() }
    };
    include_str!("builtins.txt").split("\n# ").skip(1).map(family).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::Role;

    #[test]
    fn every_builtin_has_one_entry_and_every_entry_a_builtin() {
        let mut described = BTreeSet::new();
        for entry in families().into_iter().flat_map(|family| family.entries) {
            assert!(described.insert(entry.name), "{} is in builtins.txt twice", entry.name);
            assert!(entry.description.ends_with('.'), "{}'s description is not a sentence", entry.name);
        }
        let bound: BTreeSet<_> = Role::ALL.iter().flat_map(|role| role.offer().numbers.into_keys()).collect();
        let (undescribed, unbound): (Vec<&str>, Vec<&str>) =
            bound.symmetric_difference(&described).partition(|&&name| bound.contains(name));
        assert!(undescribed.is_empty(), "builtins.txt has no line for {undescribed:?}");
        assert!(unbound.is_empty(), "builtins.txt describes {unbound:?}, which no host has");
    }
}
