//! The client's end: asks to connect until the server answers, and is a channel from the start.

use std::net::SocketAddr;

use super::connection::Connection;
use super::control::{GAME, Reply, Request, TRANSPORT_VERSION};
use super::packet::{Packet, PacketSocket};
use super::{DEFAULT_TIMEOUT, MAX_UDP_PACKET, READ_BATCH, Socket};
use crate::constants::MAX_DATAGRAM;
use crate::{Channel, Closed, Delivery, Protocol, Reader, Writer};

const INBOX_LIMIT: usize = 4 << 20;
const CONNECT_INTERVAL: f64 = 0.5;
const CONNECT_TIMEOUT: f64 = 10.0;

/// Reliable messages that are sent before the server accepts wait for it; a refusal closes the channel.
pub struct ClientChannel {
    port: PacketSocket,
    connection: Connection,
    has_begun: bool,
    /// When to ask again; `None` once accepted.
    next_request: Option<f64>,
    timeout: f64,
    buffer: Box<[u8]>,
    /// The caller is part way through what the last read of the socket brought.
    draining: bool,
}

/// Nothing is sent, and no time counts, until the channel is first used.
pub fn connect(socket: impl Socket + 'static, server: SocketAddr) -> ClientChannel {
    ClientChannel {
        port: PacketSocket::new(socket),
        connection: Connection::new(server, INBOX_LIMIT, 0.0),
        has_begun: false,
        next_request: Some(0.0),
        timeout: DEFAULT_TIMEOUT,
        buffer: vec![0; MAX_UDP_PACKET].into(),
        draining: false,
    }
}

impl ClientChannel {
    pub fn set_timeout(&mut self, seconds: f64) {
        self.timeout = seconds;
    }

    pub fn is_accepted(&self) -> bool {
        self.next_request.is_none()
    }

    fn begin(&mut self, now: f64) {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.connection = Connection::new(self.connection.address, INBOX_LIMIT, now);
            self.send_connect(now);
        }
    }

    fn send_connect(&mut self, now: f64) {
        let mut request = Writer::default();
        Request::Connect { game: GAME, version: TRANSPORT_VERSION }.encode(&mut request);
        self.port.send(self.connection.address, Packet::Control(request.as_bytes()), now);
        self.next_request = Some(now + CONNECT_INTERVAL);
    }

    fn pump(&mut self, now: f64) {
        let Self { port, connection, next_request, buffer, .. } = self;
        for _ in 0..READ_BATCH {
            let Some((length, sender)) = port.socket.receive(buffer, now) else { break };
            match Packet::decode(&buffer[..length]) {
                _ if sender != connection.address => {}
                packet if next_request.is_none() => connection.accept(port, packet, now),
                Some(Packet::Control(body)) if read_reply(connection, body) => {
                    *next_request = None;
                    connection.last_heard = Some(now);
                    // Most servers now write from another port, which a NAT lets in only once we have written to it.
                    connection.keep_alive(port, now);
                }
                _ => {}
            }
        }
        match self.next_request {
            None => self.connection.tick(&mut self.port, self.timeout, now),
            Some(_) if self.connection.silence(now) > CONNECT_TIMEOUT => self.connection.close(Closed::NoAnswer),
            Some(due) if now >= due && self.connection.closed.is_none() => self.send_connect(now),
            Some(_) => {}
        }
    }
}

/// Acts on the server's answer, and says whether it accepted.
fn read_reply(connection: &mut Connection, body: &[u8]) -> bool {
    match Reply::decode(&mut Reader::new(body, Protocol::default())) {
        Ok(Reply::Accept { port }) => {
            if let Ok(port @ 1..) = u16::try_from(port) {
                connection.address.set_port(port);
            }
            return true;
        }
        Ok(Reply::Reject { reason }) => connection.close(Closed::Refused(crate::demo::one_line(reason))),
        _ => {}
    }
    false
}

impl Channel for ClientChannel {
    fn send(&mut self, delivery: Delivery, message: &[u8], now: f64) {
        self.begin(now);
        if self.is_accepted() {
            self.connection.send(&mut self.port, delivery, message, now);
        } else if delivery == Delivery::Reliable {
            self.connection.queue(message);
        }
    }

    fn receive(&mut self, message: &mut Vec<u8>, now: f64) -> Result<Option<Delivery>, Closed> {
        self.begin(now);
        if !self.draining {
            self.pump(now);
        }
        let taken = self.connection.take(message);
        self.draining = matches!(taken, Ok(Some(_)));
        taken
    }

    fn is_idle(&self) -> bool {
        self.connection.is_idle()
    }

    fn max_unreliable(&self) -> usize {
        MAX_DATAGRAM
    }

    fn remote_address(&self) -> Option<SocketAddr> {
        Some(self.connection.address)
    }
}
