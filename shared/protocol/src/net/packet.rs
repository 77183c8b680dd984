//! The frame around every datagram: a big-endian word of flags and length, and but for control packets a sequence.

const LENGTH: u32 = 0xffff;
const DATA: u32 = 1 << 16;
const ACKNOWLEDGE: u32 = 1 << 17;
const LAST: u32 = 1 << 19;
const UNRELIABLE: u32 = 1 << 20;
const CONTROL: u32 = 1 << 31;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Packet<'a> {
    /// A query or a step of the handshake.
    Control(&'a [u8]),
    Unreliable {
        sequence: u32,
        message: &'a [u8],
    },
    /// A piece of a reliable message.
    Fragment {
        sequence: u32,
        last: bool,
        bytes: &'a [u8],
    },
    Acknowledge {
        sequence: u32,
    },
}

impl<'a> Packet<'a> {
    pub fn encode(self, datagram: &mut Vec<u8>) -> &[u8] {
        let (flags, sequence, body) = match self {
            Self::Control(body) => (CONTROL, None, body),
            Self::Unreliable { sequence, message } => (UNRELIABLE, Some(sequence), message),
            Self::Fragment { sequence, last, bytes } => (if last { DATA | LAST } else { DATA }, Some(sequence), bytes),
            Self::Acknowledge { sequence } => (ACKNOWLEDGE, Some(sequence), &[][..]),
        };
        let length = size_of::<u32>() * (1 + usize::from(sequence.is_some())) + body.len();
        datagram.clear();
        datagram.extend((flags | length as u32 & LENGTH).to_be_bytes());
        datagram.extend(sequence.into_iter().flat_map(u32::to_be_bytes));
        datagram.extend_from_slice(body);
        datagram
    }

    pub fn decode(datagram: &'a [u8]) -> Option<Self> {
        let word = |bytes: &'a [u8]| bytes.split_first_chunk().map(|(word, rest)| (u32::from_be_bytes(*word), rest));
        let (header, rest) = word(datagram).filter(|(header, _)| (header & LENGTH) as usize == datagram.len())?;
        let flags = header & !LENGTH;
        if flags == CONTROL {
            return Some(Self::Control(rest));
        }
        let (sequence, bytes) = word(rest)?;
        match flags {
            UNRELIABLE => Some(Self::Unreliable { sequence, message: bytes }),
            ACKNOWLEDGE => Some(Self::Acknowledge { sequence }),
            _ if flags & !LAST == DATA => Some(Self::Fragment { sequence, last: flags & LAST != 0, bytes }),
            _ => None,
        }
    }
}

/// A socket with a buffer in which to frame packets.
pub struct PacketSocket {
    pub socket: Box<dyn super::Socket>,
    datagram: Vec<u8>,
}

impl PacketSocket {
    pub fn new(socket: impl super::Socket + 'static) -> Self {
        Self { socket: Box::new(socket), datagram: Vec::new() }
    }

    pub fn send(&mut self, to: std::net::SocketAddr, packet: Packet<'_>, now: f64) {
        self.socket.send(to, packet.encode(&mut self.datagram), now);
    }
}
