//! The builtins that a module calls, and the extensions that it asks for.
//!
//! A call of a missing builtin is an error, unless nothing reaches it or the module shows that it can do without: it
//! asks `checkbuiltin` about it, or `checkextension` for its extension. Whether it heeds the answer is not known.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use temblor_base::text::plain;
use temblor_vm::{Progs, Vm};

use crate::code::{Call, Code};
use crate::report::{Section, Severity, counted};

/// Families that other engines have: their numbers, what they are for, and the extensions that stand for them.
const FOREIGN: &[(RangeInclusive<u32>, &str, &[&str])] = &[
    (79..=79, "QuakeWorld's frag log", &["QW_ENGINE"]),
    (250..=258, "SQL", &["FTE_SQL"]),
    (278..=278, "terrain editing", &["FTE_TERRAIN_MAP"]),
    (281..=282, "ragdolls", &["FTE_QC_RAGDOLL_WIP"]),
    (487..=493, "the embedded browser", &["DP_GECKO_SUPPORT"]),
    (513..=513, "web requests", &["DP_QC_URI_GET", "DP_QC_URI_POST"]),
];
/// The same for builtins that are bound by name: how their names start.
const FOREIGN_NAMES: &[(&str, &str, &[&str])] = &[
    ("ex_prompt", "the re-release's prompts", &["EX_PROMPT"]),
    ("ex_clearprompt", "the re-release's prompts", &["EX_PROMPT"]),
    ("skel_", "ragdolls", &["FTE_QC_RAGDOLL_WIP"]),
];
/// Longer text is no name of anything.
const MAX_NAME_BYTES: usize = 255;

/// A loaded module and its code.
pub struct Module<'a> {
    pub vm: &'a Vm,
    pub progs: &'a Progs,
    pub code: Code,
    /// Each function that is one of the host's builtins has the name that the host has for it.
    builtins: Vec<Option<&'static str>>,
}

impl<'a> Module<'a> {
    pub fn new(vm: &'a Vm) -> Self {
        let progs = &**vm.progs();
        let builtin = |function: &temblor_progs::Function| {
            let name = short_text(progs, function.name).unwrap_or_default();
            Some(vm.catalog().find(function.builtin()?, name)?.declaration.name())
        };
        Self { vm, progs, code: Code::read(progs), builtins: progs.functions.iter().map(builtin).collect() }
    }

    pub fn builtin(&self, call: &Call) -> Option<&'static str> {
        *self.builtins.get(call.callee)?
    }

    /// A string constant that could be a name.
    pub fn text(&self, offset: u32) -> Option<&'a [u8]> {
        short_text(self.progs, offset)
    }

    /// Does as `text` does, for a word that may be no string. A word that points into the middle of a string is none.
    pub fn likely_text(&self, word: u32) -> Option<&'a [u8]> {
        let text = self.text(word)?;
        (word == 0 || self.progs.strings[word as usize - 1] == 0).then_some(text)
    }

    pub fn function_name(&self, function: usize) -> String {
        plain(self.progs.functions.get(function).and_then(|function| self.text(function.name)).unwrap_or_default())
    }

    fn first_arguments(&self, builtin: &'static str) -> impl Iterator<Item = u32> {
        let calls = self.code.calls.iter().filter(move |call| self.builtin(call) == Some(builtin));
        calls.filter_map(|call| call.arguments[0])
    }

    /// A builtin's number and name. Its declarations may be many, so the function's own number does not identify it.
    fn identity(&self, function: usize) -> Option<(u32, &'a [u8])> {
        let function = self.progs.functions.get(function)?;
        Some((function.builtin()?, self.text(function.name)?))
    }
}

fn short_text(progs: &Progs, offset: u32) -> Option<&[u8]> {
    let rest = progs.strings.get(offset as usize..)?;
    let length = rest.iter().take(MAX_NAME_BYTES + 1).position(|&byte| byte == 0)?;
    (length > 0).then(|| &rest[..length])
}

fn family(number: u32, name: &str) -> Option<(&'static str, &'static [&'static str])> {
    let by_number = FOREIGN.iter().find(|row| row.0.contains(&number)).map(|row| (row.1, row.2));
    by_number.or(FOREIGN_NAMES.iter().find(|row| name.starts_with(row.0)).map(|row| (row.1, row.2)))
}

/// `reached` has a flag for each function.
pub fn check(module: &Module<'_>, reached: &[bool], section: &mut Section) {
    let asked = module.first_arguments("checkextension").filter_map(|offset| module.text(offset));
    let refused: BTreeSet<_> = asked
        .filter(|name| !module.vm.catalog().has_extension(name))
        .map(|name| plain(name).to_ascii_uppercase())
        .collect();
    let probed: BTreeSet<_> =
        module.first_arguments("checkbuiltin").filter_map(|function| module.identity(function as usize)).collect();
    // Those that are reached sort last.
    let mut callers: BTreeMap<_, BTreeSet<(bool, usize)>> = BTreeMap::new();
    for call in &module.code.calls {
        if let Some(builtin) = module.identity(call.callee) {
            callers.entry(builtin).or_default().insert((reached[call.caller], call.caller));
        }
    }

    let mut needed = Vec::new();
    let mut optional = Vec::new();
    let mut unreached = Vec::new();
    for builtin @ (number, name) in module.vm.missing_builtins() {
        let name = plain(name);
        let callers = callers.remove(&builtin).unwrap_or_default();
        let (purpose, extensions) = family(number, &name).unzip();
        let purpose = purpose.map(|purpose| format!(" ({purpose})")).unwrap_or_default();
        let line = format!("#{number} {name}{purpose}{}", places(module, &callers));
        if probed.contains(&builtin) || extensions.unwrap_or_default().iter().any(|&name| refused.contains(name)) {
            optional.push(line);
        } else if let Some((false, _)) = callers.last() {
            unreached.push(format!("#{number} {name}"));
        } else {
            needed.push(line);
        }
    }
    section.list(Severity::Error, "it stops if it reaches a call of these builtins, which are not supported", needed);
    section.list(Severity::Note, "these builtins are not supported, but it asks before calling them", optional);
    if !unreached.is_empty() {
        let names = unreached.join(", ");
        section.say(
            Severity::Note,
            format_args!("these builtins are not supported, but no entry point seems to reach a call of them: {names}"),
        );
    }
    section.list(Severity::Note, "it asks for these extensions, and is told no", refused);
}

fn places(module: &Module<'_>, callers: &BTreeSet<(bool, usize)>) -> String {
    let (Some(&(_, caller)), count) = (callers.last(), callers.len()) else { return String::new() };
    let others = if count > 1 { format!(" and {}", counted(count - 1, "other function")) } else { String::new() };
    format!(", in {}{others}", module.function_name(caller))
}
