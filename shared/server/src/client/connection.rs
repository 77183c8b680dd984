//! What is on its way to one client.
//!
//! Reliable messages gather while the channel is busy, and then go as one. Sounds and particles are unreliable, and
//! follow the frame's update in as many datagrams as they need.

use std::net::SocketAddr;

use temblor_protocol::constants::MAX_MESSAGE;
use temblor_protocol::{Channel, Closed, Delivery, Extensions, Protocol, Reader, ServerMessage, WireError, Writer};

/// With more reliable bytes than this, waiting for the channel would risk a message that is too long to send.
const MAX_GATHERED: usize = MAX_MESSAGE / 2;
/// The most datagrams that a frame's unreliable messages may fill.
const MAX_DATAGRAMS_A_FRAME: usize = 4;

pub(crate) struct Connection {
    /// A bot has no channel.
    channel: Option<Box<dyn Channel>>,
    pub extensions: Extensions,
    /// The engine's clock at this tick.
    pub now: f64,
    /// What QuakeC has written to this client alone, with `MSG_ONE`.
    pub written: Writer,
    reliable: Writer,
    /// `reliable` names a model, sound or entity that the next datagram may use.
    has_definitions: bool,
    reliable_sent: u64,
    reliable_delivered: u64,
    unreliable: Writer,
    /// Where each message in `unreliable` ends.
    unreliable_ends: Vec<usize>,
}

/// Gives `keep` those of QuakeC's bytes that a client can read. Only a client module knows the length of its own
/// messages, so a client without one loses everything from the first of them on.
fn filter_for_client(bytes: &[u8], protocol: Protocol, extensions: Extensions, mut keep: impl FnMut(&[u8])) {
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
    pub fn new(channel: Option<Box<dyn Channel>>, protocol: Protocol) -> Self {
        Self {
            channel,
            extensions: Extensions::empty(),
            now: 0.0,
            written: Writer::new(protocol),
            reliable: Writer::new(protocol),
            has_definitions: false,
            reliable_sent: 0,
            reliable_delivered: 0,
            unreliable: Writer::new(protocol),
            unreliable_ends: Vec::new(),
        }
    }

    /// Starts a new level, for which the client must ask for its extensions again.
    pub fn restart(&mut self, protocol: Protocol) {
        self.extensions = Extensions::empty();
        self.written = Writer::new(protocol);
        self.unreliable = Writer::new(protocol);
        self.unreliable_ends.clear();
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

    /// Whether every reliable message that has been sent has arrived.
    pub fn is_idle(&self) -> bool {
        self.channel.as_ref().is_none_or(|channel| channel.is_idle())
    }

    pub fn max_datagram(&self) -> usize {
        self.channel.as_ref().map_or(0, |channel| channel.max_unreliable())
    }

    /// Replaces `packet` with the client's next one, and returns whether there was one.
    pub fn receive(&mut self, packet: &mut Vec<u8>) -> Result<bool, Closed> {
        let Some(channel) = &mut self.channel else { return Ok(false) };
        let delivery = channel.receive(packet, self.now)?;
        if channel.is_idle() {
            self.reliable_delivered = self.reliable_sent;
        }
        Ok(delivery.is_some())
    }

    /// Queues a reliable message, unless this client could not read it.
    pub fn send(&mut self, message: &ServerMessage<'_>) {
        if self.has(message.extension()) {
            self.prepare_reliable();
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

    /// Queues an unreliable message for this frame, unless this client could not read it.
    pub fn send_unreliable(&mut self, message: &ServerMessage<'_>) {
        if self.has(message.extension()) && self.has_unreliable_room() {
            message.encode(&mut self.unreliable);
            self.unreliable_ends.push(self.unreliable.len());
        }
    }

    /// Queues messages that are already encoded, such as QuakeC's own, as far as this client can read them.
    pub fn send_bytes(&mut self, delivery: Delivery, bytes: &[u8]) {
        let protocol = self.written.protocol;
        if delivery == Delivery::Reliable {
            self.prepare_reliable();
            filter_for_client(bytes, protocol, self.extensions, |kept| {
                self.reliable.bytes(kept);
            });
        } else if !bytes.is_empty() && self.has_unreliable_room() {
            filter_for_client(bytes, protocol, self.extensions, |kept| {
                self.unreliable.bytes(kept);
                self.unreliable_ends.push(self.unreliable.len());
            });
        }
    }

    /// A number that stands for the reliable messages queued so far. Give it to [`Self::has_arrived`].
    pub fn receipt(&self) -> u64 {
        self.reliable_sent + 1
    }

    pub fn has_arrived(&self, receipt: u64) -> bool {
        self.reliable_delivered >= receipt
    }

    fn has_unreliable_room(&self) -> bool {
        self.unreliable.len() < MAX_DATAGRAMS_A_FRAME * self.max_datagram()
    }

    /// Makes room for a reliable message, and puts what QuakeC has written ahead of it.
    fn prepare_reliable(&mut self) {
        if self.reliable.len() > MAX_GATHERED {
            self.send_reliable_now();
        }
        filter_for_client(self.written.as_bytes(), self.written.protocol, self.extensions, |kept| {
            self.reliable.bytes(kept);
        });
        self.written.clear();
    }

    /// Sends the reliable messages that have gathered, even if the channel is busy.
    pub fn send_reliable_now(&mut self) {
        if !self.reliable.is_empty()
            && let Some(channel) = &mut self.channel
        {
            channel.send(Delivery::Reliable, self.reliable.as_bytes(), self.now);
            self.reliable_sent += 1;
        }
        self.reliable.clear();
        self.has_definitions = false;
    }

    /// Sends the reliable messages that have gathered, unless the channel is busy.
    pub fn flush_reliable(&mut self) {
        self.prepare_reliable();
        if self.is_idle() {
            self.send_reliable_now();
        }
    }

    /// Ends the frame: sends its update with the unreliable messages after it, and then the reliable ones.
    ///
    /// That is the order of `SV_SendClientMessages`, by which a mod's `svc_setangle` beats `.fixangle`. The reliable
    /// messages go first only when they name something that the datagram may use.
    pub fn send_frame(&mut self, datagram: &mut Writer) {
        if self.has_definitions {
            self.flush_reliable();
        }
        self.send_datagrams(datagram);
        self.flush_reliable();
    }

    fn send_datagrams(&mut self, datagram: &mut Writer) {
        let limit = self.max_datagram();
        let Some(channel) = &mut self.channel else { return };
        let mut start = 0;
        for end in self.unreliable_ends.drain(..) {
            let message = &self.unreliable.as_bytes()[start..end];
            start = end;
            if message.len() > limit {
                continue;
            }
            if datagram.len() + message.len() > limit {
                channel.send(Delivery::Unreliable, datagram.as_bytes(), self.now);
                datagram.clear();
            }
            datagram.bytes(message);
        }
        channel.send(Delivery::Unreliable, datagram.as_bytes(), self.now);
        self.unreliable.clear();
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        let is_busy = !self.is_idle();
        self.send(&ServerMessage::Disconnect);
        // The program may end before a busy channel gets to the disconnect, so that also goes as a datagram. It goes
        // once with the last messages, such as a kick's reason, and once alone, in case those are too long for a
        // datagram or the client is signing on.
        if is_busy && let Some(channel) = &mut self.channel {
            let messages = self.reliable.as_bytes();
            channel.send(Delivery::Unreliable, messages, self.now);
            channel.send(Delivery::Unreliable, &messages[messages.len().saturating_sub(1)..], self.now);
        }
        self.send_reliable_now();
    }
}
