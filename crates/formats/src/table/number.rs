//! Numbers as spreadsheets write them.

use crate::units;

/// The mark between a number's whole and fractional digits. The other one separates thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// These characters may separate thousands with either decimal mark.
const GROUP_SEPARATORS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// A cell's text taken apart: `-$1,200 per month` has a sign, a currency, digits and a suffix.
pub struct NumberText<'a> {
    digits: &'a str,
    negative: bool,
    /// The currency before the digits.
    pub currency: Option<&'static str>,
    /// Whatever follows the digits, such as a unit.
    pub suffix: &'a str,
}

impl<'a> NumberText<'a> {
    /// Returns `None` if the cell does not start like a number.
    pub fn new(cell: &'a str) -> Option<Self> {
        if !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
            return Some(Self { digits: cell, negative: false, currency: None, suffix: "" });
        }
        // Accountants put a negative number in brackets.
        let bracketed = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let cell = bracketed.unwrap_or(cell);
        let first_digit = cell.find(|it: char| it.is_ascii_digit())?;
        // The mark in `.5` belongs to the number, but the one in `Rs.5` does not.
        let start = match cell[..first_digit].strip_suffix(['.', ',']) {
            Some(before) if !before.ends_with(char::is_alphabetic) => before.len(),
            _ => first_digit,
        };
        let (prefix, rest) = cell.split_at(start);
        let (digits, suffix) = rest.split_at(digits_length(rest));
        let is_sign = |letter: char| "-−+".contains(letter);
        let name = prefix.trim_matches(|it: char| is_sign(it) || it.is_whitespace() || it == '.');
        let currency = if name.is_empty() { None } else { Some(units::currency(name)?) };
        let is_sound =
            prefix.matches(is_sign).count() <= 1 && (currency.is_some() || !prefix.contains('.'));
        let negative = bracketed.is_some() || prefix.contains(['-', '−']);
        is_sound.then(|| Self { digits, negative, currency, suffix: suffix.trim() })
    }

    /// Whether it is a number with either decimal mark.
    pub fn is_number(&self) -> bool {
        self.value(DecimalMark::Point).or_else(|| self.value(DecimalMark::Comma)).is_some()
    }

    /// The value if `mark` is the decimal mark. Returns `None` if the text is not a number under
    /// that rule.
    pub fn value(&self, mark: DecimalMark) -> Option<f64> {
        let (decimal, thousands) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
        let (mantissa, exponent) =
            self.digits.split_at(self.digits.find(['e', 'E']).unwrap_or(self.digits.len()));
        let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
        let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        if !is_digits(fraction) || whole.is_empty() && fraction.is_empty() {
            return None;
        }
        let value: f64 = if is_digits(whole) && (mark == DecimalMark::Point || whole == mantissa) {
            self.digits.parse().ok()?
        } else {
            let separator =
                whole.chars().find(|character| !character.is_ascii_digit()).unwrap_or(thousands);
            let groups: Vec<&str> = whole.split(separator).collect();
            let is_separator = separator == thousands || GROUP_SEPARATORS.contains(&separator);
            if !is_separator
                || !groups.iter().all(|group| is_digits(group))
                || !are_digit_groups(&groups)
            {
                return None;
            }
            format!("0{}.{fraction}0{exponent}", groups.concat()).parse().ok()?
        };
        value.is_finite().then_some(if self.negative { -value } else { value })
    }
}

/// The length in bytes of the digits at the start of the text, including their marks and their
/// exponent.
fn digits_length(text: &str) -> usize {
    let has_digit_at = |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
    let belongs = |at: usize, letter: char| {
        let next = at + letter.len_utf8();
        match letter {
            '0'..='9' | '.' | ',' => true,
            'e' | 'E' if text[next..].starts_with(['+', '-']) => has_digit_at(next + 1),
            '+' | '-' => text[..at].ends_with(['e', 'E']),
            'e' | 'E' => has_digit_at(next),
            _ => GROUP_SEPARATORS.contains(&letter) && has_digit_at(next),
        }
    };
    text.char_indices().find(|&(at, letter)| !belongs(at, letter)).map_or(text.len(), |it| it.0)
}

/// The seconds in a time such as `1:30:00`. A time with only one colon is refused, because it could
/// start with hours or with minutes.
pub fn clock_seconds(cell: &str) -> Option<f64> {
    let (hours, rest) = cell.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':')?;
    let is_plain = cell.bytes().all(|it| it.is_ascii_digit() || b":.".contains(&it));
    let (hours, minutes, seconds): (u32, u8, f64) =
        (hours.parse().ok()?, minutes.parse().ok()?, seconds.parse().ok()?);
    let total = 3600.0 * f64::from(hours) + 60.0 * f64::from(minutes) + seconds;
    (is_plain && minutes < 60 && seconds < 60.0).then_some(total)
}

/// Whether the digits are in groups of three. As in India, the groups before the last may have two
/// digits instead.
fn are_digit_groups(groups: &[&str]) -> bool {
    match groups {
        [first, middle @ .., last] => {
            let all_are = |width: usize| {
                middle.iter().all(|group| group.len() == width)
                    && (1..=width).contains(&first.len())
            };
            !first.starts_with('0') && last.len() == 3 && (all_are(3) || all_are(2))
        }
        _ => true,
    }
}

/// Writes a number so that it can be read in only one way. `1.234` could also mean 1234, so it is
/// written as `1.2340`.
pub fn unambiguous(number: f64) -> String {
    let text = number.to_string();
    let has_three_decimals = text.split_once('.').is_some_and(|(_, digits)| digits.len() == 3);
    if has_three_decimals { text + "0" } else { text }
}

/// Rows of cells as comma-separated text, with one line for each.
pub fn to_csv(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let quoted =
        |cell: String| format!("\"{}\"", cell.replace('"', "\"\"").replace(['\n', '\r'], " "));
    rows.into_iter()
        .map(|row| row.into_iter().map(quoted).collect::<Vec<_>>().join(",") + "\n")
        .collect()
}
