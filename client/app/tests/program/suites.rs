//! `temblor new` and `temblor test`, as a HUD's author uses them.

use std::fs;
use std::path::PathBuf;

use temblor_engine::{Engine, Event, Image, Key, Settings, TICK};

use crate::scratch::{Scratch, assert_says};

/// A folder that `temblor new` has filled.
pub struct Hud(Scratch);

impl Hud {
    pub fn new() -> Self {
        let hud = Self(Scratch::with(&[]));
        hud.run("new .", 0);
        hud
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path(name)
    }

    /// All that it printed.
    #[track_caller]
    pub fn run(&self, line: &str, status: i32) -> String {
        let (out, err) = self.0.run(line, status);
        out + &err
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn edit(&self, name: &str, old: &str, new: &str) {
        assert!(self.read(name).contains(old));
        fs::write(self.path(name), self.read(name).replace(old, new)).unwrap();
    }

    /// Writes `own.test.toml`, whose cases play this mod on a small screen.
    pub fn suite(&self, cases: &str) {
        let defaults = "version = 1\n[defaults]\nmods = ['.']\nmap = 'start'\nsizes = ['320x200']\n";
        fs::write(self.path("own.test.toml"), format!("{defaults}{cases}")).unwrap();
    }

    /// Where the HUD's source has this text, as the program would give it.
    pub fn place_of(&self, text: &str) -> String {
        format!("hud.qc:{}", self.read("src/hud.qc").lines().position(|line| line.contains(text)).unwrap() + 1)
    }
}

#[test]
fn a_change_fails_names_its_line_and_can_be_accepted() {
    let hud = Hud::new();
    assert_says(&hud.run("test", 0), &["7 passed, 0 failed; 9 shots"]);
    assert_eq!(hud.run("qcc src/csprogs.src", 0), "", "the source gives warnings");
    assert_says(&hud.run("new .", 1), &["not empty"]);

    hud.edit("src/hud.qc", "DANGER = '1 0.2 0.1'", "DANGER = '1 0 1'");
    let failed = hud.run("test", 1);
    assert_says(
        &failed,
        &["FAIL tests/hud: low health", "shot \"dying\"", &hud.place_of("DANGER : HEALTHY"), "1 failed"],
    );

    let kept = hud.path("tests/hud.shots/low-health--hurt@640x480.png");
    let written_at = kept.metadata().unwrap().modified().unwrap();
    fs::copy(&kept, hud.path("tests/hud.shots/old.png")).unwrap();
    assert_says(&hud.run("test --update", 0), &["1 updated", "No case uses", "old.png"]);
    assert_eq!(kept.metadata().unwrap().modified().unwrap(), written_at);
    hud.run("test", 0);

    fs::remove_file(kept).unwrap();
    assert_says(&hud.run("test . low", 1), &["there is no reference", "0 passed, 1 failed"]);
}

#[test]
fn shards_threads_and_a_players_config_change_nothing() {
    let hud = Hud::new();
    fs::write(hud.path("config.cfg"), "scr_sbarscale 2\ngamma 0.5\n").unwrap();
    let shards =
        ["1/3 --threads 1", "2/3 --threads 4", "3/3"].map(|shard| hud.run(&format!("test --shard {shard}"), 0));
    let mut ran: Vec<_> =
        shards.iter().flat_map(|text| text.lines()).filter_map(|line| line.strip_prefix("  ok ")).collect();
    let listed = hud.run("test --list", 0);
    let mut listed: Vec<_> = listed.lines().collect();
    ran.sort_unstable();
    listed.sort_unstable();
    assert_eq!((ran.len(), ran), (7, listed));
    hud.run("test --shard 0/3", 2);
    hud.run("test -game other", 2);
    assert_says(&hud.run("test . nothing", 1), &["leave none of the 7 runs"]);
    assert_says(&hud.run("test src", 1), &["no NAME.test.toml"]);
}

#[test]
fn input_moves_the_game_and_expectations_see_it() {
    let hud = Hud::new();
    hud.suite(
        r#"[[case]]
        name = "passes"
        cvars = { sensitivity = 3, m_yaw = 0.022 }
        steps = [
          { expect_fields = { classname = "player", health = 100 } },
          { command = "god" }, { expect_text = "ON" }, { expect_no_text = "OFF" },
          { command = "noclip; setpos 8 16 32 0 0 0" }, { expect_fields = { origin = [8, 16, 32] } },
          { mouse = [-500, 0] }, { expect_fields = { v_angle = [0, 33, 0] }, within = 0.1 },
          { command = "bind ABUTTON \"echo pad\"" }, { wait = 1 }, { press = "abutton" }, { expect_text = "pad" },
          { force = { 40 = 0.1, 41 = "text", items = ["key1", "sigil4"] } }, { force = { items = "+key2", health = 3 } },
          { expect_stats = { 40 = 0.1, 41 = "text", items = ["key1", "key2", "sigil4"], health = 3 }, timeout = 0 },
          { force = { health = false } }, { expect_stats = { health = 100 }, timeout = 0 },
        ]
        [[case]]
        name = "wrong stat"
        steps = [{ expect_stats = { health = 99 }, timeout = 2 }]
        [[case]]
        name = "typo"
        steps = [{ command = "forcestta health 1" }, { shot = "a" }]
        [[case]]
        name = "outside"
        steps = [{ shot = "a", region = [300, 0, 30, 30] }]
        "#,
    );
    let said = hud.run("test own.test.toml", 1);
    assert_says(&said, &["  ok own: passes", "own.test.toml:21: after 2 frames, stat health is 100, not 99"]);
    assert_says(&said, &["did you mean \"forcestat\"", "reaches outside the 320x200 frame", "1 passed, 3 failed"]);
}

#[test]
fn a_cvar_must_be_one_that_the_game_could_heed() {
    let hud = Hud::new();
    hud.edit(
        "src/hud.qc",
        "float is_low = health",
        "float is_low = cvar(\"hud_alarm\") || autocvar_hud_panic || health",
    );
    hud.edit("src/hud.qc", "const float MARGIN", "var float autocvar_hud_panic; const float MARGIN");
    fs::write(hud.path("autoexec.cfg"), "set from_config 0").unwrap();
    let case = |(name, keys)| {
        format!("[[case]]\nname = '{name}'\n{keys}\nsteps = [{{ expect_stats = {{ health = 100 }} }}]\n")
    };
    let cases = [
        ("known", "cvars = { fov = 100, hud_alarm = 1, hud_panic = 1, from_config = 1 }\nnew_cvars = { own = 1 }"),
        ("engine", "cvars = { sensitivty = 3 }"),
        ("mod", "cvars = { hud_alram = 1 }"),
        ("command", "new_cvars = { fog = 1 }"),
    ];
    hud.suite(&cases.map(case).concat());
    let said = hud.run("test own.test.toml", 1);
    assert_says(&said, &["  ok own: known", "toml:13: the game has no cvar `sensitivty`; did you mean `sensitivity`?"]);
    assert_says(&said, &["`hud_alram`; did you mean `hud_alarm`?", "`fog` is a command", "1 passed, 3 failed"]);
}

#[test]
fn a_mask_hides_a_change_and_a_region_crops() {
    let hud = Hud::new();
    let steps = |health| format!("steps = [{{ force = {{ health = {health} }} }}, {{ shot = 'a' }}]");
    hud.suite(&format!("[[case]]\nname = 'b'\nhud_only = true\nregion = [0, -50, 200, 50]\n{}", steps(90)));
    hud.run("test own.test.toml --update", 0);
    let reference = Image::load(hud.path("own.shots/b--a@320x200.png")).unwrap();
    assert_eq!((reference.width, reference.height, reference.pixel(199, 0)), (200, 50, Some([0; 4])));
    hud.edit("own.test.toml", &steps(90), &steps(50));
    hud.run("test own.test.toml", 1);
    hud.edit("own.test.toml", "hud_only", "masks = [[0, -40, 104, 40]]\nhud_only");
    hud.run("test own.test.toml", 0);
}

#[test]
fn broken_quakec_fails_with_its_place_and_writes_no_reference() {
    let hud = Hud::new();
    hud.suite("[[case]]\nname = 'a'\nsteps = [{ shot = 'b' }, { force = { health = 1 } }, { shot = 'c' }]");
    hud.edit(
        "src/hud.qc",
        "float is_low = health",
        "var void() nothing; if (health == 1) nothing();\nfloat is_low = health",
    );
    assert_says(&hud.run("test own.test.toml --update", 1), &[&hud.place_of("nothing();"), "CSQC_DrawHud"]);
    assert!(!hud.path("own.shots").exists());
    hud.edit("src/hud.qc", "nothing();", "missing();");
    assert_says(&hud.run("test tests", 1), &[&hud.place_of("missing();"), "(as above)", "0 passed, 7 failed"]);
}

#[test]
fn coverage_tells_lines_that_ran_from_those_that_did_not() {
    let hud = Hud::new();
    hud.run("test --coverage out/lcov.info", 0);
    let lcov = hud.read("out/lcov.info");
    let count = |text: &str| {
        let prefix = format!("DA:{},", hud.place_of(text).trim_start_matches("hud.qc:"));
        lcov.lines().find_map(|line| line.strip_prefix(&prefix)).unwrap().parse::<u64>().unwrap()
    };
    assert!(lcov.replace('\\', "/").starts_with("SF:src/hud.qc\n"), "{lcov}");
    assert_eq!((count("return \"gfx/sb_rocket\""), count("return \"gfx/sb_nails\"")), (1, 0));
}

#[test]
fn recorded_play_replays_to_the_pixel() {
    let hud = Hud::new();
    let mut settings = Settings::default();
    (settings.user_dir, settings.size, settings.seed) = (Some(hud.path("user")), (320, 200), u64::MAX - 5);
    settings.commands =
        ["con_notifytime 0", "sensitivity 7", "set mine 1", "bind i +forward", "map start"].map(String::from).into();
    let mut engine = Engine::new(&settings).unwrap();
    engine.wait(40).unwrap();
    engine.step(&[Event::Command("recordcase walk".into())], TICK);
    let start = engine.vector(1, "origin").unwrap();
    for frame in 0..150_u8 {
        let mut events = vec![Event::MouseMotion(0.37, 0.11), Event::MouseMotion(-0.1, 0.0)];
        events.extend((frame == 3).then_some(Event::KeyDown(Key::ascii(b'i'))));
        events.extend((frame == 90).then_some(Event::KeyDown(Key::MOUSE1)));
        engine.step(&events, 0.003 + f64::from(frame % 7) * 0.004);
    }
    engine.command("stopcase");
    engine.wait(2).unwrap();
    assert_ne!(engine.vector(1, "origin").unwrap()[..2], start[..2]);

    hud.run("test user --update", 0);
    assert_eq!(Image::load(hud.path("user/temblor/cases/walk.shots/walk--end@320x200.png")), engine.screenshot());
}
