//! Demand as a matrix, with the periods across the top or down the side.

use std::collections::HashMap;

use super::file::{ClusterLabels, DemandFile, Demands, period_in};
use super::titles;
use super::weights::Weights;
use crate::error::{Error, Result};
use crate::spreadsheets::ids::folded;
use crate::spreadsheets::places::Places;
use crate::table::cell::formula_fault;
use crate::table::{MeasuredColumn, Numbers, Table};
use crate::units::{Context, Converter};

/// The cells of these columns, in the common unit: a list for each column, with a value for each of
/// the `rows`.
fn read_cells(
    table: &Table,
    rows: &[usize],
    columns: &[usize],
    quantities: &mut Converter,
    notes: &mut Vec<String>,
) -> Result<Vec<Vec<f64>>> {
    let numbers = Numbers::with_coordinates(table, columns, Vec::new())?;
    let titles: Vec<&str> = columns.iter().map(|&it| &*table.header()[it]).collect();
    if let Some(cause) = titles.iter().find_map(|it| formula_fault(it)) {
        return Err(table.header_error(format!("a title cannot be read: {cause}")));
    }
    let read_column = |(&column, unit)| {
        let mut measured = MeasuredColumn::new(unit, Context::Quantity, table.name().to_owned());
        notes.extend(measured.unread_note());
        let read = |&row: &usize| match table.cell(row, column) {
            "" => Err(Error(format!("{}: write 0 for no demand", table.empty_cell(row, column)))),
            _ => {
                measured.read(&numbers, (row, column), &mut |it, name| quantities.factor(it, name))
            }
        };
        rows.iter().map(read).collect()
    };
    columns.iter().zip(titles::units(&titles)).map(read_column).collect()
}

/// The positions of the first two names that are the same.
fn first_repeat(names: &[String]) -> Option<(usize, usize)> {
    let mut seen = HashMap::new();
    names.iter().enumerate().find_map(|(at, name)| Some((seen.insert(folded(name), at)?, at)))
}

/// Where each cluster stands among the `labels`, which are positions with their texts. `refusal`
/// words a fault at a position.
fn positions<'a>(
    file: &DemandFile,
    clusters: &ClusterLabels,
    labels: impl Iterator<Item = (usize, &'a str)>,
    refusal: impl Fn(usize, String) -> Error,
) -> Result<Vec<usize>> {
    let mut found = vec![None; clusters.ids.ids.len()];
    for (position, label) in labels {
        let cluster = clusters.find(label).map_err(|cause| refusal(position, cause))?;
        if cluster.is_some_and(|it| found[it].replace(position).is_some()) {
            return Err(refusal(position, format!("the cluster {label:?} is given twice")));
        }
    }
    match clusters.absent(|it| found[it].is_none()) {
        Some(names) => Err(Error(format!(
            "{}: it has no demand for these clusters of {}: {names}. Write 0 for no demand",
            file.source.name, clusters.table
        ))),
        None => Ok(found.into_iter().flatten().collect()),
    }
}

/// Each cluster's row, and the column whose labels show it.
fn cluster_rows(
    file: &DemandFile,
    likeliest: Option<usize>,
    periods: &[usize],
    clusters: &Places,
) -> Result<(Vec<usize>, usize)> {
    let (table, labels) = (&file.table, ClusterLabels::new(clusters));
    let hits = |column: usize| table.cells(column).filter_map(|it| labels.ids.find(it)).count();
    let others = (0..table.header().len()).filter(|it| periods.binary_search(it).is_err());
    let Some(column) = others.max_by_key(|&it| (hits(it), Some(it) == likeliest)) else {
        return Err(table.header_error("no column holds the ids of the clusters: add one"));
    };
    let advice = match hits(column) {
        0 => ". If each row is a period, name the column of periods with --column period=TITLE",
        _ => "",
    };
    let refusal = |row, cause| table.error(row, column, format!("{cause}{advice}"));
    Ok((positions(file, &labels, table.cells(column).enumerate(), refusal)?, column))
}

/// Reads a file with a column for each period.
pub fn read_columns(
    file: &DemandFile,
    labels: Option<usize>,
    columns: &[usize],
    clusters: &Places,
    quantities: &mut Converter,
    notes: &mut Vec<String>,
) -> Result<Demands> {
    let table = &file.table;
    let name = |&column: &usize| titles::split(&table.header()[column]).0.to_owned();
    let periods: Vec<String> = columns.iter().map(name).collect();
    if let Some((first, second)) = first_repeat(&periods) {
        return Err(table.header_error(format!(
            "columns {} and {} are both the period {:?}",
            columns[first] + 1,
            columns[second] + 1,
            periods[first]
        )));
    }
    let rows = if file.is_cluster_table() {
        clusters.rows.clone()
    } else {
        let (rows, labels) = cluster_rows(file, labels, columns, clusters)?;
        notes.extend(file.column_notes(&[columns, &[labels]].concat()));
        rows
    };
    file.check_size(rows.len(), periods.len())?;
    let by_period = read_cells(table, &rows, columns, quantities, notes)?;
    let of_cluster = |cluster: usize| by_period.iter().map(|it| it[cluster]).collect();
    Ok(Demands { periods, values: (0..rows.len()).map(of_cluster).collect(), weights: None })
}

/// The columns of a file with a row for each period.
pub struct RowColumns<'a> {
    pub period: &'a [usize],
    pub clusters: &'a [usize],
    pub weight: Option<usize>,
}

/// Reads a file with a row for each period.
pub fn read_rows(
    file: &DemandFile,
    layout: &RowColumns,
    clusters: &Places,
    quantities: &mut Converter,
    notes: &mut Vec<String>,
) -> Result<Demands> {
    let (table, labels) = (&file.table, ClusterLabels::new(clusters));
    let rows: Vec<usize> = (0..table.len()).collect();
    let periods = rows.iter().map(|&row| period_in(table, row, layout.period));
    let periods = periods.collect::<Result<Vec<_>>>()?;
    if let Some((first, row)) = first_repeat(&periods) {
        let cause = format!("this period is also in row {}", table.row_number(first));
        return Err(table.error(row, layout.period[0], cause));
    }
    if let Some(row) = periods.iter().position(|it| titles::names_a_summary(it)) {
        let cause = "it looks like a total or a mean, and no period: remove the row, or rename it";
        return Err(table.error(row, layout.period[0], cause));
    }
    let label = |&column: &usize| match &*table.header()[column] {
        title if labels.ids.find(title).is_some() => (column, title),
        title => (column, titles::split(title).0),
    };
    let refusal = |column, cause| table.header_error(format!("column {}: {cause}", column + 1));
    let columns = positions(file, &labels, layout.clusters.iter().map(label), refusal)?;
    file.check_size(columns.len(), periods.len())?;
    let values = read_cells(table, &rows, &columns, quantities, notes)?;
    let weights = layout.weight.map(|it| Weights::read_column(table, it, notes)).transpose()?;
    let used = [layout.period, layout.clusters, layout.weight.as_slice()].concat();
    notes.extend(file.column_notes(&used));
    Ok(Demands { periods, values, weights })
}
