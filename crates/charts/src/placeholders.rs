//! Numbers in brackets, such as `[1]`, in place of text that cannot be drawn correctly.
//!
//! A transliteration would read better, but it is often wrong: the same characters are "Tokyo" in
//! Japanese and "Dongjing" in Chinese.

use std::collections::HashMap;
use std::ops::Range;

use itertools::Itertools;
use unicode_normalization::char::is_combining_mark;

use crate::characters::{composed, is_invisible, is_supported};
use crate::chart::{Chart, Content, Scale};

/// These characters may appear inside a name, as in "Tel Aviv-Yafo".
const INNER_PUNCTUATION: [char; 5] = [' ', '-', '\'', '"', '.'];

/// The number that stands for each unsupported piece of a picture's texts.
pub struct Placeholders(HashMap<String, usize>);

/// The longest stretches of unsupported characters, with their accents and inner punctuation.
fn unsupported_pieces(text: &str) -> Vec<Range<usize>> {
    let is_inner = |it: char| INNER_PUNCTUATION.contains(&it) || is_invisible(it);
    let mut pieces: Vec<Range<usize>> = Vec::new();
    for (start, character) in text.char_indices() {
        let end = start + character.len_utf8();
        match pieces.last_mut() {
            Some(last) if last.end == start && is_combining_mark(character) => last.end = end,
            _ if is_supported(character) => {}
            Some(last) if text[last.end..start].chars().all(is_inner) => last.end = end,
            _ => pieces.push(start..end),
        }
    }
    pieces
}

impl Placeholders {
    /// The note under a picture that has placeholders.
    pub const NOTE: &str = "A number in brackets stands for text that the font cannot show.";

    /// Numbers the pieces in order. A number that some text already shows in brackets is skipped.
    pub fn new<'a>(texts: impl IntoIterator<Item = &'a str>) -> Self {
        let texts = texts.into_iter().collect_vec();
        let pieces = texts.iter().filter(|text| !text.is_ascii()).flat_map(|text| {
            let text = composed(text);
            unsupported_pieces(&text).into_iter().map(move |piece| text[piece].to_owned())
        });
        let bracketed = texts.iter().flat_map(|text| text.split('[').skip(1));
        let taken = bracketed.filter_map(|it| it.split_once(']')?.0.parse().ok()).collect_vec();
        Self(pieces.unique().zip((1..).filter(|number| !taken.contains(number))).collect())
    }

    /// The text, with a placeholder for each piece that has one.
    pub fn apply(&self, text: &str) -> String {
        let mut text = composed(text);
        for piece in unsupported_pieces(&text).into_iter().rev() {
            if let Some(number) = self.0.get(&text[piece.clone()]) {
                text.replace_range(piece, &format!("[{number}]"));
            }
        }
        text
    }

    /// Keeps only the placeholders that these texts show.
    pub fn retain_shown(&mut self, texts: &[&str]) {
        self.0.retain(|_, number| texts.iter().any(|it| it.contains(&format!("[{number}]"))));
    }

    /// A sentence for each placeholder.
    pub fn warnings(&self) -> Vec<String> {
        let sentence = |(piece, number)| {
            format!("[{number}] stands for \"{piece}\", which the font cannot show.")
        };
        self.0.iter().sorted_by_key(|(_, number)| **number).map(sentence).collect()
    }
}

impl Chart {
    /// Every text that may be drawn.
    fn texts_mut(&mut self) -> Vec<&mut String> {
        let mut texts = self.legend.iter_mut().chain([&mut self.title]).collect_vec();
        for axis in [&mut self.x, &mut self.y] {
            texts.push(&mut axis.label);
            if let Scale::Categories(names) = &mut axis.scale {
                texts.extend(names);
            }
        }
        for panel in &mut self.panels {
            texts.push(&mut panel.title);
            match &mut panel.content {
                Content::Points { series, .. } | Content::Steps(series) => {
                    texts.extend(series.iter_mut().flatten().map(|point| &mut point.label));
                }
                Content::Cells(_, name) => texts.push(name),
                Content::Ranks { .. } => {}
            }
        }
        texts.extend(&mut self.notes);
        texts
    }

    /// The chart as it is drawn, and its placeholders.
    pub(crate) fn with_placeholders(&self) -> (Self, Placeholders) {
        let mut chart = self.clone();
        if !self.draws_notes {
            chart.notes.clear();
        }
        let texts = chart.texts_mut();
        let placeholders = Placeholders::new(texts.iter().map(|text| text.as_str()));
        if !placeholders.0.is_empty() {
            texts.into_iter().for_each(|text| *text = placeholders.apply(text));
            chart.notes.extend(self.draws_notes.then(|| Placeholders::NOTE.into()));
        }
        (chart, placeholders)
    }
}
