//! How much each period counts in the cost.

use std::path::Path;

use cdcsp_core::Period;

use super::file::{Demands, period_in};
use super::titles;
use crate::error::{Error, Result};
use crate::spelling::abridged_list;
use crate::spreadsheets::columns::titled;
use crate::spreadsheets::costs::Costs;
use crate::spreadsheets::ids::{Ids, Side};
use crate::spreadsheets::request::Request;
use crate::table::cell::is_value;
use crate::table::source::Source;
use crate::table::{HeaderPosition, MeasuredColumn, Numbers, Table, bare_key, column_key};
use crate::units::{Context, Converter, Dimension, Stated, round_off};

const MAX_ROWS: usize = 1_000_000;

/// Reads a column of weights, which may be plain numbers, percentages or lengths of time.
pub struct Weights {
    column: usize,
    measured: MeasuredColumn,
    converter: Converter,
    /// One for each period so far.
    values: Vec<f64>,
}

impl Weights {
    pub fn new(table: &Table, column: usize) -> Self {
        let title = &table.header()[column];
        let name = format!("the column {title:?} of {}", table.name());
        let stated = Stated::in_title(title, Context::Attribute);
        let measured = MeasuredColumn::new(stated, Context::Attribute, name);
        Self { column, measured, converter: Converter::new("Weights", false), values: Vec::new() }
    }

    /// The weight in each row.
    pub fn read_column(table: &Table, column: usize, notes: &mut Vec<String>) -> Result<Vec<f64>> {
        let numbers = Numbers::with_coordinates(table, &[column], Vec::new())?;
        let mut weights = Self::new(table, column);
        (0..table.len()).try_for_each(|row| weights.read(&numbers, row, row))?;
        weights.finish(notes)
    }

    /// Reads the weight in a row of this `period`, which is the next new one or an earlier one.
    pub fn read(&mut self, numbers: &Numbers, row: usize, period: usize) -> Result<()> {
        let (table, column) = (numbers.table, self.column);
        if table.cell(row, column).is_empty() {
            return Err(table.empty_cell(row, column));
        }
        let convert = &mut |stated: &Stated, name: &str| self.converter.factor(stated, name);
        let weight = self.measured.read(numbers, (row, column), convert)?;
        match self.values.get(period) {
            Some(&known) if known != weight => {
                let cause = format!("an earlier row gives this period the weight {known}");
                return Err(table.error(row, column, cause));
            }
            Some(_) => {}
            None => self.values.push(weight),
        }
        Ok(())
    }

    pub fn finish(self, notes: &mut Vec<String>) -> Result<Vec<f64>> {
        self.converter.refuse_unclear_numbers().map_err(Error)?;
        notes.extend(self.converter.notes());
        let is_percent = self.converter.unit.is_some_and(|it| it.dimension == Dimension::Percent);
        Ok(self.values.iter().map(|&it| if is_percent { it / 100.0 } else { it }).collect())
    }
}

/// The columns that name the period, and that of the weights.
fn columns(table: &Table, request: &Request) -> Result<(Vec<usize>, usize)> {
    let header = table.header();
    let all = || (0..header.len()).filter(|&it| table.has_column(it));
    let is_numeric = |&column: &usize| table.cells(column).any(is_value);
    let chosen = request.columns.iter().find(|it| column_key(&it.0) == "weight");
    let weight = match chosen {
        Some((_, title)) => titled(table, title),
        None => all().find(|&it| bare_key(&header[it]) == "weight").or_else(|| {
            let numeric: Vec<usize> = all().skip(1).filter(is_numeric).collect();
            numeric.first().copied().filter(|_| numeric.len() == 1)
        }),
    };
    let weight = weight.ok_or_else(|| {
        table.header_error(format!(
            "which column holds the weights? Choose among {} with --column weight=TITLE",
            abridged_list(all().map(|it| header[it].as_str()))
        ))
    })?;
    let others = || all().filter(|&it| it != weight);
    let mut period: Vec<usize> =
        others().filter(|&it| titles::names_periods(&header[it])).collect();
    if period.is_empty() {
        period.extend(others().next());
    }
    match period.is_empty() {
        true => Err(table.header_error("no column names the periods: add one")),
        false => Ok((period, weight)),
    }
}

/// A table with a row for each period.
fn read_table(
    source: &Source,
    request: &Request,
    periods: &[String],
    notes: &mut Vec<String>,
) -> Result<Vec<f64>> {
    let start = HeaderPosition::of_first_full_row(&source.text).ok_or_else(|| {
        Error::new("no table of weights found: it needs the columns period and weight")
            .within(&source.name)
    })?;
    let table = Table::starting_at(source, start, request.dialect, MAX_ROWS)?;
    let (period, weight) = columns(&table, request)?;
    let ids = Ids::new(Side::Clusters, periods.iter().map(String::as_str).collect());
    let mut weights = vec![None; periods.len()];
    for (row, value) in Weights::read_column(&table, weight, notes)?.into_iter().enumerate() {
        let name = period_in(&table, row, &period)?;
        let fault = match ids.find(&name).map(|it| weights[it].replace(value)) {
            Some(None) => continue,
            Some(Some(_)) => format!("the period {name:?} is given twice"),
            None => format!(
                "{name:?} is no period of the demand, whose periods are {}",
                abridged_list(ids.ids.iter().copied())
            ),
        };
        return Err(table.error(row, period[0], fault));
    }
    notes.extend(source.notes(table.header_row, &[&period[..], &[weight]].concat()));
    let missing = ids.ids.iter().zip(&weights).filter(|it| it.1.is_none()).map(|it| *it.0);
    let missing = abridged_list(missing);
    let weights = weights.into_iter().collect::<Option<_>>();
    weights.ok_or_else(|| Error(format!("{}: it has no weight for {missing}", source.name)))
}

fn read_file(
    path: &Path,
    request: &Request,
    demands: &Demands,
    notes: &mut Vec<String>,
) -> Result<Vec<f64>> {
    if demands.weights.is_some() {
        return Err(Error::new(
            "the file of --demand has a column of weights, so --period-weights would contradict it",
        ));
    }
    let source = Source::read(path, notes)?;
    read_table(&source, request, &demands.periods, notes).map_err(|it| source.explain(it))
}

/// The periods with their weights, and a note on what those mean.
///
/// If the `costs` state the length of time that they are for, the periods are parts of that time,
/// and their weights are scaled to add up to 1.
pub fn weighted_periods(
    request: &Request,
    demands: &Demands,
    costs: &Costs,
    notes: &mut Vec<String>,
) -> Result<Vec<Period>> {
    let weights = match &request.period_weights {
        Some(path) => Some(read_file(path, request, demands, notes)?),
        None => demands.weights.clone(),
    };
    let Some(weights) = weights else {
        notes.push(
            "All periods count equally, so a cost for each unit is paid on the mean over the \
             periods. --period-weights changes that."
                .into(),
        );
        return Ok(Period::equally_weighted(demands.periods.iter().cloned()));
    };
    let total = round_off(weights.iter().sum());
    if total == 0.0 {
        return Err(Error::new("the weights of the periods are all 0: give one a higher weight"));
    }
    let span = costs.span();
    if let Some((span, name)) = span.zip(costs.without_span()).filter(|_| total != 1.0) {
        return Err(Error(format!(
            "the weights of the periods add up to {total}, and some costs are per {span}, but \
             those in {name} state no length of time. So it is not clear what time the total is \
             for. State it for all costs, as in \"fixed_cost per year\", or for none. Or give \
             weights that add up to 1"
        )));
    }
    let meaning = match span {
        Some(span) if total != 1.0 => format!(
            "The costs are per {span}, so each weight is divided by that sum, and is its period's \
             share of the {span}."
        ),
        _ => "A cost for each unit is paid in every period, times that period's weight. A fixed \
              cost is paid once."
            .into(),
    };
    notes.push(format!("The weights of the periods add up to {total}. {meaning}"));
    let divisor = if span.is_some() { total } else { 1.0 };
    let period = |(id, weight): (&String, f64)| Period::new(id, weight / divisor);
    Ok(demands.periods.iter().zip(weights).map(period).collect())
}
