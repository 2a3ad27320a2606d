//! What the readers of all layouts share: the open file, its labels and its numbers.

use std::rc::Rc;

use super::layout::Layout;
use crate::error::Result;
use crate::spelling::abridged_list;
use crate::spreadsheets::ids::{Ids, Side};
use crate::spreadsheets::places::Places;
use crate::spreadsheets::request::Request;
use crate::spreadsheets::unmatched::Matches;
use crate::table::source::Source;
use crate::table::{HeaderPosition, Table};

/// The numbers of a file of demand.
pub struct Demands {
    pub periods: Vec<String>,
    /// A row for each cluster, with a value for each period.
    pub values: Vec<Vec<f64>>,
    /// One for each period, if the file has a column of them.
    pub weights: Option<Vec<f64>>,
}

pub struct DemandFile<'a> {
    pub(super) request: &'a Request,
    pub(super) source: Rc<Source>,
    pub(super) start: HeaderPosition,
    /// The whole table, or the first part of a list.
    pub(super) table: Table,
    pub(super) layout: Layout,
}

/// Finds the cluster that a label in the file of demand stands for.
pub struct ClusterLabels<'a> {
    pub ids: Ids<'a>,
    /// The clusters that `--skip-missing-coordinates` has left out, which a note names.
    skipped: Ids<'a>,
    /// The name of the table of clusters.
    pub table: &'a str,
}

impl<'a> ClusterLabels<'a> {
    pub fn new(clusters: &'a Places) -> Self {
        let ids =
            |ids: &'a [String]| Ids::new(Side::Clusters, ids.iter().map(|it| &**it).collect());
        Self {
            ids: ids(&clusters.ids),
            skipped: ids(&clusters.skipped),
            table: clusters.columns.table.name(),
        }
    }

    /// `None` is a cluster that was left out. The error is the cause of a refusal.
    pub fn find(&self, label: &str) -> Result<Option<usize>, String> {
        let found = self.ids.find(label);
        if found.is_some() || self.skipped.find(label).is_some() {
            return Ok(found);
        }
        if label.is_empty() {
            return Err("the cell is empty, but needs the id of a cluster".into());
        }
        let mut matches = Matches::new(&self.ids);
        matches.find(label);
        Err(format!(
            "{} is no cluster of {}, so its demand would be lost. Add the cluster there, or remove \
             it here",
            matches.labels().unwrap_or_default(),
            self.table
        ))
    }

    /// The names of the clusters for which `is_absent` holds, if there are any.
    pub fn absent(&self, is_absent: impl Fn(usize) -> bool) -> Option<String> {
        let absent = (0..self.ids.ids.len()).filter(|&it| is_absent(it));
        Some(abridged_list(absent.map(|it| self.ids.ids[it]))).filter(|it| !it.is_empty())
    }
}

/// A row's period, which several columns may make up, such as a date and an hour.
pub fn period_in(table: &Table, row: usize, columns: &[usize]) -> Result<String> {
    let part = |&column: &usize| match table.text(row, column)? {
        "" => Err(table.error(row, column, "the cell is empty, but needs the name of a period")),
        text => Ok(text),
    };
    Ok(columns.iter().map(part).collect::<Result<Vec<_>>>()?.join(" "))
}
