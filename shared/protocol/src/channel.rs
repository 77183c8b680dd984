//! One end of a connection, and the in-memory pair that a listen game uses.

use std::collections::VecDeque;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::constants::MAX_MESSAGE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delivery {
    /// Arrives once and in order. At most `MAX_MESSAGE` bytes.
    Reliable,
    /// May be lost, but never arrives twice or after a later one. At most `Channel::max_unreliable` bytes.
    Unreliable,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Closed {
    #[error("the connection was closed")]
    HungUp,
    #[error("the connection timed out")]
    TimedOut,
    #[error("the connection overflowed")]
    Overflowed,
    #[error("the other end sent too many malformed packets")]
    Malformed,
    #[error("the other end sent packets too fast")]
    Flooded,
    #[error("the server did not answer")]
    NoAnswer,
    #[error("the server refused the connection: {0}")]
    Refused(String),
}

/// Nothing here blocks or reads a clock: `now` is the caller's, in seconds, and must not go back at a level change.
/// Dropping an end closes it.
pub trait Channel: Send {
    /// Reliable messages queue up; too many, or too long a one, closes the channel. On a closed one it does nothing.
    fn send(&mut self, delivery: Delivery, message: &[u8], now: f64);

    /// Replaces the contents of `message` with the next one, if any. Call it every frame until it gives `None`,
    /// for it also drives resends and time-outs. What arrived before the channel closed is given first.
    fn receive(&mut self, message: &mut Vec<u8>, now: f64) -> Result<Option<Delivery>, Closed>;

    /// Whether every reliable message has been delivered. Gather new ones into one message until it is so.
    fn is_idle(&self) -> bool;

    fn max_unreliable(&self) -> usize;

    /// `None` when the other end is in this process.
    fn remote_address(&self) -> Option<SocketAddr>;
}

/// Whole messages in order, in storage that is reused.
#[derive(Debug, Default)]
pub(crate) struct Queue {
    bytes: VecDeque<u8>,
    messages: VecDeque<(Delivery, usize)>,
}

impl Queue {
    pub fn is_empty(&self) -> bool {
        self.messages.is_empty()
    }

    /// Adds a message, or returns false if the queue would then hold more than about `limit` bytes.
    pub fn push(&mut self, delivery: Delivery, message: &[u8], limit: usize) -> bool {
        let fits = self.bytes.len() + message.len() + self.messages.len() * size_of::<(Delivery, usize)>() <= limit;
        if fits {
            self.bytes.extend(message);
            self.messages.push_back((delivery, message.len()));
        }
        fits
    }

    pub fn pop(&mut self, message: &mut Vec<u8>) -> Option<Delivery> {
        let (delivery, length) = self.messages.pop_front()?;
        let (front, back) = self.bytes.as_slices();
        let front = &front[..length.min(front.len())];
        message.clear();
        message.extend_from_slice(front);
        message.extend_from_slice(&back[..length - front.len()]);
        self.bytes.drain(..length);
        Some(delivery)
    }
}

pub(crate) fn or_closed(delivery: Option<Delivery>, closed: &Option<Closed>) -> Result<Option<Delivery>, Closed> {
    match (delivery, closed) {
        (None, Some(reason)) => Err(reason.clone()),
        _ => Ok(delivery),
    }
}

pub(crate) fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Debug, Default)]
struct Pipes {
    towards: [Queue; 2],
    closed: Option<Closed>,
}

/// Loses nothing while the other end keeps reading, and takes messages of any length.
#[derive(Debug)]
pub struct Loopback {
    pipes: Arc<Mutex<Pipes>>,
    end: usize,
}

pub fn loopback() -> (Loopback, Loopback) {
    let pipes = Arc::<Mutex<Pipes>>::default();
    (Loopback { pipes: pipes.clone(), end: 0 }, Loopback { pipes, end: 1 })
}

impl Loopback {
    const RELIABLE_BACKLOG: usize = 32 << 20;
    const UNRELIABLE_BACKLOG: usize = 16 << 20;
}

impl Channel for Loopback {
    fn send(&mut self, delivery: Delivery, message: &[u8], _: f64) {
        let mut pipes = lock(&self.pipes);
        let reliable = delivery == Delivery::Reliable;
        let limit = if reliable { Self::RELIABLE_BACKLOG } else { Self::UNRELIABLE_BACKLOG };
        if pipes.closed.is_none() && !pipes.towards[1 - self.end].push(delivery, message, limit) && reliable {
            pipes.closed = Some(Closed::Overflowed);
        }
    }

    fn receive(&mut self, message: &mut Vec<u8>, _: f64) -> Result<Option<Delivery>, Closed> {
        let mut pipes = lock(&self.pipes);
        or_closed(pipes.towards[self.end].pop(message), &pipes.closed)
    }

    fn is_idle(&self) -> bool {
        true
    }

    fn max_unreliable(&self) -> usize {
        MAX_MESSAGE
    }

    fn remote_address(&self) -> Option<SocketAddr> {
        None
    }
}

impl Drop for Loopback {
    fn drop(&mut self) {
        lock(&self.pipes).closed.get_or_insert(Closed::HungUp);
    }
}
