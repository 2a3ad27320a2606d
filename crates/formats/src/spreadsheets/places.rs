//! What the tables of sites and of clusters have in common: ids, coordinates and numeric fields.

use cdcsp_core::{InstanceError, Location, Place};

use super::axes::FirstPairs;
use super::columns::{Columns, Field};
use super::id_column;
use crate::error::{Error, Result};
use crate::spelling::{abridged_list, list_up_to};
use crate::table::cell::{UNCALCULATED, is_missing, is_unlimited};
use crate::table::{Factor, MeasuredColumn, Numbers};
use crate::units::{Context, round_off};

pub const SKIP_ADVICE: &str =
    "To leave out rows without coordinates, give --skip-missing-coordinates";
const MAX_LISTED_SKIPPED: usize = 100;

/// A numeric field, and how to read it.
pub struct Reading<'a> {
    pub key: &'a str,
    pub field: Field,
    pub context: Context,
    pub accepts_blank: bool,
    /// Whether `inf` means that there is no limit.
    pub accepts_unlimited: bool,
}

impl<'a> Reading<'a> {
    pub fn required(key: &'a str, field: Field, context: Context) -> Self {
        Self { key, field, context, accepts_blank: false, accepts_unlimited: false }
    }
}

/// The rows of a table that count, each of which is one place.
pub struct Places<'a> {
    pub columns: Columns<'a>,
    numbers: Numbers<'a>,
    pub id_column: Option<usize>,
    /// Each place's row in the table.
    pub rows: Vec<usize>,
    pub ids: Vec<String>,
    pub locations: Vec<Option<Location>>,
    /// The ids of the rows that are left out, as they have no coordinates.
    pub skipped: Vec<String>,
}

impl<'a> Places<'a> {
    /// `fields` are all those that hold numbers, and so share a decimal mark.
    pub fn new(
        mut columns: Columns<'a>,
        fields: impl IntoIterator<Item = Field>,
        pairs: &FirstPairs,
    ) -> Result<Self> {
        let (table, coordinates) = (columns.table, coordinates(&mut columns)?);
        let own: Vec<usize> = coordinates.into_iter().flatten().filter_map(Field::column).collect();
        let all: Vec<usize> =
            fields.into_iter().filter_map(Field::column).chain(own.clone()).collect();
        let numbers = Numbers::with_coordinates(table, &all, own.clone())?;
        let id_column = id_column::choose(&mut columns, pairs)?;
        let skips = columns.request.skips_missing_coordinates;
        let (mut rows, mut ids, mut locations, mut skipped) = (vec![], vec![], vec![], vec![]);
        for (row, id) in id_column::ids(table, id_column)?.into_iter().enumerate() {
            let gaps: Vec<usize> =
                own.iter().copied().filter(|&it| is_missing(table.cell(row, it))).collect();
            let degrees = |field| match field {
                Field::Column(column) => numbers.required(row, column),
                Field::Value(value) => Ok(value),
            };
            locations.push(match (coordinates, gaps.as_slice()) {
                (Some([latitude, longitude]), []) => {
                    Some(Location { latitude: degrees(latitude)?, longitude: degrees(longitude)? })
                }
                (Some(_), _) if skips => {
                    skipped.push(id);
                    continue;
                }
                (Some(_), &[column]) => {
                    return Err(Error(format!("{}. {SKIP_ADVICE}", table.empty_cell(row, column))));
                }
                _ => None,
            });
            rows.push(row);
            ids.push(id);
        }
        if rows.is_empty() {
            return Err(table.header_error("no row has coordinates, so none is left"));
        }
        let mut places = Self { columns, numbers, id_column, rows, ids, locations, skipped };
        places.note_coordinates();
        Ok(places)
    }

    fn note_coordinates(&mut self) {
        let (name, skipped) = (self.columns.table.name(), &self.skipped);
        self.columns.notes.extend((!skipped.is_empty()).then(|| {
            format!(
                "In {name}, rows without coordinates are left out ({} of {}): {}.",
                skipped.len(),
                self.columns.table.len(),
                list_up_to(MAX_LISTED_SKIPPED, skipped.iter().map(String::as_str))
            )
        }));
        let origin = Some(Location { latitude: 0.0, longitude: 0.0 });
        let there = self.ids.iter().zip(&self.locations).filter(|it| *it.1 == origin);
        let there = abridged_list(there.map(|it| it.0.as_str()));
        self.columns.notes.extend((!there.is_empty()).then(|| {
            format!(
                "In {name}, the coordinates of {there} are 0, 0, which is in the Atlantic Ocean. \
                 If that means \"unknown\", leave those cells blank."
            )
        }));
    }

    /// Refuses the first place without coordinates, unless the table has none for any.
    pub fn require_coordinates(&self) -> Result<()> {
        let missing = self.locations.iter().filter(|it| it.is_none()).count();
        match self
            .locations
            .iter()
            .position(Option::is_none)
            .zip(self.columns.column_of("latitude"))
        {
            Some((index, column)) if missing < self.rows.len() => {
                let cause = format!(
                    "{} has no latitude and longitude, which the limits need. They are missing in \
                     {missing} of {} rows. {SKIP_ADVICE}",
                    self.ids[index],
                    self.rows.len()
                );
                Err(self.columns.table.error(self.rows[index], column, cause))
            }
            _ => Ok(()),
        }
    }

    /// Each place's number, in the common unit that `factor` converts to. A blank is `None`, and no
    /// limit is infinity.
    pub fn read(&mut self, reading: &Reading, factor: Factor) -> Result<Vec<Option<f64>>> {
        let (table, key) = (self.columns.table, reading.key);
        let title = self.columns.stated(key, reading.field, reading.context);
        let column = match reading.field {
            Field::Column(column) => column,
            Field::Value(value) => {
                let option = format!("--value {key}");
                if value.is_infinite() && !reading.accepts_unlimited {
                    return Err(Error::new("only a capacity or a limit can be inf").within(option));
                }
                let factor = factor(&title, &option).map_err(|it| Error(it).within(&option))?;
                let value = if factor == 1.0 { value } else { round_off(value * factor) };
                return Ok(vec![Some(value); self.rows.len()]);
            }
        };
        let name = format!("the column {:?} of {}", table.header()[column], table.name());
        let mut measured = MeasuredColumn::new(title, reading.context, name);
        self.columns.notes.extend(measured.unread_note());
        let read = |&row: &usize| match table.cell(row, column) {
            "" if reading.accepts_blank => Ok(None),
            "" if reading.accepts_unlimited => {
                Err(Error(format!("{}, or inf for no limit", table.empty_cell(row, column))))
            }
            "" => Err(table.empty_cell(row, column)),
            cell if reading.accepts_unlimited && is_unlimited(cell) => Ok(Some(f64::INFINITY)),
            _ => measured.read(&self.numbers, (row, column), factor).map(Some),
        };
        self.rows.iter().map(read).collect()
    }

    /// Turns a place in the instance into a place in its table.
    pub fn locate(&self, error: InstanceError) -> Error {
        let (Place::DataCenter(index, key) | Place::UserCluster(index, key)) = &error.place else {
            return Error::new(error);
        };
        match self.rows.get(*index).zip(self.columns.column_of(key)) {
            Some((&row, column)) => self.columns.table.error(row, column, &error.cause),
            None => self.columns.table.header_error(format!("{key}: {}", error.cause)),
        }
    }
}

/// The latitude and the longitude.
fn coordinates(columns: &mut Columns) -> Result<Option<[Field; 2]>> {
    let coordinates = match (columns.optional("latitude")?, columns.optional("longitude")?) {
        (Some(latitude), Some(longitude)) => Some([latitude, longitude]),
        // A lone column such as `long` may mean something else.
        (Some(_), None) if columns.table.optional_column("latitude")?.is_some() => {
            return Err(columns.missing("longitude"));
        }
        (None, Some(_)) if columns.table.optional_column("longitude")?.is_some() => {
            return Err(columns.missing("latitude"));
        }
        _ => None,
    };
    // Under another name they may be in minutes and seconds, or on some other grid.
    let within = |max_degrees: f64| {
        move |cell: &str| {
            let plain = cell.trim_end_matches('°').replace(',', ".").replace('−', "-");
            is_missing(cell)
                || cell == UNCALCULATED
                || plain.parse().is_ok_and(|it: f64| it.abs() <= max_degrees)
        }
    };
    let are_degrees =
        columns.keep_if("latitude", within(90.0))? & columns.keep_if("longitude", within(180.0))?;
    Ok(coordinates.filter(|_| are_degrees))
}
