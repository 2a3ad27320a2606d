//! Numbers as spreadsheets write them.

/// The mark between a number's whole and fractional digits. The other one separates thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

const SYMBOLS: [&str; 16] = [
    "US$", "CA$", "R$", "A$", "C$", "$", "€", "£", "¥", "₹", "USD", "EUR", "GBP", "CHF", "JPY",
    "INR",
];

/// The currency in a column's title, as in `Cost (€)` or `Cost (USD)`.
pub fn currency_in(title: &str) -> Option<&'static str> {
    let has_word =
        |code: &str| title.split(|it: char| !it.is_alphabetic()).any(|word| word == code);
    SYMBOLS.into_iter().find(|symbol| {
        if symbol.chars().all(char::is_alphabetic) {
            has_word(symbol)
        } else {
            title.contains(symbol)
        }
    })
}

/// A cell's text with its sign and currency taken off.
pub struct NumberText<'a> {
    digits: &'a str,
    negative: bool,
    pub currency: Option<&'static str>,
}

impl<'a> NumberText<'a> {
    pub fn new(cell: &'a str) -> Self {
        // Accountants put a negative number in brackets.
        let bracketed = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let mut number = Self {
            digits: bracketed.unwrap_or(cell),
            negative: bracketed.is_some(),
            currency: None,
        };
        if number.digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
            return number;
        }
        let signed = number.strip_sign();
        for symbol in SYMBOLS {
            if let Some(rest) =
                number.digits.strip_prefix(symbol).or_else(|| number.digits.strip_suffix(symbol))
            {
                (number.digits, number.currency) = (rest.trim(), Some(symbol));
                break;
            }
        }
        if !signed {
            number.strip_sign();
        }
        number
    }

    fn strip_sign(&mut self) -> bool {
        let Some(rest) = self.digits.strip_prefix(['-', '−', '+']) else { return false };
        self.negative |= !self.digits.starts_with('+');
        self.digits = rest.trim_start();
        true
    }

    /// The value if `mark` is the decimal mark; `None` if the text is no number under that rule.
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
            let is_separator = separator == thousands
                || [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'].contains(&separator);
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

/// Groups of three, or of two before the last as in India.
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

/// A number that a file holds as such, in text that can be read only one way. `1.234` could be a
/// thousand and more.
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
