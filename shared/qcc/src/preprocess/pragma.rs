//! `#pragma` lines.

use super::Preprocessor;
use crate::reader::resolve;
use crate::settings::{Flags, Level, Target, Warning};
use crate::source::Span;

fn switch(word: &str) -> Option<bool> {
    match word.to_ascii_lowercase().as_str() {
        "enable" | "on" | "1" | "true" => Some(true),
        "disable" | "off" | "0" | "false" => Some(false),
        _ => None,
    }
}

impl Preprocessor<'_> {
    pub(super) fn pragma(&mut self, directive: Span) {
        match self.line_word() {
            Some((name, span)) => self.named_pragma(&name.to_ascii_lowercase(), span),
            None => self.warn(Warning::BadPragma, directive, "this pragma is empty"),
        }
    }

    pub(super) fn named_pragma(&mut self, name: &str, span: Span) {
        let line = self.rest_of_line();
        let words: Vec<_> = line.split([' ', ',', '(', ')', ';']).filter(|word| !word.is_empty()).collect();
        let first = words.first().copied().unwrap_or_default();
        let mut set = |flag| self.session.change_settings().flags.set(flag, switch(first).unwrap_or(true));
        match name {
            "noref" => set(Flags::NO_REF),
            "nosave" => set(Flags::NO_SAVE),
            "defaultstatic" => set(Flags::DEFAULT_STATIC),
            "autoproto" => set(Flags::AUTOPROTO),
            "progs_dat" | "output" if !line.is_empty() => self.set_output(&line),
            "sourcefile" | "progs_src" if !line.is_empty() => {
                self.manifest.modules.push(resolve(&self.session.root_folder, &line));
            }
            "includedir" => self.include_folders.push(resolve(&self.current_folder(), &line)),
            "once" => self.only_once.extend(self.files.last().map(|file| file.id)),
            "dont_compile_this_file" => self.close_file(),
            "target" => match Target::from_name(first) {
                Some(target) => self.manifest.target = target,
                None => self.warn(Warning::BadPragma, span, format!("unknown target `{first}`: use `q1` or `fte`")),
            },
            "forcecrc" => self.manifest.forced_crc = first.parse().ok().filter(|&crc| crc != 0),
            "flag" | "keyword" => self.flag_pragma(&words, span),
            "warning" => self.warning_pragma(&words, span),
            // None of these changes what the program does.
            "copyright" | "compress" | "optimise" | "optimize" | "wrasm" | "file" | "line" => {}
            _ => self.warn(Warning::BadPragma, span, format!("unknown pragma `{name}` is ignored")),
        }
    }

    fn flag_pragma(&mut self, words: &[&str], span: Span) {
        let Some(on) = words.first().and_then(|word| switch(word)) else {
            return self.warn(Warning::BadPragma, span, "expected `enable` or `disable`, then names");
        };
        for name in &words[1..] {
            if !self.session.change_settings().set_flag(name, on) {
                self.warn(Warning::BadPragma, span, format!("unknown flag or keyword `{name}` is ignored"));
            }
        }
    }

    fn warning_pragma(&mut self, words: &[&str], span: Span) {
        let level = match words.first().map(|word| (word.eq_ignore_ascii_case("error"), switch(word))) {
            Some((true, _)) => Level::Error,
            Some((_, Some(true))) => Level::On,
            Some((_, Some(false))) => Level::Off,
            _ => return self.warn(Warning::BadPragma, span, "expected `enable`, `disable` or `error`, then codes"),
        };
        for code in &words[1..] {
            self.session.change_settings().set_level(code, level);
        }
    }
}
