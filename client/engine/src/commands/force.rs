//! Commands that put a state on the screen without playing until it comes. The server knows nothing of them.

#![allow(missing_docs, reason = "only what the crate's root exports is public")]

use glam::Vec3;
use temblor_console::Args;
use temblor_game::{Intermission, Placement, Stat};
use temblor_protocol::constants::Items;

use super::table::Row;
use crate::error::Error;
use crate::session::Session;

pub(super) const COMMANDS: &[Row] = &[
    Row::new(
        "forcestat",
        "forcestat STAT VALUE: shows this number on the HUD; forcestat items key1 key2, or +quad -axe, sets items.",
        force_stat,
    )
    .local_only(),
    Row::new("forcetext", "forcetext STAT TEXT: shows this text as a mod's string stat.", force_text).local_only(),
    Row::new("releasestat", "releasestat [STAT...]: shows the true stats again, these or all.", release).local_only(),
    Row::new(
        "forcecamera",
        "forcecamera [X Y Z PITCH YAW ROLL]: looks from there, or with no numbers from the player's eye again.",
        force_camera,
    )
    .local_only(),
    Row::new(
        "forceintermission",
        "forceintermission scores|finale|cutscene|none: shows the screen that ends a level.",
        force_intermission,
    )
    .local_only(),
];

pub const STATS: &[(&str, Stat)] = &[
    ("health", Stat::HEALTH),
    ("ammo", Stat::AMMO),
    ("armor", Stat::ARMOR),
    ("weapon_frame", Stat::WEAPON_FRAME),
    ("shells", Stat::SHELLS),
    ("nails", Stat::NAILS),
    ("rockets", Stat::ROCKETS),
    ("cells", Stat::CELLS),
    ("weapon", Stat::ACTIVE_WEAPON),
    ("total_secrets", Stat::TOTAL_SECRETS),
    ("total_monsters", Stat::TOTAL_MONSTERS),
    ("secrets", Stat::SECRETS),
    ("monsters", Stat::MONSTERS),
    ("items", Stat::ITEMS),
];

pub const INTERMISSIONS: &[(&str, Option<Intermission>)] = &[
    ("scores", Some(Intermission::Scores)),
    ("finale", Some(Intermission::Finale)),
    ("cutscene", Some(Intermission::Cutscene)),
    ("none", None),
];

/// Returns the stat that has this name or number.
pub fn stat(word: &str) -> Option<Stat> {
    word.parse().map(Stat).ok().or_else(|| STATS.iter().find(|(name, _)| *name == word).map(|&(_, stat)| stat))
}

pub fn item_names() -> impl Iterator<Item = String> {
    <Items as bitflags::Flags>::FLAGS.iter().map(|flag| flag.name().to_ascii_lowercase())
}

/// Applies words such as `key1`, `+quad` and `-axe`. Only if the first has a sign do they start from `held`.
pub fn item_bits<'a>(held: u32, words: impl IntoIterator<Item = &'a str>) -> Result<u32, &'a str> {
    let mut words = words.into_iter().peekable();
    let mut bits = if words.peek().is_some_and(|word| word.starts_with(['+', '-'])) { held } else { 0 };
    for word in words {
        let name = word.strip_prefix(['+', '-']).unwrap_or(word);
        let bit = Items::from_name(&name.to_ascii_uppercase()).ok_or(word)?.bits();
        bits = if word.starts_with('-') { bits & !bit } else { bits | bit };
    }
    Ok(bits)
}

fn words(args: &Args, first: usize) -> Vec<String> {
    (first..args.len()).map(|index| args.text(index).to_ascii_lowercase()).collect()
}

fn usage(session: &Session, args: &Args) -> Error {
    Error::new(session.common.console.command(args.name()).map_or("", |command| command.help))
}

fn known_stat(word: &str) -> Result<Stat, Error> {
    stat(word).ok_or_else(|| {
        let names: Vec<_> = STATS.iter().map(|(name, _)| *name).collect();
        Error::new(format_args!("{word}: a stat is a number up to 255, or one of {}", names.join(", ")))
    })
}

fn force_stat(session: &mut Session, args: &Args) -> Result<(), Error> {
    let words = words(args, 1);
    let [name, values @ ..] = &words[..] else { return Err(usage(session, args)) };
    let stat = known_stat(name)?;
    let value = match values {
        [number] if let Some(number) = number.parse::<f64>().ok().filter(|number| number.is_finite()) => number,
        [_, ..] if [Stat::ITEMS, Stat::ACTIVE_WEAPON].contains(&stat) => {
            let bits =
                item_bits(session.require_client()?.0.stats().integer(stat) as u32, values.iter().map(String::as_str));
            let names = || item_names().collect::<Vec<_>>().join(", ");
            bits.map_err(|word| Error::new(format_args!("{word}: an item is one of {}", names())))?.into()
        }
        _ => return Err(usage(session, args)),
    };
    session.require_client()?.0.stats_mut().force(stat, Some(value));
    Ok(())
}

fn force_text(session: &mut Session, args: &Args) -> Result<(), Error> {
    if args.len() < 3 {
        return Err(usage(session, args));
    }
    session.require_client()?.0.stats_mut().force_text(known_stat(&args.text(1))?, Some(&args.joined(2)));
    Ok(())
}

fn release(session: &mut Session, args: &Args) -> Result<(), Error> {
    let stats = session.require_client()?.0.stats_mut();
    if args.len() == 1 {
        stats.release_all();
    }
    for word in words(args, 1) {
        stats.force(known_stat(&word)?, None);
        stats.force_text(known_stat(&word)?, None);
    }
    Ok(())
}

fn force_camera(session: &mut Session, args: &Args) -> Result<(), Error> {
    let number = |word: &String| word.parse::<f32>().ok().filter(|number| number.is_finite());
    let numbers: Option<Vec<f32>> = words(args, 1).iter().map(number).collect();
    session.require_client()?.0.overrides().camera = match numbers.as_deref() {
        Some([]) => None,
        Some(_) if session.is_networked() => return Err(Error::new("forcecamera is not for games with other players")),
        Some(&[x, y, z, pitch, yaw, roll]) => {
            Some(Placement { origin: Vec3::new(x, y, z), angles: Vec3::new(pitch, yaw, roll) })
        }
        _ => return Err(usage(session, args)),
    };
    Ok(())
}

fn force_intermission(session: &mut Session, args: &Args) -> Result<(), Error> {
    let &(_, kind) =
        INTERMISSIONS.iter().find(|(name, _)| *name == args.text(1)).ok_or_else(|| usage(session, args))?;
    session.require_client()?.0.force_intermission(kind);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::item_bits;

    #[test]
    fn signed_items_change_what_is_held_and_plain_ones_replace_it() {
        assert_eq!(item_bits(3, ["key1", "sigil4"]), Ok(1 << 17 | 1 << 31));
        assert_eq!(item_bits(3, ["+quad", "-shotgun"]), Ok(1 << 22 | 2));
        assert_eq!(item_bits(3, ["key3"]), Err("key3"));
    }
}
