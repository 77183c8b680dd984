//! Recognises directives, and carries out the simple ones.

use super::Preprocessor;
use super::include::Mode;
use super::lexer::{Extent, name_length};
use crate::messages::Message;
use crate::settings::Warning;
use crate::source::Span;
use crate::token::{Kind, Token, TokenFlags};

impl Preprocessor<'_> {
    /// Reads the word after a `#`.
    pub(super) fn directive_word(&mut self, hash: Token) -> (String, Span) {
        let Some(file) = self.files.last_mut() else { return Default::default() };
        file.lexer.skip_space(Extent::Line);
        let rest = file.lexer.rest();
        let word = String::from_utf8_lossy(&rest[..name_length(rest)]).into_owned();
        file.lexer.advance(word.len());
        (word, Span { offset: hash.offset, length: file.lexer.offset() - hash.offset })
    }

    /// Returns false, having read nothing, if `hash` starts no directive, as in `= #1`.
    pub(super) fn directive(&mut self, hash: Token) -> bool {
        let (word, span) = self.directive_word(hash);
        match word.as_str() {
            "define" => self.define(),
            "append" => self.append_to_macro(),
            "undef" => self.undefine(),
            "if" | "ifdef" | "ifndef" => self.open_conditional(&word, span),
            "else" | "elif" | "elifdef" | "elifndef" => self.leave_taken_branch(&word, span),
            "endif" => self.close_conditional(span),
            "include" => self.include_directive(span),
            "includelist" => self.set_mode(Mode::List),
            "endlist" => self.set_mode(Mode::Code),
            "eof" => self.close_file(),
            "pragma" => self.pragma(span),
            "output" | "forcecrc" | "copyright" => self.named_pragma(&word, span),
            "error" | "warning" | "message" => self.message_directive(&word, span),
            // These fill pak files, which is no part of compiling.
            "datafile" | "pack" | "package" => _ = self.rest_of_line(),
            _ => return self.unknown_directive(hash, &word, span),
        }
        true
    }

    fn unknown_directive(&mut self, hash: Token, word: &str, span: Span) -> bool {
        let name = self.session.names.intern(word.as_bytes());
        let is_word = word.starts_with(|letter: char| letter.is_ascii_alphabetic());
        if is_word && hash.marks.contains(TokenFlags::LINE_START) && self.macros.get(name).is_none() {
            self.error(span, format!("unknown directive `#{word}`"));
            self.rest_of_line();
            return true;
        }
        if let Some(file) = self.files.last_mut() {
            file.lexer.rewind(hash.offset + u32::from(hash.length));
        }
        false
    }

    fn message_directive(&mut self, word: &str, span: Span) {
        let text = self.rest_of_line();
        let message = Message::new(self.site(span), if text.is_empty() { format!("#{word}") } else { text });
        match word {
            "error" => _ = self.session.report(message),
            "warning" => self.session.warn(Warning::Directive, message),
            _ => self.session.inform(message),
        }
    }

    fn include_directive(&mut self, directive: Span) {
        let Some((word, span)) = self.line_word() else { return self.error(directive, "expected a file name") };
        self.rest_of_line();
        let name = self.session.names.intern(word.as_bytes());
        let written = match self.macros.get(name).map(|definition| &definition.body[..]) {
            Some([token]) if token.kind == Kind::String => self.session.names.text(token.name()).into_owned(),
            _ => word.trim_matches(['<', '>']).to_owned(),
        };
        self.include(&written, span, false);
    }
}
