//! The keys of a suite, of its defaults and of its cases.

use std::path::{Path, PathBuf};

use temblor_engine::workbench::case::SUITE_VERSION;
use temblor_files::find_path;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::framing::{FRAMING_KEYS, RENDERERS, read_framing};
use super::model::{Action, Case, CvarSetting, Renderer, Start};
use super::names::Names;
use super::node::{Lines, Node, Result, SuiteError};
use super::steps;

const SETTING_KEYS: &[&str] = &[
    "basedir",
    "mods",
    "sources",
    "map",
    "demo",
    "save",
    "seed",
    "cvars",
    "new_cvars",
    "sizes",
    "scales",
    "renderers",
];
const START_KEYS: &[&str] = &["map", "demo", "save"];
const DEFAULT_SIZE: (u32, u32) = (640, 480);
const MAX_CHOICES: usize = 32;

pub fn read(text: &str, folder: &Path) -> Result<Vec<Case>> {
    let table = DeTable::parse(text).map_err(|error| SuiteError::new(error.span().unwrap_or(0..0), error.message()))?;
    let root = Spanned::new(0..0, DeValue::Table(table.into_inner()));
    let root = Node(&root);
    let lines = Lines::new(text);
    let version = root
        .get("version")
        .ok_or_else(|| root.error(format_args!("a suite begins with `version = {SUITE_VERSION}`")))?;
    if version.whole(SUITE_VERSION..=SUITE_VERSION).is_err() {
        return Err(version.error(format_args!("this Temblor reads only `version = {SUITE_VERSION}`")));
    }
    let known = ["version", "defaults", "case"];
    if let Some((key, _)) = root.entries()?.iter().find(|(key, _)| !known.contains(&key.text)) {
        let mut error = SuiteError::unknown(key, "key", known);
        if SETTING_KEYS.contains(&key.text) || FRAMING_KEYS.contains(&key.text) {
            error.help = Some("put it under `[defaults]` or a `[[case]]`".into());
        }
        return Err(error);
    }

    let mut defaults = Case { sizes: vec![DEFAULT_SIZE], renderers: vec![Renderer::Soft], ..Case::default() };
    if let Some(table) = root.get("defaults") {
        read_settings(&mut defaults, table, &[], folder, &lines)?;
    }
    let mut names = Names::default();
    let cases = root.get("case").map(|cases| match cases.value() {
        DeValue::Array(_) => cases.list(|table| read_case(table, defaults.clone(), &mut names, folder, &lines)),
        _ => Err(cases.error("each case begins with `[[case]]`, in double brackets")),
    });
    let cases = cases.transpose()?.filter(|cases| !cases.is_empty());
    cases.ok_or_else(|| version.error("the suite has no cases; each begins with `[[case]]`"))
}

fn read_case(table: Node<'_>, mut case: Case, names: &mut Names, folder: &Path, lines: &Lines) -> Result<Case> {
    read_settings(&mut case, table, &["name", "steps"], folder, lines)?;
    let name = table.get("name").ok_or_else(|| table.error("a case needs a `name`"))?;
    (case.name, case.line) = (names.reserve(name.word()?)?, lines.of(name));
    let mut shots = Names::default();
    let steps = table.get("steps").ok_or_else(|| name.error("a case needs `steps`"))?;
    case.steps = steps.list(|step| steps::read(step, lines.of(step), &case.framing, &mut shots))?;
    if !case.steps.iter().any(|step| matches!(step.action, Action::Shot(_) | Action::Expect(_))) {
        return Err(name.error("the case has no shot and expects nothing"));
    }
    Ok(case)
}

fn read_settings(case: &mut Case, table: Node<'_>, other_keys: &[&str], folder: &Path, lines: &Lines) -> Result<()> {
    let entries = table.entries()?;
    if let Some((second, _)) = entries.iter().filter(|(key, _)| START_KEYS.contains(&key.text)).nth(1) {
        return Err(second.error("a case starts from only one of `map`, `demo` and `save`"));
    }
    let path = |value: Node<'_>| Ok(beside(folder, value.text()?));
    for (key, value) in entries {
        match key.text {
            "basedir" => case.game.base_dir = Some(path(value)?),
            "mods" => case.game.mods = value.list(|name| Ok(find_mod(folder, name.text()?)))?,
            "sources" => case.game.sources = Some(value.list(path)?),
            "map" => case.start = Start::Map(value.word()?.quotable()?),
            "demo" => case.start = Start::Demo(value.word()?.quotable()?),
            "save" => case.start = Start::Save(value.word()?.quotable()?),
            "seed" => case.seed = value.whole(i64::MIN..=i64::MAX)? as u64,
            "cvars" | "new_cvars" => {
                for (name, value) in value.entries()? {
                    let text = read_cvar(value)?;
                    let line = lines.of(value);
                    let is_new = key.text == "new_cvars";
                    case.cvars.insert(name.quotable()?, CvarSetting { text, line, is_new });
                }
            }
            "sizes" => case.sizes = choices(value, Node::size)?,
            "scales" => case.scales = choices(value, read_scale)?,
            "renderers" => case.renderers = choices(value, |name| name.word()?.choose("renderer", RENDERERS))?,
            _ if other_keys.contains(&key.text) || read_framing(&mut case.framing, &key, value)? => {}
            _ => return Err(SuiteError::unknown(&key, "key", [other_keys, SETTING_KEYS, FRAMING_KEYS].concat())),
        }
    }
    Ok(())
}

/// Returns a path from the suite's folder, in any letter case and with either kind of slash.
fn beside(folder: &Path, name: &str) -> PathBuf {
    let name = name.replace('\\', "/");
    find_path(folder, &name, Path::exists).unwrap_or_else(|| folder.join(name))
}

/// Returns a path from the suite's folder; or a bare name that is no folder there, which the base directory may have.
fn find_mod(folder: &Path, name: &str) -> PathBuf {
    let path = beside(folder, name);
    if path.is_dir() || name.contains(['/', '\\']) { path.canonicalize().unwrap_or(path) } else { name.into() }
}

fn read_cvar(value: Node<'_>) -> Result<String> {
    Ok(match value.value() {
        DeValue::String(_) => value.word()?.quotable()?,
        DeValue::Boolean(flag) => u8::from(*flag).to_string(),
        _ => value.number()?.to_string(),
    })
}

fn read_scale(value: Node<'_>) -> Result<f32> {
    let scale = Some(value.number()? as f32).filter(|scale| (1.0..=64.0).contains(scale));
    scale.ok_or_else(|| value.expected("a scale from 1 to 64"))
}

/// Reads the values along one axis of the matrix.
fn choices<'a, T: PartialEq>(list: Node<'a>, read: impl Fn(Node<'a>) -> Result<T>) -> Result<Vec<T>> {
    let mut choices = Vec::new();
    for item in list.list(Ok)? {
        let choice = read(item)?;
        if choices.contains(&choice) {
            return Err(item.error("this is listed twice"));
        } else if choices.len() == MAX_CHOICES {
            return Err(item.error(format_args!("at most {MAX_CHOICES} may be listed")));
        }
        choices.push(choice);
    }
    if choices.is_empty() { Err(list.error("with none listed, nothing would run")) } else { Ok(choices) }
}
