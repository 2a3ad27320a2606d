//! Units in cells and titles, such as `25 ms` and `Distance (km)`.

#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub enum Dimension {
    Time,
    Length,
    Rate,
    Power,
    Storage,
}

#[derive(Debug, PartialEq)]
pub struct Unit {
    pub dimension: Dimension,
    size: f64,
    /// The first is its symbol.
    names: &'static [&'static str],
}

const fn unit(dimension: Dimension, size: f64, names: &'static [&'static str]) -> Unit {
    Unit { dimension, size, names }
}

static UNITS: [Unit; 19] = {
    use Dimension::{Length, Power, Rate, Storage, Time};
    [
        unit(Time, 1.0, &["ms", "msec", "millis", "millisecond", "milliseconds"]),
        unit(Time, 1e3, &["s", "sec", "secs", "second", "seconds"]),
        unit(Time, 1e-3, &["µs", "μs", "us", "usec", "microsecond", "microseconds"]),
        unit(Time, 1e-6, &["ns", "nanosecond", "nanoseconds"]),
        unit(Time, 6e4, &["minutes", "mins", "minute"]),
        unit(Length, 1.0, &["km", "kilometre", "kilometres", "kilometer", "kilometers"]),
        unit(Length, 1e-3, &["m", "metre", "metres", "meter", "meters"]),
        unit(Length, 1.609_344, &["mi", "mile", "miles"]),
        unit(Rate, 1.0, &["bps", "bit/s"]),
        unit(Rate, 1e3, &["kbps", "kbit/s"]),
        unit(Rate, 1e6, &["Mbps", "Mbit/s"]),
        unit(Rate, 1e9, &["Gbps", "Gbit/s"]),
        unit(Power, 1.0, &["W"]),
        unit(Power, 1e3, &["kW"]),
        unit(Power, 1e6, &["MW"]),
        unit(Power, 1e9, &["GW"]),
        unit(Storage, 1e9, &["GB"]),
        unit(Storage, 1e12, &["TB"]),
        unit(Storage, 1e15, &["PB"]),
    ]
};

impl Unit {
    /// In any case, but that `US` is a country.
    pub fn named(word: &str) -> Option<&'static Self> {
        UNITS.iter().find(|unit| {
            word != "US" && unit.names.iter().any(|name| name.eq_ignore_ascii_case(word))
        })
    }

    /// The unit in a title's brackets, or as its last word.
    pub fn in_title(title: &str) -> Option<&'static Self> {
        // `Site(s)` and `DC's` are plurals.
        let lower = title.to_lowercase();
        let is_about_time =
            ["latency", "rtt", "time", "delay", "ping"].iter().any(|it| lower.contains(it));
        if !is_about_time
            && ["(s)", "'s", "’s"].iter().any(|it| {
                lower.strip_suffix(it).is_some_and(|rest| rest.ends_with(char::is_alphabetic))
            })
        {
            return None;
        }
        let last_word = |text: &str| {
            text.rsplit(|it: char| !it.is_alphanumeric())
                .find(|it| !it.is_empty())
                .and_then(Self::named)
        };
        bracketed(title).and_then(Self::named).or_else(|| last_word(title))
    }

    pub fn symbol(&self) -> &'static str {
        self.names[0]
    }
}

/// What stands in the brackets at a title's end.
pub fn bracketed(title: &str) -> Option<&str> {
    Some(title.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?.1.trim())
}

/// A cell's number, and the unit that follows it.
pub fn split(cell: &str) -> (&str, Option<&'static Unit>) {
    let number = cell.trim_end_matches(|it: char| it.is_alphabetic() || it == '/');
    let unit = Some(&cell[number.len()..])
        .filter(|word| !word.is_empty() && !number.is_empty())
        .and_then(Unit::named);
    if unit.is_some() { (number.trim_end(), unit) } else { (cell, None) }
}

/// To twelve digits, so that 0.025 s is 25 ms and 0.3 is three tenths.
pub fn round_off(number: f64) -> f64 {
    format!("{number:.11e}").parse().unwrap_or(number)
}

/// The unit that some numbers are all brought to. If none is set, the first that is met becomes it.
#[derive(Clone, Copy, Debug)]
pub struct Converter {
    pub unit: Option<&'static Unit>,
    /// Quantities are never converted, because the unit that their price is for would stay unknown.
    pub converts: bool,
    /// A number has been converted from this one.
    pub converted: Option<&'static Unit>,
}

impl Converter {
    pub fn of_attribute(name: &str) -> Self {
        Self { unit: Unit::in_title(name), converts: true, converted: None }
    }

    pub fn of_quantities() -> Self {
        Self { unit: None, converts: false, converted: None }
    }

    pub fn convert(&mut self, value: f64, unit: Option<&'static Unit>) -> Result<f64, String> {
        let Some(from) = unit else { return Ok(value) };
        let to = *self.unit.get_or_insert(from);
        if from == to {
            return Ok(value);
        }
        if from.dimension != to.dimension || !self.converts {
            return Err(format!("it is in {}, where {} is expected", from.symbol(), to.symbol()));
        }
        self.converted = Some(from);
        Some(round_off(value * from.size / to.size))
            .filter(|it| it.is_finite())
            .ok_or_else(|| "it is too large".into())
    }
}
