//! Lists the cvars and commands that the stock pages name, so that a test can check that each is registered.
//!
//! A page leaves out a row whose cvar does not exist, so a mistyped name would otherwise go unnoticed.

use std::collections::BTreeSet;

use temblor_console::Console;
use temblor_files::{FileError, Files};

use super::item::{COLOR_COMMAND, COLOR_CVAR, Control, Items, Page, PageContext};
use super::pages;
use crate::shell::{Options, Shell};

#[derive(Debug, Default)]
pub struct MenuReferences {
    pub cvars: BTreeSet<&'static str>,
    /// The first word of each command that a row runs or binds. It may also name a cvar.
    pub commands: BTreeSet<String>,
}

impl MenuReferences {
    fn add_commands(&mut self, line: &str) {
        let names = line.split(';').filter_map(|command| command.split_whitespace().next());
        self.commands.extend(names.map(str::to_owned));
    }
}

/// Walks every page that can be opened. The rows of a list come from `files`, so give it one of each kind of thing.
pub fn menu_references(files: &Files, console: &Console) -> Result<MenuReferences, FileError> {
    let mut shell =
        Shell::new(files, Options { seed: 0, keeps_history: false, save_title: |_| Some(Vec::new()), coverage: None })?;
    shell.status.can_save = true;
    let context = PageContext { shell: &shell, console, subject: None };
    let mut found = MenuReferences::default();
    let mut waiting: Vec<&Page> = pages::COMMANDS.iter().map(|command| command.run).collect();
    waiting.push(&pages::MAIN);
    let mut seen = BTreeSet::new();
    while let Some(page) = waiting.pop() {
        if !seen.insert(std::ptr::from_ref(page)) {
            continue;
        }
        let items = match page.items {
            Items::Fixed(items) => items.to_vec(),
            Items::Made(make) => make(&context),
        };
        for item in items {
            found.cvars.extend(item.control.cvar());
            match item.control {
                Control::Open(page) | Control::Choose(page) | Control::Picker(_, page) => waiting.push(page),
                Control::Pick(cvar) => _ = found.cvars.insert(cvar),
                Control::Run(line) | Control::Bind(line) => found.add_commands(&line),
                Control::Apply(line) => found.add_commands(line),
                Control::Submit(compose) => found.add_commands(&compose(&context).unwrap_or_default()),
                Control::Field(field) => found.add_commands(field.command.unwrap_or_default()),
                Control::Color(_) => {
                    found.cvars.insert(COLOR_CVAR);
                    found.add_commands(COLOR_COMMAND);
                }
                Control::Unavailable | Control::Back | Control::Choice(..) | Control::Sign(_) | Control::Slider(..) => {
                }
            }
        }
    }
    Ok(found)
}
