//! What the game has said since the engine last collected it.

/// A mod that prints in a loop loses the excess instead of filling memory.
const MAX_UNREAD_BYTES: usize = 8 << 20;

/// How much a console message matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// Ordinary text. It may be part of a line, or several.
    Info,
    /// Something was wrong, and the game went on without it.
    Warning,
    /// A QuakeC fault, or a map, demo or save that would not load.
    Error,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Message {
    pub severity: Severity,
    /// The text is glyphs for `Info`, and UTF-8 with no final newline for the others.
    pub text: Vec<u8>,
    /// The message is kept in the console, but not shown over the game.
    pub quiet: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Log {
    messages: Vec<Message>,
    unread_bytes: usize,
}

impl Log {
    pub fn push(&mut self, severity: Severity, text: &[u8], quiet: bool) {
        let was_full = self.unread_bytes > MAX_UNREAD_BYTES;
        self.unread_bytes += text.len() + size_of::<Message>();
        if self.unread_bytes <= MAX_UNREAD_BYTES || severity == Severity::Error {
            self.messages.push(Message { severity, text: text.to_vec(), quiet });
        } else if !was_full {
            let text = b"too much console text in one frame; the rest is dropped".to_vec();
            self.messages.push(Message { severity: Severity::Warning, text, quiet });
        }
    }

    pub fn drain(&mut self) -> std::vec::Drain<'_, Message> {
        self.unread_bytes = 0;
        self.messages.drain(..)
    }
}
