//! Why a problem has no plan, and what would give it one.

use std::collections::BTreeSet;

use cdcsp_core::{LATENCY, Location, shortages};
use cdcsp_formats::problem::Problem;
use cdcsp_text::significant;

use crate::allocation::quantity;
use crate::measure::Measure;
use crate::shortages::{describe_groups, heading};

/// Of the clusters that nothing reaches, the furthest so many are named.
const MAX_NAMED: usize = 10;
/// With latitude and longitude swapped, places must come this many times closer to suggest it.
const MIN_SWAP_FACTOR: f64 = 3.0;

/// A cluster that no site reaches.
struct Unreachable {
    cluster: usize,
    /// The nearest site that could open, and how far it is.
    nearest: Option<(usize, f64)>,
}

/// `None` if it has a plan.
pub fn describe(problem: &Problem, measure: Option<&Measure>) -> Option<String> {
    let instance = &problem.instance;
    let all = shortages(instance);
    let amount = |units: u64| quantity(problem, units as f64).to_string();
    let (mut text, mut short) = heading(instance, &all, &amount)?;
    short.retain(|it| !it.sites.is_empty());
    // A cluster that no site reaches may have no demand in the worst period.
    let unreached = all.iter().filter(|it| it.sites.is_empty());
    let unreached: BTreeSet<usize> = unreached.flat_map(|it| &it.clusters).map(|it| it.0).collect();
    let usable: Vec<usize> =
        (0..problem.sites.len()).filter(|&site| can_open(problem, site)).collect();
    let nearest = measure.filter(|_| !unreached.is_empty()).map(|it| it.nearest_among(&usable));
    let unreachable = |cluster: usize| Unreachable {
        cluster,
        nearest: nearest.as_ref().and_then(|nearest| nearest(cluster)),
    };
    let mut unreachable: Vec<Unreachable> = unreached.iter().copied().map(unreachable).collect();
    unreachable.sort_by(|a, b| {
        b.nearest.map_or(0.0, |it| it.1).total_cmp(&a.nearest.map_or(0.0, |it| it.1))
    });
    if usable.is_empty() {
        text += "\n  No site can open: after rounding, none holds a whole unit between its \
                 minimum and its maximum.";
    } else {
        unreachable
            .iter()
            .take(MAX_NAMED)
            .for_each(|it| text += &format!("\n  {}", line(problem, measure, it)));
        text.extend(
            advice(problem, measure, &unreachable).into_iter().map(|it| format!("\n  {it}")),
        );
    }
    Some(text + &describe_groups(instance, &short, &amount))
}

fn can_open(problem: &Problem, site: usize) -> bool {
    let site = &problem.sites[site];
    site.max_capacity.floor() >= site.min_capacity.ceil().max(1.0)
}

/// The cluster's limit in the measure's own unit.
fn limit(problem: &Problem, measure: &Measure, cluster: usize) -> Option<f64> {
    let data = problem.instance.data();
    let requirements = &data.user_clusters[cluster].requirements;
    let through_model = || {
        let model = data.latency_model.filter(|_| problem.shows_distance)?;
        Some((requirements.get(LATENCY)? - model.base_ms) / model.ms_per_km)
    };
    requirements.get(measure.name).copied().or_else(through_model)
}

/// To three digits and never below, so that it works as a limit.
fn rounded_up(value: f64) -> String {
    let step = 10_f64.powf(value.max(f64::MIN_POSITIVE).log10().floor() - 2.0);
    significant((value / step - 1e-9).ceil() * step)
}

fn line(problem: &Problem, measure: Option<&Measure>, unreachable: &Unreachable) -> String {
    let cluster = &problem.instance.data().user_clusters[unreachable.cluster];
    let opening = format!(
        "No site that can open meets the requirements of {} ({}demand {})",
        cluster.id,
        if cluster.period_demands.is_empty() { "" } else { "peak " },
        quantity(problem, cluster.demand)
    );
    let Some(((site, distance), measure)) = unreachable.nearest.zip(measure) else {
        return opening + ".";
    };
    let ((what, unit), site) = (measure.words(), &problem.sites[site].id);
    match limit(problem, measure, unreachable.cluster).filter(|&limit| limit < distance) {
        Some(limit) => format!(
            "{opening}. The nearest is {site}: its {what} needs a limit of {}{unit}, not {}.",
            rounded_up(distance),
            significant(limit)
        ),
        None => format!(
            "{opening}. The nearest is {site}, which another requirement or a missing value rules \
             out."
        ),
    }
}

fn advice(
    problem: &Problem,
    measure: Option<&Measure>,
    unreachable: &[Unreachable],
) -> Vec<String> {
    let (data, mut advice) = (problem.instance.data(), Vec::new());
    if unreachable.len() > MAX_NAMED {
        advice.push(format!(
            "These are the furthest {MAX_NAMED} of {} clusters that no site reaches.",
            unreachable.len()
        ));
    }
    let Some(((furthest, (_, distance)), measure)) =
        unreachable.first().and_then(|it| Some((it, it.nearest?))).zip(measure)
    else {
        return advice;
    };
    if unreachable.len() > 1
        && limit(problem, measure, furthest.cluster).is_some_and(|it| it < distance)
    {
        let (what, unit) = measure.words();
        advice.push(format!(
            "A {what} limit of {}{unit} would bring a site within reach of each.",
            rounded_up(distance)
        ));
    }
    if let Some(model) = data.latency_model.filter(|_| measure.is_modelled()) {
        advice.push(format!(
            "The latency model gives every pair {} ms, and {} ms more a kilometre. With tables, \
             --base-ms and --ms-per-km set those.",
            model.base_ms, model.ms_per_km
        ));
    }
    let nearest_km = |turn: fn(Location) -> Location| {
        let to = data.user_clusters[furthest.cluster].location?;
        let distances =
            problem.sites.iter().filter_map(|site| Some(turn(site.location?).distance_km(to)));
        distances.reduce(f64::min)
    };
    let swapped = nearest_km(|at| Location { latitude: at.longitude, longitude: at.latitude });
    if nearest_km(|at| at)
        .zip(swapped)
        .is_some_and(|(given, swapped)| given > MIN_SWAP_FACTOR * swapped)
    {
        advice.push(
            "Latitude and longitude may be swapped in one table: the other way round, the places \
             are much closer."
                .into(),
        );
    }
    advice
}
