//! The errors and warnings of one module, before their places are turned into lines and columns.

use crate::diagnostic::Severity;
use crate::limits;
use crate::settings::Warning;
use crate::source::Span;
use crate::token::TokenId;

/// Proof that an error has been recorded. The stage gives up on the statement and goes on with the next.
#[derive(Clone, Copy, Debug)]
pub struct Reported;

pub type Outcome<T = ()> = Result<T, Reported>;

/// A message's place in the token order, and the text to mark. Directives have text but no tokens.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub order: TokenId,
    pub span: Option<Span>,
}

impl From<TokenId> for Site {
    fn from(order: TokenId) -> Self {
        Self { order, span: None }
    }
}

pub struct Message {
    pub site: Site,
    pub text: String,
    pub note: Option<(Site, &'static str)>,
    pub help: Option<String>,
}

impl Message {
    pub fn new(site: impl Into<Site>, text: impl Into<String>) -> Self {
        Self { site: site.into(), text: text.into(), note: None, help: None }
    }

    pub fn note(self, site: impl Into<Site>, text: &'static str) -> Self {
        Self { note: Some((site.into(), text)), ..self }
    }

    pub fn help(self, help: impl Into<Option<String>>) -> Self {
        Self { help: help.into(), ..self }
    }
}

/// A point to which the list of messages can be wound back.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    messages: usize,
    errors: usize,
}

#[derive(Default)]
pub struct Messages {
    messages: Vec<(Severity, Option<Warning>, Message)>,
    errors: usize,
}

impl Messages {
    /// Keeps a message, unless there are already too many of its kind.
    pub fn record(&mut self, severity: Severity, warning: Option<Warning>, message: Message) {
        let room = match severity {
            Severity::Error => !self.gave_up(),
            _ => self.messages.len() - self.errors < limits::MAX_WARNINGS,
        };
        if room {
            self.errors += usize::from(severity == Severity::Error);
            self.messages.push((severity, warning, message));
        }
    }

    pub fn failed(&self) -> bool {
        self.errors > 0
    }

    pub fn gave_up(&self) -> bool {
        self.errors >= limits::MAX_ERRORS
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { messages: self.messages.len(), errors: self.errors }
    }

    pub fn failed_since(&self, checkpoint: Checkpoint) -> bool {
        self.errors > checkpoint.errors
    }

    pub fn rewind(&mut self, checkpoint: Checkpoint) {
        self.messages.truncate(checkpoint.messages);
        self.errors = checkpoint.errors;
    }

    /// Takes the messages in source order.
    pub fn take_sorted(&mut self) -> Vec<(Severity, Option<Warning>, Message)> {
        let mut messages = std::mem::take(&mut self.messages);
        messages.sort_by_key(|(_, _, message)| message.site.order);
        messages
    }
}
