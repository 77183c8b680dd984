//! The interface as the engine sees it. Each step: the events, the commands, [`Ui::advance`] and [`Ui::draw`].

use glam::UVec2;
use temblor_base::text::plain;
use temblor_console::{Console, Message, Severity};
use temblor_files::{FileError, Files};
use temblor_scene::Frame;

use crate::console::scrollback::CHAT_MARK;
use crate::console::{self, History, Screen};
use crate::menu::{Menu, pages};
use crate::module::Module;
use crate::overlay::{self, Chat, FrameRate};
use crate::pen::{TextCanvas, TextStyle};
use crate::repeater::Repeater;
use crate::shell::{Link, MenuSound, Options, Shell, Sound, Status, open_pictures};

/// Who has the keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Focus {
    Game,
    Chat,
    Console,
    Menu,
    Module,
}

pub struct Ui {
    pub(crate) shell: Shell,
    pub(crate) screen: Screen,
    pub(crate) chat: Option<Chat>,
    pub(crate) menu: Menu,
    pub(crate) module: Module,
    pub(crate) repeater: Repeater,
    frame_rate: FrameRate,
    /// The warning is given once in each level.
    has_warned_of_excess: bool,
}

impl Ui {
    /// Fails if there is no palette.
    pub fn new(files: &Files, options: Options) -> Result<Self, FileError> {
        Ok(Self {
            shell: Shell::new(files, options.clone())?,
            screen: Screen::new(if options.keeps_history { History::read(files) } else { History::default() }),
            chat: None,
            menu: Menu::default(),
            module: Module::default(),
            repeater: Repeater::default(),
            frame_rate: FrameRate::default(),
            has_warned_of_excess: false,
        })
    }

    /// Takes up other mods, with the console's text and history as they are. Call [`Self::shut_down`] before.
    pub fn change_game(&mut self, files: &Files) -> Result<(), FileError> {
        self.reload_pictures(files)?;
        (self.menu, self.module) = (Menu::default(), Module::default());
        Ok(())
    }

    pub fn reload_pictures(&mut self, files: &Files) -> Result<(), FileError> {
        self.shell.pictures = open_pictures(files)?;
        self.shell.files = files.clone();
        Ok(())
    }

    /// Runs the game's `menu.dat`, if it has one and that has not been tried yet.
    pub fn start_module(&mut self, console: &mut Console) {
        self.module.start_once(&mut self.shell, console);
    }

    /// Stops a mod's menu, and writes the history if it is kept.
    pub fn shut_down(&mut self, console: &mut Console) {
        self.module.stop(&mut self.shell, console);
        if self.shell.options.keeps_history
            && let Err(error) = self.screen.history.write(&self.shell.files)
        {
            console.warn(error);
        }
    }

    /// Tells the interface the size of the frames that it will draw in.
    pub fn resize(&mut self, pixels: UVec2) {
        self.shell.screen = pixels;
    }

    pub fn set_status(&mut self, status: Status) {
        let before = std::mem::replace(&mut self.shell.status, status);
        if status.is_shown && !before.is_shown {
            self.screen.text.clear_notices();
            self.module.note_new_map();
            self.has_warned_of_excess = false;
        }
        if status.link == Link::None {
            self.chat = None;
        }
    }

    /// Takes the commands that a client module has registered, for completion.
    pub fn set_client_commands<'a>(&mut self, names: impl Iterator<Item = &'a [u8]>) {
        self.screen.module_commands = names.map(plain).chain(self.module.command_names().map(plain)).collect();
    }

    pub fn print(&mut self, message: &Message) {
        if message.severity == Severity::Info && message.text.first() == Some(&CHAT_MARK) {
            self.shell.play_menu_sound(MenuSound::Talk);
        }
        self.screen.print(message, self.shell.time);
    }

    pub(crate) fn focus(&self) -> Focus {
        if self.screen.is_open {
            Focus::Console
        } else if self.menu.is_open() {
            Focus::Menu
        } else if self.module.has_keyboard() {
            Focus::Module
        } else if self.shell.status.link == Link::None {
            Focus::Console
        } else if self.chat.is_some() {
            Focus::Chat
        } else {
            Focus::Game
        }
    }

    /// Says whether a menu or the console is up.
    pub fn covers_game(&self) -> bool {
        !matches!(self.focus(), Focus::Game | Focus::Chat)
    }

    /// Says whether there is no game, and no menu in its place.
    pub fn is_idle(&self) -> bool {
        self.shell.status.link == Link::None && !self.menu.is_open() && !self.module.has_keyboard()
    }

    /// Puts away the console and every menu, as when a game is started.
    pub fn close(&mut self, console: &mut Console) {
        (self.screen.is_open, self.screen.height, self.chat) = (false, 0.0, None);
        self.menu.close(console);
        self.module.close(&mut self.shell, console);
    }

    /// Brings the console down alone, so that an error is seen.
    pub fn show_console(&mut self, console: &mut Console) {
        self.close(console);
        self.screen.is_open = true;
    }

    /// Opens the mod's own menu if it has one, and otherwise the stock one, as `M_Menu_Main_f` does.
    pub fn open_main_menu(&mut self, console: &mut Console) {
        self.screen.is_open = false;
        self.menu.close(console);
        if !self.module.open(&mut self.shell, console) {
            self.menu.open(&pages::MAIN, &mut self.shell, console);
        }
    }

    /// `seconds` moves slides, blinks and notify lines on; `real_seconds` is for the frame rate.
    pub fn advance(&mut self, seconds: f64, real_seconds: f64, console: &mut Console) {
        self.shell.time += seconds;
        self.frame_rate.count(real_seconds);
        self.repeat_pad(seconds, console);
        self.module.advance(seconds, &mut self.shell, console);
        if self.module.take_loss() && !self.menu.is_open() {
            self.menu.open(&pages::MAIN, &mut self.shell, console);
        }
        if self.shell.status.is_shown {
            self.screen.slide(seconds as f32, &console.cvars);
        } else {
            self.screen.height = f32::from(self.screen.is_open);
        }
    }

    /// Appends to a frame that holds the game's picture, if there is one.
    pub fn draw(&mut self, frame: &mut Frame, console: &mut Console) {
        let scale = console::scale(&console.cvars, frame.size);
        let status = self.shell.status;
        let focus = self.focus();
        self.renew_budget(frame, "the game", console);
        if status.is_shown {
            self.draw_over_game(frame, scale, console);
        } else if frame.passes().next().is_none() && !self.screen.is_open {
            self.draw_instead_of_game(frame, scale, console);
        }
        self.module.draw(frame, focus == Focus::Module, &mut self.shell, console);
        self.renew_budget(frame, "menu.dat", console);
        if focus == Focus::Menu {
            self.menu.draw(frame, &mut self.shell, console);
        }
        self.shell.paint(frame, scale, |pen| {
            if self.screen.height > 0.0 {
                self.screen.draw(pen, self.screen.height, focus == Focus::Console, &console.cvars);
            }
            self.frame_rate.draw(pen, &console.cvars);
        });
    }

    fn renew_budget(&mut self, frame: &mut Frame, source: &str, console: &mut Console) {
        if frame.renew_budget() && !std::mem::replace(&mut self.has_warned_of_excess, true) {
            console.warn(format_args!("{source} draws more than a frame may hold; the rest is left out"));
        }
    }

    fn draw_over_game(&mut self, frame: &mut Frame, scale: f32, console: &Console) {
        if !self.covers_game() && self.screen.height == 0.0 {
            self.shell.paint(frame, scale, |pen| {
                let below = overlay::draw_notices(pen, &self.screen.text, &console.cvars);
                if let Some(chat) = &self.chat {
                    chat.draw(pen, below);
                }
            });
        }
    }

    fn draw_instead_of_game(&mut self, frame: &mut Frame, scale: f32, console: &Console) {
        let link = self.shell.status.link;
        let focus = self.focus();
        self.shell.paint(frame, scale, |pen| {
            // What a remote server says while it is being joined is worth reading.
            if focus == Focus::Console || (focus, link) == (Focus::Game, Link::Remote) {
                self.screen.draw(pen, 1.0, focus == Focus::Console, &console.cvars);
            } else if link == Link::None || focus != Focus::Game {
                console::draw_background(pen, pen.canvas.size().y, 1.0, 1.0);
            } else {
                draw_loading(pen);
            }
        });
    }

    pub fn drain_sounds(&mut self) -> impl Iterator<Item = Sound> + '_ {
        self.shell.sounds.drain(..)
    }
}

fn draw_loading(pen: &mut TextCanvas<'_>) {
    let middle = (pen.canvas.size() / 2.0).floor();
    pen.canvas.fill(pen.everything(), crate::pen::black(1.0));
    match pen.pictures.get("gfx/loading.lmp") {
        Some(picture) => pen.centred(middle.x, middle.y - (picture.size().y / 2) as f32, &picture),
        None => pen.write(middle.x, middle.y, TextStyle::ACCENT.centred(), "Loading"),
    }
}
