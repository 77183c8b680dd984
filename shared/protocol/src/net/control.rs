//! What is said with no connection: the handshake, and the queries of server browsers.

use crate::table::messages;
use crate::{Reader, WireError, Writer};

pub const GAME: &[u8] = b"QUAKE";
/// The version of the transport: `NET_PROTOCOL_VERSION`. Every protocol of messages uses the same one.
pub const TRANSPORT_VERSION: u8 = 3;

messages! {
    /// Some engines add bytes of their own at the end.
    pub enum Request<'a> as "request" from Reader<'a>;
    fixed {
        1 => Connect as "CCREQ_CONNECT" { game: &'a [u8] = string, version: u8 = u8 },
        2 => Server { game: &'a [u8] = string, version: u8 = u8 },
        /// Counts only the players who are there.
        3 => Player { number: u8 = u8 },
        /// The rule after this one, or for an empty name the first.
        4 => Rule { after: &'a [u8] = string },
    }
    variable {}
}

messages! {
    pub enum Reply<'a> as "reply" from Reader<'a>;
    fixed {
        /// The client is to use this port from now on.
        0x81 => Accept as "CCREP_ACCEPT" { port: u32 = u32 },
        0x82 => Reject as "CCREP_REJECT" { reason: &'a [u8] = string },
        0x83 => Server {
            address: &'a [u8] = string, name: &'a [u8] = string, map: &'a [u8] = string,
            players: u8 = u8, max_players: u8 = u8, version: u8 = u8
        },
        0x84 => Player {
            number: u8 = u8, name: &'a [u8] = string, colors: u32 = u32, frags: i32 = i32,
            seconds: u32 = u32, address: &'a [u8] = string
        },
    }
    variable {
        Rule::ID => Rule(Rule<'a>),
    }
}

/// An empty name ends the list.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rule<'a> {
    pub name: &'a [u8],
    pub value: &'a [u8],
}

impl<'a> Rule<'a> {
    const ID: u8 = 0x85;

    fn encode_message(&self, out: &mut Writer) {
        out.u8(Self::ID);
        if !self.name.is_empty() {
            out.string(self.name).string(self.value);
        }
    }

    fn decode_body(_: u8, from: &mut Reader<'a>) -> Result<Self, WireError> {
        Ok(Self { name: from.string()?, value: from.string()? })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ServerStatus<'a> {
    pub name: &'a [u8],
    pub map: &'a [u8],
    pub players: u8,
    pub max_players: u8,
}

/// A player's address is not told to those who ask.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlayerStatus<'a> {
    pub name: &'a [u8],
    pub colors: u8,
    pub frags: i32,
    pub seconds_connected: u32,
}
