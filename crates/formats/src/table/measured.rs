//! Numbers with the units that their cells and their titles state.

use super::number::{NumberText, clock_seconds};
use super::numbers::Numbers;
use crate::error::Result;
use crate::units::{Context, Dimension, Stated, round_off};

/// The suffix that is recorded for a time such as `1:30:00`. No real suffix starts with a space.
const CLOCK: &str = " s";
const MAX_REMEMBERED: usize = 16;

/// A function that takes a number's stated unit, and returns the factor that converts it to the
/// common unit. Its second argument names the column.
pub type Factor<'a> = &'a mut dyn FnMut(&Stated, &str) -> Result<f64, String>;

/// Reads the cells under one title, or all those of a matrix.
pub struct MeasuredColumn {
    title: Stated,
    context: Context,
    /// The column's name in messages.
    name: String,
    /// The factor for each combination of currency and suffix seen so far. There are rarely more
    /// than two.
    factors: Vec<(Option<&'static str>, String, f64)>,
}

impl MeasuredColumn {
    pub fn new(title: Stated, context: Context, name: String) -> Self {
        Self { title, context, name, factors: Vec::new() }
    }

    /// Says which words of the title were not understood, if any.
    pub fn unread_note(&self) -> Option<String> {
        (!self.title.unread.is_empty()).then(|| {
            format!(
                "In the title of {}, {:?} is not understood as a unit, and is ignored.",
                self.name,
                self.title.unread.join(" ")
            )
        })
    }

    /// Reads a non-empty cell, and converts it to the common unit. A negative number is an error.
    pub fn read(
        &mut self,
        numbers: &Numbers,
        (row, column): (usize, usize),
        factor_of: Factor,
    ) -> Result<f64> {
        let table = numbers.table;
        let cell = table.cell(row, column);
        let seconds = clock_seconds(cell).filter(|_| self.context == Context::Attribute);
        let (value, currency, suffix) = match seconds {
            Some(seconds) => (seconds, None, CLOCK),
            None => {
                let (value, NumberText { currency, suffix, .. }) =
                    numbers.with_suffix(row, column)?;
                (without_dust(value, cell), currency, suffix)
            }
        };
        if value < 0.0 {
            return Err(table.error(row, column, format!("{value} is negative")));
        }
        // Comparing the lengths first saves a call for nearly every cell of a large matrix.
        let is_same =
            |known: &str| known.len() == suffix.len() && (known.is_empty() || known == suffix);
        let factor = match self.factors.iter().find(|it| it.0 == currency && is_same(&it.1)) {
            Some(known) => known.2,
            None => {
                let mut stated =
                    self.in_cell(currency, suffix).ok_or_else(|| numbers.refusal(row, column))?;
                let is_percent =
                    stated.measure.as_ref().is_some_and(|it| it.dimension == Dimension::Percent);
                if is_percent || seconds.is_some() {
                    stated.notation = Some(table.error(row, column, format!("{cell:?}")).0);
                }
                // `5k` means 5000 in a column of plain numbers, and 5 in a column whose title says
                // thousands.
                let multiple =
                    stated.multiple.take().map(|it| it / self.title.multiple.unwrap_or(1.0));
                let factor = factor_of(&stated.within(&self.title), &self.name)
                    .map_err(|cause| table.error(row, column, cause))?;
                let factor = factor * multiple.unwrap_or(1.0);
                self.factors.truncate(MAX_REMEMBERED - 1);
                self.factors.push((currency, suffix.to_owned(), factor));
                factor
            }
        };
        Some(if factor == 1.0 { value } else { round_off(value * factor) })
            .filter(|it| it.is_finite())
            .ok_or_else(|| table.error(row, column, "it is too large"))
    }

    fn in_cell(&self, currency: Option<&str>, suffix: &str) -> Option<Stated> {
        let mut stated = match suffix {
            "" => Stated::default(),
            _ => Stated::in_cell(suffix, self.context)?,
        };
        // An unknown unit is accepted only if the title has the same word.
        let is_in_title = || {
            stated
                .unit()
                .zip(self.title.unit())
                .is_some_and(|(a, b)| a.is_like(&b) && !b.kind.is_empty())
        };
        let is_percent =
            stated.measure.as_ref().is_some_and(|it| it.dimension == Dimension::Percent);
        if stated.is_unknown && !is_in_title() || is_percent && self.context != Context::Attribute {
            return None;
        }
        if let Some(sign) = currency {
            // `$5 CAD` is in Canadian dollars, and `$5 EUR` is a mistake.
            let own = Stated { currency: Some(sign.into()), ..Stated::default() }.within(&stated);
            if stated.currency.is_some() && own.money() != stated.money() {
                return None;
            }
            stated.currency.get_or_insert(sign.into());
        }
        Some(stated)
    }
}

/// Removes the rounding error of floating-point arithmetic, as in 0.30000000000000004.
fn without_dust(value: f64, cell: &str) -> f64 {
    const MIN_DUSTY_LENGTH: usize = 16;
    const MAX_DUST: f64 = 1e-13;
    if cell.len() < MIN_DUSTY_LENGTH || !(cell.contains("0000") || cell.contains("9999")) {
        return value;
    }
    Some(round_off(value))
        .filter(|it| (it - value).abs() <= MAX_DUST * value.abs())
        .unwrap_or(value)
}
