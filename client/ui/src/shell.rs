//! What every part of the interface may see and use.

use glam::UVec2;
use temblor_console::Key;
use temblor_files::{FileError, Files};
use temblor_scene::Pictures;
use temblor_vm::CoverageSink;

/// A mod's menu that plays sounds in a loop loses the excess.
const MAX_WAITING_SOUNDS: usize = 64;

#[derive(Clone, Debug)]
pub struct Options {
    pub seed: u64,
    /// Whether the console's history is read from the user folder and written back.
    pub keeps_history: bool,
    /// The title of a saved game, if the bytes are one.
    pub save_title: fn(&[u8]) -> Option<Vec<u8>>,
    /// If there is one, a mod's menu counts its statements and reports there.
    pub coverage: Option<CoverageSink>,
}

/// What the client is connected to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Link {
    #[default]
    None,
    Demo,
    /// One of the demos that play until a game starts.
    DemoLoop,
    SinglePlayer,
    /// The built-in server, open to others.
    Host,
    Remote,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Status {
    pub link: Link,
    /// A level is on the screen.
    pub is_shown: bool,
    pub can_save: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sound {
    /// The name is relative to `sound/`.
    pub name: String,
    pub volume: f32,
}

#[derive(Clone, Copy)]
pub enum MenuSound {
    Move,
    Enter,
    Adjust,
    Talk,
}

#[derive(Clone, Copy, Default)]
pub struct Modifiers {
    pub shift: bool,
    pub control: bool,
    pub alt: bool,
}

impl Modifiers {
    pub fn follow(&mut self, key: Key, is_down: bool) {
        match key {
            Key::SHIFT => self.shift = is_down,
            Key::CTRL => self.control = is_down,
            Key::ALT => self.alt = is_down,
            _ => {}
        }
    }

    /// Control with Alt is how some systems report AltGr, which types.
    pub fn is_shortcut(self) -> bool {
        self.control && !self.alt
    }
}

pub struct Shell {
    pub options: Options,
    pub files: Files,
    pub pictures: Pictures,
    pub status: Status,
    pub time: f64,
    /// This is measured in pixels.
    pub screen: UVec2,
    pub modifiers: Modifiers,
    pub sounds: Vec<Sound>,
    /// Where a pen formats its text.
    pub scratch: Vec<u8>,
}

/// Opens the pictures without warnings, since the client has reported what is wrong with the font and `gfx.wad`.
pub fn open_pictures(files: &Files) -> Result<Pictures, FileError> {
    let mut pictures = Pictures::new(files)?;
    pictures.take_warnings();
    Ok(pictures)
}

impl Shell {
    pub fn new(files: &Files, options: Options) -> Result<Self, FileError> {
        Ok(Self {
            options,
            files: files.clone(),
            pictures: open_pictures(files)?,
            status: Status::default(),
            time: 0.0,
            screen: UVec2::new(640, 480),
            modifiers: Modifiers::default(),
            sounds: Vec::new(),
            scratch: Vec::new(),
        })
    }

    pub fn play(&mut self, name: &str, volume: f32) {
        if self.sounds.len() < MAX_WAITING_SOUNDS {
            self.sounds.push(Sound { name: name.to_owned(), volume });
        }
    }

    /// A game without the sound stays silent, with no warning.
    pub fn play_menu_sound(&mut self, sound: MenuSound) {
        let name = match sound {
            MenuSound::Move => "misc/menu1.wav",
            MenuSound::Enter => "misc/menu2.wav",
            MenuSound::Adjust => "misc/menu3.wav",
            MenuSound::Talk => "misc/talk.wav",
        };
        if self.files.exists(&format!("sound/{name}")) {
            self.play(name, 1.0);
        }
    }
}

/// Quotes text as one word of a command. Quotes have no escape, so what would end the word is left out.
pub fn quoted(text: &str) -> String {
    let kept = text.chars().filter(|&character| character != '"' && !character.is_control());
    ['"'].into_iter().chain(kept).chain(['"']).collect()
}
