//! The three dialects, and the flags by which RMQ chooses the width of coordinates and angles.

use crate::WireError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    NetQuake = 15,
    FitzQuake = 666,
    Rmq = 999,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct ProtocolFlags: u32 {
        const SHORT_ANGLE = 1 << 1;
        const FLOAT_ANGLE = 1 << 2;
        const COORD_24_BIT = 1 << 3;
        const FLOAT_COORD = 1 << 4;
        const COORD_32_BIT = 1 << 7;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Protocol {
    pub version: Version,
    /// Empty unless the version is RMQ.
    pub flags: ProtocolFlags,
}

pub(crate) enum CoordFormat {
    Eighths,
    WholeAndByte,
    Sixteenths,
    Float,
}

impl Protocol {
    pub const NETQUAKE: Self = Self { version: Version::NetQuake, flags: ProtocolFlags::empty() };
    pub const FITZQUAKE: Self = Self { version: Version::FitzQuake, flags: ProtocolFlags::empty() };
    /// RMQ with the flags that the QuakeSpasm family's servers choose.
    pub const RMQ: Self =
        Self { version: Version::Rmq, flags: ProtocolFlags::COORD_32_BIT.union(ProtocolFlags::SHORT_ANGLE) };

    pub fn from_number(number: i32) -> Result<Self, WireError> {
        [Self::NETQUAKE, Self::FITZQUAKE, Self::RMQ]
            .into_iter()
            .find(|protocol| protocol.number() == number)
            .ok_or(WireError::UnknownProtocol(number))
    }

    pub fn number(self) -> i32 {
        self.version as i32
    }

    /// Whether it has FitzQuake's additions: 16-bit models, sounds and frames, alpha and scale.
    pub fn is_wide(self) -> bool {
        self.version != Version::NetQuake
    }

    /// One more than the highest model or sound number that can be sent.
    pub fn index_limit(self) -> usize {
        if self.is_wide() { 1 << 16 } else { 1 << 8 }
    }

    pub(crate) fn coord_format(self) -> CoordFormat {
        if self.flags.contains(ProtocolFlags::FLOAT_COORD) {
            CoordFormat::Float
        } else if self.flags.contains(ProtocolFlags::COORD_32_BIT) {
            CoordFormat::Sixteenths
        } else if self.flags.contains(ProtocolFlags::COORD_24_BIT) {
            CoordFormat::WholeAndByte
        } else {
            CoordFormat::Eighths
        }
    }
}

impl Default for Protocol {
    fn default() -> Self {
        Self::RMQ
    }
}
