use glam::Vec2;
use temblor_files::Setup;
use temblor_protocol::ServerMessage::*;

use crate::rig::{Rig, game_files};

fn classic(game: Option<&str>, deathmatch: bool) -> Rig {
    let base = tempfile::tempdir().unwrap();
    let folder = game.map(|game| base.path().join(game));
    folder.iter().for_each(|folder| std::fs::create_dir(folder).unwrap());
    let mods = folder.iter().map(Into::into).collect();
    let mut rig = Rig::playing_in(Setup { mods, built_in: game_files(), ..Setup::default() }, deathmatch);
    rig.run("hudstyle 0");
    rig
}

#[test]
fn the_classic_bar_shows_the_stats_in_their_places() {
    let mut rig = classic(None, false);
    (rig.player.items, rig.player.active_weapon, rig.player.ammo) = (1 | 1 << 17 | 1 << 29, 1, 5);
    rig.wait(1.1);
    rig.player.items |= 4;
    rig.tick(&[]);
    let expected = [
        ("ibar", 0, 0),
        ("inv2_shotgun", 0, 8),
        ("inva1_nailgun", 48, 8),
        ("sb_key1", 192, 8),
        ("sb_sigil2", 296, 8),
        ("sbar", 0, 24),
        ("anum_0", 72, 24),
        ("face1", 112, 24),
        ("num_1", 136, 24),
        ("num_0", 160, 24),
        ("num_0", 184, 24),
        ("anum_5", 296, 24),
    ];
    assert_eq!(rig.pictures(), expected.map(|(name, x, y)| (name, Vec2::new(160.0 + x as f32, 432.0 + y as f32))));
}

#[test]
fn mission_packs_number_their_weapons() {
    for (game, bit, icon) in [("hipnotic", 23, "inv2_laser"), ("quoth", 23, "inv2_laser"), ("Rogue", 12, "r_lava")] {
        let mut rig = classic(Some(game), false);
        (rig.player.items, rig.player.active_weapon) = (1 << bit, bit);
        rig.wait(1.1);
        assert!(rig.shows(icon), "{game}");
    }
}

#[test]
fn the_dead_see_the_scores_by_rank() {
    let mut rig = classic(None, true);
    rig.player.health = -5;
    rig.tick(&[UpdateName { player: 2, name: b"rival" }, UpdateFrags { player: 2, frags: 7 }, KilledMonster]);
    let texts = rig.texts().join("|");
    assert!(rig.shows("scorebar") && !rig.shows("sbar"));
    assert!(
        texts.contains("Kills: 1/0") && texts.contains("The Floor (floor)") && texts.contains("  7|rival|  0"),
        "{texts}"
    );
}

#[test]
fn hints_go_away_and_the_finale_is_spelled_out() {
    let mut rig = Rig::playing();
    rig.run("viewsize 120");
    rig.tick(&[CenterPrint { text: b"one\ntwo" }]);
    assert_eq!(rig.texts(), ["one", "two"]);
    rig.wait(2.1);
    assert!(rig.texts().is_empty());
    rig.tick(&[Finale { text: b"The end is here" }]);
    rig.wait(0.8);
    assert_eq!(rig.texts(), ["The end"]);
}

#[test]
fn a_forced_intermission_shows_alone_without_the_view() {
    let mut rig = Rig::playing();
    rig.client.force_intermission(Some(temblor_game::Intermission::Scores));
    rig.client.overrides().hud_only = true;
    rig.tick(&[]);
    assert!(rig.views().is_empty() && rig.shows("num_colon") && !rig.shows("face1"));
}

#[test]
fn a_total_of_one_figure_follows_its_slash_at_once() {
    let mut rig = Rig::playing();
    rig.client.force_intermission(Some(temblor_game::Intermission::Scores));
    const TOTAL_SECRETS: u8 = 11;
    const TOTAL_MONSTERS: u8 = 12;
    let total = |stat, value| temblor_protocol::ServerMessage::UpdateStat { stat, value };
    rig.tick(&[total(TOTAL_SECRETS, 5), total(TOTAL_MONSTERS, 50)]);
    let fives: Vec<_> = rig.pictures().into_iter().filter(|(name, _)| *name == "num_5").map(|(_, at)| at.x).collect();
    assert!(matches!(fives[..], [secrets, monsters] if secrets == monsters), "{fives:?}");
}

#[test]
fn long_centred_text_wraps_only_on_request() {
    let mut rig = Rig::playing();
    rig.run("viewsize 120");
    let text = "many words ".repeat(6);
    rig.tick(&[CenterPrint { text: text.as_bytes() }]);
    let lengths = |rig: &Rig| rig.texts().iter().map(String::len).collect::<Vec<_>>();
    assert_eq!(lengths(&rig), [66]);
    rig.run("scr_usekfont 1");
    rig.tick(&[]);
    assert_eq!(lengths(&rig), [49, 17]);
    rig.run("scr_menuscale 2; scr_printspeed 1000");
    rig.tick(&[Finale { text: text.as_bytes() }]);
    rig.wait(0.2);
    assert_eq!(lengths(&rig), [38, 28]);
}
