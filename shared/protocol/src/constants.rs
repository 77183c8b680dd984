//! Numbers that client, server and QuakeC agree on.

pub const MAX_PLAYERS: usize = 16;
pub const MAX_ENTITIES: usize = 32000;
pub const MAX_MODELS: usize = 8192;
pub const MAX_SOUNDS: usize = 8192;
pub const MAX_LIGHTSTYLES: usize = 255;
/// The lightstyles that other NetQuake clients have room for.
pub const STOCK_LIGHTSTYLES: usize = 64;
/// The longest message, reliable or local, that the QuakeSpasm family takes.
pub const MAX_MESSAGE: usize = 64000;
/// The longest unreliable message to a remote peer.
pub const MAX_DATAGRAM: usize = 1400;
/// The server sends stages 1 to 3; the first entity update is the fourth.
pub const SIGN_ON_STAGES: u8 = 4;

pub mod stat {
    pub const HEALTH: u8 = 0;
    pub const WEAPON_MODEL: u8 = 2;
    pub const AMMO: u8 = 3;
    pub const ARMOR: u8 = 4;
    pub const WEAPON_FRAME: u8 = 5;
    pub const SHELLS: u8 = 6;
    pub const NAILS: u8 = 7;
    pub const ROCKETS: u8 = 8;
    pub const CELLS: u8 = 9;
    pub const ACTIVE_WEAPON: u8 = 10;
    pub const TOTAL_SECRETS: u8 = 11;
    pub const TOTAL_MONSTERS: u8 = 12;
    pub const SECRETS: u8 = 13;
    pub const MONSTERS: u8 = 14;
    pub const ITEMS: u8 = 15;
    pub const VIEW_HEIGHT: u8 = 16;
    /// Mods have the stats from here up. id's clients have no room for them.
    pub const FIRST_CUSTOM: u8 = 32;
}

bitflags::bitflags! {
    /// The bits of `stat::ITEMS`. The mission packs give some of them other meanings.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Items: u32 {
        const SHOTGUN = 1;
        const SUPER_SHOTGUN = 1 << 1;
        const NAILGUN = 1 << 2;
        const SUPER_NAILGUN = 1 << 3;
        const GRENADE_LAUNCHER = 1 << 4;
        const ROCKET_LAUNCHER = 1 << 5;
        const LIGHTNING = 1 << 6;
        const SHELLS = 1 << 8;
        const NAILS = 1 << 9;
        const ROCKETS = 1 << 10;
        const CELLS = 1 << 11;
        const AXE = 1 << 12;
        const ARMOR1 = 1 << 13;
        const ARMOR2 = 1 << 14;
        const ARMOR3 = 1 << 15;
        const SUPER_HEALTH = 1 << 16;
        const KEY1 = 1 << 17;
        const KEY2 = 1 << 18;
        const INVISIBILITY = 1 << 19;
        const INVULNERABILITY = 1 << 20;
        const SUIT = 1 << 21;
        const QUAD = 1 << 22;
        const SIGIL1 = 1 << 28;
        const SIGIL2 = 1 << 29;
        const SIGIL3 = 1 << 30;
        const SIGIL4 = 1 << 31;

        const HIPNOTIC_MJOLNIR = 1 << 7;
        const HIPNOTIC_PROXIMITY_GUN = 1 << 16;
        const HIPNOTIC_LASER_CANNON = 1 << 23;
        const HIPNOTIC_WETSUIT = 1 << 25;
        const HIPNOTIC_EMPATHY_SHIELDS = 1 << 26;

        const ROGUE_SHELLS = 1 << 7;
        const ROGUE_NAILS = 1 << 8;
        const ROGUE_ROCKETS = 1 << 9;
        const ROGUE_CELLS = 1 << 10;
        const ROGUE_AXE = 1 << 11;
        const ROGUE_LAVA_NAILGUN = 1 << 12;
        const ROGUE_LAVA_SUPER_NAILGUN = 1 << 13;
        const ROGUE_MULTI_GRENADE = 1 << 14;
        const ROGUE_MULTI_ROCKET = 1 << 15;
        const ROGUE_PLASMA_GUN = 1 << 16;
        const ROGUE_ARMOR1 = 1 << 23;
        const ROGUE_ARMOR2 = 1 << 24;
        const ROGUE_ARMOR3 = 1 << 25;
        const ROGUE_LAVA_NAILS = 1 << 26;
        const ROGUE_PLASMA_AMMO = 1 << 27;
        const ROGUE_MULTI_ROCKETS = 1 << 28;
        const ROGUE_SHIELD = 1 << 29;
        const ROGUE_ANTIGRAVITY = 1 << 30;
    }

    /// The bits of `EntityState::effects`.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Effects: u8 {
        const BRIGHT_FIELD = 1;
        const MUZZLE_FLASH = 1 << 1;
        const BRIGHT_LIGHT = 1 << 2;
        const DIM_LIGHT = 1 << 3;
        /// This and the next two are the re-release's. A server masks them unless its progs defines them.
        const QUAD_LIGHT = 1 << 4;
        const PENTAGRAM_LIGHT = 1 << 5;
        const CANDLE_LIGHT = 1 << 6;
    }
}

/// The `colormod` of `ServerMessage::EntityRender` that changes nothing.
pub const NO_COLORMOD: [u8; 3] = [32; 3];

bitflags::bitflags! {
    /// DarkPlaces' ways of showing an entity, for which the stock update has no room.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct RenderFlags: u8 {
        /// Its origin and angles are relative to the player's gun, and it is drawn as that is.
        const VIEW_MODEL = 1;
        const ADDITIVE = 1 << 1;
        const FULLBRIGHT = 1 << 2;
        const NO_DEPTH_TEST = 1 << 3;
        const RED_LIGHT = 1 << 4;
        const BLUE_LIGHT = 1 << 5;
        /// The flags in its model's file are ignored.
        const NO_MODEL_FLAGS = 1 << 6;
    }
}
