//! Periods, pair costs and a limit on sites, mixed with `must_open` and `unserved_cost`. The
//! answers are compared with brute force that works straight from what each column means.

#![allow(clippy::unwrap_used)]

use cdcsp_plan::core::solvers::Benders;
use cdcsp_plan::core::{
    DataCenter, InstanceData, LATENCY, Limits, PairCosts, Period, Solver, Status, UserCluster,
};
use cdcsp_plan::{Arrays, NoPlan, OpenSite, Plan, Problem};
use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;

const MAX_LATENCY: u8 = 6;

#[derive(Clone, Copy, Debug)]
struct Site {
    fixed: u8,
    variable: u8,
    minimum: u8,
    maximum: u8,
    must_open: bool,
}

#[derive(Clone, Debug)]
struct Small {
    sites: Vec<Site>,
    /// The demand in each period, and the price of leaving a unit unserved.
    clusters: Vec<(Vec<u8>, Option<u8>)>,
    weights: Vec<u8>,
    latencies: Vec<Vec<u8>>,
    pair_costs: Option<Vec<Vec<u8>>>,
    limit: usize,
}

fn small() -> impl Strategy<Value = Small> {
    let site = (0..12_u8, 0..3_u8, 0..3_u8, 0..5_u8, prop::bool::weighted(0.2)).prop_map(
        |(fixed, variable, minimum, room, must_open)| Site {
            fixed,
            variable,
            minimum,
            maximum: minimum + room,
            must_open,
        },
    );
    (1..=3_usize, 1..=3_usize, 1..=3_usize).prop_flat_map(move |(sites, clusters, periods)| {
        let cluster = (vec(0..3_u8, periods), prop::option::weighted(0.4, 0..9_u8));
        let matrix = move |below: u8| vec(vec(0..below, clusters), sites);
        let places = (vec(site.clone(), sites), vec(cluster, clusters));
        (places, vec(0..4_u8, periods), matrix(9), prop::option::of(matrix(4)), 0..=3_usize)
            .prop_map(|((sites, clusters), weights, latencies, pair_costs, limit)| Small {
                sites,
                clusters,
                weights,
                latencies,
                pair_costs,
                limit,
            })
    })
}

fn floats(rows: &[Vec<u8>]) -> Vec<Vec<f64>> {
    rows.iter().map(|row| row.iter().map(|&it| it.into()).collect()).collect()
}

impl Small {
    fn problem(&self) -> Problem {
        let mut data = InstanceData::default();
        for (index, it) in self.sites.iter().enumerate() {
            let [fixed, variable, least, most] =
                [it.fixed, it.variable, it.minimum, it.maximum].map(f64::from);
            data.data_centers.push(DataCenter::new(
                format!("s{index}"),
                fixed,
                variable,
                least,
                most,
            ));
        }
        for (index, (demands, _)) in self.clusters.iter().enumerate() {
            let mut cluster = UserCluster::new(format!("u{index}"), 0.0);
            cluster.period_demands = demands.iter().map(|&it| it.into()).collect();
            cluster.requirements.insert(LATENCY.into(), MAX_LATENCY.into());
            data.user_clusters.push(cluster);
        }
        let weights = self.weights.iter().enumerate();
        data.periods = weights.map(|(at, &it)| Period::new(format!("t{at}"), it.into())).collect();
        data.guarantees.insert(LATENCY.into(), floats(&self.latencies));
        data.pair_costs = self.pair_costs.as_deref().map(floats).map(PairCosts::Matrix);
        let forced = self.sites.iter().positions(|it| it.must_open);
        let mut arrays = forced.fold(Arrays::new(data), Arrays::must_open);
        for (index, price) in
            self.clusters.iter().enumerate().filter_map(|(at, it)| Some((at, it.1?)))
        {
            arrays = arrays.unserved_cost(index, price.into());
        }
        Problem::from_arrays(arrays).unwrap()
    }

    fn solve(&self) -> Result<Plan, NoPlan> {
        self.problem().with_max_sites(self.limit)?.solve(&Benders::default(), &Limits::default())
    }

    fn reaches(&self, site: usize, cluster: usize) -> bool {
        self.latencies[site][cluster] <= MAX_LATENCY
    }

    /// The least cost of one period over every way to serve each unit, or to leave it.
    fn period_cost(&self, open: &[usize], period: usize) -> Option<u32> {
        let ways = self.clusters.iter().enumerate().map(|(cluster, (demands, price))| {
            let pair_cost =
                |site: usize| self.pair_costs.as_ref().map_or(0, |it| it[site][cluster]);
            let near = open.iter().filter(|&&it| self.reaches(it, cluster));
            let options =
                near.map(|&it| (Some(it), pair_cost(it))).chain(price.map(|it| (None, it)));
            options.combinations_with_replacement(demands[period].into()).collect_vec()
        });
        let cost = |way: Vec<Vec<(Option<usize>, u8)>>| {
            let of_site = |&index: &usize| {
                let Site { variable, minimum, maximum, .. } = self.sites[index];
                let load = way.iter().flatten().filter(|it| it.0 == Some(index)).count() as u8;
                (load <= maximum).then_some(u32::from(variable * load.max(minimum)))
            };
            let of_units: u32 = way.iter().flatten().map(|it| u32::from(it.1)).sum();
            Some(of_units + open.iter().map(of_site).sum::<Option<u32>>()?)
        };
        ways.multi_cartesian_product().filter_map(cost).min()
    }

    fn cost_of(&self, open: &[usize]) -> Option<u32> {
        let weighted =
            |(period, &weight)| Some(u32::from(weight) * self.period_cost(open, period)?);
        let periods = self.weights.iter().enumerate().map(weighted).sum::<Option<u32>>()?;
        Some(periods + open.iter().map(|&it| u32::from(self.sites[it].fixed)).sum::<u32>())
    }

    fn optimum(&self, limit: usize) -> Option<f64> {
        let has_forced = |open: &Vec<usize>| {
            self.sites.iter().positions(|it| it.must_open).all(|it| open.contains(&it))
        };
        let choices = (0..self.sites.len()).powerset().filter(|it| it.len() <= limit);
        choices.filter(has_forced).filter_map(|it| self.cost_of(&it)).min().map(f64::from)
    }

    /// By Hall's theorem, over every set of clusters.
    fn headroom(&self, plan: &Plan, period: usize) -> f64 {
        let (open, supplies) = (plan.open_sites(), plan.assignments());
        let ratio = |clusters: Vec<usize>| {
            let own = supplies.iter().filter(|it| it.period == Some(period));
            let served =
                own.filter(|it| clusters.contains(&it.cluster)).map(|it| it.units - it.top_up);
            let near = open.iter().filter(|it| clusters.iter().any(|&u| self.reaches(it.index, u)));
            let served = Some(served.sum::<f64>()).filter(|&it| it > 0.0)?;
            Some(near.map(|it| it.capacity).sum::<f64>() / served)
        };
        (0..self.clusters.len()).powerset().filter_map(ratio).fold(f64::INFINITY, f64::min) - 1.0
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: prop::test_runner::RngSeed::Fixed(22),
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_plan_is_optimal_within_the_limit_and_its_parts_add_up(small in small()) {
        let plan = small.solve().ok();
        prop_assert_eq!(plan.as_ref().map(Plan::cost), small.optimum(small.limit));
        let Some(plan) = plan else { return Ok(()) };
        let open = plan.open_sites();
        prop_assert!(open.len() <= small.limit);
        let of_site = |it: &OpenSite| it.fixed_cost + it.variable_cost + it.pair_cost;
        let of_sites: f64 = open.iter().map(of_site).sum();
        let unserved: f64 = plan.unserved().iter().map(|it| it.cost).sum();
        prop_assert_eq!(of_sites + unserved, plan.cost());
        for (index, period) in plan.periods().iter().enumerate() {
            let served: f64 = open.iter().map(|it| it.served[index]).sum();
            prop_assert_eq!(served + period.unserved, period.demand);
            let (found, expected) = (period.headroom, small.headroom(&plan, index));
            let is_close = found == expected || (found - expected).abs() < 1e-9;
            prop_assert!(is_close, "{found} is not {expected}");
        }
    }

    #[test]
    fn a_limit_that_is_too_low_names_the_least_that_works(small in small()) {
        let Err(no_plan) = small.solve() else { return Ok(()) };
        prop_assert_eq!(no_plan.status, Status::Infeasible);
        let expected = match (0..=small.sites.len()).find(|&it| small.optimum(it).is_some()) {
            Some(least) => format!("The least limit that works is {least}."),
            None => "cannot be served".into(),
        };
        prop_assert!(no_plan.reason.contains(&expected), "{}", no_plan.reason);
    }

    #[test]
    fn a_curve_has_the_optimum_of_each_limit(small in small()) {
        let solve = |it: &Problem| Benders::default().solve(it.instance(), &Limits::default());
        let expected = (0..=small.sites.len()).map(|it| small.optimum(it)).collect_vec();
        match small.problem().curve(0..=9, |it| Some(solve(it))) {
            Ok(curve) => {
                prop_assert_eq!(curve.points().iter().map(|it| it.cost).collect_vec(), expected);
            }
            Err(_) => prop_assert!(expected.iter().all(Option::is_none)),
        }
    }

    #[test]
    fn planning_for_the_peaks_never_beats_the_optimum(small in small()) {
        let Ok(plan) = small.solve() else { return Ok(()) };
        let peak = |(demands, price): &(Vec<u8>, _)| (vec![*demands.iter().max().unwrap()], *price);
        let peaks = Small {
            clusters: small.clusters.iter().map(peak).collect(),
            weights: vec![small.weights.iter().sum()],
            ..small.clone()
        };
        let comparison = plan.compare_with_peaks(&Limits::default(), || false).ok();
        prop_assert_eq!(comparison.is_some(), peaks.optimum(small.limit).is_some());
        prop_assert!(comparison.is_none_or(|it| it.saving >= 0.0 && it.is_proven));
    }
}
