//! The lines that were entered, for the arrow keys to bring back.

use temblor_files::{FileError, Files};

use crate::editor::Editor;

const FILE: &str = "history.txt";
const MAX_LINES: usize = 256;

#[derive(Default)]
pub struct History {
    /// The oldest line comes first.
    lines: Vec<String>,
    /// How far back the arrows have gone.
    depth: usize,
    /// What was being typed before they did.
    draft: String,
    is_changed: bool,
}

impl History {
    /// Only the player's own file counts: a mod cannot put commands under the arrow keys.
    pub fn read(files: &Files) -> Self {
        let bytes = files.user_has(FILE).then(|| files.read(FILE).ok().flatten()).flatten().unwrap_or_default();
        let text = String::from_utf8_lossy(&bytes);
        let mut lines: Vec<_> = text.lines().rev().take(MAX_LINES).map(str::to_owned).collect();
        lines.reverse();
        Self { lines, ..Self::default() }
    }

    pub fn write(&mut self, files: &Files) -> Result<(), FileError> {
        if std::mem::take(&mut self.is_changed) {
            files.write(FILE, (self.lines.join("\n") + "\n").as_bytes())?;
        }
        Ok(())
    }

    pub fn add(&mut self, line: &str) {
        self.depth = 0;
        if !line.trim().is_empty() && self.lines.last().is_none_or(|last| last != line) {
            self.lines.push(line.to_owned());
            self.lines.drain(..self.lines.len().saturating_sub(MAX_LINES));
            self.is_changed = true;
        }
    }

    /// Goes one line back with 1, and one forward with -1.
    pub fn recall(&mut self, step: isize, editor: &mut Editor) {
        if self.depth == 0 {
            self.draft = editor.text();
        }
        self.depth = self.depth.saturating_add_signed(step).min(self.lines.len());
        editor.set(self.lines.get(self.lines.len() - self.depth).unwrap_or(&self.draft));
    }
}
