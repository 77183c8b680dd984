//! The text form that plans, models and sounds share: lines of words, nested by indentation.
//!
//! `//` starts a comment, and quotes keep words together.

use anyhow::{Context, Result, anyhow};

pub struct Line {
    /// The file and line number.
    pub place: String,
    pub words: Vec<String>,
    pub children: Vec<Line>,
}

pub fn read(name: &str) -> Result<Vec<Line>> {
    let mut top: Vec<Line> = Vec::new();
    for (number, text) in (1..).zip(crate::sources::read_source(name)?.lines()) {
        let text = text.split("//").next().unwrap_or("");
        let words = split_words(text);
        if words.is_empty() {
            continue;
        }
        let place = format!("{name}:{number}");
        let mut siblings = &mut top;
        for _ in 0..(text.len() - text.trim_start().len()) / 2 {
            siblings = &mut siblings.last_mut().with_context(|| format!("{place}: indented too far"))?.children;
        }
        siblings.push(Line { place, words, children: Vec::new() });
    }
    Ok(top)
}

fn split_words(text: &str) -> Vec<String> {
    let pieces = text.split('"').zip([false, true].into_iter().cycle());
    let words =
        pieces.flat_map(|(piece, quoted)| if quoted { vec![piece] } else { piece.split_whitespace().collect() });
    words.map(str::to_owned).collect()
}

impl Line {
    pub fn error(&self, cause: impl std::fmt::Display) -> anyhow::Error {
        anyhow!("{}: {cause}", self.place)
    }

    pub fn keyword(&self) -> &str {
        &self.words[0]
    }

    pub fn word(&self, index: usize) -> Result<&str> {
        self.words.get(index).map(String::as_str).ok_or_else(|| self.error("the line ends too soon"))
    }

    /// Returns the run of numbers that starts at a word.
    pub fn all_numbers<T: std::str::FromStr>(&self, start: usize) -> Vec<T> {
        self.words.iter().skip(start).map_while(|word| word.parse().ok()).collect()
    }

    pub fn numbers<T: std::str::FromStr, const N: usize>(&self, start: usize) -> Result<[T; N]> {
        let cause =
            |found: Vec<T>| self.error(format_args!("{} takes {N} numbers, not {}", self.keyword(), found.len()));
        self.all_numbers(start).try_into().map_err(cause)
    }
}
