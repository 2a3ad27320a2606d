//! The table of sites.

use cdcsp_core::DataCenter;

use super::axes::FirstPairs;
use super::columns::{Columns, Field};
use super::costs::{Costs, Price};
use super::places::{Places, Reading};
use super::totals;
use crate::error::Result;
use crate::table::Table;
use crate::units::{Context, Converter, Stated};

pub struct Sites<'a> {
    pub places: Places<'a>,
    /// A capacity may be infinite.
    pub sites: Vec<DataCenter>,
    pub must_open: Vec<bool>,
    /// What any further cost is converted to.
    pub costs: Costs,
}

pub fn read<'a>(
    mut columns: Columns<'a>,
    pairs: &FirstPairs,
    quantities: &mut Converter,
) -> Result<Sites<'a>> {
    let (fixed, variable) = (columns.required("fixed_cost")?, columns.required("variable_cost")?);
    let (maximum, minimum) = (columns.required("max_capacity")?, columns.optional("min_capacity")?);
    let must_open = columns.optional("must_open")?;
    if minimum.is_none() {
        columns.refuse_lookalike("min_capacity", |key| {
            key.split('_').any(|word| ["min", "minimum", "kmin"].contains(&word))
                || strsim::damerau_levenshtein(key, "min_capacity") <= 2 && key != "max_capacity"
        })?;
    }
    let mut costs = Costs::new(&columns, fixed, variable);
    let mut places =
        Places::new(columns, [fixed, variable, maximum].into_iter().chain(minimum), pairs)?;

    let quantity = |key, field| Reading::required(key, field, Context::Quantity);
    let convert = &mut |stated: &Stated, name: &str| quantities.factor(stated, name);
    let maximums = Reading { accepts_unlimited: true, ..quantity("max_capacity", maximum) };
    let maximums = places.read(&maximums, convert)?;
    let minimums =
        minimum.map(|it| Reading { accepts_blank: true, ..quantity("min_capacity", it) });
    let minimums = minimums.map(|it| places.read(&it, convert)).transpose()?;
    let mut cost = |key, field, price| {
        costs.read(&mut places, &Reading::required(key, field, Context::Cost), price, quantities)
    };
    let fixed = cost("fixed_cost", fixed, Price::Site)?;
    let variable = cost("variable_cost", variable, Price::Quantity)?;

    let site = |index: usize| {
        let at = |values: &Vec<Option<f64>>| values[index].unwrap_or(0.0);
        let (id, minimum) = (&places.ids[index], minimums.as_ref().map_or(0.0, at));
        let mut site = DataCenter::new(id, at(&fixed), at(&variable), minimum, at(&maximums));
        site.location = places.locations[index];
        site
    };
    let sites: Vec<DataCenter> = (0..places.rows.len()).map(site).collect();
    let is_forced =
        |&row: &usize| must_open.map_or(Ok(false), |it| is_yes(places.columns.table, row, it));
    let must_open = places.rows.iter().map(is_forced).collect::<Result<_>>()?;
    let capacities: Vec<f64> = sites.iter().map(|site| site.max_capacity).collect();
    let note = totals::check(&places, &capacities, "capacity")?;
    places.columns.notes.extend(note);
    Ok(Sites { places, sites, must_open, costs })
}

fn is_yes(table: &Table, row: usize, field: Field) -> Result<bool> {
    let Field::Column(column) = field else { return Ok(field != Field::Value(0.0)) };
    match table.text(row, column)?.to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" | "1.0" | "x" => Ok(true),
        "no" | "n" | "false" | "0" | "0.0" | "" => Ok(false),
        other => Err(table.error(row, column, format!("{other:?} is neither yes nor no"))),
    }
}
