//! Reads the words in a place where a unit is expected, such as inside one pair of brackets.

use super::stated::Stated;
use super::unit::{Dimension, Period, Unit};
use super::vocabulary::{self, DAY, HOUR, currency_code};
use super::words::{Context, Meaning, Word};

/// A phrase with more unknown words than this is a remark, and not a unit.
const MAX_UNIT_WORDS: usize = 2;

/// Adds the meaning of the words to `stated`. Words that do not fit in become its unread words.
pub fn read(stated: &mut Stated, words: &[Word], context: Context) {
    let mut phrase =
        Phrase { stated, words, context, is_divisor: false, count: None, unknown: Vec::new() };
    for (index, word) in words.iter().enumerate() {
        if !phrase.take(index) {
            phrase.stated.unread.push(word.text.to_owned());
        }
    }
    // In `per 1000`, the things that are counted have no name.
    if let Some(count) = phrase.count
        && !phrase.take_measure(Unit::one())
    {
        phrase.stated.unread.push(count.to_string());
    }
    phrase.take_unknown();
}

/// Reads a phrase word by word. Each method that takes a word returns whether it was understood.
struct Phrase<'a> {
    stated: &'a mut Stated,
    words: &'a [Word<'a>],
    context: Context,
    /// Whether a slash or `per` has been read.
    is_divisor: bool,
    /// A number that belongs to the next unit, as in `per 3 months`.
    count: Option<f64>,
    unknown: Vec<&'a str>,
}

impl<'a> Phrase<'a> {
    fn take(&mut self, index: usize) -> bool {
        let word = &self.words[index];
        let previous = index.checked_sub(1).map(|it| &self.words[it]);
        let next = self.words.get(index + 1).map(|it| &it.meaning);
        let next_dimension = next.and_then(Meaning::unit).map(|it| it.dimension);
        match &word.meaning {
            Meaning::Filler => {
                // A comma ends the divisor.
                self.is_divisor &= word.text.starts_with(char::is_alphabetic);
                true
            }
            Meaning::Per => {
                self.is_divisor = word.text != "/" || !self.slash_introduces(next_dimension);
                true
            }
            // After a slash, `m` could be a metre, a month or a million.
            Meaning::Multiple(_) if self.is_divisor && next.is_none() && word.text == "m" => {
                self.take_measure(Unit::unknown(word.text))
            }
            Meaning::Number(number) | Meaning::Multiple(number) if self.is_divisor => {
                self.count = Some(self.count.unwrap_or(1.0) * number);
                true
            }
            Meaning::Number(number) => self.take_number(*number, next_dimension),
            Meaning::Multiple(multiple) => set(&mut self.stated.multiple, *multiple),
            Meaning::Currency(name) => self.take_currency(name),
            Meaning::Period(period) => set(&mut self.stated.period, period.clone()),
            Meaning::Unit(unit) if self.is_part_of_remark(unit, previous, next) => false,
            Meaning::Unit(unit) if unit.dimension == Dimension::Time => self.take_time(unit),
            Meaning::Unit(unit) => self.take_measure(unit.clone()),
            Meaning::Unknown => self.take_other(word.text, previous),
        }
    }

    /// Whether a slash introduces the unit, and does not divide. `Time / s` is how scientists write
    /// `Time (s)`, but `Demand / day` is a rate.
    fn slash_introduces(&self, next: Option<Dimension>) -> bool {
        let is_first = !self.stated.has_unit() && self.unknown.is_empty();
        match self.context {
            Context::Attribute => is_first,
            Context::Quantity => is_first && next != Some(Dimension::Time),
            Context::Cost => false,
        }
    }

    /// A power of ten is a multiple. Another number, such as a year, is a remark.
    fn take_number(&mut self, number: f64, next: Option<Dimension>) -> bool {
        let is_power_of_ten = number > 1.0 && number.log10().fract() == 0.0;
        match next {
            Some(Dimension::Percent) => false,
            Some(Dimension::Time) => set(&mut self.count, number),
            _ => is_power_of_ten && set(&mut self.stated.multiple, number),
        }
    }

    /// In `$ CAD` and in `CAD $`, the code says which dollar is meant.
    fn take_currency(&mut self, name: &str) -> bool {
        let Some(known) = self.stated.currency.as_deref() else {
            return set(&mut self.stated.currency, name.to_owned());
        };
        let code = currency_code(name, Some(known));
        let is_same = currency_code(known, Some(code)) == code;
        if is_same {
            self.stated.currency = Some(code.to_owned());
        }
        is_same
    }

    /// Whether a unit's word is only part of a remark, as in `peak hour`, `year 1` and `95%`.
    fn is_part_of_remark(
        &self,
        unit: &Unit,
        previous: Option<&Word>,
        next: Option<&Meaning>,
    ) -> bool {
        let min_seconds = if self.context == Context::Attribute { DAY } else { HOUR };
        let follows_remark = previous.is_some_and(|it| vocabulary::is_remark(it.text));
        match unit.dimension {
            _ if self.is_divisor || self.count.is_some() => false,
            Dimension::Percent => previous.is_some_and(|it| it.text.starts_with(char::is_numeric)),
            Dimension::Time if unit.size >= min_seconds => {
                follows_remark || matches!(next, Some(Meaning::Number(_)))
            }
            _ => false,
        }
    }

    /// A time is either what is measured, or the period of a rate.
    fn take_time(&mut self, unit: &Unit) -> bool {
        let unit = unit.clone().times(self.count.take().unwrap_or(1.0));
        let measured = self.stated.measure.as_ref().map(|it| it.dimension);
        let is_period = self.is_divisor
            || self.context == Context::Cost
            || self.context == Context::Quantity && unit.size >= DAY
            || matches!(measured, Some(Dimension::Data | Dimension::Energy));
        if !is_period {
            return self.take_measure(unit);
        }
        let period = Period { seconds: unit.size, name: unit.symbol };
        if period.seconds == 1.0 {
            // All in lower case, `mb/s` may be bits or bytes.
            if let Some(word) = self.words.iter().find(|it| is_bits_or_bytes(it)) {
                self.stated.measure = Some(Unit::unknown(word.text));
            }
            // In `$/Mbit/s/month`, the first period belongs to the measure.
            if let Some(measure) = self.stated.measure.take_if(|it| it.period.is_none()) {
                self.stated.measure = Some(measure.per(period));
                return true;
            }
        }
        set(&mut self.stated.period, period)
    }

    fn take_measure(&mut self, unit: Unit) -> bool {
        let (is_price, count) = (self.context == Context::Cost, self.count.take());
        // In `latency_ms (fibre)`, the word in brackets turns out to be a remark.
        if !self.is_divisor {
            *self.stated = std::mem::take(self.stated).without_unknown_unit();
        }
        let measure = match &self.stated.measure {
            None if is_price || !self.is_divisor => {
                self.stated.priced_count = count;
                unit
            }
            // `kW/rack` and `GPU hours` are units of their own.
            Some(known) if !is_price && self.is_divisor => {
                let divisor = unit.times(count.unwrap_or(1.0));
                Unit::unknown(&format!("{}/{}", known.symbol, divisor.symbol))
            }
            Some(known)
                if known.dimension == Dimension::Count && unit.dimension == Dimension::Time =>
            {
                let symbol = format!("{} {}", known.symbol, unit.symbol);
                Unit { size: unit.size, symbol, ..Unit::unknown(&format!("{} time", known.kind)) }
            }
            known => return *known == Some(unit),
        };
        self.stated.measure = Some(measure);
        true
    }

    fn take_other(&mut self, word: &'a str, previous: Option<&Word>) -> bool {
        let follows_per = previous.is_some_and(|it| it.meaning == Meaning::Per);
        if self.is_divisor && (follows_per || self.count.is_some()) {
            // A cost per site needs no conversion, because each row of the table is one site.
            let is_row = ["site", "location", "facility"].contains(&&*word.to_lowercase());
            self.stated.is_unknown |=
                !is_row && self.context == Context::Cost && self.stated.measure.is_none();
            return is_row || self.take_measure(Unit::unknown(word));
        }
        let could_be_unit = !self.is_divisor && !vocabulary::is_remark(word);
        self.unknown.extend(could_be_unit.then_some(word));
        could_be_unit
    }

    /// Words that are neither known nor remarks are treated as a unit that equals only itself.
    fn take_unknown(self) {
        let (stated, words) = (self.stated, self.unknown.as_slice());
        let is_code =
            |word: &str| word.len() == 3 && word.bytes().all(|it| it.is_ascii_uppercase());
        match (words, self.context) {
            ([], _) => {}
            ([code], Context::Cost) if is_code(code) && stated.currency.is_none() => {
                stated.currency = Some((*code).into());
            }
            ([word], Context::Attribute) if word.eq_ignore_ascii_case("nautical") => {
                stated.measure = vocabulary::unit("nmi");
            }
            (_, Context::Attribute | Context::Quantity)
                if stated.measure.is_none() && words.len() <= MAX_UNIT_WORDS =>
            {
                (stated.measure, stated.is_unknown) = (Some(Unit::unknown(&words.join(" "))), true);
            }
            _ => stated.unread.extend(words.iter().map(|&word| word.to_owned())),
        }
    }
}

/// Returns false if the field has another value already.
fn set<T: PartialEq>(field: &mut Option<T>, value: T) -> bool {
    let is_free = field.as_ref().is_none_or(|known| *known == value);
    field.get_or_insert(value);
    is_free
}

fn is_bits_or_bytes(word: &Word) -> bool {
    word.meaning.unit().is_some_and(|it| it.dimension == Dimension::Data)
        && word.text.ends_with('b')
        && !word.text.contains(char::is_uppercase)
}
