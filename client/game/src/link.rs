//! Where packets come from and go to: a server's channel, or a demo, which takes no answers.

use glam::Vec3;
use temblor_console::Origin;
use temblor_protocol::constants::{MAX_MESSAGE, SIGN_ON_STAGES};
use temblor_protocol::demo::{DemoError, DemoReader};
use temblor_protocol::portable::unwrap_extensions;
use temblor_protocol::{Channel, ClientMessage, Delivery, Extensions, Move, Protocol, Reader, Writer};

use crate::clock::Clock;
use crate::error::Cause;

const MAX_EARLY_EVENT_BYTES: usize = 8192;

/// How fast a demo plays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pace {
    /// It plays as it was recorded, times `cl_demospeed`.
    Recorded,
    /// It plays one packet a frame, as in `timedemo`.
    EveryFrame,
}

pub struct Playback {
    pub reader: DemoReader,
    pub pace: Pace,
    pub paused: bool,
    /// The view's angles in the packet before the last, and in the last.
    pub angles: [Vec3; 2],
    pub read_this_frame: bool,
}

pub enum PacketSource {
    Server(Box<dyn Channel>),
    Demo(Playback),
}

pub struct ServerLink {
    pub source: PacketSource,
    /// The demo's file or the server's address, for error messages.
    pub name: String,
    pub protocol: Protocol,
    /// How many stages of the signon to the current level are done.
    pub signon: u8,
    pub granted: Extensions,
    /// The server has said goodbye, or the demo has run out.
    pub ended: bool,
    /// The number of frames in which the level was shown.
    pub frames: u64,
    /// The number of the last move that the server has run.
    pub confirmed_input: u32,
    /// Stuffed text that lacks the end of its line.
    pub unfinished_line: Vec<u8>,
    /// A client module's events, held until the server has said that it takes them.
    early_events: Writer,
    reliable: Writer,
    unreliable: Writer,
}

impl ServerLink {
    pub fn new(source: PacketSource, name: String) -> Self {
        let protocol = Protocol::default();
        Self {
            source,
            name,
            protocol,
            signon: 0,
            granted: Extensions::empty(),
            ended: false,
            frames: 0,
            confirmed_input: 0,
            unfinished_line: Vec::new(),
            early_events: Writer::new(protocol),
            reliable: Writer::new(protocol),
            unreliable: Writer::new(protocol),
        }
    }

    pub fn is_signed_on(&self) -> bool {
        self.signon >= SIGN_ON_STAGES
    }

    pub fn playback(&self) -> Option<&Playback> {
        if let PacketSource::Demo(playback) = &self.source { Some(playback) } else { None }
    }

    pub fn is_local(&self) -> bool {
        matches!(&self.source, PacketSource::Server(channel) if channel.remote_address().is_none())
    }

    /// Returns how far the other end's commands are trusted.
    pub fn origin(&self) -> Origin {
        if self.is_local() { Origin::Local } else { Origin::Restricted }
    }

    /// Puts the next packet that is due in `packet`, and says whether there was one.
    /// This follows id's `CL_GetMessage`.
    #[doc(alias = "CL_GetMessage")]
    pub fn receive(&mut self, packet: &mut Vec<u8>, clock: Option<&Clock>, now: f64) -> Result<bool, Cause> {
        let playing = self.is_signed_on();
        let playback = match &mut self.source {
            _ if self.ended => return Ok(false),
            PacketSource::Server(channel) => loop {
                // While signing on, a datagram can only be a straggler from the last level, or a goodbye.
                match channel.receive(packet, now)? {
                    Some(Delivery::Unreliable) if self.signon < SIGN_ON_STAGES - 1 && packet.len() > 1 => {}
                    delivery => return Ok(delivery.is_some()),
                }
            },
            PacketSource::Demo(playback) => playback,
        };
        let due = match playback.pace {
            Pace::EveryFrame => !playback.read_this_frame,
            Pace::Recorded => clock.is_none_or(|clock| clock.time > clock.latest),
        };
        if playing && (playback.paused || !due) {
            return Ok(false);
        }
        match playback.reader.next_packet() {
            Ok(Some(next)) => {
                unwrap_extensions(next.bytes, self.protocol, packet);
                playback.angles = [playback.angles[1], next.view_angles];
                playback.read_this_frame = true;
            }
            // A recording that was cut off by a crash is good as far as it goes.
            Ok(None) | Err(DemoError::Truncated(_)) if playing || self.frames > 0 => self.ended = true,
            Ok(None) => return Err(Cause::NoFrames),
            Err(error) => return Err(error.into()),
        }
        Ok(!self.ended)
    }

    /// Queues a message until the next [`Self::flush`]. One for which there is no room is dropped.
    pub fn send(&mut self, delivery: Delivery, message: &ClientMessage<'_>) {
        let PacketSource::Server(channel) = &self.source else { return };
        let (queue, limit) = match delivery {
            Delivery::Reliable => (&mut self.reliable, MAX_MESSAGE),
            Delivery::Unreliable => (&mut self.unreliable, channel.max_unreliable()),
        };
        let before = queue.len();
        queue.protocol = self.protocol;
        message.encode(queue);
        if queue.len() > limit {
            queue.truncate(before);
        }
    }

    /// Queues a move, and returns it as the server will read it.
    pub fn send_move(&mut self, step: Move) -> Move {
        let start = self.unreliable.len();
        self.send(Delivery::Unreliable, &ClientMessage::Move(step));
        match ClientMessage::decode(&mut Reader::new(&self.unreliable.as_bytes()[start..], self.protocol)) {
            Ok(ClientMessage::Move(rounded)) => rounded,
            _ => step,
        }
    }

    pub fn send_event(&mut self, event: &ClientMessage<'_>) {
        if self.granted.contains(Extensions::CSQC) {
            self.send(Delivery::Reliable, event);
        } else if self.early_events.len() < MAX_EARLY_EVENT_BYTES {
            event.encode(&mut self.early_events);
        }
    }

    pub fn grant(&mut self, granted: Extensions) {
        self.granted = granted;
        let fits = self.reliable.len() + self.early_events.len() <= MAX_MESSAGE;
        if granted.contains(Extensions::CSQC) && fits && self.playback().is_none() {
            self.reliable.bytes(self.early_events.as_bytes());
        }
        self.early_events.clear();
    }

    /// Asking for the extensions again has the server send each of a client module's entities whole.
    pub fn ask_for_entities_again(&mut self) {
        if self.granted.contains(Extensions::CSQC) {
            self.command(self.granted.request());
        }
    }

    pub fn command(&mut self, text: impl AsRef<[u8]>) {
        self.send(Delivery::Reliable, &ClientMessage::Command { text: text.as_ref() });
    }

    pub fn flush(&mut self, now: f64) {
        let PacketSource::Server(channel) = &mut self.source else { return };
        if !self.unreliable.is_empty() {
            channel.send(Delivery::Unreliable, self.unreliable.as_bytes(), now);
            self.unreliable.clear();
        }
        if !self.reliable.is_empty() && (channel.is_idle() || channel.remote_address().is_none()) {
            channel.send(Delivery::Reliable, self.reliable.as_bytes(), now);
            self.reliable.clear();
        }
    }

    /// What was meant for the last level must not reach the next, and extensions are agreed anew.
    pub fn begin_level(&mut self, protocol: Protocol) {
        (self.protocol, self.signon, self.granted) = (protocol, 0, Extensions::empty());
        self.unreliable.clear();
    }
}
