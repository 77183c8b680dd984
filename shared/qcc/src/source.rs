//! The text of every file in a module, in one range of offsets, so that a position is a single number.

use std::cell::{Cell, OnceCell};
use std::path::PathBuf;
use std::rc::Rc;

use crate::names::Name;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub offset: u32,
    pub length: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FileId(pub u32);

pub struct SourceFile {
    pub path: PathBuf,
    /// Every line ends in a plain line feed.
    pub text: Rc<[u8]>,
    pub start: u32,
    pub short_name: OnceCell<Name>,
    line_starts: OnceCell<Vec<u32>>,
}

impl SourceFile {
    /// Returns the number, from 1, of the line that holds `offset`, and where in the text that line starts.
    pub fn line(&self, offset: u32) -> (u32, usize) {
        let starts = self.line_starts.get_or_init(|| {
            std::iter::once(0).chain(memchr::memchr_iter(b'\n', &self.text).map(|at| at as u32 + 1)).collect()
        });
        let line = starts.partition_point(|&start| start <= offset - self.start);
        (line as u32, starts[line - 1] as usize)
    }
}

#[derive(Default)]
pub struct SourceMap {
    files: Vec<SourceFile>,
    /// This is the file that was found last, which is nearly always the one that is wanted next.
    last_found: Cell<usize>,
}

impl SourceMap {
    pub fn add(&mut self, path: PathBuf, bytes: &[u8]) -> FileId {
        // The gap of one keeps the end of a file apart from the start of the next.
        let start = self.files.last().map_or(0, |file| file.start + file.text.len() as u32 + 1);
        let text = decode(bytes);
        self.files.push(SourceFile { path, text, start, short_name: OnceCell::new(), line_starts: OnceCell::new() });
        FileId(self.files.len() as u32 - 1)
    }

    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }

    pub fn file_at(&self, offset: u32) -> &SourceFile {
        let last = &self.files[self.last_found.get()];
        if (last.start..=last.start + last.text.len() as u32).contains(&offset) {
            return last;
        }
        self.last_found.set(self.files.partition_point(|file| file.start <= offset) - 1);
        &self.files[self.last_found.get()]
    }

    pub fn line(&self, offset: u32) -> u32 {
        self.file_at(offset).line(offset).0
    }

    pub fn text(&self, span: Span) -> &[u8] {
        let file = self.file_at(span.offset);
        let start = (span.offset - file.start) as usize;
        file.text.get(start..start + span.length as usize).unwrap_or_default()
    }
}

/// A carriage return that ends no line is a blank.
fn decode(bytes: &[u8]) -> Rc<[u8]> {
    let mut text = temblor_base::text::decode_file(bytes);
    if memchr::memchr(b'\r', &text).is_some() {
        for byte in text.to_mut() {
            if *byte == b'\r' {
                *byte = b' ';
            }
        }
    }
    text.into()
}
