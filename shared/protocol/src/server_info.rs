//! The message that starts a level: `svc_serverinfo`.

use crate::constants::MAX_PLAYERS;
use crate::{Protocol, ProtocolFlags, Reader, Version, WireError, Writer};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ServerInfo<'a> {
    pub protocol: Protocol,
    /// This runs from 1 to `MAX_PLAYERS`.
    pub max_clients: u8,
    pub deathmatch: bool,
    pub level_name: &'a [u8],
    /// The names of the models from number 1, which is the map.
    pub models: Names<'a>,
    /// The names of the sounds from number 1.
    pub sounds: Names<'a>,
}

impl<'a> ServerInfo<'a> {
    pub(crate) const ID: u8 = 11;

    pub(crate) fn encode_message(&self, out: &mut Writer) {
        out.protocol = self.protocol;
        out.u8(Self::ID).i32(self.protocol.number());
        out.maybe((self.protocol.version == Version::Rmq).then_some(self.protocol.flags.bits()), Writer::u32);
        out.u8(self.max_clients).bool(self.deathmatch).string(self.level_name);
        out.bytes(self.models.0).u8(0).bytes(self.sounds.0).u8(0);
    }

    pub(crate) fn decode_body(_: u8, from: &mut Reader<'a>) -> Result<Self, WireError> {
        let mut protocol = Protocol::from_number(from.i32()?)?;
        if protocol.version == Version::Rmq {
            protocol.flags = ProtocolFlags::from_bits_retain(from.u32()?);
        }
        from.protocol = protocol;
        let max_clients = from.u8()?;
        if !(1..=MAX_PLAYERS).contains(&max_clients.into()) {
            return Err(WireError::OutOfRange("the number of players"));
        }
        Ok(Self {
            protocol,
            max_clients,
            deathmatch: from.bool()?,
            level_name: from.string()?,
            models: Names::decode(from)?,
            sounds: Names::decode(from)?,
        })
    }
}

/// A list of names as it is on the wire, each ending in a NUL.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Names<'a>(&'a [u8]);

impl<'a> Names<'a> {
    /// Packs `names` into `storage`. An empty name would end the list and renumber the rest, so it is sent as `?`.
    pub fn pack(names: impl IntoIterator<Item = impl AsRef<[u8]>>, storage: &'a mut Vec<u8>) -> Self {
        storage.clear();
        for name in names {
            let name = temblor_base::text::until_nul(name.as_ref());
            storage.extend_from_slice(if name.is_empty() { b"?" } else { name });
            storage.push(0);
        }
        Self(storage)
    }

    pub fn iter(self) -> impl Iterator<Item = &'a [u8]> {
        self.0.split(|&byte| byte == 0).filter(|name| !name.is_empty())
    }

    fn decode(from: &mut Reader<'a>) -> Result<Self, WireError> {
        let mut ahead = from.clone();
        while ahead.peek().ok_or(WireError::Truncated)? != 0 {
            ahead.string()?;
        }
        let names = from.bytes(ahead.position() - from.position())?;
        from.u8()?;
        Ok(Self(names))
    }
}
