//! Demos, saved games and console text.

use temblor_base::text::decode_file;
use temblor_console::Origin;
use temblor_protocol::demo::{DemoReader, Summary};

use crate::Rig;

pub const PROTOCOLS: [&str; 3] = ["sv_protocol 999", "sv_protocol 666", "sv_protocol 15"];
/// Text that starts so comes from a server.
const FROM_SERVER: &str = "//\n";
const SCRIPT: &str = "alias a \"echo \\\"b\\\"; wait; alias a c\"; a; a // note\r\nbind x +jump; set b 1; cycle b 1 2";

pub fn demos() -> Vec<Vec<u8>> {
    PROTOCOLS.map(|protocol| Rig::recorded(protocol, "short.dem")).into()
}

pub fn read_demo(bytes: &[u8]) -> bool {
    _ = Summary::of(bytes).map(|summary| summary.to_string());
    DemoReader::new(bytes).is_ok_and(|mut demo| demo.next_packet().is_ok())
}

pub fn play_demo(bytes: &[u8]) -> bool {
    let mut rig = Rig::new(&[("short.dem", bytes)], 0).unwrap();
    rig.run(if bytes.len().is_multiple_of(2) { "playdemo short" } else { "timedemo short" }, 1);
    for _ in 0..5 {
        if rig.engine.client().is_connected() {
            rig.run("", 3);
        }
    }
    rig.engine.error_count() == 0
}

pub fn saves() -> Vec<Vec<u8>> {
    let save = Rig::recorded("skill 2", "short.sav");
    let rerelease = [b"6\nid1", &save[1..]].concat();
    vec![save, rerelease]
}

pub fn play_save(bytes: &[u8]) -> bool {
    Rig::start_and_play(&[("short.sav", bytes)], "load short")
}

/// Returns seeds that hold every command and cvar, a few to a seed.
pub fn configs() -> Vec<Vec<u8>> {
    const ARGUMENTS: [&str; 4] = ["1", "room 2", "\"1 2 3\" 4 5 6 7 8", "fov 0.5 60"];
    let mut rig = Rig::new(&[], 0).unwrap();
    let console = rig.engine.console();
    let commands = console.commands().map(|command| command.name).filter(|&name| name != "quit");
    let mut lines: Vec<_> =
        commands.zip(ARGUMENTS.iter().cycle()).map(|(name, arguments)| format!("{name} {arguments}")).collect();
    lines.extend(console.cvars.iter().map(|cvar| format!("{} 1", String::from_utf8_lossy(&cvar.name))));
    let scripts = [SCRIPT.to_owned(), [FROM_SERVER, SCRIPT].concat()];
    scripts.into_iter().chain(lines.chunks(6).map(|lines| lines.join("\n"))).map(String::into_bytes).collect()
}

pub fn run_config(bytes: &[u8]) -> bool {
    let mut rig = Rig::new(&[("self.cfg", bytes)], 0).unwrap();
    rig.engine.command("sv_cheats 1; map room");
    for _ in 0..4 {
        rig.step();
    }
    let origin = if bytes.starts_with(FROM_SERVER.as_bytes()) { Origin::Restricted } else { Origin::Local };
    rig.engine.console().append_line(decode_file(bytes), origin);
    rig.run("+forward; +attack", 2);
    rig.run("cl_nocsqc 1; toggleconsole; writeconfig", 2);
    rig.engine.error_count() == 0
}
