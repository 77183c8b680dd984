//! Every message from a client to a server.

use glam::Vec3;

use crate::table::messages;
use crate::{Event, Reader, WireError, Writer};

messages! {
    /// Ids from 50 are extensions: send them only to a server that has granted `Extensions`.
    pub enum ClientMessage<'a> as "client message" from Reader<'a>;
    fixed {
        1 => Nop as "clc_nop",
        2 => Disconnect as "clc_disconnect",
        4 => Command as "clc_stringcmd" { text: &'a [u8] = string },
        /// The datagram that held this `ServerMessage::Frame` arrived.
        50 => AcknowledgeFrame as "clcdp_ackframe" { number: u32 = u32 },
        /// Numbers the `Move` that follows, gives its length, and holds the buttons beyond its eight.
        100 => InputSequence { sequence: u32 = u32, seconds: f32 = finite, buttons: u32 = u32 },
    }
    variable {
        Move::ID => Move as "clc_move"(Move),
        Event::ID => Event as "clcfte_qcrequest"(Event<'a>),
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Move {
    /// The last server time that the client saw, from which the server finds the ping.
    pub time: f32,
    pub angles: Vec3,
    /// The speeds that the player asks for: forward, right and up.
    pub movement: Vec3,
    pub buttons: u8,
    pub impulse: u8,
}

impl Move {
    const ID: u8 = 3;
    pub const ATTACK: u8 = 1;
    pub const JUMP: u8 = 2;

    fn encode_message(&self, out: &mut Writer) {
        let angle = if out.protocol.is_wide() { Writer::fine_angle } else { Writer::angle };
        out.u8(Self::ID).finite(self.time).vector(self.angles, angle);
        out.vector(self.movement, |out, speed| out.i16(speed as i16)).u8(self.buttons).u8(self.impulse);
    }

    fn decode_body(_: u8, from: &mut Reader<'_>) -> Result<Self, WireError> {
        Ok(Self {
            time: from.finite()?,
            angles: from.vector(if from.protocol.is_wide() { Reader::fine_angle } else { Reader::angle })?,
            movement: from.vector(|from| from.i16().map(f32::from))?,
            buttons: from.u8()?,
            impulse: from.u8()?,
        })
    }
}
