//! An entity's `.flags`: id's `FL_` bits.

bitflags::bitflags! {
    /// The bits that the engine reads. Mods use the others.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Flags: i32 {
        const FLY = 1;
        const SWIM = 2;
        const MONSTER = 32;
        const GOD_MODE = 64;
        const NO_TARGET = 128;
        const ITEM = 256;
        const ON_GROUND = 512;
        /// Part of a monster's floor has been pulled away.
        const PARTIAL_GROUND = 1024;
        const WATER_JUMP = 2048;
    }
}

impl Flags {
    /// Any of these keeps a monster from falling.
    pub const SUPPORTED: Self = Self::ON_GROUND.union(Self::FLY).union(Self::SWIM);
}
