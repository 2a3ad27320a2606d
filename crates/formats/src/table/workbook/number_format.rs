//! What a cell's number format adds to its meaning: a currency, a percent sign, a unit, or the
//! leading zeros of a postcode. The cell is then written as a CSV file would have it, but with all
//! of its digits.

use crate::table::number::{DecimalMark, NumberText, unambiguous};
use crate::units::{self, Context, Stated, round_off};

#[derive(Clone, Default)]
pub struct NumberFormat {
    /// Whether the number is shown as a percentage, which is a hundred times as large.
    is_percent: bool,
    /// A whole number is filled up with zeros to this many digits.
    min_digits: usize,
    currency: String,
    unit: String,
    /// Whether the format shows a text that is neither a currency nor a unit.
    pub has_unread_text: bool,
}

impl NumberFormat {
    /// Parses one of Excel's format codes, such as `[$€-407] #,##0.00` or `0.0 "ms"`.
    pub fn from_code(code: &str) -> Self {
        let (mut text, mut digits, mut letters) = (String::new(), String::new(), code.chars());
        while let Some(letter) = letters.next() {
            match letter {
                // Further sections are for negative numbers, zero and text.
                ';' => break,
                '"' => text.extend(letters.by_ref().take_while(|&it| it != '"')),
                '\\' => text.extend(letters.next()),
                // The next character only pads the cell.
                '_' | '*' => _ = letters.next(),
                '[' => {
                    let inside: String = letters.by_ref().take_while(|&it| it != ']').collect();
                    text.extend(inside.strip_prefix('$').and_then(|it| it.split('-').next()));
                }
                '0' | '#' | '?' | '.' | ',' | '%' => {
                    digits.push(letter);
                    text.push(' ');
                }
                _ if letter == '$' || !letter.is_ascii() || letter == ' ' => text.push(letter),
                _ => {}
            }
        }
        let is_padded = digits.len() > 1 && digits.bytes().all(|it| it == b'0');
        Self {
            is_percent: digits.contains('%'),
            min_digits: if is_padded { digits.len() } else { 0 },
            // Each comma after the digits shows the number a thousand times smaller.
            ..Self::from_text(&text, digits.ends_with(','))
        }
    }

    /// Derives the format from what an OpenDocument cell shows, and from the type and currency that
    /// it declares.
    pub fn from_shown(value: f64, shown: &str, is_percent: bool, currency: Option<&str>) -> Self {
        let is_padded = shown.starts_with('0') && shown.bytes().all(|it| it.is_ascii_digit());
        let number = NumberText::new(shown).filter(|_| !is_percent);
        let format = number.map_or_else(Self::default, |number| {
            const MAX_ROUNDING_FACTOR: f64 = 2.0;
            let mut readings = [DecimalMark::Point, DecimalMark::Comma].into_iter();
            let is_scaled = readings.all(|mark| {
                number.value(mark).is_none_or(|it| MAX_ROUNDING_FACTOR * it.abs() < value.abs())
            }) && value.abs() >= 1.0;
            let text = format!("{} {}", number.currency.unwrap_or(""), number.suffix);
            Self::from_text(&text, is_scaled)
        });
        let declared = currency.filter(|_| format.currency.is_empty() && format.unit.is_empty());
        Self {
            is_percent,
            min_digits: if is_padded { shown.len() } else { 0 },
            ..declared.map_or(format, |code| Self::from_text(code, false))
        }
    }

    /// `text` is everything that the format shows beside the digits. If the format scales the
    /// number, as in `$5k` for 5000, only its currency applies to the stored number.
    fn from_text(text: &str, is_scaled: bool) -> Self {
        let text = text.trim_matches(|it: char| it.is_whitespace() || "()+-.".contains(it));
        if text.is_empty() || units::currency(text).is_some() {
            return Self { currency: text.into(), ..Self::default() };
        }
        let stated = [Context::Cost, Context::Attribute, Context::Quantity]
            .into_iter()
            .find_map(|context| Stated::in_cell(text, context).filter(|it| !it.is_unknown));
        match stated {
            Some(_) if !is_scaled => Self { unit: format!(" {text}"), ..Self::default() },
            stated => Self {
                has_unread_text: stated
                    .as_ref()
                    .is_none_or(|it| it.measure.is_some() || it.period.is_some()),
                currency: stated.and_then(|it| it.currency).unwrap_or_default(),
                ..Self::default()
            },
        }
    }

    pub fn write(&self, number: f64) -> String {
        if self.is_percent {
            return unambiguous(round_off(100.0 * number)) + "%";
        }
        let digits = unambiguous(number);
        let is_whole = digits.bytes().all(|it| it.is_ascii_digit());
        let zeros = if is_whole { self.min_digits.saturating_sub(digits.len()) } else { 0 };
        format!("{}{}{digits}{}", self.currency, "0".repeat(zeros), self.unit)
    }
}
