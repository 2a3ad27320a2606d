//! One attribute's value for each pair of a site and a cluster, in either layout.

use super::ids::Ids;
use crate::error::Result;
use crate::table::units::{Converter, Unit};
use crate::table::{Dialect, Numbers, Table};

/// A row for each site. NaN marks a pair without a value, and infinity one that is said to be
/// infinite.
pub type Values = Vec<Vec<f64>>;

/// What reading a file of pairs needs.
pub struct Pairs<'a> {
    pub attribute: &'a str,
    pub file: String,
    pub sites: &'a Ids<'a>,
    pub clusters: &'a Ids<'a>,
    pub dialect: Dialect,
    pub is_transposed: bool,
    /// The limits are minimums, so a higher value is the better.
    pub higher_is_better: bool,
    /// The title of the values in long form, if the user has given one.
    pub column: Option<&'a str>,
    pub converter: Converter,
    pub notes: Vec<String>,
}

impl Pairs<'_> {
    /// `usual` is the unit that a title gives.
    pub fn value(
        &mut self,
        table: &Table,
        numbers: &Numbers,
        (row, column): (usize, usize),
        usual: Option<&'static Unit>,
    ) -> Result<f64> {
        let cell = table.cell(row, column);
        let is_any = |words: &[&str]| {
            !cell.starts_with(|it: char| it.is_ascii_digit())
                && words.iter().any(|word| word.eq_ignore_ascii_case(cell))
        };
        if is_any(&["", "n/a", "na", "#n/a", "nan", "null", "none", "-", "–", "—"]) {
            Ok(f64::NAN)
        } else if is_any(&["inf", "+inf", "infinity", "∞"]) {
            Ok(f64::INFINITY)
        } else {
            numbers.measured(row, column, usual, &mut self.converter)
        }
    }

    pub fn note_orientation(&mut self, sites_are: &str, reason: &str) {
        let advice = if self.is_transposed {
            "as --transpose asks".into()
        } else {
            format!("{reason}. If that is wrong, give --transpose {}", self.attribute)
        };
        self.notes
            .push(format!("In {}, the sites are taken to be {sites_are}, {advice}.", self.file));
    }
}
