use glam::Vec3;
use temblor_base::Random;
use temblor_protocol::net::ServerQueries;
use temblor_protocol::{Channel, ClientMessage, Delivery, Extensions, loopback};

use crate::game::{ENTER, Game};

/// Player 0 is local, and the others remote.
fn party(source: &str, settings: &str) -> Game {
    let mut game = Game::with(&[ENTER, source].concat(), "", settings, 4);
    game.join(Extensions::empty());
    (0..2).for_each(|_| game.join_remotely(Extensions::empty()));
    game.printed();
    game
}

#[test]
fn cheats_change_the_player() {
    let mut game = Game::new("void() PutClientInServer = { stand('0 0 25'); self.weapon = 1; };");
    game.join(Extensions::empty());
    for command in
        ["god", "notarget 1", "notarget", "give 7", "give s 33", "give h 150", "setpos ( 1 2 99 ) ( 0 90 0 )"]
    {
        game.command(0, command);
    }
    let numbers =
        ["items", "ammo_shells", "currentammo", "health", "movetype"].map(|field| game.get::<f32>("player", field));
    assert_eq!((numbers, game.origin("player")), ([32.0, 33.0, 33.0, 150.0, 8.0], Vec3::new(1.0, 2.0, 99.0)));
    assert_eq!(
        (game.get::<f32>("player", "flags") as i32 & (64 | 128), game.seats[0].client.step.angles.y),
        (64, 90.0)
    );
}

#[test]
fn cheats_are_not_for_remote_players_or_deathmatch() {
    for (settings, allowed) in
        [("coop 1", [true, false]), ("deathmatch 1", [false; 2]), ("deathmatch 1; sv_cheats 1", [true, false])]
    {
        let mut game = party("", settings);
        (0..2).for_each(|seat| game.command(seat, "god"));
        assert_eq!([0, 1].map(|seat| game.seats[seat].has_heard("print godmode ON")), allowed, "{settings}");
    }
}

#[test]
fn a_client_cannot_run_the_servers_commands() {
    let mut game = party("", "");
    for command in ["kick p2", "edicts", "sv_gravity 1", "quit", "say a;quit\nquit", "spawn", "begin", "prespawn"] {
        game.command(1, command);
    }
    assert_eq!((game.server.player_count(), game.console.cvars.value_of("sv_gravity")), (3, 800.0));
    assert!(game.printed().is_empty() && !game.console.has_waiting_commands());
    assert_eq!(game.seats[1].heard.iter().filter(|line| line.starts_with("SignOn")).count(), 3);
}

#[test]
fn talk_reaches_those_it_is_for() {
    let mut game = party("", "teamplay 1");
    game.command(2, "color 4");
    for command in ["say \"hello; all\"", "say_team plan b", "tell P2 psst there", "name \"a very long name;indeed\""] {
        game.command(1, command);
    }
    let hearers = |line| [0, 1, 2].map(|seat| game.seats[seat].heard.iter().any(|heard| heard == line));
    assert_eq!(hearers("print p1: hello; all"), [true; 3]);
    assert_eq!(hearers("print p1: plan b"), [true, true, false]);
    assert_eq!(hearers("print p1: psst there"), [false, false, true]);
    assert_eq!(hearers("name 1 a very long nam"), [true; 3]);
    assert_eq!(hearers("UpdateColors { player: 2, colors: 68 }"), [true; 3]);
}

#[test]
fn the_mod_may_take_commands_and_hand_them_back() {
    let source = r#"void(string line) SV_ParseClientCommand = {
        if (line == "dance") say("%s dances as a %s", infokey(self, "name"), infokey(self, "class")); else clientcommand(self, line);
    };"#;
    let mut game = party(source, "");
    for command in ["setinfo class ogre", "dance", "god"] {
        game.command(1, command);
    }
    assert_eq!(game.printed(), ["p1 dances as a ogre"]);
    assert!(game.seats[1].has_heard("print Cheats are not allowed"));
}

#[test]
fn the_owner_sees_and_kicks_players() {
    let mut game = party(r#"void() ClientDisconnect = { say("bye %s", self.netname); };"#, "hostname Arena");
    game.command(1, "status");
    assert!(
        game.execute("status") && game.execute("edict 2") && game.execute("kick # 2 be nice") && !game.execute("god")
    );
    let printed = game.printed().join("\n");
    assert!(
        ["Arena", "127.0.0.3", "netname        p1", "bye p1"].iter().all(|part| printed.contains(part)),
        "{printed}"
    );
    game.run(0.2);
    let kicked = &game.seats[1];
    assert!(
        kicked.has_heard("print Kicked: be nice") && kicked.has_heard("Disconnect") && kicked.has_heard("print host:")
    );
    assert!(!kicked.heard.concat().contains("127.0.0"));

    let answers = game.server.answers(&game.console.cvars);
    assert_eq!((answers.server().players, answers.player(1).unwrap().name), (2, &b"p2"[..]));
    let rules = std::iter::successors(answers.rule_after(b""), |rule| answers.rule_after(rule.name));
    assert_eq!(rules.filter(|rule| rule.name == b"sv_gravity" && rule.value == b"800").count(), 1);
}

#[test]
fn a_changed_rule_is_announced() {
    let mut game = party("", "");
    game.console.cvars.set_by_name("sv_gravity", "100").unwrap();
    game.run(0.1);
    assert!(game.seats[2].has_heard("print \"sv_gravity\" changed to \"100\""));
}

#[test]
fn a_flood_costs_only_its_sender() {
    let mut game = party("", "");
    game.seats[1].client.send(Delivery::Reliable, &[ClientMessage::Command { text: b"say spam" }; 2000]);
    game.run(2.0);
    assert!(game.seats[1].has_heard("Disconnect") && game.server.player_count() == 2);
    assert!(game.seats[2].heard.iter().filter(|line| line.contains("spam")).count() <= 10);
}

#[test]
fn garbage_costs_only_its_sender() {
    let mut game = party("", "");
    let mut random = Random::new(1, "garbage");
    for _ in 0..200 {
        let (mut ours, theirs) = loopback();
        assert!(game.server.add_client(Box::new(theirs), &mut game.console).unwrap());
        for stage in ["prespawn", "spawn", "begin"] {
            game.tick().unwrap();
            ours.send(Delivery::Reliable, &[b"\x04", stage.as_bytes(), b"\0"].concat(), 0.0);
        }
        let first = [3, 4, 50, 81, 100][random.below(5) as usize];
        let garbage: Vec<u8> = std::iter::once(first).chain((0..40).map(|_| random.below(256) as u8)).collect();
        ours.send(Delivery::Unreliable, &garbage, 0.0);
        drop(ours);
        game.tick().unwrap();
        assert_eq!(game.server.player_count(), 3);
    }
}
