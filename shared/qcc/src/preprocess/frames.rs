//! `$frame` and the other lines meant for id's model compiler.
//!
//! Quirks kept from FTEQCC: numbering starts again with each listed file but not with `#include`; names outlive their
//! file; and a name given twice in one file keeps its first number, though it still takes up another.

use super::Preprocessor;
use crate::messages::Message;
use crate::names::{Name, NameMap};
use crate::settings::Warning;
use crate::source::FileId;
use crate::token::Token;

#[derive(Default)]
pub struct Frames {
    numbers: NameMap<(f32, FileId)>,
    /// This finds each frame by its name in lower case.
    folded: NameMap<Name>,
    next: f32,
    model: Option<Name>,
}

impl Frames {
    pub fn restart(&mut self) {
        self.next = 0.0;
    }
}

impl Preprocessor<'_> {
    /// Returns false if `token` is the use of a frame name.
    pub(super) fn model_line(&mut self, token: Token) -> bool {
        let file = self.session.latest_settings().file;
        match self.session.names.bytes(token.name()) {
            b"frame" | b"framesave" => self.define_frames(file),
            b"cd" | b"origin" | b"base" | b"flags" | b"scale" | b"skin" => {}
            b"flush" => self.frames.restart(),
            b"frame_reset" => self.frames = Frames::default(),
            b"framevalue" => self.frames.next = self.line_word().and_then(|word| word.0.parse().ok()).unwrap_or(0.0),
            b"framerestore" => {
                let name = self.line_name();
                self.frames.next = self.frame_number(token.with_value(token.kind, name.0));
            }
            b"modelname" => {
                let name = self.line_name();
                if let Some(previous) = self.frames.model.replace(name) {
                    self.frames.numbers.insert(previous, (self.frames.next, file));
                }
                self.frames.next = self.frames.numbers.get(name).map_or(0.0, |number| number.0);
            }
            _ => return false,
        }
        self.rest_of_line();
        true
    }

    fn line_name(&mut self) -> Name {
        self.line_word().map_or(Name::EMPTY, |word| self.session.names.intern(word.0.as_bytes()))
    }

    fn define_frames(&mut self, file: FileId) {
        while let Some((word, span)) = self.line_word() {
            for word in word.split([',', ';']).filter(|word| !word.is_empty()) {
                let name = self.session.names.intern(word.as_bytes());
                if self.frames.numbers.get(name).is_some_and(|known| known.1 == file) {
                    self.warn(Warning::DuplicateFrame, span, format!("frame `{word}` keeps its earlier number"));
                } else {
                    self.frames.numbers.insert(name, (self.frames.next, file));
                    self.frames.folded.insert(self.session.names.intern(word.to_ascii_lowercase().as_bytes()), name);
                }
                self.frames.next += 1.0;
            }
        }
    }

    pub(super) fn frame_number(&mut self, token: Token) -> f32 {
        let Some(&(number, file)) = self.frames.numbers.get(token.name()) else { return self.unknown_frame(token) };
        let settings = self.session.latest_settings();
        if file != settings.file && settings.file == settings.unit && !self.included_since(file) {
            let text = format!("frame `{}` belongs to an earlier file", self.session.names.text(token.name()));
            self.warn(Warning::StaleFrame, token.span(), text);
        }
        number
    }

    fn included_since(&self, file: FileId) -> bool {
        file.0 > self.session.latest_settings().unit.0
    }

    fn unknown_frame(&mut self, token: Token) -> f32 {
        let written = self.session.names.text(token.name()).into_owned();
        let folded = self.session.names.intern(written.to_ascii_lowercase().as_bytes());
        if let Some(&name) = self.frames.folded.get(folded) {
            let text = format!("frame `{written}` is taken to be `{}`", self.session.names.text(name));
            self.warn(Warning::FrameCase, token.span(), text);
            return self.frame_number(token.with_value(token.kind, name.0));
        }
        if !self.session.messages.gave_up() {
            let names = &self.session.names;
            let near = names.closest(token.name(), self.frames.numbers.iter().map(|entry| entry.0));
            let help = near.map(|name| format!("did you mean `${}`?", names.text(name)));
            self.session
                .report(Message::new(self.site(token.span()), format!("unknown frame `${written}`")).help(help));
        }
        0.0
    }
}
