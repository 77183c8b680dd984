//! Finished messages, which carry their own source lines, and their long and short forms.

use std::ops::Range;
use std::path::PathBuf;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum MessageFormat {
    /// The source line with a caret, notes and help.
    #[default]
    Long,
    /// The same with terminal colours.
    Coloured,
    /// One line: `file:line:column: error: text`.
    Short,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub path: PathBuf,
    pub line: u32,
    /// The column is counted in characters, from 1.
    pub column: u32,
    pub(crate) excerpt: String,
    pub(crate) marked: Range<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// A warning's name, for `#pragma warning` and `-W`.
    pub code: Option<&'static str>,
    pub message: String,
    pub location: Option<Location>,
    /// Another place that explains it, such as an earlier definition.
    pub note: Option<(String, Location)>,
    pub help: Option<String>,
}

impl Diagnostic {
    pub(crate) fn error(message: String) -> Self {
        Self { severity: Severity::Error, code: None, message, location: None, note: None, help: None }
    }

    /// The text ends in a line feed.
    pub fn render(&self, format: MessageFormat) -> String {
        match format {
            MessageFormat::Long => self.long(&Renderer::plain()),
            MessageFormat::Coloured => self.long(&Renderer::styled()),
            MessageFormat::Short => self.short(),
        }
    }

    fn short(&self) -> String {
        let place = self.location.as_ref().map(|at| format!("{}:{}:{}: ", at.path.display(), at.line, at.column));
        let severity = match self.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        };
        let help = self.help.as_ref().map(|help| format!("; {help}")).unwrap_or_default();
        let code = self.code.map(|code| format!(" [{code}]")).unwrap_or_default();
        printable(&format!("{}{severity}: {}{help}{code}", place.unwrap_or_default(), self.message)) + "\n"
    }

    fn long(&self, renderer: &Renderer) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut title = level.primary_title(printable(&self.message));
        if let Some(code) = self.code {
            title = title.id(code);
        }
        let main = Group::with_title(title)
            .elements(self.location.as_ref().map(snippet))
            .elements(self.help.as_ref().map(|help| Level::HELP.message(printable(help))));
        let mut groups = vec![main];
        groups.extend(
            self.note.as_ref().map(|(text, at)| Level::NOTE.secondary_title(printable(text)).element(snippet(at))),
        );
        renderer.render(&groups) + "\n\n"
    }
}

fn snippet(at: &Location) -> Snippet<'_, annotate_snippets::Annotation<'_>> {
    Snippet::source(&at.excerpt)
        .line_start(at.line as usize)
        .path(printable(&at.path.to_string_lossy()))
        .annotation(AnnotationKind::Primary.span(at.marked.clone()))
}

/// Source text must not be able to move a terminal's cursor or start a new message.
fn printable(text: &str) -> String {
    text.chars().map(|letter| if letter.is_control() { '\u{fffd}' } else { letter }).collect()
}
