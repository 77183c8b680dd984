//! Finds the known word that a mistyped one was most likely meant to be, for a "did you mean".
//!
//! An edit adds, drops or changes one letter, or swaps two neighbours. Letter case does not count.

/// Comparing takes time in proportion to both lengths, so a longer word gets no suggestion.
const MAX_WORD_BYTES: usize = 80;

/// Returns the nearest of `known`, allowing one edit for every three letters, and three at most.
pub fn closest<T: AsRef<[u8]>>(word: impl AsRef<[u8]>, known: impl IntoIterator<Item = T>) -> Option<T> {
    closest_within((word.as_ref().len() / 3).min(3), word, known)
}

/// Returns the nearest of `known` that is at most `max_edits` away. Of several as near, the first wins.
pub fn closest_within<T: AsRef<[u8]>>(
    max_edits: usize,
    word: impl AsRef<[u8]>,
    known: impl IntoIterator<Item = T>,
) -> Option<T> {
    let word = word.as_ref();
    if word.len() > MAX_WORD_BYTES {
        return None;
    }
    let folded = |bytes: &[u8]| crate::text::letters(bytes).to_ascii_lowercase();
    let folded_word = folded(word);
    known
        .into_iter()
        .filter(|other| other.as_ref().len().abs_diff(word.len()) <= max_edits)
        .map(|other| (strsim::osa_distance(&folded_word, &folded(other.as_ref())), other))
        .filter(|&(edits, _)| edits <= max_edits)
        .min_by_key(|&(edits, _)| edits)
        .map(|(_, other)| other)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_word_is_suggested_if_it_is_near_enough() {
        let known = ["health", "wealth", "SPACE", "up", "sensitivity"];
        assert_eq!(closest("welth", known), Some("wealth"));
        assert_eq!(closest("ealth", known), Some("health"));
        assert_eq!(closest("spaec", known), Some("SPACE"));
        assert_eq!(closest("sensativty", known), Some("sensitivity"));
        assert_eq!(closest_within(1, "sensativty", known), None);
        assert_eq!(closest("us", known), None);
    }
}
