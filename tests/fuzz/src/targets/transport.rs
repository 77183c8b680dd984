//! Datagrams to a listener and to a dialling client: framing, fragments, the handshake and browsers' queries.
//! The network is simulated, and its addresses are only names.

use std::net::SocketAddr;

use temblor_protocol::constants::MAX_MESSAGE;
use temblor_protocol::net::control::{PlayerStatus, Rule, ServerStatus};
use temblor_protocol::net::simulated::{Conditions, Network};
use temblor_protocol::net::{Listener, ServerChannel, ServerQueries, Socket, connect};
use temblor_protocol::{Channel, Delivery};

use super::{join_records, records};

// A record's options.
const SENDER: u8 = 3;
const TO_CLIENT: u8 = 4;
/// The length in the datagram's header is left as it is, not put right.
const RAW: u8 = 8;
/// The upper bits choose the seconds that pass.
const PAUSES: [f64; 8] = [0.0, 0.001, 0.02, 0.3, 1.0, 6.0, 11.0, 130.0];
const A_WHILE: u8 = 3 << 4;
/// The datagram comes many times.
const FLOOD: u8 = 128;

fn address(host: u8) -> SocketAddr {
    ([127, 0, 0, host + 1], 26_000).into()
}

struct Clients(Vec<ServerChannel>);

impl ServerQueries for Clients {
    fn server(&self) -> ServerStatus<'_> {
        ServerStatus { name: b"host", map: b"room", players: self.0.len() as u8, max_players: 2 }
    }

    fn player(&self, number: usize) -> Option<PlayerStatus<'_>> {
        (number < self.0.len()).then_some(PlayerStatus { name: b"a", colors: 0, frags: 0, seconds_connected: 0 })
    }

    fn rule_after(&self, name: &[u8]) -> Option<Rule<'_>> {
        name.is_empty().then_some(Rule { name: b"coop", value: b"0" })
    }
}

pub fn exchanges() -> Vec<Vec<u8>> {
    let control = |body: &[u8]| [b"\x80\0\0\0", body].concat();
    let numbered = |flags: u8, sequence: u8, body: &[u8]| [&[0, flags, 0, 0, 0, 0, 0, sequence], body].concat();
    let data = 1;
    let acknowledge = 2;
    let last = 9;
    let unreliable = 16;
    let talk = [
        numbered(data, 0, &[1; 700]),
        numbered(last, 1, &[1; 700]),
        numbered(acknowledge, 0, b""),
        numbered(unreliable, 4, b"\x01"),
        numbered(acknowledge, 1, b""),
    ];
    let after = |opening, options| join_records([opening].into_iter().chain(talk.clone()).map(|each| (options, each)));
    let queries = [&b"\x01QUAKE\0\x03"[..], b"\x02QUAKE\0\x03", b"\x03\0", b"\x04\0", b"\x04coop\0"];
    vec![
        after(control(b"\x01QUAKE\0\x03"), A_WHILE),
        after(control(b"\x81\x90\x65\0\0"), TO_CLIENT | A_WHILE),
        after(control(b"\x82full\n\0"), TO_CLIENT),
        join_records(queries.map(|query| (1, control(query)))),
    ]
}

/// Sends back all that has come. Gives how many messages that was, or `None` once the channel is closed.
fn echo(channel: &mut impl Channel, now: f64) -> Option<usize> {
    let mut message = Vec::new();
    let mut count = 0;
    while let Some(delivery) = channel.receive(&mut message, now).ok()? {
        assert!(message.len() <= usize::from(u16::MAX));
        channel.send(delivery, &message[..message.len().min(MAX_MESSAGE)], now);
        count += usize::from(delivery == Delivery::Reliable);
    }
    Some(count)
}

/// Says whether a reliable message got through.
pub fn deliver(input: &[u8]) -> bool {
    let network = Network::new(0, Conditions::default());
    let mut strangers = [0, 1, 2, 3].map(|host| network.socket(address(host)));
    let listener_address = address(4);
    let client_address = address(5);
    let mut listener = Listener::new(network.socket(listener_address));
    let mut seats = Clients(Vec::new());
    let mut client = connect(network.socket(client_address), address(0));
    let mut now = 0.0;
    let mut delivered = 0;
    for (options, datagram) in records(input) {
        let mut datagram = datagram.to_vec();
        let length = (datagram.len() as u16).to_be_bytes();
        if options & RAW == 0
            && let Some(field) = datagram.get_mut(2..4)
        {
            field.copy_from_slice(&length);
        }
        let receiver = if options & TO_CLIENT == 0 { listener_address } else { client_address };
        for _ in 0..if options & FLOOD == 0 { 1 } else { 50 } {
            strangers[usize::from(options & SENDER)].send(receiver, &datagram, now);
        }
        now += PAUSES[usize::from(options >> 4) % PAUSES.len()];
        while let Some(channel) = listener.poll(&seats, now) {
            seats.0.push(channel);
        }
        assert!(seats.0.len() <= seats.server().max_players.into());
        seats.0.retain_mut(|channel| echo(channel, now).map(|count| delivered += count).is_some());
        delivered += echo(&mut client, now).unwrap_or(0);
    }
    delivered > 0
}
