//! NetQuake's transport over UDP, or over anything else that carries datagrams.
//!
//! Invariants: nothing blocks, but for looking up a host name; nothing is broadcast; a packet goes only to an
//! address that the caller named or that wrote first; and no peer can make memory or work grow without bound.

mod client;
mod connection;
pub mod control;
mod limiter;
mod listener;
mod packet;
pub mod simulated;
mod socket;
#[cfg(test)]
mod tests;

pub use client::{ClientChannel, connect};
pub use listener::{Listener, ServerChannel, ServerQueries};
pub use socket::{Socket, UdpSocket, resolve};

pub const DEFAULT_PORT: u16 = 26000;
/// Seconds of silence after which a connection ends, unless `set_timeout` says otherwise.
pub const DEFAULT_TIMEOUT: f64 = 120.0;
/// The most datagrams taken from a socket at a time, so that a flood cannot hold up a frame.
const READ_BATCH: usize = 1024;
const MAX_UDP_PACKET: usize = 1 << 16;
