use std::net::SocketAddr;

use temblor_base::Random;

use super::control::*;
use super::packet::{Packet, PacketSocket};
use super::simulated::{Conditions, Network};
use super::*;
use crate::Delivery::{Reliable, Unreliable};
use crate::constants::MAX_MESSAGE;
use crate::{Channel, Closed, Delivery, Protocol, Reader, Writer};

const TICK: f64 = 1.0 / 72.0;

fn address(host: u8) -> SocketAddr {
    ([127, 0, 0, host], DEFAULT_PORT).into()
}

#[derive(Default)]
struct Seats(Vec<ServerChannel>);

impl ServerQueries for Seats {
    fn server(&self) -> ServerStatus<'_> {
        ServerStatus { name: b"host", map: b"start", players: self.0.len() as u8, max_players: 3 }
    }

    fn player(&self, number: usize) -> Option<PlayerStatus<'_>> {
        (number < self.0.len()).then_some(PlayerStatus {
            name: b"player",
            colors: 0x4d,
            frags: -2,
            seconds_connected: 9,
        })
    }

    fn rule_after(&self, name: &[u8]) -> Option<Rule<'_>> {
        name.is_empty().then_some(Rule { name: b"sv_gravity", value: b"800" })
    }
}

struct Rig {
    network: Network,
    listener: Listener,
    seats: Seats,
    now: f64,
}

impl Rig {
    fn new(seed: u64, conditions: Conditions) -> Self {
        let network = Network::new(seed, conditions);
        Self { listener: Listener::new(network.socket(address(1))), network, seats: Seats::default(), now: 0.0 }
    }

    fn tick(&mut self) {
        self.now += TICK;
        while let Some(channel) = self.listener.poll(&self.seats, self.now) {
            self.seats.0.push(channel);
        }
    }

    fn dial(&self, host: u8) -> ClientChannel {
        connect(self.network.socket(address(host)), address(1))
    }

    fn join(&mut self, host: u8) -> ClientChannel {
        let mut client = self.dial(host);
        while !client.is_accepted() {
            self.tick();
            drain(&mut client, self.now).unwrap();
        }
        self.tick();
        client
    }

    fn raw(&self, host: u8) -> PacketSocket {
        PacketSocket::new(self.network.socket(address(host)))
    }

    fn send_connect(&mut self, port: &mut PacketSocket, request: Request<'_>) -> Option<Vec<u8>> {
        let mut body = Writer::default();
        request.encode(&mut body);
        port.send(address(1), Packet::Control(body.as_bytes()), self.now);
        self.tick();
        let mut buffer = [0; 2048];
        port.socket.receive(&mut buffer, self.now).map(|(length, _)| buffer[..length].to_vec())
    }
}

/// Everything but keep-alives.
fn drain(channel: &mut dyn Channel, now: f64) -> Result<Vec<(Delivery, Vec<u8>)>, Closed> {
    let mut all = Vec::new();
    let mut message = Vec::new();
    while let Some(delivery) = channel.receive(&mut message, now)? {
        all.extend((message != [1]).then(|| (delivery, message.clone())));
    }
    Ok(all)
}

#[test]
fn a_bad_network_delivers_reliable_messages_once_and_all_in_order() {
    for seed in 0..6 {
        let mut rig = Rig::new(seed, Conditions::BAD);
        let mut random = Random::new(seed, "messages");
        let sizes = [2, 1023, 1024, 1025, 2048, MAX_MESSAGE, 5, 3000];
        let messages = sizes.map(|size| (0..size).map(|_| random.next_u32() as u8).collect::<Vec<_>>());
        let mut client = rig.join(2);
        for message in &messages {
            client.send(Reliable, message, rig.now);
            rig.seats.0[0].send(Reliable, message, rig.now);
        }
        let mut received = [Vec::new(), Vec::new()];
        for frame in 0..3000u32 {
            rig.tick();
            for (end, received) in [&mut client as &mut dyn Channel, &mut rig.seats.0[0]].into_iter().zip(&mut received)
            {
                end.send(Unreliable, &frame.to_be_bytes(), rig.now);
                received.extend(drain(end, rig.now).unwrap());
            }
        }
        assert!(client.is_idle() && rig.seats.0[0].is_idle() && rig.seats.0.len() == 1);
        for received in received {
            let only = |kind| received.iter().filter(move |(delivery, _)| *delivery == kind).map(|(_, bytes)| bytes);
            assert!(only(Reliable).eq(&messages));
            assert!(only(Unreliable).is_sorted_by(|earlier, later| earlier < later));
            assert!((1500..2500).contains(&only(Unreliable).count()));
        }
    }
}

#[test]
fn queries_are_answered_in_ids_format() {
    let mut rig = Rig::new(0, Conditions::default());
    let _player = rig.join(2);
    let mut browser = rig.raw(3);
    let server = rig.send_connect(&mut browser, Request::Server { game: GAME, version: 3 }).unwrap();
    assert_eq!(server, b"\x80\0\0\x23\x83127.0.0.1:26000\0host\0start\0\x01\x03\x03");
    let player = rig.send_connect(&mut browser, Request::Player { number: 0 }).unwrap();
    assert_eq!(player, b"\x80\0\0\x21\x84\0player\0\x4d\0\0\0\xfe\xff\xff\xff\x09\0\0\0private\0");
    assert_eq!(rig.send_connect(&mut browser, Request::Player { number: 1 }), None);
    assert_eq!(
        rig.send_connect(&mut browser, Request::Rule { after: b"" }).unwrap(),
        b"\x80\0\0\x14\x85sv_gravity\x00800\0"
    );
    assert_eq!(rig.send_connect(&mut browser, Request::Rule { after: b"sv_gravity" }).unwrap(), b"\x80\0\0\x05\x85");
    assert_eq!(rig.send_connect(&mut browser, Request::Connect { game: b"HEXENII", version: 3 }), None);
    let refusal = rig.send_connect(&mut browser, Request::Connect { game: GAME, version: 2 }).unwrap();
    assert!(matches!(Reply::decode(&mut Reader::new(&refusal[4..], Protocol::RMQ)), Ok(Reply::Reject { .. })));
}

#[test]
fn a_full_server_refuses_and_an_absent_one_is_given_up_on() {
    let mut rig = Rig::new(0, Conditions::default());
    let mut clients = [2, 3, 4, 5].map(|host| rig.dial(host));
    clients.iter_mut().for_each(|client| assert_eq!(drain(client, rig.now), Ok(vec![])));
    rig.tick();
    assert_eq!(rig.seats.0.len(), 3);
    assert_eq!(drain(&mut clients[3], rig.now), Err(Closed::Refused("Server is full.".into())));

    let mut lonely = connect(rig.network.socket(address(6)), address(99));
    assert_eq!(drain(&mut lonely, 100.0), Ok(vec![]));
    assert_eq!(drain(&mut lonely, 109.0), Ok(vec![]));
    assert_eq!(drain(&mut lonely, 111.0), Err(Closed::NoAnswer));
}

#[test]
fn a_client_follows_the_server_to_another_port_and_ignores_strangers() {
    let rig = Rig::new(0, Conditions::default());
    let moved = SocketAddr::new(address(8).ip(), 4000);
    let mut door = rig.raw(8);
    let mut room = PacketSocket::new(rig.network.socket(moved));
    let mut client = connect(rig.network.socket(address(2)), address(8));
    rig.raw(9).send(address(2), Packet::Control(b"\x82go away\0"), 0.0);
    door.send(address(2), Packet::Control(b"\x81\xa0\x0f\0\0"), 0.0);
    door.send(address(2), Packet::Unreliable { sequence: 5, message: b"wrong port" }, 0.0);
    room.send(address(2), Packet::Unreliable { sequence: 0, message: b"hello" }, 0.0);
    assert_eq!(drain(&mut client, 0.0), Ok(vec![(Unreliable, b"hello".to_vec())]));
    assert_eq!(client.remote_address(), Some(moved));
}

#[test]
fn quiet_connections_live_and_dead_ones_time_out() {
    let mut rig = Rig::new(0, Conditions::default());
    let mut client = rig.join(2);
    let mut wait = |rig: &mut Rig| {
        let second = |_| {
            rig.now += 1.0;
            (drain(&mut client, rig.now).err(), drain(&mut rig.seats.0[0], rig.now).err())
        };
        (0..DEFAULT_TIMEOUT as u32 + 10).map(second).fold((None, None), |_, last| last)
    };
    assert_eq!(wait(&mut rig), (None, None));
    rig.network.set_conditions(Conditions { loss: 1.0, ..Conditions::default() });
    assert_eq!(wait(&mut rig), (Some(Closed::TimedOut), Some(Closed::TimedOut)));
}

#[test]
fn a_repeated_request_neither_takes_a_seat_nor_ends_a_game() {
    let mut rig = Rig::new(0, Conditions::default());
    let mut port = rig.raw(2);
    let request = Request::Connect { game: GAME, version: 3 };
    let accepted = rig.send_connect(&mut port, request);
    assert_eq!(accepted.as_deref(), Some(&b"\x80\0\0\x09\x81\x90\x65\0\0"[..]));
    assert_eq!(rig.send_connect(&mut port, request), accepted);
    port.send(address(1), Packet::Unreliable { sequence: 0, message: &[1] }, rig.now);
    assert_eq!(rig.send_connect(&mut port, request), None);
    assert_eq!((rig.seats.0.len(), drain(&mut rig.seats.0[0], rig.now)), (1, Ok(vec![])));

    rig.send_connect(&mut rig.raw(3), request);
    assert_eq!(drain(&mut rig.seats.0[1], rig.now + 11.0), Err(Closed::TimedOut));
}

#[test]
fn abuse_costs_only_the_sender_its_connection() {
    type Abuse = fn(&mut PacketSocket, u32, f64);
    let abuses: [(Abuse, Closed); 3] = [
        (|port, count, now| port.socket.send(address(1), &count.to_le_bytes(), now), Closed::Malformed),
        (
            |port, sequence, now| port.send(address(1), Packet::Unreliable { sequence, message: b"x" }, now),
            Closed::Flooded,
        ),
        (
            |port, sequence, now| {
                port.send(address(1), Packet::Fragment { sequence, last: false, bytes: &[0; 999] }, now)
            },
            Closed::Overflowed,
        ),
    ];
    for (abuse, outcome) in abuses {
        let mut rig = Rig::new(0, Conditions::default());
        let mut good = rig.join(2);
        let mut bad = rig.raw(3);
        rig.send_connect(&mut bad, Request::Connect { game: GAME, version: 3 });
        (0..5000).for_each(|count| abuse(&mut bad, count, rig.now));
        good.send(Reliable, b"still here", rig.now);
        (0..6).for_each(|_| rig.tick());
        assert_eq!(drain(&mut rig.seats.0[1], rig.now), Err(outcome));
        assert_eq!(drain(&mut rig.seats.0[0], rig.now), Ok(vec![(Reliable, b"still here".to_vec())]));
    }
}

#[test]
fn a_stranger_gets_only_so_many_answers() {
    let mut rig = Rig::new(0, Conditions::default());
    let mut greedy = rig.raw(2);
    (0..1000).for_each(|_| greedy.send(address(1), Packet::Control(b"\x02QUAKE\0\x03"), rig.now));
    assert!(rig.send_connect(&mut rig.raw(3), Request::Rule { after: b"" }).is_some());
    assert_eq!(std::iter::from_fn(|| greedy.socket.receive(&mut [0; 64], rig.now)).count(), 100);
}

#[test]
fn last_words_are_resent_after_a_channel_is_dropped() {
    let mut rig = Rig::new(0, Conditions::default());
    let mut client = rig.join(2);
    rig.network.set_conditions(Conditions { loss: 1.0, ..Conditions::default() });
    rig.seats.0.remove(0).send(Reliable, b"kicked", rig.now);
    rig.network.set_conditions(Conditions::default());
    (0..72).for_each(|_| rig.tick());
    assert_eq!(drain(&mut client, rig.now), Ok(vec![(Reliable, b"kicked".to_vec())]));
}

#[test]
fn real_sockets_connect_over_loopback() {
    let mut listener = Listener::new(UdpSocket::bind(([127, 0, 0, 1], 0).into()).unwrap());
    let server = listener.local_address();
    let mut client = connect(UdpSocket::towards(server).unwrap(), server);
    client.send(Reliable, &[7; 5000], 0.0);
    let mut seats = Seats::default();
    let heard = (0..1_000_000).find_map(|_| {
        seats.0.extend(listener.poll(&seats, 0.0));
        drain(&mut client, 0.0).unwrap();
        drain(seats.0.first_mut()?, 0.0).unwrap().pop()
    });
    assert_eq!(heard, Some((Reliable, vec![7; 5000])));
}

#[test]
fn addresses_name_one_host() {
    assert_eq!(resolve("127.0.0.2", DEFAULT_PORT).unwrap(), address(2));
    assert_eq!(resolve("127.0.0.2:26000", 1).unwrap(), address(2));
    assert_eq!(resolve("::1", 5).unwrap(), resolve("[::1]:5", 1).unwrap());
    for text in ["255.255.255.255", "224.0.0.1", "0.0.0.0", "127.0.0.1:0", "127.0.0.1:99999"] {
        assert!(resolve(text, DEFAULT_PORT).unwrap_err().to_string().starts_with(text));
    }
}
