//! Times the server's ticks while scripted clients run, jump and shoot on a simulated network.
//!
//!     cargo run --release -p temblor-server --example load -- BASEDIR MOD MAP CLIENTS FRAMES ["CVAR VALUE"]...

#[path = "../tests/server/client.rs"]
mod client;

use std::error::Error;
use std::net::SocketAddr;
use std::time::{Duration, Instant};

use client::Client;
use glam::Vec3;
use temblor_base::Random;
use temblor_base::text::plain;
use temblor_console::{Console, Origin};
use temblor_files::{Files, Setup};
use temblor_protocol::net::simulated::{Conditions, Network};
use temblor_protocol::net::{Listener, connect};
use temblor_protocol::{Extensions, Move};
use temblor_server::{Options, Server};

const TICK: f64 = 1.0 / 72.0;

fn change_mind(step: &mut Move, random: &mut Random) {
    if random.below(36) == 0 {
        step.angles.y = random.fraction() * 360.0;
        step.movement = Vec3::new(400.0, (random.fraction() - 0.5) * 700.0, 0.0);
        step.buttons = random.below(4) as u8;
        step.impulse = random.below(9) as u8;
    }
}

/// Does the engine's part: the commands that QuakeC has queued, and its text.
fn serve_console(server: &mut Server, console: &mut Console) -> Result<(), Box<dyn Error>> {
    while let Some(args) = console.next_command() {
        if args.is("changelevel") {
            server.change_level(&args.text(1), console)?;
        } else if args.is("restart") {
            server.restart(console)?;
        } else {
            server.execute(&args, console)?;
        }
    }
    console.drain_messages().for_each(|message| eprintln!("{}", plain(&message.text).trim_end()));
    Ok(())
}

/// Only Linux says.
fn resident_kilobytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse().ok()
}

fn run() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [base, game, map, clients, frames, settings @ ..] = &arguments[..] else {
        return Err("usage: load BASEDIR MOD MAP CLIENTS FRAMES [\"CVAR VALUE\"]...".into());
    };
    let (count, frames): (u16, usize) = (clients.parse()?, frames.parse::<usize>()?.max(2));
    let mods = game.split(',').map(Into::into).collect();
    let files = Files::open(Setup { base: Some(base.into()), mods, ..Setup::default() })?;
    let mut console = Console::new();
    temblor_server::register(&mut console);
    settings.iter().for_each(|setting| console.append_line(setting, Origin::Local));
    while console.next_command().is_some() {}

    let mut server =
        Server::start(map, Options { seed: 1, max_players: count.into(), coverage: None }, &files, &mut console)?;
    let network = Network::new(1, Conditions::default());
    let address = SocketAddr::from(([127, 0, 0, 1], 26000));
    let mut listener = Listener::new(network.socket(address));
    let join = |number: u16| {
        let channel = connect(network.socket(([127, 0, 0, 2 + number as u8], 26000).into()), address);
        Client::new(Box::new(channel), &format!("player{number}"), Extensions::EFFECTS)
    };
    let mut clients: Vec<Client> = (0..count).map(join).collect();
    let mut random = Random::new(1, "clients");
    let mut ticks = vec![Duration::MAX; frames];
    let mut halfway = None;
    for (frame, tick) in ticks.iter_mut().enumerate() {
        let (now, start) = (frame as f64 * TICK, Instant::now());
        while let Some(channel) = listener.poll(&server.answers(&console.cvars), now) {
            server.add_client(Box::new(channel), &mut console)?;
        }
        server.tick(TICK, now, &mut console)?;
        *tick = start.elapsed();
        serve_console(&mut server, &mut console)?;
        for client in &mut clients {
            change_mind(&mut client.step, &mut random);
            client.run_frame(now, |_, _| {});
        }
        halfway = if frame == frames / 2 { resident_kilobytes() } else { halfway };
    }

    ticks.sort_unstable();
    let dropped = clients.iter().filter(|client| client.closed.is_some()).count();
    let mean = ticks.iter().sum::<Duration>() / frames as u32;
    let usual = ticks[frames / 2];
    let slow = ticks[frames * 99 / 100];
    println!("{frames} ticks, {} entities, {dropped} of {count} clients dropped", server.vm().entity_count());
    println!("a tick: mean {mean:.1?}, median {usual:.1?}, 99th percentile {slow:.1?}");
    if let (Some(halfway), Some(end)) = (halfway, resident_kilobytes()) {
        println!("memory: {halfway} kB halfway, {end} kB at the end");
    }
    if dropped == 0 { Ok(()) } else { Err("clients were dropped".into()) }
}

fn main() -> std::process::ExitCode {
    run().inspect_err(|error| eprintln!("{error}")).map_or(std::process::ExitCode::FAILURE, |()| 0.into())
}
