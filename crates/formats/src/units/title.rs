//! Finds the words of a title or a cell that state a unit, and those that name the column.

use super::phrase;
use super::stated::Stated;
use super::unit::{Dimension, Unit};
use super::vocabulary::{DAY, implied_dimension};
use super::words::{Context, Meaning, Word, words};

/// A longer text is prose, and is not searched for units.
const MAX_TITLE_BYTES: usize = 500;

const NEVER_IN_MINUTES: [&str; 9] =
    ["latency", "rtt", "ping", "jitter", "loss", "bandwidth", "throughput", "cost", "price"];

impl Stated {
    pub fn in_title(title: &str, context: Context) -> Self {
        // `min` is a minimum if there is another unit, as in `RTT min (ms)`.
        let stated = Self::read_title(title, context, false);
        if stated.measure.is_some() && !stated.is_unknown {
            return stated;
        }
        // In a title about network latency, `min` means a minimum, unless it is in brackets.
        let with_minutes = Self::read_title(title, context, true);
        let is_minimum = implied_dimension(&stated.stem) == Some(Dimension::Length)
            || stated.stem.split('_').any(|word| NEVER_IN_MINUTES.contains(&word));
        if is_minimum && !with_minutes.is_set_off { stated } else { with_minutes }
    }

    /// Reads a title in which `min` is known to mean a minimum.
    pub fn in_title_without_minutes(title: &str, context: Context) -> Self {
        Self::read_title(title, context, false)
    }

    /// Whether a text above a table clearly states a known unit, as `hours` and `Times (min)` do.
    /// In `Plan B`, the letter is not a unit.
    pub fn is_clear_in_caption(&self) -> bool {
        let Some(unit) = self.measure.as_ref().filter(|_| !self.is_unknown) else { return false };
        self.is_set_off
            || self.stem.is_empty()
            || implied_dimension(&self.stem) == Some(unit.dimension)
    }

    /// Reads the text after the number in a cell. Returns `None` if any of it is not understood.
    pub fn in_cell(suffix: &str, context: Context) -> Option<Self> {
        let words = words(suffix.get(..suffix.len().min(MAX_TITLE_BYTES))?, context);
        let is_complete = words.last().is_some_and(|last| {
            ![Meaning::Per, Meaning::Filler].contains(&last.meaning)
                && suffix.trim_end_matches(['.', ')']).ends_with(last.text)
        });
        // More digits mean a date, a range or a sum such as `1 h 30`.
        let has_digits = suffix.contains(|it: char| it.is_ascii_digit());
        let mut stated = Self::default();
        phrase::read(&mut stated, &words, context);
        (is_complete && !has_digits && stated.unread.is_empty()).then_some(stated)
    }

    fn read_title(title: &str, context: Context, has_minutes: bool) -> Self {
        let mut stated = Self::default();
        if title.len() > MAX_TITLE_BYTES {
            return stated;
        }
        let (outside, brackets) = split_brackets(title);
        let read = |text| {
            let mut words = words(text, context);
            for index in 0..words.len() {
                let is_period = index > 0 && words[index - 1].meaning == Meaning::Per;
                if !has_minutes && !is_period && words[index].text.eq_ignore_ascii_case("min") {
                    words[index].meaning = Meaning::Unknown;
                }
            }
            words
        };
        brackets.iter().for_each(|text| phrase::read(&mut stated, &read(text), context));
        stated.is_set_off = stated.measure.is_some();
        let outside = read(&outside);
        let (name, tail) = outside.split_at(tail_start(&outside, context));
        stated.is_set_off |= tail.first().is_some_and(|it| it.text == "in");
        phrase::read(&mut stated, tail, context);
        let is_unit = |&index: &usize| {
            is_certain(&name[index], context)
                || index > 0 && measures(&name[index], &name[index - 1], context)
        };
        let (units, rest): (Vec<usize>, Vec<usize>) = (0..name.len()).partition(is_unit);
        units
            .into_iter()
            .for_each(|index| phrase::read(&mut stated, &name[index..=index], context));
        // `Annual demand (MW)` is in MW. The user is told that its period was not used.
        let is_rate = stated.measure.as_ref().is_some_and(|it| it.period.is_some());
        if is_rate && context != Context::Cost {
            stated.unread.extend(stated.period.take().map(|it| format!("per {}", it.name)));
        }
        let name = rest
            .iter()
            .map(|&index| &name[index])
            .filter(|it| it.text.starts_with(char::is_alphanumeric));
        stated.stem = name.map(|it| it.text.to_lowercase()).collect::<Vec<_>>().join("_");
        stated
    }
}

/// The text outside brackets, and that in each pair of them.
fn split_brackets(title: &str) -> (String, Vec<String>) {
    // `Site(s)` and `DC's` are plurals, but `Time(s)` is in seconds.
    let plural = ["(s)", "'s", "’s"].iter().find_map(|ending| title.strip_suffix(ending));
    let is_plural = |name: &&str| {
        let key = name.to_lowercase().replace(|it: char| !it.is_alphabetic(), "_");
        name.ends_with(char::is_alphabetic)
            && implied_dimension(&key) != Some(Dimension::Time)
            && !key.ends_with("time")
    };
    let (mut outside, mut brackets, mut depth) = (String::new(), Vec::<String>::new(), 0_usize);
    for letter in plural.filter(is_plural).unwrap_or(title).chars() {
        let is_opening = "([{（".contains(letter);
        let is_closing = ")]}）".contains(letter);
        brackets.extend((is_opening && depth == 0).then(String::new));
        let text = brackets.last_mut().filter(|_| depth > 0).unwrap_or(&mut outside);
        text.push(if is_opening || is_closing { ' ' } else { letter });
        depth = (depth + usize::from(is_opening)).saturating_sub(usize::from(is_closing));
    }
    (outside, brackets)
}

/// Where the unit at the end of a title starts, as in `Fixed cost in k$ per month`.
fn tail_start(words: &[Word], context: Context) -> usize {
    let divides = |index: &usize| {
        let is_known = words.get(index + 1).is_some_and(|it| it.meaning != Meaning::Unknown);
        let follows_unit = is_certain(&words[index - 1], context);
        words[*index].meaning == Meaning::Per
            && (words[*index].text != "/" || is_known || follows_unit)
    };
    let divisor = (1..words.len()).find(divides).unwrap_or(words.len());
    let could_be_unit = |index: usize| {
        let word = &words[index];
        let follows = |text: &str| index > 0 && words[index - 1].text.eq_ignore_ascii_case(text);
        match &word.meaning {
            Meaning::Unknown | Meaning::Number(_) | Meaning::Per => false,
            Meaning::Unit(unit) => follows("in") || can_end_a_title(unit, word.text, context),
            _ => true,
        }
    };
    // The first word is the column's name, unless it is the whole title of an attribute.
    let is_physical = |unit: &Unit| unit.dimension != Dimension::Count;
    let is_alone = context == Context::Attribute
        && divisor == 1
        && matches!(&words[0].meaning, Meaning::Unit(unit) if is_physical(unit));
    let first = usize::from(!is_alone && !words.first().is_some_and(|it| is_certain(it, context)));
    let start =
        (first..divisor).rev().take_while(|&index| could_be_unit(index)).last().unwrap_or(divisor);
    let states_unit = words[start..].iter().any(|it| it.meaning != Meaning::Filler);
    if states_unit { start } else { words.len() }
}

/// Whether a word is a unit in any position in a title.
fn is_certain(word: &Word, context: Context) -> bool {
    let is_short = word.text.len() < 3 && word.text.is_ascii();
    match &word.meaning {
        Meaning::Period(_) => true,
        Meaning::Currency(_) => !is_short || word.text == "$",
        Meaning::Unit(unit) if context != Context::Cost => match unit.dimension {
            Dimension::Data | Dimension::Energy => word.text.len() > 1,
            Dimension::Time | Dimension::Length if context == Context::Attribute => {
                ["ms", "km"].contains(&word.text)
                    || word.text.len() > 3 && word.text.ends_with('s') && unit.size < DAY
            }
            _ => false,
        },
        _ => false,
    }
}

/// Whether a word is a unit of what the word before it names, as in `dist_m_road`.
fn measures(word: &Word, previous: &Word, context: Context) -> bool {
    word.meaning.unit().is_some_and(|unit| {
        context == Context::Attribute
            && implied_dimension(&previous.text.to_lowercase()) == Some(unit.dimension)
            && can_end_a_title(unit, word.text, context)
    })
}

/// Whether this word at the end of a title is read as a unit. That is not always so: `time_day` may
/// be the time by day, and `demand_ms` the demand in Mississippi.
fn can_end_a_title(unit: &Unit, word: &str, context: Context) -> bool {
    match (unit.dimension, context) {
        (Dimension::Time, Context::Attribute) => unit.size < DAY || word.ends_with('s'),
        (Dimension::Time, _) => {
            unit.size >= 1.0 && !word.eq_ignore_ascii_case("min") && word != "d"
        }
        (Dimension::Length, _) => context == Context::Attribute,
        _ => true,
    }
}
