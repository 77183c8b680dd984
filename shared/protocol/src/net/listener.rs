//! The server's end. Every client is served from the one port, so that forwarding that port through a NAT is enough.

use std::collections::VecDeque;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex};

use super::connection::Connection;
use super::control::{GAME, PlayerStatus, Reply, Request, Rule, ServerStatus, TRANSPORT_VERSION};
use super::limiter::{Limiter, Rate, RequestLimiter};
use super::packet::{Packet, PacketSocket};
use super::{DEFAULT_TIMEOUT, MAX_UDP_PACKET, READ_BATCH, Socket};
use crate::channel::lock;
use crate::constants::MAX_DATAGRAM;
use crate::{Channel, Closed, Delivery, Protocol, Reader, Writer};

const INBOX_LIMIT: usize = 256 << 10;
/// Twice what a client sends that draws, and moves, a thousand times a second.
const PACKETS: Rate = Rate { per_second: 2000.0, burst: 4000.0 };
/// A request can have a forged sender, so one that is not followed up soon loses its place.
const UNCONFIRMED_TIMEOUT: f64 = 10.0;
/// A client that has been silent for this long may be replaced by a new one from its address.
const REPLACEABLE_AFTER: f64 = 10.0;
/// How long a dropped channel goes on trying to deliver its last messages.
const LINGER: f64 = 3.0;
const WAITING_REQUESTS: usize = 256;
const MAX_REQUEST: usize = 256;

/// What a listener asks of the server.
pub trait ServerQueries {
    /// A client is refused when `players` has reached `max_players`.
    fn server(&self) -> ServerStatus<'_>;
    /// `number` counts the players who are there, from 0.
    fn player(&self, number: usize) -> Option<PlayerStatus<'_>>;
    /// The public cvar after the one so named, or for an empty name the first.
    fn rule_after(&self, name: &[u8]) -> Option<Rule<'_>>;
}

struct Peer {
    id: u64,
    connection: Connection,
    packets: Limiter,
    /// When its channel was dropped.
    abandoned: Option<f64>,
}

/// Shared by the listener and its channels; whichever is asked first reads the socket for all.
struct SharedSocket {
    port: PacketSocket,
    peers: Vec<Peer>,
    peers_made: u64,
    /// `None` once the listener has gone.
    requests: Option<VecDeque<(SocketAddr, Vec<u8>)>>,
    request_limiter: RequestLimiter,
    timeout: f64,
    buffer: Box<[u8]>,
    now: f64,
}

fn live_peer(peers: &mut [Peer], address: SocketAddr) -> Option<&mut Peer> {
    peers.iter_mut().find(|peer| peer.connection.address == address && peer.connection.closed.is_none())
}

impl SharedSocket {
    fn pump(&mut self, now: f64) {
        self.now = now;
        for _ in 0..READ_BATCH {
            let Some((length, sender)) = self.port.socket.receive(&mut self.buffer, now) else { break };
            let packet = Packet::decode(&self.buffer[..length]);
            if let Some(Packet::Control(body)) = packet {
                if let Some(requests) = &mut self.requests
                    && requests.len() < WAITING_REQUESTS
                    && self.request_limiter.allows(sender.ip(), now)
                {
                    requests.push_back((sender, body[..body.len().min(MAX_REQUEST)].to_vec()));
                }
            } else if let Some(peer) = live_peer(&mut self.peers, sender) {
                if !peer.packets.allows(PACKETS, now) {
                    peer.connection.close(Closed::Flooded);
                }
                peer.connection.accept(&mut self.port, packet, now);
            }
        }
        self.peers.retain_mut(|Peer { connection, abandoned, .. }| {
            let timeout = if connection.last_heard.is_some() { self.timeout } else { UNCONFIRMED_TIMEOUT };
            connection.tick(&mut self.port, timeout, now);
            abandoned.is_none_or(|since| now - since < LINGER && !connection.is_idle() && connection.closed.is_none())
        });
    }

    fn reply(&mut self, to: SocketAddr, reply: Reply<'_>) {
        let mut body = Writer::default();
        reply.encode(&mut body);
        body.truncate(MAX_DATAGRAM);
        self.port.send(to, Packet::Control(body.as_bytes()), self.now);
    }

    /// The id of the new peer, if the request makes one.
    fn answer(&mut self, sender: SocketAddr, request: Request<'_>, queries: &impl ServerQueries) -> Option<u64> {
        let own_address;
        let reply = match request {
            Request::Connect { game: GAME, version: TRANSPORT_VERSION } => return self.admit(sender, queries),
            Request::Connect { game: GAME, .. } => Reply::Reject { reason: b"Incompatible version.\n" },
            Request::Server { game: GAME, .. } => {
                let ServerStatus { name, map, players, max_players } = queries.server();
                own_address = self.port.socket.local_address().to_string();
                let address = own_address.as_bytes();
                Reply::Server { address, name, map, players, max_players, version: TRANSPORT_VERSION }
            }
            Request::Player { number } => {
                let PlayerStatus { name, colors, frags, seconds_connected: seconds } = queries.player(number.into())?;
                Reply::Player { number, name, colors: colors.into(), frags, seconds, address: b"private" }
            }
            Request::Rule { after } => Reply::Rule(queries.rule_after(after).unwrap_or_default()),
            Request::Connect { .. } | Request::Server { .. } => return None,
        };
        self.reply(sender, reply);
        None
    }

    fn admit(&mut self, sender: SocketAddr, queries: &impl ServerQueries) -> Option<u64> {
        let accept = Reply::Accept { port: self.port.socket.local_address().port().into() };
        if let Some(Peer { connection, abandoned, .. }) = live_peer(&mut self.peers, sender) {
            match (connection.last_heard, abandoned) {
                // Our answer was lost.
                (None, None) => self.reply(sender, accept),
                // A late copy of its request, or a forgery: neither may end its game.
                (Some(_), None) if connection.silence(self.now) < REPLACEABLE_AFTER => {}
                // It has started again. Once the server has freed its place, its next request gets in.
                _ => connection.close(Closed::HungUp),
            }
            return None;
        }
        let status = queries.server();
        if status.players >= status.max_players {
            self.reply(sender, Reply::Reject { reason: b"Server is full.\n" });
            return None;
        }
        self.reply(sender, accept);
        self.peers_made += 1;
        let connection = Connection::new(sender, INBOX_LIMIT, self.now);
        self.peers.push(Peer { id: self.peers_made, connection, packets: Limiter::default(), abandoned: None });
        Some(self.peers_made)
    }
}

/// Dropping it turns away newcomers and queries; the socket stays open while any of its channels does.
pub struct Listener {
    shared: Arc<Mutex<SharedSocket>>,
}

impl Listener {
    pub fn new(socket: impl Socket + 'static) -> Self {
        let shared = SharedSocket {
            port: PacketSocket::new(socket),
            peers: Vec::new(),
            peers_made: 0,
            requests: Some(VecDeque::new()),
            request_limiter: RequestLimiter::default(),
            timeout: DEFAULT_TIMEOUT,
            buffer: vec![0; MAX_UDP_PACKET].into(),
            now: 0.0,
        };
        Self { shared: Arc::new(Mutex::new(shared)) }
    }

    pub fn local_address(&self) -> SocketAddr {
        lock(&self.shared).port.socket.local_address()
    }

    /// Whether any channel that [`Self::poll`] gave is still in use.
    pub fn has_clients(&self) -> bool {
        Arc::strong_count(&self.shared) > 1
    }

    pub fn set_timeout(&mut self, seconds: f64) {
        lock(&self.shared).timeout = seconds;
    }

    /// Answers queries, and gives the next client that connects. Every frame, call it until it gives `None`,
    /// and give each client a slot before the next call so that `queries` counts it.
    pub fn poll(&mut self, queries: &impl ServerQueries, now: f64) -> Option<ServerChannel> {
        let mut shared = lock(&self.shared);
        shared.pump(now);
        while let Some((sender, body)) = shared.requests.as_mut()?.pop_front() {
            let request = Request::decode(&mut Reader::new(&body, Protocol::default()));
            if let Some(id) = request.ok().and_then(|request| shared.answer(sender, request, queries)) {
                return Some(ServerChannel { shared: self.shared.clone(), id, address: sender, draining: false });
            }
        }
        None
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        lock(&self.shared).requests = None;
    }
}

/// After it is dropped, reliable messages on their way are still resent for a few seconds.
pub struct ServerChannel {
    shared: Arc<Mutex<SharedSocket>>,
    id: u64,
    address: SocketAddr,
    /// The caller is part way through what the last read of the socket brought.
    draining: bool,
}

impl ServerChannel {
    fn with_peer<T>(&self, act: impl FnOnce(&mut Peer, &mut PacketSocket) -> T) -> Option<T> {
        let SharedSocket { peers, port, .. } = &mut *lock(&self.shared);
        peers.iter_mut().find(|peer| peer.id == self.id).map(|peer| act(peer, port))
    }
}

impl Channel for ServerChannel {
    fn send(&mut self, delivery: Delivery, message: &[u8], now: f64) {
        self.with_peer(|peer, port| peer.connection.send(port, delivery, message, now));
    }

    fn receive(&mut self, message: &mut Vec<u8>, now: f64) -> Result<Option<Delivery>, Closed> {
        if !self.draining {
            lock(&self.shared).pump(now);
        }
        let taken = self.with_peer(|peer, _| peer.connection.take(message)).unwrap_or(Err(Closed::HungUp));
        self.draining = matches!(taken, Ok(Some(_)));
        taken
    }

    fn is_idle(&self) -> bool {
        self.with_peer(|peer, _| peer.connection.is_idle()).unwrap_or(true)
    }

    fn max_unreliable(&self) -> usize {
        MAX_DATAGRAM
    }

    fn remote_address(&self) -> Option<SocketAddr> {
        Some(self.address)
    }
}

impl Drop for ServerChannel {
    fn drop(&mut self) {
        let now = lock(&self.shared).now;
        self.with_peer(|peer, _| peer.abandoned = Some(now));
    }
}
