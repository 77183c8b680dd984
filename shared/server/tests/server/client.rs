//! The least that a client must do: sign on, move, and read what it is sent.

use temblor_protocol::{
    Channel, ClientMessage, Closed, Delivery, Extensions, Move, Protocol, Reader, ServerMessage, Writer,
};

pub struct Client {
    channel: Box<dyn Channel>,
    name: String,
    extensions: Extensions,
    protocol: Protocol,
    now: f64,
    packet: Vec<u8>,
    /// What it sends in every frame that it plays.
    pub step: Move,
    pub is_playing: bool,
    pub closed: Option<Closed>,
}

impl Client {
    pub fn new(channel: Box<dyn Channel>, name: &str, extensions: Extensions) -> Self {
        Self {
            channel,
            name: name.into(),
            extensions,
            protocol: Protocol::default(),
            now: 0.0,
            packet: Vec::new(),
            step: Move::default(),
            is_playing: false,
            closed: None,
        }
    }

    pub fn send(&mut self, delivery: Delivery, messages: &[ClientMessage<'_>]) {
        let mut out = Writer::new(self.protocol);
        messages.iter().for_each(|message| message.encode(&mut out));
        self.channel.send(delivery, out.as_bytes(), self.now);
    }

    pub fn command(&mut self, text: &str) {
        self.send(Delivery::Reliable, &[ClientMessage::Command { text: text.as_bytes() }]);
    }

    /// Reads all that has come, and moves. `watch` must read the payload of a module's event.
    pub fn run_frame(&mut self, now: f64, mut watch: impl FnMut(&ServerMessage<'_>, &mut Reader<'_>)) {
        self.now = now;
        let mut packet = std::mem::take(&mut self.packet);
        while let Ok(Some(_)) = self.channel.receive(&mut packet, now).map_err(|why| self.closed = Some(why)) {
            let mut reader = Reader::new(&packet, self.protocol);
            while !reader.is_empty() {
                let message = ServerMessage::decode(&mut reader).expect("the server sends only what can be read");
                self.protocol = reader.protocol;
                self.answer(&message);
                watch(&message, &mut reader);
            }
        }
        self.packet = packet;
        if self.is_playing {
            self.send(Delivery::Unreliable, &[ClientMessage::Move(self.step)]);
            self.step.impulse = 0;
        }
    }

    fn answer(&mut self, message: &ServerMessage<'_>) {
        match *message {
            ServerMessage::SignOn { stage: 1 } => {
                if !self.extensions.is_empty() {
                    self.command(&self.extensions.request());
                }
                self.command("prespawn");
            }
            ServerMessage::SignOn { stage: 2 } => {
                self.command(&format!("name \"{}\"\n", self.name));
                self.command("spawn ");
            }
            ServerMessage::SignOn { .. } => {
                self.command("begin");
                self.is_playing = true;
            }
            ServerMessage::StuffText { text: b"reconnect\n" } => self.is_playing = false,
            ServerMessage::Time { seconds } => self.step.time = seconds,
            ServerMessage::SetAngle { angles } => self.step.angles = angles,
            ServerMessage::Frame { number, .. } => {
                self.send(Delivery::Unreliable, &[ClientMessage::AcknowledgeFrame { number }]);
            }
            _ => {}
        }
    }
}
