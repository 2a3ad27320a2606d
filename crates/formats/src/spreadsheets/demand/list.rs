//! Demand as a list, with a row for each cluster and period.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use cdcsp_core::limits::MAX_USER_CLUSTERS;

use super::file::{ClusterLabels, DemandFile, Demands, period_in};
use super::layout::ListColumns;
use super::titles;
use super::weights::Weights;
use crate::error::{Error, Result};
use crate::spreadsheets::ids::folded;
use crate::spreadsheets::list_size::ROWS_PER_PART;
use crate::spreadsheets::places::Places;
use crate::table::{DecimalMark, MarkDetector, MeasuredColumn, Numbers, Table};
use crate::units::{Context, Converter, Stated};

fn parts<'a>(file: &'a DemandFile) -> impl Iterator<Item = Result<Table>> + 'a {
    Table::in_parts(&file.source, file.start, file.request.dialect, ROWS_PER_PART)
}

/// The first row of each cluster, which has its coordinates and limits if the list has any.
pub fn first_rows(file: &DemandFile, list: &ListColumns) -> Result<Table> {
    let (mut seen, mut rows) = (HashSet::new(), file.table.without_rows());
    for part in parts(file) {
        rows.take_rows(part?, |part, row| seen.insert(folded(part.cell(row, list.cluster))));
        if rows.len() > MAX_USER_CLUSTERS {
            let cause = format!("it has more clusters than the limit of {MAX_USER_CLUSTERS}");
            return Err(rows.header_error(cause));
        }
    }
    Ok(rows)
}

/// The periods in the order in which the list first names them.
#[derive(Default)]
struct Periods {
    names: Vec<String>,
    positions: HashMap<String, usize>,
}

impl Periods {
    /// The position of the row's period.
    fn find_or_add(&mut self, table: &Table, row: usize, columns: &[usize]) -> Result<usize> {
        let name = period_in(table, row, columns)?;
        match self.positions.entry(folded(&name)) {
            Entry::Occupied(known) => Ok(*known.get()),
            Entry::Vacant(_) if titles::names_a_summary(&name) => {
                let cause = "it looks like a total or a mean, and no period: remove these rows";
                Err(table.error(row, columns[0], cause))
            }
            Entry::Vacant(slot) => {
                self.names.push(name);
                Ok(*slot.insert(self.names.len() - 1))
            }
        }
    }

    /// The positions in the order of time, if the names show that. A list that leaves out the rows
    /// without demand may name a period first after later ones.
    fn in_order(&self) -> Vec<usize> {
        let numbers = |name: &str| -> Vec<u64> {
            name.split(|it: char| !it.is_ascii_digit()).filter_map(|it| it.parse().ok()).collect()
        };
        let keys: Vec<Vec<u64>> = self.names.iter().map(|it| numbers(it)).collect();
        let patterns: HashSet<String> = self.names.iter().map(|it| titles::pattern(it)).collect();
        // In `1/2/2018`, either number may be the month.
        let starts_with_year = |key: &Vec<u64>| key.first().is_some_and(|&it| it >= 1000);
        let is_clock = patterns.iter().all(|it| it.starts_with("0:0"));
        let mut order: Vec<usize> = (0..keys.len()).collect();
        if patterns.len() == 1
            && (is_clock || keys.iter().all(|it| it.len() == 1 || starts_with_year(it)))
        {
            order.sort_by_key(|&it| &keys[it]);
        }
        order
    }
}

fn decimal_mark(file: &DemandFile, list: &ListColumns) -> Result<DecimalMark> {
    let (mut detector, columns) =
        (MarkDetector::default(), [&[list.demand], list.weight.as_slice()]);
    parts(file).try_for_each(|part| detector.gather(&part?, &columns.concat(), &[]))?;
    detector.mark(file.request.dialect.decimal_mark)
}

/// If the list is the table of clusters, a cluster's first row has given its coordinates and its
/// limits. Its other rows must agree with that one, or be blank.
fn refuse_other_fields(part: &Table, row: usize, clusters: &Places, cluster: usize) -> Result<()> {
    let (table, first) = (clusters.columns.table, clusters.rows[cluster]);
    let differs =
        |&column: &usize| ![table.cell(first, column), ""].contains(&part.cell(row, column));
    match clusters.columns.field_columns().find(differs) {
        Some(column) => {
            let cause = format!(
                "the same cluster has {:?} in row {}, and only demand can change between periods",
                table.cell(first, column),
                table.row_number(first)
            );
            Err(part.error(row, column, cause))
        }
        None => Ok(()),
    }
}

pub fn read(
    file: &DemandFile,
    list: &ListColumns,
    clusters: &Places,
    quantities: &mut Converter,
    notes: &mut Vec<String>,
) -> Result<Demands> {
    let (labels, mark) = (ClusterLabels::new(clusters), decimal_mark(file, list)?);
    let title = &file.table.header()[list.demand];
    let name = format!("the column {title:?} of {}", file.source.name);
    let stated = Stated::in_title(title, Context::Quantity);
    let mut measured = MeasuredColumn::new(stated, Context::Quantity, name);
    notes.extend(measured.unread_note());
    let mut weights = list.weight.map(|column| Weights::new(&file.table, column));
    // A list for each period, in which NaN marks a cluster without a row so far.
    let (mut periods, mut by_period) = (Periods::default(), Vec::<Vec<f64>>::new());
    for part in parts(file) {
        let part = &part?;
        let numbers = Numbers::with_mark(part, mark);
        for row in 0..part.len() {
            let period = periods.find_or_add(part, row, &list.period)?;
            if period == by_period.len() {
                file.check_size(clusters.ids.len(), period + 1)?;
                by_period.push(vec![f64::NAN; clusters.ids.len()]);
            }
            weights.iter_mut().try_for_each(|it| it.read(&numbers, row, period))?;
            let found = labels.find(part.text(row, list.cluster)?);
            let Some(cluster) = found.map_err(|it| part.error(row, list.cluster, it))? else {
                continue;
            };
            if file.is_cluster_table() {
                refuse_other_fields(part, row, clusters, cluster)?;
            }
            if !by_period[period][cluster].is_nan() {
                let cause = format!(
                    "an earlier row has the demand of this cluster in the period {:?}: add the two \
                     up, or remove one",
                    periods.names[period]
                );
                return Err(part.error(row, list.cluster, cause));
            }
            if part.cell(row, list.demand).is_empty() {
                let error = part.empty_cell(row, list.demand);
                return Err(Error(format!("{error}: write 0 for no demand")));
            }
            let convert = &mut |stated: &Stated, name: &str| quantities.factor(stated, name);
            by_period[period][cluster] = measured.read(&numbers, (row, list.demand), convert)?;
        }
    }
    notes.extend(missing_rows_note(file, &labels, &by_period));
    notes.extend(file.column_notes(&[file.taken_columns(), vec![list.cluster]].concat()));
    let order = periods.in_order();
    let weights = weights.map(|it| it.finish(notes)).transpose()?;
    let or_zero = |value: f64| if value.is_nan() { 0.0 } else { value };
    let of_cluster =
        |cluster: usize| order.iter().map(|&it| or_zero(by_period[it][cluster])).collect();
    Ok(Demands {
        periods: order.iter().map(|&it| periods.names[it].clone()).collect(),
        values: (0..clusters.ids.len()).map(of_cluster).collect(),
        weights: weights.map(|weights| order.iter().map(|&it| weights[it]).collect()),
    })
}

fn missing_rows_note(
    file: &DemandFile,
    clusters: &ClusterLabels,
    by_period: &[Vec<f64>],
) -> Option<String> {
    let missing = by_period.iter().flatten().filter(|it| it.is_nan()).count();
    let whole = clusters.absent(|cluster| by_period.iter().all(|it| it[cluster].is_nan()));
    (missing > 0).then(|| {
        format!(
            "In {}, a cluster has no demand in a period for which it has no row. That holds for \
             {missing} of {} combinations. A period without any row is left out, and so is in no \
             mean.{}",
            file.source.name,
            by_period.len() * clusters.ids.ids.len(),
            whole.map_or(String::new(), |names| format!(" It has no row at all for {names}."))
        )
    })
}
