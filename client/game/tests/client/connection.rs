use glam::{Vec2, Vec3};
use temblor_base::Random;
use temblor_files::{Files, Setup};
use temblor_game::{AnalogInput, SoundEvent, Stat};
use temblor_protocol::ServerMessage::*;
use temblor_protocol::{self as protocol, Channel, Delivery, Names, Protocol, Writer};

use crate::rig::{ROCKET, Rig, TICK, at, game_files};

#[test]
fn signing_on_answers_each_stage() {
    let mut rig = Rig::playing();
    assert!(rig.client.is_signed_on());
    assert_eq!(rig.commands(), ["temblor_extensions 25", "prespawn", "name \"player\"", "color 0 0", "spawn", "begin"]);
    assert_eq!(rig.client.map_name(), Some("floor"));
}

#[test]
fn a_new_level_forgets_the_old_but_not_what_is_forced() {
    let mut rig = Rig::playing();
    rig.client.stats_mut().force(Stat::HEALTH, Some(3.0));
    rig.tick(&[KilledMonster, StuffText { text: b"reconnect\n" }]);
    assert!(!rig.client.is_signed_on());
    rig.load_level(false);
    assert_eq!([Stat::MONSTERS, Stat::HEALTH].map(|stat| rig.client.stats().integer(stat)), [0, 3]);
}

#[test]
fn stats_arrive_in_every_form() {
    let mut rig = Rig::playing();
    rig.player.items = 0x8000_0001;
    rig.tick(&[
        StuffText { text: b"//st 40 0.25 41" },
        StuffText { text: b" 16777217\n//sts 42 \"two words\"\n//st 999 1\n" },
        UpdateStatFloat { stat: 255, value: -1.5 },
    ]);
    let stats = rig.client.stats();
    assert_eq!([40, 41, 255].map(|stat| stats.number(Stat(stat))), [0.25, 16_777_217.0, -1.5]);
    assert_eq!((stats.text(Stat(42)), stats.items().bits()), (&b"two words"[..], 0x8000_0001));
}

#[test]
fn buttons_mouse_and_sticks_become_moves() {
    let mut rig = Rig::playing();
    rig.run("+forward; +attack; -attack; impulse 7");
    rig.wait(3.0 * TICK);
    let moves = rig.moves();
    let sent: Vec<_> =
        moves[moves.len() - 3..].iter().map(|step| (step.movement.x, step.buttons, step.impulse)).collect();
    assert_eq!(sent, [(200.0, 1, 7), (400.0, 0, 0), (400.0, 0, 0)]);

    rig.run("-forward");
    let analog = AnalogInput { mouse: Vec2::new(-100.0, 1e6), left_stick: Vec2::X, right_stick: Vec2::splat(0.1) };
    rig.client.look(&analog, TICK, &mut rig.console);
    rig.client.send_move(TICK, &mut rig.console);
    let step = rig.moves()[0];
    assert!(step.angles.abs_diff_eq(Vec3::new(90.0, 6.6, 0.0), 0.01), "{}", step.angles);
    assert_eq!(step.movement, Vec3::new(0.0, 320.0, 0.0));
}

#[test]
fn sounds_leave_as_events() {
    let mut rig = Rig::playing();
    assert_eq!(
        rig.client.drain_sounds().collect::<Vec<_>>(),
        [SoundEvent::StopAll, SoundEvent::Precache("ding.wav".into())]
    );
    let sound =
        |sound| Sound(protocol::Sound { entity: 5, channel: 2, sound, volume: 255, attenuation: 1.0, origin: Vec3::X });
    rig.tick(&[sound(protocol::SoundIndex(1)), sound(protocol::SoundIndex(77)), CdTrack { track: 4, loop_track: 4 }]);
    let start = SoundEvent::Start {
        entity: 5,
        channel: 2,
        name: "ding.wav".into(),
        origin: Vec3::X,
        volume: 1.0,
        attenuation: 1.0,
    };
    assert_eq!(rig.client.drain_sounds().collect::<Vec<_>>(), [start, SoundEvent::Music(4)]);
    assert_eq!(rig.client.listener().unwrap().ambient, [9, 8, 7, 6]);
}

#[test]
fn a_missing_map_is_named_and_a_missing_model_only_warns() {
    let load = |names: [&str; 2]| {
        let mut rig = Rig::connect(Files::open(Setup { built_in: game_files(), ..Setup::default() }).unwrap());
        let mut storage = Vec::new();
        let models = Names::pack(names, &mut storage);
        let protocol = Protocol::RMQ;
        rig.send(&[ServerInfo(protocol::ServerInfo {
            protocol,
            max_clients: 1,
            deathmatch: false,
            level_name: b"",
            models,
            sounds: models,
        })]);
        (rig.client.advance(TICK, &mut rig.console), rig.log())
    };
    assert!(load(["maps/gone.bsp", "x"]).0.unwrap_err().to_string().contains("maps/gone.bsp"));
    let (result, log) = load(["maps/floor.bsp", "progs/gone.mdl"]);
    assert!(result.is_ok() && log.contains("progs/gone.mdl: no such model"), "{log}");
}

#[test]
fn any_message_at_all_is_survived() {
    let mut random = Random::new(1, "noise");
    let mut rig = Rig::playing();
    let mut survived = 0;
    for _ in 0..2500 {
        let mut bytes: Vec<u8> =
            (0..60).map(|_| [0, 1, 0x7f, 0xff, random.below(256) as u8][random.below(5) as usize]).collect();
        bytes[0] = [23, random.below(128) as u8, random.below(256) as u8][random.below(3) as usize];
        bytes[1] = random.below(80) as u8;
        let mut packet = Writer::new(Protocol::RMQ);
        match protocol::ServerMessage::decode(&mut protocol::Reader::new(&bytes, Protocol::RMQ)) {
            Ok(StuffText { .. } | SellScreen | Disconnect) | Err(_) => continue,
            Ok(message) => message.encode(&mut packet),
        }
        rig.send_update();
        rig.server.send(Delivery::Reliable, packet.as_bytes(), 0.0);
        // A fresh level now and then keeps the particles few, and the test quick.
        if rig.client.advance(TICK, &mut rig.console).is_err() || survived % 50 == 0 {
            rig = Rig::playing();
        }
        rig.frame.clear();
        rig.client.draw(&mut rig.frame, false, &mut rig.console);
        survived += 1;
    }
    assert!(survived > 1000);
}

#[test]
fn a_steady_frame_allocates_nothing() {
    let mut rig = Rig::playing();
    rig.player = protocol::ClientData { items: !0, weapon_model: protocol::ModelIndex(2), ..rig.player };
    rig.entities.push(at(2, ROCKET, Vec3::ZERO));
    let mut packet = Vec::new();
    let mut frame = |rig: &mut Rig, number: u32| {
        rig.entities[1].origin[0] = Some((number % 20) as f32 * 5.0);
        rig.tick(&[TempEntity(protocol::TempEntity::Spike { origin: Vec3::ZERO })]);
        rig.client.drain_sounds().for_each(drop);
        while let Ok(Some(_)) = rig.server.receive(&mut packet, 0.0) {}
    };
    for style in ["hudstyle 0", "hudstyle 2", "hudstyle 3; +showscores"] {
        rig.run(style);
        (0..600).for_each(|number| frame(&mut rig, number));
        let counted = allocation_counter::measure(|| (0..20).for_each(|number| frame(&mut rig, number)));
        assert_eq!(counted.count_total, 0, "{style}");
    }
}

#[test]
fn the_rereleases_achievement_is_skipped_and_its_local_sound_plays() {
    let mut rig = Rig::playing();
    rig.client.drain_sounds().for_each(drop);
    rig.server.send(Delivery::Reliable, b"\x34ACH_X\0\x38\0\x01\x1b", 0.0);
    rig.step(TICK);
    assert_eq!(
        rig.client.drain_sounds().collect::<Vec<_>>(),
        [SoundEvent::Local { name: "ding.wav".into(), volume: 1.0 }]
    );
    assert_eq!(rig.client.stats().integer(Stat::MONSTERS), 1);
}

#[test]
fn a_flood_of_skies_or_of_models_for_one_number_loads_one() {
    let mut rig = Rig::playing();
    rig.log();
    let names: Vec<_> = (0..100).map(|number| format!("gone{number}")).collect();
    let flood = names.iter().map(String::as_bytes).flat_map(|name| {
        [Skybox { name }, Precache(protocol::Precache { kind: protocol::PrecacheKind::Model, index: 9, name })]
    });
    rig.tick(&flood.collect::<Vec<_>>());
    assert_eq!(rig.log(), "gone0: no such modelsky box: gfx/env/gone99rt not found");
}

#[test]
fn a_flood_of_levels_ends_the_connection() {
    let mut rig = Rig::playing();
    (0..33).for_each(|_| rig.announce_level(false));
    let error = rig.client.advance(TICK, &mut rig.console).unwrap_err().to_string();
    assert!(error.contains("changes of level"), "{error}");
}
