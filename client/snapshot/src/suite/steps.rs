//! A case's steps. Each is a table with one key that says what it does, and perhaps some options.
//!
//! What forces the screen becomes the console command that a player would type, so the two cannot drift apart.

use temblor_engine::force::{self, INTERMISSIONS, STATS};
use temblor_engine::{Event, Key, Stick};
use toml::de::DeValue;

use super::framing::{FRAMING_KEYS, read_framing};
use super::model::{Action, Condition, EntityName, Expectation, Framing, Shot, Step, Value};
use super::names::Names;
use super::node::{Node, Result, SuiteError, Word};

/// An hour of the game.
const MAX_WAIT_FRAMES: u32 = 72 * 3600;
const DEFAULT_TIMEOUT: u32 = 72;
const PLAYER: usize = 1;
/// The stats that may be given as items.
const ITEM_STATS: [&str; 2] = ["items", "weapon"];

/// Each kind of step, and its options.
const KINDS: &[(&str, &[&str])] = &[
    ("command", &[]),
    ("wait", &[]),
    ("press", &[]),
    ("down", &[]),
    ("up", &[]),
    ("text", &[]),
    ("mouse", &[]),
    ("pointer", &[]),
    ("left_stick", &[]),
    ("right_stick", &[]),
    ("focus", &[]),
    ("resize", &[]),
    ("camera", &["angles"]),
    ("force", &[]),
    ("scoreboard", &[]),
    ("intermission", &[]),
    ("shot", FRAMING_KEYS),
    ("expect_text", &["timeout"]),
    ("expect_no_text", &[]),
    ("expect_stats", &["within", "timeout"]),
    ("expect_fields", &["entity", "within", "timeout"]),
];

pub fn read(step: Node<'_>, line: usize, framing: &Framing, shots: &mut Names) -> Result<Step> {
    let (kind, value) = kind_of(step)?;
    let send = |event| Action::Send(vec![event]);
    let command = |line: &str| send(Event::Command(line.to_owned()));
    let pair = || value.array(|number| Ok(number.number()? as f32));
    let action = match kind {
        "command" => command(value.text()?),
        "wait" => Action::Wait(value.whole(0..=MAX_WAIT_FRAMES)?),
        "press" => Action::Press(read_key(value)?),
        "down" => send(Event::KeyDown(read_key(value)?)),
        "up" => send(Event::KeyUp(read_key(value)?)),
        "text" => Action::Send(value.text()?.chars().map(Event::Text).collect()),
        "mouse" => send(pair().map(|[x, y]| Event::MouseMotion(x, y))?),
        "pointer" => send(pair().map(|[x, y]| Event::Pointer(x, y))?),
        "left_stick" => send(pair().map(|[x, y]| Event::Stick(Stick::Left, x, y))?),
        "right_stick" => send(pair().map(|[x, y]| Event::Stick(Stick::Right, x, y))?),
        "focus" => send(Event::Focus(value.flag()?)),
        "resize" => send(value.size().map(|(width, height)| Event::Resize(width, height))?),
        "camera" => command(&camera_line(value, step.get("angles"))?),
        "force" => {
            let lines = value.entries()?.into_iter().map(|(stat, value)| force_line(&stat, value).map(Event::Command));
            Action::Send(lines.collect::<Result<_>>()?)
        }
        "scoreboard" => command(if value.flag()? { "+showscores" } else { "-showscores" }),
        "intermission" => {
            value.word()?.choose("intermission", INTERMISSIONS)?;
            command(&format!("forceintermission {}", value.text()?))
        }
        "shot" => {
            let mut framing = framing.clone();
            for (key, value) in step.entries()? {
                read_framing(&mut framing, &key, value)?;
            }
            Action::Shot(Shot { name: shots.reserve(value.word()?)?, framing })
        }
        _ => Action::Expect(read_expectation(kind, value, step)?),
    };
    Ok(Step { line, action })
}

/// Returns the key that says what the step does, and its value. The other keys are checked to be its options.
fn kind_of(step: Node<'_>) -> Result<(&'static str, Node<'_>)> {
    let entries = step.entries()?;
    let row = |key: &Word<'_>| KINDS.iter().find(|(kind, _)| *kind == key.text);
    let mut kinds = entries.iter().filter_map(|(key, value)| Some((row(key)?, key, *value)));
    let Some((&(kind, options), _, value)) = kinds.next() else {
        let (key, _) = entries.first().ok_or_else(|| step.error("the step is empty"))?;
        return Err(SuiteError::unknown(key, "step", KINDS.iter().map(|(kind, _)| kind)));
    };
    if let Some((_, second, _)) = kinds.next() {
        return Err(second.error(format_args!("a step does one thing, and this one has `{kind}` already")));
    }
    match entries.iter().find(|(key, _)| key.text != kind && !options.contains(&key.text)) {
        Some((key, _)) if options.is_empty() => Err(key.error(format_args!("`{kind}` has no options"))),
        Some((key, _)) => Err(SuiteError::unknown(key, &format!("option of `{kind}`:"), options)),
        None => Ok((kind, value)),
    }
}

fn read_key(value: Node<'_>) -> Result<Key> {
    if value.value().is_integer() {
        return value.whole(0..=u16::MAX).map(Key::from_number);
    }
    let name = value.word()?;
    Key::from_name(name.text).ok_or_else(|| SuiteError::unknown(&name, "key name", Key::names()))
}

fn camera_line(origin: Node<'_>, angles: Option<Node<'_>>) -> Result<String> {
    if origin.value().as_bool() == Some(false) {
        return Ok("forcecamera".into());
    }
    let [x, y, z] = origin.array(Node::number)?;
    let [pitch, yaw, roll] = angles.map_or(Ok([0.0; 3]), |angles| angles.array(Node::number))?;
    Ok(format!("forcecamera {x} {y} {z} {pitch} {yaw} {roll}"))
}

fn read_stat(name: &Word<'_>) -> Result<u8> {
    let known = STATS.iter().map(|(name, _)| *name).chain(["a number up to 255"]);
    force::stat(name.text).map(|stat| stat.0).ok_or_else(|| SuiteError::unknown(name, "stat", known))
}

/// Returns one item or a list of them, if that is what the stat and its value are.
fn read_items<'a>(stat: &Word<'_>, value: Node<'a>) -> Result<Option<Vec<&'a str>>> {
    let item = |node: Node<'a>| {
        let word = node.word()?;
        force::item_bits(0, [word.text])
            .map(|_| word.text)
            .map_err(|_| SuiteError::unknown(&word, "item", force::item_names()))
    };
    match value.value() {
        DeValue::String(_) if ITEM_STATS.contains(&stat.text) => Ok(Some(vec![item(value)?])),
        DeValue::Array(_) if ITEM_STATS.contains(&stat.text) => value.list(item).map(Some),
        _ => Ok(None),
    }
}

fn force_line(stat: &Word<'_>, value: Node<'_>) -> Result<String> {
    let number = read_stat(stat)?;
    Ok(match (read_items(stat, value)?, value.value()) {
        (Some(items), _) if items.is_empty() => format!("forcestat {number} 0"),
        (Some(items), _) => format!("forcestat {number} {}", items.join(" ")),
        (None, DeValue::Boolean(false)) => format!("releasestat {number}"),
        (None, DeValue::String(_)) if stat.text.parse::<u8>().is_ok() => {
            format!("forcetext {number} \"{}\"", value.word()?.quotable()?)
        }
        (None, _) => format!("forcestat {number} {}", value.number()?),
    })
}

fn read_value(value: Node<'_>) -> Result<Value> {
    Ok(match value.value() {
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Array(_) => Value::Vector(value.array(Node::number)?),
        _ => Value::Number(value.number()?),
    })
}

fn read_stat_condition((stat, value): (Word<'_>, Node<'_>)) -> Result<(String, u8, Value)> {
    let expected = match read_items(&stat, value)? {
        Some(items) if items.iter().any(|item| item.starts_with(['+', '-'])) => {
            return Err(value.expected("all the items, without signs"));
        }
        Some(items) => Value::Number(force::item_bits(0, items).unwrap_or_default().into()),
        None if value.value().is_array() => return Err(value.expected("a number or text")),
        None => read_value(value)?,
    };
    Ok((stat.text.to_owned(), read_stat(&stat)?, expected))
}

fn read_expectation(kind: &str, value: Node<'_>, step: Node<'_>) -> Result<Expectation> {
    if value.value().as_str() == Some("") || value.value().as_table().is_some_and(|table| table.is_empty()) {
        return Err(value.error("this expects nothing"));
    }
    let condition = match kind {
        "expect_text" => Condition::Text(value.text()?.to_owned()),
        "expect_no_text" => Condition::NoText(value.text()?.to_owned()),
        "expect_stats" => {
            Condition::Stats(value.entries()?.into_iter().map(read_stat_condition).collect::<Result<_>>()?)
        }
        _ => {
            let entity = match step.get("entity") {
                None => EntityName::Number(PLAYER),
                Some(class) if class.value().is_str() => EntityName::Class(class.text()?.to_owned()),
                Some(number) => EntityName::Number(number.whole(0..=usize::from(u16::MAX))?),
            };
            let fields =
                value.entries()?.into_iter().map(|(name, value)| Ok((name.text.to_owned(), read_value(value)?)));
            Condition::Fields(entity, fields.collect::<Result<_>>()?)
        }
    };
    let default_timeout = if matches!(condition, Condition::NoText(_)) { 0 } else { DEFAULT_TIMEOUT };
    Ok(Expectation {
        condition,
        within: step.get("within").map_or(Ok(0.0), Node::number)?,
        timeout: step.get("timeout").map_or(Ok(default_timeout), |frames| frames.whole(0..=MAX_WAIT_FRAMES))?,
    })
}
