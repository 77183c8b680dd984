//! Names of game files: relative, with either kind of slash, and blind to letter case.

use unicode_normalization::UnicodeNormalization;

use crate::error::{Cause, FileError, Result};

const MAX_LENGTH: usize = 1024;
pub(crate) const MAX_DEPTH: usize = 16;

/// Returns the parts of a name, without any `.` or `..`, and how many of its `..` parts led above the game's folder.
fn parts(name: &str) -> Option<(Vec<&str>, usize)> {
    if name.len() > MAX_LENGTH || name.contains(|letter: char| letter == ':' || letter.is_control()) {
        return None;
    }
    let mut parts = Vec::new();
    let mut climbs = 0;
    for part in name.split(['/', '\\']) {
        match part {
            "" | "." => {}
            ".." => climbs += usize::from(parts.pop().is_none()),
            // Windows drops trailing dots and spaces, which could make such a part a `..`.
            _ if part.trim_matches(['.', ' ']).is_empty() => return None,
            _ => parts.push(part),
        }
    }
    (parts.len() <= MAX_DEPTH).then_some((parts, climbs))
}

pub(crate) fn bad_name(name: &str) -> FileError {
    FileError::new(&name[..name.floor_char_boundary(MAX_LENGTH)], Cause::BadName)
}

/// Returns the name with plain slashes and no `.` or `..` parts. A `..` may step back, as in `sound/../music`, but not
/// out. As in Quake, which joins a name to the game's folder, a leading slash means nothing.
pub(crate) fn normalize(name: &str) -> Result<String> {
    match parts(name) {
        Some((parts, 0)) => Ok(parts.join("/")),
        _ => Err(bad_name(name)),
    }
}

/// Splits a name such as `../id1/autoexec.cfg` into the folder beside the game's, and the name within that.
pub(crate) fn split_other_game(name: &str) -> Option<(&str, String)> {
    let (parts, 1) = parts(name)? else { return None };
    let (game, inner) = parts.split_first()?;
    Some((game, inner.join("/")))
}

/// Returns the name within the other game, for a name such as `..\id1\autoexec.cfg`.
pub fn name_in_other_game(name: &str) -> Option<String> {
    split_other_game(name).map(|(_, inner)| inner)
}

/// Returns what two spellings of one name have in common. Windows ignores the case of any letter, and macOS stores
/// accents apart.
pub(crate) fn fold(name: &str) -> String {
    if name.is_ascii() { name.to_ascii_lowercase() } else { name.chars().flat_map(char::to_lowercase).nfc().collect() }
}

/// Returns the key under which an archive or a set in memory files an entry, or `None` if no lookup could name it.
pub(crate) fn key(stored: &str) -> Option<String> {
    let name = normalize(stored).ok()?;
    (!name.is_empty() && !stored.ends_with(['/', '\\'])).then(|| fold(&name))
}

/// Returns the name before and after its last dot.
pub(crate) fn split_extension(name: &str) -> (&str, &str) {
    name.rsplit_once('.').filter(|(_, extension)| !extension.contains('/')).unwrap_or((name, ""))
}

/// Whether `name` fits `pattern`, ignoring case. `*` stands for any run of bytes and `?` for one; neither for a `/`.
pub fn wildcard_matches(pattern: &str, name: &str) -> bool {
    let mut parts = name.split('/');
    pattern.split('/').all(|pattern| parts.next().is_some_and(|part| part_matches(pattern.as_bytes(), part.as_bytes())))
        && parts.next().is_none()
}

/// Going back only to the latest `*` is enough, and keeps the time from growing with the number of stars.
fn part_matches(mut pattern: &[u8], mut text: &[u8]) -> bool {
    let mut retry: Option<(&[u8], &[u8])> = None;
    loop {
        (pattern, text) = match (pattern, text, retry) {
            ([b'*', rest @ ..], _, _) => *retry.insert((rest, text)),
            ([wanted, rest @ ..], [found, later @ ..], _) if *wanted == b'?' || wanted.eq_ignore_ascii_case(found) => {
                (rest, later)
            }
            ([], [], _) => return true,
            (_, _, Some((rest, [_, later @ ..]))) => *retry.insert((rest, later)),
            _ => return false,
        };
    }
}
