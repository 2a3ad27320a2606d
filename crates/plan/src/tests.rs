use cdcsp_core::solvers::{Compact, Priority, Tabu};
use cdcsp_core::{DataCenter, InstanceData, LATENCY, Limits, Solver, UserCluster, check};
use cdcsp_formats::problem::{BlockedPairs, ModelExtensions, Problem};
use itertools::Itertools;
use proptest::prelude::*;

use crate::allocation::Allocation;
use crate::measure::Measure;
use crate::nearest::reassign;

const LIMIT: f64 = 6.0;

#[derive(Clone, Debug)]
struct Small {
    /// Fixed cost, variable cost, minimum, room above that, and whether it must open.
    sites: Vec<(u8, u8, u8, u8, bool)>,
    /// Demand, and the price of leaving it unserved.
    clusters: Vec<(u8, Option<u8>)>,
    latencies: Vec<Vec<u8>>,
}

fn small() -> impl Strategy<Value = Small> {
    let site = (0..9_u8, 0..3_u8, 0..4_u8, 0..5_u8, prop::bool::weighted(0.3));
    let cluster = (0..4_u8, prop::option::weighted(0.4, 0..7_u8));
    let latencies = prop::collection::vec(prop::collection::vec(0..9_u8, 3), 3);
    (prop::collection::vec(site, 1..=3), prop::collection::vec(cluster, 1..=3), latencies)
        .prop_map(|(sites, clusters, latencies)| Small { sites, clusters, latencies })
}

impl Small {
    fn problem(&self) -> Problem {
        let sites = self.sites.iter().enumerate().map(|(index, it)| {
            DataCenter::new(
                format!("s{index}"),
                it.0.into(),
                it.1.into(),
                it.2.into(),
                (it.2 + it.3).into(),
            )
        });
        let clusters = self.clusters.iter().enumerate().map(|(index, it)| {
            let mut cluster = UserCluster::new(format!("u{index}"), it.0.into());
            cluster.requirements.insert(LATENCY.into(), LIMIT);
            cluster
        });
        let mut data = InstanceData::new(sites.collect(), clusters.collect());
        let row = |row: &Vec<u8>| row[..self.clusters.len()].iter().map(|&it| it.into()).collect();
        data.guarantees
            .insert(LATENCY.into(), self.latencies[..self.sites.len()].iter().map(row).collect());
        let extensions = ModelExtensions {
            unit: 1.0,
            must_open: self.sites.iter().map(|it| it.4).collect(),
            unserved_costs: self.clusters.iter().map(|it| it.1.map(f64::from)).collect(),
            blocked: BlockedPairs::new(self.sites.len(), self.clusters.len()),
            shows_distance: false,
        };
        Problem::reduce(data, extensions).unwrap().unwrap()
    }

    /// The least cost over every way to serve each unit, or to leave it, straight from what the
    /// columns mean.
    fn brute_force(&self) -> Option<u32> {
        let ways = self.clusters.iter().enumerate().map(|(cluster, &(demand, price))| {
            let near =
                (0..self.sites.len()).filter(|&it| f64::from(self.latencies[it][cluster]) <= LIMIT);
            near.map(Ok)
                .chain(price.map(Err))
                .combinations_with_replacement(demand.into())
                .collect_vec()
        });
        let cost = |way: Vec<Vec<Result<usize, u8>>>| {
            let unserved: u32 = way.iter().flatten().filter_map(|it| it.err()).map(u32::from).sum();
            let of_site = |(index, &(fixed, variable, least, room, must_open)): (
                usize,
                &(u8, u8, u8, u8, bool),
            )| {
                let served = way.iter().flatten().filter(|&&it| it == Ok(index)).count() as u32;
                let open = u32::from(fixed) + u32::from(variable) * served.max(least.into());
                (served <= (least + room).into()).then_some(if served > 0 || must_open {
                    open
                } else {
                    0
                })
            };
            Some(unserved + self.sites.iter().enumerate().map(of_site).sum::<Option<u32>>()?)
        };
        ways.collect_vec().into_iter().multi_cartesian_product().filter_map(cost).min()
    }
}

fn cost_in_own_terms(plan: &Allocation) -> f64 {
    let open = plan.open.iter().map(|it| (&plan.problem.sites[it.site], it.load as f64));
    let sites: f64 = open.map(|(site, load)| site.fixed_cost + site.variable_cost * load).sum();
    sites + plan.unserved.iter().map(|it| it.cost).sum::<f64>()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: prop::test_runner::RngSeed::Fixed(13),
        ..ProptestConfig::default()
    })]

    #[test]
    fn must_open_and_unserved_cost_equal_brute_force(small in small()) {
        let problem = small.problem();
        let outcome = Compact::default().solve(&problem.instance, &Limits::default());
        let cost = check(&problem.instance, &outcome.assignments).ok().map(|it| it.total);
        prop_assert_eq!(cost, small.brute_force().map(f64::from));
    }

    #[test]
    fn reassigning_keeps_any_solvers_cost_and_the_plan_adds_up(small in small()) {
        let problem = small.problem();
        let (instance, measure) = (&problem.instance, Measure::of(&problem).unwrap());
        let start: Priority = "demand+variable".parse().unwrap();
        for solver in [&Compact::default() as &dyn Solver, &Tabu::new(start), &start] {
            let before = solver.solve(instance, &Limits::default()).assignments;
            let Ok(cost) = check(instance, &before) else { continue };
            let mut after = reassign(&problem, &measure, &before).0;
            prop_assert_eq!(check(instance, &after).unwrap().total, cost.total);
            problem.use_prepaid(&mut after);
            let plan = Allocation::new(&problem, &after);
            prop_assert_eq!(cost_in_own_terms(&plan), check(instance, &after).unwrap().total);
        }
    }
}
