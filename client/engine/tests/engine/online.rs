//! Two engines over loopback UDP.

use crate::rig::{Rig, server_progs};

/// Steps both until `done` holds. The datagrams' pace is the system's, so the count is generous.
#[track_caller]
pub fn until(host: &mut Rig, guest: &mut Rig, done: impl Fn(&Rig, &Rig) -> bool) {
    for _ in 0..3000 {
        if done(host, guest) {
            return;
        }
        host.run("", 1);
        guest.run("", 1);
    }
    panic!("the host said:\n{}\nthe guest said:\n{}", host.said, guest.said);
}

pub fn address_of(host: &Rig) -> &str {
    host.said.split_once("Listening on ").unwrap().1.lines().next().unwrap()
}

fn join(host: &mut Rig) -> Rig {
    let mut guest = Rig::new(&[], |settings| settings.keeps_settings = true);
    guest.run(&format!("name Guest; connect {}", address_of(host)), 1);
    until(host, &mut guest, |_, guest| guest.engine.map_name().is_some());
    guest
}

#[test]
fn a_single_player_game_opens_no_socket() {
    let rig = Rig::playing("listen 1; map start");
    assert!(!rig.said.contains("Listening") && !rig.engine.is_networked());
}

#[test]
fn a_guest_plays_follows_a_level_change_and_reconnects_but_cannot_cheat() {
    let mut host = Rig::playing("maxplayers 2; coop 1; map start");
    let mut guest = join(&mut host);
    guest.run("god; cmd changelevel deep; cmd kick player; say done", 1);
    until(&mut host, &mut guest, |host, _| host.said.contains("Guest: done"));
    const GOD_MODE: u32 = 64;
    assert_eq!((host.engine.number(2, "flags").unwrap() as u32 & GOD_MODE, host.engine.map_name()), (0, Some("start")));

    host.run("changelevel deep", 1);
    until(&mut host, &mut guest, |_, guest| guest.engine.map_name() == Some("deep"));
    guest.run("disconnect", 1);
    until(&mut host, &mut guest, |host, _| !host.engine.is_networked());
    guest.run("reconnect", 1);
    until(&mut host, &mut guest, |_, guest| guest.engine.map_name() == Some("deep"));
}

#[test]
fn a_servers_commands_write_nothing_and_last_only_while_connected() {
    let progs = server_progs(
        r#"void StartFrame() {
        if (player) stuffcmd(player, "sensitivity 19; bind w quit; screenshot; record x; writeconfig; quit\n");
    }"#,
    );
    let mut host = Rig::new(&[("progs.dat", &progs)], |settings| settings.dedicated = true);
    let mut guest = join(&mut host);
    until(&mut host, &mut guest, |_, guest| guest.engine.cvar("sensitivity").unwrap() == "19");
    assert!(!guest.engine.has_quit() && !guest.user_file("").exists());
    guest.engine.shut_down();
    let settings = std::fs::read_to_string(guest.user_file("temblor.cfg")).unwrap();
    assert!(settings.contains("bind \"w\" \"+forward\"") && !settings.contains("\"19\""), "{settings}");
}

#[test]
fn a_kicked_guest_hears_why_though_earlier_text_is_still_on_its_way() {
    let mut host = Rig::playing("maxplayers 2; coop 1; map start");
    let mut guest = join(&mut host);
    host.run("say first", 3);
    host.run("kick Guest manners", 1);
    until(&mut host, &mut guest, |_, guest| guest.engine.map_name().is_none());
    assert!(guest.said.contains("Kicked: manners"), "{}", guest.said);
}
