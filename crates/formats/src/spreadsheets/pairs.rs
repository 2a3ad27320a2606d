//! One attribute's value for each pair of a site and a cluster, in either layout.

use super::ids::Ids;
use super::pair_costs::CostUnits;
use super::values::Values;
use crate::error::Result;
use crate::table::cell::{is_infinite, is_missing};
use crate::table::source::Source;
use crate::table::{Dialect, MeasuredColumn, Numbers, Table};
use crate::units::{Context, Converter, Dimension, Stated};

/// What reading a file of pairs needs.
#[derive(Clone)]
pub struct Pairs<'a> {
    pub attribute: &'a str,
    pub source: &'a Source,
    pub sites: &'a Ids<'a>,
    pub clusters: &'a Ids<'a>,
    pub dialect: Dialect,
    pub is_transposed: bool,
    /// A pair without a value has that of the opposite direction.
    pub is_symmetric: bool,
    /// The limits are minimums, so a higher value is the better.
    pub higher_is_better: bool,
    /// The title of the values in long form, if the user has given one.
    pub column: Option<&'a str>,
    pub converter: Converter,
    /// If the values are costs, this converts them, and `converter` does not.
    pub cost_units: Option<CostUnits>,
    pub notes: Vec<String>,
}

impl Pairs<'_> {
    /// How the titles and the cells are read.
    pub fn context(&self) -> Context {
        if self.cost_units.is_some() { Context::Cost } else { Context::Attribute }
    }

    /// Whether a unit that stands beside other words may be that of the values. A corner such as
    /// `Region W` has no unit in mind.
    pub fn could_be_unit(&self, stated: &Stated) -> bool {
        if self.cost_units.is_some() {
            return stated.money().is_some();
        }
        let Some(unit) = stated.unit().filter(|_| !stated.is_unknown) else { return false };
        match &self.converter.unit {
            Some(common) => common.dimension == unit.dimension,
            None => unit.dimension != Dimension::Count,
        }
    }

    /// Reads values whose `title` may state their unit. Otherwise a caption above the table may.
    pub fn measured(&mut self, mut title: Stated, table: &Table, name: String) -> MeasuredColumn {
        // The attribute's name has stated the unit, so `Latency (Azure)` states no other.
        if self.converter.is_implied {
            title = title.without_unknown_unit();
        }
        let context = self.context();
        let mut captions = table.captions.iter().map(|it| (it, Stated::in_title(it, context)));
        if let Some((caption, stated)) = captions.rfind(|it| {
            let is_clear = context == Context::Cost || it.1.is_clear_in_caption();
            !title.has_unit() && is_clear && self.could_be_unit(&it.1)
        }) {
            self.notes.push(format!(
                "In {}, the unit is taken from the caption {caption:?}.",
                table.name()
            ));
            title = title.within(&stated);
        }
        let measured = MeasuredColumn::new(title, context, name);
        self.notes.extend(measured.unread_note());
        measured
    }

    pub fn value(
        &mut self,
        measured: &mut MeasuredColumn,
        numbers: &Numbers,
        at: (usize, usize),
    ) -> Result<f64> {
        match numbers.table.cell(at.0, at.1) {
            cell if is_missing(cell) => Ok(f64::NAN),
            cell if is_infinite(cell) => Ok(f64::INFINITY),
            _ => measured.read(numbers, at, &mut |stated, name| match &mut self.cost_units {
                Some(units) => units.factor(stated, name),
                None => self.converter.factor(stated, name),
            }),
        }
    }

    pub fn note_orientation(&mut self, sites_are: &str, reason: &str) {
        let advice = if self.is_transposed {
            "as --transpose asks".into()
        } else {
            format!("{reason}. If that is wrong, give --transpose {}", self.attribute)
        };
        let file = &self.source.name;
        self.notes.push(format!("In {file}, the sites are taken to be {sites_are}, {advice}."));
    }

    /// Fills the gaps in `values` from `opposite`, which has those of the other direction. Returns
    /// whether any pair has a different value in each direction.
    pub fn mirror(&mut self, values: &mut Values, opposite: &Values) -> bool {
        let (mut filled, mut unequal) = (0, 0);
        for (site, cluster, other) in opposite.iter() {
            let value = values.get_mut(site, cluster);
            if value.is_nan() {
                (*value, filled) = (other, filled + 1);
            }
            unequal += usize::from(*value != other);
        }
        let file = &self.source.name;
        self.notes.push(format!(
            "In {file}, {filled} pairs take their value from the opposite direction."
        ));
        self.notes.extend((unequal > 0).then(|| {
            format!(
                "In {file}, {unequal} pairs have another value in the opposite direction, and keep \
                 their own."
            )
        }));
        unequal > 0
    }

    /// `gaps` says for each pair of different places whose opposite direction has a value whether
    /// it lacks one itself.
    pub fn suggest_symmetry(&mut self, gaps: impl Iterator<Item = bool>) {
        let (lacking, all) =
            gaps.fold((0, 0), |(lacking, all), it| (lacking + usize::from(it), all + 1));
        self.notes.extend((2 * lacking > all).then(|| {
            format!(
                "{} gives pairs in one direction only. If a value holds for both directions, give \
                 --symmetric {}.",
                self.source.name, self.attribute
            )
        }));
    }
}
