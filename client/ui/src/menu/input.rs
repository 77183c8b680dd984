//! Works the top page by keyboard, mouse or pad.

use glam::Vec2;
use temblor_console::{Console, Key};
use temblor_scene::Rect;

use super::geometry::{SLIDER_WIDTH, VALUE_LEFT, contains, to_page};
use super::item::{Control, Layout};
use super::{Drag, Menu, OpenPage, set};
use crate::shell::{MenuSound, Shell};

const WHEEL_ROWS: isize = 3;

/// Returns the keyboard's key that a pad button or a keypad key stands for.
fn standard(key: Key, typed: Option<char>) -> Key {
    let types = typed.is_some_and(|typed| !typed.is_control());
    match key {
        Key::ABUTTON | Key::KP_ENTER => Key::ENTER,
        Key::BBUTTON | Key::MOUSE2 | Key::MOUSE4 => Key::ESCAPE,
        Key::YBUTTON => Key::BACKSPACE,
        Key::LSHOULDER => Key::PGUP,
        Key::RSHOULDER => Key::PGDN,
        _ if types => key,
        Key::DPAD_UP | Key::KP_UPARROW => Key::UPARROW,
        Key::DPAD_DOWN | Key::KP_DOWNARROW => Key::DOWNARROW,
        Key::DPAD_LEFT | Key::KP_LEFTARROW => Key::LEFTARROW,
        Key::DPAD_RIGHT | Key::KP_RIGHTARROW => Key::RIGHTARROW,
        _ => key,
    }
}

impl OpenPage {
    /// Returns the item that a key moves the selection to.
    fn destination(&self, key: Key, typed: Option<char>) -> Option<usize> {
        let count = self.items.len();
        let selected = self.selected;
        let turns_pages = self.page.layout == Layout::Pictures;
        let previous = (selected + count - 1) % count;
        let next = (selected + 1) % count;
        match key {
            Key::UPARROW => Some(previous),
            Key::DOWNARROW | Key::TAB => Some(next),
            Key::LEFTARROW | Key::MWHEELUP if turns_pages => Some(previous),
            Key::RIGHTARROW | Key::MWHEELDOWN | Key::ENTER | Key::SPACE | Key::MOUSE1 if turns_pages => Some(next),
            Key::MWHEELUP if self.hidden_rows() == 0 => Some(selected.saturating_sub(1)),
            Key::MWHEELDOWN if self.hidden_rows() == 0 => Some((selected + 1).min(count - 1)),
            Key::PGUP => Some(selected.saturating_sub(self.visible_rows())),
            Key::PGDN => Some((selected + self.visible_rows()).min(count - 1)),
            _ if self.field.is_some() => None,
            Key::HOME => Some(0),
            Key::END => Some(count - 1),
            _ if turns_pages => None,
            _ => typed.and_then(|initial| self.next_with_initial(initial)),
        }
    }

    fn next_with_initial(&self, initial: char) -> Option<usize> {
        let count = self.items.len();
        let fits = |&index: &usize| self.items[index].label.starts_with(|own: char| own.eq_ignore_ascii_case(&initial));
        (1..=count).map(|ahead| (self.selected + ahead) % count).find(fits)
    }

    /// The selection stays among the rows that show.
    fn scroll_to(&mut self, top: usize, console: &mut Console) {
        self.top = top.min(self.hidden_rows());
        self.select(self.selected.clamp(self.top, self.top + self.visible_rows() - 1), console);
    }
}

impl Menu {
    /// A held Enter must not run through several pages.
    pub fn ignores_repeat(&self, key: Key) -> bool {
        self.awaits_key || matches!(standard(key, None), Key::ENTER | Key::ESCAPE)
    }

    pub fn press(&mut self, pressed: Key, typed: Option<char>, shell: &mut Shell, console: &mut Console) {
        let Some(open) = self.stack.last_mut() else { return };
        if std::mem::take(&mut self.awaits_key) {
            if !matches!(pressed, Key::ESCAPE | Key::START) {
                open.bind(pressed, console);
            }
            return shell.play_menu_sound(MenuSound::Move);
        }
        let key = standard(pressed, typed);
        if let Some(index) = open.destination(key, typed) {
            open.select(index, console);
            shell.play_menu_sound(MenuSound::Move);
            if open.page.layout == Layout::Question && typed.is_some_and(char::is_alphabetic) {
                self.activate(shell, console);
            }
            return;
        }
        match (key, &mut open.field) {
            (Key::START, _) => self.close(console),
            (Key::ESCAPE, _) => {
                self.back(console);
                shell.play_menu_sound(MenuSound::Enter);
            }
            (Key::ENTER, _) => self.activate(shell, console),
            (Key::MOUSE1, _) => self.click(shell, console),
            (Key::MWHEELUP, _) => open.scroll_to(open.top.saturating_add_signed(-WHEEL_ROWS), console),
            (Key::MWHEELDOWN, _) => open.scroll_to(open.top.saturating_add_signed(WHEEL_ROWS), console),
            (_, Some(field)) => match pressed {
                Key::XBUTTON => field.insert('a'),
                Key::DPAD_LEFT => field.spin(-1),
                Key::DPAD_RIGHT => field.spin(1),
                _ => field.press(key, typed, shell.modifiers),
            },
            (Key::BACKSPACE | Key::DEL, _) => open.unbind(console, |_| true),
            (Key::LEFTARROW | Key::RIGHTARROW, _) => {
                let step = if key == Key::LEFTARROW { -1 } else { 1 };
                if open.adjust(step, console) {
                    shell.play_menu_sound(MenuSound::Adjust);
                }
            }
            _ => {}
        }
    }

    pub fn release(&mut self, key: Key) {
        if key == Key::MOUSE1 {
            self.drag = None;
        }
    }

    pub fn insert(&mut self, character: char) {
        if let Some(OpenPage { field: Some(field), .. }) = self.stack.last_mut() {
            field.insert(character);
        }
    }

    pub fn point(&mut self, pixel: Vec2, has_mouse: bool, shell: &mut Shell, console: &mut Console) {
        // A window reports where the pointer is when it lets go of it, though the player has not moved it.
        let has_moved = self.pointer.replace(pixel) != Some(pixel);
        if !has_mouse || !has_moved || self.awaits_key {
            return;
        }
        let Some(open) = self.stack.last_mut() else { return };
        let point = to_page(pixel, shell.screen);
        match (self.drag, open.item_at(point)) {
            (Some(drag), _) => open.follow(drag, point, console),
            (None, Some(index)) if index != open.selected => {
                open.select(index, console);
                shell.play_menu_sound(MenuSound::Move);
            }
            _ => {}
        }
    }

    fn click(&mut self, shell: &mut Shell, console: &mut Console) {
        let (Some(open), Some(pixel)) = (self.stack.last_mut(), self.pointer) else { return };
        let point = to_page(pixel, shell.screen);
        if let Some(index) = open.item_at(point) {
            open.select(index, console);
            match open.item().control {
                Control::Slider(..) => self.drag = (point.x >= VALUE_LEFT - 8.0).then_some(Drag::Slider),
                Control::Field(_) => {}
                _ => return self.activate(shell, console),
            }
        } else if open.scroll_bar().is_some_and(|track| contains(widened(track), point)) {
            self.drag = Some(Drag::ScrollBar);
        }
        if let Some(drag) = self.drag {
            open.follow(drag, point, console);
        }
    }
}

/// A thin bar is hard to hit.
fn widened(track: Rect) -> Rect {
    Rect { size: track.size + Vec2::X * 8.0, ..track }
}

impl OpenPage {
    fn follow(&mut self, drag: Drag, point: Vec2, console: &mut Console) {
        match (drag, &self.item().control, self.scroll_bar()) {
            (Drag::Slider, Control::Slider(cvar, range), _) => {
                set(console, cvar, range.value((point.x - VALUE_LEFT) / SLIDER_WIDTH).to_string());
            }
            (Drag::ScrollBar, _, Some(track)) => {
                let middle = (point.y - track.position.y) / track.size.y * self.items.len() as f32;
                self.scroll_to((middle - self.visible_rows() as f32 / 2.0).round() as usize, console);
            }
            _ => {}
        }
    }
}
