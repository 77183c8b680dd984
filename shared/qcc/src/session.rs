//! What every stage of one module's build shares: text, names, tokens, pragmas and the messages so far.

use std::path::PathBuf;

use crate::ast::Ident;
use crate::diagnostic::{Diagnostic, Location, Severity};
use crate::limits;
use crate::messages::{Message, Messages, Reported, Site};
use crate::names::{Name, Names};
use crate::settings::{Level, Settings, Warning};
use crate::source::{SourceMap, Span};
use crate::token::{Token, TokenId};

pub struct Session {
    pub sources: SourceMap,
    pub root_folder: PathBuf,
    pub names: Names,
    pub tokens: Vec<Token>,
    /// The settings in force from each token on.
    changes: Vec<(TokenId, Settings)>,
    pub messages: Messages,
}

impl Session {
    pub fn new(settings: Settings) -> Self {
        Self {
            sources: SourceMap::default(),
            root_folder: PathBuf::new(),
            names: Names::new(),
            tokens: Vec::new(),
            changes: vec![(TokenId(0), settings)],
            messages: Messages::default(),
        }
    }

    pub fn next_token(&self) -> TokenId {
        TokenId(self.tokens.len() as u32)
    }

    pub fn settings(&self, at: TokenId) -> &Settings {
        &self.changes[self.changes.partition_point(|change| change.0 <= at) - 1].1
    }

    /// Returns the first token after `at` that has other settings.
    pub fn next_change(&self, at: TokenId) -> TokenId {
        let next = self.changes.get(self.changes.partition_point(|change| change.0 <= at));
        next.map_or(TokenId(u32::MAX), |change| change.0)
    }

    pub fn latest_settings(&self) -> &Settings {
        &self.changes[self.changes.len() - 1].1
    }

    /// Returns the settings for the tokens still to come.
    pub fn change_settings(&mut self) -> &mut Settings {
        let next = self.next_token();
        let last = self.changes.len() - 1;
        if self.changes[last].0 != next {
            self.changes.push((next, self.changes[last].1));
            return &mut self.changes[last + 1].1;
        }
        &mut self.changes[last].1
    }

    pub fn span(&self, at: TokenId) -> Span {
        self.tokens.get(at.0 as usize).or(self.tokens.last()).map_or(Span::default(), |token| token.span())
    }

    pub fn line(&self, at: TokenId) -> u32 {
        self.sources.line(self.span(at).offset)
    }

    /// Returns the name of a token's file as the module's authors would write it: from the root file's folder.
    pub fn file_name(&mut self, at: TokenId) -> Name {
        self.name_of_file_at(self.span(at).offset)
    }

    pub fn name_of_file_at(&mut self, offset: u32) -> Name {
        let file = self.sources.file_at(offset);
        *file.short_name.get_or_init(|| {
            let shared = file.path.iter().zip(&self.root_folder).take_while(|(a, b)| a == b).count();
            let up = self.root_folder.iter().skip(shared).map(|_| "..".into());
            let parts: Vec<_> = up.chain(file.path.iter().skip(shared).map(|part| part.to_string_lossy())).collect();
            self.names.intern(parts.join("/").as_bytes())
        })
    }

    pub fn error(&mut self, at: impl Into<Site>, text: impl Into<String>) -> Reported {
        self.report(Message::new(at, text))
    }

    pub fn report(&mut self, message: Message) -> Reported {
        self.messages.record(Severity::Error, None, message);
        Reported
    }

    pub fn warn(&mut self, warning: Warning, message: Message) {
        match self.settings(message.site.order).level(warning) {
            Level::Off => {}
            Level::On => self.messages.record(Severity::Warning, Some(warning), message),
            Level::Error => self.messages.record(Severity::Error, Some(warning), message),
        }
    }

    pub fn warn_at(&mut self, warning: Warning, at: TokenId, text: impl Into<String>) {
        self.warn(warning, Message::new(at, text));
    }

    pub fn inform(&mut self, message: Message) {
        self.messages.record(Severity::Note, None, message);
    }

    /// Returns the messages in source order.
    pub fn diagnostics(mut self) -> Vec<Diagnostic> {
        let messages = self.messages.take_sorted();
        let mut diagnostics: Vec<_> = messages
            .into_iter()
            .map(|(severity, warning, message)| Diagnostic {
                severity,
                code: warning.map(Warning::code),
                message: message.text,
                location: Some(self.locate(message.site)),
                note: message.note.map(|(site, text)| (text.to_owned(), self.locate(site))),
                help: message.help,
            })
            .collect();
        diagnostics.dedup();
        if self.messages.gave_up() {
            diagnostics.push(Diagnostic::error(format!("stopped after {} errors", limits::MAX_ERRORS)));
        }
        diagnostics
    }

    fn locate(&self, site: Site) -> Location {
        /// Bytes kept on each side of the mark, so that a file of one huge line does not fill memory.
        const CONTEXT: usize = 400;
        let span = site.span.unwrap_or_else(|| self.span(site.order));
        let file = self.sources.file_at(span.offset);
        let (line, line_start) = file.line(span.offset);
        let start = ((span.offset - file.start) as usize).min(file.text.len());
        let rest = &file.text[start..file.text.len().min(start + CONTEXT)];
        let rest = &rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())];
        let (marked, after) = rest.split_at(rest.len().min(span.length as usize));
        let shown_from = line_start.max(start.saturating_sub(CONTEXT));
        let before = decode(&file.text[shown_from..start]);
        let marked = decode(marked);
        Location {
            path: file.path.clone(),
            line,
            column: (shown_from - line_start + before.chars().count() + 1) as u32,
            marked: before.len()..before.len() + marked.len(),
            excerpt: before + &marked + &decode(after),
        }
    }

    pub fn text(&self, name: Name) -> String {
        self.names.text(name).into_owned()
    }

    /// Returns the name that is `prefix`, `separator` and `name` in a row.
    pub fn joined(&mut self, prefix: Name, separator: &str, name: Name) -> Name {
        let names = &mut self.names;
        names.intern(&[names.bytes(prefix), separator.as_bytes(), names.bytes(name)].concat())
    }

    /// Reports `text`, with the likeliest of `candidates` as a suggestion.
    pub fn unknown(&mut self, name: Name, at: TokenId, text: String, candidates: Vec<Name>) -> Reported {
        let near = self.names.closest(name, candidates.into_iter().filter(|&other| other != name));
        let help = near.map(|near| format!("did you mean `{}`?", self.text(near)));
        self.report(Message::new(at, text).help(help))
    }

    pub fn defined_twice(&mut self, ident: Ident, first: TokenId) -> Reported {
        let text = format!("`{}` is defined twice", self.text(ident.name));
        self.report(Message::new(ident.at, text).note(first, "first defined here"))
    }
}

/// UTF-8 where it is valid, and otherwise Latin-1.
pub fn decode(bytes: &[u8]) -> String {
    temblor_base::text::letters(bytes).into_owned()
}
