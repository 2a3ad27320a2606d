//! What a title or a cell states about the unit of its numbers.

use super::unit::{Dimension, Period, Unit};
use super::vocabulary::currency_code;

/// In `Cost (k$ per 100 kW per month)`, the multiple is 1000, the measure is kW, and the price is
/// for 100 of them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stated {
    /// The words that name the column, in lower case and joined by underscores.
    pub stem: String,
    pub multiple: Option<f64>,
    pub currency: Option<String>,
    /// What the numbers count. For a cost, it is what the price is paid for.
    pub measure: Option<Unit>,
    /// How many units of the measure a price is for.
    pub priced_count: Option<f64>,
    pub period: Option<Period>,
    /// Whether the measure is only an unknown word in a place where a unit is expected.
    pub is_unknown: bool,
    /// Whether the measure is in brackets or follows `in`.
    pub is_set_off: bool,
    /// The words that belong neither to the name nor to the unit.
    pub unread: Vec<String>,
    /// A cell such as `2%` or `0:30:00`, with its place. These are only ways to write a number, so
    /// they say nothing about the unit of plain numbers elsewhere.
    pub notation: Option<String>,
}

impl Stated {
    pub fn has_unit(&self) -> bool {
        self.multiple.is_some()
            || self.currency.is_some()
            || self.measure.is_some()
            || self.period.is_some()
    }

    /// Fills in what this statement leaves open from `outer`, which is a cell's title or a title's
    /// group.
    pub fn within(mut self, outer: &Self) -> Self {
        self.currency = match self.currency {
            Some(own) => Some(currency_code(&own, outer.currency.as_deref()).to_owned()),
            None => outer.currency.clone(),
        };
        // `5 Gbps` under the title `TB/month` has a period of its own.
        let is_rate =
            self.currency.is_none() && self.measure.as_ref().is_some_and(|it| it.period.is_some());
        self.period = self.period.or_else(|| outer.period.clone().filter(|_| !is_rate));
        self.multiple = self.multiple.or(outer.multiple);
        if self.measure.is_none() {
            (self.measure, self.priced_count) = (outer.measure.clone(), outer.priced_count);
            self.is_unknown = outer.is_unknown;
        }
        self
    }

    /// Treats an unknown word as a remark and not as a unit. The user is told that it was not
    /// understood.
    pub fn without_unknown_unit(mut self) -> Self {
        if std::mem::take(&mut self.is_unknown) {
            self.unread.extend(self.measure.take().map(|it| it.symbol));
        }
        self
    }

    /// The currency and the multiple of a cost.
    pub fn money(&self) -> Option<Unit> {
        let code = self.currency.as_deref().map(|name| currency_code(name, None));
        let unit = code.map_or_else(Unit::money, |it| Unit::of_kind(Dimension::Money, it, it));
        (code.is_some() || self.multiple.is_some())
            .then(|| unit.times(self.multiple.unwrap_or(1.0)))
    }

    /// The whole unit of a quantity or an attribute.
    pub fn unit(&self) -> Option<Unit> {
        let multiple = self.multiple.unwrap_or(1.0);
        let unit = match (&self.measure, self.money().filter(|_| self.currency.is_some())) {
            (Some(measure), Some(money)) => {
                Unit::unknown(&format!("{}/{}", money.symbol, measure.symbol))
            }
            (Some(measure), None) => measure.clone().times(multiple),
            (None, Some(money)) => money,
            (None, None) => self.has_unit().then(|| Unit::one().times(multiple))?,
        };

        Some(match self.period.clone().filter(|_| unit.period.is_none()) {
            Some(period) => unit.per(period),
            None => unit,
        })
    }
}
