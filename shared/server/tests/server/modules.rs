//! The server's side of a full client module.

use std::collections::BTreeMap;

use glam::Vec3;
use temblor_protocol::net::simulated::Conditions;
use temblor_protocol::{ClientMessage, Delivery, Event, EventArgument, Extensions, Move};

use crate::game::{ENTER, Game};

/// Each sends its flags' low bits, then a byte for each: its name, and two counters.
const BEACONS: &str = r#"
    .float(entity, float) SendEntity; .float SendFlags, pvsflags;
    float(entity viewer, float changed) send = {
        WriteByte(MSG_ENTITY, changed & 7);
        if (changed & 1) WriteByte(MSG_ENTITY, self.team);
        if (changed & 2) WriteByte(MSG_ENTITY, self.health);
        if (changed & 4) WriteByte(MSG_ENTITY, self.frags);
        for (float i = 0; i < self.weapon; i++) WriteByte(MSG_ENTITY, 0);
        return !self.impulse;
    };
    entity(float name) beacon = {
        entity e = spawn(); e.classname = "beacon"; e.team = name; e.SendEntity = send; setorigin(e, '0 0 50');
        return e;
    };"#;

fn news(game: &mut Game) -> Vec<String> {
    game.seats[0].heard.drain(..).filter_map(|line| Some(line.strip_prefix("mirror ")?.into())).collect()
}

#[test]
fn a_mirrored_entity_comes_changes_and_goes() {
    let steps = r#"entity it;
        void(string step) SV_ParseClientCommand = {
            if (step == "make") { it = beacon(9); setmodel(it, "*2"); }
            if (step == "change") { it.frags = 5; it.SendFlags = 4; }
            if (step == "hide") setorigin(it, '0 0 -5000');
            if (step == "shout") it.pvsflags = 3;
            if (step == "decline") { it.impulse = 1 - it.impulse; it.SendFlags = 1; }
            if (step == "remove") remove(it);
        };"#;
    for is_remote in [false, true] {
        let mut game = Game::with(&[ENTER, BEACONS, steps].concat(), "", "", 2);
        if is_remote {
            game.join_remotely(Extensions::all())
        } else {
            game.join(Extensions::all())
        }
        game.join(Extensions::EFFECTS);
        for (step, expected) in [
            ("make", "3 [7, 9, 0, 0]"),
            ("change", "3 [4, 5]"),
            ("hide", "3 gone"),
            ("shout", "3 [7, 9, 0, 5]"),
            (&Extensions::all().request(), "3 [7, 9, 0, 5]"),
            ("decline", "3 gone"),
            ("decline", "3 [7, 9, 0, 5]"),
        ] {
            game.command(0, step);
            assert_eq!(news(&mut game), [expected], "{step}");
        }
        assert_eq!((game.seats[0].seen.len(), game.seats[1].seen.len()), (1, 2));
        game.command(0, "remove");
        assert_eq!(news(&mut game), ["3 gone"]);
        assert!(!game.seats[1].has_heard("mirror"));
    }
}

#[test]
fn mirrored_entities_come_right_on_a_bad_network() {
    // Some live for a single frame, and some are too long for a datagram.
    let churn = r#"float made, busy;
        void() ClientKill = { busy = 1; };
        void() StartFrame = {
            if (!busy || made == 250) return;
            for (entity e = find(world, classname, "beacon"); e; e = find(e, classname, "beacon")) {
                if (random() < 0.1) { e.health = (e.health + 1) & 255; e.SendFlags |= 2; }
                if (random() < 0.01) { e.frags++; e.SendFlags |= 4; }
                if (random() < 0.02) remove(e);
            }
            made++;
            beacon(made).weapon = made & 31 ? 40 : 1500;
        };"#;
    let mut game = Game::new(&[ENTER, BEACONS, churn].concat());
    game.network.set_conditions(Conditions::BAD);
    game.join_remotely(Extensions::all());
    game.run(2.0);
    game.command(0, "kill");
    game.run(40.0);

    let mut copies = BTreeMap::<usize, [f32; 3]>::new();
    let mut arrivals = Vec::new();
    for line in news(&mut game) {
        let mut numbers = line.split([' ', '[', ']', ',']).filter_map(|word| word.parse::<usize>().ok());
        let entity = numbers.next().unwrap();
        let flags = numbers.next();
        let Some(flags) = flags else {
            assert!(copies.remove(&entity).is_some());
            continue;
        };
        let is_new = !copies.contains_key(&entity);
        let copy = copies.entry(entity).or_default();
        (0..3).filter(|part| flags >> part & 1 != 0).for_each(|part| copy[part] = numbers.next().unwrap() as f32);
        assert!(!is_new || flags == 7);
        arrivals.extend(is_new.then_some(copy[0] as u8));
    }
    assert!(arrivals.iter().copied().eq(1..=250), "{arrivals:?}");
    let vm = game.server.vm();
    let state = |entity| ["team", "health", "frags"].map(|name| vm.get::<f32>(entity, vm.find_field(name).unwrap()));
    let beacons = vm.entities_after(vm.entity(1).unwrap()).map(|entity| (entity.index(), state(entity)));
    assert_eq!(copies, beacons.collect());
}

#[test]
fn an_event_reaches_only_the_function_of_its_types() {
    let source = r#"
        void(float amount, string text, entity who) CSEv_buy_fse = { say("%s %g %s %s", self.netname, amount, text, who.classname); };
        void(string text) CSEv_greet_s = { say("%s", text); };"#;
    let mut game = Game::new(&[ENTER, source].concat());
    game.join(Extensions::all());
    let mut arguments = [None; 8];
    arguments[..3].copy_from_slice(
        &[EventArgument::Float(2.5), EventArgument::String(b"ale"), EventArgument::Entity(1)].map(Some),
    );
    let events = [(&b"buy"[..], arguments), (b"greet", arguments), (b"greet_s", [None; 8])];
    game.seats[0]
        .client
        .send(Delivery::Reliable, &events.map(|(name, arguments)| ClientMessage::Event(Event { name, arguments })));
    game.run(0.1);
    assert_eq!(game.printed(), ["p0 2.5 ale player"]);
}

const OWN_PHYSICS: &str = r#"float moved;
    void() SV_RunClientCommand = { moved += input_timelength; runstandardplayerphysics(self); };"#;

#[test]
fn a_mod_runs_each_numbered_command_but_no_faster_than_time() {
    let mut game = Game::new(&[ENTER, OWN_PHYSICS].concat());
    game.join(Extensions::all());
    game.run(0.5);
    game.seats[0].client.is_playing = false;
    game.run(0.1);
    let before = game.global("moved");
    let step = Move { buttons: Move::JUMP, ..Move::default() };
    let send = |game: &mut Game, sequence| {
        let number = ClientMessage::InputSequence { sequence, seconds: 0.05, buttons: 0 };
        game.seats[0].client.send(Delivery::Unreliable, &[number, ClientMessage::Move(step)]);
    };
    (1..=2).for_each(|sequence| send(&mut game, sequence));
    game.run(0.5);
    assert_eq!((game.get("player", "velocity"), game.seats[0].last_input), (Vec3::Z * (270.0 - 80.0), 2));
    (3..=60).for_each(|sequence| send(&mut game, sequence));
    game.tick().unwrap();
    assert!((game.global("moved") - before - 0.6).abs() < 0.01 && game.seats[0].last_input == 60);
}

#[test]
fn a_plain_client_still_moves_in_such_a_mod() {
    let mut game = Game::new(&[ENTER, OWN_PHYSICS].concat());
    game.join(Extensions::empty());
    game.seats[0].client.step = Move { angles: Vec3::Y * 90.0, movement: Vec3::X * 400.0, ..Move::default() };
    game.run(0.5);
    assert!(game.get::<Vec3>("player", "velocity").abs_diff_eq(Vec3::Y * 320.0, 0.1));
}
