//! The file of `--demand`: each cluster's demand in each period.
//!
//! No demand in it is dropped in silence. A label that matches no cluster is refused, and so is a
//! column of numbers that may or may not be a period.

mod file;
mod layout;
mod list;
mod matrix;
mod titles;
mod weights;

use std::rc::Rc;

use cdcsp_core::InstanceData;
use cdcsp_core::limits::{MAX_DEMAND, MAX_USER_CLUSTERS, check_periods};

use super::columns::{PlaceTable, caption_notes, unused_columns_note};
use super::list_size::ROWS_PER_PART;
use super::places::Places;
use super::request::Request;
use crate::error::{Error, Result};
use crate::spelling::abridged_list;
use crate::table::source::Source;
use crate::table::{HeaderPosition, Table, to_csv};
use crate::units::Converter;
pub use file::{DemandFile, Demands};
use layout::Layout;
pub use layout::OPTIONS;
pub use weights::weighted_periods;

/// The periods are all named in a note if there are at most this many.
const MAX_NAMED_PERIODS: usize = 31;

impl<'a> DemandFile<'a> {
    /// Reads enough of the file to know its layout. `None` if the request has no such file.
    pub fn open(request: &'a Request, notes: &mut Vec<String>) -> Result<Option<Self>> {
        let Some(path) = &request.demand else {
            return match request.period_weights {
                Some(_) => {
                    Err(Error::new("--period-weights would have no effect without --demand"))
                }
                None => Ok(None),
            };
        };
        if request.values.iter().any(|it| it.0.rsplit('.').next() == Some("demand")) {
            return Err(Error::new("--value demand would contradict the file of --demand"));
        }
        let source = Rc::new(Source::read(path, notes)?);
        let open = || {
            let shapeless = || {
                Error::new("no table of demand found: it needs a row of titles with numbers below")
                    .within(&source.name)
            };
            let start = HeaderPosition::of_first_full_row(&source.text).ok_or_else(shapeless)?;
            let mut parts = Table::in_parts(&source, start, request.dialect, ROWS_PER_PART);
            let mut table = parts.next().ok_or_else(shapeless)??;
            let layout = Layout::of(&table, request)?;
            if !matches!(layout, Layout::List(_)) && table.len() == ROWS_PER_PART {
                table = Table::starting_at(&source, start, request.dialect, MAX_USER_CLUSTERS)?;
            }
            Ok(Self { request, source: source.clone(), start, table, layout })
        };
        open().map(Some).map_err(|it| source.explain(it))
    }

    /// The columns that hold periods or their demand, and so are nothing else.
    pub fn taken_columns(&self) -> Vec<usize> {
        match &self.layout {
            Layout::ColumnPerPeriod { periods, .. } => periods.clone(),
            Layout::RowPerPeriod { .. } => Vec::new(),
            Layout::List(list) => {
                list.period.iter().copied().chain([list.demand]).chain(list.weight).collect()
            }
        }
    }

    /// The file as a table of clusters or of sites.
    pub fn place_table(&self) -> Result<PlaceTable> {
        let (source, dialect) = (self.source.clone(), self.request.dialect);
        let (table, labels) = match &self.layout {
            Layout::ColumnPerPeriod { labels, .. } => {
                (Table::starting_at(&source, self.start, dialect, MAX_USER_CLUSTERS)?, *labels)
            }
            Layout::List(list) => (list::first_rows(self, list)?, Some(list.cluster)),
            Layout::RowPerPeriod { clusters, .. } => {
                let ids = clusters.iter().map(|&it| titles::split(&self.table.header()[it]).0);
                let text = to_csv(["id"].into_iter().chain(ids).map(|it| vec![it.to_owned()]));
                let source = Source::plain(format!("the clusters from {}", source.name), text);
                let table =
                    Table::starting_at(&source, HeaderPosition::TOP, dialect, MAX_USER_CLUSTERS)?;
                return Ok(PlaceTable::new(source, table));
            }
        };
        Ok(PlaceTable { source, table, demand_columns: self.taken_columns(), labels })
    }

    /// The demand of each of these clusters, in the common unit of the `quantities`.
    pub fn read(&self, clusters: &mut Places, quantities: &mut Converter) -> Result<Demands> {
        let mut notes = Vec::new();
        let demands = match &self.layout {
            Layout::ColumnPerPeriod { labels, periods } => {
                matrix::read_columns(self, *labels, periods, clusters, quantities, &mut notes)
            }
            Layout::RowPerPeriod { period, clusters: columns, weight } => {
                let columns = matrix::RowColumns { period, clusters: columns, weight: *weight };
                matrix::read_rows(self, &columns, clusters, quantities, &mut notes)
            }
            Layout::List(list) => list::read(self, list, clusters, quantities, &mut notes),
        };
        let demands = demands.map_err(|it| self.source.explain(it))?;
        clusters.columns.notes.push(self.layout_note(&demands.periods));
        clusters.columns.notes.extend(notes);
        Ok(demands)
    }

    /// `data` is counted in whole units.
    pub fn refuse_large_demands(&self, data: &InstanceData) -> Result<()> {
        let Some(cluster) = data.user_clusters.iter().find(|it| it.demand > MAX_DEMAND) else {
            return Ok(());
        };
        let peak = cluster.period_demands.iter().position(|&it| it == cluster.demand).unwrap_or(0);
        Err(Error(format!(
            "{}: the demand of {:?} in the period {:?} is {:e} units, which is above the limit of \
             {MAX_DEMAND:e}: give a larger --unit",
            self.source.name, cluster.id, data.periods[peak].id, cluster.demand
        )))
    }

    fn is_cluster_table(&self) -> bool {
        self.request.clusters.is_none() || self.request.clusters == self.request.demand
    }

    fn layout_note(&self, periods: &[String]) -> String {
        let layout = match &self.layout {
            Layout::ColumnPerPeriod { .. } => "a column for each period".to_owned(),
            Layout::RowPerPeriod { clusters, .. } => format!(
                "a row for each period, and a column for each of {} clusters: {}",
                clusters.len(),
                abridged_list(clusters.iter().map(|&it| self.table.header()[it].as_str()))
            ),
            Layout::List(list) => format!(
                "a row for each cluster and period, with the demand in the column {}",
                self.table.header()[list.demand]
            ),
        };
        let named = match periods {
            [only] => format!("Its only period is {only}"),
            [first, .., last] if periods.len() > MAX_NAMED_PERIODS => {
                format!("Its {} periods run from {first} to {last}", periods.len())
            }
            _ => format!("Its {} periods are {}", periods.len(), periods.join(", ")),
        };
        format!("{} has {layout}. {named}.", self.source.name)
    }

    /// The notes on the columns that are `used`, and on those that are not. If the file is also the
    /// table of clusters, that gives these notes.
    fn column_notes(&self, used: &[usize]) -> Vec<String> {
        let table = &self.table;
        if self.is_cluster_table() && !matches!(self.layout, Layout::RowPerPeriod { .. }) {
            return Vec::new();
        }
        let mut is_used = vec![false; table.header().len()];
        used.iter().for_each(|&column| is_used[column] = true);
        let unused = (0..is_used.len()).filter(|&it| !is_used[it] && table.has_column(it));
        let unused: Vec<String> = unused.map(|it| table.describe_column(it)).collect();
        let mut notes = self.source.notes(table.header_row, used);
        notes.extend(caption_notes(table));
        notes.extend(unused_columns_note(table, &unused));
        notes
    }

    fn check_size(&self, clusters: usize, periods: usize) -> Result<()> {
        check_periods(periods, 1, clusters).map_err(|it| Error(it).within(&self.source.name))
    }
}
