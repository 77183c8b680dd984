//! The keys of a suite, of its defaults and of its cases.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use temblor_engine::workbench::record::SUITE_VERSION;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::node::{Fault, Lines, Node, Result, Word};
use super::{Action, Area, ByRenderer, Case, Framing, Renderer, Start, slug, steps};

const SETTING_KEYS: &[&str] =
    &["basedir", "mods", "sources", "map", "demo", "save", "seed", "cvars", "sizes", "scales", "renderers"];
const START_KEYS: &[&str] = &["map", "demo", "save"];
pub const FRAMING_KEYS: &[&str] = &["hud_only", "region", "masks", "tolerance", "outliers"];
const RENDERERS: &[(&str, Renderer)] = &[("soft", Renderer::Soft), ("gpu", Renderer::Gpu)];
const USUAL_SIZE: (u32, u32) = (640, 480);
const MOST_CHOICES: usize = 32;
const FARTHEST: i32 = 1 << 16;

/// Keeps two names from coming to one file.
#[derive(Default)]
pub struct Names(BTreeMap<String, String>);

impl Names {
    pub fn claim(&mut self, name: Word<'_>) -> Result<String> {
        let slug = slug(name.text);
        if slug.is_empty() {
            return Err(name.fault("a name needs a letter or a digit"));
        }
        match self.0.insert(slug, name.text.to_owned()) {
            Some(other) => {
                Err(name.fault(format_args!("this and the earlier {other:?} would share a file; rename one")))
            }
            None => Ok(name.text.to_owned()),
        }
    }
}

pub fn read(text: &str, folder: &Path) -> Result<Vec<Case>> {
    let table = DeTable::parse(text).map_err(|fault| Fault::new(fault.span().unwrap_or(0..0), fault.message()))?;
    let root = Spanned::new(0..0, DeValue::Table(table.into_inner()));
    let (root, lines) = (Node(&root), Lines::new(text));
    let version = root
        .get("version")
        .ok_or_else(|| root.fault(format_args!("a suite begins with `version = {SUITE_VERSION}`")))?;
    if version.whole(SUITE_VERSION..=SUITE_VERSION).is_err() {
        return Err(version.fault(format_args!("this Temblor reads only `version = {SUITE_VERSION}`")));
    }
    let known = ["version", "defaults", "case"];
    if let Some((key, _)) = root.entries()?.iter().find(|(key, _)| !known.contains(&key.text)) {
        let mut fault = Fault::unknown(key, "key", known);
        if SETTING_KEYS.contains(&key.text) || FRAMING_KEYS.contains(&key.text) {
            fault.help = Some("put it under `[defaults]` or a `[[case]]`".into());
        }
        return Err(fault);
    }

    let mut defaults = Case { sizes: vec![USUAL_SIZE], renderers: vec![Renderer::Soft], ..Case::default() };
    if let Some(table) = root.get("defaults") {
        read_settings(&mut defaults, table, &[], folder)?;
    }
    let mut names = Names::default();
    let cases = root.get("case").map(|cases| match cases.value() {
        DeValue::Array(_) => cases.list(|table| read_case(table, defaults.clone(), &mut names, folder, &lines)),
        _ => Err(cases.fault("each case begins with `[[case]]`, in double brackets")),
    });
    let cases = cases.transpose()?.filter(|cases| !cases.is_empty());
    cases.ok_or_else(|| version.fault("the suite has no cases; each begins with `[[case]]`"))
}

fn read_case(table: Node<'_>, mut case: Case, names: &mut Names, folder: &Path, lines: &Lines) -> Result<Case> {
    read_settings(&mut case, table, &["name", "steps"], folder)?;
    let name = table.get("name").ok_or_else(|| table.fault("a case needs a `name`"))?;
    (case.name, case.line) = (names.claim(name.word()?)?, lines.of(name));
    let mut shots = Names::default();
    let steps = table.get("steps").ok_or_else(|| name.fault("a case needs `steps`"))?;
    case.steps = steps.list(|step| steps::read(step, lines.of(step), &case.framing, &mut shots))?;
    if !case.steps.iter().any(|step| matches!(step.action, Action::Shot(_) | Action::Expect(_))) {
        return Err(name.fault("the case has no shot and expects nothing"));
    }
    Ok(case)
}

fn read_settings(case: &mut Case, table: Node<'_>, other_keys: &[&str], folder: &Path) -> Result<()> {
    let entries = table.entries()?;
    if let Some((second, _)) = entries.iter().filter(|(key, _)| START_KEYS.contains(&key.text)).nth(1) {
        return Err(second.fault("a case starts from only one of `map`, `demo` and `save`"));
    }
    let path = |value: Node<'_>| -> Result<PathBuf> { Ok(folder.join(value.text()?.replace('\\', "/"))) };
    for (key, value) in entries {
        match key.text {
            "basedir" => case.game.base_dir = Some(path(value)?),
            "mods" => case.game.mods = value.list(|name| Ok(find_mod(folder, name.text()?)))?,
            "sources" => case.game.sources = Some(value.list(path)?),
            "map" => case.start = Start::Map(value.word()?.quotable()?),
            "demo" => case.start = Start::Demo(value.word()?.quotable()?),
            "save" => case.start = Start::Save(value.word()?.quotable()?),
            "seed" => case.seed = value.whole(i64::MIN..=i64::MAX)? as u64,
            "cvars" => case.cvars.extend(value.entries()?.iter().map(read_cvar).collect::<Result<Vec<_>>>()?),
            "sizes" => case.sizes = choices(value, Node::size)?,
            "scales" => case.scales = choices(value, read_scale)?,
            "renderers" => case.renderers = choices(value, |name| name.word()?.choose("renderer", RENDERERS))?,
            _ if other_keys.contains(&key.text) || read_framing(&mut case.framing, &key, value)? => {}
            _ => return Err(Fault::unknown(&key, "key", [other_keys, SETTING_KEYS, FRAMING_KEYS].concat())),
        }
    }
    Ok(())
}

/// A path from the suite's folder; or a bare name that is no folder there, which the base directory may have.
fn find_mod(folder: &Path, name: &str) -> String {
    let path = folder.join(name.replace('\\', "/"));
    if path.is_dir() || name.contains(['/', '\\']) {
        path.canonicalize().unwrap_or(path).to_string_lossy().into_owned()
    } else {
        name.to_owned()
    }
}

fn read_cvar((name, value): &(Word<'_>, Node<'_>)) -> Result<(String, String)> {
    let text = match value.value() {
        DeValue::String(_) => value.word()?.quotable()?,
        DeValue::Boolean(flag) => u8::from(*flag).to_string(),
        _ => value.number()?.to_string(),
    };
    Ok((name.quotable()?, text))
}

fn read_scale(value: Node<'_>) -> Result<f32> {
    let scale = Some(value.number()? as f32).filter(|scale| (1.0..=64.0).contains(scale));
    scale.ok_or_else(|| value.expected("a scale from 1 to 64"))
}

/// One side of the matrix.
fn choices<'a, T: PartialEq>(list: Node<'a>, read: impl Fn(Node<'a>) -> Result<T>) -> Result<Vec<T>> {
    let mut choices = Vec::new();
    for item in list.list(Ok)? {
        let choice = read(item)?;
        if choices.contains(&choice) {
            return Err(item.fault("this is listed twice"));
        } else if choices.len() == MOST_CHOICES {
            return Err(item.fault(format_args!("at most {MOST_CHOICES} may be listed")));
        }
        choices.push(choice);
    }
    if choices.is_empty() { Err(list.fault("with none listed, nothing would run")) } else { Ok(choices) }
}

/// Says whether the key is one of [`FRAMING_KEYS`].
pub fn read_framing(framing: &mut Framing, key: &Word<'_>, value: Node<'_>) -> Result<bool> {
    match key.text {
        "hud_only" => framing.hud_only = value.flag()?,
        "region" => framing.region = Some(read_area(value)?),
        "masks" => framing.masks = value.list(read_area)?,
        "tolerance" => read_by_renderer(&mut framing.tolerance, value, |number| number.whole(0..=u8::MAX))?,
        "outliers" => read_by_renderer(&mut framing.outliers, value, |number| number.whole(0..=1 << 28))?,
        _ => return Ok(false),
    }
    Ok(true)
}

fn read_area(value: Node<'_>) -> Result<Area> {
    match value.array(|number| number.whole(-FARTHEST..=FARTHEST))? {
        area @ [_, _, width, height] if width > 0 && height > 0 => Ok(area),
        _ => Err(value.expected("[left, top, width, height], with a width and a height above 0")),
    }
}

fn read_by_renderer<'a, T: Copy>(
    setting: &mut ByRenderer<T>,
    value: Node<'a>,
    read: impl Fn(Node<'a>) -> Result<T>,
) -> Result<()> {
    if !value.value().is_table() {
        setting.0 = [read(value)?; 2];
        return Ok(());
    }
    for (name, value) in value.entries()? {
        setting.0[name.choose("renderer", RENDERERS)? as usize] = read(value)?;
    }
    Ok(())
}
