//! Which column of a planner's table is which: by the user's word, by our name, or by a usual one.

use std::collections::HashSet;
use std::rc::Rc;

use super::ids::Side;
use super::request::Request;
use crate::error::{Error, Result};
use crate::spelling::{abridged_list, list_up_to};
use crate::table::source::Source;
use crate::table::{Table, bare_key, column_key};
use crate::units::{Context, Stated};

/// Each of our names, and what else such a column is usually called.
pub const SYNONYMS: [(&str, &[&str]); 6] = [
    ("latitude", &["lat"]),
    ("longitude", &["lon", "lng", "long"]),
    ("max_capacity", &["capacity", "maximum_capacity"]),
    ("min_capacity", &["minimum_capacity"]),
    ("fixed_cost", &["fixed_costs"]),
    ("variable_cost", &["variable_costs", "unit_cost"]),
];

/// The fields whose titles may state a unit, each with a word that all of its names have.
const MEASURED_FIELDS: [(&str, Context, &str); 6] = [
    ("fixed_cost", Context::Cost, "cost"),
    ("variable_cost", Context::Cost, "cost"),
    ("unserved_cost", Context::Cost, "cost"),
    ("max_capacity", Context::Quantity, "capacity"),
    ("min_capacity", Context::Quantity, "capacity"),
    ("demand", Context::Quantity, "demand"),
];

/// Our name of every column that the reader of `--demand` has taken.
const PERIODS: &str = "periods";

#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    Column(usize),
    /// From the command line.
    Value(f64),
}

impl Field {
    pub fn column(self) -> Option<usize> {
        if let Self::Column(column) = self { Some(column) } else { None }
    }
}

/// The column with this title, or with this number counted from 1.
pub fn titled(table: &Table, title: &str) -> Option<usize> {
    let (header, key) = (table.header(), column_key(title));
    let by = |matches: &dyn Fn(&String) -> bool| header.iter().position(matches);
    let alike = || {
        by(&|it| !key.is_empty() && column_key(it) == key)
            .or_else(|| by(&|it| !key.is_empty() && bare_key(it) == key))
    };
    let numbered = || title.parse::<usize>().ok()?.checked_sub(1).filter(|&it| it < header.len());
    by(&|it| it == title).or_else(alike).or_else(numbered)
}

/// Our name of the column with this title, if its words are ours apart from a unit. `Annual fixed
/// cost` and `capacity_mw` are such titles.
fn field_named(title: &str) -> Option<&'static str> {
    let lower = title.to_lowercase();
    let mut fields = MEASURED_FIELDS.into_iter().filter(|it| lower.contains(it.2));
    let is_named = |&(key, context, _): &(&str, Context, &str)| {
        usual_names(key).contains(&&*Stated::in_title(title, context).stem)
    };
    fields.find(is_named).map(|it| it.0)
}

fn usual_names(key: &str) -> Vec<&str> {
    let usual = SYNONYMS.iter().filter(|(ours, _)| *ours == key).flat_map(|(_, names)| *names);
    usual.copied().chain([key]).collect()
}

/// Whether a column with this title would be read as a cost, a quantity or a coordinate.
pub fn is_field_title(title: &str) -> bool {
    let key = column_key(title);
    field_named(title).is_some()
        || ["latitude", "longitude"].iter().any(|it| usual_names(it).contains(&&*key))
}

/// Names the units that stand above the header, as those are not applied.
pub fn caption_notes(table: &Table) -> impl Iterator<Item = String> {
    let states_unit = |caption: &&String| {
        let stated = [Context::Cost, Context::Attribute].map(|it| Stated::in_title(caption, it));
        stated.iter().any(|it| it.multiple.is_some() || it.is_clear_in_caption())
            || stated[0].period.is_some()
    };
    table.captions.iter().filter(states_unit).map(|caption| {
        format!(
            "In {}, the unit in {caption:?} above the header is not applied. If it holds for only \
             some columns, add it to their titles.",
            table.name()
        )
    })
}

/// `None` if no column is `unused`.
pub fn unused_columns_note(table: &Table, unused: &[String]) -> Option<String> {
    // A few periods may have been chosen from hundreds.
    const MAX_NAMED: usize = 50;
    let names = match unused.len() {
        0 => return None,
        1..=MAX_NAMED => unused.join(", "),
        _ => list_up_to(MAX_NAMED, unused.iter().map(String::as_str)),
    };
    Some(format!("Columns not used in {}: {names}.", table.name()))
}

/// The table of sites or of clusters, and where it comes from.
pub struct PlaceTable {
    pub source: Rc<Source>,
    pub table: Table,
    /// If it is also the file of `--demand`, the columns that hold the periods.
    pub demand_columns: Vec<usize>,
    /// The column of ids, if the layout of that file shows it.
    pub labels: Option<usize>,
}

impl PlaceTable {
    pub fn new(source: Source, table: Table) -> Self {
        Self { source: Rc::new(source), table, demand_columns: Vec::new(), labels: None }
    }
}

pub struct Columns<'a> {
    pub table: &'a Table,
    source: &'a Source,
    pub request: &'a Request,
    pub side: Side,
    /// The column of ids, unless a title or an option names another.
    pub labels: Option<usize>,
    /// Our name of each column in use.
    found: Vec<(String, usize)>,
    /// The keys of the options that it has used.
    pub used_options: Vec<&'a String>,
    pub notes: Vec<String>,
}

impl<'a> Columns<'a> {
    pub fn new(places: &'a PlaceTable, request: &'a Request, side: Side) -> Self {
        Self {
            table: &places.table,
            source: &places.source,
            request,
            side,
            labels: places.labels,
            found: places.demand_columns.iter().map(|&it| (PERIODS.to_owned(), it)).collect(),
            used_options: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// An option's key as it applies to this table.
    fn own(&self, key: &str) -> Option<String> {
        match key.split_once('.') {
            Some((prefix, rest)) => (prefix == self.side.prefix()).then(|| column_key(rest)),
            None => Some(column_key(key)),
        }
    }

    /// The names that the options and the header bring up, as ours would be written.
    pub fn keys(&self) -> Vec<String> {
        let request = self.request;
        let options =
            request.columns.iter().map(|it| &it.0).chain(request.values.iter().map(|it| &it.0));
        let mapped: Vec<usize> = request
            .columns
            .iter()
            .filter(|it| self.own(&it.0).is_some())
            .filter_map(|it| titled(self.table, &it.1))
            .collect();
        let titles =
            self.table.header().iter().enumerate().filter(|(column, _)| !mapped.contains(column));
        let mut seen = HashSet::new();
        options
            .filter_map(|key| self.own(key))
            .chain(titles.map(|it| column_key(it.1)))
            .filter(|key| seen.insert(key.clone()))
            .collect()
    }

    pub fn column_of(&self, key: &str) -> Option<usize> {
        self.found.iter().find(|(known, _)| known == key).map(|&(_, column)| column)
    }

    pub fn take(&mut self, key: &str, column: usize) -> Option<Field> {
        self.found.push((key.to_owned(), column));
        Some(Field::Column(column))
    }

    /// Gives up columns that were taken by a usual name only, unless each of their cells passes.
    pub fn keep_if(&mut self, key: &str, passes: impl Fn(&str) -> bool) -> Result<bool> {
        let is_certain = self.table.optional_column(key)?.is_some()
            || self.used_options.iter().any(|it| it.ends_with(key));
        let is_kept =
            is_certain || self.column_of(key).is_none_or(|it| self.table.cells(it).all(passes));
        self.found.retain(|(known, _)| is_kept || known != key);
        Ok(is_kept)
    }

    pub fn optional(&mut self, key: &str) -> Result<Option<Field>> {
        let (table, request) = (self.table, self.request);
        let mut chosen =
            request.columns.iter().filter(|it| self.own(&it.0).is_some_and(|own| own == key));
        if let Some((option, column)) =
            chosen.find_map(|(option, title)| Some((option, titled(table, title)?)))
        {
            self.used_options.push(option);
            return Ok(self.take(key, column));
        }
        let exact = table.optional_column(key)?;
        if let Some((option, value)) =
            request.values.iter().find(|it| self.own(&it.0).is_some_and(|own| own == key))
        {
            self.used_options.push(option);
            return match exact {
                Some(_) => Err(table.header_error(format!(
                    "it has a column {key}, so --value {option} would contradict it"
                ))),
                None => Ok(Some(Field::Value(*value))),
            };
        }
        let those = |is_meant: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..table.header().len()).filter(|&it| is_meant(&table.header()[it])).collect()
        };
        let mut alike = those(&|title| usual_names(key).contains(&&*bare_key(title)));
        if alike.is_empty() {
            alike = those(&|title| field_named(title) == Some(key));
            alike.retain(|&column| self.found.iter().all(|it| it.1 != column));
        }
        match (exact, alike.as_slice()) {
            (Some(column), _) | (None, &[column]) => Ok(self.take(key, column)),
            (None, []) => Ok(None),
            (None, several) => Err(table.header_error(format!(
                "{} could each be {key}: choose one with --column {key}=TITLE",
                abridged_list(several.iter().map(|&column| table.header()[column].as_str()))
            ))),
        }
    }

    pub fn required(&mut self, key: &str) -> Result<Field> {
        self.optional(key)?.ok_or_else(|| self.missing(key))
    }

    pub fn missing(&self, key: &str) -> Error {
        let unlimited = if key == "max_capacity" { ", where inf means no limit" } else { "" };
        let value = format!("give all rows one value with --value {key}=NUMBER{unlimited}");
        if self.request.file_of(self.side).is_none() {
            let option = if self.side == Side::Sites { "data-centers" } else { "user-clusters" };
            return Error(format!(
                "{} have no {key}: give a table with --{option}, or {value}",
                self.table.name()
            ));
        }
        self.table.header_error(format!(
            "no column {key}; the columns are {}. Name it with --column {key}=TITLE, or {value}",
            self.table.header().join(", ")
        ))
    }

    /// What the field's title states of its unit, or else its `key`, as `max_time_min` does.
    pub fn stated(&self, key: &str, field: Field, context: Context) -> Stated {
        let named = Stated::in_title(key, context);
        let Some(column) = field.column() else { return named };
        let title = &self.table.header()[column];
        let titled = Stated::in_title(title, context);
        let titled = if named.has_unit() && column_key(title) != key {
            titled.without_unknown_unit()
        } else {
            titled
        };
        if titled.has_unit() || column_key(title) == key { titled } else { titled.within(&named) }
    }

    /// All that the user should know of the columns in use.
    pub fn take_notes(&mut self) -> Vec<String> {
        let used: Vec<usize> = self.found.iter().map(|it| it.1).collect();
        self.notes.extend(self.source.notes(self.table.header_row, &used));
        self.notes.extend(caption_notes(self.table));
        std::mem::take(&mut self.notes)
    }

    /// Those that hold anything or have a title.
    pub fn unused(&self) -> impl Iterator<Item = usize> {
        let used: HashSet<usize> = self.found.iter().map(|it| it.1).collect();
        (0..self.table.header().len())
            .filter(move |&column| !used.contains(&column) && self.table.has_column(column))
    }

    /// The columns in use, apart from the ids and the demand in periods.
    pub fn field_columns(&self) -> impl Iterator<Item = usize> {
        self.found.iter().filter(|it| it.0 != "id" && it.0 != PERIODS).map(|it| it.1)
    }

    pub fn describe(&self, column: usize) -> String {
        self.table.describe_column(column)
    }

    /// Refuses a column that looks like a misspelling of an optional one, which would otherwise be
    /// silently ignored.
    pub fn refuse_lookalike(&self, key: &str, looks_like: impl Fn(&str) -> bool) -> Result<()> {
        match self
            .unused()
            .map(|it| &self.table.header()[it])
            .find(|it| looks_like(&column_key(it)))
        {
            Some(title) => Err(self.table.header_error(format!(
                "no column {key}, but one named {title:?}: rename or remove it, or name it with \
                 --column {key}=TITLE"
            ))),
            None => Ok(()),
        }
    }

    /// `other_reading` is another reading of the same table, whose columns are in use too.
    pub fn unused_note(&self, other_reading: Option<&Self>) -> Option<String> {
        let is_free = |column: &usize| {
            other_reading
                .is_none_or(|other_reading| other_reading.found.iter().all(|it| it.1 != *column))
        };
        let unused: Vec<String> =
            self.unused().filter(is_free).map(|column| self.describe(column)).collect();
        unused_columns_note(self.table, &unused)
    }
}
