//! Reads TOML values with their places, so that every fault can show its line.

use std::fmt::Display;
use std::ops::{Range, RangeInclusive};
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use temblor_base::suggest::closest;
use temblor_engine::workbench::case::fits_in_quotes;
use temblor_engine::{Error, Settings};
use toml::Spanned;
use toml::de::DeValue;

pub struct SuiteError {
    pub span: Range<usize>,
    pub message: String,
    pub help: Option<String>,
}

pub type Result<T> = std::result::Result<T, SuiteError>;

impl SuiteError {
    pub fn new(span: Range<usize>, message: impl Display) -> Self {
        Self { span, message: message.to_string(), help: None }
    }

    pub fn unknown<Known: AsRef<str>>(word: &Word<'_>, what: &str, known: impl IntoIterator<Item = Known>) -> Self {
        let known: Vec<String> = known.into_iter().map(|name| name.as_ref().to_owned()).collect();
        let help = match closest(word.text, &known) {
            Some(name) => format!("did you mean `{name}`?"),
            None => format!("it is one of: {}", known.join(", ")),
        };
        Self { help: Some(help), ..word.error(format_args!("unknown {what} `{}`", word.text.escape_debug())) }
    }

    pub fn render(&self, path: &Path, text: &str) -> Error {
        let path = path.to_string_lossy();
        let span = text.floor_char_boundary(self.span.start)..text.ceil_char_boundary(self.span.end);
        let group = Group::with_title(Level::ERROR.primary_title(&self.message))
            .element(Snippet::source(text).path(&*path).annotation(AnnotationKind::Primary.span(span)))
            .elements(self.help.as_ref().map(|help| Level::HELP.message(help)));
        Error::new(Renderer::plain().render(&[group]).trim_start_matches("error: "))
    }
}

/// A key or a string.
pub struct Word<'a> {
    pub text: &'a str,
    span: Range<usize>,
}

impl Word<'_> {
    pub fn error(&self, message: impl Display) -> SuiteError {
        SuiteError::new(self.span.clone(), message)
    }

    /// Checks text that will stand between quotes in a console line.
    pub fn quotable(&self) -> Result<String> {
        let error = || self.error("the console takes no quote or line break here");
        fits_in_quotes(self.text).then(|| self.text.to_owned()).ok_or_else(error)
    }

    pub fn choose<T: Copy>(&self, what: &str, choices: &[(&str, T)]) -> Result<T> {
        let chosen = choices.iter().find(|(name, _)| *name == self.text).map(|&(_, choice)| choice);
        chosen.ok_or_else(|| SuiteError::unknown(self, what, choices.iter().map(|(name, _)| name)))
    }
}

#[derive(Clone, Copy)]
pub struct Node<'a>(pub &'a Spanned<DeValue<'a>>);

impl<'a> Node<'a> {
    pub fn value(self) -> &'a DeValue<'a> {
        self.0.get_ref()
    }

    pub fn start(self) -> usize {
        self.0.span().start
    }

    pub fn error(self, message: impl Display) -> SuiteError {
        SuiteError::new(self.0.span(), message)
    }

    pub fn expected(self, what: impl Display) -> SuiteError {
        self.error(format_args!("expected {what}"))
    }

    pub fn word(self) -> Result<Word<'a>> {
        Ok(Word { text: self.value().as_str().ok_or_else(|| self.expected("text in quotes"))?, span: self.0.span() })
    }

    pub fn text(self) -> Result<&'a str> {
        Ok(self.word()?.text)
    }

    pub fn flag(self) -> Result<bool> {
        self.value().as_bool().ok_or_else(|| self.expected("true or false"))
    }

    fn integer(self) -> Option<i64> {
        self.value().as_integer().and_then(|digits| i64::from_str_radix(digits.as_str(), digits.radix()).ok())
    }

    pub fn whole<T: TryFrom<i64> + PartialOrd + Display>(self, range: RangeInclusive<T>) -> Result<T> {
        let number = self.integer().and_then(|number| T::try_from(number).ok()).filter(|number| range.contains(number));
        number.ok_or_else(|| self.expected(format_args!("a whole number from {} to {}", range.start(), range.end())))
    }

    pub fn number(self) -> Result<f64> {
        let number =
            self.integer().map(|whole| whole as f64).or_else(|| self.value().as_float()?.as_str().parse().ok());
        number.filter(|&number| (number as f32).is_finite()).ok_or_else(|| self.expected("a number"))
    }

    pub fn size(self) -> Result<(u32, u32)> {
        let size = self.value().as_str().and_then(Settings::parse_size);
        size.ok_or_else(|| self.expected("a width and a height, such as \"640x480\""))
    }

    pub fn list<T>(self, read: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        let items = self.value().as_array().ok_or_else(|| self.expected("a list in [brackets]"))?;
        items.iter().map(Node).map(read).collect()
    }

    pub fn array<T, const N: usize>(self, read: impl FnMut(Self) -> Result<T>) -> Result<[T; N]> {
        self.list(read)?.try_into().map_err(|_| self.expected(format_args!("{N} numbers")))
    }

    /// Returns a table's keys and values, in the file's order.
    pub fn entries(self) -> Result<Vec<(Word<'a>, Self)>> {
        let table = self.value().as_table().ok_or_else(|| self.expected("a table, such as { key = value }"))?;
        let entry = |(key, value): (&'a Spanned<toml::de::DeString<'a>>, _)| {
            (Word { text: key.get_ref(), span: key.span() }, Node(value))
        };
        let mut entries: Vec<_> = table.iter().map(entry).collect();
        entries.sort_by_key(|(key, _)| key.span.start);
        Ok(entries)
    }

    pub fn get(self, key: &str) -> Option<Self> {
        self.value().get(key).map(Node)
    }
}

/// Finds the line of a place in the file.
pub struct Lines(Vec<usize>);

impl Lines {
    pub fn new(text: &str) -> Self {
        Self(text.match_indices('\n').map(|(at, _)| at).collect())
    }

    pub fn of(&self, node: Node<'_>) -> usize {
        self.0.partition_point(|&end| end < node.start()) + 1
    }
}
