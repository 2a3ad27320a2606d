//! The two sets of labels in a file of pairs, found by its shape alone. They supply the ids of a
//! table that is left out, and show which column holds the ids of a table that does not say.

use std::cell::OnceCell;
use std::collections::HashSet;

use cdcsp_core::limits::MAX_USER_CLUSTERS;

use super::columns::is_field_title;
use super::ids::{Side, corner_hint, folded, names_a_start, names_an_end, side_named};
use super::list_size::{MAX_COLUMNS, ROWS_PER_PART};
use super::request::Request;
use crate::error::{Error, Result};
use crate::table::cell::{formula_fault, is_infinite, is_missing, is_value};
use crate::table::source::Source;
use crate::table::{Dialect, HeaderPosition, Table};

/// The rows or the columns of a matrix, or one of a list's two columns of labels.
pub struct Axis {
    /// Such as `the rows` or `the column From`.
    pub place: String,
    pub title: String,
    /// What its title says that it holds.
    pub side: Option<Side>,
    pub is_of_list: bool,
    /// Each once, in the order of the file.
    pub labels: Vec<String>,
}

/// The first file of `--guarantees`, or else that of `--pair-costs`. Its labels are read only if
/// something asks for them.
pub struct FirstPairs<'a> {
    pub request: &'a Request,
    pub source: Option<Source>,
    axes: OnceCell<Result<[Axis; 2]>>,
}

impl<'a> FirstPairs<'a> {
    pub fn read(request: &'a Request, notes: &mut Vec<String>) -> Result<Self> {
        let source = request.pair_files().next().map(|it| Source::read(it.1, notes)).transpose()?;
        Ok(Self { request, source, axes: OnceCell::new() })
    }

    pub fn axes(&self) -> Result<&[Axis; 2]> {
        let source = self.source.as_ref().ok_or_else(|| {
            Error::new(match self.request.demand {
                Some(_) => {
                    "give --data-centers, or a file of pairs with --guarantees or --pair-costs to \
                     take the sites from. If the clusters' places are also the sites, give the \
                     file of demand as --data-centers too"
                }
                None => {
                    "give both --data-centers and --user-clusters, or a file of pairs with \
                     --guarantees or --pair-costs to take the missing ids from"
                }
            })
        })?;
        let axes = self.axes.get_or_init(|| read(source, self.request.dialect));
        axes.as_ref().map_err(|error| source.explain(error.clone()))
    }
}

pub fn read(source: &Source, dialect: Dialect) -> Result<[Axis; 2]> {
    let shapeless =
        || Error(format!("{}: it is neither a matrix nor a list of pairs", source.name));
    let start = HeaderPosition::by_shape(&source.text).ok_or_else(shapeless)?;
    let mut parts = Table::in_parts(source, start, dialect, ROWS_PER_PART);
    let first = parts.next().ok_or_else(shapeless)??;
    let (side, second) = label_columns(&first).ok_or_else(shapeless)?;
    let column = |column: usize| {
        let title = first.header()[column].clone();
        Axis {
            place: format!("the column {title}"),
            is_of_list: true,
            side: side_named(&title),
            title,
            labels: vec![],
        }
    };
    let mut axes = match second {
        Some(second) => [column(side), column(second)],
        None => matrix_axes(&first, side)?,
    };
    let mut seen = [HashSet::new(), HashSet::new()];
    for part in std::iter::once(Ok(first)).chain(parts) {
        let part = part?;
        let columns = [side].into_iter().chain(second);
        for ((axis, seen), column) in axes.iter_mut().zip(&mut seen).zip(columns) {
            for row in 0..part.len() {
                let label = part.text(row, column)?;
                if !label.is_empty() && !seen.contains(label) {
                    seen.insert(label.to_owned());
                    axis.labels.push(label.to_owned());
                }
            }
            if seen.len() > MAX_USER_CLUSTERS {
                let cause = format!("it has more places than the limit of {MAX_USER_CLUSTERS}");
                return Err(part.header_error(cause));
            }
        }
    }
    // A list may spell one place in several ways.
    for axis in axes.iter_mut().filter(|it| it.is_of_list) {
        let mut seen = HashSet::new();
        axis.labels.retain(|label| seen.insert(folded(label)));
    }
    if axes[1].is_of_list && names_a_start(&axes[1].title) {
        axes.reverse();
    }
    Ok(axes)
}

fn holds_names(table: &Table, column: usize) -> bool {
    let filled = || table.cells(column).filter(|it| !is_missing(it) && !is_infinite(it));
    2 * filled().filter(|it| !is_value(it)).count() > filled().count()
}

/// A matrix's column of labels, or a list's two. The labels of a matrix never repeat.
fn label_columns(table: &Table) -> Option<(usize, Option<usize>)> {
    let header = table.header();
    let is_filled = |&column: &usize| table.cells(column).any(|it| !it.is_empty());
    let filled: Vec<usize> = (0..header.len()).filter(is_filled).collect();
    let repeats = |&column: &usize| {
        let mut seen = HashSet::new();
        table.cells(column).any(|it| !seen.insert(it))
    };
    let is_titled = |column: usize| names_an_end(&header[column]);
    let (mut named, numeric): (Vec<usize>, Vec<usize>) =
        filled.iter().partition(|&&it| is_titled(it) || holds_names(table, it));
    let leftmost = *named.first().or(filled.first())?;
    let side = named.iter().copied().find(|it| !repeats(it)).unwrap_or(leftmost);
    named.sort_by_cached_key(|it| (!is_titled(*it), !repeats(it)));
    let is_whole = |&&column: &&usize| table.cells(column).all(|it| it.parse::<u64>().is_ok());
    let list = match named[..] {
        _ if filled.len() < 3 || filled.len() > MAX_COLUMNS => None,
        [first, second, ..] => {
            let both = |holds: &dyn Fn(usize) -> bool| holds(first) && holds(second);
            (both(&is_titled) || both(&|it| repeats(&it)) || numeric.len() <= 1)
                .then_some((first, second))
        }
        _ if repeats(&leftmost) => {
            let others = numeric.iter().filter(is_whole).filter(|&&it| it != leftmost);
            others.copied().find(repeats).map(|second| (leftmost, second))
        }
        _ => None,
    };
    Some(list.map_or((side, None), |(a, b)| (a.min(b), Some(a.max(b)))))
}

/// The labels of the rows are left for the caller.
fn matrix_axes(table: &Table, side: usize) -> Result<[Axis; 2]> {
    let (header, corner) = (table.header(), &table.header()[side]);
    if let Some(cause) = header.iter().find_map(|it| formula_fault(it)) {
        return Err(table.header_error(format!("a title cannot be read: {cause}")));
    }
    let is_fraction = |cell: &str| is_value(cell) && cell.contains(['.', ',']);
    if !corner.is_empty() && !names_an_end(corner) && table.cells(side).all(is_fraction) {
        return Err(table.header_error("the matrix has no column of labels: add one"));
    }
    // A matrix may stand beside further columns, such as each row's demand or a remark.
    let is_place = |&column: &usize| {
        let title = &header[column];
        column != side && !title.is_empty() && !is_field_title(title) && !holds_names(table, column)
    };
    let labels = (0..header.len()).filter(is_place).map(|it| header[it].clone()).collect();
    let rows = corner_hint(corner);
    Ok([
        Axis {
            place: "the rows".into(),
            is_of_list: false,
            title: corner.clone(),
            side: rows,
            labels: Vec::new(),
        },
        Axis {
            place: "the columns".into(),
            is_of_list: false,
            title: String::new(),
            side: rows.map(Side::other),
            labels,
        },
    ])
}
