use glam::Vec3;
use temblor_files::Setup;
use temblor_game::{Pace, Stat};
use temblor_protocol::ServerMessage::*;
use temblor_protocol::{self as protocol, EntityState};

use crate::rig::{BODY, Rig, TICK, game_files};

/// Records a second of play, begun in mid-game, as `test.dem`.
fn recorded(user: &tempfile::TempDir, stuffed: &[u8]) -> Rig {
    let mut rig =
        Rig::playing_in(Setup { user: Some(user.path().into()), built_in: game_files(), ..Setup::default() }, false);
    let torch = protocol::StaticEntity { state: EntityState { model: BODY, ..EntityState::default() } };
    rig.tick(&[
        KilledMonster,
        UpdateStatFloat { stat: 40, value: 0.5 },
        LightStyle { style: 3, pattern: b"z" },
        StaticEntity(torch),
    ]);
    rig.client.set_view_angles(Vec3::new(10.0, 90.0, 0.0));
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
    assert_eq!(rig.client.view_angles(), Vec3::new(10.0, 90.0, 0.0));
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
