//! Console text on its way to the caller, as whole lines that are safe to show on a terminal.

use std::collections::VecDeque;

use temblor_base::text::plain_glyph;

use crate::error::Error;

/// A caller that never collects its messages keeps only the latest.
const MAX_UNREAD: usize = 1 << 18;
const MAX_UNREAD_NOTICES: usize = 1024;
/// A line that never ends is passed on in pieces of this size.
const MAX_LINE: usize = 4096;

/// How much a [`Message`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// Ordinary text.
    Info,
    /// Something was wrong, and the game went on without it.
    Warning,
    /// A QuakeC fault, or a file that could not be loaded or written.
    Error,
}

/// A line of console text, or one whole warning or error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// How much it matters.
    pub severity: Severity,
    /// Plain text with no final newline. An error may have several lines, such as a QuakeC stack trace.
    pub text: String,
}

/// Something that a tool needs to know of, and that a player learns from the console's text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Notice {
    /// No part of the engine, and no module, took a command.
    UnknownCommand {
        /// The command's first word.
        name: String,
        /// What the console said about it.
        text: String,
    },
}

#[derive(Default)]
pub(crate) struct Output {
    notices: VecDeque<Notice>,
    unread: VecDeque<Message>,
    line: String,
    pub errors: usize,
}

/// Paths and typed names are UTF-8. Text in Quake's second colour hardly ever reads as that, with nothing but letters.
fn as_unicode(glyphs: &[u8]) -> Option<&str> {
    str::from_utf8(glyphs).ok().filter(|text| text.chars().all(|letter| letter.is_ascii() || letter.is_alphabetic()))
}

impl Output {
    pub fn add(&mut self, message: &temblor_console::Message) {
        let severity = match message.severity {
            temblor_console::Severity::Error => Severity::Error,
            temblor_console::Severity::Warning => Severity::Warning,
            _ => Severity::Info,
        };
        if severity != Severity::Info {
            self.errors += usize::from(severity == Severity::Error);
            let harmless = |character: char| if character.is_control() && character != '\n' { ' ' } else { character };
            return self.push(severity, String::from_utf8_lossy(&message.text).chars().map(harmless).collect());
        }
        // A first byte of 1 or 2 only asks for the second colour.
        let glyphs = if let [1 | 2, rest @ ..] = &message.text[..] { rest } else { &message.text };
        match as_unicode(glyphs) {
            Some(text) => self
                .extend(text.chars().map(|letter| if letter.is_ascii() { plain_glyph(letter as u8) } else { letter })),
            None => self.extend(glyphs.iter().map(|&glyph| plain_glyph(glyph))),
        }
    }

    fn extend(&mut self, characters: impl Iterator<Item = char>) {
        for character in characters {
            if character != '\n' {
                self.line.push(character);
            }
            if character == '\n' || self.line.len() >= MAX_LINE {
                self.end_line();
            }
        }
    }

    /// Passes on a last line that has no end.
    pub fn flush(&mut self) {
        if !self.line.is_empty() {
            self.end_line();
        }
    }

    fn end_line(&mut self) {
        let line = std::mem::take(&mut self.line);
        self.push(Severity::Info, line);
    }

    fn push(&mut self, severity: Severity, text: String) {
        if self.unread.len() == MAX_UNREAD {
            self.unread.pop_front();
        }
        self.unread.push_back(Message { severity, text });
    }

    /// Fails with the text of the errors that have come since `errors` was `count`, if there are any.
    pub fn check_errors_since(&self, count: usize) -> Result<(), Error> {
        if self.errors == count {
            return Ok(());
        }
        let errors = self.unread.iter().rev().filter(|message| message.severity == Severity::Error);
        let mut texts: Vec<&str> = errors.take(self.errors - count).map(|message| message.text.as_str()).collect();
        texts.reverse();
        Err(Error::new(texts.join("\n")))
    }

    pub fn add_notice(&mut self, notice: Notice) {
        if self.notices.len() == MAX_UNREAD_NOTICES {
            self.notices.pop_front();
        }
        self.notices.push_back(notice);
    }

    pub fn drain_notices(&mut self) -> impl Iterator<Item = Notice> + '_ {
        self.notices.drain(..)
    }

    pub fn drain(&mut self) -> impl Iterator<Item = Message> + '_ {
        self.unread.drain(..)
    }
}
