//! The mixer, heard through its output.

use glam::Vec3;
use temblor_audio::{Emitter, Listener, Mixer, Sound, Stereo};
use temblor_console::{Args, Console, Origin};
use temblor_files::Files;
use temblor_formats::wav::encode_stereo;

const RATE: u32 = 7200;
const PLAYER: i32 = 1;
const LISTENER: Listener =
    Listener { origin: Vec3::ZERO, right: Vec3::NEG_Y, entity: PLAYER, ambient: [0; 4], underwater: false };

/// A sine wave of half the full height.
fn tone(hertz: f32, rate: u32, seconds: f32) -> Vec<u8> {
    let sample = |index| [0.5 * libm::sinf(std::f32::consts::TAU * hertz * index as f32 / rate as f32); 2];
    encode_stereo(rate, &(0..(seconds * rate as f32) as u32).map(sample).collect::<Vec<_>>()).unwrap()
}

fn looped(wav: Vec<u8>, start: u32) -> Vec<u8> {
    [&wav, &b"cue \x1c\0\0\0"[..], &[0; 24], &start.to_le_bytes()].concat()
}

struct Rig {
    mixer: Mixer,
    console: Console,
    files: Files,
}

impl Rig {
    fn new(more: impl IntoIterator<Item = (&'static str, Vec<u8>)>) -> Self {
        let tones = (0..8).map(|index| (format!("sound/{index}.wav"), tone(200.0 + 100.0 * index as f32, 11025, 0.6)));
        let hums = ["sound/hum.wav", "sound/ambience/water1.wav"].map(|name| (name, looped(tone(200.0, 8000, 0.1), 0)));
        let files = Files::in_memory(tones.chain(hums.into_iter().chain(more).map(|(name, wav)| (name.into(), wav))));
        let mut rig = Self { mixer: Mixer::new(RATE, 1), console: Console::new(), files };
        temblor_audio::register(&mut rig.console);
        rig.set("volume", "1");
        rig.mixer.set_listener(LISTENER);
        rig
    }

    fn set(&mut self, cvar: &str, value: &str) {
        self.console.cvars.set_by_name(cvar, value).unwrap();
    }

    fn run(&mut self, line: &str) {
        assert!(self.mixer.execute(&Args::parse(line.as_bytes(), Origin::Local), &mut self.console, &self.files));
    }

    fn start(&mut self, name: &str, [entity, channel]: [i32; 2], origin: [f32; 3], volume: f32, attenuation: f32) {
        let emitter = Emitter { origin: origin.into(), volume, attenuation };
        self.mixer.start(Sound { name, entity, channel, emitter }, &mut self.console, &self.files);
    }

    fn listen_in_blocks(&mut self, seconds: f32, block: usize) -> Vec<Stereo> {
        let mut heard = vec![[9.0; 2]; (seconds * RATE as f32).round() as usize];
        for block in heard.chunks_mut(block) {
            self.mixer.mix(block, &mut self.console, &self.files);
        }
        heard
    }

    fn listen(&mut self, seconds: f32) -> Vec<Stereo> {
        self.listen_in_blocks(seconds, RATE as usize / 72)
    }

    /// Each ear's level over the next stretch; one tone at full volume is 1.
    #[track_caller]
    fn expect(&mut self, seconds: f32, wanted: Stereo) {
        let heard = self.listen(seconds);
        let power = |ear: usize| heard.iter().map(|frame| frame[ear] * frame[ear]).sum::<f32>() / heard.len() as f32;
        let levels = [0, 1].map(|ear| (32.0 * power(ear)).sqrt());
        assert!((0..2).all(|ear| (levels[ear] - wanted[ear]).abs() < 0.03), "{levels:?} is not {wanted:?}");
    }

    fn messages(&mut self) -> Vec<String> {
        self.console.drain_messages().map(|message| String::from_utf8(message.text).unwrap()).collect()
    }
}

/// The levels in this test and the next are those of QuakeSpasm and Ironwail.
#[test]
fn distance_and_side() {
    for (entity, origin, volume, attenuation, levels) in [
        (PLAYER, [0.0, 900.0, 0.0], 1.0, 1.0, [1.0, 1.0]),
        (2, [200.0, 0.0, 0.0], 1.0, 1.0, [0.79, 0.8]),
        (2, [0.0, -600.0, 0.0], 1.0, 1.0, [0.0, 0.79]),
        (2, [0.0, 350.0, 0.0], 1.0, 2.0, [0.6, 0.0]),
        (2, [1200.0, 0.0, 0.0], 1.0, 1.0, [0.0, 0.0]),
        (2, [1200.0, 0.0, 0.0], 0.5, 0.0, [0.49, 0.49]),
        (2, [150.0, -150.0, 0.0], 1.0, 3.0, [0.1, 0.62]),
    ] {
        let mut rig = Rig::new([]);
        rig.start("3.wav", [entity, 1], origin, volume, attenuation);
        rig.expect(0.5, levels);
    }
}

#[test]
fn channels_replace_except_channel_0() {
    for (first, stride, levels) in [(0, 1, [0.68, 0.7]), (2, 0, [0.24, 0.25]), (0, 0, [0.68, 0.7])] {
        let mut rig = Rig::new([]);
        for index in 0..8 {
            rig.start(&format!("{index}.wav"), [2, first + index * stride], [100.0, 0.0, 0.0], 0.25, 0.0);
        }
        rig.expect(0.5, levels);
    }
}

#[test]
fn pitch_and_length_hold_at_any_rate() {
    for rate in [4000, 11025, 22050, 44000, 48000, 64000] {
        let mut rig = Rig::new([("sound/a.wav", tone(100.0, rate, 0.5))]);
        rig.run("play a");
        let heard = rig.listen(0.5);
        assert_eq!(heard.windows(2).filter(|pair| pair[0][0] > 0.1 && pair[1][0] <= 0.1).count(), 50, "{rate}");
        rig.expect(0.1, [0.0; 2]);
        assert_eq!(rig.mixer.playing(), (0, 0));
    }
}

#[test]
fn a_loop_returns_to_its_cue_until_stopped() {
    let steps = encode_stereo(RATE, &[[0.25; 2], [0.5; 2], [-0.5; 2]]).unwrap();
    let mut rig = Rig::new([("sound/a.wav", looped(steps, 1))]);
    rig.start("a.wav", [PLAYER, 2], [0.0; 3], 1.0, 1.0);
    assert_eq!(rig.listen(0.1)[..5], [0.125, 0.25, -0.25, 0.25, -0.25].map(|sample| [sample; 2]));
    rig.mixer.stop(PLAYER, 3);
    assert_eq!(rig.mixer.playing().0, 1);
    rig.mixer.stop(PLAYER, 2);
    rig.expect(0.1, [0.0; 2]);
}

#[test]
fn monsters_never_evict_the_player() {
    let mut rig = Rig::new([]);
    rig.start("hum.wav", [PLAYER, 1], [0.0; 3], 1.0, 1.0);
    for monster in 2..500 {
        rig.start("5.wav", [monster, 1], [0.0; 3], 0.0, 1.0);
    }
    assert_eq!(rig.mixer.playing().0, 128);
    rig.expect(0.5, [1.0; 2]);
}

#[test]
fn static_sounds_add_up_and_follow_the_listener() {
    let mut rig = Rig::new([]);
    for name in ["hum.wav", "hum.wav", "0.wav"] {
        let emitter = Emitter { origin: Vec3::X * 2000.0, volume: 0.5, attenuation: 3.0 };
        rig.mixer.start_static(name, emitter, &mut rig.console, &rig.files);
    }
    rig.expect(0.5, [0.0; 2]);
    rig.mixer.set_listener(Listener { origin: Vec3::X * 1900.0, ..LISTENER });
    rig.expect(0.5, [0.7; 2]);
    rig.run("stopsound");
    rig.expect(0.1, [0.0; 2]);
}

#[test]
fn water_fades_in_even_at_a_high_frame_rate() {
    let mut rig = Rig::new([]);
    rig.mixer.set_listener(Listener { ambient: [255, 0, 255, 255], ..LISTENER });
    rig.expect(0.05, [0.0; 2]);
    rig.listen_in_blocks(0.8, 3);
    rig.expect(0.2, [0.3; 2]);
    rig.set("ambient_level", "0");
    rig.expect(0.1, [0.0; 2]);
}

#[test]
fn water_muffles_high_sounds() {
    let mut rig = Rig::new([("sound/hiss.wav", looped(tone(1800.0, RATE, 0.1), 0))]);
    rig.run("play2 hiss");
    rig.mixer.set_listener(Listener { underwater: true, ..LISTENER });
    rig.listen(0.3);
    rig.expect(0.1, [0.36; 2]);
    rig.set("snd_waterfx", "0");
    rig.listen(0.3);
    rig.expect(0.1, [1.0; 2]);
}

#[test]
fn twins_start_apart_and_runs_repeat_in_any_block_size() {
    let record = |block| {
        let mut rig = Rig::new([]);
        rig.run("playvol 1 0.5 1 0.5");
        rig.listen_in_blocks(0.7, block)
    };
    assert_eq!(record(100), record(37));
    assert_ne!(record(100)[0], [0.0; 2]);
}

#[test]
fn music_loops_pauses_and_keeps_its_sides() {
    let mut rig = Rig::new([("music/Track02.wav", encode_stereo(11025, &[[0.0, 0.354]; 5000]).unwrap())]);
    rig.mixer.play_track(2, &mut rig.console, &rig.files);
    rig.expect(1.5, [0.0, 1.0]);
    rig.run("music_pause");
    rig.expect(0.1, [0.0; 2]);
    rig.run("cd resume");
    rig.set("bgmvolume", "0.5");
    rig.expect(0.1, [0.0, 0.5]);
    rig.run("music_loop off");
    rig.listen(0.5);
    rig.expect(0.1, [0.0; 2]);
    rig.run("music track02");
    rig.expect(0.1, [0.0, 0.5]);
    rig.mixer.play_track(0, &mut rig.console, &rig.files);
    rig.expect(0.1, [0.0; 2]);
    assert_eq!(rig.messages(), [""; 0]);
}

#[test]
fn bad_files_warn_once_and_stay_silent() {
    let empty = looped(tone(1.0, RATE, 0.0), 0);
    let mut rig =
        Rig::new([("sound/cut.wav", b"RIFF".into()), ("sound/empty.wav", empty), ("music/a.ogg", b"OggS".into())]);
    rig.run("play absent absent cut cut empty empty");
    rig.run("music a");
    rig.expect(0.1, [0.0; 2]);
    let expected = [
        "sound/absent.wav: not found in the game's folders",
        "sound/cut.wav: the file ends inside its header",
        "music/a.ogg: not a whole Ogg Vorbis, Opus, MP3, FLAC or WAV file",
    ];
    assert_eq!(rig.messages(), expected);
}

#[test]
fn a_damaged_replacement_warns_once_and_gives_way_to_the_base_games() {
    let mut rig = Rig::new([]);
    rig.files = rig.files.with_overlay([("sound/3.wav", b"RIFF".to_vec())].into_iter().collect());
    for _ in 0..2 {
        rig.start("3.wav", [PLAYER, 1], [0.0; 3], 1.0, 1.0);
    }
    rig.expect(0.5, [1.0; 2]);
    assert_eq!(rig.messages(), ["sound/3.wav: the file ends inside its header"]);
}

#[test]
fn a_thousand_static_sounds_play_beside_the_moving_ones() {
    let mut rig = Rig::new([]);
    let emitter = Emitter { origin: Vec3::X, volume: 0.1, attenuation: 0.0 };
    for _ in 0..1024 {
        rig.mixer.start_static("hum.wav", emitter, &mut rig.console, &rig.files);
    }
    for monster in 2..200 {
        rig.start("5.wav", [monster, 1], [0.0; 3], 1.0, 1.0);
    }
    assert_eq!(rig.mixer.playing(), (128, 1024));
}

#[test]
fn a_missing_track_is_silence_and_no_error() {
    let mut rig = Rig::new([]);
    rig.mixer.play_track(7, &mut rig.console, &rig.files);
    rig.expect(0.1, [0.0; 2]);
    assert!(rig.console.drain_messages().all(|message| message.severity == temblor_console::Severity::Info));
}

#[test]
fn wild_numbers_stay_in_range() {
    for wild in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, -1.0] {
        let mut rig = Rig::new([]);
        rig.start("0.wav", [2, 0], [wild; 3], 1.0, 1.0);
        rig.start("1.wav", [2, 0], [1.0; 3], wild, 1.0);
        rig.start("2.wav", [2, 0], [1.0; 3], 1.0, wild);
        rig.mixer.start_local("3.wav", wild, &mut rig.console, &rig.files);
        rig.mixer.set_listener(Listener { right: Vec3::splat(wild), ambient: [255; 4], underwater: true, ..LISTENER });
        for cvar in ["ambient_level", "ambient_fade", "snd_waterfx"] {
            rig.set(cvar, &wild.to_string());
        }
        assert!(rig.listen(0.1).as_flattened().iter().all(|sample| sample.abs() <= 1.0), "{wild}");
    }
}

/// Half a second of 200 Hz at 8 kHz: half the full height on the left, and a quarter on the right.
const COMPRESSED_TONES: [(&str, &str, &[u8]); 4] = [
    ("music/a.opus", "sound/a.opus", include_bytes!("tones/tone.opus")),
    ("music/a.ogg", "sound/a.ogg", include_bytes!("tones/tone.ogg")),
    ("music/a.mp3", "sound/a.mp3", include_bytes!("tones/tone.mp3")),
    ("music/a.flac", "sound/a.flac", include_bytes!("tones/tone.flac")),
];

#[test]
fn compressed_files_play_as_music_and_as_effects() {
    for (music, effect, bytes) in COMPRESSED_TONES {
        let mut rig = Rig::new([(music, bytes.to_vec()), (effect, bytes.to_vec())]);
        rig.run("play a.wav");
        rig.expect(0.5, [0.75; 2]);
        rig.run("music a");
        rig.expect(2.0, [1.0, 0.5]);
    }
}

#[test]
fn music_files_are_described() {
    let expected = [
        "Ogg Opus, stereo, 48000 Hz, 0.50 s",
        "Ogg Vorbis, stereo, 8000 Hz, 0.5",
        "MP3, stereo, 8000 Hz, 0.",
        "FLAC, stereo, 8000 Hz, 0.50 s",
    ];
    for ((_, _, bytes), start) in COMPRESSED_TONES.into_iter().zip(expected) {
        let summary = temblor_audio::summarize_music(bytes).unwrap();
        assert!(summary.starts_with(start), "{summary}");
        assert!(temblor_audio::summarize_music(&bytes[..20]).is_err(), "{summary}");
    }
}

#[test]
fn damaged_music_stays_in_range() {
    let mut rng = temblor_base::Random::new(1, "damage");
    for (name, _, bytes) in COMPRESSED_TONES {
        for _ in 0..20 {
            let mut damaged = bytes.to_vec();
            damaged[rng.below(200) as usize] = rng.next_u32() as u8;
            damaged[rng.below(bytes.len() as u32) as usize] = rng.next_u32() as u8;
            let mut rig = Rig::new([(name, damaged)]);
            rig.run("music a");
            assert!(rig.listen(0.6).as_flattened().iter().all(|sample| sample.abs() <= 0.5));
        }
    }
}
