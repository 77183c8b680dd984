//! Finds what the word before the cursor could become.

use std::collections::BTreeMap;

use temblor_base::text::plain;
use temblor_console::{Console, CvarState, Key};
use temblor_files::Files;

use crate::catalog;
use crate::shell::quoted;

#[derive(Clone, Copy, PartialEq)]
enum Source {
    /// Commands, cvars and aliases.
    Names,
    Cvars,
    Aliases,
    Keys,
    Maps,
    Mods,
    /// Files of this extension, named without it.
    Stems(&'static str),
    Configs,
}

/// What each command takes as its first argument.
const ARGUMENTS: &[(Source, &[&str])] = &[
    (Source::Maps, &["map", "changelevel"]),
    (Source::Mods, &["game"]),
    (Source::Stems("dem"), &["playdemo", "timedemo", "startdemos", "record"]),
    (Source::Stems("sav"), &["load", "save"]),
    (Source::Configs, &["exec"]),
    (Source::Keys, &["bind", "unbind"]),
    (Source::Cvars, &["set", "seta", "toggle", "cycle", "inc", "reset"]),
    (Source::Aliases, &["alias", "unalias"]),
    (Source::Names, &["describe", "help"]),
];

pub struct Completer<'a> {
    pub console: &'a Console,
    pub files: &'a Files,
    /// These are the commands that mods have registered.
    pub module_commands: &'a [String],
}

pub struct Match {
    pub name: String,
    pub help: String,
}

pub struct Matches {
    /// The line up to the word.
    head: String,
    word: String,
    /// The matches are in alphabetical order.
    pub found: Vec<Match>,
}

impl Matches {
    /// Returns the line with the word replaced.
    pub fn line_with(&self, name: &str) -> String {
        let is_one_word = !name.contains([' ', ';', '"']) && !name.contains("//");
        format!("{}{}", self.head, if is_one_word { name.to_owned() } else { quoted(name) })
    }

    /// Returns the start that all matches share, as far as it needs no quotes, if that is more than was typed.
    pub fn shared_start(&self) -> Option<String> {
        let first = &self.found.first()?.name;
        let last = &self.found.last()?.name;
        let shared = first.chars().zip(last.chars()).take_while(|(one, other)| one.eq_ignore_ascii_case(other));
        let start: String = shared.map(|(one, _)| one).take_while(|&one| one != ' ').collect();
        (start.len() > self.word.len()).then_some(start)
    }
}

/// What is shown while a line is typed.
#[derive(Default)]
pub struct Hint {
    /// The rest of the first match.
    pub suggestion: String,
    pub help: String,
}

/// Returns the last command of a line, without leading blanks.
fn last_command(line: &str) -> &str {
    let mut is_quoted = false;
    let ends = line.char_indices().filter(|&(_, character)| {
        is_quoted ^= character == '"';
        character == ';' && !is_quoted
    });
    line[ends.fold(0, |_, (end, _)| end + 1)..].trim_start()
}

fn describe(cvar: &CvarState) -> String {
    format!("\"{}\"  {}", plain(&cvar.text), cvar.help)
}

impl Completer<'_> {
    pub fn matches(&self, line: &str) -> Matches {
        let words: Vec<_> = last_command(line).split(' ').collect();
        let word = words.last().copied().unwrap_or_default();
        let earlier: Vec<_> = words[..words.len() - 1].iter().filter(|word| !word.is_empty()).collect();
        let takes = |names: &[&str], command: &str| names.iter().any(|name| name.eq_ignore_ascii_case(command));
        let source = match earlier[..] {
            [] => (!word.is_empty()).then_some(Source::Names),
            [command, _] if takes(&["bind", "alias"], command) => Some(Source::Names),
            [command, ref rest @ ..] if rest.is_empty() || takes(&["game", "startdemos"], command) => {
                ARGUMENTS.iter().find(|(_, names)| takes(names, command)).map(|&(source, _)| source)
            }
            _ => None,
        };
        let head = line[..line.len() - word.len()].to_owned();
        let word = word.trim_start_matches('"');
        Matches { head, word: word.to_owned(), found: source.map(|source| self.find(source, word)).unwrap_or_default() }
    }

    /// Looks at no file, since it runs for each key.
    pub fn hint(&self, line: &str) -> Hint {
        let command = last_command(line);
        let name = command.split(' ').next().unwrap_or_default();
        let is_whole = name.len() < command.len();
        let first = self.find(Source::Names, name).into_iter().next();
        let fitting = first.filter(|first| !name.is_empty() && (!is_whole || first.name.len() == name.len()));
        fitting
            .map(|first| Hint { suggestion: first.name[name.len()..].to_owned(), help: first.help })
            .unwrap_or_default()
    }

    fn find(&self, source: Source, start: &str) -> Vec<Match> {
        let mut found = BTreeMap::new();
        self.offer(source, &mut |name, help| {
            if name.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start)) {
                found.entry(name.to_ascii_lowercase()).or_insert_with(|| Match { name: name.to_owned(), help: help() });
            }
        });
        found.into_values().collect()
    }

    fn offer(&self, source: Source, add: &mut dyn FnMut(&str, &dyn Fn() -> String)) {
        let console = self.console;
        let files = self.files;
        let mut add_all = |names: &[String]| {
            for name in names {
                add(name, &String::new);
            }
        };
        match source {
            Source::Names => {
                add_all(self.module_commands);
                for command in console.commands() {
                    add(command.name, &|| command.help.to_owned());
                }
                self.offer(Source::Aliases, add);
                self.offer(Source::Cvars, add);
            }
            Source::Cvars => {
                for cvar in console.cvars.iter() {
                    add(&plain(&cvar.name), &|| describe(cvar));
                }
            }
            Source::Aliases => {
                for (name, text) in console.aliases() {
                    add(&plain(name), &|| plain(text).replace('\n', " "));
                }
            }
            Source::Keys => {
                for name in Key::names() {
                    add(name, &String::new);
                }
            }
            Source::Maps => {
                for map in catalog::maps(files) {
                    add(&map.name, &String::new);
                }
            }
            Source::Mods => add_all(&files.installed_mods()),
            Source::Stems(extension) => add_all(&files.list("", extension)),
            Source::Configs => add_all(&[files.glob("*.cfg"), files.glob("*.rc")].concat()),
        }
    }
}
