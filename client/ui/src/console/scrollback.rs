//! The console's text. Lines are kept whole and wrapped when drawn, so a resized window rewraps them.

use std::collections::VecDeque;

use glam::Vec4;
use temblor_base::text::plain;
use temblor_console::{Message, Severity};
use temblor_scene::Paint;

use crate::pen::{SECOND_COLOR, glyph, wrap};

const MAX_LINES: usize = 8192;
const MAX_LINE_LENGTH: usize = 1024;
/// First bytes that ask for the second colour. The first also marks chat.
pub const CHAT_MARK: u8 = 1;
const ACCENT_MARK: u8 = 2;

pub struct Line {
    pub glyphs: Vec<u8>,
    pub severity: Severity,
    /// When it was last added to; `None` if it is not a notify line.
    pub noticed: Option<f64>,
}

impl Line {
    pub fn paint(&self) -> Paint {
        match self.severity {
            Severity::Warning => Paint::color(Vec4::new(1.0, 0.9, 0.45, 1.0)),
            Severity::Error => Paint::color(Vec4::new(1.0, 0.55, 0.45, 1.0)),
            _ => Paint::WHITE,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum LastLine {
    #[default]
    Ended,
    Open,
    /// After a carriage return, the next text replaces it.
    Returned,
}

#[derive(Default)]
pub struct Scrollback {
    lines: VecDeque<Line>,
    last: LastLine,
    /// How many lines have ever been dropped from the front.
    dropped: usize,
}

impl Scrollback {
    pub fn add(&mut self, message: &Message, time: f64) {
        let noticed = (!message.quiet).then_some(time);
        if message.severity != Severity::Info {
            self.end_line();
            for character in String::from_utf8_lossy(&message.text).chars().chain(['\n']) {
                self.put(glyph(character), 0, message.severity, noticed);
            }
            return;
        }
        let (color, text) = match &message.text[..] {
            [CHAT_MARK | ACCENT_MARK, rest @ ..] => (SECOND_COLOR, rest),
            text => (0, text),
        };
        for &glyph in text.iter() {
            self.put(glyph, color, Severity::Info, noticed);
        }
    }

    pub fn end_line(&mut self) {
        self.last = LastLine::Ended;
    }

    fn put(&mut self, glyph: u8, color: u8, severity: Severity, noticed: Option<f64>) {
        if self.last == LastLine::Ended || self.lines.back().is_none_or(|line| line.glyphs.len() >= MAX_LINE_LENGTH) {
            if self.lines.len() == MAX_LINES {
                self.lines.pop_front();
                self.dropped += 1;
            }
            self.lines.push_back(Line { glyphs: Vec::new(), severity, noticed });
        }
        let Some(line) = self.lines.back_mut() else { return };
        line.noticed = noticed;
        self.last = match glyph {
            b'\n' => LastLine::Ended,
            b'\r' => LastLine::Returned,
            _ => {
                if self.last == LastLine::Returned {
                    line.glyphs.clear();
                }
                line.glyphs.push(if matches!(glyph, b' ' | b'\t') { b' ' } else { glyph | color });
                LastLine::Open
            }
        };
    }

    pub fn clear(&mut self) {
        self.dropped += self.lines.len();
        self.lines.clear();
    }

    pub fn clear_notices(&mut self) {
        for line in &mut self.lines {
            line.noticed = None;
        }
    }

    pub fn newest_first(&self) -> impl Iterator<Item = &Line> {
        self.lines.iter().rev()
    }

    /// Returns the number that the next line will have. Numbers last while old lines go.
    pub fn next_number(&self) -> usize {
        self.dropped + self.lines.len()
    }

    /// Returns how many rows the lines from that number on take up.
    pub fn rows_from(&self, number: usize, columns: usize) -> usize {
        let lines = self.lines.range(number.saturating_sub(self.dropped).min(self.lines.len())..);
        lines.map(|line| wrap(&line.glyphs, columns).count()).sum()
    }

    pub fn plain_text(&self) -> String {
        self.lines.iter().map(|line| plain(&line.glyphs) + "\n").collect()
    }
}

/// The rows of lines that come newest first, from the bottom up.
pub fn rows_upward<'a>(
    lines: impl Iterator<Item = &'a Line>,
    columns: usize,
) -> impl Iterator<Item = (&'a Line, &'a [u8])> {
    lines.flat_map(move |line| {
        let rows = wrap(&line.glyphs, columns);
        (0..rows.clone().count()).rev().filter_map(move |row| Some((line, rows.clone().nth(row)?)))
    })
}
