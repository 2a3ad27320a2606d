//! Random instances of several families, and a brute force that shares nothing with the solvers.
// Each test program, and the unit tests, use a part of it.
#![allow(dead_code)]

pub mod extended;

use cdcsp_core::{
    DataCenter, Instance, InstanceData, LATENCY, LatencyModel, Location, UserCluster,
};
use cdcsp_core::{Limits, Outcome, Solver, Status, check};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    Geographic,
    Unstructured,
    SeveralAttributes,
    MinimumNearMaximum,
    TightCapacity,
    DominantFixedCosts,
    ZeroCosts,
    Fractional,
    WholeCosts,
    /// Every cost anywhere from 1e-6 to 1e12.
    WildCosts,
    /// Costs of one magnitude, anywhere from 1e-6 to 1e12.
    ScaledCosts,
    /// Demands and capacities from 1 to 1e9.
    WildUnits,
    /// Set covering with few sites for each cluster, and many equal costs.
    Covering,
    /// The same, except that some sites have a variable cost or little capacity.
    PartlyCovering,
    /// One capacity and one fixed cost, which is not a whole number.
    SameSize,
}

use Family::*;

impl Family {
    pub const ALL: [Self; 15] = [
        Geographic,
        Unstructured,
        SeveralAttributes,
        MinimumNearMaximum,
        TightCapacity,
        DominantFixedCosts,
        ZeroCosts,
        Fractional,
        WholeCosts,
        WildCosts,
        ScaledCosts,
        WildUnits,
        Covering,
        PartlyCovering,
        SameSize,
    ];
}

pub fn families() -> impl Strategy<Value = Family> {
    prop::sample::select(Family::ALL.to_vec())
}

/// Uniform draws from a seed.
pub fn uniform(seed: u64) -> impl FnMut(f64, f64) -> f64 {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    move |low, high| low + (high - low) * (random.next_u32() as f64 / 2_f64.powi(32))
}

/// The same cases on every run. `PROPTEST_CASES` asks for more.
pub fn config(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |more| more.parse().unwrap());
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2016),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    }
}

pub fn instance(family: Family, sites: usize, clusters: usize, seed: u64) -> Instance {
    let mut between = uniform(seed);
    let round = |value: f64| if family == Fractional { value } else { value.round() };
    let mut data = InstanceData::default();
    for index in 0..clusters {
        let demand =
            if family == WildUnits { 10_f64.powf(between(0.0, 9.0)) } else { between(0.0, 30.0) };
        data.user_clusters.push(UserCluster::new(format!("u{index}"), round(demand)));
    }
    let share = data.user_clusters.iter().map(|cluster| cluster.demand).sum::<f64>() / sites as f64;
    let scale = if family == ScaledCosts { 10_f64.powf(between(-6.0, 9.0)) } else { 1.0 };
    for index in 0..sites {
        let max = round(match family {
            TightCapacity => share * between(0.8, 1.6),
            WildUnits => (share * 10_f64.powf(between(-3.0, 3.0))).min(1e12),
            PartlyCovering if between(0.0, 1.0) < 0.3 => share * between(1.0, 4.0),
            Covering | PartlyCovering => share * sites as f64,
            SameSize => share * 3.0,
            _ => share * between(0.0, 7.0),
        });
        let min = round(
            max * if family == MinimumNearMaximum {
                between(0.9, 1.0)
            } else {
                between(-0.3, 0.6).max(0.0)
            },
        );
        let (fixed, variable) = match family {
            DominantFixedCosts => (between(1e5, 2e5), between(0.1, 1.0)),
            ZeroCosts => {
                ((between(-2.0, 3.0).floor() * 10.0).max(0.0), between(-2.0, 3.0).floor().max(0.0))
            }
            WholeCosts => (between(1.0, 40.0).round(), between(0.0, 3.0).round()),
            WildCosts => (10_f64.powf(between(-6.0, 12.0)), 10_f64.powf(between(-6.0, 12.0))),
            Covering => (between(2.0, 4.0).round(), 0.0),
            PartlyCovering => {
                (between(0.0, 5.0).round() * 10.0, between(-3.0, 1.0).round().max(0.0))
            }
            SameSize => (0.7, 0.0),
            _ => (scale * between(1.0, 300.0), scale * between(1.0, 10.0)),
        };
        data.data_centers.push(DataCenter::new(format!("d{index}"), fixed, variable, min, max));
    }
    if family == Geographic {
        data.latency_model = Some(LatencyModel::default());
        let mut somewhere =
            || Some(Location { latitude: between(30.0, 48.0), longitude: between(-120.0, -75.0) });
        data.data_centers.iter_mut().for_each(|site| site.location = somewhere());
        data.user_clusters.iter_mut().for_each(|cluster| cluster.location = somewhere());
        data.user_clusters.iter_mut().for_each(|cluster| {
            _ = cluster.requirements.insert(LATENCY.into(), between(35.0, 70.0))
        });
        return Instance::new(data).unwrap();
    }
    if matches!(family, Covering | PartlyCovering) {
        return with_few_sites_each(data, between);
    }
    let attributes = if family == SeveralAttributes { 3 } else { 1 };
    let density = between((4.0 / sites as f64).min(0.9), 1.0).powf(1.0 / f64::from(attributes));
    for attribute in (0..attributes).map(|index| format!("q{index}")) {
        data.user_clusters
            .iter_mut()
            .for_each(|cluster| _ = cluster.requirements.insert(attribute.clone(), density));
        data.guarantees.insert(
            attribute,
            (0..sites).map(|_| (0..clusters).map(|_| between(0.0, 1.0)).collect()).collect(),
        );
    }
    Instance::new(data).unwrap()
}

/// Draws two to four sites for each cluster. A site can be drawn twice.
fn with_few_sites_each(
    mut data: InstanceData,
    mut between: impl FnMut(f64, f64) -> f64,
) -> Instance {
    let sites = data.data_centers.len();
    let mut far = vec![vec![1.0; data.user_clusters.len()]; sites];
    for (index, cluster) in data.user_clusters.iter_mut().enumerate() {
        cluster.requirements.insert("far".into(), 0.0);
        for _ in 0..between(2.5, 4.5) as usize {
            far[between(0.0, sites as f64) as usize][index] = 0.0;
        }
    }
    data.guarantees.insert("far".into(), far);
    Instance::new(data).unwrap()
}

/// The sites that may serve each cluster, as bits.
pub fn eligibility(data: &InstanceData) -> Vec<usize> {
    let meets = |site: usize, cluster: usize| {
        data.user_clusters[cluster].requirements.iter().all(|(attribute, &limit)| {
            match data.latency_model {
                Some(model) => {
                    model.latency_ms(
                        data.data_centers[site].location.unwrap(),
                        data.user_clusters[cluster].location.unwrap(),
                    ) <= limit
                }
                None => data.guarantees[attribute][site][cluster] <= limit,
            }
        })
    };
    (0..data.user_clusters.len())
        .map(|cluster| {
            (0..data.data_centers.len())
                .filter(|&site| meets(site, cluster))
                .map(|site| 1 << site)
                .sum()
        })
        .collect()
}

/// The optimum over every set of sites; `None` if infeasible.
pub fn brute_force(instance: &Instance) -> Option<f64> {
    optimal_choice(instance).map(|choice| choice.cost)
}

/// A set of open sites with its cheapest assignment.
pub struct Choice {
    pub cost: f64,
    /// `None` for a closed site.
    pub loads: Vec<Option<u64>>,
}

pub fn optimal_choice(instance: &Instance) -> Option<Choice> {
    choices(instance).into_iter().flatten().min_by(|a, b| a.cost.total_cmp(&b.cost))
}

/// Every set of sites, indexed by its bits; `None` for one that cannot serve all demand.
///
/// It uses no flows. Sites are filled by ascending price, each with the most that Hall's condition
/// allows, which is checked on every subset.
pub fn choices(instance: &Instance) -> Vec<Option<Choice>> {
    let data = instance.data();
    let (sites, eligible) = (&data.data_centers, eligibility(data));
    let demands =
        || data.user_clusters.iter().map(|cluster| cluster.demand.ceil() as u64).zip(&eligible);
    let reachable: Vec<u64> = (0..1 << sites.len())
        .map(|set| {
            demands().filter(|(_, eligible)| *eligible & set != 0).map(|(units, _)| units).sum()
        })
        .collect();
    let range = |site: usize| {
        (sites[site].min_capacity.ceil() as u64, sites[site].max_capacity.floor() as u64)
    };
    let cost_of = |set: usize| {
        let mut open: Vec<usize> = (0..sites.len()).filter(|site| set >> site & 1 == 1).collect();
        open.sort_by(|&a, &b| sites[a].variable_cost.total_cmp(&sites[b].variable_cost));
        let (mut loads, mut room) = (vec![0; sites.len()], reachable.clone());
        let subsets =
            || std::iter::successors(Some(set), |&subset| (subset > 0).then(|| (subset - 1) & set));
        for (site, up_to) in open
            .iter()
            .map(|&site| (site, range(site).0))
            .chain(open.iter().map(|&site| (site, range(site).1)))
        {
            let holding = || subsets().filter(|subset| subset >> site & 1 == 1);
            let units =
                holding().map(|subset| room[subset]).min()?.min(up_to.checked_sub(loads[site])?);
            holding().for_each(|subset| room[subset] -= units);
            loads[site] += units;
        }
        let is_valid = open.iter().all(|&site| range(site).0 <= range(site).1)
            && loads.iter().sum::<u64>() == demands().map(|(units, _)| units).sum::<u64>();
        let cost = |&site: &usize| {
            sites[site].fixed_cost
                + sites[site].variable_cost * loads[site].max(range(site).0) as f64
        };
        is_valid.then(|| Choice {
            cost: open.iter().map(cost).sum(),
            loads: (0..sites.len())
                .map(|site| open.contains(&site).then_some(loads[site]))
                .collect(),
        })
    };
    (0..1 << sites.len()).map(cost_of).collect()
}

pub fn solve(solver: &dyn Solver, instance: &Instance) -> (Outcome, Option<f64>) {
    let outcome = solver.solve(instance, &Limits::default());
    let cost =
        outcome.status.is_solved().then(|| check(instance, &outcome.assignments).unwrap().total);
    (outcome, cost)
}

pub fn assert_optimal(solver: &dyn Solver, instance: &Instance, optimum: Option<f64>) {
    let (outcome, cost) = solve(solver, instance);
    let Some(optimum) = optimum else { return assert_eq!(outcome.status, Status::Infeasible) };
    assert_eq!(outcome.status, Status::Optimal, "{:?}", outcome.message);
    let (cost, bound) = (cost.unwrap(), outcome.lower_bound.unwrap());
    assert!((cost - optimum).abs() <= 1e-6 * optimum, "cost {cost}, optimum {optimum}");
    assert!(
        (cost * (1.0 - 1e-6)..=optimum * (1.0 + 1e-6)).contains(&bound),
        "bound {bound}, optimum {optimum}"
    );
}
