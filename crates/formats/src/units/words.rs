//! A title's words, and what each of them may mean.

use super::unit::{Period, Unit};
use super::vocabulary;

/// What a column holds. It decides whether `m` is a metre or a million, and what `month` adds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Context {
    /// A limit or a guarantee.
    Attribute,
    /// A demand or a capacity.
    Quantity,
    Cost,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Meaning {
    /// A slash, or `per`.
    Per,
    /// A comma, or a word such as `in`, which only joins others.
    Filler,
    Number(f64),
    Multiple(f64),
    Currency(&'static str),
    Unit(Unit),
    /// A word such as `monthly`.
    Period(Period),
    Unknown,
}

impl Meaning {
    pub fn unit(&self) -> Option<&Unit> {
        if let Self::Unit(unit) = self { Some(unit) } else { None }
    }
}

#[derive(Clone, Debug)]
pub struct Word<'a> {
    pub text: &'a str,
    pub meaning: Meaning,
}

/// Splits at spaces, punctuation and capitals, but leaves a unit such as `kW` whole.
pub fn words(text: &str, context: Context) -> Vec<Word<'_>> {
    let mut words = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let (run, after) = rest.split_at(run_length(rest).max(first.len_utf8()));
        rest = after;
        if first.is_alphanumeric() || meaning(run, context) != Meaning::Unknown {
            split_run(run, context, &mut words);
        }
    }
    // Single letters are periods only here: `$/y`, `€/a`, `p.a.` and `a month`.
    for index in 1..words.len() {
        let (previous, text) = (words[index - 1].text, words[index].text);
        let is_year =
            ["a", "an", "y"].contains(&text) && ["/", "p", "per", "par"].contains(&previous);
        if is_year || previous == "a" && vocabulary::period(text).is_some() {
            words[index - 1].meaning = Meaning::Per;
            words[index].meaning = meaning(if is_year { "year" } else { text }, context);
        }
    }
    words
}

/// The length in bytes of the letters and digits at the start, including the marks in `1,000` and
/// the sign in `US$`.
fn run_length(text: &str) -> usize {
    let is_digit_at = |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
    let ends = |&(at, letter): &(usize, char)| {
        let joins_digits = ",.^".contains(letter) && at > 0 && is_digit_at(at - 1);
        !(letter.is_alphanumeric() || joins_digits && is_digit_at(at + 1))
    };
    match text.char_indices().find(ends) {
        Some((at, sign @ ('$' | '¥')))
            if vocabulary::currency(&text[..at + sign.len_utf8()]).is_some() =>
        {
            at + sign.len_utf8()
        }
        Some((at, _)) => at,
        None => text.len(),
    }
}

/// Splits joined words such as `latencyMs`, `kUSD` and `100km`.
fn split_run<'a>(mut run: &'a str, context: Context, words: &mut Vec<Word<'a>>) {
    while !run.is_empty() {
        let is_known = |text: &str| meaning(text, context) != Meaning::Unknown;
        let mut neighbours = run.chars().zip(run.char_indices().skip(1));
        let boundary = neighbours.find(|&(previous, (at, letter))| {
            let follows_multiple = at == 1 && "kKmMT".contains(previous) && {
                vocabulary::currency(&run[1..]).is_some() || run[1..].eq_ignore_ascii_case("units")
            };
            previous.is_lowercase() && letter.is_uppercase()
                || follows_multiple
                || previous.is_ascii_digit() && letter.is_alphabetic() && is_known(&run[at..])
        });
        let length = boundary.filter(|_| !is_known(run)).map_or(run.len(), |(_, (at, _))| at);
        let (text, rest) = run.split_at(length);
        let meaning = match text {
            // As in the German `TEUR` and `T€`.
            "T" if context == Context::Cost => Meaning::Multiple(1e3),
            "m" | "M" if vocabulary::currency(rest).is_some() => Meaning::Multiple(1e6),
            _ => meaning(text, context),
        };
        words.push(Word { text, meaning });
        run = rest;
    }
}

fn meaning(word: &str, context: Context) -> Meaning {
    match (word.to_lowercase().as_str(), context) {
        ("/" | "per" | "pro" | "par" | "por" | "each", _) => Meaning::Per,
        ("," | ";" | "in" | "en" | "of" | "x", _) => Meaning::Filler,
        ("m", Context::Quantity | Context::Cost) => Meaning::Multiple(1e6),
        ("mm", Context::Cost) => Meaning::Multiple(1e6),
        ("pa", Context::Cost) => meaning("yearly", context),
        ("pm", Context::Cost) => meaning("monthly", context),
        ("b", Context::Cost) => Meaning::Multiple(1e9),
        _ => None
            .or_else(|| vocabulary::multiple(word).map(Meaning::Multiple))
            .or_else(|| number(word).map(Meaning::Number))
            .or_else(|| vocabulary::unit(word).map(Meaning::Unit))
            .or_else(|| vocabulary::currency(word).map(Meaning::Currency))
            .or_else(|| {
                let period = vocabulary::period_adjective(word);
                period.filter(|_| context != Context::Attribute).map(Meaning::Period)
            })
            .unwrap_or(Meaning::Unknown),
    }
}

/// A whole number such as `100`, `1,000` or `10^6`.
fn number(word: &str) -> Option<f64> {
    const MAX_EXPONENT: u8 = 18;
    if let Some(exponent) = word.strip_prefix("10^").or_else(|| word.strip_prefix("1e")) {
        let exponent = exponent.parse::<u8>().ok().filter(|&it| it <= MAX_EXPONENT)?;
        return Some(10_f64.powi(exponent.into()));
    }
    let has_groups_of_three = word.split([',', '.']).skip(1).all(|group| group == "000");
    let digits = word.replace([',', '.'], "").parse::<u32>().ok();
    digits.filter(|&it| it > 0 && has_groups_of_three && !word.starts_with('0')).map(f64::from)
}
