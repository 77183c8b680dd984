//! The state that every part of the engine borrows.

use temblor_console::Console;
use temblor_files::Files;

use crate::settings::Settings;

/// The settings, the console and the search path, which are what id's `common.c` holds.
pub(crate) struct Common {
    pub settings: Settings,
    pub console: Console,
    pub files: Files,
}

impl Common {
    /// Prints what the search path had to say when it was opened.
    pub fn report_file_warnings(&mut self) {
        for warning in self.files.warnings() {
            self.console.warn(warning);
        }
    }
}
