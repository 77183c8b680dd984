//! Gives keys, text, the pointer and the pad to whichever part has the keyboard.

use glam::Vec2;
use temblor_console::{Args, Console, Key, Origin};

use crate::repeater::Repeater;
use crate::shell::{Link, Modifiers};
use crate::ui::{Focus, Ui};

/// Binds that take the keyboard. They run at once, so that the very next key is typed and does not play.
const FOCUS_COMMANDS: [&str; 4] = ["toggleconsole", "togglemenu", "messagemode", "messagemode2"];

/// What the window should do with the mouse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PointerMode {
    /// The pointer is held and hidden, and only its motion matters.
    Grabbed,
    /// The pointer is free, and the system draws it.
    Shown,
    /// The pointer is free, but a mod draws it.
    Hidden,
}

impl From<&temblor_draw_builtins::Cursor> for PointerMode {
    fn from(cursor: &temblor_draw_builtins::Cursor) -> Self {
        match (cursor.wanted, cursor.needs_system_pointer()) {
            (false, _) => Self::Grabbed,
            (true, true) => Self::Shown,
            (true, false) => Self::Hidden,
        }
    }
}

fn is_function_key(key: Key) -> bool {
    (Key::F1..=Key::F12).contains(&key) || matches!(key, Key::PRINTSCREEN | Key::PAUSE)
}

fn is_bound_to(console: &Console, key: Key, command: &str) -> bool {
    console.binds.get(&key).is_some_and(|(text, _)| text.trim_ascii().eq_ignore_ascii_case(command.as_bytes()))
}

impl Ui {
    /// Handles a key press, as `Key_Event` does, and says whether the key was taken. If not, offer it to the client
    /// module and then to [`Self::play_key`].
    pub fn key_down(&mut self, key: Key, typed: Option<char>, is_repeat: bool, console: &mut Console) -> bool {
        self.shell.modifiers.follow(key, true);
        let focus = self.focus();
        let is_console_key = is_bound_to(console, key, "toggleconsole");
        let is_escape = matches!(key, Key::ESCAPE | Key::START);
        if is_repeat && (is_console_key || is_escape || focus == Focus::Menu && self.menu.ignores_repeat(key)) {
            return true;
        }
        // The one way to the console that no mod can take away.
        let is_forced = key == Key::ESCAPE && self.shell.modifiers.shift && focus != Focus::Menu;
        if is_forced || is_console_key && !matches!(focus, Focus::Game | Focus::Chat) && !self.menu_is_typed_into() {
            self.toggle_console(console);
            return true;
        }
        if !is_repeat && focus != Focus::Game {
            self.repeater.press(key);
        }
        match focus {
            Focus::Game => return self.interrupt_demo_loop(key, is_console_key, console),
            Focus::Module if self.module.key_down(key, typed, &mut self.shell, console) => {}
            Focus::Module if key == Key::START => self.close(console),
            Focus::Module => return !is_function_key(key),
            _ if is_function_key(key) && !self.menu.awaits_key() => return false,
            Focus::Menu => self.menu.press(key, typed, &mut self.shell, console),
            Focus::Console if is_escape || key == Key::BBUTTON => self.toggle_menu(console),
            Focus::Console => self.screen.press(key, typed, &self.shell, console),
            Focus::Chat => {
                if let Some(chat) = &mut self.chat
                    && chat.press(key, typed, self.shell.modifiers, console)
                {
                    self.chat = None;
                }
            }
        }
        true
    }

    fn menu_is_typed_into(&self) -> bool {
        self.focus() == Focus::Menu && self.menu.is_typing()
    }

    fn interrupt_demo_loop(&mut self, key: Key, is_console_key: bool, console: &mut Console) -> bool {
        let is_modifier = matches!(key, Key::SHIFT | Key::CTRL | Key::ALT | Key::COMMAND);
        let opens =
            self.shell.status.link == Link::DemoLoop && !is_console_key && !is_modifier && !is_function_key(key);
        if opens {
            self.open_main_menu(console);
        }
        opens
    }

    /// Handles a fresh press that nothing else wanted. It opens the menu, or runs the key's bind.
    pub fn play_key(&mut self, key: Key, console: &mut Console) {
        let command = FOCUS_COMMANDS.into_iter().find(|command| is_bound_to(console, key, command));
        match command.or(matches!(key, Key::ESCAPE | Key::START).then_some("togglemenu")) {
            Some(command) => {
                self.execute(&Args::parse(command.as_bytes(), Origin::Local), console);
            }
            None => console.press(key),
        }
    }

    pub fn key_up(&mut self, key: Key, console: &mut Console) {
        self.shell.modifiers.follow(key, false);
        self.repeater.release(key);
        self.menu.release(key);
        self.module.key_up(key, &mut self.shell, console);
    }

    /// Takes a character that no key typed, since it was pasted or composed. Says whether it was taken.
    pub fn text(&mut self, character: char, console: &mut Console) -> bool {
        match self.focus() {
            Focus::Game => return false,
            Focus::Chat => {
                if let Some(chat) = &mut self.chat {
                    chat.line.insert(character);
                }
            }
            Focus::Console => self.screen.insert(character),
            Focus::Menu => self.menu.insert(character),
            Focus::Module => self.module.text(character, &mut self.shell, console),
        }
        true
    }

    pub fn pointer(&mut self, pixel: Vec2, console: &mut Console) {
        let focus = self.focus();
        self.menu.point(pixel, focus == Focus::Menu, &mut self.shell, console);
        self.module.point(pixel, focus == Focus::Module, &mut self.shell, console);
    }

    pub fn mouse_motion(&mut self, counts: Vec2, console: &mut Console) {
        if self.focus() == Focus::Module {
            self.module.move_mouse(counts, &mut self.shell, console);
        }
    }

    /// The left stick works menus as the d-pad does.
    pub fn stick(&mut self, position: Vec2, console: &mut Console) {
        let [before, direction] = self.repeater.move_stick(position);
        if before != direction {
            if let Some(key) = before {
                self.key_up(key, console);
            }
            if let Some(key) = direction
                && self.is_in_menu()
                && !self.menu.awaits_key()
            {
                self.key_down(key, None, false, console);
            }
        }
    }

    fn is_in_menu(&self) -> bool {
        matches!(self.focus(), Focus::Menu | Focus::Module)
    }

    pub(crate) fn repeat_pad(&mut self, seconds: f64, console: &mut Console) {
        if let Some(key) = self.repeater.advance(seconds, self.is_in_menu()) {
            self.key_down(key, None, true, console);
        }
    }

    /// The window has lost the keyboard, so releases may never come.
    pub fn lose_focus(&mut self) {
        (self.shell.modifiers, self.repeater) = (Modifiers::default(), Repeater::default());
    }

    /// Returns `None` while the game has the mouse.
    pub fn pointer_mode(&self) -> Option<PointerMode> {
        match self.focus() {
            Focus::Game | Focus::Chat => None,
            Focus::Console | Focus::Menu => Some(PointerMode::Shown),
            Focus::Module => self.module.cursor().map(PointerMode::from),
        }
    }

    /// Says whether pasted text has somewhere to go.
    pub fn is_typing(&self) -> bool {
        matches!(self.focus(), Focus::Chat | Focus::Console | Focus::Module) || self.menu_is_typed_into()
    }
}
