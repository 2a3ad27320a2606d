//! A problem from a planner's tables.
//!
//! In a column that is used, every part of the title and every cell is either understood or named
//! to the user, in a note or in a refusal.

mod axes;
mod clusters;
mod columns;
mod costs;
mod demand;
mod eligibility;
mod id_column;
mod ids;
mod limits;
mod list_size;
mod long_form;
mod matrix;
mod pair_costs;
mod pairs;
mod places;
mod quantities;
mod request;
mod sites;
mod sources;
mod totals;
mod unmatched;
mod values;

use std::collections::HashSet;

use cdcsp_core::limits::check_size;
use cdcsp_core::{Instance, InstanceData, InstanceError, Period, Place};

use crate::error::{Error, Result};
use crate::listed_pairs;
use crate::problem::{BlockedPairs, ModelExtensions, Problem, bound_capacities};
use crate::separation::Separation;
use crate::table::column_key;
use crate::table::source::Source;
pub use crate::table::source::split_sheet;
use crate::units::Converter;
use axes::FirstPairs;
use columns::Columns;
use demand::DemandFile;
use eligibility::Eligibility;
use ids::Side;
use limits::{Attributes, BUILT_IN, Limit};
use pair_costs::CostUnits;
use places::Places;
pub use request::{PairCostBasis, Request};
use sites::Sites;

/// The problem, and notes on what was assumed or left out, the gravest first.
pub fn read(request: &Request) -> Result<(Problem, Vec<String>)> {
    let mut notes = Vec::new();
    let mut attributes = Attributes::new(request)?;
    pair_costs::check_options(request, &attributes)?;
    let demand_file = DemandFile::open(request, &mut notes)?;
    let first_pairs = FirstPairs::read(request, &mut notes)?;
    let [site_table, cluster_table] =
        &sources::read(request, &first_pairs, demand_file.as_ref(), &mut notes)?;
    check_size(site_table.table.len(), cluster_table.table.len()).map_err(|cause| {
        Error(format!("{} and {}: {cause}", site_table.source.name, cluster_table.source.name))
    })?;

    // The clusters come first, so that capacities and prices are converted to the unit of demand.
    let mut quantities = Converter::new("Quantities", request.assumes_same_units);
    let columns = Columns::new(cluster_table, request, Side::Clusters);
    let mut clusters = clusters::read(
        columns,
        &first_pairs,
        demand_file.as_ref(),
        &mut quantities,
        &mut attributes,
    )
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
    // The notes on units belong here, but the pair costs may still add to them.
    let mut notes_on_tables = std::mem::take(&mut notes);

    let mut data = InstanceData::new(sites, clusters.clusters);
    let period_ids = clusters.demands.iter().flat_map(|it| it.periods.iter().cloned());
    data.periods = Period::equally_weighted(period_ids);
    let unit =
        request.unit.unwrap_or_else(|| quantities::default_unit(&data, &quantities, &mut notes));
    quantities::count_in_units(&mut data, &mut unserved_costs, unit);
    let unlimited = bound_capacities(&mut data);
    notes.extend(unlimited.contains(&true).then(|| quantities::unlimited_note(&data, unit)));
    demand_file.iter().try_for_each(|it| it.refuse_large_demands(&data))?;
    check_each_table(&data, places)?;

    let mut cost_units = CostUnits { costs, quantities, basis: request.pair_costs_per };
    let mut eligibility = Eligibility {
        request,
        blocked: BlockedPairs::new(data.data_centers.len(), data.user_clusters.len()),
        data: &mut data,
        limits: &clusters.limits,
        attributes: &mut attributes,
        cost_units: &mut cost_units,
        notes: &mut notes,
    };
    read_guarantees(&mut eligibility, first_pairs.source, &clusters.places)?;
    if eligibility.needs_coordinates() {
        places.iter().try_for_each(|it| it.require_coordinates())?;
    }
    eligibility.apply_limits()?;
    let shows_distance =
        eligibility.data.latency_model.is_some() && !eligibility.speaks_of_latency();
    let blocked = eligibility.blocked;

    let terms = pair_costs::terms(request, &attributes, &mut cost_units)?;
    if let Some(demands) = &clusters.demands {
        data.periods = demand::weighted_periods(request, demands, &cost_units.costs, &mut notes)?;
    }
    if let Some(basis) = request.pair_costs_per {
        notes.extend(pair_costs::note(request, &attributes));
        pair_costs::apply(&mut data, &terms, basis, unit, &mut notes)?;
    }
    notes_on_tables.extend(cost_units.quantities.notes());
    notes_on_tables.extend(cost_units.costs.notes());
    let notes = [notes_on_tables, notes].concat();

    let extensions = ModelExtensions { unit, must_open, unserved_costs, blocked, shows_distance };
    let mut problem = Problem::reduce(data, extensions)?.map_err(|it| locate(it, places))?;
    problem.unlimited = unlimited;
    // Where a limit is a minimum, the nearest site is not the best.
    let has_minimum =
        |name: &str| clusters.limits.iter().any(|it| it.is_minimum && it.attribute == name);
    let supplied = listed_pairs::attributes(problem.instance.data()).filter(|it| !has_minimum(it));
    problem.separations = Separation::in_order(supplied.filter_map(|it| attributes.separation(it)));
    Ok((problem, all_notes(notes, &clusters.limits, &attributes, places)))
}

/// Names a fault in either table before any pairs are read. One at a time, they have no pairs.
fn check_each_table(data: &InstanceData, places: [&Places; 2]) -> Result<()> {
    let mut clusters = InstanceData::new(Vec::new(), data.user_clusters.clone());
    clusters.periods = data.periods.clone();
    for half in [InstanceData::new(data.data_centers.clone(), Vec::new()), clusters] {
        Instance::new(half).map_err(|it| locate(it, places))?;
    }
    Ok(())
}

/// `first` is the first file, which has been read already.
fn read_guarantees(
    eligibility: &mut Eligibility,
    mut first: Option<Source>,
    clusters: &Places,
) -> Result<()> {
    for (name, path) in eligibility.request.pair_files() {
        let attribute = column_key(name);
        // A time or a distance needs no limit, as it decides among plans of equal cost. But beside
        // a limit that no file supplies, its name is more likely a mistake.
        let Eligibility { attributes, limits, .. } = &eligibility;
        let is_for_ties = attributes.separation(&attribute).is_some()
            && limits.iter().all(|it| attributes.supplied.contains(&it.attribute));
        let is_limited = limits.iter().any(|it| it.attribute == attribute);
        let is_priced = eligibility.request.is_priced(&attribute);
        if !(is_limited || is_priced || is_for_ties || BUILT_IN.contains(&&*attribute)) {
            return Err(clusters.columns.table.header_error(format!(
                "no column max_{attribute} or min_{attribute}, so the guarantees in {} would have \
                 no effect: they only rule out the pairs that break a limit. For costs, give the \
                 file as --pair-costs, or give --pair-price {attribute}=PRICE",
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
    // The readers of demand and of its weights check their own options.
    let is_for_demand =
        |key: &String| request.demand.is_some() && demand::OPTIONS.contains(&&*column_key(key));
    let known = "the columns are id, fixed_cost, variable_cost, min_capacity, max_capacity, \
                 must_open, demand, unserved_cost, latitude, longitude, and max_ or min_ with an \
                 attribute that something supplies";
    if let Some((key, title)) = request
        .columns
        .iter()
        .find(|it| !is_used(&it.0) && !is_attribute(&it.0) && !is_for_demand(&it.0))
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
