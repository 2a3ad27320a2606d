//! The independent checker for extended instances. Like the plain one, it reads only the data as
//! given.

use crate::findings::{Cost, Violation, check_pair};
use crate::model::InstanceData;
use crate::solution::Assignment;

/// What the assignments add up to. The lists run period after period.
struct Totals {
    provided: Vec<u64>,
    received: Vec<u64>,
    pair_cost: f64,
}

pub fn check(data: &InstanceData, assignments: &[Assignment]) -> Result<Cost, Vec<Violation>> {
    let mut violations = Vec::new();
    let totals = add_up(data, assignments, &mut violations);
    check_demands(data, &totals.received, &mut violations);
    let cost = check_sites(data, &totals, &mut violations);
    if violations.is_empty() { Ok(cost) } else { Err(violations) }
}

fn period_count(data: &InstanceData) -> usize {
    data.periods.len().max(1)
}

fn weight(data: &InstanceData, period: usize) -> f64 {
    data.periods.get(period).map_or(1.0, |it| it.weight)
}

/// The end of a sentence about a period.
fn during(data: &InstanceData, period: usize) -> String {
    data.periods.get(period).map(|it| format!(", in period {:?}", it.id)).unwrap_or_default()
}

fn add_up(
    data: &InstanceData,
    assignments: &[Assignment],
    violations: &mut Vec<Violation>,
) -> Totals {
    let (sites, clusters) = (data.data_centers.len(), data.user_clusters.len());
    let mut totals = Totals {
        provided: vec![0; period_count(data) * sites],
        received: vec![0; period_count(data) * clusters],
        pair_cost: 0.0,
    };
    for &Assignment { site, cluster: receiver, units } in assignments {
        let (site, receiver) = (site.0, receiver.0);
        if units == 0 {
            continue;
        }
        if site >= sites || receiver >= totals.received.len() {
            let description = format!(
                "the instance has no pair of data center {site} and user cluster {receiver}"
            );
            violations.push(Violation { equation: 7, description });
            continue;
        }
        let (period, cluster) = (receiver / clusters, receiver % clusters);
        // A sum that saturates is far above any capacity, so it is still a violation.
        let provided = &mut totals.provided[period * sites + site];
        *provided = provided.saturating_add(units);
        totals.received[receiver] = totals.received[receiver].saturating_add(units);
        check_pair(data, site, cluster, |equation, description| {
            let description = description + &during(data, period);
            violations.push(Violation { equation, description })
        });
        // A pair without a cost is not eligible, which has just been reported.
        let pair_cost = data.pair_cost(site, cluster).unwrap_or(0.0);
        totals.pair_cost += weight(data, period) * pair_cost * units as f64;
    }
    totals
}

fn check_demands(data: &InstanceData, received: &[u64], violations: &mut Vec<Violation>) {
    for (period, received) in received.chunks(data.user_clusters.len().max(1)).enumerate() {
        for (cluster, &units) in data.user_clusters.iter().zip(received) {
            let demand = cluster.demand_in(period);
            if (units as f64) < demand {
                let description = format!(
                    "{:?} receives {units} units, below its demand of {demand}{}",
                    cluster.id,
                    during(data, period)
                );
                violations.push(Violation { equation: 2, description });
            }
        }
    }
}

/// A site is open if it serves a unit in any period, and then it pays its minimum in every period.
fn check_sites(data: &InstanceData, totals: &Totals, violations: &mut Vec<Violation>) -> Cost {
    let mut violate = |equation, description| violations.push(Violation { equation, description });
    let (mut fixed, mut variable, mut top_up, mut counted) = (0.0, 0.0, 0.0, 0);
    for (index, site) in data.data_centers.iter().enumerate() {
        let loads = totals.provided[index..].iter().step_by(data.data_centers.len());
        if loads.clone().all(|&load| load == 0) {
            continue;
        }
        fixed += site.fixed_cost;
        counted += usize::from(!site.exempt_from_max_open);
        let (id, minimum, maximum) = (&site.id, site.min_capacity.ceil(), site.max_capacity);
        if minimum > maximum {
            let cause = "no whole number of units lies between its minimum and maximum capacity";
            violate(4, format!("{id:?} cannot open: {cause}"));
        }
        for (period, &load) in loads.enumerate() {
            if load as f64 > maximum {
                let when = during(data, period);
                let excess = format!("above its maximum capacity of {maximum}{when}");
                violate(3, format!("{id:?} provides {load} units, {excess}"));
            }
            let (price, paid) =
                (weight(data, period) * site.variable_cost, minimum.max(load as f64));
            variable += price * paid;
            top_up += price * (paid - load as f64);
        }
    }
    if let Some(limit) = data.max_open.filter(|&limit| counted > limit) {
        let description = format!("{counted} data centers are open, above the limit of {limit}");
        violate(Violation::SITE_LIMIT, description);
    }
    let pair = totals.pair_cost;
    Cost { total: fixed + variable + pair, fixed, variable, pair, top_up }
}
