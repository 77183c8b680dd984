//! Makes a demo that other engines can play, without losing anything that Temblor shows.
//!
//! A message that would stop QuakeSpasm is recorded inside a stuffed comment, `//temblor_message HEX SKIP`. Other engines
//! ignore the comment, and play the `SKIP` bytes after it, which hold a stock stand-in. Temblor does the reverse.

use std::io::Write;

use bstr::ByteSlice;

use crate::constants::{MAX_MESSAGE, stat};
use crate::{Extensions, Protocol, Reader, ServerMessage, Writer};

const PREFIX: &[u8] = b"//temblor_message ";
/// QuakeSpasm reads a command line of up to 1,023 bytes.
const MAX_BYTES_IN_COMMENT: usize = 480;

fn must_be_wrapped(message: &ServerMessage<'_>) -> bool {
    match *message {
        ServerMessage::UpdateStat { stat, .. } => stat >= stat::FIRST_CUSTOM,
        // A server's own text must not be taken for a wrapper.
        ServerMessage::StuffText { text } => text.starts_with(PREFIX),
        _ => message.extension().intersects(Extensions::PICTURE),
    }
}

/// The next message and its bytes. `None` at the end, and where only a client module could read on.
fn next_message<'a>(from: &mut Reader<'a>) -> Option<(ServerMessage<'a>, &'a [u8])> {
    let start = from.position();
    let rest = from.rest();
    match ServerMessage::decode(from) {
        Err(_) | Ok(ServerMessage::CsqcEvent) => {
            from.seek(start);
            None
        }
        Ok(message) => Some((message, &rest[..from.position() - start])),
    }
}

fn write_wrapped(message: &ServerMessage<'_>, bytes: &[u8], out: &mut Writer) {
    let mut stand_in = Writer::new(out.protocol);
    if let ServerMessage::TempEntity(effect) = message
        && let Some(stock) = effect.stock_equivalent()
    {
        stock.encode(&mut stand_in);
    }
    let mut chunks = bytes.chunks(MAX_BYTES_IN_COMMENT).peekable();
    while let Some(chunk) = chunks.next() {
        let mut text = PREFIX.to_vec();
        for byte in chunk {
            _ = write!(text, "{byte:02x}");
        }
        _ = writeln!(text, " {}", if chunks.peek().is_none() { stand_in.len() } else { 0 });
        ServerMessage::StuffText { text: &text }.encode(out);
    }
    out.bytes(stand_in.as_bytes());
}

/// Gives `emit` a server's packet as a demo should hold it: in several parts, if it has grown too long for one.
/// `protocol` follows the levels that the packets start.
pub fn wrap_extensions(packet: &[u8], protocol: &mut Protocol, mut emit: impl FnMut(&[u8])) {
    let mut from = Reader::new(packet, *protocol);
    let mut out = Writer::new(*protocol);
    let mut piece = Writer::new(*protocol);
    let mut append = |bytes: &[u8]| {
        if !out.is_empty() && out.len() + bytes.len() > MAX_MESSAGE {
            emit(out.as_bytes());
            out.clear();
        }
        out.bytes(bytes);
    };
    while let Some((message, bytes)) = next_message(&mut from) {
        if must_be_wrapped(&message) {
            piece.clear();
            piece.protocol = from.protocol;
            write_wrapped(&message, bytes, &mut piece);
            append(piece.as_bytes());
        } else {
            append(bytes);
        }
    }
    append(from.rest());
    emit(out.as_bytes());
    *protocol = from.protocol;
}

/// The bytes in a wrapper, and the length of the stand-in that follows it.
fn parse_wrapper(text: &[u8]) -> Option<(Vec<u8>, usize)> {
    let (hex, skip) = str::from_utf8(text.strip_prefix(PREFIX)?).ok()?.trim_end().split_once(' ')?;
    let bytes = (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(hex.get(at..at + 2)?, 16).ok());
    Some((bytes.collect::<Option<_>>()?, skip.parse().ok()?))
}

/// Copies a demo's packet to `out`, as the server sent it.
pub fn unwrap_extensions(packet: &[u8], protocol: Protocol, out: &mut Vec<u8>) {
    out.clear();
    let mut from = Reader::new(packet, protocol);
    if packet.contains_str(PREFIX) {
        while let Some((message, bytes)) = next_message(&mut from) {
            if let ServerMessage::StuffText { text } = message
                && let Some((wrapped, skip)) = parse_wrapper(text)
                && from.bytes(skip).is_ok()
            {
                out.extend(wrapped);
            } else {
                out.extend(bytes);
            }
        }
    }
    out.extend(from.rest());
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;
    use crate::{Precache, PrecacheKind, TempEntity};

    fn packet(messages: &[ServerMessage<'_>]) -> Vec<u8> {
        let mut out = Writer::default();
        messages.iter().for_each(|message| message.encode(&mut out));
        out.as_bytes().to_vec()
    }

    /// Checks that the parts suit QuakeSpasm and give the packet back, and lists their messages.
    fn record(sent: &[u8]) -> Vec<&'static str> {
        let mut names = Vec::new();
        let mut played: Vec<u8> = Vec::new();
        let mut part = Vec::new();
        wrap_extensions(sent, &mut Protocol::default(), |recorded| {
            assert!(recorded.len() <= MAX_MESSAGE);
            let mut from = Reader::new(recorded, Protocol::default());
            while let Some((message, bytes)) = next_message(&mut from) {
                assert!(message.extension().is_empty() && bytes.len() < 1024, "{message:?}");
                names.push(message.name());
            }
            unwrap_extensions(recorded, Protocol::default(), &mut part);
            played.extend(&part);
        });
        assert_eq!(played, sent);
        names
    }

    #[test]
    fn extensions_are_recorded_as_comments_and_come_back_whole() {
        let sent = packet(&[
            ServerMessage::Time { seconds: 2.0 },
            ServerMessage::Precache(Precache { kind: PrecacheKind::Model, index: 9, name: b"progs/late.mdl" }),
            ServerMessage::TempEntity(TempEntity::ExplosionQuad { origin: Vec3::ONE }),
            ServerMessage::UpdateStat { stat: 200, value: 1 },
            ServerMessage::LightStyle { style: 100, pattern: &[b'm'; 600] },
            ServerMessage::StuffText { text: b"//temblor_message 02 0\n" },
            ServerMessage::Nop,
        ]);
        let comment = "StuffText";
        assert_eq!(record(&sent), ["Time", comment, comment, "TempEntity", comment, comment, comment, comment, "Nop"]);
    }

    #[test]
    fn a_packet_that_grows_too_long_is_split() {
        let render = ServerMessage::EntityRender { entity: 5, flags: 1, colormod: [32; 3], model_flags: 0 };
        assert_eq!(record(&packet(&[render; 7000])).len(), 7000);
    }

    #[test]
    fn what_only_a_module_can_read_is_left_alone() {
        assert_eq!(record(&[1, 83, 77, 77, 77, 0]), ["Nop"]);
    }
}
