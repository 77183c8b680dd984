//! Findings, grouped by what they are about, and their text.

/// A long list shows this many lines, unless all are asked for.
const SHOWN_ITEMS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Severity {
    /// It would stop or break the mod.
    Error,
    /// The mod plays, but something will not be seen or heard.
    Warning,
    /// The mod can do without.
    Note,
}

impl Severity {
    fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

struct Finding {
    severity: Severity,
    text: String,
    items: Vec<String>,
}

pub(crate) struct Section {
    pub title: String,
    findings: Vec<Finding>,
    is_unabridged: bool,
}

impl Section {
    pub fn new(title: impl ToString) -> Self {
        Self { title: title.to_string(), findings: Vec::new(), is_unabridged: false }
    }

    /// Makes a section whose lists are never cut short.
    pub fn unabridged(title: impl ToString) -> Self {
        Self { is_unabridged: true, ..Self::new(title) }
    }

    pub fn say(&mut self, severity: Severity, text: impl ToString) {
        self.findings.push(Finding { severity, text: text.to_string(), items: Vec::new() });
    }

    /// Says nothing if there are no items.
    pub fn list(&mut self, severity: Severity, text: &str, items: impl IntoIterator<Item = String>) {
        let items: Vec<_> = items.into_iter().collect();
        if !items.is_empty() {
            self.findings.push(Finding { severity, text: format!("{text}:"), items });
        }
    }
}

pub struct Report {
    pub(crate) sections: Vec<Section>,
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Report {
    fn count(&self, severity: Severity) -> usize {
        let findings = self.sections.iter().flat_map(|section| &section.findings);
        findings.filter(|finding| finding.severity == severity).map(|finding| finding.items.len().max(1)).sum()
    }

    pub fn has_errors(&self) -> bool {
        self.count(Severity::Error) > 0
    }

    pub fn render(&self, lists_all: bool) -> String {
        let mut lines = Vec::new();
        for section in &self.sections {
            lines.push(section.title.clone());
            let mut findings: Vec<_> = section.findings.iter().collect();
            findings.sort_by_key(|finding| finding.severity);
            for Finding { severity, text, items } in findings {
                let is_whole = lists_all || section.is_unabridged || items.len() <= SHOWN_ITEMS + 1;
                let (shown, left_out) = items.split_at(if is_whole { items.len() } else { SHOWN_ITEMS });
                lines.push(format!("  {}: {text}", severity.name()));
                lines.extend(shown.iter().map(|item| format!("    {item}")));
                lines.extend((!is_whole).then(|| format!("    and {} more, which --all lists", left_out.len())));
            }
        }
        lines.extend([String::new(), self.summary()]);
        // Names come from the mod, and must not drive the terminal or pass for lines of the report.
        lines.iter().map(|line| line.replace(char::is_control, "?")).collect::<Vec<_>>().join("\n")
    }

    fn summary(&self) -> String {
        let counts = [Severity::Error, Severity::Warning, Severity::Note];
        let counts = counts.map(|severity| counted(self.count(severity), severity.name())).join(", ");
        let verdict = if self.has_errors() { "The errors would stop or break" } else { "Nothing found would stop" };
        format!("{counts}. {verdict} this game.")
    }
}
