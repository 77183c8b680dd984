//! The names of cases and shots, which become those of files.

use std::collections::BTreeMap;

use super::node::{Result, Word};

const MAX_SLUG_BYTES: usize = 80;

/// Returns a name as a part of a file's name, on any system: its letters and digits in lower case, and single hyphens.
pub fn slug(name: &str) -> String {
    let words = name.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty());
    let slug = words.collect::<Vec<_>>().join("-").to_lowercase();
    slug[..slug.floor_char_boundary(MAX_SLUG_BYTES)].trim_end_matches('-').to_owned()
}

/// Keeps two names from coming to one file.
#[derive(Default)]
pub struct Names(BTreeMap<String, String>);

impl Names {
    pub fn reserve(&mut self, name: Word<'_>) -> Result<String> {
        let slug = slug(name.text);
        if slug.is_empty() {
            return Err(name.error("a name needs a letter or a digit"));
        }
        match self.0.insert(slug, name.text.to_owned()) {
            Some(other) => {
                Err(name.error(format_args!("this and the earlier {other:?} would share a file; rename one")))
            }
            None => Ok(name.text.to_owned()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_choose_a_path() {
        assert_eq!(slug("../../Etc\\passwd: <b>"), "etc-passwd-b");
        assert_eq!(slug(&"é".repeat(99)).len(), MAX_SLUG_BYTES);
    }
}
