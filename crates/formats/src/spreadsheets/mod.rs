//! A problem from a planner's tables.
//!
//! In a column that is used, every part of the title and every cell is either understood or named
//! to the user, in a note or in a refusal.

mod axes;
mod clusters;
mod columns;
mod costs;
mod eligibility;
mod id_column;
mod ids;
mod limits;
mod long_form;
mod matrix;
mod pairs;
mod places;
mod quantities;
mod request;
mod sites;
mod sources;
mod totals;
mod unmatched;

use std::collections::HashSet;

use cdcsp_core::limits::check_size;
use cdcsp_core::{Instance, InstanceData, InstanceError, LATENCY, Place};

use crate::error::{Error, Result};
use crate::problem::{BlockedPairs, ModelExtensions, Problem};
use crate::separation::Separation;
use crate::table::column_key;
use crate::table::source::Source;
pub use crate::table::source::split_sheet;
use crate::units::Converter;
use axes::FirstPairs;
use columns::Columns;
use eligibility::Eligibility;
use ids::Side;
use limits::{Attributes, BUILT_IN, Limit};
use places::Places;
pub use request::Request;
use sites::Sites;

/// The problem, and notes on what was assumed or left out, the gravest first.
pub fn read(request: &Request) -> Result<(Problem, Vec<String>)> {
    let mut notes = Vec::new();
    let mut attributes = Attributes::new(request)?;
    let first_pairs = FirstPairs::read(request, &mut notes)?;
    let [site_table, cluster_table] = &sources::read(request, &first_pairs, &mut notes)?;
    check_size(site_table.table.len(), cluster_table.table.len()).map_err(|cause| {
        Error(format!("{} and {}: {cause}", site_table.source.name, cluster_table.source.name))
    })?;

    // The clusters come first, so that capacities and prices are converted to the unit of demand.
    let mut quantities = Converter::new("Quantities", request.assumes_same_units);
    let columns = Columns::new(cluster_table, request, Side::Clusters);
    let mut clusters = clusters::read(columns, &first_pairs, &mut quantities, &mut attributes)
        .map_err(|it| cluster_table.source.explain(it))?;
    let columns = Columns::new(site_table, request, Side::Sites);
    let Sites { places: mut site_places, sites, must_open, mut costs } =
        sites::read(columns, &first_pairs, &mut quantities)
            .map_err(|it| site_table.source.explain(it))?;
    let mut unserved_costs = clusters.unserved_costs(&mut costs, &mut quantities)?;
    notes.extend(site_places.columns.take_notes());
    notes.extend(clusters.places.columns.take_notes());
    let places = [&site_places, &clusters.places];
    refuse_unused_options(request, places.map(|it| &it.columns), &attributes.supplied)?;
    notes.extend(quantities.notes());
    notes.extend(costs.notes());

    let mut data = InstanceData::new(sites, clusters.clusters);
    let unit =
        request.unit.unwrap_or_else(|| quantities::default_unit(&data, &quantities, &mut notes));
    quantities::count_in_units(&mut data, &mut unserved_costs, unit);
    notes.extend(quantities::bound_capacities(&mut data, unit));
    // A fault in either table is named before any pairs are read. One at a time, they have no
    // pairs.
    for half in [
        InstanceData::new(data.data_centers.clone(), Vec::new()),
        InstanceData::new(Vec::new(), data.user_clusters.clone()),
    ] {
        Instance::new(half).map_err(|it| locate(it, places))?;
    }

    let mut eligibility = Eligibility {
        request,
        blocked: BlockedPairs::new(data.data_centers.len(), data.user_clusters.len()),
        data: &mut data,
        limits: &clusters.limits,
        attributes: &mut attributes,
        notes: &mut notes,
    };
    read_guarantees(&mut eligibility, first_pairs.source, &clusters.places)?;
    if eligibility.needs_coordinates() {
        places.iter().try_for_each(|it| it.require_coordinates())?;
    }
    eligibility.apply_limits()?;
    let speaks_of_latency = eligibility.is_limited(LATENCY) || request.sets_the_latency_model();
    let shows_distance = eligibility.data.latency_model.is_some() && !speaks_of_latency;
    let blocked = eligibility.blocked;

    let extensions = ModelExtensions { unit, must_open, unserved_costs, blocked, shows_distance };
    let mut problem = Problem::reduce(data, extensions)?.map_err(|it| locate(it, places))?;
    // Where a limit is a minimum, the nearest site is not the best.
    let has_minimum =
        |name: &str| clusters.limits.iter().any(|it| it.is_minimum && it.attribute == name);
    let matrices = problem.instance.data().guarantees.keys().filter(|it| !has_minimum(it));
    problem.separations = Separation::in_order(matrices.filter_map(|it| attributes.separation(it)));
    Ok((problem, all_notes(notes, &clusters.limits, &attributes, places)))
}

/// `first` is the first file, which has been read already.
fn read_guarantees(
    eligibility: &mut Eligibility,
    mut first: Option<Source>,
    clusters: &Places,
) -> Result<()> {
    for (name, path) in &eligibility.request.guarantees {
        let attribute = column_key(name);
        // A time or a distance needs no limit, as it decides among plans of equal cost. But beside
        // a limit that no file supplies, its name is more likely a mistake.
        let Eligibility { attributes, limits, .. } = &eligibility;
        let is_for_ties = attributes.separation(&attribute).is_some()
            && limits.iter().all(|it| attributes.supplied.contains(&it.attribute));
        let is_limited = limits.iter().any(|it| it.attribute == attribute);
        if !(is_limited || is_for_ties || BUILT_IN.contains(&&*attribute)) {
            return Err(clusters.columns.table.header_error(format!(
                "no column max_{attribute} or min_{attribute}, so the guarantees in {} would have \
                 no effect: the model has no costs for pairs, and a matrix only rules out those \
                 that break a limit",
                path.display()
            )));
        }
        let source = first.take().map_or_else(|| Source::read(path, eligibility.notes), Ok)?;
        eligibility.read_guarantees(&attribute, source)?;
    }
    Ok(())
}

fn locate(error: InstanceError, [sites, clusters]: [&Places; 2]) -> Error {
    if matches!(error.place, Place::DataCenter(..)) { sites } else { clusters }.locate(error)
}

/// Puts the notes on limits before those `so_far`, and those on unused columns last.
fn all_notes(
    so_far: Vec<String>,
    limits: &[Limit],
    attributes: &Attributes,
    [sites, clusters]: [&Places; 2],
) -> Vec<String> {
    let mut notes = limits::notes(limits, clusters, attributes);
    notes.extend(so_far);
    notes.extend(attributes.converters.values().flat_map(Converter::notes));
    let (sites, clusters) = (&sites.columns, &clusters.columns);
    match sites.request.has_one_table() {
        true => notes.extend(sites.unused_note(Some(clusters))),
        false => notes.extend([sites, clusters].iter().filter_map(|it| it.unused_note(None))),
    }
    // One file may be both tables.
    let mut seen = HashSet::new();
    notes.retain(|note| seen.insert(note.clone()));
    notes
}

/// An option that matches nothing is a mistake, whose silence would change the answer.
fn refuse_unused_options(
    request: &Request,
    columns: [&Columns; 2],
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
    for (option, names) in [("transpose", &request.transposed), ("symmetric", &request.symmetric)] {
        if let Some(name) = names.iter().find(|name| !is_attribute(name)) {
            return Err(Error(format!("--{option} {name}: no --guarantees has that name")));
        }
    }
    Ok(())
}
