//! The game is the same at any frame rate, and only the smoothness of the picture differs.

use temblor_engine::TICK;
use temblor_scene::{Frame, Pass, View};

use crate::rig::{Rig, server_progs};

const RATES: [f64; 4] = [60.0, 72.0, 144.0, 250.0];

/// Puts the player at the map's start. `impulse 100` calls the test's `begin`, and `each_tick` runs from then on.
const MOD: &str = r#"
    void(entity, vector) setorigin = #2; void(entity, string) setmodel = #3; string(string) precache_model = #20;
    string(string) precache_sound = #19; void(entity, float, string, float, float) sound = #8;
    void(entity, string) centerprint = #73;
    vector start; float ticks, has_begun; entity thing; void() begin, each_tick;
    void info_player_start() { start = self.origin; }
    void spawn_thing(string model) { precache_model(model); thing = spawn(); setmodel(thing, model); setorigin(thing, start); }
    void StartFrame() {
        if (!player) return;
        if (!has_begun) { setorigin(player, start); player.view_ofs = '0 0 22'; }
        if (player.impulse == 100) { player.impulse = 0; has_begun = 1; begin(); }
        if (has_begun) { ticks++; each_tick(); }
    }"#;

struct Game {
    rig: Rig,
    rate: f64,
}

impl Game {
    fn new(rate: f64, source: &str, files: &[(&str, &[u8])]) -> Self {
        let progs = server_progs(&format!("{MOD} {source}"));
        let files = [files, &[("progs.dat", &progs)]].concat();
        let mut rig = Rig::new(&files, |settings| settings.sample_rate = Some(11_025));
        rig.run("con_notifytime 0; map start", 30);
        let mut game = Self { rig, rate };
        game.play("", 0.25);
        game.rig.engine.command("impulse 100");
        game
    }

    /// Runs a console line and plays on, and returns what `watch` makes of each frame.
    fn watch<T>(&mut self, line: &str, seconds: f64, mut watch: impl FnMut(&mut Rig) -> T) -> Vec<T> {
        self.rig.engine.command(line);
        let step = |_| {
            self.rig.engine.step(&[], 1.0 / self.rate);
            self.rig.said.extend(self.rig.engine.messages().map(|message| message.text + "\n"));
            watch(&mut self.rig)
        };
        let frames = (0..(seconds * self.rate).round() as u32).map(step).collect();
        assert_eq!(self.rig.engine.error_count(), 0, "{}", self.rig.said);
        frames
    }

    fn play(&mut self, line: &str, seconds: f64) {
        self.watch(line, seconds, |_| ());
    }

    /// The seconds, out of the next three, in which `is_so` holds.
    fn seconds_of(&mut self, is_so: impl FnMut(&mut Rig) -> bool) -> f64 {
        self.watch("", 3.0, is_so).into_iter().filter(|&was_so| was_so).count() as f64 / self.rate
    }
}

fn view(frame: &Frame) -> &View {
    frame.passes().find_map(|pass| if let Pass::View(view) = pass { Some(view) } else { None }).unwrap()
}

#[track_caller]
fn assert_even(places: &[f32], speed: f64, rate: f64) {
    let is_right = |pair: &[f32]| (f64::from(pair[1] - pair[0]) * rate / speed - 1.0).abs() < 0.15;
    assert!(places.windows(2).all(is_right), "at {rate}: {places:?}");
}

#[track_caller]
fn assert_near(found: f64, expected: f64, slack: f64, rate: f64) {
    assert!((found - expected).abs() <= slack, "at {rate}: {found} is not {expected}");
}

#[test]
fn each_wait_lets_one_move_reach_the_server() {
    let source = r#"float held; void begin() {} void each_tick() {
        if (player.impulse) sprint(player, sprintf("<%g>", player.impulse));
        if (player.button0 && !held) sprint(player, "<fire>");
        if (player.impulse == 9) sprint(player, "\n");
        player.impulse = 0; held = player.button0;
    }"#;
    let line = "impulse 2; wait; impulse 3; wait; +attack; wait; -attack; wait; +attack; -attack; wait; wait;";
    for rate in RATES.into_iter().chain([30.0, 71.0, 73.0, 1000.0]) {
        let mut game = Game::new(rate, source, &[]);
        game.play("", 0.1);
        game.play(&format!("{} impulse 9", line.repeat(15)), 3.5);
        assert!(game.rig.said.contains(&"<2><3><fire><fire>".repeat(15)), "at {rate}: {}", game.rig.said);
    }
}

#[test]
fn client_quakec_sees_one_input_frame_for_each_tick() {
    let module = r#"float input_timelength; void(...) print = #339; string(float) ftos = #26; float(float) rint = #36;
        void CSQC_UpdateView(float width, float height, float notmenu) {}
        void CSQC_Input_Frame() { print("<", ftos(rint(input_timelength * 7200)), ">\n"); }"#;
    let module = temblor_qcc::compile_str(module).unwrap().bytes;
    for rate in RATES {
        let mut game = Game::new(rate, "void begin() {} void each_tick() {}", &[("csprogs.dat", &module)]);
        game.rig.said.clear();
        game.play("", 1.0);
        assert_eq!(game.rig.said, "<100>\n".repeat(72), "at {rate}");
    }
}

#[test]
fn keys_turn_the_view_as_far() {
    for rate in RATES {
        let mut game = Game::new(rate, "void begin() {} void each_tick() {}", &[]);
        let mut turn = |line: &str, seconds| {
            let before = game.rig.engine.client().view_angles().y;
            game.play(line, seconds);
            f64::from(game.rig.engine.client().view_angles().y - before).rem_euclid(360.0)
        };
        assert_near(turn("+left", 1.0), 210.0 * (1.0 - TICK / 2.0), 1.5, rate);
        // A script that turns for one move gets half of that move's turn, as a key that has just gone down does.
        turn("-left; cl_yawspeed 4800", 0.1);
        assert_near(turn("wait; +left; wait; -left", 0.2), 50.0, 10.1, rate);
    }
}

#[test]
fn a_leaping_monster_moves_evenly() {
    let source = r#"void begin() { spawn_thing("progs/player.mdl"); thing.movetype = 4; thing.flags = 1; }
        void each_tick() { setorigin(thing, start + ticks * '1.5 0 0'); }"#;
    for rate in RATES {
        let mut game = Game::new(rate, source, &[]);
        game.play("", 0.1);
        assert_even(&game.watch("", 0.3, |rig| view(rig.engine.frame()).entities[0].origin.x), 108.0, rate);
    }
}

#[test]
fn a_monster_that_walks_on_a_lift_rises_evenly_and_steps_smoothly() {
    let source = r#"void begin() { spawn_thing("progs/player.mdl"); thing.movetype = 4; thing.flags = 1; }
        void each_tick() { setorigin(thing, start + ticks * '0 0 1.5' + (ticks & ~7) * '1 0 0'); }"#;
    // At 72 the step is abrupt, as it is in Ironwail.
    for rate in [60.0, 144.0, 250.0] {
        let mut game = Game::new(rate, source, &[]);
        game.play("", 0.1);
        let places = game.watch("", 0.3, |rig| view(rig.engine.frame()).entities[0].origin);
        assert_even(&places.iter().map(|place| place.z).collect::<Vec<_>>(), 108.0, rate);
        assert!(places.windows(2).all(|pair| pair[1].x - pair[0].x < 2.0), "at {rate}: {places:?}");
    }
}

#[test]
fn the_view_on_a_lift_moves_evenly() {
    for (rate, speed) in RATES.into_iter().flat_map(|rate| [-144.0, 72.0, 144.0].map(|speed| (rate, speed))) {
        let source = format!(
            "void begin() {{}} void each_tick() {{ player.flags |= 512; setorigin(player, start + ticks * '0 0 {}'); }}",
            speed * TICK
        );
        let mut game = Game::new(rate, &source, &[]);
        game.play("", 0.3);
        assert_even(&game.watch("", 0.3, |rig| view(rig.engine.frame()).camera.origin.z), speed, rate);
    }
}

#[test]
fn a_trail_has_as_many_particles() {
    let source = r#".float modelflags; void begin() { spawn_thing("progs/player.mdl"); thing.modelflags = 4; }
        void each_tick() { setorigin(thing, start + ticks * '0.5 0 0'); }"#;
    for rate in RATES {
        let mut game = Game::new(rate, source, &[]);
        let counts = game.watch("", 1.0, |rig| view(rig.engine.frame()).particles.len());
        assert_near(counts[counts.len() - 1] as f64, 70.0, 2.0, rate);
    }
}

#[test]
fn no_muzzle_flash_is_missed() {
    let source = r#"void begin() { spawn_thing("progs/player.mdl"); }
        void each_tick() { if (ticks % 13 == 0 && ticks <= 13 * 12) thing.effects |= 2; }"#;
    for rate in RATES {
        let lit = Game::new(rate, source, &[]).watch("", 2.5, |rig| !view(rig.engine.frame()).lights.is_empty());
        assert_eq!(lit.windows(2).filter(|pair| pair == &[false, true]).count(), 12, "at {rate}");
    }
}

#[test]
fn tints_kicks_and_centred_text_last_as_long() {
    let source = r#"void each_tick() {} void begin() {
        centerprint(player, "hint"); player.dmg_take = 60; player.dmg_inflictor = spawn();
        setorigin(player.dmg_inflictor, start + '100 0 0');
    }"#;
    for rate in RATES {
        let game = || Game::new(rate, source, &[]);
        let shows_hint = |frame: &Frame| frame.draws().iter().any(|draw| frame.text(draw) == b"hint");
        assert_near(game().seconds_of(|rig| shows_hint(rig.engine.frame())), 2.0, 0.03, rate);
        assert_near(game().seconds_of(|rig| view(rig.engine.frame()).color_blend.w > 0.0), 0.6, 0.03, rate);
        assert_near(game().seconds_of(|rig| rig.engine.client().eye().unwrap().angles.x != 0.0), 0.5, 0.03, rate);
    }
}

#[test]
fn a_sound_is_as_long_and_as_loud() {
    let source =
        r#"void each_tick() {} void begin() { precache_sound("tone.wav"); sound(player, 1, "tone.wav", 1, 0); }"#;
    let tone = temblor_formats::wav::encode_stereo(11_025, &[[0.5; 2]; 5000]).unwrap();
    let heard = RATES.map(|rate| {
        let mix = |rig: &mut Rig| {
            let mut samples = vec![[0.0; 2]; (11_025.0 / rate) as usize];
            rig.engine.mix(&mut samples);
            samples.iter().map(|pair| f64::from(pair[0])).sum::<f64>()
        };
        let mut game = Game::new(rate, source, &[("sound/tone.wav", &tone)]);
        game.watch("bgmvolume 0; ambient_level 0", 1.0, mix).into_iter().sum::<f64>()
    });
    assert!(heard[0] > 100.0 && heard.iter().all(|sum| (sum / heard[0] - 1.0).abs() < 0.01), "{heard:?}");
}
