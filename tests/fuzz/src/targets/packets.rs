//! Messages from a hostile server to the client, and from a hostile client to the server, over a channel in memory.

use std::net::SocketAddr;
use std::sync::LazyLock;

use glam::Vec3;
use temblor_base::Random;
use temblor_console::Console;
use temblor_headers::ModuleKind;
use temblor_protocol::demo::DemoReader;
use temblor_protocol::{
    Channel, ClientMessage, Closed, Delivery, Event, EventArgument, Extensions, Loopback, Move, Protocol, Reader,
    ServerMessage, TempEntity, Writer, loopback,
};
use temblor_server::{Options, Server};

use super::games::PROTOCOLS;
use super::{join_records, records};
use crate::{GAME, Rig, module};

// A record's options. The last two are read from the first record alone.
const UNRELIABLE: u8 = 1;
const ENDS_FRAME: u8 = 2;
const SKIPS_SIGN_ON: u8 = 4;
/// In place of the built-in game's module, one that uses the network extensions.
const OTHER_MODULE: u8 = 8;
const MAX_FRAMES: usize = 16;

static CLIENT_MODULE: LazyLock<Vec<u8>> = LazyLock::new(|| module(ModuleKind::Client, include_str!("listener.qc")));
static SERVER_MODULE: LazyLock<Vec<u8>> = LazyLock::new(|| module(ModuleKind::Server, include_str!("host.qc")));
static SIGN_ON: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let mut packets = recorded_packets(PROTOCOLS[0]);
    packets.truncate(packets.len() - 6);
    packets
});

/// A loopback that is trusted no more than another machine. The address is only a label.
struct Remote(Loopback);

impl Channel for Remote {
    fn send(&mut self, delivery: Delivery, message: &[u8], now: f64) {
        self.0.send(delivery, message, now);
    }

    fn receive(&mut self, message: &mut Vec<u8>, now: f64) -> Result<Option<Delivery>, Closed> {
        self.0.receive(message, now)
    }

    fn is_idle(&self) -> bool {
        true
    }

    fn max_unreliable(&self) -> usize {
        temblor_protocol::constants::MAX_DATAGRAM
    }

    fn remote_address(&self) -> Option<SocketAddr> {
        Some(([127, 0, 0, 1], 1).into())
    }
}

fn has_option(input: &[u8], option: u8) -> bool {
    input.first().is_some_and(|options| options & option != 0)
}

/// Sends the records, calling `frame` after each one that ends a frame.
fn feed(input: &[u8], channel: &mut Loopback, mut frame: impl FnMut(&mut Loopback)) {
    let mut frames = 0;
    for (options, packet) in records(input) {
        channel.send(if options & UNRELIABLE == 0 { Delivery::Reliable } else { Delivery::Unreliable }, packet, 0.0);
        if options & ENDS_FRAME != 0 && frames < MAX_FRAMES {
            frames += 1;
            frame(channel);
        }
    }
    frame(channel);
}

/// Returns the packets of a recorded game, but for the last, which disconnects.
fn recorded_packets(settings: &str) -> Vec<Vec<u8>> {
    let mut demo = DemoReader::new(Rig::recorded(settings, "short.dem")).unwrap();
    let mut packets: Vec<_> = std::iter::from_fn(|| Some(demo.next_packet().unwrap()?.bytes.to_vec())).collect();
    packets.pop();
    packets
}

/// Returns a message with these first bytes, whose numbers are mostly small enough to name something.
fn sample_message(start: &[u8], rng: &mut Random) -> Option<Vec<u8>> {
    let noise: Vec<_> = start.iter().copied().chain((0..80).map(|at| rng.below([4, 1][at % 2]) as u8)).collect();
    let mut from = Reader::new(&noise, Protocol::RMQ);
    ServerMessage::decode(&mut from).ok().map(|_| noise[..from.position()].to_vec())
}

pub fn for_client() -> Vec<Vec<u8>> {
    let session = |settings| join_records(recorded_packets(settings).into_iter().map(|packet| (SKIPS_SIGN_ON, packet)));
    let starts = (3..=129).map(|id| vec![id]).chain((0..=90).map(|kind| vec![TempEntity::ID, kind]));
    let mut rng = Random::new(0, "messages");
    let samples: Vec<_> = starts.filter_map(|start| sample_message(&start, &mut rng)).collect();
    let few = samples.chunks(3).zip([ENDS_FRAME, OTHER_MODULE].into_iter().cycle());
    let few = few.map(|(samples, options)| join_records(samples.iter().map(|sample| (options, sample.clone()))));
    let for_module = [&b"\x5c\x09\0\x04\0\x01\x02\x03\x04\0\0"[..], b"\x5c\x09\x80\0\0", b"\x53a\0", b"\x09echo a\n\0"];
    let for_module = join_records(for_module.map(|packet| (OTHER_MODULE | ENDS_FRAME, packet.to_vec())));
    PROTOCOLS.map(session).into_iter().chain([for_module]).chain(few).collect()
}

pub fn send_to_client(input: &[u8]) -> bool {
    let replaced = [("csprogs.dat", &CLIENT_MODULE[..])];
    let mut rig = Rig::new(if has_option(input, OTHER_MODULE) { &replaced } else { &[] }, 0).unwrap();
    rig.step();
    let (mut server_end, client_end) = loopback();
    let mut console = std::mem::take(rig.engine.console());
    rig.engine.client().connect(Box::new(Remote(client_end)), &mut console);
    *rig.engine.console() = console;
    if !has_option(input, SKIPS_SIGN_ON) {
        for packet in SIGN_ON.iter() {
            server_end.send(Delivery::Reliable, packet, 0.0);
        }
    }
    feed(input, &mut server_end, |_| rig.step());
    rig.run("", 1);
    rig.run("+showscores; +attack; chase_active 1", 1);
    rig.engine.map_name().is_some()
}

fn encoded(messages: &[ClientMessage<'_>]) -> Vec<u8> {
    let mut out = Writer::new(Protocol::RMQ);
    for message in messages.iter() {
        message.encode(&mut out);
    }
    out.as_bytes().to_vec()
}

fn command(text: &str) -> Vec<u8> {
    encoded(&[ClientMessage::Command { text: text.as_bytes() }])
}

fn sign_on() -> [Vec<u8>; 5] {
    [&Extensions::all().request(), "prespawn", "name a", "spawn", "begin"].map(command)
}

pub fn for_server() -> Vec<Vec<u8>> {
    use EventArgument::{Entity, Float, Integer, String, Vector};
    let step = Move { movement: Vec3::splat(200.0), angles: Vec3::X, buttons: 3, impulse: 9, time: 1.0 };
    let arguments = [String(b"a"), Float(1.0), Vector(Vec3::X), Entity(1), Integer(1)];
    let event = Event { name: b"use", arguments: std::array::from_fn(|at| arguments.get(at).copied()) };
    let frame = encoded(&[
        ClientMessage::AcknowledgeFrame { number: 2 },
        ClientMessage::InputSequence { sequence: 1, seconds: 0.02, buttons: 256 },
        ClientMessage::Move(step),
        ClientMessage::Event(event),
    ]);
    let mut seeds: Vec<_> =
        [0, OTHER_MODULE].map(|options| join_records(vec![(options | ENDS_FRAME, frame.clone()); 3])).into();
    seeds.push(join_records(sign_on().map(|packet| (SKIPS_SIGN_ON | ENDS_FRAME, packet))));
    for name in server_console().commands().map(|command| command.name) {
        let lines = [name.to_owned(), format!("{name} a 1"), format!("{name} 1 2 3")];
        seeds.push(join_records(lines.map(|line| (ENDS_FRAME, command(&line)))));
    }
    seeds
}

fn server_console() -> Console {
    let mut console = Console::new();
    temblor_server::register(&mut console);
    console.cvars.set_by_name("sv_cheats", "1").unwrap();
    console.cvars.set_by_name("sv_protocol", "999").unwrap();
    console
}

/// Whatever a client sends, the game goes on, and what the server answers can be read.
pub fn send_to_server(input: &[u8]) -> bool {
    let module = has_option(input, OTHER_MODULE).then(|| ("progs.dat", &SERVER_MODULE[..]));
    let files = GAME.with_overlay(module.into_iter().collect());
    let mut console = server_console();
    let mut server =
        Server::start("room", Options { seed: 0, max_players: 2, coverage: None }, &files, &mut console).unwrap();
    let (mut client_end, server_end) = loopback();
    server.add_client(Box::new(Remote(server_end)), &mut console).unwrap();
    let mut packet = Vec::new();
    let mut protocol = Protocol::default();
    let mut now = 0.0;
    let mut frame = |channel: &mut Loopback| {
        now += 0.05;
        server.tick(0.05, now, &mut console).unwrap();
        while let Ok(Some(_)) = channel.receive(&mut packet, now) {
            let mut from = Reader::new(&packet, protocol);
            while !from.is_empty() {
                ServerMessage::decode(&mut from).unwrap();
            }
            protocol = from.protocol;
        }
    };
    frame(&mut client_end);
    if !has_option(input, SKIPS_SIGN_ON) {
        feed(&join_records(sign_on().map(|packet| (ENDS_FRAME, packet))), &mut client_end, &mut frame);
    }
    feed(input, &mut client_end, &mut frame);
    let is_seated = server.player_count() == 1;
    server.shut_down(&mut console).unwrap();
    is_seated
}
