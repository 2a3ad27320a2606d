//! Brings all costs to one currency and one period, and prices to the unit of demand.

use std::collections::BTreeSet;

use super::columns::{Columns, Field};
use super::ids::{Side, side_named};
use super::places::{Places, Reading};
use crate::error::Result;
use crate::units::{Context, Converter, DAY, Dimension, OVERRIDE_ADVICE, Period, Stated, Unit};

/// What a cost is paid for.
#[derive(Clone, Copy, PartialEq)]
pub enum Price {
    Site,
    Quantity,
    /// For serving all of a cluster's demand.
    Cluster,
}

#[derive(Clone)]
pub struct Costs {
    money: Converter,
    /// Costs that are all in thousands stay so. Otherwise they are brought to ones.
    multiple: Option<f64>,
    /// The titles of the fixed and the variable cost differ in their multiples.
    are_mixed: bool,
    /// The first period that is met, which the total is then for.
    period: Option<Period>,
    /// The columns that state no period.
    without_period: BTreeSet<String>,
    assumes_same: bool,
    notes: BTreeSet<String>,
}

impl Costs {
    pub fn new(columns: &Columns, fixed: Field, variable: Field) -> Self {
        let assumes_same = columns.request.assumes_same_units;
        let fields = [fixed, variable].into_iter().filter(|&it| it != Field::Value(0.0));
        let titles: Vec<Stated> = fields.map(|it| columns.stated("", it, Context::Cost)).collect();
        let stated = titles.iter().filter(|it| it.money().is_some() || !assumes_same);
        let multiples: Vec<Option<f64>> = stated.map(|it| it.multiple).collect();
        let are_mixed = multiples.first() != multiples.last();
        Self {
            are_mixed,
            money: Converter::new("Costs", assumes_same),
            multiple: multiples.first().copied().flatten().filter(|_| !are_mixed),
            period: None,
            without_period: BTreeSet::new(),
            assumes_same,
            notes: BTreeSet::new(),
        }
    }

    pub fn read(
        &mut self,
        places: &mut Places,
        reading: &Reading,
        price: Price,
        quantities: &mut Converter,
    ) -> Result<Vec<Option<f64>>> {
        // Nothing is nothing in every unit.
        if reading.field == Field::Value(0.0) {
            return places.read(reading, &mut |_, _| Ok(1.0));
        }
        places.read(reading, &mut |stated, name| self.factor(stated, name, price, quantities))
    }

    /// What to multiply a cost by, of which this is `stated`. `name` says where it stands.
    pub fn factor(
        &mut self,
        stated: &Stated,
        name: &str,
        price: Price,
        quantities: &mut Converter,
    ) -> Result<f64, String> {
        let (for_each, period) = match price {
            Price::Site => (self.for_site(stated, name)?, stated.period.clone()),
            Price::Cluster => (self.for_cluster(stated, name)?, stated.period.clone()),
            Price::Quantity => self.for_quantity(stated, name, quantities)?,
        };
        Ok(self.in_money(stated, name)? * for_each * self.in_period(period, name))
    }

    /// The length of time that the total is for, if any cost states one.
    pub fn span(&self) -> Option<&str> {
        self.period.as_ref().map(|it| it.name.as_str())
    }

    /// A column or an option whose costs state no length of time, if there is any.
    pub fn without_span(&self) -> Option<&str> {
        self.without_period.first().map(String::as_str)
    }

    fn in_money(&mut self, stated: &Stated, name: &str) -> Result<f64, String> {
        let Some(money) = stated.money() else {
            if self.are_mixed && !self.assumes_same {
                return Err(format!(
                    "the costs are in different multiples, such as thousands and ones, and this \
                     one does not say in which: state its currency in the title. {OVERRIDE_ADVICE}"
                ));
            }
            // That a plain cost is in the same currency goes without saying, but not in thousands.
            return if self.multiple.is_some() {
                self.money.factor_from(None, name)
            } else {
                Ok(1.0)
            };
        };
        if self.money.unit.is_none() {
            let common = Stated { multiple: self.multiple, ..stated.clone() }.money();
            self.money.factor_from(Some(&common.unwrap_or_else(Unit::money)), name)?;
        }
        self.money.factor_from(Some(&money), name)
    }

    fn in_period(&mut self, period: Option<Period>, name: &str) -> f64 {
        let Some(own) = period else {
            self.without_period.insert(name.to_owned());
            return 1.0;
        };
        let common = self.period.get_or_insert_with(|| own.clone());
        if common.seconds != own.seconds {
            let (from, to) = (own.name, &common.name);
            self.notes.insert(format!(
                "Costs per {from} are converted to costs per {to}, so the total is per {to}."
            ));
        }
        common.seconds / own.seconds
    }

    fn for_site(&mut self, stated: &Stated, name: &str) -> Result<f64, String> {
        let Some(Unit { symbol, .. }) = &stated.measure else { return Ok(1.0) };
        // An unknown word, as in `per clinic`, is most likely what the user calls a site.
        if !stated.is_unknown && !self.assumes_same {
            return Err(format!(
                "it is a price per {symbol}, but a fixed cost is for the whole site. \
                 {OVERRIDE_ADVICE}"
            ));
        }
        self.notes.insert(format!("Costs per {symbol} in {name} are taken to be per site."));
        Ok(1.0)
    }

    fn for_cluster(&mut self, stated: &Stated, name: &str) -> Result<f64, String> {
        let Some(Unit { symbol, .. }) = &stated.measure else { return Ok(1.0) };
        if side_named(symbol) != Some(Side::Clusters) && !self.assumes_same {
            return Err(format!(
                "it is a price per {symbol}, but --pair-costs-per cluster says that it is for all \
                 of a cluster's demand. {OVERRIDE_ADVICE}"
            ));
        }
        self.notes.insert(format!("Costs per {symbol} in {name} are taken to be per cluster."));
        Ok(1.0)
    }

    /// The factor to a price for one unit of demand, and the period that this price is for.
    fn for_quantity(
        &mut self,
        stated: &Stated,
        name: &str,
        quantities: &mut Converter,
    ) -> Result<(f64, Option<Period>), String> {
        let count = stated.priced_count.unwrap_or(1.0);
        let is_named = |it: &&Unit| it.dimension != Dimension::Count || !it.kind.is_empty();
        let Some(measure) = stated.measure.as_ref().filter(is_named) else {
            let Some(demand) = &quantities.unit else {
                return Ok((1.0 / count, stated.period.clone()));
            };
            // A price for each request, and requests a month, make a cost a month.
            let period = demand.period.clone().filter(|it| it.seconds >= DAY);
            let in_multiples = demand.multiple != 1.0;
            let is_for_one = in_multiples && stated.measure.is_some();
            if !is_for_one && (in_multiples || quantities.has_converted()) {
                let symbol = &demand.symbol;
                self.notes.insert(format!(
                    "Prices in {name} are taken to be per {symbol}. If they are not, state their \
                     unit in the title."
                ));
            }
            let size = if is_for_one { demand.multiple } else { 1.0 };
            return Ok((size / count, stated.period.clone().or(period)));
        };
        if quantities.unit.is_none() {
            quantities.factor_from(Some(measure), name)?;
        }
        let demand = quantities.unit.clone().unwrap_or_else(|| measure.clone());
        // A price for each kWh, and a demand in kW, make a cost an hour.
        let is_rate = measure.period.is_none() && demand.period.is_some();
        let amount = Unit { period: demand.period.clone().filter(|_| !is_rate), ..demand.clone() };
        let period = if is_rate { demand.period.clone() } else { stated.period.clone() };
        let has_one_period = stated.period.is_none() || stated.period == period;
        let Some(factor) = amount.factor_to(measure).filter(|_| has_one_period) else {
            return Ok((quantities.conflict(&measure.symbol)? / count, stated.period.clone()));
        };
        if factor / count != 1.0 || is_rate {
            let (from, to) = (measure.clone().times(count).symbol, demand.symbol);
            self.notes.insert(format!("Prices per {from} are converted to prices per {to}."));
        }
        Ok((factor / count, period))
    }

    pub fn notes(self) -> Vec<String> {
        let assumed = self.period.iter().flat_map(|Period { name: period, .. }| {
            self.without_period.iter().map(move |name| {
                format!(
                    "Costs without a period in {name} are taken to be per {period}, like the \
                     others."
                )
            })
        });
        self.money.notes().into_iter().chain(self.notes).chain(assumed).collect()
    }
}
