//! Keeps a user's text harmless in spreadsheets, terminals and XML.

use std::borrow::Cow;

/// Text for a CSV cell. A spreadsheet would run a cell that starts like a formula, so such a text
/// gets a leading apostrophe.
pub fn inert(text: &str) -> Cow<'_, str> {
    if text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r', '\n']) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

/// Text without the control characters that a terminal would obey or XML forbids. Line breaks stay.
pub fn printable(text: &str) -> String {
    let is_unsafe = |character: char| {
        character.is_control() && character != '\n' || matches!(character, '\u{fffe}' | '\u{ffff}')
    };
    text.chars()
        .map(|character| {
            if character == '\t' {
                ' '
            } else if is_unsafe(character) {
                '\u{fffd}'
            } else {
                character
            }
        })
        .collect()
}
