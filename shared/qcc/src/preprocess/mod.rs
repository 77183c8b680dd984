//! The first stage: follows file lists and directives, expands macros and frame names, and leaves one flat list of
//! tokens in the session, with the pragmas in force at each.

mod condition;
mod directive;
mod frames;
mod include;
mod lexer;
mod literal;
mod macros;
mod pragma;

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use self::condition::Conditional;
use self::frames::Frames;
use self::include::{Mode, OpenFile};
use self::lexer::Extent;
use self::macros::Macro;
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::messages::{Message, Site};
use crate::names::NameMap;
use crate::options::Options;
use crate::reader::Reader;
use crate::session::Session;
use crate::settings::{Flags, Target, Warning};
use crate::source::{FileId, Span};
use crate::token::{Kind, Token, TokenFlags};

/// What the directives say about the module as a whole.
#[derive(Default)]
pub struct Manifest {
    pub target: Target,
    pub output: Option<PathBuf>,
    pub forced_crc: Option<u16>,
    /// Further modules to build, from `#pragma sourcefile`.
    pub modules: Vec<PathBuf>,
    pub files_read: Vec<PathBuf>,
    /// Part of the source could not be read, so later stages would only report what follows from that.
    pub incomplete: bool,
}

struct Preprocessor<'a> {
    session: &'a mut Session,
    reader: &'a dyn Reader,
    manifest: Manifest,
    include_folders: Vec<PathBuf>,
    files: Vec<OpenFile>,
    loaded: FxHashMap<PathBuf, FileId>,
    only_once: FxHashSet<FileId>,
    bytes_read: usize,
    conditionals: Vec<Conditional>,
    macros: NameMap<Box<Macro>>,
    /// Macro output that is still to be scanned, last token first.
    pending: Vec<Token>,
    /// The name of the outermost macro being expanded, where messages about its output point.
    invocation: Span,
    expanded_tokens: usize,
    depth: u32,
    frames: Frames,
    /// A limit was passed, and nothing more is read.
    halted: bool,
}

/// Fails only if `root` itself cannot be read.
pub fn preprocess(
    session: &mut Session,
    reader: &dyn Reader,
    root: &Path,
    options: &Options,
) -> Result<Manifest, Box<Diagnostic>> {
    let mut preprocessor = Preprocessor {
        session,
        reader,
        manifest: Manifest { target: options.target, ..Manifest::default() },
        include_folders: options.include_folders.clone(),
        files: Vec::new(),
        loaded: FxHashMap::default(),
        only_once: FxHashSet::default(),
        bytes_read: 0,
        conditionals: Vec::new(),
        macros: NameMap::default(),
        pending: Vec::new(),
        invocation: Span::default(),
        expanded_tokens: 0,
        depth: 0,
        frames: Frames::default(),
        halted: false,
    };
    preprocessor.predefine(&options.defines);
    preprocessor.open_root(root).map_err(|error| Box::new(Diagnostic::error(error)))?;
    preprocessor.run();
    Ok(preprocessor.manifest)
}

impl Preprocessor<'_> {
    fn run(&mut self) {
        loop {
            self.finish_expansions();
            let from_macro = !self.pending.is_empty();
            let mut token = self.next_unexpanded();
            if !from_macro {
                self.invocation = token.span();
            }
            if self.may_expand(token) && self.expand(&mut token) {
                continue;
            }
            if from_macro {
                self.relocate(&mut token);
            }
            self.emit(token);
            if token.kind == Kind::End {
                return;
            }
        }
    }

    /// Tokens from a macro's body are blamed on its use; those of its arguments keep their place.
    fn relocate(&self, token: &mut Token) {
        let read_up_to = self.files.last().map_or(0, |file| file.lexer.offset());
        if !(self.invocation.offset..read_up_to).contains(&token.offset) {
            (token.offset, token.length) = (self.invocation.offset, self.invocation.length as u16);
        }
    }

    fn emit(&mut self, mut token: Token) {
        match token.kind {
            Kind::Whole => token = self.typed_number(token),
            Kind::Frame => token = token.with_value(Kind::Float, self.frame_number(token).to_bits()),
            Kind::Vector if self.session.sources.text(token.span()).contains(&b',') => {
                self.warn(Warning::VectorComma, token.span(), "a component after a comma is zero; use spaces");
            }
            Kind::Invalid => self.error(token.span(), self.session.names.text(token.name()).into_owned()),
            _ => {}
        }
        if self.session.tokens.len() == limits::MAX_TOKENS {
            self.halt(token.span(), format!("the module has more than {} tokens", limits::MAX_TOKENS));
        }
        self.session.tokens.push(token);
    }

    fn typed_number(&mut self, token: Token) -> Token {
        if token.length > 2 && token.value > 7 && literal::is_octal(self.session.sources.text(token.span())) {
            self.warn(Warning::Octal, token.span(), format!("a leading zero means octal: this is {}", token.value));
        }
        match self.session.latest_settings().flags.contains(Flags::ASSUME_INT) {
            true => token.with_value(Kind::Int, token.value),
            false => token.with_value(Kind::Float, (token.value as f32).to_bits()),
        }
    }

    fn next_unexpanded(&mut self) -> Token {
        self.finish_expansions();
        self.pending.pop().unwrap_or_else(|| self.next_from_file())
    }

    fn next_from_file(&mut self) -> Token {
        let mut end = self.session.tokens.last().map_or(0, |token| token.offset);
        while !self.halted
            && let Some(file) = self.files.last_mut()
        {
            if file.mode != Mode::Code {
                self.read_list_entry();
                continue;
            }
            let token = file.lexer.token(&mut self.session.names, Extent::File);
            match token.kind {
                Kind::End => {
                    end = self.session.tokens.last().map_or(token.offset, |token| token.offset);
                    self.close_file();
                }
                Kind::Hash if self.directive(token) => {}
                Kind::Frame if self.model_line(token) => {}
                Kind::Hash => return self.forced_macro().unwrap_or(token),
                _ => return token,
            }
        }
        Token { kind: Kind::End, marks: TokenFlags::empty(), length: 1, value: 0, offset: end }
    }

    /// Returns the next token on a directive's line.
    fn line_token(&mut self) -> Token {
        match self.files.last_mut() {
            Some(file) => file.lexer.token(&mut self.session.names, Extent::Line),
            None => self.next_from_file(),
        }
    }

    fn line_tokens(&mut self) -> Vec<Token> {
        std::iter::repeat_with(|| self.line_token()).take_while(|token| token.kind != Kind::End).collect()
    }

    fn line_word(&mut self) -> Option<(String, Span)> {
        self.files.last_mut()?.lexer.word().map(|(word, span)| (crate::session::decode(&word), span))
    }

    fn rest_of_line(&mut self) -> String {
        self.files.last_mut().map(|file| file.lexer.rest_of_line()).unwrap_or_default()
    }

    fn site(&self, span: Span) -> Site {
        Site { order: self.session.next_token(), span: Some(span) }
    }

    fn error(&mut self, span: Span, text: impl Into<String>) {
        self.session.error(self.site(span), text);
    }

    fn warn(&mut self, warning: Warning, span: Span, text: impl Into<String>) {
        self.session.warn(warning, Message::new(self.site(span), text));
    }

    fn halt(&mut self, span: Span, text: String) {
        if !self.halted {
            self.error(span, text);
        }
        self.pending.clear();
        self.halted = true;
        self.manifest.incomplete = true;
    }
}
