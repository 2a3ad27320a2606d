//! Escaping that keeps a user's text harmless in paths, spreadsheets, terminals and XML.

pub use cdcsp_text::{inert, printable};

use super::hash::Key;

/// Makes a name safe to use as one part of a path. If the name has to change, a hash is added, so
/// that two names never collide.
pub fn file_name(name: &str) -> String {
    let keep = |character: char| {
        if character.is_ascii_alphanumeric() || matches!(character, '-' | '_' | '.') {
            character
        } else {
            '-'
        }
    };
    let safe: String = name.chars().take(80).map(keep).collect();
    match safe.trim_matches(['-', '.']) {
        trimmed if trimmed == name && !name.is_empty() => safe,
        "" => Key::of(name).to_string(),
        trimmed => format!("{trimmed}-{:.6}", Key::of(name).to_string()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn file_names_stay_inside_their_folder_and_apart() {
        let names = ["a/b", "a-b", "a b", "../..", "", "-rf", "ü", "ö"].map(file_name);
        assert_eq!(names[1], "a-b");
        assert!(
            names.iter().all(|name| name.starts_with(|first: char| first.is_ascii_alphanumeric())
                && !name.contains('/'))
        );
        assert_eq!(names.iter().collect::<std::collections::HashSet<_>>().len(), names.len());
    }
}
