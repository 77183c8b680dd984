//! The player's numbers, as the status bar and client QuakeC read them.

use std::collections::BTreeMap;

pub use temblor_protocol::constants::Items;
use temblor_protocol::constants::stat;

/// A slot number. Those from 32 up are the mod's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stat(pub u8);

impl Stat {
    pub const HEALTH: Self = Self(stat::HEALTH);
    pub const WEAPON_MODEL: Self = Self(stat::WEAPON_MODEL);
    pub const AMMO: Self = Self(stat::AMMO);
    pub const ARMOR: Self = Self(stat::ARMOR);
    pub const WEAPON_FRAME: Self = Self(stat::WEAPON_FRAME);
    pub const SHELLS: Self = Self(stat::SHELLS);
    pub const NAILS: Self = Self(stat::NAILS);
    pub const ROCKETS: Self = Self(stat::ROCKETS);
    pub const CELLS: Self = Self(stat::CELLS);
    pub const ACTIVE_WEAPON: Self = Self(stat::ACTIVE_WEAPON);
    pub const TOTAL_SECRETS: Self = Self(stat::TOTAL_SECRETS);
    pub const TOTAL_MONSTERS: Self = Self(stat::TOTAL_MONSTERS);
    pub const SECRETS: Self = Self(stat::SECRETS);
    pub const MONSTERS: Self = Self(stat::MONSTERS);
    pub const ITEMS: Self = Self(stat::ITEMS);
    pub const VIEW_HEIGHT: Self = Self(stat::VIEW_HEIGHT);
    /// The field of view's scale, where 255 is whole and 0 means "not sent".
    pub const VIEW_ZOOM: Self = Self(21);
    pub const AMMO_KINDS: [Self; 4] = [Self::SHELLS, Self::NAILS, Self::ROCKETS, Self::CELLS];
}

#[derive(Default)]
struct Values {
    numbers: BTreeMap<Stat, f64>,
    texts: BTreeMap<Stat, Vec<u8>>,
}

/// A number is kept as `f64`, which holds both all 32 item bits and a mod's fractions.
pub struct Stats {
    numbers: [f64; 256],
    texts: BTreeMap<Stat, Vec<u8>>,
    /// Values that a test has put in the place of the server's.
    forced: Values,
}

impl Default for Stats {
    fn default() -> Self {
        Self { numbers: [0.0; 256], texts: BTreeMap::new(), forced: Values::default() }
    }
}

impl Stats {
    pub fn number(&self, stat: Stat) -> f64 {
        self.forced.numbers.get(&stat).copied().unwrap_or(self.numbers[usize::from(stat.0)])
    }

    /// Returns a stat without its fraction. Item bits may be given signed or unsigned.
    pub fn integer(&self, stat: Stat) -> i32 {
        self.number(stat) as i64 as i32
    }

    pub fn text(&self, stat: Stat) -> &[u8] {
        self.forced.texts.get(&stat).or(self.texts.get(&stat)).map_or(&[], Vec::as_slice)
    }

    pub fn items(&self) -> Items {
        Items::from_bits_retain(self.integer(Stat::ITEMS) as u32)
    }

    /// Shows `value` whatever the server sends, across levels, until it is `None` again.
    pub fn force(&mut self, stat: Stat, value: Option<f64>) {
        match value {
            Some(value) => self.forced.numbers.insert(stat, value),
            None => self.forced.numbers.remove(&stat),
        };
    }

    pub fn force_text(&mut self, stat: Stat, text: Option<&[u8]>) {
        match text {
            Some(text) => self.forced.texts.insert(stat, text.to_vec()),
            None => self.forced.texts.remove(&stat),
        };
    }

    pub fn release_all(&mut self) {
        self.forced = Values::default();
    }

    pub(crate) fn set(&mut self, stat: Stat, value: impl Into<f64>) {
        self.numbers[usize::from(stat.0)] = value.into();
    }

    pub(crate) fn set_text(&mut self, stat: Stat, text: &[u8]) {
        text.clone_into(self.texts.entry(stat).or_default());
    }

    pub(crate) fn increment(&mut self, stat: Stat) {
        self.numbers[usize::from(stat.0)] += 1.0;
    }

    /// Returns the numbers that the server has sent and that are not zero.
    pub(crate) fn received_numbers(&self) -> impl Iterator<Item = (Stat, f64)> {
        (0..=u8::MAX).map(Stat).zip(self.numbers).filter(|&(_, value)| value != 0.0)
    }

    pub(crate) fn received_texts(&self) -> impl Iterator<Item = (Stat, &[u8])> {
        self.texts.iter().map(|(&stat, text)| (stat, text.as_slice()))
    }

    pub(crate) fn forget_received(&mut self) {
        *self = Self { forced: std::mem::take(&mut self.forced), ..Self::default() };
    }
}
