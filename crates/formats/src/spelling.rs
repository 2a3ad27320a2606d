//! Words in messages: help with one that is not among the known ones, and lists of them.

/// A word is near another from this Jaro-Winkler similarity on.
const MIN_SIMILARITY: f64 = 0.7;

/// The known word that is nearest to a misspelt one, if any is near.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let scored =
        known.into_iter().map(|candidate| (strsim::jaro_winkler(word, candidate), candidate));
    scored
        .filter(|(score, _)| *score > MIN_SIMILARITY)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}

/// The message for a word that is not among the known ones.
pub fn unknown<'a>(what: &str, word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let guess = nearest(word, known.iter().copied())
        .map_or(String::new(), |near| format!(" did you mean `{near}`?"));
    let choices = match known.len() {
        0 => " there are none".to_owned(),
        1..=30 => format!(" (valid: {})", known.join(", ")),
        count => format!(" (valid: {} and {} more)", known[..5].join(", "), count - 5),
    };
    format!("unknown {what} `{word}`:{guess}{choices}")
}

/// Such as `a, b, c and 4 more`.
pub(crate) fn abridged_list<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const MAX_NAMED: usize = 5;
    list_up_to(MAX_NAMED, names)
}

pub(crate) fn list_up_to<'a>(max_named: usize, names: impl IntoIterator<Item = &'a str>) -> String {
    let names: Vec<&str> = names.into_iter().collect();
    let separator = if names.iter().any(|name| name.contains(',')) { "; " } else { ", " };
    match names.len().checked_sub(max_named) {
        Some(more @ 1..) => format!("{} and {more} more", names[..max_named].join(separator)),
        _ => names.join(separator),
    }
}
