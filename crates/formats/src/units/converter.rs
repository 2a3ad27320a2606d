//! Converts numbers that are compared or added to one unit, and reports what it did.

use std::collections::BTreeSet;

use super::stated::Stated;
use super::unit::{Dimension, Unit};

pub const OVERRIDE_ADVICE: &str = "To take the numbers as they are, give --assume-same-units";

#[derive(Clone, Debug)]
pub struct Converter {
    /// What the numbers are, such as `Values of latency`.
    subject: String,
    /// The common unit. Unless it is given at the start, it is the first unit that appears.
    pub unit: Option<Unit>,
    /// The column or name that stated the common unit.
    origin: String,
    /// Whether the user has asked to treat units that cannot be converted as the same.
    assumes_same: bool,
    /// Whether plain numbers are known to be in the common unit, because an attribute's name states
    /// it.
    pub is_implied: bool,
    converted: BTreeSet<String>,
    assumed_same: BTreeSet<String>,
    /// The columns that have plain numbers.
    plain: BTreeSet<String>,
    /// The first cell such as `2%` or `0:30:00`, with its place.
    notation: Option<String>,
    /// The smallest factor that has been applied.
    pub min_factor: f64,
}

impl Converter {
    pub fn new(subject: impl Into<String>, assumes_same: bool) -> Self {
        Self {
            subject: subject.into(),
            unit: None,
            origin: String::new(),
            assumes_same,
            is_implied: false,
            converted: BTreeSet::new(),
            assumed_same: BTreeSet::new(),
            plain: BTreeSet::new(),
            notation: None,
            min_factor: 1.0,
        }
    }

    /// Makes `unit` the common one, which plain numbers are then known to be in.
    pub fn implying(self, unit: Option<Unit>, origin: String) -> Self {
        Self { is_implied: unit.is_some(), unit, origin, ..self }
    }

    /// The factor that converts a number with the `stated` unit to the common unit. `column` names
    /// the number's column.
    pub fn factor(&mut self, stated: &Stated, column: &str) -> Result<f64, String> {
        self.notation = self.notation.take().or_else(|| stated.notation.clone());
        self.factor_from(stated.unit().as_ref(), column)
    }

    pub fn factor_from(&mut self, unit: Option<&Unit>, column: &str) -> Result<f64, String> {
        let Some(from) = unit else {
            self.plain.extend((!self.is_implied).then(|| column.to_owned()));
            return Ok(1.0);
        };
        if self.unit.is_none() {
            self.origin = column.to_owned();
        }
        let common = self.unit.get_or_insert_with(|| from.clone());
        let Some(factor) = from.factor_to(common) else { return self.conflict(&from.symbol) };
        if common.kind.is_empty() {
            // A unit such as "thousands" fits dollars or euros, but not both. So the first currency
            // is kept.
            common.kind = from.kind.clone();
        }
        if factor != 1.0 {
            self.converted.insert(from.symbol.clone());
            self.min_factor = self.min_factor.min(factor);
        }
        Ok(factor)
    }

    /// Refuses a unit that cannot be converted, unless the user has overridden that.
    pub fn conflict(&mut self, symbol: &str) -> Result<f64, String> {
        if self.assumes_same {
            self.assumed_same.insert(symbol.to_owned());
            return Ok(1.0);
        }
        let common = self.unit.as_ref().map_or("", |it| &it.symbol);
        let currency = self.unit.as_ref().is_some_and(|it| it.dimension == Dimension::Money);
        Err(format!(
            "it is in {symbol}, where {common} is expected from {}, and {} cannot be converted. \
             {OVERRIDE_ADVICE}",
            self.origin,
            if currency { "another currency" } else { "these units" },
        ))
    }

    pub fn has_converted(&self) -> bool {
        !self.converted.is_empty()
    }

    /// Refuses plain numbers whose unit is unclear. Beside `2%`, a plain 0.5 may be a half or half
    /// a percent. Beside `0:30:00`, a plain 20 may be in any unit of time.
    pub fn refuse_unclear_numbers(&self) -> Result<(), String> {
        match self.notation.as_ref().zip(self.plain.first()).filter(|_| !self.assumes_same) {
            Some((cell, plain)) => Err(format!(
                "{cell} cannot be compared with the plain numbers in {plain}, whose unit is not \
                 known: add it to their title, as in (%) or (min). {OVERRIDE_ADVICE}"
            )),
            None => Ok(()),
        }
    }

    pub fn notes(&self) -> Vec<String> {
        let Some(common @ Unit { symbol, .. }) = &self.unit else { return Vec::new() };
        let (subject, origin) = (&self.subject, &self.origin);
        let listed = |items: &BTreeSet<String>| {
            (!items.is_empty()).then(|| Vec::from_iter(items.iter().cloned()).join(" and "))
        };
        let notes = [
            listed(&self.assumed_same).map(|units| {
                format!(
                    "{subject} in {units} are taken to be in {symbol}, as --assume-same-units \
                     asks."
                )
            }),
            listed(&self.converted)
                .map(|units| format!("{subject} in {units} are converted to {symbol}.")),
            listed(&self.plain).filter(|_| *common != Unit::one()).map(|columns| {
                format!(
                    "Numbers without a unit in {columns} are taken to be in {symbol}, which \
                     {origin} states."
                )
            }),
        ];
        notes.into_iter().flatten().collect()
    }
}
