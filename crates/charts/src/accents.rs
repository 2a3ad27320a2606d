//! Places accents for which Unicode has no combined character with their letter, as in the Yoruba
//! name "Ọ̀yọ́". An SVG viewer does this by itself. For PNG and PDF files, this module must do it.

use ttf_parser::Rect;
use unicode_normalization::char::{canonical_combining_class, is_combining_mark};

use crate::characters::FACE;
use crate::text::text_width;

/// Unicode's combining classes, which say where an accent goes.
const OVERLAY: u8 = 1;
const ATTACHED_BELOW: u8 = 202;
const BELOW: u8 = 220;
const ABOVE: u8 = 230;
/// The gap between an accent and what it is stacked on, as a share of the font's size.
const GAP: f64 = 0.06;

/// An accent and its position. All lengths are shares of the font's size.
#[derive(Clone, Copy, Debug)]
pub struct Accent {
    pub character: char,
    /// The distance from the start of the text to the accent's origin.
    pub along: f64,
    /// How far the accent is lifted above the baseline.
    pub rise: f64,
    /// The distance from a glyph's origin to its left edge: first for the accent, and then for its
    /// letter.
    pub bearing: f64,
    pub letter_bearing: f64,
}

/// The extent of a glyph, from its origin.
#[derive(Clone, Copy, Default)]
struct Ink {
    left: f64,
    right: f64,
    bottom: f64,
    top: f64,
}

fn share(units: impl Into<f64>) -> f64 {
    units.into() / f64::from(FACE.units_per_em())
}

fn ink(character: char) -> Ink {
    let bounds = FACE.glyph_index(character).and_then(|glyph| FACE.glyph_bounding_box(glyph));
    bounds.map_or_else(Ink::default, |Rect { x_min, y_min, x_max, y_max }| Ink {
        left: share(x_min),
        right: share(x_max),
        bottom: share(y_min),
        top: share(y_max),
    })
}

/// The letters of a drawable text, and the accents to draw on them.
pub fn separated(text: &str) -> (String, Vec<Accent>) {
    let (mut letters, mut accents) = (String::new(), Vec::new());
    // The last letter, together with the accents that it has so far.
    let mut stack = None;
    for character in text.chars() {
        let Some(last) = letters.chars().next_back().filter(|_| is_combining_mark(character))
        else {
            letters.push(character);
            stack = None;
            continue;
        };
        let (own, letter) = (ink(character), stack.get_or_insert_with(|| ink(last)));
        let end = text_width(&letters, 1.0);
        let advance = FACE.glyph_index(last).and_then(|glyph| FACE.glyph_hor_advance(glyph));
        let middle = end - share(advance.unwrap_or(0)) + (letter.left + letter.right) / 2.0;
        let centred = middle - (own.left + own.right) / 2.0;
        let (along, rise) = match canonical_combining_class(character) {
            ABOVE => (centred, (letter.top + GAP - own.bottom).max(0.0)),
            BELOW => (centred, (letter.bottom - GAP - own.top).min(0.0)),
            OVERLAY | ATTACHED_BELOW => (centred, 0.0),
            // The font's own place suits a horn, or a tie that spans two letters.
            _ => (end, 0.0),
        };
        letter.top = letter.top.max(own.top + rise);
        letter.bottom = letter.bottom.min(own.bottom + rise);
        let (bearing, letter_bearing) = (own.left, letter.left);
        accents.push(Accent { character, along, rise, bearing, letter_bearing });
    }
    (letters, accents)
}
