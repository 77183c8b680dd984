//! Which pictures stand for the player's state. The mission packs give some item bits other meanings.

use super::Hud;
use super::painter::{Name, name};
use crate::mission_pack::MissionPack;
use crate::stats::{Items, Stat};

const WEAPONS: [&str; 7] = ["shotgun", "sshotgun", "nailgun", "snailgun", "rlaunch", "srlaunch", "lightng"];
const GRENADE_LAUNCHER_BIT: u32 = 4;
const PROXIMITY_GUN_BIT: u32 = 16;
const HIPNOTIC_WEAPONS: [(u32, &str); 2] = [(23, "laser"), (7, "mjolnir")];
/// The stronger forms of the weapons from the nailgun on.
const ROGUE_WEAPONS: [&str; 5] = ["r_lava", "r_superlava", "r_gren", "r_multirock", "r_plasma"];
const FIRST_ROGUE_WEAPON_BIT: u32 = 12;
const FIRST_KEY_BIT: u32 = 17;
pub const FIRST_RUNE_BIT: u32 = 28;
pub const RUNES: [&str; 4] = ["sb_sigil1", "sb_sigil2", "sb_sigil3", "sb_sigil4"];
pub const WEAPON_SLOTS: usize = 9;

pub struct WeaponIcon {
    pub picture: Name,
    pub in_hand: bool,
}

impl Hud<'_> {
    pub(super) fn owns(&self, bit: u32) -> bool {
        self.stats.items().bits() & 1 << bit != 0
    }

    fn holds(&self, bit: u32) -> bool {
        self.stats.integer(Stat::ACTIVE_WEAPON) == 1 << bit
    }

    /// Returns the seconds since an item was picked up.
    pub(super) fn age_of(&self, bit: u32) -> f64 {
        self.level.clock.time - self.level.player.pickup_times[bit as usize]
    }

    /// Returns a weapon's icon, which shimmers for a second after the weapon is picked up.
    fn icon_of(&self, bit: u32, weapon: &str) -> WeaponIcon {
        let picture = match (self.age_of(bit) * 10.0) as u32 {
            tenths @ ..10 => name!("inva{}_{weapon}", tenths % 5 + 1),
            _ if self.holds(bit) => name!("inv2_{weapon}"),
            _ => name!("inv_{weapon}"),
        };
        WeaponIcon { picture, in_hand: self.holds(bit) }
    }

    pub(super) fn weapon_icon(&self, slot: usize) -> Option<WeaponIcon> {
        let owned = |(bit, weapon)| self.owns(bit).then(|| self.icon_of(bit, weapon));
        let bit = slot as u32;
        match (self.pack, slot) {
            (MissionPack::Hipnotic, 4) if self.owns(PROXIMITY_GUN_BIT) => Some(self.shared_launcher_icon()),
            (MissionPack::Hipnotic, 7..) => owned(*HIPNOTIC_WEAPONS.get(slot - 7)?),
            (MissionPack::Rogue, 2..7) if self.holds(FIRST_ROGUE_WEAPON_BIT + bit - 2) => {
                Some(WeaponIcon { picture: name!("{}", ROGUE_WEAPONS[slot - 2]), in_hand: true })
            }
            _ => owned((bit, *WEAPONS.get(slot)?)),
        }
    }

    /// The proximity gun shares a slot with the grenade launcher.
    fn shared_launcher_icon(&self) -> WeaponIcon {
        if !self.owns(GRENADE_LAUNCHER_BIT) {
            self.icon_of(PROXIMITY_GUN_BIT, "prox")
        } else if self.holds(GRENADE_LAUNCHER_BIT) || self.age_of(GRENADE_LAUNCHER_BIT) < 1.0 {
            self.icon_of(GRENADE_LAUNCHER_BIT, "gren_prox")
        } else {
            self.icon_of(PROXIMITY_GUN_BIT, "prox_gren")
        }
    }

    pub(super) fn key_icons(&self) -> [Option<&'static str>; 2] {
        [(0, "sb_key1"), (1, "sb_key2")].map(|(key, icon)| self.owns(FIRST_KEY_BIT + key).then_some(icon))
    }

    /// Returns the icons of the base game's four powers, and then of a mission pack's two.
    pub(super) fn power_icons(&self) -> [Option<&'static str>; 6] {
        let owned = |(bit, icon)| self.owns(bit).then_some(icon);
        let [ring, pentagram, suit, quad] =
            [(19, "sb_invis"), (20, "sb_invuln"), (21, "sb_suit"), (22, "sb_quad")].map(owned);
        let [fifth, sixth] = match self.pack {
            MissionPack::None => [None; 2],
            MissionPack::Hipnotic => [(24, "sb_wsuit"), (25, "sb_eshld")].map(owned),
            MissionPack::Rogue => [(29, "r_shield1"), (30, "r_agrav1")].map(owned),
        };
        [ring, pentagram, suit, quad, fifth, sixth]
    }

    /// Returns the numbers of the runes that are owned.
    pub(super) fn runes(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        let bits = if self.pack == MissionPack::Rogue { 0 } else { self.stats.items().bits() >> FIRST_RUNE_BIT };
        (0..RUNES.len()).filter(move |rune| bits & 1 << rune != 0)
    }

    pub(super) fn inventory_background(&self) -> &'static str {
        match self.pack {
            MissionPack::Rogue if self.stats.integer(Stat::ACTIVE_WEAPON) >= 1 << FIRST_ROGUE_WEAPON_BIT => "r_invbar1",
            MissionPack::Rogue => "r_invbar2",
            _ => "ibar",
        }
    }

    /// This follows id's `Sbar_DrawFace`.
    pub(super) fn face(&self) -> Name {
        let items = self.stats.items();
        let powers = [
            (Items::INVISIBILITY | Items::INVULNERABILITY, "face_inv2"),
            (Items::QUAD, "face_quad"),
            (Items::INVISIBILITY, "face_invis"),
            (Items::INVULNERABILITY, "face_invul2"),
        ];
        if let Some((_, face)) = powers.into_iter().find(|&(power, _)| items.contains(power)) {
            return name!("{face}");
        }
        let wounds = 5 - (self.stats.integer(Stat::HEALTH) / 20).clamp(0, 4);
        if self.level.clock.time <= self.level.player.pain_face_until {
            name!("face_p{wounds}")
        } else {
            name!("face{wounds}")
        }
    }

    pub(super) fn ammo_icon(&self) -> Option<&'static str> {
        const COMMON: [&str; 4] = ["sb_shells", "sb_nails", "sb_rocket", "sb_cells"];
        const ROGUE: [&str; 3] = ["r_ammolava", "r_ammomulti", "r_ammoplasma"];
        let (first, extra) = if self.pack == MissionPack::Rogue { (7, &ROGUE[..]) } else { (8, &[][..]) };
        (first..).zip(&COMMON).chain((26..).zip(extra)).find(|&(bit, _)| self.owns(bit)).map(|(_, &icon)| icon)
    }

    /// Returns the number to show, whether it is red, and its picture.
    pub(super) fn armor(&self) -> (i32, bool, Option<&'static str>) {
        if self.stats.items().contains(Items::INVULNERABILITY) {
            return (666, true, Some("disc"));
        }
        let first = if self.pack == MissionPack::Rogue { 23 } else { 13 };
        let kinds = [(2, "sb_armor3"), (1, "sb_armor2"), (0, "sb_armor1")];
        let amount = self.stats.integer(Stat::ARMOR);
        (amount, amount <= 25, kinds.into_iter().find(|&(kind, _)| self.owns(first + kind)).map(|(_, icon)| icon))
    }
}
