//! One line of text being typed: at the console, in chat or in a menu.

use std::fmt::{self, Write};

use temblor_console::Key;
use temblor_scene::{GLYPH_SIZE, Paint, Rect};

use crate::pen::{TextCanvas, TextStyle};
use crate::shell::Modifiers;

pub struct Editor {
    characters: Vec<char>,
    cursor: usize,
    limit: usize,
}

impl Editor {
    pub fn new(limit: usize) -> Self {
        Self { characters: Vec::new(), cursor: 0, limit }
    }

    pub fn text(&self) -> String {
        self.characters.iter().collect()
    }

    pub fn before_cursor(&self) -> String {
        self.characters[..self.cursor].iter().collect()
    }

    pub fn set(&mut self, text: &str) {
        self.characters.clear();
        self.cursor = 0;
        for character in text.chars() {
            self.insert(character);
        }
    }

    pub fn take(&mut self) -> String {
        let text = self.text();
        self.set("");
        text
    }

    pub fn insert(&mut self, character: char) {
        let character = if matches!(character, '\n' | '\t') { ' ' } else { character };
        if !character.is_control() && self.characters.len() < self.limit {
            self.characters.insert(self.cursor, character);
            self.cursor += 1;
        }
    }

    pub fn replace_before_cursor(&mut self, text: &str) {
        self.erase_to(0);
        for character in text.chars() {
            self.insert(character);
        }
    }

    /// Steps the character before the cursor through printable ASCII, for players who have no keyboard.
    pub fn spin(&mut self, step: i32) {
        let first = i32::from(b' ');
        let count = i32::from(b'~' - b' ') + 1;
        match self.cursor.checked_sub(1).map(|before| &mut self.characters[before]) {
            Some(last) => *last = char::from((first + (*last as i32 - first + step).rem_euclid(count)) as u8),
            None => self.insert('a'),
        }
    }

    /// Edits, moves or types.
    pub fn press(&mut self, key: Key, typed: Option<char>, modifiers: Modifiers) {
        let by_word = modifiers.is_shortcut();
        let end = self.characters.len();
        let left = if by_word { self.word_start() } else { self.cursor.saturating_sub(1) };
        let right = if by_word { self.word_end() } else { end.min(self.cursor + 1) };
        let letter = if by_word { u8::try_from(key.0).ok() } else { None };
        match (key, letter) {
            (Key::LEFTARROW, _) => self.cursor = left,
            (Key::RIGHTARROW, _) => self.cursor = right,
            (Key::HOME, _) | (_, Some(b'a')) => self.cursor = 0,
            (Key::END, _) | (_, Some(b'e')) => self.cursor = end,
            (Key::BACKSPACE, _) | (_, Some(b'w')) => self.erase_to(left),
            (Key::DEL, _) => self.erase_to(right),
            (_, Some(b'u')) => self.erase_to(0),
            (_, Some(b'k')) => self.erase_to(end),
            (_, Some(b'c')) => self.set(""),
            _ => {
                if let Some(typed) = typed
                    && !by_word
                    && !typed.is_control()
                {
                    self.insert(typed);
                }
            }
        }
    }

    fn erase_to(&mut self, place: usize) {
        let start = self.cursor.min(place);
        self.characters.drain(start..self.cursor.max(place));
        self.cursor = start;
    }

    fn word_start(&self) -> usize {
        let before = &self.characters[..self.cursor];
        let last_letter = before.iter().rposition(|&character| character != ' ').unwrap_or(0);
        before[..last_letter].iter().rposition(|&character| character == ' ').map_or(0, |blank| blank + 1)
    }

    fn word_end(&self) -> usize {
        let after = self.characters.iter().enumerate().skip(self.cursor);
        let mut from_word = after.skip_while(|(_, character)| **character == ' ');
        from_word.find(|(_, character)| **character == ' ').map_or(self.characters.len(), |(blank, _)| blank)
    }

    /// Draws the part round the cursor that fits, and then `ghost`, dimly, if the cursor is at the end.
    pub fn draw(&self, pen: &mut TextCanvas<'_>, x: f32, y: f32, columns: usize, suggestion: &str) {
        let first = (self.cursor + 1).saturating_sub(columns.max(1));
        let shown = &self.characters[first..self.characters.len().min(first + columns)];
        pen.write(
            x,
            y,
            TextStyle::PLAIN,
            fmt::from_fn(|out| shown.iter().try_for_each(|&shown| out.write_char(shown))),
        );
        let cursor_x = x + (self.cursor - first) as f32 * GLYPH_SIZE;
        if self.cursor == self.characters.len() {
            pen.write(cursor_x, y, TextStyle::PLAIN.dim(), suggestion);
        }
        if pen.is_blink_on() {
            pen.canvas.fill(Rect::new(cursor_x, y, 1.0, GLYPH_SIZE), Paint::WHITE);
        }
    }
}
