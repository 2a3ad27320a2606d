//! A unit: a size in some dimension, and for a rate also a period of time.

/// What a unit measures. A data rate is data per period, and power is energy per period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimension {
    /// In seconds.
    Time,
    /// In metres.
    Length,
    /// In bits.
    Data,
    /// In watt-hours.
    Energy,
    /// In hundredths.
    Percent,
    /// In one currency.
    Money,
    /// Anything else, such as racks or requests.
    Count,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Period {
    pub seconds: f64,
    pub name: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Unit {
    pub dimension: Dimension,
    /// The currency, or what is counted. It is empty where that is not stated.
    pub kind: String,
    /// The unit's size, in the base unit of its dimension.
    pub size: f64,
    /// The part of that size which is a plain multiple, as in thousands of users.
    pub multiple: f64,
    /// The period of a rate. Other units have none.
    pub period: Option<Period>,
    pub symbol: String,
}

impl Unit {
    pub fn new(dimension: Dimension, size: f64, symbol: &str) -> Self {
        Self {
            dimension,
            kind: String::new(),
            size,
            multiple: 1.0,
            period: None,
            symbol: symbol.into(),
        }
    }

    /// A plain count of things that are not named.
    pub fn one() -> Self {
        Self::new(Dimension::Count, 1.0, "units")
    }

    /// One unit of an unnamed currency.
    pub fn money() -> Self {
        Self::new(Dimension::Money, 1.0, "currency units")
    }

    /// A unit that converts only to others of the same `kind`.
    pub fn of_kind(dimension: Dimension, kind: &str, symbol: &str) -> Self {
        Self { kind: kind.into(), ..Self::new(dimension, 1.0, symbol) }
    }

    /// A unit of which only the name is known. It equals only itself and its plural.
    pub fn unknown(name: &str) -> Self {
        let lower = name.to_lowercase();
        let singular = lower.strip_suffix('s').filter(|it| !it.is_empty());
        Self::of_kind(Dimension::Count, singular.unwrap_or(&lower), name)
    }

    pub fn times(self, multiple: f64) -> Self {
        if multiple == 1.0 {
            return self;
        }
        let symbol = format!("{multiple} {}", self.symbol);
        Self { size: self.size * multiple, multiple: self.multiple * multiple, symbol, ..self }
    }

    pub fn per(self, period: Period) -> Self {
        Self { symbol: format!("{}/{}", self.symbol, period.name), period: Some(period), ..self }
    }

    /// Whether both measure the same thing, apart from their periods.
    pub fn is_like(&self, other: &Self) -> bool {
        self.dimension == other.dimension
            && (self.kind == other.kind || self.kind.is_empty() || other.kind.is_empty())
    }

    /// How many of `other` make one of this, if they can be converted.
    pub fn factor_to(&self, other: &Self) -> Option<f64> {
        let periods = match (&self.period, &other.period) {
            (Some(own), Some(others)) => others.seconds / own.seconds,
            (None, None) => 1.0,
            _ => return None,
        };
        self.is_like(other).then_some(self.size / other.size * periods)
    }
}

/// Rounds to twelve significant digits, so that 0.025 s is exactly 25 ms.
pub fn round_off(number: f64) -> f64 {
    format!("{number:.11e}").parse().unwrap_or(number)
}
