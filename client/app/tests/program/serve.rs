//! The dedicated server, over loopback.

use std::process::Command;

use crate::running::{Running, eventually, has_programs, temblor};

/// Port 0 lets the system choose, so that tests cannot collide.
fn server(folder: &std::path::Path) -> (Running, String) {
    let server =
        Running::start(&mut temblor(folder, "serve -ip 127.0.0.1 -port 0 --user-dir user +hostname Keep +map start"));
    let address = server.after("Listening on");
    (server, address)
}

#[test]
fn a_player_joins_chats_follows_a_level_change_and_is_kicked() {
    let folder = tempfile::tempdir().unwrap();
    let (mut server, address) = server(folder.path());
    let line = format!("shot --frames 20000 --size 64x48 +name Ada +connect {address}");
    let client = Running::start(&mut temblor(folder.path(), &line));
    server.after("Ada");
    server.type_line("changelevel start");
    server.after("Ada");
    eventually("the player is back, and hears the chat", || {
        server.type_line("say welcome");
        client.has_said("welcome").then_some(())
    });
    server.type_line("kick Ada");
    server.after("Kicked");
    server.type_line("quit");
    assert_eq!(server.exit_status(), Some(0));
}

#[test]
#[cfg(unix)]
fn ctrl_c_is_a_clean_stop_even_if_echoed() {
    let folder = tempfile::tempdir().unwrap();
    let (mut server, _) = server(folder.path());
    server.signal("INT");
    server.signal("TERM");
    assert_eq!(server.exit_status(), Some(0));
}

#[test]
fn qstat_reads_the_name_the_map_and_the_players() {
    if !has_programs(&["quakestat"]) {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let (server, address) = server(folder.path());
    let line = format!("shot --frames 20000 --size 64x48 +name Ada +connect {address}");
    let _client = Running::start(&mut temblor(folder.path(), &line));
    server.after("Ada");
    let answer = Command::new("quakestat").args(["-P", "-retry", "20", "-qs", &address]).output().unwrap().stdout;
    let answer = String::from_utf8_lossy(&answer);
    assert!(["Keep", "start", "Ada"].iter().all(|word| answer.contains(word)), "{answer}");
}
