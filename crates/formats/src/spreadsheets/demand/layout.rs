//! Which of the three layouts a file of demand has, and what each of its columns holds.

use std::collections::{HashMap, HashSet};

use super::titles::{self, is_date_or_time, names_a_field, names_a_summary, pattern};
use crate::error::Result;
use crate::spelling::abridged_list;
use crate::spreadsheets::columns::titled;
use crate::spreadsheets::request::Request;
use crate::table::cell::{is_missing, is_value};
use crate::table::{Table, column_key};
use crate::units::{Context, Stated};

/// The names under which `--column` chooses a column of the file of demand.
pub const OPTIONS: [&str; 6] =
    ["cluster", "period", "demand", "weight", "first_period", "last_period"];

const RANGE_ADVICE: &str = "Say which columns are the periods with --column first_period=TITLE and \
                            --column last_period=TITLE";
/// So many titles of one pattern, such as `h1` and `h2`, show what a period's title is like.
const MIN_ALIKE: usize = 2;

pub enum Layout {
    /// A row for each cluster. `labels` is the likeliest column of their ids.
    ColumnPerPeriod {
        labels: Option<usize>,
        periods: Vec<usize>,
    },
    /// A column for each cluster.
    RowPerPeriod {
        period: Vec<usize>,
        clusters: Vec<usize>,
        weight: Option<usize>,
    },
    List(ListColumns),
}

/// The columns of a file with a row for each cluster and period.
pub struct ListColumns {
    pub cluster: usize,
    /// Their cells together name the period.
    pub period: Vec<usize>,
    pub demand: usize,
    pub weight: Option<usize>,
}

struct Header<'a> {
    table: &'a Table,
    request: &'a Request,
    /// The columns that have a title or hold anything.
    columns: Vec<usize>,
}

impl Layout {
    pub fn of(table: &Table, request: &Request) -> Result<Self> {
        let columns = (0..table.header().len()).filter(|&it| table.has_column(it)).collect();
        let header = Header { table, request, columns };
        let (first, last) = (header.chosen("first_period")?, header.chosen("last_period")?);
        let (named, period) = (header.named_clusters()?, header.period_columns()?);
        let others: Vec<usize> =
            header.columns.iter().copied().filter(|it| !period.contains(it)).collect();
        let layout = match named.or(others.first().copied()) {
            Some(cluster) if !period.is_empty() && first.or(last).is_none() => {
                // In `id, day, night`, the title `day` is itself a period.
                let is_by_day = period.iter().all(|&it| column_key(header.title(it)) == "day")
                    && header.chosen("period")?.is_none()
                    && period[0] > cluster
                    && header.holds_numbers(period[0])
                    && !header.repeats(&[cluster]);
                if is_by_day {
                    header.column_per_period(named, [None; 2])?
                } else if named.is_none() && !header.repeats(&period) {
                    header.row_per_period(period, others)?
                } else {
                    header.list(cluster, period)?
                }
            }
            _ => header.column_per_period(named, [first, last])?,
        };
        header.refuse_unused_options(&layout).map(|()| layout)
    }
}

impl Header<'_> {
    fn title(&self, column: usize) -> &str {
        &self.table.header()[column]
    }

    fn option(&self, key: &str) -> Option<&str> {
        self.request.columns.iter().find(|it| column_key(&it.0) == key).map(|it| &*it.1)
    }

    /// The column that `--column` names for this key.
    fn chosen(&self, key: &str) -> Result<Option<usize>> {
        let find = |title: &str| {
            titled(self.table, title).ok_or_else(|| {
                let titles = abridged_list(self.columns.iter().map(|&it| self.title(it)));
                let cause = format!("--column {key}={title}: no such column among {titles}");
                self.table.header_error(cause)
            })
        };
        self.option(key).map(find).transpose()
    }

    fn those(&self, holds: impl Fn(usize) -> bool) -> Vec<usize> {
        self.columns.iter().copied().filter(|&it| holds(it)).collect()
    }

    /// A column with a few cells that are no numbers still counts, so that those get their refusal.
    fn holds_numbers(&self, column: usize) -> bool {
        let is_number = |cell: &str| cell.starts_with(|it: char| it.is_ascii_digit());
        let filled = self.table.cells(column).filter(|it| !is_missing(it));
        let numbers = filled.clone().filter(|it| is_number(it) || is_value(it));
        2 * numbers.count() >= filled.count()
    }

    fn repeats(&self, columns: &[usize]) -> bool {
        let mut seen = HashSet::new();
        let cells = |row| Vec::from_iter(columns.iter().map(|&it| self.table.cell(row, it)));
        (0..self.table.len()).any(|row| !seen.insert(cells(row)))
    }

    /// The columns that hold another field, by their titles or by the user's word.
    fn fields(&self) -> HashSet<usize> {
        let options = self.request.columns.iter().filter(|it| !OPTIONS.contains(&&*it.0));
        // A column's number may be meant for another table.
        let is_shared = [&self.request.sites, &self.request.clusters]
            .iter()
            .all(|it| it.is_none() || **it == self.request.demand);
        let is_meant = |(key, title): &&(String, String)| {
            let is_own = key.starts_with("clusters.") && self.request.clusters.is_none();
            is_shared || is_own || title.parse::<usize>().is_err()
        };
        let chosen = options.filter(is_meant).filter_map(|it| titled(self.table, &it.1));
        chosen.chain(self.those(|it| names_a_field(self.title(it)))).collect()
    }

    fn period_columns(&self) -> Result<Vec<usize>> {
        if let Some(column) = self.chosen("period")? {
            return Ok(vec![column]);
        }
        let titled = self.those(|it| titles::names_periods(self.title(it)));
        let dated = || self.those(|it| self.table.cells(it).all(is_date_or_time));
        Ok(if titled.is_empty() { dated() } else { titled })
    }

    /// The column of the clusters' ids, if an option, its title or its texts show it.
    fn named_clusters(&self) -> Result<Option<usize>> {
        if let Some(column) = self.chosen("cluster")? {
            return Ok(Some(column));
        }
        let period = self.period_columns()?;
        let first = |holds: &dyn Fn(usize) -> bool| {
            self.columns.iter().copied().find(|&it| !period.contains(&it) && holds(it))
        };
        let own_ids = ["clusters_id", "id"].iter().filter_map(|it| self.option(it));
        let own_ids = own_ids.filter(|_| self.request.clusters.is_none());
        Ok((own_ids.filter_map(|it| titled(self.table, it)).next())
            .or_else(|| first(&|it| column_key(self.title(it)) == "id"))
            .or_else(|| first(&|it| titles::names_clusters(self.title(it))))
            .or_else(|| first(&|it| !self.holds_numbers(it) && !names_a_field(self.title(it)))))
    }

    fn weight(&self) -> Result<Option<usize>> {
        let is_weight = |it| ["weight", "period_weight"].contains(&&*column_key(self.title(it)));
        let titled = self.those(is_weight).first().copied();
        // With a file of weights, the option is for that file.
        let chosen = self.request.period_weights.is_none().then(|| self.chosen("weight"));
        Ok(chosen.transpose()?.flatten().or(titled))
    }

    fn row_per_period(&self, period: Vec<usize>, mut clusters: Vec<usize>) -> Result<Layout> {
        let weight = self.weight()?;
        // A data frame writes the numbers of its rows first, without a title.
        let is_index = |it: usize| it < period[0] && self.title(it).is_empty();
        clusters.retain(|&it| Some(it) != weight && !is_index(it));
        if let Some(&column) = clusters.iter().find(|&&it| titles::names_a_length(self.title(it))) {
            let title = self.title(column);
            return Err(self.table.header_error(format!(
                "the column {title} would be read as a cluster. If it holds the periods' weights, \
                 give --column weight={title}. Otherwise remove or rename it"
            )));
        }
        match clusters.is_empty() {
            true => Err(self.table.header_error("no column holds the demand of a cluster")),
            false => Ok(Layout::RowPerPeriod { period, clusters, weight }),
        }
    }

    fn list(&self, cluster: usize, period: Vec<usize>) -> Result<Layout> {
        let (weight, fields) = (self.weight()?, self.fields());
        let is_free = |it: usize| it != cluster && !period.contains(&it) && Some(it) != weight;
        let is_demand = |it| Stated::in_title(self.title(it), Context::Quantity).stem == "demand";
        let titled = self.those(|it| is_free(it) && is_demand(it));
        let numeric =
            self.those(|it| is_free(it) && !fields.contains(&it) && self.holds_numbers(it));
        let demand = match (self.chosen("demand")?, &titled[..], &numeric[..]) {
            (Some(column), ..) | (None, &[column], _) | (None, [], &[column]) => column,
            (None, [], []) => return Err(self.table.header_error("no column holds the demand")),
            _ => {
                return Err(self.table.header_error(format!(
                    "the column {} names periods, so each row is read as one cluster in one \
                     period. Which column holds the demand? Choose among {} with --column \
                     demand=TITLE. If each of those is a period, give --column first_period=TITLE. \
                     If each is a cluster, remove the column {}",
                    self.table.describe_column(period[0]),
                    abridged_list(numeric.iter().map(|&it| self.title(it))),
                    self.table.describe_column(cluster)
                )));
            }
        };
        Ok(Layout::List(ListColumns { cluster, period, demand, weight }))
    }

    /// `range` has the first and the last period, as far as the user has named them.
    fn column_per_period(&self, named: Option<usize>, range: [Option<usize>; 2]) -> Result<Layout> {
        let fields = self.fields();
        let is_free = |it: usize| Some(it) != named && !fields.contains(&it);
        let numeric = self.those(|it| is_free(it) && self.holds_numbers(it));
        let patterns: HashSet<String> = numeric.iter().map(|&it| pattern(self.title(it))).collect();
        // Beside `h1`, a column `h2` is a period whatever it holds, and its faults must be named.
        let is_alike =
            |title: &str| pattern(title).contains('0') && patterns.contains(&pattern(title));
        let mut periods = self.those(|it| {
            numeric.binary_search(&it).is_ok() || is_free(it) && is_alike(self.title(it))
        });
        // Ids may be numbers too. Then they come first, and their title is unlike the next.
        let is_like_next = |first: usize| {
            periods.get(1).is_some_and(|&it| pattern(self.title(it)) == pattern(self.title(first)))
        };
        let leading = periods
            .first()
            .copied()
            .filter(|&it| it == self.columns[0] && range[0] != Some(it) && !is_like_next(it));
        periods.retain(|&it| Some(it) != leading);
        if range != [None; 2] {
            let first = range[0].or(periods.first().copied()).unwrap_or(0);
            let last = range[1].or(periods.last().copied()).unwrap_or(0);
            periods = self.those(|it| (first..=last).contains(&it) && is_free(it));
        }
        if periods.is_empty() {
            return Err(self.table.header_error(format!(
                "no column holds the demand of a period. {RANGE_ADVICE}. For one demand for each \
                 cluster, give the file as --user-clusters"
            )));
        }
        let labels = named.or(leading);
        labels.iter().try_for_each(|&it| self.refuse_doubtful_rows(it))?;
        self.refuse_doubtful_periods(&periods, range)?;
        Ok(Layout::ColumnPerPeriod { labels, periods })
    }

    /// Refuses a row that is no cluster of its own. `labels` is the column of ids.
    fn refuse_doubtful_rows(&self, labels: usize) -> Result<()> {
        let mut first_rows = HashMap::new();
        for (row, label) in self.table.cells(labels).enumerate() {
            let cause = match first_rows.insert(label, row) {
                _ if ["weight", "weights"].contains(&&*column_key(label)) => {
                    "this row would be read as a cluster: give weights with --period-weights".into()
                }
                Some(first) if !label.is_empty() => format!(
                    "duplicate id {label:?}, first in row {}. If each row is one cluster in one \
                     period, name the column of periods with --column period=TITLE. If the ids \
                     are in another column, give --column cluster=TITLE",
                    self.table.row_number(first)
                ),
                _ => continue,
            };
            return Err(self.table.error(row, labels, cause));
        }
        Ok(())
    }

    /// A column of totals or of populations would pass for a period with a very large demand.
    fn refuse_doubtful_periods(&self, periods: &[usize], range: [Option<usize>; 2]) -> Result<()> {
        let name = |column: usize| titles::split(self.title(column)).0;
        let mut counts: HashMap<String, usize> = HashMap::new();
        for series in periods.iter().filter_map(|&it| titles::series(name(it))) {
            *counts.entry(series).or_default() += 1;
        }
        let usual = counts.into_iter().find(|it| it.1 >= MIN_ALIKE && 2 * it.1 > periods.len());
        let is_stated = range.iter().all(Option::is_some);
        // Beside `off-peak`, a column `peak` is a period. Elsewhere it repeats the highest demand.
        let has_off_peak = periods.iter().any(|&it| column_key(name(it)).starts_with("off"));
        let doubt = |column: usize| match name(column) {
            "" => Some("it holds numbers, but has no title"),
            _ if is_stated => None,
            name if names_a_summary(name) => Some("it looks like a total or a mean, and no period"),
            name if titles::names_a_feature(name)
                || column_key(name) == "peak" && !has_off_peak =>
            {
                Some("it seems to describe the cluster, and to be no period")
            }
            name if usual
                .as_ref()
                .is_some_and(|it| Some(&it.0) != titles::series(name).as_ref()) =>
            {
                Some("its title is unlike those of the other periods")
            }
            _ => None,
        };
        match periods.iter().find_map(|&column| Some((column, doubt(column)?))) {
            Some((column, cause)) => Err(self.table.header_error(format!(
                "column {} ({}): {cause}. {RANGE_ADVICE}",
                column + 1,
                self.title(column)
            ))),
            None => Ok(()),
        }
    }

    fn refuse_unused_options(&self, layout: &Layout) -> Result<()> {
        let has_weight_file = self.request.period_weights.is_some();
        let (unused, layout): (&[&str], _) = match layout {
            Layout::ColumnPerPeriod { .. } if has_weight_file => (&["period", "demand"], "column"),
            Layout::ColumnPerPeriod { .. } => (&["period", "demand", "weight"], "column"),
            Layout::RowPerPeriod { .. } => (&["demand"], "row"),
            Layout::List(_) => return Ok(()),
        };
        match unused.iter().find(|it| self.option(it).is_some()) {
            Some(key) => Err(self.table.header_error(format!(
                "it is read with a {layout} for each period, so --column {key} would have no \
                 effect. For a row for each cluster and period, give --column cluster=TITLE and \
                 --column period=TITLE"
            ))),
            None => Ok(()),
        }
    }
}
