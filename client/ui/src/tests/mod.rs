//! Drives the interface with synthetic events, over a game that has a palette and little else.

mod console;
mod menu;
mod module;

use glam::{UVec2, Vec2};
use temblor_base::Random;
use temblor_base::text::plain;
use temblor_console::{Console, Key, Origin, Severity};
use temblor_files::{Files, Setup};
use temblor_scene::Frame;

use crate::ui::Focus;
use crate::{Link, Options, Status, Ui};

const STEP: f64 = 1.0 / 72.0;
const PLAYING: Status = Status { link: Link::SinglePlayer, is_shown: true, can_save: true };

struct Rig {
    ui: Ui,
    console: Console,
    frame: Frame,
    /// The words of each command that was left for the engine.
    passed: Vec<Vec<String>>,
    printed: String,
    errors: Vec<String>,
}

fn game(contents: &[(&str, &[u8])], user: Option<&tempfile::TempDir>) -> Files {
    let mut setup = Setup { user: user.map(|folder| folder.path().to_owned()), ..Setup::default() };
    setup.built_in.insert("gfx/palette.lmp", vec![128; 768]);
    for (name, bytes) in contents.iter() {
        setup.built_in.insert(name, bytes.to_vec());
    }
    Files::open(setup).unwrap()
}

impl Rig {
    fn new(contents: &[(&str, &[u8])]) -> Self {
        Self::over(&game(contents, None), false)
    }

    fn playing(contents: &[(&str, &[u8])]) -> Self {
        let mut rig = Self::new(contents);
        rig.ui.set_status(PLAYING);
        rig
    }

    fn over(files: &Files, keeps_history: bool) -> Self {
        let mut console = Console::new();
        crate::register(&mut console);
        console.binds.set(Key::BACKQUOTE, b"toggleconsole", Origin::Local);
        let save_title = |bytes: &[u8]| bytes.strip_prefix(b"5\n").map(<[u8]>::to_vec);
        let ui = Ui::new(files, Options { seed: 0, keeps_history, save_title, coverage: None }).unwrap();
        let frame = Frame::new(UVec2::new(640, 480), files.palette().unwrap());
        Self { ui, console, frame, passed: Vec::new(), printed: String::new(), errors: Vec::new() }
    }

    fn resize(&mut self, width: u32, height: u32) {
        self.frame.size = UVec2::new(width, height);
        self.ui.resize(self.frame.size);
    }

    fn collect_text(&mut self) {
        for message in self.console.drain_messages() {
            self.ui.print(&message);
            match message.severity {
                Severity::Error => self.errors.push(plain(&message.text)),
                _ => self.printed += &plain(&message.text),
            }
        }
    }

    fn step(&mut self, seconds: f64) {
        while let Some(args) = self.console.next_command() {
            self.collect_text();
            if !self.ui.execute(&args, &mut self.console) {
                self.passed.push((0..args.len()).map(|index| args.text(index).into_owned()).collect());
            }
        }
        self.collect_text();
        self.ui.advance(seconds, seconds, &mut self.console);
        self.frame.clear();
        self.ui.draw(&mut self.frame, &mut self.console);
        self.collect_text();
    }

    fn run(&mut self, line: &str) {
        self.console.append_line(line, Origin::Local);
        self.step(STEP);
    }

    fn down(&mut self, key: Key, typed: Option<char>) {
        if !self.ui.key_down(key, typed, false, &mut self.console) {
            self.ui.play_key(key, &mut self.console);
        }
    }

    fn up(&mut self, key: Key) {
        self.ui.key_up(key, &mut self.console);
        self.console.release(key);
    }

    fn press(&mut self, keys: &[Key]) {
        for &key in keys {
            self.down(key, None);
            self.up(key);
            self.step(STEP);
        }
    }

    /// All in one step.
    fn type_text(&mut self, text: &str) {
        for character in text.chars() {
            self.down(Key::ascii(character as u8), Some(character));
            self.up(Key::ascii(character as u8));
        }
        self.step(STEP);
    }

    fn point(&mut self, pixel: Vec2) {
        self.ui.pointer(pixel, &mut self.console);
        self.step(STEP);
    }

    /// Returns each run of text in the frame, with the middle of its first glyph, from the top down.
    fn runs(&self) -> Vec<(String, Vec2)> {
        let runs = self.frame.draws().iter().filter_map(|draw| match draw.shape {
            temblor_scene::Shape::Glyphs { first, .. } => {
                Some((plain(self.frame.text(draw)), first.position + first.size / 2.0))
            }
            _ => None,
        });
        let mut runs: Vec<_> = runs.collect();
        runs.sort_by(|one, other| one.1.y.total_cmp(&other.1.y));
        runs
    }

    fn shown(&self) -> Vec<String> {
        self.runs().into_iter().map(|(text, _)| text).collect()
    }

    fn shows(&self, text: &str) -> bool {
        self.shown().iter().any(|run| run.contains(text))
    }

    fn place_of(&self, text: &str) -> Vec2 {
        self.runs().into_iter().find(|run| run.0 == text).unwrap_or_else(|| panic!("{text}: {:?}", self.shown())).1
    }

    fn click(&mut self, text: &str) {
        self.point(self.place_of(text));
        self.press(&[Key::MOUSE1]);
    }

    fn take_commands(&mut self) -> Vec<String> {
        self.passed.drain(..).map(|words| words.join("|")).collect()
    }

    fn cvar(&self, name: &str) -> String {
        plain(&self.console.cvars.find(name).unwrap().text)
    }
}

#[test]
fn any_events_at_any_size_are_harmless() {
    let keys: Vec<_> = Key::names().filter_map(Key::from_name).chain((b'a'..=b'z').map(Key::ascii)).collect();
    let pages = ["menu_keys", "menu_host", "menu_join", "menu_setup", "menu_save", "menu_maps", "toggleconsole"];
    let mut random = Random::new(1, "events");
    let mut pick = move |count: usize| random.below(count as u32) as usize;
    let mut rig = Rig::playing(&[("maps/start.bsp", b"")]);
    rig.run("set _cl_name player; set hostname here");
    for _ in 0..4000 {
        let wild = ["nan", "-1", "1e30", "0", "0.3", "2"][pick(6)];
        match pick(24) {
            0 => rig.resize([1, 100, 640, 3840][pick(4)], [1, 90, 480, 2160][pick(4)]),
            1 => rig.run(pages[pick(pages.len())]),
            2 => rig.run(&format!(
                "{} {wild}",
                ["scr_conscale", "scr_conspeed", "con_notifylines", "scr_consize"][pick(4)]
            )),
            3 => rig.ui.set_status([PLAYING, Status::default()][pick(2)]),
            4..=6 => rig.point(Vec2::new(pick(800) as f32, pick(600) as f32)),
            7 => drop(rig.ui.text(['é', '\n', '"', '語'][pick(4)], &mut rig.console)),
            8 => rig.down([Key::CTRL, Key::SHIFT, Key::MOUSE1][pick(3)], None),
            9 | 10 => rig.type_text("me "),
            _ => rig.press(&[keys[pick(keys.len())]]),
        }
    }
    rig.ui.close(&mut rig.console);
    rig.ui.set_status(PLAYING);
    assert_eq!((rig.ui.focus(), &rig.errors[..]), (Focus::Game, &[][..]));
}
