//! Messages that are for all clients: the sign-on data, and what QuakeC has written in this frame.

use temblor_protocol::{Protocol, ServerMessage, Writer};

/// What every client gets before it enters the level: id's `sv.signon`. It is sent in parts that each fit a message.
pub(crate) struct Signon {
    pub bytes: Writer,
    /// Where each part but the first starts.
    cuts: Vec<usize>,
}

impl Signon {
    /// id's clients take no more than 8000 bytes at once.
    const PART_SIZE: usize = 7000;

    /// Notes that a message starts here, so that a part may too.
    pub fn allow_cut(&mut self) {
        if self.bytes.len() - self.cuts.last().unwrap_or(&0) > Self::PART_SIZE {
            self.cuts.push(self.bytes.len());
        }
    }

    pub fn add(&mut self, message: &ServerMessage<'_>) {
        self.allow_cut();
        message.encode(&mut self.bytes);
    }

    pub fn part(&self, number: usize) -> Option<&[u8]> {
        let start = if number == 0 { 0 } else { *self.cuts.get(number - 1)? };
        let end = self.cuts.get(number).copied().unwrap_or(self.bytes.len());
        Some(&self.bytes.as_bytes()[start..end])
    }
}

/// The destinations of QuakeC's `Write` builtins, apart from `MSG_ONE`.
pub(crate) struct Messages {
    /// `MSG_INIT`.
    pub signon: Signon,
    /// `MSG_BROADCAST`.
    pub unreliable: Writer,
    /// `MSG_ALL`.
    pub reliable: Writer,
    /// `MSG_MULTICAST`.
    pub multicast: Writer,
    /// `MSG_ENTITY`, which is open only while `SendEntity` runs.
    pub entity: Option<Writer>,
    /// Holds the text of a print while it is put together, so that printing allocates nothing.
    pub text: Vec<u8>,
}

impl Messages {
    pub fn new(protocol: Protocol) -> Self {
        Self {
            signon: Signon { bytes: Writer::new(protocol), cuts: Vec::new() },
            unreliable: Writer::new(protocol),
            reliable: Writer::new(protocol),
            multicast: Writer::new(protocol),
            entity: None,
            text: Vec::new(),
        }
    }
}
