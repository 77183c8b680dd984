//! One established connection, the same at both ends.
//!
//! A reliable message goes in fragments, one at a time, each sent again until it is acknowledged. id waits a whole
//! second to resend; here the wait follows the round trip, which the other end cannot tell from a repeated packet.

use std::net::SocketAddr;

use super::limiter::{Limiter, Rate};
use super::packet::{Packet, PacketSocket};
use crate::channel::{Queue, or_closed};
use crate::constants::{MAX_DATAGRAM, MAX_MESSAGE};
use crate::{Closed, Delivery};

/// The most that id's own engines can read.
const FRAGMENT: usize = 1024;
/// QuakeSpasm may send a little more than it should take.
const MAX_INCOMING: usize = 0xffff;
const OUTGOING_BACKLOG: usize = 8 << 20;
const MIN_RESEND: f64 = 0.05;
const MAX_RESEND: f64 = 1.0;
const KEEP_ALIVE: f64 = 5.0;
/// This is both `svc_nop` and `clc_nop`.
const NOP: &[u8] = &[1];
const MALFORMED: Rate = Rate { per_second: 1.0, burst: 32.0 };

#[derive(Clone, Copy, Debug)]
struct InFlight {
    first_sent: f64,
    resend_at: f64,
    resends: u32,
}

#[derive(Debug, Default)]
struct Outgoing {
    waiting: Queue,
    /// The message being sent, and how much of it has been acknowledged.
    message: Vec<u8>,
    acknowledged: usize,
    in_flight: Option<InFlight>,
    sequence: u32,
    unreliable_sequence: u32,
    round_trip: Option<f64>,
}

#[derive(Debug, Default)]
struct Incoming {
    ready: Queue,
    partial: Vec<u8>,
    sequence: u32,
    unreliable_sequence: u32,
}

#[derive(Debug)]
pub struct Connection {
    pub address: SocketAddr,
    pub closed: Option<Closed>,
    /// When the last sound packet came; `None` until the other end has shown that it is there.
    pub last_heard: Option<f64>,
    opened: f64,
    last_sent: f64,
    /// The most bytes of unread messages.
    inbox_limit: usize,
    outgoing: Outgoing,
    incoming: Incoming,
    malformed: Limiter,
}

impl Connection {
    pub fn new(address: SocketAddr, inbox_limit: usize, now: f64) -> Self {
        let (outgoing, incoming, malformed) = Default::default();
        let opened = now;
        let last_sent = now;
        Self { address, closed: None, last_heard: None, opened, last_sent, inbox_limit, outgoing, incoming, malformed }
    }

    pub fn close(&mut self, reason: Closed) {
        self.closed.get_or_insert(reason);
    }

    pub fn is_idle(&self) -> bool {
        self.outgoing.in_flight.is_none() && self.outgoing.waiting.is_empty()
    }

    pub fn silence(&self, now: f64) -> f64 {
        now - self.last_heard.unwrap_or(self.opened)
    }

    /// Holds a reliable message until the next `send` or `tick`.
    pub fn queue(&mut self, message: &[u8]) {
        if message.is_empty() || self.closed.is_some() {
            return;
        }
        if message.len() > MAX_MESSAGE || !self.outgoing.waiting.push(Delivery::Reliable, message, OUTGOING_BACKLOG) {
            self.close(Closed::Overflowed);
        }
    }

    pub fn send(&mut self, port: &mut PacketSocket, delivery: Delivery, message: &[u8], now: f64) {
        if delivery == Delivery::Reliable {
            self.queue(message);
            self.start_next_message(port, now);
        } else if message.len() <= MAX_DATAGRAM && self.closed.is_none() {
            let sequence = self.outgoing.unreliable_sequence;
            self.outgoing.unreliable_sequence = sequence.wrapping_add(1);
            self.last_sent = now;
            port.send(self.address, Packet::Unreliable { sequence, message }, now);
        }
    }

    pub fn keep_alive(&mut self, port: &mut PacketSocket, now: f64) {
        self.send(port, Delivery::Unreliable, NOP, now);
    }

    /// Resends, keeps alive and times out.
    pub fn tick(&mut self, port: &mut PacketSocket, timeout: f64, now: f64) {
        let in_flight = self.outgoing.in_flight;
        if self.silence(now) > timeout || in_flight.is_some_and(|flight| now - flight.first_sent > timeout) {
            self.close(Closed::TimedOut);
        }
        match in_flight {
            _ if self.closed.is_some() => {}
            Some(flight) if now >= flight.resend_at => self.send_fragment(port, now),
            Some(_) => {}
            None if now - self.last_sent >= KEEP_ALIVE => self.keep_alive(port, now),
            None => self.start_next_message(port, now),
        }
    }

    fn start_next_message(&mut self, port: &mut PacketSocket, now: f64) {
        let out = &mut self.outgoing;
        if self.closed.is_none() && out.in_flight.is_none() && out.waiting.pop(&mut out.message).is_some() {
            out.acknowledged = 0;
            self.send_fragment(port, now);
        }
    }

    fn send_fragment(&mut self, port: &mut PacketSocket, now: f64) {
        let out = &mut self.outgoing;
        let (first_sent, resends) = out.in_flight.map_or((now, 0), |flight| (flight.first_sent, flight.resends + 1));
        let wait = out.round_trip.map_or(MAX_RESEND / 2.0, |trip| MIN_RESEND + 1.5 * trip);
        let resend_at = now + (wait * f64::from(resends + 1)).min(MAX_RESEND);
        out.in_flight = Some(InFlight { first_sent, resend_at, resends });
        let rest = &out.message[out.acknowledged..];
        let bytes = &rest[..rest.len().min(FRAGMENT)];
        let last = rest.len() <= FRAGMENT;
        self.last_sent = now;
        port.send(self.address, Packet::Fragment { sequence: out.sequence, last, bytes }, now);
    }

    /// Takes a datagram from the other end; `None` is one that did not parse.
    pub fn accept(&mut self, port: &mut PacketSocket, packet: Option<Packet<'_>>, now: f64) {
        match packet {
            _ if self.closed.is_some() => return,
            Some(Packet::Control(_)) => return,
            None => return self.note_malformed(now),
            Some(Packet::Acknowledge { sequence }) => self.accept_acknowledgement(port, sequence, now),
            Some(Packet::Fragment { sequence, last, bytes }) => self.accept_fragment(port, sequence, last, bytes, now),
            Some(Packet::Unreliable { sequence, message }) => {
                if sequence_gap(sequence, self.incoming.unreliable_sequence) >= 0 {
                    self.incoming.unreliable_sequence = sequence.wrapping_add(1);
                    self.incoming.ready.push(Delivery::Unreliable, message, self.inbox_limit / 2);
                }
            }
        }
        self.last_heard = Some(now);
    }

    fn note_malformed(&mut self, now: f64) {
        if !self.malformed.allows(MALFORMED, now) {
            self.close(Closed::Malformed);
        }
    }

    fn accept_acknowledgement(&mut self, port: &mut PacketSocket, sequence: u32, now: f64) {
        let out = &mut self.outgoing;
        if sequence != out.sequence {
            return;
        }
        let Some(flight) = out.in_flight.take() else { return };
        // After a resend there is no telling which copy is answered.
        if flight.resends == 0 {
            let trip = now - flight.first_sent;
            out.round_trip = Some(out.round_trip.map_or(trip, |mean| mean + (trip - mean) / 4.0));
        }
        out.sequence = out.sequence.wrapping_add(1);
        out.acknowledged += FRAGMENT;
        if out.acknowledged < out.message.len() {
            self.send_fragment(port, now);
        } else {
            self.start_next_message(port, now);
        }
    }

    fn accept_fragment(&mut self, port: &mut PacketSocket, sequence: u32, last: bool, bytes: &[u8], now: f64) {
        let incoming = &mut self.incoming;
        match sequence_gap(sequence, incoming.sequence) {
            // Our acknowledgement was lost.
            ..0 => {}
            0 => {
                let held = incoming.partial.len();
                if held + bytes.len() > MAX_INCOMING {
                    return self.close(Closed::Overflowed);
                }
                incoming.partial.extend_from_slice(bytes);
                if last {
                    let taken = incoming.ready.push(Delivery::Reliable, &incoming.partial, self.inbox_limit);
                    incoming.partial.truncate(if taken { 0 } else { held });
                    // With no acknowledgement it comes again, when there may be room.
                    if !taken {
                        return;
                    }
                }
                incoming.sequence = sequence.wrapping_add(1);
            }
            1.. => return self.note_malformed(now),
        }
        port.send(self.address, Packet::Acknowledge { sequence }, now);
    }

    pub fn take(&mut self, message: &mut Vec<u8>) -> Result<Option<Delivery>, Closed> {
        // What an abusive peer sent is not worth reading.
        let abusive = matches!(self.closed, Some(Closed::Flooded | Closed::Malformed));
        or_closed(if abusive { None } else { self.incoming.ready.pop(message) }, &self.closed)
    }
}

/// How far a sequence is ahead of the expected one, across wrapping.
fn sequence_gap(sequence: u32, expected: u32) -> i32 {
    sequence.wrapping_sub(expected) as i32
}
