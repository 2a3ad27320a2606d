//! Which characters can be drawn correctly. Text is set from left to right in one font, with one
//! glyph for each character.

use std::borrow::Cow;
use std::sync::LazyLock;

use cdcsp_text::printable;
use ttf_parser::Face;
use unicode_normalization::UnicodeNormalization;

/// The built-in font.
pub static FACE: LazyLock<Face<'static>> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the built-in font is valid"));

/// Whether the character's script runs from right to left, or joins, stacks or reorders its
/// letters. The font has glyphs for Hebrew, Arabic, N'Ko and Lao, but drawing them one by one would
/// give nonsense.
fn needs_shaping(character: char) -> bool {
    let is_in_block = matches!(
        character,
        // From Hebrew to Myanmar, and the presentation forms of Hebrew and Arabic.
        '\u{590}'..='\u{109f}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}'
    );
    // The baht is a currency sign, although it lies among the Thai letters.
    is_in_block && character != '฿'
}

/// Soft hyphens, joiners, variation selectors, and controls of text direction. A control of
/// direction could make an SVG viewer reverse the letters.
pub fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{ad}'
            | '\u{34f}'
            | '\u{200b}'..='\u{200f}'
            | '\u{202a}'..='\u{202e}'
            | '\u{2060}'..='\u{206f}'
            | '\u{fe00}'..='\u{fe0f}'
            | '\u{feff}'
    )
}

pub fn is_supported(character: char) -> bool {
    is_invisible(character) || !needs_shaping(character) && FACE.glyph_index(character).is_some()
}

/// The text on one line, with each accent joined to its letter where Unicode has a character for
/// both.
pub fn composed(text: &str) -> String {
    let line = printable(text).replace(['\n', '\u{2028}', '\u{2029}', '\u{3000}'], " ");
    line.nfc().collect()
}

/// The text as every canvas draws and measures it. A picture should first replace its unsupported
/// text with [`Placeholders`](crate::placeholders::Placeholders). Any unsupported character that
/// remains becomes a question mark.
pub fn drawable(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte == b' ' || byte.is_ascii_graphic()) {
        return text.into();
    }
    let text = composed(text);
    let visible = text.chars().filter(|&it| !is_invisible(it));
    visible.map(|it| if is_supported(it) { it } else { '?' }).collect()
}
