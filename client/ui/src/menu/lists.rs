//! The items and commands that depend on the game's files and settings.

use temblor_base::text::{decode_file, plain};
use temblor_base::token::Tokens;
use temblor_console::Cvars;

use super::item::{Control, Item, PageContext};
use super::{ADDRESS, COOP, FRAG_LIMIT, MAP, PLAYERS, SKILL, TEAMS, TIME_LIMIT, pages};
use crate::catalog;
use crate::shell::{Link, quoted};

const SLOT_COUNT: usize = 20;
const MAX_HELP_PAGES: usize = 32;
const MAX_MOD_BINDS: usize = 256;

const ACTIONS: &[(&str, &str)] = &[
    ("Forward", "+forward"),
    ("Back", "+back"),
    ("Step left", "+moveleft"),
    ("Step right", "+moveright"),
    ("Jump", "+jump"),
    ("Attack", "+attack"),
    ("Next weapon", "impulse 10"),
    ("Last weapon", "impulse 12"),
    ("Run or walk", "+speed"),
    ("Swim up", "+moveup"),
    ("Swim down", "+movedown"),
    ("Zoom", "+zoom"),
    ("Turn left", "+left"),
    ("Turn right", "+right"),
    ("Look up", "+lookup"),
    ("Look down", "+lookdown"),
    ("Centre view", "centerview"),
    ("Sidestep", "+strafe"),
    ("Weapon 1", "impulse 1"),
    ("Weapon 2", "impulse 2"),
    ("Weapon 3", "impulse 3"),
    ("Weapon 4", "impulse 4"),
    ("Weapon 5", "impulse 5"),
    ("Weapon 6", "impulse 6"),
    ("Weapon 7", "impulse 7"),
    ("Weapon 8", "impulse 8"),
    ("Scores", "+showscores"),
    ("Chat", "messagemode"),
    ("Team chat", "messagemode2"),
    ("Quick save", "save quick"),
    ("Quick load", "load quick"),
    ("Pause", "pause"),
    ("Screenshot", "screenshot"),
];

/// Replaces an empty list with one row that says why it is empty.
fn or_placeholder(items: Vec<Item>, reason: &'static str) -> Vec<Item> {
    if items.is_empty() { vec![Item::new(reason, Control::Unavailable)] } else { items }
}

pub fn skills(context: &PageContext<'_>) -> Vec<Item> {
    let map = context.subject.map(str::to_owned).or_else(|| catalog::first_map(&context.shell.files));
    let Some(map) = map else { return or_placeholder(Vec::new(), "This game has no maps") };
    let is_playing = matches!(context.shell.status.link, Link::SinglePlayer | Link::Host | Link::Remote);
    let current = context.console.cvars.value_of("skill").round().clamp(0.0, 3.0) as usize;
    let item = |(level, &(label, skill)): (usize, &(&'static str, &str))| {
        let start = format!("maxplayers 1; deathmatch 0; coop 0; teamplay 0; skill {skill}; map {}", quoted(&map));
        let help = if is_playing { "This ends the game in progress." } else { "" };
        Item { is_first_choice: level == current, ..Item::explained(label, help, Control::Run(start.into())) }
    };
    pages::SKILLS.iter().enumerate().map(item).collect()
}

fn slot_names() -> impl Iterator<Item = String> {
    (0..SLOT_COUNT).map(|slot| format!("s{slot}"))
}

/// Returns the title of a saved game, or `None` for an empty slot.
fn save_title(context: &PageContext<'_>, name: &str) -> Option<Result<String, &'static str>> {
    let files = &context.shell.files;
    let file = format!("{name}.sav");
    // A lower game's saves were made with other QuakeC.
    catalog::rank(files, &file).filter(|&rank| rank >= files.game_names().len())?;
    let title = files.read(&file).ok().flatten().and_then(|bytes| (context.shell.options.save_title)(&bytes));
    Some(title.map(|title| plain(&title).split_whitespace().collect::<Vec<_>>().join(" ")).ok_or("- damaged -"))
}

pub fn saves_to_load(context: &PageContext<'_>) -> Vec<Item> {
    let standard: Vec<_> = ["quick", "autosave"].map(String::from).into_iter().chain(slot_names()).collect();
    let others: Vec<_> =
        context.shell.files.list("", "sav").into_iter().filter(|name| !standard.contains(name)).collect();
    let item = |name: String| {
        let load = Control::Run(format!("load {}", quoted(&name)).into());
        Some(match save_title(context, &name)? {
            Ok(title) => Item { help: title.clone().into(), ..Item::listed(title, name, load) },
            Err(problem) => Item::listed(problem, name, Control::Unavailable),
        })
    };
    or_placeholder(standard.into_iter().chain(others).filter_map(item).collect(), "No saved games")
}

pub fn slots_to_save_in(context: &PageContext<'_>) -> Vec<Item> {
    let item = |name: String| {
        let save = Control::Run(format!("save {name}").into());
        match save_title(context, &name).map(|title| title.unwrap_or_else(String::from)) {
            Some(title) => Item { help: format!("Replaces {title}").into(), ..Item::listed(title, name, save) },
            None => Item::listed("- empty -", name, save),
        }
    };
    if !context.shell.status.can_save {
        return vec![Item::new("There is no game to save now", Control::Unavailable)];
    }
    slot_names().chain(["quick".into()]).map(item).collect()
}

fn maps(context: &PageContext<'_>, control: &Control, first_choice: &[u8]) -> Vec<Item> {
    let item = |map: catalog::Map| Item {
        is_first_choice: map.name.as_bytes() == first_choice,
        ..Item::listed(map.name, map.game, control.clone())
    };
    or_placeholder(catalog::maps(&context.shell.files).into_iter().map(item).collect(), "This game has no maps")
}

pub fn maps_to_play(context: &PageContext<'_>) -> Vec<Item> {
    maps(context, &Control::Choose(&pages::SKILL), b"")
}

pub fn maps_to_host(context: &PageContext<'_>) -> Vec<Item> {
    maps(context, &Control::Pick(MAP.name), context.console.cvars.bytes(&MAP))
}

pub fn demos(context: &PageContext<'_>) -> Vec<Item> {
    let item = |name: String| {
        let play = Control::Run(format!("playdemo {}", quoted(&name)).into());
        Item::listed(name, "", play)
    };
    or_placeholder(context.shell.files.list("", "dem").into_iter().map(item).collect(), "There are no demos")
}

pub fn mods(context: &PageContext<'_>) -> Vec<Item> {
    let files = &context.shell.files;
    let item = |name: String| {
        let is_playing = name.eq_ignore_ascii_case(files.game_name());
        let change = Control::Run(format!("game {}", quoted(&name)).into());
        let item = Item::listed(name, if is_playing { "playing" } else { "" }, change);
        Item { is_first_choice: is_playing, help: "Ends any game in progress, and starts anew.".into(), ..item }
    };
    or_placeholder(files.installed_mods().into_iter().map(item).collect(), "No mods are installed")
}

pub fn help_pictures(context: &PageContext<'_>) -> Vec<Item> {
    let names = (0..MAX_HELP_PAGES).map(|page| format!("gfx/help{page}.lmp"));
    let found = names.take_while(|name| context.shell.files.exists(name));
    found.map(|name| Item::listed(name, "", Control::Back)).collect()
}

/// A mod's own actions come first. Each line of its `bindlist.lst` is a command and a label; `-` is a heading.
pub fn binds(context: &PageContext<'_>) -> Vec<Item> {
    let listed = context.shell.files.read("bindlist.lst").ok().flatten().unwrap_or_default();
    let action = |line: &[u8]| {
        let mut words = Tokens::new(line).map(|word| plain(word.text));
        let command = words.next().filter(|command| command != "-" && !command.is_empty())?;
        Some((words.next()?, command))
    };
    let mut actions: Vec<_> =
        decode_file(&listed).split(|&byte| byte == b'\n').filter_map(action).take(MAX_MOD_BINDS).collect();
    for &(label, command) in ACTIONS {
        if actions.iter().all(|(_, own)| own != command) {
            actions.push((label.into(), command.into()));
        }
    }
    let help = "Enter adds a key; Delete clears them.";
    let item = |(label, command): (String, String)| Item::listed(label, "", Control::Bind(command.into()));
    actions.into_iter().map(item).map(|item| Item { help: help.into(), ..item }).collect()
}

fn text_of(cvars: &Cvars, cvar: &temblor_console::Cvar) -> Option<String> {
    Some(String::from_utf8_lossy(cvars.bytes(cvar)).trim().to_owned()).filter(|text| !text.is_empty())
}

pub fn join(context: &PageContext<'_>) -> Option<String> {
    text_of(&context.console.cvars, &ADDRESS).map(|address| format!("connect {}", quoted(&address)))
}

/// The chosen map if this game has it, and otherwise its first.
pub fn map_to_host(context: &PageContext<'_>) -> Option<String> {
    let files = &context.shell.files;
    let chosen = text_of(&context.console.cvars, &MAP).filter(|map| files.exists(&format!("maps/{map}.bsp")));
    chosen.or_else(|| catalog::first_map(files))
}

pub fn host(context: &PageContext<'_>) -> Option<String> {
    let cvars = &context.console.cvars;
    let [teams, skill, frags, minutes] = [TEAMS, SKILL, FRAG_LIMIT, TIME_LIMIT].map(|cvar| cvars.i32(&cvar));
    let players = cvars.i32(&PLAYERS).max(2);
    let coop = u8::from(cvars.bool(&COOP));
    let rules = format!("teamplay {teams}; skill {skill}; fraglimit {frags}; timelimit {minutes}");
    let map = quoted(&map_to_host(context)?);
    Some(format!("maxplayers {players}; coop {coop}; deathmatch {}; {rules}; map {map}", 1 - coop))
}
