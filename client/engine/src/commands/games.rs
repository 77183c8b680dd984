//! The commands that start, join and leave games and demos. Most follow their namesakes in id's `host_cmd.c`.

use std::sync::Arc;

use temblor_console::Args;
use temblor_formats::Bsp;
use temblor_game::{Client, Pace};
use temblor_protocol::net::{self, UdpSocket};
use temblor_server::{Options, Server};

use super::table::{Row, with_name};
use crate::error::Error;
use crate::session::Session;

pub(super) const COMMANDS: &[Row] = &[
    Row::new(
        "changelevel",
        "changelevel MAP: goes on to a map, keeping the players and what they carry.",
        |session, args| with_name(session, args, change_level),
    )
    .heavy(),
    Row::new("connect", "connect HOST[:PORT]: joins a server.", |session, args| with_name(session, args, connect))
        .heavy()
        .local_only(),
    Row::new("demos", "Returns to the loop of demos.", |session, _| session.play_next_demo()).heavy(),
    Row::new("disconnect", "Leaves the game or the demo.", disconnect),
    Row::new("listen", "listen [0|1]: whether the server accepts players over the network.", listen).local_only(),
    Row::new("map", "map MAP: starts a new game.", |session, args| with_name(session, args, start_map))
        .heavy()
        .local_only(),
    Row::new(
        "maxplayers",
        "maxplayers [N]: the players in the next game; above 1, it is open to the network.",
        max_players,
    )
    .local_only(),
    Row::new("playdemo", "playdemo NAME: plays a demo.", play_demo).heavy(),
    Row::new("port", "port [N]: the UDP port of the server, and the default of connect.", port).local_only(),
    Row::new("reconnect", "Joins the last server again.", reconnect).heavy().local_only(),
    Row::new("restart", "Starts the level again, with what the players carried into it.", restart).heavy(),
    Row::new("startdemos", "startdemos NAME...: loops demos until a game starts.", start_demos).heavy(),
    Row::new(
        "startmap",
        "startmap MAP: for quake.rc; as map, unless the command line has asked for something else.",
        |session, args| with_name(session, args, start_first_map),
    )
    .local_only(),
    Row::new("stopdemo", "Stops a demo.", stop_demo),
    Row::new("timedemo", "timedemo NAME: plays a demo at one message a frame, and times it.", time_demo).heavy(),
];

/// Loads a map before the running game is given up, so that a mistyped name costs nothing. The caller holds on to the
/// map, which keeps it in the cache for the server.
fn preload_map(session: &mut Session, name: &str) -> Result<Arc<Bsp>, Error> {
    session.demos.was_overruled = true;
    session.common.files.map(&temblor_server::map_file(name)).map_err(Error::new)
}

fn start_map(session: &mut Session, name: &str) -> Result<(), Error> {
    let _map = preload_map(session, name)?;
    session.disconnect();
    let common = &mut session.common;
    let settings = &common.settings;
    let options =
        Options { seed: settings.seed, max_players: settings.max_players, coverage: settings.coverage.clone() };
    let server = Server::start(name, options, &common.files, &mut common.console).map_err(Error::new)?;
    session.host(server)?;
    session.hosting.wants_autosave = true;
    Ok(())
}

/// Does nothing if a game or a demo has been asked for.
fn start_first_map(session: &mut Session, name: &str) -> Result<(), Error> {
    if session.demos.was_overruled { Ok(()) } else { start_map(session, name) }
}

fn change_level(session: &mut Session, name: &str) -> Result<(), Error> {
    if session.hosting.server.is_none() {
        session.common.console.print("changelevel needs a game of your own; use map\n");
        return Ok(());
    }
    let _map = preload_map(session, name)?;
    session.hosting.wants_autosave = true;
    session.with_server(|server, console| server.change_level(name, console))
}

fn restart(session: &mut Session, _: &Args) -> Result<(), Error> {
    session.hosting.wants_autosave = false;
    session.with_server(Server::restart)
}

fn connect(session: &mut Session, host: &str) -> Result<(), Error> {
    if session.frontend.is_none() {
        return Err(Error::new("a dedicated server cannot join another"));
    }
    session.disconnect();
    let failed = |cause| Error::new(format_args!("{host}: {cause}"));
    let address = net::resolve(host, session.common.settings.port).map_err(failed)?;
    let channel = net::connect(UdpSocket::towards(address).map_err(failed)?, address);
    let (client, console) = session.require_client()?;
    console.print(format!("Connecting to {address}\n"));
    client.connect(Box::new(channel), console);
    session.is_guest = true;
    session.last_remote = Some(address);
    Ok(())
}

fn reconnect(session: &mut Session, _: &Args) -> Result<(), Error> {
    let Some(address) = session.last_remote else {
        session.common.console.print("There is no server to go back to; use connect\n");
        return Ok(());
    };
    connect(session, &address.to_string())
}

fn disconnect(session: &mut Session, _: &Args) -> Result<(), Error> {
    session.disconnect();
    Ok(())
}

fn max_players(session: &mut Session, args: &Args) -> Result<(), Error> {
    let common = &mut session.common;
    if args.len() == 1 {
        common.console.print(format!("\"maxplayers\" is \"{}\"\n", common.settings.max_players));
    } else {
        session.hosting.set_max_players(usize::try_from(args.i32(1)).unwrap_or(1), common);
    }
    Ok(())
}

fn listen(session: &mut Session, args: &Args) -> Result<(), Error> {
    if args.len() == 1 {
        let listens = session.hosting.should_listen(&session.common.settings);
        session.common.console.print(format!("\"listen\" is \"{}\"\n", u8::from(listens)));
        return Ok(());
    }
    session.hosting.listen_override = Some(args.i32(1) != 0);
    session.hosting.update_socket(&mut session.common)
}

fn port(session: &mut Session, args: &Args) -> Result<(), Error> {
    let common = &mut session.common;
    match u16::try_from(args.i32(1)) {
        Ok(port @ 1..) => common.settings.port = port,
        _ => common.console.print(format!("\"port\" is \"{}\"\n", common.settings.port)),
    }
    Ok(())
}

fn play_demo(session: &mut Session, args: &Args) -> Result<(), Error> {
    with_name(session, args, |session, name| session.play_demo(name, Pace::Recorded))
}

fn time_demo(session: &mut Session, args: &Args) -> Result<(), Error> {
    with_name(session, args, |session, name| session.play_demo(name, Pace::EveryFrame))
}

/// As in id's `Host_Startdemos_f`, a dedicated server starts the first map instead.
fn start_demos(session: &mut Session, args: &Args) -> Result<(), Error> {
    session.demos.playlist = (1..args.len()).map(|index| args.text(index).into_owned()).collect();
    if session.frontend.is_none() {
        start_first_map(session, "start")
    } else if session.demos.was_overruled {
        Ok(())
    } else {
        session.play_next_demo()
    }
}

fn stop_demo(session: &mut Session, _: &Args) -> Result<(), Error> {
    if session.client().is_some_and(Client::is_demo) {
        session.disconnect();
    }
    Ok(())
}
