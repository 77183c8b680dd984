//! Which links may lead out of the game's folders.
//!
//! Players keep game data in one place and link to it, but an archive can hold links too, so a mod's are suspect. A
//! link out is judged by its target's name: it must be the kind of file that was asked for, and one that is never
//! private.

use std::path::{Path, PathBuf};

use crate::name::split_extension;

const GAME_EXTENSIONS: &[&str] = &[
    "bsp",
    "lit",
    "vis",
    "ent",
    "mdl",
    "md3",
    "iqm",
    "md5mesh",
    "md5anim",
    "skin",
    "framegroups",
    "spr",
    "lmp",
    "wad",
    "dem",
    "lno",
    "tga",
    "wav",
];
const GAME_NAMES: &[&str] = &["progs.dat", "csprogs.dat", "menu.dat", "quake.rc", "default.cfg"];
const ARCHIVE_EXTENSIONS: &[&str] = &["pak", "pk3"];
/// A mod could show a photo and read the screenshot, or learn a password from a config.
const PRIVATE_EXTENSIONS: &[&str] = &["png", "jpg", "jpeg", "ogg", "opus", "mp3", "flac"];
const PRIVATE_NAMES: &[&str] = &["config.cfg", "autoexec.cfg", "temblor.cfg"];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Links {
    /// No link may lead out. This is for bytes that QuakeC gets to see.
    Inside,
    /// A link may lead to game data. This is for a mod's folder.
    ToGameData,
    /// A link may lead to pictures, music and configs too. This is for `id1` and the user folder, whose links are the
    /// player's.
    ToPlayersFiles,
}

fn lower_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

impl Links {
    /// Whether the file at `path` may be read as `name`. `roots` are canonical.
    pub fn allow(self, name: &str, path: &Path, roots: &[PathBuf]) -> bool {
        let Ok(target) = path.canonicalize() else { return false };
        if roots.iter().any(|root| target.starts_with(root)) {
            return true;
        }
        let target = lower_name(&target);
        let (_, extension) = split_extension(&target);
        let is_among =
            |extensions: &[&str], names: &[&str]| extensions.contains(&extension) || names.contains(&&*target);
        split_extension(name).1.eq_ignore_ascii_case(extension)
            && (self >= Self::ToGameData && is_among(GAME_EXTENSIONS, GAME_NAMES)
                || self == Self::ToPlayersFiles && is_among(PRIVATE_EXTENSIONS, PRIVATE_NAMES))
    }
}

/// Any zip file would open as a pk3, and many kinds of document are zip files.
pub(crate) fn allow_archive(path: &Path, root: &Path) -> bool {
    let is_archive = |target: &Path| ARCHIVE_EXTENSIONS.contains(&split_extension(&lower_name(target)).1);
    path.canonicalize().is_ok_and(|target| target.starts_with(root) || is_archive(&target))
}
