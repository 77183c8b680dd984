//! What the search path offers, for lists and for completion.

use std::cmp::Reverse;

use temblor_files::Files;

pub struct Map {
    pub name: String,
    /// The game or mod that it comes from.
    pub game: String,
}

/// Lists the maps, with the topmost mod's first. The `b_` files are boxes of ammunition and health, not levels.
pub fn maps(files: &Files) -> Vec<Map> {
    let levels = files.list("maps", "bsp").into_iter().filter(|name| !name.to_ascii_lowercase().starts_with("b_"));
    let mut ranked: Vec<_> = levels.map(|name| (rank(files, &format!("maps/{name}.bsp")).unwrap_or(0), name)).collect();
    ranked.sort_by_key(|(rank, _)| Reverse(*rank));
    let game = |rank: usize| files.game_names().get(rank.saturating_sub(1)).cloned().unwrap_or_default();
    ranked.into_iter().map(|(rank, name)| Map { name, game: game(rank) }).collect()
}

/// Returns where a new game begins.
pub fn first_map(files: &Files) -> Option<String> {
    if files.exists("maps/start.bsp") {
        return Some("start".into());
    }
    maps(files).into_iter().next().map(|map| map.name)
}

/// Returns a number that is higher for a file of a stronger mod.
pub fn rank(files: &Files, name: &str) -> Option<usize> {
    files.locate(name).map(|found| found.rank)
}
