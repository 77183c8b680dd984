//! The mission packs, which number their weapons and items differently.

/// Whose status bar and item bits a game uses.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum MissionPack {
    #[default]
    None,
    Hipnotic,
    Rogue,
}

impl MissionPack {
    /// Returns the pack that a stack of game folders asks for.
    pub fn of_games<'a>(games: impl IntoIterator<Item = &'a str>) -> Self {
        games.into_iter().fold(Self::None, |pack, game| match game.to_ascii_lowercase().as_str() {
            "hipnotic" | "quoth" => Self::Hipnotic,
            "rogue" => Self::Rogue,
            _ => pack,
        })
    }
}
