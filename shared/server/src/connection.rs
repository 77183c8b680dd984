//! What is on its way to one client.
//!
//! Reliable messages gather while the channel is busy and go as one. Events (sounds, particles) are unreliable, and
//! follow the frame's update in as many datagrams as they need.

use std::net::SocketAddr;

use temblor_protocol::constants::MAX_MESSAGE;
use temblor_protocol::{Channel, Closed, Delivery, Extensions, Protocol, Reader, ServerMessage, WireError, Writer};

/// Past this, waiting for the channel would risk a message too long to send.
const GATHERED: usize = MAX_MESSAGE / 2;
/// The most datagrams that a frame's events may take.
const EVENT_DATAGRAMS: usize = 4;

pub(crate) struct Connection {
    /// `None` for a bot.
    channel: Option<Box<dyn Channel>>,
    pub extensions: Extensions,
    /// The engine's clock at this tick.
    pub now: f64,
    /// What QuakeC has written to this client alone.
    pub written: Writer,
    reliable: Writer,
    /// `reliable` names a model, sound or entity that the next datagram may use.
    has_definitions: bool,
    /// How many reliable messages have been sent, and how many are known to have arrived.
    sent: u64,
    delivered: u64,
    events: Writer,
    event_ends: Vec<usize>,
}

/// Hands on those of QuakeC's bytes that a client can read. Only a client module knows the length of its own
/// messages, so a client without one loses all from the first of them on.
fn sift(bytes: &[u8], protocol: Protocol, extensions: Extensions, mut keep: impl FnMut(&[u8])) {
    if extensions.contains(Extensions::CSQC) {
        return keep(bytes);
    }
    let mut reader = Reader::new(bytes, protocol);
    while !reader.is_empty() {
        let start = reader.position();
        match ServerMessage::decode(&mut reader) {
            // Some mods leave a message open and have `sprint` finish it.
            Err(WireError::Truncated) => return keep(&bytes[start..]),
            Err(_) | Ok(ServerMessage::CsqcEvent) => return,
            Ok(message) if extensions.contains(message.extension()) => keep(&bytes[start..reader.position()]),
            Ok(_) => {}
        }
    }
}

impl Connection {
    pub fn new(channel: Option<Box<dyn Channel>>) -> Self {
        Self {
            channel,
            extensions: Extensions::empty(),
            now: 0.0,
            written: Writer::default(),
            reliable: Writer::default(),
            has_definitions: false,
            sent: 0,
            delivered: 0,
            events: Writer::default(),
            event_ends: Vec::new(),
        }
    }

    /// For a new level. The client asks for its extensions again.
    pub fn restart(&mut self, protocol: Protocol) {
        self.extensions = Extensions::empty();
        (self.written, self.events) = (Writer::new(protocol), Writer::new(protocol));
        self.event_ends.clear();
        self.reliable.protocol = protocol;
    }

    pub fn is_bot(&self) -> bool {
        self.channel.is_none()
    }

    pub fn address(&self) -> Option<SocketAddr> {
        self.channel.as_ref()?.remote_address()
    }

    pub fn is_local(&self) -> bool {
        !self.is_bot() && self.address().is_none()
    }

    pub fn has(&self, extension: Extensions) -> bool {
        self.extensions.contains(extension)
    }

    pub fn is_idle(&self) -> bool {
        self.channel.as_ref().is_none_or(|channel| channel.is_idle())
    }

    pub fn max_datagram(&self) -> usize {
        self.channel.as_ref().map_or(0, |channel| channel.max_unreliable())
    }

    /// Replaces `packet` with the client's next, and says whether there was one.
    pub fn receive(&mut self, packet: &mut Vec<u8>) -> Result<bool, Closed> {
        let Some(channel) = &mut self.channel else { return Ok(false) };
        let delivery = channel.receive(packet, self.now)?;
        if channel.is_idle() {
            self.delivered = self.sent;
        }
        Ok(delivery.is_some())
    }

    /// Queues a reliable message, unless this client could not read it.
    pub fn send(&mut self, message: &ServerMessage<'_>) {
        if self.has(message.extension()) {
            self.make_room();
            message.encode(&mut self.reliable);
            self.has_definitions |= matches!(message, ServerMessage::Precache(_) | ServerMessage::CsqcEntities(_));
        }
    }

    pub fn print(&mut self, text: impl AsRef<[u8]>) {
        self.send(&ServerMessage::Print { text: text.as_ref() });
    }

    pub fn stuff(&mut self, text: impl AsRef<[u8]>) {
        self.send(&ServerMessage::StuffText { text: text.as_ref() });
    }

    /// Queues an unreliable message for this frame.
    pub fn send_event(&mut self, message: &ServerMessage<'_>) {
        if self.has(message.extension()) && self.has_room_for_events() {
            message.encode(&mut self.events);
            self.event_ends.push(self.events.len());
        }
    }

    /// Queues messages that QuakeC wrote.
    pub fn relay(&mut self, delivery: Delivery, bytes: &[u8]) {
        let (protocol, extensions) = (self.reliable.protocol, self.extensions);
        if delivery == Delivery::Reliable {
            self.make_room();
            sift(bytes, protocol, extensions, |kept| _ = self.reliable.bytes(kept));
        } else if !bytes.is_empty() && self.has_room_for_events() {
            sift(bytes, protocol, extensions, |kept| self.event_ends.push(self.events.bytes(kept).len()));
        }
    }

    /// Stands for the reliable messages queued so far; see `has_arrived`.
    pub fn receipt(&self) -> u64 {
        self.sent + 1
    }

    pub fn has_arrived(&self, receipt: u64) -> bool {
        self.delivered >= receipt
    }

    fn has_room_for_events(&self) -> bool {
        self.events.len() < EVENT_DATAGRAMS * self.max_datagram()
    }

    fn make_room(&mut self) {
        if self.reliable.len() > GATHERED {
            self.send_gathered();
        }
        self.gather_written();
    }

    fn gather_written(&mut self) {
        let Self { written, reliable, extensions, .. } = self;
        sift(written.as_bytes(), written.protocol, *extensions, |kept| _ = reliable.bytes(kept));
        written.clear();
    }

    /// Sends what has gathered, even if the channel is busy.
    pub fn send_gathered(&mut self) {
        if let Some(channel) = self.channel.as_mut().filter(|_| !self.reliable.is_empty()) {
            channel.send(Delivery::Reliable, self.reliable.as_bytes(), self.now);
            self.sent += 1;
        }
        self.reliable.clear();
        self.has_definitions = false;
    }

    /// Whether the reliable messages must go ahead of this frame's datagram.
    pub fn must_flush_first(&self) -> bool {
        self.has_definitions
    }

    pub fn flush_reliable(&mut self) {
        self.make_room();
        if self.is_idle() {
            self.send_gathered();
        }
    }

    /// Sends a frame's update, with the events after it.
    pub fn send_datagram(&mut self, datagram: &mut Writer) {
        let limit = self.max_datagram();
        let Some(channel) = &mut self.channel else { return };
        let mut start = 0;
        for end in self.event_ends.drain(..) {
            let event = &self.events.as_bytes()[std::mem::replace(&mut start, end)..end];
            if event.len() > limit {
                continue;
            }
            if datagram.len() + event.len() > limit {
                channel.send(Delivery::Unreliable, datagram.as_bytes(), self.now);
                datagram.clear();
            }
            datagram.bytes(event);
        }
        channel.send(Delivery::Unreliable, datagram.as_bytes(), self.now);
        self.events.clear();
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        let is_busy = !self.is_idle();
        self.send(&ServerMessage::Disconnect);
        // The program may end before a busy channel gets to the goodbye, so it also goes as a datagram: with the last
        // words, such as a kick's reason, and then bare, in case those are too long or the client is signing on.
        if let Some(channel) = self.channel.as_mut().filter(|_| is_busy) {
            let words = self.reliable.as_bytes();
            channel.send(Delivery::Unreliable, words, self.now);
            channel.send(Delivery::Unreliable, &words[words.len().saturating_sub(1)..], self.now);
        }
        self.send_gathered();
    }
}
