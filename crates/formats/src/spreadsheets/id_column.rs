//! Which column of a table of sites or clusters holds the ids.

use std::collections::{HashMap, HashSet};

use super::axes::{Axis, FirstPairs};
use super::columns::{Columns, Field};
use super::ids::{Ids, side_named};
use crate::error::{Error, Result};
use crate::spelling::abridged_list;
use crate::table::{Table, column_key};

/// The column so named, or else one whose values are unique. `None` leaves only the rows' numbers.
pub fn choose(columns: &mut Columns, pairs: &FirstPairs) -> Result<Option<usize>> {
    if let Some(field) = columns.optional("id")? {
        return field.column().map(Some).ok_or_else(|| Error::new("--value: ids must differ"));
    }
    let table = columns.table;
    if let Some(column) = columns.labels {
        let source = columns.describe(column);
        columns
            .notes
            .push(format!("{} has no column id, so the ids are from {source}.", table.name()));
        return Ok(columns.take("id", column).and_then(Field::column));
    }
    let is_unique = |&column: &usize| {
        let mut seen = HashSet::new();
        table.cells(column).all(|cell| !cell.is_empty() && seen.insert(cell))
    };
    let is_limit = |column: usize| column_key(&table.header()[column]).starts_with("max_");
    let unique: Vec<usize> =
        columns.unused().filter(|&it| !is_limit(it)).filter(is_unique).collect();
    let preference = |column: usize| match column_key(&table.header()[column]) {
        key if key == "name" => Some(0),
        key if key.ends_with("_id") => Some(1),
        _ => table.cells(column).all(|it| it.starts_with(char::is_alphabetic)).then_some(2),
    };
    let usual = unique.iter().filter_map(|&it| Some((preference(it)?, it))).min().map(|it| it.1);
    // A file of pairs that cannot be read gets its refusal later.
    let axes = if unique.is_empty() { None } else { pairs.axes().ok() };
    let choice =
        axes.map(|it| matching(columns, &unique, usual, it)).transpose()?.flatten().or(usual);
    let source = choice.map_or("the rows, numbered from 1".into(), |it| columns.describe(it));
    columns.notes.push(format!("{} has no column id, so the ids are from {source}.", table.name()));
    Ok(choice.and_then(|column| columns.take("id", column)?.column()))
}

/// The column among `unique` that the labels or the title of an axis match best.
fn matching(
    columns: &Columns,
    unique: &[usize],
    usual: Option<usize>,
    axes: &[Axis; 2],
) -> Result<Option<usize>> {
    let (table, side) = (columns.table, columns.side);
    let own: Vec<&Axis> = axes.iter().filter(|it| it.side != Some(side.other())).collect();
    let hits = |ids: Vec<&str>| {
        let ids = Ids::new(side, ids);
        own.iter()
            .map(|axis| axis.labels.iter().filter_map(|it| ids.find(it)).count())
            .max()
            .unwrap_or(0)
    };
    let name = |title: &str| column_key(title).trim_end_matches("_id").to_owned();
    let score = |column: usize| {
        let title = &table.header()[column];
        let is_titled_alike =
            !title.is_empty() && own.iter().any(|it| name(&it.title) == name(title));
        let found = hits(table.cells(column).collect());
        (
            found,
            is_titled_alike,
            Some(column) == usual,
            side_named(title) == Some(side),
            !title.is_empty(),
        )
    };
    let scores: Vec<_> = unique.iter().map(|&it| (score(it), it)).collect();
    let Some(best @ (found, is_titled_alike, ..)) = scores.iter().map(|it| it.0).max() else {
        return Ok(None);
    };
    let numbers = ids(table, None)?;
    let fits_row_numbers =
        !is_titled_alike && hits(numbers.iter().map(String::as_str).collect()) > found;
    if found == 0 || usual.is_none() && fits_row_numbers {
        return Ok(None);
    }
    let equals: Vec<usize> = scores.iter().filter(|it| it.0 == best).map(|it| it.1).collect();
    if equals.iter().all(|&it| table.cells(it).eq(table.cells(equals[0]))) {
        return Ok(Some(equals[0]));
    }
    Err(table.header_error(format!(
        "{} each match the labels of the pairs: choose the ids with --column {}.id=TITLE",
        abridged_list(equals.iter().map(|&it| table.header()[it].as_str())),
        side.prefix()
    )))
}

/// Repeats are refused before any matrix is read, where they would look like another fault.
pub fn ids(table: &Table, column: Option<usize>) -> Result<Vec<String>> {
    let Some(column) = column else {
        return Ok((1..=table.len()).map(|it| it.to_string()).collect());
    };
    let mut first_rows = HashMap::new();
    for row in 0..table.len() {
        let id = table.text(row, column)?;
        if let Some(first) = first_rows.insert(id, row).filter(|_| !id.is_empty()) {
            let cause = format!("duplicate id {id:?}, first in row {}", table.row_number(first));
            return Err(table.error(row, column, cause));
        }
    }
    Ok(table.cells(column).map(String::from).collect())
}
