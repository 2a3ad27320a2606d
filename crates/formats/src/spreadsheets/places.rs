//! The tables of sites and of clusters.

use std::collections::{BTreeMap, HashMap};

use cdcsp_core::{
    DataCenter, Instance, InstanceData, InstanceError, LATENCY, Location, Place, UserCluster,
};

use super::columns::{Columns, Field};
use super::totals;
use crate::error::{Error, Result};
use crate::table::units::{Converter, Dimension, Unit, bracketed};
use crate::table::{Numbers, Table, column_key};

pub const DISTANCE: &str = "distance_km";

/// The clusters' limits on one attribute, from one column.
pub struct Limit {
    pub attribute: String,
    pub is_minimum: bool,
    /// `None` accepts any value.
    pub values: Vec<Option<f64>>,
}

pub struct Clusters {
    pub clusters: Vec<UserCluster>,
    pub unserved_costs: Vec<Option<f64>>,
    pub limits: Vec<Limit>,
}

/// The cells of a table's numeric fields.
struct Cells<'a> {
    table: &'a Table,
    numbers: Numbers<'a>,
    coordinates: Option<[Field; 2]>,
}

impl<'a> Cells<'a> {
    fn new(columns: &mut Columns<'a>, fields: impl IntoIterator<Item = Field>) -> Result<Self> {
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
        let within = |most: f64| {
            move |cell: &str| {
                cell.is_empty()
                    || cell
                        .replace(',', ".")
                        .replace('−', "-")
                        .parse()
                        .is_ok_and(|it: f64| it.abs() <= most)
            }
        };
        let are_degrees = columns.keep_if("latitude", within(90.0))?
            & columns.keep_if("longitude", within(180.0))?;
        let coordinates = coordinates.filter(|_| are_degrees);
        let own: Vec<usize> = coordinates.into_iter().flatten().filter_map(Field::column).collect();
        let all: Vec<usize> =
            fields.into_iter().filter_map(Field::column).chain(own.clone()).collect();
        Ok(Self {
            table: columns.table,
            numbers: Numbers::with_coordinates(columns.table, &all, own)?,
            coordinates,
        })
    }

    fn is_empty(&self, row: usize, field: Field) -> bool {
        field.column().is_some_and(|column| self.table.cell(row, column).is_empty())
    }

    fn number(&self, row: usize, field: Field) -> Result<f64> {
        match field {
            Field::Column(column) => self.numbers.required(row, column),
            Field::Value(value) => Ok(value),
        }
    }

    /// A number that may have a unit. `usual` is the one that the field's name gives.
    fn measured(
        &self,
        row: usize,
        field: Field,
        usual: Option<&'static Unit>,
        converter: &mut Converter,
    ) -> Result<f64> {
        match field {
            Field::Column(column) if self.is_empty(row, field) => {
                Err(self.table.empty_cell(row, column))
            }
            Field::Column(column) => self.numbers.measured(row, column, usual, converter),
            Field::Value(value) => {
                converter.convert(value, usual).map_err(|cause| Error::new(cause).within("--value"))
            }
        }
    }

    fn unit_of(&self, field: Field) -> Option<&'static Unit> {
        Unit::in_title(&self.table.header()[field.column()?])
    }

    fn location(&self, row: usize) -> Result<Option<Location>> {
        let given =
            self.coordinates.filter(|fields| !fields.iter().all(|&it| self.is_empty(row, it)));
        given
            .map(|[latitude, longitude]| {
                Ok(Location {
                    latitude: self.number(row, latitude)?,
                    longitude: self.number(row, longitude)?,
                })
            })
            .transpose()
    }
}

/// Comes before any matrix is read, where a repeated id would look like another fault.
fn ids(table: &Table, column: Option<usize>) -> Result<Vec<String>> {
    let Some(column) = column else {
        return Ok((1..=table.len()).map(|it| it.to_string()).collect());
    };
    let mut first_rows = HashMap::new();
    for (row, id) in table.cells(column).enumerate() {
        if let Some(first) = first_rows.insert(id, row).filter(|_| !id.is_empty()) {
            return Err(table.error(
                row,
                column,
                format!("duplicate id {id:?}, first in row {}", table.row_number(first)),
            ));
        }
    }
    Ok(table.cells(column).map(String::from).collect())
}

/// Turns a place in the instance into a place in its table.
pub fn locate(error: InstanceError, columns: &Columns) -> Error {
    let (Place::DataCenter(row, key) | Place::UserCluster(row, key)) = &error.place else {
        return Error::new(error);
    };
    match columns.column_of(key).filter(|_| *row < columns.table.len()) {
        Some(column) => columns.table.error(*row, column, &error.cause),
        None => columns.table.header_error(format!("{key}: {}", error.cause)),
    }
}

/// Refuses costs whose titles say that they are in different multiples, such as thousands.
fn check_multiples(table: &Table, costs: [Field; 2]) -> Result<()> {
    let multiple = |field: Field| {
        let key = column_key(bracketed(&table.header()[field.column()?])?.split('/').next()?);
        key.split('_').find_map(|word| match word {
            "k" | "000" | "000s" | "1000" | "1000s" | "thousand" | "thousands" | "kusd"
            | "keur" => Some(3),
            "m" | "mn" | "mio" | "million" | "millions" | "musd" | "meur" => Some(6),
            _ => None,
        })
    };
    if multiple(costs[0]) == multiple(costs[1]) {
        return Ok(());
    }
    Err(table.header_error(
        "the fixed and the variable cost are in different multiples, such as thousands and ones: \
         bring them to one",
    ))
}

fn is_yes(table: &Table, row: usize, field: Field) -> Result<bool> {
    let Field::Column(column) = field else { return Ok(field != Field::Value(0.0)) };
    match table.cell(row, column).to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" | "1.0" | "x" => Ok(true),
        "no" | "n" | "false" | "0" | "0.0" | "" => Ok(false),
        other => Err(table.error(row, column, format!("{other:?} is neither yes nor no"))),
    }
}

/// The sites, and which of them must open.
pub fn sites(
    columns: &mut Columns,
    quantities: &mut Converter,
) -> Result<(Vec<DataCenter>, Vec<bool>)> {
    let table = columns.table;
    let (fixed, variable) = (columns.required("fixed_cost")?, columns.required("variable_cost")?);
    let (maximum, minimum) = (columns.required("max_capacity")?, columns.optional("min_capacity")?);
    let must_open = columns.optional("must_open")?;
    if minimum.is_none() {
        columns.refuse_lookalike("min_capacity", |key| {
            key.split('_').any(|word| ["min", "minimum", "kmin"].contains(&word))
                || strsim::damerau_levenshtein(key, "min_capacity") <= 2 && key != "max_capacity"
        })?;
    }
    check_multiples(table, [fixed, variable])?;
    let cells = Cells::new(columns, [fixed, variable, maximum].into_iter().chain(minimum))?;
    let id = columns.ids()?;
    let (mut sites, mut forced) = (Vec::new(), Vec::new());
    for (row, id) in ids(table, id)?.into_iter().enumerate() {
        let mut quantity =
            |field: Field| cells.measured(row, field, cells.unit_of(field), quantities);
        let least =
            minimum.filter(|&field| !cells.is_empty(row, field)).map_or(Ok(0.0), &mut quantity)?;
        let mut site = DataCenter::new(
            id,
            cells.number(row, fixed)?,
            cells.number(row, variable)?,
            least,
            quantity(maximum)?,
        );
        site.location = cells.location(row)?;
        sites.push(site);
        forced.push(must_open.map_or(Ok(false), |field| is_yes(table, row, field))?);
    }
    let capacities: Vec<f64> = sites.iter().map(|site| site.max_capacity).collect();
    columns.notes.extend(totals::check(table, id, &capacities, "capacity")?);
    Instance::new(InstanceData::new(sites.clone(), Vec::new()))
        .map_err(|it| locate(it, columns))?;
    Ok((sites, forced))
}

/// The attribute that a name such as `latency_s` stands for, given those that have files.
pub fn attribute_of(name: &str, supplied: &[String]) -> String {
    let stem = |name: &str| {
        name.rsplit_once('_')
            .filter(|it| Unit::named(it.1).is_some())
            .map_or(name, |it| it.0)
            .to_owned()
    };
    let dimension = Unit::in_title(name).map(|unit| unit.dimension);
    let known = supplied.iter().map(String::as_str).chain([LATENCY, DISTANCE]);
    let is_same = |known: &&str| {
        let other = Unit::in_title(known).map(|unit| unit.dimension);
        dimension.is_some()
            && other.is_none_or(|it: Dimension| Some(it) == dimension)
            && stem(known) == stem(name)
    };
    known
        .clone()
        .find(|known| *known == name)
        .or_else(|| known.clone().find(is_same))
        .unwrap_or(name)
        .to_owned()
}

/// `converters` has one for each attribute that a file supplies, and gets one for each further
/// attribute that has a limit.
pub fn clusters(
    columns: &mut Columns,
    quantities: &mut Converter,
    converters: &mut BTreeMap<String, Converter>,
) -> Result<Clusters> {
    let (table, supplied) = (columns.table, converters.keys().cloned().collect::<Vec<_>>());
    let (demand, unserved) = (columns.required("demand")?, columns.optional("unserved_cost")?);
    let mut fields = Vec::new();
    for key in columns.keys() {
        let Some((side @ ("min" | "max"), name)) = key.split_once('_') else { continue };
        let (attribute, is_minimum) = (attribute_of(name, &supplied), side == "min");
        // One table may list both the sites and the clusters.
        if name.starts_with("capacity") && !supplied.contains(&attribute)
            || is_minimum && !supplied.contains(&attribute)
        {
            continue;
        }
        fields.extend(
            columns
                .optional(&key)?
                .map(|field| (field, Unit::in_title(name), attribute, is_minimum)),
        );
    }
    if fields.iter().all(|(_, _, attribute, _)| !attribute.contains("latency")) {
        columns.refuse_lookalike("max_latency_ms", |key| {
            key.contains("latency") && !key.starts_with("max_")
        })?;
    }
    let cells = Cells::new(columns, fields.iter().map(|it| it.0).chain([demand]).chain(unserved))?;
    let id = columns.ids()?;
    let mut read =
        Clusters { clusters: Vec::new(), unserved_costs: Vec::new(), limits: Vec::new() };
    for (row, id) in ids(table, id)?.into_iter().enumerate() {
        let mut cluster =
            UserCluster::new(id, cells.measured(row, demand, cells.unit_of(demand), quantities)?);
        cluster.location = cells.location(row)?;
        read.clusters.push(cluster);
        let price = unserved.filter(|&field| !cells.is_empty(row, field));
        read.unserved_costs.push(
            price
                .map(|field| cells.measured(row, field, None, &mut Converter::of_quantities()))
                .transpose()?,
        );
    }
    for (field, named_unit, attribute, is_minimum) in fields {
        let is_supplied =
            supplied.contains(&attribute) || [LATENCY, DISTANCE].contains(&&*attribute);
        if let Some(row) = (0..table.len()).find(|&row| !is_supplied && !cells.is_empty(row, field))
        {
            let cause = format!(
                "nothing supplies the attribute {attribute}: give --guarantees {attribute}=FILE, \
                 or call it max_{LATENCY} if it is latency in ms"
            );
            return Err(field.column().map_or_else(
                || Error::new(&cause).within("--value"),
                |it| table.error(row, it, &cause),
            ));
        }
        let converter = converters
            .entry(attribute.clone())
            .or_insert_with(|| Converter::of_attribute(&attribute));
        let usual = cells.unit_of(field).or(named_unit);
        let limit = |row| {
            (!cells.is_empty(row, field))
                .then(|| cells.measured(row, field, usual, converter))
                .transpose()
        };
        read.limits.push(Limit {
            values: (0..table.len()).map(limit).collect::<Result<_>>()?,
            attribute,
            is_minimum,
        });
    }
    let demands: Vec<f64> = read.clusters.iter().map(|cluster| cluster.demand).collect();
    columns.notes.extend(totals::check(table, id, &demands, "demand")?);
    Instance::new(InstanceData::new(Vec::new(), read.clusters.clone()))
        .map_err(|it| locate(it, columns))?;
    Ok(read)
}
