//! A network in memory that misbehaves by a seed, for tests and benchmarks.

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex};

use temblor_base::Random;

use super::Socket;
use crate::channel::lock;

/// As in a real socket, datagrams beyond this many are lost.
const SOCKET_BACKLOG: usize = 8192;

/// The chances, from 0 to 1, of what may happen to each datagram. The default is a perfect network.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Conditions {
    pub loss: f32,
    pub repetition: f32,
    /// The chance of being held up to `max_delay` more, so that later ones overtake it.
    pub delay: f32,
    pub max_delay: f64,
    /// Seconds that every datagram takes.
    pub latency: f64,
}

impl Conditions {
    /// Loses a fifth, repeats a fifth, and delays and so reorders a fifth.
    pub const BAD: Self = Self { loss: 0.2, repetition: 0.2, delay: 0.2, max_delay: 0.25, latency: 0.02 };
}

/// By microsecond of arrival, then by order of sending.
type Mailbox = BTreeMap<(i64, u64), (SocketAddr, Vec<u8>)>;

#[derive(Debug)]
struct NetworkState {
    conditions: Conditions,
    random: Random,
    mailboxes: BTreeMap<SocketAddr, Mailbox>,
    sent: u64,
}

#[derive(Clone, Debug)]
pub struct Network(Arc<Mutex<NetworkState>>);

impl Network {
    pub fn new(seed: u64, conditions: Conditions) -> Self {
        let random = Random::new(seed, "network");
        Self(Arc::new(Mutex::new(NetworkState { conditions, random, mailboxes: BTreeMap::new(), sent: 0 })))
    }

    pub fn set_conditions(&self, conditions: Conditions) {
        lock(&self.0).conditions = conditions;
    }

    /// The address is only a name in this network; no real socket is opened.
    pub fn socket(&self, address: SocketAddr) -> SimulatedSocket {
        lock(&self.0).mailboxes.insert(address, Mailbox::new());
        SimulatedSocket { network: self.clone(), address }
    }
}

#[derive(Debug)]
pub struct SimulatedSocket {
    network: Network,
    address: SocketAddr,
}

fn microseconds(seconds: f64) -> i64 {
    (seconds * 1e6) as i64
}

impl Socket for SimulatedSocket {
    fn send(&mut self, to: SocketAddr, datagram: &[u8], now: f64) {
        let NetworkState { conditions, random, mailboxes, sent } = &mut *lock(&self.network.0);
        let Some(mailbox) = mailboxes.get_mut(&to).filter(|mailbox| mailbox.len() < SOCKET_BACKLOG) else { return };
        if random.fraction() < conditions.loss {
            return;
        }
        for _ in 0..1 + u8::from(random.fraction() < conditions.repetition) {
            let held = if random.fraction() < conditions.delay { random.fraction() } else { 0.0 };
            let arrival = now + conditions.latency + f64::from(held) * conditions.max_delay;
            *sent += 1;
            mailbox.insert((microseconds(arrival), *sent), (self.address, datagram.to_vec()));
        }
    }

    fn receive(&mut self, buffer: &mut [u8], now: f64) -> Option<(usize, SocketAddr)> {
        let mut state = lock(&self.network.0);
        let first = state.mailboxes.get_mut(&self.address)?.first_entry();
        let (sender, datagram) = first.filter(|entry| entry.key().0 <= microseconds(now))?.remove();
        let length = datagram.len().min(buffer.len());
        buffer[..length].copy_from_slice(&datagram[..length]);
        Some((length, sender))
    }

    fn local_address(&self) -> SocketAddr {
        self.address
    }
}
