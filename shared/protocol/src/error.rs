//! Why a packet could not be decoded.

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum WireError {
    #[error("the packet ends inside a message")]
    Truncated,
    #[error("unknown {kind} {id}")]
    Unknown { kind: &'static str, id: u8 },
    #[error("protocol {0} is not 15, 666 or 999")]
    UnknownProtocol(i32),
    #[error("{0} is out of range")]
    OutOfRange(&'static str),
}
