//! Measures text, and makes it fit.

use std::sync::Once;

use itertools::Itertools;
use plotters::style::{FontDesc, FontStyle, IntoFont};
use unicode_segmentation::UnicodeSegmentation;

use crate::characters::drawable;

/// The font is inside the program, so drawing needs none from the system.
pub const FONT: &str = "DejaVu Sans";
/// No figure has room for more letters on one line.
const MAX_LETTERS: usize = 200;

pub fn font(size: f64) -> FontDesc<'static> {
    static REGISTER: Once = Once::new();
    REGISTER.call_once(|| {
        _ = plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
    });
    // plotters reads a font size as the height of a line, which is 1.164 times the font size in
    // SVG.
    (FONT, size * 1.164).into_font()
}

pub fn text_width(text: &str, size: f64) -> f64 {
    font(100.0).box_size(&drawable(text)).map_or(0.0, |(width, _)| f64::from(width) * size / 100.0)
}

/// Returns the text if it fits, or else its longest short form that fits. `keeping` makes the short
/// form with a given number of letters. A letter and its accents count as one.
fn fitted(text: &str, size: f64, width: f64, keeping: fn(&[&str], usize) -> String) -> String {
    if text_width(text, size) <= width + 0.5 {
        return text.to_owned();
    }
    let letters = text.graphemes(true).collect_vec();
    let mut forms = (0..letters.len().min(MAX_LETTERS)).rev().map(|kept| keeping(&letters, kept));
    forms.find(|short| text_width(short, size) <= width).unwrap_or_default()
}

/// The text, shortened in the middle if it is wider than `width`. The end is kept, because the
/// labels of a sweep differ at their ends.
pub fn shortened(text: &str, size: f64, width: f64) -> String {
    fitted(text, size, width, |letters, kept| {
        let (start, end) = (&letters[..kept / 2], &letters[letters.len() - kept.div_ceil(2)..]);
        format!("{}…{}", start.concat(), end.concat())
    })
}

/// The text, cut at its end if it is wider than `width`. The start is kept, because a place is
/// recognised by the start of its name.
pub fn truncated(text: &str, size: f64, width: f64) -> String {
    fitted(text, size, width, |letters, kept| format!("{}…", letters[..kept].concat().trim_end()))
}

pub fn widest<'a>(texts: impl IntoIterator<Item = &'a String>, size: f64) -> f64 {
    texts.into_iter().map(|text| text_width(text, size)).fold(0.0, f64::max)
}

/// The text in lines of at most `width`. An empty text has no lines.
pub fn wrapped(text: &str, size: f64, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if text_width(&format!("{line} {word}"), size) <= width => {
                *line += &format!(" {word}")
            }
            _ => lines.push(shortened(word, size, width)),
        }
    }
    lines
}

/// Shortens names to `width`, and keeps them different from each other. If shortening makes some
/// names equal, the words that all names share are removed. If that does not help, the names are
/// numbered.
pub fn shortened_distinctly(names: &[String], size: f64, width: f64) -> Vec<String> {
    let fit = |names: Vec<String>| names.iter().map(|it| shortened(it, size, width)).collect_vec();
    let are_distinct =
        |short: &Vec<String>| short.iter().unique().count() == names.iter().unique().count();
    let numbered = || names.iter().zip(1..).map(|(name, number)| format!("{number}: {name}"));
    Some(fit(names.to_vec()))
        .filter(are_distinct)
        .or_else(|| Some(fit(without_common_words(names))).filter(are_distinct))
        .or_else(|| Some(fit(numbered().collect())).filter(are_distinct))
        .unwrap_or_else(|| (1..=names.len()).map(|number| number.to_string()).collect())
}

fn without_common_words(names: &[String]) -> Vec<String> {
    let words =
        |name: &String| name.split_inclusive([' ', '[', ',']).map(str::to_owned).collect_vec();
    let all = names.iter().map(words).collect_vec();
    let is_common = |word: &String| all.iter().all(|words| words.contains(word));
    let rest = |words: &Vec<String>| {
        words.iter().map(|word| if is_common(word) { "…" } else { word }).dedup().collect()
    };
    all.iter().map(rest).collect()
}
