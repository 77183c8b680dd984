//! Splits a script into lines of words, and collects what there is to say about it.

use std::fmt;

use glam::Vec3;
use temblor_base::number::leading_f64;
use temblor_base::text::{decode_file, letters};
use temblor_base::token::Tokens;
use temblor_files::Files;

const MAX_FILE_BYTES: u64 = 4 << 20;
const MAX_NOTES: usize = 256;
const MAX_WORDS: usize = 272;
const MAX_WORD_BYTES: usize = 128;
/// Numbers are held within this, so that their products stay finite.
const MAX_NUMBER: f64 = 1e9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoteKind {
    /// The script or one of its pictures is wrong, and that part is left out.
    Error,
    /// The script is right, but asks for something that is not drawn.
    Unsupported,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub kind: NoteKind,
    pub file: String,
    /// Lines count from 1. A note about the whole file has none.
    pub line: Option<usize>,
    pub text: String,
}

impl fmt::Display for Note {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(out, "{}:{line}: {}", self.file, self.text),
            None => write!(out, "{}: {}", self.file, self.text),
        }
    }
}

/// Keeps each note once for each file, at the first line that it holds for.
#[derive(Default)]
pub struct Notes(pub Vec<Note>);

impl Notes {
    pub fn add(&mut self, kind: NoteKind, file: &str, line: Option<usize>, text: String) {
        if self.0.len() < MAX_NOTES && !self.0.iter().any(|note| note.file == file && note.text == text) {
            self.0.push(Note { kind, file: file.to_owned(), line, text });
        }
    }

    pub fn add_problem(&mut self, file: &str, line: &Line, problem: Problem) {
        let key = line.key().escape_debug();
        let (kind, text) = match problem {
            Problem::UnknownKey => (NoteKind::Error, format!("the key `{key}` is unknown")),
            Problem::Expected(what) => (NoteKind::Error, format!("`{key}` takes {what}")),
            Problem::Numbers(1) => (NoteKind::Error, format!("`{key}` takes a number")),
            Problem::Numbers(count) => (NoteKind::Error, format!("`{key}` takes {count} numbers")),
            Problem::Full(what) => (NoteKind::Error, format!("there are too many {what}, so some are left out")),
            Problem::Other(text) => (NoteKind::Error, text.to_owned()),
            Problem::Unsupported(why) => (NoteKind::Unsupported, format!("`{key}` is not honoured: {why}")),
        };
        self.add(kind, file, Some(line.number), text);
    }
}

/// Why a line was not used.
pub enum Problem {
    UnknownKey,
    Expected(&'static str),
    Numbers(usize),
    Full(&'static str),
    Other(&'static str),
    Unsupported(&'static str),
}

pub struct Line {
    pub number: usize,
    /// The first word, of which there always is one, is the key in lower case.
    words: Vec<String>,
}

/// Returns `None` if the game has no such file. One that cannot be read costs a note, and counts as empty.
pub fn read_script(files: &Files, name: &str, notes: &mut Notes) -> Option<Vec<u8>> {
    let cause = if files.locate(name)?.size > MAX_FILE_BYTES {
        format!("a particle script may have at most {} MiB", MAX_FILE_BYTES >> 20)
    } else {
        match files.read(name) {
            Ok(bytes) => return bytes,
            Err(error) => error.cause.to_string(),
        }
    };
    notes.add(NoteKind::Error, name, None, cause);
    Some(Vec::new())
}

/// Splits a file into the lines that hold words. A brace is a line by itself.
pub fn read_lines(bytes: &[u8]) -> Vec<Line> {
    let text = decode_file(bytes);
    let mut lines: Vec<Line> = Vec::new();
    let mut number = 1;
    let mut counted_to = 0;
    let mut commented_line = 0;
    for token in Tokens::new(&text) {
        number += text[counted_to..token.span.start].iter().filter(|&&byte| byte == b'\n').count();
        counted_to = token.span.start;
        if number == commented_line {
            continue;
        }
        let mut word = letters(&token.text[..token.text.len().min(MAX_WORD_BYTES)]).into_owned();
        // The tokenizer does not see a comment that touches the word before it.
        if !token.quoted
            && let Some(comment) = word.find("//")
        {
            word.truncate(comment);
            commented_line = number;
        }
        let is_brace = |word: &str| word == "{" || word == "}";
        match lines.last_mut() {
            Some(line) if line.number == number && !is_brace(&word) && !is_brace(line.key()) => {
                if line.words.len() < MAX_WORDS {
                    line.words.push(word);
                }
            }
            _ => lines.push(Line { number, words: vec![word.to_ascii_lowercase()] }),
        }
    }
    lines
}

impl Line {
    pub fn key(&self) -> &str {
        &self.words[0]
    }

    pub fn arguments(&self) -> &[String] {
        &self.words[1..]
    }

    pub fn word(&self) -> Result<&str, Problem> {
        self.arguments().first().map(String::as_str).ok_or(Problem::Expected("a name"))
    }

    /// Looks the first argument up in a table. `expected` describes the table to the author.
    pub fn choose<T: Copy>(&self, table: &[(&str, T)], expected: &'static str) -> Result<T, Problem> {
        let word = self.word()?;
        let row = table.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
        row.map(|&(_, choice)| choice).ok_or(Problem::Expected(expected))
    }

    /// Reads an argument as C's `atof` does. Returns `None` if it is missing or does not start with a number.
    pub fn exact(&self, index: usize) -> Option<f64> {
        let (value, length) = leading_f64(self.arguments().get(index)?.as_bytes());
        if length == 0 { None } else { Some(value) }
    }

    pub fn optional(&self, index: usize) -> Option<f32> {
        self.exact(index).map(|value| value.clamp(-MAX_NUMBER, MAX_NUMBER) as f32)
    }

    /// Reads the first arguments as numbers, and ignores any after them.
    pub fn numbers<const COUNT: usize>(&self) -> Result<[f32; COUNT], Problem> {
        let mut numbers = [0.0; COUNT];
        for (index, number) in numbers.iter_mut().enumerate() {
            *number = self.optional(index).ok_or(Problem::Numbers(COUNT))?;
        }
        Ok(numbers)
    }

    pub fn number(&self) -> Result<f32, Problem> {
        Ok(self.numbers::<1>()?[0])
    }

    pub fn vector(&self) -> Result<Vec3, Problem> {
        self.numbers().map(Vec3::from_array)
    }
}
