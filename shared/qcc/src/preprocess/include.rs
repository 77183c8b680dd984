//! The stack of open files: `#include`, `#includelist` and the lists in `.src` files.

use std::io;
use std::path::{Path, PathBuf};

use super::Preprocessor;
use super::lexer::{Extent, Lexer, name_length};
use crate::limits;
use crate::reader::{folder_of, resolve};
use crate::session::decode;
use crate::settings::Warning;
use crate::source::{FileId, Span};
use crate::token::TokenFlags;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Code,
    /// The start of a `.src` list, whose first word names the output.
    OutputName,
    List,
}

pub struct OpenFile {
    pub id: FileId,
    unit: FileId,
    pub lexer: Lexer,
    pub mode: Mode,
    /// Names that a macro added to the list, last first.
    queued: Vec<(String, Span)>,
    /// How many conditionals were open before this file.
    outer_conditionals: usize,
}

impl Preprocessor<'_> {
    pub(super) fn open_root(&mut self, root: &Path) -> Result<(), String> {
        let id = self.load(root).map_err(|error| format!("cannot read {}: {}", root.display(), cause(&error)))?;
        let file = self.session.sources.file(id);
        self.session.root_folder = folder_of(&file.path).to_owned();
        let is_src = file.path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("src"));
        let mode = if is_src && is_list(Lexer::new(file)) { Mode::OutputName } else { Mode::Code };
        self.push_file(id, id, mode, Span { offset: file.start, length: 0 });
        Ok(())
    }

    pub(super) fn open_text(&mut self, name: &str, text: &[u8]) {
        let id = self.session.sources.add(name.into(), text);
        self.push_file(id, id, Mode::Code, Span::default());
    }

    fn load(&mut self, path: &Path) -> io::Result<FileId> {
        if let Some(&id) = self.loaded.get(path) {
            return Ok(id);
        }
        let (real_path, bytes) = self.reader.read(path)?;
        if bytes.len() > limits::MAX_SOURCE_BYTES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let id = *self.loaded.entry(real_path).or_insert_with_key(|real_path| {
            self.manifest.files_read.push(real_path.clone());
            self.session.sources.add(real_path.clone(), &bytes)
        });
        self.loaded.insert(path.to_owned(), id);
        Ok(id)
    }

    pub(super) fn current_folder(&self) -> PathBuf {
        self.files.last().map(|file| folder_of(&self.session.sources.file(file.id).path).into()).unwrap_or_default()
    }

    /// A `listed` file is a unit of its own, in which frame numbers start again.
    pub(super) fn include(&mut self, written: &str, span: Span, listed: bool) {
        let Some(unit) = self.files.last().map(|file| file.unit) else { return };
        let unit_folder = folder_of(&self.session.sources.file(unit).path).to_owned();
        let mut folders = vec![self.current_folder(), unit_folder, self.session.root_folder.clone()];
        folders.extend_from_slice(&self.include_folders);
        let missing = |result: &io::Result<FileId>| result.as_ref().is_err_and(|e| e.kind() == io::ErrorKind::NotFound);
        let found = folders.iter().map(|folder| self.load(&resolve(folder, written))).find(|result| !missing(result));
        match found.unwrap_or(Err(io::ErrorKind::NotFound.into())) {
            Ok(id) if self.only_once.contains(&id) => {}
            Ok(id) if listed => {
                self.frames.restart();
                self.push_file(id, id, Mode::Code, span);
            }
            Ok(id) => self.push_file(id, unit, Mode::Code, span),
            Err(error) => {
                self.error(span, format!("cannot read `{written}`: {}", cause(&error)));
                self.manifest.incomplete = true;
                self.halted |= self.session.messages.gave_up();
            }
        }
    }

    fn push_file(&mut self, id: FileId, unit: FileId, mode: Mode, span: Span) {
        /// Opening a file has a cost even if it is empty.
        const MIN_BYTES: usize = 1024;
        let file = self.session.sources.file(id);
        self.bytes_read += file.text.len().max(MIN_BYTES);
        if self.files.len() >= limits::MAX_INCLUDE_DEPTH {
            return self.halt(span, format!("files include one another more than {} deep", limits::MAX_INCLUDE_DEPTH));
        }
        if self.bytes_read > limits::MAX_SOURCE_BYTES {
            return self
                .halt(span, format!("the module has more than {} MB of source", limits::MAX_SOURCE_BYTES >> 20));
        }
        let outer_conditionals = self.conditionals.len();
        self.files.push(OpenFile { id, unit, lexer: Lexer::new(file), mode, queued: Vec::new(), outer_conditionals });
        self.note_current_file();
    }

    pub(super) fn close_file(&mut self) {
        let Some(file) = self.files.pop() else { return };
        if let Some(span) = file.lexer.open_comment {
            self.error(span, "this comment is never closed");
        }
        while self.conditionals.len() > file.outer_conditionals {
            let span = self.conditionals.pop().map(|conditional| conditional.span).unwrap_or_default();
            self.warn(Warning::Directive, span, "this conditional has no `#endif`");
        }
        self.note_current_file();
    }

    fn note_current_file(&mut self) {
        if let Some(file) = self.files.last() {
            let settings = self.session.change_settings();
            (settings.file, settings.unit) = (file.id, file.unit);
        }
    }

    pub(super) fn set_mode(&mut self, mode: Mode) {
        if let Some(file) = self.files.last_mut() {
            file.mode = mode;
        }
    }

    pub(super) fn read_list_entry(&mut self) {
        let Some(file) = self.files.last_mut() else { return };
        let mode = file.mode;
        if let Some((name, span)) = file.queued.pop() {
            return self.include(&name, span, true);
        }
        file.lexer.skip_space(Extent::File);
        if file.lexer.rest().starts_with(b"#") {
            let hash = self.line_token();
            if !self.directive(hash) {
                self.error(hash.span(), "expected a directive or a file name");
            }
            return;
        }
        let rest = file.lexer.rest();
        let length = name_length(rest);
        let start = file.lexer.offset();
        let is_whole_word = !matches!(rest.get(length), Some(b'.' | b'/' | b'\\' | b'-'));
        if is_whole_word && self.macros.get(self.session.names.intern(&rest[..length])).is_some() {
            return self.queue_listed_macro(Span { offset: start, length: length as u32 });
        }
        match self.line_word() {
            None => self.close_file(),
            Some((name, _)) if mode == Mode::OutputName => {
                self.set_output(&name);
                self.set_mode(Mode::List);
            }
            Some((name, span)) => self.include(&name, span, true),
        }
    }

    /// A macro in a list may stand for any number of files.
    fn queue_listed_macro(&mut self, span: Span) {
        let line = self.line_tokens();
        self.invocation = span;
        let expanded = self.expand_all(&line);
        let words = expanded.chunk_by(|_, next| !next.marks.contains(TokenFlags::SPACED)).rev();
        let spelled = words.map(|word| word.iter().flat_map(|&token| self.spelling(token)).collect::<Vec<_>>());
        let queued = spelled.map(|word| (decode(&word).trim_matches('"').to_owned(), span)).collect();
        if let Some(file) = self.files.last_mut() {
            file.queued = queued;
        }
    }

    pub(super) fn set_output(&mut self, written: &str) {
        self.manifest.output = Some(resolve(&self.session.root_folder, written));
    }
}

/// A `.src` file is a list unless it starts with a directive or with code.
fn is_list(mut lexer: Lexer) -> bool {
    lexer.skip_space(Extent::File);
    !lexer.rest().starts_with(b"#") && !lexer.rest_of_line().contains([';', '(', '{', '='])
}

fn cause(error: &io::Error) -> String {
    if error.kind() == io::ErrorKind::NotFound { "there is no such file".into() } else { error.to_string() }
}
