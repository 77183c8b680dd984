use glam::Vec3;
use temblor_files::{Files, Setup};
use temblor_game::{Pace, Stat};
use temblor_protocol::ServerMessage::*;
use temblor_protocol::demo::DemoWriter;
use temblor_protocol::{self as protocol, EntityState, Names, Protocol, Writer};

use crate::csqc::compiled;
use crate::rig::{BODY, Rig, TICK, at, game_files};

/// Records a second of play, begun in mid-game, as `test.dem`.
fn recorded(user: &tempfile::TempDir, stuffed: &[u8]) -> Rig {
    let mut rig =
        Rig::playing_in(Setup { user: Some(user.path().into()), built_in: game_files(), ..Setup::default() }, false);
    let torch =
        protocol::StaticEntity { state: EntityState { model: protocol::ModelIndex(BODY), ..EntityState::default() } };
    rig.tick(&[
        KilledMonster,
        UpdateStatFloat { stat: 40, value: 0.5 },
        LightStyle { style: 3, pattern: b"z" },
        StaticEntity(torch),
    ]);
    rig.tick(&[SetAngle { angles: Vec3::new(45.0, 90.0, 0.0) }]);
    rig.run("fog 0.125; record test");
    rig.send_update();
    rig.send(&[StuffText { text: stuffed }]);
    (0..72).for_each(|_| rig.send_update());
    rig.client.advance(TICK, &mut rig.console).unwrap();
    rig.client.disconnect(&mut rig.console);
    rig.console = temblor_console::Console::new();
    temblor_game::register(&mut rig.console);
    rig
}

fn frames_to_play(rig: &mut Rig, pace: Pace, seconds: f64) -> u64 {
    rig.client.play_demo("test", pace, &mut rig.console).unwrap();
    while !rig.client.has_ended() {
        rig.step(seconds);
    }
    rig.client.frames_played()
}

#[test]
fn a_demo_begun_in_mid_game_has_what_came_before() {
    let user = tempfile::tempdir().unwrap();
    let mut rig = recorded(&user, b"");
    assert_eq!(frames_to_play(&mut rig, Pace::EveryFrame, 1.0), 74);
    assert_eq!([Stat::MONSTERS, Stat(40)].map(|stat| rig.client.stats().number(stat)), [1.0, 0.5]);
    let view = rig.view();
    assert_eq!((view.light_styles.0[3], view.fog.density, view.entities.len()), (550, 0.125, 1));
    assert_eq!(rig.client.view_angles(), Vec3::new(45.0, 90.0, 0.0));
}

#[test]
fn a_demo_keeps_its_pace_and_can_be_hurried_or_paused() {
    let user = tempfile::tempdir().unwrap();
    let mut rig = recorded(&user, b"");
    assert!((198..=222).contains(&frames_to_play(&mut rig, Pace::Recorded, 1.0 / 200.0)));
    rig.run("cl_demospeed 4");
    assert!((49..=56).contains(&frames_to_play(&mut rig, Pace::Recorded, 1.0 / 200.0)));

    rig.client.play_demo("test.dem", Pace::Recorded, &mut rig.console).unwrap();
    rig.step(TICK);
    rig.run("pause");
    let time = rig.client.time();
    rig.step(5.0);
    assert_eq!(rig.client.time(), time);
}

#[test]
fn a_demos_commands_are_restricted_and_undone() {
    let user = tempfile::tempdir().unwrap();
    let mut rig = recorded(&user, b"fov 120; record evil\n");
    frames_to_play(&mut rig, Pace::EveryFrame, TICK);
    assert_eq!(rig.console.cvars.value_of("fov"), 120.0);
    assert!(rig.log().contains("may not run \"record\""));
    rig.client.disconnect(&mut rig.console);
    assert_eq!(rig.console.cvars.value_of("fov"), 90.0);
}

#[test]
fn a_cut_demo_plays_as_far_as_it_goes_and_a_missing_one_is_named() {
    let user = tempfile::tempdir().unwrap();
    let mut rig = recorded(&user, b"");
    let whole = rig.files.require("test.dem").unwrap();
    rig.files.write("test.dem", &whole[..whole.len() - 500]).unwrap();
    assert!((50..74).contains(&frames_to_play(&mut rig, Pace::EveryFrame, TICK)));
    let missing = rig.client.play_demo("gone", Pace::Recorded, &mut rig.console).unwrap_err();
    assert_eq!(missing.to_string(), "gone.dem: no such demo");
}

#[test]
fn a_recording_that_is_never_stopped_plays_and_leaves_the_older_demo_whole() {
    let user = tempfile::tempdir().unwrap();
    let files = recorded(&user, b"").files;
    let older = files.require("test.dem").unwrap();
    let mut crashing = Rig::connect(files.clone());
    crashing.load_level(false);
    crashing.run("record test");
    crashing.wait(10.0 * TICK);
    std::mem::forget(crashing);

    let cut = files.list("", "dem").into_iter().find(|name| name.starts_with("test-unfinished-")).unwrap();
    assert_eq!(files.require("test.dem").unwrap(), older);
    let mut rig = Rig::connect(files.clone());
    rig.client.play_demo(&cut, Pace::EveryFrame, &mut rig.console).unwrap();
    while !rig.client.has_ended() {
        rig.step(TICK);
    }
    assert!(rig.client.frames_played() >= 10);
}

#[test]
fn a_recording_that_cannot_be_written_is_refused_at_once_and_one_that_never_begins_leaves_nothing() {
    let user = tempfile::tempdir().unwrap();
    let mut rig = recorded(&user, b"");
    rig.run("record ../out; stop");
    assert!(rig.log().ends_with("No demo is being recorded.\n"));
    rig.run("record waiting");
    let files = rig.files.clone();
    drop(rig);
    assert_eq!(files.list("", "dem"), ["test"]);
}

/// A demo as another engine records it, with `stuffed` in its first frame, watched with a mod's HUD.
fn hud_of_foreign_demo(protocol: Protocol, stuffed: &[u8]) -> Vec<String> {
    let mut storage = Vec::new();
    let models = Names::pack(["maps/floor.bsp", "progs/body.mdl"], &mut storage);
    let sounds = Names::default();
    let info = protocol::ServerInfo { protocol, max_clients: 1, deathmatch: false, level_name: b"", models, sounds };
    let player = ClientData(protocol::ClientData { health: 77, ..Default::default() });
    let body = Update(at(1, BODY, Vec3::X * 12.5));
    let mut demo = DemoWriter::new(None);
    for messages in [
        &[ServerInfo(info), SetView { entity: 1 }, SignOn { stage: 1 }][..],
        &[SignOn { stage: 2 }],
        &[SignOn { stage: 3 }],
        &[Time { seconds: 1.0 }, player, StuffText { text: stuffed }, body],
        &[Time { seconds: 1.1 }, player, body],
    ] {
        let mut packet = Writer::new(protocol);
        messages.iter().for_each(|message| message.encode(&mut packet));
        demo.packet(Vec3::ZERO, packet.as_bytes());
    }
    let hud = r#"string(float) getstats = #332;
        void() CSQC_DrawHud = {
            drawstring('0 0', sprintf("%g %g %g [%s] %g", getstatf(0), getstatf(32), getstatf(33), getstats(34),
                getentityvector(1, 1).x), '8 8', WHITE, 1);
        };"#;
    let mut built_in = game_files();
    built_in.insert("csprogs.dat", compiled(hud));
    built_in.insert("test.dem", demo.finish(Vec3::ZERO));
    let mut rig = Rig::connect(Files::open(Setup { built_in, ..Setup::default() }).unwrap());
    frames_to_play(&mut rig, Pace::EveryFrame, TICK);
    rig.texts()
}

#[test]
fn demos_of_each_protocol_give_a_hud_ironwails_stats_or_zeroes() {
    for protocol in [Protocol::NETQUAKE, Protocol::FITZQUAKE, Protocol::RMQ] {
        let stuffed = b"//st 32 0.25\n//st 33 -7\n//sts 34 \"two words\"\n";
        assert_eq!(hud_of_foreign_demo(protocol, stuffed), ["77 0.25 -7 [two words] 12.5"]);
        assert_eq!(hud_of_foreign_demo(protocol, b""), ["77 0 0 [] 12.5"]);
    }
}
