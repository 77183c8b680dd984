//! Names for text that runs later: keys' binds and aliases. What a remote server defines lies in a layer of its own.

use std::borrow::Borrow;
use std::collections::BTreeMap;

use crate::key::Key;
use crate::origin::Origin;

#[derive(Clone, Debug)]
pub struct Scripts<Name> {
    own: BTreeMap<Name, Vec<u8>>,
    /// Empty text hides the player's own.
    restricted: BTreeMap<Name, Vec<u8>>,
}

pub type Binds = Scripts<Key>;

impl<Name> Default for Scripts<Name> {
    fn default() -> Self {
        Self { own: BTreeMap::new(), restricted: BTreeMap::new() }
    }
}

impl<Name: Ord + Clone> Scripts<Name> {
    pub fn get<Asked: Ord + ?Sized>(&self, name: &Asked) -> Option<(&[u8], Origin)>
    where
        Name: Borrow<Asked>,
    {
        match self.restricted.get(name) {
            Some(text) => (!text.is_empty()).then_some((text, Origin::Restricted)),
            None => self.own.get(name).map(|text| (&text[..], Origin::Local)),
        }
    }

    /// Empty text removes the name.
    pub fn set(&mut self, name: Name, text: &[u8], origin: Origin) {
        if origin == Origin::Restricted {
            self.restricted.insert(name, text.to_vec());
            return;
        }
        self.restricted.remove(&name);
        if text.is_empty() {
            self.own.remove(&name);
        } else {
            self.own.insert(name, text.to_vec());
        }
    }

    pub fn clear(&mut self, origin: Origin) {
        let names: Vec<Name> = self.iter().map(|(name, _)| name.clone()).collect();
        for name in names {
            self.set(name, b"", origin);
        }
    }

    /// Returns everything that is now in force.
    pub fn iter(&self) -> impl Iterator<Item = (&Name, &[u8])> {
        let own = self.own.iter().filter(|(name, _)| !self.restricted.contains_key(name));
        own.chain(&self.restricted).filter(|(_, text)| !text.is_empty()).map(|(name, text)| (name, &text[..]))
    }

    pub(crate) fn len(&self) -> usize {
        self.own.len() + self.restricted.len()
    }

    pub(crate) fn players_own(&self) -> impl Iterator<Item = (&Name, &Vec<u8>)> {
        self.own.iter()
    }

    pub(crate) fn undo_restricted(&mut self) {
        self.restricted.clear();
    }
}

impl Binds {
    pub fn keys_for<'a>(&'a self, command: &'a [u8]) -> impl Iterator<Item = Key> + 'a {
        self.iter().filter(move |(_, text)| text.eq_ignore_ascii_case(command)).map(|(&key, _)| key)
    }
}
