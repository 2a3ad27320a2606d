//! A problem from a planner's tables.

mod columns;
mod eligibility;
mod ids;
mod long_form;
mod matrix;
mod pairs;
mod places;
mod request;
mod totals;

use std::collections::BTreeMap;

use cdcsp_core::limits::{self, MAX_DATA_CENTERS, MAX_USER_CLUSTERS};
use cdcsp_core::{InstanceData, LATENCY, Place};

use crate::error::{Error, Result};
use crate::problem::{BlockedPairs, ModelExtensions, Problem};
pub use crate::table::source::split_sheet;
use crate::table::units::{Converter, Unit, round_off};
use crate::table::{Table, column_key, source};
use columns::{Columns, SYNONYMS};
use eligibility::Eligibility;
use places::{Clusters, DISTANCE, locate};
pub use request::Request;

const SITE_COLUMNS: [&str; 5] =
    ["id", "fixed_cost", "variable_cost", "max_capacity", "min_capacity"];
const CLUSTER_COLUMNS: [&str; 2] = ["id", "demand"];
/// Further titles by which a header is known.
const PLACE_COLUMNS: [&str; 7] =
    ["latitude", "longitude", "name", "city", "region", "site", "location"];

/// The problem, and notes on what was assumed or left out, the gravest first.
pub fn read(request: &Request) -> Result<(Problem, Vec<String>)> {
    let mut notes = Vec::new();
    let site_table = table(request, &request.sites, &SITE_COLUMNS, MAX_DATA_CENTERS, &mut notes)?;
    let cluster_table =
        table(request, &request.clusters, &CLUSTER_COLUMNS, MAX_USER_CLUSTERS, &mut notes)?;
    limits::check_size(site_table.len(), cluster_table.len()).map_err(|cause| {
        Error(format!("{} and {}: {cause}", site_table.name(), cluster_table.name()))
    })?;
    let attributes: Vec<String> = request.guarantees.iter().map(|it| column_key(&it.0)).collect();
    let mut converters: BTreeMap<String, Converter> =
        attributes.iter().map(|it| (it.clone(), Converter::of_attribute(it))).collect();
    if converters.len() < attributes.len() {
        return Err(Error::new("--guarantees names an attribute twice"));
    }

    let mut columns = [
        Columns::new(&site_table, request, "sites"),
        Columns::new(&cluster_table, request, "clusters"),
    ];
    let mut quantities = Converter::of_quantities();
    let (sites, must_open) = places::sites(&mut columns[0], &mut quantities)?;
    let Clusters { clusters, unserved_costs, limits } =
        places::clusters(&mut columns[1], &mut quantities, &mut converters)?;
    refuse_unused_options(request, &columns, &attributes)?;
    columns.iter_mut().for_each(|it| notes.append(&mut it.notes));

    let blocked = BlockedPairs::new(sites.len(), clusters.len());
    let mut data = InstanceData::new(sites, clusters);
    let mut eligibility = Eligibility {
        request,
        data: &mut data,
        limits: &limits,
        converters: &mut converters,
        notes: &mut notes,
        blocked,
    };
    for (attribute, (_, path)) in attributes.iter().zip(&request.guarantees) {
        if ![LATENCY, DISTANCE].contains(&&**attribute)
            && limits.iter().all(|it| it.attribute != *attribute)
        {
            return Err(cluster_table.header_error(format!(
                "no column max_{attribute} or min_{attribute}, so the guarantees in {} would have \
                 no effect: the model has no costs for pairs, and a matrix only rules out those \
                 that break a limit",
                path.display()
            )));
        }
        eligibility.read_guarantees(attribute, path)?;
    }
    eligibility.apply_limits()?;
    let speaks_of_latency = eligibility.is_limited(LATENCY)
        || request.sets_the_latency_model()
        || attributes.iter().any(|it| it == LATENCY);
    let shows_distance = eligibility.data.latency_model.is_some() && !speaks_of_latency;
    let blocked = eligibility.blocked;
    if limits.iter().flat_map(|limit| &limit.values).all(Option::is_none) {
        notes.insert(0, no_limit(&columns[1]));
    }
    notes.extend(converters.iter().filter_map(|(name, converter)| {
        Some(format!(
            "Values of {name} in {} are converted to {}.",
            converter.converted?.symbol(),
            converter.unit?.symbol()
        ))
    }));
    let [of_sites, of_clusters] = &columns;
    match request.sites == request.clusters {
        true => notes.extend(of_sites.unused_note(Some(of_clusters))),
        false => notes.extend(columns.iter().filter_map(|it| it.unused_note(None))),
    }
    notes.dedup();

    let mut extensions = ModelExtensions {
        unit: request.unit.unwrap_or(1.0),
        must_open,
        unserved_costs,
        blocked,
        shows_distance,
    };
    count_in_units(&mut data, &mut extensions);
    let problem = Problem::reduce(data, extensions)?.map_err(|error| {
        let is_site = matches!(error.place, Place::DataCenter(..));
        locate(error, &columns[usize::from(!is_site)])
    })?;
    Ok((problem, notes))
}

fn table(
    request: &Request,
    path: &Option<std::path::PathBuf>,
    own: &[&str],
    max_rows: usize,
    notes: &mut Vec<String>,
) -> Result<Table> {
    let path = path.as_ref().ok_or_else(|| Error::new("a table is missing"))?;
    let usual = SYNONYMS.iter().flat_map(|(_, names)| names.iter().copied());
    let chosen =
        request.columns.iter().map(|it| it.1.as_str()).filter(|it| it.parse::<usize>().is_err());
    let titles: Vec<&str> =
        own.iter().copied().chain(PLACE_COLUMNS).chain(usual).chain(chosen).collect();
    Table::from_text(
        &path.display().to_string(),
        &source::read(path, notes)?,
        &titles,
        request.dialect,
        max_rows,
    )
}

/// An option that matches nothing is a mistake, whose silence would change the answer.
fn refuse_unused_options(
    request: &Request,
    columns: &[Columns; 2],
    attributes: &[String],
) -> Result<()> {
    let is_used = |key: &String| {
        columns.iter().any(|it| it.used_options.iter().any(|it| std::ptr::eq(*it, key)))
    };
    let is_attribute = |key: &String| attributes.contains(&column_key(key));
    let known = "the columns are id, fixed_cost, variable_cost, min_capacity, max_capacity, \
                 must_open, demand, unserved_cost, latitude, longitude, and max_ or min_ with an \
                 attribute that something supplies";
    if let Some((key, title)) =
        request.columns.iter().find(|it| !is_used(&it.0) && !is_attribute(&it.0))
    {
        return Err(Error(format!(
            "--column {key}={title}: no table that needs {key} has a column {title:?}, or it is \
             given twice; {known}"
        )));
    }
    if let Some((key, _)) = request.values.iter().find(|it| !is_used(&it.0)) {
        return Err(Error(format!("--value {key}: it is unknown, or given twice; {known}")));
    }
    match request.transposed.iter().find(|name| !is_attribute(name)) {
        Some(name) => Err(Error(format!("--transpose {name}: no --guarantees has that name"))),
        None => Ok(()),
    }
}

fn no_limit(clusters: &Columns) -> String {
    let could_be_one = |&column: &usize| {
        let title = &clusters.table.header()[column];
        let words =
            ["limit", "max", "maximum", "rtt", "ping", "delay", "sla", "distance", "radius"];
        title.is_empty()
            || Unit::in_title(title).is_some()
            || column_key(title).split('_').any(|word| words.contains(&word))
    };
    let advice = match clusters.unused().find(could_be_one) {
        Some(column) => format!(
            "If {} holds one, give --column max_{LATENCY}={}.",
            clusters.describe(column),
            column + 1
        ),
        None => format!("To set one, add a column max_{LATENCY} or max_{DISTANCE}."),
    };
    format!(
        "No limit applies: no cluster has a requirement, so a site may serve it from any \
         distance. {advice}"
    )
}

/// From the user's quantities to the model's whole units. Costs stay the same.
fn count_in_units(data: &mut InstanceData, extensions: &mut ModelExtensions) {
    let unit = extensions.unit;
    if unit == 1.0 {
        return;
    }
    for site in &mut data.data_centers {
        site.min_capacity = round_off(site.min_capacity / unit);
        site.max_capacity = round_off(site.max_capacity / unit);
        site.variable_cost = round_off(site.variable_cost * unit);
    }
    data.user_clusters
        .iter_mut()
        .for_each(|cluster| cluster.demand = round_off(cluster.demand / unit));
    extensions
        .unserved_costs
        .iter_mut()
        .flatten()
        .for_each(|price| *price = round_off(*price * unit));
}
